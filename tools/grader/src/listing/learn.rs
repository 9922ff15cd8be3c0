//! Learns the form of a compiler's listings. Each probe adds the rows that no pattern so far reads,
//! and what the probe is about says what their cells must be.

use std::collections::BTreeMap;

use lamb_listing::{Area, Cell, Constants, Form, Kind, Pattern, Record, Role, Row, Slot, records};
use lamb_profile::ProfileFile;

use super::discover::{Discovery, discover};
use super::probes::{self, BINARY, Probe, TRIALS, is_name};
use super::{check, text_of, what_is_unknown};
use crate::examiner::Examiner;
use crate::parallel;
use crate::process::Run;
use crate::profile::Profile;
use crate::reference::expected;
use crate::stage::Stage;
use crate::start::Problem;

/// Two addresses that are closer than this are in one area.
const SMALLEST_AREA: usize = 40;

impl Examiner<'_> {
    /// The form in a `lamb.toml` may be from an earlier week, so it is only a last resort.
    pub(crate) fn learn_listing(&self, given: &ProfileFile) -> Result<Form, Problem> {
        let profile = Profile { listing: Some(Form::default()), ..self.profile.clone() };
        let mut all = probes::all();
        let count = all.len();
        all.extend(TRIALS.map(|(functions, main)| probes::probe("", functions, main)));
        let run = |probe: &Probe| self.run(&probe.sample.marked(&profile), &probe.sample.input);
        // A command that prints no listing is not asked for the rest.
        let mut runs = parallel::map(&all[..2], self.compiler.workers(), run);
        // A parser generator may write its own tables on each run, but always the same ones.
        let files = runs[0]
            .files
            .iter()
            .filter(|file| !runs[1].files.contains(file))
            .map(|(name, _)| name.clone());
        let stale = runs[0].files.iter().filter(|file| runs[1].files.contains(file));
        let tables = stale.filter(|(_, text)| {
            probes::VALUES.iter().all(|value| {
                records(text)
                    .iter()
                    .flat_map(|record| &record.cells)
                    .filter(|cell| cell.text == *value)
                    .count()
                    == 1
            })
        });
        let files: Vec<String> = files.chain(tables.map(|(name, _)| name.clone())).collect();
        let [products, sums] = [0, 1].map(|at| text_of(&runs[at], &files));
        let discoveries = discover(&records(&products), &records(&sums));
        let problem = |summary: String| Problem {
            summary,
            program: all[0].sample.marked(&profile),
            output: products.clone(),
            did_start: true,
            does_read: true,
            stage_reached: Some(Stage::Semantics),
        };
        if discoveries.is_empty() {
            return given.listing.clone().ok_or_else(|| problem(NO_ROWS.to_owned()));
        }
        runs.extend(parallel::map(&all[2..], self.compiler.workers(), run));
        let texts: Vec<String> = runs.iter().map(|run| text_of(run, &files)).collect();
        let listings = all[..count]
            .iter()
            .zip(&texts)
            .map(|(probe, text)| (probe.name.as_str(), (text.as_str(), probe.landmarks)));
        let listings: BTreeMap<_, _> = listings.collect();
        let trials: Vec<_> = all.iter().zip(&runs).skip(count).collect();
        let forms = discoveries.iter().enumerate().map(|(at, discovery)| {
            let skip = discoveries[..at]
                .iter()
                .filter(|earlier| earlier.multiply == discovery.multiply)
                .count();
            let (form, first_number) = Learner::learn(
                discovery,
                &listings,
                Form { files: files.clone(), skip, ..Form::default() },
            );
            number_rows(form, first_number, &profile, &trials)
        });
        let (_, form) = forms
            .rev()
            .max_by_key(|(passed, form)| (*passed, form.rows.len()))
            .expect("there is a discovery");
        match what_is_unknown(&form).filter(|_| {
            !form.rows.contains_key(&Kind::Print) && !form.rows.contains_key(&Kind::PrintLine)
        }) {
            Some(unknown) => given.listing.clone().ok_or_else(|| problem(unknown)),
            None => Ok(form),
        }
    }
}

const NO_ROWS: &str = "it accepts valid programs, but lamb found no rows for three assignments and two products in what it \
    prints or writes; if they are there, give their forms as `assign` and `multiply` under `[listing.rows]` in a profile";

