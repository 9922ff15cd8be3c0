//! Puts the machine code of all functions together in executable memory.

#![allow(unsafe_code)]

use cranelift_jit::{ArenaMemoryProvider, JITBuilder, JITModule};
use cranelift_module::{FuncId, Module as _, default_libcall_names};
use rustc_hash::FxHashMap;

use crate::CompileError;
use crate::codegen::{Compiler, failure};
use crate::lower::{Symbol, Target};
use crate::placement::{LINE_BYTES, STEP_BYTES};
use crate::request::Request;

/// Owns the executable memory. No address in it outlives this.
pub(crate) struct Code {
    module: Option<JITModule>,
    pub(crate) entries: Entries,
}

/// The ways into the code. Each is the address of a C function that takes a heap's base address
/// and the host.
#[derive(Default)]
pub(crate) struct Entries {
    /// Runs the program.
    pub(crate) start: usize,
    /// Each runs the scout of the gate with its number.
    pub(crate) scouts: FxHashMap<usize, usize>,
    /// The most stack that is taken between two checks: a frame of each function, and one more.
    pub(crate) unchecked_bytes: usize,
}

impl Drop for Code {
    fn drop(&mut self) {
        if let Some(module) = self.module.take() {
            // SAFETY: a run borrows this, so no native code is running, and the entries die here too.
            unsafe { module.free_memory() };
        }
    }
}

/// Returns the linked code, and each symbol's requests to the host by the symbol's number.
pub(crate) fn link(
    compiler: &Compiler,
    target: &Target<'_>,
) -> Result<(Code, Vec<Vec<Request>>), CompileError> {
    let compiled = compiler.compile_all(target)?;

    let size: usize = compiled
        .iter()
        .map(|each| each.bytes.len() + 2 * LINE_BYTES + 16 * each.relocations.len())
        .sum();
    let mut builder = JITBuilder::with_isa(compiler.isa.clone(), default_libcall_names());
    // One arena keeps every call within the reach of a 32-bit offset.
    builder.memory_provider(Box::new(
        ArenaMemoryProvider::new_with_size(size + (1 << 20)).map_err(failure)?,
    ));
    let frames = compiled.iter().map(|each| each.frame_bytes);
    let unchecked_bytes = frames.clone().sum::<usize>() + frames.max().unwrap_or_default();
    let mut code =
        Code { module: None, entries: Entries { unchecked_bytes, ..Entries::default() } };
    let linker = code.module.insert(JITModule::new(builder));
    let ids: Vec<FuncId> = compiled
        .iter()
        .map(|each| linker.declare_anonymous_function(&each.signature).map_err(failure))
        .collect::<Result<_, _>>()?;
    for (&id, each) in ids.iter().zip(&compiled) {
        // The arena hands out its memory in order, so this filler decides where the code starts.
        let filler = linker.declare_anonymous_function(&each.signature).map_err(failure)?;
        let length = if each.shift == 0 { LINE_BYTES } else { each.shift };
        linker
            .define_function_bytes(filler, LINE_BYTES as u64, &[0; LINE_BYTES][..length], &[])
            .map_err(failure)?;
        linker
            .define_function_bytes(id, STEP_BYTES as u64, &each.bytes, &each.relocations)
            .map_err(failure)?;
    }
    linker.finalize_definitions().map_err(failure)?;
    let address = |symbol: Symbol| {
        linker.get_finalized_function(FuncId::from_u32(target.number(symbol))).expose_provenance()
    };
    code.entries.start = address(Symbol::Start);
    code.entries.scouts = target.scouts().map(|(gate, symbol)| (gate, address(symbol))).collect();
    Ok((code, compiled.into_iter().map(|each| each.requests).collect()))
}
