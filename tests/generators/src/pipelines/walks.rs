//! Functions that recurse on the list `l`: the middle stages of pipelines, and their consumers.

use lamb_generator::lambdish::code::{Code, Type};

use super::hazards::{Hazard, Trap};
use super::routines::{Argument, Iteration, Parameters, Routine};
use super::steps::Build;
use super::values::Signature;
use super::{Maker, list};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Goal {
    Build(Build),
    /// It gives what is left of the list, as `drop` and `dropWhile` do.
    Rest,
    /// It gathers a list in an accumulator, as `reverse` does.
    Gather,
    /// It is a sum or a product, of the bare elements if the operator is given.
    Total(Option<&'static str>),
    FoldRight,
    FoldLeft,
    /// It is `any` if it stops with true, and else `all`.
    Decide(bool),
    Find,
}

/// What a walk follows besides its list.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Company {
    Alone,
    /// It stops when `n` runs out, as `take`, `drop` and `nth` do.
    Count,
    /// It walks the list `r` in step.
    Zip,
    /// It ends with the list `r`, as `append` does.
    Ending,
    /// It reads the element after the current one.
    Next,
    /// It carries a running value `s`.
    State,
}

#[derive(Clone, PartialEq)]
pub(super) struct Walk {
    pub(super) goal: Goal,
    pub(super) company: Company,
    pub(super) input: Type,
    pub(super) result: Type,
}

/// A flaw in the body of a walk.
#[derive(Clone, Copy, PartialEq)]
enum Flaw {
    /// It lacks its last test for an empty list.
    Unchecked,
    AtIndex(Hazard, i64),
    OnData(Hazard),
}

impl Walk {
    fn parameters(&self) -> Parameters {
        let mut parameters = vec![("l", Argument::Given(self.input.clone()))];
        parameters.extend(match self.company {
            Company::Alone | Company::Next => None,
            Company::Count => Some(("n", Argument::Given(Type::Num))),
            Company::Zip | Company::Ending => Some(("r", Argument::Given(Type::Num.list()))),
            Company::State => Some(("s", Argument::Start)),
        });
        if self.goal == Goal::FoldLeft {
            parameters.push(("a", Argument::Start));
        } else if self.goal == Goal::Gather {
            parameters.push(("a", Argument::Fixed(self.result.clone(), Code::word(&self.result))));
        }
        parameters
    }

    /// The kind of function that it would take as a parameter.
    fn signature(&self) -> Option<Signature> {
        match self.goal {
            Goal::Build(Build::Map) if self.company == Company::Zip => Some(Signature::Binary),
            Goal::Build(build) => Some(build.signature()),
            Goal::Total(Some(_)) => None,
            Goal::Rest | Goal::Find if self.company == Company::Count => None,
            Goal::Gather | Goal::Total(None) => Some(Signature::Unary),
            Goal::FoldRight | Goal::FoldLeft => Some(Signature::Binary),
            Goal::Rest | Goal::Decide(_) | Goal::Find => Some(Signature::Test),
        }
    }
}

