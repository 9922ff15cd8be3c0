//! How Japtor's syntax errors are mended and explained, and what gives the language away.

use super::{FRONT, lexer};
use crate::imperative::{doubt_around, habits, statement_around};
use crate::syntax::{
    BEFORE_STATEMENT, Habit, Idiom, Recovery, Slip, Syntax, Vocabulary, lacks, slip, spells,
};

pub(super) static SYNTAX: Syntax = Syntax {
    tokenise: lexer::tokenise,
    recognise: |tokens| (FRONT.parser)(tokens).map(drop),
    vocabulary: |_| &VOCABULARY,
    groups: &[
        ("a statement", "while if NAME INT FLOAT TEXT true false ( - ! return write assign"),
        ("an expression", "FLOAT NAME INT TEXT true false ( - !"),
        ("an operator", "* + - / < > <= >= == != && ||"),
        ("an operator", "&& ||"),
        ("a type", "float int boolean string void"),
    ],
    recovery: &RECOVERY,
    habits: &[HABITS, habits::HABITS],
    slips: &[SLIPS, habits::SLIPS],
    telltales: &[
        "program NAME",
        "var int¦float¦boolean¦string NAME",
        "function int¦float¦boolean¦string¦void NAME (",
        "void main (",
        "assign NAME",
        "write (",
        "boolean NAME",
    ],
    has_hallmark: |_, _| false,
};

const VOCABULARY: Vocabulary = Vocabulary::plain("Japtor");

const RECOVERY: Recovery = Recovery {
    terminals: ") ] } ; { int NAME INT = ( , [ + program var function assign write if else while return float string boolean void true false",
    starts_function: |stream, at| stream.tokens[at].0.is("function"),
    statement_around,
    doubt_around,
    bracket_edits: |_, _| Vec::new(),
    declaring: "var¦int¦float¦string¦boolean¦void¦function",
    around_own_name: ["int¦float¦string¦boolean¦void¦assign", "=¦["],
};

const HABITS: &[Habit] = &[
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
];

const SLIPS: &[Slip] = &[
    slip(";¦}", "void int float boolean string", "write `function int twice(int n) {`")
        .then("NAME (")
        .titled("a function starts with `function`")
        .mended(0..0, "function "),
    slip(
        "function",
        "",
        "the type of the result comes before the name: `function void show(int n) {`",
    )
    .then("("),
    slip("var", "", "the type comes before the name, as in `var int count;`").then("STRAY¦,¦;¦=¦["),
    slip(";¦}", "main", "a function starts like this: `function void main() {`")
        .mended(0..1, "function void main()"),
    slip(
        ";¦{¦}",
        "int float string boolean",
        "write `var` before the type, as in `var int count;`",
    )
    .titled("a declaration starts with `var`")
    .mended(0..0, "var "),
    slip("write ( NAME¦NUMBER¦TEXT", ",", "`write` takes one value: write each by itself"),
    slip(
        "int¦float¦string¦boolean NAME",
        "=",
        "a declaration gives no value: use `assign` in a statement",
    ),
    slip(";¦{¦} NAME", "=", "an assignment starts with `assign`, as in `assign x = 1;`")
        .mended(-1..-1, "assign "),
    slip("]", "=", "an assignment starts with `assign`, as in `assign v[0] = 1;`")
        .mended(BEFORE_STATEMENT, "assign "),
    slip(
        ";¦{¦}",
        "var",
        "variables are declared at the start of a function, before its statements",
    ),
    slip(
        "int¦float¦string¦boolean NAME ,",
        "",
        "each name repeats its type, as in `var int a, int b;`",
    ),
    slip("[ NAME¦NUMBER", ",", "each index has its own brackets, as in `grid[row][column]`")
        .mended(0..1, "]["),
    slip("NAME", "-", "a name cannot contain `-`: use `_`"),
];
