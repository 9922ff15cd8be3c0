//! The intervals that pass between functions. Each travels by a *channel*: a parameter, a result, a
//! global or the elements of a global array, or the elements of lists.

use index_vec::{IndexVec, index_vec};
use lamb_ir::{FunctionId, GlobalId};
use rustc_hash::FxHashMap;

use super::analysis::analyse;
use crate::analysis::{CallGraph, Interval, Location, Structure, Worklist};
use crate::ssa::{BlockData, Module, Op, Operand};

/// A function whose inputs still grow after this many visits is analysed one last time, assuming
/// nothing about them. That bounds the time, and costs the other functions little.
const MAX_VISITS: u8 = 16;
/// An interval that has grown this often is widened.
const MAX_JOINS: usize = 6;
/// The same for a scalar global. It is often a counter that is checked as an index and then passed
/// on. If it is widened first, what it is passed to gets the bounds of that check.
const MAX_JOINS_OF_COUNTER: usize = 2;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Channel {
    Param(FunctionId, usize),
    Result(FunctionId),
    Global(GlobalId),
    /// The ints in all lists and tuples.
    Elements,
}

/// The interval of each channel, and how often it has grown. The default value knows nothing.
#[derive(Default)]
pub(in crate::passes) struct Summary(Option<FxHashMap<Channel, (Interval, usize)>>);

impl Summary {
    /// Starts with every channel empty, and grows the intervals until none changes.
    pub(in crate::passes) fn of(module: &Module, calls: &CallGraph) -> Self {
        let live = || calls.callees_first.iter().rev().copied();
        if !live().any(|id| super::has_ints(&module.functions[id])) {
            return Self::default();
        }
        let mut summary = Self(Some(FxHashMap::default()));
        for id in live().filter(|&id| calls.is_value[id]) {
            for position in 0..module.functions[id].params().len() {
                summary.admit(Channel::Param(id, position), Interval::ANY);
            }
        }
        summary.admit(Channel::Elements, constant_elements(module, calls));
        let readers = readers(module, calls);
        let unknown = Self::default();
        let mut visits: IndexVec<FunctionId, u8> = index_vec![0; module.functions.len()];
        let mut worklist = Worklist::new(module.functions.len(), live());
        while let Some(id) = worklist.pop() {
            if visits[id] > MAX_VISITS {
                continue;
            }
            visits[id] += 1;
            let inputs = if visits[id] > MAX_VISITS { &unknown } else { &summary };
            let function = &module.functions[id];
            for (channel, interval) in analyse(function, &Structure::of(function), id, inputs).sent
            {
                if summary.admit_after(max_joins(module, channel), channel, interval) {
                    match channel {
                        Channel::Param(callee, _) => worklist.add([callee]),
                        Channel::Result(callee) => {
                            worklist.add(calls.callers[callee].iter().copied())
                        }
                        Channel::Global(_) | Channel::Elements => {
                            worklist.add(readers.get(&channel).into_iter().flatten().copied())
                        }
                    }
                }
            }
        }
        summary
    }

    pub(super) fn get(&self, channel: Channel) -> Interval {
        let Some(known) = &self.0 else { return Interval::ANY };
        let initial =
            if let Channel::Global(_) = channel { Interval::exactly(0) } else { Interval::EMPTY };
        known.get(&channel).map_or(initial, |&(interval, _)| interval)
    }

    fn admit(&mut self, channel: Channel, interval: Interval) {
        self.admit_after(MAX_JOINS, channel, interval);
    }

    /// Returns whether the channel's interval had to grow.
    fn admit_after(&mut self, max_joins: usize, channel: Channel, interval: Interval) -> bool {
        let before = self.get(channel);
        let Some(known) = self.0.as_mut().filter(|_| !interval.is_within(before)) else {
            return false;
        };
        let (grown, times) = known.entry(channel).or_insert((before, 0));
        *grown =
            if *times < max_joins { before.join(interval) } else { before.widen(interval, &[0]) };
        *times += 1;
        true
    }
}

fn max_joins(module: &Module, channel: Channel) -> usize {
    let is_scalar = matches!(channel, Channel::Global(global) if !module.is_fixed_array(global));
    if is_scalar { MAX_JOINS_OF_COUNTER } else { MAX_JOINS }
}

/// Returns the interval of the ints in all constant lists, packed or not.
fn constant_elements(module: &Module, calls: &CallGraph) -> Interval {
    let heads = module.static_cells.iter().map(|cell| cell.head);
    let blocks = calls.callees_first.iter().flat_map(|&id| &module.functions[id].blocks);
    let unpacked = |operand: Operand| {
        let Operand::Packed(word, width) = operand else { return None };
        Some(width.elements(word))
    };
    let packed = blocks.flat_map(BlockData::operands).chain(heads.clone()).filter_map(unpacked);
    let ints = heads.filter_map(Operand::int).chain(packed.flatten());
    ints.map(Interval::exactly).fold(Interval::EMPTY, Interval::join)
}

/// Returns the functions that read each global, and those that take ints from lists.
fn readers(module: &Module, calls: &CallGraph) -> FxHashMap<Channel, Vec<FunctionId>> {
    let mut readers: FxHashMap<Channel, Vec<FunctionId>> = FxHashMap::default();
    for &id in &calls.callees_first {
        for inst in module.functions[id].insts() {
            let global = Location::loaded_by(inst).and_then(Location::global);
            let Some(channel) =
                global
                    .map(Channel::Global)
                    .or(matches!(inst.op, Op::Head | Op::Item(_)).then_some(Channel::Elements))
            else {
                continue;
            };
            let functions = readers.entry(channel).or_default();
            if functions.last() != Some(&id) {
                functions.push(id);
            }
        }
    }
    readers
}
