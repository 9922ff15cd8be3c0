//! Writes the values of a running program for a person to read, cut to a length.

use lamb_ir::quads::literal_text;
use lamb_ir::spelling::cut_short;
use lamb_ir::{Literal, Type};
use lamb_runtime::{CharLists, Number, Scalar, push_escaped};

use crate::machine::Machine;
use crate::word::{Word, ill_typed};

#[derive(Clone, Copy)]
pub struct Style {
    pub spelling: Spelling,
    /// Longer texts and lists are cut short.
    pub max_length: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Spelling {
    /// As a `.quads` file writes its constants.
    Quads,
    /// As the program prints its values. But a text is in quotes, so that its ends can be seen, and
    /// a function has its name.
    Program,
}

/// A value in the form that the playground draws.
pub enum Shown {
    Scalar(String),
    /// The first elements, and whether there are more.
    List(Vec<Shown>, bool),
    /// The first cells.
    Array(Vec<String>),
}

impl Style {
    pub(crate) fn text(self, machine: &Machine<'_>, word: Word, ty: Type) -> String {
        let mut writer = Writer { machine, style: self, text: String::new() };
        writer.value(word, ty);
        writer.text
    }

    /// `room` is how many more elements may be shown.
    pub(crate) fn shown(
        self,
        machine: &Machine<'_>,
        word: Word,
        ty: Type,
        room: &mut usize,
    ) -> Shown {
        let Machine { program, heap, .. } = machine;
        if let Some(array) = program.types.array(ty) {
            let words = (0..*room).map_while(|at| heap.array(word).get(at));
            return Shown::Array(
                words.map(|word| self.text(machine, word, array.element)).collect(),
            );
        }
        let Some(element) = program.types.element(ty) else {
            return Shown::Scalar(self.text(machine, word, ty));
        };
        let mut elements = Vec::new();
        let mut rest = word;
        while let Some((head, tail)) = heap.head(rest).zip(heap.tail(rest)).filter(|_| *room > 0) {
            *room -= 1;
            rest = tail;
            elements.push(self.shown(machine, head, element, room));
        }
        Shown::List(elements, heap.head(rest).is_some())
    }
}

struct Writer<'m, 'a> {
    machine: &'m Machine<'a>,
    style: Style,
    text: String,
}

impl Writer<'_, '_> {
    fn value(&mut self, word: Word, ty: Type) {
        let Machine { program, heap, services, .. } = self.machine;
        let is_printed = self.style.spelling == Spelling::Program;
        let mut printed = |scalar: Scalar<'_>| scalar.push_to(&mut self.text, program.conventions);
        let literal = match ty {
            Type::Int if heap.is_big(word) => {
                return self.text.push_str(&Number::from(&*heap.big_int(word)).to_string());
            }
            Type::Int => Literal::Int(word.int()),
            Type::Float if is_printed => return printed(Scalar::Float(word.float())),
            Type::Float => Literal::Float(word.float()),
            Type::Bool if is_printed => return printed(Scalar::Bool(word.bool())),
            Type::Bool => Literal::Bool(word.bool()),
            Type::Char if is_printed && word.char().is_control() => {
                return self.text.extend(word.char().escape_debug());
            }
            Type::Char if is_printed => return self.text.push(word.char()),
            Type::Char => Literal::Char(word.char()),
            Type::Text => Literal::Text(cut_short(&heap.text(word), self.style.max_length)),
            Type::Function(_) => {
                return self.text.push_str(&program.functions[word.function()].name);
            }
            Type::List(_) => {
                let element = program.types.element(ty).unwrap_or_else(|| ill_typed());
                let tails = std::iter::successors(Some(word), |&list| heap.tail(list));
                let elements = tails.map_while(|list| heap.head(list));
                let has_strings = is_printed && services.console.char_lists() != CharLists::Listed;
                return match has_strings && element == Type::Char {
                    true => self.string(elements),
                    false => self.sequence(elements, element),
                };
            }
            Type::Array(_) => {
                let element = program.types.array(ty).unwrap_or_else(|| ill_typed()).element;
                return self.sequence((0..).map_while(|at| heap.array(word).get(at)), element);
            }
        };
        self.text.push_str(&literal_text(&literal));
    }

    fn sequence(&mut self, values: impl Iterator<Item = Word>, ty: Type) {
        self.text.push('[');
        for (position, value) in values.enumerate() {
            self.text.push_str(if position > 0 { ", " } else { "" });
            if self.is_cut() {
                break;
            }
            self.value(value, ty);
        }
        self.text.push(']');
    }

    fn string(&mut self, characters: impl Iterator<Item = Word>) {
        self.text.push('"');
        for character in characters {
            if self.is_cut() {
                break;
            }
            push_escaped(&mut self.text, character.char(), '"');
        }
        self.text.push('"');
    }

    /// Writes `...` and returns true if there is no room for another element.
    fn is_cut(&mut self) -> bool {
        let is_full = self.text.len() > self.style.max_length;
        self.text.push_str(if is_full { "..." } else { "" });
        is_full
    }
}
