//! Writes the tree of an imperative program as source text, in any language and dialect.
//!
//! The generator and the grader use it. The formatter does not: it must keep a file's own spellings
//! and comments, which the tree has lost.
//!
//! The printer adds the brackets that precedence requires, and declares variables at the start of
//! their function. It does not check that the language has all that the tree uses.

mod declarations;
mod expressions;
mod notation;
mod statements;

use crate::dialect::{Dialect, Role};
use crate::imperative::rules::Words;
use crate::language::Language;
use crate::tree::Program;
use notation::Notation;
pub use notation::print_line;

#[derive(Clone, Copy, PartialEq)]
pub enum Layout {
    /// As few lines as stay readable, for a program that a report quotes.
    Compact,
    /// As a person would write it: one declaration on a line, and blank lines between functions.
    Spacious,
}

/// # Panics
/// If the language is not imperative.
pub fn print(
    program: &Program<'_>,
    language: Language,
    dialect: &Dialect,
    layout: Layout,
) -> String {
    let front = language.definition.imperative.expect("the language is imperative");
    let notation = Notation::of(language);
    let mut printer = Printer {
        words: front.rules.words,
        notation,
        dialect: (notation.restrict)(dialect.clone()),
        has_dialects: language.has_dialects(),
        layout,
        text: String::new(),
        depth: 0,
    };
    printer.program(program);
    printer.text
}

struct Printer {
    words: Words<'static>,
    notation: &'static Notation,
    dialect: Dialect,
    has_dialects: bool,
    layout: Layout,
    text: String,
    /// How many levels the next line is indented by.
    depth: usize,
}

impl Printer {
    fn line(&mut self, line: impl AsRef<str>) {
        let indent = match self.layout {
            Layout::Compact => "  ",
            Layout::Spacious => "    ",
        };
        self.text += &format!("{}{}\n", indent.repeat(self.depth), line.as_ref());
    }

    fn indented(&mut self, write: impl FnOnce(&mut Self)) {
        self.depth += 1;
        write(self);
        self.depth -= 1;
    }

    /// Spells a keyword of the grammar in the dialect.
    fn keyword(&self, terminal: &str) -> String {
        let role = Role::named(terminal).filter(|_| self.has_dialects);
        role.map_or_else(|| terminal.to_owned(), |role| self.dialect.spell(role))
    }

    /// Returns a space and the dialect's word for a role, or nothing if it names none.
    fn optional_word(&self, role: Role) -> String {
        self.dialect.own_word(role).map(|word| format!(" {word}")).unwrap_or_default()
    }
}

fn when(is_written: bool, text: &str) -> &str {
    if is_written { text } else { "" }
}
