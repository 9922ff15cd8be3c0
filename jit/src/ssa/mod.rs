//! The optimiser's own form of a program: static single assignment, with block parameters.
//!
//! Block 0 is where a function starts; its parameters are the function's and nothing jumps to it.
//! Only a jump passes arguments. Each target of a branch has that branch as its one predecessor,
//! so whatever belongs on an edge goes at the start of its target.

mod graph;
mod liveness;
mod op;
#[cfg(test)]
pub(crate) mod parse;
mod print;
mod repair;
mod verify;

use index_vec::IndexVec;
use lamb_ir::{ConstantId, FunctionId, GlobalId, Site, index_type};
use smallvec::SmallVec;

pub(crate) use graph::{Graph, reverse_postorder};
pub(crate) use liveness::{LiveIn, live_in};
pub(crate) use op::{FILLED_BYTES, Failure, FloatOp, Op, Service};
pub(crate) use repair::repair;
pub(crate) use verify::verify;

index_type!(pub(crate) Value);
index_type!(pub(crate) Block);

pub(crate) const ENTRY: Block = Block::from_raw_unchecked(0);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Ty {
    /// Also a char, and a list element of which only the bits matter.
    Int,
    /// An unbounded int: a small one itself, or else a counted handle. See [`small_word`].
    BigInt,
    Float,
    Bool,
    Code,
    Text,
    Array,
    /// The number is 1 for a list of scalars, 2 for a list of such lists, and so on.
    List(u32),
    /// A bare address: where an unfinished list goes on, or a place inside an array.
    Hole,
}

impl Ty {
    pub(crate) fn is_counted(self) -> bool {
        matches!(self, Self::BigInt | Self::Text | Self::Array | Self::List(_))
    }

    pub(crate) fn cell_bytes(self) -> i64 {
        if self == Self::Bool { 1 } else { 8 }
    }

    /// The type that moves the elements of a list without looking at them.
    pub(crate) fn element(self) -> Self {
        match self {
            Self::List(depth @ 2..) => Self::List(depth - 1),
            _ => Self::Int,
        }
    }
}

