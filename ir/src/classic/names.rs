//! Lists the classic quadruples twice: with addresses, and with names in place of the addresses.

use rustc_hash::FxHashMap;

use super::{Address, Field, Object, Operator, Role, Row, Scope};
use crate::sheet::named_line;
use crate::{Sheet, SheetLine, SlotKind};

impl Object {
    pub fn sheet(&self) -> Sheet {
        let indexed = self.functions.iter().filter_map(|each| Some((each.index?.into(), each)));
        let mut namer = Namer {
            object: self,
            by_index: indexed.collect(),
            globals: variable_names(&self.global),
            locals: FxHashMap::default(),
            temporaries: FxHashMap::default(),
            earlier_temporaries: 0,
            callees: Vec::new(),
        };
        let mut lines = Vec::new();
        for (scope, numbers) in self.extents() {
            namer.locals = variable_names(scope);
            namer.earlier_temporaries += std::mem::take(&mut namer.temporaries).len();
            for number in numbers {
                let row = self.row(number);
                lines.push(SheetLine {
                    text: self.format.row_text(number, row),
                    named: named_line(number, row.form.name, namer.fields(row)),
                    scope: scope.name.clone(),
                    span: row.span,
                });
            }
        }
        Sheet { heading: self.format.heading, lines }
    }
}

/// Maps addresses to names. An empty array shares its address with the next variable, which wins.
fn variable_names(scope: &Scope) -> FxHashMap<Address, &str> {
    let named = scope.variables.iter().filter(|variable| variable.kind != SlotKind::Temporary);
    named.map(|variable| (variable.address, variable.name.as_str())).collect()
}

struct Namer<'a> {
    object: &'a Object,
    by_index: FxHashMap<i64, &'a Scope>,
    globals: FxHashMap<Address, &'a str>,
    locals: FxHashMap<Address, &'a str>,
    /// The temporaries of the current scope, each with its number in the whole program.
    temporaries: FxHashMap<Address, usize>,
    earlier_temporaries: usize,
    /// The functions whose calls are unfinished.
    callees: Vec<Option<&'a Scope>>,
}

impl<'a> Namer<'a> {
    fn fields(&mut self, row: &Row) -> [String; 3] {
        if row.form.operator == Operator::Era {
            self.callees.push(self.function(row.field(Role::FunctionIndex)));
        } else if row.form.operator == Operator::Gosub {
            self.callees.pop();
        }
        std::array::from_fn(|position| {
            let role = row.form.roles[position];
            let field = &row.fields[position];
            self.in_callee(role, field).unwrap_or_else(|| self.field(field))
        })
    }

    fn function(&self, index: &Field) -> Option<&'a Scope> {
        let Field::Number(index) = index else { return None };
        self.by_index.get(index).copied()
    }

    /// Returns the name of the function, or of the callee's parameter, that a field refers to.
    fn in_callee(&self, role: Role, field: &Field) -> Option<String> {
        if role == Role::FunctionIndex {
            return Some(self.function(field)?.name.clone());
        }
        let callee = self.callees.last().copied().flatten().filter(|_| role == Role::Parameter)?;
        let mut parameters = callee.of_kind(SlotKind::Parameter);
        Some(parameters.find(|each| Some(each.address) == field.address())?.name.clone())
    }

    fn field(&mut self, field: &Field) -> String {
        match *field {
            Field::Unused => "_".to_owned(),
            Field::Literal(_, ref text) | Field::Word(ref text) => text.to_string(),
            Field::Address(address) => self.name(address),
            Field::Starred(address) => format!("*{}", self.name(address)),
            Field::Bracketed(address) => format!("({})", self.name(address)),
            Field::Array(base, elements) => format!("({},{elements})", self.name(base)),
            Field::Number(number) => number.to_string(),
        }
    }

    fn name(&mut self, address: Address) -> String {
        if let Some(&name) = self.locals.get(&address).or(self.globals.get(&address)) {
            return name.to_owned();
        }
        if let Some(constant) = self.object.constants.get(&address) {
            return constant.spelling.to_string();
        }
        let next = self.earlier_temporaries + self.temporaries.len() + 1;
        format!("t{}", self.temporaries.entry(address).or_insert(next))
    }
}
