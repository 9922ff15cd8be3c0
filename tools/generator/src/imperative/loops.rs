//! Loops with a counter, in their many spellings.

use super::variables::{Type, Variable};
use super::{MAX_ROUNDS, Maker, block};
use crate::choices::when;

/// The values that a counter takes, and in which order.
#[derive(Clone, Copy)]
pub struct Course {
    pub low: i64,
    pub high: i64,
    pub stride: i64,
    pub goes_down: bool,
}

/// How a test tells that the counter has not passed its bound.
#[derive(Clone, Copy, PartialEq)]
pub enum Relation {
    Strict,
    Inclusive,
    Unequal,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Bound {
    Literal,
    Variable,
    /// Any expression, clamped so that the loop stays within its course.
    Computed,
    Cell,
}

/// What a loop consists of, but for its body.
pub struct Frame {
    set_up: Vec<String>,
    test: String,
    step: String,
    bound: String,
    relation: Relation,
}

/// How data may end a loop early.
#[derive(Clone, Copy)]
enum Shortcut {
    None,
    ExtraStep,
    NearerBound,
    SecondTest,
}

/// Not every original has negative literals, and no language has one for the smallest int.
pub fn int_text(value: i64) -> String {
    match value {
        0.. => value.to_string(),
        i64::MIN => format!("0 - {} - 1", i64::MAX),
        _ => format!("0 - {}", -value),
    }
}

impl Maker<'_> {
    /// Declares an int that no random statement assigns.
    pub fn declared_counter(&mut self) -> String {
        let counter = self.new_counter();
        // A recursive call would reset a global counter.
        self.declare(&counter, self.body.result.is_none());
        counter.name
    }

    pub fn any_bound(&mut self) -> Bound {
        self.choices.weighted(&[
            (10, Bound::Literal),
            (3, Bound::Variable),
            (4, Bound::Computed),
            (when(self.dialect.most_dimensions > 0, 2), Bound::Cell),
        ])
    }

    pub fn frame(&mut self, counter: &str, course: Course, bound: Bound) -> Frame {
        let Course { low, high, stride, goes_down } = course;
        let (first, last) = if goes_down { (high, low) } else { (low, high) };
        let beyond = last.checked_add(if goes_down { -1 } else { 1 });
        let relation = self.choices.weighted(&[
            (8, Relation::Strict),
            (when(self.dialect.has_all_comparisons, 4), Relation::Inclusive),
            (when(stride == 1, 3), Relation::Unequal),
        ]);
        let limit = if relation == Relation::Inclusive { last } else { beyond.unwrap_or(last) };
        let (mut set_up, bound) = self.bound(bound, first, limit);
        set_up.push(self.assignment(counter, &int_text(first)));
        let test = self.loop_test(counter, relation, goes_down, &bound);
        let step = self.loop_step(counter, goes_down, &stride.to_string());
        Frame { set_up, test, step, bound, relation }
    }

    pub fn loop_test(
        &mut self,
        counter: &str,
        relation: Relation,
        goes_down: bool,
        bound: &str,
    ) -> String {
        let is_mirrored = self.choices.chance(30);
        let symbol = match (relation, goes_down == is_mirrored) {
            (Relation::Strict, true) => "<",
            (Relation::Strict, false) => ">",
            (Relation::Inclusive, true) => "<=",
            (Relation::Inclusive, false) => ">=",
            (Relation::Unequal, _) => self.dialect.not_equal,
        };
        let (left, right) = if is_mirrored { (bound, counter) } else { (counter, bound) };
        format!("{left} {symbol} {right}")
    }

    pub fn loop_step(&mut self, counter: &str, goes_down: bool, stride: &str) -> String {
        let next = match goes_down {
            true => format!("{counter} - {stride}"),
            false if self.choices.chance(25) => format!("{stride} + {counter}"),
            false => format!("{counter} + {stride}"),
        };
        self.assignment(counter, &next)
    }

    /// The lines that set a bound to something from `first` to `limit`, and how to read it.
    fn bound(&mut self, bound: Bound, first: i64, limit: i64) -> (Vec<String>, String) {
        let place = match bound {
            Bound::Literal => return (Vec::new(), int_text(limit)),
            Bound::Variable | Bound::Computed => self.declared_counter(),
            Bound::Cell => {
                let array = Variable { sizes: vec![3], ..self.new_counter() };
                self.declare(&array, self.body.result.is_none());
                self.dialect.indexed(&array.name, &[self.choices.below(3)])
            }
        };
        if bound != Bound::Computed {
            return (vec![self.assignment(&place, &int_text(limit))], place);
        }
        let value = self.expression(Type::Int, 1).text;
        let mut lines = vec![self.assignment(&place, &value)];
        for (symbol, edge) in [("<", first.min(limit)), (">", first.max(limit))] {
            let clamp = vec![self.assignment(&place, &int_text(limit))];
            let opening = format!("if ({place} {symbol} {}) {{", int_text(edge));
            lines.extend(self.ended(block(&opening, clamp)));
        }
        (lines, place)
    }

    pub fn loop_lines(&self, frame: Frame, mut body: Vec<String>) -> Vec<String> {
        body.push(frame.step);
        [frame.set_up, self.while_lines(&frame.test, body)].concat()
    }

    pub fn while_lines(&self, test: &str, body: Vec<String>) -> Vec<String> {
        self.ended(block(&format!("while ({test}) {}", self.dialect.loop_body), body))
    }

    /// Makes code that runs up to [`MAX_ROUNDS`] times as often as that around it.
    pub fn repeated<T>(&mut self, make: impl FnOnce(&mut Self) -> T) -> T {
        self.repeats *= MAX_ROUNDS;
        self.body.open_loops += 1;
        let made = make(self);
        self.body.open_loops -= 1;
        self.repeats /= MAX_ROUNDS;
        made
    }

