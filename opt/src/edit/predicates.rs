//! Turns blocks that branch into straight-line code. Each block gets a *predicate*: a bool that
//! says whether control would have reached it.

use lamb_ir::Site;

use super::Writer;
use crate::ssa::{Block, Exit, Inst, Op, Operand, Operands, Ty, Value};

/// A jump or one side of a branch.
pub(crate) struct Edge {
    to: Block,
    predicate: Operand,
    pub(crate) args: Operands,
    /// That of the latest branch on the way here. A select that stands for the branch gets it.
    site: Site,
}

pub(crate) struct Flattener<'a> {
    pub(crate) writer: Writer<'a>,
    /// The edges whose targets have not been entered yet.
    pub(crate) edges: Vec<Edge>,
    /// That of the branch which leads to the current block.
    site: Site,
}

impl<'a> Flattener<'a> {
    pub(crate) fn new(writer: Writer<'a>) -> Self {
        Self { site: writer.site, writer, edges: Vec::new() }
    }

    /// Sets the block's parameters, and returns its predicate. [`Self::leave`] must have been
    /// called for all its predecessors.
    pub(crate) fn enter(&mut self, block: Block, params: &[Value]) -> Operand {
        let edges: Vec<Edge> = self.edges.extract_if(.., |edge| edge.to == block).collect();
        self.site = edges.first().expect("the block is reachable").site;
        self.writer.site = self.site;
        for (position, &param) in params.iter().enumerate() {
            let chosen = self.choose(&edges, |edge| edges[edge].args[position]);
            self.writer.push(Inst::new(Op::Copy, &[chosen], Some(param), self.writer.site));
        }
        let predicates = edges.iter().map(|edge| edge.predicate);
        let any = predicates.reduce(|any, next| self.writer.emit(Op::Or, &[any, next], Ty::Bool));
        any.expect("the block is reachable")
    }

    pub(crate) fn leave(&mut self, exit: Exit, predicate: Operand) {
        match exit {
            Exit::Jump(to, args) => self.edges.push(Edge { to, predicate, args, site: self.site }),
            Exit::Branch { condition, yes, no, site } => {
                self.writer.site = site;
                let opposite = self.writer.emit(Op::Not, &[condition], Ty::Bool);
                for (to, side) in [(yes, condition), (no, opposite)] {
                    let predicate = match predicate == Operand::Bool(true) {
                        true => side,
                        false => self.writer.emit(Op::And, &[side, predicate], Ty::Bool),
                    };
                    self.edges.push(Edge { to, predicate, args: Operands::new(), site });
                }
            }
            Exit::Return(..) | Exit::TailCall(..) | Exit::Unreachable => {
                unreachable!("all the paths meet again")
            }
        }
    }

    /// Writes the selects that choose the value of whichever edge is taken, and returns the result.
    pub(crate) fn choose(
        &mut self,
        edges: &[Edge],
        value_of: impl Fn(usize) -> Operand,
    ) -> Operand {
        let last = edges.len() - 1;
        (0..last).rfold(value_of(last), |rest, at| {
            self.writer.site = edges[at].site;
            self.writer.select(edges[at].predicate, value_of(at), rest)
        })
    }
}
