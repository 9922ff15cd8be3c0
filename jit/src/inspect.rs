//! What the JIT makes of a program, as text for people.

use std::fmt::Write;

use cranelift_codegen::ir;
use cranelift_frontend::FunctionBuilderContext;
use cranelift_module::ModuleRelocTarget;
use iced_x86::{Decoder, DecoderOptions, Formatter, Instruction, IntelFormatter, Mnemonic};
use lamb_ir::Verified;
use lamb_opt::inspect::{named, sections};

use crate::codegen::{Compiler, MachineCode, failure};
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
    if !cfg!(target_arch = "x86_64") {
        return Err(failure("lamb can show only x86-64 code"));
    }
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

fn disassemble(code: &MachineCode, names: &[&str]) -> String {
    let mut formatter = IntelFormatter::new();
    let options = formatter.options_mut();
    options.set_hex_prefix("0x");
    options.set_hex_suffix("");
    options.set_uppercase_hex(false);
    options.set_branch_leading_zeros(false);
    options.set_show_branch_size(false);
    options.set_space_after_operand_separator(true);

    let mut relocations: Vec<_> = code.relocations.iter().collect();
    relocations.sort_by_key(|each| std::cmp::Reverse(each.offset));
    let (mut text, mut shown, mut constants_start) = (String::new(), 0, code.bytes.len() as u64);
    for instruction in Decoder::new(64, &code.bytes, DecoderOptions::NONE) {
        if instruction.next_ip() > constants_start {
            break;
        }
        let mut line = String::new();
        formatter.format(&instruction, &mut line);
        match relocations
            .pop_if(|each| u64::from(each.offset) < instruction.next_ip())
            .map(|each| &each.name)
        {
            Some(&ModuleRelocTarget::User { index, .. }) => {
                line = format!(
                    "{} {}",
                    line.rsplit_once(' ').map_or("", |(start, _)| start),
                    names[index as usize]
                );
            }
            _ if instruction.is_ip_rel_memory_operand() => {
                let constant = instruction.ip_rel_memory_address();
                constants_start = constants_start.min(constant);
                line += &describe_constant(code, constant as usize);
            }
            _ => {}
        }
        _ = writeln!(text, "  {:>#6x}  {line}", instruction.ip());
        shown = if ends_block(&instruction) { text.len() } else { shown };
    }
    // What follows the last block is padding.
    text.truncate(shown);
    text
}

fn ends_block(instruction: &Instruction) -> bool {
    matches!(instruction.mnemonic(), Mnemonic::Ret | Mnemonic::Jmp | Mnemonic::Ud2)
}

fn describe_constant(code: &MachineCode, offset: usize) -> String {
    let bytes = code.bytes.get(offset..).and_then(|rest| rest.first_chunk::<8>());
    bytes.map_or(String::new(), |&bytes| match f64::from_le_bytes(bytes) {
        float if float.is_normal() => format!("  ; {float:?}"),
        _ => format!("  ; {}", i64::from_le_bytes(bytes)),
    })
}
