//! The statements of an iteration: maps, recurrences, reductions and selections.

use lamb_generator::choices::when;
use lamb_generator::imperative::nodes::*;
use lamb_generator::imperative::variables::Type;

use super::arrays::Role;
use super::{Kernel, conditional};

type Make<K> = fn(&mut K) -> Vec<Stmt>;

impl Kernel<'_, '_> {
    pub(super) fn statement(&mut self, depth: usize) -> Vec<Stmt> {
        let has_arrays = self.has_arrays();
        let numbers = if self.ty == Type::Bool { 1 } else { 4 };
        let kinds: [(u32, Make<Self>); 12] = [
            (36, Self::store),
            (when(has_arrays, 6), Self::fill),
            (when(has_arrays, 8), Self::update),
            (when(has_arrays, 12), Self::recurrence),
            (4 * numbers, Self::sum),
            (3 * numbers, Self::extreme),
            (12, Self::selection),
            (when(has_arrays, 2 * numbers), Self::best_of_two),
            (5, Self::count),
            (when(has_arrays, 3), Self::swap),
            (3, Self::carry),
            (when(has_arrays, self.unless_plain(7)), Self::compaction),
        ];
        if depth == 0 || !self.chance(self.unless_plain(16)) {
            return self.weighted(&kinds)(self);
        }
        let test = self.test();
        let then = self.statement(depth - 1);
        let otherwise = if self.chance(50) { self.statement(depth - 1) } else { Vec::new() };
        conditional(test, then, otherwise)
    }

    /// An element to write. A language with no arrays has a variable that is added up in each
    /// iteration.
    pub(super) fn target(&mut self, ty: Type) -> Expr {
        if self.has_arrays() {
            let array = self.array(ty, Role::Written);
            return self.element(&array);
        }
        let [last, total] = ["last", "total"].map(|stem| self.changing(stem, ty, int(0)));
        self.lines.tallies.push(increase(&total, last.clone()));
        last
    }

    fn store(&mut self) -> Vec<Stmt> {
        let ty = self.any_type();
        let depth = self.weighted(&[(3, 0), (6, 1), (3, 2)]);
        let converts = ty == Type::Float && self.chance(10);
        let target = self.target(ty);
        let value = self.value(if converts { Type::Int } else { ty }, depth);
        vec![assign(&target, value)]
    }

    fn fill(&mut self) -> Vec<Stmt> {
        let ty = self.any_type();
        let target = self.target(ty);
        let value = self.invariant(ty);
        vec![assign(&target, value)]
    }

    /// Joins a value with another of its type, as a running total does.
    fn combined(&mut self, ty: Type, total: Expr) -> Expr {
        if ty == Type::Bool {
            return total.with(NOT_EQUAL, self.source(ty));
        }
        let term = match self.weighted(&[(6, 0), (3, 1), (2, 2)]) {
            0 => self.source(ty),
            1 => self.product(ty),
            _ => self.value(ty, 1),
        };
        match self.weighted(&[(6, 0), (2, 1), (2, 2), (1, 3)]) {
            0 => total.plus(term),
            1 => term.plus(total),
            2 => total.minus(term),
            _ => term.minus(total),
        }
    }

    fn update(&mut self) -> Vec<Stmt> {
        let ty = self.any_type();
        let target = self.target(ty);
        let value = self.combined(ty, target.clone());
        vec![assign(&target, value)]
    }

    /// An element of this iteration, and one of the same array that an earlier iteration has
    /// written.
    fn element_and_earlier(&mut self, ty: Type) -> [Expr; 2] {
        let array = self.array(ty, Role::Written);
        [self.affine(1, 0), self.earlier_index()].map(|index| self.element_at(&array, index))
    }

    fn recurrence(&mut self) -> Vec<Stmt> {
        let ty = self.any_type();
        let mut elements = self.element_and_earlier(ty);
        // The other way around, each element is read before it is written.
        elements.rotate_left(usize::from(self.chance(35)));
        let [target, earlier] = elements;
        let value = if self.chance(75) { self.combined(ty, earlier) } else { earlier };
        vec![assign(&target, value)]
    }

