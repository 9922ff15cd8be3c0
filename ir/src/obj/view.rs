//! Lists the quadruples and the function directory of an `.obj` file, for people to read.

use index_vec::IndexVec;
use rustc_hash::FxHashMap;

use super::address::{Address, Class, RANGE_SIZE, Segment};
use super::parse::{File, RawOp, Source, is_blank, parse};
use super::trace::trace;
use super::write::{Layout, write};
use crate::quads::literal_text;
use crate::sheet::named_line;
use crate::{Diagnostic, FunctionId, Sheet, SheetLine, SlotKind, Span, Table, Type, Verified};

pub struct View<'a> {
    program: &'a Verified,
    text: String,
    file: File,
    starts: IndexVec<FunctionId, usize>,
    /// Each function's parameters, in order.
    parameters: IndexVec<FunctionId, Vec<i64>>,
    /// Each quadruple's function, and what it came from.
    origins: Vec<(FunctionId, Span)>,
}

impl<'a> View<'a> {
    /// Returns the view of the `.obj` file that a source compiles to.
    pub fn of_source(program: &'a Verified) -> Result<Self, Box<Diagnostic>> {
        let text = write(program)?;
        let layout = Layout::of(program)?;
        let quads =
            layout.order.iter().map(|&(id, quad)| (id, program.functions[id].quads[quad].span));
        let opening_jump = (program.entry, program.functions[program.entry].span);
        let parameters = layout.slots.iter_enumerated().map(|(id, slots)| {
            slots
                .iter()
                .take(program.signature(id).parameters.len())
                .map(|each| each.number())
                .collect()
        });
        Ok(Self {
            program,
            file: parse(&text)?,
            text,
            starts: layout.positions.iter().map(|positions| positions[0]).collect(),
            parameters: parameters.collect(),
            origins: [opening_jump].into_iter().chain(quads).collect(),
        })
    }

    /// Returns the view of a file loaded as `program`, where parameters are named by address.
    pub fn of_file(text: &str, program: &'a Verified) -> Result<Self, Box<Diagnostic>> {
        let file = parse(text)?;
        let routines = trace(&file)?;
        let mut origins: Vec<_> =
            file.quads.iter().map(|&(_, span)| (program.entry, span)).collect();
        for (position, routine) in routines.iter().enumerate() {
            routine.steps.keys().for_each(|&at| origins[at].0 = FunctionId::new(position));
        }
        let parameters = program.functions.iter().map(|function| {
            let parameters = function.slots.iter().filter(|slot| slot.kind == SlotKind::Parameter);
            parameters.filter_map(|slot| slot.name.parse().ok()).collect()
        });
        let starts = routines.iter().map(|routine| routine.start).collect();
        Ok(Self {
            program,
            text: text.to_owned(),
            file,
            starts,
            parameters: parameters.collect(),
            origins,
        })
    }

    pub fn into_file(self) -> String {
        self.text
    }

    pub fn sheet(&self) -> Sheet {
        let functions: FxHashMap<usize, FunctionId> =
            self.starts.iter_enumerated().map(|(id, &start)| (start, id)).collect();
        let mut temporaries: FxHashMap<(FunctionId, Address), usize> = FxHashMap::default();
        let mut lines = Vec::new();
        for (number, (&(op, line), &(owner, span))) in
            self.file.quads.iter().zip(&self.origins).enumerate()
        {
            let words: Vec<&str> =
                self.text[line.range()].split(is_blank).filter(|word| !word.is_empty()).collect();
            let mut name = |source: Source| match source {
                Source::Function(start) => match functions.get(&start) {
                    Some(&id) => self.program.functions[id].name.clone(),
                    None => start.to_string(),
                },
                Source::Memory(address) => self.name_of(owner, address).unwrap_or_else(|| {
                    let next = temporaries.len() + 1;
                    format!("t{}", temporaries.entry((owner, address)).or_insert(next))
                }),
            };
            let mut fields = plain_fields(op, &words);
            let first_source = if matches!(op, RawOp::Print(_)) { 2 } else { 0 };
            for (field, source) in fields[first_source..].iter_mut().zip(op.sources()) {
                *field = name(source);
            }
            if let Some(result) = op.result() {
                fields[2] = name(Source::Memory(result));
            }
            let scope = self.program.functions[owner].name.clone();
            lines.push(SheetLine {
                text: words.join(" "),
                named: named_line(number, words[0], fields),
                scope,
                span,
            });
        }
        Sheet { heading: "", lines }
    }

