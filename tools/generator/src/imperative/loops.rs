//! Loops with a counter, in the many ways that a person might write them.

use super::nodes::*;
use super::variables::{Type, Variable};
use super::{MAX_ITERATIONS, Maker};
use crate::choices::when;

/// The values that a counter takes, and in which order.
#[derive(Clone, Copy)]
pub struct Course {
    pub(super) low: i64,
    pub(super) high: i64,
    pub(super) stride: i64,
    pub(super) goes_down: bool,
}

/// How a test tells that the counter has not passed its bound.
#[derive(Clone, Copy, PartialEq)]
pub enum Relation {
    Strict,
    Inclusive,
    Unequal,
}

#[derive(Clone, Copy, PartialEq)]
enum Bound {
    Literal,
    Variable,
    /// Any expression, clamped so that the loop stays within its course.
    Computed,
    Element,
}

/// All of a loop but its body.
pub struct Skeleton {
    set_up: Vec<Stmt>,
    test: Expr,
    step: Stmt,
    /// The bound, unless it is a literal.
    assignable_bound: Option<Expr>,
    relation: Relation,
}

impl Skeleton {
    pub fn around(mut self, mut body: Vec<Stmt>) -> Vec<Stmt> {
        body.push(self.step);
        self.set_up.push(while_loop(self.test, body));
        self.set_up
    }
}

/// How data may end a loop early.
#[derive(Clone, Copy)]
enum Shortcut {
    None,
    ExtraStep,
    NearerBound,
    SecondTest,
}