/// Finds the number by which a jump names the first row, and says how many trials then pass. Where
/// rows show their numbers, only a habit that every jump keeps to can overrule those.
fn number_rows(
    form: Form,
    shown: Option<usize>,
    profile: &Profile,
    trials: &[(&Probe, &Run)],
) -> (usize, Form) {
    let tried = |first_row: usize| {
        let form = Form { first_row, ..form.clone() };
        let profile = Profile { listing: Some(form.clone()), ..profile.clone() };
        let passes = |(probe, run): &&(&Probe, &Run)| {
            expected(&probe.sample, &profile)
                .is_ok_and(|prints| check(&profile, &form, &probe.sample, &prints, run).is_none())
        };
        (trials.iter().filter(passes).count(), form)
    };
    let candidates = shown.into_iter().chain(0..=2).map(tried);
    // The last trial needs functions, which the compiler may not have yet.
    let is_credible = |(passed, form): &(usize, Form)| {
        shown.is_none_or(|shown| form.first_row == shown || passed + 1 >= trials.len())
    };
    candidates
        .filter(is_credible)
        .rev()
        .max_by_key(|(passed, _)| *passed)
        .expect("the number that is shown is credible")
}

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
}

impl<'a> Learner<'a> {
    /// Also returns the number that the first row shows, if it shows one.
    fn learn(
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
            (discovery.values[0].clone(), Area::ConstantInt),
            (discovery.temporary.clone(), Area::TemporaryInt),
        ];
        let mut learner =
            Self { form, discovery, listings, text, landmarks: Vec::new(), number_stem, addresses };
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
    fn add_unary(&mut self, kind: Kind, records: &[Record<'a>], operand: &str) -> Option<()> {
        let [record, next, ..] = records else { return None };
        let roles = [
            (Role::Left, Some(self.find(record, operand)?)),
            (Role::Result, Some(self.find(record, self.field(next, Role::Left)?)?)),
        ];
        self.add(kind, record, &roles);
        Some(())
    }

    fn add_binary(&mut self, kind: Kind, records: &[Record<'a>]) -> Option<()> {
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

    fn floats(&mut self) -> Option<()> {
        let parts = self.parts("floats")?;
        let assignment = self.row(parts[1].first()?)?;
        let product = parts[1]
            .iter()
            .find(|record| self.is(record, Kind::Multiply))
            .and_then(|record| self.field(record, Role::Result));
        let seen = [
            (assignment.text_of(Role::Result), Area::GlobalFloat),
            (assignment.text_of(Role::Left), Area::ConstantFloat),
        ];
        let temporary =
            product.filter(|_| parts[1].last().is_some_and(|last| self.is(last, Kind::Assign)));
        let seen = seen.into_iter().chain([(temporary, Area::TemporaryFloat)]);
        self.addresses.extend(seen.filter_map(|(text, area)| Some((text?.to_owned(), area))));
        // A conversion to a float is an assignment, since the types of its two ends say the rest.
        if self.row(parts[2].first()?).is_none() {
            self.add_unary(Kind::Assign, &parts[2], &self.discovery.variables[0]);
        }
        self.add_binary(Kind::Multiply, &parts[1])
    }

    fn print(&mut self) -> Option<()> {
        let parts = self.parts("print")?;
        let (at, item) = parts[1].iter().enumerate().find_map(|(at, record)| {
            Some((at, self.find(record, &self.discovery.variables[0])?))
        })?;
        self.add(Kind::Print, &parts[1][at], &[(Role::Left, Some(item))]);
        // A last row that prints a constant's address is an ordinary one.
        let is_ordinary = |last: &&Record<'a>| {
            self.row(last)
                .and_then(|row| row.field(Role::Left)?.ordinal())
                .is_some_and(|address| address > 0)
        };
        if let Some(last) = parts[1][at + 1..].last().filter(|last| !is_ordinary(last)) {
            self.add(Kind::Newline, last, &[]);
        }
        self.add_idle(&parts[1]);
        Some(())
    }

    /// If the first of two items has a row of a new kind, the known one also ends the line.
    fn items(&mut self) -> Option<()> {
        let parts = self.parts("items")?;
        let first = parts[1].iter().find(|record| self.row(record).is_none())?;
        if let Some(item) = self.find(first, &self.discovery.variables[0]) {
            let known = self.form.rows.remove(&Kind::Print)?;
            self.form.rows.insert(Kind::PrintLine, known);
            self.add(Kind::Print, first, &[(Role::Left, Some(item))]);
        }
        self.add_idle(&parts[1]);
        Some(())
    }

    fn string(&mut self) -> Option<()> {
        let parts = self.parts("string")?;
        let record = parts[1].iter().find(|record| !self.is(record, Kind::Nothing))?;
        if self.row(record).is_none() {
            let usual = self.form.rows.get(&Kind::Print)?.first()?.position_of(Role::Left);
            self.add(Kind::Print, record, &[(Role::Left, self.find(record, "duck").or(usual))]);
        }
        self.addresses.push((self.field(record, Role::Left)?.to_owned(), Area::ConstantString));
        self.add_idle(&parts[1]);
        Some(())
    }

    /// A jump's target is its greatest number that is not its condition.
    fn target(&self, record: &Record<'a>, condition: Option<&str>) -> Option<usize> {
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
    fn add_jump(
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

    fn conditions(&mut self) -> Option<()> {
        let parts = self.parts("else")?;
        self.add_binary(Kind::Less, &parts[1]);
        let compares =
            |record: &Record<'a>| self.row(record).is_some_and(|row| row.kind.binary().is_some());
        let at = parts[1].iter().position(compares)?;
        let condition = self.field(&parts[1][at], Role::Result)?;
        self.addresses.push((condition.to_owned(), Area::Temporary));
        let (jump, rest) = parts[1][at + 1..].split_first()?;
        let to_else = self.target(jump, Some(condition)).map(|at| jump.cells[at].text);
        // A label may stand before the jump over the `else`, where it is a fault.
        let is_goto = |record: &&Record<'a>| {
            record.cells.len() > 1
                && (!rest.is_empty()
                    || to_else.is_none_or(|label| {
                        label.parse::<usize>().is_ok() || self.find(record, label).is_none()
                    }))
        };
        let over_else = parts[2]
            .iter()
            .find(is_goto)
            .and_then(|record| self.add_jump(Kind::Goto, record, None));
        // Some jump into the block if the test holds, and else come to a jump over it.
        let jumps_twice = rest.first().is_some_and(|record| self.is(record, Kind::Goto));
        self.add_jump(
            if jumps_twice { Kind::GotoTrue } else { Kind::GotoFalse },
            jump,
            Some(condition),
        );
        for record in parts[1..4].concat() {
            let name = [over_else, to_else]
                .into_iter()
                .flatten()
                .find_map(|label| self.find(&record, label));
            if name.is_some() && self.row(&record).is_none() {
                self.add(Kind::Label, &record, &[(Role::Name, name)]);
            }
        }
        self.add_idle(&parts[1..4].concat());
        Some(())
    }

    /// A loop that tests last may have the only jump that is taken when its test holds.
    fn loops(&mut self) -> Option<()> {
        let parts = self.parts("loop")?;
        for (records, kind) in [(&parts[1], Kind::GotoFalse), (&parts[2], Kind::GotoTrue)] {
            for pair in records.windows(2) {
                let condition = self
                    .field(&pair[0], Role::Result)
                    .filter(|condition| self.find(&pair[1], condition).is_some());
                if condition.is_some() && self.row(&pair[1]).is_none() {
                    self.add_jump(kind, &pair[1], condition);
                }
            }
        }
        let unknown = parts[2].iter().find(|record| self.row(record).is_none());
        unknown.and_then(|record| self.add_jump(Kind::Goto, record, None));
        self.add_idle(&parts[1..3].concat());
        Some(())
    }

    fn operators(&mut self) -> Option<()> {
        for (kind, _) in BINARY {
            self.parts(&kind.to_string()).and_then(|parts| self.add_binary(kind, &parts[1]));
        }
        Some(())
    }

    fn negation(&mut self) -> Option<()> {
        let parts = self.parts("negation")?;
        let variable = &self.discovery.variables[0];
        // It may be `0 - va` or `va * -1`, which need no pattern, or a subtraction with a cell unused.
        let is_plain = |row: Row<'_>| {
            row.kind != Kind::Subtract
                || row.operands().all(|cell| cell.ordinal().is_some() || cell.text == variable)
                    && row.text_of(Role::Left) != Some(variable)
        };
        if self.row(parts[1].first()?).is_some_and(is_plain) {
            return None;
        }
        self.add_unary(Kind::Negate, &parts[1], variable)
    }

    fn not(&mut self) -> Option<()> {
        let parts = self.parts("not")?;
        let (comparison, rest) = parts[1].split_first()?;
        self.row(rest.first()?).is_none().then_some(())?;
        self.add_unary(Kind::Not, rest, self.field(comparison, Role::Result)?)
    }

    fn read(&mut self) -> Option<()> {
        let parts = self.parts("read")?;
        let [record] = &parts[1][..] else { return None };
        let target = self
            .find(record, &self.discovery.variables[0])
            .filter(|_| self.row(record).is_none())?;
        self.add(Kind::Read, record, &[(Role::Result, Some(target))]);
        Some(())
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
