//! Lambdish's tables for explaining syntax errors, and for detecting the language.

use super::recovery::RECOVERY;
use super::{grammar, lexer};
use crate::syntax::{Hint, Idiom, IdiomHint, Syntax, Vocabulary, hint, lacks, spells};

pub(super) static SYNTAX: Syntax = Syntax {
    tokenise: lexer::tokenise,
    recognise: |tokens| grammar::ProgramParser::new().parse(tokens).map(drop),
    vocabulary: |_, _| Vocabulary::plain("Lambdish"),
    groups: &[
        ("an expression", "FLOAT NAME TEXT CHAR true false ( [ - + * / % < > !"),
        ("a type", "num bool char [ ("),
    ],
    recovery: &RECOVERY,
    idiom_hints: &[IDIOM_HINTS],
    hints: &[HINTS],
    typical_patterns: &[
        "func NAME ::",
        "=> num¦bool¦char¦[¦(",
        "( #",
        "num NAME",
        "[ num ]",
        "equal¦insert¦append¦+¦*¦/¦%¦<¦> ( NAME¦NUMBER¦TEXT ,",
        "(¦, +¦*¦/¦%¦<¦>¦equal¦head¦tail¦insert¦empty¦if (",
    ],
    has_unique_pattern: |_, _| false,
    relative: |_| None,
};

const NO_LOOPS: &str = "there are no loops: write a function that calls itself";
const NO_VARIABLES: &str =
    "nothing is ever assigned: give a value a name by passing it to a function";
const FUNCTION: &str = "a function starts like this: `func double :: num n => num (`";
const IF: &str = "`if` takes three arguments: `if(condition, yes, no)`";
const PROGRAM: &str =
    "a program is some functions, and then the one expression whose value is printed";

const IDIOM_HINTS: &[IdiomHint] = &[
    lacks(Idiom::Program, PROGRAM),
    lacks(Idiom::Begin, PROGRAM),
    lacks(Idiom::End, PROGRAM),
    lacks(Idiom::Import, PROGRAM),
    lacks(Idiom::Class, PROGRAM),
    lacks(Idiom::Print, PROGRAM),
    lacks(Idiom::Read, "a program takes no input: write the values in its last expression"),
    lacks(Idiom::Comment, "a comment starts with `//` and runs to the end of its line")
        .becomes("//"),
    spells(Idiom::Function, "func", FUNCTION),
    lacks(Idiom::Lambda, "a lambda is written `(# num n => num (n))`"),
    lacks(Idiom::Variable, NO_VARIABLES),
    lacks(Idiom::Assign, NO_VARIABLES),
    lacks(Idiom::Update, NO_VARIABLES),
    spells(Idiom::Int, "num", "the type of all numbers is `num`"),
    lacks(Idiom::Float, "the type of all numbers is `num`").becomes("num"),
    spells(Idiom::String, "char", "the type of a string is `[char]`").becomes("[char]"),
    spells(Idiom::Bool, "bool", "the type of truth values is `bool`"),
    lacks(Idiom::Void, "every function has a result"),
    spells(Idiom::If, "if", IF),
    lacks(Idiom::Then, IF),
    lacks(Idiom::Else, IF),
    lacks(Idiom::Conditional, IF),
    lacks(Idiom::ElseIf, "put another `if` in the last argument: `if(a, x, if(b, y, z))`"),
    lacks(Idiom::Switch, "test each case with an `if`: `if(a, x, if(b, y, z))`"),
    lacks(Idiom::While, NO_LOOPS),
    lacks(Idiom::DoWhile, NO_LOOPS),
    lacks(Idiom::For, NO_LOOPS),
    lacks(Idiom::Break, NO_LOOPS),
    lacks(Idiom::Return, "write the bare expression: its value is the function's result")
        .becomes(""),
    spells(Idiom::True, "true", "write `true`"),
    spells(Idiom::False, "false", "write `false`"),
    lacks(
        Idiom::Null,
        "an empty list names the type of its elements, as in `[num]`, and `empty(list)` tests for one",
    ),
    spells(Idiom::And, "and", "write `and(a, b)`"),
    spells(Idiom::Or, "or", "write `or(a, b)`"),
    spells(Idiom::Not, "!", "write `!(a)`"),
    lacks(Idiom::Equal, "to compare two values, write `equal(a, b)`").becomes("equal"),
    lacks(Idiom::NotEqual, "for `a != b`, write `!(equal(a, b))`"),
    spells(Idiom::AtLeast, "=>", "for `a >= b`, write `!(<(a, b))`"),
    lacks(Idiom::AtMost, "for `a <= b`, write `!(>(a, b))`"),
    lacks(
        Idiom::Power,
        "there is no power operator: multiply, as in `*(x, x)`, or write a recursive function",
    ),
    spells(Idiom::Remainder, "%", "the remainder is `%`, as in `%(a, b)`"),
    lacks(Idiom::Arrow, "the arrow is written `=>`").becomes("=>"),
    lacks(Idiom::Head, "write `head(list)`").becomes("head"),
    lacks(Idiom::Tail, "write `tail(list)`").becomes("tail"),
    lacks(Idiom::Cons, "write `insert(element, list)`").becomes("insert"),
    lacks(Idiom::Floor, "`-(x, %(x, 1))` drops the fraction of `x`, which rounds it toward zero"),
    lacks(
        Idiom::Root,
        "write a function that improves a guess `g` to `/(+(g, /(x, g)), 2)`, some 50 times",
    ),
    lacks(
        Idiom::Random,
        "pass a seed from call to call: the next one is `%(*(seed, 16807), 2147483647)`",
    ),
];

const HINTS: &[Hint] = &[
    hint("", "", "keep one of them, or try each in `lamb repl`")
        .after_program()
        .titled("a program ends with one expression, and this is a second"),
    hint("NAME¦NUMBER¦)", "and or", "write `and(a, b)` or `or(a, b)`"),
    hint("if", "", IF),
    hint("=> num¦bool¦char", "", "a body goes between `(` and `)`"),
    hint("::¦#", "", "each parameter has its type before its name, as in `num n`")
        .then("=>¦,¦num¦bool¦char¦[¦:"),
    hint("(", "+ - * / % < >", "an operator goes before its brackets, as in `+(a, b)`")
        .then("NAME¦NUMBER"),
    hint("NAME", "[", "a list has no indexes: take it apart with `head` and `tail`")
        .then("NAME¦NUMBER ]"),
    hint("EDGE¦) NAME", "", "arguments go in round brackets, as in `f(1, 2)`").then("EDGE"),
    hint("NAME", "=", "to compare two values, write `equal(a, b)`; nothing is ever assigned"),
    hint("[", "]", "an empty list names the type of its elements, as in `[num]`"),
    hint(
        "NAME¦NUMBER¦)",
        "+ - * / % < >",
        "an operator goes before its operands: for `a + b`, write `+(a, b)`",
    ),
    hint("func NAME", "(", FUNCTION),
    hint("func NAME", ":", FUNCTION).fixed_by(0..1, "::"),
    hint("", "{", "a body goes between `(` and `)`"),
    hint("", ";", "Lambdish has no `;`").fixed_by(0..1, ""),
    hint("", ".", "a number has digits on both sides of its point, as in `0.5`"),
    hint("(¦, (", "", "brackets do not group; they start a lambda, as in `(# num n => num (n))`"),
];
