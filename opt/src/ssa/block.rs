//! Instructions, and the basic blocks that hold them.

use lamb_ir::{FunctionId, Site};
use lamb_runtime::arithmetic::IntOp;

use super::{Block, FloatOp, Op, Operand, Operands, Value};

#[derive(Clone, Debug)]
pub struct Inst {
    pub op: Op,
    pub args: Operands,
    pub result: Option<Value>,
    /// The source that it comes from, which an error here points at. It survives every pass.
    pub site: Site,
    /// Whether the canonical order has exchanged the two operands. An error shows them as written.
    pub is_swapped: bool,
    /// For an array access: whether its index is in bounds even on paths that would not reach it.
    pub is_inside: bool,
}

impl Inst {
    pub fn new(op: Op, args: &[Operand], result: Option<Value>, site: Site) -> Self {
        Self { op, args: args.into(), result, site, is_swapped: false, is_inside: false }
    }

    /// Holds the place of an instruction that is gone, until dead code is removed.
    pub(crate) fn no_op(site: Site) -> Self {
        Self::new(Op::Copy, &[Operand::Bool(false)], None, site)
    }

    /// Returns the operand and the constant, if this adds a constant to an int or subtracts one
    /// from it. The result may have wrapped.
    pub fn as_offset(&self) -> Option<(Operand, i64)> {
        if self.op == Op::Deepen {
            return Some((self.args[0], 1));
        }
        let op = self.op.int_op()?;
        let constant = self.args[1].int()?;
        match op {
            IntOp::Add => Some((self.args[0], constant)),
            IntOp::Subtract => Some((self.args[0], constant.checked_neg()?)),
            IntOp::Multiply | IntOp::Divide | IntOp::FloorDivide => None,
        }
    }

    /// Returns whether it has no effect and assumes no check, and so may run where the program
    /// would not run it.
    pub(crate) fn can_run_anywhere(&self) -> bool {
        if self.is_division() {
            return self.args[1].int() > Some(0);
        }
        matches!(
            self.op,
            Op::Exact(_)
                | Op::Wrapping(_)
                | Op::Float(FloatOp::Add | FloatOp::Subtract | FloatOp::Multiply | FloatOp::Divide)
                | Op::NegateFloat
                | Op::ToFloat
                | Op::Bits(_)
                | Op::Compare(_)
                | Op::Not
                | Op::And
                | Op::Or
                | Op::Select
        )
    }

    /// Returns whether it takes as long as a dozen simple instructions.
    pub(crate) fn is_slow(&self) -> bool {
        self.is_division() && self.args[1].value().is_some()
            || matches!(self.op, Op::Float(FloatOp::Divide | FloatOp::Remainder))
    }

    pub(crate) fn is_division(&self) -> bool {
        matches!(
            self.op,
            Op::Exact(IntOp::Divide | IntOp::FloorDivide)
                | Op::DivideNaturals
                | Op::Remainder
                | Op::RemainderOfNaturals
        )
    }

    /// Returns what this divides a float by. `simplify` turns a division by a power of two into a
    /// multiplication, so that counts too.
    pub(crate) fn float_divisor(&self) -> Option<Operand> {
        if self.op == Op::Float(FloatOp::Divide) {
            return Some(self.args[1]);
        }
        let (Op::Float(FloatOp::Multiply), &[_, Operand::Float(bits)]) = (self.op, &self.args[..])
        else {
            return None;
        };
        let is_power_of_two = bits.trailing_zeros() >= f64::MANTISSA_DIGITS - 1;
        let reciprocal = f64::from_bits(bits).recip();
        (is_power_of_two && reciprocal.is_normal() && reciprocal.abs() > 1.0)
            .then(|| Operand::float(reciprocal))
    }

    /// Returns the function that this calls by name.
    pub fn callee(&self) -> Option<FunctionId> {
        if self.op == Op::Call { self.args[0].code() } else { None }
    }
}

#[derive(Clone, Debug, Default)]
pub enum Exit {
    Jump(Block, Operands),
    Branch {
        condition: Operand,
        yes: Block,
        no: Block,
        site: Site,
    },
    Return(Option<Operand>, Site),
    /// The callee, then its arguments.
    TailCall(Operands, Site),
    /// The block's last instruction ends the run.
    #[default]
    Unreachable,
}

impl Exit {
    pub fn jump(target: Block, args: &[Operand]) -> Self {
        Self::Jump(target, args.into())
    }

    /// Adds an argument to a jump, for a parameter that its target has gained.
    pub(crate) fn pass(&mut self, argument: Operand) {
        let Self::Jump(_, args) = self else {
            unreachable!("only a jump leads to a block with parameters")
        };
        args.push(argument);
    }

