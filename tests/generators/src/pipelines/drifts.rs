//! The state `s`, which changes in each iteration and often stops being a small whole number late.

use lamb_generator::choices::when;
use lamb_generator::lambdish::code::Code;

use super::Maker;
use super::counters::Counter;
use super::routines::{Argument, Parameters};

/// The multiplier, increment and modulus of some random number generators.
const GENERATORS: [(i64, i64, i64); 6] = [
    (75, 74, 65537),
    (16807, 0, 2_147_483_647),
    (1_103_515_245, 0, 1 << 31),
    (1_103_515_245, 12345, 1 << 31),
    (1_664_525, 1_013_904_223, 1 << 32),
    (25_214_903_917, 11, 1 << 48),
];
/// How many of them stay below 2^52.
const SMALL_GENERATORS: usize = 2;

/// One way to make a state for a number of iterations.
type MakeDrift<M> = fn(&mut M, i64) -> Drift;

#[derive(Clone, Copy)]
enum Motion {
    Free,
    Add(i64),
    Multiply(i64),
    Divide(i64),
    /// It adds a quotient that is exact in every iteration but this one.
    AddShare(i64),
    Random(i64, i64, i64),
    Digits,
    Halve,
}

#[derive(Clone)]
pub(super) struct Drift {
    motion: Motion,
    pub(super) parameters: Parameters,
    pub(super) iterations: i64,
}

impl Drift {
    fn new(motion: Motion, first: i64, iterations: i64) -> Self {
        Self { motion, parameters: vec![("s", Argument::number(first))], iterations }
    }
}

impl Maker<'_> {
    /// A state for a recursion of at most `iterations` iterations.
    pub(super) fn drift(&mut self, iterations: i64) -> Drift {
        let is_large = self.mood.has_large_numbers;
        let is_inexact = self.mood.has_inexact_division;
        let kinds: [(u32, MakeDrift<Self>); 8] = [
            (4, |_, iterations| Drift {
                motion: Motion::Free,
                parameters: vec![("s", Argument::Start)],
                iterations,
            }),
            (when(is_large, 16), Self::adding),
            (when(is_large, 10), Self::multiplying),
            (if is_inexact { 16 } else { 2 }, Self::dividing),
            (if is_inexact { 8 } else { 1 }, |maker, iterations| {
                let is_inexact = maker.mood.has_inexact_division;
                let iteration =
                    if is_inexact { maker.late_iteration(iterations) } else { iterations + 2 };
                Drift::new(Motion::AddShare(iteration), 0, iterations)
            }),
            (if is_large { 6 } else { 2 }, Self::random),
            (2, |maker, iterations| {
                let first = maker.choices.pick(&[1234, 987_654_321, (1 << 52) - 1]) * maker.sign();
                Drift::new(Motion::Digits, first, iterations.min(20))
            }),
            (2, |maker, iterations| {
                Drift::new(Motion::Halve, maker.between(1, 999) * maker.sign(), iterations)
            }),
        ];
        let mut drift = self.choices.weighted(&kinds)(self, iterations);
        if let Motion::Add(by) | Motion::Multiply(by) | Motion::Divide(by) = drift.motion {
            drift.parameters.extend(self.choices.chance(35).then(|| ("by", Argument::number(by))));
        }
        drift
    }

    fn adding(&mut self, iterations: i64) -> Drift {
        let edge = self.edge();
        let late = self.late_iteration(iterations);
        let sign = self.sign();
        let by = self.choices.pick(&[1, 1, 3, 2, 1001, (edge / late.max(2)) | 1]);
        Drift::new(Motion::Add(sign * by), sign * (edge - by * late), iterations)
    }

    fn multiplying(&mut self, iterations: i64) -> Drift {
        let edge = self.edge();
        let by = self.choices.pick(&[3_i64, 2, -3, 7, -2, 10, 4097]);
        let late = self.late_iteration(iterations).min(edge.ilog(by.abs()).into());
        let first = (edge / by.abs().pow(late as u32) + self.between(0, 1)) * self.sign();
        Drift::new(Motion::Multiply(by), first, iterations.min(late + self.between(1, 5)))
    }

    fn dividing(&mut self, iterations: i64) -> Drift {
        let by = self.choices.pick(&[2_i64, 3, -2, 10, -3, 4, 6, 7]);
        let exact = iterations.min((1_i64 << 48).ilog(by.abs()).into());
        let first = by.pow(exact as u32) * self.choices.pick(&[1, -1, 11, -13]);
        let spare = if self.mood.has_inexact_division { self.between(0, 3) } else { -1 };
        Drift::new(Motion::Divide(by), first, (exact + spare).max(0))
    }

    fn random(&mut self, iterations: i64) -> Drift {
        let count = if self.mood.has_large_numbers { GENERATORS.len() } else { SMALL_GENERATORS };
        let (times, plus, modulus) = self.choices.pick(&GENERATORS[..count]);
        Drift::new(
            Motion::Random(times, plus, modulus),
            self.between(1, 99) * self.sign(),
            iterations,
        )
    }

    /// The state of the next iteration.
    pub(super) fn drifted(&mut self, drift: &Drift, counter: Counter) -> Code {
        let has_amount = drift.parameters.len() > 1;
        let amount = |by: i64| if has_amount { Code::word("by") } else { by.into() };
        match drift.motion {
            Motion::Free => self.changed("s".into()),
            Motion::Add(_) if has_amount => self.either_way("+", "s", "by"),
            Motion::Add(by) => self.plus("s", by),
            Motion::Multiply(2) if self.choices.chance(30) => call!("+", "s", "s"),
            Motion::Multiply(by) => self.either_way("*", "s", amount(by)),
            Motion::Divide(by) => call!("/", "s", amount(by)),
            Motion::AddShare(iteration) => {
                let by = self.choices.pick(&[2_i64, 3, -4, 10]);
                let slip = call!("if", call!("equal", "i", counter.at(iteration)), 1, 0);
                let share = call!("/", call!("+", call!("*", "i", by), slip), by);
                self.either_way("+", "s", share)
            }
            Motion::Random(times, plus, modulus) => {
                let product = self.either_way("*", "s", times);
                let sum = if plus == 0 { product } else { self.either_way("+", product, plus) };
                call!("%", sum, modulus)
            }
            Motion::Digits => self.quotient(&"s".into()),
            Motion::Halve => self.halved(&"s".into()),
        }
    }
}
