//! The typed tree of an imperative program. Names are resolved, conversions are explicit, and each
//! operator has become the operation that its quadruple will have.

use std::rc::Rc;

use lamb_ir::{BinaryOp, FillPattern, FunctionId, Literal, Place, Span, Type, UnaryOp};

use super::tree::Scalar;

pub(super) struct Program {
    /// The program with every function and variable, but no quadruples yet.
    pub(super) skeleton: lamb_ir::Program,
    /// In the order of the source. The last is the entry, which sets the globals and calls `main`.
    pub(super) bodies: Vec<Body>,
}

pub(super) struct Body {
    pub(super) function: FunctionId,
    pub(super) parameters: Vec<Declared>,
    pub(super) result: Option<Scalar>,
    pub(super) statements: Vec<Stmt>,
    pub(super) end: Span,
}

pub(super) struct Declared {
    pub(super) variable: Place,
    pub(super) scalar: Scalar,
    pub(super) dimensions: Vec<u64>,
    pub(super) initialiser: Option<Expr>,
    /// The offsets of its `var` section, and of the type in its line of names.
    pub(super) group: Option<(usize, usize)>,
    pub(super) span: Span,
}

pub(super) enum Stmt {
    Declare(Vec<Declared>),
    Assign(Target, Expr),
    Evaluate(Expr),
    Call(Call),
    If(Expr, Vec<Stmt>, Option<Vec<Stmt>>),
    While(Expr, Vec<Stmt>),
    DoWhile(Vec<Stmt>, Expr),
    Return(Option<Expr>, Span),
    Print(Vec<Expr>, Span),
    Read(Target, Span),
    /// The string is the mode as it was written, which classic quadruples show.
    Fill(Place, FillPattern, Rc<str>, Span),
}

impl Stmt {
    pub(super) fn only_declares(&self) -> bool {
        matches!(self, Self::Declare(all) if all.iter().all(|each| each.initialiser.is_none()))
    }
}

/// A variable, or an element if it has indexes.
pub(super) struct Target {
    pub(super) variable: Place,
    /// Each index, with the size of its dimension.
    pub(super) indexes: Vec<(Expr, u64)>,
    pub(super) ty: Type,
    pub(super) span: Span,
}

pub(super) struct Call {
    pub(super) function: FunctionId,
    pub(super) arguments: Vec<Expr>,
    pub(super) span: Span,
}

pub(super) struct Expr {
    pub(super) kind: ExprKind,
    pub(super) ty: Type,
    /// Where a run-time error points.
    pub(super) span: Span,
    /// Whether evaluating it may change a global.
    pub(super) has_call: bool,
}

pub(super) enum ExprKind {
    Literal(Literal, Scalar),
    /// The number of elements in an array.
    Length(Place),
    /// Whether a scalar differs from the zero of its type.
    Truth(Box<Expr>),
    /// A bool as an int.
    OneOrZero(Box<Expr>),
    /// An array is loaded whole only as an argument or for a statistic.
    Load(Box<Target>),
    /// An array of ints, as an argument for an array of floats.
    AsFloats(Place),
    Unary(UnaryOp, Box<Expr>),
    Binary(BinaryOp, Box<[Expr; 2]>),
    Call(Call),
}

impl Expr {
    pub(super) fn new(kind: ExprKind, ty: Type, span: Span) -> Self {
        let has_call = match &kind {
            ExprKind::Literal(..) | ExprKind::Length(_) | ExprKind::AsFloats(_) => false,
            ExprKind::Load(target) => target.indexes.iter().any(|(index, _)| index.has_call),
            ExprKind::Truth(operand)
            | ExprKind::OneOrZero(operand)
            | ExprKind::Unary(_, operand) => operand.has_call,
            ExprKind::Binary(_, operands) => operands.iter().any(|operand| operand.has_call),
            ExprKind::Call(_) => true,
        };
        Self { kind, ty, span, has_call }
    }

    /// Returns whether evaluating this calls a function for which `wanted` is true.
    pub(super) fn calls_any(&self, wanted: &impl Fn(FunctionId) -> bool) -> bool {
        let in_part = |part: &Self| part.calls_any(wanted);
        match &self.kind {
            _ if !self.has_call => false,
            ExprKind::Literal(..) | ExprKind::Length(_) | ExprKind::AsFloats(_) => false,
            ExprKind::Load(target) => target.indexes.iter().any(|(index, _)| in_part(index)),
            ExprKind::Truth(operand)
            | ExprKind::OneOrZero(operand)
            | ExprKind::Unary(_, operand) => in_part(operand),
            ExprKind::Binary(_, operands) => operands.iter().any(in_part),
            ExprKind::Call(call) => wanted(call.function) || call.arguments.iter().any(in_part),
        }
    }

    /// A literal that the source does not contain. It lies just before `near`, and has no text.
    pub(super) fn implied(value: Literal, scalar: Scalar, near: Span) -> Self {
        Self::new(ExprKind::Literal(value, scalar), scalar.representation(), near.before())
    }

    pub(super) fn whole(variable: Place, ty: Type, span: Span) -> Self {
        Self::new(
            ExprKind::Load(Box::new(Target { variable, indexes: Vec::new(), ty, span })),
            ty,
            span,
        )
    }

    pub(super) fn unary(op: UnaryOp, operand: Self, ty: Type, span: Span) -> Self {
        Self::new(ExprKind::Unary(op, Box::new(operand)), ty, span)
    }

    pub(super) fn binary(op: BinaryOp, operands: [Self; 2], ty: Type, span: Span) -> Self {
        Self::new(ExprKind::Binary(op, Box::new(operands)), ty, span)
    }
}
