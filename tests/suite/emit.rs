//! `lamb emit`, `.quads` files and `lamb run --trace`.

use std::fs;

use lamb_frontend::Language;
use lamb_generator::Generator;
use lamb_ir::IntRange;
use lamb_ir::quads::{self, Listing};

use crate::backends::compare;
use crate::process::{Folder, SOURCE_EXTENSIONS, files_under};
use crate::seeds::seeds;

const LAMBDISH: &str = "func apply :: (num => num) f, num x => num (f(x))\napply((# num n => num (if(<(n, 2), n, 0.5))), 7)\n";
const JAPTOR: &str = "program p;\nvar int cells[2][3], int n;\nfunction int twice(int n) { return 2 * n; }\nfunction void main() {\n  while (n < 1) { assign n = twice(n + 1); }\n  write(\"a\\b&lt;\");\n}\n";

#[test]
fn the_stages_of_the_front_end() {
    let folder = Folder::with("a.lsh", LAMBDISH).and("a.japtor", JAPTOR);
    for name in ["a.lsh", "a.japtor"] {
        let stages = ["tokens", "ast", "symbols", "quads", "cfg", "opt"]
            .map(|stage| format!("=== {stage}\n{}", folder.lamb(&["emit", stage, name]).out));
        insta::assert_snapshot!(name, stages.join("\n"));
    }
}

#[test]
fn every_stage_works_for_every_language_and_names_its_functions() {
    for (example, function) in [
        ("primes.lsh", "isPrime"),
        ("hanoi.ly", "move"),
        ("collatz.duck", "steps"),
        ("guess.roonie", "main"),
        ("binary.japtor", "digits"),
    ] {
        let path = crate::process::in_project(&format!("examples/{example}"));
        for stage in ["tokens", "ast", "symbols", "quads", "cfg", "opt", "clif", "asm"] {
            let ran = Folder::empty().lamb(&["emit", stage, path.to_str().unwrap()]);
            assert!(
                ran.status == Some(0) && ran.out.contains(function),
                "{example} {stage}: {ran:?}"
            );
        }
    }
}

#[test]
fn native_code_calls_functions_by_their_names() {
    let folder = Folder::with(
        "a.lsh",
        "func fib :: num n => num (if(<(n, 2), n, +(fib(-(n, 1)), fib(-(n, 2)))))\nfib(9)",
    );
    let [clif, asm] = ["clif", "asm"].map(|stage| folder.lamb(&["emit", stage, "a.lsh"]).out);
    assert!(
        clif.contains("function %fib.rest(i64) -> i64") && clif.contains("colocated %fib.rest"),
        "{clif}"
    );
    let call = if cfg!(target_arch = "x86_64") { "call fib.rest\n" } else { "bl fib.rest\n" };
    assert!(asm.contains("\nfib.rest:\n") && asm.contains(call) && !asm.contains("(bad)"), "{asm}");
}

#[test]
fn after_shows_one_pass() {
    let folder =
        Folder::with("a.lsh", "func down :: num n => num (if(<(n, 1), n, down(-(n, 1))))\ndown(9)");
    let after = |pass| folder.lamb(&["emit", "opt", "--after", pass, "a.lsh"]);
    assert!(after("build").out.contains("tail_call @down, v"));
    assert!(
        after("tail_recursion").out.contains("fn down")
            && !after("tail_recursion").out.contains("tail_call")
    );
    after("magic").fails(2, "tail_recursion");
    folder.lamb(&["emit", "asm", "--after", "build", "a.lsh"]).fails(2, "`opt` only");
}

#[test]
fn an_early_stage_works_despite_a_later_mistake() {
    let folder = Folder::with("types.lsh", "+(1, true)")
        .and("syntax.lsh", "+(1,")
        .and("stray.lsh", "@")
        .and("a.obj", "1\nGoto -1 -1 1\n0\n");
    let emit = |stage, name| folder.lamb(&["emit", stage, name]);
    for (stage, name, shown) in [
        ("ast", "types.lsh", "true"),
        ("tokens", "syntax.lsh", "1:4"),
        ("quads", "a.obj", "quads 1"),
    ] {
        assert!(emit(stage, name).fails(0, "").out.contains(shown), "{stage} {name}");
    }
    emit("symbols", "types.lsh").fails(65, "types.lsh:1:");
    emit("ast", "syntax.lsh").fails(65, "syntax.lsh:1:4");
    emit("tokens", "stray.lsh").fails(65, "stray.lsh:1:1");
    emit("ast", "a.obj").fails(2, "quadruples");
}

