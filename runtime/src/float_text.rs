//! The ways in which the languages, and the compilers that people write for them, write a float.

use std::fmt::Write;
use std::ops::Range;

use lamb_ir::FloatNotation;

pub fn push_float(text: &mut String, value: f64, notation: FloatNotation) {
    let [infinity, minus_infinity, nan] = match notation {
        FloatNotation::SixDecimals | FloatNotation::Go => ["+Inf", "-Inf", "NaN"],
        FloatNotation::Rust => ["inf", "-inf", "NaN"],
        FloatNotation::Python
        | FloatNotation::Decimals(_)
        | FloatNotation::Digits(_)
        | FloatNotation::Rounded(_) => ["inf", "-inf", "nan"],
        FloatNotation::JavaScript | FloatNotation::Java => ["Infinity", "-Infinity", "NaN"],
    };
    match notation {
        _ if value.is_nan() => text.push_str(nan),
        _ if value.is_infinite() => {
            text.push_str(if value > 0.0 { infinity } else { minus_infinity })
        }
        FloatNotation::SixDecimals => match i64::try_from(value as i128) {
            Ok(whole) if whole as f64 == value => _ = write!(text, "{whole}"),
            _ => _ = write!(text, "{value:.6}"),
        },
        FloatNotation::Python => Shortest::of(value).push(text, -4..16, ".0", 2),
        FloatNotation::Go => Shortest::of(value).push(text, -4..6, "", 2),
        // Adding zero drops the sign of a negative zero.
        FloatNotation::JavaScript => Shortest::of(value + 0.0).push(text, -6..21, "", 1),
        FloatNotation::Java => Shortest::of(value).push_as_java(text),
        FloatNotation::Rust => _ = write!(text, "{value}"),
        FloatNotation::Decimals(count) => _ = write!(text, "{value:.0$}", count.into()),
        FloatNotation::Digits(count) => {
            let count = count.max(1);
            let rounded = format!("{value:.0$e}", usize::from(count - 1));
            Shortest::from_text(&rounded).push(text, -4..count.into(), "", 2);
        }
        FloatNotation::Rounded(count) => {
            let rounded = format!("{value:.0$}", count.into()).parse().unwrap_or(value);
            push_float(text, rounded, FloatNotation::Python);
        }
    }
}

/// The fewest digits that read back as a float, and the decimal exponent of the first.
struct Shortest {
    is_negative: bool,
    digits: String,
    exponent: i32,
}

impl Shortest {
    /// Uses Ryū, which breaks a tie toward the even digit like the originals. `std` rounds up.
    fn of(value: f64) -> Self {
        Self::from_text(ryu::Buffer::new().format_finite(value))
    }

    fn from_text(text: &str) -> Self {
        let is_negative = text.starts_with('-');
        let text = text.trim_start_matches('-');
        let (mantissa, scale) = text.split_once('e').unwrap_or((text, "0"));
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let all_digits = format!("{whole}{fraction}");
        let significant = all_digits.trim_start_matches('0');
        let scale: i32 = scale.parse().expect("an integer follows the `e`");
        let (digits, exponent) = match significant.trim_end_matches('0') {
            "" => ("0", 0),
            digits => (digits, scale + significant.len() as i32 - fraction.len() as i32 - 1),
        };
        Self { is_negative, digits: digits.to_owned(), exponent }
    }

    fn push_as_java(&self, text: &mut String) {
        let positional = -3..7;
        if positional.contains(&self.exponent) {
            return self.push(text, positional, ".0", 1);
        }
        let mantissa = Self { exponent: 0, digits: self.digits.clone(), ..*self };
        mantissa.push(text, positional, ".0", 1);
        _ = write!(text, "E{}", self.exponent);
    }

