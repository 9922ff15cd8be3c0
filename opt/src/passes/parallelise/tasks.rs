//! Chooses the tasks of a recursion among its heavy calls.

use index_vec::{IndexVec, index_vec};

use super::Opener;
use super::dependence::{Dependences, places};
use super::recursion::{Place, Recursion};
use crate::analysis::reverse_postorder;
use crate::ssa::{Block, ENTRY, Function, Inst, Op};

/// A heavy call that need not run in the order of the spine.
#[derive(Clone, Copy)]
struct Candidate<'a> {
    place: Place,
    call: &'a Inst,
}

impl Opener<'_> {
    /// Returns the last call of each task. It first makes a call of each `if` that it can, so that a
    /// task lies in one block.
    pub(super) fn find_tasks(&mut self, recursion: &mut Recursion) -> Vec<Place> {
        let dependences = Dependences::of(recursion);
        let candidates = self.candidates(recursion, &dependences);
        if candidates.len() < if recursion.has_spine { 1 } else { 2 } {
            return Vec::new();
        }
        let candidates: Vec<Place> = candidates.iter().map(|each| each.place).collect();
        self.outline_conditionals(recursion, &dependences.sequential(), &candidates);

        let dependences = Dependences::of(recursion);
        let mut candidates = self.candidates(recursion, &dependences);
        prefer_unsteering(&mut candidates, recursion, &dependences);
        loop {
            let arguments = candidates.iter().flat_map(|it| places(it.place.member, &it.call.args));
            let feeding = dependences.upstream(&Vec::from_iter(arguments));
            let is_last = |place: &Place| !feeding.contains(place.member, place.value);
            let last: Vec<Place> = candidates.iter().map(|it| it.place).filter(is_last).collect();
            if recursion.has_spine || last.is_empty() || has_two_on_a_path(recursion, &last) {
                return last;
            }
            // A lone call has nothing to run beside it, but its arguments may.
            candidates.retain(|each| !is_last(&each.place));
        }
    }

    fn candidates<'a>(
        &self,
        recursion: &'a Recursion,
        dependences: &Dependences,
    ) -> Vec<Candidate<'a>> {
        let sequential = dependences.sequential();
        let mut found = Vec::new();
        for (member, body) in recursion.bodies.iter().enumerate() {
            for call in
                repeated_blocks(recursion, body).into_iter().flat_map(|it| &body.blocks[it].insts)
            {
                if let (Op::Call, Some(value)) = (call.op, call.result)
                    && self.is_heavy(&call.args)
                    && !sequential.contains(member, value)
                    // To walk a list once takes less time than to copy it for a scout.
                    && (recursion.has_spine || !self.weights.is_walk(call.args[0]))
                {
                    found.push(Candidate { place: Place { member, value }, call });
                }
            }
        }
        found
    }
}

/// Returns the blocks that share a path with a call of the spine, or all if there is no spine.
fn repeated_blocks(recursion: &Recursion, body: &Function) -> Vec<Block> {
    let goes_on = recursion.goes_on(body);
    let mut follows: IndexVec<Block, bool> =
        body.blocks.iter().map(|data| recursion.has_spine_in(data)).collect();
    let mut order = reverse_postorder(body);
    for &block in &order {
        body.blocks[block].exit.successors().for_each(|next| follows[next] |= follows[block]);
    }
    order.retain(|&block| goes_on[block] || follows[block] || !recursion.has_spine);
    order
}

/// A scout must guess each branch that a task *steers*. So such a call is a task only if there is no
/// other.
fn prefer_unsteering(
    candidates: &mut Vec<Candidate<'_>>,
    recursion: &Recursion,
    dependences: &Dependences,
) {
    let mut conditions = Vec::new();
    for (member, body) in recursion.bodies.iter().enumerate() {
        conditions.extend(places(member, &recursion.conditions(body)));
    }
    let steering = dependences.upstream(&conditions);
    let is_preferred =
        |each: &Candidate<'_>| !steering.contains(each.place.member, each.place.value);
    if candidates.iter().any(is_preferred) {
        candidates.retain(is_preferred);
    }
}

fn has_two_on_a_path(recursion: &Recursion, tasks: &[Place]) -> bool {
    let mut bodies = recursion.bodies.iter().enumerate();
    bodies.any(|(member, body)| most_on_a_path(body, member, tasks)[ENTRY] >= 2)
}

/// Returns, for each block, the most tasks that a path from its start has.
pub(super) fn most_on_a_path(
    body: &Function,
    member: usize,
    tasks: &[Place],
) -> IndexVec<Block, usize> {
    let mut most = index_vec![0; body.blocks.len()];
    for block in reverse_postorder(body).into_iter().rev() {
        let data = &body.blocks[block];
        let own = data.definitions().filter(|&value| tasks.contains(&Place { member, value }));
        let later = data.exit.successors().map(|next| most[next]).max().unwrap_or(0);
        most[block] = own.count() + later;
    }
    most
}
