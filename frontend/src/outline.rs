//! A syntax tree as text: one node on each line, indented under its parent.

use std::fmt::{Display, Write};

use lamb_ir::Span;

/// Deeper nodes show their depth as a number, or a long chain would take quadratic space.
const MAX_INDENTS: usize = 60;

pub(crate) struct Outline<'s> {
    source: &'s str,
    depth: usize,
    pub(crate) text: String,
}

impl<'s> Outline<'s> {
    pub(crate) fn new(source: &'s str) -> Self {
        Self { source, depth: 0, text: String::new() }
    }

    /// Returns the text of a span, with its line ends escaped.
    pub(crate) fn spelling(&self, span: Span) -> String {
        self.source[span.range()].replace('\n', "\\n")
    }

    pub(crate) fn leaf(&mut self, label: impl Display) {
        let depth =
            if self.depth > MAX_INDENTS { format!("({}) ", self.depth) } else { String::new() };
        _ = writeln!(
            self.text,
            "{:indent$}{depth}{label}",
            "",
            indent = 2 * self.depth.min(MAX_INDENTS)
        );
    }

    pub(crate) fn node(&mut self, label: impl Display, children: impl FnOnce(&mut Self)) {
        self.leaf(label);
        self.depth += 1;
        children(self);
        self.depth -= 1;
    }
}
