//! Everything that the imperative languages disagree on once they are parsed.

use lamb_ir::classic::Meaning;
pub(crate) use lamb_ir::classic::{IntDivision, PrintStyle};
use lamb_ir::{BoolNotation, Conventions, FloatNotation, IntRange};

use super::tree::Scalar;
use crate::definition::Mistake;

pub(crate) struct Rules {
    // Words for messages.
    pub(crate) bool_name: &'static str,
    pub(crate) bool_literals: [&'static str; 2],
    pub(crate) print_keyword: &'static str,
    pub(crate) error_names: &'static [(Mistake, &'static str)],

    // The semantic cube. Arithmetic and comparison of numbers and equality of bools are common.
    pub(crate) int_division: IntDivision,
    /// Whether `+` joins two strings.
    pub(crate) joins_strings: bool,
    pub(crate) text_comparison: TextComparison,
    /// Whether any scalar may stand for a bool in a condition and in `and`, `or` and `not`.
    pub(crate) has_truth_values: bool,
    /// Whether the literal 2^63 is allowed directly after a unary minus.
    pub(crate) can_write_smallest_int: bool,

    // Names.
    /// Whether a parameter, local or function may be named like a global.
    pub(crate) may_reuse_global_names: bool,
    pub(crate) forbidden_function_names: &'static [&'static str],
    pub(crate) visible_in_own_initialiser: bool,

    // Calls.
    /// Whether a call that has a result may be a statement.
    pub(crate) may_drop_results: bool,
    pub(crate) may_return_from_main: bool,

    // Arrays.
    pub(crate) smallest_dimension: i64,
    pub(crate) most_cells: u64,
    pub(crate) index_checks: IndexChecks,
    /// Whether `len`, `min`, `max`, `mean` and `std` are built in.
    pub(crate) has_array_statistics: bool,

    // Output.
    pub(crate) print: PrintStyle,
    pub(crate) floats: FloatNotation,
    pub(crate) bools: BoolNotation,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum TextComparison {
    None,
    Equality,
    Order,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum IndexChecks {
    /// Each index is checked as soon as it is computed.
    AtOnce,
    /// After all the indexes and, in an assignment, the value.
    Last,
}

impl Rules {
    /// The rules that still matter once a program has become quadruples.
    pub(crate) const fn meaning(&self) -> Meaning {
        Meaning {
            conventions: Conventions {
                floats: self.floats,
                bools: self.bools,
                tail_calls: false,
                ints: IntRange::Bits64,
            },
            int_division: self.int_division,
            has_truth_values: self.has_truth_values,
            print: self.print,
        }
    }

    pub(super) fn type_name(&self, ty: Scalar) -> &'static str {
        match ty {
            Scalar::Int => "int",
            Scalar::Float => "float",
            Scalar::Quotient => "quotient",
            Scalar::Bool => self.bool_name,
            Scalar::String => "string",
            Scalar::Char => "char",
        }
    }
}
