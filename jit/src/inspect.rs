//! What the JIT makes of a program, as text for people.

use cranelift_codegen::ir;
use cranelift_frontend::FunctionBuilderContext;
use lamb_ir::Verified;
use lamb_opt::inspect::{named, sections};

use crate::codegen::Compiler;
use crate::disassembly::disassemble;
use crate::layout::Layout;
use crate::lower::{Target, lower};
use crate::{CompileError, Settings};

pub fn cranelift_ir(
    program: &Verified,
    optimiser: lamb_opt::Settings,
) -> Result<String, CompileError> {
    lowered(program, optimiser, |_, target| {
        let names: Vec<&str> = target.symbols().map(|symbol| target.name(symbol)).collect();
        let text_of = |symbol| {
            let mut function = ir::Function::new();
            lower(target, symbol, &mut function, &mut FunctionBuilderContext::new());
            function.name = ir::UserFuncName::testcase(target.name(symbol));
            // Cranelift knows its callees only by number.
            let with_name = |word: &str| match word
                .strip_prefix("u0:")
                .and_then(|number| number.parse::<usize>().ok())
            {
                Some(number) => format!("%{}", names[number]),
                None => word.to_owned(),
            };
            function.to_string().split(' ').map(with_name).collect::<Vec<_>>().join(" ")
        };
        Ok(target.symbols().map(text_of).collect())
    })
}

pub fn assembly(program: &Verified, optimiser: lamb_opt::Settings) -> Result<String, CompileError> {
    lowered(program, optimiser, |compiler, target| {
        let names: Vec<&str> = target.symbols().map(|symbol| target.name(symbol)).collect();
        let compiled = compiler.compile_all(target)?;
        Ok(compiled
            .iter()
            .map(|code| format!("{}:\n{}", target.name(code.symbol), disassemble(code, &names)))
            .collect())
    })
}

fn lowered(
    program: &Verified,
    optimiser: lamb_opt::Settings,
    show: impl FnOnce(&Compiler, &Target<'_>) -> Result<Vec<String>, CompileError>,
) -> Result<String, CompileError> {
    let (optimised, layout, compiler) =
        (named(program, optimiser, None), Layout::of(program), Compiler::new()?);
    let settings = Settings { optimiser, audits: false, ..Settings::default() };
    let target = Target::new(&optimised.module, &optimised.live, &layout, &*compiler.isa, settings);
    let mut texts = show(&compiler, &target)?;
    // The helpers come first among the symbols, and matter least to a reader.
    texts.rotate_right(optimised.live.len());
    Ok(sections(texts.into_iter(), program, &optimised))
}
