//! Counts how often each function is called and each line runs.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::fmt::Write;

use lamb_ir::spelling::cut_short;
use lamb_ir::{FunctionId, Op, QuadId, Verified};
use lamb_runtime::Fault;
use lamb_vm::{Moment, Position, Watcher};

use super::grouped;
use crate::render::printable;
use crate::{Lines, Program};

const MAX_LINE_LENGTH: usize = 100;

pub struct Counts<'a> {
    program: &'a Program,
    lines: Lines<'a>,
    calls: Vec<u64>,
    /// For each function, how often each of its watched quadruples has run.
    runs: Vec<Vec<u64>>,
}

impl<'a> Counts<'a> {
    pub fn new(program: &'a Program) -> Self {
        let functions = &program.quads.functions;
        Self {
            program,
            lines: Lines::of(&program.source.text),
            calls: vec![0; functions.len()],
            runs: functions.iter().map(|function| vec![0; function.quads.len()]).collect(),
        }
    }

    /// Returns the functions, most called first, and then each line that has code.
    pub fn report(&self) -> String {
        let Program { quads, source, .. } = self.program;
        let line_counts = self.line_counts();
        let most = self.calls.iter().chain(line_counts.values()).max();
        let width = grouped(most.copied().unwrap_or(0)).len().max("calls".len());

        let mut functions =
            Vec::from_iter(quads.functions.indices().filter(|&id| id != quads.entry));
        functions.sort_by_key(|id| Reverse(self.calls[id.index()]));
        let mut text = String::new();
        if !functions.is_empty() {
            _ = writeln!(text, "{:>width$}  function", "calls");
            for id in functions {
                let function = &quads.functions[id];
                let count = grouped(self.calls[id.index()]);
                let (line, _) = self.lines.around(function.span.start());
                let place = function.lambda_site.map(|_| format!(" on line {line}"));
                _ = writeln!(
                    text,
                    "{count:>width$}  {}{}",
                    function.name,
                    place.unwrap_or_default()
                );
            }
            text.push('\n');
        }
        _ = writeln!(text, "{:>width$}  line", "runs");
        let digits = self.lines.around(source.text.len()).0.to_string().len();
        for (start, count) in line_counts {
            let (number, range) = self.lines.around(start);
            // Appended text, as from `--eval`, is no line of the file.
            if !source.is_appended(start) {
                let code = cut_short(source.text[range].trim_end(), MAX_LINE_LENGTH);
                _ = writeln!(text, "{:>width$}  {number:>digits$} | {code}", grouped(count));
            }
        }
        printable(&text)
    }

    /// A line has run as often as the busiest of its quadruples, and a header as often as its function.
    /// The keys are where the lines start. A function that was never called is left out.
    fn line_counts(&self) -> BTreeMap<usize, u64> {
        let mut counts = BTreeMap::new();
        let mut raise = |line_start: usize, runs: u64| {
            let count: &mut u64 = counts.entry(line_start).or_default();
            *count = runs.max(*count);
        };
        for (id, function) in self.program.quads.functions.iter_enumerated() {
            let calls = self.calls[id.index()];
            if id != self.program.quads.entry {
                if calls == 0 {
                    continue;
                }
                raise(self.lines.around(function.span.start()).1.start, calls);
            }
            for (quad, &runs) in function.quads.indices().zip(&self.runs[id.index()]) {
                if let Some(start) = self.line_start(id, quad) {
                    raise(start, runs);
                }
            }
        }
        counts
    }

    /// Returns where a quadruple's line starts, if it runs any code of that line. A jump does not,
    /// and nor does a closing brace.
    fn line_start(&self, function: FunctionId, quad: QuadId) -> Option<usize> {
        let quads = &self.program.quads;
        let lamb_ir::Quad { op, span } = quads.functions[function].quads[quad];
        let text = &self.program.source.text[span.range()];
        let is_code = !matches!(op, Op::Goto { .. }) && !matches!(text, "" | "}");
        is_code.then(|| self.lines.around(span.start()).1.start)
    }
}

impl Watcher for Counts<'_> {
    /// Any other quadruple runs no more often than the one before it, which is on the same line.
    fn watches(&self, program: &Verified, function: FunctionId, quad: QuadId) -> bool {
        let flow = program.flow(function);
        matches!(program.functions[function].quads[quad].op, Op::Call { .. })
            || flow.first(flow.block_of(quad)) == quad
            || self.line_start(function, quad) != self.line_start(function, quad - 1)
    }

    fn before(&mut self, moment: &mut Moment<'_, '_>) -> Result<(), Fault> {
        let Position { function, quad, .. } = moment.position();
        self.runs[function.index()][quad.index()] += 1;
        Ok(())
    }

    fn after(&mut self, ran: Position, moment: &mut Moment<'_, '_>) -> Result<(), Fault> {
        if matches!(ran.op(moment.program()), Op::Call { .. }) {
            self.calls[moment.position().function.index()] += 1;
        }
        Ok(())
    }
}
