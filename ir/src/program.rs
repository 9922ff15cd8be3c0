//! A whole program: its functions, variables and constants.

pub use dashu_int::IBig as BigInt;
use index_vec::IndexVec;

use crate::quad::{ConstantId, FunctionId, GlobalId, Op, Operand, Quad, QuadId, SlotId};
use crate::{Signature, SignatureId, Span, Type, Types};

#[derive(Clone, Debug)]
pub struct Program {
    pub conventions: Conventions,
    pub types: Types,
    pub constants: IndexVec<ConstantId, Constant>,
    pub globals: IndexVec<GlobalId, Global>,
    pub functions: IndexVec<FunctionId, Function>,
    /// Where the run starts. It has no parameters and no result.
    pub entry: FunctionId,
}

impl Program {
    /// Returns an empty program. Its first function will be the entry, unless `entry` is changed.
    pub fn new(conventions: Conventions) -> Self {
        Self {
            conventions,
            types: Types::default(),
            constants: IndexVec::new(),
            globals: IndexVec::new(),
            functions: IndexVec::new(),
            entry: FunctionId::new(0),
        }
    }

    pub fn has_big_ints(&self) -> bool {
        self.conventions.ints == IntRange::Unbounded
    }

    pub fn signature(&self, function: FunctionId) -> &Signature {
        self.types.signature(self.functions[function].signature)
    }

    /// Returns the type of an operand of `function`.
    pub fn type_of(&self, function: &Function, operand: impl Into<Operand>) -> Type {
        match operand.into() {
            Operand::Slot(slot) => function.slots[slot].ty,
            Operand::Global(global) => self.globals[global].ty,
            Operand::Constant(constant) => self.constants[constant].value.ty(),
            Operand::Function(function) => Type::Function(self.functions[function].signature),
        }
    }
}

/// The choices that differ between languages and that apply to the whole program.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Conventions {
    pub floats: FloatNotation,
    pub bools: BoolNotation,
    pub input: InputUnit,
    /// Whether a call in tail position reuses its caller's frame. Without that, every endless
    /// recursion runs out of memory, which is what learners of an imperative language expect.
    pub tail_calls: bool,
    pub ints: IntRange,
    pub prints: Prints,
}

/// Which of the values that `print` is given are written, once the run has succeeded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Prints {
    Each,
    /// Only the last value is written, as in Lambdish's object files.
    Last,
}

