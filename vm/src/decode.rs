//! Turns each quadruple into one instruction, before the run starts.

use index_vec::{IndexVec, index_vec};
use lamb_ir::{
    BinaryOp, Comparison, FunctionId, Op, Operand, Place, QuadId, Type, UnaryOp, Verified,
};

use crate::arrays::ElementKind;
use crate::frame::Address;
use crate::instruction::{Binary, Call, Instruction, Service, Store, Unary};
use crate::layout::{Routine, Routines};
use crate::word::{Kind, ill_typed};

pub(crate) struct Code<'a> {
    /// The instructions of all functions, one function after another.
    pub(crate) instructions: Vec<Instruction<'a>>,
    pub(crate) routines: &'a Routines,
    /// The most words that a function's frame and arguments take.
    pub(crate) max_frame_words: u32,
}

impl<'a> Code<'a> {
    pub(crate) fn of(program: &'a Verified, routines: &'a Routines) -> Self {
        let quads = program.functions.iter().map(|function| function.quads.len()).sum();
        // Only reachable quadruples are decoded. The others stay `Halt`.
        let instructions = vec![Instruction::Halt; quads];
        let mut code = Self { instructions, routines, max_frame_words: 0 };
        for function in program.functions.indices() {
            code.decode(program, function);
        }
        code
    }

    fn decode(&mut self, program: &'a Verified, function: FunctionId) {
        let flow = program.flow(function);
        let routines = self.routines;
        let routine = &routines[function];
        // The verifier has checked that every path to a block has the same pending arguments.
        let mut tops: IndexVec<_, u32> = index_vec![routine.link + 1; flow.block_count()];
        for &block in flow.reachable() {
            let mut top = tops[block];
            for quad in flow.quads(block) {
                let decoder = Decoder { program, routines, function, routine, quad };
                self.instructions[(routine.start + quad.raw()) as usize] =
                    decoder.instruction(&mut top);
                self.max_frame_words = self.max_frame_words.max(top);
            }
            flow.successors(block).for_each(|successor| tops[successor] = top);
        }
    }

    /// Returns the quadruple that the instruction with this index stands for.
    pub(crate) fn quad_at(&self, index: u32) -> (FunctionId, QuadId) {
        let function = self.routines.raw.partition_point(|routine| routine.start <= index) - 1;
        (FunctionId::new(function), QuadId::from_raw(index - self.routines[function].start))
    }
}

/// Decodes one quadruple.
struct Decoder<'a> {
    program: &'a Verified,
    routines: &'a Routines,
    function: FunctionId,
    routine: &'a Routine,
    quad: QuadId,
}

