//! Fuses the changes of counts in a step along a list, and hands the cell that the step leaves to
//! the next allocation. A `map` over a list with one owner then writes only the heads.

use index_vec::{IndexVec, index_vec};

use crate::ssa::{Function, Inst, Op, Operand, Ty, Value};

pub(in crate::passes) fn reuse_cells(function: &mut Function) -> bool {
    let mut parts: IndexVec<Value, Option<(Op, Operand)>> = index_vec![None; function.types.len()];
    for inst in function.insts().filter(|inst| matches!(inst.op, Op::Head | Op::Tail)) {
        inst.result.into_iter().for_each(|result| parts[result] = Some((inst.op, inst.args[0])));
    }
    let mut changed = false;
    for data in &mut function.blocks {
        let mut output: Vec<Inst> = Vec::with_capacity(data.insts.len());
        // Where the cells are that were unlinked since the last call.
        let mut spare: Vec<usize> = Vec::new();
        for mut inst in std::mem::take(&mut data.insts) {
            match (inst.op, inst.args.first().copied()) {
                (Op::Release, Some(Operand::Value(list))) => {
                    let is_part = |retained: &Inst, op: Op| {
                        retained.args[0]
                            .value()
                            .is_some_and(|value| parts.get(value) == Some(&Some((op, list.into()))))
                    };
                    if let Some(tail) =
                        take_retain(&mut output, |retained| is_part(retained, Op::Tail))
                    {
                        let element = function.types[list].element();
                        let drops_head = element.is_counted()
                            && take_retain(&mut output, |retained| is_part(retained, Op::Head))
                                .is_none();
                        let head = drops_head.then(|| function.types.push(element));
                        output.extend(head.map(|head| {
                            Inst::new(Op::Head, &[list.into()], Some(head), inst.site)
                        }));
                        spare.push(output.len());
                        output.push(Inst::new(Op::Unlink, &[list.into(), tail], None, inst.site));
                        output.extend(
                            head.map(|head| {
                                Inst::new(Op::Release, &[head.into()], None, inst.site)
                            }),
                        );
                        changed = true;
                        continue;
                    }
                }
                (Op::Cons | Op::Push, _) if let Some(at) = spare.pop() => {
                    let cell = function.types.push(Ty::Int);
                    (output[at].op, output[at].result, output[at].site) =
                        (Op::Reclaim, Some(cell), inst.site);
                    inst.args.push(cell.into());
                }
                // A cell that waited through a recursion would be lost to it.
                (Op::Call, _) => spare.clear(),
                _ => {}
            }
            output.push(inst);
        }
        data.insts = output;
    }
    changed
}

/// Removes a matching `Retain` from those that end `output`, and gives its operand.
fn take_retain(output: &mut Vec<Inst>, matches: impl Fn(&Inst) -> bool) -> Option<Operand> {
    let distance =
        output.iter().rev().take_while(|inst| inst.op == Op::Retain).position(matches)?;
    Some(output.remove(output.len() - 1 - distance).args[0])
}
