//! Statistics over the elements of an array, which must not be empty.
//!
//! The loops work on eight independent lanes, which the Rust compiler turns into SIMD instructions.
//! The language specifies that order of addition for a sum.

const LANES: usize = 8;
/// Above this many elements a sum is split in two.
const MAX_BLOCK_LENGTH: usize = 128;

/// An int or a float.
pub trait Numeric: Copy + PartialOrd {
    fn to_float(self) -> f64;
}

impl Numeric for i64 {
    fn to_float(self) -> f64 {
        self as f64
    }
}

impl Numeric for f64 {
    fn to_float(self) -> f64 {
        self
    }
}

pub fn min<T: Numeric>(elements: &[T]) -> T {
    first_best(elements, |element, best| element < best)
}

pub fn max<T: Numeric>(elements: &[T]) -> T {
    first_best(elements, |element, best| element > best)
}

pub fn mean<T: Numeric>(elements: &[T]) -> f64 {
    (0.0 + pairwise_sum(elements, T::to_float)) / elements.len() as f64
}

pub fn standard_deviation<T: Numeric>(elements: &[T]) -> f64 {
    let mean = mean(elements);
    let square = |element: T| (element.to_float() - mean) * (element.to_float() - mean);
    (pairwise_sum(elements, square) / elements.len() as f64).sqrt()
}

/// Returns the first element that no other beats, just as a scan from left to right would.
fn first_best<T: Numeric>(elements: &[T], beats: impl Fn(T, T) -> bool) -> T {
    let better = |best: T, element: T| if beats(element, best) { element } else { best };
    let (rows, rest) = elements.as_chunks::<LANES>();
    let mut lanes = [elements[0]; LANES];
    for row in rows {
        lanes = std::array::from_fn(|lane| better(lanes[lane], row[lane]));
    }
    let best = lanes.iter().chain(rest).copied().fold(elements[0], better);
    // The two zeros of a float are equal but print differently, so it matters which came first.
    if best.to_float() == 0.0 {
        return elements.iter().copied().find(|&element| element == best).unwrap_or(best);
    }
    best
}

fn pairwise_sum<T: Copy>(elements: &[T], term: impl Fn(T) -> f64 + Copy) -> f64 {
    if elements.len() > MAX_BLOCK_LENGTH {
        let (first, second) = elements.split_at(LANES * (elements.len() / (2 * LANES)));
        return pairwise_sum(first, term) + pairwise_sum(second, term);
    }
    let (rows, rest) = elements.as_chunks::<LANES>();
    let of_rows = rows.split_first().map_or(0.0, |(first, others)| {
        let mut r = first.map(term);
        for row in others {
            r = std::array::from_fn(|lane| r[lane] + term(row[lane]));
        }
        ((r[0] + r[1]) + (r[2] + r[3])) + ((r[4] + r[5]) + (r[6] + r[7]))
    });
    rest.iter().fold(of_rows, |sum, &element| sum + term(element))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lanes_find_what_a_plain_scan_finds() {
        let mut random = fastrand::Rng::with_seed(3);
        for length in 1..400 {
            let choices = [0.0, -0.0, f64::NAN, if length % 2 == 0 { 1.0 } else { -1.0 }];
            let elements: Vec<f64> = (0..length).map(|_| choices[random.usize(..4)]).collect();
            let scan = |beats: fn(&f64, &f64) -> bool| {
                elements.iter().fold(elements[0], |best, element| {
                    if beats(element, &best) { *element } else { best }
                })
            };
            assert_eq!(min(&elements).to_bits(), scan(f64::lt).to_bits());
            assert_eq!(max(&elements).to_bits(), scan(f64::gt).to_bits());
        }
    }

    #[test]
    fn a_sum_of_eight_is_taken_in_pairs() {
        // From left to right every 1 is lost. In pairs, only the first is.
        let elements = [2f64.powi(53), 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0];
        assert_eq!(mean(&elements) * 8.0, 2f64.powi(53) + 6.0);
        assert_eq!(mean(&elements[..7]), 2f64.powi(53) / 7.0);
    }

    #[test]
    fn the_deviation_is_that_of_the_population() {
        assert_eq!(standard_deviation(&[2, 4, 4, 4, 5, 5, 7, 9]), 2.0);
    }
}
