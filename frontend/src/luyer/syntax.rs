//! Luyer's tables for repairing and explaining syntax errors, and for detecting the language.

use super::{FRONT_END, lexer};
use crate::imperative::{doubt_around, hints, statement_around};
use crate::syntax::{
    Hint, Idiom, IdiomHint, Recovery, Syntax, Vocabulary, hint, lacks, spells, starts_with,
};

pub(super) static SYNTAX: Syntax = Syntax {
    tokenise: lexer::tokenise,
    recognise: |tokens| (FRONT_END.parser)(tokens).map(drop),
    vocabulary: |_, _| Vocabulary::plain("Luyer"),
    groups: &[
        ("a statement", "while if NAME ret out fill"),
        ("an expression", "FLOAT NAME INT TEXT true false ( - + !"),
        ("an operator", "* + - / < > <= >= == != && ||"),
        ("a type", "float int bool string void"),
    ],
    recovery: &RECOVERY,
    idiom_hints: &[IDIOM_HINTS, hints::IDIOM_HINTS],
    hints: &[HINTS, hints::HINTS],
    typical_patterns: &[
        "func int¦float¦string¦bool¦void : NAME",
        "int¦float¦string¦bool : NAME",
        "out (",
        "ret",
        "main {",
        "fill ( TEXT",
    ],
    has_unique_pattern: |_, _| false,
    relative: |_| None,
};

const RECOVERY: Recovery = Recovery {
    terminals: ") ] } ; main { : int NAME INT TEXT = ( , [ + func if else while ret out fill float string bool void true false",
    starts_function: |stream, at| starts_with(&stream.tokens[at..], "func¦main"),
    statement_around,
    doubt_around,
    bracket_edits: |_, _| Vec::new(),
    declaring: "int¦float¦string¦bool¦void¦func¦:",
    around_own_name: [":", "=¦["],
};

const IDIOM_HINTS: &[IdiomHint] = &[
    lacks(Idiom::Program, "a program has no header: it starts with its first declaration"),
    spells(
        Idiom::Comment,
        "#",
        "a comment starts with `//` or `#` and runs to the end of its line",
    )
    .becomes("//"),
    spells(Idiom::Function, "func", "a function starts like this: `func int : twice(int : n) {`"),
    lacks(Idiom::Variable, "a declaration starts with its type, as in `int : count = 0;`")
        .becomes(""),
    spells(Idiom::Return, "ret", "a function returns with `ret`"),
    spells(Idiom::Print, "out", "output is written by the statement `out(...);`"),
    lacks(Idiom::Remainder, "subtract in a loop to find a remainder"),
    lacks(Idiom::Floor, "count up to it with an int: `while (n + 1 <= x) { n = n + 1; }`"),
    lacks(
        Idiom::Random,
        "`fill(\"random\", cells);` gives each cell of an int array a random index of it",
    ),
];

const LATE_GLOBAL: &str = "a global variable cannot come after a function";
const GLOBALS_FIRST: &str = "move it to the top of the file, above the first `func` and `main`";

const HINTS: &[Hint] = &[
    hint(";¦}¦EDGE", "void", "write `func void : show(int : n) {`")
        .titled("a function starts with `func`")
        .fixed_by(0..0, "func "),
    hint("func", "", "the type of the result comes before the name: `func void : show(int : n) {`")
        .then("("),
    hint("int¦void", "main", "write `main {`").titled("`main` has no type").fixed_by(-1..1, "main"),
    hint("func", "main", "write `main {`")
        .titled("`main` is a block, and not a `func`")
        .fixed_by(-1..1, "main"),
    hint(
        "int¦float¦string¦bool¦void",
        "",
        "a `:` goes between the type and the name, as in `int : count`",
    )
    .fixed_by(0..0, ": "),
    hint("}", "int float string bool", "write `func int : twice(int : n) {`")
        .then(": NAME (")
        .titled("a function starts with `func`")
        .fixed_by(0..0, "func "),
    hint("}", "int float string bool", GLOBALS_FIRST).expecting("func main").titled(LATE_GLOBAL),
    hint("}", "int float string bool", GLOBALS_FIRST).expecting("").titled(LATE_GLOBAL),
    hint(
        ";¦{¦}",
        "int float string bool",
        "declarations come first in a function, before its statements and outside their blocks",
    ),
    hint("]", "[", "all the indexes go in one pair of brackets, as in `grid[row, column]`")
        .fixed_by(-1..1, ", "),
    hint("main", "(", "`main` has no brackets: write `main {`").fixed_by(0..2, ""),
    hint("", "'", "a string goes between double quotes"),
];
