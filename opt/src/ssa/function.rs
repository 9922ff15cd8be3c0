//! Functions, and the module that holds all those of a program.

use index_vec::IndexVec;
use lamb_ir::{FunctionId, GlobalId, Site, Span};
use rustc_hash::FxHashMap;

use super::{
    Block, BlockData, ENTRY, Exit, Gate, Inst, Op, Operand, Operands, RecordId, Ty, Value,
};

#[derive(Clone, Debug)]
pub struct Function {
    pub name: String,
    /// The function that it was made from, and no place in that. Only a copy, which makes no code, may
    /// have such a site.
    pub site: Site,
    pub result: Option<Ty>,
    /// For a piece of a longer function, how many instructions of that are sure to run before it.
    pub distance: usize,
    /// Whether it must not be inlined.
    pub(crate) stays_apart: bool,
    pub types: IndexVec<Value, Ty>,
    pub blocks: IndexVec<Block, BlockData>,
}

/// Returns the site of a [`Function`], which has no place in the source.
pub(crate) fn nowhere_in(function: FunctionId) -> Site {
    Site { function, span: Span::new(u32::MAX as usize, u32::MAX as usize) }
}

pub fn is_placed(site: Site) -> bool {
    site != nowhere_in(site.function)
}

impl Function {
    pub fn params(&self) -> &[Value] {
        &self.blocks[ENTRY].params
    }

    pub fn type_of(&self, operand: Operand) -> Ty {
        match operand {
            Operand::Value(value) => self.types[value],
            Operand::Int(_) => Ty::Int,
            Operand::SmallInt(_) | Operand::BigInt(_) => Ty::BigInt,
            Operand::Float(_) => Ty::Float,
            Operand::Bool(_) => Ty::Bool,
            Operand::Code(_) => Ty::Code,
            Operand::Text(_) => Ty::Text,
            Operand::Array(_) => Ty::Array,
            Operand::List { depth, .. } => Ty::List(depth),
            Operand::Packed(_, width) => Ty::Packed(width),
            Operand::Flat { length, .. } => Ty::Flat(length),
        }
    }

    /// Returns a measure of the code that the function turns into.
    pub fn size(&self) -> usize {
        self.blocks.iter().map(BlockData::size).sum()
    }

    /// Returns whether the instruction fills a cons cell or a flat record, either a new one or one that it is given.
    pub(crate) fn fills_cell(&self, inst: &Inst) -> bool {
        inst.op == Op::Flat
            || matches!(inst.op, Op::Cons | Op::Push)
                && !matches!(self.type_of(inst.args[1]), Ty::Packed(_))
    }

    pub fn insts(&self) -> impl Iterator<Item = &Inst> {
        self.blocks.iter().flat_map(|block| &block.insts)
    }

    /// Returns the site for code that a pass adds at the start of a block: that of the next code to run.
    pub(crate) fn site_at(&self, block: Block) -> Site {
        let next = |&block: &Block| self.blocks[block].exit.successors().next();
        let path = std::iter::successors(Some(block), next).take(self.blocks.len());
        // The path may be an endless loop with no code in it.
        let mut blocks = path.chain(self.blocks.indices());
        blocks.find_map(|block| self.blocks[block].sites().next()).unwrap_or(self.site)
    }

    /// Returns the site for code that a pass adds at the end of a block.
    pub(crate) fn site_at_end(&self, block: Block) -> Site {
        self.blocks[block].sites().next_back().unwrap_or_else(|| self.site_at(block))
    }

    pub(crate) fn accesses_arrays(&self) -> bool {
        self.insts().any(|inst| inst.op.is_array_access())
    }

    pub fn calls(&self) -> impl Iterator<Item = &Operands> {
        self.blocks.iter().flat_map(BlockData::calls)
    }

    /// Returns the lowest slot for [`Op::Start`] that is above all that the function uses.
    pub(crate) fn free_list_slot(&self) -> u32 {
        let above = |inst: &Inst| if let Op::Start(slot) = inst.op { slot + 1 } else { 0 };
        self.insts().map(above).max().unwrap_or_default()
    }

