//! `--big-ints`. The expected numbers are those that Python gives.

use lamb_generator::Generator;
use lamb_ir::IntRange;

use crate::backends::compare;
use crate::classic::imperative_languages;
use crate::process::{Folder, Ran};
use crate::seeds::{is_long_run, seeds};

const FACTORIAL: &str = "func int : factorial(int : n) { if (n < 2) { ret 1; } ret n * factorial(n - 1); }\nmain { out(factorial(30)); }";
const FACTORIAL_OF_30: &str = "265252859812191058636308480000000 ";

#[track_caller]
fn run(name: &str, source: &str, input: &str) -> Ran {
    Folder::with(name, source).run(&["--big-ints", name], input.as_bytes())
}

#[test]
fn a_factorial_is_exact_with_the_flag_and_an_error_that_names_it_without() {
    let folder = Folder::with("a.ly", FACTORIAL).and("a.out", FACTORIAL_OF_30);
    folder.lamb(&["build", "a.ly"]).prints("");
    let quads = folder.lamb(&["emit", "quads", "a.ly"]).out;
    let folder = folder.and("a.quads", quads);
    for file in ["a.ly", "a.obj", "a.quads"] {
        folder.run(&["--big-ints", file], b"").prints(FACTORIAL_OF_30);
        folder.run(&[file], b"").fails(70, "overflow").fails(70, "--big-ints");
    }
    folder.lamb(&["test", "--big-ints", "."]).prints("3 passed, 0 failed\n");
    folder.lamb(&["test", "."]).fails(1, "3 tests failed");
    let timed = folder.lamb(&["bench", "--big-ints", "--runs", "1", "a.ly"]);
    assert!(timed.status == Some(0) && timed.out.contains("speed-up"), "{timed:?}");
    folder.lamb(&["run", "--big-ints", "--trace", "a.obj"]).fails(0, FACTORIAL_OF_30.trim());
}

#[test]
fn the_thousandth_fibonacci_number() {
    let source = "program p; main { var int a = 0, b = 1, i; while (i < 1000) { b = a + b; a = b - a; i = i + 1; } print(a); }";
    run("a.roonie", source, "").prints(
        "43466557686937456435688527675040625802564660517371780402481729089536555417949051890403879840079255169295922593080322634775209689623239873322471161642996440906533187938298969649928516003704476137795166849228875",
    );
}

#[test]
fn literals_and_input_take_any_length() {
    let source =
        "program p; main { var int n; read(n); print(n + 100000000000000000000, ' ', -n / 7); }";
    run("a.roonie", source, " -99999999999999999999\n").prints("1 14285714285714285714");
    crate::process::run("a.roonie", source).fails(65, "--big-ints");
    Folder::with("a.roonie", "program p; main { var int n; read(n); }")
        .run(&["a.roonie"], b"-99999999999999999999")
        .fails(70, "--big-ints");
    let nines = "9".repeat(200_000);
    run("a.duck", &format!("program p; main {{ print({nines} + 1); }} end"), "")
        .prints(&format!("1{}\n", "0".repeat(200_000)));
    run("a.quads", "quads 1\nfunc main()\nwrite -18446744073709551616\nreturn", "")
        .prints("-18446744073709551616");
    run("a.obj", "luyer 1\n1 : print None None 14000\nconstant 14000 18446744073709551616", "")
        .prints("18446744073709551616 ");
}

#[test]
fn ints_are_divided_and_compared_without_being_rounded_first() {
    let huge = format!("1{}", "0".repeat(400));
    let source = format!(
        "main {{ int : odd = 9007199254740993; int : huge = {huge};
        out(odd > 9007199254740992.0, 9007199254740992.0 == odd, 18014398509481985 / 3, (huge + 1) / (huge * -8), huge > 1e308, huge < 1e999);
        out(huge * 1.0); }}"
    );
    let ran = run("a.ly", &source, "");
    assert_eq!(
        ran.fails(70, "does not fit in a float").out,
        "True False 6004799503160662.0 -0.125 True True "
    );
    run("a.duck", "program p; main { print(-100000000000000000000 / 7); } end", "")
        .prints("-14285714285714285714\n");
    run("a.roonie", "program p; main { print(-100000000000000000000 / 7); }", "")
        .prints("-14285714285714285715");
    let quotient = "program p; function void main() { var int k; assign k = 100000000000000000000000 / 1; write(k); }";
    run("a.japtor", quotient, "").prints("99999999999999991611392\n");
}

