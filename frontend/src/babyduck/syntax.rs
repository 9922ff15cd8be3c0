//! BabyDuck's tables for repairing and explaining syntax errors, and for detecting the language.

use lamb_ir::Diagnostic;

use super::declarations::starts_function;
use super::{FRONT_END, keywords, lexer};
use crate::imperative::{doubt_around, hints, statement_around};
use crate::syntax::{
    Hint, Idiom, IdiomHint, Recovery, Spanned, Syntax, hint, lacks, occurs, spells, starts_with,
};

pub(super) static SYNTAX: Syntax = Syntax {
    tokenise: lexer::tokenise,
    recognise: |tokens| (FRONT_END.parser)(tokens).map(drop),
    vocabulary: keywords::vocabulary,
    groups: &[
        ("a statement", "while if do { [ NAME return print read var"),
        ("an expression", "FLOAT NAME INT TEXT true false ( - + ! not"),
        ("an operator", "* + - / < > <= >= == != && || and or"),
        ("an operator", "and or && ||"),
        ("a type", "float int bool string void"),
        // The second of each pair is for a few dialects, so an error does not offer it.
        ("`end`", "end ;"),
        ("`;`", "; :"),
    ],
    recovery: &RECOVERY,
    idiom_hints: &[IDIOM_HINTS, hints::IDIOM_HINTS],
    hints: &[HINTS, hints::HINTS],
    typical_patterns: &[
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
    has_unique_pattern: |source, tokens| {
        keywords::is_spanish(source)
            || UNIQUE_PATTERNS.iter().any(|pattern| occurs(tokens, pattern))
            || older_template(tokens).is_some()
    },
    relative: older_template,
};

/// Recognises the course's older and larger templates, by what BabyDuck lacks.
fn older_template(tokens: &[Spanned<'_>]) -> Option<Diagnostic> {
    let find = |pattern: &str| (0..tokens.len()).find(|&at| starts_with(&tokens[at..], pattern));
    let has_limit = find("hasta¦Hasta¦to").is_some();
    let counting = find("desde¦Desde¦from NAME¦( =¦NAME").filter(|_| has_limit);
    // Their programs end with the block of `principal()`.
    let has_frame = find("main ( )").is_some() && find("end").is_none();
    let in_frame = |pattern: &str| find(pattern).filter(|_| has_frame).map(|at| at + 1);
    let signs = [
        (counting, "BabyDuck has no counting loop"),
        (in_frame("NAME [ NUMBER ]¦,"), "BabyDuck has no arrays"),
        (in_frame("NAME int¦float¦void NAME ("), "in BabyDuck, a function starts with this type"),
    ];
    let (at, label) = signs.into_iter().find_map(|(at, label)| Some((at?, label)))?;
    let message = "this looks like Patito++ or one of its kin, which is no dialect of BabyDuck";
    let error = Diagnostic::new(tokens[at].1, message)
        .label(label)
        .note("those are the course's older and larger languages, and lamb does not read them")
        .help("to make it BabyDuck, count with `while`, and use a variable for each value");
    Some(error)
}

/// Token patterns that no other language has.
const UNIQUE_PATTERNS: [&str; 3] = ["NAME : int¦float¦bool¦string", "end EDGE", "end ;¦. EDGE"];

const RECOVERY: Recovery = Recovery {
    terminals: ") ] } ; end main { : int NAME INT = ( , [ + program var void if else while then do print return read float bool string true false",
    starts_function: |stream, at| starts_function(stream.tokens, at),
    statement_around,
    doubt_around,
    bracket_edits: |_, _| Vec::new(),
    declaring: "var¦vars¦int¦float¦bool¦string¦void¦function¦:",
    around_own_name: ["int¦float¦bool¦string¦void¦function", ":¦="],
};

const IDIOM_HINTS: &[IdiomHint] = &[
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

const HINTS: &[Hint] = &[
    hint("end", "", "functions and statements come before it")
        .titled("the program goes on after `end`"),
    hint("", "end_if end_while", "a closing word follows one block: put the statements in braces"),
    hint("program NAME ;", "", "write `var count : int;`")
        .then(":¦,")
        .titled("a declaration starts with `var`")
        .fixed_by(0..0, "var "),
    hint(
        "void¦function¦int¦float¦bool¦string NAME ( NAME",
        ", )",
        "each parameter has its type, as in `(a : int, b : int)`",
    ),
    hint("if¦while ( NAME¦NUMBER", ",", "join conditions with `and` or `or`")
        .fixed_by(0..1, " and"),
    hint("int¦float¦bool¦void¦function", "main", "write `main {`")
        .titled("`main` has no type")
        .fixed_by(-1..1, "main"),
    hint(
        ";¦{¦[ int¦float¦bool¦string NAME",
        ", ; =",
        "write `var count : int;`, before the first statement",
    )
    .titled("a declaration starts with `var`")
    .fixed_by(-2..-2, "var "),
    hint(
        ";¦{¦[¦}",
        "int float bool string",
        "write `var count : int;`, before the first statement",
    )
    .titled("a declaration starts with `var`")
    .fixed_by(0..0, "var "),
    hint(";¦{¦[ NAME", ",", "write `var a, b : int;`, before the first statement")
        .then("NAME ,¦:")
        .titled("a declaration starts with `var`")
        .fixed_by(-1..-1, "var "),
    hint(";¦{¦[ NAME", ":", "write `var count : int;`, before the first statement")
        .titled("a declaration starts with `var`")
        .fixed_by(-1..-1, "var "),
    hint(
        "var int¦float¦bool¦string NAME",
        "=",
        "a declaration gives no value: assign one in a statement",
    ),
    hint(": int¦float¦bool¦string", "=", "a declaration gives no value: assign one in a statement"),
    hint(
        ";¦{¦}",
        "var",
        "declare variables at the start of the function, outside any `if` or loop",
    ),
    hint("<¦>¦<=¦>= NAME¦NUMBER", "< >", "comparisons do not chain: join two with `and`"),
    hint("NAME¦int¦float¦bool¦string", "[", "use a variable for each value")
        .titled("there are no arrays"),
    hint(":", "[ array", "use a variable for each value").titled("there are no arrays"),
    hint("NUMBER", ".", "a float has digits after its point, as in `5.0`").fixed_by(0..1, ".0"),
];
