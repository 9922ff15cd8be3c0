//! Lowers the addresses of array elements, and the loads and stores of globals, elements and
//! fields.

use cranelift_codegen::ir::{self, InstBuilder};
use lamb_opt::ssa::{Operand, Ty};

use super::emitter::TRUSTED;
use super::function::Lowering;
use super::machine_type;
use super::plan::MAX_FOLDED_OFFSET;
use super::vectors::UNALIGNED;

impl Lowering<'_, '_> {
    /// Returns the address of an element, as a value and an offset from it.
    pub(super) fn element_address(&mut self, args: &[Operand], ty: Ty) -> (ir::Value, i32) {
        let emitter = &mut *self.emitter;
        let small = args[1].int().filter(|index| index.unsigned_abs() < MAX_FOLDED_OFFSET);
        let sum = args[1].value().and_then(|index| self.plan.sums[index]);
        let (index, constant) =
            sum.or(small.map(|index| (Operand::Int(0), index as i32))).unwrap_or((args[1], 0));
        let shift = i64::from(ty.element_bytes().ilog2());
        let offset = constant << shift;
        let from = |start: i64| i32::try_from(start.saturating_add(offset.into())).ok();
        let in_global =
            args[0].global_array().and_then(|it| from(emitter.target.layout.offset(it)));
        let in_row =
            self.rows.get(&args[0]).and_then(|&(row, start)| Some((row, from(start.into())?)));
        let (start, offset) = match in_global {
            Some(offset) => (emitter.base(), offset),
            None => in_row.unwrap_or_else(|| (emitter.operand(args[0], &self.values), offset)),
        };
        if index == Operand::Int(0) {
            return (start, offset);
        }
        let index = emitter.operand(index, &self.values);
        let distance =
            if shift == 0 { index } else { emitter.builder.ins().ishl_imm_u(index, shift) };
        (emitter.builder.ins().iadd(start, distance), offset)
    }

    /// Stores if there is something to store, and otherwise loads. Memory holds a reference of its
    /// own, so a load retains the value and a store releases the old one.
    pub(super) fn access(
        &mut self,
        (address, offset): (ir::Value, i32),
        ty: Ty,
        stored: Option<ir::Value>,
    ) -> Option<ir::Value> {
        let emitter = &mut *self.emitter;
        let flags = if let Ty::Vector(_) = ty { UNALIGNED } else { TRUSTED };
        let loaded = (stored.is_none() || ty.is_counted())
            .then(|| emitter.builder.ins().load(machine_type(ty), flags, address, offset));
        if let Some(stored) = stored {
            emitter.builder.ins().store(flags, stored, address, offset);
        }
        match (loaded, stored) {
            (Some(old), Some(_)) => emitter.release(old, ty),
            (Some(loaded), None) if ty.is_counted() => emitter.retain(loaded, ty),
            _ => {}
        }
        loaded
    }
}
