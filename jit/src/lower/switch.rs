//! Lowers a switch to a jump through a table. Nothing then leads to the blocks of its later tests,
//! and Cranelift drops them.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I32;
use cranelift_codegen::ir::{self, InstBuilder, JumpTableData};
use lamb_opt::analysis::Case;

use super::function::Lowering;

impl Lowering<'_, '_> {
    pub(super) fn switch(&mut self, cases: &[Case]) {
        let constants = cases.iter().map(|case| case.constant);
        let lowest = constants.clone().fold(i64::MAX, i64::min);
        let highest = constants.fold(i64::MIN, i64::max);
        let default = self.blocks[cases[cases.len() - 1].unmatched];
        let mut targets = vec![default; (highest - lowest) as usize + 1];
        // Of two tests for one constant, the first wins.
        for case in cases.iter().rev() {
            targets[(case.constant - lowest) as usize] = self.blocks[case.matched];
        }

        let emitter = &mut *self.emitter;
        let tested = emitter.operand(cases[0].tested, &self.values);
        let index = match lowest {
            0 => tested,
            _ => emitter.builder.ins().iadd_imm_s(tested, lowest.wrapping_neg()),
        };
        // The table's own test for its bounds sees only 32 bits of the index.
        let is_outside =
            emitter.builder.ins().icmp_imm_s(IntCC::UnsignedGreaterThan, index, highest - lowest);
        let inside = emitter.block(&[]);
        emitter.branch(is_outside, (default, &[]), (inside, &[]));
        emitter.enter(inside);
        let mut call = |block: ir::Block| emitter.builder.func.dfg.block_call(block, &[]);
        let entries: Vec<ir::BlockCall> = targets.into_iter().map(&mut call).collect();
        let table = JumpTableData::new(call(default), &entries);
        let table = emitter.builder.create_jump_table(table);
        let index = emitter.builder.ins().ireduce(I32, index);
        emitter.builder.ins().br_table(index, table);
    }
}
