//! The syntax tree of a program in any of the imperative languages.
//!
//! The parsers and the generator build it. The checker, the printer and the grader read it.

pub mod build;

use std::rc::Rc;

use lamb_ir::{Comparison, Span, Type};

use crate::syntax::{Name, Parsed, depth_over};

#[derive(Clone, Debug)]
pub struct Program<'s> {
    /// Kept only where the function directory shows it.
    pub name: Option<Name<'s>>,
    pub items: Vec<Item<'s>>,
    pub main: Main<'s>,
}

impl<'s> Program<'s> {
    pub(crate) fn new(
        globals: Vec<Declaration<'s>>,
        functions: Vec<Function<'s>>,
        main: Main<'s>,
    ) -> Self {
        let items = std::iter::once(Item::Globals(globals))
            .chain(functions.into_iter().map(Item::Function));
        Self { name: None, items: items.collect(), main }
    }

    pub fn globals(&self) -> impl Iterator<Item = &Declaration<'s>> {
        self.items.iter().flat_map(|item| match item {
            Item::Globals(globals) => &globals[..],
            Item::Function(_) => &[],
        })
    }

    /// Main is among them only in a language where it is an ordinary function.
    pub fn functions(&self) -> impl Iterator<Item = &Function<'s>> {
        self.items.iter().filter_map(|item| match item {
            Item::Globals(_) => None,
            Item::Function(function) => Some(function),
        })
    }
}

#[derive(Clone, Debug)]
pub enum Item<'s> {
    Globals(Vec<Declaration<'s>>),
    Function(Function<'s>),
}

#[derive(Clone, Debug)]
pub enum Main<'s> {
    /// A block of its own, which nothing can call.
    Block(Function<'s>),
    /// The function named `main`. If there is none, the error points at this span.
    Function(Span),
    /// The file is empty, and the program does nothing.
    Absent,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scalar {
    Int,
    Float,
    /// A float that comes from dividing ints, and that may be truncated where an int is needed.
    Quotient,
    Bool,
    String,
    /// Any text, like a string, but the two never mix.
    Char,
}

impl Scalar {
    pub(super) fn is_number(self) -> bool {
        self.representation().is_number()
    }

    /// The nearest type that a variable can have.
    pub(super) fn declarable(self) -> Self {
        if self == Self::Quotient { Self::Float } else { self }
    }

    pub(super) fn representation(self) -> Type {
        match self {
            Self::Int => Type::Int,
            Self::Float | Self::Quotient => Type::Float,
            Self::Bool => Type::Bool,
            Self::String | Self::Char => Type::Text,
        }
    }
}

/// A type keyword. `void` has no scalar.
#[derive(Clone, Copy, Debug)]
pub struct Annotation {
    pub scalar: Option<Scalar>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Declaration<'s> {
    pub ty: Annotation,
    pub name: Name<'s>,
    pub dimensions: Vec<Expr<'s>>,
    pub initialiser: Option<Box<Expr<'s>>>,
    /// The offset of its `var`, where one `var` may have several groups of names after it.
    pub section: Option<usize>,
}

impl<'s> Declaration<'s> {
    pub(crate) fn plain(ty: Annotation, name: Name<'s>) -> Self {
        Self { ty, name, dimensions: Vec::new(), initialiser: None, section: None }
    }

    pub(crate) fn group(ty: Annotation, names: Vec<Name<'s>>) -> Vec<Self> {
        names.into_iter().map(|name| Self::plain(ty, name)).collect()
    }

    pub(crate) fn in_section(self, start: usize) -> Self {
        Self { section: Some(start), ..self }
    }
}

#[derive(Clone, Debug)]
pub struct Function<'s> {
    pub result: Annotation,
    pub name: Name<'s>,
    pub parameters: Vec<Declaration<'s>>,
    pub body: Body<'s>,
}

impl<'s> Function<'s> {
    pub(crate) fn new(
        (result, name, parameters): (Annotation, Name<'s>, Vec<Declaration<'s>>),
        body: Body<'s>,
    ) -> Self {
        Self { result, name, parameters, body }
    }

    /// Where its result type or its name is, whichever comes first.
    pub(crate) fn start(&self) -> Span {
        self.result.span.min(self.name.span)
    }
}

impl<'s> Main<'s> {
    /// The checker names it, as the file spells the keyword.
    pub(crate) fn block(keyword: Span, body: Body<'s>) -> Self {
        let (result, name) =
            (Annotation { scalar: None, span: keyword }, Name { text: "", span: keyword });
        Self::Block(Function { result, name, parameters: Vec::new(), body })
    }
}

#[derive(Clone, Debug)]
pub struct Body<'s> {
    pub statements: Vec<Stmt<'s>>,
    pub closing_brace: Span,
}

