//! What one quadruple read and wrote, and the state between two of them.

use lamb_ir::quads::literal_text;
use lamb_ir::spelling::cut_short;
use lamb_ir::{FunctionId, Literal, Op, Operand, Place, QuadId, Verified};
use lamb_runtime::{Fault, Number};

use crate::machine::{Machine, Progress};
use crate::value::Value;

/// Longer values are cut short.
const MOST_CHARACTERS: usize = 60;

pub struct Step {
    pub function: FunctionId,
    pub quad: QuadId,
    /// How many calls are waiting.
    pub depth: usize,
    /// The variables that it read, and their values.
    pub operands: Vec<(Operand, String)>,
    /// A call has none yet, nor has a quadruple that failed.
    pub result: Option<(Operand, String)>,
}

/// The machine just before a quadruple runs.
pub struct Moment<'m, 'a>(pub(crate) &'m Machine<'a>);

impl Moment<'_, '_> {
    /// That quadruple, and how many calls are waiting.
    pub fn position(&self) -> (FunctionId, QuadId, usize) {
        self.0.position()
    }

    /// A global or a variable of the current call, cut short after about `longest` characters.
    pub fn value(&self, place: Place, longest: usize) -> String {
        text_of(self.0, place.into(), longest)
    }
}

pub(crate) fn step(
    machine: &mut Machine<'_>,
    observe: &mut dyn FnMut(Step) -> Result<(), Fault>,
) -> Result<Progress, Fault> {
    let (function, quad, depth) = machine.position();
    let op = machine.program.functions[function].quads[quad].op;
    let shown = |machine: &Machine<'_>, operand: Operand| {
        (operand, text_of(machine, operand, MOST_CHARACTERS))
    };
    let variables =
        op.operands().filter(|operand| matches!(operand, Operand::Slot(_) | Operand::Global(_)));
    let operands = variables.map(|operand| shown(machine, operand)).collect();
    let step = Step { function, quad, depth, operands, result: None };
    match op.result().filter(|_| !matches!(op, Op::Call { .. })) {
        // It is told first, so that any output follows the quadruple that writes it.
        None => observe(step).and_then(|()| machine.step()),
        Some(place) => {
            let outcome = machine.step();
            observe(Step {
                result: outcome.is_ok().then(|| shown(machine, place.into())),
                ..step
            })?;
            outcome
        }
    }
}

fn text_of(machine: &Machine<'_>, operand: Operand, longest: usize) -> String {
    let mut writer = ValueWriter { program: machine.program, longest, text: String::new() };
    writer.show(machine.read(operand));
    writer.text
}

struct ValueWriter<'a> {
    program: &'a Verified,
    longest: usize,
    text: String,
}

impl ValueWriter<'_> {
    fn show(&mut self, value: &Value) {
        let literal = match *value {
            Value::Int(value) => Literal::Int(value),
            Value::BigInt(ref shared) => {
                return self.text.push_str(&Number::from(&shared.0).to_string());
            }
            Value::Float(value) => Literal::Float(value),
            Value::Bool(value) => Literal::Bool(value),
            Value::Char(value) => Literal::Char(value),
            Value::Text(ref value) => Literal::Text(cut_short(&value.as_str(), self.longest)),
            Value::Function(id) => return self.text.push_str(&self.program.functions[id].name),
            Value::List(ref list) => return self.show_all(list.elements().cloned()),
            Value::Array(ref array) => {
                return self.show_all((0..).map_while(|index| array.get(&Value::Int(index)).ok()));
            }
            Value::Unset => return,
        };
        self.text.push_str(&literal_text(&literal));
    }

    fn show_all(&mut self, values: impl Iterator<Item = Value>) {
        self.text.push('[');
        for (position, value) in values.enumerate() {
            self.text.push_str(if position > 0 { ", " } else { "" });
            if self.text.len() > self.longest {
                self.text.push_str("...");
                break;
            }
            self.show(&value);
        }
        self.text.push(']');
    }
}
