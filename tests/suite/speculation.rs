//! Speculation on the numbers of a Lambdish program, and the restart when it turns out wrong.

use lamb_frontend::Language;
use serde_json::Value;

use crate::backends::{Comparison, compare};
use crate::process::Folder;

const LIBRARY: &str = "
    func range :: num lo, num hi => [num] (if(>(lo, hi), [num], insert(lo, range(+(lo, 1), hi))))
    func from :: num n => [num] (insert(n, from(+(n, 1))))
    func map :: (num => num) f, [num] l => [num] (if(empty(l), l, insert(f(head(l)), map(f, tail(l)))))
    func odd :: [num] l => [num] (if(empty(l), l, if(equal(%(head(l), 2), 1), insert(head(l), odd(tail(l))), odd(tail(l)))))
    func zip :: [num] a, [num] b => [num] (if(or(empty(a), empty(b)), [num], insert(*(head(a), head(b)), zip(tail(a), tail(b)))))
    func triangle :: [num] l => [num] (if(empty(l), l, append(range(1, head(l)), triangle(tail(l)))))
    func sum :: [num] l => num (if(empty(l), 0, +(head(l), sum(tail(l)))))
    func product :: [num] l => num (if(empty(l), 1, *(head(l), product(tail(l)))))
    func has :: [num] l, num x => bool (if(empty(l), false, if(equal(head(l), x), true, has(tail(l), x))))
    func drop :: num n, [num] l => [num] (if(equal(n, 0), l, drop(-(n, 1), tail(l))))
    func spin :: num n => num (spin(n))
    func stall :: [num] l => num (if(empty(l), 0, +(spin(head(l)), stall(tail(l)))))
    func cycle :: [num] l, [num] all => [num] (if(empty(l), cycle(all, all), insert(head(l), cycle(tail(l), all))))
    func pages :: [num] l => [num] (append(l, pages(l)))
    func tally :: [num] l, num n => num (if(empty(l), n, tally(tail(l), +(n, 1))))
    func over :: num n => num (/(12, n))
    func halve :: num n => num (if(equal(%(n, 7), 3), n, halve(/(n, 2))))
    func grow :: num n, num x => num (if(equal(n, 0), x, grow(-(n, 1), +(*(x, 3), 1))))
";

#[track_caller]
fn agreed(expression: &str) -> Comparison {
    let program =
        Language::from_id("lambdish").unwrap().compile(&format!("{LIBRARY}{expression}")).unwrap();
    let comparison = compare(&program);
    assert!(!comparison.expected.met_limit);
    assert_eq!(
        comparison.mismatch, None,
        "{expression}: the interpreter gives {:?}",
        comparison.expected
    );
    comparison
}

fn restarts(comparison: &Comparison) -> Vec<&str> {
    comparison.firings.keys().filter_map(|name| name.strip_prefix("restart_")).collect()
}

fn emitted(expression: &str) -> String {
    Folder::with("a.lsh", format!("{LIBRARY}{expression}")).lamb(&["emit", "opt", "a.lsh"]).out
}

#[test]
fn a_pipeline_builds_no_list_and_makes_no_call() {
    for (expression, result) in [
        ("sum(map((# num x => num (*(x, x))), odd(range(1, 100))))", "166650"),
        ("sum(zip(range(1, 10), range(5, 100)))", "605"),
        ("sum(triangle(range(1, 10)))", "220"),
        ("has(range(1, 100), 7)", "true"),
    ] {
        let comparison = agreed(expression);
        assert_eq!((comparison.expected.output.trim(), restarts(&comparison)), (result, vec![]));
        let code = emitted(expression);
        assert!(code.starts_with("; guessed by fusion, whole_numbers"), "{code}");
        assert!(!["push", "cons", "fadd"].iter().any(|op| code.contains(op)), "{code}");
    }
}

#[test]
fn a_consumer_may_keep_the_rest_of_its_list() {
    assert_eq!(agreed("drop(2, range(1, 4))").expected.output, "[3, 4]\n");
    assert_eq!(agreed("sum(append(range(1, 3), [10, 20]))").expected.output, "36\n");
}

#[test]
fn the_producer_s_error_is_met_whatever_the_consumer_does_first() {
    for consumer in ["has(L, -6)", "stall(L)", "head(drop(9, L))"] {
        let comparison = agreed(&consumer.replace('L', "map(over, range(-2, 2))"));
        assert!(comparison.expected.error.unwrap().0.contains("zero"), "{consumer}");
    }
}

#[test]
fn an_endless_producer_still_runs_out_of_memory() {
    for expression in [
        "has(from(1), 3)",
        "sum(odd(from(1)))",
        "tally(cycle([1, 2, 3], [1, 2, 3]), 0)",
        "sum(odd(cycle([2], [2, 4])))",
        "tally(pages(range(1, 100000)), 0)",
        "stall(from(1))",
    ] {
        for ran in Folder::with("a.lsh", format!("{LIBRARY}{expression}"))
            .run_on_each(&["--max-memory", "8M", "a.lsh"], b"")
        {
            ran.fails(70, "out of memory");
        }
    }
}