    pub(crate) fn calls_by_name(&self, callee: FunctionId) -> bool {
        self.calls().any(|call| call[0] == Operand::Code(callee))
    }

    pub(crate) fn add_block(&mut self, exit: Exit) -> Block {
        self.blocks.push(BlockData::ending_in(exit))
    }

    pub(crate) fn add_param(&mut self, block: Block, ty: Ty) -> Operand {
        let param = self.types.push(ty);
        self.blocks[block].params.push(param);
        param.into()
    }

    /// Adds an instruction at the end of a block, and returns its result.
    pub(crate) fn append(
        &mut self,
        block: Block,
        op: Op,
        args: &[Operand],
        ty: Ty,
        site: Site,
    ) -> Operand {
        let result = self.types.push(ty);
        self.blocks[block].insts.push(Inst::new(op, args, Some(result), site));
        result.into()
    }

    /// Removes an instruction, and moves all that follows it to a new block whose parameter is the
    /// instruction's result. The old block is left without an exit.
    pub(crate) fn split_at(&mut self, block: Block, index: usize) -> (Inst, Block) {
        let data = &mut self.blocks[block];
        let insts = data.insts.split_off(index + 1);
        let exit = std::mem::take(&mut data.exit);
        let removed = data.insts.remove(index);
        let params = removed.result.into_iter().collect();
        (removed, self.blocks.push(BlockData { params, insts, ..BlockData::ending_in(exit) }))
    }
}

/// A cons cell of a constant list.
#[derive(Clone, Copy, Debug)]
pub struct StaticCell {
    pub head: Operand,
    pub tail: u32,
}

impl StaticCell {
    /// Returns whether the operand is known before any code or data has an address.
    pub(crate) fn can_hold(head: Operand) -> bool {
        use Operand::{Bool, Flat, Float, Int, List, Packed};
        matches!(head, Int(_) | Float(_) | Bool(_) | List { .. } | Packed(..) | Flat { .. })
    }
}

/// The types of the fields of each kind of record.
pub type Records = IndexVec<RecordId, Vec<Ty>>;

/// The number of elements of each global that is an array.
pub(crate) type Lengths = IndexVec<GlobalId, u64>;

/// The two globals that stand for a global array which is copied on write.
#[derive(Clone, Copy, Debug)]
pub struct MovableArray {
    /// Holds the address of the array, which starts as that of the global itself.
    pub pointer: GlobalId,
    pub(crate) is_shared: GlobalId,
}

#[derive(Debug)]
pub struct Module {
    /// The program's functions under their own numbers, and then those that passes have made.
    pub functions: IndexVec<FunctionId, Function>,
    pub entry: FunctionId,
    /// The program's globals, and then those of the movable arrays.
    pub globals: IndexVec<GlobalId, Ty>,
    pub(crate) lengths: Lengths,
    pub movable_arrays: FxHashMap<GlobalId, MovableArray>,
    pub records: Records,
    /// Numbered from 1.
    pub static_cells: Vec<StaticCell>,
    pub gates: FxHashMap<FunctionId, Gate>,
}

impl Module {
    /// Returns whether the global holds the elements of an array, and not a pointer to them.
    pub(crate) fn is_fixed_array(&self, global: GlobalId) -> bool {
        self.globals[global] == Ty::Array && global < self.lengths.next_idx()
    }

    /// Returns the types of the values that a result consists of: none, one, or a tuple's items.
    pub fn results(&self, result: Option<Ty>) -> Vec<Ty> {
        if let Some(Ty::Tuple(items)) = result {
            self.records[items].clone()
        } else {
            Vec::from_iter(result)
        }
    }

    pub(crate) fn has_lists(&self, functions: &[FunctionId]) -> bool {
        let mut types = functions.iter().flat_map(|&id| &self.functions[id].types);
        types.any(|ty| matches!(ty, Ty::List(_)))
    }
}
