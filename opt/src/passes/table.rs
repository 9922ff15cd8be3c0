//! The one list of the passes, and the order in which they run.

use std::sync::LazyLock;

use super::context::Context;
use super::pass::Condition::{HasCells, HasHotLoop, HasNoCells, IsRecursive, MayBeSimpler};
use super::pass::Step::{Always, If, OnProgram};
use super::pass::{Pass, Stage, Then};
use super::{
    accumulators, addresses, appends, base_cases, carried_loads, conditions, counting, equalities,
    fixed_cells, globals, heat, hoist, inline, lazy, lengths, packing, peel, pieces, ranges,
    reciprocals, returns, rotate, selects, simplify, sink, specialise, stack_checks, strides,
    tail_loops, threading, unroll, vectors, versions, whole_numbers,
};
use crate::Settings;
use crate::analysis::Shapes;
use crate::edit::{Room, spill};

/// After each function has been built and simplified.
pub(super) static STAGES: [Stage; 12] = [
    Stage { steps: &[OnProgram(&SPECIALISE)], ..PLAIN },
    // Inlining brings producers to their consumers, and keeps a helper's callers apart.
    Stage {
        is_for_guessing: true,
        prepare: Context::prepare_inlining,
        steps: &[If(MayBeSimpler, &SIMPLIFY), Always(&INLINE), Always(&RETURNS)],
        ..PLAIN
    },
    Stage {
        is_for_guessing: true,
        prepare: |context| context.shapes = Shapes::of(&context.module, &context.calls),
        steps: &[Always(&LENGTHS)],
        ..PLAIN
    },
    Stage {
        is_for_guessing: true,
        prepare: Context::update_effects,
        steps: &[Always(&LAZY), Always(&SINK), Always(&RETURNS), Always(&FUSION)],
        for_new: &[Always(&SIMPLIFY), Always(&FUSION)],
    },
    Stage { is_for_guessing: true, steps: &[OnProgram(&WHOLE_NUMBERS)], ..PLAIN },
    Stage { is_for_guessing: true, steps: &[OnProgram(&PACKING)], ..PLAIN },
    Stage {
        prepare: Context::prepare_inlining,
        steps: &[
            If(MayBeSimpler, &SIMPLIFY),
            Always(&INLINE),
            Always(&RETURNS),
            If(IsRecursive, &ACCUMULATORS),
            Always(&TAIL_LOOPS),
            Always(&THREADING),
            Always(&ROTATE),
            Always(&RETURNS),
            // What the test for the base case shows is lost once it is split off.
            If(IsRecursive, &RANGES),
            If(IsRecursive, &BASE_CASES),
            If(IsRecursive, &INLINE_SELF),
        ],
        for_new: &[Always(&SIMPLIFY), Always(&INLINE), Always(&INLINE_SELF)],
        ..PLAIN
    },
    // Vectors need a condition whole, so it is split later in a function that has arrays.
    Stage {
        prepare: Context::update_effects,
        steps: &[Always(&GLOBALS), Always(&EQUALITIES), If(HasNoCells, &CONDITIONS), Always(&SINK)],
        ..PLAIN
    },
    Stage {
        prepare: |context| {
            context.find_loaded_globals();
            context.summary = ranges::Summary::of(&context.module, &context.calls);
        },
        steps: &[Always(&UNREAD_GLOBALS), Always(&RANGES)],
        ..PLAIN
    },
    Stage {
        prepare: |Context { module, calls, effects, settings, .. }| {
            heat::mark_hot_loops(module, calls, effects, settings.is_eager)
        },
        steps: &[
            If(HasHotLoop, &PEEL),
            If(HasHotLoop, &INVARIANTS),
            If(HasHotLoop, &FIXED_CELLS),
            If(HasHotLoop, &VERSIONS),
            If(HasHotLoop, &INVARIANTS),
            If(HasHotLoop, &FIXED_CELLS),
            If(HasHotLoop, &FILLS),
            If(HasHotLoop, &VECTORS),
            Always(&SELECTS),
            If(HasCells, &CONDITIONS),
            If(HasHotLoop, &CARRIED_LOADS),
            If(HasHotLoop, &UNROLL),
            Always(&RECIPROCALS),
        ],
        ..PLAIN
    },
    // Nothing may simplify from `spill` on, or it would undo the work.
    Stage {
        prepare: Context::find_loaded_globals,
        steps: &[Always(&UNREAD_GLOBALS), Always(&SPILL), Always(&APPENDS)],
        ..PLAIN
    },
    // `addresses` and `hoist` make rows, which `counts` would not see as uses of their arrays.
    Stage {
        prepare: |context| {
            context.ownership = counting::Ownership::infer(&context.module, &context.calls)
        },
        steps: &[
            Always(&COUNTS),
            Always(&REUSE),
            If(HasHotLoop, &ADDRESSES),
            Always(&HOIST),
            Always(&STRIDES),
            Always(&STACK_CHECKS),
            Always(&PIECES),
        ],
        ..PLAIN
    },
];

