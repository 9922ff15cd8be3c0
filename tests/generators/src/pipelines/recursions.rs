//! Recursions on numbers alone: loops, sums, products and trees of calls.

use lamb_generator::choices::when;
use lamb_generator::lambdish::code::{Code, Type};

use super::counters::Counter;
use super::hazards::Hazard;
use super::routines::{Argument, Iteration};
use super::values::Signature;
use super::{Maker, list};

#[derive(Clone, Copy, PartialEq)]
enum Shape {
    /// It calls itself in tail position, and carries a total.
    Loop,
    /// It adds to or multiplies the result of its call.
    Total,
    /// It calls itself twice, as the Fibonacci function does.
    Tree,
    /// It multiplies its counter up to infinity, with a zero among the factors.
    Vanishing,
}

impl Maker<'_> {
    pub(super) fn recursion(&mut self) -> (Code, Type) {
        let is_large = self.mood.has_large_numbers;
        if !self.recursions.is_empty() && self.choices.chance(25) {
            let routine = self.choices.pick(&self.recursions);
            return (self.start(&routine, &[], None), routine.result);
        }
        if self.choices.chance(6) {
            return (self.euclid(), Type::Num);
        }
        let shape = self.choices.weighted(&[
            (8, Shape::Loop),
            (8, Shape::Total),
            (3, Shape::Tree),
            (when(is_large, 2), Shape::Vanishing),
        ]);
        let iterations = match shape {
            Shape::Loop | Shape::Total => {
                self.choices.weighted(&[(1, 0), (8, 4), (8, 14), (5, 50), (2, 400)])
                    + self.between(0, 9)
            }
            Shape::Tree => self.between(1, 9),
            Shape::Vanishing => self.choices.pick(&[5, 25, 180, 250]),
        };
        let drifts = shape != Shape::Vanishing && self.choices.chance(65);
        let drift = drifts.then(|| self.drift(iterations));
        let counter = self.counter(drift.as_ref().map_or(iterations, |drift| drift.iterations));
        let mut parameters = counter.parameters();
        parameters.extend(drift.iter().flat_map(|drift| drift.parameters.clone()));
        parameters.extend((shape == Shape::Loop).then_some(("a", Argument::Start)));
        let function = ("f", Argument::Function(Signature::Unary));
        parameters.extend(self.choices.chance(20).then_some(function));
        let gives_list = shape == Shape::Loop && self.choices.chance(50);
        let result = if gives_list { Type::Num.list() } else { Type::Num };
        let fails = self.mood.has_errors && self.choices.chance(25);
        let trap =
            fails.then(|| counter.trap(Hazard::Fails, self.late_iteration(counter.iterations)));

        let routine = self.routine("count", parameters, &result, |maker, mut iteration| {
            let state = drift.iter().flat_map(|_| ["s", "s"]);
            maker.scope.elements = state.chain(["i"]).map(Code::from).collect();
            let is_over = maker.is_over(counter, shape != Shape::Tree);
            iteration.changes.push(("i", maker.advanced(counter, 1)));
            iteration
                .changes
                .extend(drift.iter().map(|drift| ("s", maker.drifted(drift, counter))));
            let base = match shape {
                Shape::Loop if gives_list => list(["a".into(), maker.varying(), "i".into()]),
                Shape::Loop if drifts => maker.choices.pick(&["s", "a"]).into(),
                Shape::Loop => "a".into(),
                Shape::Total | Shape::Tree => maker.operand(),
                Shape::Vanishing => 1.into(),
            };
            let step = maker.with_trap(trap.clone(), &result, |maker| match shape {
                Shape::Loop => maker.accumulating_step(&iteration),
                Shape::Total => maker.total_step(&iteration, None),
                Shape::Tree => maker.tree_step(&iteration, counter),
                Shape::Vanishing => {
                    let last = counter.iterations - 1;
                    let zero_at = counter.at(maker.choices.pick(&[0, last, 2, last - 2]));
                    maker.either_way("*", call!("-", "i", zero_at), iteration.again())
                }
            });
            maker.branch(is_over, base, step)
        });
        self.recursions.push(routine.clone());
        (self.start(&routine, &[], None), result)
    }

    fn tree_step(&mut self, iteration: &Iteration<'_>, counter: Counter) -> Code {
        let skip = self.choices.pick(&[2, 1, 3]);
        let other = iteration.again_with("i", self.advanced(counter, skip));
        let name = self.choices.weighted(&[(8, "+"), (2, "*"), (1, "-")]);
        let mut first = iteration.again();
        if self.choices.chance(25) {
            let factor = self.operand();
            first = self.either_way("*", first, factor);
        }
        let both = self.either_way(name, first, other);
        if !self.choices.chance(40) {
            return both;
        }
        let element = self.element();
        self.either_way("+", both, element)
    }

    /// The greatest common divisor, in which the divisor changes in each iteration.
    fn euclid(&mut self) -> Code {
        let parameters = vec![("a", Argument::Start), ("b", Argument::Start)];
        let routine = self.routine("gcd", parameters, &Type::Num, |maker, mut iteration| {
            iteration.changes = vec![("a", "b".into()), ("b", call!("%", "a", "b"))];
            let step = match maker.choices.chance(40) {
                true => maker.either_way("+", call!("%", "a", "b"), iteration.again()),
                false => iteration.again(),
            };
            let is_over = maker.either_way("equal", "b", 0);
            maker.branch(is_over, "a".into(), step)
        });
        self.recursions.push(routine.clone());
        self.start(&routine, &[], None)
    }
}
