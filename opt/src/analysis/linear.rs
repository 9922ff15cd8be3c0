//! Writes an int as a *linear form*: a sum of multiples of values, plus a constant. If the forms of
//! two indexes differ only in their constants, the indexes are a known distance apart, however the
//! program wrote them.
//!
//! The arithmetic wraps, so a form gives the right bits even where a part of it would overflow.

use lamb_runtime::arithmetic::IntOp;
use smallvec::{SmallVec, smallvec};

use crate::ssa::{Inst, Operand, Value};

/// How many instructions one form may be read from, which keeps the time linear.
const MAX_INSTS: usize = 32;

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Linear {
    /// Each value with its factor, sorted by value. No factor is 0.
    pub(crate) terms: SmallVec<[(Value, i64); 3]>,
    pub(crate) constant: i64,
}

impl Linear {
    /// Returns the form of an operand. It expands each value for which `definition` has an
    /// instruction.
    pub(crate) fn of<'a>(
        operand: Operand,
        definition: impl Fn(Operand) -> Option<&'a Inst>,
    ) -> Self {
        let mut form = Self::default();
        let mut waiting = vec![(operand, 1i64)];
        let mut read = 0;
        while let Some((operand, factor)) = waiting.pop() {
            let inst = definition(operand).filter(|_| read < MAX_INSTS);
            read += 1;
            match inst.and_then(|inst| Some((inst.op.int_op()?, inst.args[0], inst.args[1]))) {
                Some((IntOp::Add, left, right)) => {
                    waiting.extend([(left, factor), (right, factor)])
                }
                Some((IntOp::Subtract, left, right)) => {
                    waiting.extend([(left, factor), (right, factor.wrapping_neg())]);
                }
                Some((IntOp::Multiply, left, Operand::Int(right))) => {
                    waiting.push((left, factor.wrapping_mul(right)));
                }
                Some(_) | None => form = form.plus(&Self::just(operand), factor),
            }
        }
        form
    }

    pub(crate) fn just(operand: Operand) -> Self {
        match operand.value() {
            Some(value) => Self { terms: smallvec![(value, 1)], constant: 0 },
            None => Self::default().offset(operand.int().expect("it is an int")),
        }
    }

    /// Returns `self + factor * other`.
    pub(crate) fn plus(mut self, other: &Self, factor: i64) -> Self {
        for &(value, own) in &other.terms {
            let added = own.wrapping_mul(factor);
            match self.terms.binary_search_by_key(&value, |term| term.0) {
                Ok(at) => self.terms[at].1 = self.terms[at].1.wrapping_add(added),
                Err(at) => self.terms.insert(at, (value, added)),
            }
        }
        self.terms.retain(|term| term.1 != 0);
        self.offset(other.constant.wrapping_mul(factor))
    }

    pub(crate) fn minus(&self, other: &Self) -> Self {
        self.clone().plus(other, -1)
    }

    pub(crate) fn offset(self, change: i64) -> Self {
        Self { constant: self.constant.wrapping_add(change), ..self }
    }

    pub(crate) fn as_constant(&self) -> Option<i64> {
        self.terms.is_empty().then_some(self.constant)
    }

    /// Puts another form in the place of each value for which `replacement` has one.
    pub(crate) fn replacing(&self, replacement: impl Fn(Value) -> Option<Self>) -> Self {
        self.terms.iter().fold(Self::default().offset(self.constant), |sum, &(value, factor)| {
            sum.plus(&replacement(value).unwrap_or_else(|| Self::just(value.into())), factor)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::Structure;
    use crate::ssa::parse::parse;

    #[test]
    fn the_element_above_is_one_row_away_however_its_index_is_written() {
        let text = "fn f
            b0(v0: int, v1: int):
                v2: int = mul v0, 100
                v3: int = add v2, v1
                v4: int = checked.sub v0, 1
                v5: int = mul v4, 100
                v6: int = add v1, v5
                v7: int = mul v0, v1
                return";
        let function = &parse(text).functions[0];
        let def_use = Structure::of(function).def_use;
        let form = |number| Linear::of(Value::new(number).into(), |it| def_use.inst(function, it));
        assert_eq!(form(6).minus(&form(3)).as_constant(), Some(-100));
        assert_eq!(form(7), Linear::just(Value::new(7).into()));
    }
}
