//! Writes an object file: its first line, the listing, the directory and the constants.

use std::fmt::Write;

use super::{Format, Object, Scope, VERSION, Variable};
use crate::SlotKind;
use crate::quads::literal_text;

pub fn write(object: &Object) -> String {
    let format = object.format;
    let mut text = format!("{} {VERSION}\n{}\n", format.language, object.sheet().listing());
    if object.global.name != Scope::GLOBAL {
        _ = writeln!(text, "program {}", object.global.name);
    }
    for variable in object.global.of_kind(SlotKind::Local) {
        _ = writeln!(text, "global {}", declaration(format, variable));
    }
    for function in &object.functions {
        let result = function.result.map_or("void", |class| format.class_name(class));
        _ = write!(text, "function {} {result} start {}", function.name, function.start);
        if let Some(index) = function.index {
            _ = write!(text, " index {index}");
        }
        if let Some(slot) = function.result_slot {
            _ = write!(text, " result {slot}");
        }
        text.push('\n');
        for (kind, word) in [(SlotKind::Parameter, "param"), (SlotKind::Local, "local")] {
            for variable in function.of_kind(kind) {
                _ = writeln!(text, "  {word} {}", declaration(format, variable));
            }
        }
    }
    for (address, constant) in &object.constants {
        _ = writeln!(text, "constant {address} {}", literal_text(&constant.value));
    }
    for number in &object.same_line {
        _ = writeln!(text, "sameline {number}");
    }
    text
}

fn declaration(format: &Format, variable: &Variable) -> String {
    format!("{} {} {}", variable.name, type_text(format, variable), variable.address)
}

/// Returns a variable's type, such as `int` or `int[2,3]`.
pub(super) fn type_text(format: &Format, variable: &Variable) -> String {
    let class = format.class_name(variable.class);
    let sizes: Vec<String> = variable.sizes.iter().map(u64::to_string).collect();
    if variable.is_array() { format!("{class}[{}]", sizes.join(",")) } else { class.to_owned() }
}
