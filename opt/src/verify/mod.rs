//! The verifier, which checks the reachable blocks of a function after every pass in a debug build.
//!
//! 1. A value has one definition, which dominates its uses.
//! 2. Nothing jumps to the entry. A branch's targets have no parameter and no other predecessor.
//! 3. Every operation, jump, branch and return gets operands of the right [`types`].
//! 4. All code keeps its place in the source. Only a copy, which makes no code, may have none.

mod types;

use index_vec::{IndexVec, index_vec};

use crate::analysis::Graph;
use crate::ssa::{Block, BlockData, ENTRY, Exit, Function, Module, Operand, Ty, Value, is_placed};
use types::{is_valid_call, is_well_typed};

pub(crate) fn verify(module: &Module, function: &Function) -> Result<(), String> {
    let graph = Graph::of(function);
    let mut defined_in: IndexVec<Value, Option<Block>> = index_vec![None; function.types.len()];
    let mut params = graph.order.iter().flat_map(|&block| &function.blocks[block].params);
    if let Some(tuple) = params.find(|&&param| matches!(function.types[param], Ty::Tuple(_))) {
        return Err(format!("the tuple v{} is a parameter", tuple.index()));
    }
    for &block in &graph.dominators.preorder {
        let mut step = |uses: &[Operand], definitions: &[Value]| {
            for value in uses.iter().filter_map(|operand| operand.value()) {
                if !defined_in[value].is_some_and(|home| graph.dominates(home, block)) {
                    return Err(format!(
                        "v{} is not defined on every path to its use",
                        value.index()
                    ));
                }
            }
            let repeated =
                definitions.iter().find(|&&value| defined_in[value].replace(block).is_some());
            repeated.map_or(Ok(()), |value| Err(format!("v{} is defined twice", value.index())))
        };
        let data = &function.blocks[block];
        step(&[], &data.params)?;
        for inst in &data.insts {
            step(&inst.args, inst.result.as_slice())?;
            if !is_well_typed(module, function, inst) {
                return Err(format!("`{}` in b{} has the wrong types", inst.op, block.index()));
            }
        }
        step(data.exit.args(), &[])?;
        // A function that does nothing but loop has no place to give to the code that passes add.
        let has_code = || function.blocks.iter().flat_map(BlockData::sites).any(is_placed);
        if !data.sites().all(is_placed) && has_code() {
            return Err(format!(
                "some code in b{} has lost its place in the source",
                block.index()
            ));
        }
        if !is_valid_exit(module, function, &graph, &data.exit) {
            return Err(format!("the exit of b{} does not fit its target", block.index()));
        }
    }
    Ok(())
}

fn is_valid_exit(module: &Module, function: &Function, graph: &Graph, exit: &Exit) -> bool {
    let found = exit.args().iter().map(|&arg| function.type_of(arg));
    match *exit {
        Exit::Jump(target, _) => {
            target != ENTRY
                && found
                    .eq(function.blocks[target].params.iter().map(|&param| function.types[param]))
        }
        Exit::Branch { yes, no, .. } => {
            let is_own = |target: Block| {
                target != ENTRY
                    && graph.predecessors[target].len() == 1
                    && function.blocks[target].params.is_empty()
            };
            found.eq([Ty::Bool]) && is_own(yes) && is_own(no)
        }
        Exit::Return(..) => found.eq(function.result),
        Exit::TailCall(ref call, _) => is_valid_call(module, function, call, function.result),
        Exit::Unreachable => true,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ssa::parse::parse;

    fn check(body: &str) -> String {
        let module = parse(&format!("fn f -> int\nb0(v0: bool):\n{body}"));
        verify(&module, &module.functions[0]).unwrap_err()
    }

    #[test]
    fn a_definition_must_dominate_its_uses() {
        let error = check("branch v0, b1, b2\nb1:\nv1: int = copy 1\nreturn v1\nb2:\nreturn v1");
        assert_eq!(error, "v1 is not defined on every path to its use");
    }

    #[test]
    fn a_value_is_defined_once() {
        assert_eq!(check("v0: bool = not v0\nreturn 1"), "v0 is defined twice");
    }

    #[test]
    fn a_branch_has_its_targets_to_itself() {
        assert_eq!(
            check("branch v0, b1, b1\nb1:\nreturn 1"),
            "the exit of b0 does not fit its target"
        );
    }

    #[test]
    fn lists_arrays_calls_and_counts_are_typed_too() {
        for line in [
            "v1: list1 = head nil1",
            "v1: list2 = cons 1.0, nil2",
            "v1: hole = push 1, 2",
            "v1: int = load_cell g0, v0",
            "store_cell 1, 2, 3",
            "v1: int = call @f, 1",
            "v1: bool = call @f, v0",
            "retain v0",
            "write v0",
            "fail_if.index v0, 1",
        ] {
            assert!(check(&format!("{line}\nreturn 1")).ends_with("has the wrong types"), "{line}");
        }
    }

    #[test]
    fn code_keeps_its_place_in_the_source() {
        let mut module = parse("fn f -> bool\nb0(v0: bool):\nv1: bool = not v0\nreturn v1");
        module.functions[0].blocks[0].insts[0].site = module.functions[0].site;
        let error = verify(&module, &module.functions[0]).unwrap_err();
        assert_eq!(error, "some code in b0 has lost its place in the source");
    }

    #[test]
    fn operands_have_the_right_types() {
        assert_eq!(check("v1: int = add v0, 1\nreturn v1"), "`add` in b0 has the wrong types");
        assert_eq!(check("return v0"), "the exit of b0 does not fit its target");
    }
}
