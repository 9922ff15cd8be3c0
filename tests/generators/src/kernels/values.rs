//! The expressions of an iteration.

use lamb_generator::choices::when;
use lamb_generator::imperative::nodes::*;
use lamb_generator::imperative::variables::Type;

use super::Kernel;
use super::arrays::Role;

const INTS: [i64; 10] = [1, 2, 3, 0, -1, 5, 7, -4, 8, 10];
const FLOATS: [&str; 6] = ["1.5", "0.1", "2.0", "0.0", "3.0", "0.25"];

#[derive(Clone, Copy)]
enum Form {
    Read,
    Invariant,
    Sum,
    Product,
    Quotient,
    Negation,
    /// An int where a float is wanted.
    Conversion,
}

impl Kernel<'_, '_> {
    /// Most often the kernel's own.
    pub(super) fn any_type(&mut self) -> Type {
        let other = self.unless_plain(8);
        let bools = when(self.has_arrays(), self.unless_plain(4));
        self.weighted(&[
            (30, self.ty),
            (other, Type::Int),
            (other, Type::Float),
            (bools, Type::Bool),
        ])
    }

    pub(super) fn number_type(&mut self) -> Type {
        if self.any_type() == Type::Float { Type::Float } else { Type::Int }
    }

    /// An infinity, a NaN, or a zero of either sign.
    pub(super) fn special_float(&mut self) -> Expr {
        let large = float(intern(&format!("1{}.0", "0".repeat(160))));
        let infinity = large.clone().times(large);
        let zero = float("0.0");
        match self.below(5) {
            0 => zero.prefixed(Prefix::Minus),
            1 => zero,
            2 => infinity,
            3 => infinity.prefixed(Prefix::Minus),
            _ => infinity.times(zero),
        }
    }

    pub(super) fn invariant(&mut self, ty: Type) -> Expr {
        let value = match ty {
            Type::Int => int(self.pick(&INTS)),
            Type::Float if self.chance(6) => self.special_float(),
            Type::Float => float(self.pick(&FLOATS)),
            Type::Bool | Type::Text => boolean(self.pick(&[true, false])),
        };
        self.kept(ty, value)
    }

    /// A value that differs from iteration to iteration, and may be one that the loop has written.
    pub(super) fn read(&mut self, ty: Type) -> Expr {
        let totals = self.totals.iter().filter(|(own, _)| *own == ty);
        let scalars: Vec<_> = totals.map(|(_, name)| name.clone()).collect();
        let written = when(self.has_arrays(), 10);
        match self.weighted(&[
            (12, 0),
            (written, 1),
            (when(!scalars.is_empty(), self.unless_plain(4)), 2),
        ]) {
            0 => self.source(ty),
            1 => {
                let array = self.array(ty, Role::Written);
                self.element(&array)
            }
            _ => self.pick(&scalars),
        }
    }

    /// A value that differs from iteration to iteration, but does not depend on what the loop
    /// writes.
    pub(super) fn source(&mut self, ty: Type) -> Expr {
        if self.has_arrays() && !self.chance(12) {
            let array = self.array(ty, Role::Source);
            return self.element(&array);
        }
        let offset = -self.pick(&[0, 0, 5, 30]);
        let position = self.affine(1, offset);
        match ty {
            Type::Int => position,
            Type::Float => position.times(float("0.1")),
            Type::Bool | Type::Text => position.with(GREATER, int(3)),
        }
    }

    pub(super) fn value(&mut self, ty: Type, depth: usize) -> Expr {
        self.part(|kernel| match ty {
            Type::Int | Type::Float => kernel.number(ty, depth),
            Type::Bool | Type::Text if depth > 0 => kernel.test(),
            Type::Bool | Type::Text if kernel.chance(30) => kernel.invariant(ty),
            Type::Bool | Type::Text => kernel.read(ty),
        })
    }

    fn number(&mut self, ty: Type, depth: usize) -> Expr {
        let is_float = ty == Type::Float;
        let goes_on = depth > 0;
        let divides = is_float || self.maker.features.divides_ints_to_int;
        let form = self.weighted(&[
            (12, Form::Read),
            (3, Form::Invariant),
            (when(goes_on, 24), Form::Sum),
            (when(goes_on, 9), Form::Product),
            (
                when(goes_on && divides, if is_float { 5 } else { self.unless_plain(8) }),
                Form::Quotient,
            ),
            (when(goes_on, 1), Form::Negation),
            (when(is_float, 2), Form::Conversion),
        ]);
        match form {
            Form::Read => self.read(ty),
            Form::Invariant => self.invariant(ty),
            Form::Sum => {
                let left = self.value(ty, depth - 1);
                let operator = self.pick(&[Infix::Add, Infix::Add, Infix::Subtract]);
                left.with(operator, self.value(ty, depth - 1))
            }
            Form::Product => self.product(ty),
            Form::Quotient => {
                let divisor = match is_float && self.chance(50) {
                    true => self.kept(ty, float("0.3")),
                    false => {
                        let divisor = self.pick(&[2, 3, 4, -2, 7, 1, -1, 8]);
                        self.amount(divisor)
                    }
                };
                self.value(ty, depth - 1).with(Infix::Divide, divisor)
            }
            Form::Negation => self.value(ty, depth - 1).prefixed(Prefix::Minus),
            Form::Conversion => self.read(Type::Int).times(float("1.0")),
        }
    }

    /// An int that the loop writes is seldom a factor, since it could grow in each iteration.
    pub(super) fn product(&mut self, ty: Type) -> Expr {
        let may_grow = self.chance(if ty == Type::Float { 50 } else { 12 });
        let left = if may_grow { self.read(ty) } else { self.source(ty) };
        let has_room = ty == Type::Float || self.scale == 1 && !may_grow;
        let right = if has_room && self.chance(50) { self.source(ty) } else { self.invariant(ty) };
        if self.chance(30) { right.times(left) } else { left.times(right) }
    }

    pub(super) fn test(&mut self) -> Expr {
        let features = self.maker.features;
        let first = self.simple_test();
        let joins = when(features.has_connectives, if self.ty == Type::Bool { 8 } else { 2 });
        match self.weighted(&[(12, 0), (joins, 1), (1, 2), (when(features.has_not, 2), 3)]) {
            0 => first,
            1 => first.with(self.pick(&[Infix::Or, Infix::And]), self.simple_test()),
            2 => first.with(self.pick(&[EQUAL, NOT_EQUAL]), self.simple_test()),
            _ => first.prefixed(Prefix::Not),
        }
    }

    fn simple_test(&mut self) -> Expr {
        if self.any_type() == Type::Bool && !self.chance(15) {
            return self.read(Type::Bool);
        }
        let ty = self.number_type();
        let operator = self.pick(&[
            LESS,
            GREATER,
            LESS_OR_EQUAL,
            GREATER_OR_EQUAL,
            LESS,
            GREATER,
            EQUAL,
            NOT_EQUAL,
        ]);
        let left = self.read(ty);
        left.with(operator, if self.chance(50) { self.read(ty) } else { self.invariant(ty) })
    }
}
