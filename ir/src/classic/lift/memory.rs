//! Lifts the addresses in classic quadruples to variables, loads and stores.
//!
//! An address does not always show the type of its content. An int temporary may hold a quotient
//! with a fraction, a float temporary may hold the `max` of some ints, and any may hold a pointer.
//! So the lifter records what was last written to each address. An address that holds different
//! kinds of content must be read in the basic block that wrote it, where the last write is certain.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Lifted, Lifter};
use crate::classic::{Address, Class, Field, Format, Object, Pointers, Segment, Variable};
use crate::{
    BinaryOp, Diagnostic, Global, Literal, Op, Operand, Parsed, Place, Program, SlotKind, Span,
    Type, Types, UnaryOp,
};

/// A value that has been read or computed. Its type is that of its operand.
#[derive(Clone, Copy)]
pub(super) struct Value {
    pub(super) operand: Operand,
    pub(super) class: Class,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Array {
    pub(super) place: Place,
    pub(super) class: Class,
    pub(super) base: Address,
    pub(super) elements: u64,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Content {
    Plain(Type),
    /// The address of an element, as an int.
    Pointer(Array),
}

#[derive(Clone, Copy)]
struct LastWrite {
    content: Content,
    block: usize,
    /// Whether an earlier write gave the address another kind of content.
    is_mixed: bool,
}

#[derive(Default)]
struct Variables {
    scalars: FxHashMap<Address, Place>,
    /// An array of no elements shares its base with the next variable, so a base may have several.
    arrays: FxHashMap<Address, Vec<Array>>,
}

#[derive(Default)]
pub(super) struct Memory {
    globals: Variables,
    locals: Variables,
    temporaries: FxHashSet<Address>,
    /// A temporary has one slot for each type that it holds.
    slots: FxHashMap<(Address, Type), Place>,
    writes: FxHashMap<Address, LastWrite>,
    /// Each read of a value from another block, with the content that the read assumed.
    reads_across_blocks: Vec<(Address, Content, Span)>,
}

pub(super) fn variable_type(variable: &Variable, types: &mut Types) -> Type {
    let element = variable.class.ty();
    if variable.is_array() { types.array_of(element, variable.elements()) } else { element }
}

impl Variables {
    fn add(&mut self, variable: &Variable, place: Place) {
        let Variable { class, address, .. } = *variable;
        if variable.is_array() {
            let array = Array { place, class, base: address, elements: variable.elements() };
            self.arrays.entry(address).or_default().push(array);
        } else {
            self.scalars.insert(address, place);
        }
    }
}

impl Memory {
    pub(super) fn with_globals(object: &Object, program: &mut Program) -> Self {
        let mut globals = Variables::default();
        for variable in object.global.of_kind(SlotKind::Local) {
            let name = variable.name.clone();
            let ty = variable_type(variable, &mut program.types);
            let global = program.globals.push(Global { name, ty, span: variable.span });
            globals.add(variable, Place::Global(global));
        }
        Self { globals, ..Self::default() }
    }

    pub(super) fn variable(&self, address: Address) -> Option<Place> {
        self.locals.scalars.get(&address).or(self.globals.scalars.get(&address)).copied()
    }

    /// Returns the array at a base: the one with that many elements, or else the largest.
    pub(super) fn array(&self, base: Address, elements: Option<u64>) -> Option<Array> {
        let arrays = self.locals.arrays.get(&base).or(self.globals.arrays.get(&base))?;
        arrays
            .iter()
            .copied()
            .max_by_key(|array| (Some(array.elements) == elements, array.elements))
    }
}

impl Lifter<'_> {
    pub(super) fn format(&self) -> &'static Format {
        self.object.format
    }

    pub(super) fn enter_scope(&mut self) {
        let globals = std::mem::take(&mut self.memory.globals);
        self.memory = Memory { globals, ..Memory::default() };
        let temporaries = self.scope.of_kind(SlotKind::Temporary);
        self.memory.temporaries = temporaries.map(|each| each.address).collect();
        if self.is_entry() {
            return;
        }
        for variable in
            self.scope.of_kind(SlotKind::Parameter).chain(self.scope.of_kind(SlotKind::Local))
        {
            let ty = variable_type(variable, &mut self.builder.program.types);
            let slot =
                self.builder.function().add_slot(variable.kind, &variable.name, ty, variable.span);
            self.memory.locals.add(variable, Place::Slot(slot));
        }
    }

    pub(super) fn class_of(&self, address: Address) -> Lifted<Class> {
        let range = self.format().range_of(address);
        range.map(|range| range.class).ok_or_else(|| format!("{address} is not an address"))
    }

