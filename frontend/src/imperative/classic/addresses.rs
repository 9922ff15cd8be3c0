//! Hands out the virtual addresses of variables, temporaries and constants.

use std::rc::Rc;

use lamb_ir::classic::{Address, Class, Entry, Field, Segment, Variable};
use lamb_ir::quads::literal_text;
use lamb_ir::{Diagnostic, Literal, Place, SlotKind, Span};
use rustc_hash::FxHashMap;

use super::{Emitted, Emitter, Sharing};
use crate::imperative::tree::Scalar;
use crate::imperative::typed::Declared;

#[derive(Clone, Copy)]
pub(super) struct Location {
    pub(super) address: Address,
    pub(super) class: Class,
    pub(super) elements: u64,
}

#[derive(Default)]
pub(super) struct Addresses {
    /// How many addresses of each range are taken.
    taken: FxHashMap<(Segment, Class), u64>,
    globals: FxHashMap<Place, Location>,
    locals: FxHashMap<Place, Location>,
    /// The address of each constant. Constants with the same key share one address.
    constants: FxHashMap<(Class, Rc<str>), Address>,
}

impl Addresses {
    pub(super) fn leave_function(&mut self, restarts_counters: bool) {
        self.locals = FxHashMap::default();
        if restarts_counters {
            self.taken
                .retain(|&(segment, _), _| matches!(segment, Segment::Global | Segment::Constant));
        }
    }

    pub(super) fn location(&self, variable: Place) -> Option<Location> {
        self.locals.get(&variable).or(self.globals.get(&variable)).copied()
    }
}

/// Returns the address class of a type. A quotient is stored at an int's address.
pub(super) fn class_of(scalar: Scalar) -> Class {
    match scalar {
        Scalar::Int | Scalar::Quotient => Class::Int,
        Scalar::Float => Class::Float,
        Scalar::Bool => Class::Bool,
        Scalar::String => Class::String,
        Scalar::Char => Class::Char,
    }
}

pub(super) fn does_not_fit(
    span: Span,
    range: &str,
    first: Address,
    last: Address,
) -> Box<Diagnostic> {
    let message =
        format!("this program does not fit the classic addresses: it needs too many {range}");
    Diagnostic::new(span, message)
        .label(format!("their range, {first}-{last}, is used up here"))
        .help("`lamb run` runs the source itself, which has no such limit")
        .into()
}

impl Emitter<'_> {
    fn allocate(
        &mut self,
        segment: Segment,
        class: Class,
        count: u64,
        span: Span,
    ) -> Emitted<Address> {
        let format = self.style.format;
        let range = format
            .range(segment, class)
            .expect("the format has a range for each type of its language");
        let taken = self.addresses.taken.entry((segment, class)).or_default();
        // Even an array of no elements needs its base to lie in the range.
        if taken.saturating_add(count.max(1)) > u64::from(range.last - range.first + 1) {
            let name = format!("{} {}s", segment.name(), format.class_name(class));
            return Err(does_not_fit(span, &name, range.first, range.last));
        }
        let address = range.first + *taken as Address;
        *taken += count;
        Ok(address)
    }

    fn add_to_scope(&mut self, variable: Variable) {
        let scope = self.object.functions.last_mut().unwrap_or(&mut self.object.global);
        scope.variables.push(variable);
    }

    pub(super) fn add_variable(
        &mut self,
        name: String,
        kind: SlotKind,
        class: Class,
        sizes: &[u64],
        span: Span,
    ) -> Emitted<Address> {
        let variable = Variable { name, kind, class, address: 0, sizes: sizes.to_vec(), span };
        let padding =
            if let ([rows, _], true) = (sizes, self.style.pads_matrices) { *rows } else { 0 };
        let address = self.allocate(
            self.own_segment(),
            class,
            variable.elements().saturating_add(padding),
            span,
        )?;
        self.add_to_scope(Variable { address, ..variable });
        Ok(address)
    }

    /// Gives a variable an address. A variable that is declared again keeps the one that it has.
    pub(super) fn declare(&mut self, declared: &Declared, kind: SlotKind) -> Emitted<Location> {
        let Declared { variable, scalar, ref dimensions, span, .. } = *declared;
        if let Some(location) = self.addresses.location(variable) {
            return Ok(location);
        }
        for &size in dimensions.iter().filter(|_| self.style.sizes_are_constants) {
            self.literal(
                Literal::Int(size.cast_signed()),
                size.to_string().into(),
                Class::Int,
                span,
            )?;
        }
        let name = match variable {
            Place::Global(global) => &self.program.globals[global].name,
            Place::Slot(slot) => &self.program.functions[self.current].slots[slot].name,
        };
        let class = class_of(scalar);
        let address = self.add_variable(name.clone(), kind, class, dimensions, span)?;
        let location = Location { address, class, elements: dimensions.iter().product() };
        match variable {
            Place::Global(_) => self.addresses.globals.insert(variable, location),
            Place::Slot(_) => self.addresses.locals.insert(variable, location),
        };
        Ok(location)
    }

    pub(super) fn location(&self, variable: Place) -> Location {
        self.addresses.location(variable).expect("a variable is declared before it is used")
    }

    pub(super) fn temporary(&mut self, class: Class, span: Span) -> Emitted<Address> {
        let has_own_range = self.style.format.has_temporary_ranges();
        let segment = if has_own_range { Segment::Temporary } else { self.own_segment() };
        let address = self.allocate(segment, class, 1, span)?;
        self.add_to_scope(Variable::temporary(class, address, span));
        Ok(address)
    }

    /// Returns the field for one occurrence of a literal, allocating a constant if needed.
    pub(super) fn literal(
        &mut self,
        value: Literal,
        spelling: Rc<str>,
        class: Class,
        span: Span,
    ) -> Emitted<Field> {
        let key = match self.style.constants {
            Sharing::EqualSpelling => (class, spelling.clone()),
            Sharing::EqualValue | Sharing::FirstOfEqualValue => {
                (class, literal_text(&value).into())
            }
        };
        if self.style.constants == Sharing::FirstOfEqualValue
            || !self.addresses.constants.contains_key(&key)
        {
            let address = self.allocate(Segment::Constant, class, 1, span)?;
            self.object.constants.insert(address, Entry { value, spelling: spelling.clone() });
            self.addresses.constants.entry(key.clone()).or_insert(address);
        }
        Ok(Field::Literal(self.addresses.constants[&key], spelling))
    }

    /// Returns the field for a constant that the compiler needs but the source does not contain.
    pub(super) fn int_constant(&mut self, number: u64, span: Span) -> Emitted<Field> {
        let spelling: Rc<str> = number.to_string().into();
        match self.addresses.constants.get(&(Class::Int, spelling.clone())) {
            Some(&address) => Ok(Field::Literal(address, spelling)),
            None => self.literal(Literal::Int(number.cast_signed()), spelling, Class::Int, span),
        }
    }
}
