//! Finds the rows of a listing among all that a compiler has written.

use std::collections::BTreeSet;
use std::ops::Range;

use lamb_ir::spelling::{closest, quoted};
use lamb_ir::{Diagnostic, Span};

use crate::Read;
use crate::cells::{Cell, Record, records};
use crate::form::{Form, Kind, Pattern, Role, Slot};

#[derive(Clone)]
pub struct Listing<'t> {
    pub(crate) text: &'t str,
    pub(crate) form: &'t Form,
    pub rows: Vec<Row<'t>>,
    /// The records that are not rows. The tables are among them.
    pub(crate) others: Vec<Record<'t>>,
}

#[derive(Clone, Debug)]
pub struct Row<'t> {
    pub kind: Kind,
    pub fields: Vec<(Role, Cell<'t>)>,
    pub span: Range<usize>,
    /// The number by which a jump names it.
    pub number: usize,
    /// The row that it jumps to in place of its own target, when a repair is being tried.
    pub redirection: Option<usize>,
}

impl<'t> Row<'t> {
    pub fn field(&self, role: Role) -> Option<&Cell<'t>> {
        self.fields.iter().find(|(own, _)| *own == role).map(|(_, cell)| cell)
    }

    pub fn text_of(&self, role: Role) -> Option<&'t str> {
        self.field(role).map(|cell| cell.text)
    }

    /// The operands that it reads.
    pub fn operands(&self) -> impl Iterator<Item = &Cell<'t>> {
        self.fields
            .iter()
            .filter(|(role, _)| matches!(role, Role::Left | Role::Right))
            .map(|(_, cell)| cell)
    }

    /// The operand that it writes. That of a `return` only says where the caller will look.
    pub fn written(&self) -> Option<&Cell<'t>> {
        self.field(Role::Result).filter(|_| self.kind != Kind::Return)
    }

    /// The number that a person sees beside it, if there is one.
    pub fn shown_number(&self) -> usize {
        self.field(Role::Number).and_then(Cell::ordinal).unwrap_or(self.number)
    }

    /// The error for a jump whose target is no row.
    pub(crate) fn unfilled(&self) -> Diagnostic {
        let target = quoted(self.text_of(Role::Target).unwrap_or_default());
        self.error(format!("jumps to {target}, which is no row"))
            .help("a jump that is left pending must be filled in")
    }

    /// `complaint` goes on from the row's name, as in "jumps nowhere".
    pub(crate) fn error(&self, complaint: impl AsRef<str>) -> Diagnostic {
        Diagnostic::new(
            self.span.clone().into(),
            format!("row {} {}", self.shown_number(), complaint.as_ref()),
        )
    }
}

impl Form {
    /// Reads a record by the pattern that has the most of its words.
    pub fn row<'t>(&self, text: &'t str, record: &Record<'t>) -> Option<Row<'t>> {
        let matches = self.patterns().filter_map(|(kind, pattern)| {
            let fields = fields(text, kind, pattern, &record.cells)?;
            let words = pattern.0.iter().filter(|slot| matches!(slot, Slot::Word(_))).count();
            Some(((pattern.0.len() == record.cells.len(), words), kind, fields))
        });
        let (_, kind, fields) = matches.min_by_key(|(fit, ..)| std::cmp::Reverse(*fit))?;
        Some(Row { kind, fields, span: record.span.clone(), number: 0, redirection: None })
    }

    /// Whether a record that stands right before or after a row has the look of one.
    pub fn is_neighbour(&self, record: &Record<'_>, row: &Record<'_>, is_after: bool) -> bool {
        let Some(position) = self.number_position() else {
            return record.cells.len() == row.cells.len()
                && record.cells.iter().any(|cell| cell.text.parse::<i64>().is_ok());
        };
        let (Some(own), Some(other)) = (record.cells.get(position), row.cells.get(position)) else {
            return false;
        };
        let (earlier, later) = if is_after { (other, own) } else { (own, other) };
        let follows = earlier
            .ordinal()
            .zip(later.ordinal())
            .is_some_and(|(one, next)| one.checked_add(1) == Some(next));
        // An entry of a table may start with the right number too, but it names no operator.
        let has_words =
            |record: &Record<'_>| record.cells.iter().any(|cell| cell.text.parse::<f64>().is_err());
        follows
            && own.stem() == other.stem()
            && record.cells.len() > position + 1
            && (has_words(record) || !has_words(row))
    }
}

