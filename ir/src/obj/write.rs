//! Writes a program as an `.obj` file: lays the functions end to end and numbers their slots.

use std::fmt::Write;

use index_vec::{IndexVec, index_vec};
use rustc_hash::FxHashMap;

use super::address::{Address, CLASS_COUNT, Class, FIRST_ADDRESS, RANGE_SIZE, Segment};
use super::{BINARY_NAMES, ESCAPES, UNARY_NAMES};
use crate::{
    ConstantId, Diagnostic, FunctionId, Literal, Op, Operand, Parsed, Program, QuadId, SlotId,
    SlotKind, Span, Type, Verified,
};

const UNUSED: i64 = -1;

/// Returns the text of the object file, or an error if the program exceeds a limit of the format.
pub fn write(program: &Verified) -> Result<String, Box<Diagnostic>> {
    let layout = Layout::of(program)?;
    let mut writer = Writer { program, layout: &layout, rows: Vec::new(), open: Vec::new() };
    let entry_start = layout.positions[program.entry][0] as i64;
    writer.rows.push(("Goto", [UNUSED, UNUSED, entry_start]));
    for &(function, quad) in &layout.order {
        writer.add_row(function, quad)?;
    }

    let mut text = format!("{}\n", writer.rows.len());
    for (name, [a, b, r]) in writer.rows {
        _ = writeln!(text, "{name} {a} {b} {r}");
    }
    let mut constants: Vec<_> = layout.constants.iter_enumerated().collect();
    constants.sort_by_key(|&(_, address)| address);
    _ = writeln!(text, "{}", constants.len());
    for (id, address) in constants {
        _ = writeln!(text, "{} {}", constant_text(program, id), address.number());
    }
    Ok(text)
}

/// Where an object file puts a program's variables and constants.
pub struct Addresses {
    pub slots: IndexVec<FunctionId, IndexVec<SlotId, i64>>,
    pub constants: IndexVec<ConstantId, i64>,
}

/// Returns the addresses, or `None` if the program does not fit an object file.
pub fn addresses(program: &Verified) -> Option<Addresses> {
    let Layout { slots, constants, .. } = Layout::of(program).ok()?;
    Some(Addresses {
        slots: slots
            .into_iter()
            .map(|each| each.into_iter().map(Address::number).collect())
            .collect(),
        constants: constants.into_iter().map(Address::number).collect(),
    })
}

fn constant_text(program: &Program, id: ConstantId) -> String {
    let constant = &program.constants[id];
    match constant.value {
        Literal::Float(value) => constant.spelling.clone().unwrap_or_else(|| value.to_string()),
        Literal::Bool(value) => value.to_string(),
        Literal::Char(value) => match ESCAPES.iter().find(|entry| entry.0 == value) {
            Some((_, letter)) => format!("'\\{letter}'"),
            None => format!("'{value}'"),
        },
        Literal::Int(_) | Literal::BigInt(_) | Literal::Text(_) => {
            unreachable!("the layout gave it no address")
        }
    }
}

fn does_not_fit(span: Span, reason: &str) -> Box<Diagnostic> {
    Diagnostic::new(span, format!("this program does not fit an object file: {reason}"))
        .help("`lamb run` runs the source itself, which has no such limit")
        .into()
}

fn class_of(ty: Type, span: Span) -> Parsed<Class> {
    Class::of(ty).ok_or_else(|| does_not_fit(span, "the format has no ints, texts or arrays"))
}

/// Hands out the addresses of one segment.
struct Counter {
    segment: Segment,
    used: [usize; CLASS_COUNT],
}

impl Counter {
    fn new(segment: Segment) -> Self {
        Self { segment, used: [0; CLASS_COUNT] }
    }

    fn next(&mut self, ty: Type, span: Span) -> Parsed<Address> {
        let class = class_of(ty, span)?;
        let index = self.used[class as usize];
        if index == RANGE_SIZE {
            let what = match self.segment {
                Segment::Local => "parameters in one function",
                Segment::Temporary => "temporaries in one function",
                Segment::Constant => "constants",
            };
            return Err(does_not_fit(
                span,
                &format!("the limit is {RANGE_SIZE} {} {what}", class.name()),
            ));
        }
        self.used[class as usize] += 1;
        Ok(Address { segment: self.segment, class, index })
    }
}

