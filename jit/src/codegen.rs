//! Compiles each function to machine code with Cranelift, on several threads if the program is
//! large.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

use cranelift_codegen::control::ControlPlane;
use cranelift_codegen::isa::OwnedTargetIsa;
use cranelift_codegen::settings::{self, Configurable};
use cranelift_codegen::{Context, ir};
use cranelift_frontend::FunctionBuilderContext;
use cranelift_module::{FuncId, ModuleReloc};

use crate::containment::contained;
use crate::lower::{Marks, Symbol, Target, lower};
use crate::request::Request;
use crate::{CompileError, Obstacle, placement};

/// Below this size a second thread costs more than it saves.
const SIZE_PER_THREAD: usize = 60;
/// Tasks make a small program up to this many times larger. That alone should not start a thread.
const GROWTH_BY_TASKS: usize = 3;

/// Returns whether there is native code for this machine. The heap's base is kept in Cranelift's
/// pinned register, which exists only on these two.
pub(crate) fn is_supported() -> bool {
    cfg!(any(target_arch = "x86_64", target_arch = "aarch64"))
        && cranelift_native::builder().is_ok()
}

pub(crate) struct MachineCode {
    pub(crate) symbol: Symbol,
    pub(crate) signature: ir::Signature,
    pub(crate) bytes: Vec<u8>,
    /// How far into a cache line the code should start.
    pub(crate) shift: usize,
    /// For a listing: ranges of the bytes, each with the offset of the source that it was made
    /// from.
    pub(crate) origins: Vec<(Range<usize>, usize)>,
    pub(crate) relocations: Vec<ModuleReloc>,
    pub(crate) frame_bytes: usize,
    pub(crate) requests: Vec<Request>,
}

pub(crate) fn failure(cause: impl ToString) -> CompileError {
    CompileError(cause.to_string())
}

fn isa() -> Result<OwnedTargetIsa, CompileError> {
    if !is_supported() {
        return Err(failure(Obstacle::Processor));
    }
    let mut flags = settings::builder();
    for (name, value) in [
        // Cranelift's optimiser adds no measurable speed to lamb's, and moves constants back into
        // loops.
        ("opt_level", "none"),
        ("enable_verifier", if cfg!(debug_assertions) { "true" } else { "false" }),
        ("enable_pinned_reg", "true"),
        // Tail calls need it.
        ("preserve_frame_pointers", "true"),
        ("unwind_info", "false"),
        // Windows grows a stack a page at a time, so a large frame must touch its pages in order.
        ("enable_probestack", if cfg!(windows) { "true" } else { "false" }),
        ("probestack_strategy", "inline"),
    ] {
        flags.set(name, value).map_err(failure)?;
    }
    cranelift_native::builder()
        .map_err(failure)?
        .finish(settings::Flags::new(flags))
        .map_err(failure)
}

pub(crate) struct Compiler {
    pub(crate) isa: OwnedTargetIsa,
}

impl Compiler {
    pub(crate) fn new() -> Result<Self, CompileError> {
        Ok(Self { isa: isa()? })
    }

    /// Returns the code of all symbols, in the order of their numbers.
    pub(crate) fn compile_all(
        &self,
        target: &Target<'_>,
    ) -> Result<Vec<MachineCode>, CompileError> {
        let mut symbols: Vec<(usize, Symbol)> =
            target.symbols().map(|symbol| (target.size(symbol), symbol)).collect();
        symbols.sort_by_key(|&(size, _)| std::cmp::Reverse(size));
        let next = AtomicUsize::new(0);
        let work = || {
            let mut contexts = (Context::new(), FunctionBuilderContext::new());
            let jobs = std::iter::from_fn(|| symbols.get(next.fetch_add(1, Ordering::Relaxed)));
            jobs.map(|&(_, symbol)| self.compile(target, symbol, &mut contexts))
                .collect::<Result<Vec<_>, _>>()
        };
        let share = SIZE_PER_THREAD * if target.gates.is_empty() { 1 } else { GROWTH_BY_TASKS };
        let wanted = symbols.iter().map(|(size, _)| size).sum::<usize>() / share;
        let threads = if wanted > 1 {
            thread::available_parallelism().map_or(1, usize::from).min(wanted).min(4)
        } else {
            1
        };
        thread::scope(|scope| {
            // If the machine refuses a thread, the others do its share.
            let helpers: Vec<_> = (1..threads)
                .flat_map(|_| thread::Builder::new().spawn_scoped(scope, work))
                .collect();
            let mut all = work()?;
            for helper in helpers {
                all.extend(helper.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))?);
            }
            all.sort_by_key(|each| target.number(each.symbol));
            Ok(all)
        })
    }

    pub(crate) fn compile(
        &self,
        target: &Target<'_>,
        symbol: Symbol,
        contexts: &mut (Context, FunctionBuilderContext),
    ) -> Result<MachineCode, CompileError> {
        let (context, builder_context) = contexts;
        context.clear();
        let requests = contained(|| {
            let requests = lower(target, symbol, &mut context.func, builder_context);
            let compiled = context.compile(&*self.isa, &mut ControlPlane::default());
            compiled.map(|_| requests).map_err(|error| failure(format!("{:?}", error.inner)))
        })?;

        let function = &context.func;
        let id = FuncId::from_u32(target.number(symbol));
        let buffer = &context.compiled_code().expect("it has just been compiled").buffer;
        let frame =
            buffer.frame_layout().expect("every function has a frame").frame_to_fp_offset as usize;
        let signatures = function.dfg.signatures.values().chain([&function.signature]);
        let arguments =
            signatures.map(|signature| signature.params.len()).max().unwrap_or_default();
        let marks = buffer.get_srclocs_sorted();
        let (shift, origins) = match target.marks {
            Marks::Loops => (placement::best_shift(marks), Vec::new()),
            Marks::Origins => {
                let known = marks.iter().filter(|mark| !mark.loc.is_default());
                (
                    0,
                    known
                        .map(|mark| {
                            (mark.start as usize..mark.end as usize, mark.loc.bits() as usize)
                        })
                        .collect(),
                )
            }
        };
        Ok(MachineCode {
            symbol,
            signature: function.signature.clone(),
            bytes: buffer.data().to_vec(),
            shift,
            origins,
            relocations: buffer
                .relocs()
                .iter()
                .map(|each| ModuleReloc::from_mach_reloc(each, function, id))
                .collect(),
            frame_bytes: frame + 16 * (arguments + 1),
            requests,
        })
    }
}