const PLAIN: Stage = Stage { is_for_guessing: false, prepare: |_| {}, steps: &[], for_new: &[] };

/// The passes whose output is right only for a run that can start again. `accumulators` works on
/// nothing but what `whole_numbers` has made.
pub(super) static GUESSING: [&Pass; 4] = [&FUSION, &WHOLE_NUMBERS, &PACKING, &ACCUMULATORS];

/// Each pass once, in the order in which they first run.
pub static PASSES: LazyLock<Vec<&Pass>> = LazyLock::new(|| {
    let mut passes = vec![&BUILD, &SIMPLIFY];
    for &(Always(pass) | If(_, pass) | OnProgram(pass)) in
        STAGES.iter().flat_map(|stage| stage.steps)
    {
        if passes.iter().all(|listed| listed.name != pass.name) {
            passes.push(pass);
        }
    }
    passes
});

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
    run: |context, _| specialise::specialise(&mut context.module, &context.calls),
    then: Then::Nothing,
};

static LENGTHS: Pass = Pass {
    name: "lengths",
    summary: "Removes the checks on lists that are never too short, such as points.",
    is_optional: true,
    run: |context, id| {
        lengths::decide_tests(&mut context.module.functions[id], id, &context.shapes)
    },
    then: Then::Simplify,
};

static LAZY: Pass = Pass {
    name: "lazy",
    summary: "Stops `and` and `or` early if the call that they skip is sure to succeed.",
    is_optional: true,
    run: |context, id| lazy::short_circuit(&mut context.module.functions[id], &context.effects),
    then: Then::Nothing,
};

static SINK: Pass = Pass {
    name: "sink",
    summary: "Moves work to the one side of a branch that needs it.",
    is_optional: true,
    run: |context, id| sink::sink(&mut context.module.functions[id], &context.effects),
    then: Then::Nothing,
};

static FUSION: Pass = Pass {
    name: "fusion",
    summary: "Joins the function that builds a list with the one that alone consumes it.",
    is_optional: true,
    run: |context, id| context.fuser.fuse_calls(&mut context.module, &mut context.effects, id),
    then: Then::Simplify,
};

static WHOLE_NUMBERS: Pass = Pass {
    name: "whole_numbers",
    summary: "Holds as ints the floats that it guesses to be whole, in lists too.",
    is_optional: true,
    run: |context, _| {
        let changed = whole_numbers::convert(&mut context.module, &context.calls, &context.lessons);
        // A call that could not fail may have guards now, and 0 times its result is 0 only if they hold.
        context.update_effects();
        changed
    },
    then: Then::Simplify,
};

static PACKING: Pass = Pass {
    name: "packing",
    summary: "Holds a short list of small whole numbers in one word.",
    is_optional: true,
    run: |context, _| packing::pack(&mut context.module, &context.calls, &context.lessons),
    then: Then::Nothing,
};

static ACCUMULATORS: Pass = Pass {
    name: "accumulators",
    summary: "Turns a sum or a product of whole numbers over a recursion into a loop.",
    is_optional: true,
    run: |context, id| {
        accumulators::make_loop(&mut context.module.functions[id], id, &context.effects)
    },
    then: Then::Simplify,
};

