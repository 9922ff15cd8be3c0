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
}

const fn unary(name: &'static str, op: UnaryOp, takes: &'static str) -> Builtin {
    Builtin { name, operation: Operation::Unary(op), takes }
}

const fn binary(name: &'static str, op: BinaryOp, takes: &'static str) -> Builtin {
    Builtin { name, operation: Operation::Binary(op), takes }
}

pub(super) const BUILTINS: [Builtin; 17] = [
    Builtin {
        name: "if",
        operation: Operation::If,
        takes: "a condition, a value for true and a value for false",
    },
    binary("+", BinaryOp::Add, "two nums"),
    binary("-", BinaryOp::Subtract, "one or two nums"),
    binary("*", BinaryOp::Multiply, "two nums"),
    binary("/", BinaryOp::Divide, "two nums"),
    binary("%", BinaryOp::Remainder, "two nums"),
    binary("<", BinaryOp::Compare(Comparison::Less), "two nums"),
    binary(">", BinaryOp::Compare(Comparison::Greater), "two nums"),
    binary("equal", BinaryOp::Compare(Comparison::Equal), "two nums, two chars or two bools"),
    binary("and", BinaryOp::And, "two bools"),
    binary("or", BinaryOp::Or, "two bools"),
    binary("insert", BinaryOp::Insert, "an element, and then a list of such elements"),
    binary("append", BinaryOp::Append, "two lists of the same type"),
    unary("!", UnaryOp::Not, "a bool"),
    unary("empty", UnaryOp::Empty, "a list"),
    unary("head", UnaryOp::Head, "a list"),
    unary("tail", UnaryOp::Tail, "a list"),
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
