//! The hints for syntax errors that all imperative languages share. A language's own table is
//! searched first, and its vocabulary spells the keywords in these hints.

use crate::syntax::{Hint, Idiom, IdiomHint, hint, lacks, spells};

pub(crate) const IDIOM_HINTS: &[IdiomHint] = &[
    lacks(Idiom::Import, "a program is one file, and imports nothing"),
    lacks(Idiom::Class, "a program has only variables and functions"),
    lacks(Idiom::Lambda, "every function has a name, and is declared before `main`"),
    lacks(Idiom::End, "a block ends with `}`, and so does the program").becomes("}"),
    lacks(Idiom::Begin, "a block starts with `{`").becomes("{"),
    spells(Idiom::Int, "int", "the type of whole numbers is `int`"),
    spells(Idiom::Float, "float", "the type of fractions is `float`"),
    spells(Idiom::String, "string", "the type of text is `string`"),
    spells(Idiom::Bool, "bool", "the type of truth values is `bool`"),
    spells(Idiom::Void, "void", "a function without a result is `void`"),
    spells(Idiom::If, "if", "write `if (x > 0) { ... }`"),
    lacks(Idiom::Then, "the block follows the condition: `if (x > 0) { ... }`").becomes(""),
    spells(Idiom::Else, "else", "write `else { ... }`"),
    lacks(Idiom::ElseIf, "write `else if`").becomes("else if"),
    lacks(Idiom::Switch, "test each case with `if` and `else if`"),
    spells(Idiom::While, "while", "write `while (i < n) { ... }`"),
    lacks(Idiom::DoWhile, "the only loop tests first: `while (i < n) { ... }`"),
    lacks(Idiom::For, "count with a `while` loop: `i = 0; while (i < n) { ... i = i + 1; }`"),
    lacks(
        Idiom::Break,
        "a `while` loop ends only by its condition: test a flag there, or put the rest in an `if`",
    ),
    spells(Idiom::Return, "return", "a function gives its result with `return`"),
    spells(Idiom::Print, "print", "output is written by the statement `print(...);`"),
    lacks(Idiom::Read, "a program takes no input: assign the values in its text"),
    lacks(Idiom::Assign, "an assignment is written `x = 1;`").becomes("="),
    lacks(Idiom::Update, "write `{update}`"),
    spells(Idiom::True, "true", "write `true`"),
    spells(Idiom::False, "false", "write `false`"),
    lacks(Idiom::Null, "every variable has a value, which starts as zero"),
    spells(Idiom::And, "&&", "write `&&`"),
    spells(Idiom::Or, "||", "write `||`"),
    spells(Idiom::Not, "!", "write `!`"),
    spells(Idiom::Equal, "==", "write `==`"),
    spells(Idiom::NotEqual, "!=", "write `!=`"),
    spells(Idiom::AtLeast, ">=", "write `>=`"),
    spells(Idiom::AtMost, "<=", "write `<=`"),
    lacks(Idiom::Conditional, "choose between two values with `if` and `else`"),
    lacks(Idiom::Power, "there is no power operator: multiply, as in `x * x`, or use a loop"),
    lacks(Idiom::Remainder, "with ints, the remainder of `a` by `b` is `a - a / b * b`"),
    lacks(Idiom::Arrow, "the type of a function's result comes before its name"),
    lacks(Idiom::Floor, "divide ints, since `a / b` is then whole; a float never becomes an int"),
    lacks(
        Idiom::Root,
        "start with `r = x`, and repeat `r = (r + x / r) / 2` some 50 times in a loop",
    ),
    lacks(
        Idiom::Random,
        "keep an int `seed`, and replace it with the remainder of `seed * 16807` by 2147483647",
    ),
];

const ARRAY_SIZE: &str = "the size of an array must be written as one whole number";
const ARRAY_SIZE_HELP: &str =
    "write the largest size that may be needed, and count in a variable how much of it is used";

pub(crate) const HINTS: &[Hint] = &[
    hint("if¦while ( NAME", "=", "`=` assigns; to compare, write `==`").fixed_by(0..1, "=="),
    hint("if¦while", "", "a condition goes in round brackets, as in `(x > 0)`"),
    hint(")¦else", ":", "a block goes between `{` and `}`, and needs no `:`"),
    hint("} ;", "else", "remove the `;` before `else`").fixed_by(-1..0, ""),
    hint("}", ";", "remove the `;`: a block needs none").fixed_by(0..1, ""),
    hint("print¦write", "", "what is printed goes in round brackets"),
    hint("NUMBER", "(", "a product needs its `*`, as in `2 * (n + 1)`").fixed_by(0..0, "* "),
    hint("[¦,", "", ARRAY_SIZE_HELP).expecting("INT").titled(ARRAY_SIZE),
    hint("NUMBER", "+ - * /", ARRAY_SIZE_HELP).expecting("]").titled(ARRAY_SIZE),
    hint("NUMBER", "+ - * /", ARRAY_SIZE_HELP).expecting(", ]").titled(ARRAY_SIZE),
];
