//! The built-in operations, which are called like functions but are not values.

use lamb_ir::{BinaryOp, Comparison, UnaryOp};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Operation {
    If,
    Unary(UnaryOp),
    Binary(BinaryOp),
}

pub(super) struct Builtin {
    pub(super) name: &'static str,
    pub(super) operation: Operation,
    /// Its operands, in words.
    pub(super) takes: &'static str,
    /// Its parameters and result, where `T` is any type.
    pub(super) signature: &'static str,
    pub(super) description: &'static str,
}

/// The texts are its `takes`, `signature` and `description`.
const fn builtin(name: &'static str, operation: Operation, texts: [&'static str; 3]) -> Builtin {
    let [takes, signature, description] = texts;
    Builtin { name, operation, takes, signature, description }
}

const fn unary(name: &'static str, op: UnaryOp, texts: [&'static str; 3]) -> Builtin {
    builtin(name, Operation::Unary(op), texts)
}

const fn binary(name: &'static str, op: BinaryOp, texts: [&'static str; 3]) -> Builtin {
    builtin(name, Operation::Binary(op), texts)
}

const ARITHMETIC: &str = "num a, num b => num";
const COMPARISON: &str = "num a, num b => bool";
const LOGIC: &str = "bool a, bool b => bool";

pub(super) const BUILTINS: [Builtin; 17] = [
    builtin(
        "if",
        Operation::If,
        [
            "a condition, a value for true and a value for false",
            "bool condition, T yes, T no => T",
            "Evaluates the condition, and then only the branch that it chooses.",
        ],
    ),
    binary("+", BinaryOp::Add, ["two nums", ARITHMETIC, "The sum."]),
    binary(
        "-",
        BinaryOp::Subtract,
        ["one or two nums", ARITHMETIC, "The difference. With one argument, its negation."],
    ),
    binary("*", BinaryOp::Multiply, ["two nums", ARITHMETIC, "The product."]),
    binary("/", BinaryOp::Divide, ["two nums", ARITHMETIC, "The quotient, with its fraction."]),
    binary(
        "%",
        BinaryOp::Remainder,
        ["two nums", ARITHMETIC, "The remainder, with the sign of `a`."],
    ),
    binary(
        "<",
        BinaryOp::Compare(Comparison::Less),
        ["two nums", COMPARISON, "Whether `a` is less than `b`."],
    ),
    binary(
        ">",
        BinaryOp::Compare(Comparison::Greater),
        ["two nums", COMPARISON, "Whether `a` is greater than `b`."],
    ),
    binary(
        "equal",
        BinaryOp::Compare(Comparison::Equal),
        [
            "two nums, two chars or two bools",
            "T a, T b => bool",
            "Whether two nums, two chars or two bools are the same.",
        ],
    ),
    binary(
        "and",
        BinaryOp::And,
        ["two bools", LOGIC, "Whether both are true. Both are always evaluated."],
    ),
    binary(
        "or",
        BinaryOp::Or,
        ["two bools", LOGIC, "Whether either is true. Both are always evaluated."],
    ),
    binary(
        "insert",
        BinaryOp::Insert,
        [
            "an element, and then a list of such elements",
            "T element, [T] list => [T]",
            "A list with the element in front.",
        ],
    ),
    binary(
        "append",
        BinaryOp::Append,
        [
            "two lists of the same type",
            "[T] first, [T] second => [T]",
            "The elements of one list, and then those of the other.",
        ],
    ),
    unary("!", UnaryOp::Not, ["a bool", "bool a => bool", "The opposite."]),
    unary(
        "empty",
        UnaryOp::Empty,
        ["a list", "[T] list => bool", "Whether the list has no element."],
    ),
    unary(
        "head",
        UnaryOp::Head,
        ["a list", "[T] list => T", "The first element. An empty list is an error."],
    ),
    unary(
        "tail",
        UnaryOp::Tail,
        ["a list", "[T] list => [T]", "All but the first element. An empty list is an error."],
    ),
];

impl Builtin {
    pub(super) fn named(name: &str) -> Option<&'static Self> {
        BUILTINS.iter().find(|builtin| builtin.name == name)
    }

    pub(super) fn arity(&self) -> usize {
        match self.operation {
            Operation::Unary(_) => 1,
            Operation::Binary(_) => 2,
            Operation::If => 3,
        }
    }
}
