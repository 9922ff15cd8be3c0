//! The call graph: which functions can run, and which functions each of them calls or names.

use index_vec::{IndexVec, index_vec};
use lamb_ir::FunctionId;

use crate::ssa::{Exit, Function, Module, Op, Operand};

#[derive(Default)]
pub(crate) struct CallGraph {
    /// The functions that the entry can reach. Each comes after all that it names, unless they are
    /// in a recursion together.
    pub(crate) callees_first: Vec<FunctionId>,
    /// The callers of each function, with one entry for each direct call.
    pub(crate) callers: IndexVec<FunctionId, Vec<FunctionId>>,
    /// Whether the function's address is used other than to call it, so that any call through a
    /// value may be a call of it.
    pub(crate) is_value: IndexVec<FunctionId, bool>,
    pub(crate) makes_calls: IndexVec<FunctionId, bool>,
}

impl CallGraph {
    pub(crate) fn of(module: &Module) -> Self {
        let count = module.functions.len();
        let mut graph = Self {
            callees_first: Vec::new(),
            callers: index_vec![Vec::new(); count],
            is_value: index_vec![false; count],
            makes_calls: index_vec![false; count],
        };
        let mut seen: IndexVec<FunctionId, bool> = index_vec![false; count];
        seen[module.entry] = true;
        let mut path =
            vec![(module.entry, graph.visit(module.entry, &module.functions[module.entry]))];
        while let Some((function, mentioned)) = path.last_mut() {
            match mentioned.pop() {
                Some(next) if std::mem::replace(&mut seen[next], true) => {}
                Some(next) => path.push((next, graph.visit(next, &module.functions[next]))),
                None => {
                    graph.callees_first.push(*function);
                    path.pop();
                }
            }
        }
        graph
    }

    /// Records how a function uses other functions, and returns those that it names.
    fn visit(&mut self, id: FunctionId, function: &Function) -> Vec<FunctionId> {
        let mut mentioned = Vec::new();
        let mut note = |operands: &[Operand], is_call: bool| {
            self.makes_calls[id] |= is_call;
            for (position, operand) in operands.iter().enumerate() {
                let Operand::Code(other) = *operand else { continue };
                mentioned.push(other);
                if is_call && position == 0 {
                    self.callers[other].push(id)
                } else {
                    self.is_value[other] = true
                }
            }
        };
        for block in &function.blocks {
            block.insts.iter().for_each(|inst| note(&inst.args, inst.op == Op::Call));
            note(block.exit.args(), matches!(block.exit, Exit::TailCall(..)));
        }
        mentioned
    }
}
