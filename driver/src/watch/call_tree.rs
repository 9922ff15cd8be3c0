//! Writes each call and its result, as an indented tree.
//!
//! ```text
//! fib(2)
//! | fib(1) = 1
//! | fib(0) = 0
//! = 1
//! ```

use lamb_ir::spelling::did_you_mean;
use lamb_ir::{FunctionId, Op, QuadId, Verified};
use lamb_runtime::Fault;
use lamb_vm::{Moment, Position, Spelling, Style, Watcher};

use super::{MAX_INDENTS, Sink, call_text, is_implied_call};
use crate::{Error, Program, Status};

const STYLE: Style = Style { spelling: Spelling::Program, max_length: 60 };
/// This many ticks take a few hundredths of a second.
const MAX_TICKS_HELD: u64 = 50_000;

pub struct CallTree<'a> {
    /// The names of the functions to show. If there are none, all are shown.
    names: &'a [String],
    output: Sink<'a>,
    /// The machine's depth in each call that has been shown and has not returned.
    open: Vec<usize>,
    /// The line of the latest call. It is held back, since its result may go on the same line.
    held: Option<String>,
    ticks_held: u64,
}

impl<'a> CallTree<'a> {
    /// Fails if the program has no function with one of the names.
    pub fn new(program: &Program, names: &'a [String], output: Sink<'a>) -> Result<Self, Error> {
        let known = || program.quads.functions.iter().map(|function| function.name.as_str());
        if let Some(name) = names.iter().find(|&name| !known().any(|each| each == name)) {
            let message = format!("`{}` has no function `{name}`", program.source.name);
            let help = did_you_mean(name, known());
            let help = help.as_deref().unwrap_or("`--calls` alone shows every function");
            return Err(Error::new(Status::Usage, message).help(help));
        }
        Ok(Self { names, output, open: Vec::new(), held: None, ticks_held: 0 })
    }

    /// Returns a line at the level of the innermost open call.
    fn indented(&self, text: &str) -> String {
        let level = self.open.len().saturating_sub(1);
        let bars = "| ".repeat(level.min(MAX_INDENTS));
        if level > MAX_INDENTS { format!("{bars}({level}) {text}") } else { bars + text }
    }

    fn write(&self, line: &str) -> Result<(), Fault> {
        (self.output)(&format!("{line}\n")).map_err(Fault::Output)
    }

    fn write_held(&mut self) -> Result<(), Fault> {
        self.held.take().map_or(Ok(()), |line| self.write(&line))
    }

    fn leave(&mut self, result: Option<String>) -> Result<(), Fault> {
        let result = result.map(|value| format!("= {}", crate::render::printable(&value)));
        let line = match (self.held.take(), result) {
            (Some(call), Some(result)) => Some(format!("{call} {result}")),
            (None, Some(result)) => Some(self.indented(&result)),
            (call, None) => call,
        };
        self.open.pop();
        line.map_or(Ok(()), |line| self.write(&line))
    }
}

impl Watcher for CallTree<'_> {
    fn watches(&self, program: &Verified, function: FunctionId, quad: QuadId) -> bool {
        let op = program.functions[function].quads[quad].op;
        matches!(op, Op::Call { .. } | Op::Return { .. }) || is_input_or_output(op)
    }

    fn before(&mut self, moment: &mut Moment<'_, '_>) -> Result<(), Fault> {
        let position = moment.position();
        let op = position.op(moment.program());
        if let Op::Return { value } = op
            && self.open.last() == Some(&position.depth)
        {
            self.leave(value.map(|value| moment.text(value, STYLE)))?;
        }
        if is_input_or_output(op) { self.write_held() } else { Ok(()) }
    }

    fn after(&mut self, ran: Position, moment: &mut Moment<'_, '_>) -> Result<(), Fault> {
        let program = moment.program();
        let quad = program.functions[ran.function].quads[ran.quad];
        let Position { function: callee, depth, .. } = moment.position();
        let is_wanted = || match self.names {
            [] => !is_implied_call(program, callee, quad.span),
            names => names.contains(&program.functions[callee].name),
        };
        if !matches!(quad.op, Op::Call { .. }) || !is_wanted() {
            return Ok(());
        }
        self.write_held()?;
        // A tail call takes its caller's place, so it is on the same level and they share a result.
        let is_tail_call = self.open.last() == Some(&depth);
        if !is_tail_call {
            self.open.push(depth);
        }
        let arrow = if is_tail_call { "-> " } else { "" };
        let call = call_text(program, callee, &moment.parameters(STYLE));
        self.held = Some(self.indented(&format!("{arrow}{call}")));
        self.ticks_held = 0;
        Ok(())
    }

    /// A call that runs for long is shown while it does.
    fn tick(&mut self, _: u64) -> Result<(), Fault> {
        self.ticks_held += 1;
        if self.ticks_held > MAX_TICKS_HELD { self.write_held() } else { Ok(()) }
    }

    fn end(&mut self, _: &mut Moment<'_, '_>) -> Result<(), Fault> {
        self.write_held()
    }
}

fn is_input_or_output(op: Op) -> bool {
    matches!(op, Op::Write { .. } | Op::WriteWord { .. } | Op::Read { .. })
}
