//! Unbounded ints. One that fits in 64 bits is always an ordinary [`Value::Int`].

use std::borrow::Cow;
use std::rc::Rc;

use lamb_ir::{BigInt, BinaryOp, Statistic, UnaryOp};
use lamb_runtime::arithmetic::{self, IntOp};
use lamb_runtime::{Fault, Number, Random, big_ints};

use crate::memory::{self, ALLOCATION_OVERHEAD, Charge};
use crate::operations;
use crate::value::{Value, ill_typed};

impl Value {
    pub(crate) fn of_big_int(value: BigInt) -> Result<Self, Fault> {
        if let Ok(small) = i64::try_from(&value) {
            return Ok(Self::Int(small));
        }
        let fixed = size_of::<(BigInt, Charge)>() + 2 * ALLOCATION_OVERHEAD;
        let charge = Charge::new(big_ints::bytes(&value) + fixed)?;
        Ok(Self::BigInt(Rc::new((value, charge))))
    }

    fn big_int(&self) -> Cow<'_, BigInt> {
        match self {
            Self::BigInt(shared) => Cow::Borrowed(&shared.0),
            &Self::Int(small) => Cow::Owned(small.into()),
            _ => ill_typed(),
        }
    }

    /// The int as a position among `size` cells.
    #[inline]
    pub(crate) fn position(&self, size: u64) -> Result<usize, Fault> {
        match *self {
            Self::Int(index) => arithmetic::position(index, size),
            _ => Err(Fault::IndexOutOfRange { index: Number::from(&*self.big_int()), size }),
        }
    }
}

#[inline(never)]
pub(crate) fn unary(op: UnaryOp, operand: &Value) -> Result<Value, Fault> {
    match (op, operand) {
        (UnaryOp::Negate, Value::Int(i64::MIN) | Value::BigInt(_)) => {
            apply(IntOp::Subtract, &Value::Int(0), operand)
        }
        (UnaryOp::ToFloat, Value::BigInt(_)) => {
            big_ints::to_float(&operand.big_int()).map(Value::Float)
        }
        (UnaryOp::ToInt, &Value::Float(float)) => Value::of_big_int(big_ints::truncate(float)?),
        _ => operations::unary(op, operand),
    }
}

/// Ints of any size take over where an operand, or the result, does not fit in 64 bits.
#[inline(never)]
pub(crate) fn binary(
    op: BinaryOp,
    left: &Value,
    right: &Value,
    random: &Random,
) -> Result<Value, Fault> {
    match (op, left, right) {
        (BinaryOp::Ratio | BinaryOp::CompareWithFloat(_), _, _)
        | (_, Value::BigInt(_), _)
        | (_, Value::Int(_), Value::BigInt(_)) => on_big_ints(op, left, right, random),
        _ => match operations::binary(op, left, right, random) {
            Err(Fault::Overflow { .. }) => on_big_ints(op, left, right, random),
            outcome => outcome,
        },
    }
}

fn on_big_ints(op: BinaryOp, left: &Value, right: &Value, random: &Random) -> Result<Value, Fault> {
    match (op, right) {
        (BinaryOp::Add, _) => apply(IntOp::Add, left, right),
        (BinaryOp::Subtract, _) => apply(IntOp::Subtract, left, right),
        (BinaryOp::Multiply, _) => apply(IntOp::Multiply, left, right),
        (BinaryOp::Divide, _) => apply(IntOp::Divide, left, right),
        (BinaryOp::FloorDivide, _) => apply(IntOp::FloorDivide, left, right),
        (BinaryOp::Ratio, _) => {
            big_ints::ratio(&left.big_int(), &right.big_int()).map(Value::Float)
        }
        (BinaryOp::Compare(how), _) => {
            Ok(Value::Bool(how.holds(&left.big_int(), &right.big_int())))
        }
        (BinaryOp::CompareWithFloat(how), &Value::Float(float)) => {
            Ok(Value::Bool(big_ints::compare_with_float(how, &left.big_int(), float)))
        }
        (BinaryOp::Random, _) => {
            Value::of_big_int(random.between_big(&left.big_int(), &right.big_int())?)
        }
        _ => ill_typed(),
    }
}

fn apply(op: IntOp, left: &Value, right: &Value) -> Result<Value, Fault> {
    Value::of_big_int(big_ints::apply(op, &left.big_int(), &right.big_int(), memory::room())?)
}

pub(crate) fn statistic(cells: &[Value], statistic: Statistic) -> Result<Value, Fault> {
    let found = match statistic {
        Statistic::Min => cells.iter().min_by_key(|cell| cell.big_int()),
        Statistic::Max => cells.iter().max_by_key(|cell| cell.big_int()),
        Statistic::Mean | Statistic::Std => {
            let floats = cells.iter().map(|cell| big_ints::to_float(&cell.big_int()));
            return big_ints::float_statistic(statistic, floats).map(Value::Float);
        }
    };
    Ok(found.unwrap_or_else(|| ill_typed()).clone())
}
