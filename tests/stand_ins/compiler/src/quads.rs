//! A compiled program: its quadruples, its constants and its function directory.

use crate::cube::{Operator, Type};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Value {
    Int(i64),
    Float(f64),
    Bool(bool),
}

impl Value {
    pub(crate) fn float(self) -> f64 {
        match self {
            Self::Int(number) => number as f64,
            Self::Float(number) => number,
            Self::Bool(truth) => f64::from(truth),
        }
    }

    pub(crate) fn convert(self, target: Type) -> Self {
        match target {
            Type::Int if matches!(self, Self::Int(_)) => self,
            Type::Int => Self::Int(self.float() as i64),
            Type::Float => Self::Float(self.float()),
            Type::Bool => Self::Bool(self.float() != 0.0),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Segment {
    Global,
    Local,
    Temporary,
    Constant,
}

/// A cell of memory, with the type that the compiler gave it.
#[derive(Clone, Copy)]
pub(crate) struct Place {
    pub(crate) segment: Segment,
    pub(crate) index: usize,
    pub(crate) ty: Type,
}

impl Place {
    /// Gives the virtual address that a listing shows.
    pub(crate) fn address(self) -> usize {
        1000 + 3000 * self.segment as usize + 1000 * self.ty as usize + self.index
    }
}

pub(crate) enum Item {
    Text(String),
    Value(Place),
}

/// One instruction. A place that is written comes last, and the value takes that place's type.
pub(crate) enum Quad {
    Binary(Operator, Place, Place, Place),
    Negate(Place, Place),
    Assign(Place, Place),
    Goto(usize),
    GotoFalse(Place, usize),
    Param(Place),
    Gosub(usize),
    /// Leaves a function, or ends the program in main.
    Leave,
    /// Stands at the end of a typed function, which no run should reach.
    NoResult,
    Print(Vec<Item>),
}

pub(crate) struct Function {
    pub(crate) name: String,
    pub(crate) parameters: Vec<Type>,
    /// The global cell through which a typed function gives its result.
    pub(crate) result: Option<Place>,
    pub(crate) start: usize,
    /// The parameters, and then the other locals.
    pub(crate) locals: Variables,
}

/// The names and places of a scope's variables, in the order of their cells.
pub(crate) type Variables = Vec<(String, Place)>;

#[derive(Default)]
pub(crate) struct Program {
    /// Each quadruple with the line that it came from.
    pub(crate) quads: Vec<(Quad, usize)>,
    pub(crate) constants: Vec<Value>,
    pub(crate) functions: Vec<Function>,
    pub(crate) globals: Variables,
    /// The first quadruple of main.
    pub(crate) start: usize,
    /// The locals of main, which only a bug gives it.
    pub(crate) locals: Variables,
    /// Each call's function, after the quadruple at which the work on its arguments begins.
    pub(crate) calls: Vec<(usize, usize)>,
}
