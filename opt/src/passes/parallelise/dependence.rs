//! The dependence graph of a recursion: which values are computed from which, also from one call of
//! the spine to the next.

use super::recursion::{Place, Recursion};
use crate::analysis::{Graph, components};
use crate::ssa::{Exit, Operand, Value};

pub(super) struct Dependences {
    /// The number of the first node of each body.
    starts: Vec<usize>,
    users: Vec<Vec<usize>>,
    sources: Vec<Vec<usize>>,
    /// What the calls of the spine return.
    pub(super) spine_results: Vec<Place>,
}

/// A set of the values of a recursion.
pub(super) struct Places {
    starts: Vec<usize>,
    is_member: Vec<bool>,
}

impl Places {
    pub(super) fn contains(&self, member: usize, value: Value) -> bool {
        self.is_member[self.starts[member] + value.index()]
    }

    pub(super) fn has_operand(&self, member: usize, operand: Operand) -> bool {
        operand.value().is_some_and(|value| self.contains(member, value))
    }
}

/// Returns those of the operands that are values.
pub(super) fn places(member: usize, operands: &[Operand]) -> impl Iterator<Item = Place> {
    operands.iter().filter_map(move |operand| Some(Place { member, value: operand.value()? }))
}

impl Dependences {
    pub(super) fn of(recursion: &Recursion) -> Self {
        let mut starts = Vec::new();
        let mut count = 0;
        for body in &recursion.bodies {
            starts.push(count);
            count += body.types.len();
        }
        let edges = vec![Vec::new(); count];
        let mut graph =
            Self { starts, users: edges.clone(), sources: edges, spine_results: Vec::new() };
        (0..recursion.bodies.len()).for_each(|member| graph.read(recursion, member));
        graph
    }

    fn read(&mut self, recursion: &Recursion, member: usize) {
        let body = &recursion.bodies[member];
        let graph = Graph::of(body);
        for &block in &graph.order {
            let data = &body.blocks[block];
            for inst in &data.insts {
                let Some(value) = inst.result else { continue };
                if recursion.is_spine(inst) {
                    self.spine_results.push(Place { member, value });
                } else {
                    self.connect(member, &inst.args, Place { member, value });
                }
            }
            for call in data.calls() {
                let Some(callee) = recursion.spine_callee(call) else { continue };
                for (&argument, &value) in call[1..].iter().zip(recursion.bodies[callee].params()) {
                    self.connect(member, &[argument], Place { member: callee, value });
                }
            }
            let Exit::Jump(join, args) = &data.exit else { continue };
            // A parameter also depends on the branches that decide which jump sets it.
            let mut conditions = Vec::new();
            let mut above = block;
            while above != graph.dominators.parents[*join] {
                above = graph.dominators.parents[above];
                if let Exit::Branch { condition, .. } = body.blocks[above].exit {
                    conditions.push(condition);
                }
            }
            for (&argument, &value) in args.iter().zip(&body.blocks[*join].params) {
                self.connect(member, &[argument], Place { member, value });
                self.connect(member, &conditions, Place { member, value });
            }
        }
    }

    fn connect(&mut self, member: usize, operands: &[Operand], user: Place) {
        let user = self.node(user);
        for source in places(member, operands) {
            let source = self.node(source);
            self.users[source].push(user);
            self.sources[user].push(source);
        }
    }

    fn node(&self, place: Place) -> usize {
        self.starts[place.member] + place.value.index()
    }

    /// Returns these values, and all that are computed from them.
    pub(super) fn downstream(&self, from: &[Place]) -> Places {
        self.reach(from, &self.users)
    }

    /// Returns these values, and all that they are computed from.
    pub(super) fn upstream(&self, from: &[Place]) -> Places {
        self.reach(from, &self.sources)
    }

    /// Returns the values that must be computed in the order of the spine: those that depend on
    /// their own value in an earlier call, as an accumulator does, or on what the spine returns.
    pub(super) fn sequential(&self) -> Places {
        let mut found = self.downstream(&self.spine_results);
        let numbers = components(&self.users);
        for (node, users) in self.users.iter().enumerate() {
            found.is_member[node] |= users.iter().any(|&user| numbers[user] == numbers[node]);
        }
        found
    }

    fn reach(&self, from: &[Place], edges: &[Vec<usize>]) -> Places {
        let mut is_member = vec![false; edges.len()];
        let mut waiting: Vec<usize> = from.iter().map(|&place| self.node(place)).collect();
        while let Some(node) = waiting.pop() {
            if !std::mem::replace(&mut is_member[node], true) {
                waiting.extend(&edges[node]);
            }
        }
        Places { starts: self.starts.clone(), is_member }
    }
}