static RECIPROCALS: Pass = Pass {
    name: "reciprocals",
    summary: "Multiplies to find the remainders by a divisor that a loop does not change.",
    is_optional: true,
    run: |context, id| reciprocals::replace_divisions(context.function(id)),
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
    run: |Context { module, summary, .. }, id| {
        ranges::remove_checks(&mut module.functions[id], id, summary, &module.lengths)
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

static EQUALITIES: Pass = Pass {
    name: "equalities",
    summary: "Tests a conjunction of equalities with one comparison.",
    is_optional: true,
    run: |context, id| equalities::join_equalities(context.function(id)),
    then: Then::Simplify,
};

static SELECTS: Pass = Pass {
    name: "selects",
    summary: "Runs both sides of a small `if`, and selects the result without a branch.",
    is_optional: true,
    run: |context, id| {
        selects::convert(&mut context.module.functions[id], context.effects.is_recursive(id))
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

static PEEL: Pass = Pass {
    name: "peel",
    summary: "Writes out all the rounds of a loop that has only a few.",
    is_optional: true,
    run: |context, id| peel::peel_short_loops(context.function(id)),
    then: Then::SimplifyAndRepeat,
};

static INVARIANTS: Pass = Pass {
    name: "invariants",
    summary: "Moves all the arithmetic that a hot loop does not change to before it.",
    is_optional: true,
    run: |context, id| hoist::empty_hot_loops(context.function(id)),
    then: Then::Simplify,
};

static FIXED_CELLS: Pass = Pass {
    name: "fixed_cells",
    summary: "Keeps in a register a cell that a loop names in every round.",
    is_optional: true,
    run: |context, id| fixed_cells::promote(context.function(id)),
    then: Then::Simplify,
};

static VERSIONS: Pass = Pass {
    name: "versions",
    summary: "Tests a loop's indexes and overflows before it, and runs a copy with no checks.",
    is_optional: true,
    run: |context, id| versions::add_unchecked_loops(context.function(id)),
    then: Then::Simplify,
};

static FILLS: Pass = Pass {
    name: "fills",
    summary: "Sets runs of cells with vector stores.",
    is_optional: true,
    run: |Context { module, .. }, id| {
        vectors::vectorise_fills(&mut module.functions[id], &module.lengths)
    },
    then: Then::Simplify,
};

static VECTORS: Pass = Pass {
    name: "vectors",
    summary: "Does several rounds of a map, a stencil, a copy or a reduction at once.",
    is_optional: true,
    run: |Context { module, .. }, id| {
        vectors::vectorise(&mut module.functions[id], &module.lengths)
    },
    then: Then::Simplify,
};

static CARRIED_LOADS: Pass = Pass {
    name: "carried_loads",
    summary: "Takes from a register the cell that the round before has loaded or stored.",
    is_optional: true,
    run: |context, id| carried_loads::carry(context.function(id)),
    then: Then::Simplify,
};

static UNROLL: Pass = Pass {
    name: "unroll",
    summary: "Does several rounds of a small loop behind one test.",
    is_optional: true,
    run: |context, id| unroll::unroll(context.function(id)),
    then: Then::Simplify,
};

static ADDRESSES: Pass = Pass {
    name: "addresses",
    summary: "Splits each index of a hot loop into a row, a counter and a constant.",
    is_optional: true,
    run: |context, id| addresses::split_indexes(context.function(id)),
    then: Then::Nothing,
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
    run: |Context { module, settings: Settings { is_cramped, .. }, .. }, id| {
        let function = &mut module.functions[id];
        let mut room = Room { spares_local_values: false, ..Room::of(function, *is_cramped) };
        // The builder has used up the plain room, and `globals` has brought values back since.
        room.most_live += if *is_cramped { 0 } else { globals::MAX_IN_FUNCTION };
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
    run: |context, id| pieces::cut(&mut context.module, id, context.settings.is_cramped),
    then: Then::Nothing,
};
