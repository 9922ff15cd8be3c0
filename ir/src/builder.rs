//! Appends quadruples to a program, with helpers for the sequences that imperative programs need.

use rustc_hash::FxHashMap;

use crate::{
    BigInt, BinaryOp, Comparison, Constant, ConstantId, Function, FunctionId, Literal, Op, Operand,
    Place, Program, SlotKind, Span, Type, UnaryOp,
};

/// The key by which equal constants are shared. Floats go by their bits, so `-0.0` is not `0.0`.
#[derive(PartialEq, Eq, Hash)]
enum ConstantKey {
    Bits(Type, u64),
    BigInt(BigInt),
    Text(String),
}

pub struct Builder {
    pub program: Program,
    /// The function that gets the quadruples.
    pub current: FunctionId,
    constants: FxHashMap<ConstantKey, ConstantId>,
}

impl Builder {
    pub fn new(program: Program) -> Self {
        Self { current: program.entry, program, constants: FxHashMap::default() }
    }

    pub fn function(&mut self) -> &mut Function {
        &mut self.program.functions[self.current]
    }

    pub fn type_of(&self, operand: impl Into<Operand>) -> Type {
        self.program.type_of(&self.program.functions[self.current], operand)
    }

    pub fn emit(&mut self, op: Op, span: Span) {
        self.function().emit(op, span);
    }

    /// Emits an operation whose result goes to a new temporary.
    pub fn compute(&mut self, ty: Type, span: Span, op: impl FnOnce(Place) -> Op) -> Operand {
        let result = Place::Slot(self.function().add_temporary(ty, span));
        self.emit(op(result), span);
        result.into()
    }

    pub fn copy(&mut self, value: Operand, span: Span) -> Operand {
        self.compute(self.type_of(value), span, |result| Op::Assign { value, result })
    }

    pub fn unary(&mut self, op: UnaryOp, operand: Operand, ty: Type, span: Span) -> Operand {
        self.compute(ty, span, |result| Op::Unary { op, operand, result })
    }

    pub fn binary(
        &mut self,
        op: BinaryOp,
        operands: [Operand; 2],
        ty: Type,
        span: Span,
    ) -> Operand {
        let (op, [left, right]) = self.matched(op, operands, ty, span);
        self.compute(ty, span, |result| Op::Binary { op, left, right, result })
    }

    /// Converts int operands to floats if the other operand or the result is a float. Unbounded
    /// ints get exact operations for division and comparison instead, since converting would round
    /// them.
    pub(crate) fn matched(
        &mut self,
        op: BinaryOp,
        operands: [Operand; 2],
        result: Type,
        span: Span,
    ) -> (BinaryOp, [Operand; 2]) {
        let types = operands.map(|operand| self.type_of(operand));
        let has_float = result == Type::Float || types.contains(&Type::Float);
        if !has_float || !types.iter().all(|ty| ty.is_number()) {
            return (op, operands);
        }
        if self.program.has_big_ints() {
            let [left, right] = operands;
            let is_rounded = operands.map(|each| self.may_be_rounded(each));
            match (op, is_rounded) {
                (BinaryOp::Divide, _) if types == [Type::Int; 2] => {
                    return (BinaryOp::Ratio, operands);
                }
                (BinaryOp::Compare(how), [true, _]) => {
                    return (BinaryOp::CompareWithFloat(how), operands);
                }
                (BinaryOp::Compare(how), [_, true]) => {
                    return (BinaryOp::CompareWithFloat(how.mirrored()), [right, left]);
                }
                _ => {}
            }
        }
        let converted = operands.map(|operand| match self.type_of(operand) == Type::Int {
            true => self.unary(UnaryOp::ToFloat, operand, Type::Float, span),
            false => operand,
        });
        (op, converted)
    }

    /// Returns whether the operand is an int that a conversion to float might round.
    fn may_be_rounded(&self, operand: Operand) -> bool {
        let is_small = matches!(operand, Operand::Constant(id)
            if matches!(self.program.constants[id].value, Literal::Int(value) if value.unsigned_abs() < 1 << f64::MANTISSA_DIGITS));
        self.type_of(operand) == Type::Int && !is_small
    }

    /// Emits the test of whether a scalar differs from the zero of its type.
    pub fn truth(&mut self, value: Operand, span: Span) -> Operand {
        let zero = match self.type_of(value) {
            Type::Int => Literal::Int(0),
            Type::Float => Literal::Float(0.0),
            Type::Text => Literal::Text(String::new()),
            Type::Bool | Type::Char | Type::List(_) | Type::Function(_) | Type::Array(_) => {
                return value;
            }
        };
        let operands = [value, self.constant(&zero)];
        self.binary(BinaryOp::Compare(Comparison::NotEqual), operands, Type::Bool, span)
    }

    pub fn constant(&mut self, value: &Literal) -> Operand {
        let key = match *value {
            Literal::Int(number) => ConstantKey::Bits(Type::Int, number.cast_unsigned()),
            Literal::BigInt(ref number) => ConstantKey::BigInt(number.clone()),
            Literal::Float(number) => ConstantKey::Bits(Type::Float, number.to_bits()),
            Literal::Bool(truth) => ConstantKey::Bits(Type::Bool, truth.into()),
            Literal::Char(character) => ConstantKey::Bits(Type::Char, character.into()),
            Literal::Text(ref text) => ConstantKey::Text(text.clone()),
        };
        let add = || self.program.constants.push(Constant { value: value.clone(), spelling: None });
        Operand::Constant(*self.constants.entry(key).or_insert_with(add))
    }

    pub fn size(&mut self, size: u64) -> Operand {
        self.constant(&Literal::Int(i64::try_from(size).unwrap_or(i64::MAX)))
    }

    /// Emits nothing for an empty text.
    pub fn write_text(&mut self, text: &str, span: Span) {
        if !text.is_empty() {
            let value = self.constant(&Literal::Text(text.to_owned()));
            self.emit(Op::Write { value }, span);
        }
    }

    /// Writes the values with a space between each two, and `ending` after the last.
    pub fn write_line(&mut self, values: &[Operand], ending: &str, span: Span) {
        for (position, &value) in values.iter().enumerate() {
            if position > 0 {
                self.write_text(" ", span);
            }
            self.emit(Op::Write { value }, span);
        }
        self.write_text(ending, span);
    }

    /// Emits a loop that converts an array of ints into a new local array of type `floats`.
    pub fn elements_as_floats(&mut self, ints: Place, floats: Type, span: Span) -> Operand {
        let length = self.program.types.array(floats).map_or(0, |array| array.length);
        let zero = self.size(0);
        let one = self.size(1);
        let length = self.size(length);
        let array =
            Place::Slot(self.function().add_slot(SlotKind::Local, "converted", floats, span));
        let counter = Place::Slot(self.function().add_temporary(Type::Int, span));
        let index = counter.into();
        self.emit(Op::Assign { value: zero, result: counter }, span);

        let target = self.function().quads.next_idx();
        let test =
            self.binary(BinaryOp::Compare(Comparison::Less), [index, length], Type::Bool, span);
        let to_end = self.function().emit_forward_jump(Some(test), span);
        let element = self.binary(BinaryOp::Cell, [ints.into(), index], Type::Int, span);
        let value = self.unary(UnaryOp::ToFloat, element, Type::Float, span);
        self.emit(Op::Store { array, index, value }, span);
        self.emit(Op::Binary { op: BinaryOp::Add, left: index, right: one, result: counter }, span);
        self.emit(Op::Goto { target }, span);
        self.function().backpatch(to_end);
        array.into()
    }
}
