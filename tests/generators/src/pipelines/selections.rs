//! Loops and recursions full of small `if`s, some of which have a side that must not run.

use lamb_generator::choices::when;
use lamb_generator::lambdish::code::{Code, Type};

use super::routines::Argument;
use super::{Maker, list};

#[derive(Clone, Copy)]
enum Form {
    Extreme,
    Absolute,
    Either,
    OnFlag,
    OnEqualities,
    /// The head of a list that may be empty.
    Head,
    /// A product that is taken only while it is small.
    Product,
    /// A remainder that is taken only if the divisor is not zero.
    Remainder,
}

/// No literal is infinite, but the square of this one is.
fn infinity() -> Code {
    let large = format!("1{}", "0".repeat(160));
    call!("*", &*large, &*large)
}

impl Maker<'_> {
    /// It carries the numbers `a` and `b`, the flag `p`, and the list `l`, which runs out early.
    pub(super) fn selections(&mut self) -> (Code, Type) {
        let iterations = self.between(2, 24);
        let counter = self.counter(iterations);
        let ty = Type::Num.list();
        let has_specials = self.choices.chance(30);
        let items = Vec::from_iter((0..self.between(0, 9)).map(|_| self.extreme(has_specials)));
        let mut parameters = counter.parameters();
        parameters.extend([
            ("a", Argument::number(self.extreme(has_specials))),
            ("b", Argument::number(self.extreme(has_specials))),
            ("p", Argument::Fixed(Type::Bool, Code::word(self.choices.chance(50)))),
            ("l", Argument::Fixed(ty.clone(), list(items))),
        ]);
        let routine = self.routine("pick", parameters, &ty, |maker, mut iteration| {
            maker.scope.elements = ["a", "b", "i"].map(Code::from).to_vec();
            iteration.changes.push(("i", maker.advanced(counter, 1)));
            iteration.changes.push(("a", maker.selection(1)));
            iteration.changes.extend(maker.choices.chance(70).then(|| ("b", maker.selection(0))));
            iteration
                .changes
                .extend(maker.choices.chance(60).then(|| ("p", maker.selected_flag())));
            iteration
                .changes
                .extend(maker.choices.chance(80).then(|| ("l", maker.selected_rest())));
            let step = match maker.choices.below(3) {
                0 => iteration.again(),
                1 => call!("insert", maker.selection(0), iteration.again()),
                _ => call!("append", iteration.again(), list([maker.selection(0)])),
            };
            let base = list(["a".into(), "b".into(), call!("if", "p", 1, 0)]);
            let is_over = maker.is_over(counter, true);
            maker.branch(is_over, base, step)
        });
        (self.start(&routine, &[], None), ty)
    }

    /// A constant that may be too large to square, infinite, or not a number.
    fn extreme(&mut self, has_specials: bool) -> Code {
        let special = when(has_specials, 2);
        match self.choices.weighted(&[(10, 0), (2, 1), (special, 2), (special, 3), (special, 4)]) {
            0 => self.constant(),
            1 => (self.choices.pick(&[1_i64 << 27, 1 << 33, (1 << 52) - 9]) * self.sign()).into(),
            2 => call!("*", infinity(), self.sign()),
            3 => call!("*", infinity(), 0),
            _ => self.choices.pick(&["-0", "0.5", "-2.5"]).into(),
        }
    }

    fn selection(&mut self, depth: usize) -> Code {
        self.part(|maker| {
            let form = maker.choices.weighted(&[
                (5, Form::Extreme),
                (2, Form::Absolute),
                (3, Form::Either),
                (2, Form::OnFlag),
                (2, Form::OnEqualities),
                (6, Form::Head),
                (3, Form::Product),
                (1, Form::Remainder),
            ]);
            let value = maker.varying();
            let other = maker.operand();
            let (test, then) = maker.guarded_side(form, &value, &other);
            if depth > 0 && maker.choices.chance(30) {
                let inner = maker.selection(depth - 1);
                return maker.branch(test, then, inner);
            }
            let otherwise = match form {
                Form::Absolute => value,
                Form::Extreme | Form::Head | Form::Remainder => other,
                Form::Either | Form::OnFlag | Form::OnEqualities | Form::Product => {
                    maker.choices.pick(&[other, call!("-", &value, 1), call!("+", value, "i")])
                }
            };
            maker.branch(test, then, otherwise)
        })
    }

    /// A test, and the side that it guards.
    fn guarded_side(&mut self, form: Form, value: &Code, other: &Code) -> (Code, Code) {
        let sum = call!("+", value, other);
        match form {
            Form::Extreme => (call!(self.choices.pick(&["<", ">"]), value, other), value.clone()),
            Form::Absolute => (call!("<", value, 0), call!("-", value)),
            Form::Either => (self.comparison(value), sum),
            Form::OnFlag => ("p".into(), sum),
            Form::OnEqualities => (self.equalities(), sum),
            Form::Head => {
                let first = call!("head", "l");
                let side = self.choices.pick(&[first.clone(), call!("+", first, value)]);
                (self.has_elements(), side)
            }
            Form::Product => {
                let is_small = call!("and", call!("<", value, 1000), call!(">", value, -1000));
                let factor = self.choices.pick(&[value.clone(), 4096.into(), (1 << 40).into()]);
                (is_small, call!("*", value, factor))
            }
            Form::Remainder => (call!("!", call!("equal", value, 0)), call!("%", other, value)),
        }
    }

    /// A test that `l` is not empty. In a program with errors, it may let an empty one through.
    fn has_elements(&mut self) -> Code {
        let test = call!("!", call!("empty", "l"));
        match self.choices.weighted(&[(8, ""), (2, "and"), (when(self.mood.has_errors, 3), "or")]) {
            "" => test,
            name => self.either_way(name, test, "p"),
        }
    }

    fn selected_rest(&mut self) -> Code {
        let test = self.has_elements();
        let otherwise = self.choices.pick(&["l", "l", "[b, 3]"]);
        self.branch(test, call!("tail", "l"), otherwise.into())
    }

    fn selected_flag(&mut self) -> Code {
        let test = self.test();
        let value = self.varying();
        let sides = [call!("!", "p"), "p".into(), "true".into(), self.comparison(&value)];
        let [then, otherwise] = [(); 2].map(|()| self.choices.pick(&sides));
        self.branch(test, then, otherwise)
    }
}
