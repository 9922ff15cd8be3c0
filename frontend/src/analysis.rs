//! What an editor wants to know about a text, whatever its mistakes.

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
}

/// A use of a name, and the name in its declaration.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Link {
    pub usage: Span,
    pub definition: Span,
}
