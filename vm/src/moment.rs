//! What a watcher can see of the machine between two quadruples.

use lamb_ir::{FunctionId, Op, Operand, QuadId, SlotId, Verified};

use crate::machine::Machine;
use crate::show::{Shown, Style};

/// A quadruple, in one particular call.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Position {
    pub function: FunctionId,
    pub quad: QuadId,
    /// How many calls are waiting.
    pub depth: usize,
}

impl Position {
    pub fn op(self, program: &Verified) -> Op {
        program.functions[self.function].quads[self.quad].op
    }
}

/// The machine just before a quadruple runs.
///
/// A temporary has a value only from its first write to its last read.
pub struct Moment<'m, 'a>(pub(crate) &'m mut Machine<'a>);

impl<'a> Moment<'_, 'a> {
    pub fn program(&self) -> &'a Verified {
        self.0.program
    }

    pub fn position(&self) -> Position {
        self.0.position()
    }

    /// Returns the value of an operand of the current call, as text.
    pub fn text(&self, operand: Operand, style: Style) -> String {
        let (word, ty) = self.0.read(operand);
        style.text(self.0, word, ty)
    }

    /// Returns the value of an operand of the current call, with at most that many elements.
    pub fn value(&self, operand: Operand, max_elements: usize, style: Style) -> Shown {
        let (word, ty) = self.0.read(operand);
        style.shown(self.0, word, ty, &mut { max_elements })
    }

    /// Returns the values that the parameters of the current call have now.
    pub fn parameters(&self, style: Style) -> Vec<String> {
        let count = self.0.program.signature(self.position().function).parameters.len();
        (0..count).map(|slot| self.text(Operand::Slot(SlotId::new(slot)), style)).collect()
    }
}
