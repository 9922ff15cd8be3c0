//! Lowers the operations on vectors that differ from those on scalars.
//!
//! A condition is a lane of all ones or of all zeros. A lane of a vector of bools is 1 or 0, as an
//! element is.

use cranelift_codegen::ir::types::{F64X2, I8, I8X16, I64X2};
use cranelift_codegen::ir::{InstBuilder, MemFlagsData, Type, Value};
use lamb_opt::ssa::Lane;

use super::emitter::Emitter;

/// A vector may start at any element of an array, so it need not be aligned.
pub(super) const UNALIGNED: MemFlagsData = MemFlagsData::new().with_notrap();

pub(super) fn vector_type(lane: Lane) -> Type {
    match lane {
        Lane::Int => I64X2,
        Lane::Float => F64X2,
        Lane::Bool => I8X16,
    }
}

impl Emitter<'_> {
    pub(super) fn pair(&mut self, ty: Type, [first, second]: [Value; 2]) -> Value {
        let half = self.builder.ins().scalar_to_vector(ty, first);
        self.builder.ins().insertlane(half, second, 1)
    }

    pub(super) fn not_in_lanes(&mut self, lane: Lane, vector: Value) -> Value {
        if lane != Lane::Bool {
            return self.builder.ins().bnot(vector);
        }
        let one = self.builder.ins().iconst(I8, 1);
        let ones = self.builder.ins().splat(I8X16, one);
        self.builder.ins().bxor(vector, ones)
    }

    pub(super) fn select_lanes(
        &mut self,
        lane: Lane,
        condition: Value,
        one: Value,
        other: Value,
    ) -> Value {
        // The values of bools have no bit but the lowest, so their condition needs no other.
        let mask = match lane {
            Lane::Int | Lane::Bool => condition,
            Lane::Float => self.builder.ins().bitcast(F64X2, MemFlagsData::new(), condition),
        };
        self.builder.ins().bitselect(mask, one, other)
    }
}
