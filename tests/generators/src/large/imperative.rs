//! One function far larger than the others, with hundreds of values live at once.

use lamb_generator::Options;
use lamb_generator::choices::{Choices, nth_name};
use lamb_generator::imperative::Maker;
use lamb_generator::imperative::nodes::*;
use lamb_generator::imperative::variables::{Type, Variable};

use super::Size;

const NAME: &str = "huge";

#[derive(Clone, Copy)]
enum Step {
    Plain,
    Guarded,
    Printed,
}

pub(super) fn program(size: Option<Size>, options: Options, choices: &mut Choices) -> String {
    let mut maker = Maker::new(options, choices);
    let main = maker.main_statements();
    // The large function runs first, so that no error elsewhere can keep it from running.
    let calls = size.map(|size| add_large_function(&mut maker, size)).unwrap_or_default();
    maker.finish([calls, main].concat())
}

/// Returns two calls of it. They differ, so that its parameters are not constants.
fn add_large_function(maker: &mut Maker<'_>, size: Size) -> Vec<Stmt> {
    let variable = |index| {
        let name = intern(&nth_name(&["va", "vb", "vc", "vd"], index));
        Variable::new(name, if index % 5 == 4 { Type::Float } else { Type::Int })
    };
    let variables: Vec<_> = (0..size.values.max(size.parameters)).map(variable).collect();
    let (parameters, locals) = variables.split_at(size.parameters);
    maker.add_function(NAME, parameters, None, |maker| {
        maker.locals.extend_from_slice(locals);
        body(maker, &variables, size)
    });
    let argument = |parameter: &Variable| {
        let value = maker.choices.between(0, 49);
        if parameter.ty == Type::Float { float(intern(&format!("{value}.5"))) } else { int(value) }
    };
    let first: Vec<_> = parameters.iter().map(argument).collect();
    let mut second = first.clone();
    second[0] = int(1).plus(first[0].clone());
    vec![evaluate(call(NAME, first)), evaluate(call(NAME, second))]
}

fn body(maker: &mut Maker<'_>, variables: &[Variable], size: Size) -> Vec<Stmt> {
    let mut body = Vec::new();
    for pair in variables[size.parameters - 1..].windows(2) {
        let source = if pair[0].ty == Type::Int { &pair[0] } else { &variables[0] };
        body.push(assign(&named(pair[1].name), nearly(maker.choices, source)));
    }
    let mut steps: Vec<_> = (0..size.steps).flat_map(|_| step(maker, variables)).collect();
    if maker.choices.chance(50) {
        let counter = named(maker.declared_counter());
        let course = maker.short_course();
        steps = maker.skeleton(&counter, course).around(steps);
    }
    body.extend(steps);
    // In `a * 2 - (b * 2 - c)`, each left operand waits until the innermost difference is known.
    for group in variables.chunks(size.waiting) {
        let operands = group.iter().rev().map(|each| named(each.name));
        let nested = operands.reduce(|inner, operand| operand.times(int(2)).minus(inner.grouped()));
        body.extend(nested.map(|value| maker.print(value)));
    }
    body
}

fn step(maker: &mut Maker<'_>, variables: &[Variable]) -> Vec<Stmt> {
    let target = maker.choices.pick(variables);
    let source = maker.choices.pick(variables);
    let value = nearly(maker.choices, if source.ty == target.ty { &source } else { &target });
    let store = assign(&named(target.name), value);
    match maker.choices.weighted(&[(90, Step::Plain), (6, Step::Guarded), (2, Step::Printed)]) {
        Step::Plain => vec![store],
        Step::Guarded => {
            vec![if_then(named(source.name).with(LESS, named(target.name)), vec![store])]
        }
        Step::Printed => vec![store, maker.print(named(source.name))],
    }
}

/// A value close to a variable's. Such small steps never overflow.
fn nearly(choices: &mut Choices, source: &Variable) -> Expr {
    let operator = choices.pick(&[Infix::Add, Infix::Subtract]);
    named(source.name).with(operator, int(choices.between(1, 9)))
}
