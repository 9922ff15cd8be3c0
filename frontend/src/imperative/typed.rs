//! An imperative program that has been checked. Names are resolved, conversions are explicit, and
//! each operator has become the operation of the quadruples that it means here.

use lamb_ir::{BinaryOp, FillPattern, FunctionId, Literal, Place, Span, Type, UnaryOp};

pub(super) struct Program {
    /// Has every function and variable, and no quadruples yet.
    pub(super) skeleton: lamb_ir::Program,
    pub(super) bodies: Vec<Body>,
}

pub(super) struct Body {
    pub(super) function: FunctionId,
    pub(super) statements: Vec<Stmt>,
    pub(super) end: Span,
}

pub(super) enum Stmt {
    Assign(Target, Expr),
    Evaluate(Expr),
    Call(Call),
    If(Expr, Vec<Stmt>, Vec<Stmt>),
    While(Expr, Vec<Stmt>),
    DoWhile(Vec<Stmt>, Expr),
    Return(Option<Expr>, Span),
    Print(Vec<Expr>, Span),
    Read(Target, Span),
    Fill(Place, FillPattern, Span),
}

/// A variable, or a cell if it has indexes.
pub(super) struct Target {
    pub(super) variable: Place,
    /// Each with the size of its dimension.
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
    Literal(Literal),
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
            ExprKind::Literal(_) | ExprKind::AsFloats(_) => false,
            ExprKind::Load(target) => target.indexes.iter().any(|(index, _)| index.has_call),
            ExprKind::Unary(_, operand) => operand.has_call,
            ExprKind::Binary(_, operands) => operands.iter().any(|operand| operand.has_call),
            ExprKind::Call(_) => true,
        };
        Self { kind, ty, span, has_call }
    }

    pub(super) fn literal(value: Literal, span: Span) -> Self {
        let ty = value.ty();
        Self::new(ExprKind::Literal(value), ty, span)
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
