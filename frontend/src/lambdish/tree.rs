//! A Lambdish program as it was written.

use std::rc::Rc;

use lamb_ir::{Span, Type, Types};

use crate::syntax::{Name, Parsed, depth_over};

#[derive(Debug)]
pub(super) struct Program<'s> {
    pub(super) functions: Vec<Function<'s>>,
    pub(super) entry: Expr<'s>,
}

/// A declared function, or a lambda, whose name is its `#`.
#[derive(Debug)]
pub(super) struct Function<'s> {
    pub(super) name: Name<'s>,
    pub(super) parameters: Vec<Parameter<'s>>,
    pub(super) result: Annotation,
    pub(super) body: Expr<'s>,
    /// From the name to the closing bracket.
    pub(super) span: Span,
    pub(super) closing_bracket: Span,
}

#[derive(Debug)]
pub(super) struct Parameter<'s> {
    pub(super) ty: Annotation,
    pub(super) name: Name<'s>,
}

/// A type as it was written. The lexer's limit on nested brackets also limits its depth.
#[derive(Debug)]
pub(super) struct Annotation {
    pub(super) kind: AnnotationKind,
    pub(super) span: Span,
}

#[derive(Debug)]
pub(super) enum AnnotationKind {
    Num,
    Bool,
    Char,
    List(Box<Annotation>),
    Function(Vec<Annotation>, Box<Annotation>),
}

impl Annotation {
    /// Returns the type that the annotation stands for.
    pub(super) fn intern(&self, types: &mut Types) -> Type {
        match &self.kind {
            AnnotationKind::Num => Type::Float,
            AnnotationKind::Bool => Type::Bool,
            AnnotationKind::Char => Type::Char,
            AnnotationKind::List(element) => {
                let element = element.intern(types);
                types.list_of(element)
            }
            AnnotationKind::Function(parameters, result) => {
                let parameters = parameters.iter().map(|each| each.intern(types)).collect();
                let result = result.intern(types);
                Type::Function(types.intern_signature(parameters, Some(result)))
            }
        }
    }
}

#[derive(Debug)]
pub(super) struct Expr<'s> {
    pub(super) kind: ExprKind<'s>,
    pub(super) span: Span,
    depth: usize,
}

#[derive(Debug)]
pub(super) enum ExprKind<'s> {
    /// A parameter, a function, or a built-in, which may be spelled as an operator.
    Name(&'s str),
    Number(&'s str),
    Bool(bool),
    Char(Rc<str>),
    String(Rc<str>),
    EmptyList(Box<Annotation>),
    List(Vec<Expr<'s>>),
    Lambda(Box<Function<'s>>),
    Call(Box<Expr<'s>>, Vec<Expr<'s>>),
}

impl<'s> ExprKind<'s> {
    /// Returns the expressions directly inside this one.
    pub(super) fn parts(&self) -> impl Iterator<Item = &Expr<'s>> {
        let (first, others) = match self {
            Self::List(elements) => (None, &elements[..]),
            Self::Lambda(lambda) => (Some(&lambda.body), &[][..]),
            Self::Call(callee, arguments) => (Some(&**callee), &arguments[..]),
            Self::Name(_)
            | Self::Number(_)
            | Self::Bool(_)
            | Self::Char(_)
            | Self::String(_)
            | Self::EmptyList(_) => (None, &[][..]),
        };
        first.into_iter().chain(others)
    }
}

impl<'s> Expr<'s> {
    pub(super) fn new(kind: ExprKind<'s>, span: Span) -> Parsed<'s, Self> {
        let deepest = kind.parts().map(|part| part.depth).max();
        let depth = deepest.map_or(Ok(0), |deepest| depth_over([deepest], span))?;
        Ok(Self { kind, span, depth })
    }

    /// Returns the name, if the expression is just a name.
    pub(super) fn name(&self) -> Option<&'s str> {
        if let ExprKind::Name(name) = self.kind { Some(name) } else { None }
    }
}
