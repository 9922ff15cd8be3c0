//! The list of languages, and what the rest of lamb can ask of one.

use std::fmt;

use lamb_ir::classic::{Format, Object};
use lamb_ir::{Diagnostic, IntRange, Program, Span, Verified};

use crate::definition::{Definition, Mistake, name_error};
use crate::report::{Rejection, Report};
use crate::stack::on_large_stack;
use crate::syntax::Token;
use crate::{babyduck, highlight, japtor, lambdish, luyer, roonie};

#[derive(Clone, Copy)]
pub struct Language(pub(crate) &'static Definition);

impl Language {
    pub const LAMBDISH: Self = Self(&lambdish::DEFINITION);
    pub const ALL: [Self; 5] = [
        Self::LAMBDISH,
        Self(&luyer::DEFINITION),
        Self(&babyduck::DEFINITION),
        Self(&roonie::DEFINITION),
        Self(&japtor::DEFINITION),
    ];

    pub fn from_id(id: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|language| language.id().eq_ignore_ascii_case(id))
    }

    pub fn from_extension(extension: &str) -> Option<Self> {
        let extension = extension.to_lowercase();
        Self::ALL.into_iter().find(|language| language.0.extensions.contains(&extension.as_str()))
    }

    pub fn id(self) -> &'static str {
        self.0.id
    }

    pub fn extension(self) -> &'static str {
        self.0.extensions[0]
    }

    /// The program, or at least one error.
    pub fn compile(self, source: &str) -> Result<Verified, Vec<Diagnostic>> {
        self.compile_with(source, IntRange::Bits64)
    }

    pub fn compile_with(self, source: &str, ints: IntRange) -> Result<Verified, Vec<Diagnostic>> {
        self.translate(source, ints).map(verified).map_err(|rejection| self.errors(rejection))
    }

    pub fn classic_format(self) -> Option<&'static Format> {
        self.0.classic.as_ref().map(|classic| classic.format)
    }

    /// The program in the language's classic format, if it has one.
    pub fn compile_classic(self, source: &str) -> Option<Result<Object, Vec<Diagnostic>>> {
        let compile = self.0.classic.as_ref()?.compile;
        Some(on_large_stack(|| compile(source)).map_err(|rejection| self.errors(rejection)))
    }

    fn errors(self, rejection: Rejection) -> Vec<Diagnostic> {
        match rejection {
            Rejection::Syntax(errors) => {
                errors.into_iter().map(|error| self.name_error(Mistake::Syntax, error)).collect()
            }
            Rejection::Meaning(errors) => errors,
        }
    }

    /// The kind and place of each token, or the lexical errors.
    pub fn tokens(self, source: &str) -> Result<Vec<(&'static str, Span)>, Vec<Diagnostic>> {
        let (mut tokens, mut report) = (Vec::new(), Report::default());
        for (token, span) in (self.0.syntax.tokenise)(source, 0) {
            match token {
                Token::Invalid(error) => report.add(|| (*error).clone()),
                _ => tokens.push((token.kind(), span)),
            }
        }
        report.finish(Some(tokens)).map_err(Rejection::into_errors)
    }

    /// The parts that an editor colours, in order. Any text has them, whatever its mistakes.
    pub fn highlights(self, source: &str) -> Vec<(&'static str, Span)> {
        highlight::highlights(source, &(self.0.syntax.tokenise)(source, 0))
    }

    /// The syntax tree as indented text, or the syntax errors.
    pub fn outline(self, source: &str) -> Result<String, Vec<Diagnostic>> {
        on_large_stack(|| (self.0.outline)(source)).map_err(Rejection::into_errors)
    }

    pub(crate) fn translate(self, source: &str, ints: IntRange) -> Result<Program, Rejection> {
        on_large_stack(|| (self.0.compile)(source, ints))
    }

    /// Compiles the functions of a Lambdish program with another entry, which is `source` from
    /// `entry_start` on. The program's own entry may be missing, and is not checked.
    pub fn compile_lambdish_with_entry(
        source: &str,
        entry_start: usize,
    ) -> Result<Verified, Vec<Diagnostic>> {
        on_large_stack(|| lambdish::compile_with_entry(source, entry_start))
            .map(verified)
            .map_err(Rejection::into_errors)
    }

    /// Adds the language's own name for an error, if it has one.
    pub fn name_error(self, mistake: Mistake, error: Diagnostic) -> Diagnostic {
        name_error(self.0.error_names, mistake, error)
    }
}

fn verified(program: Program) -> Verified {
    lamb_ir::verify(program)
        .unwrap_or_else(|error| panic!("a front end broke a rule of the verifier: {error:?}"))
}

impl PartialEq for Language {
    fn eq(&self, other: &Self) -> bool {
        self.id() == other.id()
    }
}

impl fmt::Debug for Language {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.id())
    }
}

impl fmt::Display for Language {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.0.name)
    }
}
