//! Japtor's tables for repairing and explaining syntax errors, and for detecting the language.

use super::{FRONT_END, lexer};
use crate::imperative::{doubt_around, hints, statement_around};
use crate::syntax::{
    BEFORE_STATEMENT, Hint, Idiom, IdiomHint, Recovery, Syntax, Vocabulary, hint, lacks, spells,
};

pub(super) static SYNTAX: Syntax = Syntax {
    tokenise: lexer::tokenise,
    recognise: |tokens| (FRONT_END.parser)(tokens).map(drop),
    vocabulary: |_, _| Vocabulary::plain("Japtor"),
    groups: &[
        ("a statement", "while if NAME INT FLOAT TEXT true false ( - ! return write assign"),
        ("an expression", "FLOAT NAME INT TEXT true false ( - !"),
        ("an operator", "* + - / < > <= >= == != && ||"),
        ("an operator", "&& ||"),
        ("a type", "float int boolean string void"),
    ],
    recovery: &RECOVERY,
    idiom_hints: &[IDIOM_HINTS, hints::IDIOM_HINTS],
    hints: &[HINTS, hints::HINTS],
    typical_patterns: &[
        "program NAME",
        "var int¦float¦boolean¦string NAME",
        "function int¦float¦boolean¦string¦void NAME (",
        "void main (",
        "assign NAME",
        "write (",
        "boolean NAME",
    ],
    has_unique_pattern: |_, _| false,
    relative: |_| None,
};

const RECOVERY: Recovery = Recovery {
    terminals: ") ] } ; { int NAME INT = ( , [ + program var function assign write if else while return float string boolean void true false",
    starts_function: |stream, at| stream.tokens[at].0.is("function"),
    statement_around,
    doubt_around,
    bracket_edits: |_, _| Vec::new(),
    declaring: "var¦int¦float¦string¦boolean¦void¦function",
    around_own_name: ["int¦float¦string¦boolean¦void¦assign", "=¦["],
};

const IDIOM_HINTS: &[IdiomHint] = &[
    spells(Idiom::Program, "program", "a program starts like this: `program name;`"),
    spells(Idiom::Begin, "main", "a block starts with `{`").becomes("{"),
    spells(Idiom::Comment, "/*", "a comment starts with `//`, or lies between `/*` and `*/`")
        .becomes("//"),
    spells(
        Idiom::Function,
        "function",
        "a function starts like this: `function int twice(int n) {`",
    ),
    spells(Idiom::Variable, "var", "a declaration starts with `var`, as in `var int count;`"),
    spells(Idiom::Bool, "boolean", "the type is called `boolean`"),
    lacks(
        Idiom::For,
        "count with a `while` loop: `assign i = 0; while (i < n) { ... assign i = i + 1; }`",
    ),
    spells(Idiom::Print, "write", "output is written by the statement `write(...);`"),
    spells(Idiom::Assign, "assign", "an assignment is written `assign x = 1;`").becomes("="),
    lacks(Idiom::Update, "write `assign {update}`"),
    lacks(Idiom::Remainder, "store `a / b` in an int `q`, and the remainder is `a - q * b`"),
    lacks(Idiom::Floor, "a quotient of ints loses its fraction in an int: `assign q = a / b;`"),
    lacks(Idiom::Root, "start `r` as `x`, and repeat `assign r = (r + x / r) / 2;` some 50 times"),
];

const HINTS: &[Hint] = &[
    hint(";¦}", "void int float boolean string", "write `function int twice(int n) {`")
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
    hint(";¦}", "main", "a function starts like this: `function void main() {`")
        .fixed_by(0..1, "function void main()"),
    hint(
        ";¦{¦}",
        "int float string boolean",
        "write `var` before the type, as in `var int count;`",
    )
    .titled("a declaration starts with `var`")
    .fixed_by(0..0, "var "),
    hint("write ( NAME¦NUMBER¦TEXT", ",", "`write` takes one value: write each by itself"),
    hint(
        "int¦float¦string¦boolean NAME",
        "=",
        "a declaration gives no value: use `assign` in a statement",
    ),
    hint(";¦{¦} NAME", "=", "an assignment starts with `assign`, as in `assign x = 1;`")
        .fixed_by(-1..-1, "assign "),
    hint("]", "=", "an assignment starts with `assign`, as in `assign v[0] = 1;`")
        .fixed_by(BEFORE_STATEMENT, "assign "),
    hint(
        ";¦{¦}",
        "var",
        "variables are declared at the start of a function, before its statements",
    ),
    hint(
        "int¦float¦string¦boolean NAME ,",
        "",
        "each name repeats its type, as in `var int a, int b;`",
    ),
    hint("[ NAME¦NUMBER", ",", "each index has its own brackets, as in `grid[row][column]`")
        .fixed_by(0..1, "]["),
    hint("NAME", "-", "a name cannot contain `-`: use `_`"),
];
