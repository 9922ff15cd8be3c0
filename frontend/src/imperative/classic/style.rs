//! The choices of an original compiler that decide which quadruples it emits, and in what order.

use lamb_ir::classic::{Format, Operator};

pub(crate) struct Style {
    pub(crate) format: &'static Format,
    /// Whether the program starts by calling `main`, and not by jumping to it.
    pub(crate) calls_main: bool,
    pub(crate) closing: Closing,

    pub(crate) constants: Sharing,
    /// Whether the sizes in a declaration count as constants.
    pub(crate) sizes_are_constants: bool,
    /// Whether `-3` is one constant.
    pub(crate) has_signed_literals: bool,

    /// The global that holds a function's result is named with this prefix and the function's name.
    pub(crate) result_slot_prefix: &'static str,
    /// Whether `return e` assigns that global first.
    pub(crate) assigns_result_slot: bool,
    /// Whether a call takes its result's temporary, then computes all its arguments, and only then
    /// passes them.
    pub(crate) passes_arguments_last: bool,

    /// Whether the last index is multiplied too, by 1, and each new term comes first in its sum.
    pub(crate) scales_every_index: bool,
    /// Whether a matrix takes one more address for each row.
    pub(crate) pads_matrices: bool,
}

/// What follows the statements of a function other than `main`.
#[derive(Clone, Copy)]
pub(crate) enum Closing {
    Always(Operator),
    /// A bare return, unless the last statement is a return.
    ReturnIfMissing,
}

/// Which literals get the same address.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Sharing {
    EqualValue,
    EqualSpelling,
    /// Each literal uses up a new address, but quadruples refer to the first one of equal value.
    FirstOfEqualValue,
}
