//! The one list of the passes, and the order in which they run.

use std::sync::LazyLock;

use lamb_ir::FunctionId;

use super::context::Context;
use super::{
    appends, array_arguments, base_cases, conditions, counting, fills, globals, hoist, inline,
    pieces, ranges, returns, rotate, simplify, stack_checks, strides, tail_loops, threading,
};
use crate::edit::{Room, spill};
use Step::{Always, IfRecursive};

/// After each function has been built and simplified.
pub(super) static STAGES: [Stage; 6] = [
    Stage {
        prepare: |_| {},
        steps: &[Always(&SPECIALISE)],
        for_new: &[Always(&SIMPLIFY), Always(&SPECIALISE)],
    },
    Stage {
        prepare: |context| {
            context.update_effects();
            context.inliner = inline::Inliner::new(&context.calls);
        },
        steps: &[
            Always(&SIMPLIFY),
            Always(&ARRAY_ARGUMENTS),
            Always(&INLINE),
            Always(&RETURNS),
            Always(&TAIL_LOOPS),
            Always(&THREADING),
            Always(&ROTATE),
            Always(&RETURNS),
            // What the test for the base case shows is lost once it is split off.
            IfRecursive(&RANGES),
            IfRecursive(&BASE_CASES),
            IfRecursive(&INLINE_SELF),
        ],
        for_new: &[Always(&SIMPLIFY), Always(&INLINE), Always(&INLINE_SELF)],
    },
    Stage {
        prepare: Context::update_effects,
        steps: &[Always(&GLOBALS), Always(&CONDITIONS)],
        for_new: &[],
    },
    Stage {
        prepare: |context| context.summary = ranges::Summary::of(&context.module, &context.calls),
        steps: &[Always(&RANGES), Always(&FILLS)],
        for_new: &[],
    },
    // Nothing may simplify from `spill` on, or it would undo the work.
    Stage {
        prepare: |context| {
            context.loaded_globals = globals::loaded(&context.module, &context.calls)
        },
        steps: &[Always(&UNREAD_GLOBALS), Always(&SPILL), Always(&APPENDS)],
        for_new: &[],
    },
    // `hoist` makes rows, which `counts` would not see as uses of their arrays.
    Stage {
        prepare: |context| {
            context.ownership = counting::Ownership::infer(&context.module, &context.calls)
        },
        steps: &[
            Always(&COUNTS),
            Always(&REUSE),
            Always(&HOIST),
            Always(&STRIDES),
            Always(&STACK_CHECKS),
            Always(&PIECES),
        ],
        for_new: &[],
    },
];

/// Each pass once, in the order in which they first run.
pub static PASSES: LazyLock<Vec<&Pass>> = LazyLock::new(|| {
    let mut passes = vec![&BUILD, &SIMPLIFY];
    for &(Always(pass) | IfRecursive(pass)) in STAGES.iter().flat_map(|stage| stage.steps) {
        if passes.iter().all(|listed| listed.name != pass.name) {
            passes.push(pass);
        }
    }
    passes
});

/// Steps that run on one function after another, callees first.
pub(super) struct Stage {
    /// Works out what the steps need to know of the whole program. The call graph is up to date.
    pub(super) prepare: fn(&mut Context),
    pub(super) steps: &'static [Step],
    /// For the functions that the steps add.
    pub(super) for_new: &'static [Step],
}

