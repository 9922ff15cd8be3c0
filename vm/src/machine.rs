//! The machine: its stacks, and the effect of each quadruple on them.

use std::rc::Rc;

use index_vec::IndexVec;
use lamb_ir::{
    ConstantId, Function, FunctionId, GlobalId, IntRange, Op, Operand, Place, Quad, QuadId, Site,
    SlotId, Span, Verified,
};
use lamb_runtime::{Console, Environment, Fault, Random, RunError};

use crate::array::Array;
use crate::frame::Layouts;
use crate::value::{List, Value, ill_typed};
use crate::{big_ints, memory, operations};

/// The stack gives memory back in steps of this many values.
const STACK_SEGMENT: usize = 1 << 18;

/// A call in progress.
#[derive(Clone, Copy)]
struct Activation {
    function: FunctionId,
    /// The quadruple that is running. In a caller, that is its `Call`.
    quad: QuadId,
    /// Where the frame starts on the stack of values.
    base: usize,
}

pub(crate) enum Progress {
    Running,
    Finished,
}

pub(crate) struct Machine<'a> {
    pub(crate) program: &'a Verified,
    layouts: &'a Layouts,
    console: Console<'a>,
    random: Random,
    ints: IntRange,

    constants: IndexVec<ConstantId, Value>,
    functions: IndexVec<FunctionId, Value>,
    globals: IndexVec<GlobalId, Value>,
    /// The frames, each followed by the arguments of the calls that it has not finished.
    stack: Vec<Value>,
    current: Activation,
    /// Those of the current function.
    quads: &'a IndexVec<QuadId, Quad>,
    positions: &'a IndexVec<SlotId, usize>,
    callers: Vec<Activation>,
    /// The unfinished lists, each with its last element first.
    lists: Vec<List>,
    result: Option<Value>,
}

impl<'a> Machine<'a> {
    pub(crate) fn new<'e: 'a>(
        program: &'a Verified,
        layouts: &'a Layouts,
        environment: Environment<'e>,
    ) -> Self {
        memory::start_run(environment.memory.bytes);
        Self {
            program,
            layouts,
            quads: &program.functions[program.entry].quads,
            positions: &layouts[program.entry].positions,
            random: Random::new(environment.seed),
            ints: program.conventions.ints,
            console: Console::new(environment, program.conventions),
            constants: IndexVec::new(),
            functions: program.functions.indices().map(Value::Function).collect(),
            globals: IndexVec::new(),
            stack: Vec::new(),
            current: Activation { function: program.entry, quad: QuadId::new(0), base: 0 },
            callers: Vec::new(),
            lists: Vec::new(),
            result: None,
        }
    }

    pub(crate) fn run(
        mut self,
        steps: impl FnOnce(&mut Self) -> Result<(), Fault>,
    ) -> Result<(), RunError> {
        self.start()?;
        steps(&mut self)
            .and_then(|()| self.print_result())
            .map_err(|fault| self.error(fault, self.quads[self.current.quad].span))
    }

    fn start(&mut self) -> Result<(), RunError> {
        let program = self.program;
        for constant in &program.constants {
            let value = Value::of_literal(&constant.value);
            self.constants.push(value.map_err(|fault| self.error(fault, self.function().span))?);
        }
        for global in &program.globals {
            let zero = Value::zero(global.ty, program);
            self.globals.push(zero.map_err(|fault| self.error(fault, global.span))?);
        }
        self.push_frame(program.entry, 0).map_err(|fault| self.error(fault, self.function().span))
    }

    fn error(&self, fault: Fault, span: Span) -> RunError {
        RunError { fault, site: Site { function: self.current.function, span } }
    }

    fn print_result(&mut self) -> Result<(), Fault> {
        match self.result.as_ref().and_then(Value::printable) {
            Some(result) => self.console.print(result),
            None => Ok(()),
        }
    }

    #[inline(always)]
    pub(crate) fn step(&mut self) -> Result<Progress, Fault> {
        match self.quads[self.current.quad].op {
            Op::Assign { value, result } => self.write(result, self.read(value).clone()),
            Op::Unary { op, operand, result } if self.ints == IntRange::Unbounded => {
                *self.place(result) = big_ints::unary(op, self.read(operand))?;
            }
            Op::Binary { op, left, right, result } if self.ints == IntRange::Unbounded => {
                let (left, right) = (self.read(left), self.read(right));
                *self.place(result) = big_ints::binary(op, left, right, &self.random)?;
            }
            Op::Unary { op, operand, result } => {
                self.write(result, operations::unary(op, self.read(operand))?);
            }
            Op::Binary { op, left, right, result } => {
                let (left, right) = (self.read(left), self.read(right));
                self.write(result, operations::binary(op, left, right, &self.random)?);
            }

            Op::Goto { target } => return self.jump(target),
            Op::GotoIf { condition, when, target } => {
                let Value::Bool(condition) = *self.read(condition) else { ill_typed() };
                if condition == when {
                    return self.jump(target);
                }
            }

            // A call finds its arguments on top of the stack, and its signature says how many.
            Op::Era => {}
            Op::Param { value } => self.stack.push(self.read(value).clone()),
            Op::Call { callee, .. } => return self.call(callee),
            Op::Return { value } => return Ok(self.leave(value)),
            Op::MissingReturn => return Err(Fault::MissingReturn),
            Op::Halt => return Ok(Progress::Finished),

            Op::ListStart { .. } => self.lists.push(List::default()),
            Op::ListItem { value } => {
                let reversed = self.lists.pop().unwrap_or_else(|| ill_typed());
                self.lists.push(List::cons(self.read(value).clone(), reversed)?);
            }
            Op::ListEnd { result } => {
                let reversed = self.lists.pop().unwrap_or_else(|| ill_typed());
                *self.place(result) = Value::List(reversed.reversed_onto(List::default())?);
            }

            Op::Verify { index, size } => _ = self.read(index).position(size)?,
            Op::Store { array, index, value } => {
                let Value::Array(cells) = self.read(array.into()) else { ill_typed() };
                let (at, value) = (cells.position(self.read(index))?, self.read(value).clone());
                array_in(self.place(array))?.set(at, value);
            }
            Op::Fill { array, pattern } => {
                let mut taken = std::mem::take(self.place(array));
                array_in(&mut taken)?.fill(pattern, &self.random);
                *self.place(array) = taken;
            }

            Op::Print { value } => self.result = Some(self.read(value).clone()),
            Op::Write { value } => {
                let value = self.read(value).clone();
                value.with_scalar(|scalar| self.console.write(scalar))?;
            }
            Op::WriteWord { value } => {
                let value = self.read(value).clone();
                value.with_scalar(|scalar| self.console.write_word(scalar))?;
            }
            Op::Read { result } => {
                let wanted = self.program.type_of(self.function(), result);
                *self.place(result) =
                    Value::of_literal(&self.console.read(wanted, memory::room())?)?;
            }
        }
        self.current.quad += 1;
        Ok(Progress::Running)
    }

