//! Learns how a listing writes expressions, output, conditions and loops.

use super::learner::Learner;
use super::probes::BINARY;
use lamb_listing::{Area, Kind, Record, Role, Row};

impl<'a> Learner<'a> {
    pub(super) fn floats(&mut self) -> Option<()> {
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
        // Some compilers give the last variable of a list the lowest address.
        let last_float = parts[1].last().and_then(|record| self.field(record, Role::Result));
        let seen = seen
            .into_iter()
            .chain([(last_float, Area::GlobalFloat), (self.landmark_target(), Area::GlobalInt)]);
        let temporary =
            product.filter(|_| parts[1].last().is_some_and(|last| self.is(last, Kind::Assign)));
        let seen = seen.chain([(temporary, Area::TemporaryFloat)]);
        self.addresses.extend(seen.filter_map(|(text, area)| Some((text?.to_owned(), area))));
        // A conversion to a float is an assignment, since the types of its two ends say the rest.
        if self.row(parts[2].first()?).is_none() {
            self.add_unary(Kind::Assign, &parts[2], &self.discovery.variables[0]);
        }
        self.add_binary(Kind::Multiply, &parts[1])
    }

    pub(super) fn print(&mut self) -> Option<()> {
        let parts = self.parts("print")?;
        // Any earlier row that names the item only prepares it.
        let (at, item) = parts[1].iter().enumerate().rev().find_map(|(at, record)| {
            Some((at, self.find(record, &self.discovery.variables[0])?))
        })?;
        self.add(Kind::Print, &parts[1][at], &[(Role::Left, Some(item))]);
        // A line ends with a row of its own kind, or with an ordinary print of some constant.
        let last = parts[1][at + 1..].last();
        let printed = last.and_then(|last| self.row(last)?.field(Role::Left).cloned());
        let constant = printed.filter(|cell| cell.ordinal().is_some_and(|address| address > 0));
        if let (Some(last), None) = (last, &constant) {
            self.add(Kind::Newline, last, &[]);
        }
        self.add_idle(&parts[1]);
        self.line_end = constant.map(|cell| cell.text);
        Some(())
    }

    /// If the first of two items has a row of a new kind, the known one also ends the line.
    pub(super) fn items(&mut self) -> Option<()> {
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

    pub(super) fn string(&mut self) -> Option<()> {
        let parts = self.parts("string")?;
        let known = parts[1]
            .iter()
            .find(|record| self.find(record, "duck").is_some() && self.is(record, Kind::Print));
        let record = known.or(parts[1].iter().find(|record| !self.is(record, Kind::Nothing)))?;
        if self.row(record).is_none() {
            let usual = self.form.rows.get(&Kind::Print)?.first()?.position_of(Role::Left);
            self.add(Kind::Print, record, &[(Role::Left, self.find(record, "duck").or(usual))]);
        }
        self.addresses.push((self.field(record, Role::Left)?.to_owned(), Area::ConstantString));
        self.add_idle(&parts[1]);
        Some(())
    }

    pub(super) fn conditions(&mut self) -> Option<()> {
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
    pub(super) fn loops(&mut self) -> Option<()> {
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

    pub(super) fn operators(&mut self) -> Option<()> {
        for (kind, _) in BINARY {
            self.parts(&kind.to_string()).and_then(|parts| self.add_binary(kind, &parts[1]));
        }
        Some(())
    }

    pub(super) fn negation(&mut self) -> Option<()> {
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

    pub(super) fn not(&mut self) -> Option<()> {
        let parts = self.parts("not")?;
        let (comparison, rest) = parts[1].split_first()?;
        self.row(rest.first()?).is_none().then_some(())?;
        self.add_unary(Kind::Not, rest, self.field(comparison, Role::Result)?)
    }

    pub(super) fn read(&mut self) -> Option<()> {
        let parts = self.parts("read")?;
        let [record] = &parts[1][..] else { return None };
        let target = self
            .find(record, &self.discovery.variables[0])
            .filter(|_| self.row(record).is_none())?;
        self.add(Kind::Read, record, &[(Role::Result, Some(target))]);
        Some(())
    }
}
