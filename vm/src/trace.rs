//! Shows what a quadruple reads and writes, and the variables between two quadruples.

use lamb_ir::quads::literal_text;
use lamb_ir::spelling::cut_short;
use lamb_ir::{FunctionId, Literal, Op, Operand, Place, QuadId, Type};
use lamb_runtime::{Fault, Number};

use crate::machine::{Machine, Progress};
use crate::word::{Word, ill_typed};

/// Longer values are cut short.
const MAX_CHARACTERS: usize = 60;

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

/// The machine just before a quadruple runs.
pub struct Moment<'m, 'a>(pub(crate) &'m Machine<'a>);

impl Moment<'_, '_> {
    /// Returns that quadruple, and the depth of calls.
    pub fn position(&self) -> (FunctionId, QuadId, usize) {
        self.0.position()
    }

    /// Returns the value of a global or of a variable of the current call, cut to the given limits.
    /// A temporary has a value only from its first write to its last read.
    pub fn value(&self, place: Place, max_elements: usize, max_length: usize) -> Shown {
        let (word, ty) = self.0.read(place.into());
        shown(self.0, word, ty, &mut { max_elements }, max_length)
    }
}

/// A value in the form that the playground draws.
pub enum Shown {
    Scalar(String),
    /// The first elements, and whether there are more.
    List(Vec<Shown>, bool),
    /// The first cells.
    Array(Vec<String>),
}

fn shown(
    machine: &Machine<'_>,
    word: Word,
    ty: Type,
    room: &mut usize,
    max_length: usize,
) -> Shown {
    let Machine { program, heap, .. } = machine;
    let text = |word: Word, ty: Type| text_of(machine, word, ty, max_length);
    if let Some(array) = program.types.array(ty) {
        let words = (0..*room).map_while(|at| heap.array(word).get(at));
        return Shown::Array(words.map(|word| text(word, array.element)).collect());
    }
    let Some(element) = program.types.element(ty) else { return Shown::Scalar(text(word, ty)) };
    let mut elements = Vec::new();
    let mut rest = word;
    while let Some((head, tail)) = heap.head(rest).zip(heap.tail(rest)).filter(|_| *room > 0) {
        *room -= 1;
        rest = tail;
        elements.push(shown(machine, head, element, room, max_length));
    }
    Shown::List(elements, heap.head(rest).is_some())
}

pub(crate) fn step(
    machine: &mut Machine<'_>,
    observe: &mut dyn FnMut(Step) -> Result<(), Fault>,
) -> Result<Progress, Fault> {
    let (function, quad, depth) = machine.position();
    let op = machine.program.functions[function].quads[quad].op;
    let shown = |machine: &Machine<'_>, operand: Operand| {
        let (word, ty) = machine.read(operand);
        (operand, text_of(machine, word, ty, MAX_CHARACTERS))
    };
    let variables =
        op.operands().filter(|operand| matches!(operand, Operand::Slot(_) | Operand::Global(_)));
    let operands = variables.map(|operand| shown(machine, operand)).collect();
    let step = Step { function, quad, depth, operands, result: None };
    match op.result().filter(|_| !matches!(op, Op::Call { .. })) {
        // Report the step first, so that any output follows the quadruple that writes it.
        None => observe(step).and_then(|()| machine.run_for(1)),
        Some(place) => {
            let outcome = machine.run_for(1);
            observe(Step {
                result: outcome.is_ok().then(|| shown(machine, place.into())),
                ..step
            })?;
            outcome
        }
    }
}

fn text_of(machine: &Machine<'_>, word: Word, ty: Type, max_length: usize) -> String {
    let mut writer = ValueWriter { machine, max_length, text: String::new() };
    writer.show(word, ty);
    writer.text
}

struct ValueWriter<'m, 'a> {
    machine: &'m Machine<'a>,
    max_length: usize,
    text: String,
}

impl ValueWriter<'_, '_> {
    fn show(&mut self, word: Word, ty: Type) {
        let Machine { program, heap, .. } = self.machine;
        let literal = match ty {
            Type::Int if heap.is_big(word) => {
                return self.text.push_str(&Number::from(&*heap.big_int(word)).to_string());
            }
            Type::Int => Literal::Int(word.int()),
            Type::Float => Literal::Float(word.float()),
            Type::Bool => Literal::Bool(word.bool()),
            Type::Char => Literal::Char(word.char()),
            Type::Text => Literal::Text(cut_short(&heap.text(word), self.max_length)),
            Type::Function(_) => {
                return self.text.push_str(&program.functions[word.function()].name);
            }
            Type::List(_) => {
                let element = program.types.element(ty).unwrap_or_else(|| ill_typed());
                let tails = std::iter::successors(Some(word), |&list| heap.tail(list));
                return self.show_all(tails.map_while(|list| heap.head(list)), element);
            }
            Type::Array(_) => {
                let element = program.types.array(ty).unwrap_or_else(|| ill_typed()).element;
                return self.show_all((0..).map_while(|at| heap.array(word).get(at)), element);
            }
        };
        self.text.push_str(&literal_text(&literal));
    }

    fn show_all(&mut self, values: impl Iterator<Item = Word>, ty: Type) {
        self.text.push('[');
        for (position, value) in values.enumerate() {
            self.text.push_str(if position > 0 { ", " } else { "" });
            if self.text.len() > self.max_length {
                self.text.push_str("...");
                break;
            }
            self.show(value, ty);
        }
        self.text.push(']');
    }
}
