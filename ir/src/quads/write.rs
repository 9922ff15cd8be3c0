//! Writes a program as a `.quads` file.

use index_vec::{IndexVec, index_vec};

use super::words::{ANSWERS, BOOLS, FLOATS, INPUT_UNITS, PRINTS, word_for};
use super::{Listing, Parsed, VERSION};
use crate::{
    Function, FunctionId, InputUnit, Op, Operand, Place, Prints, Program, SlotId, SlotKind, Span,
};

/// Returns the number of the line that a span starts on, and its text for a comment.
pub type SourceLine<'a> = &'a dyn Fn(Span) -> (usize, String);

pub fn write(listing: &Listing<'_>, source_line: SourceLine<'_>) -> Parsed<String> {
    let program = listing.program;
    let mut floats = program.conventions.floats;
    let precision = floats.precision().map(|count| format!(" {}", std::mem::take(count)));
    let mut text = format!(
        "quads {VERSION}\nfloats {}{}\nbools {}\ntailcalls {}\nentry {}\n",
        word_for(FLOATS, floats),
        precision.unwrap_or_default(),
        word_for(BOOLS, program.conventions.bools),
        word_for(ANSWERS, program.conventions.tail_calls),
        listing.functions[program.entry],
    );
    // Omit this line where it has no effect, so that older versions of lamb can read the file.
    let mut quads = program.functions.iter().flat_map(|function| &function.quads);
    if program.conventions.input != InputUnit::Line
        && quads.any(|quad| matches!(quad.op, Op::Read { .. }))
    {
        text += &format!("input {}\n", word_for(INPUT_UNITS, program.conventions.input));
    }
    if program.conventions.prints != Prints::Each {
        text += &format!("prints {}\n", word_for(PRINTS, program.conventions.prints));
    }
    if !program.globals.is_empty() {
        text.push('\n');
    }
    for (global, name) in program.globals.iter().zip(&listing.globals) {
        text += &format!("global {name}: {}\n", listing.type_text(global.ty, global.span)?);
    }
    for id in program.functions.indices() {
        text += &format!("\n{}", write_function(listing, id, source_line)?);
    }
    Ok(text)
}

pub fn write_function(
    listing: &Listing<'_>,
    id: FunctionId,
    source_line: SourceLine<'_>,
) -> Parsed<String> {
    let function = &listing.program.functions[id];
    let needs_declaring = temporaries_to_declare(listing.program, function);
    let mut parameters = Vec::new();
    let mut declarations = String::new();
    for (slot_id, slot) in function.slots.iter_enumerated() {
        let typed =
            format!("{}: {}", listing.slots[id][slot_id], listing.type_text(slot.ty, slot.span)?);
        match slot.kind {
            SlotKind::Parameter => parameters.push(typed),
            SlotKind::Local => declarations += &format!("  local {typed}\n"),
            SlotKind::Temporary if needs_declaring[slot_id] => {
                declarations += &format!("  temp {typed}\n")
            }
            SlotKind::Temporary => {}
        }
    }
    let result = listing
        .program
        .signature(id)
        .result
        .map(|ty| listing.type_text(ty, function.span))
        .transpose()?;
    let result = result.map(|ty| format!(": {ty}")).unwrap_or_default();
    let mut text = format!(
        "func {}({}){result}\n{declarations}",
        listing.functions[id],
        parameters.join(", ")
    );

    let mut last_line = 0;
    for (quad_id, quad) in function.quads.iter_enumerated() {
        let (number, line) = source_line(quad.span);
        if std::mem::replace(&mut last_line, number) != number {
            text += format!("  # {number} | {line}").trim_end();
            text.push('\n');
        }
        text += &listing.line(id, quad_id);
        text.push('\n');
    }
    Ok(text)
}

/// Marks the temporaries whose type a reader could not infer from the first line that uses them.
fn temporaries_to_declare(program: &Program, function: &Function) -> IndexVec<SlotId, bool> {
    let mut needs_declaring: IndexVec<SlotId, Option<bool>> =
        index_vec![None; function.slots.len()];
    let mut open_lists = Vec::new();
    for quad in &function.quads {
        for operand in quad.op.operands() {
            if let Operand::Slot(slot) = operand {
                needs_declaring[slot].get_or_insert(true);
            }
        }
        let mut is_unclear = matches!(quad.op, Op::Read { .. });
        if let Op::ListStart { element } = quad.op {
            open_lists.push(element);
        } else if let Op::ListEnd { result } = quad.op {
            is_unclear =
                open_lists.pop() != program.types.element(program.type_of(function, result));
        }
        if let Some(Place::Slot(slot)) = quad.op.result() {
            needs_declaring[slot].get_or_insert(is_unclear);
        }
    }
    needs_declaring.into_iter().map(Option::unwrap_or_default).collect()
}
