//! Warns of variables that are never used, or are read but never set.

use lamb_ir::{Diagnostic, Span};
use rustc_hash::FxHashMap;

use crate::analysis::Link;
use crate::imperative::rules::Words;
use crate::imperative::tree::{Declaration, Scalar};
use crate::report::never_used;
use crate::syntax::Name;

pub(super) struct Variables<'a, 's> {
    /// Sorted by position.
    links: &'a [Link],
    /// The key is the span of the name in the declaration.
    uses: FxHashMap<Span, Uses<'s>>,
}

struct Uses<'s> {
    name: Name<'s>,
    kind: &'static str,
    scalar: Option<Scalar>,
    is_mentioned: bool,
    is_set: bool,
    first_read: Option<Span>,
}

impl<'a, 's> Variables<'a, 's> {
    pub(super) fn new(links: &'a [Link]) -> Self {
        Self { links, uses: FxHashMap::default() }
    }

    fn definition(&self, usage: Span) -> Option<Span> {
        let position = self.links.binary_search_by_key(&usage, |link| link.usage).ok()?;
        Some(self.links[position].definition)
    }

    /// Returns whether a call is of the built-in `len`, and not of a function with that name.
    pub(super) fn is_length(&self, callee: Name<'_>) -> bool {
        callee.text == "len" && self.definition(callee.span).is_none()
    }

    pub(super) fn declare(&mut self, declaration: &Declaration<'s>) {
        let kind = if declaration.dimensions.is_empty() { "variable" } else { "array" };
        self.add(declaration, kind).is_set |= declaration.initialiser.is_some();
    }

    pub(super) fn declare_parameter(&mut self, declaration: &Declaration<'s>) {
        self.add(declaration, "parameter").is_set = true;
    }

    /// A variable that is declared again in a later block is linked to its first declaration.
    fn add(
        &mut self,
        Declaration { name, ty, .. }: &Declaration<'s>,
        kind: &'static str,
    ) -> &mut Uses<'s> {
        let uses = Uses {
            name: *name,
            kind,
            scalar: ty.scalar,
            is_mentioned: false,
            is_set: false,
            first_read: None,
        };
        self.uses.entry(self.definition(name.span).unwrap_or(name.span)).or_insert(uses)
    }

    fn note(&mut self, name: Name<'s>, change: impl FnOnce(&mut Uses<'s>)) {
        if let Some(uses) =
            self.definition(name.span).and_then(|definition| self.uses.get_mut(&definition))
        {
            uses.is_mentioned = true;
            change(uses);
        }
    }

    pub(super) fn mention(&mut self, name: Name<'s>) {
        self.note(name, |_| {});
    }

    pub(super) fn set(&mut self, name: Name<'s>) {
        self.note(name, |uses| uses.is_set = true);
    }

    pub(super) fn read(&mut self, name: Name<'s>) {
        self.note(name, |uses| _ = uses.first_read.get_or_insert(name.span));
    }

    pub(super) fn warnings(&self, words: Words<'_>) -> impl Iterator<Item = Diagnostic> {
        self.uses.values().filter_map(
            move |&Uses { name, kind, scalar, is_mentioned, is_set, first_read }| {
                if !is_mentioned {
                    return never_used(kind, name);
                }
                let zero = match scalar? {
                    Scalar::Int | Scalar::Float | Scalar::Quotient => "0".to_owned(),
                    Scalar::Bool => format!("`{}`", words.bool_literals[1]),
                    Scalar::String | Scalar::Char => "empty".to_owned(),
                };
                let message = format!("the {kind} `{}` is read, but never set", name.text);
                let warning = Diagnostic::warning(first_read.filter(|_| !is_set)?, message)
                    .label(format!("so this is always {zero}"))
                    .secondary(name.span, "declared here")
                    .help("assign a value to it first");
                Some(warning)
            },
        )
    }
}
