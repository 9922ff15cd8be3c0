//! Gates: the functions at which the run time decides where and how a call runs.
//! The pass `parallelise` makes them, and defines the terms.

use lamb_ir::FunctionId;

use super::Function;

/// The most parameters that a gate has.
pub const MAX_GATE_PARAMS: usize = 16;

/// A function whose every call goes to the run time first. So no pass may inline it or change the
/// number of its parameters, and its calls keep their order.
#[derive(Clone, Debug)]
pub struct Gate {
    /// Whether another thread may make the call.
    pub is_task: bool,
    /// Whether it has an open version, which it runs if [`Flag::Opens`] is set.
    pub opens: bool,
    /// What finds the tasks of that version. It runs if [`Flag::Scouts`] is set.
    pub scout: Option<Scout>,
    /// For each parameter, whether the call hands over a reference. Reference counting sets this.
    pub owned: Vec<bool>,
}

impl Gate {
    /// Returns whether a call can be answered with no count to change: it is a task, its result is a
    /// scalar, and it takes over no list.
    pub fn needs_no_counting(&self, function: &Function) -> bool {
        let mut owned =
            function.params().iter().zip(&self.owned).filter(|(_, is_owned)| **is_owned);
        self.is_task
            && function.result.is_some_and(|ty| !ty.is_counted())
            && !owned.any(|(&param, _)| function.types[param].is_counted())
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Scout {
    pub(crate) function: FunctionId,
    /// Whether it guesses the way of some branch, so that the arguments of its tasks must be
    /// compared. Otherwise it finds the very tasks that the open version will reach.
    pub guesses: bool,
}

/// What the run time tells the code around a gate.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Flag {
    /// The gate that has just been entered is to run its open version.
    Opens,
    /// It is to run its scout.
    Scouts,
    /// The innermost open recursion is to stay open for one more call.
    StaysOpen,
}
