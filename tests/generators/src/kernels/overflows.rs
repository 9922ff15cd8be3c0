//! Ints that reach an end of their range in one iteration, or pass it by one.

use lamb_generator::choices::when;
use lamb_generator::imperative::nodes::*;
use lamb_generator::imperative::variables::Type;

use super::hazards::Hazard;
use super::{Kernel, conditional};

const FACTORS: [i64; 9] = [2, 3, -1, -2, 8, 10, 1 << 31, 3_037_000_499, -(1 << 32)];
const TERMS: [i64; 6] = [1, 7, -1, -20, 1 << 62, -(1 << 32)];

/// How a value depends on the counter.
#[derive(Clone, Copy, PartialEq)]
enum Line {
    EvenSum,
    GrowingSum,
    Shifted,
    Scaled,
}

fn nearest_int(value: i128) -> i64 {
    value.clamp(i64::MIN.into(), i64::MAX.into()) as i64
}

/// An end of the ints, or the number just beyond it.
fn edge(is_greatest: bool, is_beyond: bool) -> i128 {
    match is_greatest {
        true => i128::from(i64::MAX) + i128::from(is_beyond),
        false => i128::from(i64::MIN) - i128::from(is_beyond),
    }
}

impl Kernel<'_, '_> {
    /// One operation on an element, whose result no other statement reads.
    pub(super) fn overflowing_map(&mut self, hazard: Hazard) -> Vec<Stmt> {
        let is_guarded = !hazard.fails && self.chance(35);
        let is_beyond = hazard.fails || is_guarded;
        let divides = when(self.maker.features.divides_ints_to_int, 1);
        // `None` stands for a negation.
        let operator = self.weighted(&[
            (6, Some(Infix::Add)),
            (5, Some(Infix::Subtract)),
            (6, Some(Infix::Multiply)),
            (1, None),
            (divides, Some(Infix::Divide)),
        ]);
        let (operand, peak) = self.operand_and_peak(operator, is_beyond);
        let mut plants = vec![(hazard.iteration, peak)];
        // A later element fails too, and has another value for the message.
        if is_beyond && hazard.iteration + 1 < self.sweep.reach && self.chance(30) {
            let later = self
                .between(hazard.iteration + 1, (hazard.iteration + 8).min(self.sweep.reach - 1));
            plants.push((later, peak.saturating_add(peak.signum())));
        }
        let usual = self.pick(&[1, 0, -1]);
        let element = self.planted_element("peaks", Type::Int, usual, &plants);
        let operand = match self.chance(35) {
            true => self.planted_element("operands", Type::Int, operand, &[]),
            false => self.amount(operand),
        };
        let value = match operator {
            None => element.clone().prefixed(Prefix::Minus),
            Some(operator @ (Infix::Add | Infix::Multiply)) if self.chance(30) => {
                operand.with(operator, element.clone())
            }
            Some(Infix::Add) if self.chance(20) => {
                element.clone().plus(operand.clone()).minus(operand)
            }
            Some(operator) => element.clone().with(operator, operand),
        };
        let target = match self.weighted(&[(6, 0), (when(hazard.fails, 3), 1), (1, 2)]) {
            0 => self.planted_element("results", Type::Int, 0, &[]),
            1 => element.clone(),
            // The result is dead in all iterations but the last, and still the error must come.
            _ => self.changing("last", Type::Int, int(0)),
        };
        let lines = vec![assign(&target, value)];
        if !is_guarded {
            return lines;
        }
        let is_safe = element.with(if peak > 0 { LESS } else { GREATER }, self.amount(peak));
        let otherwise = Vec::from_iter(self.chance(60).then(|| assign(&target, int(9))));
        conditional(is_safe, lines, otherwise)
    }

    /// A right operand, and a left one that takes the result to an edge.
    fn operand_and_peak(&mut self, operator: Option<Infix>, is_beyond: bool) -> (i64, i64) {
        match operator {
            Some(Infix::Add | Infix::Subtract) => {
                let term = self.pick(&TERMS);
                let gain = if operator == Some(Infix::Add) { term } else { -term };
                (term, nearest_int(edge(gain > 0, is_beyond) - i128::from(gain)))
            }
            Some(Infix::Multiply) => {
                let factor = self.pick(&FACTORS);
                let last = edge(factor == -1 || self.chance(50), false) / i128::from(factor);
                (factor, nearest_int(last + last.signum() * i128::from(is_beyond)))
            }
            Some(Infix::Divide | Infix::Compare(_) | Infix::And | Infix::Or) | None => {
                (-1, i64::MIN + i64::from(!is_beyond))
            }
        }
    }

