//! Cuts any text into *cells*, which are its words, numbers, strings and operators, and groups them
//! into *records*. Brackets, commas and the lines of a box only keep cells apart.

use std::ops::Range;

const SEPARATORS: &str = ",;:.|()[]{}";
/// A longer run of signs is a line that is drawn across a table.
const LONGEST_OPERATOR: usize = 2;

#[derive(Clone, Debug, PartialEq)]
pub struct Cell<'t> {
    /// Without its quotes.
    pub text: &'t str,
    /// How many pairs of quotes it had. Python shows the string `"hi"` as `'"hi"'`.
    pub(crate) quotes: usize,
    pub span: Range<usize>,
    /// What stands between the cell before and this one.
    pub(crate) gap: &'t str,
}

/// A line. In a list of groups, such as `[(...), (...)]` or JSON has, it is one of those groups.
#[derive(Clone, Debug)]
pub struct Record<'t> {
    pub cells: Vec<Cell<'t>>,
    pub span: Range<usize>,
}

impl Cell<'_> {
    /// The cell as a pattern writes it.
    pub fn word(&self) -> &str {
        if self.text.is_empty() { "''" } else { self.text }
    }

    /// What is left without the digits at its end, as the `par` of `par1`.
    pub fn stem(&self) -> &str {
        self.text.trim_end_matches(|each: char| each.is_ascii_digit())
    }

    /// The number that it is or ends with, unless that is negative.
    pub fn ordinal(&self) -> Option<usize> {
        self.text[self.stem().len()..].parse().ok().filter(|_| self.stem() != "-")
    }

    /// The marks before it, without any spaces.
    pub fn marks(&self) -> String {
        self.gap.chars().filter(|&each| each == '\n' || !each.is_whitespace()).collect()
    }
}

#[derive(Default)]
struct Group {
    parent: Option<usize>,
    has_cells: bool,
    span: Range<usize>,
}

pub fn records(text: &str) -> Vec<Record<'_>> {
    let (cells, groups) = scan(text);
    // The innermost group around a cell that is an element of a plain list of groups.
    let element = |innermost: Option<usize>| {
        let mut enclosing = std::iter::successors(innermost, |&group| groups[group].parent);
        enclosing.find(|&group| groups[group].parent.is_some_and(|list| !groups[list].has_cells))
    };
    let mut records: Vec<Record<'_>> = Vec::new();
    let mut previous = None;
    for (cell, group) in cells {
        let own = element(group).filter(|&group| !groups[group].span.is_empty());
        // A label such as `L1:` may share its line with a row.
        let is_label = |cells: &[Cell<'_>]| matches!(cells, [only] if only.stem() == "L" && only.ordinal().is_some());
        let follows_label =
            cell.gap.contains(':') && records.last().is_some_and(|last| is_label(&last.cells));
        let goes_on =
            own == previous && (own.is_some() || !cell.gap.contains('\n')) && !follows_label;
        previous = own;
        match records.last_mut().filter(|_| goes_on) {
            Some(record) => record.cells.push(cell),
            None => {
                let span = own.map_or_else(
                    || line_around(text, cell.span.start),
                    |group| groups[group].span.clone(),
                );
                records.push(Record { cells: vec![cell], span });
            }
        }
    }
    records
}

/// Looks only so far to each side, since a whole listing may be on one line.
fn line_around(text: &str, at: usize) -> Range<usize> {
    const REACH: usize = 400;
    let near =
        text.floor_char_boundary(at.saturating_sub(REACH))..text.floor_char_boundary(at + REACH);
    let start = text[near.start..at].rfind('\n').map_or(near.start, |end| near.start + end + 1);
    let end = text[at..near.end].find('\n').map_or(near.end, |end| at + end);
    let line = &text[start..end];
    end - line.trim_start().len()..start + line.trim_end().len()
}

