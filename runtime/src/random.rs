//! The random numbers of a run. They depend only on its seed.

use std::cell::RefCell;

use dashu_int::UBig;
use dashu_int::ops::{BitTest, UnsignedAbs};
use lamb_ir::{BigInt, FillPattern};

use crate::{Fault, Number};

pub struct Random(RefCell<fastrand::Rng>);

impl Random {
    pub fn new(seed: u64) -> Self {
        Self(fastrand::Rng::with_seed(seed).into())
    }

    /// Returns a seed that differs from run to run.
    pub fn fresh_seed() -> u64 {
        fastrand::u64(..)
    }

    /// Returns a uniformly random int, with both bounds included.
    pub fn between(&self, low: i64, high: i64) -> Result<i64, Fault> {
        if low > high {
            return Err(Fault::EmptyRange { low: Number::Int(low), high: Number::Int(high) });
        }
        Ok(self.0.borrow_mut().i64(low..=high))
    }

    /// Like [`Self::between`], and returns the same number as it if the bounds fit in 64 bits.
    pub fn between_big(&self, low: &BigInt, high: &BigInt) -> Result<BigInt, Fault> {
        if let (Ok(low), Ok(high)) = (low.try_into(), high.try_into()) {
            return self.between(low, high).map(BigInt::from);
        } else if low > high {
            return Err(Fault::EmptyRange { low: low.into(), high: high.into() });
        }
        // Rejection sampling: draw enough bits for the width. At least half the draws fit.
        let width = (high - low).unsigned_abs();
        let mut bytes = vec![0; width.bit_len().div_ceil(8)];
        loop {
            self.0.borrow_mut().fill(&mut bytes);
            let drawn = UBig::from_le_bytes(&bytes) >> (8 * bytes.len() - width.bit_len());
            if drawn <= width {
                return Ok(low + drawn);
            }
        }
    }

    pub fn fill(&self, elements: &mut [i64], pattern: FillPattern) {
        let length = elements.len() as i64;
        match pattern {
            FillPattern::Zeros => elements.fill(0),
            FillPattern::Ones => elements.fill(1),
            FillPattern::Indexes => {
                elements.iter_mut().zip(0..length).for_each(|(element, index)| *element = index)
            }
            FillPattern::Random => elements.fill_with(|| self.0.borrow_mut().i64(0..length)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// People keep the output of `--seed`, so a new version of the generator must not change it.
    #[test]
    fn a_seed_gives_the_same_numbers_in_every_release() {
        let random = Random::new(1);
        let drawn = [(); 4].map(|()| random.between(1, 1000).unwrap());
        assert_eq!(drawn, [658, 535, 240, 779]);
    }

    #[test]
    fn the_range_may_be_one_int_or_all_of_them() {
        let random = Random::new(1);
        assert_eq!(random.between(5, 5).unwrap(), 5);
        assert!(random.between(i64::MIN, i64::MAX).is_ok());
        assert_eq!(
            random.between(5, 4).unwrap_err().to_string(),
            "there is no random number from 5 to 4"
        );
    }

    #[test]
    fn big_bounds_give_each_int_between_them_and_no_other() {
        let random = Random::new(1);
        let low = BigInt::from(10).pow(30);
        let drawn: std::collections::BTreeSet<BigInt> =
            (0..100).map(|_| random.between_big(&low, &(&low + 4)).unwrap() - &low).collect();
        assert!(drawn.into_iter().eq((0..5).map(BigInt::from)));
    }
}
