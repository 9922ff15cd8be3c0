//! What each operation may do besides giving its result.

use lamb_ir::GlobalId;

use super::{Field, Op, Service};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Effect {
    pub(crate) reads: Option<Memory>,
    pub(crate) writes: Option<Memory>,
    /// Whether it does input or output, or draws a random number.
    pub(crate) interacts: bool,
    pub(crate) allocates: bool,
    /// Whether it may end the run with an error.
    pub(crate) may_fail: bool,
    pub(crate) may_not_end: bool,
    /// Whether it may go on for ever without running out of memory, which an endless recursion
    /// does unless it is made of tail calls.
    pub(crate) may_spin: bool,
}

/// The memory that can change. Finished lists, texts and unbounded ints never do.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Memory {
    Global(GlobalId),
    /// Any of these globals, be they scalars or arrays.
    Globals(GlobalSet),
    /// The cell that the first two operands name.
    Cell,
    /// Any cells of the first operand.
    Cells,
    /// A field of the first operand.
    Field(Field),
    /// What no load can see: counts, unfinished lists, and an array or record that is being made.
    Hidden,
}

/// One bit for each global, modulo 64. Two that share a bit only lose some optimisation.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct GlobalSet(u64);

impl GlobalSet {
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

    /// Whether a second run on the same operands can use the result of the first. Had it been
    /// bound to fail or to go on for ever, the first would have.
    pub(crate) fn is_pure(self) -> bool {
        self.reads.is_none() && self.writes.is_none() && !self.interacts
    }

    /// Whether it can be left out if its result is not used. An allocation cannot: a loop that
    /// only allocates must still run out of memory.
    pub(crate) fn is_removable(self) -> bool {
        Self { reads: None, ..self } == Self::NONE
    }

    /// Whether it can run later or not at all. It ends, so it takes only so much memory.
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
    /// For a call this is the worst case. [`crate::analysis::Effects`] knows better.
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
            | Self::Splat
            | Self::Pair
            | Self::Extract(_)
            | Self::ShiftLeft(_)
            | Self::AnyBit
            | Self::SkipCells(_) => Effect::NONE,
            // A guard stays even if its result is not used, since `ranges` may have relied on it.
            Self::Guessed(..)
            | Self::Checked(_)
            | Self::BigToFloat
            | Self::Check(_)
            | Self::CheckStack
            | Self::Deepen
            | Self::Poll => Effect::NONE.failing(),
            Self::Big(_) => Effect::NONE.allocating().failing(),
            Self::Cons | Self::Append => Effect::NONE.allocating(),
            Self::Start(_) => Effect::reading(Memory::Hidden),
            Self::Push | Self::Extend | Self::Reclaim => {
                Effect::writing(Memory::Hidden).allocating()
            }
            Self::Finish | Self::Retain | Self::Release | Self::Unlink => {
                Effect::writing(Memory::Hidden)
            }
            Self::Load(global) => Effect::reading(Memory::Global(global)),
            Self::Store(global) => Effect::writing(Memory::Global(global)),
            Self::LoadCell => Effect::reading(Memory::Cell),
            Self::StoreCell => Effect::writing(Memory::Cell),
            Self::LoadCells => Effect::reading(Memory::Cells),
            Self::StoreCells => Effect::writing(Memory::Cells),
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
            Self::CopyArray => Effect { reads: Some(Memory::Cells), ..MAKING },
            Self::Fill(_) => Effect::writing(Memory::Cells).interacting(),
            Self::Statistic(_) => Effect::reading(Memory::Cells).failing(),
            Self::Halt => Effect::NONE.interacting(),
            Self::Print(_) | Self::PrintWholes(_) => Effect::NONE.interacting().allocating(),
            Self::Write(_) | Self::WriteWord(_) => Effect::NONE.interacting().failing(),
            Self::Random | Self::Read(_) => Effect::NONE.interacting().allocating().failing(),
        }
    }
}
