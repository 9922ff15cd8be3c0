//! Open Roonie's tables for repairing and explaining syntax errors, and for detecting the language.

use super::{FRONT_END, lexer};
use crate::imperative::{doubt_around, hints, statement_around};
use crate::syntax::{
    Hint, Idiom, IdiomHint, Recovery, Syntax, Vocabulary, hint, lacks, spells, starts_with,
};

pub(super) static SYNTAX: Syntax = Syntax {
    tokenise: lexer::tokenise,
    recognise: |tokens| (FRONT_END.parser)(tokens).map(drop),
    vocabulary: |_, _| Vocabulary::plain("Open Roonie"),
    groups: &[
        ("a statement", "while if { ; NAME return print read var"),
        ("an expression", "FLOAT NAME INT TEXT CHAR True False random ( -"),
        ("an operator", "* + - / < > <= >= == <> & |"),
        ("a type", "float int bool string char void"),
    ],
    recovery: &RECOVERY,
    idiom_hints: &[IDIOM_HINTS, hints::IDIOM_HINTS],
    hints: &[HINTS, hints::HINTS],
    typical_patterns: &[
        "program NAME",
        "main {",
        "print (",
        "var int¦float¦char¦bool¦string NAME",
        "function int¦float¦char¦bool¦string¦void NAME (",
        ";¦} main",
        "read¦random (",
        "True¦False¦<>",
        ";¦{¦} NAME =",
    ],
    has_unique_pattern: |_, _| false,
    relative: |_| None,
};

const RECOVERY: Recovery = Recovery {
    terminals: ") ] } ; main { int NAME INT = ( , [ + program var function if else while return print read random float char bool string void True False",
    starts_function: |stream, at| starts_with(&stream.tokens[at..], "function¦main"),
    statement_around,
    doubt_around,
    bracket_edits: |_, _| Vec::new(),
    declaring: "var¦int¦float¦char¦string¦bool¦void¦function",
    around_own_name: ["int¦float¦char¦string¦bool¦void", "=¦["],
};

const IDIOM_HINTS: &[IdiomHint] = &[
    spells(Idiom::Program, "program", "a program starts like this: `program name;`"),
    spells(Idiom::Comment, "/*", "a comment starts with `//`, or lies between `/*` and `*/`")
        .becomes("//"),
    spells(
        Idiom::Function,
        "function",
        "a function starts like this: `function int twice(int n) {`",
    ),
    spells(Idiom::Variable, "var", "a declaration starts with `var`, as in `var int count = 0;`"),
    spells(Idiom::Read, "read", "input is taken by the statement `read(x);`"),
    spells(Idiom::True, "True", "write `True`"),
    spells(Idiom::False, "False", "write `False`"),
    spells(Idiom::And, "&", "the logical operators are single: `&` and `|`"),
    spells(Idiom::Or, "|", "the logical operators are single: `&` and `|`"),
    lacks(Idiom::Not, "write `x == False`"),
    spells(Idiom::NotEqual, "<>", "\"not equal\" is written `<>`"),
    spells(Idiom::Random, "random", "`random(1, 6)` gives an int from 1 to 6"),
];

const HINTS: &[Hint] = &[
    hint(";¦}", "void int float char bool string", "write `function int twice(int n) {`")
        .then("NAME (")
        .titled("a function starts with `function`")
        .fixed_by(0..0, "function "),
    hint(
        "function",
        "",
        "the type of the result comes before the name: `function void show(int n) {`",
    )
    .then("("),
    hint("var", "", "the type comes before the name, as in `var int count;`").then("STRAY¦,¦;¦=¦["),
    hint("int¦void", "main", "write `main {`").titled("`main` has no type").fixed_by(-1..1, "main"),
    hint(
        ";¦{¦}",
        "int float char bool string",
        "write `var` before the type, as in `var int count;`",
    )
    .titled("a declaration starts with `var`")
    .fixed_by(0..0, "var "),
    hint("]", "[", "all the indexes go in one pair of brackets, as in `grid[row, column]`")
        .fixed_by(-1..1, ", "),
    hint("", ".", "a float has digits on both sides of its point, as in `0.5`"),
];
