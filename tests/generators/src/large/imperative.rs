//! One function far larger than the others, with hundreds of values alive at once.

use lamb_generator::Options;
use lamb_generator::choices::{Choices, nth_name};
use lamb_generator::imperative::variables::{Type, Variable};
use lamb_generator::imperative::{Body, Maker, block};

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
    let calls = Vec::from_iter(size.map(|size| large_calls(&mut maker, size)));
    maker.program_text([calls, main].concat())
}

/// It cannot fail, since ints change only by small steps.
fn step(choices: &mut Choices, source: &str) -> String {
    format!("{source} {} {}", choices.pick(&["+", "-"]), 1 + choices.below(9))
}

/// Adds the function, and returns a line that calls it twice.
fn large_calls(maker: &mut Maker<'_>, size: Size) -> String {
    let variables: Vec<Variable> = (0..size.values.max(size.parameters))
        .map(|index| Variable {
            name: nth_name(&["va", "vb", "vc", "vd"], index),
            ty: if index % 5 == 4 { Type::Float } else { Type::Int },
            sizes: Vec::new(),
            is_assignable: true,
        })
        .collect();
    let body = Body { variables: variables.clone(), result: Some(None), ..Body::default() };
    let outer = std::mem::replace(&mut maker.body, body);

    let mut lines = Vec::new();
    for pair in variables[size.parameters - 1..].windows(2) {
        let source = if pair[0].ty == Type::Int { &pair[0] } else { &variables[0] };
        let value = step(maker.choices, &source.name);
        lines.push(maker.assignment(&pair[1].name, &value));
    }
    let mut middle = Vec::new();
    for _ in 0..size.steps {
        middle.extend(large_step(maker, &variables));
    }
    if maker.choices.chance(50) {
        let (counter, course, bound) =
            (maker.declared_counter(), maker.short_course(), maker.any_bound());
        let frame = maker.frame(&counter, course, bound);
        middle = maker.loop_lines(frame, middle);
    }
    lines.extend(middle);
    // Each left operand waits until the innermost difference is known.
    for group in variables.chunks(size.waiting) {
        let names: Vec<&str> = group.iter().map(|each| each.name.as_str()).collect();
        let nested = names.join(" * 2 - (") + &")".repeat(names.len() - 1);
        lines.push((maker.dialect.print)(&nested));
    }
    if maker.dialect.always_returns {
        lines.push(maker.return_line());
    }

    let header = maker.dialect.header(None, NAME, &variables[..size.parameters]);
    let text = maker.function_text(&header, size.parameters, lines);
    maker.definitions.push(text);
    maker.body = outer;
    let arguments: Vec<String> = variables[..size.parameters]
        .iter()
        .map(|each| match each.ty == Type::Float {
            true => format!("{}.5", maker.choices.below(50)),
            false => maker.choices.below(50).to_string(),
        })
        .collect();
    let call = format!("{NAME}({});", arguments.join(", "));
    // With two calls, the arguments are not constants inside the function.
    format!("{call} {}", call.replacen('(', "(1 + ", 1))
}

fn large_step(maker: &mut Maker<'_>, variables: &[Variable]) -> Vec<String> {
    let [target, source] = [(); 2].map(|()| maker.choices.pick(variables));
    let value =
        step(maker.choices, if source.ty == target.ty { &source.name } else { &target.name });
    let line = maker.assignment(&target.name, &value);
    match maker.choices.weighted(&[(90, Step::Plain), (6, Step::Guarded), (2, Step::Printed)]) {
        Step::Plain => vec![line],
        Step::Guarded => {
            maker.ended(block(&format!("if ({} < {}) {{", source.name, target.name), vec![line]))
        }
        Step::Printed => vec![line, (maker.dialect.print)(&source.name)],
    }
}