#[derive(Clone, Copy)]
pub(super) enum Step {
    Always(&'static Pass),
    /// Only for a function that calls itself by name.
    IfRecursive(&'static Pass),
}

pub struct Pass {
    pub name: &'static str,
    pub summary: &'static str,
    /// Whether a program still compiles, and in linear time, without it.
    pub is_optional: bool,
    /// Says whether it changed the function.
    pub(super) run: fn(&mut Context, FunctionId) -> bool,
    pub(super) then: Then,
}

/// What follows when a pass has changed a function.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Then {
    Nothing,
    Simplify,
    SimplifyAndRepeat,
}

impl Pass {
    pub fn named(name: &str) -> Option<&'static Self> {
        PASSES.iter().copied().find(|pass| pass.name == name)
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

/// The builder has done the work by the time that this runs. It is listed so that its output can be shown.
pub(super) static BUILD: Pass = Pass {
    name: "build",
    summary: "Puts the quadruples in SSA form, with each check as an instruction of its own.",
    is_optional: false,
    run: |_, _| false,
    then: Then::Nothing,
};

pub(super) static SIMPLIFY: Pass = Pass {
    name: "simplify",
    summary: "Orders operands, folds constants, shares repeated work, and drops dead code.",
    is_optional: false,
    run: |context, id| simplify::simplify(&mut context.module.functions[id], id, &context.effects),
    then: Then::Nothing,
};

static SPECIALISE: Pass = Pass {
    name: "specialise",
    summary: "Copies a higher-order function for each known function argument.",
    is_optional: true,
    run: |context, id| context.specialiser.redirect_calls(&mut context.module, id),
    then: Then::Nothing,
};

static ARRAY_ARGUMENTS: Pass = Pass {
    name: "array_arguments",
    summary: "Lends an array to a call in place of a copy, if nothing writes it meanwhile.",
    is_optional: true,
    run: |context, id| array_arguments::lend(&mut context.module.functions[id], &context.effects),
    then: Then::Simplify,
};

static INLINE: Pass = Pass {
    name: "inline",
    summary: "Inlines small callees, those in loops, and those with one call.",
    is_optional: true,
    run: |context, id| context.inliner.inline_callees(&mut context.module, id, &context.effects),
    then: Then::Simplify,
};

static RETURNS: Pass = Pass {
    name: "returns",
    summary: "Gives each path its own return.",
    is_optional: true,
    run: |context, id| returns::duplicate_returns(context.function(id)),
    then: Then::Simplify,
};

static TAIL_LOOPS: Pass = Pass {
    name: "tail_loops",
    summary: "Turns self calls into loops, also under `insert` and `append`.",
    is_optional: true,
    run: |context, id| tail_loops::make_loops(context.function(id), id),
    then: Then::Simplify,
};

static THREADING: Pass = Pass {
    name: "threading",
    summary: "Sends a jump that decides a branch straight to its outcome.",
    is_optional: true,
    run: |context, id| threading::thread_jumps(context.function(id)),
    then: Then::Simplify,
};

static ROTATE: Pass = Pass {
    name: "rotate",
    summary: "Gives each loop a preheader, and moves its test to its bottom.",
    is_optional: true,
    run: |context, id| rotate::rotate_loops(context.function(id)),
    then: Then::Simplify,
};

static RANGES: Pass = Pass {
    name: "ranges",
    summary: "Removes the index and overflow checks that intervals prove idle.",
    is_optional: true,
    run: |context, id| {
        ranges::remove_checks(&mut context.module.functions[id], id, &context.summary)
    },
    then: Then::Simplify,
};

static BASE_CASES: Pass = Pass {
    name: "base_cases",
    summary: "Tests a recursive function's base case before the call, and before any frame.",
    is_optional: true,
    run: |context, id| {
        let rest = base_cases::split(&mut context.module, id);
        rest.inspect(|&rest| context.effects.inherit(rest, id)).is_some()
    },
    then: Then::Simplify,
};

static INLINE_SELF: Pass = Pass {
    name: "inline_self",
    summary: "Inlines a small recursive function into itself.",
    is_optional: true,
    run: |context, id| inline::inline_self(&mut context.module, id),
    then: Then::SimplifyAndRepeat,
};

static GLOBALS: Pass = Pass {
    name: "globals",
    summary: "Keeps in registers the globals and the spilled variables that loops use.",
    is_optional: true,
    run: |Context { module, calls, effects, .. }, id| {
        let runs_first = id == module.entry && calls.callers[id].is_empty() && !calls.is_value[id];
        globals::promote(&mut module.functions[id], effects, runs_first)
    },
    then: Then::Simplify,
};

static CONDITIONS: Pass = Pass {
    name: "conditions",
    summary: "Turns `and`, `or` and `not` under a branch into control flow.",
    is_optional: true,
    run: |context, id| conditions::split_conditions(context.function(id)),
    then: Then::Simplify,
};

static FILLS: Pass = Pass {
    name: "fills",
    summary: "Sets runs of cells with vector stores.",
    is_optional: true,
    run: |context, id| fills::vectorise(context.function(id)),
    then: Then::Simplify,
};

static UNREAD_GLOBALS: Pass = Pass {
    name: "unread_globals",
    summary: "Drops the stores to globals that nothing loads any more.",
    is_optional: true,
    run: |context, id| {
        globals::remove_unread_stores(&mut context.module.functions[id], &context.loaded_globals)
    },
    then: Then::Simplify,
};

static SPILL: Pass = Pass {
    name: "spill",
    summary: "Moves values to a record wherever too many are live at once.",
    is_optional: false,
    run: |Context { module, is_cramped, .. }, id| {
        let function = &mut module.functions[id];
        let mut room = Room { spares_local_values: false, ..Room::of(function, *is_cramped) };
        // The builder has used up the plain room, and `globals` has brought values back since.
        room.most_live += if *is_cramped { 0 } else { globals::MOST_IN_FUNCTION };
        spill(function, &mut module.records, room)
    },
    then: Then::Nothing,
};

static APPENDS: Pass = Pass {
    name: "appends",
    summary: "Spells out `append` as a loop.",
    is_optional: false,
    run: |context, id| appends::expand(context.function(id)),
    then: Then::Nothing,
};

static COUNTS: Pass = Pass {
    name: "counts",
    summary: "Places the changes to reference counts, with borrowed parameters inferred.",
    is_optional: false,
    run: |context, id| {
        counting::insert_counts(&mut context.module.functions[id], id, &context.ownership)
    },
    then: Then::Nothing,
};

static REUSE: Pass = Pass {
    name: "reuse",
    summary: "Fills a dying cell in place of a new one.",
    is_optional: true,
    run: |context, id| counting::reuse_cells(context.function(id)),
    then: Then::Nothing,
};

static HOIST: Pass = Pass {
    name: "hoist",
    summary: "Moves what a loop does not change to before it.",
    is_optional: true,
    run: |context, id| hoist::hoist_invariants(context.function(id)),
    then: Then::Nothing,
};

static STRIDES: Pass = Pass {
    name: "strides",
    summary: "Turns a loop counter's product with a constant into a second counter.",
    is_optional: true,
    run: |context, id| strides::reduce_products(context.function(id)),
    then: Then::Nothing,
};

static STACK_CHECKS: Pass = Pass {
    name: "stack_checks",
    summary: "Checks the stack once before a path's first call.",
    is_optional: false,
    run: |context, id| stack_checks::insert(&mut context.module.functions[id], &context.calls),
    then: Then::Nothing,
};

static PIECES: Pass = Pass {
    name: "pieces",
    summary: "Cuts a very long function into pieces that end in tail calls of the next.",
    is_optional: true,
    run: |context, id| pieces::cut(&mut context.module, id, context.is_cramped),
    then: Then::Nothing,
};
