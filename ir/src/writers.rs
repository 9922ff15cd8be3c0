//! Finds which functions may change each global, directly or through the functions that they call.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::{FunctionId, GlobalId, Op, Operand, Place, Program};

#[derive(Default)]
pub struct Writers {
    direct: FxHashMap<GlobalId, Vec<FunctionId>>,
    callers: FxHashMap<FunctionId, Vec<FunctionId>>,
    /// The functions that call a function value, which could be any function.
    indirect_callers: Vec<FunctionId>,
    /// The answer for each global, cached when it is first asked for.
    all: FxHashMap<GlobalId, FxHashSet<FunctionId>>,
}

impl Writers {
    pub fn of(program: &Program) -> Self {
        let mut writers = Self::default();
        for (id, function) in program.functions.iter_enumerated() {
            for quad in &function.quads {
                if let Op::Call { callee: Operand::Function(callee), .. } = quad.op {
                    writers.callers.entry(callee).or_default().push(id);
                } else if let Op::Call { .. } = quad.op {
                    writers.indirect_callers.push(id);
                }
                if let Some(Place::Global(global)) = quad.op.result().or(quad.op.changed_array()) {
                    writers.direct.entry(global).or_default().push(id);
                }
            }
        }
        writers
    }

    pub fn of_global(&mut self, global: GlobalId) -> &FxHashSet<FunctionId> {
        self.all.entry(global).or_insert_with(|| {
            let mut found = FxHashSet::default();
            let Some(direct) = self.direct.get(&global) else { return found };
            let mut worklist = [&direct[..], &self.indirect_callers].concat();
            while let Some(function) = worklist.pop() {
                if found.insert(function) {
                    worklist.extend(self.callers.get(&function).into_iter().flatten());
                }
            }
            found
        })
    }
}
