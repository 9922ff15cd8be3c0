//! Named functions, their recursion, and calls of them.

use super::code::{Code, Type, parameter_list};
use super::{DEPTH, Maker};
use crate::choices::{nth_name, when};

const MAX_FUNCTIONS: usize = 7;
const MAX_COST: usize = 3000;
/// About how often a recursive function runs for one call from outside.
const ITERATIONS: usize = 8;

const FUNCTION_NAMES: [&str; 8] =
    ["mix", "fold", "weave", "sift", "climb", "spin", "trace", "gather"];
const PARAMETER_NAMES: [&str; 5] = ["a", "b", "c", "d", "e"];

#[derive(Clone, Copy, PartialEq)]
enum Shape {
    Plain,
    /// Its first parameter is a list, and it recurses on the tail.
    Walk,
    /// Its first parameter is a counter, and it recurses on a smaller one.
    Countdown,
}

#[derive(Clone)]
pub(super) struct Function {
    name: String,
    shape: Shape,
    parameters: Vec<Type>,
    result: Type,
    cost: usize,
    pub(super) text: String,
}

impl Maker<'_> {
    pub(super) fn may_add_function(&self) -> bool {
        self.started_functions < MAX_FUNCTIONS && self.repeats * ITERATIONS <= MAX_COST
    }

    fn affordable(&self) -> impl Iterator<Item = &Function> {
        self.functions.iter().filter(|function| function.cost * self.repeats <= MAX_COST)
    }

    pub(super) fn callable(&self, result: &Type) -> Vec<Function> {
        self.affordable().filter(|function| function.result == *result).cloned().collect()
    }

    /// A function that counts down is never passed as a value, since it could then get any number.
    pub(super) fn named_values(&self, parameters: &[Type], result: &Type) -> Vec<String> {
        let fits = |each: &&Function| {
            each.shape != Shape::Countdown
                && each.parameters == parameters
                && each.result == *result
        };
        self.affordable().filter(fits).map(|function| function.name.clone()).collect()
    }

    pub(super) fn repeated<T>(&mut self, make: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.repeats;
        self.repeats = outer.saturating_mul(ITERATIONS).min(MAX_COST + 1);
        let made = make(self);
        self.repeats = outer;
        made
    }

    pub(super) fn known_call(&mut self, result: &Type, depth: usize) -> Code {
        let function = self.choices.pick(&self.callable(result));
        self.call(&function, depth)
    }

    pub(super) fn new_call(&mut self, result: &Type, depth: usize) -> Code {
        let function = self.new_functions(result);
        self.call(&function, depth)
    }

    fn call(&mut self, function: &Function, depth: usize) -> Code {
        self.cost += function.cost;
        let counter = (function.shape == Shape::Countdown).then(|| self.first_counter());
        let rest =
            self.expressions(&function.parameters[usize::from(counter.is_some())..], depth.min(2));
        Code::call(&function.name, Vec::from_iter(counter.into_iter().chain(rest)))
    }

    /// Makes one function, or two that call each other.
    fn new_functions(&mut self, result: &Type) -> Function {
        let shape =
            self.choices.weighted(&[(3, Shape::Plain), (5, Shape::Walk), (4, Shape::Countdown)]);
        let mut parameters = match shape {
            Shape::Plain => Vec::new(),
            Shape::Walk if result.element().is_some() && self.choices.chance(70) => {
                vec![result.clone()]
            }
            Shape::Walk if self.choices.chance(30) => vec![self.parameter_type(result).list()],
            Shape::Walk => vec![self.scalar_type().list()],
            Shape::Countdown => vec![Type::Num],
        };
        for _ in 0..self.choices.weighted(&[(2, 0), (5, 1), (4, 2), (1, 4)]) {
            parameters.push(self.parameter_type(result));
        }
        let count = if shape != Shape::Plain && self.choices.chance(15) { 2 } else { 1 };
        let names: Vec<String> = (self.started_functions..)
            .take(count)
            .map(|index| nth_name(&FUNCTION_NAMES, index))
            .collect();
        self.started_functions += count;

        let outer = (std::mem::take(&mut self.scope), std::mem::replace(&mut self.cost, 1));
        let mut group: Vec<Function> = Vec::new();
        for name in &names {
            let mut function = Function {
                name: name.clone(),
                shape,
                parameters: parameters.clone(),
                result: result.clone(),
                cost: 0,
                text: String::new(),
            };
            function.text = self.definition(&function, &names);
            group.push(function);
        }
        let cost = self.cost * if shape == Shape::Plain { 1 } else { ITERATIONS };
        (self.scope, self.cost) = outer;
        self.functions.extend(group.into_iter().map(|function| Function { cost, ..function }));
        self.functions[self.functions.len() - 1].clone()
    }

    fn parameter_type(&mut self, result: &Type) -> Type {
        match self.choices.weighted(&[(5, 0), (when(result.depth() <= 2, 4), 1), (3, 2)]) {
            0 => self.value_type(),
            1 => result.clone(),
            _ => {
                let gives = result.element().filter(|element| element.depth() == 0).cloned();
                let gives = gives.unwrap_or_else(|| self.scalar_type());
                self.function_type(gives)
            }
        }
    }

    fn definition(&mut self, function: &Function, group: &[String]) -> String {
        let Function { name, parameters, result, .. } = function;
        let named = PARAMETER_NAMES.iter().zip(parameters);
        self.scope = named.clone().map(|(name, ty)| (Code::word(name), ty.clone())).collect();
        let first = || Code::word(PARAMETER_NAMES[0]);
        let body = match function.shape {
            Shape::Plain => self.expression(result, DEPTH),
            Shape::Countdown => {
                let (test, smaller) = self.countdown(first());
                let mut recursion = Recursion { function, group, smaller, spare_calls: 1 };
                self.repeated(|maker| {
                    Code::call(
                        "if",
                        [test, maker.expression(result, 1), maker.step(&mut recursion, 2)],
                    )
                })
            }
            Shape::Walk => {
                let base = self.expression(result, 1);
                self.scope.extend(
                    parameters[0]
                        .element()
                        .map(|element| (Code::call("head", [first()]), element.clone())),
                );
                let mut recursion = Recursion {
                    function,
                    group,
                    smaller: Code::call("tail", [first()]),
                    spare_calls: 0,
                };
                Code::call(
                    "if",
                    [
                        Code::call("empty", [first()]),
                        base,
                        self.repeated(|maker| maker.step(&mut recursion, 2)),
                    ],
                )
            }
        };
        let header = parameter_list(named.map(|(name, ty)| format!("{ty} {name}")));
        Code::between(format!("func {name} :: {header}=> {result} ("), [body], ")").laid_out(0)
            + "\n\n"
    }

    /// The test that ends a countdown, and the counter of its next iteration.
    fn countdown(&mut self, counter: Code) -> (Code, Code) {
        let stride = self.choices.weighted(&[(8, "1"), (2, "2"), (1, "1.5")]);
        let smaller = match self.choices.chance(25) {
            true => Code::call("+", [Code::word(format!("-{stride}")), counter.clone()]),
            false => Code::call("-", [counter.clone(), Code::word(stride)]),
        };
        let test = match self.choices.below(3) {
            0 => Code::call("<", [counter, Code::word(1)]),
            1 => Code::call(">", [Code::word(1), counter]),
            _ => Code::call("!", [Code::call(">", [counter, Code::word(0)])]),
        };
        (test, smaller)
    }

    /// A number below 5, which may depend on data.
    fn first_counter(&mut self) -> Code {
        if !self.choices.chance(25) {
            return Code::word(self.choices.below(5));
        }
        // A remainder could be NaN, which would never end the countdown.
        let number = self.expression(&Type::Num, 0);
        let fits =
            Code::call("<", [Code::call("*", [number.clone(), number.clone()]), Code::word(17)]);
        Code::call("if", [fits, number, Code::word(3)])
    }

    /// An expression that most often makes the recursive call.
    fn step(&mut self, recursion: &mut Recursion<'_>, depth: usize) -> Code {
        let result = &recursion.function.result;
        let combine = match result {
            Type::Num => Some(self.choices.pick(&["+", "-", "*"])),
            Type::Bool => Some(self.choices.pick(&["and", "or"])),
            Type::List(_) => Some("append"),
            Type::Char | Type::Function(..) => None,
        };
        let goes_on = depth > 0;
        let inner = depth.saturating_sub(1);
        let form = self.choices.weighted(&[
            (6, Step::Call),
            (when(goes_on, 5), Step::If),
            (when(goes_on && result.element().is_some(), 12), Step::Insert),
            (when(goes_on && combine.is_some(), 5), Step::Combine),
            (when(goes_on && combine.is_some() && recursion.spare_calls > 0, 4), Step::Both),
            (when(depth < 2, 1), Step::Stop),
        ]);
        match (form, combine, result.element()) {
            (Step::If, ..) => Code::call(
                "if",
                [
                    self.expression(&Type::Bool, 2),
                    self.step(recursion, inner),
                    self.step(recursion, inner),
                ],
            ),
            (Step::Insert, _, Some(element)) => {
                Code::call("insert", [self.expression(element, 2), self.step(recursion, inner)])
            }
            (Step::Combine, Some(name), _) => {
                let mut operands = [self.expression(result, 1), self.step(recursion, inner)];
                operands.rotate_left(usize::from(self.choices.chance(30)));
                Code::call(name, operands)
            }
            (Step::Both, Some(name), _) => {
                recursion.spare_calls -= 1;
                Code::call(name, [self.step(recursion, inner), self.step(recursion, inner)])
            }
            (Step::Stop, ..) => self.expression(result, 2),
            (Step::Call | Step::Insert | Step::Combine | Step::Both, ..) => {
                let mut arguments = vec![recursion.smaller.clone()];
                for (name, ty) in PARAMETER_NAMES.iter().zip(&recursion.function.parameters).skip(1)
                {
                    arguments.push(match (self.choices.chance(55), ty.element()) {
                        (false, _) => Code::word(name),
                        // Any other list might double at each step of a long walk.
                        (true, Some(element)) if recursion.function.shape == Shape::Walk => {
                            Code::call("insert", [self.expression(element, 1), Code::word(name)])
                        }
                        (true, _) => self.expression(ty, 1),
                    });
                }
                Code::call(self.choices.pick(recursion.group), arguments)
            }
        }
    }
}

struct Recursion<'a> {
    function: &'a Function,
    /// The functions that the call may go to.
    group: &'a [String],
    smaller: Code,
    /// How many more calls one path may make than the first.
    spare_calls: usize,
}

#[derive(Clone, Copy)]
enum Step {
    Call,
    If,
    Insert,
    Combine,
    Both,
    Stop,
}
