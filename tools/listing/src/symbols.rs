//! Works out what each operand of a listing is: a constant, a global, a local or a temporary.
//!
//! An address says so by its area. A name is looked up in the program's declarations, which come
//! from its source or else from the directory. Any other operand is known by how the rows use it.

use std::collections::{BTreeMap, BTreeSet};

use lamb_ir::Literal;
use lamb_ir::classic::{Class, Segment};
use lamb_ir::spelling::quoted;

use crate::Read;
use crate::cells::Cell;
use crate::form::{Area, Constants, Kind, Role};
use crate::rows::{Listing, Row};
use crate::structure::Structure;
use crate::tables::{Variables, literal};

/// What the source of a listing declares. With it, a listing needs no tables.
#[derive(Clone, Default)]
pub struct Declared {
    pub globals: Vec<(String, Class)>,
    pub functions: Vec<DeclaredFunction>,
    /// In the order in which the compiler meets them.
    pub literals: Vec<Literal>,
}

#[derive(Clone)]
pub struct DeclaredFunction {
    pub name: String,
    pub parameters: Vec<(String, Class)>,
    pub locals: Vec<(String, Class)>,
    pub result: Option<Class>,
}

/// Where there is no class, it follows from the values that are stored.
pub(crate) enum Symbol {
    Constant(Literal),
    Global(Option<Class>),
    Local(Option<Class>),
    /// It has the class of the last value that it got, unless its address has one.
    Temporary(Option<Class>),
}

pub(crate) struct Symbols<'a> {
    listing: &'a Listing<'a>,
    /// Under `None` are the globals.
    variables: BTreeMap<Option<usize>, Variables>,
    pub(crate) parameters: BTreeMap<usize, Vec<String>>,
    pub(crate) results: BTreeMap<usize, Class>,
    constants: BTreeMap<&'a str, Literal>,
    pub(crate) written: BTreeSet<&'a str>,
    /// Those that some function reads before it writes them.
    shared: BTreeSet<&'a str>,
    /// The temporaries without their numbers, such as `t`.
    temporary_stems: BTreeSet<&'a str>,
    /// How many pairs of quotes a variable has. A string has more.
    usual_quotes: usize,
}

impl<'a> Symbols<'a> {
    pub(crate) fn of(
        listing: &'a Listing<'a>,
        structure: &Structure<'_>,
        declared: Option<&Declared>,
    ) -> Self {
        let rows = &listing.rows;
        let results = || rows.iter().filter_map(|row| Some((row.kind, row.written()?)));
        let mut symbols = Self {
            listing,
            variables: BTreeMap::new(),
            parameters: BTreeMap::new(),
            results: BTreeMap::new(),
            constants: BTreeMap::new(),
            written: results().map(|(_, cell)| cell.text).collect(),
            shared: BTreeSet::new(),
            temporary_stems: results()
                .filter(|(kind, cell)| kind.computes() && cell.ordinal().is_some())
                .map(|(_, cell)| cell.stem())
                .collect(),
            usual_quotes: results().map(|(_, cell)| cell.quotes).next().unwrap_or_default(),
        };
        for function in &structure.functions {
            let mut own = BTreeSet::new();
            for row in &rows[function.clone()] {
                symbols.shared.extend(
                    row.operands().map(|cell| cell.text).filter(|text| !own.contains(text)),
                );
                own.extend(row.written().map(|cell| cell.text));
            }
        }
        match declared {
            Some(declared) => symbols.declare(structure, declared),
            None => {
                symbols.variables = listing.directory(&structure.names, structure.main);
                for call in structure.calls.values() {
                    let listed = symbols.variables.get(&Some(call.callee)).into_iter().flatten();
                    symbols.parameters.insert(
                        call.callee,
                        listed.take(call.count).map(|(name, _)| name.clone()).collect(),
                    );
                }
            }
        }
        // A `param` that names its parameter is the best evidence of all.
        for call in structure.calls.values() {
            let named: Option<Vec<_>> = call
                .arguments
                .iter()
                .map(|&at| rows[at].text_of(Role::Parameter).map(str::to_owned))
                .collect();
            let own = symbols.parameters.entry(call.callee).or_default();
            if let Some(named) = named.filter(|named| !named.iter().all(|name| own.contains(name)))
            {
                *own = named;
            }
        }
        symbols.find_constants(declared);
        symbols
    }

