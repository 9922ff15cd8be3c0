//! Learns how a listing writes functions, calls and results.

use lamb_listing::{Area, Kind, Record, Role, Slot};

use super::learner::Learner;
use super::probes::{FIRST_FUNCTION, SECOND_FUNCTION};

type Roles = Vec<(Role, Option<usize>)>;

impl<'a> Learner<'a> {
    pub(super) fn calls(&mut self) -> Option<()> {
        let parts = self.parts("calls")?;
        let [before, body, between, _, before_main, first_call, second_call, _] = &parts[..] else {
            return None;
        };
        let products: Vec<_> = body
            .iter()
            .filter_map(|record| self.row(record))
            .filter(|row| row.kind == Kind::Multiply)
            .collect();
        let [of_ints, of_floats] = &products[..] else { return None };
        // A compiler may swap the operands of every row. The one that both products have is `pm`.
        let is_shared = |text: &&str| of_floats.operands().any(|cell| cell.text == *text);
        let first = of_ints.operands().map(|cell| cell.text).find(is_shared)?;
        let [second, float] = [of_ints, of_floats]
            .map(|row| row.operands().map(|cell| cell.text).find(|&text| text != first));
        let seen = [(Some(first), Area::LocalInt), (float, Area::LocalFloat)];
        self.addresses
            .extend(seen.into_iter().filter_map(|(text, area)| Some((text?.to_owned(), area))));
        if body.iter().filter(|record| self.is(record, Kind::Assign)).count() > 2 {
            let seen = [(of_ints, Area::TemporaryInt), (of_floats, Area::TemporaryFloat)];
            self.addresses.extend(
                seen.into_iter()
                    .filter_map(|(row, area)| Some((row.text_of(Role::Result)?.to_owned(), area))),
            );
        }
        self.form.continues_locals =
            self.landmark_operands().get(2).is_some_and(|&other| other != first);

        self.boundaries(before.last(), between);
        self.add_idle(before_main);
        // The rows of the first function: its two landmarks, its body and its end.
        let length = self.landmark_length() * 2 + body.len() + between.len();
        let (gosub, earlier) = first_call.split_last()?;
        let roles = self.callee_roles(gosub, second_call.last()?, length);
        let has_params = self.find(second_call.last()?, &self.discovery.variables[0]).is_none();
        let arguments =
            if has_params { self.arguments(first_call, [first, second?])? } else { earlier.len() };
        self.add_gosub(second_call.last()?, roles);
        if let Some((era, other)) = earlier[..arguments].first().zip(second_call.first()) {
            let roles = self.callee_roles(era, other, length);
            self.add(Kind::Era, era, &roles);
        }
        self.add_idle(first_call);
        Some(())
    }

    /// Learns from a call with the arguments `va` and `vc`, which it may hold itself. They are then
    /// one field, of any length.
    fn add_gosub(&mut self, record: &Record<'a>, mut roles: Roles) {
        let mut record = record.clone();
        let [a, _, c] = &self.discovery.variables;
        if let Some((first, second)) = self.find(&record, a).zip(self.find(&record, c)) {
            let [first, second] = [first.min(second), first.max(second)];
            record.cells.remove(second);
            roles
                .iter_mut()
                .filter_map(|(_, at)| at.as_mut())
                .for_each(|at| *at -= usize::from(*at > second));
            roles.push((Role::Left, Some(first)));
        }
        self.add(Kind::Gosub, &record, &roles);
    }

