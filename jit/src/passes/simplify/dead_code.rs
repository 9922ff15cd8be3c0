//! Removes the values, and the block parameters, that no effect depends on.

use index_vec::{IndexVec, index_vec};

use crate::ssa::{Block, ENTRY, Exit, Function, Operand, Value};

#[derive(Clone, Copy)]
enum Definition {
    Param(Block, usize),
    Inst(Block, usize),
}

pub(in crate::passes) fn remove(function: &mut Function) {
    let needed = needed_values(function);
    for block in function.blocks.indices() {
        if let Exit::Jump(target, ref args) = function.blocks[block].exit {
            let pairs = function.blocks[target].params.iter().zip(args);
            let args = pairs.filter(|&(&param, _)| needed[param]).map(|(_, &arg)| arg).collect();
            function.blocks[block].exit = Exit::Jump(target, args);
        }
    }
    for (block, data) in function.blocks.iter_mut_enumerated() {
        data.params.retain(|&param| block == ENTRY || needed[param]);
        data.insts.retain(|inst| {
            !inst.op.is_removable() || inst.result.is_some_and(|result| needed[result])
        });
    }
}

fn needed_values(function: &Function) -> IndexVec<Value, bool> {
    let mut definitions: IndexVec<Value, Option<Definition>> =
        index_vec![None; function.types.len()];
    let mut jumps_to: IndexVec<Block, Vec<&[Operand]>> =
        index_vec![Vec::new(); function.blocks.len()];
    let mut waiting: Vec<Operand> = Vec::new();
    for (block, data) in function.blocks.iter_enumerated() {
        for (index, &param) in data.params.iter().enumerate() {
            definitions[param] = Some(Definition::Param(block, index));
        }
        for (index, inst) in data.insts.iter().enumerate() {
            match inst.result {
                Some(result) if inst.op.is_removable() => {
                    definitions[result] = Some(Definition::Inst(block, index))
                }
                _ => waiting.extend_from_slice(&inst.args),
            }
        }
        match &data.exit {
            Exit::Jump(target, args) => jumps_to[*target].push(args),
            exit => waiting.extend(exit.args()),
        }
    }

    let mut needed = index_vec![false; function.types.len()];
    while let Some(operand) = waiting.pop() {
        let Operand::Value(value) = operand else { continue };
        needed[value] = true;
        match definitions[value].take() {
            Some(Definition::Param(block, index)) => {
                waiting.extend(jumps_to[block].iter().map(|args| args[index]))
            }
            Some(Definition::Inst(block, index)) => {
                waiting.extend_from_slice(&function.blocks[block].insts[index].args)
            }
            None => {}
        }
    }
    needed
}

pub(super) fn renumber_values(function: &mut Function) {
    let old_types = std::mem::take(&mut function.types);
    let mut numbers: IndexVec<Value, Value> = old_types.indices().collect();
    for data in &mut function.blocks {
        for value in
            data.params.iter_mut().chain(data.insts.iter_mut().flat_map(|inst| &mut inst.result))
        {
            numbers[*value] = function.types.push(old_types[*value]);
            *value = numbers[*value];
        }
        for operand in data.operands_mut() {
            *operand = operand.value().map_or(*operand, |value| numbers[value].into());
        }
    }
}
