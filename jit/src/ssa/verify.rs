//! Checks the reachable part of a function. Debug builds do so after every pass.
//!
//! 1. A value has one definition, which dominates its uses.
//! 2. Nothing jumps to the entry. A branch's targets have no parameter and no other predecessor.
//! 3. Jumps, branches, returns and arithmetic get operands of the right types.

use index_vec::{IndexVec, index_vec};

use super::{Block, ENTRY, Exit, Function, Graph, Inst, Op, Operand, Ty, Value};

pub(crate) fn verify(function: &Function) -> Result<(), String> {
    let graph = Graph::of(function);
    let mut defined_in: IndexVec<Value, Option<Block>> = index_vec![None; function.types.len()];
    for &block in &graph.dominator_order {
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
            if !is_well_typed(function, inst) {
                return Err(format!("`{}` in b{} has the wrong types", inst.op, block.index()));
            }
        }
        step(data.exit.args(), &[])?;
        if !is_valid_exit(function, &graph, &data.exit) {
            return Err(format!("the exit of b{} does not fit its target", block.index()));
        }
    }
    Ok(())
}

fn is_well_typed(function: &Function, inst: &Inst) -> bool {
    let args: Vec<Ty> = inst.args.iter().map(|&arg| function.type_of(arg)).collect();
    let result = inst.result.map(|result| function.types[result]);
    let is = |wanted: &[Ty], gives: Ty| args == wanted && result == Some(gives);
    match (inst.op, &args[..]) {
        (Op::Copy, &[ty]) | (Op::Tail, &[ty @ Ty::List(_)]) => result == Some(ty),
        (Op::Checked(_) | Op::Int(_), _) => is(&[Ty::Int; 2], Ty::Int),
        (Op::Float(_), _) => is(&[Ty::Float; 2], Ty::Float),
        (Op::Compare(_), &[ty, _]) => is(&[ty; 2], Ty::Bool),
        (Op::And | Op::Or, _) => is(&[Ty::Bool; 2], Ty::Bool),
        (Op::Check(_), &[fails, ..]) => fails == Ty::Bool,
        (Op::Cons | Op::Append, &[_, tail, ..]) | (Op::Finish, &[tail, Ty::Hole, Ty::Hole]) => {
            result == Some(tail)
        }
        (
            Op::Copy
            | Op::Tail
            | Op::Compare(_)
            | Op::Check(_)
            | Op::Cons
            | Op::Append
            | Op::Finish,
            _,
        ) => false,
        _ => true,
    }
}

fn is_valid_exit(function: &Function, graph: &Graph, exit: &Exit) -> bool {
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
        Exit::Return(_) => found.eq(function.result),
        Exit::TailCall(..) => found.take(1).eq([Ty::Code]),
        Exit::Unreachable => true,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ssa::parse::parse;

    fn check(body: &str) -> String {
        verify(&parse(&format!("fn f -> int\nb0(v0: bool):\n{body}")).functions[0]).unwrap_err()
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
    fn operands_have_the_right_types() {
        assert_eq!(check("v1: int = add v0, 1\nreturn v1"), "`add` in b0 has the wrong types");
        assert_eq!(check("return v0"), "the exit of b0 does not fit its target");
    }
}