    /// A sum that is at an edge in one iteration, and comes back in the next. Around that it may
    /// swing so widely that a sum of every other term would overflow.
    pub(super) fn overflowing_sum(&mut self, hazard: Hazard) -> Vec<Stmt> {
        let sign = self.pick(&[1, -1]);
        let usual = self.pick(&[1, 0, 3]);
        let subtracts = self.chance(25);
        let start = sign * self.pick(&[1, 1000, 1 << 62, i64::MAX - 1000]);
        let swings = self.weighted(&[(3, 0), (1, 2), (2, 8)]);
        let first_swing = self.between(0, self.sweep.reach - 1);
        let turned = |term: i128| if subtracts { -term } else { term };
        let mut total = i128::from(start);
        let mut plants = Vec::new();
        for iteration in 0..self.sweep.reach {
            let wanted = if iteration == hazard.iteration {
                edge(sign > 0, hazard.fails)
            } else if iteration == hazard.iteration + 1 {
                (sign * self.pick(&[5, i64::MAX - 1000])).into()
            } else if (first_swing..first_swing + swings).contains(&iteration) {
                (sign * if iteration % 2 == 0 { 5 } else { i64::MAX - 1000 }).into()
            } else {
                total += i128::from(sign * usual);
                continue;
            };
            plants.push((iteration, nearest_int(turned(wanted - total))));
            total = wanted;
        }
        let term = self.planted_element(
            "terms",
            Type::Int,
            nearest_int(turned((sign * usual).into())),
            &plants,
        );
        let start = self.amount(start);
        let total = self.changing("brim", Type::Int, start);
        vec![assign(
            &total,
            total.clone().with(if subtracts { Infix::Subtract } else { Infix::Add }, term),
        )]
    }

    /// A value that moves toward an edge with the counter. Unless it fails, it ends there.
    pub(super) fn overflowing_line(&mut self, hazard: Hazard) -> Vec<Stmt> {
        let iteration = if hazard.fails { hazard.iteration } else { self.sweep.reach - 1 };
        let rises = !self.chance(40);
        let rate = self.pick(&[1, 3, 1 << 20, 1 << 48]);
        let (operator, sign) = if rises { (Infix::Add, 1) } else { (Infix::Subtract, -1) };
        // This is 1 in the first iteration, and grows by the stride.
        let direction = self.sweep.step.signum();
        let stride = self.sweep.step.abs();
        let offset = 1 - direction * self.sweep.at(0);
        let progress_in = |iteration: i64| 1 + iteration * stride;
        let start_for =
            |gain: i64| nearest_int(edge(rises, hazard.fails) - sign * i128::from(gain));
        self.is_doomed |= hazard.fails;
        let line = self.pick(&[Line::EvenSum, Line::GrowingSum, Line::Shifted, Line::Scaled]);
        let gain =
            if line == Line::EvenSum { self.amount(rate) } else { self.affine(direction, offset) };
        let value = match line {
            Line::EvenSum | Line::GrowingSum => {
                let gain_in =
                    |iteration| if line == Line::EvenSum { rate } else { progress_in(iteration) };
                let start = self.amount(start_for((0..=iteration).map(gain_in).sum()));
                let total = self.changing("brim", Type::Int, start);
                return vec![assign(&total, total.clone().with(operator, gain))];
            }
            Line::Shifted => self.amount(start_for(progress_in(iteration))).with(operator, gain),
            Line::Scaled => {
                let factor = edge(rises, false) / i128::from(progress_in(iteration));
                gain.times(self.amount(nearest_int(factor + sign * i128::from(hazard.fails))))
            }
        };
        let target = match self.has_arrays() {
            true => self.planted_element("results", Type::Int, 0, &[]),
            false => self.changing("last", Type::Int, int(0)),
        };
        vec![assign(&target, value)]
    }
}