impl Maker<'_> {
    /// Declares an int that no random statement assigns.
    pub fn declared_counter(&mut self) -> &'static str {
        let counter = self.new_counter();
        // A recursive call would reset a global counter.
        self.declare(&counter, self.body.result.is_none());
        counter.name
    }

    pub fn short_course(&mut self) -> Course {
        Course {
            low: self.choices.between(0, 1),
            high: self.choices.between(1, MAX_ITERATIONS as i64 - 1),
            stride: self.choices.weighted(&[(12, 1), (2, 2), (1, 3)]),
            goes_down: self.choices.chance(25),
        }
    }

    pub fn skeleton(&mut self, counter: &Expr, course: Course) -> Skeleton {
        let Course { low, high, stride, goes_down } = course;
        let kind = self.choices.weighted(&[
            (10, Bound::Literal),
            (3, Bound::Variable),
            (4, Bound::Computed),
            (when(self.features.max_dimensions > 0, 2), Bound::Element),
        ]);
        let (first, last) = if goes_down { (high, low) } else { (low, high) };
        let beyond = last.checked_add(if goes_down { -1 } else { 1 });
        let relation = self.choices.weighted(&[
            (8, Relation::Strict),
            (when(self.features.has_all_comparisons, 4), Relation::Inclusive),
            (when(stride == 1, 3), Relation::Unequal),
        ]);
        let limit = if relation == Relation::Inclusive { last } else { beyond.unwrap_or(last) };
        let (mut set_up, bound) = self.bound(kind, first, limit);
        set_up.push(assign(counter, int(first)));
        let assignable_bound = (kind != Bound::Literal).then(|| bound.clone());
        let test = self.loop_test(counter.clone(), relation, goes_down, bound);
        let step = self.loop_step(counter, goes_down, stride);
        Skeleton { set_up, test, step, assignable_bound, relation }
    }

    pub fn loop_test(
        &mut self,
        counter: Expr,
        relation: Relation,
        goes_down: bool,
        bound: Expr,
    ) -> Expr {
        let is_mirrored = self.choices.chance(30);
        let operator = match (relation, goes_down == is_mirrored) {
            (Relation::Strict, true) => LESS,
            (Relation::Strict, false) => GREATER,
            (Relation::Inclusive, true) => LESS_OR_EQUAL,
            (Relation::Inclusive, false) => GREATER_OR_EQUAL,
            (Relation::Unequal, _) => NOT_EQUAL,
        };
        if is_mirrored { bound.with(operator, counter) } else { counter.with(operator, bound) }
    }

    pub fn loop_step(&mut self, counter: &Expr, goes_down: bool, stride: i64) -> Stmt {
        let next = match goes_down {
            true => counter.clone().minus(int(stride)),
            false if self.choices.chance(25) => int(stride).plus(counter.clone()),
            false => counter.clone().plus(int(stride)),
        };
        assign(counter, next)
    }

    /// The statements that set a bound to something from `first` to `limit`, and the bound.
    fn bound(&mut self, kind: Bound, first: i64, limit: i64) -> (Vec<Stmt>, Expr) {
        let place = match kind {
            Bound::Literal => return (Vec::new(), int(limit)),
            Bound::Variable | Bound::Computed => named(self.declared_counter()),
            Bound::Element => {
                let array = Variable { sizes: vec![3], ..self.new_counter() };
                self.declare(&array, self.body.result.is_none());
                indexed(array.name, vec![int(self.choices.between(0, 2))])
            }
        };
        let to_limit = vec![assign(&place, int(limit))];
        if kind != Bound::Computed {
            return (to_limit, place);
        }
        let statements = vec![
            assign(&place, self.expression(Type::Int, 1)),
            if_then(place.clone().with(LESS, int(first.min(limit))), to_limit.clone()),
            if_then(place.clone().with(GREATER, int(first.max(limit))), to_limit),
        ];
        (statements, place)
    }

    /// Makes code that runs up to [`MAX_ITERATIONS`] times as often as the code around it.
    fn repeated<T>(&mut self, make: impl FnOnce(&mut Self) -> T) -> T {
        self.repeats *= MAX_ITERATIONS;
        self.body.open_loops += 1;
        let made = make(self);
        self.body.open_loops -= 1;
        self.repeats /= MAX_ITERATIONS;
        made
    }

    pub(super) fn counted_loop(&mut self, depth: usize) -> Vec<Stmt> {
        let counter = named(self.declared_counter());
        let course = self.short_course();
        let mut skeleton = self.skeleton(&counter, course);
        // A counter could jump over a bound that it must meet exactly.
        let may_jump = skeleton.relation != Relation::Unequal;
        let shortcut = self.choices.weighted(&[
            (20, Shortcut::None),
            (when(may_jump, 2), Shortcut::ExtraStep),
            (when(may_jump && skeleton.assignable_bound.is_some(), 5), Shortcut::NearerBound),
            (when(self.features.has_connectives, 2), Shortcut::SecondTest),
        ]);
        let sometimes = match shortcut {
            Shortcut::None | Shortcut::SecondTest => None,
            Shortcut::ExtraStep => Some(skeleton.step.clone()),
            Shortcut::NearerBound => skeleton.assignable_bound.as_ref().map(|bound| {
                let toward_counter = if course.goes_down { Infix::Add } else { Infix::Subtract };
                assign(bound, bound.clone().with(toward_counter, int(1)))
            }),
        };
        self.body.counters.push((counter, course.low, course.high));
        let body = self.repeated(|maker| {
            let mut body = maker.statements(depth, 60);
            body.extend(sometimes.map(|statement| if_then(maker.condition(), vec![statement])));
            body
        });
        self.body.counters.pop();
        // Both tests run even when the counter has passed its bound, so it is no safe index here.
        if matches!(shortcut, Shortcut::SecondTest) {
            let second = self.repeated(|maker| maker.expression(Type::Bool, 1));
            skeleton.test = skeleton.test.with(Infix::And, second.grouped());
        }
        skeleton.around(body)
    }

    /// A loop whose counter or sum ends close to a limit of the ints, or just past it.
    pub(super) fn loop_near_overflow(&mut self) -> Vec<Stmt> {
        let counter = self.declared_counter();
        let mut course = self.short_course();
        let is_negative = self.choices.chance(40);
        let edge = |room: i64| if is_negative { i64::MIN + room } else { i64::MAX - room };
        let mut statements = Vec::new();
        let mut shown = counter;
        let body = if self.choices.chance(50) {
            shown = self.declared_counter();
            let room = self.choices.pick(&[40, 15, 14, 10, 6, 3]);
            let operator = if is_negative { Infix::Subtract } else { Infix::Add };
            statements.push(assign(&named(shown), int(edge(room))));
            assign(&named(shown), named(shown).with(operator, named(counter)))
        } else {
            let room = self.choices.pick(&[3, 2, 1, 0]);
            let ends = [edge(room), edge(room + course.high)];
            course.low = ends[0].min(ends[1]);
            course.high = ends[0].max(ends[1]);
            self.print(named(counter))
        };
        statements.extend(self.skeleton(&named(counter), course).around(vec![body]));
        statements.push(self.print(named(shown)));
        // Any other statement that read such a value would most likely overflow.
        self.hidden.extend([counter, shown]);
        statements
    }

    /// A loop whose test looks only at a value that its body computes.
    pub(super) fn converging_loop(&mut self, depth: usize) -> Vec<Stmt> {
        let name = self.declared_counter();
        let value = || named(name);
        let start = self.expression(Type::Int, 1);
        let mut body = self.repeated(|maker| maker.statements(depth, 40));
        let next = match self.choices.below(3) {
            0 => value().plus(value()),
            1 => int(3).times(value()).plus(int(1)),
            _ => value().times(value()).plus(int(1)),
        };
        body.push(assign(&value(), next));
        vec![
            assign(&value(), start),
            if_then(value().with(LESS, int(1)), vec![assign(&value(), int(1))]),
            while_loop(value().with(LESS, int(self.choices.pick(&[10, 33, 60]))), body),
        ]
    }

    /// Grows a text in place, and keeps copies that must not grow with it.
    pub(super) fn text_loop(&mut self) -> Vec<Stmt> {
        let [text, copy] = [(); 2].map(|()| {
            let variable = self.new_variable(Type::Text, false);
            self.declare(&variable, true);
            named(variable.name)
        });
        let counter = named(self.declared_counter());
        let course = self.short_course();
        let skeleton = self.skeleton(&counter, course);
        let piece = self.choices.pick(&["x", "ñ", "a longer piece of text"]);
        let mut body = vec![increase(&text, string(piece))];
        let kept = if self.choices.chance(30) { self.target(Type::Text) } else { copy.clone() };
        let mut keep = assign(&kept, text.clone());
        if self.choices.chance(60) {
            keep = if_then(counter.with(EQUAL, int(self.choices.between(0, 3))), vec![keep]);
        }
        body.insert(self.choices.below(2), keep);
        let mut statements = skeleton.around(body);
        statements.extend([text, copy, kept].map(|each| self.print(each)));
        statements
    }
}
