//! The name and the summary of each pass. [`super::pipeline`] says when each one runs.

pub struct Pass {
    pub name: &'static str,
    pub summary: &'static str,
    /// Whether a program still compiles, and in linear time, without it.
    pub is_optional: bool,
}

/// Each pass once, stage by stage.
pub static PASSES: [&Pass; 33] = [
    BUILD,
    SIMPLIFY,
    SPECIALISE,
    PARALLELISE,
    INLINE,
    JUMP_THREADING,
    LIST_LENGTHS,
    SINK,
    FUSION,
    WHOLE_NUMBERS,
    PACKING,
    ACCUMULATORS,
    TAIL_RECURSION,
    LOOP_ROTATION,
    INLINE_RECURSION,
    SCALAR_REPLACEMENT,
    REGISTER_PROMOTION,
    CONDITIONS,
    RANGES,
    LICM,
    LOOP_VERSIONING,
    VECTORISE,
    IF_CONVERSION,
    SWITCHES,
    UNROLL,
    FLAT_RECORDS,
    SPILL,
    EXPAND_APPEND,
    REFERENCE_COUNTING,
    REUSE,
    STRENGTH_REDUCTION,
    STACK_CHECKS,
    SPLIT_FUNCTIONS,
];

pub(super) const BUILD: &Pass = &Pass::required(
    "build",
    "Puts the quadruples in SSA form, with each check as an instruction of its own.",
);
pub(super) const SIMPLIFY: &Pass = &Pass::required(
    "simplify",
    "Folds constants and constant lists, shares repeated work by value numbering, and removes dead code.",
);
pub(super) const SPECIALISE: &Pass = &Pass::optional(
    "specialise",
    "Copies a higher-order function for each known function argument.",
);
pub(super) const PARALLELISE: &Pass = &Pass::optional(
    "parallelise",
    "Finds the calls that may run on other threads, and makes the scouts that run ahead to them.",
);
pub(super) const INLINE: &Pass = &Pass::optional(
    "inline",
    "Inlines small callees, larger ones the hotter the call is, and those with one call.",
);
pub(super) const JUMP_THREADING: &Pass = &Pass::optional(
    "jump_threading",
    "Copies a small block into its predecessor, if it returns or the path decides its branch.",
);
pub(super) const LIST_LENGTHS: &Pass = &Pass::optional(
    "list_lengths",
    "Removes the checks on lists that are never too short, such as points.",
);
pub(super) const SINK: &Pass =
    &Pass::optional("sink", "Moves work to the one side of a branch that needs it.");
pub(super) const FUSION: &Pass = &Pass::optional(
    "fusion",
    "Joins the function that builds a list with the one that alone consumes it.",
);
pub(super) const WHOLE_NUMBERS: &Pass = &Pass::optional(
    "whole_numbers",
    "Holds as ints the floats that it speculates to be whole, in lists too.",
);
pub(super) const PACKING: &Pass =
    &Pass::optional("packing", "Holds a short list of small whole numbers in one word.");
