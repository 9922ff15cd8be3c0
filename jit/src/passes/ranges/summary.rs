//! The intervals that cross functions: of parameters, results, globals and global arrays' cells.

use lamb_ir::{FunctionId, GlobalId};
use rustc_hash::FxHashMap;

use super::analysis::analyse;
use super::interval::Interval;
use crate::passes::calls::CallGraph;
use crate::ssa::Module;

/// Each round analyses every function, so only a small program gets a summary.
const LARGEST_PROGRAM: usize = 1500;
const MOST_ROUNDS: usize = 12;
/// An interval that has grown this often is widened.
const PATIENCE: usize = 3;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Channel {
    Param(FunctionId, usize),
    Result(FunctionId),
    Global(GlobalId),
}

/// The default knows nothing.
#[derive(Default)]
pub(in crate::passes) struct Summary(Option<FxHashMap<Channel, (Interval, usize)>>);

impl Summary {
    /// Starts from nothing flowing anywhere, and grows until it holds all that does.
    pub(in crate::passes) fn of(module: &Module, calls: &CallGraph) -> Self {
        let functions = || calls.callees_first.iter().rev().map(|&id| (id, &module.functions[id]));
        if functions().map(|(_, function)| function.size()).sum::<usize>() > LARGEST_PROGRAM
            || !functions().any(|(_, function)| super::has_ints(function))
        {
            return Self::default();
        }
        let mut summary = Self(Some(FxHashMap::default()));
        for (id, function) in functions().filter(|&(id, _)| calls.is_value[id]) {
            (0..function.params().len()).for_each(|position| {
                _ = summary.admit(Channel::Param(id, position), Interval::ANY)
            });
        }
        for _ in 0..MOST_ROUNDS {
            let mut grew = false;
            for (id, function) in functions() {
                let Some(findings) = analyse(function, id, &summary) else {
                    return Self::default();
                };
                for (channel, interval) in findings.sent {
                    grew |= summary.admit(channel, interval);
                }
            }
            if !grew {
                return summary;
            }
        }
        Self::default()
    }

    pub(super) fn get(&self, channel: Channel) -> Interval {
        let Some(known) = &self.0 else { return Interval::ANY };
        let initial =
            if let Channel::Global(_) = channel { Interval::exactly(0) } else { Interval::EMPTY };
        known.get(&channel).map_or(initial, |&(interval, _)| interval)
    }

    /// Says whether the channel's interval had to grow.
    fn admit(&mut self, channel: Channel, interval: Interval) -> bool {
        let before = self.get(channel);
        let Some(known) = self.0.as_mut().filter(|_| !interval.is_within(before)) else {
            return false;
        };
        let (grown, times) = known.entry(channel).or_insert((before, 0));
        *grown =
            if *times < PATIENCE { before.join(interval) } else { before.widen(interval, &[0]) };
        *times += 1;
        true
    }
}
