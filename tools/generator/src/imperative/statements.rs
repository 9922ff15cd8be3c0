//! Statements, as lines.

use super::variables::Type;
use super::{MAX_COST, MAX_ROUNDS, Maker, block};
use crate::choices::when;

const MAX_STATEMENTS: usize = 9;
const MAX_ELSE_IFS: usize = 4;
const LABELS: [&str; 3] = ["value", "so far", "if end"];

#[derive(Clone, Copy)]
enum Form {
    Print,
    Assign,
    If,
    Loop,
    Call,
    EarlyReturn,
    Fill,
    FillLoop,
    SearchLoop,
    ConvergingLoop,
    LoopNearOverflow,
    TextLoop,
    ArrayArgument,
    Read,
}

impl Maker<'_> {
    /// After each statement there is another with a chance of `percent`.
    pub fn statements(&mut self, depth: usize, percent: u32) -> Vec<String> {
        let mut lines = Vec::new();
        for count in 0..MAX_STATEMENTS {
            let start = self.choices.position();
            if !self.choices.chance(if count == 0 { 99 } else { percent }) {
                break;
            }
            if let Some([open, close]) = self.dialect.comment.filter(|_| self.choices.chance(6)) {
                lines.push(format!("{open} {}{close}", self.choices.pick(&LABELS)));
            }
            lines.extend(self.statement(depth));
            self.choices.end_part(start);
        }
        lines
    }

    fn statement(&mut self, depth: usize) -> Vec<String> {
        let (dialect, is_core) = (self.dialect, self.options.is_core);
        self.body.cost += MAX_ROUNDS.pow(self.body.open_loops);
        let may_loop = depth > 0 && self.repeats * MAX_ROUNDS <= MAX_COST;
        let may_sweep = dialect.most_dimensions > 0 && self.repeats <= MAX_ROUNDS;
        let mut fillable = self.built_in_operands();
        fillable.retain(|array| array.ty == Type::Int);
        let form = self.choices.weighted(&[
            (8, Form::Print),
            (20, Form::Assign),
            (when(depth > 0, 6), Form::If),
            (when(may_loop, 7), Form::Loop),
            (when(self.can_call(None), 3), Form::Call),
            (when(self.body.result.is_some() && !is_core, 2), Form::EarlyReturn),
            (when(may_sweep, 2), Form::FillLoop),
            (when(may_sweep && depth > 1, 1), Form::SearchLoop),
            (when(may_loop, 1), Form::ConvergingLoop),
            // Where ints are floats, as in the original Japtor, such a loop might never end.
            (when(may_loop && depth > 1 && !is_core, 1), Form::LoopNearOverflow),
            (when(may_loop && dialect.joins_texts, 1), Form::TextLoop),
            (when(depth > 0 && dialect.passes_arrays && !is_core, 2), Form::ArrayArgument),
            (when(!fillable.is_empty(), 2), Form::Fill),
            (
                when(!dialect.readable.is_empty() && self.options.has_input_and_random, 1),
                Form::Read,
            ),
        ]);
        let line = match form {
            Form::Print => {
                let ty = self.any_type();
                let mut items = vec![self.expression(ty, 3).text];
                if let Some(quote) = dialect.label_quote.filter(|_| self.choices.chance(30)) {
                    items.insert(0, format!("{quote}{}{quote}", self.choices.pick(&LABELS)));
                    if self.choices.chance(40) {
                        items.push(self.expression(Type::Int, 1).text);
                    }
                }
                (dialect.print)(&items.join(", "))
            }
            Form::Assign => {
                let ty = self.any_type();
                let (target, value) = (self.target(ty), self.value_for(ty, 2));
                self.assignment(&target, &value)
            }
            Form::If => return self.conditional(depth - 1),
            Form::FillLoop => return self.fill_loop(),
            Form::SearchLoop => return self.search_loop(),
            Form::ConvergingLoop => return self.converging_loop(depth - 1),
            Form::LoopNearOverflow => return self.loop_near_overflow(),
            Form::TextLoop => return self.text_loop(),
            Form::ArrayArgument => return self.array_argument_call(),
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
                let ty = Some(self.any_type()).filter(|ty| dialect.readable.contains(ty));
                let ty = ty.unwrap_or(Type::Int);
                format!("read({});", self.target(ty))
            }
        };
        vec![line]
    }

    /// An expression that converts to `ty`.
    pub fn value_for(&mut self, ty: Type, depth: usize) -> String {
        let is_int = ty == Type::Float && !self.options.is_core && self.choices.chance(15);
        self.converted(if is_int { Type::Int } else { ty }, ty, depth).text
    }

    pub fn assignment(&self, target: &str, value: &str) -> String {
        format!("{}{target} = {value};", self.dialect.assign)
    }

    pub fn if_line(&mut self) -> String {
        format!("if ({}) {{", self.expression(Type::Bool, 2).text)
    }

    pub fn return_line(&mut self) -> String {
        let value = self.body.result.flatten().map(|ty| format!(" {}", self.value_for(ty, 2)));
        format!("{}{};", self.dialect.return_keyword, value.unwrap_or_default())
    }

    /// The lines of an `if` or a loop, with whatever follows its last brace.
    pub fn ended(&self, mut lines: Vec<String>) -> Vec<String> {
        lines.last_mut().into_iter().for_each(|last| last.push_str(self.dialect.after_block));
        lines
    }

    fn conditional(&mut self, depth: usize) -> Vec<String> {
        let mut lines = block(&self.if_line(), self.statements(depth, 45));
        let may_chain = !self.options.is_core || self.dialect.has_core_else_if;
        for count in 0..MAX_ELSE_IFS {
            if !may_chain || !self.choices.chance(if count == 0 { 20 } else { 45 }) {
                break;
            }
            lines.pop();
            lines.extend(block(&format!("}} else {}", self.if_line()), self.statements(0, 25)));
        }
        if self.choices.chance(45) {
            lines.pop();
            lines.extend(block("} else {", self.statements(depth, 35)));
        }
        self.ended(lines)
    }
}
