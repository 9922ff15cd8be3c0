//! The order of the passes, in six stages. Within a stage, callees are optimised before their
//! callers, so that what is inlined has been optimised already.

use lamb_ir::{FunctionId, Verified};

use super::fusion::Fuser;
use super::inline::Inliner;
use super::list::{self as pass, Pass};
use super::ranges::Summary;
use super::reference_counting::Ownership;
use super::runner::{Optimised, Runner};
use super::{
    accumulators, conditions, expand_append, flat_records, hot_loops, if_conversion,
    inline_recursion, jump_threading, licm, list_lengths, loop_rotation, loop_versioning, packing,
    parallelise, ranges, reference_counting, register_promotion, scalar_replacement, sink,
    specialise, split_functions, stack_checks, strength_reduction, switches, tail_recursion,
    unroll, vectorise, whole_numbers,
};
use crate::analysis::{Shapes, heats};
use crate::build::build;
use crate::edit::{SpillLimits, spill};
use crate::speculation::can_start_again;
use crate::ssa::Op;
use crate::{Settings, SpeculationLog};

/// Simplification may undo all that self-inlining adds, so only this limit is sure to end it.
const MAX_SELF_INLININGS: usize = 5;
/// Each round threads a jump through one more block.
const MAX_THREADINGS: usize = 3;

pub(crate) fn optimise(
    program: &Verified,
    settings: Settings,
    log: Option<&SpeculationLog>,
    watched: Option<&'static Pass>,
) -> Optimised {
    let mut runner = Runner::new(build(program, settings), settings, watched);
    let log = log.filter(|_| can_start_again(program, &runner.module));
    clean_up(&mut runner);
    if let Some(log) = log {
        speculate(&mut runner, log);
    }
    remove_calls(&mut runner);
    remove_loads_and_checks(&mut runner);
    optimise_loops(&mut runner);
    if log.is_some() {
        flatten_records(&mut runner);
    }
    prepare_for_machine(&mut runner);
    runner.finish()
}

/// Stage 1: simplifies what the builder has made, puts in the values of constant globals, and turns
/// calls of function values into direct calls.
fn clean_up(runner: &mut Runner) {
    for id in runner.module.functions.indices() {
        // The builder has done its work already. This lets its result be verified and shown.
        runner.run_alone(pass::BUILD, id, |_, _| false);
        runner.simplify(id);
    }
    if !runner.module.globals.is_empty() {
        let calls = runner.analyse_effects();
        let constants =
            register_promotion::constant_globals(&runner.module, &calls, &runner.effects);
        for id in calls.callees_first {
            runner.run(pass::REGISTER_PROMOTION, id, |function, _| {
                register_promotion::replace_loads(function, &constants)
            });
        }
    }
    let calls = runner.call_graph();
    runner.run_on_program(pass::SPECIALISE, |module| specialise::specialise(module, &calls));
}

/// Stage 2: finds tasks, and changes how lists and numbers are held, in a program that can start
/// again if that turns out to be wrong.
fn speculate(runner: &mut Runner, log: &SpeculationLog) {
    if runner.settings.has_helpers() && !runner.settings.skipped.contains(pass::PARALLELISE) {
        find_tasks(runner);
    }
    // Inlining brings producers to their consumers, and keeps a helper's callers apart.
    let calls = runner.analyse_effects();
    let mut inliner = Inliner::new(&runner.module, &calls, &runner.effects);
    for id in calls.callees_first {
        inline_callees(runner, &mut inliner, id);
        unfold_walks(runner, id);
    }

    let calls = runner.call_graph();
    let shapes = Shapes::of(&runner.module, &calls);
    for id in calls.callees_first {
        runner.run(pass::LIST_LENGTHS, id, |function, _| {
            list_lengths::decide_tests(function, id, &shapes)
        });
    }

    let mut fuser = Fuser::default();
    for id in runner.analyse_effects().callees_first {
        runner.run_alone(pass::SINK, id, sink::sink);
        thread_jumps(runner, id);
        fuse_pipelines(runner, &mut fuser, id);
    }

    let calls = runner.call_graph();
    if runner
        .run_on_program(pass::WHOLE_NUMBERS, |module| whole_numbers::convert(module, &calls, log))
    {
        // A call that could not fail may have guards now, so its effects have changed.
        runner.analyse_effects().callees_first.into_iter().for_each(|id| runner.simplify(id));
    }
    let calls = runner.call_graph();
    runner.run_on_program(pass::PACKING, |module| packing::pack(module, &calls, log));
}