    /// It may keep each total so far.
    fn sum(&mut self) -> Vec<Stmt> {
        let ty = self.number_type();
        let start = self.invariant(ty);
        let total = self.changing("sum", ty, start);
        let next = self.combined(ty, total.clone());
        self.totals.push((ty, total.clone()));
        let mut lines = vec![assign(&total, next)];
        if self.chance(15) {
            let target = self.target(ty);
            let place = self.below(2);
            lines.insert(place, assign(&target, total));
        }
        lines
    }

    /// Sets `best` if `candidate` is the better, by any test of order.
    fn improvement(&mut self, best: &Expr, candidate: Expr, mut also: Vec<Stmt>) -> Vec<Stmt> {
        also.insert(0, assign(best, candidate.clone()));
        let mut sides = [candidate, best.clone()];
        sides.rotate_left(usize::from(self.chance(35)));
        let [left, right] = sides;
        let operator = self.pick(&[GREATER, LESS, GREATER_OR_EQUAL, LESS_OR_EQUAL]);
        vec![if_then(left.with(operator, right), also)]
    }

    /// A minimum or a maximum, and perhaps where it is.
    fn extreme(&mut self) -> Vec<Stmt> {
        let ty = self.number_type();
        let depth = self.weighted(&[(4, 0), (1, 1)]);
        let start = self.invariant(ty);
        let candidate = self.value(ty, depth);
        let best = self.changing("best", ty, start);
        self.totals.push((ty, best.clone()));
        let mut also = Vec::new();
        if self.chance(20) {
            let place = self.changing("place", Type::Int, int(-1));
            also.push(assign(&place, self.counter.clone()));
        }
        self.improvement(&best, candidate, also)
    }

    /// A step of dynamic programming.
    fn best_of_two(&mut self) -> Vec<Stmt> {
        let ty = self.number_type();
        let [target, earlier] = self.element_and_earlier(ty);
        let candidate = self.combined(ty, earlier);
        if self.chance(50) {
            return self.improvement(&target, candidate, Vec::new());
        }
        let best = self.temporary(ty);
        let first = self.read(ty);
        let improvement = self.improvement(&best, candidate, Vec::new());
        [vec![assign(&best, first)], improvement, vec![assign(&target, best)]].concat()
    }

    fn selection(&mut self) -> Vec<Stmt> {
        let ty = self.any_type();
        let target = self.target(ty);
        let test = self.test();
        let [one, other] = [0, 1].map(|depth| self.value(ty, depth));
        let (before, otherwise) = match self.weighted(&[(4, 0), (5, 1), (2, 2), (1, 3)]) {
            0 => (Vec::new(), Vec::new()),
            1 => (Vec::new(), vec![assign(&target, other)]),
            2 => (vec![assign(&target, other)], Vec::new()),
            _ => (Vec::new(), self.store()),
        };
        [before, conditional(test, vec![assign(&target, one)], otherwise)].concat()
    }

    fn count(&mut self) -> Vec<Stmt> {
        let test = self.test();
        let count = self.changing("count", Type::Int, int(0));
        let gain = if self.chance(40) { self.source(Type::Int) } else { int(1) };
        vec![if_then(test, vec![increase(&count, gain)])]
    }

    fn swap(&mut self) -> Vec<Stmt> {
        let ty = self.any_type();
        let one = self.target(ty);
        let other = self.target(ty);
        let held = self.temporary(ty);
        let lines =
            vec![assign(&held, one.clone()), assign(&one, other.clone()), assign(&other, held)];
        match ty != Type::Bool && self.chance(40) {
            true => vec![if_then(one.with(GREATER, other), lines)],
            false => lines,
        }
    }

    /// Keeps a value of this iteration for the next.
    fn carry(&mut self) -> Vec<Stmt> {
        let ty = self.any_type();
        let start = self.invariant(ty);
        let previous = self.changing("previous", ty, start);
        let target = self.target(ty);
        let value = self.combined(ty, previous.clone());
        let next = self.read(ty);
        vec![assign(&target, value), assign(&previous, next)]
    }

    /// Writes at a second counter, which may move only in some iterations.
    fn compaction(&mut self) -> Vec<Stmt> {
        let ty = self.any_type();
        let array = self.array(ty, Role::Written);
        let next = self.changing("next", Type::Int, int(0));
        let element = self.element_at(&array, next.clone());
        let value = self.read(ty);
        let lines = vec![assign(&element, value), self.maker.loop_step(&next, false, 1)];
        if self.chance(50) {
            return lines;
        }
        let test = self.test();
        vec![if_then(test, lines)]
    }
}
