//! What lamb shows of a run on the interpreter. Each part is a [`lamb_vm::Watcher`].

mod call_tree;
mod counts;
mod replay;
mod tape;
pub mod trace;

use std::io;

use lamb_ir::{FunctionId, Op, Operand, Program, Quad, Span};

pub use call_tree::CallTree;
pub use counts::Counts;
pub use replay::{PATIENCE, Replay};
pub use tape::{Recorder, Tape};

use crate::render::printable;

/// Deeper calls show their depth as a number.
const MAX_INDENTS: usize = 30;

/// Takes each line of a report, with its line end.
pub type Sink<'a> = &'a dyn Fn(&str) -> io::Result<()>;

/// Whether a call at this span is not written in the source. Such is the entry's call of `main`,
/// which points at `main` itself.
fn is_implied_call(program: &Program, callee: FunctionId, span: Span) -> bool {
    program.functions[callee].span == span
}

/// Whether the source may call a function.
fn may_be_called(program: &Program, function: FunctionId) -> bool {
    let mentions = |&Quad { op, span }: &Quad| {
        op.operands().any(|operand| operand == Operand::Function(function))
            && !(matches!(op, Op::Call { .. }) && is_implied_call(program, function, span))
    };
    program.functions.iter().flat_map(|each| &each.quads).any(mentions)
}

fn call_text(program: &Program, callee: FunctionId, arguments: &[String]) -> String {
    printable(&format!("{}({})", program.functions[callee].name, arguments.join(", ")))
}

/// Writes a number with a comma between its thousands.
fn grouped(number: u64) -> String {
    match number / 1000 {
        0 => number.to_string(),
        thousands => format!("{},{:03}", grouped(thousands), number % 1000),
    }
}