    /// The quadruple that runs next, and how many calls are waiting on it.
    pub(crate) fn position(&self) -> (FunctionId, QuadId, usize) {
        (self.current.function, self.current.quad, self.callers.len())
    }

    fn function(&self) -> &'a Function {
        &self.program.functions[self.current.function]
    }

    #[inline(always)]
    pub(crate) fn read(&self, operand: Operand) -> &Value {
        match operand {
            Operand::Slot(slot) => &self.stack[self.current.base + self.positions[slot]],
            Operand::Global(global) => &self.globals[global],
            Operand::Constant(constant) => &self.constants[constant],
            Operand::Function(function) => &self.functions[function],
        }
    }

    #[inline(always)]
    fn place(&mut self, place: Place) -> &mut Value {
        match place {
            Place::Slot(slot) => &mut self.stack[self.current.base + self.positions[slot]],
            Place::Global(global) => &mut self.globals[global],
        }
    }

    #[inline(always)]
    fn write(&mut self, place: Place, value: Value) {
        self.place(place).set(value);
    }

    fn jump(&mut self, target: QuadId) -> Result<Progress, Fault> {
        self.console.check_stop()?;
        self.current.quad = target;
        Ok(Progress::Running)
    }

    fn call(&mut self, callee: Operand) -> Result<Progress, Fault> {
        self.console.check_stop()?;
        let Value::Function(function) = *self.read(callee) else { ill_typed() };
        let mut base = self.stack.len() - self.program.signature(function).parameters.len();
        if self.program.is_tail_call(self.current.function, self.current.quad) {
            self.stack.drain(self.current.base..base);
            memory::give_back(frame_bytes(base - self.current.base));
            base = self.current.base;
            self.push_frame(function, base)?;
        } else {
            memory::take(self.waiting_bytes(self.current, base))?;
            self.push_frame(function, base)?;
            self.callers.push(self.current);
        }
        self.switch_to(Activation { function, quad: QuadId::new(0), base });
        Ok(Progress::Running)
    }

    fn switch_to(&mut self, activation: Activation) {
        self.current = activation;
        self.quads = &self.function().quads;
        self.positions = &self.layouts[activation.function].positions;
    }

    /// Completes a frame whose arguments are on the stack from `base` on.
    fn push_frame(&mut self, function: FunctionId, base: usize) -> Result<(), Fault> {
        let layout = &self.layouts[function];
        memory::take(frame_bytes(layout.size))?;
        self.stack.resize_with(base + layout.size, Value::default);
        for &local in &layout.locals {
            let ty = self.program.functions[function].slots[local].ty;
            self.stack[base + layout.positions[local]] = Value::zero(ty, self.program)?;
        }
        Ok(())
    }

    /// The memory of the arguments that `caller` holds for other calls, below its callee's `base`.
    fn waiting_bytes(&self, caller: Activation, base: usize) -> usize {
        (base - caller.base - self.layouts[caller.function].size) * size_of::<Value>()
    }

    fn leave(&mut self, value: Option<Operand>) -> Progress {
        let Some(caller) = self.callers.pop() else { return Progress::Finished };
        let value = value.map(|value| self.read(value).clone());
        let base = self.current.base;
        memory::give_back(frame_bytes(self.stack.len() - base) + self.waiting_bytes(caller, base));
        let has_left_segment = self.stack.len() / STACK_SEGMENT != base / STACK_SEGMENT;
        self.stack.truncate(base);
        if has_left_segment {
            self.shrink_stacks();
        }
        self.switch_to(caller);
        if let (Some(result), Some(value)) = (self.quads[caller.quad].op.result(), value) {
            self.write(result, value);
        }
        self.current.quad += 1;
        Progress::Running
    }

    /// What a deep recursion has left no longer counts against the limit, so it must not be held.
    #[cold]
    fn shrink_stacks(&mut self) {
        self.stack.shrink_to(self.stack.len() + STACK_SEGMENT);
        self.callers.shrink_to(self.callers.len() + STACK_SEGMENT);
    }
}

fn frame_bytes(values: usize) -> usize {
    size_of::<Activation>() + values * size_of::<Value>()
}

/// The array in a variable, for writing. If it is shared, the variable gets a copy first.
fn array_in(variable: &mut Value) -> Result<&mut Array, Fault> {
    let Value::Array(array) = variable else { ill_typed() };
    if Rc::strong_count(array) > 1 {
        *array = Rc::new(array.copy()?);
    }
    Ok(Rc::get_mut(array).expect("nothing else refers to it now"))
}
