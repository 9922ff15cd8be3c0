//! Writes the code that chooses between the versions of a function, as the run time's flags say.

use index_vec::{IndexVec, index_vec};
use lamb_ir::{FunctionId, Site};

use super::opener::Versions;
use super::scout::ScoutCall;
use crate::edit::open_loop;
use crate::ssa::{
    Block, BlockData, ENTRY, Exit, Flag, Function, Gate, Inst, Module, Op, Operand, Service, Ty,
};

/// Adds a gate for `callee`, and returns it.
pub(super) fn add(
    module: &mut Module,
    callee: FunctionId,
    versions: Option<Versions>,
    is_task: bool,
) -> FunctionId {
    let suffix = if is_task { ".task" } else { ".gate" };
    let mut function = with_signature_of(&module.functions[callee], suffix);
    let site = module.functions[callee].site_at(ENTRY);
    let scout = versions.as_ref().and_then(|versions| versions.scout.as_ref());
    let mut block = ENTRY;
    if let Some(Versions { open, .. }) = versions {
        let [mut opens, closes] = branch_on(&mut function, ENTRY, Flag::Opens, site);
        if let Some(ScoutCall { scout, params }) = scout {
            let [scouts, runs] = branch_on(&mut function, opens, Flag::Scouts, site);
            let call = forwarding(&function, scout.function, params.iter().copied());
            function.blocks[scouts].insts = vec![
                Inst::new(Op::Call, &call, None, site),
                Inst::new(Op::Service(Service::Halt), &[], None, site),
            ];
            opens = runs;
        }
        return_call_of(&mut function, opens, open, site);
        block = closes;
    }
    return_call_of(&mut function, block, callee, site);

    let id = module.functions.push(Function { stays_apart: true, ..function });
    let scout = scout.map(|call| call.scout);
    let gate = Gate { is_task, opens: versions.is_some(), scout, owned: Vec::new() };
    module.gates.insert(id, gate);
    id
}

/// Lets an open recursion go over to its closed version at any call.
pub(super) fn add_way_back(body: &mut Function, closed: FunctionId) {
    let site = body.site_at(ENTRY);
    open_loop(body);
    let goes_on = std::mem::take(&mut body.blocks[ENTRY].exit);
    let [yes, no] = branch_on(body, ENTRY, Flag::StaysOpen, site);
    body.blocks[yes].exit = goes_on;
    let call = forwarding(body, closed, 0..body.params().len());
    body.blocks[no].exit = Exit::TailCall(call.into(), site);
}

/// Returns a function with the parameters and the result of another, and with no body yet.
pub(super) fn with_signature_of(model: &Function, suffix: &str) -> Function {
    let mut function = Function {
        name: format!("{}{suffix}", model.name),
        types: IndexVec::new(),
        blocks: index_vec![BlockData::default()],
        stays_apart: false,
        ..*model
    };
    model.params().iter().for_each(|&param| _ = function.add_param(ENTRY, model.types[param]));
    function
}

/// Ends a block with a branch on a flag, and returns the two blocks that it leads to.
fn branch_on(function: &mut Function, block: Block, flag: Flag, site: Site) -> [Block; 2] {
    let condition = function.append(block, Op::Flag(flag), &[], Ty::Bool, site);
    let [yes, no] = [(); 2].map(|()| function.add_block(Exit::Unreachable));
    function.blocks[block].exit = Exit::Branch { condition, yes, no, site };
    [yes, no]
}

/// Returns the operands of a call that passes on the function's parameters at these positions.
fn forwarding(
    function: &Function,
    callee: FunctionId,
    positions: impl Iterator<Item = usize>,
) -> Vec<Operand> {
    [callee.into()].into_iter().chain(positions.map(|at| function.params()[at].into())).collect()
}

/// Ends a block by passing on all parameters. It is no tail call, since that would make the callee
/// take over references which it only borrows from its other callers.
fn return_call_of(function: &mut Function, block: Block, callee: FunctionId, site: Site) {
    let call = forwarding(function, callee, 0..function.params().len());
    let result = function.result.map(|ty| function.types.push(ty));
    function.blocks[block].insts.push(Inst::new(Op::Call, &call, result, site));
    function.blocks[block].exit = Exit::Return(result.map(Operand::from), site);
}
