//! Spilling: moves values to the fields of a record on the heap wherever too many are live at once.
//!
//! Making SSA, counting references and allocating registers all take time for each live value at
//! each block. With a bound on the live values, that is linear in the size of the function. The
//! values that no loop uses go first, and a record is made only on the paths that need it.

use std::collections::BTreeSet;

use lamb_ir::Site;
use rustc_hash::FxHashMap;

use crate::analysis::{Graph, LiveRange, live_ranges};
use crate::ssa::{
    Block, Field, Function, Inst, Op, Operand, Records, Service, Ty, Value, is_placed,
};

/// A variable needs a parameter at each loop around an assignment to it, which is costly in a deep
/// nest. So one that enters more loops than this is spilled.
pub(crate) const MAX_LOOPS_ENTERED: usize = 24;

/// The limits that decide which values are spilled.
#[derive(Clone, Copy)]
pub(crate) struct SpillLimits {
    pub(crate) max_live: usize,
    /// A value that is live for fewer instructions is never spilled. Few such values can overlap.
    pub(crate) min_spilled_length: usize,
    /// Whether a value that only one block mentions is never spilled. Such a value costs time only
    /// in register allocation.
    pub(crate) spares_local_values: bool,
}

impl SpillLimits {
    /// Returns the limits for a function. A larger function may have fewer live values, down to
    /// about as many as there are registers.
    pub(crate) fn of(function: &Function, has_tiny_limits: bool) -> Self {
        const MAX_VALUES_TIMES_SIZE: usize = 100_000;
        if has_tiny_limits {
            return Self { max_live: 2, min_spilled_length: 4, spares_local_values: true };
        }
        Self {
            max_live: (MAX_VALUES_TIMES_SIZE / function.size()).max(12),
            min_spilled_length: 160,
            spares_local_values: true,
        }
    }
}

/// The record and the field that hold each spilled value.
type Homes = FxHashMap<Value, (Operand, Field)>;

/// Returns whether it spilled anything. A value may have several definitions.
pub(crate) fn spill(function: &mut Function, records: &mut Records, limits: SpillLimits) -> bool {
    if function.types.len() <= limits.max_live {
        return false;
    }
    let graph = Graph::of(function);
    let is_record = |value: Value| matches!(function.types[value], Ty::Record(_));
    let mut ranges = live_ranges(function, &graph);
    // A vector or a tuple fits no field, and neither lives long.
    ranges.retain(|range| !matches!(function.types[range.value], Ty::Vector(_) | Ty::Tuple(_)));
    let spilled = choose(ranges, limits, is_record);
    if spilled.is_empty() {
        return false;
    }

    let mut homes = Homes::default();
    let mut allocations = Vec::new();
    for group in overlapping_groups(&spilled) {
        let record = records.push(group.iter().map(|range| function.types[range.value]).collect());
        let holder = function.types.push(Ty::Record(record));
        for (range, index) in group.iter().zip(0..) {
            homes.insert(range.value, (holder.into(), Field { record, index }));
        }
        let block = dominator_of(group, &graph);
        let op = Op::Service(Service::NewRecord(record));
        allocations.push((block, Inst::new(op, &[], Some(holder), function.site_at(block))));
    }
    graph.order.iter().for_each(|&block| rewrite(function, block, &homes));
    for (block, new) in allocations {
        function.blocks[block].insts.insert(0, new);
    }
    true
}

