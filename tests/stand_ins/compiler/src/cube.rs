//! The types, the binary operators, and the semantic cube that relates them.

use crate::bugs::bug;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Type {
    Int,
    Float,
    Bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Less,
    Greater,
    AtMost,
    AtLeast,
    Equal,
    Unequal,
}

/// Gives the type of an operation, or nothing if its operands do not fit.
pub(crate) fn cell(left: Type, op: Operator, right: Type, float_division: bool) -> Option<Type> {
    use Operator::{Add, Divide, Equal, Multiply, Subtract};
    use Type::{Bool, Float, Int};
    let arithmetic = [Add, Subtract, Multiply, Divide].contains(&op);
    if (left == Bool || right == Bool) && !(arithmetic && bug("comparison-arithmetic")) {
        return None;
    }
    if op == Equal && left != right && bug("mixed-equality-refused") {
        return None;
    }
    if ((left, op, right) == (Float, Multiply, Int) && bug("float-times-int"))
        || ((left, op, right) == (Int, Divide, Float) && bug("int-over-float"))
    {
        return Some(Int);
    }
    if !arithmetic {
        return Some(Bool);
    }
    let float = left == Float || right == Float || (op == Divide && float_division);
    Some(if float { Float } else { Int })
}

/// Says whether a value may be assigned, passed or returned as the target type.
pub(crate) fn fits(value: Type, target: Type) -> bool {
    value == target || (value, target) == (Type::Int, Type::Float)
}
