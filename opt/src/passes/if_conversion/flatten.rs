//! Moves the blocks of a region into its head block, with selects in place of their branches.

use super::region::Region;
use crate::edit::{Flattener, Writer};
use crate::ssa::{Block, BlockData, Exit, Function, Inst, Op, Operand, Ty, Value};

pub(super) fn flatten(function: &mut Function, region: &Region) {
    let is_same_everywhere = |position: usize| {
        let passed = |&from: &Block| function.blocks[from].exit.args()[position];
        let first = passed(&region.exits[0]);
        region.exits.iter().all(|from| region.is_same(function, passed(from), first))
    };
    let params = 0..function.blocks[region.join].params.len();
    let is_same: Vec<bool> = params.map(is_same_everywhere).collect();
    let shared_store: Option<Vec<Inst>> =
        region.shared_store(function).map(|stores| stores.into_iter().cloned().collect());

    let first_inst = function.blocks[region.head].insts.len();
    let first_value = function.types.next_idx();
    let site = function.site_at_end(region.head);
    let branch = std::mem::take(&mut function.blocks[region.head].exit);
    let mut flattener = Flattener::new(Writer { function, block: region.head, site });
    flattener.leave(branch, Operand::Bool(true));
    for &block in &region.blocks {
        let mut data = std::mem::take(&mut flattener.writer.function.blocks[block]);
        data.insts.retain(|inst| shared_store.is_none() || inst.op != Op::StoreElement);
        let predicate = flattener.enter(block, &data.params);
        data.insts
            .into_iter()
            .for_each(|inst| add_predicated(&mut flattener.writer, inst, predicate));
        flattener.leave(data.exit, predicate);
    }

    // What is left are the edges to the join, in the order of the region's exits.
    let edges = std::mem::take(&mut flattener.edges);
    if let Some(mut stores) = shared_store {
        let value = flattener.choose(&edges, |exit| stores[exit].args[2]);
        stores[0].args[2] = value;
        flattener.writer.push(stores.swap_remove(0));
    }
    let argument = |(position, is_same): (usize, bool)| match is_same {
        true => edges[0].args[position],
        false => flattener.choose(&edges, |exit| edges[exit].args[position]),
    };
    let args = is_same.into_iter().enumerate().map(argument).collect();
    function.blocks[region.head].exit = Exit::Jump(region.join, args);
    drop_unused(&mut function.blocks[region.head], first_inst, first_value);
}

/// Removes the new values that nothing needs, which would count against an `if` around this one.
fn drop_unused(data: &mut BlockData, first_inst: usize, first_value: Value) {
    let mut used: Vec<Operand> = data.exit.args().to_vec();
    for at in (first_inst..data.insts.len()).rev() {
        let inst = &data.insts[at];
        if inst.result.is_some_and(|result| result >= first_value && !used.contains(&result.into()))
        {
            data.insts.remove(at);
        } else {
            used.extend(&inst.args);
        }
    }
}

/// Adds an instruction, changed so that it has no effect unless the predicate holds.
fn add_predicated(writer: &mut Writer<'_>, mut inst: Inst, predicate: Operand) {
    writer.site = inst.site;
    if let Op::Checked(_) = inst.op {
        let inner = inst.args.drain(2..).next();
        inst.args.push(
            inner.map_or(predicate, |inner| writer.emit(Op::And, &[inner, predicate], Ty::Bool)),
        );
    } else if inst.op == Op::StoreElement {
        let ty = writer.function.type_of(inst.args[2]);
        let old = writer.emit(Op::LoadElement, &inst.args[..2], ty);
        inst.args[2] = writer.select(predicate, inst.args[2], old);
    }
    writer.push(inst);
}