#[test]
fn a_wrong_guess_gives_the_floats_that_the_interpreter_does() {
    for (expression, result, guess) in [
        ("grow(33, 1)", "8338590849833284", "out_of_range"),
        ("grow(35, 1)", "75047317648499552", "out_of_range"),
        ("sum([9007199254740992, 1, 1])", "9007199254740994", ""),
        (
            "sum([4503599627370496, 4503599627370496, 1, -4503599627370496])",
            "4503599627370497",
            "out_of_range",
        ),
        ("product(insert(0, range(1, 200)))", "NaN", "out_of_range"),
        (&format!("*(0, product([{}]))", "4503599627370495, ".repeat(30)), "NaN", "out_of_range"),
        ("if(>(*(grow(30, 1), grow(30, 1)), 4503599627370496), 1, 0)", "1", "out_of_range"),
        ("has([halve(48)], 24)", "true", ""),
        ("if(<(%(/(grow(3, 1), 16), 2), 1), 1, 0)", "1", "not_whole"),
    ] {
        let comparison = agreed(expression);
        assert_eq!(
            (comparison.expected.output.trim(), restarts(&comparison).concat().as_str()),
            (result, guess)
        );
    }
}

#[test]
fn a_program_that_can_show_a_negative_zero_or_writes_early_is_not_guessed_at() {
    let is_guessed = |first_line: &str, output: &str| {
        let text = format!(
            "quads 1\n{first_line}\nfunc main()\n= 0.0 x\nL:\n+ x 1.0 x\n< x 9.0 c\ngotot c L\n{output} x\nreturn\n"
        );
        let emitted = Folder::with("a.quads", text).lamb(&["emit", "opt", "a.quads"]);
        assert_eq!(emitted.err, "");
        emitted.out.contains("guess")
    };
    assert!(is_guessed("floats fixed", "print"));
    assert!(!is_guessed("floats fixed", "write"));
    assert!(!is_guessed("floats python", "print"));
}

#[test]
fn bench_says_when_a_run_started_again() {
    let folder = Folder::with("a.lsh", format!("{LIBRARY}grow(40, 1)"))
        .and("b.lsh", format!("{LIBRARY}grow(4, 1)"));
    assert!(folder.lamb(&["bench", "--runs", "1", "a.lsh"]).out.contains("started again"));
    assert!(!folder.lamb(&["bench", "--runs", "1", "b.lsh"]).out.contains("started again"));
    let object: Value = serde_json::from_str(
        &folder.lamb(&["bench", "--runs", "1", "--format", "json", "a.lsh"]).out,
    )
    .unwrap();
    assert!(object["jit"]["restarts"].as_u64().unwrap() > 0);
}

#[test]
fn remainders_by_a_divisor_that_a_loop_keeps_are_exact() {
    let source = "func rems :: num n, num d, num k => [num] (if(equal(k, 0), [num], insert(%(n, d), rems(-(n, 1), d, -(k, 1)))))
        func all :: [num] ds => [[num]] (if(empty(ds), [[num]], insert(append(rems(4503599627370496, head(ds), 9), rems(9, head(ds), 9)), all(tail(ds)))))
        all([1, 2, 3, 7, 4294967297, 2251799813685249, 4503599627370495, 4503599627370496])";
    let comparison = compare(&Language::from_id("lambdish").unwrap().compile(source).unwrap());
    assert_eq!((comparison.mismatch, comparison.expected.error), (None, None));
}

#[test]
fn a_field_that_outgrows_its_share_of_a_word_costs_no_other_guess() {
    let pairs = |last: &str| {
        let source = format!(
            "func pairs :: num n => [[num]] (if(equal(n, 0), [[{last}, 1]], insert([n, -(n)], pairs(-(n, 1)))))
            func total :: [[num]] l, num s => num (if(empty(l), s, total(tail(l), +(s, head(head(l))))))
            func twice :: [[num]] l => num (+(total(l, 0), total(l, 1)))
            twice(pairs(5))"
        );
        let comparison = agreed(&source);
        (comparison.expected.output.trim().to_owned(), restarts(&comparison).concat())
    };
    assert_eq!(pairs("+(n, 1073741823)"), ("2147483677".to_owned(), String::new()));
    assert_eq!(pairs("+(n, 1073741824)"), ("2147483679".to_owned(), "not_small".to_owned()));
}

#[test]
fn a_guard_that_is_sure_to_fail_stays_when_nothing_uses_its_result() {
    let comparison = agreed(
        "func count :: num s, num a, num i => num (if(equal(i, 0), a, count(+(s, 1), +(*(s, s), a), -(i, 1))))
        count(2147483642, 12, 6)",
    );
    assert_eq!(restarts(&comparison), ["out_of_range"]);
}
