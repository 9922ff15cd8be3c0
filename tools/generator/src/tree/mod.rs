//! An imperative program that belongs to no language yet, so that it can be spelt in any dialect.

mod facts;
mod shrink;
mod spell;
mod spelling;

pub use facts::{Facts, Feature};
pub use spell::Target;
pub use spelling::{Block, Comment, Keywords, Logic, Loop, Quotes, Routine, Section, Spelling};

#[derive(Clone, Default, PartialEq)]
pub struct Program {
    pub globals: Vec<Variable>,
    pub functions: Vec<Function>,
    pub main: Function,
    /// Whether comments are written between its parts.
    pub has_comments: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Type {
    Int,
    Float,
    Bool,
    String,
    Char,
}

#[derive(Clone, PartialEq)]
pub struct Variable {
    pub name: String,
    pub ty: Type,
    /// Empty for a scalar.
    pub sizes: Vec<Expr>,
}

#[derive(Clone, Default, PartialEq)]
pub struct Function {
    pub name: String,
    pub result: Option<Type>,
    pub parameters: Vec<Variable>,
    pub locals: Vec<Variable>,
    pub body: Vec<Stmt>,
}

#[derive(Clone, PartialEq)]
pub enum Stmt {
    /// The target is an [`Expr::Place`].
    Assign(Expr, Expr),
    Call(String, Vec<Expr>),
    /// An empty second branch is not written.
    If(Expr, Vec<Stmt>, Vec<Stmt>),
    While(Expr, Vec<Stmt>),
    Return(Option<Expr>),
    /// One line of output.
    Print(Vec<Expr>),
    Read(Expr),
    /// The mode, and the array.
    Fill(String, Expr),
}

#[derive(Clone, PartialEq)]
pub enum Expr {
    /// As it is written.
    Literal(Type, String),
    /// A variable, with its indexes.
    Place(String, Vec<Expr>),
    Group(Box<Expr>),
    Negate(Box<Expr>),
    Not(Box<Expr>),
    /// The operator is written as in C.
    Binary(&'static str, Box<[Expr; 2]>),
    Call(String, Vec<Expr>),
}

impl Program {
    pub fn all_functions(&self) -> impl Iterator<Item = &Function> {
        self.functions.iter().chain([&self.main])
    }

    /// Visits each list of statements, an outer one before those inside it.
    pub fn each_block(&mut self, visit: &mut dyn FnMut(&mut Vec<Stmt>)) {
        [&mut self.main]
            .into_iter()
            .chain(&mut self.functions)
            .for_each(|function| function.each_block(visit));
    }

    /// Visits each expression, an outer one before its parts.
    pub fn each_expr(&mut self, visit: &mut dyn FnMut(&mut Expr)) {
        self.each_block(&mut |block| {
            block
                .iter_mut()
                .flat_map(|statement| statement.parts().0)
                .for_each(|expr| expr.each(visit));
        });
    }
}

impl Function {
    /// Visits each list of statements, an outer one before those inside it.
    pub fn each_block(&mut self, visit: &mut dyn FnMut(&mut Vec<Stmt>)) {
        fn walk(block: &mut Vec<Stmt>, visit: &mut dyn FnMut(&mut Vec<Stmt>)) {
            visit(block);
            block
                .iter_mut()
                .flat_map(|statement| statement.parts().1)
                .for_each(|inner| walk(inner, visit));
        }
        walk(&mut self.body, visit);
    }
}

impl Stmt {
    /// The expressions and the blocks directly inside it.
    fn parts(&mut self) -> (Vec<&mut Expr>, Vec<&mut Vec<Stmt>>) {
        match self {
            Self::Assign(target, value) => (vec![target, value], Vec::new()),
            Self::Call(_, all) | Self::Print(all) => (all.iter_mut().collect(), Vec::new()),
            Self::If(condition, yes, no) => (vec![condition], vec![yes, no]),
            Self::While(condition, body) => (vec![condition], vec![body]),
            Self::Return(value) => (value.iter_mut().collect(), Vec::new()),
            Self::Read(place) | Self::Fill(_, place) => (vec![place], Vec::new()),
        }
    }
}

impl Expr {
    pub fn int(value: u32) -> Self {
        Self::Literal(Type::Int, value.to_string())
    }

    pub fn binary(left: Self, operator: &'static str, right: Self) -> Self {
        Self::Binary(operator, Box::new([left, right]))
    }

    fn parts(&mut self) -> &mut [Self] {
        match self {
            Self::Literal(..) => &mut [],
            Self::Place(_, parts) | Self::Call(_, parts) => parts,
            Self::Group(only) | Self::Negate(only) | Self::Not(only) => std::slice::from_mut(only),
            Self::Binary(_, operands) => &mut operands[..],
        }
    }

    fn each(&mut self, visit: &mut dyn FnMut(&mut Self)) {
        visit(self);
        self.parts().iter_mut().for_each(|part| part.each(visit));
    }
}