impl<'a> Decoder<'a> {
    /// Decodes the quadruple. `top` is the frame position of the next argument, and is updated.
    fn instruction(&self, top: &mut u32) -> Instruction<'a> {
        let index_of = |quad: QuadId| self.routine.start + quad.raw();
        match self.program.functions[self.function].quads[self.quad].op {
            Op::Assign { value, result } => {
                let it = Unary { operand: self.address(value), result: self.address(result) };
                match self.kind(value) {
                    Kind::Plain => Instruction::Copy(it),
                    Kind::Counted => Instruction::AssignCounted(it),
                }
            }
            Op::Unary { op, operand, result } => self.unary(op, operand, result),
            Op::Binary { op, left, right, result } => self.binary(op, left, right, result),

            Op::Goto { target } => Instruction::Goto { target: index_of(target) },
            Op::GotoIf { condition, when, target } => {
                let condition = self.address(condition);
                let target = index_of(target);
                if when {
                    Instruction::GotoIfTrue { condition, target }
                } else {
                    Instruction::GotoIfFalse { condition, target }
                }
            }

            Op::Era => Instruction::Era,
            Op::Param { value } => {
                let it = Unary { operand: self.address(value), result: Address::in_frame(*top) };
                *top += 1;
                match self.kind(value) {
                    Kind::Plain => Instruction::Copy(it),
                    Kind::Counted => Instruction::ParamCounted(it),
                }
            }
            Op::Call { callee, result } => {
                let signature = self.program.types.callable(self.type_of(callee));
                *top -= signature.unwrap_or_else(|| ill_typed()).parameters.len() as u32;
                self.call(callee, *top, result)
            }
            Op::Return { value: Some(value) } => match self.kind(value) {
                Kind::Plain => Instruction::Return(self.address(value), self.routine),
                Kind::Counted => Instruction::ReturnCounted(self.address(value), self.routine),
            },
            Op::Return { value: None } => Instruction::ReturnNothing(self.routine),
            Op::MissingReturn => Instruction::MissingReturn,
            Op::Halt => Instruction::Halt,

            Op::ListStart { .. } => Service::ListStart.into(),
            Op::ListItem { value } => {
                Service::ListItem(self.kind(value), self.address(value)).into()
            }
            Op::ListEnd { result } => Service::ListEnd { result: self.address(result) }.into(),

            Op::Verify { index, size } => Instruction::Verify { index: self.address(index), size },
            Op::Store { array, index, value } => {
                let array = self.address(array);
                let index = self.address(index);
                let it = Store { array, index, value: self.address(value) };
                match self.element_kind(value) {
                    ElementKind::Int => Instruction::StoreInt(it),
                    ElementKind::Float => Instruction::StoreFloat(it),
                    ElementKind::Bool => Instruction::StoreBool(it),
                    ElementKind::Counted => Instruction::StoreCounted(it),
                }
            }
            Op::Fill { array, pattern } => {
                Service::Fill { pattern, array: self.address(array) }.into()
            }

            Op::Print { value } => Service::Print(self.address(value), self.type_of(value)).into(),
            Op::Write { value } => Service::Write(self.address(value), self.type_of(value)).into(),
            Op::WriteWord { value } => {
                Service::WriteWord(self.address(value), self.type_of(value)).into()
            }
            Op::Read { result } => Service::Read(self.address(result), self.type_of(result)).into(),
        }
    }

    fn unary(&self, op: UnaryOp, operand: Operand, result: Place) -> Instruction<'a> {
        let ty = self.type_of(operand);
        let kind = self.kind(result);
        let scalar = self.program.types.array(ty).map_or(ty, |array| array.element);
        let it = Unary { operand: self.address(operand), result: self.address(result) };
        if self.program.has_big_ints() && (scalar == Type::Int || op == UnaryOp::ToInt) {
            return Service::BigUnary(op, kind, it).into();
        }
        match op {
            UnaryOp::Not => Instruction::Not(it),
            UnaryOp::Negate if ty == Type::Int => Instruction::NegateInt(it),
            UnaryOp::Negate => Instruction::NegateFloat(it),
            UnaryOp::ToFloat => Instruction::ToFloat(it),
            UnaryOp::ToInt => Instruction::ToInt(it),
            UnaryOp::Empty => Instruction::Empty(it),
            UnaryOp::Head if kind == Kind::Plain => Instruction::Head(it),
            UnaryOp::Head => Instruction::HeadCounted(it),
            UnaryOp::Tail => Instruction::Tail(it),
            UnaryOp::Statistic(statistic) => Service::Statistic(statistic, kind, it).into(),
        }
    }

    fn binary(
        &self,
        op: BinaryOp,
        left: Operand,
        right: Operand,
        result: Place,
    ) -> Instruction<'a> {
        let ty = self.type_of(left);
        let it = Binary {
            left: self.address(left),
            right: self.address(right),
            result: self.address(result),
        };
        if self.program.has_big_ints() && ty == Type::Int {
            return Service::BigBinary(op, self.kind(result), it).into();
        }
        match op {
            BinaryOp::Add if ty == Type::Int => Instruction::AddInts(it),
            BinaryOp::Add if ty == Type::Text => Service::Join(it).into(),
            BinaryOp::Add => Instruction::AddFloats(it),
            BinaryOp::Subtract if ty == Type::Int => Instruction::SubtractInts(it),
            BinaryOp::Subtract => Instruction::SubtractFloats(it),
            BinaryOp::Multiply if ty == Type::Int => Instruction::MultiplyInts(it),
            BinaryOp::Multiply => Instruction::MultiplyFloats(it),
            BinaryOp::Divide if ty == Type::Int => Instruction::DivideInts(it),
            BinaryOp::Divide => Instruction::DivideFloats(it),
            BinaryOp::FloorDivide => Instruction::FloorDivideInts(it),
            BinaryOp::Remainder => Instruction::Remainder(it),
            BinaryOp::Random => Service::Random(it).into(),
            BinaryOp::Compare(how) if ty == Type::Text => Service::CompareTexts(how, it).into(),
            BinaryOp::Compare(how) => comparison(how, ty == Type::Float, it),
            BinaryOp::And => Instruction::And(it),
            BinaryOp::Or => Instruction::Or(it),
            BinaryOp::Insert => Instruction::Insert(self.kind(left), it),
            BinaryOp::Append => Service::Append(it).into(),
            BinaryOp::Cell => match self.element_kind(result) {
                ElementKind::Int => Instruction::LoadInt(it),
                ElementKind::Float => Instruction::LoadFloat(it),
                ElementKind::Bool => Instruction::LoadBool(it),
                ElementKind::Counted => Instruction::LoadCounted(it),
            },
            BinaryOp::Ratio | BinaryOp::CompareWithFloat(_) => ill_typed(),
        }
    }

    fn call(&self, callee: Operand, arguments: u32, result: Option<Place>) -> Instruction<'a> {
        let result = result.map_or(Address::in_frame(0), |place| self.address(place));
        let call = Call { arguments, result };
        let caller = self.routine;
        let known =
            if let Operand::Function(id) = callee { Some(&self.routines[id]) } else { None };
        match (known, self.program.is_tail_call(self.function, self.quad)) {
            (Some(callee), false) => Instruction::Call(call, callee),
            (Some(callee), true) => Instruction::TailCall { arguments, caller, callee },
            (None, false) => Instruction::CallValue(call, self.address(callee)),
            (None, true) => {
                Instruction::TailCallValue { arguments, callee: self.address(callee), caller }
            }
        }
    }

    fn type_of(&self, operand: impl Into<Operand>) -> Type {
        self.program.type_of(&self.program.functions[self.function], operand)
    }

    fn kind(&self, operand: impl Into<Operand>) -> Kind {
        Kind::of(self.type_of(operand), self.program)
    }

    fn element_kind(&self, element: impl Into<Operand>) -> ElementKind {
        ElementKind::of(self.type_of(element), self.program.has_big_ints())
    }

    fn address(&self, operand: impl Into<Operand>) -> Address {
        let operand = operand.into();
        let mut address = self.routine.address(operand, self.program);
        if let (Operand::Slot(slot), Kind::Counted) = (operand, self.kind(operand)) {
            let lifetime = self.program.lifetime(self.function, slot);
            address.is_last_use = lifetime.is_some_and(|lifetime| lifetime.last == self.quad);
        }
        address
    }
}

fn comparison(how: Comparison, of_floats: bool, operands: Binary) -> Instruction<'static> {
    match (how, of_floats) {
        (Comparison::Equal, false) => Instruction::Equal(operands),
        (Comparison::Equal, true) => Instruction::EqualFloats(operands),
        (Comparison::NotEqual, false) => Instruction::NotEqual(operands),
        (Comparison::NotEqual, true) => Instruction::NotEqualFloats(operands),
        (Comparison::Less, false) => Instruction::LessInts(operands),
        (Comparison::Less, true) => Instruction::LessFloats(operands),
        (Comparison::LessOrEqual, false) => Instruction::LessOrEqualInts(operands),
        (Comparison::LessOrEqual, true) => Instruction::LessOrEqualFloats(operands),
        (Comparison::Greater | Comparison::GreaterOrEqual, _) => {
            let exchanged = Binary { left: operands.right, right: operands.left, ..operands };
            comparison(how.mirrored(), of_floats, exchanged)
        }
    }
}
