//! The random numbers of a run, which its seed alone decides.

use std::cell::RefCell;

use lamb_ir::FillPattern;

use crate::Fault;

pub struct Random(RefCell<fastrand::Rng>);

impl Random {
    pub fn new(seed: u64) -> Self {
        Self(fastrand::Rng::with_seed(seed).into())
    }

    /// A seed that differs from run to run.
    pub fn fresh_seed() -> u64 {
        fastrand::u64(..)
    }

    /// A uniform choice, with both bounds included.
    pub fn between(&self, low: i64, high: i64) -> Result<i64, Fault> {
        if low > high {
            return Err(Fault::EmptyRange { low, high });
        }
        Ok(self.0.borrow_mut().i64(low..=high))
    }

    pub fn fill(&self, cells: &mut [i64], pattern: FillPattern) {
        let length = cells.len() as i64;
        match pattern {
            FillPattern::Zeros => cells.fill(0),
            FillPattern::Ones => cells.fill(1),
            FillPattern::Indexes => {
                cells.iter_mut().zip(0..length).for_each(|(cell, index)| *cell = index)
            }
            FillPattern::Random => cells.fill_with(|| self.0.borrow_mut().i64(0..length)),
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
        assert!(matches!(random.between(5, 4), Err(Fault::EmptyRange { low: 5, high: 4 })));
    }
}
