//! Text in and text out, for the tests of the passes.

use lamb_ir::FunctionId;

use super::simplify::simplify;
use crate::analysis::{CallGraph, Effects};
use crate::ssa::parse::parse;
use crate::ssa::{Function, Module};
use crate::verify::verify;

pub(crate) const FIRST: FunctionId = FunctionId::from_raw_unchecked(0);

/// Returns the text of the functions that can run after `pass`, exactly as it leaves them.
#[track_caller]
pub(crate) fn exactly_after(text: &str, pass: impl FnOnce(&mut Module)) -> String {
    let mut module = parse(text);
    module
        .functions
        .iter()
        .for_each(|function| verify(&module, function).expect("the input is valid"));
    pass(&mut module);
    let mut live = CallGraph::of(&module).callees_first;
    live.sort();
    live.iter()
        .for_each(|&id| verify(&module, &module.functions[id]).expect("the output is valid"));
    live.iter().map(|&id| module.text_of(&module.functions[id])).collect()
}

/// Returns the same text, simplified as in the pipeline.
#[track_caller]
pub(crate) fn after_module_pass(text: &str, pass: impl FnOnce(&mut Module)) -> String {
    exactly_after(text, |module| {
        pass(module);
        let effects = effects_of(module);
        module.functions.iter_mut_enumerated().for_each(|(id, function)| {
            _ = simplify(function, id, &effects, &mut module.static_cells)
        });
    })
}

#[track_caller]
pub(crate) fn after(text: &str, pass: impl FnOnce(&mut Function) -> bool) -> String {
    after_module_pass(text, |module| _ = pass(&mut module.functions[FIRST]))
}

/// Runs a pass on a hot loop that counts `v1` from 0 up to the bound, which may be the parameter
/// `v0`. The body may use the values from `v6` on, and `;` ends a line of it.
#[track_caller]
pub(crate) fn after_loop_pass(
    bound: &str,
    body: &str,
    pass: impl FnOnce(&mut Function) -> bool,
) -> String {
    let text = format!(
        "fn f
        b0(v0: int):
            jump b1(0)
        b1(v1: int):
            {body}
            v2: int = add v1, 1
            v3: bool = lt v2, {bound}
            branch v3, b2, b3
        b2:
            jump b1(v2)
        b3:
            return"
    );
    after(&text.replace(';', "\n"), |function| {
        function.blocks[1].usage.is_hot = true;
        pass(function)
    })
}

pub(crate) fn effects_of(module: &Module) -> Effects {
    Effects::of(module, &CallGraph::of(module))
}
