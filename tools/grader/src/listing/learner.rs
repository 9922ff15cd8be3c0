//! Learns the form of a compiler's listings. Each probe adds the rows that no pattern so far reads,
//! and what the probe is about says what their cells must be.

use super::discover::Discovery;
use super::probes::{BINARY, is_name};
use lamb_listing::{
    Area, Cell, Constants, Form, Kind, Listing, Pattern, Record, Role, Row, Slot, records,
};
use std::collections::BTreeMap;

/// Two addresses that are closer than this are in one area.
const SMALLEST_AREA: usize = 40;

pub(super) struct Learner<'a> {
    pub(super) form: Form,
    pub(super) discovery: &'a Discovery,
    /// Each probe's text, and the number of its landmarks.
    listings: &'a BTreeMap<&'a str, (&'a str, usize)>,
    /// The text of the probe that is being studied.
    text: &'a str,
    /// Its landmarks, each with the row that stores it if there is one.
    landmarks: Vec<(Row<'a>, Option<Row<'a>>)>,
    /// What stands before the digits of a row's number.
    number_stem: String,
    pub(super) addresses: Vec<(String, Area)>,
    /// The address of the constant that ends the line in the probe of `print`.
    pub(super) line_end: Option<&'a str>,
}

impl<'a> Learner<'a> {
    /// Also returns the number that the first row shows, if it shows one.
    pub(super) fn learn(
        discovery: &'a Discovery,
        listings: &'a BTreeMap<&'a str, (&'a str, usize)>,
        form: Form,
    ) -> (Form, Option<usize>) {
        let rows = [
            (Kind::Multiply, vec![discovery.multiply.clone()]),
            (Kind::Assign, vec![discovery.assign.clone()]),
        ]
        .into();
        let form = Form { rows, constants: discovery.constants.clone(), ..form };
        let (text, _) = listings["products"];
        let first = &records(text)[discovery.extent[0]];
        let number_stem =
            form.number_position().map(|at| first.cells[at].stem().to_owned()).unwrap_or_default();
        let addresses = vec![
            (discovery.variables[0].clone(), Area::GlobalInt),
            (discovery.variables[2].clone(), Area::GlobalInt),
            (discovery.values[0].clone(), Area::ConstantInt),
            (discovery.temporary.clone(), Area::TemporaryInt),
        ];
        let mut learner = Self {
            form,
            discovery,
            listings,
            text,
            landmarks: Vec::new(),
            number_stem,
            addresses,
            line_end: None,
        };
        // Each step may fail, where the compiler does not have what it is about.
        let steps: [fn(&mut Self) -> Option<()>; 13] = [
            Self::floats,
            Self::print,
            Self::items,
            Self::string,
            Self::conditions,
            Self::loops,
            Self::operators,
            Self::negation,
            Self::not,
            Self::read,
            Self::calls,
            Self::results,
            Self::bare_return,
        ];
        steps.into_iter().for_each(|step| _ = step(&mut learner));
        let first_number = learner.ends();
        learner.areas();
        learner.form.line_end = learner.line_end.and_then(|address| {
            Listing::read(listings["print"].0, &learner.form).ok()?.text_at(address)
        });
        (learner.form, first_number)
    }

    /// The records before a probe's first landmark, between each two, and after the last.
    pub(super) fn parts(&mut self, probe: &str) -> Option<Vec<Vec<Record<'a>>>> {
        let (text, landmarks) = self.listings[probe];
        self.text = text;
        let mut parts = vec![Vec::new()];
        let mut found: Vec<(Row<'a>, Option<Row<'a>>)> = Vec::new();
        for record in records(text) {
            let row = self.row(&record);
            let field =
                |kind: Kind, role: Role| row.as_ref().filter(|row| row.kind == kind)?.text_of(role);
            let is_landmark = field(Kind::Multiply, Role::Left)
                .is_some_and(|left| field(Kind::Multiply, Role::Right) == Some(left));
            let is_stored = |last: &&mut (Row<'a>, Option<Row<'a>>)| {
                last.1.is_none() && field(Kind::Assign, Role::Left) == last.0.text_of(Role::Result)
            };
            if let Some(last) = found
                .last_mut()
                .filter(|last| parts.last().is_some_and(Vec::is_empty) && is_stored(last))
            {
                last.1 = row;
            } else if is_landmark {
                found.push((row?, None));
                parts.push(Vec::new());
            } else {
                parts.last_mut()?.push(record);
            }
        }
        let first = self.form.skip * landmarks;
        self.landmarks = found.get(first..first + landmarks)?.to_vec();
        Some(parts[first..=first + landmarks].to_vec())
    }

