//! `lamb run --trace`

use std::io::{self, Write};

use lamb_ir::quads::Listing;
use lamb_runtime::{Environment, Fault, RunError};
use lamb_vm::Step;

use super::watchdog::Output;
use crate::Program;

/// Deeper calls show their depth as a number.
const MOST_INDENTS: usize = 30;

pub(super) fn run(
    program: &Program,
    environment: Environment<'_>,
    mut output: &Output,
) -> Result<(), RunError> {
    let listing = Listing::of(&program.quads);
    lamb_vm::run_traced(&program.quads, environment, &mut |step| {
        // Where both streams go to one place, they stay in order.
        output
            .flush()
            .and_then(|()| io::stderr().write_all(line(&listing, &step).as_bytes()))
            .map_err(Fault::Output)
    })
}

fn line(listing: &Listing<'_>, step: &Step) -> String {
    let shown = |(operand, value): &(_, String), sign: &str| {
        format!("{} {sign} {value}", listing.operand(step.function, *operand))
    };
    let read = step.operands.iter().map(|each| shown(each, "="));
    let values: Vec<String> =
        read.chain(step.result.iter().map(|each| shown(each, "<-"))).collect();
    let depth =
        if step.depth > MOST_INDENTS { format!("({}) ", step.depth) } else { String::new() };
    let quad = format!(
        "{depth}{} {}",
        listing.functions[step.function],
        listing.line(step.function, step.quad).trim_start()
    );
    let indent = "  ".repeat(step.depth.min(MOST_INDENTS));
    if values.is_empty() {
        format!("{indent}{quad}\n")
    } else {
        format!("{indent}{quad:<50} # {}\n", values.join(", "))
    }
}
