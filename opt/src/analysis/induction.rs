//! Finds the induction variables of a loop, and the test that decides how often it runs. An
//! *induction variable*, or *counter*, changes by the same constant in each iteration.
//!
//! `simplify` has put operands in canonical order, so `i = 1 + i` and `n > i` need no special
//! cases.

use lamb_ir::Comparison;
use lamb_runtime::arithmetic::IntOp;

use super::walks::is_suffix;
use super::{DefUse, Definition, Loop, Structure};
use crate::ssa::{Block, Exit, Function, Op, Operand, Ty, Value};

/// How far above its latch a loop's test is looked for, besides in its header.
const MAX_BLOCKS_SEARCHED: usize = 8;
/// A counter is followed through this many joins, of this many paths each.
const MAX_JOINS: usize = 2;
const MAX_JOINED: usize = 4;

/// A parameter of the header that each iteration changes by one addition or subtraction, which does
/// not wrap.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Sum {
    pub(crate) variable: Value,
    pub(crate) start: Operand,
    pub(crate) op: IntOp,
    /// It may differ from iteration to iteration.
    pub(crate) term: Operand,
}

/// A basic induction variable: in iteration `k`, counted from 0, it is `start + k * step`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Counter {
    pub(crate) variable: Value,
    pub(crate) start: Operand,
    /// Never 0.
    pub(crate) step: i64,
}

/// The test that ends a loop. An iteration goes on to the next only if `counter + offset` and the
/// bound satisfy the comparison.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct TripCount {
    pub(crate) counter: Counter,
    pub(crate) offset: i64,
    /// This is `NotEqual`, or a comparison that becomes false once the counter has moved far
    /// enough.
    pub(crate) comparison: Comparison,
    /// The loop does not change this operand.
    pub(crate) bound: Operand,
    /// The block that ends in the test.
    pub(crate) block: Block,
}

/// What is known of a loop's variables. Nothing is known unless the loop has a preheader, and only
/// a loop with a single latch has a trip count.
#[derive(Default)]
pub(crate) struct Induction {
    pub(crate) sums: Vec<Sum>,
    pub(crate) trip_count: Option<TripCount>,
    /// Whether each iteration takes the tail of a list.
    pub(crate) walks_list: bool,
    /// The variables that each iteration divides by 2 or more, each with its start.
    pub(crate) shrinking: Vec<(Value, Operand)>,
}

impl Induction {
    pub(crate) fn of(function: &Function, structure: &Structure, of: &Loop) -> Self {
        let Some(preheader) = of.preheader else { return Self::default() };
        let mut induction = Self::default();
        let starts = function.blocks[preheader].exit.args();
        for (position, &variable) in function.blocks[of.header].params.iter().enumerate() {
            let start = starts[position];
            let nexts =
                || of.latches.iter().map(|&latch| function.blocks[latch].exit.args()[position]);
            let mut changes = nexts().map(|next| change(function, structure, variable, next));
            if let Some(Some((op, term))) = changes.next()
                && changes.all(|other| other == Some((op, term)))
            {
                induction.sums.push(Sum { variable, start, op, term });
            } else if nexts().all(|next| is_part_of(function, &structure.def_use, next, variable)) {
                induction.shrinking.push((variable, start));
            }
            induction.walks_list |= nexts().all(|next| {
                next != variable.into() && is_suffix(function, &structure.def_use, next, variable)
            });
        }
        let [latch] = of.latches[..] else { return induction };

        // These blocks dominate the latch, so every iteration that goes on has passed their tests.
        let upward = |&block: &Block| {
            (block != of.header).then(|| structure.graph.dominators.parents[block])
        };
        let mut tests =
            std::iter::successors(Some(latch), upward).take(MAX_BLOCKS_SEARCHED).chain([of.header]);
        induction.trip_count =
            tests.find_map(|block| induction.test_in(function, structure, of, block));
        induction
    }

    pub(crate) fn counters(&self) -> impl Iterator<Item = Counter> {
        let as_counter = |sum: &Sum| {
            let step = sum.term.int().filter(|&step| step != 0 && sum.op == IntOp::Add)?;
            Some(Counter { variable: sum.variable, start: sum.start, step })
        };
        self.sums.iter().filter_map(as_counter)
    }

    pub(crate) fn counter(&self, operand: Operand) -> Option<Counter> {
        self.counters().find(|counter| operand == counter.variable.into())
    }

    fn test_in(
        &self,
        function: &Function,
        structure: &Structure,
        of: &Loop,
        block: Block,
    ) -> Option<TripCount> {
        let Exit::Branch { condition, no, .. } = function.blocks[block].exit else { return None };
        let exit = structure.loops.exit_from(function, of, block)?;
        let test = structure.def_use.inst(function, condition)?;
        let (Op::Compare(tested), &[left, right]) = (test.op, &test.args[..]) else { return None };
        let to_go_on = if exit == no { tested } else { negated(tested) };

        let read_as = |(moving, comparison, bound): (Operand, Comparison, Operand)| {
            let (counter, offset) = self.counters().find_map(|counter| {
                Some((
                    counter,
                    offset_from(function, structure, counter.variable, moving, MAX_JOINS)?,
                ))
            })?;
            let comes_to_an_end = match comparison {
                Comparison::Less | Comparison::LessOrEqual => counter.step > 0,
                Comparison::Greater | Comparison::GreaterOrEqual => counter.step < 0,
                Comparison::NotEqual => true,
                Comparison::Equal => false,
            };
            (comes_to_an_end && structure.is_invariant(of, bound)).then_some(TripCount {
                counter,
                offset,
                comparison,
                bound,
                block,
            })
        };
        [(left, to_go_on, right), (right, to_go_on.mirrored(), left)].into_iter().find_map(read_as)
    }
}

