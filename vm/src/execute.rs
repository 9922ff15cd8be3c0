//! The dispatch loop, which fetches each instruction and performs it.

use lamb_runtime::Fault;
use lamb_runtime::arithmetic::{self, IntOp};

use crate::arrays::ElementKind;
use crate::calls;
use crate::frame::Frame;
use crate::instruction::{Binary, Instruction, Unary};
use crate::machine::{Machine, Progress};
use crate::program_counter::ProgramCounter;
use crate::word::{Kind, Word};

impl Machine<'_> {
    pub(crate) fn run_to_end(&mut self) -> Result<(), Fault> {
        self.run_while(|_| true).map(|_| ())
    }

    /// Runs at most that many instructions.
    pub(crate) fn run_for(&mut self, steps: u64) -> Result<Progress, Fault> {
        let mut steps = 0..steps;
        self.run_while(move |_| steps.next().is_some())
    }

    /// Runs up to an instruction that has a breakpoint, or until `steps` has counted down to zero.
    pub(crate) fn run_to_breakpoint(
        &mut self,
        breakpoints: &[u8],
        steps: &mut u64,
    ) -> Result<Progress, Fault> {
        self.run_while(|pc| {
            let may_step = *steps > 0 && breakpoints[pc.upcoming() as usize] == 0;
            *steps -= u64::from(may_step);
            may_step
        })
    }

    /// Copies the program counter to a local variable, so that it can stay in a register.
    #[inline(never)]
    fn run_while(
        &mut self,
        may_step: impl FnMut(&ProgramCounter<'_>) -> bool,
    ) -> Result<Progress, Fault> {
        let mut pc = ProgramCounter::new(&self.code.instructions, self.pc);
        let outcome = self.execute(&mut pc, may_step);
        self.pc = match outcome {
            Ok(Progress::Running) => pc.upcoming(),
            Ok(Progress::Finished) | Err(_) => pc.current(),
        };
        outcome
    }

    /// Everything that this calls is inlined or cold, so that its variables stay in registers.
    #[inline(always)]
    fn execute(
        &mut self,
        pc: &mut ProgramCounter<'_>,
        mut may_step: impl FnMut(&ProgramCounter<'_>) -> bool,
    ) -> Result<Progress, Fault> {
        let Self { code, stack, heap, services, .. } = self;
        let mut frame = stack.frame();
        while may_step(pc) {
            match *pc.fetch() {
                Instruction::Copy(it) => frame.unary(it, |word| word),
                Instruction::AssignCounted(Unary { operand, result }) => {
                    let value = frame.take(Kind::Counted, operand, heap);
                    frame.put(Kind::Counted, result, value, heap);
                }

                Instruction::Not(it) => frame.unary(it, |a| !a.bool()),
                Instruction::And(it) => frame.binary(it, |a, b| a.bool() & b.bool()),
                Instruction::Or(it) => frame.binary(it, |a, b| a.bool() | b.bool()),

                Instruction::NegateInt(Unary { operand, result }) => {
                    frame.set(result, arithmetic::negate(frame.get(operand).int())?);
                }
                Instruction::AddInts(it) => frame.on_ints(it, IntOp::Add)?,
                Instruction::SubtractInts(it) => frame.on_ints(it, IntOp::Subtract)?,
                Instruction::MultiplyInts(it) => frame.on_ints(it, IntOp::Multiply)?,
                Instruction::DivideInts(it) => frame.on_ints(it, IntOp::Divide)?,
                Instruction::FloorDivideInts(it) => frame.on_ints(it, IntOp::FloorDivide)?,
                Instruction::ToFloat(it) => frame.unary(it, |a| a.int() as f64),
                Instruction::Equal(it) => frame.binary(it, |a, b| a == b),
                Instruction::NotEqual(it) => frame.binary(it, |a, b| a != b),
                Instruction::LessInts(it) => frame.binary(it, |a, b| a.int() < b.int()),
                Instruction::LessOrEqualInts(it) => frame.binary(it, |a, b| a.int() <= b.int()),

                Instruction::NegateFloat(it) => frame.unary(it, |a| -a.float()),
                Instruction::AddFloats(it) => frame.on_floats(it, |a, b| a + b),
                Instruction::SubtractFloats(it) => frame.on_floats(it, |a, b| a - b),
                Instruction::MultiplyFloats(it) => frame.on_floats(it, |a, b| a * b),
                Instruction::DivideFloats(it) => {
                    frame.try_binary(it, |a, b| arithmetic::divide(a.float(), b.float()))?;
                }
                Instruction::Remainder(it) => {
                    frame.try_binary(it, |a, b| arithmetic::remainder(a.float(), b.float()))?;
                }
                Instruction::ToInt(Unary { operand, result }) => {
                    frame.set(result, arithmetic::truncate(frame.get(operand).float())?);
                }
                Instruction::EqualFloats(it) => frame.on_floats(it, |a, b| a == b),
                Instruction::NotEqualFloats(it) => frame.on_floats(it, |a, b| a != b),
                Instruction::LessFloats(it) => frame.on_floats(it, |a, b| a < b),
                Instruction::LessOrEqualFloats(it) => frame.on_floats(it, |a, b| a <= b),

                Instruction::Goto { target } => pc.jump(target, &services.console)?,
                Instruction::GotoIfFalse { condition, target } => {
                    if !frame.get(condition).bool() {
                        pc.jump(target, &services.console)?;
                    }
                }
                Instruction::GotoIfTrue { condition, target } => {
                    if frame.get(condition).bool() {
                        pc.jump(target, &services.console)?;
                    }
                }

                Instruction::Era => {}
                Instruction::ParamCounted(Unary { operand, result }) => {
                    let value = frame.take(Kind::Counted, operand, heap);
                    frame.set(result, value);
                }
                Instruction::Call(call, callee) => {
                    services.console.check_stop()?;
                    frame = calls::call(callee, call.arguments, pc, stack, heap)?;
                }
                Instruction::CallValue(call, callee) => {
                    services.console.check_stop()?;
                    let callee = &code.routines[frame.get(callee).function()];
                    frame = calls::call(callee, call.arguments, pc, stack, heap)?;
                }
                Instruction::TailCall { arguments, caller, callee } => {
                    services.console.check_stop()?;
                    calls::tail_call(caller, callee, arguments, pc, &mut frame, heap)?;
                }
                Instruction::TailCallValue { arguments, caller, callee } => {
                    services.console.check_stop()?;
                    let callee = &code.routines[frame.get(callee).function()];
                    calls::tail_call(caller, callee, arguments, pc, &mut frame, heap)?;
                }
                Instruction::Return(value, routine) => {
                    let value = frame.get(value);
                    let link = calls::release_frame(routine, &mut frame, heap);
                    let result;
                    (frame, result) = calls::leave(link, pc, stack, heap);
                    frame.set(result, value);
                }
                Instruction::ReturnCounted(value, routine) => {
                    let value = frame.take(Kind::Counted, value, heap);
                    let link = calls::release_frame(routine, &mut frame, heap);
                    let result;
                    (frame, result) = calls::leave(link, pc, stack, heap);
                    frame.put(Kind::Counted, result, value, heap);
                    // A result that nothing reads must not stay alive.
                    frame.finish(result, heap);
                }
                Instruction::ReturnNothing(routine) => {
                    let link = calls::release_frame(routine, &mut frame, heap);
                    if stack.depth() == 0 {
                        return Ok(Progress::Finished);
                    }
                    (frame, _) = calls::leave(link, pc, stack, heap);
                }
                Instruction::MissingReturn => return Err(Fault::MissingReturn),
                Instruction::Halt => return Ok(Progress::Finished),

                Instruction::Empty(it) => {
                    frame.counted_unary(it, Kind::Plain, heap, |_, list| {
                        Ok((list == Word::ZERO).into())
                    })?;
                }
                Instruction::Head(it) => frame.head(it, Kind::Plain, heap)?,
                Instruction::HeadCounted(it) => frame.head(it, Kind::Counted, heap)?,
                Instruction::Tail(it) => {
                    frame.counted_unary(it, Kind::Counted, heap, |heap, list| {
                        let Some(tail) = heap.tail(list) else { return Err(Fault::TailOfEmpty) };
                        Ok(heap.retain(tail))
                    })?;
                }
                Instruction::Insert(kind, Binary { left, right, result }) => {
                    let head = frame.take(kind, left, heap);
                    let tail = frame.take(Kind::Counted, right, heap);
                    let list = heap.cons(kind, head, tail)?;
                    frame.put(Kind::Counted, result, list, heap);
                }

                Instruction::Verify { index, size } => {
                    let index = frame.get(index);
                    if index.int() < 0 || index.int().cast_unsigned() >= size {
                        return Err(heap.out_of_range(index, size));
                    }
                }
                Instruction::LoadInt(it) => frame.load(it, ElementKind::Int, heap)?,
                Instruction::LoadFloat(it) => frame.load(it, ElementKind::Float, heap)?,
                Instruction::LoadBool(it) => frame.load(it, ElementKind::Bool, heap)?,
                Instruction::LoadCounted(it) => frame.load(it, ElementKind::Counted, heap)?,
                Instruction::StoreInt(it) => frame.store(it, ElementKind::Int, heap)?,
                Instruction::StoreFloat(it) => frame.store(it, ElementKind::Float, heap)?,
                Instruction::StoreBool(it) => frame.store(it, ElementKind::Bool, heap)?,
                Instruction::StoreCounted(it) => frame.store(it, ElementKind::Counted, heap)?,

                Instruction::Service(ref service) => {
                    // Pass a copy, since a reference to `frame` would force it out of registers.
                    let copy = Frame { stack: frame.stack, base: frame.base };
                    services.perform(service, copy, heap)?;
                }
            }
        }
        Ok(Progress::Running)
    }
}