    /// Gives each declared variable its name, or the next address of its area.
    fn declare(&mut self, structure: &Structure<'_>, declared: &Declared) {
        let form = self.listing.form;
        let mut used = BTreeMap::<Area, usize>::new();
        let operand = |used: &mut BTreeMap<Area, usize>,
                       areas: [Area; 2],
                       (name, class): &(String, Class)| {
            let typed = areas[usize::from(*class == Class::Float)];
            let start = [typed, typed.untyped()]
                .into_iter()
                .find_map(|area| Some((area, *form.addresses.get(&area)?.first()?)));
            let address = start.map(|(area, start)| {
                let count = used.entry(area).or_default();
                *count += 1;
                (start.saturating_add(*count - 1)).to_string()
            });
            (address.unwrap_or(name.clone()), Some(*class))
        };
        let globals = declared
            .globals
            .iter()
            .map(|each| operand(&mut used, [Area::GlobalInt, Area::GlobalFloat], each));
        self.variables.insert(None, globals.collect());
        for (function, declared) in structure.others().zip(&declared.functions) {
            used.retain(|_, _| form.continues_locals);
            let all = declared.parameters.iter().chain(&declared.locals);
            let all: Variables = all
                .map(|each| operand(&mut used, [Area::LocalInt, Area::LocalFloat], each))
                .collect();
            self.parameters.insert(
                function,
                all[..declared.parameters.len()].iter().map(|(name, _)| name.clone()).collect(),
            );
            self.variables.insert(Some(function), all);
            self.results.extend(declared.result.map(|class| (function, class)));
            // The global that a function sets just before a bare `return` holds its result.
            let pairs = self.listing.rows[structure.functions[function].clone()].windows(2);
            let last_rows = pairs
                .filter(|pair| pair[1].kind == Kind::Return && pair[1].field(Role::Left).is_none());
            let slots = last_rows.filter_map(|pair| {
                Some((pair[0].written()?.text.to_owned(), Some(declared.result?)))
            });
            self.variables.entry(None).or_default().extend(slots);
        }
    }

    fn find_constants(&mut self, declared: Option<&Declared>) {
        let listing = self.listing;
        let is_constant = |text: &&str| {
            let area = listing.form.area_of(text);
            !self.written.contains(text)
                && area.is_none_or(|(area, _)| area.segment() == Segment::Constant)
        };
        let operands = listing.rows.iter().flat_map(|row| row.operands()).map(|cell| cell.text);
        let addresses: BTreeSet<&str> = operands.filter(is_constant).collect();
        let literals = declared.map_or(&[][..], |declared| &declared.literals);
        self.constants = match &listing.form.constants {
            Constants::InPlace => BTreeMap::new(),
            Constants::Table(table) => listing.constants(table, |text| addresses.contains(text)),
            Constants::Unlisted => {
                let areas = || {
                    addresses
                        .iter()
                        .filter_map(|address| Some((*address, listing.form.area_of(address)?)))
                };
                let value = |(address, (area, offset)): (&'a str, (Area, usize))| {
                    let all: Vec<_> = literals
                        .iter()
                        .filter(|each| area.class().is_none_or(|class| class == class_of(each)))
                        .collect();
                    let distinct =
                        all.iter().enumerate().filter(|&(at, each)| !all[..at].contains(each));
                    let distinct: Vec<_> = distinct.map(|(_, &each)| each).collect();
                    // A compiler that shares no constants uses more addresses than there are values.
                    let shares = areas()
                        .all(|(_, (other, offset))| other != area || offset < distinct.len());
                    Some((address, (*if shares { &distinct } else { &all }.get(offset)?).clone()))
                };
                areas().filter_map(value).collect()
            }
        };
    }