#[test]
fn every_case_gives_the_same_result_from_its_quadruples() {
    for case in files_under("tests/conformance", &[&SOURCE_EXTENSIONS[..], &["obj"]].concat()) {
        let beside =
            |extension| fs::read_to_string(case.with_extension(extension)).unwrap_or_default();
        if !beside("fail").starts_with("compile") {
            let emitted = Folder::empty().lamb(&["emit", "quads", case.to_str().unwrap()]);
            let ran = Folder::with("a.quads", emitted.out)
                .run(&["a.quads"], &fs::read(case.with_extension("in")).unwrap_or_default());
            let status = if beside("fail").is_empty() { 0 } else { 70 };
            assert_eq!(ran.status, Some(status), "{case:?}: {}{}", emitted.err, ran.err);
            assert_eq!(ran.out, beside("out"), "{case:?}");
        }
    }
}

#[test]
fn generated_programs_give_the_same_result_from_their_quadruples() {
    for (language, seed) in
        Language::ALL.into_iter().flat_map(|language| seeds(40).map(move |seed| (language, seed)))
    {
        let generator = Generator::of(language.id()).unwrap().with_input_and_random();
        let program = language.compile(&generator.program(seed).text).unwrap();
        let text = quads::write(&Listing::of(&program), &|_| (1, String::new())).unwrap();
        let [direct, reloaded] = [program, quads::read(&text, IntRange::Bits64).unwrap()]
            .map(|each| compare(&each).expected);
        assert_eq!(
            (direct.output, direct.error.map(|(message, _)| message)),
            (reloaded.output, reloaded.error.map(|(message, _)| message)),
            "{text}"
        );
    }
}

#[test]
fn names_and_texts_that_need_care_survive() {
    let source = "program p; // \x1b[2J and a comment that is long enough for this to be text\nvar int nan, _, t1, func, goto, true;\nfunction int nan(int nan) { return nan + t1; }\n\
        main { var int inf = 2; t1 = 1; goto = 3; print(nan(inf) * goto + _ + func + true, \"# \\\" \\x1b \\0 é \u{a0}\", 1.0 / 3); }";
    let folder = Folder::with("a.roonie", source);
    let emitted = folder.lamb(&["emit", "quads", "a.roonie"]).out;
    assert!(!emitted.contains(['\x1b', '\0']));
    folder
        .and("quads.txt", emitted)
        .run(&["quads.txt"], b"")
        .prints("9# \" \x1b \0 é \u{a0}0.3333333333333333");
}

#[cfg(unix)]
#[test]
fn a_trace_shows_each_quadruple_in_order_with_the_output() {
    let folder = Folder::with(
        "a.lsh",
        "func first :: [num] l => num (head(l))\n/(first([3, 4]), first([0]))",
    )
    .and("a.japtor", JAPTOR);
    insta::assert_snapshot!(
        "trace",
        folder.shell("$LAMB run --trace a.japtor 2>&1; $LAMB run --trace a.lsh 2>&1").out
    );
    assert_eq!(folder.lamb(&["run", "--trace", "a.japtor"]).out, "a\\b&lt;\n");
    folder.lamb(&["run", "--trace", "--jit", "a.lsh"]).fails(2, "--trace");
}

#[cfg(unix)]
#[test]
fn a_trace_of_an_endless_program_ends_with_its_reader() {
    let ran = Folder::with("a.ly", "main { while (true) { } }")
        .shell("set -o pipefail; $LAMB run --trace a.ly 2>&1 | head -2 | wc -l");
    assert_eq!((ran.status, ran.out.trim()), (Some(0), "2"));
}