    /// The variable that each landmark of the last probe multiplies.
    pub(super) fn landmark_operands(&self) -> Vec<&'a str> {
        self.landmarks.iter().filter_map(|(product, _)| product.text_of(Role::Left)).collect()
    }

    /// The variable that its last landmark sets.
    pub(super) fn landmark_target(&self) -> Option<&'a str> {
        self.landmarks
            .last()
            .and_then(|(product, store)| store.as_ref().unwrap_or(product).text_of(Role::Result))
    }

    /// The number of rows of a landmark.
    pub(super) fn landmark_length(&self) -> usize {
        1 + usize::from(self.landmarks.iter().any(|(_, store)| store.is_some()))
    }

    pub(super) fn row(&self, record: &Record<'a>) -> Option<Row<'a>> {
        self.form.row(self.text, record)
    }

    pub(super) fn is(&self, record: &Record<'a>, kind: Kind) -> bool {
        self.row(record).is_some_and(|row| row.kind == kind)
    }

    pub(super) fn field(&self, record: &Record<'a>, role: Role) -> Option<&'a str> {
        self.row(record)?.text_of(role)
    }

    fn number_position(&self, record: &Record<'_>) -> Option<usize> {
        let is_number =
            |cell: &Cell<'_>| cell.stem() == self.number_stem && cell.ordinal().is_some();
        self.form
            .number_position()
            .filter(|&at| record.cells.len() > 1 && record.cells.get(at).is_some_and(is_number))
    }

    /// The positions of a record's cells that may be fields. The likeliest operators come last.
    pub(super) fn fields(&self, record: &Record<'_>) -> Vec<usize> {
        let mut all: Vec<usize> = (0..record.cells.len())
            .filter(|&at| Some(at) != self.number_position(record))
            .collect();
        all.sort_by_key(|at| self.discovery.operator.contains(at));
        all
    }

    pub(super) fn find(&self, record: &Record<'_>, text: &str) -> Option<usize> {
        self.fields(record).into_iter().find(|&at| record.cells[at].text == text)
    }

    /// Adds a pattern. A cell with no role is a fixed word, unless it looks as if it could vary.
    pub(super) fn add(&mut self, kind: Kind, record: &Record<'_>, roles: &[(Role, Option<usize>)]) {
        // These share their operator with another kind, and only their unused cells tell them apart.
        let keeps_zero = matches!(kind, Kind::Negate | Kind::Newline | Kind::Return);
        let number = [(Role::Number, self.number_position(record))];
        let slot = |(at, cell): (usize, &Cell<'_>)| {
            let is_operator = self.discovery.operator.contains(&at);
            let is_numbered =
                cell.ordinal().is_some() && !is_operator && !(keeps_zero && cell.text == "0");
            match roles.iter().chain(&number).find(|(_, own)| *own == Some(at)) {
                Some(&(role, _)) => Slot::Field(role),
                None if is_numbered
                    || is_name(cell.text)
                    || cell.text.contains(char::is_whitespace) =>
                {
                    Slot::Field(Role::Any)
                }
                None => Slot::Word(cell.word().to_owned()),
            }
        };
        let pattern = Pattern(record.cells.iter().enumerate().map(slot).collect());
        let patterns = self.form.rows.entry(kind).or_default();
        if !patterns.contains(&pattern) {
            patterns.insert(0, pattern);
        }
    }

    /// The records that no pattern reads do nothing that a program could notice.
    pub(super) fn add_idle(&mut self, records: &[Record<'a>]) {
        for record in records {
            if self.row(record).is_none() {
                self.add(Kind::Nothing, record, &[]);
            }
        }
    }

    /// Learns from a row that makes one value from another, which the row after it then reads.
    pub(super) fn add_unary(
        &mut self,
        kind: Kind,
        records: &[Record<'a>],
        operand: &str,
    ) -> Option<()> {
        let [record, next, ..] = records else { return None };
        let roles = [
            (Role::Left, Some(self.find(record, operand)?)),
            (Role::Result, Some(self.find(record, self.field(next, Role::Left)?)?)),
        ];
        self.add(kind, record, &roles);
        Some(())
    }

    pub(super) fn add_binary(&mut self, kind: Kind, records: &[Record<'a>]) -> Option<()> {
        let multiply = &self.discovery.multiply;
        let record = records
            .iter()
            .find(|record| record.cells.len() == multiply.0.len() && self.row(record).is_none())?;
        // A row that shows another operator's sign is that operator, and is wrong here.
        let shows =
            |sign: &str| self.discovery.operator.iter().any(|&at| record.cells[at].text == sign);
        let kind = BINARY.into_iter().find(|(_, sign)| shows(sign)).map_or(kind, |(own, _)| own);
        let slot = |(slot, cell): (&Slot, &Cell<'_>)| match slot {
            Slot::Word(_) => Slot::Word(cell.word().to_owned()),
            Slot::Field(_) => slot.clone(),
        };
        self.form
            .rows
            .entry(kind)
            .or_default()
            .push(Pattern(multiply.0.iter().zip(&record.cells).map(slot).collect()));
        Some(())
    }

    /// A jump's target is its greatest number that is not its condition.
    pub(super) fn target(&self, record: &Record<'a>, condition: Option<&str>) -> Option<usize> {
        let left = condition.and_then(|condition| self.find(record, condition));
        let is_operator = |at: &usize| {
            self.discovery.operator.contains(at) && record.cells[*at].stem().is_empty()
        };
        let numbered = self
            .fields(record)
            .into_iter()
            .filter(|&at| Some(at) != left && record.cells[at].ordinal().is_some());
        numbered.max_by_key(|at| (!is_operator(at), record.cells[*at].ordinal()))
    }

    /// Learns from a jump, and returns its target.
    pub(super) fn add_jump(
        &mut self,
        kind: Kind,
        record: &Record<'a>,
        condition: Option<&str>,
    ) -> Option<&'a str> {
        let target = self.target(record, condition)?;
        let left = condition.and_then(|condition| self.find(record, condition));
        self.add(kind, record, &[(Role::Left, left), (Role::Target, Some(target))]);
        Some(record.cells[target].text)
    }

    /// Learns the rows that open and close every listing. Returns the number that the first shows.
    fn ends(&mut self) -> Option<usize> {
        (self.text, _) = self.listings["products"];
        let all = records(self.text);
        let [mut first, mut last] = self.discovery.extent;
        for (at, record) in all[..first].iter().enumerate().rev() {
            if self.form.is_neighbour(record, &all[first], false) {
                first = at;
                self.add_idle(&all[at..=at]);
            } else if !self.is(record, Kind::Label) || first - at > 2 {
                break;
            }
        }
        while let Some(next) = all.get(last + 1).filter(|_| !self.is(&all[last], Kind::End)) {
            let is_as_long =
                self.form.number_position().is_none() && next.cells.len() == all[last].cells.len();
            if self.row(next).is_none()
                && (is_as_long || self.form.is_neighbour(next, &all[last], true))
            {
                self.add(Kind::End, next, &[]);
            }
            if self.row(next).is_none() {
                break;
            }
            last += 1;
        }
        all[first].cells.get(self.form.number_position()?)?.ordinal()
    }

    /// Turns the addresses that were seen into areas. If segments mingle, an address says nothing.
    fn areas(&mut self) {
        let has_constants = self.form.constants != Constants::InPlace;
        let seen = self
            .addresses
            .iter()
            .filter(|(_, area)| has_constants || area.untyped() != Area::Constant);
        let mut seen: Vec<(usize, Area)> =
            seen.filter_map(|(text, area)| Some((text.parse().ok()?, *area))).collect();
        seen.sort_unstable();
        for near in seen.chunk_by(|one, next| next.0 - one.0 < SMALLEST_AREA) {
            let (start, area) = near[0];
            if near.iter().any(|(_, other)| other.segment() != area.segment()) {
                return self.form.addresses.clear();
            }
            let is_typed = near.iter().all(|&(_, other)| other == area);
            self.form
                .addresses
                .entry(if is_typed { area } else { area.untyped() })
                .or_default()
                .push(start);
        }
    }
}
