//! Unbounded ints. One that fits in 64 bits is stored in the word itself, unless its bits would
//! look like a handle. Any other is an object on the heap.

use std::borrow::Cow;

use lamb_ir::{BigInt, BinaryOp, Statistic, UnaryOp};
use lamb_runtime::arithmetic::IntOp;
use lamb_runtime::{Fault, Random, big_ints};

use crate::heap::{Heap, Object};
use crate::word::{Word, ill_typed};

impl Heap {
    pub(crate) fn new_big_int(&mut self, value: BigInt) -> Result<Word, Fault> {
        if let Ok(word) = i64::try_from(&value).map(Word::from)
            && !word.is_handle()
        {
            return Ok(word);
        }
        self.memory.take(big_ints::bytes(&value))?;
        self.add(Object::BigInt(value))
    }

    /// Returns whether an int is stored on the heap, which only an unbounded one can be.
    pub(crate) fn is_big(&self, int: Word) -> bool {
        self.has_big_ints && int.is_handle()
    }

    pub(crate) fn big_int(&self, word: Word) -> Cow<'_, BigInt> {
        if !word.is_handle() {
            return Cow::Owned(word.int().into());
        }
        let Object::BigInt(value) = self.object(word) else { ill_typed() };
        Cow::Borrowed(value)
    }

    /// Performs an operation on an unbounded int or an array of them, or a conversion to one.
    pub(crate) fn big_unary(&mut self, op: UnaryOp, operand: Word) -> Result<Word, Fault> {
        match op {
            UnaryOp::Negate => self.big_arithmetic(IntOp::Subtract, Word::ZERO, operand),
            UnaryOp::ToFloat if !operand.is_handle() => Ok((operand.int() as f64).into()),
            UnaryOp::ToFloat => big_ints::to_float(&self.big_int(operand)).map(Word::from),
            UnaryOp::ToInt => self.new_big_int(big_ints::truncate(operand.float())?),
            UnaryOp::Statistic(statistic) => self.big_statistic(operand, statistic),
            UnaryOp::Not | UnaryOp::Empty | UnaryOp::Head | UnaryOp::Tail => ill_typed(),
        }
    }

    /// Performs an operation whose left operand is an unbounded int.
    pub(crate) fn big_binary(
        &mut self,
        op: BinaryOp,
        left: Word,
        right: Word,
        random: &Random,
    ) -> Result<Word, Fault> {
        match op {
            BinaryOp::Add => self.big_arithmetic(IntOp::Add, left, right),
            BinaryOp::Subtract => self.big_arithmetic(IntOp::Subtract, left, right),
            BinaryOp::Multiply => self.big_arithmetic(IntOp::Multiply, left, right),
            BinaryOp::Divide => self.big_arithmetic(IntOp::Divide, left, right),
            BinaryOp::FloorDivide => self.big_arithmetic(IntOp::FloorDivide, left, right),
            BinaryOp::Ratio => {
                big_ints::ratio(&self.big_int(left), &self.big_int(right)).map(Word::from)
            }
            BinaryOp::Compare(how) if !left.is_handle() && !right.is_handle() => {
                Ok(how.holds(&left.int(), &right.int()).into())
            }
            BinaryOp::Compare(how) => {
                Ok(how.holds(&self.big_int(left), &self.big_int(right)).into())
            }
            BinaryOp::CompareWithFloat(how) => {
                Ok(big_ints::compare_with_float(how, &self.big_int(left), right.float()).into())
            }
            BinaryOp::Random => {
                self.new_big_int(random.between_big(&self.big_int(left), &self.big_int(right))?)
            }
            BinaryOp::Remainder
            | BinaryOp::And
            | BinaryOp::Or
            | BinaryOp::Insert
            | BinaryOp::Append
            | BinaryOp::Cell => ill_typed(),
        }
    }

    /// Computes in 64 bits if the operands and the result allow, and otherwise with big ints.
    #[inline(always)]
    fn big_arithmetic(&mut self, op: IntOp, left: Word, right: Word) -> Result<Word, Fault> {
        if !left.is_handle()
            && !right.is_handle()
            && let Ok(result) = op.apply(left.int(), right.int()).map(Word::from)
            && !result.is_handle()
        {
            return Ok(result);
        }
        let room = self.memory.room();
        self.new_big_int(big_ints::apply(op, &self.big_int(left), &self.big_int(right), room)?)
    }

    fn big_statistic(&mut self, array: Word, statistic: Statistic) -> Result<Word, Fault> {
        let elements = self.array(array).counted_elements().iter().copied();
        let found = match statistic {
            Statistic::Min => elements.min_by_key(|&element| self.big_int(element)),
            Statistic::Max => elements.max_by_key(|&element| self.big_int(element)),
            Statistic::Mean | Statistic::Std => {
                let floats = elements.map(|element| big_ints::to_float(&self.big_int(element)));
                return big_ints::float_statistic(statistic, floats).map(Word::from);
            }
        };
        Ok(self.retain(found.unwrap_or_else(|| ill_typed())))
    }
}
