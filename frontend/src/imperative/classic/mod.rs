//! Emits the quadruples that a language's original compiler would, from the typed tree.
//!
//! Where the original computes something other than what the language specifies, this makes the
//! smallest correction in the same style. `docs/classic.md` lists each one.

mod addresses;
mod arrays;
mod expressions;
mod statements;
mod style;

use lamb_ir::classic::{Address, Class, Field, Object, Operator, Role, Row, Scope, Segment};
use lamb_ir::{Diagnostic, FunctionId, Program, SlotKind, Span, Writers};
use rustc_hash::FxHashMap;

use super::rules::Rules;
use super::typed::{Body, Stmt};
use addresses::{Addresses, class_of, does_not_fit};
pub(crate) use style::{Closing, Sharing, Style};

/// Emitting fails only when an address range is used up.
type Emitted<T = ()> = Result<T, Box<Diagnostic>>;

/// Emits the classic form of `bodies`. `program` holds their ordinary quadruples.
pub(super) fn emit(
    source: &str,
    program: &Program,
    bodies: &[Body],
    rules: &Rules,
    style: &Style,
) -> Emitted<Object> {
    let (entry, functions) = bodies.split_last().expect("every program has an entry");
    let mut emitter = Emitter {
        source,
        program,
        rules,
        style,
        positions: functions
            .iter()
            .enumerate()
            .map(|(position, body)| (body.function, position))
            .collect(),
        functions,
        current: entry.function,
        writers: Writers::of(program),
        object: Object::new(style.format),
        addresses: Addresses::default(),
        pending: Vec::new(),
    };
    // A file with no tokens is a program that has no `main`.
    let Some((Stmt::Call(main), globals)) = entry.statements.split_last() else {
        return Ok(emitter.object);
    };
    emitter.statements(globals)?;
    emitter.start_main(main.function, main.span);
    let slots: Vec<_> =
        functions.iter().map(|body| emitter.result_slot(body)).collect::<Emitted<_>>()?;
    for (body, slot) in functions.iter().zip(slots) {
        emitter.function(body, slot, main.function)?;
    }
    Ok(emitter.finish())
}

/// What to backpatch into a field. It is known only once the function has been emitted.
#[derive(Clone, Copy)]
enum Patch {
    Index,
    Start,
    ResultSlot,
    Parameter(usize),
}

/// A field to backpatch.
struct Pending {
    row: usize,
    role: Role,
    function: FunctionId,
    patch: Patch,
}

struct Emitter<'a> {
    source: &'a str,
    program: &'a Program,
    rules: &'a Rules,
    style: &'a Style,
    functions: &'a [Body],
    /// The index of each function in `functions`, which is also its row in the directory.
    positions: FxHashMap<FunctionId, usize>,
    current: FunctionId,
    writers: Writers,
    object: Object,
    addresses: Addresses,
    pending: Vec<Pending>,
}