    /// Returns the name of a parameter or the text of a constant, or `None` for a temporary.
    fn name_of(&self, function: FunctionId, address: Address) -> Option<String> {
        if let Some(constant) = self.file.constants.get(&address) {
            return Some(
                constant.spelling.clone().unwrap_or_else(|| literal_text(&constant.value)),
            );
        }
        let position =
            self.parameters[function].iter().position(|&each| each == address.number())?;
        Some(self.program.functions[function].slots[position].name.clone())
    }

    pub fn directory(&self) -> Vec<Table> {
        let type_name = |ty: Type| self.program.types.name_with(ty, "num");
        let functions = self.program.functions.iter_enumerated();
        let rows = functions.clone().map(|(id, function)| {
            let temporaries = function.slots.iter().filter(|slot| slot.kind == SlotKind::Temporary);
            let ty = type_name(Type::Function(function.signature));
            [
                function.name.clone(),
                ty,
                self.starts[id].to_string(),
                temporaries.count().to_string(),
            ]
        });
        let mut tables = vec![
            address_map(),
            Table::new("functions", ["name", "type", "start", "temporaries"], rows),
        ];
        for (id, function) in functions {
            let rows = (function.slots.iter().zip(&self.parameters[id])).map(|(slot, address)| {
                [slot.name.clone(), type_name(slot.ty), address.to_string()]
            });
            tables.push(Table::new(
                format!("parameters of {}", function.name),
                ["name", "type", "address"],
                rows,
            ));
        }
        let constants = self.file.constants.keys().map(|&address| {
            let value = self.name_of(self.program.entry, address).unwrap_or_default();
            [address.number().to_string(), address.class.name().to_owned(), value]
        });
        tables.push(Table::new("constants", ["address", "type", "value"], constants));
        tables.into_iter().flatten().collect()
    }
}

/// Returns the fields that are plain numbers, and `_` for the operands, result and unused fields.
fn plain_fields(op: RawOp, words: &[&str]) -> [String; 3] {
    let is_plain = match op {
        RawOp::ListStart(_) => [true, false, true],
        RawOp::Goto(_) | RawOp::GotoIf(..) | RawOp::Param(_) | RawOp::ListItem(_) => {
            [false, false, true]
        }
        RawOp::Assign(..)
        | RawOp::Unary(..)
        | RawOp::Binary(..)
        | RawOp::Era
        | RawOp::Call(..)
        | RawOp::Return(_)
        | RawOp::ListEnd(_)
        | RawOp::Print(_) => [false; 3],
    };
    std::array::from_fn(|field| if is_plain[field] { words[field + 1] } else { "_" }.to_owned())
}

fn address_map() -> Option<Table> {
    let segments = [
        (Segment::Local, "local"),
        (Segment::Temporary, "temporary"),
        (Segment::Constant, "constant"),
    ];
    let ranges = segments.into_iter().flat_map(|(segment, name)| {
        Class::ALL.into_iter().filter_map(move |class| {
            let first = Address { segment, class, index: 0 }.number();
            let last = first + RANGE_SIZE as i64 - 1;
            Address::decode(first).map(|_| {
                [name.to_owned(), class.name().to_owned(), first.to_string(), last.to_string()]
            })
        })
    });
    Table::new("address map", ["segment", "type", "first", "last"], ranges)
}
