//! Finds where the functions of a listing start and end, and which rows make up each call.

use std::collections::BTreeMap;
use std::ops::Range;

use lamb_frontend::dialect::Role as Keyword;
use lamb_ir::spelling::quoted;

use crate::Read;
use crate::cells::Cell;
use crate::form::{Kind, Role};
use crate::rows::{Listing, Row};
use crate::symbols::Declared;

pub(crate) struct Structure<'t> {
    /// The rows of each function, `main` included.
    pub(crate) functions: Vec<Range<usize>>,
    pub(crate) main: usize,
    /// Whether the first row is a jump to `main`, which is in no function.
    pub(crate) has_entry_jump: bool,
    pub(crate) names: BTreeMap<&'t str, usize>,
    /// By the position of each `gosub`.
    pub(crate) calls: BTreeMap<usize, Call>,
}

pub(crate) struct Call {
    pub(crate) callee: usize,
    /// The positions of its `param` rows.
    pub(crate) arguments: Vec<usize>,
    /// The number of its arguments, with any that the `gosub` holds itself.
    pub(crate) count: usize,
}

impl<'t> Structure<'t> {
    pub(crate) fn of(listing: &Listing<'t>, declared: Option<&'t Declared>) -> Read<Self> {
        let rows = &listing.rows;
        let first = rows.iter().position(|row| row.kind != Kind::Label).unwrap_or_default();
        let after_jump = split(listing, first + 1);
        let entry = listing.destination(&rows[first]).filter(|_| rows[first].kind == Kind::Goto);
        let has_entry_jump =
            after_jump.len() > 1 && entry.is_some_and(|entry| entry + 1 >= after_jump[0].end);
        // That jump may name `main` and no row. With nothing to jump over, it may be left unfilled.
        let names_main = rows[first]
            .text_of(Role::Target)
            .is_some_and(|name| Keyword::Main.known_words().contains(&&*name.to_lowercase()));
        let is_idle = rows[first].kind == Kind::Goto
            && entry.is_none()
            && (names_main || after_jump.len() == 1);
        if rows[first].kind == Kind::Goto && entry.is_none() && !is_idle {
            return Err(rows[first].unfilled().into());
        }
        let functions = if has_entry_jump || is_idle { after_jump } else { split(listing, 0) };
        let ends_program = |function: &Range<usize>| {
            rows[function.clone()].last().is_some_and(|row| row.kind == Kind::End)
        };
        let main = functions.iter().position(ends_program).unwrap_or(functions.len() - 1);
        let mut structure = Self {
            functions,
            main,
            has_entry_jump,
            names: BTreeMap::new(),
            calls: BTreeMap::new(),
        };
        structure.name_functions(listing, declared);
        structure.find_calls(listing, declared)?;
        Ok(structure)
    }

    /// The functions but for `main`, in their order.
    pub(crate) fn others(&self) -> impl Iterator<Item = usize> + use<> {
        let main = self.main;
        (0..self.functions.len()).filter(move |&function| function != main)
    }

    /// The function whose first row a field names. Rows that do nothing may come before that row.
    fn starting_at(&self, listing: &Listing<'_>, start: &Cell<'_>) -> Option<usize> {
        let at = listing.row_named(start)?;
        let is_idle = |row: &Row<'_>| matches!(row.kind, Kind::Label | Kind::Nothing);
        self.functions
            .iter()
            .position(|rows| rows.contains(&at) && listing.rows[rows.start..at].iter().all(is_idle))
    }

    /// Takes each name from the best evidence: a label or a start, the source, or the directory.
    fn name_functions(&mut self, listing: &Listing<'t>, declared: Option<&'t Declared>) {
        let mut names = BTreeMap::new();
        for (function, declared) in
            self.others().zip(declared.iter().flat_map(|each| &each.functions))
        {
            names.insert(declared.name.as_str(), function);
        }
        let mut called = Vec::new();
        for row in listing.rows.iter().filter(|row| matches!(row.kind, Kind::Era | Kind::Gosub)) {
            let Some(name) = row.field(Role::Name) else { continue };
            let start =
                row.field(Role::Start).or(Some(name).filter(|name| name.ordinal().is_none()));
            names.extend(
                start
                    .and_then(|start| self.starting_at(listing, start))
                    .map(|function| (name.text, function)),
            );
            if !called.contains(&name.text) {
                called.push(name.text);
            }
        }
        let mention = |name: &str| {
            listing
                .others
                .iter()
                .position(|record| record.cells.iter().any(|cell| cell.text == name))
        };
        called.sort_by_key(|name| mention(name));
        let are_all_called = called.len() == self.others().count();
        for (name, in_order) in called.into_iter().zip(self.others()) {
            let entries = listing
                .others
                .iter()
                .filter(|record| record.cells.iter().any(|cell| cell.text == name));
            let by_start = entries.flat_map(|record| &record.cells).find_map(|cell| {
                self.starting_at(listing, cell).filter(|&found| found != self.main)
            });
            if let Some(function) = are_all_called.then_some(in_order).or(by_start) {
                names.entry(name).or_insert(function);
            }
        }
        self.names = names;
    }

