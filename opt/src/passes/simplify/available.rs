//! Available expressions: the earlier results that can be used again, and when that is worth
//! keeping them alive.

use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::analysis::{DefUse, Graph, Point};
use crate::ssa::{Effect, Function, Inst, Op, Operands, Ty, Value};

/// From further back than this many instructions, keeping a result costs more than computing it.
const WINDOW: usize = 1000;

/// A position of the walk over the dominator tree.
#[derive(Clone, Copy)]
pub(super) struct Moment {
    pub(super) point: Point,
    /// How many instructions every path to here has passed.
    pub(super) distance: usize,
    /// This differs between two moments if the function may have called itself in between.
    pub(super) epoch: usize,
}

/// The latest instance of each computation. The walk never returns to a subtree, so one is enough.
/// The type is part of the key because the heads of empty lists differ in nothing else.
pub(super) struct Available(FxHashMap<(Op, Operands, Ty), (Value, Moment)>);

impl Available {
    pub(super) fn with_room_for(values: usize) -> Self {
        Self(FxHashMap::with_capacity_and_hasher(values, FxBuildHasher))
    }

    /// Returns the result of an equal instruction that dominates this one, or else records this
    /// one.
    pub(super) fn share(
        &mut self,
        function: &Function,
        (graph, def_use): (&Graph, &DefUse),
        inst: &Inst,
        effect: Effect,
        now: Moment,
    ) -> Option<Value> {
        let result = inst.result.filter(|_| effect.is_pure())?;
        let ty = function.types[result];
        let latest = self.0.entry((inst.op, inst.args.clone(), ty)).or_insert((result, now));
        let (earlier, then) = *latest;

        let is_live_anyway = || {
            def_use.uses(earlier).last().is_some_and(|last| {
                graph.dominates(now.point.block, last.block)
                    && (last.block != now.point.block || last.index() > now.point.index())
            })
        };
        // A new list that is kept through a recursion is kept in every frame of it, which can make
        // the program's memory quadratic.
        let would_pile_up =
            effect.allocates && ty.is_counted() && then.epoch != now.epoch && !is_live_anyway();
        let is_far = inst.op != Op::Call && now.distance > then.distance + WINDOW;
        if would_pile_up || is_far || !graph.dominates(then.point.block, now.point.block) {
            *latest = (result, now);
        }
        (latest.0 != result).then_some(earlier)
    }

    /// Records that a recursive call has returned. Its result belongs to the epoch that starts
    /// then.
    pub(super) fn returned(&mut self, function: &Function, call: &Inst, epoch: usize) {
        let key = call.result.map(|result| (call.op, call.args.clone(), function.types[result]));
        if let Some((_, moment)) = key.and_then(|key| self.0.get_mut(&key)) {
            moment.epoch = epoch;
        }
    }
}