pub(super) const ACCUMULATORS: &Pass = &Pass::optional(
    "accumulators",
    "Turns a sum or a product of whole numbers over a recursion into a loop.",
);
pub(super) const TAIL_RECURSION: &Pass = &Pass::optional(
    "tail_recursion",
    "Turns a function's calls of itself into a loop, also under `insert` and `append`.",
);
pub(super) const LOOP_ROTATION: &Pass = &Pass::optional(
    "loop_rotation",
    "Gives each loop a preheader, and moves its test to its bottom.",
);
pub(super) const INLINE_RECURSION: &Pass = &Pass::optional(
    "inline_recursion",
    "Unfolds a walk to a constant position, and inlines a recursion's base case or body into itself.",
);
pub(super) const SCALAR_REPLACEMENT: &Pass = &Pass::optional(
    "scalar_replacement",
    "Passes and returns the elements of a list of proved length in registers.",
);
pub(super) const REGISTER_PROMOTION: &Pass = &Pass::optional(
    "register_promotion",
    "Puts in constant globals, and keeps in registers the globals and elements that loops use.",
);
pub(super) const CONDITIONS: &Pass = &Pass::optional(
    "conditions",
    "Turns `and`, `or` and `not` into branches, and equalities or two bounds into one test.",
);
pub(super) const RANGES: &Pass = &Pass::optional(
    "ranges",
    "Removes the index and overflow checks that interval analysis proves cannot fail.",
);
pub(super) const LICM: &Pass = &Pass::optional(
    "licm",
    "Loop-invariant code motion: moves what a loop does not change to before it.",
);
pub(super) const LOOP_VERSIONING: &Pass = &Pass::optional(
    "loop_versioning",
    "Tests a loop's indexes and overflows before it, and runs a copy with no checks.",
);
pub(super) const VECTORISE: &Pass = &Pass::optional(
    "vectorise",
    "Does several iterations of a fill, a map, a stencil or a reduction at once.",
);
pub(super) const IF_CONVERSION: &Pass = &Pass::optional(
    "if_conversion",
    "Runs both sides of a small `if`, and selects the result without a branch.",
);
pub(super) const SWITCHES: &Pass = &Pass::optional(
    "switches",
    "Turns a chain of tests for one constant after another into a binary search.",
);
pub(super) const UNROLL: &Pass =
    &Pass::optional("unroll", "Does several iterations of a small loop behind one test.");
pub(super) const FLAT_RECORDS: &Pass = &Pass::optional(
    "flat_records",
    "Holds a list of scalars whose length is proved in one allocation, with one count.",
);
pub(super) const SPILL: &Pass =
    &Pass::required("spill", "Moves values to a record wherever too many are live at once.");
pub(super) const EXPAND_APPEND: &Pass =
    &Pass::required("expand_append", "Spells out `append` as a loop.");
pub(super) const REFERENCE_COUNTING: &Pass = &Pass::required(
    "reference_counting",
    "Places the changes to reference counts, with borrowed parameters inferred.",
);
pub(super) const REUSE: &Pass =
    &Pass::optional("reuse", "Fills a dying cons cell in place of a new one.");
pub(super) const STRENGTH_REDUCTION: &Pass = &Pass::optional(
    "strength_reduction",
    "Replaces the arithmetic in a loop's indexes with row addresses and counters.",
);
pub(super) const STACK_CHECKS: &Pass =
    &Pass::required("stack_checks", "Checks the stack once before a path's first recursive call.");
pub(super) const SPLIT_FUNCTIONS: &Pass = &Pass::optional(
    "split_functions",
    "Cuts a very long function into pieces that end in tail calls of the next.",
);

impl Pass {
    const fn optional(name: &'static str, summary: &'static str) -> Self {
        Self { name, summary, is_optional: true }
    }

    const fn required(name: &'static str, summary: &'static str) -> Self {
        Self { name, summary, is_optional: false }
    }

    pub fn named(name: &str) -> Option<&'static Self> {
        PASSES.into_iter().find(|pass| pass.name == name)
    }
}

/// Optional passes, with one bit for each of [`PASSES`].
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct PassSet(u64);

impl PassSet {
    /// Leaves out those that are not optional.
    pub fn of<'a>(passes: impl IntoIterator<Item = &'a Pass>) -> Self {
        Self(
            passes
                .into_iter()
                .filter(|pass| pass.is_optional)
                .fold(0, |bits, pass| bits | bit(pass)),
        )
    }

    pub(super) fn contains(self, pass: &Pass) -> bool {
        self.0 != 0 && self.0 & bit(pass) != 0
    }
}

fn bit(pass: &Pass) -> u64 {
    PASSES.iter().position(|listed| listed.name == pass.name).map_or(0, |position| 1 << position)
}