/// This comes before inlining, while a round of work is still one expression.
fn find_tasks(runner: &mut Runner) {
    fuse_outermost_pipelines(runner);
    let calls = runner.analyse_effects();
    let (entry, settings) = (runner.module.entry, runner.settings);
    if runner.apply(pass::PARALLELISE, entry, |module, effects| {
        parallelise::parallelise(module, &calls, effects, settings)
    }) {
        for id in runner.analyse_effects().callees_first {
            runner.simplify(id);
            runner.observe(pass::PARALLELISE, id, true);
        }
    }
}

/// Nothing fuses across a gate. So in code that runs once, as `sum(map(f, range(1, n)))` in the
/// entry does, fusion goes first, and the tasks are found in the fused function.
fn fuse_outermost_pipelines(runner: &mut Runner) {
    let calls = runner.analyse_effects();
    let heats = heats(&runner.module, &calls, &runner.effects);
    let (once, repeated): (Vec<_>, Vec<_>) =
        calls.callees_first.iter().partition(|&&id| heats[id] == 0);
    if !runner.module.has_lists(&once) {
        return;
    }
    for id in repeated {
        if runner.module.has_lists(&[id]) {
            runner.run_alone(pass::SINK, id, sink::sink);
            thread_jumps(runner, id);
        }
    }
    let mut inliner = Inliner::new(&runner.module, &calls, &runner.effects);
    once.into_iter().for_each(|id| inline_callees(runner, &mut inliner, id));
    let mut fuser = Fuser::default();
    for id in runner.call_graph().callees_first.into_iter().filter(|&id| heats[id] == 0) {
        fuse_pipelines(runner, &mut fuser, id);
    }
}

/// Stage 3: replaces calls with inlined bodies and with loops.
fn remove_calls(runner: &mut Runner) {
    let calls = runner.analyse_effects();
    let mut inliner = Inliner::new(&runner.module, &calls, &runner.effects);
    for id in calls.callees_first {
        inline_callees(runner, &mut inliner, id);
        // A gate's calls of itself must still go to the run time.
        let is_gate = runner.module.gates.contains_key(&id);
        if runner.function(id).calls_by_name(id) && !is_gate {
            runner.run(pass::ACCUMULATORS, id, |function, effects| {
                accumulators::make_loop(function, id, effects)
            });
            runner.run(pass::TAIL_RECURSION, id, |function, _| {
                tail_recursion::make_loops(function, id)
            });
        }
        runner.run(pass::LOOP_ROTATION, id, |function, _| loop_rotation::rotate_loops(function));
        thread_jumps(runner, id);
        let is_open = runner.effects.deals_with_threads(&runner.module, id);
        if runner.function(id).calls_by_name(id) && !is_open {
            // What the test for the base case proves is lost once that test is split off.
            remove_checks(runner, id, &Summary::default());
            inline_into_itself(runner, &mut inliner, id);
        }
    }
}

/// Stage 4: keeps short lists and globals in registers, and then removes the checks that cannot
/// fail.
fn remove_loads_and_checks(runner: &mut Runner) {
    let calls = runner.call_graph();
    if runner.run_on_program(pass::SCALAR_REPLACEMENT, |module| {
        scalar_replacement::split_lists(module, &calls)
    }) {
        calls.callees_first.into_iter().for_each(|id| runner.simplify(id));
    }
    let calls = runner.analyse_effects();
    for &id in &calls.callees_first {
        let runs_first =
            id == runner.module.entry && calls.callers[id].is_empty() && !calls.is_value[id];
        runner.run(pass::REGISTER_PROMOTION, id, |function, effects| {
            register_promotion::promote_globals(function, effects, runs_first)
        });
        runner.run(pass::CONDITIONS, id, |function, _| conditions::join_equalities(function));
        // Vectors need unsplit conditions, so a function with arrays keeps them until stage 5.
        if !runner.function(id).accesses_arrays() {
            split_conditions(runner, id, false);
        }
        runner.run_alone(pass::SINK, id, sink::sink);
    }

    let calls = runner.call_graph();
    let loaded = register_promotion::loaded_globals(&runner.module, &calls);
    let summary = Summary::of(&runner.module, &calls);
    for id in calls.callees_first {
        runner.run(pass::REGISTER_PROMOTION, id, |function, _| {
            register_promotion::remove_unread_stores(function, &loaded)
        });
        remove_checks(runner, id, &summary);
    }
}