    /// Returns the variable at an address, or a temporary's slot for values of type `ty`.
    fn place(&mut self, address: Address, ty: Type) -> Lifted<Place> {
        if let Some(variable) = self.memory.variable(address) {
            return Ok(variable);
        }
        if !self.memory.temporaries.contains(&address) {
            let is_constant = self.is_constant(address);
            return Err(match self.memory.array(address, None) {
                Some(_) => {
                    format!("{address} is an array, whose cells are reached through pointers")
                }
                None if is_constant => {
                    format!("{address} is a constant, so nothing can be stored in it")
                }
                None => {
                    format!("the directory has no variable at {address} for `{}`", self.scope.name)
                }
            });
        }
        let function = self.builder.function();
        let span = self.span;
        let add =
            || Place::Slot(function.add_slot(SlotKind::Temporary, &address.to_string(), ty, span));
        Ok(*self.memory.slots.entry((address, ty)).or_insert_with(add))
    }

    fn is_constant(&self, address: Address) -> bool {
        self.format().range_of(address).is_some_and(|range| range.segment == Segment::Constant)
    }

    fn content(&mut self, address: Address, class: Class) -> Content {
        let last = self.memory.writes.get(&address);
        let content = last.map_or(Content::Plain(class.ty()), |last| last.content);
        if last.is_none_or(|last| last.block != self.block) {
            self.memory.reads_across_blocks.push((address, content, self.span));
        }
        content
    }

    fn note_write(&mut self, address: Address, content: Content) {
        let last = self.memory.writes.get(&address);
        let is_mixed = last.is_some_and(|last| last.is_mixed || last.content != content);
        self.memory.writes.insert(address, LastWrite { content, block: self.block, is_mixed });
    }

    pub(super) fn check_reads_across_blocks(&self) -> Parsed<()> {
        for &(address, assumed, span) in &self.memory.reads_across_blocks {
            if self
                .memory
                .writes
                .get(&address)
                .is_some_and(|last| last.is_mixed || last.content != assumed)
            {
                let message = format!("lamb cannot tell what {address} holds here");
                return Err(Diagnostic::new(span, message)
                    .note("it is set in more than one way: to a pointer, to a quotient or to a plain value")
                    .help("use a new temporary each time, or set it after the last jump or jump target")
                    .into());
            }
        }
        Ok(())
    }

    /// If the field is an element behind a pointer, returns the pointer's address and the array.
    fn pointer(&mut self, field: &Field) -> Lifted<Option<(Address, Array)>> {
        let address = match *field {
            Field::Address(address) | Field::Literal(address, _) | Field::Starred(address) => {
                address
            }
            Field::Unused
            | Field::Bracketed(_)
            | Field::Array(..)
            | Field::Number(_)
            | Field::Word(_) => {
                return Err(format!(
                    "expected an address, but found `{}`",
                    self.format().field_text(field)
                ));
            }
        };
        let class = self.class_of(address)?;
        let must_point = matches!(field, Field::Starred(_)) || class == Class::Pointer;
        let last = self.memory.writes.get(&address).map(|last| last.content);
        let may_point = self.format().pointers == Pointers::Bracketed
            && matches!(last, Some(Content::Pointer(_)));
        if !must_point && !may_point {
            return Ok(None);
        }
        match self.content(address, class) {
            Content::Pointer(array) => Ok(Some((address, array))),
            Content::Plain(_) => Err(format!(
                "{address} is used as a pointer, but no array's base was added to make it"
            )),
        }
    }

    fn index_of(&mut self, pointer: Address, array: Array) -> Lifted<Operand> {
        let operands =
            [self.place(pointer, Type::Int)?.into(), self.builder.size(array.base.into())];
        Ok(self.builder.binary(BinaryOp::Subtract, operands, Type::Int, self.span))
    }

    pub(super) fn value(&mut self, field: &Field) -> Lifted<Value> {
        if let Field::Number(number) = *field {
            return Ok(Value {
                operand: self.builder.constant(&Literal::Int(number)),
                class: Class::Int,
            });
        }
        let value = match (self.pointer(field)?, field.address().unwrap_or_default()) {
            (Some((pointer, array)), _) => {
                let operands = [array.place.into(), self.index_of(pointer, array)?];
                let element =
                    self.builder.binary(BinaryOp::Cell, operands, array.class.ty(), self.span);
                Value { operand: element, class: array.class }
            }
            (None, address) => self.value_at(address)?,
        };
        self.origin.reads.push((value.operand, self.format().field_text(field)));
        Ok(value)
    }