impl Maker<'_> {
    /// A routine for the walk, and the hazard if a function passed to it is to have that.
    pub(super) fn walker(
        &mut self,
        walk: &Walk,
        hazard: Option<Hazard>,
    ) -> (Routine, Option<Hazard>) {
        let fits = |(own, routine): &&(Walk, Routine)| {
            own == walk && (hazard.is_none() || routine.takes_function())
        };
        let known: Vec<Routine> =
            self.walks.iter().filter(fits).map(|each| each.1.clone()).collect();
        if !known.is_empty() && self.choices.chance(55) {
            return (self.choices.pick(&known), hazard);
        }
        let mut parameters = walk.parameters();
        let signature = walk.signature().filter(|_| self.choices.chance(45));
        parameters.extend(signature.map(|signature| ("f", Argument::Function(signature))));
        let is_passed = signature.is_some() && hazard.is_some() && self.choices.chance(60);
        let flaw = hazard.filter(|_| !is_passed).map(|hazard| match self.choices.below(4) {
            0 | 1 => Flaw::AtIndex(hazard, self.choices.pick(&[0, 1, 2, 3, 4, 7])),
            2 if hazard == Hazard::Fails => Flaw::Unchecked,
            _ => Flaw::OnData(hazard),
        });
        if matches!(flaw, Some(Flaw::AtIndex(..))) {
            parameters.push(("i", Argument::number(0)));
        }
        let stem = match walk.goal {
            Goal::Build(_) | Goal::Gather => "stage",
            Goal::Rest => "drop",
            Goal::Total(_) | Goal::FoldRight | Goal::FoldLeft => "fold",
            Goal::Decide(_) | Goal::Find => "search",
        };
        let routine = self.routine(stem, parameters, &walk.result, |maker, iteration| {
            maker.walk_body(walk, flaw, iteration)
        });
        if flaw.is_none() {
            self.walks.push((walk.clone(), routine.clone()));
        }
        (routine, hazard.filter(|_| is_passed))
    }

    fn walk_body(&mut self, walk: &Walk, flaw: Option<Flaw>, mut iteration: Iteration<'_>) -> Code {
        let base = self.walk_base(walk);
        let element = match walk.input.depth() {
            1 => call!("head", "l"),
            _ => {
                self.scope.lists.push(call!("head", "l"));
                self.summary(call!("head", "l"))
            }
        };
        self.scope.elements.push(element.clone());
        let mut ends = vec![(call!("empty", "l"), base.clone())];
        self.follow_company(walk, &base, &mut iteration, &mut ends);
        iteration.changes.extend([("l", call!("tail", "l")), ("i", call!("+", "i", 1))]);
        let trap = flaw.and_then(|flaw| match flaw {
            Flaw::Unchecked => None,
            Flaw::AtIndex(hazard, index) => Some(Trap::on_count(hazard, "i", index)),
            Flaw::OnData(hazard) => Some(Trap::on_data(hazard, element)),
        });
        if flaw == Some(Flaw::Unchecked) {
            let last = ends.iter().rposition(|(test, _)| test.to_string().starts_with("empty"));
            ends.remove(last.unwrap_or(0));
        }
        let step = self.with_trap(trap, &walk.result, |maker| maker.walk_step(walk, &iteration));
        // Two tests with one result may be joined, unless the second needs the first to pass.
        if let [(one, value), (other, same)] = &ends[..]
            && value.to_string() == same.to_string()
            && walk.company != Company::Next
            && self.choices.chance(50)
        {
            ends = vec![(self.either_way("or", one, other), value.clone())];
        }
        ends.into_iter().rev().fold(step, |rest, (test, value)| self.branch(test, value, rest))
    }

    /// The result for an empty list.
    fn walk_base(&mut self, walk: &Walk) -> Code {
        match walk.goal {
            Goal::Build(_) | Goal::Rest if walk.company == Company::Ending => "r".into(),
            Goal::Build(_) if self.choices.chance(8) => {
                (0..walk.result.depth()).fold(self.invariant(), |inner, _| list([inner]))
            }
            Goal::Rest if self.choices.chance(50) => "l".into(),
            Goal::Build(_) | Goal::Rest => Code::word(&walk.result),
            Goal::Gather | Goal::FoldLeft => "a".into(),
            Goal::Total(Some(name)) => i64::from(name == "*").into(),
            Goal::Total(None) | Goal::FoldRight | Goal::Find => self.invariant(),
            Goal::Decide(stop) => Code::word(!stop),
        }
    }

    /// Adds the elements, the changes and the ways to end that the company brings.
    fn follow_company(
        &mut self,
        walk: &Walk,
        base: &Code,
        iteration: &mut Iteration<'_>,
        ends: &mut Vec<(Code, Code)>,
    ) {
        match walk.company {
            Company::Alone | Company::Ending => {}
            Company::Count => {
                iteration.changes.push(("n", self.plus("n", -1)));
                let test = match self.choices.chance(30) {
                    true => self.either_way("equal", "n", 0),
                    false => self.has_reached("n", 0, false),
                };
                if walk.goal == Goal::Find {
                    ends.push((test, self.element()));
                } else {
                    let value = if walk.goal == Goal::Rest { "l".into() } else { base.clone() };
                    ends.insert(self.choices.below(2), (test, value));
                }
            }
            Company::Zip => {
                self.scope.elements.push(call!("head", "r"));
                iteration.changes.push(("r", call!("tail", "r")));
                ends.insert(self.choices.below(2), (call!("empty", "r"), base.clone()));
            }
            Company::Next => {
                let rest = call!("tail", "l");
                let gives_last = walk.result == Type::Num && self.choices.chance(50);
                let value = if gives_last { self.varying() } else { base.clone() };
                ends.push((call!("empty", &rest), value));
                self.scope.elements.push(call!("head", &rest));
                iteration
                    .changes
                    .extend(self.choices.chance(30).then(|| ("l", call!("tail", rest))));
            }
            Company::State => {
                let element = self.varying();
                let keeps_previous = self.choices.chance(30);
                let next =
                    if keeps_previous { element } else { self.combined("s".into(), element) };
                iteration.changes.push(("s", next));
                self.scope.elements.push("s".into());
            }
        }
    }

    fn walk_step(&mut self, walk: &Walk, iteration: &Iteration<'_>) -> Code {
        match walk.goal {
            Goal::Build(build) => self.list_step(iteration, build),
            Goal::Rest | Goal::Find if walk.company == Company::Count => iteration.again(),
            Goal::Rest => {
                let test = self.test();
                let rest = self.choices.pick(&[0, 0, 1, 2]);
                let rest = match rest {
                    0 => "l".into(),
                    1 => call!("tail", "l"),
                    _ => call!("insert", self.item(&walk.result), call!("tail", "l")),
                };
                self.branch(test, iteration.again(), rest)
            }
            Goal::Gather => {
                iteration.again_with("a", call!("insert", self.item(&walk.result), "a"))
            }
            Goal::Total(plain) => self.total_step(iteration, plain),
            Goal::FoldRight => {
                let element = self.element();
                self.combined(iteration.again(), element)
            }
            Goal::FoldLeft => self.accumulating_step(iteration),
            Goal::Decide(stop) => {
                let test = self.test();
                match self.choices.chance(20) {
                    true => {
                        self.either_way(if stop { "or" } else { "and" }, test, iteration.again())
                    }
                    false => self.branch(test, Code::word(stop), iteration.again()),
                }
            }
            Goal::Find => {
                let test = self.test();
                let found = self.element();
                self.branch(test, found, iteration.again())
            }
        }
    }
}