/// How much of the input one `read` takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum InputUnit {
    Line,
    /// The text up to the next white space, after skipping any.
    Word,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum IntRange {
    /// Overflow is a run-time error.
    #[default]
    Bits64,
    /// An int is as large as it needs to be, and as the memory allows.
    Unbounded,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FloatNotation {
    /// Whole numbers as integers, others with six decimals: `3`, `0.500000`, `+Inf`.
    SixDecimals,
    /// As Python's `repr`: `3.0`, `1e+16`, `inf`.
    Python,
    /// As Go's `%v` with an exponent from a million on: `3`, `1e+06`, `+Inf`.
    Go,
    /// As JavaScript's `toString`: `3`, `1e+21`, `Infinity`.
    JavaScript,
    /// As Java's `toString`: `3.0`, `1.0E7`, `Infinity`.
    Java,
    /// As Rust's `{}`, which never has an exponent: `3`, `inf`.
    Rust,
    /// With this many decimals, as C's `%.2f`: `3.00`.
    Decimals(u8),
    /// With at most this many digits, as C's `%.6g`: `3`, `1e+06`.
    Digits(u8),
    /// As Python writes `round(x, 2)`: `3.0`, `0.33`.
    Rounded(u8),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BoolNotation {
    /// `true`
    Lowercase,
    /// `True`
    Capitalised,
    Uppercase,
    /// `1`
    Digits,
    /// `verdadero`
    Spanish,
}

impl BoolNotation {
    pub fn word(self, truth: bool) -> &'static str {
        let words = match self {
            Self::Lowercase => ["false", "true"],
            Self::Capitalised => ["False", "True"],
            Self::Uppercase => ["FALSE", "TRUE"],
            Self::Digits => ["0", "1"],
            Self::Spanish => ["falso", "verdadero"],
        };
        words[usize::from(truth)]
    }
}

impl FloatNotation {
    /// Returns the count of decimals or digits, if the notation has one.
    pub(crate) fn precision(&mut self) -> Option<&mut u8> {
        match self {
            Self::Decimals(count) | Self::Digits(count) | Self::Rounded(count) => Some(count),
            Self::SixDecimals
            | Self::Python
            | Self::Go
            | Self::JavaScript
            | Self::Java
            | Self::Rust => None,
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Constant {
    pub value: Literal,
    /// How a number was written, which an `.obj` file records.
    pub spelling: Option<String>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Literal {
    Int(i64),
    /// An int that needs more than 64 bits.
    BigInt(BigInt),
    Float(f64),
    Bool(bool),
    Char(char),
    Text(String),
}

impl Literal {
    /// Parses decimal digits with an optional sign. Returns `None` if the int is out of range.
    pub fn parse_int(text: &str, range: IntRange) -> Option<Self> {
        if let Ok(value) = text.parse() {
            return Some(Self::Int(value));
        }
        // The library would also take underscores between the digits.
        let digits = text.strip_prefix(['+', '-']).unwrap_or(text);
        let is_wanted =
            range == IntRange::Unbounded && digits.bytes().all(|byte| byte.is_ascii_digit());
        is_wanted.then(|| text.parse().ok().map(Self::BigInt)).flatten()
    }

    pub fn ty(&self) -> Type {
        match self {
            Self::Int(_) | Self::BigInt(_) => Type::Int,
            Self::Float(_) => Type::Float,
            Self::Bool(_) => Type::Bool,
            Self::Char(_) => Type::Char,
            Self::Text(_) => Type::Text,
        }
    }
}

/// A variable that all functions share. It starts as the zero of its type.
#[derive(Clone, Debug)]
pub struct Global {
    pub name: String,
    pub ty: Type,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Slot {
    pub kind: SlotKind,
    /// Empty for a temporary that has no name of its own.
    pub name: String,
    pub ty: Type,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SlotKind {
    /// The parameters are a function's first slots, in order.
    Parameter,
    /// Starts each call as the zero of its type.
    Local,
    /// Must be written before it is read.
    Temporary,
}

#[derive(Clone, Debug)]
pub struct Function {
    pub name: String,
    pub span: Span,
    pub signature: SignatureId,
    pub slots: IndexVec<SlotId, Slot>,
    pub quads: IndexVec<QuadId, Quad>,
    pub lambda_site: Option<LambdaSite>,
}

impl Function {
    pub fn new(name: impl Into<String>, span: Span, signature: SignatureId) -> Self {
        let slots = IndexVec::new();
        let quads = IndexVec::new();
        Self { name: name.into(), span, signature, slots, quads, lambda_site: None }
    }

    pub fn add_slot(&mut self, kind: SlotKind, name: &str, ty: Type, span: Span) -> SlotId {
        self.slots.push(Slot { kind, name: name.to_owned(), ty, span })
    }

    pub fn add_temporary(&mut self, ty: Type, span: Span) -> SlotId {
        self.add_slot(SlotKind::Temporary, "", ty, span)
    }

    pub fn emit(&mut self, op: Op, span: Span) -> QuadId {
        self.quads.push(Quad { op, span })
    }

    /// Emits a jump for [`Self::backpatch`] to complete. With a `condition`, it jumps if false.
    pub fn emit_forward_jump(&mut self, condition: Option<Operand>, span: Span) -> QuadId {
        let target = QuadId::new(0);
        let conditional = condition.map(|condition| Op::GotoIf { condition, when: false, target });
        self.emit(conditional.unwrap_or(Op::Goto { target }), span)
    }

    /// Makes `jump` go to the quadruple that is emitted next.
    pub fn backpatch(&mut self, jump: QuadId) {
        self.set_target(jump, self.quads.next_idx());
    }

    pub(crate) fn set_target(&mut self, jump: QuadId, destination: QuadId) {
        if let Op::Goto { target } | Op::GotoIf { target, .. } = &mut self.quads[jump].op {
            *target = destination;
        }
    }
}

/// Where a lambda was written. An `.obj` file puts its code there, with a jump over it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LambdaSite {
    pub parent: FunctionId,
    /// The parent's `Goto` over the lambda.
    pub jump: QuadId,
    /// How many slots the parent had by then.
    pub slots_before: usize,
}

/// Where something happened at run time.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Site {
    pub function: FunctionId,
    pub span: Span,
}
