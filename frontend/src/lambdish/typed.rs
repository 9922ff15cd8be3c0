//! A Lambdish program that has been checked: names are resolved and every expression has a type.

use lamb_ir::{BinaryOp, FunctionId, SignatureId, SlotId, Span, Type, Types, UnaryOp};

use crate::syntax::Name;

pub(super) struct Program<'s> {
    pub(super) types: Types,
    /// A declared function's `FunctionId` is its position here.
    pub(super) functions: Vec<Function<'s>>,
    pub(super) entry: Expr<'s>,
}

pub(super) struct Function<'s> {
    pub(super) name: Name<'s>,
    pub(super) signature: SignatureId,
    pub(super) parameters: Vec<Name<'s>>,
    pub(super) body: Expr<'s>,
}

pub(super) struct Expr<'s> {
    pub(super) kind: ExprKind<'s>,
    pub(super) ty: Type,
    pub(super) span: Span,
}

pub(super) enum ExprKind<'s> {
    Constant(Constant<'s>),
    Parameter(SlotId),
    Function(FunctionId),
    Lambda(Box<Function<'s>>),
    List(Vec<Expr<'s>>),
    If(Box<[Expr<'s>; 3]>),
    /// The span is that of the built-in's name, where a run-time error points.
    Unary(UnaryOp, Span, Box<Expr<'s>>),
    Binary(BinaryOp, Span, Box<[Expr<'s>; 2]>),
    Call(Box<Expr<'s>>, Vec<Expr<'s>>),
}

/// Two numbers are the same constant only if they are spelled alike, as in an `.obj` file.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Constant<'s> {
    Number(&'s str),
    Bool(bool),
    Char(char),
}

impl<'s> Expr<'s> {
    pub(super) fn constant(constant: Constant<'s>, span: Span) -> Self {
        let ty = match constant {
            Constant::Number(_) => Type::Float,
            Constant::Bool(_) => Type::Bool,
            Constant::Char(_) => Type::Char,
        };
        Self { kind: ExprKind::Constant(constant), ty, span }
    }
}