/// The item of a `print` may take any number of cells: a string without quotes, or a list. So may
/// the arguments of a call that has no `param` rows.
fn fields<'t>(
    text: &'t str,
    kind: Kind,
    pattern: &Pattern,
    cells: &[Cell<'t>],
) -> Option<Vec<(Role, Cell<'t>)>> {
    let elastic = pattern
        .position_of(Role::Left)
        .filter(|_| matches!(kind, Kind::Print | Kind::PrintLine | Kind::Gosub));
    let width = (cells.len() + 1)
        .checked_sub(pattern.0.len())
        .filter(|&width| width == 1 || elastic.is_some())?;
    let mut rest = cells;
    let mut fields = Vec::new();
    for (position, slot) in pattern.0.iter().enumerate() {
        let taken = rest.split_off(..if elastic == Some(position) { width } else { 1 })?;
        match (slot, taken) {
            (Slot::Word(word), [cell]) if word == cell.word() => {}
            (Slot::Word(_), _) => return None,
            (Slot::Field(Role::Number), [cell]) if cell.ordinal().is_none() => return None,
            (Slot::Field(role), [first, .., last])
                if kind != Kind::Gosub && !taken[1..].iter().all(|cell| cell.gap.contains(',')) =>
            {
                let span = first.span.start..last.span.end;
                fields.push((
                    *role,
                    Cell { text: &text[span.clone()], quotes: usize::MAX, span, gap: first.gap },
                ));
            }
            (Slot::Field(role), _) => fields.extend(taken.iter().map(|cell| (*role, cell.clone()))),
        }
    }
    Some(fields)
}

/// Some rows that belong together, by their positions among the records.
#[derive(Default)]
struct Stretch<'t> {
    rows: Vec<(usize, Row<'t>)>,
    /// The first record among them that is meant as a row, and cannot be read as the next one.
    unreadable: Option<usize>,
}

impl<'t> Listing<'t> {
    pub fn read(text: &'t str, form: &'t Form) -> Read<Self> {
        let records = records(text);
        let mut stretches = stretches(text, form, &records);
        // A line of a table may look like a row by chance, but two seldom do.
        let length = |stretch: &Stretch<'_>| {
            stretch.rows.iter().filter(|(_, row)| row.kind != Kind::Label).count().min(2)
        };
        let longest = stretches.iter().map(length).max().unwrap_or_default();
        stretches.retain(|stretch| longest > 0 && length(stretch) == longest);
        let Some(Stretch { rows, unreadable }) = stretches.into_iter().nth(form.skip) else {
            let example = form.patterns().next().map(|(_, pattern)| {
                format!("a row looks like `{}`", String::from(pattern.clone()))
            });
            return Err(Diagnostic::new(
                Span::default(),
                "there are no quadruples here in the profile's form",
            )
            .maybe_help(example)
            .into());
        };
        if let Some(at) = unreadable {
            return Err(unreadable_row(text, form, &records[at]).into());
        }
        let block = rows[0].0..=rows[rows.len() - 1].0;
        let mut rows: Vec<_> = rows.into_iter().map(|(_, row)| row).collect();
        let mut number = form.first_row;
        for row in &mut rows {
            row.number = number;
            let is_counted = row.field(Role::Number).is_some()
                || form.number_position().is_none() && row.kind != Kind::Label;
            number = number.saturating_add(is_counted.into());
        }
        let others = records.into_iter().enumerate().filter(|(at, _)| !block.contains(at));
        Ok(Self { text, form, rows, others: others.map(|(_, record)| record).collect() })
    }

    /// Whether any line of a text is a row that computes, assigns or prints.
    pub fn is_in(text: &str, form: &Form) -> bool {
        let is_telling = |row: Row<'_>| row.operands().next().is_some();
        records(text).iter().any(|record| form.row(text, record).is_some_and(is_telling))
    }

    /// The rows as the compiler wrote them, each on one line.
    pub fn shown(&self) -> String {
        let line = |row: &Row<'_>| {
            let own = &self.text[row.span.clone()];
            let own = if own.contains('\n') {
                Vec::from_iter(own.split_whitespace()).join(" ")
            } else {
                own.to_owned()
            };
            if self.form.number_position().is_some() {
                format!("{own}\n")
            } else {
                format!("{:>3}  {own}\n", row.number)
            }
        };
        self.rows.iter().map(line).collect()
    }

    /// The position of the row that a jump goes to. It is one past the last for the very end.
    pub fn destination(&self, row: &Row<'_>) -> Option<usize> {
        row.redirection.or_else(|| self.row_named(row.field(Role::Target)?))
    }

    pub(crate) fn row_named(&self, name: &Cell<'_>) -> Option<usize> {
        let is_label =
            |row: &Row<'_>| row.kind == Kind::Label && row.text_of(Role::Name) == Some(name.text);
        // A number may have the prefix that the rows' own have. Any other makes it a label.
        let stem = self.rows.iter().find_map(|row| row.field(Role::Number)).map_or("", Cell::stem);
        let by_number = || {
            let number = name.ordinal().filter(|_| ["", stem].contains(&name.stem()))?;
            let at = self.rows.partition_point(|row| row.number < number);
            let found =
                self.rows.get(at).map(|row| row.number).or(self.rows.last()?.number.checked_add(1));
            (found == Some(number)).then_some(at)
        };
        self.form
            .rows
            .contains_key(&Kind::Label)
            .then(|| self.rows.iter().position(is_label))
            .flatten()
            .or_else(by_number)
    }
}

