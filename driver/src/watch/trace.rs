//! Prints a line for each quadruple that the interpreter runs.

use lamb_ir::quads::Listing;
use lamb_ir::{Operand, Origin, Origins, Verified};
use lamb_runtime::{Environment, Fault, RunError};
use lamb_vm::Step;

use super::{MAX_INDENTS, Sink};
use crate::notation::Notation;
use crate::render::printable;
use crate::{Error, Program, object};

/// Returns how the run ended, or an error if it could not start.
pub fn run(
    program: &Program,
    environment: Environment<'_>,
    output: Sink<'_>,
) -> Result<Result<(), RunError>, Error> {
    let text = &program.source.text;
    let outcome = if let Some(origins) = &program.origins {
        trace_file(&program.quads, origins, text, environment, output)
    } else if let Notation::Object = program.notation {
        let (quads, origins) = object::read_for_trace(text, program.quads.conventions.ints)
            .map_err(|error| program.rejection(*error))?;
        trace_file(&quads, &origins, text, environment, output)
    } else {
        trace_quads(&program.quads, environment, output)
    };
    Ok(outcome)
}

fn trace_quads(
    program: &Verified,
    environment: Environment<'_>,
    output: Sink<'_>,
) -> Result<(), RunError> {
    let listing = Listing::of(program);
    lamb_vm::run_traced(program, environment, &mut |step| {
        let mut line = Line::new(
            &step,
            &listing.functions[step.function],
            &listing.line(step.function, step.quad),
        );
        line.add_values(&step, |operand, _| Some(listing.operand(step.function, operand)));
        line.show(output)
    })
}

/// Shows the lines of an object file, and not the quadruples that they were lifted to.
fn trace_file(
    program: &Verified,
    origins: &Origins,
    text: &str,
    environment: Environment<'_>,
    output: Sink<'_>,
) -> Result<(), RunError> {
    let mut unfinished: Option<Line> = None;
    let outcome = lamb_vm::run_traced(program, environment, &mut |step| {
        let Some((origin, completes)) = origins.of(step.function, step.quad) else { return Ok(()) };
        let line = unfinished.get_or_insert_with(|| {
            let number = origin.number.map(|number| format!("{number}: ")).unwrap_or_default();
            let quad = printable(&(number + text[origin.span.range()].trim_start()));
            let quad = if quad.contains('\n') {
                Vec::from_iter(quad.split_whitespace()).join(" ")
            } else {
                quad
            };
            Line::new(&step, &program.functions[step.function].name, &quad)
        });
        line.add_values(&step, |operand, is_result| address_of(origin, operand, is_result));
        unfinished.take_if(|_| completes).map_or(Ok(()), |line| line.show(output))
    });
    // Show the last line even if it failed halfway, as a load through a bad pointer does.
    _ = unfinished.map(|line| line.show(output));
    outcome
}

fn address_of(origin: &Origin, operand: Operand, is_result: bool) -> Option<String> {
    let known = if is_result { origin.write.as_slice() } else { &origin.reads };
    known.iter().find(|(each, _)| *each == operand).map(|(_, address)| address.clone())
}

struct Line {
    depth: usize,
    quad: String,
    values: Vec<String>,
}

impl Line {
    fn new(step: &Step, function: &str, quad: &str) -> Self {
        let depth =
            if step.depth > MAX_INDENTS { format!("({}) ", step.depth) } else { String::new() };
        Self {
            depth: step.depth,
            quad: format!("{depth}{function} {}", quad.trim_start()),
            values: Vec::new(),
        }
    }

    /// Adds the values that a step read and wrote. `name` is given each operand and whether it is
    /// the result, and returns its name, or `None` to leave it out.
    fn add_values(&mut self, step: &Step, name: impl Fn(Operand, bool) -> Option<String>) {
        let read = step.operands.iter().map(|operand| (operand, false));
        for ((operand, value), is_result) in
            read.chain(step.result.iter().map(|result| (result, true)))
        {
            let sign = if is_result { "<-" } else { "=" };
            self.values
                .extend(name(*operand, is_result).map(|name| format!("{name} {sign} {value}")));
        }
    }

    fn show(self, output: Sink<'_>) -> Result<(), Fault> {
        let indent = "  ".repeat(self.depth.min(MAX_INDENTS));
        let quad = self.quad;
        let text = if self.values.is_empty() {
            format!("{indent}{quad}\n")
        } else {
            format!("{indent}{quad:<50} # {}\n", self.values.join(", "))
        };
        output(&text).map_err(Fault::Output)
    }
}
