//! Arrays, with their cells unboxed so that they take as much memory as in native code.

use lamb_ir::{ArrayType, FillPattern, IntRange, Statistic, Type};
use lamb_runtime::statistics::{self, Numeric};
use lamb_runtime::{Fault, Random};

use crate::big_ints;
use crate::memory::Charge;
use crate::value::{Text, Value, ill_typed};

#[derive(Debug)]
pub(crate) struct Array {
    ty: ArrayType,
    cells: Cells,
    _charge: Charge,
}

#[derive(Clone, Debug)]
enum Cells {
    Int(Vec<i64>),
    UnboundedInt(Vec<Value>),
    Float(Vec<f64>),
    Bool(Vec<bool>),
    Text(Vec<Text>),
}

impl Array {
    pub(crate) fn zeroed(ty: ArrayType, ints: IntRange) -> Result<Self, Fault> {
        let is_unbounded = ty.element == Type::Int && ints == IntRange::Unbounded;
        let charge = Self::charge(ty, is_unbounded)?;
        let length = ty.length as usize;
        let cells = match ty.element {
            Type::Int if is_unbounded => Cells::UnboundedInt(vec![Value::Int(0); length]),
            Type::Int => Cells::Int(vec![0; length]),
            Type::Float => Cells::Float(vec![0.0; length]),
            Type::Bool => Cells::Bool(vec![false; length]),
            Type::Text => Cells::Text(vec![Text::default(); length]),
            Type::Char | Type::List(_) | Type::Function(_) | Type::Array(_) => ill_typed(),
        };
        Ok(Self { ty, cells, _charge: charge })
    }

    pub(crate) fn copy(&self) -> Result<Self, Fault> {
        let charge = Self::charge(self.ty, matches!(self.cells, Cells::UnboundedInt(_)))?;
        Ok(Self { ty: self.ty, cells: self.cells.clone(), _charge: charge })
    }

    fn charge(ty: ArrayType, is_unbounded: bool) -> Result<Charge, Fault> {
        let plain_bytes = if ty.element == Type::Bool { 1 } else { 8 };
        let cell_bytes = if is_unbounded { size_of::<Value>() } else { plain_bytes };
        let length = usize::try_from(ty.length).unwrap_or(usize::MAX);
        Charge::new(length.saturating_mul(cell_bytes).saturating_add(2 * size_of::<Self>()))
    }

    #[inline]
    pub(crate) fn position(&self, index: &Value) -> Result<usize, Fault> {
        index.position(self.ty.length)
    }

    pub(crate) fn get(&self, index: &Value) -> Result<Value, Fault> {
        let at = self.position(index)?;
        Ok(match &self.cells {
            Cells::Int(cells) => Value::Int(cells[at]),
            Cells::UnboundedInt(cells) => cells[at].clone(),
            Cells::Float(cells) => Value::Float(cells[at]),
            Cells::Bool(cells) => Value::Bool(cells[at]),
            Cells::Text(cells) => Value::Text(cells[at].clone()),
        })
    }

    #[inline]
    pub(crate) fn set(&mut self, at: usize, value: Value) {
        match (&mut self.cells, value) {
            (Cells::Int(cells), Value::Int(value)) => cells[at] = value,
            (Cells::UnboundedInt(cells), value) => cells[at] = value,
            (Cells::Float(cells), Value::Float(value)) => cells[at] = value,
            (Cells::Bool(cells), Value::Bool(value)) => cells[at] = value,
            (Cells::Text(cells), Value::Text(value)) => cells[at] = value,
            _ => ill_typed(),
        }
    }

    pub(crate) fn fill(&mut self, pattern: FillPattern, random: &Random) {
        match &mut self.cells {
            Cells::Int(cells) => random.fill(cells, pattern),
            Cells::UnboundedInt(cells) => {
                let mut ints = vec![0; cells.len()];
                random.fill(&mut ints, pattern);
                cells.iter_mut().zip(ints).for_each(|(cell, int)| *cell = Value::Int(int));
            }
            Cells::Float(_) | Cells::Bool(_) | Cells::Text(_) => ill_typed(),
        }
    }

    pub(crate) fn statistic(&self, statistic: Statistic) -> Result<Value, Fault> {
        let as_text = |text: Option<&Text>| Value::Text(text.cloned().unwrap_or_default());
        let in_order = |one: &&Text, other: &&Text| one.as_str().cmp(&other.as_str());
        Ok(match (&self.cells, statistic) {
            (Cells::UnboundedInt(cells), _) => big_ints::statistic(cells, statistic)?,
            (Cells::Int(cells), _) => of_numbers(cells, statistic, Value::Int),
            (Cells::Float(cells), _) => of_numbers(cells, statistic, Value::Float),
            (Cells::Text(cells), Statistic::Min) => as_text(cells.iter().min_by(in_order)),
            (Cells::Text(cells), Statistic::Max) => as_text(cells.iter().max_by(in_order)),
            (Cells::Text(_) | Cells::Bool(_), _) => ill_typed(),
        })
    }
}

fn of_numbers<T: Numeric>(cells: &[T], statistic: Statistic, as_value: fn(T) -> Value) -> Value {
    match statistic {
        Statistic::Min => as_value(statistics::min(cells)),
        Statistic::Max => as_value(statistics::max(cells)),
        Statistic::Mean => Value::Float(statistics::mean(cells)),
        Statistic::Std => Value::Float(statistics::standard_deviation(cells)),
    }
}