impl Emitter<'_> {
    /// Emits a quadruple and returns its row. Fields that this language's form lacks are ignored.
    fn emit<const GIVEN: usize>(
        &mut self,
        operator: Operator,
        fields: [(Role, Field); GIVEN],
        span: Span,
    ) -> usize {
        let form =
            self.style.format.form(operator).expect("the format has each operator of its language");
        let mut row = Row { form, fields: [const { Field::Unused }; 3], span };
        fields.into_iter().for_each(|(role, field)| row.set(role, field));
        self.object.rows.push(row);
        self.object.rows.len() - 1
    }

    fn patch_later(&mut self, row: usize, role: Role, function: FunctionId, patch: Patch) {
        self.pending.push(Pending { row, role, function, patch });
    }

    fn next_number(&self) -> Field {
        Field::Number(self.object.next_number() as i64)
    }

    fn name_of(&self, function: FunctionId) -> (Role, Field) {
        (Role::FunctionName, Field::Word(self.program.functions[function].name.as_str().into()))
    }

    /// Emits an `era` or a `gosub`, which may refer to the function by name, index or start.
    fn emit_naming(&mut self, operator: Operator, function: FunctionId, span: Span) -> usize {
        let row = self.emit(operator, [self.name_of(function)], span);
        self.patch_later(row, Role::FunctionIndex, function, Patch::Index);
        self.patch_later(row, Role::FunctionStart, function, Patch::Start);
        row
    }

    fn start_main(&mut self, main: FunctionId, span: Span) {
        if self.style.calls_main {
            self.emit_naming(Operator::Era, main, span);
            self.emit_naming(Operator::Gosub, main, span);
        } else {
            let jump = self.emit(Operator::Goto, [], span);
            self.patch_later(jump, Role::Target, main, Patch::Start);
        }
    }

    fn has_result_slots(&self) -> bool {
        self.style
            .format
            .form(Operator::Gosub)
            .is_some_and(|gosub| !gosub.roles.contains(&Role::Result))
    }

    fn result_slot(&mut self, body: &Body) -> Emitted<Option<Address>> {
        let Some(result) = body.result.filter(|_| self.has_result_slots()) else { return Ok(None) };
        let function = &self.program.functions[body.function];
        let name = format!("{}{}", self.style.result_slot_prefix, function.name);
        self.add_variable(name, SlotKind::Local, class_of(result), &[], function.span).map(Some)
    }

    fn function(&mut self, body: &Body, result_slot: Option<Address>, main: FunctionId) -> Emitted {
        let function = &self.program.functions[body.function];
        let is_main = body.function == main;
        // An object file always calls the main block `main`. In a dialect that calls it something
        // else, a function may be named `main`, and then the two swap names.
        let name = match function.name.as_str() {
            _ if is_main => Scope::MAIN,
            Scope::MAIN => &self.program.functions[main].name,
            own => own,
        };
        self.object.functions.push(Scope {
            index: self.next_index(is_main, function.span)?,
            result: body.result.map(class_of),
            result_slot,
            ..Scope::new(name, self.object.next_number(), function.span)
        });
        self.current = body.function;
        for parameter in &body.parameters {
            self.declare(parameter, SlotKind::Parameter)?;
        }
        self.statements(&body.statements)?;
        if let Some(operator) = self.closing(body, is_main) {
            self.emit(operator, [], body.end);
        }
        self.addresses.leave_function(self.style.format.restarts_counters);
        Ok(())
    }

    fn next_index(&self, is_main: bool, span: Span) -> Emitted<Option<u32>> {
        let Some(numbering) = self.style.format.numbering else { return Ok(None) };
        if is_main && self.has_main_block() {
            return Ok(numbering.main);
        }
        let first = numbering.first_function;
        let last = numbering.last_function;
        match first + self.object.functions.len() as u32 {
            index if index <= last => Ok(Some(index)),
            _ => Err(does_not_fit(span, "functions", first, last)),
        }
    }

    /// Returns whether `main` is a block. Only then does the format have an `End` operator.
    fn has_main_block(&self) -> bool {
        self.style.format.form(Operator::End).is_some()
    }

    fn closing(&self, body: &Body, is_main: bool) -> Option<Operator> {
        let is_last = self.object.functions.len() == self.functions.len();
        match self.style.closing {
            _ if is_main && self.has_main_block() => Some(Operator::End),
            _ if is_main && is_last => None,
            Closing::Always(operator) => Some(operator),
            Closing::ReturnIfMissing => (!matches!(body.statements.last(), Some(Stmt::Return(..))))
                .then_some(Operator::Return),
        }
    }

    fn own_segment(&self) -> Segment {
        if self.current == self.program.entry { Segment::Global } else { Segment::Local }
    }

    fn result_class(&self, function: FunctionId) -> Option<Class> {
        self.functions[self.positions[&function]].result.map(class_of)
    }

    fn finish(mut self) -> Object {
        for Pending { row, role, function, patch } in self.pending {
            let scope = &self.object.functions[self.positions[&function]];
            let field = match patch {
                Patch::Index => scope.index.map(|index| Field::Number(index.into())),
                Patch::Start => Some(Field::Number(scope.start as i64)),
                Patch::ResultSlot => scope.result_slot.map(Field::Address),
                Patch::Parameter(position) => {
                    Some(Field::Address(scope.variables[position].address))
                }
            };
            self.object.rows[row].set(role, field.unwrap_or(Field::Unused));
        }
        self.object
    }
}