    /// Returns a jump to the same block as this one, with other arguments.
    pub(crate) fn with_args(&self, args: &[Operand]) -> Self {
        let Self::Jump(target, _) = *self else {
            unreachable!("only a jump has arguments to pass")
        };
        Self::jump(target, args)
    }

    /// Returns the source of the exit. A jump only joins blocks, and has none.
    pub fn site(&self) -> Option<Site> {
        match *self {
            Self::Branch { site, .. } | Self::Return(_, site) | Self::TailCall(_, site) => {
                Some(site)
            }
            Self::Jump(..) | Self::Unreachable => None,
        }
    }

    pub fn args(&self) -> &[Operand] {
        match self {
            Self::Jump(_, args) | Self::TailCall(args, _) => args,
            Self::Branch { condition, .. } => std::slice::from_ref(condition),
            Self::Return(value, _) => value.as_slice(),
            Self::Unreachable => &[],
        }
    }

    pub fn args_mut(&mut self) -> &mut [Operand] {
        match self {
            Self::Jump(_, args) | Self::TailCall(args, _) => args,
            Self::Branch { condition, .. } => std::slice::from_mut(condition),
            Self::Return(value, _) => value.as_mut_slice(),
            Self::Unreachable => &mut [],
        }
    }

    pub fn successors(&self) -> impl DoubleEndedIterator<Item = Block> + use<> {
        let successors = match *self {
            Self::Jump(target, _) => [Some(target), None],
            Self::Branch { yes, no, .. } => [Some(yes), Some(no)],
            Self::Return(..) | Self::TailCall(..) | Self::Unreachable => [None, None],
        };
        successors.into_iter().flatten()
    }

    pub fn retarget(&mut self, mut new: impl FnMut(Block) -> Block) {
        match self {
            Self::Jump(target, _) => *target = new(*target),
            Self::Branch { yes, no, .. } => (*yes, *no) = (new(*yes), new(*no)),
            Self::Return(..) | Self::TailCall(..) | Self::Unreachable => {}
        }
    }
}

/// What passes expect of how often a block runs. No result depends on it.
#[derive(Clone, Copy, Debug, Default)]
pub struct Usage {
    /// For the header of a loop: the most iterations that it has each time that it is entered.
    pub(crate) max_iterations: Option<u64>,
    /// For the header of a loop: whether it is worth more code.
    pub is_hot: bool,
    /// For the target of a branch: whether the branch seldom goes there.
    pub is_rare: bool,
}

#[derive(Clone, Debug, Default)]
pub struct BlockData {
    pub params: Vec<Value>,
    pub insts: Vec<Inst>,
    pub exit: Exit,
    pub usage: Usage,
}

impl BlockData {
    pub fn ending_in(exit: Exit) -> Self {
        Self { exit, ..Self::default() }
    }

    /// Returns the site of each instruction that makes code, and then that of the exit.
    pub(crate) fn sites(&self) -> impl DoubleEndedIterator<Item = Site> {
        let insts = self.insts.iter().filter(|inst| inst.op != Op::Copy);
        insts.map(|inst| inst.site).chain(self.exit.site())
    }

    /// Returns a measure of the code that the block turns into.
    pub fn size(&self) -> usize {
        self.insts.len() + 1
    }

    pub fn operands(&self) -> impl Iterator<Item = Operand> {
        self.insts.iter().flat_map(|inst| &inst.args).chain(self.exit.args()).copied()
    }

    pub fn operands_mut(&mut self) -> impl Iterator<Item = &mut Operand> {
        self.insts.iter_mut().flat_map(|inst| &mut inst.args).chain(self.exit.args_mut())
    }

    pub fn definitions(&self) -> impl Iterator<Item = Value> {
        self.params.iter().copied().chain(self.insts.iter().filter_map(|inst| inst.result))
    }

    pub(crate) fn definitions_mut(&mut self) -> impl Iterator<Item = &mut Value> {
        self.params.iter_mut().chain(self.insts.iter_mut().flat_map(|inst| &mut inst.result))
    }

    /// Returns the callee and arguments of each call, a tail call included.
    pub fn calls(&self) -> impl Iterator<Item = &Operands> {
        let last = if let Exit::TailCall(args, _) = &self.exit { Some(args) } else { None };
        self.insts.iter().filter(|inst| inst.op == Op::Call).map(|inst| &inst.args).chain(last)
    }

    pub fn calls_mut(&mut self) -> impl Iterator<Item = &mut Operands> {
        let last = if let Exit::TailCall(args, _) = &mut self.exit { Some(args) } else { None };
        self.insts
            .iter_mut()
            .filter(|inst| inst.op == Op::Call)
            .map(|inst| &mut inst.args)
            .chain(last)
    }
}
