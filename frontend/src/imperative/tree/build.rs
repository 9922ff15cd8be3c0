//! Builds the nodes of a tree that comes from no source text, and so has empty spans.

use lamb_ir::{Comparison, Span};

use super::{
    Access, Annotation, Body, Declaration, Expr, ExprKind, Function, Infix, Main, Operator, Prefix,
    Program, Scalar, Stmt, StmtKind,
};
use crate::syntax::Name;

pub const EQUAL: Infix = Infix::Compare(Comparison::Equal);
pub const NOT_EQUAL: Infix = Infix::Compare(Comparison::NotEqual);
pub const LESS: Infix = Infix::Compare(Comparison::Less);
pub const LESS_OR_EQUAL: Infix = Infix::Compare(Comparison::LessOrEqual);
pub const GREATER: Infix = Infix::Compare(Comparison::Greater);
pub const GREATER_OR_EQUAL: Infix = Infix::Compare(Comparison::GreaterOrEqual);

impl<'s> From<&'s str> for Name<'s> {
    fn from(text: &'s str) -> Self {
        Self { text, span: Span::default() }
    }
}

impl<'s> From<ExprKind<'s>> for Expr<'s> {
    fn from(kind: ExprKind<'s>) -> Self {
        Self { kind, span: Span::default(), depth: 0 }
    }
}

impl<'s> From<StmtKind<'s>> for Stmt<'s> {
    fn from(kind: StmtKind<'s>) -> Self {
        Self { kind, span: Span::default(), comment: None, depth: 0 }
    }
}

impl<'s> Expr<'s> {
    /// This expression as the left operand of `operator`.
    pub fn with(self, operator: Infix, right: Self) -> Self {
        let operator = Operator { kind: operator, span: Span::default() };
        ExprKind::Binary(operator, Box::new([self, right])).into()
    }

    pub fn plus(self, right: Self) -> Self {
        self.with(Infix::Add, right)
    }

    pub fn minus(self, right: Self) -> Self {
        self.with(Infix::Subtract, right)
    }

    pub fn times(self, right: Self) -> Self {
        self.with(Infix::Multiply, right)
    }

    pub fn prefixed(self, operator: Prefix) -> Self {
        ExprKind::Unary(Operator { kind: operator, span: Span::default() }, Box::new(self)).into()
    }

    /// In brackets, whether or not it needs them.
    pub fn grouped(self) -> Self {
        ExprKind::Group(Box::new(self)).into()
    }

    /// # Panics
    /// Unless the expression is a variable or an element of an array.
    pub fn into_access(self) -> Box<Access<'s>> {
        let ExprKind::Access(access) = self.kind else { panic!("{self:?} cannot be assigned to") };
        access
    }
}

pub fn float(digits: &str) -> Expr<'_> {
    ExprKind::Float(digits).into()
}

pub fn boolean<'s>(value: bool) -> Expr<'s> {
    ExprKind::Bool(value).into()
}

pub fn string<'s>(text: &str) -> Expr<'s> {
    ExprKind::String(text.into()).into()
}

pub fn named(name: &str) -> Expr<'_> {
    indexed(name, Vec::new())
}

pub fn indexed<'s>(name: &'s str, indexes: Vec<Expr<'s>>) -> Expr<'s> {
    ExprKind::Access(Box::new(Access { name: name.into(), indexes, span: Span::default() })).into()
}

pub fn call<'s>(name: &'s str, arguments: Vec<Expr<'s>>) -> Expr<'s> {
    ExprKind::Call(name.into(), arguments).into()
}

pub fn assign<'s>(target: &Expr<'s>, value: Expr<'s>) -> Stmt<'s> {
    StmtKind::Assign(target.clone().into_access(), Span::default(), Box::new(value)).into()
}

pub fn evaluate(call: Expr<'_>) -> Stmt<'_> {
    StmtKind::Evaluate(Box::new(call)).into()
}

pub fn returning(value: Option<Expr<'_>>) -> Stmt<'_> {
    StmtKind::Return(value.map(Box::new)).into()
}

pub fn block(statements: Vec<Stmt<'_>>) -> Stmt<'_> {
    StmtKind::Block(statements).into()
}

pub fn if_then<'s>(condition: Expr<'s>, then: Vec<Stmt<'s>>) -> Stmt<'s> {
    if_else(condition, then, None)
}

pub fn if_else<'s>(
    condition: Expr<'s>,
    then: Vec<Stmt<'s>>,
    otherwise: Option<Stmt<'s>>,
) -> Stmt<'s> {
    StmtKind::If(Box::new(condition), Box::new(block(then)), otherwise.map(Box::new)).into()
}

pub fn while_loop<'s>(condition: Expr<'s>, body: Vec<Stmt<'s>>) -> Stmt<'s> {
    StmtKind::While(Box::new(condition), Box::new(block(body))).into()
}

pub fn declaration<'s>(name: &'s str, ty: Scalar, dimensions: Vec<Expr<'s>>) -> Declaration<'s> {
    let ty = Annotation { scalar: Some(ty), span: Span::default() };
    Declaration { dimensions, ..Declaration::plain(ty, name.into()) }
}

pub fn body<'s>(locals: Vec<Declaration<'s>>, statements: Vec<Stmt<'s>>) -> Body<'s> {
    Body::new(locals, statements, Span::default())
}

pub fn function<'s>(
    name: &'s str,
    parameters: Vec<Declaration<'s>>,
    result: Option<Scalar>,
    body: Body<'s>,
) -> Function<'s> {
    let result = Annotation { scalar: result, span: Span::default() };
    Function { result, name: name.into(), parameters, body }
}

pub fn program<'s>(
    globals: Vec<Declaration<'s>>,
    functions: Vec<Function<'s>>,
    main: Body<'s>,
) -> Program<'s> {
    Program::new(globals, functions, Main::block(Span::default(), main))
}