impl Structure {
    /// Returns whether the operand is a constant, or is defined before the loop.
    pub(crate) fn is_invariant(&self, of: &Loop, operand: Operand) -> bool {
        self.def_use.definition(operand).is_none_or(|each| !self.loops.contains(of, each.block()))
    }
}

/// Returns the operation and the term that compute `next` from `variable`. A constant change is
/// always returned as an addition.
fn change(
    function: &Function,
    structure: &Structure,
    variable: Value,
    next: Operand,
) -> Option<(IntOp, Operand)> {
    if function.types[variable] == Ty::Int
        && let Some(offset) = offset_from(function, structure, variable, next, MAX_JOINS)
    {
        return Some((IntOp::Add, Operand::Int(offset)));
    }
    let inst = structure.def_use.inst(function, next)?;
    let (Some(op), &[left, right]) = (inst.op.exact_int_op(), &inst.args[..]) else { return None };
    match op {
        IntOp::Add | IntOp::Subtract if left == variable.into() => Some((op, right)),
        IntOp::Add if right == variable.into() => Some((op, left)),
        IntOp::Add | IntOp::Subtract | IntOp::Multiply | IntOp::Divide | IntOp::FloorDivide => None,
    }
}

/// Returns the constant by which an operand exceeds `variable`, if that is the same on all paths.
fn offset_from(
    function: &Function,
    structure: &Structure,
    variable: Value,
    operand: Operand,
    joins: usize,
) -> Option<i64> {
    let (base, offset) = structure.def_use.base_and_offset(function, operand);
    if base == variable.into() {
        return Some(offset);
    }
    let Definition::Param(join, position) = structure.def_use.definition(base)? else {
        return None;
    };
    if joins == 0
        || structure.graph.predecessors[join].len() > MAX_JOINED
        || structure.graph.has_back_edge_to(join)
    {
        return None;
    }
    let passed = structure.graph.passed_to(function, join, position as usize);
    let mut offsets =
        passed.map(|each| offset_from(function, structure, variable, each, joins - 1));
    let first = offsets.next()??;
    offsets.all(|other| other == Some(first)).then(|| first.checked_add(offset))?
}

/// Returns whether `next` is `variable` divided by 2 or more, as ints or by way of floats.
fn is_part_of(function: &Function, def_use: &DefUse, next: Operand, variable: Value) -> bool {
    let made_by =
        |operand: Operand, op: Op| def_use.inst(function, operand).filter(|it| it.op == op);
    let of_ints = def_use.inst(function, next).is_some_and(|inst| {
        let divides =
            matches!(inst.op, Op::Exact(IntOp::Divide | IntOp::FloorDivide) | Op::DivideNaturals);
        divides && inst.args[0] == variable.into() && inst.args[1].int() >= Some(2)
    });
    let of_floats = || {
        let quotient = def_use.inst(function, made_by(next, Op::ToInt)?.args[0])?;
        let Operand::Float(divisor) = quotient.float_divisor()? else { return None };
        Some(
            f64::from_bits(divisor) >= 2.0
                && made_by(quotient.args[0], Op::ToFloat)?.args[0] == variable.into(),
        )
    };
    of_ints || of_floats() == Some(true)
}

/// Returns the comparison that holds of two ints exactly when `comparison` does not.
pub(crate) fn negated(comparison: Comparison) -> Comparison {
    match comparison {
        Comparison::Equal => Comparison::NotEqual,
        Comparison::NotEqual => Comparison::Equal,
        Comparison::Less => Comparison::GreaterOrEqual,
        Comparison::LessOrEqual => Comparison::Greater,
        Comparison::Greater => Comparison::LessOrEqual,
        Comparison::GreaterOrEqual => Comparison::Less,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ssa::parse::parse;

    /// Returns the step, offset and comparison of a loop over `v1` whose next value is `v2`.
    fn check(next: &str, test: &str, branch: &str) -> Option<(i64, i64, Comparison)> {
        let text = format!(
            "fn f\nb0(v0: int):\njump b1(0)\nb1(v1: int):\nv2: int = {next}\nv3: bool = {test}\nbranch v3, {branch}\nb2:\njump b1(v2)\nb3:\nreturn"
        );
        let function = &parse(&text).functions[0];
        let structure = Structure::of(function);
        let found = Induction::of(function, &structure, structure.loops.iter().next().unwrap())
            .trip_count?;
        Some((found.counter.step, found.offset, found.comparison))
    }

    #[test]
    fn a_test_is_read_the_same_way_round_however_it_is_written() {
        let expected = Some((1, 1, Comparison::Less));
        assert_eq!(check("add v1, 1", "lt v2, v0", "b2, b3"), expected);
        assert_eq!(check("add v1, 1", "gt v0, v2", "b2, b3"), expected);
        assert_eq!(check("checked.sub v1, -1", "ge v2, v0", "b3, b2"), expected);
        assert_eq!(check("sub v1, 2", "ne v1, v0", "b2, b3"), Some((-2, 0, Comparison::NotEqual)));
    }

    #[test]
    fn a_counter_that_runs_away_from_its_bound_or_chases_it_has_no_trip_count() {
        assert_eq!(check("sub v1, 1", "lt v2, v0", "b2, b3"), None);
        assert_eq!(check("add v1, 1", "lt v1, v2", "b2, b3"), None);
        assert_eq!(check("add v1, v0", "lt v2, 10", "b2, b3"), None);
    }
}
