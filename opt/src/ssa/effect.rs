//! The side effects of each operation: what it may do besides computing its result.

use lamb_ir::GlobalId;

use super::{Field, Op, Service};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Effect {
    pub(crate) reads: Option<Memory>,
    pub(crate) writes: Option<Memory>,
    /// Whether it does input or output, draws a random number, or deals with other threads.
    pub(crate) interacts: bool,
    pub(crate) allocates: bool,
    /// Whether it may end the run with an error.
    pub(crate) may_fail: bool,
    pub(crate) may_not_end: bool,
    /// Whether it may *spin*: run for ever without running out of memory. An endless loop can, and
    /// so can an endless chain of tail calls, but any other recursion fills the stack.
    pub(crate) may_spin: bool,
}

/// The memory that can change. Finished lists, texts and unbounded ints never do.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Memory {
    Global(GlobalId),
    /// Any of these globals, whether they are scalars or arrays.
    Globals(GlobalSet),
    /// The array element that the first two operands name.
    Element,
    /// Any elements of the array that is the first operand.
    Elements,
    /// A field of the first operand.
    Field(Field),
    /// What no load can see: counts, unfinished lists, and an array or record that is being made.
    Hidden,
}

/// One bit for each global, modulo 64. Two that share a bit only lose some optimisation.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct GlobalSet(u64);

impl GlobalSet {
    pub(crate) const NONE: Self = Self(0);
    pub(crate) const ALL: Self = Self(u64::MAX);

    pub(crate) fn of(global: GlobalId) -> Self {
        Self(1 << (global.index() % 64))
    }

    pub(crate) fn with(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub(crate) fn may_contain(self, global: GlobalId) -> bool {
        self.0 & Self::of(global).0 != 0
    }
}

impl Effect {
    pub(crate) const NONE: Self = Self {
        reads: None,
        writes: None,
        interacts: false,
        allocates: false,
        may_fail: false,
        may_not_end: false,
        may_spin: false,
    };
    pub(crate) const ANY: Self = Self {
        reads: Some(Memory::Globals(GlobalSet::ALL)),
        writes: Some(Memory::Globals(GlobalSet::ALL)),
        interacts: true,
        allocates: true,
        may_fail: true,
        may_not_end: true,
        may_spin: true,
    };

    /// Returns whether a second run on the same operands can use the result of the first. It may
    /// still fail or not end, since the second run is then never reached.
    pub(crate) fn is_pure(self) -> bool {
        self.reads.is_none() && self.writes.is_none() && !self.interacts
    }

    /// Returns whether it can be left out if its result is not used. An allocation cannot: a loop
    /// that only allocates must still run out of memory.
    pub(crate) fn is_removable(self) -> bool {
        Self { reads: None, ..self } == Self::NONE
    }

    /// Returns whether it can run later, or not at all. It may allocate, since it is sure to end
    /// and so takes only a bounded amount of memory.
    pub(crate) fn can_be_skipped(self) -> bool {
        Self { allocates: false, ..self } == Self::NONE
    }

    const fn reading(memory: Memory) -> Self {
        Self { reads: Some(memory), ..Self::NONE }
    }

    const fn writing(memory: Memory) -> Self {
        Self { writes: Some(memory), ..Self::NONE }
    }

    const fn failing(self) -> Self {
        Self { may_fail: true, ..self }
    }

    const fn allocating(self) -> Self {
        Self { allocates: true, ..self }
    }

    const fn interacting(self) -> Self {
        Self { interacts: true, ..self }
    }
}

impl Op {
    /// Returns the operation's effect. For a call that is the worst case, and
    /// [`crate::analysis::Effects`] is more precise.
    pub(crate) fn effect(self) -> Effect {
        match self {
            Self::Copy
            | Self::Exact(_)
            | Self::Wrapping(_)
            | Self::DivideNaturals
            | Self::Remainder
            | Self::RemainderOfNaturals
            | Self::CompareBig(_)
            | Self::BigToIndex
            | Self::Float(_)
            | Self::NegateFloat
            | Self::ToFloat
            | Self::ToInt
            | Self::Compare(_)
            | Self::Outside
            | Self::Not
            | Self::And
            | Self::Or
            | Self::Select
            | Self::Bits(_)
            | Self::IsEmpty
            | Self::Head
            | Self::Tail
            | Self::Tuple
            | Self::Item(_)
            | Self::Splat
            | Self::Pair
            | Self::Extract(_)
            | Self::ShiftLeft(_)
            | Self::AnyBit
            | Self::SkipElements(_) => Effect::NONE,
            // A guard stays even if its result is not used, since `ranges` may have relied on it.
            Self::Speculative(..)
            | Self::Checked(_)
            | Self::BigToFloat
            | Self::Check(_)
            | Self::CheckStack
            | Self::Deepen
            | Self::Poll
            | Self::Safepoint => Effect::NONE.failing(),
            Self::Flag(_) => Effect::NONE.interacting(),
            Self::Big(_) => Effect::NONE.allocating().failing(),
            Self::Cons | Self::Append | Self::Flat => Effect::NONE.allocating(),
            Self::Start(_) => Effect::reading(Memory::Hidden),
            Self::Push | Self::Extend | Self::Reclaim => {
                Effect::writing(Memory::Hidden).allocating()
            }
            Self::Finish | Self::Retain | Self::Release | Self::Unlink => {
                Effect::writing(Memory::Hidden)
            }
            Self::Load(global) => Effect::reading(Memory::Global(global)),
            Self::Store(global) => Effect::writing(Memory::Global(global)),
            Self::LoadElement => Effect::reading(Memory::Element),
            Self::StoreElement => Effect::writing(Memory::Element),
            Self::LoadVector => Effect::reading(Memory::Elements),
            Self::StoreVector => Effect::writing(Memory::Elements),
            Self::LoadField(field) => Effect::reading(Memory::Field(field)),
            Self::StoreField(field) => Effect::writing(Memory::Field(field)),
            Self::Call => Effect::ANY,
            Self::Service(service) => service.effect(),
        }
    }
}

impl Service {
    fn effect(self) -> Effect {
        const MAKING: Effect = Effect::writing(Memory::Hidden).allocating();
        match self {
            Self::CompareTexts(_) | Self::CompareWithFloat(_) => Effect::NONE,
            Self::Join => Effect::NONE.allocating(),
            Self::Ratio => Effect::NONE.failing(),
            Self::Truncate => Effect::NONE.allocating().failing(),
            Self::NewArray(_) | Self::NewRecord(_) => MAKING,
            Self::CopyArray => Effect { reads: Some(Memory::Elements), ..MAKING },
            Self::Fill(_) => Effect::writing(Memory::Elements).interacting(),
            Self::Statistic(_) => Effect::reading(Memory::Elements).failing(),
            Self::Halt => Effect::NONE.interacting(),
            Self::Print(_) | Self::PrintWholes(_) => Effect::NONE.interacting().allocating(),
            Self::Write(_) | Self::WriteWord(_) => Effect::NONE.interacting().failing(),
            Self::Random | Self::Read(_) => Effect::NONE.interacting().allocating().failing(),
        }
    }
}
