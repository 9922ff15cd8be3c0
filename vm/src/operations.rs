//! The meaning of the unary and binary operations.

use lamb_ir::{BinaryOp, UnaryOp};
use lamb_runtime::arithmetic::{self, IntOp};
use lamb_runtime::{Fault, Random};

use crate::value::{List, Value, ill_typed};

#[inline(always)]
pub(crate) fn unary(op: UnaryOp, operand: &Value) -> Result<Value, Fault> {
    Ok(match (op, operand) {
        (UnaryOp::Not, Value::Bool(value)) => Value::Bool(!value),
        (UnaryOp::Negate, &Value::Int(value)) => Value::Int(arithmetic::negate(value)?),
        (UnaryOp::Negate, Value::Float(value)) => Value::Float(-value),
        (UnaryOp::ToFloat, &Value::Int(value)) => Value::Float(value as f64),
        (UnaryOp::ToInt, &Value::Float(value)) => Value::Int(arithmetic::truncate(value)?),
        (UnaryOp::Empty, Value::List(list)) => Value::Bool(list.first().is_none()),
        (UnaryOp::Head, Value::List(list)) => match list.first() {
            Some(cell) => cell.head.clone(),
            None => return Err(Fault::HeadOfEmpty),
        },
        (UnaryOp::Tail, Value::List(list)) => match list.first() {
            Some(cell) => Value::List(cell.tail.clone()),
            None => return Err(Fault::TailOfEmpty),
        },
        (UnaryOp::Statistic(statistic), Value::Array(array)) => array.statistic(statistic)?,
        _ => ill_typed(),
    })
}

#[inline(always)]
pub(crate) fn binary(
    op: BinaryOp,
    left: &Value,
    right: &Value,
    random: &Random,
) -> Result<Value, Fault> {
    Ok(match (left, right) {
        (head, Value::List(tail)) if op == BinaryOp::Insert => {
            Value::List(List::cons(head.clone(), tail.clone())?)
        }
        (&Value::Float(left), &Value::Float(right)) => on_floats(op, left, right)?,
        (&Value::Int(left), &Value::Int(right)) => on_ints(op, left, right, random)?,
        _ => match (op, left, right) {
            (BinaryOp::And, Value::Bool(left), Value::Bool(right)) => Value::Bool(left & right),
            (BinaryOp::Or, Value::Bool(left), Value::Bool(right)) => Value::Bool(left | right),
            (BinaryOp::Compare(how), Value::Bool(left), Value::Bool(right)) => {
                Value::Bool(how.holds(left, right))
            }
            (BinaryOp::Compare(how), Value::Char(left), Value::Char(right)) => {
                Value::Bool(how.holds(left, right))
            }
            (BinaryOp::Compare(how), Value::Text(left), Value::Text(right)) => {
                Value::Bool(how.holds(&*left.as_str(), &*right.as_str()))
            }
            (BinaryOp::Add, Value::Text(left), Value::Text(right)) => {
                Value::Text(left.joined(right)?)
            }
            (BinaryOp::Append, Value::List(left), Value::List(right)) => {
                Value::List(left.reversed_onto(List::default())?.reversed_onto(right.clone())?)
            }
            (BinaryOp::Cell, Value::Array(array), index) => array.get(index)?,
            _ => ill_typed(),
        },
    })
}

#[inline(always)]
fn on_floats(op: BinaryOp, left: f64, right: f64) -> Result<Value, Fault> {
    Ok(Value::Float(match op {
        BinaryOp::Add => left + right,
        BinaryOp::Subtract => left - right,
        BinaryOp::Multiply => left * right,
        BinaryOp::Divide => arithmetic::divide(left, right)?,
        BinaryOp::Remainder => arithmetic::remainder(left, right)?,
        BinaryOp::Compare(how) => return Ok(Value::Bool(how.holds(&left, &right))),
        _ => ill_typed(),
    }))
}

#[inline(always)]
fn on_ints(op: BinaryOp, left: i64, right: i64, random: &Random) -> Result<Value, Fault> {
    Ok(Value::Int(match op {
        BinaryOp::Add => IntOp::Add.apply(left, right)?,
        BinaryOp::Subtract => IntOp::Subtract.apply(left, right)?,
        BinaryOp::Multiply => IntOp::Multiply.apply(left, right)?,
        BinaryOp::Divide => IntOp::Divide.apply(left, right)?,
        BinaryOp::FloorDivide => IntOp::FloorDivide.apply(left, right)?,
        BinaryOp::Random => random.between(left, right)?,
        BinaryOp::Compare(how) => return Ok(Value::Bool(how.holds(&left, &right))),
        _ => ill_typed(),
    }))
}