impl<'s> Body<'s> {
    pub(crate) fn new(
        declarations: Vec<Declaration<'s>>,
        statements: Vec<Stmt<'s>>,
        closing_brace: Span,
    ) -> Self {
        let mut all = Stmt::with_declarations(Vec::new(), declarations);
        all.extend(statements);
        Self { statements: all, closing_brace }
    }

    /// If its only statement is a block, as in `[ vars { } ]`, that block becomes the body.
    pub(crate) fn without_inner_block(mut self) -> Self {
        let mut actions =
            self.statements.iter().skip_while(|each| matches!(each.kind, StmtKind::Declare(_)));
        let has_one_action = actions.nth(1).is_none();
        let is_whole =
            |last: &mut Stmt<'_>| has_one_action && matches!(last.kind, StmtKind::Block(_));
        if let Some(Stmt { kind: StmtKind::Block(inner), span, .. }) =
            self.statements.pop_if(is_whole)
        {
            self.statements.extend(inner);
            self.closing_brace =
                Span::new(span.end().saturating_sub(1).max(span.start()), span.end());
        }
        self
    }

    /// The variables that it declares outside any inner block.
    pub fn locals(&self) -> impl Iterator<Item = &Declaration<'s>> {
        self.statements.iter().flat_map(|statement| {
            if let StmtKind::Declare(all) = &statement.kind { &all[..] } else { &[] }
        })
    }

    /// With the declarations that stand before its braces.
    pub(crate) fn after(self, declarations: Vec<Declaration<'s>>) -> Self {
        Self::new(declarations, self.statements, self.closing_brace)
    }
}

#[derive(Clone, Debug)]
pub struct Stmt<'s> {
    pub kind: StmtKind<'s>,
    pub span: Span,
    /// For the printer to write on the line before. The parsers set none.
    pub comment: Option<&'s str>,
    depth: usize,
}

