//! Typed quadruples, their verifier and their file formats.
//!
//! This crate is internal to `lamb` and promises no stable interface. It knows no source language
//! and neither back end.

#![forbid(unsafe_code)]

mod builder;
pub mod classic;
mod diagnostic;
mod dominators;
mod flow;
mod lifetimes;
mod line;
mod long_lived;
pub mod obj;
mod origins;
mod program;
mod quad;
pub mod quads;
mod sheet;
pub mod spelling;
mod tail_calls;
mod types;
mod verify;
mod writers;

pub use builder::Builder;
pub use diagnostic::{Diagnostic, Fix, Label, Severity, Span, counted};
pub use dominators::DominatorTree;
pub use flow::{BlockId, Flow};
pub use lifetimes::Lifetime;
pub use line::comments;
pub use origins::{Origin, Origins};
pub use program::{
    BigInt, BoolNotation, Constant, Conventions, FloatNotation, Function, Global, InputUnit,
    IntRange, LambdaSite, Literal, Prints, Program, Site, Slot, SlotKind,
};
pub use quad::{
    BinaryOp, Comparison, ConstantId, FillPattern, FunctionId, GlobalId, Op, Operand, Place, Quad,
    QuadId, SlotId, Statistic, UnaryOp,
};
pub use sheet::{Sheet, SheetLine, Table};
pub use types::{ArrayId, ArrayType, ListId, Signature, SignatureId, Type, Types};
pub use verify::{Verified, verify};
pub use writers::Writers;

/// The result of a reader that stops at the first error.
type Parsed<T> = Result<T, Box<Diagnostic>>;

/// Fails with an error that has only a message.
fn refuse<T>(span: Span, message: impl Into<String>) -> Parsed<T> {
    Err(Diagnostic::new(span, message).into())
}

/// Declares a 32-bit index that cannot be mixed up with any other kind of index.
#[macro_export]
macro_rules! index_type {
    ($(#[$attribute:meta])* $visibility:vis $name:ident) => {
        index_vec::define_index_type! {
            $(#[$attribute])*
            $visibility struct $name = u32;
        }
    };
}

/// Returns whether this is a no-break space, a zero-width space or the like. All count as spaces.
pub fn is_unusual_space(character: char) -> bool {
    let is_zero_width = matches!(character, '\u{200B}'..='\u{200F}' | '\u{2060}' | '\u{FEFF}');
    is_zero_width || (character.is_whitespace() && !character.is_ascii())
}