#[test]
fn every_edge_of_a_word_is_crossed_in_both_directions() {
    let edges: Vec<i128> = [0, 1 << 31, 1 << 62, 1 << 63]
        .iter()
        .flat_map(|edge| [edge - 1, *edge, -edge, -edge - 1])
        .collect();
    let source = "program p; main { var int a, b; while (True) { read(a); read(b);
        print(a + b, ' ', a - b, ' ', a * b, ' ', -a, ' ', a < b, ' ', a == b); if (b <> 0) print(' ', a / b); print('\\n'); } }";
    let mut input = String::new();
    let mut expected = String::new();
    for (&a, &b) in edges.iter().flat_map(|a| edges.iter().map(move |b| (a, b))) {
        input += &format!("{a}\n{b}\n");
        let [less, equal] = [a < b, a == b].map(|truth| if truth { "True" } else { "False" });
        let floor = (a * b.signum())
            .checked_div_euclid(b.abs())
            .map_or(String::new(), |quotient| format!(" {quotient}"));
        expected += &format!("{} {} {} {} {less} {equal}{floor}\n", a + b, a - b, a * b, -a);
    }
    assert_eq!(run("a.roonie", source, &input).fails(70, "the input ended").out, expected);
}

#[test]
fn arrays_hold_big_ints_but_no_index_is_one() {
    let source = "int : a[3]; main { a[1] = 100000000000000000000; a[2] = -a[1];
        out(max(a), min(a), mean(a)); fill(\"arange\", a); out(a[2]); out(a[100000000000000000000]); }";
    let ran = run("a.ly", source, "");
    assert_eq!(
        ran.fails(70, "index 100000000000000000000 is outside 0..=2").out,
        "100000000000000000000 -100000000000000000000 0.0 2 "
    );
    let folder = Folder::with(
        "a.roonie",
        "program p; main { print(random(1, 1000), ' ', random(-100000000000000000000, 100000000000000000000)); }",
    );
    assert!(folder.run(&["--big-ints", "--seed", "1", "a.roonie"], b"").out.starts_with("658 "));
}

#[test]
fn the_limits_on_memory_and_time_still_hold() {
    let hoard = "int : a[1000]; main { int : i; int : n = 2; while (i < 16) { n = n * n; i = i + 1; } i = 0; while (i < 1000) { a[i] = n + i; i = i + 1; } }";
    let folder = Folder::with("square.ly", "main { int : n = 3; while (true) { n = n * n; } }")
        .and("hoard.ly", hoard);
    for (file, flag, value, message) in [
        ("square.ly", "--max-memory", "2M", "out of memory"),
        ("hoard.ly", "--max-memory", "4M", "out of memory"),
        ("square.ly", "--timeout", "0.3", "out of time"),
    ] {
        for ran in folder.run_on_each(&["--big-ints", flag, value, file], b"") {
            ran.fails(70, message);
        }
    }
    folder.run(&["--big-ints", "--max-memory", "16M", "hoard.ly"], b"").prints("");
}

#[test]
fn lambdish_is_told_that_it_has_no_ints() {
    let ran = run("a.lsh", "+(1, 2)", "");
    assert_eq!(ran.fails(0, "changes nothing").out, "3\n");
}

/// A program that needs no big int must also do what it does without them.
#[test]
fn generated_programs_agree_between_the_back_ends() {
    for language in imperative_languages() {
        let generator = Generator::of(language.id()).unwrap().with_input_and_random();
        let mut rescued = 0;
        for seed in seeds(200) {
            let source = generator.program(seed).text;
            let unbounded = compare(
                &language
                    .compile(lamb_frontend::Unit::from(&source).with_ints(IntRange::Unbounded))
                    .unwrap(),
            );
            let expected = &unbounded.expected;
            assert_eq!(unbounded.mismatch, None, "{language} seed {seed}: {expected:?}");
            let bounded = crate::backends::interpret(&language.compile(&source).unwrap());
            let overflows = bounded.error.iter().any(|(text, _)| text.contains("fit in an int"));
            rescued += usize::from(overflows && unbounded.expected.error.is_none());
            let has_large_int =
                source.split(|each: char| !each.is_ascii_digit()).any(|digits| digits.len() > 6);
            if !has_large_int && bounded.error.is_none() && !unbounded.expected.met_limit {
                assert_eq!(bounded, unbounded.expected, "{language} seed {seed}");
            }
        }
        println!("{language}: {rescued} programs finished only with big ints");
        assert!(rescued > 0 || !is_long_run());
    }
}
