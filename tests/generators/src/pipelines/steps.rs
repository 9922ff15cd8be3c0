//! What one iteration of a recursion does with its element and its next call.

use lamb_generator::choices::when;
use lamb_generator::lambdish::code::{Code, Type};

use super::routines::Iteration;
use super::values::Signature;
use super::{Make, Maker, list};

/// The ways to build a list.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Build {
    Map,
    Twice,
    FlatMap,
    /// It puts its element after the rest.
    Backward,
    Filter,
    /// It ends the list at the first element that fails a test.
    While,
    /// It chooses between two of the others.
    Either,
}

impl Build {
    /// About how many times longer the list may get.
    pub(super) fn growth(self) -> i64 {
        match self {
            Self::Map | Self::Backward | Self::Filter | Self::While => 1,
            Self::Twice | Self::Either => 2,
            Self::FlatMap => 3,
        }
    }

    /// The kind of function that it would take as a parameter.
    pub(super) fn signature(self) -> Signature {
        match self {
            Self::Map | Self::Twice | Self::Backward => Signature::Unary,
            Self::FlatMap => Signature::Spread,
            Self::Filter | Self::While | Self::Either => Signature::Test,
        }
    }
}

impl Maker<'_> {
    pub(super) fn build(&mut self, may_grow: bool, may_test: bool) -> Build {
        self.choices.weighted(&[
            (20, Build::Map),
            (when(may_grow, 2), Build::Twice),
            (when(may_grow, 6), Build::FlatMap),
            (1, Build::Backward),
            (when(may_test, 9), Build::Filter),
            (when(may_test, 2), Build::While),
            (when(may_grow && may_test, 3), Build::Either),
        ])
    }

    pub(super) fn list_step(&mut self, iteration: &Iteration<'_>, build: Build) -> Code {
        let ty = &iteration.routine.result;
        match build {
            Build::Map => call!("insert", self.item(ty), iteration.again()),
            Build::Twice => {
                call!("insert", self.item(ty), call!("insert", self.item(ty), iteration.again()))
            }
            Build::FlatMap => {
                let piece = self.short_list();
                call!(
                    "append",
                    if ty.depth() > 1 { list([piece]) } else { piece },
                    iteration.again()
                )
            }
            Build::Backward => call!("append", iteration.again(), list([self.item(ty)])),
            Build::Filter | Build::While => {
                let test = self.test();
                let keep = self.list_step(iteration, Build::Map);
                let other = if build == Build::Filter { iteration.again() } else { Code::word(ty) };
                self.branch(test, keep, other)
            }
            Build::Either => {
                let test = self.test();
                let [one, other] = [false, true].map(|may_test| {
                    let build = self.build(!may_test, may_test);
                    self.list_step(iteration, build)
                });
                self.branch(test, one, other)
            }
        }
    }

    /// An element for a list of type `ty`.
    pub(super) fn item(&mut self, ty: &Type) -> Code {
        if ty.depth() > 1 { self.short_list() } else { self.paired_element() }
    }

    /// An element, which most often joins two numbers if the iteration has several.
    fn paired_element(&mut self) -> Code {
        let element = self.element();
        match self.scope.elements.last().cloned() {
            Some(last) if self.scope.elements.len() > 1 && self.choices.chance(60) => {
                self.combined(element, last)
            }
            Some(_) | None => element,
        }
    }

    /// A list of a few numbers.
    pub(super) fn short_list(&mut self) -> Code {
        if let Some(function) = self.function_in_scope(Signature::Spread) {
            return call!(function, self.varying());
        }
        let kinds: [(u32, Make<Self>); 6] = [
            (6, Self::few_elements),
            (when(!self.scope.lists.is_empty(), 40), |maker| {
                maker.choices.pick(&maker.scope.lists)
            }),
            (3, |maker| {
                let test = maker.test();
                let some = maker.few_elements();
                maker.branch(test, some, list([]))
            }),
            (when(self.nesting < 3, 3), Self::short_range),
            (when(self.nesting < 2, 3), |maker| {
                call!(maker.function_value(Signature::Spread, None), maker.varying())
            }),
            (1, |maker| maker.constant_list(2)),
        ];
        self.part(|maker| maker.choices.weighted(&kinds)(maker))
    }

    fn few_elements(&mut self) -> Code {
        list(Vec::from_iter((0..self.between(1, 3)).map(|_| self.element())))
    }

    /// Adds or multiplies around the call. A given operator takes the element as it is.
    pub(super) fn total_step(&mut self, iteration: &Iteration<'_>, plain: Option<&str>) -> Code {
        if let Some(name) = plain {
            let element = self.varying();
            return self.either_way(name, element, iteration.again());
        }
        let name = self.choices.weighted(&[(14, "+"), (3, "*"), (1, "-")]);
        let term = if self.choices.chance(15) { self.invariant() } else { self.paired_element() };
        let step = self.either_way(name, term, iteration.again());
        let outer = self.choices.weighted(&[(3, "+"), (1, "*")]);
        match self.choices.weighted(&[(12, 0), (3, 1), (2, 2), (2, 3), (1, 4)]) {
            0 => step,
            1 => {
                let test = self.test();
                self.branch(test, step, iteration.again())
            }
            2 => {
                let other = self.operand();
                self.either_way(outer, other, step)
            }
            3 => {
                let test = self.test();
                let term = self.element();
                let other = self.either_way(outer, term, iteration.again());
                self.branch(test, step, other)
            }
            _ => {
                let test = self.test();
                let last = self.operand();
                self.branch(test, last, step)
            }
        }
    }

    /// Calls again in tail position, with the element folded into `a`.
    pub(super) fn accumulating_step(&mut self, iteration: &Iteration<'_>) -> Code {
        let element = self.paired_element();
        let step = iteration.again_with("a", self.combined("a".into(), element));
        if !self.choices.chance(20) {
            return step;
        }
        let test = self.test();
        self.branch(test, step, iteration.again())
    }
}
