//! The lists that pipelines start from.

use lamb_generator::choices::when;
use lamb_generator::lambdish::code::{Code, Type};

use super::hazards::Hazard;
use super::routines::Argument;
use super::steps::Build;
use super::values::Signature;
use super::{Maker, list};

/// An expression that gives a list of numbers, or a list of such lists.
pub(super) struct Flow {
    pub(super) code: Code,
    pub(super) ty: Type,
    /// An estimate of its length.
    pub(super) length: i64,
}

impl Flow {
    pub(super) fn of_numbers(items: Vec<Code>) -> Self {
        Self { length: items.len() as i64, code: list(items), ty: Type::Num.list() }
    }
}

/// How a producer ends.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Ending {
    Normal,
    MayFail,
    /// It fails late, whatever the data are.
    MustFail,
    Never,
}

impl Maker<'_> {
    pub(super) fn source(&mut self, ending: Ending, may_nest: bool) -> Flow {
        self.part(|maker| {
            let nests = may_nest && maker.choices.chance(8);
            let ty = if nests { Type::Num.list().list() } else { Type::Num.list() };
            let is_normal = ending == Ending::Normal;
            let may_cycle = ending == Ending::Never && !nests;
            let kinds = [
                (when(is_normal, 5), 0),
                (20, 1),
                (when(is_normal && !nests, 1), 2),
                (when(may_cycle, 20), 3),
            ];
            match maker.choices.weighted(&kinds) {
                0 => maker.literal_source(ty),
                1 => maker.producer(ending, ty),
                2 => maker.applied_functions(),
                _ => maker.cycle(),
            }
        })
    }

    fn literal_source(&mut self, ty: Type) -> Flow {
        let length = self.between(0, 9);
        if ty.depth() == 1 {
            return Flow { code: self.constant_list(length), ty, length };
        }
        let rows = (0..=length / 2).map(|_| {
            let length = self.between(0, 4);
            self.constant_list(length)
        });
        Flow { code: list(Vec::from_iter(rows)), ty, length }
    }

    fn producer(&mut self, ending: Ending, ty: Type) -> Flow {
        let must_fail = ending == Ending::MustFail;
        let least = self.choices.weighted(&[(when(!must_fail, 2), 0), (10, 5), (5, 14), (1, 60)]);
        let iterations = least + self.between(0, 7);
        let drift = self.choices.chance(45).then(|| self.drift(iterations));
        let counter = self.counter(drift.as_ref().map_or(iterations, |drift| drift.iterations));
        let build = self.build(true, !must_fail);
        let mut parameters = counter.parameters();
        parameters.extend(drift.iter().flat_map(|drift| drift.parameters.clone()));
        let function = ("f", Argument::Function(build.signature()));
        parameters.extend(self.choices.chance(15).then_some(function));
        let failing_iteration = match ending {
            Ending::Normal | Ending::Never => None,
            Ending::MayFail => Some(self.between(0, counter.iterations)),
            Ending::MustFail => Some((counter.iterations - self.between(1, 2)).max(0)),
        };
        let trap = failing_iteration.map(|iteration| counter.trap(Hazard::Fails, iteration));
        let ends_by_failing = must_fail && build != Build::Backward && self.choices.chance(20);
        let has_no_base = ending == Ending::Never || ends_by_failing;

        let routine = self.routine("make", parameters, &ty, |maker, mut iteration| {
            let name = if drift.is_some() { "s" } else { "i" };
            maker.scope.elements = vec![name.into()];
            iteration.changes.push(("i", maker.advanced(counter, 1)));
            iteration
                .changes
                .extend(drift.iter().map(|drift| ("s", maker.drifted(drift, counter))));
            let step = match &trap {
                // A trap inside a short list might be in a branch that is not taken.
                Some(trap) if must_fail && (ty.depth() > 1 || build.growth() > 2) => {
                    let step = maker.list_step(&iteration, build);
                    maker.trapped(trap, &ty, step)
                }
                Some(_) | None => {
                    maker.with_trap(trap.clone(), &ty, |maker| maker.list_step(&iteration, build))
                }
            };
            if has_no_base {
                return step;
            }
            let is_over = maker.is_over(counter, true);
            let has_last = maker.choices.chance(12);
            let base = if has_last { list([maker.item(&ty)]) } else { Code::word(&ty) };
            maker.branch(is_over, base, step)
        });
        Flow {
            code: self.start(&routine, &[], None),
            ty,
            length: counter.iterations * build.growth(),
        }
    }

    /// An endless producer that walks down a list, and starts it again whenever it ends.
    fn cycle(&mut self) -> Flow {
        let ty = Type::Num.list();
        let length = self.between(1, 5);
        let all = self.constant_list(length);
        let parameters = ["l", "all"].map(|name| (name, Argument::Fixed(ty.clone(), all.clone())));
        let routine = self.routine("cycle", parameters.to_vec(), &ty, |maker, iteration| {
            let again = iteration.again_with("l", "all".into());
            let rest = iteration.again_with("l", call!("tail", "l"));
            maker.branch(call!("empty", "l"), again, call!("insert", call!("head", "l"), rest))
        });
        Flow { code: self.start(&routine, &[], None), ty, length }
    }

    /// The results of a list of functions, which may each take the result of the one before.
    fn applied_functions(&mut self) -> Flow {
        let ty = Type::Num.list();
        let length = self.between(1, 4);
        let functions = (0..length).map(|_| self.one_function(Signature::Unary, None));
        let functions = list(Vec::from_iter(functions));
        let parameters = vec![
            ("fs", Argument::Fixed(Signature::Unary.ty().list(), functions)),
            ("x", Argument::Start),
        ];
        let routine = self.routine("apply", parameters, &ty, |maker, mut iteration| {
            let value = call!(call!("head", "fs"), "x");
            iteration.changes.push(("fs", call!("tail", "fs")));
            iteration.changes.extend(maker.choices.chance(50).then(|| ("x", value.clone())));
            maker.branch(call!("empty", "fs"), list([]), call!("insert", value, iteration.again()))
        });
        Flow { code: self.start(&routine, &[], None), ty, length }
    }

    /// A list of at most four numbers, whose length depends on data.
    pub(super) fn short_range(&mut self) -> Code {
        let parameters = ["n", "x"].map(|name| (name, Argument::Given(Type::Num))).to_vec();
        let routine = self.routine("few", parameters, &Type::Num.list(), |maker, mut iteration| {
            maker.scope.elements = vec!["x".into(), "n".into()];
            iteration.changes.push(("n", maker.plus("n", -1)));
            let step = call!("insert", maker.element(), iteration.again());
            // This test is false for NaN, which ends the list.
            maker.branch(call!(">", "n", 0), step, list([]))
        });
        let value = self.varying();
        let count = call!("%", &value, self.between(2, 4));
        self.start(&routine, &[("n", count), ("x", value)], None)
    }
}
