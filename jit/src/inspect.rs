//! Listings of Cranelift's IR and of the machine code, for `lamb emit` and the playground.

use cranelift_codegen::ir;
use cranelift_frontend::FunctionBuilderContext;
use lamb_ir::Verified;
use lamb_opt::inspect::{Line, named, sections};

use crate::codegen::{Compiler, MachineCode};
use crate::disassembly::disassemble;
use crate::layout::Layout;
use crate::lower::{Marks, Target, lower};
use crate::{CompileError, Settings};

pub fn cranelift_ir(
    program: &Verified,
    optimiser: lamb_opt::Settings,
) -> Result<Vec<Line>, CompileError> {
    lowered(program, optimiser, Marks::Loops, |_, target| {
        let names: Vec<String> = target.symbols().map(|symbol| target.name(symbol)).collect();
        let text_of = |symbol| {
            let mut function = ir::Function::new();
            lower(target, symbol, &mut function, &mut FunctionBuilderContext::new());
            function.name = ir::UserFuncName::testcase(target.name(symbol));
            // The marks are for placing the code, and would push each line far to the right.
            function.srclocs.clear();
            // Cranelift knows its callees only by number.
            let with_name = |word: &str| match word
                .strip_prefix("u0:")
                .and_then(|number| number.parse::<usize>().ok())
            {
                Some(number) => format!("%{}", names[number]),
                None => word.to_owned(),
            };
            let text = function.to_string().split(' ').map(with_name).collect::<Vec<_>>().join(" ");
            text.lines().map(|line| line.to_owned().into()).collect()
        };
        Ok(target.symbols().map(text_of).collect())
    })
}

pub fn assembly(
    program: &Verified,
    optimiser: lamb_opt::Settings,
) -> Result<Vec<Line>, CompileError> {
    lowered(program, optimiser, Marks::Origins, |compiler, target| {
        let names: Vec<String> = target.symbols().map(|symbol| target.name(symbol)).collect();
        let compiled = compiler.compile_all(target)?;
        let listing = |code: &MachineCode| {
            let title = format!("{}:", target.name(code.symbol)).into();
            [title].into_iter().chain(disassemble(code, &names)).collect()
        };
        Ok(compiled.iter().map(listing).collect())
    })
}

fn lowered(
    program: &Verified,
    optimiser: lamb_opt::Settings,
    marks: Marks,
    show: impl FnOnce(&Compiler, &Target<'_>) -> Result<Vec<Vec<Line>>, CompileError>,
) -> Result<Vec<Line>, CompileError> {
    let optimised = named(program, optimiser, None);
    let layout = Layout::of(program, &optimised.module);
    let compiler = Compiler::new()?;
    let settings = Settings { optimiser, audits: false, ..Settings::default() };
    let mut target =
        Target::new(&optimised.module, &optimised.live, &layout, &*compiler.isa, settings);
    target.marks = marks;
    let mut texts = show(&compiler, &target)?;
    // The helpers come first among the symbols, and matter least to a reader.
    texts.rotate_right(optimised.live.len());
    Ok(sections(texts.into_iter(), program, &optimised))
}
