//! Emits the quadruples of a checked imperative program.

use lamb_ir::{
    BinaryOp, Comparison, Constant, ConstantId, Function, FunctionId, Literal, Op, Operand, Place,
    Program, SlotKind, Span, Type, UnaryOp,
};
use rustc_hash::FxHashMap;

use super::rules::{IndexChecks, PrintStyle, Rules};
use super::typed::{self, Body, Call, Expr, ExprKind, Stmt, Target};

pub(super) fn emit(checked: typed::Program, rules: &Rules) -> Program {
    let program = checked.skeleton;
    let mut emitter =
        Emitter { rules, current: program.entry, program, constants: FxHashMap::default() };
    for Body { function, statements, end } in &checked.bodies {
        emitter.current = *function;
        emitter.statements(statements);
        let owes_result = emitter.program.signature(*function).result.is_some();
        emitter
            .emit(if owes_result { Op::MissingReturn } else { Op::Return { value: None } }, *end);
    }
    emitter.program
}

/// Tells constants apart, by their bits where `==` would not.
#[derive(PartialEq, Eq, Hash)]
enum ConstantKey {
    Bits(Type, u64),
    Text(String),
}

struct Emitter<'r> {
    rules: &'r Rules,
    program: Program,
    current: FunctionId,
    constants: FxHashMap<ConstantKey, ConstantId>,
}

