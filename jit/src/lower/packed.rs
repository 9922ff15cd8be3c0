//! Lowers the operations on a list that is packed into one word.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, Value};
use lamb_opt::ssa::{EMPTY_PACKED, Inst, Op, Operand, Width};

use super::emitter::Emitter;

impl Emitter<'_> {
    pub(super) fn on_packed(&mut self, inst: &Inst, args: &[Value], width: Width) -> Value {
        let bits = i64::from(width.bits());
        let below_head = i64::from(i64::BITS - width.bits());
        match (inst.op, &inst.args[..]) {
            (Op::IsEmpty, _) => self.builder.ins().icmp_imm_s(IntCC::Equal, args[0], EMPTY_PACKED),
            (Op::Head, _) => self.builder.ins().sshr_imm_u(args[0], below_head),
            (Op::Tail, _) => self.builder.ins().ishl_imm_u(args[0], bits),
            (Op::Cons, &[_, tail]) => {
                let head = self.builder.ins().ishl_imm_u(args[0], below_head);
                let rest = if let Operand::Packed(word, _) = tail {
                    self.int(width.cons(0, word))
                } else {
                    self.builder.ins().ushr_imm_u(args[1], bits)
                };
                self.builder.ins().bor(head, rest)
            }
            _ => unreachable!("no other operation takes a packed list apart"),
        }
    }
}
