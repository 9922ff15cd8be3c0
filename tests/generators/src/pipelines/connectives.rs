//! `and` and `or` over equalities, and over calls that may or may not be safe to skip.

use lamb_generator::choices::when;
use lamb_generator::lambdish::code::{Code, Type};

use super::hazards::{Hazard, Trap};
use super::routines::{Argument, Routine};
use super::sources::Ending;
use super::{Maker, list};

/// Why a search may not be skipped.
#[derive(Clone, Copy, PartialEq)]
enum Flaw {
    None,
    Trapped(Hazard),
    /// It drops two elements in each iteration, and tests for only one.
    Strides,
    /// It never tests for the end of its list.
    Unchecked,
}

impl Maker<'_> {
    /// Most often a test that the two are equal.
    pub(super) fn equality(&mut self, one: Code, other: Code) -> Code {
        match self.choices.weighted(&[(20, "equal"), (1, "<"), (1, "!")]) {
            "!" => call!("!", call!("equal", one, other)),
            name => self.either_way(name, one, other),
        }
    }

    /// Joins the tests in any grouping, most often with `and`.
    pub(super) fn conjunction(&mut self, mut tests: Vec<Code>) -> Code {
        while tests.len() > 1 {
            let at = self.choices.below(tests.len() - 1);
            let name = self.choices.weighted(&[(12, "and"), (1, "or")]);
            let next = tests.remove(at + 1);
            tests[at] = call!(name, &tests[at], next);
        }
        tests.remove(0)
    }

    /// Equalities between numbers so small that they often hold together, or cancel out.
    pub(super) fn equalities(&mut self) -> Code {
        let mut tests = Vec::new();
        for _ in 0..self.between(2, 4) {
            let one = call!("%", self.varying(), self.between(2, 3));
            let other = match self.choices.chance(40) {
                true => call!("%", self.varying(), self.between(2, 4)),
                false => self.choices.pick(&[0, 1, -1]).into(),
            };
            tests.push(self.equality(one, other));
        }
        self.conjunction(tests)
    }

    /// An iteration of a search whose answer is `stop` as soon as a test gives that.
    pub(super) fn deciding_step(&mut self, stop: bool, test: Code, again: Code) -> Code {
        match (self.choices.chance(65), stop) {
            (true, true) => self.either_way("or", test, again),
            (true, false) => self.either_way("and", test, again),
            (false, true) => call!("if", test, "true", again),
            (false, false) => call!("if", test, again, "false"),
        }
    }

    /// Gives a number for each element of a list, after a test that searches the rest.
    pub(super) fn searches(&mut self) -> (Code, Type) {
        let source = self.source(Ending::Normal, false);
        let ty = Type::Num.list();
        let parameters = vec![("l", Argument::Given(ty.clone())), ("n", Argument::number(12))];
        let routine = self.routine("sift", parameters, &ty, |maker, mut iteration| {
            maker.scope.elements = vec![call!("head", "l"), "n".into()];
            iteration.changes = vec![("l", call!("tail", "l")), ("n", call!("-", "n", 1))];
            let mut test = if maker.choices.chance(30) { maker.searched() } else { maker.test() };
            for _ in 0..maker.choices.weighted(&[(3, 1), (1, 2)]) {
                let name = maker.choices.pick(&["or", "and"]);
                let other = maker.searched();
                test = maker.either_way(name, test, other);
            }
            let item = maker.branch(test, "n".into(), 0.into());
            let is_over = maker.either_way("or", call!("empty", "l"), call!("<", "n", 1));
            maker.branch(is_over, list([]), call!("insert", item, iteration.again()))
        });
        (self.start(&routine, &[("l", source.code)], None), ty)
    }

    /// A test that calls a search of the list `l`, which is not empty.
    fn searched(&mut self) -> Code {
        self.part(|maker| {
            let search = maker.search();
            let rest = call!("tail", "l");
            // The last of these fails at the end of the list, even if the search cannot.
            let lists = [(5, 0), (3, 1), (1, 2), (when(maker.mood.has_errors, 1), 3)];
            let within = match maker.choices.weighted(&lists) {
                0 => rest,
                1 => "l".into(),
                2 => call!("insert", maker.element(), rest),
                _ => call!("tail", rest),
            };
            let given = [("l", within), ("x", maker.element())];
            let answer = maker.start(&search, &given, None);
            match search.result == Type::Num {
                true => maker.comparison(&answer),
                false if maker.choices.chance(25) => call!("!", answer),
                false => answer,
            }
        })
    }

    fn search(&mut self) -> Routine {
        let errs = self.mood.has_errors;
        let flaw = self.choices.weighted(&[
            (300, Flaw::None),
            (when(errs, 200), Flaw::Trapped(Hazard::Fails)),
            (when(errs, 60), Flaw::Strides),
            (when(errs, 40), Flaw::Unchecked),
            (3, Flaw::Trapped(Hazard::Spins)),
        ]);
        let result = if self.choices.chance(25) { Type::Num } else { Type::Bool };
        let parameters =
            vec![("l", Argument::Given(Type::Num.list())), ("x", Argument::Given(Type::Num))];
        self.routine("seek", parameters, &result, |maker, mut iteration| {
            let first = call!("head", "l");
            let rest = call!("tail", "l");
            let stop = !maker.choices.chance(35);
            maker.scope.elements = vec![first.clone(), "x".into()];
            iteration
                .changes
                .push(("l", if flaw == Flaw::Strides { call!("tail", rest) } else { rest }));
            let test = match maker.choices.weighted(&[(3, "equal"), (3, "<"), (2, "and"), (1, "")])
            {
                "" => maker.test(),
                "and" => maker.equalities(),
                name => maker.either_way(name, &first, "x"),
            };
            let (base, step) = match result == Type::Num {
                true => (0.into(), maker.branch(test, first.clone(), iteration.again())),
                false => (Code::word(!stop), maker.deciding_step(stop, test, iteration.again())),
            };
            let step = match flaw {
                Flaw::None | Flaw::Strides => step,
                Flaw::Trapped(hazard) => {
                    maker.trapped(&Trap::on_data(hazard, first), &result, step)
                }
                Flaw::Unchecked => return step,
            };
            maker.branch(call!("empty", "l"), base, step)
        })
    }
}
