//! Chooses the slots to split. A slot is split if that saves an allocation on some path to it, and
//! if no escape would then have to build a list that the program only shares.

use lamb_ir::FunctionId;
use rustc_hash::{FxHashMap, FxHashSet};

use super::uses::{Origin, Use, slot_of, uses_in};
use crate::analysis::{CallGraph, Node, Shapes, components};
use crate::ssa::{Exit, Function, Module, Ty};

/// A longer list would not stay in registers. Six results are as many as every machine returns there.
const MAX_PARAM_LENGTH: u32 = 8;
const MAX_RESULT_LENGTH: u32 = 6;
/// No list is split among more parameters than this.
const MAX_PARAMS: usize = 16;
/// A slot that stays whole may be a reason for others to stay so. Any choice is correct, so this
/// many rounds of that are enough.
const MAX_ROUNDS: usize = 8;

/// What takes the place of a list.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Split {
    pub(super) length: usize,
    pub(super) element: Ty,
}

pub(super) struct Choice {
    pub(super) shapes: Shapes,
    pub(super) splits: FxHashMap<Node, Split>,
}

impl Choice {
    /// Returns `None` if there is nothing to split.
    pub(super) fn of(module: &Module, calls: &CallGraph) -> Option<Self> {
        let shapes = Shapes::of(module, calls);
        let splits = candidates(module, calls, &shapes);
        if splits.is_empty() {
            return None;
        }
        let uses_of = |&id: &FunctionId| uses_in(&module.functions[id], id, &shapes.nodes);
        let uses: Vec<Use> = calls.callees_first.iter().flat_map(uses_of).collect();
        let groups = tail_call_groups(module, calls, &shapes);
        let mut choice = Self { shapes, splits };
        choice.make_agree(&groups);
        for _ in 0..MAX_ROUNDS {
            let count = choice.splits.len();
            choice.keep_gains(&uses, &groups);
            choice.make_agree(&groups);
            if choice.splits.len() == count {
                break;
            }
        }
        (!choice.splits.is_empty()).then_some(choice)
    }

    /// A tail call must stay one, so the results of a group are split alike or not at all.
    fn make_agree(&mut self, groups: &[Vec<Node>]) {
        for group in groups {
            if group.iter().any(|slot| self.splits.get(slot) != self.splits.get(&group[0])) {
                group.iter().for_each(|slot| _ = self.splits.remove(slot));
            }
        }
    }

    fn keep_gains(&mut self, uses: &[Use], groups: &[Vec<Node>]) {
        let split_origin = |each: &Use| match each.origin {
            Origin::Slot(slot) => Some(slot).filter(|slot| self.splits.contains_key(slot)),
            Origin::New | Origin::Old => None,
        };
        let split_target = |each: &Use| each.to.filter(|slot| self.splits.contains_key(slot));
        let mut onward: FxHashMap<Node, Vec<Node>> = FxHashMap::default();
        let passed = uses.iter().filter_map(|each| split_origin(each).zip(split_target(each)));
        let returned = groups
            .iter()
            .flat_map(|group| group.iter().flat_map(|&slot| [(slot, group[0]), (group[0], slot)]));
        passed.chain(returned).for_each(|(from, to)| onward.entry(from).or_default().push(to));
        let reached_by = |is_source: &dyn Fn(&Use) -> bool| {
            let sources = uses.iter().filter(|each| is_source(each)).filter_map(split_target);
            reach(sources.collect(), &onward)
        };

        let gains = reached_by(&|each| each.allocates);
        let may_exist = reached_by(&|each| {
            each.is_shared || each.origin != Origin::New && split_origin(each).is_none()
        });
        let escapes = uses.iter().filter(|each| split_target(each).is_none());
        let would_copy = |each: &Use| {
            split_origin(each).filter(|slot| each.is_shared || may_exist.contains(slot))
        };
        let copied: FxHashSet<Node> = escapes.filter_map(would_copy).collect();
        self.splits.retain(|slot, _| gains.contains(slot) && !copied.contains(slot));
    }
}

fn reach(mut waiting: Vec<Node>, onward: &FxHashMap<Node, Vec<Node>>) -> FxHashSet<Node> {
    let mut reached = FxHashSet::default();
    while let Some(slot) = waiting.pop() {
        if reached.insert(slot) {
            waiting.extend(onward.get(&slot).into_iter().flatten());
        }
    }
    reached
}

/// Returns the slots that hold short lists of one length.
fn candidates(module: &Module, calls: &CallGraph, shapes: &Shapes) -> FxHashMap<Node, Split> {
    let elements = shapes.element_types(module, calls);
    let split = |slot: Node, ty: Ty, max_length: u32| {
        let length =
            shapes.lengths_at(slot).only().filter(|length| (1..=max_length).contains(length))?;
        let element =
            (*elements.get(&shapes.class(slot))?).filter(|_| matches!(ty, Ty::List(_)))?;
        Some((slot, Split { length: length as usize, element }))
    };
    let mut splits = FxHashMap::default();
    for &id in &calls.callees_first {
        let function: &Function = &module.functions[id];
        let has_own_interface =
            !calls.is_value[id] && id != module.entry && !module.gates.contains_key(&id);
        let result = function.result.filter(|_| has_own_interface);
        splits
            .extend(result.and_then(|ty| split(shapes.nodes.interface(id), ty, MAX_RESULT_LENGTH)));
        for data in function.blocks.iter().skip(usize::from(!has_own_interface)) {
            let mut count = data.params.len();
            for &param in data.params.iter().take(MAX_PARAMS) {
                let slot = slot_of(&shapes.nodes, function, id, param);
                let found = split(slot, function.types[param], MAX_PARAM_LENGTH);
                if let Some((slot, split)) =
                    found.filter(|(_, it)| count + it.length - 1 <= MAX_PARAMS)
                {
                    count += split.length - 1;
                    splits.insert(slot, split);
                }
            }
        }
    }
    splits
}

/// Returns the groups of results that tail calls join.
fn tail_call_groups(module: &Module, calls: &CallGraph, shapes: &Shapes) -> Vec<Vec<Node>> {
    let mut partners = vec![Vec::new(); shapes.nodes.count];
    for &id in &calls.callees_first {
        let function = &module.functions[id];
        for data in &function.blocks {
            if let (Exit::TailCall(call, _), Some(Ty::List(_))) = (&data.exit, function.result) {
                let own = shapes.nodes.interface(id);
                let other = shapes.nodes.interface_of_call(function, call, function.result);
                partners[own].push(other);
                partners[other].push(own);
            }
        }
    }
    let numbers = components(&partners);
    let mut slots: Vec<Node> =
        (0..partners.len()).filter(|&slot| !partners[slot].is_empty()).collect();
    slots.sort_by_key(|&slot| numbers[slot]);
    slots.chunk_by(|&one, &next| numbers[one] == numbers[next]).map(<[Node]>::to_vec).collect()
}
