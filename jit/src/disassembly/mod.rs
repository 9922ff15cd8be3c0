//! Disassembles machine code, and shows callees by name and constants by value.

#[cfg_attr(target_arch = "x86_64", path = "x86_64.rs")]
#[cfg_attr(not(target_arch = "x86_64"), path = "aarch64.rs")]
mod processor;

use std::collections::BTreeSet;

use cranelift_module::ModuleRelocTarget;
use lamb_ir::Span;
use lamb_opt::inspect::Line;

use crate::codegen::MachineCode;

/// One instruction, as a processor's decoder sees it.
struct Decoded {
    text: String,
    length: usize,
    /// The offset of the constant that it reads from among the code, and what it takes that for.
    constant: Option<(usize, Meaning)>,
    /// Whether the bytes after it are reached only by a jump.
    ends_block: bool,
    /// The offset that it may jump to.
    target: Option<usize>,
}

#[derive(Clone, Copy)]
enum Meaning {
    Int,
    Float,
    /// The instruction does not say, as when it only loads a vector register.
    Bits,
}

/// Returns the listing of one symbol. Constants and padding lie between blocks, so only the bytes
/// that control can reach are decoded.
pub(crate) fn disassemble(code: &MachineCode, names: &[String]) -> Vec<Line> {
    let mut relocations: Vec<_> = code.relocations.iter().collect();
    relocations.sort_by_key(|each| each.offset);
    let mut lines = Vec::new();
    let mut seen = BTreeSet::new();
    let mut waiting = vec![0];
    let mut decoder = processor::Decoder::new();
    while let Some(offset) = waiting.pop() {
        if offset >= code.bytes.len() || !seen.insert(offset) {
            continue;
        }
        let Decoded { mut text, length, constant, ends_block, target } =
            decoder.decode(&code.bytes, offset);
        let relocation = relocations
            .get(relocations.partition_point(|each| (each.offset as usize) < offset))
            .filter(|each| (each.offset as usize) < offset + length);
        if let Some(&ModuleRelocTarget::User { index, .. }) = relocation.map(|each| &each.name) {
            let (operation, _address) = text.rsplit_once(' ').unwrap_or_default();
            text = format!("{operation} {}", names[index as usize]);
        } else {
            text.extend(constant.and_then(|constant| describe_constant(code, constant)));
            waiting.extend(target);
        }
        waiting.extend((!ends_block).then_some(offset + length));
        lines.push((offset, text));
    }
    lines.sort_unstable();
    let line = |(offset, text): (usize, String)| {
        let mark = code.origins.get(code.origins.partition_point(|(bytes, _)| bytes.end <= offset));
        let origin =
            mark.filter(|(bytes, _)| bytes.contains(&offset)).map(|&(_, at)| Span::new(at, at));
        Line { text: format!("  {offset:>#6x}  {text}"), origin }
    };
    lines.into_iter().map(line).collect()
}

fn describe_constant(code: &MachineCode, (offset, meaning): (usize, Meaning)) -> Option<String> {
    let bytes = *code.bytes.get(offset..)?.first_chunk::<8>()?;
    Some(match meaning {
        Meaning::Int => format!("  ; {}", i64::from_le_bytes(bytes)),
        Meaning::Float => format!("  ; {:?}", f64::from_le_bytes(bytes)),
        Meaning::Bits => format!("  ; {:#x}", u64::from_le_bytes(bytes)),
    })
}
