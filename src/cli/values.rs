//! Parsers for the values of flags.

use std::num::NonZeroUsize;
use std::time::Duration;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use lamb_frontend::Language;
use lamb_ir::IntRange;
use lamb_runtime::MemoryLimit;

const MIN_MEMORY: u64 = 1 << 20;

pub(super) fn language() -> impl TypedValueParser<Value = Language> {
    PossibleValuesParser::new(Language::with_aliases().map(Language::chosen_id))
        .try_map(|id| Language::from_id(&id).ok_or("there is no such language"))
}

pub(super) fn size(text: &str) -> Result<u64, &'static str> {
    const FORM: &str = "a size is a number and K, M or G, as in 64M";
    let lowercase = text.to_ascii_lowercase();
    let (number, unit) =
        lowercase.split_at(lowercase.find(char::is_alphabetic).unwrap_or(text.len()));
    let shift = match unit {
        "" | "b" => 0,
        "k" | "kb" | "kib" => 10,
        "m" | "mb" | "mib" => 20,
        "g" | "gb" | "gib" => 30,
        _ => return Err(FORM),
    };
    let bytes = (number.trim().parse::<f64>().map_err(|_| FORM)? * f64::from(1 << shift)) as u64;
    let is_possible = (MIN_MEMORY..=MemoryLimit::MAX_BYTES).contains(&bytes);
    if is_possible { Ok(bytes) } else { Err("the limit must be from 1M to 16G") }
}

pub(super) fn seconds(text: &str) -> Result<Duration, &'static str> {
    let duration = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration
        .filter(|duration| !duration.is_zero())
        .ok_or("a time is a number of seconds above 0, as in 2.5")
}

#[derive(clap::Args, Clone, Copy, Default)]
pub(super) struct BigInts {
    /// Let ints grow to any size. Lambdish has none, and is not affected
    #[arg(long)]
    big_ints: bool,
}

impl BigInts {
    pub(super) fn range(self) -> IntRange {
        if self.big_ints { IntRange::Unbounded } else { IntRange::Bits64 }
    }

    /// The flag, to pass on to another lamb.
    pub(super) fn argument(self) -> Option<&'static str> {
        self.big_ints.then_some("--big-ints")
    }
}

pub(super) fn threads(text: &str) -> Result<NonZeroUsize, &'static str> {
    text.parse().map_err(|_| "a number of threads is 1 or more")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_are_binary_and_take_any_letter_case() {
        assert_eq!(size("64M"), Ok(64 << 20));
        assert_eq!(size("1.5gib"), Ok(3 << 29));
        assert_eq!(size("1048576"), Ok(1 << 20));
        for refused in ["", "M", "-1G", "64", "17G", "1T", "nan", "1 2M"] {
            assert!(size(refused).is_err(), "{refused}");
        }
    }

    #[test]
    fn a_time_is_positive_and_finite() {
        assert_eq!(seconds("0.5"), Ok(Duration::from_millis(500)));
        for refused in ["0", "-1", "inf", "NaN", "1s"] {
            assert!(seconds(refused).is_err(), "{refused}");
        }
    }
}
