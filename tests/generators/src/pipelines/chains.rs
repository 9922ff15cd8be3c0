//! Pipelines: a source, the stages after it, and which of them fail or spin.

use lamb_generator::choices::when;
use lamb_generator::lambdish::code::{Code, Type};

use super::Maker;
use super::hazards::Hazard;
use super::routines::Scope;
use super::sources::{Ending, Flow};
use super::steps::Build;
use super::walks::{Company, Goal, Walk};

/// A list that is longer does not grow any more.
const LONG: i64 = 50;

/// What goes wrong in a pipeline.
#[derive(Clone, Copy)]
enum Plot {
    Nothing,
    SourceFails,
    StageFails,
    /// Two stages fail, or the source and a stage.
    BothFail,
    /// A stage would spin on an early element, but the source fails first on a late one.
    SpinsAfterFailure,
    StageSpins,
    Endless,
    /// A stage would spin, but the source runs out of memory first.
    SpinsAfterEndless,
}

impl Maker<'_> {
    pub(super) fn pipeline(&mut self) -> (Code, Type) {
        if self.mood.has_large_numbers && self.choices.chance(25) {
            return self.edge_total();
        }
        let errs = self.mood.has_errors;
        let plot = self.choices.weighted(&[
            (if errs { 220 } else { 700 }, Plot::Nothing),
            (when(errs, 100), Plot::SourceFails),
            (when(errs, 120), Plot::StageFails),
            (when(errs, 130), Plot::BothFail),
            (when(errs, 130), Plot::SpinsAfterFailure),
            (2, Plot::StageSpins),
            (when(errs, 50), Plot::Endless),
            (when(errs, 15), Plot::SpinsAfterEndless),
        ]);
        let count = self.choices.weighted(&[(8, 1), (8, 2), (5, 3), (2, 4), (1, 5)]);
        let mut hazards = vec![None; count];
        let (ending, wanted): (_, &[Hazard]) = match plot {
            Plot::Nothing => (Ending::Normal, &[]),
            Plot::SourceFails => (Ending::MayFail, &[]),
            Plot::StageFails => (Ending::Normal, &[Hazard::Fails]),
            Plot::BothFail if count > 1 && self.choices.chance(40) => {
                (Ending::Normal, &[Hazard::Fails; 2])
            }
            Plot::BothFail => {
                (self.choices.pick(&[Ending::MustFail, Ending::MayFail]), &[Hazard::Fails])
            }
            Plot::SpinsAfterFailure => (Ending::MustFail, &[Hazard::Spins]),
            Plot::StageSpins => (Ending::Normal, &[Hazard::Spins]),
            Plot::Endless => (Ending::Never, &[]),
            Plot::SpinsAfterEndless => (Ending::Never, &[Hazard::Spins]),
        };
        let first = self.choices.below(count);
        for (index, hazard) in wanted.iter().enumerate() {
            hazards[(first + index) % count] = Some(*hazard);
        }
        let source = self.source(ending, true);
        let flow = match self.choices.chance(20) {
            true => self.wrapped(source, &hazards),
            false => self.stages(source, &hazards),
        };
        (flow.code, flow.ty)
    }

    /// Only the last stage may give something other than a list.
    fn stages(&mut self, mut flow: Flow, hazards: &[Option<Hazard>]) -> Flow {
        for (index, &hazard) in hazards.iter().enumerate() {
            flow =
                self.part(|maker| match index + 1 == hazards.len() && maker.choices.chance(65) {
                    true => maker.consumed(flow, hazard),
                    false => maker.transformed(flow, hazard),
                });
        }
        flow
    }

    /// Puts the stages in a function, which may read its list a second time.
    fn wrapped(&mut self, source: Flow, hazards: &[Option<Hazard>]) -> Flow {
        let header = format!("{} xs ", source.ty);
        let input = Flow { code: "xs".into(), ty: source.ty.clone(), length: source.length };
        let flow = self.inside(Scope::default(), |maker| {
            let mut flow = maker.stages(input, hazards);
            if source.ty.depth() == 1 && maker.choices.chance(35) {
                if flow.ty == source.ty {
                    flow.code = maker.either_way("append", flow.code, "xs");
                } else if flow.ty == Type::Num {
                    let other = maker.summary("xs".into());
                    flow.code = maker.combined(flow.code, other);
                }
            }
            flow
        });
        let name = self.new_name("run");
        self.declare(&name, &header, &flow.ty, flow.code);
        Flow { code: call!(name, source.code), ..flow }
    }

    fn transformed(&mut self, flow: Flow, hazard: Option<Hazard>) -> Flow {
        let is_flat = flow.ty.depth() == 1;
        let may_grow = flow.length <= LONG;
        if is_flat && hazard.is_none() && self.choices.chance(10) {
            return self.joined(flow);
        }
        let build = match !is_flat && self.choices.chance(50) {
            true => Build::FlatMap,
            false => self.build(may_grow, true),
        };
        let goal =
            self.choices.weighted(&[(17, Goal::Build(build)), (3, Goal::Rest), (1, Goal::Gather)]);
        let nests = self.choices.chance(if is_flat { 7 } else { 25 });
        let result = match (goal == Goal::Rest, nests) {
            (true, _) => flow.ty.clone(),
            (false, true) => Type::Num.list().list(),
            (false, false) => Type::Num.list(),
        };
        let may_end = goal == Goal::Build(build) && result.depth() == 1;
        let company = self.company(goal, is_flat, may_end);
        let length = flow.length * if goal == Goal::Build(build) { build.growth() } else { 1 };
        let walk = Walk { goal, company, input: flow.ty.clone(), result };
        Flow { length, ..self.walked(flow, walk, hazard) }
    }

    /// A stage made of a built-in.
    fn joined(&mut self, flow: Flow) -> Flow {
        match self.choices.weighted(&[(6, "append"), (2, "insert"), (1, "tail")]) {
            "append" => {
                let other = self.source(Ending::Normal, false);
                let code = self.either_way("append", flow.code, other.code);
                Flow { code, length: flow.length + other.length, ..flow }
            }
            "tail" if self.mood.has_errors => Flow { code: call!("tail", flow.code), ..flow },
            _ => Flow { code: call!("insert", self.constant(), flow.code), ..flow },
        }
    }

    fn consumed(&mut self, flow: Flow, hazard: Option<Hazard>) -> Flow {
        let goal = self.choices.weighted(&[
            (3, Goal::Total(Some("+"))),
            (8, Goal::Total(None)),
            (3, Goal::FoldRight),
            (7, Goal::FoldLeft),
            (2, Goal::Decide(true)),
            (2, Goal::Decide(false)),
            (6, Goal::Find),
        ]);
        let result = if matches!(goal, Goal::Decide(_)) { Type::Bool } else { Type::Num };
        let company = self.company(goal, flow.ty.depth() == 1, false);
        let walk = Walk { goal, company, input: flow.ty.clone(), result };
        self.walked(flow, walk, hazard)
    }

    fn company(&mut self, goal: Goal, is_flat: bool, may_end: bool) -> Company {
        self.choices.weighted(&[
            (20, Company::Alone),
            (if matches!(goal, Goal::Rest | Goal::Find) { 20 } else { 4 }, Company::Count),
            (4, Company::Zip),
            (when(may_end, 2), Company::Ending),
            (when(is_flat, 3), Company::Next),
            (2, Company::State),
        ])
    }

    fn walked(&mut self, flow: Flow, walk: Walk, hazard: Option<Hazard>) -> Flow {
        let (routine, passed) = self.walker(&walk, hazard);
        let mut given = vec![("l", flow.code)];
        match walk.company {
            Company::Alone | Company::Next | Company::State => {}
            Company::Count => given.push(("n", self.between(0, flow.length.min(20) + 1).into())),
            Company::Zip | Company::Ending => {
                let fails = self.mood.has_errors && self.choices.chance(20);
                let other =
                    self.source(if fails { Ending::MayFail } else { Ending::Normal }, false);
                given.push(("r", other.code));
                if walk.input.depth() == 1 && self.choices.chance(30) {
                    given[0].0 = "r";
                    given[1].0 = "l";
                }
            }
        }
        Flow { code: self.start(&routine, &given, passed), ty: walk.result, length: flow.length }
    }

    /// A number that sums up a list of numbers.
    pub(super) fn summary(&mut self, code: Code) -> Code {
        let goal = self.choices.pick(&[Goal::Total(Some("+")), Goal::Total(None), Goal::FoldLeft]);
        self.folded(Flow { code, ty: Type::Num.list(), length: 0 }, goal)
    }

    fn folded(&mut self, flow: Flow, goal: Goal) -> Code {
        let walk =
            Walk { goal, company: Company::Alone, input: flow.ty.clone(), result: Type::Num };
        self.walked(flow, walk, None).code
    }

    /// A sum or a product whose value depends on how it is grouped.
    fn edge_total(&mut self) -> (Code, Type) {
        let (name, items) = match self.choices.chance(35) {
            true => ("*", self.factors_with_zero()),
            false => ("+", self.cancelling_terms()),
        };
        let mut flow = Flow::of_numbers(items);
        if self.choices.chance(30) {
            let input = flow.ty.clone();
            let result = flow.ty.clone();
            let goal = self.choices.pick(&[Goal::Build(Build::Map), Goal::Gather]);
            flow = self.walked(flow, Walk { goal, company: Company::Alone, input, result }, None);
        }
        let goals = [(7, Goal::Total(Some(name))), (2, Goal::Total(None)), (1, Goal::FoldLeft)];
        let goal = self.choices.weighted(&goals);
        (self.folded(flow, goal), Type::Num)
    }
}
