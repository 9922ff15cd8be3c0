//! Decodes AArch64 instructions.

use yaxpeax_arch::{Decoder as _, U8Reader};
use yaxpeax_arm::armv8::a64::{InstDecoder, Opcode, Operand, SIMDSizeCode};

use super::{Decoded, Meaning};

const LENGTH: usize = 4;
const BLOCK_ENDS: [Opcode; 6] =
    [Opcode::B, Opcode::BR, Opcode::RET, Opcode::RETAA, Opcode::RETAB, Opcode::UDF];

pub(super) struct Decoder(InstDecoder);

impl Decoder {
    pub(super) fn new() -> Self {
        Self(InstDecoder::default())
    }

    pub(super) fn decode(&mut self, code: &[u8], offset: usize) -> Decoded {
        let mut decoded = Decoded {
            text: "(bad)".to_owned(),
            length: LENGTH,
            constant: None,
            ends_block: false,
            target: None,
        };
        let Ok(instruction) = self.0.decode(&mut U8Reader::new(&code[offset..])) else {
            return decoded;
        };
        decoded.text = instruction.to_string();
        decoded.ends_block = BLOCK_ENDS.contains(&instruction.opcode);
        for operand in instruction.operands {
            let Operand::PCOffset(distance) = operand else { continue };
            // The listing numbers its lines from the start of the function, so operands do too.
            let place = offset.wrapping_add_signed(distance as isize);
            decoded.text = decoded.text.replace(&operand.to_string(), &format!("{place:#x}"));
            if [Opcode::LDR, Opcode::ADR, Opcode::ADRP].contains(&instruction.opcode) {
                let meaning = match (instruction.opcode, instruction.operands[0]) {
                    (Opcode::LDR, Operand::Register(..)) => Meaning::Int,
                    (Opcode::LDR, Operand::SIMDRegister(SIMDSizeCode::D, _)) => Meaning::Float,
                    _ => Meaning::Bits,
                };
                decoded.constant = Some((place, meaning));
            } else {
                decoded.target = Some(place);
            }
        }
        decoded
    }
}