/// Returns each cell with the innermost group of brackets that it is in, and all those groups.
fn scan(text: &str) -> (Vec<(Cell<'_>, Option<usize>)>, Vec<Group>) {
    /// A deeper nest is a stray bracket on each line, and no structure.
    const MAX_DEPTH: usize = 20;
    let mut cells: Vec<(Cell<'_>, Option<usize>)> = Vec::new();
    let mut groups: Vec<Group> = Vec::new();
    let mut open: Vec<usize> = Vec::new();
    let mut at = 0;
    while let Some(first) = text[at..].chars().next() {
        let previous_end = cells.last().map_or(0, |(cell, _)| cell.span.end);
        let (length, is_cell) = next_piece(&text[at..]);
        if is_cell {
            let (inner, quotes) = unquoted(&text[at..at + length]);
            let cell =
                Cell { text: inner, quotes, span: at..at + length, gap: &text[previous_end..at] };
            cells.push((cell, open.last().copied()));
        } else if "([{".contains(first) && open.len() < MAX_DEPTH {
            let mut start = at;
            // In `Quad(...)` the name belongs with its brackets.
            if let Some((name, group)) = cells.last_mut().filter(|_| previous_end == at) {
                *group = Some(groups.len());
                start = name.span.start;
            }
            groups.push(Group {
                parent: open.last().copied(),
                has_cells: false,
                span: start..start,
            });
            open.push(groups.len() - 1);
        } else if ")]}".contains(first)
            && let Some(group) = open.pop()
        {
            groups[group].span.end = at + 1;
        }
        at += length;
        // The sign in `op=+` only joins a key to its value.
        at += usize::from(is_cell && first.is_alphabetic() && text[at..].starts_with('='));
    }
    for group in cells.iter().filter_map(|(_, group)| *group) {
        groups[group].has_cells = true;
    }
    (cells, groups)
}

/// The length of what the text starts with, and whether that is a cell.
fn next_piece(text: &str) -> (usize, bool) {
    let is_letter = |each: char| each.is_alphanumeric() || "_$".contains(each);
    let is_separator = |each: char| {
        each.is_whitespace() || SEPARATORS.contains(each) || ('─'..='╿').contains(&each)
    };
    let starts_number = |rest: &str| {
        rest.strip_prefix('-')
            .is_some_and(|rest| rest.starts_with(|each: char| each.is_ascii_digit()))
    };
    let first = text.chars().next().unwrap_or_default();
    let length_while = |goes_on: &dyn Fn(usize, char) -> bool| {
        text.char_indices()
            .skip(1)
            .find(|&(at, each)| !goes_on(at, each))
            .map_or(text.len(), |(at, _)| at)
    };
    if let Some(length) = quoted_length(text) {
        (length, true)
    } else if text.starts_with("\x1b[") {
        // A code that colours the text ends with its first letter.
        (
            text.find(|each: char| each.is_ascii_alphabetic()).map_or(text.len(), |end| end + 1),
            false,
        )
    } else if text.starts_with(":=") || text.starts_with("||") {
        (2, true)
    } else if is_separator(first) {
        (first.len_utf8(), false)
    } else if is_letter(first) || starts_number(text) {
        let joins = |at: usize, each: char| {
            let is_exponent =
                "+-".contains(each) && !first.is_alphabetic() && text[..at].ends_with(['e', 'E']);
            (".#".contains(each) || is_exponent) && text[at + 1..].starts_with(is_letter)
        };
        (length_while(&|at, each| is_letter(each) || joins(at, each)), true)
    } else {
        let is_sign =
            |each: char| !is_letter(each) && !is_separator(each) && !"\"'\x1b".contains(each);
        let length = length_while(&|at, each| is_sign(each) && !starts_number(&text[at..]));
        (length, text[..length].chars().count() <= LONGEST_OPERATOR)
    }
}

fn quoted_length(text: &str) -> Option<usize> {
    let quote = text.chars().next().filter(|first| "\"'".contains(*first))?;
    let mut rest = text.char_indices().skip(1).take_while(|&(_, each)| each != '\n');
    while let Some((at, each)) = rest.next() {
        if each == '\\' {
            rest.next();
        } else if each == quote {
            return Some(at + 1);
        }
    }
    None
}

fn unquoted(text: &str) -> (&str, usize) {
    let inner = ["\"", "'", "\\\"", "\\'"]
        .into_iter()
        .find_map(|quote| text.strip_prefix(quote)?.strip_suffix(quote));
    inner.map(unquoted).map_or((text, 0), |(text, quotes)| (text, quotes + 1))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn cut(text: &str) -> Vec<String> {
        let joined =
            |record: &Record<'_>| Vec::from_iter(record.cells.iter().map(Cell::word)).join(" ");
        records(text).iter().map(joined).collect()
    }

    #[test]
    fn punctuation_only_keeps_cells_apart() {
        assert_eq!(
            cut("4: (GOTOF, 5003, -, 9)\n\n5. ['=', '\"a b\"', '', -1]"),
            ["4 GOTOF 5003 - 9", "5 = a b '' -1"]
        );
        assert_eq!(
            cut("+----+---+\n│ 1 │ <= │ 2.5e-3 │\n| 2 | || | t1 |"),
            ["1 <= 2.5e-3", "2 || t1"]
        );
        assert_eq!(
            cut("Quad(op==, left=-1, res=Op.ADD) := 'open"),
            ["Quad op = left -1 res Op.ADD := ' open"]
        );
    }

    #[test]
    fn a_colour_is_no_cell() {
        assert_eq!(cut("\x1b[1;32m+\x1b[0m a"), ["+ a"]);
    }

    #[test]
    fn each_group_of_a_list_is_a_record() {
        assert_eq!(cut("rows: [('+', 1, 2), ('END',)]"), ["rows", "+ 1 2", "END"]);
        assert_eq!(
            cut("{\"q\": [\n{\n\"op\": 1,\n\"to\": 2\n},\n{\n\"op\": 3\n}\n]}"),
            ["q", "op 1 to 2", "op 3"]
        );
        assert_eq!(cut("[Quad(+, a), Quad(-, b)]"), ["Quad + a", "Quad - b"]);
    }
}
