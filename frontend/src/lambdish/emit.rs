//! Emits the quadruples of a Lambdish program, as `docs/obj.md` describes them.
//!
//! That format fixes the order in which temporaries are allocated. An `if` or a list allocates its
//! temporary before its operands do, and every other expression allocates it after them.

use lamb_ir::{
    self as ir, ConstantId, FunctionId, LambdaSite, Literal, Op, Operand, Place, SlotKind, Span,
    Type,
};
use rustc_hash::FxHashMap;

use super::typed::{Constant, Expr, ExprKind, Function, Program};

pub(super) fn emit(checked: Program<'_>) -> ir::Program {
    let mut program = ir::Program::new(ir::obj::CONVENTIONS);
    program.types = checked.types;
    let mut emitter = Emitter { current: program.entry, program, constants: FxHashMap::default() };
    let ids: Vec<_> = checked.functions.iter().map(|function| emitter.declare(function)).collect();
    for (id, function) in ids.into_iter().zip(&checked.functions) {
        emitter.define(id, function);
    }

    let span = checked.entry.span;
    let signature = emitter.program.types.intern_signature(Vec::new(), None);
    emitter.current = emitter.program.functions.push(ir::Function::new("entry", span, signature));
    emitter.program.entry = emitter.current;
    let value = emitter.expr(&checked.entry);
    emitter.emit(Op::Print { value }, span);
    emitter.emit(Op::Return { value: None }, span);
    emitter.program
}

struct Emitter<'s> {
    program: ir::Program,
    current: FunctionId,
    constants: FxHashMap<Constant<'s>, ConstantId>,
}

impl<'s> Emitter<'s> {
    fn declare(&mut self, function: &Function<'s>) -> FunctionId {
        let mut declared =
            ir::Function::new(function.name.text, function.name.span, function.signature);
        let types = &self.program.types.signature(function.signature).parameters;
        for (name, &ty) in function.parameters.iter().zip(types) {
            declared.add_slot(SlotKind::Parameter, name.text, ty, name.span);
        }
        self.program.functions.push(declared)
    }

    fn define(&mut self, id: FunctionId, function: &Function<'s>) {
        let outer = std::mem::replace(&mut self.current, id);
        let value = Some(self.expr(&function.body));
        self.emit(Op::Return { value }, function.body.span);
        self.current = outer;
    }

    fn function(&mut self) -> &mut ir::Function {
        &mut self.program.functions[self.current]
    }

    fn emit(&mut self, op: Op, span: Span) {
        self.function().emit(op, span);
    }

    fn temporary(&mut self, for_expr: &Expr<'s>) -> Place {
        Place::Slot(self.function().add_temporary(for_expr.ty, for_expr.span))
    }

    fn expr(&mut self, expr: &Expr<'s>) -> Operand {
        let result = match &expr.kind {
            ExprKind::Constant(constant) => return Operand::Constant(self.constant(*constant)),
            ExprKind::Parameter(slot) => return Operand::Slot(*slot),
            ExprKind::Function(function) => return Operand::Function(*function),
            ExprKind::Lambda(lambda) => return Operand::Function(self.lambda(lambda)),
            ExprKind::List(elements) => self.list(expr, elements),
            ExprKind::If(parts) => self.conditional(expr, parts),
            ExprKind::Call(callee, arguments) => self.call(expr, callee, arguments),
            ExprKind::Unary(op, at, operand) => {
                let operand = self.expr(operand);
                let result = self.temporary(expr);
                self.emit(Op::Unary { op: *op, operand, result }, *at);
                result
            }
            ExprKind::Binary(op, at, operands) => {
                let left = self.expr(&operands[0]);
                let right = self.expr(&operands[1]);
                let result = self.temporary(expr);
                self.emit(Op::Binary { op: *op, left, right, result }, *at);
                result
            }
        };
        result.into()
    }

    fn constant(&mut self, constant: Constant<'s>) -> ConstantId {
        *self.constants.entry(constant).or_insert_with(|| {
            let (value, spelling) = match constant {
                Constant::Number(spelling) => {
                    let value = spelling.parse().expect("the lexer read it as a float");
                    (Literal::Float(value), Some(spelling.to_owned()))
                }
                Constant::Bool(value) => (Literal::Bool(value), None),
                Constant::Char(value) => (Literal::Char(value), None),
            };
            self.program.constants.push(ir::Constant { value, spelling })
        })
    }

    fn lambda(&mut self, lambda: &Function<'s>) -> FunctionId {
        let jump = self.function().emit_forward_jump(None, lambda.name.span);
        self.function().backpatch(jump);
        let site =
            LambdaSite { parent: self.current, jump, slots_before: self.function().slots.len() };
        let id = self.declare(lambda);
        self.program.functions[id].name = "lambda".to_owned();
        self.program.functions[id].lambda_site = Some(site);
        self.define(id, lambda);
        id
    }

    fn list(&mut self, list: &Expr<'s>, elements: &[Expr<'s>]) -> Place {
        let result = self.temporary(list);
        let element = self.program.types.element(list.ty).expect("a list has a list type");
        self.emit(Op::ListStart { element }, list.span);
        for element in elements {
            let value = self.expr(element);
            self.emit(Op::ListItem { value }, element.span);
        }
        self.emit(Op::ListEnd { result }, list.span);
        result
    }

    fn conditional(&mut self, whole: &Expr<'s>, [condition, yes, no]: &[Expr<'s>; 3]) -> Place {
        let result = self.temporary(whole);
        let test = self.expr(condition);
        let to_else = self.function().emit_forward_jump(Some(test), condition.span);
        let value = self.expr(yes);
        self.emit(Op::Assign { value, result }, yes.span);
        let to_end = self.function().emit_forward_jump(None, yes.span);
        self.function().backpatch(to_else);
        let value = self.expr(no);
        self.emit(Op::Assign { value, result }, no.span);
        self.function().backpatch(to_end);
        result
    }

    fn call(&mut self, call: &Expr<'s>, function: &Expr<'s>, arguments: &[Expr<'s>]) -> Place {
        let mut callee = self.expr(function);
        self.emit(Op::Era, function.span);
        for argument in arguments {
            let value = self.expr(argument);
            self.emit(Op::Param { value }, argument.span);
        }
        if self.arguments_would_hide(function, arguments) {
            let copy = self.temporary(function);
            self.emit(Op::Assign { value: callee, result: copy }, function.span);
            callee = copy.into();
        }
        let result = self.temporary(call);
        self.emit(Op::Call { callee, result: Some(result) }, function.span);
        result
    }

    /// Returns whether an argument will get the address of the parameter that is being called. The
    /// original machine binds the arguments before it reads the callee, so that must be copied
    /// first.
    fn arguments_would_hide(&mut self, callee: &Expr<'s>, arguments: &[Expr<'s>]) -> bool {
        let ExprKind::Parameter(slot) = callee.kind else { return false };
        let is_function = |ty: &Type| matches!(ty, Type::Function(_));
        let earlier =
            self.function().slots[..slot].iter().map(|slot| slot.ty).filter(is_function).count();
        arguments.iter().map(|argument| argument.ty).filter(is_function).count() > earlier
    }
}