#[derive(Clone, Debug)]
pub enum StmtKind<'s> {
    Declare(Vec<Declaration<'s>>),
    /// The span is that of the `=`.
    Assign(Box<Access<'s>>, Span, Box<Expr<'s>>),
    Evaluate(Box<Expr<'s>>),
    Block(Vec<Stmt<'s>>),
    If(Box<Expr<'s>>, Box<Stmt<'s>>, Option<Box<Stmt<'s>>>),
    While(Box<Expr<'s>>, Box<Stmt<'s>>),
    DoWhile(Box<Stmt<'s>>, Box<Expr<'s>>),
    Return(Option<Box<Expr<'s>>>),
    Print(Vec<Expr<'s>>),
    Read(Box<Access<'s>>),
    /// The mode, and the array.
    Fill(Box<Expr<'s>>, Name<'s>),
}

impl<'s> StmtKind<'s> {
    /// The statements directly inside this one.
    pub fn inner_statements(&self) -> impl Iterator<Item = &Stmt<'s>> {
        let (first, last) = match self {
            Self::Block(statements) => (&statements[..], None),
            Self::If(_, yes, no) => (std::slice::from_ref(&**yes), no.as_deref()),
            Self::While(_, body) | Self::DoWhile(body, _) => (&[][..], Some(&**body)),
            Self::Declare(_)
            | Self::Assign(..)
            | Self::Evaluate(_)
            | Self::Return(_)
            | Self::Print(_)
            | Self::Read(_)
            | Self::Fill(..) => (&[][..], None),
        };
        first.iter().chain(last)
    }
}

impl<'s> Stmt<'s> {
    pub(crate) fn new(kind: StmtKind<'s>, span: Span) -> Parsed<'s, Self> {
        let deepest = kind.inner_statements().map(|each| each.depth).max();
        let depth = match deepest {
            // The braces of an `if` or a loop are one level with it.
            Some(deepest) if !matches!(kind, StmtKind::Block(_)) => depth_over([deepest], span)?,
            _ => deepest.unwrap_or(0),
        };
        Ok(Self { kind, span, comment: None, depth })
    }

    /// Returns the statements, and after them one that holds the declarations, if there are any.
    pub(crate) fn with_declarations(
        mut statements: Vec<Self>,
        declarations: Vec<Declaration<'s>>,
    ) -> Vec<Self> {
        if let Some(first) = declarations.first() {
            let span = first.name.span;
            statements.push(Self { span, ..StmtKind::Declare(declarations).into() });
        }
        statements
    }

    /// The statements of a block. Any other statement counts as a block of one.
    pub fn as_block(&self) -> &[Self] {
        if let StmtKind::Block(inner) = &self.kind { inner } else { std::slice::from_ref(self) }
    }
}

/// A variable, or an element of an array.
#[derive(Clone, Debug)]
pub struct Access<'s> {
    pub name: Name<'s>,
    pub indexes: Vec<Expr<'s>>,
    pub span: Span,
}

impl<'s> Access<'s> {
    pub(crate) fn new(name: Name<'s>, indexes: Vec<Expr<'s>>, end: usize) -> Self {
        Self { name, indexes, span: Span::new(name.span.start(), end) }
    }
}

#[derive(Clone, Debug)]
pub struct Expr<'s> {
    pub kind: ExprKind<'s>,
    pub span: Span,
    depth: usize,
}

#[derive(Clone, Debug)]
pub enum ExprKind<'s> {
    Int(&'s str),
    Float(&'s str),
    Bool(bool),
    String(Rc<str>),
    Char(Rc<str>),
    Access(Box<Access<'s>>),
    Group(Box<Expr<'s>>),
    Unary(Operator<Prefix>, Box<Expr<'s>>),
    Binary(Operator<Infix>, Box<[Expr<'s>; 2]>),
    Call(Name<'s>, Vec<Expr<'s>>),
    Random(Box<[Expr<'s>; 2]>),
}

#[derive(Clone, Copy, Debug)]
pub struct Operator<Kind> {
    pub kind: Kind,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Prefix {
    Minus,
    Plus,
    Not,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Infix {
    Add,
    Subtract,
    Multiply,
    Divide,
    Compare(Comparison),
    And,
    Or,
}

impl Infix {
    pub fn is_arithmetic(self) -> bool {
        matches!(self, Self::Add | Self::Subtract | Self::Multiply | Self::Divide)
    }
}

impl<'s> ExprKind<'s> {
    /// The expressions directly inside this one.
    pub fn parts(&self) -> &[Expr<'s>] {
        match self {
            Self::Access(access) => &access.indexes,
            Self::Group(only) | Self::Unary(_, only) => std::slice::from_ref(&**only),
            Self::Binary(_, pair) | Self::Random(pair) => &pair[..],
            Self::Call(_, arguments) => arguments,
            Self::Int(_) | Self::Float(_) | Self::Bool(_) | Self::String(_) | Self::Char(_) => &[],
        }
    }
}

impl<'s> Expr<'s> {
    pub(crate) fn new(kind: ExprKind<'s>, span: Span) -> Parsed<'s, Self> {
        let children = kind.parts();
        let at = if let ExprKind::Binary(operator, _) = kind { operator.span } else { span };
        let depth = if children.is_empty() {
            0
        } else {
            depth_over(children.iter().map(|each| each.depth), at)?
        };
        Ok(Self { kind, span, depth })
    }

    pub(crate) fn binary(left: Self, operator: Operator<Infix>, right: Self) -> Parsed<'s, Self> {
        let span = left.span.to(right.span);
        Self::new(ExprKind::Binary(operator, Box::new([left, right])), span)
    }

    pub(super) fn ungrouped(&self) -> &Self {
        if let ExprKind::Group(inner) = &self.kind { inner.ungrouped() } else { self }
    }

    /// Whether it calls a function or draws a random number.
    pub(super) fn has_effect(&self) -> bool {
        matches!(self.kind, ExprKind::Call(..) | ExprKind::Random(_))
            || self.kind.parts().iter().any(Self::has_effect)
    }

    /// The name, if the expression is nothing else.
    pub(super) fn bare_name(&self) -> Option<Name<'s>> {
        let ExprKind::Access(access) = &self.kind else { return None };
        access.indexes.is_empty().then_some(access.name)
    }
}