fn stretches<'t>(text: &'t str, form: &Form, records: &[Record<'t>]) -> Vec<Stretch<'t>> {
    let mut all: Vec<Stretch<'t>> = Vec::new();
    let is_numbered = form.number_position().is_some();
    // The last record that is meant as a row, and has a number if rows do.
    let mut last: Option<usize> = None;
    for (at, record) in records.iter().enumerate() {
        let follows = last.is_some_and(|last| {
            (is_numbered || last + 1 == at) && form.is_neighbour(record, &records[last], true)
        });
        let latest = all.last().and_then(|stretch| stretch.rows.last());
        let distance = latest.map_or(usize::MAX, |(latest, _)| at - latest);
        let has_ended = latest.is_some_and(|(_, row)| row.kind == Kind::End);
        let Some(row) = form.row(text, record) else {
            if let Some(stretch) = all.last_mut().filter(|_| follows && !has_ended && distance <= 2)
            {
                stretch.unreadable.get_or_insert(at);
                last = Some(at);
            }
            continue;
        };
        let number = row.field(Role::Number).and_then(Cell::ordinal);
        let first_number = all.last().and_then(|stretch| {
            stretch.rows.iter().find_map(|(_, row)| row.field(Role::Number)?.ordinal())
        });
        let starts_again = number.is_some() && number <= first_number;
        let is_near = distance == 1 || distance == 2 && !has_ended;
        match all.last_mut().filter(|_| !starts_again && (is_near || is_numbered && follows)) {
            Some(stretch) if number.is_some() && first_number.is_some() && !follows => {
                _ = stretch.unreadable.get_or_insert(at)
            }
            // A heading may stand between two rows, but nothing that is as long as a row.
            Some(stretch)
                if !is_numbered
                    && distance == 2
                    && records[at - 1].cells.len() >= record.cells.len().max(3) =>
            {
                stretch.unreadable.get_or_insert(at - 1);
            }
            Some(_) => {}
            None => {
                let before = at
                    .checked_sub(1)
                    .filter(|&before| form.is_neighbour(&records[before], record, false));
                all.push(Stretch { rows: Vec::new(), unreadable: before });
            }
        }
        last = if is_numbered && number.is_none() { last } else { Some(at) };
        all.last_mut().into_iter().for_each(|stretch| stretch.rows.push((at, row.clone())));
    }
    all
}

fn unreadable_row(text: &str, form: &Form, record: &Record<'_>) -> Diagnostic {
    let span = record.span.clone().into();
    if form.row(text, record).is_some() {
        return Diagnostic::new(span, "this row's number does not follow that of the row before")
            .help("number the rows in order, and without gaps");
    }
    let shared = |pattern: &Pattern| {
        let words = || {
            pattern.0.iter().filter_map(|slot| {
                if let Slot::Word(word) = slot { Some(word.as_str()) } else { None }
            })
        };
        let is_near = |cell: &&Cell<'_>| {
            words().any(|word| word == cell.word()) || closest(cell.word(), words()).is_some()
        };
        let near: BTreeSet<&str> = record.cells.iter().filter(is_near).map(Cell::word).collect();
        near.len()
    };
    let nearest = form.patterns().max_by_key(|(_, pattern)| shared(pattern));
    let note = nearest.map(|(kind, pattern)| {
        format!("the nearest is `{kind}`, which is {}", quoted(&String::from(pattern.clone())))
    });
    let error =
        Diagnostic::new(span, "this row has none of the forms that lamb knows for this compiler")
            .help("if it is right, add its form under `[listing.rows]` in the profile");
    note.into_iter().fold(error, Diagnostic::note)
}
