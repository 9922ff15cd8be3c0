//! The program counter.

use lamb_runtime::{Console, Fault};

use crate::instruction::Instruction;

/// An iterator and not an index, so that fetching an instruction needs no address arithmetic.
pub(crate) struct ProgramCounter<'a> {
    all: &'a [Instruction<'a>],
    rest: std::slice::Iter<'a, Instruction<'a>>,
}

impl<'a> ProgramCounter<'a> {
    pub(crate) fn new(all: &'a [Instruction<'a>], upcoming: u32) -> Self {
        Self { all, rest: all[upcoming as usize..].iter() }
    }

    #[inline(always)]
    pub(crate) fn fetch(&mut self) -> &'a Instruction<'a> {
        self.rest.next().expect("no function runs past its last quadruple")
    }

    /// Returns the index of the instruction that is fetched next.
    #[inline(always)]
    pub(crate) fn upcoming(&self) -> u32 {
        (self.all.len() - self.rest.len()) as u32
    }

    /// Returns the index of the instruction that was just fetched.
    #[inline(always)]
    pub(crate) fn current(&self) -> u32 {
        self.upcoming() - 1
    }

    #[inline(always)]
    pub(crate) fn set(&mut self, upcoming: u32) {
        self.rest = self.all[upcoming as usize..].iter();
    }

    /// Jumps, after checking for a request to stop. Every loop has a jump, so none can miss it.
    #[inline(always)]
    pub(crate) fn jump(&mut self, target: u32, console: &Console<'_>) -> Result<(), Fault> {
        console.check_stop()?;
        self.set(target);
        Ok(())
    }
}
