//! The optimiser's own form of a program: static single assignment (Cytron and others, 1991), with
//! block parameters where the paper has φ-functions.
//!
//! Block 0 is where a function starts; its parameters are the function's and nothing jumps to it.
//! Only a jump passes arguments. Each target of a branch has that branch as its one predecessor,
//! so whatever belongs on an edge goes at the start of its target.

mod block;
mod effect;
mod function;
mod gate;
mod op;
mod operand;
mod packed;
#[cfg(test)]
pub(crate) mod parse;
mod print;

use lamb_ir::index_type;

pub use block::{BlockData, Exit, Inst, Usage};
pub(crate) use effect::{Effect, GlobalSet, Memory};
pub(crate) use function::Lengths;
pub(crate) use function::nowhere_in;
pub use function::{Function, Module, MovableArray, Records, StaticCell, is_placed};
pub use gate::{Flag, Gate, MAX_GATE_PARAMS, Scout};
pub use op::{BitOp, Failure, Field, FloatOp, Guards, MAX_WHOLE, Op, Service, Speculation};
pub use operand::{Lane, MAX_FLAT_LENGTH, Operand, Operands, Ty, small_word};
pub use packed::{EMPTY_PACKED, Width};

index_type!(pub Value);
index_type!(pub Block);
index_type!(
    /// Names the types of the fields of a record or a tuple, which the module lists.
    pub RecordId
);

pub const ENTRY: Block = Block::from_raw_unchecked(0);
