//! The list of languages, and what the rest of lamb can ask of one.

use std::fmt;

use lamb_ir::classic::{Format, Object};
use lamb_ir::{Diagnostic, Program, Span, Verified};

use crate::analysis::Analysis;
use crate::definition::{Alias, Definition};
use crate::front_end::Entry;
use crate::mistake::{Mistake, name_error};
use crate::options::{Options, Unit};
use crate::report::Rejection;
use crate::stack::on_large_stack;
use crate::syntax::Token;
use crate::{babyduck, highlight, japtor, lambdish, luyer, roonie, tree};

/// Nobody reads more lexical errors than this.
const MAX_LEXICAL_ERRORS: usize = 50;

#[derive(Clone, Copy)]
pub struct Language {
    pub(crate) definition: &'static Definition,
    /// The name that the language was chosen by. It only affects programs that lamb writes.
    alias: Option<&'static Alias>,
}

impl Language {
    pub const LAMBDISH: Self = Self::of(&lambdish::DEFINITION);
    pub const BABYDUCK: Self = Self::of(&babyduck::DEFINITION);
    pub const ALL: [Self; 5] = [
        Self::LAMBDISH,
        Self::of(&luyer::DEFINITION),
        Self::BABYDUCK,
        Self::of(&roonie::DEFINITION),
        Self::of(&japtor::DEFINITION),
    ];

    const fn of(definition: &'static Definition) -> Self {
        Self { definition, alias: None }
    }

    /// Returns each language under each of its names.
    pub fn with_aliases() -> impl Iterator<Item = Self> {
        Self::ALL.into_iter().flat_map(|language| {
            let aliases = language.definition.aliases.iter().map(Some);
            [None].into_iter().chain(aliases).map(move |alias| Self { alias, ..language })
        })
    }

    pub fn from_id(id: &str) -> Option<Self> {
        Self::with_aliases().find(|language| language.chosen_id().eq_ignore_ascii_case(id))
    }

    pub fn from_extension(extension: &str) -> Option<Self> {
        let extension = extension.to_lowercase();
        Self::ALL
            .into_iter()
            .find(|language| language.definition.extensions.contains(&extension.as_str()))
    }

