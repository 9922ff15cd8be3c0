//! Lends an array to a call in place of a copy of it.
//!
//! An argument is the array as it was when it was passed. No function writes the array that it is
//! given, so the original serves as well, unless something else writes it before the call returns.

use crate::analysis::{DefUse, Effects, Location, Point, reverse_postorder};
use crate::ssa::{Block, Exit, Function, Inst, Op, Service, Value};

const COPY: Op = Op::Service(Service::CopyArray);

pub(super) fn lend(function: &mut Function, effects: &Effects) -> bool {
    if !function.insts().any(|inst| inst.op == COPY) {
        return false;
    }
    let order = reverse_postorder(function);
    let def_use = DefUse::of(function, &order);
    let needless: Vec<Point> = order
        .iter()
        .flat_map(|&block| needless_copies(function, block, &def_use, effects))
        .collect();
    for point in &needless {
        function.blocks[point.block].insts[point.index()].op = Op::Copy;
    }
    !needless.is_empty()
}

fn needless_copies(
    function: &Function,
    block: Block,
    def_use: &DefUse,
    effects: &Effects,
) -> Vec<Point> {
    let data = &function.blocks[block];
    let last_call = if let Exit::TailCall(call, site) = &data.exit {
        Some(Inst::new(Op::Call, call, None, *site))
    } else {
        None
    };
    // The copies that still equal their originals, each with the cells of its original.
    let mut faithful: Vec<(Point, Value, Location)> = Vec::new();
    let mut needless = Vec::new();
    for (at, inst) in data.insts.iter().chain(&last_call).enumerate() {
        let effect = effects.of_inst(function, inst);
        if effect.writes.is_some() && inst.op != COPY {
            faithful.retain(|(_, _, original)| !original.may_be_changed_by(inst, effect));
        }
        if inst.op == Op::Call {
            let passed =
                faithful.extract_if(.., |(_, copy, _)| inst.args.contains(&(*copy).into()));
            needless.extend(passed.map(|(point, ..)| point));
        } else if inst.op == COPY
            && let Some(copy) = inst.result
            && let [only] = def_use.uses(copy)
            && only.block == block
            && only.inst(function).is_none_or(|user| user.op == Op::Call)
        {
            // An index that is no constant stands for any cell.
            let original = Location::Cell { array: inst.args[0], index: copy.into() };
            faithful.push((Point::new(block, at), copy, original));
        }
    }
    needless
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::passes::testing::{FIRST, after_module_pass, effects_of};

    fn is_copied(between: &str, callee: &str) -> bool {
        let text = format!(
            "fn f
            b0:
                v0: array = copy_array g0
                {between}
                tail_call @g, v0
            fn g
            b0(v0: array):
                {callee}
                v1: int = load_cell v0, 0
                write v1
                return"
        );
        let lent = after_module_pass(&text, |module| {
            let effects = effects_of(module);
            lend(&mut module.functions[FIRST], &effects);
        });
        lent.contains("copy_array")
    }

    #[test]
    fn the_copy_stays_only_if_the_original_is_written_before_the_call_returns() {
        assert!(!is_copied("store_cell g1, 0, 1", "store_cell g1, 0, 1"));
        assert!(is_copied("store_cell g0, 0, 1", ""));
        assert!(is_copied("", "store_cell g0, 0, 1"));
    }
}
