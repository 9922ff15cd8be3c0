//! The operations on unbounded ints. Each has the same result as in Python.
//!
//! A back end keeps a small int in one machine word, and calls these for the larger ones.

use std::cmp::Ordering;

use dashu_int::ops::{BitTest, DivRem, UnsignedAbs};
use dashu_ratio::Relaxed;
use lamb_ir::{BigInt, Comparison, Statistic};

use crate::arithmetic::IntOp;
use crate::{Fault, statistics};

/// Multiplying or dividing two long numbers needs working space of a few times their size.
const WORKING_SPACE: usize = 4;

/// Returns the memory that the digits take.
pub fn bytes(value: &BigInt) -> usize {
    size_of_val(value.as_sign_words().1)
}

/// Applies an operation. It first checks that the result fits in the `room` bytes that are left.
pub fn apply(op: IntOp, left: &BigInt, right: &BigInt, room: usize) -> Result<BigInt, Fault> {
    let shorter = bytes(left).min(bytes(right));
    let longer = bytes(left).max(bytes(right));
    let needed = match op {
        IntOp::Add | IntOp::Subtract => longer,
        IntOp::Multiply | IntOp::Divide | IntOp::FloorDivide => {
            longer + (1 + WORKING_SPACE) * shorter
        }
    };
    if needed > room {
        return Err(Fault::OutOfMemory);
    }
    Ok(match op {
        IntOp::Add => left + right,
        IntOp::Subtract => left - right,
        IntOp::Multiply => left * right,
        IntOp::Divide | IntOp::FloorDivide if right.is_zero() => {
            return Err(Fault::DivisionByZero(left.into()));
        }
        IntOp::Divide => left / right,
        IntOp::FloorDivide => {
            let (quotient, remainder) = left.div_rem(right);
            quotient - u8::from(!remainder.is_zero() && left.sign() != right.sign())
        }
    })
}

pub fn to_float(value: &BigInt) -> Result<f64, Fault> {
    Some(value.to_f64().value())
        .filter(|float| float.is_finite())
        .ok_or_else(|| Fault::NotAFloat(value.into()))
}

pub fn truncate(value: f64) -> Result<BigInt, Fault> {
    BigInt::try_from(value.trunc()).map_err(|_| Fault::NotAnInt(value))
}

/// Returns the float that is nearest to the exact quotient.
pub fn ratio(dividend: &BigInt, divisor: &BigInt) -> Result<f64, Fault> {
    if divisor.is_zero() {
        return Err(Fault::DivisionByZero(dividend.into()));
    }
    let is_exact = |value: &BigInt| value.bit_len() < f64::MANTISSA_DIGITS as usize;
    if is_exact(dividend) && is_exact(divisor) {
        return Ok(to_float(dividend)? / to_float(divisor)?);
    }
    let magnitude = Relaxed::from_parts(dividend.unsigned_abs().into(), divisor.unsigned_abs())
        .to_f64()
        .value();
    if magnitude.is_infinite() {
        return Err(Fault::QuotientTooLarge);
    }
    Ok(if dividend.sign() == divisor.sign() { magnitude } else { -magnitude })
}

pub fn compare_with_float(how: Comparison, int: &BigInt, float: f64) -> bool {
    match truncate(float) {
        Ok(whole) if *int != whole => how.holds(&int.cmp(&whole), &Ordering::Equal),
        Ok(_) => how.holds(&0.0, &float.fract()),
        // Any int compares with an infinity or NaN just as zero does.
        Err(_) => how.holds(&0.0, &float),
    }
}

/// Computes the mean or the standard deviation of elements that were converted to floats.
pub fn float_statistic(
    statistic: Statistic,
    elements: impl Iterator<Item = Result<f64, Fault>>,
) -> Result<f64, Fault> {
    let floats: Vec<f64> = elements.collect::<Result<_, _>>()?;
    Ok(if statistic == Statistic::Mean {
        statistics::mean(&floats)
    } else {
        statistics::standard_deviation(&floats)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn big(text: &str) -> BigInt {
        text.parse().unwrap()
    }

    fn power(base: i32, exponent: usize) -> BigInt {
        BigInt::from(base).pow(exponent)
    }

    #[test]
    fn a_conversion_rounds_as_reading_the_digits_does() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..3000 {
            // Just around the midpoint of two floats, where a second rounding would show.
            let midpoint = BigInt::from(random.i64(1 << 53..1 << 54) | 1) << random.usize(..900);
            let value = (midpoint + random.i8(-1..=1)) * random.choice([1, -1]).unwrap();
            assert_eq!(to_float(&value).unwrap(), value.to_string().parse::<f64>().unwrap());
            let scale = random.usize(..700);
            let quotient = ratio(&value, &power(10, scale)).unwrap();
            assert_eq!(
                quotient.to_bits(),
                format!("{value}e-{scale}").parse::<f64>().unwrap().to_bits()
            );
        }
    }

    #[test]
    fn ints_beyond_every_float_can_be_divided_but_not_converted() {
        let huge = power(10, 400);
        assert_eq!(ratio(&huge, &(&huge * -4)).unwrap(), -0.25);
        assert!(ratio(&BigInt::ZERO, &-&huge).unwrap().is_sign_negative());
        assert!(matches!(ratio(&huge, &big("3")), Err(Fault::QuotientTooLarge)));
        assert_eq!(
            to_float(&huge).unwrap_err().to_string(),
            "a number of about 401 digits does not fit in a float"
        );
    }

    #[test]
    fn a_comparison_with_a_float_is_exact() {
        let odd = big("9007199254740993");
        assert!(compare_with_float(Comparison::Greater, &odd, 9007199254740992.0));
        assert!(compare_with_float(Comparison::Greater, &big("-2"), -2.5));
        assert!(compare_with_float(Comparison::Equal, &BigInt::ZERO, -0.0));
        assert!(compare_with_float(Comparison::Less, &power(10, 400), f64::INFINITY));
        assert!(compare_with_float(Comparison::NotEqual, &odd, f64::NAN));
        assert!(!compare_with_float(Comparison::GreaterOrEqual, &odd, f64::NAN));
    }

    #[test]
    fn small_operands_give_what_64_bits_give() {
        for op in [IntOp::Add, IntOp::Subtract, IntOp::Multiply, IntOp::Divide, IntOp::FloorDivide]
        {
            for (left, right) in (-7..=7).flat_map(|left| (-3..=3).map(move |right| (left, right)))
            {
                let found =
                    apply(op, &left.into(), &right.into(), 100).map_err(|fault| fault.to_string());
                assert_eq!(
                    found,
                    op.apply(left, right).map(BigInt::from).map_err(|fault| fault.to_string())
                );
            }
        }
    }
}
