//! Reports what each quadruple reads and writes.

use lamb_ir::{FunctionId, Op, Operand, QuadId, Verified};
use lamb_runtime::{Environment, Fault, RunError};

use crate::moment::{Moment, Position};
use crate::show::{Spelling, Style};
use crate::watch::{Watcher, watch};

const STYLE: Style = Style { spelling: Spelling::Quads, max_length: 60 };

pub struct Step {
    pub function: FunctionId,
    pub quad: QuadId,
    /// How many calls are waiting.
    pub depth: usize,
    /// The variables that it read, and their values.
    pub operands: Vec<(Operand, String)>,
    /// What it wrote. This is `None` for a call, and for a quadruple that failed.
    pub result: Option<(Operand, String)>,
}

/// Runs a program, and calls `observe` for each quadruple. An error from it ends the run.
pub fn run_traced(
    program: &Verified,
    environment: Environment<'_>,
    observe: &mut dyn FnMut(Step) -> Result<(), Fault>,
) -> Result<(), RunError> {
    watch(program, environment, &mut [&mut Tracer { observe, unfinished: None }])
}

struct Tracer<'o> {
    observe: &'o mut dyn FnMut(Step) -> Result<(), Fault>,
    /// The step that waits for its result, and where that will be.
    unfinished: Option<(Step, Operand)>,
}

impl Watcher for Tracer<'_> {
    fn watches(&self, _: &Verified, _: FunctionId, _: QuadId) -> bool {
        true
    }

    fn before(&mut self, moment: &mut Moment<'_, '_>) -> Result<(), Fault> {
        let position @ Position { function, quad, depth } = moment.position();
        let op = position.op(moment.program());
        let variables =
            op.operands().filter(|each| matches!(each, Operand::Slot(_) | Operand::Global(_)));
        let operands = variables.map(|operand| (operand, moment.text(operand, STYLE))).collect();
        let step = Step { function, quad, depth, operands, result: None };
        match op.result().filter(|_| !matches!(op, Op::Call { .. })) {
            // It is reported now, so that any output follows the quadruple that writes it.
            None => (self.observe)(step)?,
            Some(place) => self.unfinished = Some((step, place.into())),
        }
        Ok(())
    }

    fn after(&mut self, _: Position, moment: &mut Moment<'_, '_>) -> Result<(), Fault> {
        let Some((step, place)) = self.unfinished.take() else { return Ok(()) };
        (self.observe)(Step { result: Some((place, moment.text(place, STYLE))), ..step })
    }

    fn end(&mut self, _: &mut Moment<'_, '_>) -> Result<(), Fault> {
        self.unfinished.take().map_or(Ok(()), |(step, _)| (self.observe)(step))
    }
}
