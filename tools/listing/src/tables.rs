//! Reads the table of constants and the function directory, from the records that are not rows.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use lamb_frontend::dialect::Role as Keyword;
use lamb_ir::Literal;
use lamb_ir::classic::{Class, Segment};

use crate::cells::Cell;
use crate::form::{Constants, Table};
use crate::rows::Listing;

/// Some variables, in the order of their declarations.
pub(crate) type Variables = Vec<(String, Option<Class>)>;

/// The value of a cell that holds a literal. `class` is that of its address, if that has one.
pub(crate) fn literal(text: &str, class: Option<Class>) -> Literal {
    let is_number =
        class != Some(Class::String) && text.ends_with(|last: char| last.is_ascii_digit());
    let int =
        text.parse().ok().filter(|_| is_number && class != Some(Class::Float)).map(Literal::Int);
    let float = || text.parse().ok().filter(|_| is_number).map(Literal::Float);
    let truth = || {
        text.to_lowercase().parse().ok().filter(|_| class != Some(Class::String)).map(Literal::Bool)
    };
    int.or_else(float).or_else(truth).unwrap_or_else(|| Literal::Text(text.replace("\\n", "\n")))
}

impl Listing<'_> {
    /// Returns the text that the table of constants has for an address.
    pub fn text_at(&self, address: &str) -> Option<String> {
        let Constants::Table(table) = &self.form.constants else { return None };
        let found = self.constants(table, |cell| cell == address).remove(address)?;
        if let Literal::Text(text) = found { Some(text) } else { None }
    }

    /// The entries of the table of constants, for the addresses that `is_wanted` accepts.
    pub(crate) fn constants(
        &self,
        table: &Table,
        is_wanted: impl Fn(&str) -> bool,
    ) -> BTreeMap<&str, Literal> {
        let with_widths = self
            .others
            .iter()
            .flat_map(|record| record.cells.iter().map(|cell| (cell, record.cells.len())));
        let (cells, widths): (Vec<&Cell<'_>>, Vec<usize>) = with_widths.unzip();
        let wanted = (0..cells.len()).filter(|&at| is_wanted(cells[at].text));
        let entries = wanted.filter_map(|at| {
            Some((at, at.checked_add_signed(table.offset).filter(|&value| value < cells.len())?))
        });
        let mut entries: Vec<_> = entries.collect();
        // Of the places where an address stands, the first that is most like an entry comes last.
        entries.sort_by_cached_key(|&(at, value)| {
            let has_marks =
                cells.get(at.min(value) + 1).is_some_and(|second| second.marks() == table.marks);
            (has_marks, widths[at] == table.width, Reverse(at))
        });
        let entry = |(at, value): (usize, usize)| {
            let class = self.form.area_of(cells[at].text).and_then(|(area, _)| area.class());
            let own = literal(cells[value].text, class);
            let is_bare = matches!(own, Literal::Text(_)) && cells[value].quotes == 0;
            (
                cells[at].text,
                if is_bare { self.bare_string(&cells, value, table.offset > 0) } else { own },
            )
        };
        entries.into_iter().map(entry).collect()
    }

    /// A string without quotes reaches away from its address, up to the end of its column.
    fn bare_string(&self, cells: &[&Cell<'_>], at: usize, goes_right: bool) -> Literal {
        let is_border = |gap: &str| gap.contains(['\n', '\t', '|', '│']) || gap.contains("  ");
        let text = if goes_right {
            let rest = &self.text[cells[at].span.start..];
            rest.split(['\n', '\t', '|', '│'])
                .next()
                .and_then(|cell| cell.split("  ").next())
                .unwrap_or(rest)
        } else {
            let first = (0..=at).rfind(|&each| is_border(cells[each].gap)).unwrap_or_default();
            &self.text[cells[first].span.start..cells[at].span.end]
        };
        Literal::Text(text.trim().into())
    }

    /// The variables that the directory lists for each function, and under `None` the globals. A
    /// variable belongs to the function that its record names, or else to the last one named.
    pub(crate) fn directory(
        &self,
        functions: &BTreeMap<&str, usize>,
        main: usize,
    ) -> BTreeMap<Option<usize>, Variables> {
        let scope_named = |cell: &Cell<'_>| {
            let word = cell.text.to_lowercase();
            let own = functions.get(cell.text).copied().or((word == "main").then_some(main));
            own.map(|own| Some(own).filter(|&own| own != main))
                .or(word.starts_with("global").then_some(None))
        };
        let operands = self.rows.iter().flat_map(|row| row.operands().chain(row.written()));
        let operands: BTreeSet<&str> = operands.map(|cell| cell.text).collect();
        let is_variable = |cell: &Cell<'_>| match self.form.area_of(cell.text) {
            Some((area, _)) => area.segment() == Segment::Local,
            None => {
                operands.contains(cell.text)
                    && !matches!(literal(cell.text, None), Literal::Int(_) | Literal::Float(_))
            }
        };
        // A variable that no row uses is in the same column as those that some row does.
        let typed = self
            .others
            .iter()
            .filter(|record| record.cells.iter().any(|cell| class_named(cell).is_some()));
        let columns = typed.filter(|_| self.form.addresses.is_empty()).filter_map(|record| {
            let column = record
                .cells
                .iter()
                .position(|cell| is_variable(cell) && scope_named(cell).is_none())?;
            Some((record.cells.len(), column))
        });
        let columns: BTreeSet<_> = columns.collect();

        let mut directory = BTreeMap::<_, Variables>::new();
        let mut scope = None;
        for record in &self.others {
            let cells = &record.cells;
            scope = cells.iter().find_map(scope_named).unwrap_or(scope);
            for (column, cell) in cells.iter().enumerate() {
                let mut nearest = cells[column..].iter().chain(cells[..column].iter().rev());
                if let Some(named) = scope_named(cell) {
                    scope = named;
                } else if is_variable(cell)
                    || columns.contains(&(cells.len(), column))
                        && class_named(cell).is_none()
                        && cells.iter().any(|cell| class_named(cell).is_some())
                {
                    let variables = directory.entry(scope).or_default();
                    if variables.iter().all(|(name, _)| name != cell.text) {
                        variables.push((cell.text.to_owned(), nearest.find_map(class_named)));
                    }
                }
            }
        }
        directory
    }
}

fn class_named(cell: &Cell<'_>) -> Option<Class> {
    let word = cell.text.rsplit('.').next()?.to_lowercase();
    let classes = [
        (Keyword::Int, Class::Int),
        (Keyword::Float, Class::Float),
        (Keyword::Bool, Class::Bool),
        (Keyword::String, Class::String),
    ];
    classes
        .into_iter()
        .find(|(keyword, _)| keyword.known_words().contains(&&*word))
        .map(|(_, class)| class)
}
