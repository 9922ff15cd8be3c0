//! The rules in which the imperative languages differ, once they are parsed.

use lamb_ir::classic::Meaning;
pub(crate) use lamb_ir::classic::{IntDivision, PrintStyle};
use lamb_ir::{BoolNotation, Conventions, FloatNotation, InputUnit, IntRange, Prints};

use super::tree::Scalar;
use crate::mistake::Mistake;
use crate::options::Allowance;
use crate::syntax::Vocabulary;

#[derive(Clone, Copy)]
pub(crate) struct Rules {
    // Words for messages.
    pub(crate) words: Words<'static>,
    pub(crate) error_names: &'static [(Mistake, &'static str)],

    // The semantic cube. All languages add, subtract, multiply and compare numbers alike.
    pub(crate) int_division: IntDivision,
    /// Whether `+` joins two strings.
    pub(crate) joins_strings: bool,
    pub(crate) text_comparison: TextComparison,
    /// Whether any scalar may stand for a bool in a condition and in `and`, `or` and `not`.
    pub(crate) has_truth_values: bool,
    /// Whether the literal 2^63 is allowed directly after a unary minus.
    pub(crate) can_write_smallest_int: bool,
    /// What a `lamb.toml` may allow.
    pub(crate) allowances: &'static [Allowance],

    // Names.
    /// Whether a parameter, local or function may be named like a global.
    pub(crate) may_reuse_global_names: bool,
    pub(crate) forbidden_function_names: &'static [&'static str],
    pub(crate) visible_in_own_initialiser: bool,

    // Calls.
    /// Whether a call that has a result may be a statement.
    pub(crate) may_drop_results: bool,
    pub(crate) may_return_from_main: bool,
    /// Whether `return 0;` ends `main`, as it does in C.
    pub(crate) main_may_return_zero: bool,
    /// Whether a function may give its result by assigning to its own name, as in Pascal.
    pub(crate) may_assign_result: bool,

    // Arrays.
    pub(crate) min_dimension: i64,
    pub(crate) max_elements: u64,
    pub(crate) index_checks: IndexChecks,
    /// Whether `len`, `min`, `max`, `mean` and `std` are built in.
    pub(crate) has_array_statistics: bool,

    // Input and output.
    /// What one `read` consumes. A language that reads words can only read numbers.
    pub(crate) input: InputUnit,
    pub(crate) print: PrintStyle,
    /// Whether `print` takes exactly one value. The grammar enforces it; an editor describes it.
    pub(crate) prints_one_value: bool,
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
    /// The checks come after all the indexes and, in an assignment, the value are computed.
    Last,
}

impl Rules {
    /// Returns the rules that still matter once a program has become quadruples.
    pub(crate) const fn meaning(&self) -> Meaning {
        Meaning {
            conventions: Conventions {
                floats: self.floats,
                bools: self.bools,
                input: self.input,
                tail_calls: false,
                ints: IntRange::Bits64,
                prints: Prints::Each,
            },
            int_division: self.int_division,
            has_truth_values: self.has_truth_values,
            truncates_floats: !self.allowances.is_empty(),
            print: self.print,
        }
    }
}

/// The keywords that messages use.
#[derive(Clone, Copy)]
pub(crate) struct Words<'s> {
    pub(crate) int: &'s str,
    pub(crate) float: &'s str,
    pub(crate) bool: &'s str,
    pub(crate) string: &'s str,
    /// `None` where the language has no such type.
    pub(crate) char: Option<&'s str>,
    pub(crate) void: &'s str,
    pub(crate) main: &'s str,
    pub(crate) bool_literals: [&'s str; 2],
    pub(crate) print: &'s str,
    /// `None` where the language takes no input.
    pub(crate) read: Option<&'s str>,
    pub(crate) returns: &'s str,
    /// What an assignment starts with.
    pub(crate) assign: &'s str,
    /// How a variable and the start of a function are declared, with `{type}` and `{name}`.
    pub(crate) variable_form: &'s str,
    pub(crate) function_form: &'s str,
}

impl<'s> Words<'s> {
    pub(super) fn spelled_by(self, vocabulary: &Vocabulary<'s>) -> Self {
        let spell = |terminal: &'s str| vocabulary.spell(terminal);
        Self {
            int: spell(self.int),
            float: spell(self.float),
            bool: spell(self.bool),
            string: spell(self.string),
            char: self.char.map(spell),
            void: spell(self.void),
            main: spell(self.main),
            bool_literals: self.bool_literals.map(spell),
            print: spell(self.print),
            read: self.read.map(spell),
            returns: spell(self.returns),
            ..self
        }
    }

    pub(crate) fn type_name(&self, ty: Scalar) -> &'s str {
        match ty {
            Scalar::Int => self.int,
            Scalar::Float => self.float,
            Scalar::Quotient => "quotient",
            Scalar::Bool => self.bool,
            Scalar::String => self.string,
            Scalar::Char => self.char.unwrap_or(self.string),
        }
    }
}
