//! What the checker finds in a text, whatever its mistakes.

use std::ops::Range;

use lamb_ir::{Diagnostic, Span};

#[derive(Debug, Default)]
pub struct Analysis {
    /// The syntax errors, and then those of names and types.
    pub errors: Vec<Diagnostic>,
    /// Only a program without errors has any, since what is missing from another may explain them.
    pub warnings: Vec<Diagnostic>,
    pub comments: Vec<Span>,
    /// In the order of the text.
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
    /// In the order of their starts. One that lies inside another does not see the other's names.
    pub(crate) scopes: Vec<Scope>,
}

/// The parameters and variables of one function or lambda.
#[derive(Debug)]
pub(crate) struct Scope {
    pub(crate) span: Span,
    pub(crate) locals: Vec<Symbol>,
}

impl Scope {
    /// A function whose closing bracket is yet to be typed takes in the blanks after it, since that
    /// is where the cursor is.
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
    /// Nothing can call it.
    MainBlock,
    Parameter,
    Variable,
}

/// A declaration as its language would write it.
#[derive(Clone, Debug, Default)]
pub struct Signature {
    pub text: String,
    /// Where in the text each parameter is. `None` for what cannot be called.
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
    pub name: &'static str,
    pub signature: Signature,
    pub description: &'static str,
}