/// Returns the ranges to spill. A linear scan spills the least used range whenever too many
/// overlap.
fn choose(
    mut ranges: Vec<LiveRange>,
    limits: SpillLimits,
    is_record: impl Fn(Value) -> bool,
) -> Vec<LiveRange> {
    let is_spared = |range: &LiveRange| {
        limits.spares_local_values && range.outermost_blocks[0] == range.outermost_blocks[1]
    };
    ranges
        .retain(|range| range.end - range.start >= limits.min_spilled_length && !is_spared(range));
    let mut is_spilled = vec![false; ranges.len()];
    let mut by_end = BTreeSet::<(usize, usize)>::new();
    let mut by_weight = BTreeSet::new();
    for (number, range) in ranges.iter().enumerate() {
        while let Some(&(end, ended)) = by_end.first()
            && end <= range.start
        {
            by_end.pop_first();
            by_weight.remove(&(ranges[ended].weight, ended));
        }
        if range.loops_entered > MAX_LOOPS_ENTERED && !is_record(range.value) {
            is_spilled[number] = true;
            continue;
        }
        by_end.insert((range.end, number));
        by_weight.insert((range.weight, number));
        if by_weight.len() > limits.max_live
            && let Some((_, lightest)) = by_weight.pop_first()
        {
            is_spilled[lightest] = true;
        }
    }
    ranges
        .into_iter()
        .zip(is_spilled)
        .filter_map(|(range, is_spilled)| is_spilled.then_some(range))
        .collect()
}

/// Splits the ranges into groups, at each position that none of them covers.
fn overlapping_groups(ranges: &[LiveRange]) -> impl Iterator<Item = &[LiveRange]> {
    let mut end = 0;
    ranges.chunk_by(move |earlier, next| {
        end = earlier.end.max(end);
        next.start <= end
    })
}

/// Returns the nearest block that dominates every definition and use. It is safe for that block to
/// run again and make a new record: a value is defined on every path to a use, so none has to
/// survive from an earlier iteration.
fn dominator_of(group: &[LiveRange], graph: &Graph) -> Block {
    let blocks = group.iter().flat_map(|range| range.outermost_blocks);
    blocks.reduce(|one, other| graph.common_dominator(one, other)).expect("no group is empty")
}

/// Stores each spilled value where it is defined, and loads it for each use.
fn rewrite(function: &mut Function, block: Block, homes: &Homes) {
    let (start, end) = (function.site_at(block), function.site_at_end(block));
    let Function { blocks, types, .. } = function;
    let data = &mut blocks[block];
    let mut output = Vec::with_capacity(data.insts.len());
    let mut steps = |used: &mut [Operand], defined: &mut [Value], site: Site| {
        let mut loads = Vec::new();
        let mut stores = Vec::new();
        for operand in used {
            if let Some(value) = operand.value()
                && let Some(&(record, field)) = homes.get(&value)
            {
                let loaded = types.push(types[value]);
                loads.push(Inst::new(Op::LoadField(field), &[record], Some(loaded), site));
                *operand = loaded.into();
            }
        }
        for value in defined {
            if let Some(&(record, field)) = homes.get(value) {
                *value = types.push(types[*value]);
                stores.push(Inst::new(
                    Op::StoreField(field),
                    &[record, (*value).into()],
                    None,
                    site,
                ));
            }
        }
        (loads, stores)
    };
    output.extend(steps(&mut [], &mut data.params, start).1);
    for mut inst in std::mem::take(&mut data.insts) {
        let site = if is_placed(inst.site) { inst.site } else { start };
        let (loads, stores) = steps(&mut inst.args, inst.result.as_mut_slice(), site);
        output.extend(loads.into_iter().chain([inst]).chain(stores));
    }
    output.extend(steps(data.exit.args_mut(), &mut [], end).0);
    output.shrink_to_fit();
    data.insts = output;
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::passes::testing::{FIRST, exactly_after};

    #[test]
    fn the_lightest_value_goes_to_a_record_that_only_its_own_path_makes() {
        insta::assert_snapshot!(exactly_after("fn f -> int
            b0(v0: bool):
                branch v0, b1, b2
            b1:
                return 0
            b2:
                v1: int = load.g0
                v2: int = load.g1
                write v2
                write v2
                v3: int = add v1, v2
                return v3", |module| {
            let limits = SpillLimits { max_live: 1, min_spilled_length: 2, spares_local_values: false };
            spill(&mut module.functions[FIRST], &mut module.records, limits);
        }), @r"
        fn f -> int
        b0(v0: bool):
            branch v0, b1, b2
        b1:
            return 0
        b2:
            v4: record0 = new_record
            v5: int = load.g0
            store_field.0 v4, v5
            v2: int = load.g1
            write v2
            write v2
            v6: int = load_field.0 v4
            v3: int = add v6, v2
            return v3
        ");
    }
}
