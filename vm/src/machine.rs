//! The machine's state, and how a run starts and ends.

use lamb_ir::{FunctionId, Op, Operand, QuadId, Site, Span, Type, Verified};
use lamb_runtime::{Environment, Fault, RunError};

use crate::decode::Code;
use crate::frame::Address;
use crate::heap::Heap;
use crate::io::printable;
use crate::moment::Position;
use crate::services::Services;
use crate::stack::Stack;
use crate::word::{Kind, Word};
use crate::{calls, layout};

pub(crate) enum Progress {
    Running,
    Finished,
}

pub(crate) struct Machine<'a> {
    pub(crate) program: &'a Verified,
    pub(crate) code: &'a Code<'a>,

    /// The index of the instruction that runs next, or of the one at which the run has ended.
    pub(crate) pc: u32,
    pub(crate) stack: Stack,
    pub(crate) heap: Heap,
    pub(crate) services: Services<'a>,
}

impl<'a> Machine<'a> {
    pub(crate) fn new<'e: 'a>(
        program: &'a Verified,
        code: &'a Code<'a>,
        environment: Environment<'e>,
    ) -> Self {
        Self {
            program,
            code,
            pc: code.routines[program.entry].start,
            stack: Stack::new(layout::statics(program), code.max_frame_words),
            heap: Heap::new(environment.memory.bytes, program.has_big_ints()),
            services: Services::new(program, environment),
        }
    }

    /// Ends a run: prints its results if it succeeded, and otherwise gives its error a position.
    pub(crate) fn finish(mut self, outcome: Result<(), Fault>) -> Result<(), RunError> {
        outcome.and_then(|()| self.print_results()).map_err(|fault| {
            let Position { function, quad, .. } = self.position();
            self.error(fault, self.program.functions[function].quads[quad].span)
        })?;
        if cfg!(debug_assertions) {
            self.check_for_leaks();
        }
        Ok(())
    }

    fn print_results(&mut self) -> Result<(), Fault> {
        for &(word, ty) in &self.services.results {
            self.services.console.print(printable(word, ty, &self.heap, &self.program.types))?;
        }
        Ok(())
    }

    pub(crate) fn start(&mut self) -> Result<(), RunError> {
        let program = self.program;
        let entry = program.functions[program.entry].span;
        for (id, constant) in program.constants.iter_enumerated() {
            let value = self.heap.of_literal(&constant.value);
            let value = value.map_err(|fault| self.error(fault, entry))?;
            self.write(Operand::Constant(id), value);
        }
        for id in program.functions.indices() {
            self.write(Operand::Function(id), id.into());
        }
        for (id, global) in program.globals.iter_enumerated() {
            if let Some(ty) = program.types.array(global.ty) {
                let array = self.heap.new_array(ty);
                let array = array.map_err(|fault| self.error(fault, global.span))?;
                self.write(Operand::Global(id), array);
            }
        }
        let routine = &self.code.routines[program.entry];
        let frame = &mut self.stack.frame();
        calls::enter(routine, Word::ZERO, frame, &mut self.heap)
            .map_err(|fault| self.error(fault, entry))
    }

    fn write(&mut self, operand: Operand, value: Word) {
        let address = self.code.routines[self.program.entry].address(operand, self.program);
        self.stack.frame().set(address, value);
    }

    fn error(&self, fault: Fault, span: Span) -> RunError {
        RunError { fault, site: Site { function: self.position().function, span } }
    }

    /// Returns the quadruple that runs next.
    pub(crate) fn position(&self) -> Position {
        let (function, quad) = self.code.quad_at(self.pc);
        Position { function, quad, depth: self.stack.depth() }
    }

    /// Returns where each call in progress is, and the base of its frame, innermost first.
    pub(crate) fn frames(&self) -> impl Iterator<Item = (FunctionId, QuadId, u32)> {
        let frame = |(base, pc): (u32, u32)| {
            let (function, quad) = self.code.quad_at(pc);
            (function, quad, base)
        };
        let caller = move |&(function, _, base): &(FunctionId, QuadId, u32)| {
            let link = Address::in_frame(self.code.routines[function].link);
            (!self.stack.is_first_frame(base))
                .then(|| frame(self.stack.get_in(base, link).halves()))
        };
        std::iter::successors(Some(frame((self.stack.base(), self.pc))), caller)
    }

    /// Returns an operand of the current function, without retaining it.
    pub(crate) fn read(&self, operand: Operand) -> (Word, Type) {
        let function = self.position().function;
        let address = self.code.routines[function].address(operand, self.program);
        (
            self.stack.get_in(self.stack.base(), address),
            self.program.type_of(&self.program.functions[function], operand),
        )
    }

    /// Checks the reference counts. Once the entry has returned, releasing the statics and the
    /// results must leave the heap empty.
    fn check_for_leaks(mut self) {
        let program = self.program;
        let Position { function, quad, .. } = self.position();
        if program.functions[function].quads[quad].op == Op::Halt {
            return;
        }
        let globals = program.globals.iter().map(|global| global.ty);
        let types = globals.chain(program.constants.iter().map(|constant| constant.value.ty()));
        let statics = self.stack.statics().iter().copied().zip(types);
        for (word, ty) in statics.chain(self.services.results) {
            if Kind::of(ty, program) == Kind::Counted {
                self.heap.release(word);
            }
        }
        assert!(self.heap.is_empty(), "the interpreter has lost count of a handle");
    }
}