pub(super) struct Layout {
    /// The quadruples of the file, from number 1 on.
    pub(super) order: Vec<(FunctionId, QuadId)>,
    pub(super) positions: IndexVec<FunctionId, IndexVec<QuadId, usize>>,
    pub(super) slots: IndexVec<FunctionId, IndexVec<SlotId, Address>>,
    constants: IndexVec<ConstantId, Address>,
}

impl Layout {
    pub(super) fn of(program: &Program) -> Parsed<Self> {
        let mut layout = Self {
            order: Vec::new(),
            positions: index_vec![IndexVec::new(); program.functions.len()],
            slots: index_vec![IndexVec::new(); program.functions.len()],
            constants: IndexVec::new(),
        };
        let mut counter = Counter::new(Segment::Constant);
        for (id, constant) in program.constants.iter_enumerated() {
            let address =
                counter.next(constant.value.ty(), Span::default()).map_err(|mut error| {
                    error.primary.span = first_use(program, id);
                    error
                })?;
            layout.constants.push(address);
        }

        let lambdas: FxHashMap<_, _> = (program.functions.iter_enumerated())
            .filter_map(|(id, lambda)| {
                lambda.lambda_site.map(|site| ((site.parent, site.jump), (id, site.slots_before)))
            })
            .collect();
        let mut temporaries = Counter::new(Segment::Temporary);
        for (id, function) in program.functions.iter_enumerated() {
            if function.lambda_site.is_none() && id != program.entry {
                temporaries = Counter::new(Segment::Temporary);
                layout.place(program, id, &lambdas, &mut temporaries)?;
            }
        }
        layout.place(program, program.entry, &lambdas, &mut temporaries)?;
        // Drop the entry's final return, since the end of the file stands for it.
        layout.order.pop();
        Ok(layout)
    }

    /// Lays out a function with its lambdas inside it.
    fn place(
        &mut self,
        program: &Program,
        outermost: FunctionId,
        lambdas: &FxHashMap<(FunctionId, QuadId), (FunctionId, usize)>,
        temporaries: &mut Counter,
    ) -> Parsed<()> {
        let mut open = vec![(outermost, Counter::new(Segment::Local))];
        while let Some((id, parameters)) = open.last_mut() {
            let id = *id;
            let function = &program.functions[id];
            let mut number_slots = |count: usize| {
                for slot in function.slots.iter().take(count).skip(self.slots[id].len()) {
                    let counter = if slot.kind == SlotKind::Parameter {
                        &mut *parameters
                    } else {
                        &mut *temporaries
                    };
                    self.slots[id].push(counter.next(slot.ty, slot.span)?);
                }
                Parsed::Ok(())
            };
            let quad = self.positions[id].next_idx();
            if quad == function.quads.len() {
                number_slots(function.slots.len())?;
                open.pop();
                continue;
            }
            if let Some(&(lambda, slots_before)) = lambdas.get(&(id, quad)) {
                number_slots(slots_before)?;
                open.push((lambda, Counter::new(Segment::Local)));
            }
            self.order.push((id, quad));
            self.positions[id].push(self.order.len());
        }
        Ok(())
    }
}

fn first_use(program: &Program, constant: ConstantId) -> Span {
    let quads = program.functions.iter().flat_map(|function| &function.quads);
    let uses = quads
        .filter(|quad| quad.op.operands().any(|operand| operand == Operand::Constant(constant)));
    uses.map(|quad| quad.span).min().unwrap_or_default()
}

struct Writer<'a> {
    program: &'a Program,
    layout: &'a Layout,
    rows: Vec<(&'static str, [i64; 3])>,
    /// The row of each unfinished `Era` and `Lst`, and how many items it has so far.
    open: Vec<(usize, i64)>,
}

