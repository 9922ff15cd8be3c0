//! Makes a loop of a whole function, for the passes that turn its calls of itself into jumps.

use crate::ssa::{Block, ENTRY, Exit, Function, Operand, Ty};

/// Moves the body of the entry to a new header, which the entry jumps to with its parameters.
pub(crate) fn open_loop(function: &mut Function) -> Block {
    let body = std::mem::take(&mut function.blocks[ENTRY]);
    let types: Vec<Ty> = body.params.iter().map(|&param| function.types[param]).collect();
    let header = function.blocks.push(body);
    let args: Vec<Operand> = types.into_iter().map(|ty| function.add_param(ENTRY, ty)).collect();
    function.blocks[ENTRY].exit = Exit::jump(header, &args);
    header
}

/// Gives that header one more parameter.
pub(crate) fn add_loop_variable(function: &mut Function, header: Block, start: Operand) -> Operand {
    function.blocks[ENTRY].exit.pass(start);
    function.add_param(header, function.type_of(start))
}
