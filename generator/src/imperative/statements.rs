//! Statements, as lines.

use super::variables::{Type, Variable};
use super::{MOST_COST, Maker, block};
use crate::choices::when;

const MOST_STATEMENTS: usize = 9;
const MOST_ROUNDS: usize = 6;

#[derive(Clone, Copy)]
enum Form {
    Print,
    Assign,
    If,
    Loop,
    Call,
    EarlyReturn,
    Fill,
    Sweep,
    Read,
}

impl Maker<'_> {
    /// After each statement there is another with a chance of `percent`.
    pub(super) fn statements(&mut self, depth: usize, percent: u32) -> Vec<String> {
        let mut lines = Vec::new();
        for count in 0..MOST_STATEMENTS {
            let start = self.choices.position();
            if !self.choices.chance(if count == 0 { 99 } else { percent }) {
                break;
            }
            lines.extend(self.statement(depth));
            self.choices.end_part(start);
        }
        lines
    }

    fn statement(&mut self, depth: usize) -> Vec<String> {
        let (dialect, is_core) = (self.dialect, self.options.is_core);
        self.body.cost += self.body.counters.iter().map(|_| MOST_ROUNDS).product::<usize>();
        let mut fillable = self.built_in_operands();
        fillable.retain(|array| array.ty == Type::Int);
        let form = self.choices.weighted(&[
            (8, Form::Print),
            (20, Form::Assign),
            (when(depth > 0, 6), Form::If),
            (when(depth > 0 && self.repeats * MOST_ROUNDS <= MOST_COST, 9), Form::Loop),
            (when(self.can_call(None), 3), Form::Call),
            (when(self.body.result.is_some() && !is_core, 2), Form::EarlyReturn),
            (when(dialect.most_dimensions > 0 && self.repeats <= MOST_ROUNDS, 1), Form::Sweep),
            (when(!fillable.is_empty(), 2), Form::Fill),
            (when(dialect.has_read_and_random && self.options.has_input_and_random, 1), Form::Read),
        ]);
        let line = match form {
            Form::Print => {
                let ty = self.any_type();
                (dialect.print)(&self.expression(ty, 3).text)
            }
            Form::Assign => {
                let ty = self.any_type();
                let (target, value) = (self.target(ty), self.value_for(ty, 2));
                self.assignment(&target, &value)
            }
            Form::If => return self.conditional(depth - 1),
            Form::Sweep => return self.sweep(),
            Form::Loop => return self.counted_loop(depth - 1),
            Form::Call => {
                let dropped = dialect.may_drop_results
                    && self.can_call(Some(Type::Int))
                    && self.choices.chance(20);
                self.call(dropped.then_some(Type::Int), 1) + ";"
            }
            Form::EarlyReturn => return block(&self.if_line(), vec![self.return_line()]),
            Form::Fill => {
                // The original spells `zeros` otherwise.
                let mode = self.choices.weighted(&[
                    (1, "arange"),
                    (1, "ones"),
                    (when(!is_core, 1), "zeros"),
                    (when(self.options.has_input_and_random, 1), "random"),
                ]);
                format!("fill(\"{mode}\", {});", self.choices.pick(&fillable).name)
            }
            Form::Read => {
                let ty = self.any_type();
                format!("read({});", self.target(ty))
            }
        };
        vec![line]
    }

    /// An expression that converts to `ty`.
    pub(super) fn value_for(&mut self, ty: Type, depth: usize) -> String {
        let ty = if ty == Type::Float && !self.options.is_core && self.choices.chance(15) {
            Type::Int
        } else {
            ty
        };
        self.expression(ty, depth).text
    }

    pub(super) fn assignment(&self, target: &str, value: &str) -> String {
        format!("{}{target} = {value};", self.dialect.assign)
    }

    fn if_line(&mut self) -> String {
        format!("if ({}) {{", self.expression(Type::Bool, 2).text)
    }

    pub(super) fn return_line(&mut self) -> String {
        let value = self.body.result.flatten().map(|ty| format!(" {}", self.value_for(ty, 2)));
        format!("{}{};", self.dialect.return_keyword, value.unwrap_or_default())
    }

    /// The lines of an `if` or a loop, with whatever follows its last brace.
    pub(super) fn ended(&self, mut lines: Vec<String>) -> Vec<String> {
        lines.last_mut().into_iter().for_each(|last| last.push_str(self.dialect.after_block));
        lines
    }

    fn conditional(&mut self, depth: usize) -> Vec<String> {
        let mut lines = block(&self.if_line(), self.statements(depth, 45));
        if self.choices.chance(45) {
            lines.pop();
            lines.extend(block("} else {", self.statements(depth, 35)));
        }
        self.ended(lines)
    }

    /// Sets a run of cells in a long array to one value, and prints two of them.
    fn sweep(&mut self) -> Vec<String> {
        const SIZE: usize = 80;
        let (ty, counter) = (self.any_type(), self.new_counter());
        let array = Variable { sizes: vec![SIZE as i64], ..self.new_variable(ty, false) };
        let value = self.expression(ty, 0).text;
        self.declare(&array, true);
        self.declare(&counter, false);
        let (start, end, name) =
            (self.choices.below(10), 1 + self.choices.below(SIZE - 1), counter.name);
        let cell = |index: &dyn ToString| self.dialect.indexed(&array.name, &[index.to_string()]);
        let body = vec![
            self.assignment(&cell(&name), &value),
            self.assignment(&name, &format!("{name} + 1")),
        ];
        let mut lines = vec![self.assignment(&name, &start.to_string())];
        lines.extend(block(&format!("while ({name} < {end}) {}", self.dialect.loop_body), body));
        lines.extend([end / 2, end].map(|index| (self.dialect.print)(&cell(&index))));
        lines
    }

    fn counted_loop(&mut self, depth: usize) -> Vec<String> {
        let counter = self.new_counter();
        // A recursive call would reset a global counter.
        self.declare(&counter, self.body.result.is_none());
        let name = counter.name;
        let (low, high) =
            (self.choices.below(2) as i64, 1 + self.choices.below(MOST_ROUNDS - 1) as i64);
        let inclusive = when(self.dialect.has_all_comparisons, 3);
        let (first, test, step) = match self.choices.weighted(&[
            (8, 0),
            (inclusive, 1),
            (inclusive, 2),
            (1, 3),
            (1, 4),
        ]) {
            0 => (low, format!("{name} < {}", high + 1), "+ 1"),
            1 => (low, format!("{name} <= {high}"), "+ 1"),
            2 => (high, format!("{name} >= {low}"), "- 1"),
            3 => (low, format!("{} > {name}", high + 1), "+ 2"),
            _ => (low, format!("{name} {} {}", self.dialect.not_equal, high + 1), "+ 1"),
        };
        self.body.counters.push((name.clone(), low, high));
        self.repeats *= MOST_ROUNDS;
        let mut body = self.statements(depth, 60);
        self.repeats /= MOST_ROUNDS;
        self.body.counters.pop();

        body.push(self.assignment(&name, &format!("{name} {step}")));
        let mut lines = vec![self.assignment(&name, &first.to_string())];
        lines.extend(block(&format!("while ({test}) {}", self.dialect.loop_body), body));
        self.ended(lines)
    }
}