    fn callee(&self, listing: &Listing<'_>, row: &Row<'_>) -> Read<Option<usize>> {
        if let Some(start) = row.field(Role::Start).filter(|start| start.ordinal().is_some()) {
            let nowhere = || row.error(format!("calls {}, where no function starts", start.text));
            return Ok(Some(self.starting_at(listing, start).ok_or_else(nowhere)?));
        }
        let index = row
            .field(Role::Index)
            .and_then(|index| index.ordinal()?.checked_sub(listing.form.first_function));
        let by_name = row.text_of(Role::Name).and_then(|name| self.names.get(name).copied());
        Ok(by_name.or_else(|| self.others().nth(index?)))
    }

    fn find_calls(&mut self, listing: &Listing<'_>, declared: Option<&Declared>) -> Read<()> {
        let rows = &listing.rows;
        let mut pending: Vec<usize> = Vec::new();
        // Each `era` that waits for its `gosub`, with the number of arguments that were pending then.
        let mut begun: Vec<(usize, usize)> = Vec::new();
        for (at, row) in rows.iter().enumerate() {
            if row.kind == Kind::Era {
                begun.push((at, pending.len()));
            } else if row.kind == Kind::Param {
                pending.push(at);
            } else if row.kind == Kind::Gosub {
                let era = begun.pop();
                let of_era = || era.and_then(|(era, _)| self.callee(listing, &rows[era]).ok()?);
                let callee = self.callee(listing, row)?.or_else(of_era).ok_or_else(|| {
                    row.error(format!(
                        "calls {}, and lamb cannot tell where that starts",
                        quoted(row.text_of(Role::Name).unwrap_or("a function"))
                    ))
                    .help("print the function directory with the listing")
                })?;
                let count = declared.and_then(|declared| {
                    Some(
                        declared
                            .functions
                            .get(self.others().position(|other| other == callee)?)?
                            .parameters
                            .len(),
                    )
                });
                let is_first = |&at: &usize| {
                    rows[at].field(Role::Position).and_then(Cell::ordinal)
                        == Some(listing.form.first_position)
                };
                let first = era
                    .map(|(_, first)| first)
                    .or(count.map(|count| pending.len().saturating_sub(count)));
                let first = first.or(pending.iter().rposition(is_first)).unwrap_or_default();
                let arguments = pending.split_off(first.min(pending.len()));
                self.calls.insert(
                    at,
                    Call { callee, count: arguments.len() + row.operands().count(), arguments },
                );
            }
        }
        match pending.first() {
            Some(&unused) => {
                Err(rows[unused].error("passes an argument, but no call follows").into())
            }
            None => Ok(()),
        }
    }
}

/// A function ends with a closing row that no jump of its own passes. There is at least one.
fn split(listing: &Listing<'_>, from: usize) -> Vec<Range<usize>> {
    let rows = &listing.rows;
    let closers = [
        Kind::End,
        if listing.form.rows.contains_key(&Kind::EndFunction) {
            Kind::EndFunction
        } else {
            Kind::Return
        },
    ];
    let mut functions = Vec::new();
    let mut start = from;
    let mut furthest = from;
    for (at, row) in rows.iter().enumerate().skip(from) {
        // Some compilers follow each `return` with a closing row, besides that of the function.
        let closes_again = rows.get(at + 1).is_some_and(|next| next.kind == Kind::EndFunction);
        let is_early = furthest > at || closes_again && at > 0 && rows[at - 1].kind == Kind::Return;
        if row.kind.is_jump() {
            furthest = furthest.max(listing.destination(row).unwrap_or_default());
        } else if closers.contains(&row.kind) && !is_early {
            functions.push(start..at + 1);
            start = at + 1;
        }
    }
    functions.push(start..rows.len().max(start));
    // What is left after the last closing row belongs to the function before, unless it does work.
    let is_idle = |function: &mut Range<usize>| {
        rows[function.clone()]
            .iter()
            .all(|row| matches!(row.kind, Kind::End | Kind::Label | Kind::Nothing))
    };
    while functions.len() > 1
        && let Some(rest) = functions.pop_if(is_idle)
    {
        functions.last_mut().into_iter().for_each(|last| last.end = rest.end);
    }
    functions
}
