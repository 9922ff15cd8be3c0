//! How BabyDuck's syntax errors are mended and explained, and what gives the language away.

use super::declarations::starts_function;
use super::{FRONT, keywords, lexer};
use crate::imperative::{doubt_around, habits, statement_around};
use crate::syntax::{Habit, Idiom, Recovery, Slip, Syntax, lacks, occurs, slip, spells};

pub(super) static SYNTAX: Syntax = Syntax {
    tokenise: lexer::tokenise,
    recognise: |tokens| (FRONT.parser)(tokens).map(drop),
    vocabulary: keywords::of,
    groups: &[
        ("a statement", "while if do { [ NAME return print read"),
        ("an expression", "FLOAT NAME INT TEXT true false ( - + ! not"),
        ("an operator", "* + - / < > <= >= == != && || and or"),
        ("an operator", "and or && ||"),
        ("a type", "float int bool string void"),
    ],
    recovery: &RECOVERY,
    habits: &[HABITS, habits::HABITS],
    slips: &[SLIPS, habits::SLIPS],
    telltales: &[
        "program NAME",
        "main {",
        ";¦} main",
        "print (",
        "} end",
        "NAME : int¦float",
        "var NAME ,¦:",
        ";¦]¦} void NAME (",
        ") do {",
        ") [",
    ],
    has_hallmark: |source, tokens| {
        keywords::is_spanish(source) || HALLMARKS.iter().any(|pattern| occurs(tokens, pattern))
    },
};

/// No other language has these.
const HALLMARKS: [&str; 3] = ["NAME : int¦float¦bool¦string", "end EDGE", "end ;¦. EDGE"];

const RECOVERY: Recovery = Recovery {
    terminals: ") ] } ; end main { : int NAME INT = ( , [ + program var void if else while then do print return read float bool string true false",
    starts_function: |stream, at| starts_function(&stream.tokens[at..]),
    statement_around,
    doubt_around,
    bracket_edits: |_, _| Vec::new(),
    declaring: "var¦vars¦int¦float¦bool¦string¦void¦function¦:",
    around_own_name: ["int¦float¦bool¦string¦void¦function", ":¦="],
};

const HABITS: &[Habit] = &[
    spells(Idiom::Program, "program", "a program starts like this: `program name;`"),
    spells(
        Idiom::Begin,
        "main",
        "the statements of a program go in `main { ... }`, and a block starts with `{`",
    )
    .becomes("{"),
    spells(Idiom::End, "end", "a block ends with `}`, and the program with `end`").becomes("}"),
    spells(Idiom::Function, "function func", "a function starts like this: `void show(n : int) {`")
        .becomes("void"),
    spells(Idiom::Variable, "var", "a declaration starts with `var`, as in `var count : int;`"),
    spells(
        Idiom::DoWhile,
        "do",
        "write `while (i < n) do { ... }`, or `do { ... } while (i < n);`",
    ),
    spells(Idiom::Read, "read", "input is taken by the statement `read(x);`"),
    spells(Idiom::And, "and &&", "write `and` or `&&`").becomes("&&"),
    spells(Idiom::Or, "or ||", "write `or` or `||`").becomes("||"),
    spells(Idiom::Not, "not !", "write `not` or `!`"),
    lacks(
        Idiom::Power,
        "there is no power operator: multiply, as in `x * x`; a `**` starts a comment",
    ),
];

const SLIPS: &[Slip] = &[
    slip("end", "", "functions and statements come before it")
        .titled("the program goes on after `end`"),
    slip("program NAME ;", "", "write `var count : int;`")
        .then(":¦,")
        .titled("a declaration starts with `var`")
        .mended(0..0, "var "),
    slip(
        "void¦function¦int¦float¦bool¦string NAME ( NAME",
        ", )",
        "each parameter has its type, as in `(a : int, b : int)`",
    ),
    slip("if¦while ( NAME¦NUMBER", ",", "join conditions with `and` or `or`").mended(0..1, " and"),
    slip("int¦float¦bool¦void¦function", "main", "write `main {`")
        .titled("`main` has no type")
        .mended(-1..1, "main"),
    slip(
        ";¦{¦[ int¦float¦bool¦string NAME",
        ", ; =",
        "write `var count : int;`, before the first statement",
    )
    .titled("a declaration starts with `var`")
    .mended(-2..-2, "var "),
    slip(
        ";¦{¦[¦}",
        "int float bool string",
        "write `var count : int;`, before the first statement",
    )
    .titled("a declaration starts with `var`")
    .mended(0..0, "var "),
    slip(";¦{¦[ NAME", ",", "write `var a, b : int;`, before the first statement")
        .then("NAME ,¦:")
        .titled("a declaration starts with `var`")
        .mended(-1..-1, "var "),
    slip(";¦{¦[ NAME", ":", "write `var count : int;`, before the first statement")
        .titled("a declaration starts with `var`")
        .mended(-1..-1, "var "),
    slip(
        "var int¦float¦bool¦string NAME",
        "=",
        "a declaration gives no value: assign one in a statement",
    ),
    slip(": int¦float¦bool¦string", "=", "a declaration gives no value: assign one in a statement"),
    slip(
        ";¦{¦}",
        "var",
        "variables are declared at the start of a function, before its statements",
    ),
    slip("<¦>¦<=¦>= NAME¦NUMBER", "< >", "comparisons do not chain: join two with `and`"),
    slip("NAME¦int¦float¦bool¦string", "[", "use a variable for each value")
        .titled("there are no arrays"),
    slip(":", "[ array", "use a variable for each value").titled("there are no arrays"),
    slip("NUMBER", ".", "a float has digits after its point, as in `5.0`").mended(0..1, ".0"),
];