    /// Learns from the rows between two functions. One that the first function has before it too
    /// opens a function, and the last of the others closes one.
    fn boundaries(&mut self, before_first: Option<&Record<'a>>, between: &[Record<'a>]) {
        let words = |record: &Record<'a>| {
            Vec::from_iter(
                self.fields(record).into_iter().map(|at| record.cells[at].stem().to_owned()),
            )
        };
        let name = |record: &Record<'a>| {
            record.cells.iter().position(|cell| cell.text.contains(SECOND_FUNCTION))
        };
        let opens = |record: &&Record<'a>| {
            name(record).is_some()
                || before_first.is_some_and(|first| words(first) == words(record))
                || self.is(record, Kind::Label)
        };
        let (openers, closers): (Vec<_>, Vec<_>) = between.iter().partition(opens);
        for opener in openers.into_iter().filter(|record| name(record).is_some()) {
            self.add(Kind::Label, opener, &[(Role::Name, name(opener))]);
        }
        if let Some((last, earlier)) = closers.split_last() {
            self.add(Kind::EndFunction, last, &[]);
            let unknown: Vec<_> =
                earlier.iter().filter(|record| self.row(record).is_none()).collect();
            unknown.into_iter().for_each(|record| self.add(Kind::Return, record, &[]));
        }
        self.add_idle(between);
    }

    /// Learns `param` from the rows that pass `va` and `vc`. Returns the position of the first.
    fn arguments(&mut self, call: &[Record<'a>], parameters: [&str; 2]) -> Option<usize> {
        let [a, _, c] = &self.discovery.variables;
        let [one, other] = [a, c]
            .map(|argument| call.iter().position(|record| self.find(record, argument).is_some()));
        let [record, next] = [&call[one?], &call[other?]];
        let left = self
            .find(record, a)
            .filter(|_| self.row(record).is_none() && record.cells.len() == next.cells.len())?;
        let mut roles: Roles = vec![(Role::Left, Some(left))];
        for at in self.fields(record).into_iter().filter(|&at| at != left) {
            let [mine, its] = [&record.cells[at], &next.cells[at]];
            let ordinals = mine
                .ordinal()
                .zip(its.ordinal())
                .filter(|(one, other)| one.abs_diff(*other) == 1 && *one < 4);
            if mine.text != its.text && parameters.contains(&mine.text) {
                roles.push((Role::Parameter, Some(at)));
            } else if ordinals.is_some() {
                roles.push((Role::Position, Some(at)));
                let alike = call.iter().filter(|each| {
                    each.cells.len() == record.cells.len()
                        && self.discovery.operator.iter().all(|&op| {
                            each.cells.get(op).map(|cell| cell.text)
                                == record.cells.get(op).map(|cell| cell.text)
                        })
                });
                self.form.first_position =
                    alike.filter_map(|each| each.cells[at].ordinal()).min()?;
            }
        }
        self.add(Kind::Param, record, &roles);
        call.iter().position(|record| self.is(record, Kind::Param))
    }

    /// Compares the rows of one kind in the calls of two functions, which start `length` rows apart.
    fn callee_roles(&mut self, one: &Record<'a>, other: &Record<'a>, length: usize) -> Roles {
        let mut roles = Roles::new();
        for at in self.fields(one).into_iter().filter(|&at| at < other.cells.len()) {
            let [mine, its] = [&one.cells[at], &other.cells[at]];
            let step = mine
                .ordinal()
                .zip(its.ordinal())
                .and_then(|(first, second)| second.checked_sub(first));
            let is_label = !mine.stem().is_empty()
                && mine.text != its.text
                && self.form.rows.contains_key(&Kind::Label);
            if mine.text.contains(FIRST_FUNCTION) {
                roles.push((Role::Name, Some(at)));
            } else if is_label || step.is_some_and(|step| step.abs_diff(length) <= 1) {
                roles.push((Role::Start, Some(at)));
            } else if step == Some(1) {
                roles.push((Role::Index, Some(at)));
                self.form.first_function = mine.ordinal().unwrap_or_default();
            }
        }
        roles
    }

    pub(super) fn results(&mut self) -> Option<()> {
        let parts = self.parts("results")?;
        let [_, body, ending, call, _] = &parts[..] else { return None };
        let first = *self.landmark_operands().first()?;
        let product = self.row(body.first()?)?;
        let returned = product.operands().map(|cell| cell.text).find(|&text| text != first)?;
        let passes =
            |record: &Record<'a>| self.find(record, &self.discovery.variables[2]).is_some();
        let holder = call.iter().position(passes).filter(|&at| !self.is(&call[at], Kind::Param));
        let after_arguments = holder
            .or_else(|| Some(call.iter().rposition(|record| self.is(record, Kind::Param))? + 1))?;
        let (gosub, rest) = call[after_arguments..].split_first()?;
        let taken = rest.first().and_then(|record| self.field(record, Role::Left));
        for record in ending.iter() {
            let left = self.find(record, returned);
            let is_new = self.row(record).is_none_or(|row| {
                left.is_some() && matches!(row.kind, Kind::EndFunction | Kind::Return)
            });
            if is_new {
                let slot =
                    taken.filter(|_| left.is_some()).and_then(|taken| self.find(record, taken));
                self.add(Kind::Return, record, &[(Role::Left, left), (Role::Result, slot)]);
            }
        }

        let of_void = self.form.rows.get(&Kind::Gosub)?.first()?.0.iter().enumerate();
        let mut roles: Roles = of_void
            .filter_map(|(at, slot)| {
                if let Slot::Field(role @ (Role::Name | Role::Start | Role::Index)) = slot {
                    Some((*role, Some(at)))
                } else {
                    None
                }
            })
            .collect();
        if let Some(name) = roles.iter_mut().find(|(role, _)| *role == Role::Name) {
            name.1 = gosub.cells.iter().position(|cell| cell.text.contains(FIRST_FUNCTION));
        }
        let target = self.landmark_target()?;
        let result =
            taken.or(rest.is_empty().then_some(target)).and_then(|result| self.find(gosub, result));
        if result.is_some() && roles.iter().all(|&(_, at)| at != result) {
            roles.push((Role::Result, result));
            self.add_gosub(gosub, roles);
        } else if let Some(fetch) = rest.first().filter(|record| self.row(record).is_none()) {
            let result =
                rest.get(1).and_then(|record| self.field(record, Role::Left)).unwrap_or(target);
            self.add(Kind::Fetch, fetch, &[(Role::Result, Some(self.find(fetch, result)?))]);
        }
        Some(())
    }

    pub(super) fn bare_return(&mut self) -> Option<()> {
        let parts = self.parts("bare-return")?;
        let record = parts[1].first()?;
        if self
            .row(record)
            .is_none_or(|row| row.kind == Kind::Return && row.field(Role::Left).is_some())
        {
            self.add(Kind::Return, record, &[]);
        }
        Some(())
    }
}
