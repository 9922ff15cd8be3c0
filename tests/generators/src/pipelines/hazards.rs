//! Code that fails, or never ends, at some element.

use lamb_generator::lambdish::code::{Code, Type};

use super::{Maker, list};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Hazard {
    Fails,
    Spins,
}

/// A hazard and the iteration in which it goes off.
#[derive(Clone)]
pub(super) struct Trap {
    hazard: Hazard,
    subject: Code,
    /// The value of the subject in that iteration, if it is known.
    at: Option<i64>,
}

impl Trap {
    pub(super) fn on_data(hazard: Hazard, subject: Code) -> Self {
        Self { hazard, subject, at: None }
    }

    pub(super) fn on_count(hazard: Hazard, counter: &str, at: i64) -> Self {
        Self { hazard, subject: counter.into(), at: Some(at) }
    }
}

impl Maker<'_> {
    /// Makes code of type `ty` with the trap in its first element, or else in front of it.
    pub(super) fn with_trap(
        &mut self,
        trap: Option<Trap>,
        ty: &Type,
        make: impl FnOnce(&mut Self) -> Code,
    ) -> Code {
        let Some(trap) = trap else { return make(self) };
        let is_inside = self.choices.chance(70);
        self.scope.trap = is_inside.then(|| trap.clone());
        let code = make(self);
        match self.scope.trap.take().is_some() || !is_inside {
            true => self.trapped(&trap, ty, code),
            false => code,
        }
    }

    /// A number that is zero when the trap goes off.
    fn fuse(&mut self, trap: &Trap) -> Code {
        match trap.at {
            Some(at) => self.either_way("-", &trap.subject, at),
            None => {
                let remainder = call!("%", &trap.subject, self.between(2, 7));
                call!("-", remainder, self.between(0, 1))
            }
        }
    }

    fn trigger(&mut self, trap: &Trap) -> Code {
        match trap.at {
            Some(at) => self.either_way("equal", &trap.subject, at),
            None => call!("equal", self.fuse(trap), 0),
        }
    }

    pub(super) fn trapped_number(&mut self, trap: &Trap, value: Code) -> Code {
        match (trap.hazard, self.choices.below(5)) {
            (Hazard::Fails | Hazard::Spins, 0) => self.trapped(trap, &Type::Num, value),
            (Hazard::Fails, 1) => call!("%", value, self.fuse(trap)),
            (Hazard::Fails, 2) => {
                let fuse = self.fuse(trap);
                call!("/", call!("*", value, &fuse), fuse)
            }
            (Hazard::Fails, 3) => {
                call!("head", call!("if", self.trigger(trap), list([]), list([value])))
            }
            // The value that fails is not used, and still the error must come.
            (Hazard::Fails, _) => call!("head", list([value, call!("%", 1, self.fuse(trap))])),
            (Hazard::Spins, _) => {
                let fuse = self.fuse(trap);
                let name = self.spinner();
                call!(name, fuse, value)
            }
        }
    }

    pub(super) fn trapped(&mut self, trap: &Trap, ty: &Type, code: Code) -> Code {
        let trigger = self.trigger(trap);
        let number = match (trap.hazard, self.choices.below(4)) {
            (Hazard::Spins, _) => call!(self.spinner(), 0, &trap.subject),
            (Hazard::Fails, 0) => call!("head", list([])),
            (Hazard::Fails, 1) => call!("/", &trap.subject, self.zero()),
            (Hazard::Fails, 2) => call!("%", &trap.subject, self.zero()),
            (Hazard::Fails, _) => call!("head", call!("tail", list([]))),
        };
        let bad = match ty {
            Type::Bool => call!("<", number, 0),
            Type::List(_) if trap.hazard == Hazard::Fails && self.choices.chance(40) => {
                call!("tail", Code::word(ty))
            }
            Type::Num | Type::Char | Type::List(_) | Type::Function(..) => {
                (0..ty.depth()).fold(number, |inner, _| list([inner]))
            }
        };
        self.branch(trigger, bad, code)
    }

    /// Names a function that gives its second argument, but never ends if its first is zero.
    /// It may loop on the spot, count, or use up the stack or the heap.
    fn spinner(&mut self) -> String {
        let name = self.new_name("spin");
        let again = match self.choices.weighted(&[(4, 0), (2, 1), (2, 2), (1, 3), (1, 4)]) {
            0 => call!(&name, "z", "x"),
            1 => call!(&name, call!("*", "z", 2), call!("%", call!("+", "x", 1), 7)),
            2 => call!(&name, "z", call!("+", "x", 1)),
            3 => self.either_way("+", 1, call!(&name, "z", "x")),
            _ => {
                let grow = self.new_name("grow");
                let body = call!(&grow, call!("insert", 1, "l"));
                self.declare(&grow, "[num] l ", &Type::Num, body);
                call!(grow, list(["x".into()]))
            }
        };
        let body = self.branch(call!("equal", "z", 0), again, "x".into());
        self.declare(&name, "num z, num x ", &Type::Num, body);
        name
    }
}
