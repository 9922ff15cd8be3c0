//! Decodes x86-64 instructions, in Intel's notation.

use iced_x86::{DecoderOptions, Formatter, IntelFormatter, MemorySize, Mnemonic, OpKind};

use super::{Decoded, Meaning};

const MEANINGS: [(MemorySize, Meaning); 3] = [
    (MemorySize::Int64, Meaning::Int),
    (MemorySize::UInt64, Meaning::Int),
    (MemorySize::Float64, Meaning::Float),
];

pub(super) struct Decoder(IntelFormatter);

impl Decoder {
    pub(super) fn new() -> Self {
        let mut formatter = IntelFormatter::new();
        let options = formatter.options_mut();
        options.set_hex_prefix("0x");
        options.set_hex_suffix("");
        options.set_uppercase_hex(false);
        options.set_branch_leading_zeros(false);
        options.set_signed_immediate_operands(true);
        options.set_show_branch_size(false);
        options.set_space_after_operand_separator(true);
        Self(formatter)
    }

    pub(super) fn decode(&mut self, code: &[u8], offset: usize) -> Decoded {
        let instruction =
            iced_x86::Decoder::with_ip(64, &code[offset..], offset as u64, DecoderOptions::NONE)
                .decode();
        let mut text = String::new();
        self.0.format(&instruction, &mut text);
        let is_jump = instruction.op0_kind() == OpKind::NearBranch64;
        let meaning = MEANINGS.iter().find(|(size, _)| *size == instruction.memory_size());
        let meaning = meaning.map_or(Meaning::Bits, |&(_, meaning)| meaning);
        Decoded {
            text,
            length: instruction.len(),
            constant: (instruction.is_ip_rel_memory_operand())
                .then(|| (instruction.ip_rel_memory_address() as usize, meaning)),
            ends_block: [Mnemonic::Ret, Mnemonic::Jmp, Mnemonic::Ud2]
                .contains(&instruction.mnemonic()),
            target: is_jump.then(|| instruction.near_branch_target() as usize),
        }
    }
}
