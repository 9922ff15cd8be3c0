//! What the checker learns about a text, even one with errors: its declarations and their uses.

use std::ops::Range;

use lamb_ir::{Diagnostic, Span};

#[derive(Debug, Default)]
pub struct Analysis {
    /// The syntax errors, and then those of names and types.
    pub errors: Vec<Diagnostic>,
    /// Empty if there are errors, since those could be the cause of a warning.
    pub warnings: Vec<Diagnostic>,
    pub comments: Vec<Span>,
    /// Sorted by position.
    pub links: Vec<Link>,
    /// The name in each array's declaration, and its dimensions, which quadruples do not keep.
    pub arrays: Vec<(Span, Vec<u64>)>,
    pub(crate) declarations: Declarations,
}

/// A use of a name, and the name in its declaration.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Link {
    pub usage: Span,
    pub definition: Span,
}

/// All that a text declares.
#[derive(Debug, Default)]
pub(crate) struct Declarations {
    pub(crate) globals: Vec<Symbol>,
    /// Sorted by their starts. A nested scope cannot see the names of the one around it.
    pub(crate) scopes: Vec<Scope>,
}

/// The parameters and variables of one function or lambda.
#[derive(Debug)]
pub(crate) struct Scope {
    pub(crate) span: Span,
    pub(crate) locals: Vec<Symbol>,
}

impl Scope {
    /// If the closing bracket has not been typed yet, the scope extends over the white space after
    /// the function, since the cursor is there.
    pub(crate) fn new(source: &str, function: Span, closer: Span, locals: Vec<Symbol>) -> Self {
        let end = match closer.range().is_empty() {
            true => source.len() - source[closer.end()..].trim_start().len(),
            false => closer.start(),
        };
        Self { span: Span::new(function.start(), end), locals }
    }
}

#[derive(Debug)]
pub struct Symbol {
    pub kind: SymbolKind,
    /// The name in its declaration.
    pub name: Span,
    /// The whole declaration.
    pub extent: Span,
    pub signature: Signature,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SymbolKind {
    Function,
    /// A `main` that is a block and not a function, so that nothing can call it.
    MainBlock,
    Parameter,
    Variable,
}

/// A declaration as its language would write it.
#[derive(Clone, Debug, Default)]
pub struct Signature {
    pub text: String,
    /// The range of each parameter in `text`, or `None` if the symbol cannot be called.
    pub parameters: Option<Vec<Range<usize>>>,
}

impl Signature {
    pub(crate) fn of_value(text: String) -> Self {
        Self { text, parameters: None }
    }

    pub(crate) fn of_function(
        before: &str,
        parameters: impl IntoIterator<Item = impl AsRef<str>>,
        after: &str,
    ) -> Self {
        let mut text = before.to_owned();
        let mut places = Vec::new();
        for parameter in parameters {
            if !places.is_empty() {
                text += ", ";
            }
            places.push(text.len()..text.len() + parameter.as_ref().len());
            text += parameter.as_ref();
        }
        let after = if places.is_empty() { after.trim_start() } else { after };
        Self { text: text + after, parameters: Some(places) }
    }
}

/// A function or a statement that the language provides, as an editor describes it.
#[derive(Clone, Debug)]
pub struct Builtin {
    pub name: String,
    pub signature: Signature,
    pub description: &'static str,
}

#[cfg(test)]
mod tests {
    use crate::Language;

    #[test]
    fn links_and_comments_outlast_a_syntax_error() {
        let found = |id: &str, source: &str| {
            let analysis = Language::from_id(id).unwrap().analyse(source);
            assert_eq!(analysis.errors.len(), 1);
            let links = analysis.links.iter().map(|link| {
                format!(
                    "{}@{}>{}",
                    &source[link.usage.range()],
                    link.usage.start(),
                    link.definition.start()
                )
            });
            let comments = analysis.comments.iter().map(|span| source[span.range()].to_owned());
            links.chain(comments).collect::<Vec<_>>().join(" ")
        };
        assert_eq!(
            found(
                "babyduck",
                "program p; var n : int; void f(n : int) { n = ; } # a\nmain { f(n); /* b */ } end"
            ),
            "n@42>31 f@61>29 n@63>15 # a /* b */"
        );
        assert_eq!(
            found("lambdish", "func f :: num n => num (+(n, 1) // a\nf(1)"),
            "n@26>14 f@37>5 // a"
        );
    }
}
