//! Turns a panic in Cranelift into an error. Cranelift panics when code exceeds one of its limits,
//! and the user is better served by a message and the interpreter.

use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

use crate::CompileError;

thread_local! {
    static IS_CONTAINING: Cell<bool> = const { Cell::new(false) };
}

/// Runs `work`, and returns an error if it panics. Whatever it was changing must not be used then.
pub(crate) fn contained<T>(
    work: impl FnOnce() -> Result<T, CompileError>,
) -> Result<T, CompileError> {
    static SILENCER: Once = Once::new();
    SILENCER.call_once(|| {
        let report = panic::take_hook();
        panic::set_hook(Box::new(move |panic| {
            if !IS_CONTAINING.get() {
                report(panic);
            }
        }));
    });

    let before = IS_CONTAINING.replace(true);
    let outcome = panic::catch_unwind(AssertUnwindSafe(work));
    IS_CONTAINING.set(before);
    outcome.unwrap_or_else(|payload| {
        let message = payload
            .downcast_ref::<String>()
            .map(String::as_str)
            .or(payload.downcast_ref::<&str>().copied());
        Err(CompileError(format!("Cranelift gave up ({})", message.unwrap_or("it gave no reason"))))
    })
}

#[cfg(all(test, target_arch = "x86_64"))]
mod tests {
    use cranelift_codegen::Context;
    use lamb_ir::IntRange;
    use lamb_opt::ssa::{ENTRY, Ty};

    use crate::codegen::Compiler;
    use crate::layout::Layout;
    use crate::lower::Target;

    /// The optimiser never leaves this many parameters, so the test adds them afterwards.
    #[test]
    fn what_cranelift_cannot_compile_is_an_error() {
        let program =
            lamb_ir::quads::read("quads 1\nfunc main()\nreturn\n", IntRange::Bits64).unwrap();
        let mut optimised = lamb_opt::optimise(&program, Default::default(), None);
        let function = &mut optimised.module.functions[0];
        function.blocks[ENTRY].params = (0..9000).map(|_| function.types.push(Ty::Int)).collect();
        let layout = Layout::of(&program, &optimised.module);
        let compiler = Compiler::new().unwrap();
        let target = Target::new(
            &optimised.module,
            &optimised.live,
            &layout,
            &*compiler.isa,
            Default::default(),
        );
        let symbol = target.symbols().last().unwrap();
        let error = compiler
            .compile(&target, symbol, &mut (Context::new(), Default::default()))
            .err()
            .unwrap()
            .to_string();
        assert!(error.starts_with("cannot compile to native code: Cranelift gave up"), "{error}");
    }
}