impl Writer<'_> {
    fn add_row(&mut self, function: FunctionId, quad: QuadId) -> Parsed<()> {
        let quads = &self.program.functions[function].quads;
        let op = quads[quad].op;
        let span = quads[quad].span;
        let mut fields = [UNUSED; 3];
        for (field, operand) in fields.iter_mut().zip(op.operands()) {
            *field = self.number(function, operand, span)?;
        }
        if let Some(result) = op.result() {
            fields[2] = self.number(function, result.into(), span)?;
        }
        if let Some(target) = op.target() {
            fields[2] = self.layout.positions[function][target] as i64;
        }
        let previous = (quad > 0).then(|| quads[quad - 1].op);

        let name = match op {
            Op::Assign { .. } => Some("Assign"),
            Op::Unary { op, .. } => {
                UNARY_NAMES.iter().find(|entry| entry.1 == op).map(|entry| entry.0)
            }
            Op::Binary { op, .. } => {
                BINARY_NAMES.iter().find(|entry| entry.1 == op).map(|entry| entry.0)
            }
            Op::Goto { target } => {
                // The jump over an else branch repeats the value of the first branch.
                if let Some(Op::Assign { value, .. }) = previous
                    && target != quad + 1
                    && !self.is_declared_function(value)
                {
                    fields[0] = self.number(function, value, span)?;
                }
                Some("Goto")
            }
            Op::GotoIf { when, .. } => Some(if when { "GotoT" } else { "GotoF" }),
            Op::Era => {
                self.open.push((self.rows.len(), 0));
                Some("Era")
            }
            Op::ListStart { element } => {
                self.open.push((self.rows.len(), 0));
                fields[0] = class_of(element, span)?.code();
                Some("Lst")
            }
            Op::Param { .. } | Op::ListItem { .. } => self.open.last_mut().map(|(_, count)| {
                fields[2] = std::mem::replace(count, *count + 1);
                if matches!(op, Op::Param { .. }) { "Param" } else { "PaLst" }
            }),
            Op::Call { callee, .. } => self.open.pop().map(|(era, _)| {
                let named =
                    if let Some(Op::Assign { value, .. }) = previous { value } else { callee };
                if !self.is_declared_function(named) && !self.is_parameter(function, named) {
                    self.rows[era].1[0] = 0;
                }
                "Call"
            }),
            Op::ListEnd { .. } => self.open.pop().map(|(start, count)| {
                self.rows[start].1[2] = count;
                "GeLst"
            }),
            Op::Return { value } => value.map(|_| "Ret"),
            Op::Print { .. } => {
                fields.swap(0, 2);
                Some("Print")
            }
            Op::MissingReturn
            | Op::Halt
            | Op::Verify { .. }
            | Op::Store { .. }
            | Op::Fill { .. }
            | Op::Write { .. }
            | Op::WriteWord { .. }
            | Op::Read { .. } => None,
        };
        self.rows.push((
            name.ok_or_else(|| does_not_fit(span, "the format lacks this operation"))?,
            fields,
        ));
        Ok(())
    }

    fn is_declared_function(&self, operand: Operand) -> bool {
        matches!(operand, Operand::Function(id) if self.program.functions[id].lambda_site.is_none())
    }

    fn is_parameter(&self, function: FunctionId, operand: Operand) -> bool {
        let slots = &self.program.functions[function].slots;
        matches!(operand, Operand::Slot(id) if slots[id].kind == SlotKind::Parameter)
    }

    fn number(&self, function: FunctionId, operand: Operand, span: Span) -> Parsed<i64> {
        match operand {
            Operand::Slot(slot) => Ok(self.layout.slots[function][slot].number()),
            Operand::Constant(constant) => Ok(self.layout.constants[constant].number()),
            Operand::Global(_) => Err(does_not_fit(span, "the format has no globals")),
            Operand::Function(callee) => match self.layout.positions[callee][0] {
                start if start < FIRST_ADDRESS => Ok(start as i64),
                start => Err(does_not_fit(
                    span,
                    &format!(
                        "a function must start within the first {FIRST_ADDRESS} quadruples, and this one starts at {start}"
                    ),
                )),
            },
        }
    }
}
