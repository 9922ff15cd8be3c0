//! The contents of a classic object file: quadruples, a function directory and constants.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use super::{Address, Class, Form, Format, Role};
use crate::{Literal, SlotKind, Span};

#[derive(Debug)]
pub struct Object {
    pub format: &'static Format,
    pub rows: Vec<Row>,
    /// The global scope. Its quadruples are those before the first function.
    pub global: Scope,
    /// In the order of their quadruples, `main` included.
    pub functions: Vec<Scope>,
    pub constants: BTreeMap<Address, Entry>,
    /// The numbers of the quadruples that print an item and do not end its line.
    pub same_line: BTreeSet<usize>,
}

impl Object {
    pub fn new(format: &'static Format) -> Self {
        let global = Scope {
            index: format.numbering.map(|numbering| numbering.global),
            ..Scope::new(Scope::GLOBAL, format.first_number, Span::default())
        };
        Self {
            format,
            rows: Vec::new(),
            global,
            functions: Vec::new(),
            constants: BTreeMap::new(),
            same_line: BTreeSet::new(),
        }
    }

    /// Returns the number that a further quadruple would get.
    pub fn next_number(&self) -> usize {
        self.format.first_number + self.rows.len()
    }

    /// Returns the global scope, and then each function.
    pub(super) fn scopes(&self) -> impl Iterator<Item = &Scope> {
        std::iter::once(&self.global).chain(&self.functions)
    }

    /// Returns each scope, with the numbers of its quadruples.
    pub(super) fn extents(&self) -> impl Iterator<Item = (&Scope, std::ops::Range<usize>)> {
        let ends = self.functions.iter().map(|function| function.start).chain([self.next_number()]);
        self.scopes().zip(ends).map(|(scope, end)| (scope, scope.start..end))
    }

    pub(super) fn row(&self, number: usize) -> &Row {
        &self.rows[number - self.format.first_number]
    }
}

/// One quadruple.
#[derive(Debug)]
pub struct Row {
    pub form: &'static Form,
    pub fields: [Field; 3],
    /// The source that it came from, or its own line in an object file.
    pub span: Span,
}

impl Row {
    pub fn field(&self, role: Role) -> &Field {
        let position = self.form.roles.iter().position(|&each| each == role);
        position.map_or(&Field::Unused, |position| &self.fields[position])
    }

    pub fn set(&mut self, role: Role, field: Field) {
        if let Some(position) = self.form.roles.iter().position(|&each| each == role) {
            self.fields[position] = field;
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Field {
    Unused,
    Address(Address),
    /// The address of a constant, and how the source spells it at this place.
    Literal(Address, Rc<str>),
    /// `*13004`: the element that a pointer points at.
    Starred(Address),
    /// `(19000)`: a pointer that is being set.
    Bracketed(Address),
    /// `(12003,3)`: a whole array, and how many elements it has.
    Array(Address, u64),
    /// A number that is not an address.
    Number(i64),
    Word(Rc<str>),
}

impl Field {
    pub(super) fn address(&self) -> Option<Address> {
        match *self {
            Self::Address(address)
            | Self::Literal(address, _)
            | Self::Starred(address)
            | Self::Bracketed(address)
            | Self::Array(address, _) => Some(address),
            Self::Unused | Self::Number(_) | Self::Word(_) => None,
        }
    }
}

/// A row of the function directory.
#[derive(Debug)]
pub struct Scope {
    pub name: String,
    pub index: Option<u32>,
    pub result: Option<Class>,
    /// The global that a call leaves its result in.
    pub result_slot: Option<Address>,
    /// The number of its first quadruple.
    pub start: usize,
    /// In the order in which they got their addresses.
    pub variables: Vec<Variable>,
    pub span: Span,
}

impl Scope {
    pub(super) const GLOBAL: &str = "global";
    pub const MAIN: &str = "main";

    pub fn new(name: &str, start: usize, span: Span) -> Self {
        let name = name.to_owned();
        let variables = Vec::new();
        Self { name, index: None, result: None, result_slot: None, start, variables, span }
    }

    pub fn of_kind(&self, kind: SlotKind) -> impl Iterator<Item = &Variable> {
        self.variables.iter().filter(move |variable| variable.kind == kind)
    }
}

#[derive(Debug)]
pub struct Variable {
    /// Empty for a temporary.
    pub name: String,
    /// A global is a local of the global scope.
    pub kind: SlotKind,
    pub class: Class,
    pub address: Address,
    /// The size of each dimension. A scalar has none.
    pub sizes: Vec<u64>,
    pub span: Span,
}

impl Variable {
    pub fn temporary(class: Class, address: Address, span: Span) -> Self {
        let name = String::new();
        let sizes = Vec::new();
        Self { name, kind: SlotKind::Temporary, class, address, sizes, span }
    }

    pub(super) fn is_array(&self) -> bool {
        !self.sizes.is_empty()
    }

    pub fn elements(&self) -> u64 {
        self.sizes.iter().fold(1, |elements, &size| elements.saturating_mul(size))
    }
}

/// A row of the table of constants.
#[derive(Debug)]
pub struct Entry {
    pub value: Literal,
    pub spelling: Rc<str>,
}
