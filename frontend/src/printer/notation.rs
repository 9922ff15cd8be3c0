//! What the printer must know of each language's grammar, besides its keywords.

use crate::dialect::{Dialect, Loop, Routine, Section};
use crate::language::Language;
use crate::tree::{Expr, Stmt, StmtKind, build};

pub(super) struct Notation {
    id: &'static str,
    /// Settles the choices of a [`Dialect`] that the grammar does not leave open.
    pub(super) restrict: fn(Dialect) -> Dialect,
    /// Whether a program starts with `program NAME;`.
    pub(super) has_header: bool,
    pub(super) main: &'static str,
    /// The keyword that ends a program.
    pub(super) end: Option<&'static str>,
    /// The keyword that starts a declaration.
    pub(super) var: Option<&'static str>,
    pub(super) not_equal: &'static str,
    pub(super) and: &'static str,
    pub(super) or: &'static str,
    /// If not, `and` and `or` have the same precedence.
    pub(super) and_binds_tighter: bool,
    pub(super) index_separator: &'static str,
    /// The string that a program must print to get a space between two items.
    item_separator: Option<&'static str>,
    /// The string that a program must print to end a line.
    line_end: Option<&'static str>,
}

impl Notation {
    pub(super) fn of(language: Language) -> &'static Self {
        NOTATIONS.iter().find(|each| each.id == language.id()).expect("the language is imperative")
    }
}

/// Builds a statement that prints some items and then ends the line. The languages differ in how
/// much of that their `print` does unasked.
pub fn print_line(language: Language, items: Vec<Expr<'_>>) -> Stmt<'_> {
    if language.definition.imperative.is_some_and(|front| front.rules.prints_one_value) {
        let prints = items.into_iter().map(|item| StmtKind::Print(vec![item]).into());
        return build::block(prints.collect());
    }
    let notation = Notation::of(language);
    let mut all = Vec::new();
    for item in items {
        let separator = notation.item_separator.filter(|_| !all.is_empty());
        all.extend(separator.map(build::string));
        all.push(item);
    }
    all.extend(notation.line_end.map(build::string));
    StmtKind::Print(all).into()
}

/// The punctuation of C, which every language but BabyDuck follows.
fn like_c(dialect: Dialect) -> Dialect {
    Dialect {
        var: Section::Each,
        name_lists: false,
        semicolon_after_if: false,
        loop_form: Loop::While,
        semicolon_after_loop: false,
        function_body: Routine::VarsInside,
        semicolon_after_function: false,
        else_if: dialect.else_if,
        procedure_returns: dialect.procedure_returns,
        quotes: dialect.quotes,
        comments: dialect.comments,
        ..Dialect::default()
    }
}

const COMMON: Notation = Notation {
    id: "",
    restrict: like_c,
    has_header: true,
    main: "main",
    end: None,
    var: Some("var"),
    not_equal: "!=",
    and: "&&",
    or: "||",
    and_binds_tighter: true,
    index_separator: ", ",
    item_separator: None,
    line_end: None,
};

static NOTATIONS: [Notation; 4] = [
    Notation {
        id: "luyer",
        has_header: false,
        var: None,
        and_binds_tighter: false,
        line_end: Some("/n"),
        ..COMMON
    },
    Notation { id: "babyduck", restrict: |dialect| dialect, end: Some("end"), ..COMMON },
    Notation {
        id: "roonie",
        not_equal: "<>",
        and: "&",
        or: "|",
        and_binds_tighter: false,
        item_separator: Some(" "),
        line_end: Some("\n"),
        ..COMMON
    },
    Notation { id: "japtor", main: "function void main()", index_separator: "][", ..COMMON },
];