/// The word for an unbounded int of up to 63 bits: twice the int. Zeroed memory thus holds zeros,
/// and small ints add and compare as words. The odd words are the handles of larger ints.
pub(crate) fn small_word(value: i64) -> Option<i64> {
    value.checked_mul(2)
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Operand {
    Value(Value),
    Int(i64),
    /// An unbounded int that has a [`small_word`].
    SmallInt(i64),
    /// One that has none.
    BigInt(ConstantId),
    /// The bits, so that equal operands are the same float.
    Float(u64),
    Bool(bool),
    Code(FunctionId),
    /// `None` is the empty text.
    Text(Option<ConstantId>),
    Array(GlobalId),
    /// A constant list, by the number of its first cell. Cell 0 is the empty list.
    List {
        cell: u32,
        depth: u32,
    },
}

impl Operand {
    pub(crate) fn float(value: f64) -> Self {
        Self::Float(value.to_bits())
    }

    pub(crate) fn value(self) -> Option<Value> {
        let Self::Value(value) = self else { return None };
        Some(value)
    }

    pub(crate) fn code(self) -> Option<FunctionId> {
        let Self::Code(function) = self else { return None };
        Some(function)
    }

    /// Whether it is a constant of a counted type that has no count to keep.
    pub(crate) fn is_uncounted(self) -> bool {
        matches!(self, Self::SmallInt(_) | Self::BigInt(_) | Self::Text(_)) || self.is_empty_list()
    }

    pub(crate) fn is_empty_list(self) -> bool {
        matches!(self, Self::List { cell: 0, .. })
    }
}

impl From<Value> for Operand {
    fn from(value: Value) -> Self {
        Self::Value(value)
    }
}

pub(crate) type Operands = SmallVec<[Operand; 3]>;

#[derive(Clone, Debug)]
pub(crate) struct Inst {
    pub(crate) op: Op,
    pub(crate) args: Operands,
    pub(crate) result: Option<Value>,
    /// What an error here points at. It survives inlining.
    pub(crate) site: Site,
}

impl Inst {
    pub(crate) fn new(op: Op, args: &[Operand], result: Option<Value>, site: Site) -> Self {
        Self { op, args: args.into(), result, site }
    }

    /// The function that this calls by name.
    pub(crate) fn callee(&self) -> Option<FunctionId> {
        if self.op == Op::Call { self.args[0].code() } else { None }
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) enum Exit {
    Jump(Block, Operands),
    Branch {
        condition: Operand,
        yes: Block,
        no: Block,
    },
    Return(Option<Operand>),
    /// The callee, then its arguments.
    TailCall(Operands, Site),
    /// The block's last instruction ends the run.
    #[default]
    Unreachable,
}

impl Exit {
    pub(crate) fn jump(target: Block, args: &[Operand]) -> Self {
        Self::Jump(target, args.into())
    }

    pub(crate) fn args(&self) -> &[Operand] {
        match self {
            Self::Jump(_, args) | Self::TailCall(args, _) => args,
            Self::Branch { condition, .. } => std::slice::from_ref(condition),
            Self::Return(value) => value.as_slice(),
            Self::Unreachable => &[],
        }
    }

    pub(crate) fn args_mut(&mut self) -> &mut [Operand] {
        match self {
            Self::Jump(_, args) | Self::TailCall(args, _) => args,
            Self::Branch { condition, .. } => std::slice::from_mut(condition),
            Self::Return(value) => value.as_mut_slice(),
            Self::Unreachable => &mut [],
        }
    }

    pub(crate) fn successors(&self) -> impl DoubleEndedIterator<Item = Block> + use<> {
        let successors = match *self {
            Self::Jump(target, _) => [Some(target), None],
            Self::Branch { yes, no, .. } => [Some(yes), Some(no)],
            Self::Return(_) | Self::TailCall(..) | Self::Unreachable => [None, None],
        };
        successors.into_iter().flatten()
    }

    pub(crate) fn retarget(&mut self, mut new: impl FnMut(Block) -> Block) {
        match self {
            Self::Jump(target, _) => *target = new(*target),
            Self::Branch { yes, no, .. } => (*yes, *no) = (new(*yes), new(*no)),
            Self::Return(_) | Self::TailCall(..) | Self::Unreachable => {}
        }
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct BlockData {
    pub(crate) params: Vec<Value>,
    pub(crate) insts: Vec<Inst>,
    pub(crate) exit: Exit,
}

impl BlockData {
    pub(crate) fn ending_in(exit: Exit) -> Self {
        Self { exit, ..Self::default() }
    }

    pub(crate) fn operands(&self) -> impl Iterator<Item = Operand> {
        self.insts.iter().flat_map(|inst| &inst.args).chain(self.exit.args()).copied()
    }

    pub(crate) fn operands_mut(&mut self) -> impl Iterator<Item = &mut Operand> {
        self.insts.iter_mut().flat_map(|inst| &mut inst.args).chain(self.exit.args_mut())
    }

    pub(crate) fn definitions(&self) -> impl Iterator<Item = Value> {
        self.params.iter().copied().chain(self.insts.iter().filter_map(|inst| inst.result))
    }

    /// The callee and arguments of each call, a tail call included.
    pub(crate) fn calls(&self) -> impl Iterator<Item = &Operands> {
        let last = if let Exit::TailCall(args, _) = &self.exit { Some(args) } else { None };
        self.insts.iter().filter(|inst| inst.op == Op::Call).map(|inst| &inst.args).chain(last)
    }

    pub(crate) fn calls_mut(&mut self) -> impl Iterator<Item = &mut Operands> {
        let last = if let Exit::TailCall(args, _) = &mut self.exit { Some(args) } else { None };
        self.insts
            .iter_mut()
            .filter(|inst| inst.op == Op::Call)
            .map(|inst| &mut inst.args)
            .chain(last)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Function {
    pub(crate) name: String,
    /// The site of the instructions that passes add and that cannot fail.
    pub(crate) site: Site,
    pub(crate) result: Option<Ty>,
    pub(crate) types: IndexVec<Value, Ty>,
    pub(crate) blocks: IndexVec<Block, BlockData>,
}

impl Function {
    pub(crate) fn params(&self) -> &[Value] {
        &self.blocks[ENTRY].params
    }

    pub(crate) fn type_of(&self, operand: Operand) -> Ty {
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
        }
    }

    /// A measure of the code that the function turns into.
    pub(crate) fn size(&self) -> usize {
        self.blocks.iter().map(|block| block.insts.len() + 1).sum()
    }

    pub(crate) fn insts(&self) -> impl Iterator<Item = &Inst> {
        self.blocks.iter().flat_map(|block| &block.insts)
    }

    pub(crate) fn calls(&self) -> impl Iterator<Item = &Operands> {
        self.blocks.iter().flat_map(BlockData::calls)
    }

    pub(crate) fn use_counts(&self) -> IndexVec<Value, u32> {
        let mut uses = index_vec::index_vec![0; self.types.len()];
        self.blocks
            .iter()
            .flat_map(BlockData::operands)
            .filter_map(Operand::value)
            .for_each(|value| uses[value] += 1);
        uses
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

    /// Adds an instruction at the end of a block, and gives its result.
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
        let (insts, exit) = (data.insts.split_off(index + 1), std::mem::take(&mut data.exit));
        let removed = data.insts.remove(index);
        let params = removed.result.into_iter().collect();
        (removed, self.blocks.push(BlockData { params, insts, exit }))
    }
}

/// A cell of a constant list.
#[derive(Clone, Copy, Debug)]
pub(crate) struct StaticCell {
    pub(crate) head: Operand,
    pub(crate) tail: u32,
}

#[derive(Debug)]
pub(crate) struct Module {
    /// The program's functions under their own numbers, and then those that passes have made.
    pub(crate) functions: IndexVec<FunctionId, Function>,
    pub(crate) entry: FunctionId,
    /// Numbered from 1.
    pub(crate) static_cells: Vec<StaticCell>,
}
