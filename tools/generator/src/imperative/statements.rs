//! Random statements. One choice may give several, such as a loop and what sets its counter.

use lamb_frontend::printer::print_line;
use lamb_frontend::tree::StmtKind;

use super::nodes::*;
use super::variables::Type;
use super::{MAX_COST, MAX_ITERATIONS, Maker};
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
    pub(super) fn statements(&mut self, depth: usize, percent: u32) -> Vec<Stmt> {
        let mut all = Vec::new();
        for count in 0..MAX_STATEMENTS {
            let start = self.choices.position();
            if !self.choices.chance(if count == 0 { 99 } else { percent }) {
                break;
            }
            let has_comment = self.features.has_comments && self.choices.chance(6);
            let comment = has_comment.then(|| self.choices.pick(&LABELS));
            let mut statements = self.statement(depth);
            statements[0].comment = comment;
            all.extend(statements);
            self.choices.end_part(start);
        }
        all
    }

    fn statement(&mut self, depth: usize) -> Vec<Stmt> {
        let features = self.features;
        let is_core = self.options.is_core;
        self.body.cost += MAX_ITERATIONS.pow(self.body.open_loops);
        let may_loop = depth > 0 && self.repeats * MAX_ITERATIONS <= MAX_COST;
        let may_walk_array = features.max_dimensions > 0 && self.repeats <= MAX_ITERATIONS;
        let may_read = !features.readable.is_empty() && self.options.has_input_and_random;
        let mut fillable = self.built_in_operands();
        fillable.retain(|array| array.ty == Type::Int);
        let form = self.choices.weighted(&[
            (8, Form::Print),
            (20, Form::Assign),
            (when(depth > 0, 6), Form::If),
            (when(may_loop, 7), Form::Loop),
            (when(self.can_call(None), 3), Form::Call),
            (when(self.body.result.is_some() && !is_core, 2), Form::EarlyReturn),
            (when(may_walk_array, 2), Form::FillLoop),
            (when(may_walk_array && depth > 1, 1), Form::SearchLoop),
            (when(may_loop, 1), Form::ConvergingLoop),
            // Where ints are floats, as in the original Japtor, such a loop might never end.
            (when(may_loop && depth > 1 && !is_core, 1), Form::LoopNearOverflow),
            (when(may_loop && features.joins_texts, 1), Form::TextLoop),
            (when(depth > 0 && features.passes_arrays && !is_core, 2), Form::ArrayArgument),
            (when(!fillable.is_empty(), 2), Form::Fill),
            (when(may_read, 1), Form::Read),
        ]);
        let statement = match form {
            Form::Print => {
                let ty = self.any_type();
                let mut items = vec![self.expression(ty, 3)];
                if features.has_labels && self.choices.chance(30) {
                    items.insert(0, string(self.choices.pick(&LABELS)));
                    if self.choices.chance(40) {
                        items.push(self.expression(Type::Int, 1));
                    }
                }
                print_line(self.options.language, items)
            }
            Form::Assign => {
                let ty = self.any_type();
                assign(&self.target(ty), self.value_for(ty, 2))
            }
            Form::If => self.conditional(depth - 1),
            Form::FillLoop => return self.fill_loop(),
            Form::SearchLoop => return self.search_loop(),
            Form::ConvergingLoop => return self.converging_loop(depth - 1),
            Form::LoopNearOverflow => return self.loop_near_overflow(),
            Form::TextLoop => return self.text_loop(),
            Form::ArrayArgument => return self.array_argument_call(),
            Form::Loop => return self.counted_loop(depth - 1),
            Form::Call => {
                let drops_result = features.may_drop_results
                    && self.can_call(Some(Type::Int))
                    && self.choices.chance(20);
                evaluate(self.random_call(drops_result.then_some(Type::Int), 1))
            }
            Form::EarlyReturn => if_then(self.condition(), vec![self.return_statement()]),
            Form::Fill => {
                // The original implementation spells `zeros` otherwise.
                let mode = self.choices.weighted(&[
                    (1, "arange"),
                    (1, "ones"),
                    (when(!is_core, 1), "zeros"),
                    (when(self.options.has_input_and_random, 1), "random"),
                ]);
                let array = self.choices.pick(&fillable);
                StmtKind::Fill(Box::new(string(mode)), array.name.into()).into()
            }
            Form::Read => {
                let ty = Some(self.any_type()).filter(|ty| features.readable.contains(ty));
                StmtKind::Read(self.target(ty.unwrap_or(Type::Int)).into_access()).into()
            }
        };
        vec![statement]
    }

    /// An expression that converts to `ty`.
    pub(super) fn value_for(&mut self, ty: Type, depth: usize) -> Expr {
        let is_int = ty == Type::Float && !self.options.is_core && self.choices.chance(15);
        self.converted(if is_int { Type::Int } else { ty }, ty, depth)
    }

    pub(super) fn condition(&mut self) -> Expr {
        self.expression(Type::Bool, 2)
    }

    pub(super) fn return_statement(&mut self) -> Stmt {
        returning(self.body.result.flatten().map(|ty| self.value_for(ty, 2)))
    }

    fn conditional(&mut self, depth: usize) -> Stmt {
        let condition = self.condition();
        let then = self.statements(depth, 45);
        if_else(condition, then, self.else_branch(depth, 0))
    }

    /// `else_ifs` counts those that come before it.
    fn else_branch(&mut self, depth: usize, else_ifs: usize) -> Option<Stmt> {
        let may_chain = self.features.has_else_if && else_ifs < MAX_ELSE_IFS;
        if may_chain && self.choices.chance(if else_ifs == 0 { 20 } else { 45 }) {
            let condition = self.condition();
            let then = self.statements(0, 25);
            return Some(if_else(condition, then, self.else_branch(depth, else_ifs + 1)));
        }
        self.choices.chance(45).then(|| block(self.statements(depth, 35)))
    }
}
