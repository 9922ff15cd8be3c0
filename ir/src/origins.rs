//! Records which line of an object file each quadruple came from, so a trace can show that line.
//!
//! One line may become several quadruples: a load through a pointer, a conversion, and then the
//! operation itself. The trace shows the line at the quadruple that does its main work.

use rustc_hash::FxHashMap;

use crate::{Function, FunctionId, Op, Operand, QuadId, Span};

#[derive(Debug, Default)]
pub struct Origin {
    /// The quadruple's number, unless its own text shows that.
    pub number: Option<usize>,
    pub span: Span,
    /// The operand for each address that the line reads, with that address as the file writes it.
    pub reads: Vec<(Operand, String)>,
    pub write: Option<(Operand, String)>,
}

#[derive(Debug, Default)]
pub struct Origins {
    lines: Vec<Origin>,
    /// A position in `lines`, and whether the quadruple completes that line.
    quads: FxHashMap<(FunctionId, QuadId), (usize, bool)>,
}

impl Origins {
    /// Records that the function's quadruples from `first` on came from one line.
    pub(crate) fn record(
        &mut self,
        id: FunctionId,
        function: &Function,
        first: QuadId,
        line: Origin,
    ) {
        let quads = (first.index()..function.quads.len()).map(QuadId::new);
        // A line must show before its output, and before the lines of the function that it calls.
        let is_visible =
            |&quad: &QuadId| matches!(function.quads[quad].op, Op::Call { .. } | Op::Write { .. });
        let last = quads.clone().find(is_visible).or(quads.clone().next_back());
        for quad in quads.filter(|&quad| Some(quad) <= last) {
            self.quads.insert((id, quad), (self.lines.len(), Some(quad) == last));
        }
        self.lines.push(line);
    }

    /// Gives each address another name, or leaves it out if it gets none.
    pub fn rename(&mut self, name: impl Fn(&str) -> Option<String>) {
        let renamed = |(operand, address): (Operand, String)| Some((operand, name(&address)?));
        for line in &mut self.lines {
            line.reads = std::mem::take(&mut line.reads).into_iter().filter_map(renamed).collect();
            line.write = line.write.take().and_then(renamed);
        }
    }

    /// Returns the line that a quadruple belongs to, and whether to show that line now.
    pub fn of(&self, function: FunctionId, quad: QuadId) -> Option<(&Origin, bool)> {
        let &(line, completes) = self.quads.get(&(function, quad))?;
        // A line that is not in the file has nothing to show.
        Some((&self.lines[line], completes)).filter(|(line, _)| !line.span.range().is_empty())
    }
}
