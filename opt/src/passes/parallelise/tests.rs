use insta::assert_snapshot;

use super::parallelise;
use crate::Settings;
use crate::analysis::CallGraph;
use crate::passes::stack_checks::insert_safepoints;
use crate::passes::testing::{FIRST, after_module_pass, effects_of, exactly_after};

/// `f` counts `v0` down, and `v1` is its accumulator. `work` is heavy, and `light` is not.
fn after(round: &str) -> String {
    let text = format!(
        "fn main -> float
        b0:
            tail_call @f, 100.0, 0.0
        fn f -> float
        b0(v0: float, v1: float):
            v2: bool = eq v0, 0.0
            branch v2, b1, b2
        b1:
            return v1
        b2:
            v3: float = fsub v0, 1.0
            {round}
        fn work -> float
        b0(v0: float):
            tail_call @work, v0
        fn light -> float
        b0(v0: float):
            return v0"
    );
    after_module_pass(&text, |module| {
        if !round.contains("store") {
            module.globals.clear();
        }
        let (calls, effects) = (CallGraph::of(module), effects_of(module));
        parallelise(module, &calls, &effects, Settings { helpers: 1, ..Settings::default() });
    })
}

fn function<'a>(text: &'a str, name: &str) -> &'a str {
    let from = &text[text.find(&format!("fn {name}")).unwrap()..];
    &from[..from[1..].find("\nfn ").map_or(from.len(), |end| end + 2)]
}

#[test]
fn a_round_becomes_a_task_and_the_scout_leaves_out_the_accumulator() {
    let text = after(
        "v4: float = call @work, v0
        v5: float = call @work, v4
        v6: float = fadd v1, v5
        tail_call @f, v3, v6",
    );
    assert_snapshot!(["f.part ", "f.open", "f.scout"].map(|name| function(&text, name)).concat(), @r"
    fn f.part -> float
    b0(v0: float):
        v1: float = call @work, v0
        v2: float = call @work, v1
        return v2
    fn f.open -> float
    b0(v0: float, v1: float):
        v2: bool = flag.stays_open
        branch v2, b1, b4
    b1:
        v3: bool = eq v0, 0.0
        branch v3, b2, b3
    b2:
        return v1
    b3:
        v4: float = fsub v0, 1.0
        v5: float = call @f.part.task, v0
        v6: float = fadd v1, v5
        tail_call @f.open, v4, v6
    b4:
        tail_call @f, v0, v1
    fn f.scout
    b0(v0: float):
        v1: bool = eq v0, 0.0
        branch v1, b1, b2
    b1:
        return
    b2:
        v2: float = fsub v0, 1.0
        v3: float = call @f.part.task, v0
        tail_call @f.scout, v2
    ");
}

#[test]
fn a_call_that_is_light_or_needs_the_round_before_is_no_task() {
    for round in [
        "v4: float = call @light, v0\nv5: float = fadd v1, v4\ntail_call @f, v3, v5",
        "v4: float = call @work, v1\ntail_call @f, v3, v4",
        "v4: float = call @f, v3, v1\ntail_call @work, v4",
        "v4: float = call @work, v0\nstore.g0 v4\ntail_call @f, v3, v1",
    ] {
        assert!(!after(round).contains(".task"), "{round}");
    }
}

#[test]
fn a_scout_that_guesses_checks_again_what_the_branch_had_proved() {
    let text = after(
        "v4: float = call @work, v0
            v5: bool = gt v4, 0.0
            v6: bool = ne v3, 0.0
            v7: bool = and v5, v6
            branch v7, b3, b4
        b3:
            v8: float = frem 7.0, v3
            tail_call @f, v8, v1
        b4:
            return v0",
    );
    assert_snapshot!(function(&text, "f.scout"), @r"
    fn f.scout
    b0(v0: float):
        v1: bool = eq v0, 0.0
        branch v1, b1, b2
    b1:
        return
    b2:
        v2: float = fsub v0, 1.0
        v3: float = call @work.task, v0
        v4: bool = eq v2, 0.0
        fail_if.frem v4, 7.0
        v5: float = frem 7.0, v2
        tail_call @f.scout, v5
    ");
}

#[test]
fn a_loop_gets_a_safepoint_unless_it_walks_a_list_or_only_the_main_thread_runs_it() {
    let has_safepoint = |step: &str, is_stoppable: bool| {
        let text = format!(
            "fn f
            b0(v0: list1):
                jump b1(v0)
            b1(v1: list1):
                v2: list1 = {step} v1
                jump b1(v2)"
        );
        exactly_after(&text, |module| {
            let effects = effects_of(module);
            insert_safepoints(&mut module.functions[FIRST], FIRST, &effects, is_stoppable);
        })
        .contains("safepoint")
    };
    assert!(has_safepoint("copy", true));
    assert!(!has_safepoint("tail", true) && !has_safepoint("copy", false));
}