    fn push(
        &self,
        text: &mut String,
        positional: Range<i32>,
        after_whole: &str,
        exponent_width: usize,
    ) {
        let Self { digits, exponent, .. } = self;
        if self.is_negative {
            text.push('-');
        }
        let magnitude = exponent.unsigned_abs() as usize;
        _ = if !positional.contains(exponent) {
            let (first, rest) = digits.split_at(1);
            let point = if rest.is_empty() { "" } else { "." };
            let sign = if *exponent < 0 { '-' } else { '+' };
            write!(text, "{first}{point}{rest}e{sign}{magnitude:0exponent_width$}")
        } else if *exponent < 0 {
            write!(text, "0.{digits:0>width$}", width = digits.len() + magnitude - 1)
        } else if digits.len() <= magnitude + 1 {
            write!(text, "{digits:0<width$}{after_whole}", width = magnitude + 1)
        } else {
            let (whole, fraction) = digits.split_at(magnitude + 1);
            write!(text, "{whole}.{fraction}")
        };
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[track_caller]
    fn check(notation: FloatNotation, values: &[f64], expected: &str) {
        let mut text = String::new();
        for &value in values {
            push_float(&mut text, value, notation);
            text.push(' ');
        }
        assert_eq!(text.trim_end(), expected);
    }

    const SPECIAL: [f64; 5] = [0.0, -0.0, f64::INFINITY, f64::NEG_INFINITY, -f64::NAN];

    #[test]
    fn six_decimals_round_half_to_even() {
        check(FloatNotation::SixDecimals, &SPECIAL, "0 0 +Inf -Inf NaN");
        check(
            FloatNotation::SixDecimals,
            &[1.0 / 128.0, 3.0 / 128.0, -1e-7, -(2f64.powi(63)), 2f64.powi(63)],
            "0.007812 0.023438 -0.000000 -9223372036854775808 9223372036854775808.000000",
        );
    }

    #[test]
    fn python_keeps_a_point_in_whole_numbers() {
        check(FloatNotation::Python, &SPECIAL, "0.0 -0.0 inf -inf nan");
        check(
            FloatNotation::Python,
            &[1e15, 1e16, 1e-4, -2.5e-5, 5e-324, 0.1 + 0.2],
            "1000000000000000.0 1e+16 0.0001 -2.5e-05 5e-324 0.30000000000000004",
        );
    }

    #[test]
    fn go_takes_an_exponent_at_a_million() {
        check(FloatNotation::Go, &SPECIAL, "0 -0 +Inf -Inf NaN");
        check(
            FloatNotation::Go,
            &[999999.5, 1e6, 1234567.5, 1e-5, 300.0],
            "999999.5 1e+06 1.2345675e+06 1e-05 300",
        );
    }

    #[test]
    fn javascript_does_not_pad_its_exponent() {
        check(FloatNotation::JavaScript, &SPECIAL, "0 0 Infinity -Infinity NaN");
        check(
            FloatNotation::JavaScript,
            &[1e20, 1e21, 1e-6, 1.25e-7],
            "100000000000000000000 1e+21 0.000001 1.25e-7",
        );
    }

    #[test]
    fn a_tie_between_two_shortest_forms_goes_to_the_even_digit() {
        let base = 2f64.powi(50);
        check(
            FloatNotation::Python,
            &[base + 0.25, base + 0.75],
            "1125899906842624.2 1125899906842624.8",
        );
    }

    #[test]
    fn the_notations_of_other_compilers() {
        let values = [3.0, -0.125, 0.00001, 12345678.0, 2.0 / 3.0];
        check(FloatNotation::Java, &values, "3.0 -0.125 1.0E-5 1.2345678E7 0.6666666666666666");
        check(FloatNotation::Rust, &values, "3 -0.125 0.00001 12345678 0.6666666666666666");
        check(FloatNotation::Decimals(2), &values, "3.00 -0.12 0.00 12345678.00 0.67");
        check(FloatNotation::Digits(6), &values, "3 -0.125 1e-05 1.23457e+07 0.666667");
        check(FloatNotation::Rounded(2), &values, "3.0 -0.12 0.0 12345678.0 0.67");
    }
}
