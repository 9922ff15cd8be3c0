//! Lambdish: the pure functional language. It has its own tree, checker and emitter.

mod builtin;
mod check;
mod emit;
mod errors;
mod lexer;
mod outline;
pub(crate) mod pieces;
mod tree;
mod typed;

grammar!("/lambdish/grammar.rs");

use std::ops::Range;

use lamb_ir::Program;

use crate::definition::Definition;
use crate::report::Rejection;
use crate::syntax::{Slip, Spanned, Syntax};

pub(crate) const DEFINITION: Definition = Definition {
    name: "Lambdish",
    id: "lambdish",
    extensions: &["lsh"],
    syntax: &SYNTAX,
    compile: |source, _| Ok(emit::emit(check::check(&parse(source)?)?)),
    outline: |source| Ok(outline::outline(source, &parse(source)?)),
    classic: None,
    error_names: &[],
};

fn parse(source: &str) -> Result<tree::Program<'_>, Rejection> {
    SYNTAX.parse(source, |tokens| grammar::ProgramParser::new().parse(tokens))
}

pub(crate) fn compile_with_entry(source: &str, entry_start: usize) -> Result<Program, Rejection> {
    let (functions, _) = SYNTAX.parse_part(source, 0..entry_start, |tokens| {
        grammar::FunctionsParser::new().parse(tokens)
    })?;
    let functions = functions.into_iter().map(|(_, function, _)| function).collect();
    let entry = SYNTAX.parse_part(source, entry_start..source.len(), |tokens| {
        grammar::ExprParser::new().parse(tokens)
    })?;
    Ok(emit::emit(check::check(&tree::Program { functions, entry })?))
}

const SYNTAX: Syntax = Syntax {
    tokenise: lexer::tokenise,
    unit_around: function_around,
    slips: &[
        Slip { after: "", found: "->", help: "the arrow is written `=>`" },
        Slip {
            after: "[",
            found: "]",
            help: "an empty list names the type of its elements, as in `[num]`",
        },
        Slip {
            after: "<¦>",
            found: "=",
            help: "there is no `<=` or `>=`: for `a <= b`, write `!(>(a, b))`",
        },
        Slip { after: "", found: "==", help: "to compare two values, write `equal(a, b)`" },
        Slip { after: "!", found: "=", help: "for `a != b`, write `!(equal(a, b))`" },
        Slip { after: "", found: "&& || and or", help: "write `and(a, b)` or `or(a, b)`" },
        Slip {
            after: "/",
            found: "*",
            help: "a comment starts with `//` and runs to the end of its line",
        },
        Slip {
            after: "NAME¦NUMBER¦)",
            found: "+ - * / % < >",
            help: "an operator goes before its operands: for `a + b`, write `+(a, b)`",
        },
        Slip {
            after: "func NAME",
            found: ": (",
            help: "a function starts like this: `func double :: num n => num (`",
        },
        Slip { after: "", found: "{", help: "a body goes between `(` and `)`" },
        Slip { after: "", found: ";", help: "Lambdish has no `;`" },
        Slip {
            after: "",
            found: ".",
            help: "a number has digits on both sides of its point, as in `0.5`",
        },
        Slip { after: "", found: "int float double", help: "the type of all numbers is `num`" },
        Slip { after: "", found: "string", help: "the type of a string is `[char]`" },
        Slip {
            after: "(¦, (",
            found: "",
            help: "brackets do not group; they start a lambda, as in `(# num n => num (n))`",
        },
    ],
    telltales: &[
        "func NAME ::",
        "=> num¦bool¦char¦[¦(",
        "( #",
        "num NAME",
        "[ num ]",
        "equal¦insert¦append¦+¦*¦/¦%¦<¦> ( NAME¦NUMBER¦TEXT ,",
        "(¦, +¦*¦/¦%¦<¦>¦equal¦head¦tail¦insert¦empty¦if (",
    ],
};

/// From one `func` to the next. The last function has no clear end, since the entry follows it.
fn function_around(tokens: &[Spanned<'_>], at: usize) -> Option<Range<usize>> {
    let is_start = |(token, _): &Spanned<'_>| token.is("func");
    let start = tokens[..at].iter().rposition(is_start).unwrap_or(0);
    Some(start..at + tokens[at..].iter().position(is_start)?)
}