    pub fn id(self) -> &'static str {
        self.definition.id
    }

    pub fn extension(self) -> &'static str {
        self.alias.map_or(self.definition.extensions[0], |alias| alias.extension)
    }

    /// Returns the name by which the language was chosen, which may be an alias.
    pub fn chosen_id(self) -> &'static str {
        self.alias.map_or(self.id(), |alias| alias.id)
    }

    /// Whether the name by which the language was chosen asks for Spanish keywords.
    pub fn is_spanish(self) -> bool {
        self.alias.is_some_and(|alias| alias.is_spanish)
    }

    /// Drops a unit's options if they are for another language.
    pub(crate) fn own<'s>(self, unit: impl Into<Unit<'s>>) -> Unit<'s> {
        let unit = unit.into();
        Unit { options: unit.options.for_language(self.id()), ..unit }
    }

    /// Whether the language has dialects, and so takes further words and allowances.
    pub fn has_dialects(self) -> bool {
        self.definition.imperative.is_some_and(|front_end| !front_end.rules.allowances.is_empty())
    }

    /// Returns a keyword as it is spelled in the dialect of a unit.
    pub fn spelling<'s>(self, unit: impl Into<Unit<'s>>, keyword: &'s str) -> &'s str {
        let unit = self.own(unit);
        let syntax = self.definition.syntax;
        syntax.vocabulary_of(unit, &syntax.lex(unit).tokens).spell(keyword)
    }

    /// Returns the program, or at least one error.
    pub fn compile<'s>(self, unit: impl Into<Unit<'s>>) -> Result<Verified, Vec<Diagnostic>> {
        self.translate(unit.into()).map(verified).map_err(|rejection| self.errors(rejection))
    }

    pub fn classic_format(self) -> Option<&'static Format> {
        Some(self.definition.imperative?.style.format)
    }

    /// Returns whether the ordinary quadruples are also the classic ones, with `.obj` addresses.
    pub fn has_obj_addresses(self) -> bool {
        self.classic_format().is_none()
    }

    pub fn float_name(self) -> &'static str {
        self.definition.float_name
    }

    /// Returns the program in the language's classic format, if it has one.
    pub fn compile_classic<'s>(
        self,
        unit: impl Into<Unit<'s>>,
    ) -> Option<Result<Object, Vec<Diagnostic>>> {
        let front_end = self.definition.imperative?;
        Some(
            on_large_stack(|| front_end.classic(self.own(unit)))
                .map_err(|rejection| self.errors(rejection)),
        )
    }

    /// Returns the errors, warnings, comments and links of any text.
    pub fn analyse<'s>(self, unit: impl Into<Unit<'s>>) -> Analysis {
        let (analysis, rejection) =
            on_large_stack(|| self.definition.front_end.analyse(self.own(unit)));
        Analysis { errors: self.errors(rejection), ..analysis }
    }

    /// Returns the text laid out anew, or its syntax errors. Its lines end with LF.
    pub fn format<'s>(self, unit: impl Into<Unit<'s>>) -> Result<String, Vec<Diagnostic>> {
        on_large_stack(|| self.definition.front_end.format(self.own(unit)))
            .map_err(|rejection| self.errors(rejection))
    }

    fn errors(self, Rejection { syntax, semantic }: Rejection) -> Vec<Diagnostic> {
        let named = syntax.into_iter().map(|error| self.name_error(Mistake::Syntax, error));
        named.chain(semantic).collect()
    }

    /// Returns the kind and place of each token, or the lexical errors.
    pub fn tokens<'s>(
        self,
        unit: impl Into<Unit<'s>>,
    ) -> Result<Vec<(&'static str, Span)>, Vec<Diagnostic>> {
        let mut tokens = Vec::new();
        let mut errors = Vec::new();
        for (token, span) in self.definition.syntax.lex(self.own(unit)).tokens {
            if let Token::Invalid(error) = &token {
                errors.push(Diagnostic::clone(error));
            }
            tokens.push((token.kind(), span));
        }
        errors.truncate(MAX_LEXICAL_ERRORS);
        if errors.is_empty() { Ok(tokens) } else { Err(errors) }
    }

    /// Returns the comments of any text, in order.
    pub fn comments<'s>(self, unit: impl Into<Unit<'s>>) -> Vec<Span> {
        self.definition.syntax.lex(self.own(unit)).comments
    }

    /// Returns the parts that an editor colours, in order, even if the text has errors.
    pub fn highlights<'s>(self, unit: impl Into<Unit<'s>>) -> Vec<(&'static str, Span)> {
        highlight::highlights(&self.definition.syntax.lex(self.own(unit)))
    }

    /// Returns the syntax tree or the syntax errors, or `None` if the language is not imperative.
    pub fn imperative_tree<'s>(
        self,
        unit: impl Into<Unit<'s>>,
    ) -> Option<Result<tree::Program<'s>, Vec<Diagnostic>>> {
        let imperative = self.definition.imperative?;
        Some(on_large_stack(|| imperative.tree(self.own(unit))).map_err(Rejection::into_errors))
    }

    /// Returns the syntax tree as indented text, or the syntax errors.
    pub fn outline<'s>(self, unit: impl Into<Unit<'s>>) -> Result<String, Vec<Diagnostic>> {
        on_large_stack(|| self.definition.front_end.outline(self.own(unit)))
            .map_err(Rejection::into_errors)
    }

    pub(crate) fn translate(self, unit: Unit<'_>) -> Result<Program, Rejection> {
        let unit = self.own(unit);
        let program = on_large_stack(|| self.definition.front_end.compile(unit))?;
        Ok(with_notations(program, unit.options))
    }

    /// Compiles a program with another entry. Its own entry or `main` is not checked, and in Lambdish
    /// it may be missing.
    pub fn compile_with_entry(
        self,
        unit: Unit<'_>,
        entry: Entry<'_>,
    ) -> Result<Verified, Vec<Diagnostic>> {
        let unit = self.own(unit);
        on_large_stack(|| self.definition.front_end.compile_with_entry(unit, entry))
            .map(|program| verified(with_notations(program, unit.options)))
            .map_err(|rejection| self.errors(rejection))
    }

    /// Adds the language's own name for an error, if it has one.
    pub fn name_error(self, mistake: Mistake, error: Diagnostic) -> Diagnostic {
        let names = self.definition.imperative.map(|front_end| front_end.rules.error_names);
        name_error(names.unwrap_or_default(), mistake, error)
    }
}

fn with_notations(mut program: Program, options: &Options) -> Program {
    let conventions = &mut program.conventions;
    conventions.floats = options.printing.floats.unwrap_or(conventions.floats);
    conventions.bools = options.printing.bools.unwrap_or(conventions.bools);
    program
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
        formatter.write_str(self.definition.name)
    }
}
