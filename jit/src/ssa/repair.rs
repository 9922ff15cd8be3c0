//! Restores single assignment to a function in which some values have several definitions.
//!
//! So the builder and the passes that copy code may treat values as variables. Each such value
//! becomes a parameter of every join at which it is live; simplification drops the needless ones.

use index_vec::{IndexVec, index_vec};

use super::{Block, Exit, Function, Graph, Operand, Value, live_in};

pub(crate) fn repair(function: &mut Function) {
    let graph = Graph::of(function);
    let mut definitions: IndexVec<Value, u32> = index_vec![0; function.types.len()];
    for value in graph.order.iter().flat_map(|&block| function.blocks[block].definitions()) {
        definitions[value] += 1;
    }
    let live = live_in(function, &graph, |value| definitions[value] > 1);

    let Function { blocks, types, .. } = function;
    let mut current: IndexVec<Value, Value> = types.indices().collect();
    let mut inherited: IndexVec<Block, Vec<Value>> = index_vec![Vec::new(); blocks.len()];
    let mut define = |value: &mut Value, current: &mut IndexVec<Value, Value>| {
        if definitions[*value] > 1 {
            current[*value] = types.push(types[*value]);
            *value = current[*value];
        }
    };
    let rename = |operands: &mut [Operand], current: &IndexVec<Value, Value>| {
        for operand in operands {
            *operand = operand.value().map_or(*operand, |value| current[value].into());
        }
    };
    let is_join = |block: Block| graph.predecessors[block].len() > 1;

    for &block in &graph.order {
        let data = &mut blocks[block];
        if is_join(block) {
            data.params.extend(&live[block]);
        }
        for (&variable, value) in live[block].iter().zip(std::mem::take(&mut inherited[block])) {
            current[variable] = value;
        }
        data.params.iter_mut().for_each(|param| define(param, &mut current));
        for inst in &mut data.insts {
            rename(&mut inst.args, &current);
            inst.result.iter_mut().for_each(|result| define(result, &mut current));
        }
        rename(data.exit.args_mut(), &current);
        for successor in data.exit.successors() {
            let passed = live[successor].iter().map(|&variable| current[variable]);
            match &mut data.exit {
                Exit::Jump(_, args) if is_join(successor) => args.extend(passed.map(Operand::from)),
                _ => inherited[successor] = passed.collect(),
            }
        }
    }
}
