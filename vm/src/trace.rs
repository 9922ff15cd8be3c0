//! What one quadruple read and wrote.

use lamb_ir::quads::literal_text;
use lamb_ir::{FunctionId, Literal, Op, Operand, QuadId};
use lamb_runtime::Fault;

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

pub(crate) fn step(
    machine: &mut Machine<'_>,
    observe: &mut dyn FnMut(Step) -> Result<(), Fault>,
) -> Result<Progress, Fault> {
    let (function, quad, depth) = machine.position();
    let op = machine.program.functions[function].quads[quad].op;
    let shown = |machine: &Machine<'_>, operand: Operand| {
        let mut text = String::new();
        show(machine, machine.read(operand), &mut text);
        (operand, text)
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

fn show(machine: &Machine<'_>, value: &Value, text: &mut String) {
    let literal = match *value {
        Value::Int(value) => Literal::Int(value),
        Value::Float(value) => Literal::Float(value),
        Value::Bool(value) => Literal::Bool(value),
        Value::Char(value) => Literal::Char(value),
        Value::Text(ref value) => Literal::Text(lamb_ir::spelling::excerpt(value.as_str())),
        Value::Function(id) => return text.push_str(&machine.program.functions[id].name),
        Value::List(ref list) => return show_all(machine, list.elements().cloned(), text),
        Value::Array(ref array) => {
            return show_all(machine, (0..).map_while(|index| array.get(index).ok()), text);
        }
        Value::Unset => return,
    };
    text.push_str(&literal_text(&literal));
}

fn show_all(machine: &Machine<'_>, values: impl Iterator<Item = Value>, text: &mut String) {
    text.push('[');
    for (position, value) in values.enumerate() {
        text.push_str(if position > 0 { ", " } else { "" });
        if text.len() > MOST_CHARACTERS {
            text.push_str("...");
            break;
        }
        show(machine, &value, text);
    }
    text.push(']');
}