    pub fn short_course(&mut self) -> Course {
        Course {
            low: self.choices.below(2) as i64,
            high: 1 + self.choices.below(MAX_ROUNDS - 1) as i64,
            stride: self.choices.weighted(&[(12, 1), (2, 2), (1, 3)]),
            goes_down: self.choices.chance(25),
        }
    }

    pub fn counted_loop(&mut self, depth: usize) -> Vec<String> {
        let (counter, course, bound) =
            (self.declared_counter(), self.short_course(), self.any_bound());
        let mut frame = self.frame(&counter, course, bound);
        // A counter could jump over a bound that it must meet exactly.
        let may_jump = frame.relation != Relation::Unequal;
        let and = self.dialect.connectives.last();
        let shortcut = self.choices.weighted(&[
            (20, Shortcut::None),
            (when(may_jump, 2), Shortcut::ExtraStep),
            (when(may_jump && bound != Bound::Literal, 5), Shortcut::NearerBound),
            (when(and.is_some(), 2), Shortcut::SecondTest),
        ]);
        self.body.counters.push((counter, course.low, course.high));
        let body = self.repeated(|maker| {
            let mut body = maker.statements(depth, 60);
            let sometimes = match shortcut {
                Shortcut::None | Shortcut::SecondTest => None,
                Shortcut::ExtraStep => Some(frame.step.clone()),
                Shortcut::NearerBound => {
                    let sign = if course.goes_down { "+" } else { "-" };
                    Some(maker.assignment(&frame.bound, &format!("{} {sign} 1", frame.bound)))
                }
            };
            if let Some(line) = sometimes {
                let lines = block(&maker.if_line(), vec![line]);
                body.extend(maker.ended(lines));
            }
            body
        });
        self.body.counters.pop();
        // Both tests run even when the counter has passed its bound, so it is no safe index here.
        if let (Shortcut::SecondTest, Some((and, _))) = (shortcut, and) {
            let second = self.repeated(|maker| maker.expression(Type::Bool, 1).text);
            frame.test = format!("{} {and} ({second})", frame.test);
        }
        self.loop_lines(frame, body)
    }

    /// A loop whose counter or sum ends close to a limit of the ints, or just past it.
    pub fn loop_near_overflow(&mut self) -> Vec<String> {
        let (counter, mut course) = (self.declared_counter(), self.short_course());
        let is_negative = self.choices.chance(40);
        let edge = |room: i64| if is_negative { i64::MIN + room } else { i64::MAX - room };
        let (mut lines, mut body, mut shown) = (Vec::new(), Vec::new(), counter.clone());
        if self.choices.chance(50) {
            shown = self.declared_counter();
            let room = self.choices.pick(&[40, 15, 14, 10, 6, 3]);
            let sign = if is_negative { "-" } else { "+" };
            lines.push(self.assignment(&shown, &int_text(edge(room))));
            body.push(self.assignment(&shown, &format!("{shown} {sign} {counter}")));
        } else {
            let room = self.choices.pick(&[3, 2, 1, 0]);
            let ends = [edge(room), edge(room + course.high)];
            (course.low, course.high) = (ends[0].min(ends[1]), ends[0].max(ends[1]));
            body.push((self.dialect.print)(&counter));
        }
        let bound = self.any_bound();
        let frame = self.frame(&counter, course, bound);
        lines.extend(self.loop_lines(frame, body));
        lines.push((self.dialect.print)(&shown));
        // Any other statement that read such a value would most likely overflow.
        self.hidden.extend([counter, shown]);
        lines
    }

    /// A loop whose test looks only at a value that its body computes.
    pub fn converging_loop(&mut self, depth: usize) -> Vec<String> {
        let (value, gain) = (self.declared_counter(), self.expression(Type::Int, 1).text);
        let mut lines = vec![self.assignment(&value, &gain)];
        let restart = vec![self.assignment(&value, "1")];
        lines.extend(self.ended(block(&format!("if ({value} < 1) {{"), restart)));
        let mut body = self.repeated(|maker| maker.statements(depth, 40));
        let next = match self.choices.below(3) {
            0 => format!("{value} + {value}"),
            1 => format!("3 * {value} + 1"),
            _ => format!("{value} * {value} + 1"),
        };
        body.push(self.assignment(&value, &next));
        let limit = self.choices.pick(&[10, 33, 60]);
        lines.extend(self.while_lines(&format!("{value} < {limit}"), body));
        lines
    }

    /// Grows a text in place, and keeps copies that must not grow with it.
    pub fn text_loop(&mut self) -> Vec<String> {
        let [text, copy] = [(); 2].map(|()| {
            let variable = self.new_variable(Type::Text, false);
            self.declare(&variable, true);
            variable.name
        });
        let (counter, course, bound) =
            (self.declared_counter(), self.short_course(), self.any_bound());
        let frame = self.frame(&counter, course, bound);
        let piece = self.choices.pick(&["x", "ñ", "a longer piece of text"]);
        let mut body = vec![self.assignment(&text, &format!("{text} + \"{piece}\""))];
        let kept = if self.choices.chance(30) { self.target(Type::Text) } else { copy.clone() };
        let mut keep = vec![self.assignment(&kept, &text)];
        if self.choices.chance(60) {
            keep = block(&format!("if ({counter} == {}) {{", self.choices.below(4)), keep);
        }
        let at = self.choices.below(2);
        body.splice(at..at, keep);
        let mut lines = self.loop_lines(frame, body);
        lines.extend([text, copy, kept].map(|each| (self.dialect.print)(&each)));
        lines
    }
}
