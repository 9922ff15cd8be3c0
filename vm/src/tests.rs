//! The interpreter alone: `.quads` text in, output out. Each run that ends also checks for leaks.

use std::sync::atomic::AtomicBool;

use lamb_ir::IntRange;
use lamb_runtime::{Environment, MemoryLimit, Results};

/// Runs lines that are separated by `; ` in 1 MiB, for at most `steps` quadruples. Returns the
/// output, followed by any error and the quadruple that it points at.
fn check_for(steps: u64, lines: &str) -> String {
    let text = format!("quads 1\n{}", lines.replace("; ", "\n"));
    let program = lamb_ir::quads::read(&text, IntRange::Bits64).unwrap();
    let mut output = Vec::new();
    let environment = Environment {
        input: &mut &b""[..],
        output: &mut output,
        results: Results::default(),
        seed: 1,
        memory: MemoryLimit::new(1 << 20),
        stop: &AtomicBool::new(false),
    };
    let error = crate::run_at_most(steps, &program, environment).err();
    let error = error.map(|error| format!("<{}: {}>", &text[error.site.span.range()], error.fault));
    String::from_utf8(output).unwrap() + &error.unwrap_or_default()
}

fn check(lines: &str) -> String {
    check_for(10_000_000, lines)
}

#[test]
fn an_error_keeps_the_earlier_output_and_points_at_its_quadruple() {
    let output = check("func main(); write 1; / 7 0 q; write 2; return");
    assert_eq!(output, "1</ 7 0 q: division by zero: cannot divide 7 by 0>");
    let output = check("global a: int[2]; func main(); store 5 -1 a; return");
    assert_eq!(output, "<store 5 -1 a: index -1 is outside 0..=1>");
}

#[test]
fn an_array_argument_behaves_as_a_copy() {
    let f = "func f(b: int[1]); store 7 0 b; cell b 0 x; write x; return";
    let main = "func main(); local a: int[1]; era; param a; call f; cell a 0 x; write x; return";
    assert_eq!(check(&format!("{f}; {main}")), "70");
}

#[test]
fn joining_leaves_both_texts_as_they_were() {
    let output =
        check(r#"func main(); + "abcd" "efgh" s; + s "x" t; + s "y" u; write t; write u; return"#);
    assert_eq!(output, "abcdefghxabcdefghy");
}

#[test]
fn only_a_tail_call_takes_no_memory() {
    let f =
        "func f(n: int); > n 0 more; gotof more end; - n 1 m; era; param m; call f; end: return";
    let program = format!("{f}; func main(); era; param 200000; call f; write 1; return");
    assert_eq!(check(&format!("tailcalls yes; {program}")), "1");
    assert_eq!(check(&program), "<call f: out of memory>");
}

#[test]
fn a_list_may_hold_an_int_that_looks_like_a_handle() {
    for int in [0xA5A5_A5A4_i64 << 32, 0xA5A5_A5A5 << 32] {
        let list = format!("list int; item {int}; endlist _ _ l");
        let output = check(&format!("func main(); {list}; append l l both; print both; return"));
        assert_eq!(output, format!("[{int}, {int}]\n"));
    }
}

#[test]
fn a_result_that_nothing_reads_is_not_kept_in_every_frame() {
    let long = format!(r#"func long(): text; = "a" s; {}return s"#, "+ s s s; ".repeat(16));
    let recurse = "> n 0 more; gotof more end; - n 1 m; era; param m; call f; end: return";
    let f = format!("func f(n: int); era; call long _ unread; {recurse}");
    let main = "func main(); era; param 100; call f; write 1; return";
    assert_eq!(check(&format!("{long}; {f}; {main}")), "1");
}

#[test]
fn the_step_budget_counts_each_quadruple_once() {
    let program = "func f(); write 2; return; func main(); write 1; era; call f; write 3; return";
    let stops = ["1<era", "1<call f", "1<write 2", "12<return", "12<write 3", "123<return"];
    for (steps, stop) in (0..).zip(stops) {
        assert_eq!(check_for(steps, program), format!("{stop}: the program was stopped>"));
    }
    assert_eq!(check_for(6, program), "123");
}
