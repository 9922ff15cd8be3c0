//! Moves the blocks of a region into its head. Each gets a *predicate*: a bool that says whether
//! control would have reached it.

use lamb_runtime::arithmetic::IntOp;

use super::region::Region;
use crate::ssa::{Block, BlockData, Exit, Function, Inst, Op, Operand, Operands, Ty};

/// A jump or one side of a branch.
struct Edge {
    to: Block,
    predicate: Operand,
    args: Operands,
}

pub(super) fn flatten(function: &mut Function, region: &Region) {
    let is_same_everywhere = |position: usize| {
        let passed = |&from: &Block| function.blocks[from].exit.args()[position];
        let first = passed(&region.exits[0]);
        region.exits.iter().all(|from| region.is_same(function, passed(from), first))
    };
    let params = 0..function.blocks[region.join].params.len();
    let is_same: Vec<bool> = params.map(is_same_everywhere).collect();
    let shared_store: Option<Vec<Inst>> =
        region.shared_store(function).map(|stores| stores.into_iter().cloned().collect());

    let branch = std::mem::take(&mut function.blocks[region.head].exit);
    let mut writer = Writer { function, head: region.head, edges: Vec::new(), idle: Vec::new() };
    writer.add_edges(branch, Operand::Bool(true));
    for &block in &region.blocks {
        let mut data = std::mem::take(&mut writer.function.blocks[block]);
        data.insts.retain(|inst| shared_store.is_none() || inst.op != Op::StoreCell);
        writer.absorb(block, data);
    }

    // What is left are the edges to the join, in the order of the region's exits.
    let edges = std::mem::take(&mut writer.edges);
    if let Some(mut stores) = shared_store {
        let value = writer.choose(&edges, |exit| stores[exit].args[2]);
        stores[0].args[2] = value;
        writer.push(stores.swap_remove(0));
    }
    let argument = |(position, is_same): (usize, bool)| match is_same {
        true => edges[0].args[position],
        false => writer.choose(&edges, |exit| edges[exit].args[position]),
    };
    let args = is_same.into_iter().enumerate().map(argument).collect();
    function.blocks[region.head].exit = Exit::Jump(region.join, args);
}

struct Writer<'a> {
    function: &'a mut Function,
    head: Block,
    /// Those whose targets are still to come.
    edges: Vec<Edge>,
    /// The predicate, the result and the unchanged operand of each sum that adds zero when it fails.
    idle: Vec<[Operand; 3]>,
}

impl Writer<'_> {
    fn absorb(&mut self, block: Block, data: BlockData) {
        let edges: Vec<Edge> = self.edges.extract_if(.., |edge| edge.to == block).collect();
        let predicates = edges.iter().map(|edge| edge.predicate);
        let predicate = predicates.reduce(|any, next| self.emit(Op::Or, &[any, next], Ty::Bool));
        let predicate = predicate.expect("the block is reachable");
        for (position, param) in data.params.into_iter().enumerate() {
            let chosen = self.choose(&edges, |edge| edges[edge].args[position]);
            self.push(Inst::new(Op::Copy, &[chosen], Some(param), self.function.site));
        }
        data.insts.into_iter().for_each(|inst| self.disarm(inst, predicate));
        self.add_edges(data.exit, predicate);
    }

    /// Adds an instruction, changed so that it has no effect unless the predicate holds.
    fn disarm(&mut self, mut inst: Inst, predicate: Operand) {
        if let Op::Checked(op) = inst.op {
            // The canonical order has put the older value last, and that is the running total.
            let term = usize::from(op == IntOp::Subtract || inst.args[1].value().is_none());
            inst.args[term] = self.select(predicate, inst.args[term], Operand::Int(0));
            let result = inst.result.filter(|_| op != IntOp::Multiply);
            self.idle.extend(result.map(|result| [predicate, result.into(), inst.args[1 - term]]));
        } else if inst.op == Op::StoreCell {
            let ty = self.function.type_of(inst.args[2]);
            let old = self.emit(Op::LoadCell, &inst.args[..2], ty);
            inst.args[2] = self.select(predicate, inst.args[2], old);
        }
        self.push(inst);
    }

    fn add_edges(&mut self, exit: Exit, predicate: Operand) {
        match exit {
            Exit::Jump(to, args) => self.edges.push(Edge { to, predicate, args }),
            Exit::Branch { condition, yes, no } => {
                let opposite = self.emit(Op::Not, &[condition], Ty::Bool);
                for (to, side) in [(yes, condition), (no, opposite)] {
                    let predicate = self.emit(Op::And, &[side, predicate], Ty::Bool);
                    self.edges.push(Edge { to, predicate, args: Operands::new() });
                }
            }
            Exit::Return(_) | Exit::TailCall(..) | Exit::Unreachable => {
                unreachable!("all the paths of a region meet")
            }
        }
    }

    /// The value for whichever of the edges is taken.
    fn choose(&mut self, edges: &[Edge], value_of: impl Fn(usize) -> Operand) -> Operand {
        if let [one, other] = edges {
            let ways = [
                [one.predicate, value_of(0), value_of(1)],
                [other.predicate, value_of(1), value_of(0)],
            ];
            if let Some([_, sum, _]) = ways.into_iter().find(|way| self.idle.contains(way)) {
                return sum;
            }
        }
        let last = edges.len() - 1;
        (0..last)
            .rfold(value_of(last), |rest, at| self.select(edges[at].predicate, value_of(at), rest))
    }

    fn select(&mut self, condition: Operand, one: Operand, other: Operand) -> Operand {
        self.emit(Op::Select, &[condition, one, other], self.function.type_of(one))
    }

    fn emit(&mut self, op: Op, args: &[Operand], ty: Ty) -> Operand {
        self.function.append(self.head, op, args, ty, self.function.site)
    }

    fn push(&mut self, inst: Inst) {
        self.function.blocks[self.head].insts.push(inst);
    }
}