/// Stage 5: gives hot loops faster copies, and replaces small branches in hot code with selects.
fn optimise_loops(runner: &mut Runner) {
    let calls = runner.call_graph();
    hot_loops::mark_hot_loops(
        &mut runner.module,
        &calls,
        &runner.effects,
        runner.settings.treats_all_loops_as_hot,
    );
    let heats = heats(&runner.module, &calls, &runner.effects);
    for id in calls.callees_first {
        let is_hot = runner.function(id).blocks.iter().any(|data| data.usage.is_hot);
        if is_hot {
            hoist_from_hot_loops(runner, id);
            if runner.run_alone(pass::LOOP_VERSIONING, id, |function, _| {
                loop_versioning::add_unchecked_loops(function)
            }) {
                // The copies have no checks, so more of their code can be hoisted.
                runner.simplify(id);
                hoist_from_hot_loops(runner, id);
            }
            runner.run_in_module(pass::VECTORISE, id, |module, _| {
                vectorise::vectorise(&mut module.functions[id], &module.lengths)
            });
        }
        runner.run(pass::IF_CONVERSION, id, |function, _| {
            if_conversion::convert(function, heats[id] > 0)
        });
        if runner.function(id).accesses_arrays() {
            split_conditions(runner, id, true);
        }
        runner.run(pass::SWITCHES, id, |function, _| switches::make_searches(function));
        if is_hot {
            runner.run(pass::UNROLL, id, |function, _| unroll::unroll(function));
        }
    }
}

/// The end of stage 5. It comes this late so that no pass before it has to know flat records.
fn flatten_records(runner: &mut Runner) {
    let calls = runner.call_graph();
    if runner.run_on_program(pass::FLAT_RECORDS, |module| flat_records::flatten(module, &calls)) {
        calls.callees_first.into_iter().for_each(|id| runner.simplify(id));
    }
}

/// Stage 6: makes memory management and addresses explicit. Nothing is simplified from here on,
/// since that would undo the work.
fn prepare_for_machine(runner: &mut Runner) {
    let has_tiny_limits = runner.settings.has_tiny_limits;
    for id in runner.call_graph().callees_first {
        runner.apply(pass::SPILL, id, |module, _| {
            let function = &mut module.functions[id];
            let mut limits = SpillLimits {
                spares_local_values: false,
                ..SpillLimits::of(function, has_tiny_limits)
            };
            // The builder has spilled down to the limit, and globals have been promoted since.
            limits.max_live +=
                if has_tiny_limits { 0 } else { register_promotion::MAX_IN_FUNCTION };
            spill(function, &mut module.records, limits)
        });
        runner.run_alone(pass::EXPAND_APPEND, id, |function, _| expand_append::expand(function));
    }

    let calls = runner.call_graph();
    let ownership = Ownership::infer(&runner.module, &calls);
    for &id in &calls.callees_first {
        runner.run_alone(pass::REFERENCE_COUNTING, id, |function, _| {
            reference_counting::insert_counts(function, id, &ownership)
        });
        runner.run_alone(pass::REUSE, id, |function, _| reference_counting::reuse_cells(function));
        // These two passes compute row addresses, which reference counting would not see as uses of
        // the arrays. So they come after it.
        runner.run_alone(pass::STRENGTH_REDUCTION, id, |function, _| {
            strength_reduction::reduce(function)
        });
        runner.run_alone(pass::LICM, id, |function, _| licm::hoist_invariants(function));
        runner.run_alone(pass::STACK_CHECKS, id, |function, effects| {
            stack_checks::insert(function, id, effects)
        });
        runner.apply(pass::SPLIT_FUNCTIONS, id, |module, _| {
            split_functions::cut(module, id, has_tiny_limits)
        });
    }
    if runner.settings.has_helpers() && !runner.module.gates.is_empty() {
        ownership.tell_gates(&mut runner.module);
        add_safepoints(runner);
    }
}