    fn value_at(&mut self, address: Address) -> Lifted<Value> {
        let class = self.class_of(address)?;
        if self.is_constant(address) {
            let entry = self.object.constants.get(&address);
            let entry = entry.ok_or_else(|| format!("constant {address} is not defined"))?;
            if matches!(entry.value, Literal::BigInt(_)) && !self.builder.program.has_big_ints() {
                return Err(format!(
                    "constant {address} is too large for an int without `--big-ints`"
                ));
            }
            return Ok(Value { operand: self.builder.constant(&entry.value), class });
        }
        // In a format that marks each dereference with a star, an unmarked pointer is just an int.
        let is_plain =
            self.memory.variable(address).is_some() || self.format().pointers == Pointers::Starred;
        let ty = match (!is_plain).then(|| self.content(address, class)) {
            Some(Content::Plain(ty)) => ty,
            Some(Content::Pointer(_)) | None => class.ty(),
        };
        Ok(Value { operand: self.place(address, ty)?.into(), class })
    }

    /// Returns the value as a variable of class `wanted` would hold it.
    pub(super) fn convert(&mut self, value: Value, wanted: Class) -> Lifted<Operand> {
        let op = match (self.builder.type_of(value.operand), value.class, wanted) {
            (Type::Int, _, Class::Int) | (Type::Float, _, Class::Float) => return Ok(value.operand),
            (Type::Int, _, Class::Float) => UnaryOp::ToFloat,
            (Type::Float, Class::Int, Class::Int) => UnaryOp::ToInt,
            (Type::Float, _, Class::Int) if self.format().meaning.truncates_floats => {
                UnaryOp::ToInt
            }
            _ if value.class == wanted => return Ok(value.operand),
            _ => {
                let [found, wanted] =
                    [value.class, wanted].map(|class| self.format().class_name(class));
                return Err(format!(
                    "a value of type {found} cannot go where type {wanted} is needed"
                ));
            }
        };
        Ok(self.builder.unary(op, value.operand, wanted.ty(), self.span))
    }

    /// Returns the class of what a field stands for, as the destination of an assignment.
    pub(super) fn destination_class(&mut self, field: &Field) -> Lifted<Class> {
        match self.pointer(field)? {
            Some((_, array)) => Ok(array.class),
            None => self.class_of(field.address().unwrap_or_default()),
        }
    }

    /// Assigns to a variable, a temporary or the element that a pointer points at.
    pub(super) fn store(&mut self, field: &Field, value: Value) -> Lifted {
        let class = self.destination_class(field)?;
        let value = self.convert(value, class)?;
        let assign = |result: Place| Op::Assign { value, result };
        let Some((pointer, array)) = self.pointer(field)? else {
            return self.set(field, Content::Plain(class.ty()), assign);
        };
        let index = self.index_of(pointer, array)?;
        let value = self.builder.compute(class.ty(), self.span, assign);
        self.origin.write = Some((value, self.format().field_text(field)));
        self.emit(Op::Store { array: array.place, index, value });
        Ok(())
    }

    /// Emits an operation whose result has this class and type, and puts the result in a field.
    pub(super) fn produce(
        &mut self,
        field: &Field,
        (class, ty): (Class, Type),
        op: impl FnOnce(Place) -> Op,
    ) -> Lifted {
        if let Field::Address(address) = *field
            && self.class_of(address)? == class
            && (ty == class.ty() || self.memory.variable(address).is_none())
        {
            return self.set(field, Content::Plain(ty), op);
        }
        let operand = self.builder.compute(ty, self.span, op);
        self.store(field, Value { operand, class })
    }

    /// Emits a write to the address itself, and not to what it may point at.
    pub(super) fn set(
        &mut self,
        field: &Field,
        content: Content,
        op: impl FnOnce(Place) -> Op,
    ) -> Lifted {
        let address = field.address().unwrap_or_default();
        let place = match content {
            Content::Plain(ty) => self.place(address, ty)?,
            Content::Pointer(_) => self.place(address, Type::Int)?,
        };
        self.note_write(address, content);
        self.origin.write = Some((place.into(), self.format().field_text(field)));
        self.emit(op(place));
        Ok(())
    }

    pub(super) fn array(&self, base: &Field, elements: Option<u64>) -> Lifted<Array> {
        let array = base.address().and_then(|base| self.memory.array(base, elements));
        let base = self.format().field_text(base);
        match (array, elements) {
            (None, _) => {
                Err(format!("the directory has no array at {base} for `{}`", self.scope.name))
            }
            (Some(array), Some(elements)) if array.elements != elements => Err(format!(
                "the array at {} has {}, not {elements}",
                array.base,
                crate::counted(array.elements as usize, "cell")
            )),
            (Some(array), _) => Ok(array),
        }
    }
}
