//! Where each value is defined, and where it is used.

use index_vec::{IndexVec, index_vec};

use crate::ssa::{Block, BlockData, ENTRY, Function, Inst, Lengths, Op, Operand, Service, Value};

/// A position in a block: the index of an instruction, or one past the last for the block's exit.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Point {
    pub block: Block,
    index: u32,
}

impl Point {
    pub(crate) fn new(block: Block, index: usize) -> Self {
        Self { block, index: index as u32 }
    }

    pub fn index(self) -> usize {
        self.index as usize
    }

    /// Returns the instruction at this point, or `None` at the exit.
    pub fn inst(self, function: &Function) -> Option<&Inst> {
        function.blocks[self.block].insts.get(self.index())
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Definition {
    /// A block's parameter, by its position.
    Param(Block, u32),
    Inst(Point),
}

impl Definition {
    pub(crate) fn block(self) -> Block {
        match self {
            Self::Param(block, _) | Self::Inst(Point { block, .. }) => block,
        }
    }
}

pub struct DefUse {
    definitions: IndexVec<Value, Option<Definition>>,
    /// The uses of all values, those of one value together.
    uses: Vec<Point>,
    /// Where each value's uses end. They start where those of the value before it end.
    ends: IndexVec<Value, u32>,
}

impl DefUse {
    /// Covers the blocks in `order`, and lists each value's uses in that order.
    pub fn of(function: &Function, order: &[Block]) -> Self {
        let mut ends = use_counts(function, order);
        let mut total = 0;
        for end in &mut ends {
            total += std::mem::replace(end, total);
        }
        let mut definitions = index_vec![None; function.types.len()];
        let mut uses = vec![Point::new(ENTRY, 0); total as usize];
        for &block in order {
            let BlockData { params, insts, exit, .. } = &function.blocks[block];
            for (&param, position) in params.iter().zip(0..) {
                definitions[param] = Some(Definition::Param(block, position));
            }
            let steps = insts.iter().map(|inst| (&inst.args[..], inst.result));
            for (index, (args, result)) in steps.chain([(exit.args(), None)]).enumerate() {
                let point = Point::new(block, index);
                for value in args.iter().filter_map(|arg| arg.value()) {
                    uses[ends[value] as usize] = point;
                    ends[value] += 1;
                }
                if let Some(result) = result {
                    definitions[result] = Some(Definition::Inst(point));
                }
            }
        }
        Self { definitions, uses, ends }
    }

    /// Returns `None` for a constant, and for a value that was added after this table was made.
    pub(crate) fn definition(&self, operand: Operand) -> Option<Definition> {
        *self.definitions.get(operand.value()?)?
    }

    /// Returns the instruction whose result this is.
    pub fn inst<'a>(&self, function: &'a Function, operand: Operand) -> Option<&'a Inst> {
        match self.definition(operand)? {
            Definition::Inst(point) => point.inst(function),
            Definition::Param(..) => None,
        }
    }

    /// Returns one point for each operand that is this value.
    pub fn uses(&self, value: Value) -> &[Point] {
        let start = if value.index() == 0 { 0 } else { self.ends[value - 1] };
        &self.uses[start as usize..self.ends[value] as usize]
    }

    /// Returns the number of elements of an array, or `None` if it comes from another function.
    pub(crate) fn length(
        &self,
        function: &Function,
        globals: &Lengths,
        array: Operand,
    ) -> Option<i64> {
        let length = match self.inst(function, array).map(|inst| inst.op) {
            Some(Op::Service(Service::NewArray(made))) => made.length,
            Some(_) | None => globals[array.global_array()?],
        };
        length.try_into().ok()
    }

    /// Follows a chain of additions and subtractions of constants back to its start. Returns that
    /// operand and the sum of the constants. An operation that may wrap ends the chain.
    pub(crate) fn base_and_offset(&self, function: &Function, operand: Operand) -> (Operand, i64) {
        const MAX_CHAIN: usize = 8;
        let step_back = |&(base, offset): &(Operand, i64)| {
            let inst = self.inst(function, base)?;
            let (earlier, constant) =
                inst.as_offset().filter(|_| !matches!(inst.op, Op::Wrapping(_)))?;
            Some((earlier, offset.checked_add(constant)?))
        };
        std::iter::successors(Some((operand, 0)), step_back)
            .take(MAX_CHAIN)
            .last()
            .unwrap_or((operand, 0))
    }
}

/// Returns how often each value is used. Unlike a [`DefUse`], a pass can keep this up to date.
pub(crate) fn use_counts(function: &Function, blocks: &[Block]) -> IndexVec<Value, u32> {
    let mut counts = index_vec![0; function.types.len()];
    for &block in blocks {
        function.blocks[block]
            .operands()
            .filter_map(Operand::value)
            .for_each(|value| counts[value] += 1);
    }
    counts
}