fn add_safepoints(runner: &mut Runner) {
    let calls = runner.analyse_effects();
    let is_stoppable = parallelise::run_by_helpers(&runner.module, &calls);
    for id in calls.callees_first {
        runner.run_alone(pass::STACK_CHECKS, id, |function, effects| {
            stack_checks::insert_safepoints(function, id, effects, is_stoppable[id])
        });
    }
}

fn inline_callees(runner: &mut Runner, inliner: &mut Inliner, id: FunctionId) {
    // Earlier passes may have left copies, and more may be known about the callees by now.
    if runner.function(id).insts().any(|inst| matches!(inst.op, Op::Copy | Op::Call)) {
        runner.simplify(id);
    }
    runner.run_in_module(pass::INLINE, id, |module, effects| {
        inliner.inline_callees(module, id, effects)
    });
    thread_jumps(runner, id);
}

fn unfold_walks(runner: &mut Runner, id: FunctionId) {
    for _ in 0..=inline_recursion::MAX_POSITION {
        if !runner.run_in_module(pass::INLINE_RECURSION, id, |module, _| {
            inline_recursion::unfold_walks(module, id)
        }) {
            break;
        }
    }
}

fn thread_jumps(runner: &mut Runner, id: FunctionId) {
    for _ in 0..MAX_THREADINGS {
        if !runner.run(pass::JUMP_THREADING, id, |function, effects| {
            jump_threading::thread_jumps(function, effects.is_recursive(id))
        }) {
            break;
        }
    }
}

/// Bounds are joined only if `ranges` has run, as it learns more from them when they are apart.
fn split_conditions(runner: &mut Runner, id: FunctionId, has_ranges: bool) {
    if runner.run(pass::CONDITIONS, id, |function, _| conditions::split_conditions(function)) {
        runner.run_alone(pass::SINK, id, sink::sink);
        if has_ranges {
            runner.run(pass::CONDITIONS, id, |function, _| conditions::join_bounds(function));
        }
        thread_jumps(runner, id);
    }
}

/// Fuses the calls in a function, and then those in each fused function that this adds.
fn fuse_pipelines(runner: &mut Runner, fuser: &mut Fuser, id: FunctionId) {
    let mut next = runner.module.functions.next_idx();
    runner.run_in_module(pass::FUSION, id, |module, effects| fuser.fuse_calls(module, effects, id));
    while next < runner.module.functions.next_idx() {
        runner.simplify(next);
        runner.run_in_module(pass::FUSION, next, |module, effects| {
            fuser.fuse_calls(module, effects, next)
        });
        next += 1;
    }
}

fn inline_into_itself(runner: &mut Runner, inliner: &mut Inliner, mut id: FunctionId) {
    let rest = runner.module.functions.next_idx();
    if runner.run_in_module(pass::INLINE_RECURSION, id, |module, effects| {
        inline_recursion::split_base_case(module, effects, id)
    }) {
        id = rest;
        runner.simplify(id);
        runner.run_in_module(pass::INLINE, id, |module, effects| {
            inliner.inline_callees(module, id, effects)
        });
    }
    for _ in 0..MAX_SELF_INLININGS {
        if !runner.run_in_module(pass::INLINE_RECURSION, id, |module, _| {
            inline_recursion::inline_self(module, id)
        }) {
            break;
        }
    }
}

fn remove_checks(runner: &mut Runner, id: FunctionId, summary: &Summary) {
    runner.run_in_module(pass::RANGES, id, |module, _| {
        ranges::remove_checks(&mut module.functions[id], id, summary, &module.lengths)
    });
}

fn hoist_from_hot_loops(runner: &mut Runner, id: FunctionId) {
    runner.run(pass::LICM, id, |function, _| licm::hoist_from_hot_loops(function));
    runner.run(pass::REGISTER_PROMOTION, id, |function, _| {
        register_promotion::promote_elements(function)
    });
}