impl Emitter<'_> {
    fn function(&mut self) -> &mut Function {
        &mut self.program.functions[self.current]
    }

    fn emit(&mut self, op: Op, span: Span) {
        self.function().emit(op, span);
    }

    /// Emits an operation whose result goes to a new temporary.
    fn compute(&mut self, ty: Type, span: Span, op: impl FnOnce(Place) -> Op) -> Operand {
        let result = Place::Slot(self.function().add_temporary(ty, span));
        self.emit(op(result), span);
        result.into()
    }

    fn binary(
        &mut self,
        op: BinaryOp,
        left: Operand,
        right: Operand,
        ty: Type,
        span: Span,
    ) -> Operand {
        self.compute(ty, span, |result| Op::Binary { op, left, right, result })
    }

    fn constant(&mut self, value: &Literal) -> Operand {
        let key = match *value {
            Literal::Int(number) => ConstantKey::Bits(Type::Int, number.cast_unsigned()),
            Literal::Float(number) => ConstantKey::Bits(Type::Float, number.to_bits()),
            Literal::Bool(truth) => ConstantKey::Bits(Type::Bool, truth.into()),
            Literal::Char(character) => ConstantKey::Bits(Type::Char, character.into()),
            Literal::Text(ref text) => ConstantKey::Text(text.clone()),
        };
        let add = || self.program.constants.push(Constant { value: value.clone(), spelling: None });
        Operand::Constant(*self.constants.entry(key).or_insert_with(add))
    }

    fn size(&mut self, size: u64) -> Operand {
        self.constant(&Literal::Int(i64::try_from(size).unwrap_or(i64::MAX)))
    }

    fn statements(&mut self, statements: &[Stmt]) {
        for statement in statements {
            self.statement(statement);
        }
    }

    fn statement(&mut self, statement: &Stmt) {
        match statement {
            Stmt::Assign(target, value) => {
                self.assign(target, value.has_call, |emitter| emitter.expr(value))
            }
            Stmt::Read(target, span) => {
                self.assign(target, false, |emitter| {
                    emitter.compute(target.ty, *span, |result| Op::Read { result })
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
                if !no.is_empty() {
                    let to_end = self.function().emit_forward_jump(None, condition.span);
                    self.function().land(std::mem::replace(&mut onward, to_end));
                    self.statements(no);
                }
                self.function().land(onward);
            }
            Stmt::While(condition, body) => {
                let target = self.function().quads.next_idx();
                let test = self.expr(condition);
                let to_end = self.function().emit_forward_jump(Some(test), condition.span);
                self.statements(body);
                self.emit(Op::Goto { target }, condition.span);
                self.function().land(to_end);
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
            Stmt::Fill(array, pattern, span) => {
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
                self.write_text(" ", span);
            }
            self.emit(Op::Write { value }, span);
        }
        self.write_text("\n", span);
    }

    fn write_text(&mut self, text: &str, span: Span) {
        let value = self.constant(&Literal::Text(text.to_owned()));
        self.emit(Op::Write { value }, span);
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
            Some(index) => {
                self.binary(BinaryOp::Cell, target.variable.into(), index, target.ty, target.span)
            }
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

    /// The position of a cell in row-major order. A lone index is checked by the access itself.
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
                let size = self.size(size);
                let scaled = self.binary(BinaryOp::Multiply, outer, size, Type::Int, span);
                self.binary(BinaryOp::Add, scaled, index, Type::Int, span)
            }));
        }
        position
    }

    /// Evaluates something whose value is used later. A variable is read when its turn comes, so a
    /// global is copied if a call could change it in the meantime.
    fn held(&mut self, expr: &Expr, call_follows: bool) -> Operand {
        match self.expr(expr) {
            value @ Operand::Global(_) if call_follows => {
                self.compute(expr.ty, expr.span, |result| Op::Assign { value, result })
            }
            value => value,
        }
    }

    fn expr(&mut self, expr: &Expr) -> Operand {
        let Expr { ty, span, .. } = *expr;
        match &expr.kind {
            ExprKind::Literal(value) => self.constant(value),
            ExprKind::Load(target) => self.load(target),
            ExprKind::AsFloats(array) => self.cells_as_floats(*array, ty, span),
            ExprKind::Unary(op, operand) => {
                let operand = self.expr(operand);
                self.compute(ty, span, |result| Op::Unary { op: *op, operand, result })
            }
            ExprKind::Binary(op, operands) => {
                let (left, right) =
                    (self.held(&operands[0], operands[1].has_call), self.expr(&operands[1]));
                self.binary(*op, left, right, ty, span)
            }
            ExprKind::Call(call) => {
                let callee = self.arguments(call);
                self.compute(ty, span, |result| Op::Call { callee, result: Some(result) })
            }
        }
    }

    /// Passes the arguments, and gives the callee.
    fn arguments(&mut self, call: &Call) -> Operand {
        self.emit(Op::Era, call.span);
        for argument in &call.arguments {
            let value = self.expr(argument);
            self.emit(Op::Param { value }, argument.span);
        }
        Operand::Function(call.function)
    }

    /// A loop that converts an array of ints into a hidden local of type `floats`.
    fn cells_as_floats(&mut self, ints: Place, floats: Type, span: Span) -> Operand {
        let length = self.program.types.array(floats).map_or(0, |array| array.length);
        let (zero, one, length) = (self.size(0), self.size(1), self.size(length));
        let array =
            Place::Slot(self.function().add_slot(SlotKind::Local, "converted", floats, span));
        let counter = Place::Slot(self.function().add_temporary(Type::Int, span));
        let index = counter.into();
        self.emit(Op::Assign { value: zero, result: counter }, span);

        let target = self.function().quads.next_idx();
        let test =
            self.binary(BinaryOp::Compare(Comparison::Less), index, length, Type::Bool, span);
        let to_end = self.function().emit_forward_jump(Some(test), span);
        let operand = self.binary(BinaryOp::Cell, ints.into(), index, Type::Int, span);
        let value = self.compute(Type::Float, span, |result| Op::Unary {
            op: UnaryOp::ToFloat,
            operand,
            result,
        });
        self.emit(Op::Store { array, index, value }, span);
        self.emit(Op::Binary { op: BinaryOp::Add, left: index, right: one, result: counter }, span);
        self.emit(Op::Goto { target }, span);
        self.function().land(to_end);
        array.into()
    }
}
