//! The operations on numbers that can fail. Native code tests for failure inline, and then calls
//! these to build the error.

use crate::{Fault, Number};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum IntOp {
    Add,
    Subtract,
    Multiply,
    /// Rounds toward zero.
    Divide,
    /// Rounds toward minus infinity.
    FloorDivide,
}

impl IntOp {
    #[inline]
    fn symbol(self) -> char {
        match self {
            Self::Add => '+',
            Self::Subtract => '-',
            Self::Multiply => '*',
            Self::Divide | Self::FloorDivide => '/',
        }
    }

    #[inline]
    pub fn apply(self, left: i64, right: i64) -> Result<i64, Fault> {
        let result = match self {
            Self::Add => left.checked_add(right),
            Self::Subtract => left.checked_sub(right),
            Self::Multiply => left.checked_mul(right),
            Self::Divide | Self::FloorDivide if right == 0 => {
                return Err(Fault::DivisionByZero(Number::Int(left)));
            }
            Self::Divide => left.checked_div(right),
            Self::FloorDivide => (left.checked_div(right)).map(|quotient| {
                quotient - i64::from(left % right != 0 && (left < 0) != (right < 0))
            }),
        };
        match result {
            Some(result) => Ok(result),
            None => Err(Fault::Overflow { symbol: self.symbol(), left, right }),
        }
    }
}

pub fn negate(value: i64) -> Result<i64, Fault> {
    value.checked_neg().ok_or(Fault::NegationOverflow)
}

#[inline]
pub fn divide(dividend: f64, divisor: f64) -> Result<f64, Fault> {
    if divisor == 0.0 {
        return Err(Fault::DivisionByZero(Number::Float(dividend)));
    }
    Ok(dividend / divisor)
}

#[inline]
pub fn remainder(dividend: f64, divisor: f64) -> Result<f64, Fault> {
    if divisor == 0.0 {
        return Err(Fault::RemainderByZero(Number::Float(dividend)));
    }
    Ok(dividend % divisor)
}

/// The floats that truncate to an int.
pub const INT_RANGE: std::ops::Range<f64> = i64::MIN as f64..-(i64::MIN as f64);

pub fn truncate(value: f64) -> Result<i64, Fault> {
    if INT_RANGE.contains(&value) { Ok(value as i64) } else { Err(Fault::NotAnInt(value)) }
}

/// Checks an index against an array of `size` elements, and returns it as a `usize`.
#[inline]
pub fn position(index: i64, size: u64) -> Result<usize, Fault> {
    match usize::try_from(index) {
        Ok(position) if (position as u64) < size => Ok(position),
        _ => Err(Fault::IndexOutOfRange { index: Number::Int(index), size }),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_two_divisions_differ_only_on_an_inexact_negative_quotient() {
        for (left, right, truncated, floored) in
            [(7, 2, 3, 3), (-7, 2, -3, -4), (7, -2, -3, -4), (-7, -2, 3, 3), (-6, 2, -3, -3)]
        {
            assert_eq!(IntOp::Divide.apply(left, right).unwrap(), truncated);
            assert_eq!(IntOp::FloorDivide.apply(left, right).unwrap(), floored);
        }
    }

    #[test]
    fn the_smallest_int_over_minus_one_overflows() {
        assert_eq!(
            IntOp::FloorDivide.apply(i64::MIN, -1).unwrap_err().to_string(),
            "integer overflow: -9223372036854775808 / -1 does not fit in an int"
        );
    }

    #[test]
    fn truncation_takes_the_smallest_int_but_not_its_negation() {
        assert_eq!(truncate(i64::MIN as f64).unwrap(), i64::MIN);
        assert_eq!(truncate(-2.9).unwrap(), -2);
        assert!(truncate(-(i64::MIN as f64)).is_err());
        assert!(truncate(f64::NAN).is_err());
    }
}