    /// `None` if nothing says what the operand is.
    pub(crate) fn symbol(
        &self,
        function: usize,
        cell: &Cell<'_>,
        is_printed: bool,
    ) -> Option<Symbol> {
        let form = self.listing.form;
        let is_in_place = form.constants == Constants::InPlace;
        let is_quoted = cell.quotes > self.usual_quotes;
        let value = literal(cell.text, (is_quoted && is_printed).then_some(Class::String));
        // A string may be in place even where numbers have addresses.
        let is_string = is_printed
            && form.area_of(cell.text).is_none()
            && !self.constants.contains_key(cell.text);
        if is_quoted && (is_in_place && !self.written.is_empty() || !is_in_place && is_string) {
            return Some(Symbol::Constant(value));
        }
        let declaration = |scope: Option<usize>| {
            self.variables
                .get(&scope)?
                .iter()
                .find(|(name, _)| name == cell.text)
                .map(|(_, class)| *class)
        };
        let [local, global] = [Some(function), None].map(declaration);
        let is_parameter = self
            .parameters
            .get(&function)
            .is_some_and(|all| all.iter().any(|name| name == cell.text));
        let is_known =
            local.or(global).is_some() || is_parameter || self.written.contains(cell.text);
        if let Some((area, _)) = form.area_of(cell.text).filter(|_| is_known || !is_in_place) {
            return match area.segment() {
                Segment::Global => Some(Symbol::Global(area.class().or(global.flatten()))),
                Segment::Local => Some(Symbol::Local(area.class().or(local.flatten()))),
                Segment::Temporary => Some(Symbol::Temporary(area.class())),
                Segment::Constant => self.constants.get(cell.text).cloned().map(Symbol::Constant),
            };
        }
        if local.is_some() || is_parameter {
            Some(Symbol::Local(local.flatten()))
        } else if let Some(class) = global {
            Some(Symbol::Global(class))
        } else if !is_known {
            let is_literal = is_printed || !matches!(value, Literal::Text(_));
            self.constants
                .get(cell.text)
                .cloned()
                .or((is_in_place && is_literal).then_some(value))
                .map(Symbol::Constant)
        } else if self.shared.contains(cell.text) && !self.is_computed(cell) {
            Some(Symbol::Global(None))
        } else {
            Some(if self.is_computed(cell) { Symbol::Temporary(None) } else { Symbol::Local(None) })
        }
    }

    /// Refuses a name that may be a function's own variable, and may as well be a global that another
    /// function reads.
    pub(crate) fn check_scopes(&self, structure: &Structure<'_>) -> Read<()> {
        let rows = &self.listing.rows;
        let reads = |row: &Row<'_>, name: &str| row.operands().any(|cell| cell.text == name);
        let listed: BTreeSet<&str> =
            self.variables.values().flatten().map(|(name, _)| name.as_str()).collect();
        for function in structure.others() {
            let own = structure.functions[function].clone();
            for (at, row) in rows.iter().enumerate().take(own.end).skip(own.start) {
                let Some(cell) = row.written() else { continue };
                let is_parameter = self
                    .parameters
                    .get(&function)
                    .is_some_and(|all| all.iter().any(|name| name == cell.text));
                let is_result = rows.get(at + 1).is_some_and(|next| next.kind == Kind::Return)
                    || structure.names.contains_key(cell.text);
                let is_settled = is_parameter
                    || is_result
                    || listed.contains(cell.text)
                    || self.listing.form.area_of(cell.text).is_some()
                    || self.is_computed(cell);
                let mut elsewhere = rows[..own.start].iter().chain(&rows[own.end..]);
                if !is_settled
                    && !rows[own.start..=at].iter().any(|row| reads(row, cell.text))
                    && elsewhere.any(|row| reads(row, cell.text))
                {
                    let error = row.error(format!(
                        "sets {}, and nothing says whether that is a local or a global",
                        quoted(cell.text)
                    ));
                    return Err(error
                        .help("print the function directory, with its variables, with the listing")
                        .into());
                }
            }
        }
        Ok(())
    }

    fn is_computed(&self, cell: &Cell<'_>) -> bool {
        let computes_it =
            |row: &Row<'_>| row.kind.computes() && row.text_of(Role::Result) == Some(cell.text);
        let has_stem = cell.ordinal().is_some() && self.temporary_stems.contains(cell.stem());
        has_stem && (!cell.stem().is_empty() || self.listing.rows.iter().any(computes_it))
    }
}

pub(crate) fn class_of(literal: &Literal) -> Class {
    match literal {
        Literal::Float(_) => Class::Float,
        Literal::Bool(_) => Class::Bool,
        Literal::Text(_) | Literal::Char(_) => Class::String,
        Literal::Int(_) | Literal::BigInt(_) => Class::Int,
    }
}
