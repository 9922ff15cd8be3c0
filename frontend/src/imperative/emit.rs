//! Emits the quadruples of a checked imperative program.

use lamb_ir::{BinaryOp, Builder, Function, Op, Operand, Place, Program, Span, Type, UnaryOp};

use super::rules::{IndexChecks, PrintStyle, Rules};
use super::typed::{Body, Call, Expr, ExprKind, Stmt, Target};
use crate::options::LineForm;

/// Adds the quadruples to `skeleton`, which already has every function and variable.
pub(super) fn emit(skeleton: Program, bodies: &[Body], rules: &Rules, line: LineForm) -> Program {
    let mut emitter = Emitter { rules, line, builder: Builder::new(skeleton) };
    for Body { function, result, statements, end, .. } in bodies {
        emitter.builder.current = *function;
        emitter.statements(statements);
        emitter.emit(
            if result.is_some() { Op::MissingReturn } else { Op::Return { value: None } },
            *end,
        );
    }
    emitter.builder.program
}

struct Emitter<'r> {
    rules: &'r Rules,
    line: LineForm,
    builder: Builder,
}

impl Emitter<'_> {
    fn function(&mut self) -> &mut Function {
        self.builder.function()
    }

    fn emit(&mut self, op: Op, span: Span) {
        self.builder.emit(op, span);
    }

    fn statements(&mut self, statements: &[Stmt]) {
        for statement in statements {
            self.statement(statement);
        }
    }

    fn statement(&mut self, statement: &Stmt) {
        match statement {
            Stmt::Declare(variables) => {
                for declared in variables {
                    if let Some(initialiser) = &declared.initialiser {
                        let value = self.expr(initialiser);
                        self.emit(Op::Assign { value, result: declared.variable }, declared.span);
                    }
                }
            }
            Stmt::Assign(target, value) => {
                self.assign(target, value.has_call, |emitter| emitter.expr(value))
            }
            Stmt::Read(target, span) => {
                self.assign(target, false, |emitter| {
                    emitter.builder.compute(target.ty, *span, |result| Op::Read { result })
                });
            }
            Stmt::Evaluate(expr) => _ = self.expr(expr),
            Stmt::Call(call) => {
                let callee = self.arguments(call);
                self.emit(Op::Call { callee, result: None }, call.span);
            }
            Stmt::If(condition, yes, no) => {
                let test = self.expr(condition);
                let mut onward = self.function().emit_forward_jump(Some(test), condition.span);
                self.statements(yes);
                if let Some(no) = no.as_ref().filter(|no| !no.iter().all(Stmt::only_declares)) {
                    let to_end = self.function().emit_forward_jump(None, condition.span);
                    self.function().backpatch(std::mem::replace(&mut onward, to_end));
                    self.statements(no);
                }
                self.function().backpatch(onward);
            }
            Stmt::While(condition, body) => {
                let target = self.function().quads.next_idx();
                let test = self.expr(condition);
                let to_end = self.function().emit_forward_jump(Some(test), condition.span);
                self.statements(body);
                self.emit(Op::Goto { target }, condition.span);
                self.function().backpatch(to_end);
            }
            Stmt::DoWhile(body, test) => {
                let target = self.function().quads.next_idx();
                self.statements(body);
                let condition = self.expr(test);
                self.emit(Op::GotoIf { condition, when: true, target }, test.span);
            }
            Stmt::Return(value, span) => {
                let value = value.as_ref().map(|value| self.expr(value));
                self.emit(Op::Return { value }, *span);
            }
            Stmt::Print(items, span) => self.print(items, *span),
            Stmt::Fill(array, pattern, _, span) => {
                self.emit(Op::Fill { array: *array, pattern: *pattern }, *span)
            }
        }
    }

    fn print(&mut self, items: &[Expr], span: Span) {
        if self.rules.print != PrintStyle::Line {
            for item in items {
                let value = self.expr(item);
                let as_word = self.rules.print == PrintStyle::Words;
                self.emit(
                    if as_word { Op::WriteWord { value } } else { Op::Write { value } },
                    span,
                );
            }
            return;
        }
        let has_call = items.iter().any(|item| item.has_call);
        let values: Vec<_> = items.iter().map(|item| self.held(item, has_call)).collect();
        for (position, value) in values.into_iter().enumerate() {
            if position > 0 {
                self.builder.write_text(self.line.separator, span);
            }
            self.write_item(value, span);
        }
        self.builder.write_text(self.line.ending, span);
    }

    fn write_item(&mut self, mut value: Operand, span: Span) {
        let ty = self.builder.type_of(value);
        if ty == Type::Int && self.line.has_ints_as_floats {
            value = self.builder.unary(UnaryOp::ToFloat, value, Type::Float, span);
        }
        let quote = if ty == Type::Text && self.line.has_quotes { "\"" } else { "" };
        self.builder.write_text(quote, span);
        self.emit(Op::Write { value }, span);
        self.builder.write_text(quote, span);
    }

    fn one_or_zero(&mut self, truth: &Expr, span: Span) -> Operand {
        let test = self.expr(truth);
        let result = Place::Slot(self.function().add_temporary(Type::Int, span));
        let value = self.builder.size(0);
        self.emit(Op::Assign { value, result }, span);
        let to_end = self.function().emit_forward_jump(Some(test), span);
        let value = self.builder.size(1);
        self.emit(Op::Assign { value, result }, span);
        self.function().backpatch(to_end);
        result.into()
    }

    fn assign(
        &mut self,
        target: &Target,
        value_has_call: bool,
        value: impl FnOnce(&mut Self) -> Operand,
    ) {
        let checks_at_once = self.rules.index_checks == IndexChecks::AtOnce;
        let indexes = self.indexes(target, value_has_call, checks_at_once);
        let value = value(self);
        let op = match self.position(target, indexes, checks_at_once) {
            Some(index) => Op::Store { array: target.variable, index, value },
            None => Op::Assign { value, result: target.variable },
        };
        self.emit(op, target.span);
    }

    fn load(&mut self, target: &Target) -> Operand {
        let checks_at_once =
            self.rules.index_checks == IndexChecks::AtOnce && target.indexes.len() > 1;
        let indexes = self.indexes(target, false, checks_at_once);
        match self.position(target, indexes, checks_at_once) {
            Some(index) => self.builder.binary(
                BinaryOp::Cell,
                [target.variable.into(), index],
                target.ty,
                target.span,
            ),
            None => target.variable.into(),
        }
    }

    fn indexes(&mut self, target: &Target, call_follows: bool, with_checks: bool) -> Vec<Operand> {
        let call_follows =
            call_follows || target.indexes.iter().skip(1).any(|(index, _)| index.has_call);
        let indexes = target.indexes.iter().map(|(index, size)| {
            let index = self.held(index, call_follows);
            if with_checks {
                self.emit(Op::Verify { index, size: *size }, target.span);
            }
            index
        });
        indexes.collect()
    }

    /// Computes an element's position in row-major order. A single index is checked by the access.
    fn position(
        &mut self,
        target: &Target,
        indexes: Vec<Operand>,
        are_checked: bool,
    ) -> Option<Operand> {
        let span = target.span;
        let mut position = None;
        for (index, &(_, size)) in indexes.into_iter().zip(&target.indexes) {
            if !are_checked && target.indexes.len() > 1 {
                self.emit(Op::Verify { index, size }, span);
            }
            position = Some(position.map_or(index, |outer| {
                let size = self.builder.size(size);
                let scaled =
                    self.builder.binary(BinaryOp::Multiply, [outer, size], Type::Int, span);
                self.builder.binary(BinaryOp::Add, [scaled, index], Type::Int, span)
            }));
        }
        position
    }

    /// Evaluates an operand that is used later. A global is copied to a temporary if a call in
    /// between could change it.
    fn held(&mut self, expr: &Expr, call_follows: bool) -> Operand {
        let value = self.expr(expr);
        let may_change = call_follows && matches!(value, Operand::Global(_));
        if may_change { self.builder.copy(value, expr.span) } else { value }
    }

    fn expr(&mut self, expr: &Expr) -> Operand {
        let Expr { ty, span, .. } = *expr;
        match &expr.kind {
            ExprKind::Literal(value, _) => self.builder.constant(value),
            ExprKind::Length(array) => {
                let array = self.builder.program.types.array(self.builder.type_of(*array));
                self.builder.size(array.map_or(0, |array| array.length))
            }
            ExprKind::Truth(scalar) => {
                let value = self.expr(scalar);
                self.builder.truth(value, span)
            }
            ExprKind::OneOrZero(truth) => self.one_or_zero(truth, span),
            ExprKind::Load(target) => self.load(target),
            ExprKind::AsFloats(array) => self.builder.elements_as_floats(*array, ty, span),
            ExprKind::Unary(op, operand) => {
                let operand = self.expr(operand);
                self.builder.unary(*op, operand, ty, span)
            }
            ExprKind::Binary(op, operands) => {
                let left = self.held(&operands[0], operands[1].has_call);
                let right = self.expr(&operands[1]);
                self.builder.binary(*op, [left, right], ty, span)
            }
            ExprKind::Call(call) => {
                let callee = self.arguments(call);
                self.builder.compute(ty, span, |result| Op::Call { callee, result: Some(result) })
            }
        }
    }

    /// Emits the `Era` and `Param`s of a call, and returns the callee.
    fn arguments(&mut self, call: &Call) -> Operand {
        self.emit(Op::Era, call.span);
        for argument in &call.arguments {
            let value = self.expr(argument);
            self.emit(Op::Param { value }, argument.span);
        }
        Operand::Function(call.function)
    }
}

#[cfg(test)]
mod tests {
    use lamb_ir::quads::Listing;

    use crate::Language;

    /// Returns the quadruples of `main`, without their unused fields.
    fn check(luyer: &str) -> String {
        let program = Language::from_id("luyer").unwrap().compile(luyer).unwrap();
        let listing = Listing::of(&program);
        let main = program.functions.last_idx();
        let lines: Vec<_> =
            program.functions[main].quads.indices().map(|quad| listing.line(main, quad)).collect();
        let words = lines.iter().flat_map(|line| line.split_whitespace());
        words.filter(|&word| word != "_").collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn a_loop_tests_first_and_jumps_back() {
        let quads = check("int : n; main { while (n < 3) { n = 5; } }");
        assert_eq!(quads, "0: < n 3 t1 1: gotof t1 4 2: = 5 n 3: goto 0 4: return");
    }

    #[test]
    fn a_global_is_copied_before_a_call_that_could_change_it() {
        let quads = check("int : n; func int : f() { n = 1; ret 2; } main { n = n + f(); }");
        assert_eq!(quads, "0: = n t1 1: era 2: call f t2 3: + t1 t2 t3 4: = t3 n 5: return");
    }
}
