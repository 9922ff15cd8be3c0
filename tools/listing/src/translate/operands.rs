//! Gives each operand of a listing an address in the object, and a class.

use super::{FORMAT, Key, Translator, UNDECLARED, Value, is_declared};
use crate::Read;
use crate::cells::Cell;
use crate::form::{Constants, Kind};
use crate::rows::Row;
use crate::symbols::{Symbol, class_of};
use lamb_ir::classic::{Address, Class, Entry, Field, Segment, Variable};
use lamb_ir::spelling::quoted;
use lamb_ir::{Literal, SlotKind, Span};

impl<'a> Translator<'a> {
    pub(super) fn read(&mut self, at: usize, cell: &'a Cell<'a>, is_printed: bool) -> Read<Value> {
        let row = &self.listing.rows[at];
        let symbol = self.symbols.symbol(self.function, cell, is_printed);
        let is_string =
            is_printed && matches!(symbol, Some(Symbol::Constant(_))) && cell.quotes > 0;
        if !self.symbols.written.contains(cell.text) && !is_string {
            // What nothing writes, and is assigned right after a call, is that call's result.
            let may_be_result = row.kind == Kind::Assign
                && matches!(symbol, None | Some(Symbol::Global(_) | Symbol::Temporary(_)));
            let just_called = self.last_call.filter(|&(call, callee)| {
                may_be_result && call + 1 == at && self.has_result(callee)
            });
            self.result_names.extend(just_called.map(|(_, callee)| (cell.text, callee)));
            if let Some(&callee) =
                self.result_names.get(cell.text).filter(|&&callee| self.has_result(callee))
            {
                return Ok(self.result_slot(callee, None));
            }
        }
        let unset =
            || row.error(format!("reads {}, which no row before it has set", quoted(cell.text)));
        match symbol {
            Some(Symbol::Constant(literal)) => Ok(self.constant(literal)),
            Some(Symbol::Temporary(_)) => {
                let class = *self.temporaries.get(cell.text).ok_or_else(unset)?;
                Ok(self.temporary(cell.text, class))
            }
            Some(Symbol::Global(class)) => {
                Ok(self.declared((None, cell.text.to_owned()), class, None))
            }
            Some(Symbol::Local(class)) => {
                Ok(self.declared((Some(self.function), cell.text.to_owned()), class, None))
            }
            None if self.listing.form.constants == Constants::InPlace => Err(unset().into()),
            None => Err(row
                .error(format!("reads {}, and nothing says what is there", quoted(cell.text)))
                .help("if it is a constant, print the table of constants with the listing")
                .into()),
        }
    }

    /// Returns the place for a row's result, which is a value of this class.
    pub(super) fn write(
        &mut self,
        row: &Row<'_>,
        class: Class,
        guess: Option<String>,
    ) -> Read<Field> {
        let cell = row.written().ok_or_else(|| row.error("needs a `{result}` in its form"))?;
        let name = cell.text.to_owned();
        let (field, _) = match self.symbols.symbol(self.function, cell, false) {
            Some(Symbol::Global(own)) => self.declared((None, name), own, Some(class)),
            Some(Symbol::Local(own)) => {
                self.declared((Some(self.function), name), own, Some(class))
            }
            Some(Symbol::Temporary(own)) => {
                let value = self.temporary(
                    &name,
                    own.filter(|_| matches!(class, Class::Int | Class::Float)).unwrap_or(class),
                );
                self.note_guess(&value.0, guess.filter(|_| own.is_none()));
                value
            }
            Some(Symbol::Constant(_)) | None => {
                return Err(row
                    .error(format!("stores into {}, which is a constant", quoted(&name)))
                    .into());
            }
        };
        Ok(field)
    }

    /// The class of a variable. Without a declared one, it widens to hold a value that is stored.
    fn class(&mut self, key: &Key, declared: Option<Class>, stored: Option<Class>) -> Class {
        if let (None, Some(stored)) = (declared, stored) {
            let class = self.classes.entry(key.clone()).or_insert(stored);
            *class = if *class == Class::Int { stored } else { *class };
        }
        declared.or(self.classes.get(key).copied()).unwrap_or(Class::Int)
    }

    pub(super) fn parameter_class(
        &mut self,
        function: usize,
        name: &str,
        stored: Option<Class>,
    ) -> Class {
        let cell = Cell { text: name, quotes: 0, span: 0..0, gap: "" };
        let declared =
            if let Some(Symbol::Local(class)) = self.symbols.symbol(function, &cell, false) {
                class
            } else {
                None
            };
        self.class(&(Some(function), name.to_owned()), declared, stored)
    }

    fn declared(&mut self, key: Key, declared: Option<Class>, stored: Option<Class>) -> Value {
        let class = self.class(&key, declared, stored);
        let guess = (declared.is_none() && class == Class::Int && is_declared(&key.1))
            .then(|| key.1.clone());
        let value = self.variable(key, class, SlotKind::Local);
        self.note_guess(&value.0, guess);
        value
    }

    fn note_guess(&mut self, field: &Field, guess: Option<String>) {
        let Field::Address(address) = *field else { return };
        self.guessed.remove(&address);
        self.guessed.extend(guess.map(|name| (address, name)));
    }

    /// The variable of unknown type on which a value's being an int depends.
    pub(super) fn guess_in(&self, field: &Field) -> Option<String> {
        if let Field::Address(address) = field { self.guessed.get(address).cloned() } else { None }
    }

    pub(super) fn result_slot(&mut self, function: usize, stored: Option<Class>) -> Value {
        let declared = self.symbols.results.get(&function).copied();
        self.declared(
            (None, format!("{UNDECLARED}result of function {}", function + 1)),
            declared,
            stored,
        )
    }

    fn temporary(&mut self, name: &str, class: Class) -> Value {
        self.temporaries.insert(name.to_owned(), class);
        self.variable((Some(self.function), format!("{UNDECLARED}{name}")), class, SlotKind::Local)
    }

    /// A temporary that belongs to one row.
    pub(super) fn hidden(&mut self, at: usize, class: Class) -> Value {
        self.temporary(&hidden_name(at), class)
    }

    pub(super) fn variable(&mut self, key: Key, class: Class, kind: SlotKind) -> Value {
        let (function, name) = key.clone();
        let segment = if function.is_some() { Segment::Local } else { Segment::Global };
        let fresh = self.fresh_address(segment, class);
        let address = *self.addresses.entry((key, class as usize)).or_insert(fresh);
        if address == fresh {
            let shown = name.trim_start_matches(UNDECLARED);
            self.names.extend((!shown.contains(' ')).then(|| (address, shown.to_owned())));
            let scope = function
                .map_or(&mut self.object.global, |function| &mut self.object.functions[function]);
            scope.variables.push(Variable {
                name,
                kind,
                class,
                address,
                sizes: Vec::new(),
                span: Span::default(),
            });
        }
        (Field::Address(address), class)
    }

    fn constant(&mut self, value: Literal) -> Value {
        let class = class_of(&value);
        let address = self.fresh_address(Segment::Constant, class);
        self.object.constants.insert(address, Entry { value, spelling: "".into() });
        (Field::Address(address), class)
    }

    fn fresh_address(&self, segment: Segment, class: Class) -> Address {
        let used = self.addresses.len() + self.object.constants.len();
        FORMAT.range(segment, class).expect("the format has every area").first + used as Address
    }
}

/// It has a space in it, as no name of a listing does.
pub(super) fn hidden_name(row: usize) -> String {
    format!("row {row}")
}
