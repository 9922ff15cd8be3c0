//! The operations that native code implements differently from the interpreter.

use lamb_frontend::Language;

use crate::backends::{Comparison, compare};
use crate::process::{Folder, LAMB, finish};

#[track_caller]
fn agreed_output(language: &str, source: &str) -> String {
    let program = Language::from_id(language).unwrap().compile(source).unwrap();
    let Comparison { expected, mismatch, .. } = compare(&program);
    assert!(!expected.met_limit);
    assert_eq!(mismatch, None, "{source}\nthe interpreter gives {expected:?}");
    expected.output
}

#[test]
fn remainders_are_exact_for_every_kind_of_number() {
    let huge = format!("1{}", "0".repeat(308));
    let tiny = format!("0.{}5", "0".repeat(323));
    let infinity = format!("*({huge}, 10)");
    let not_a_number = format!("-({infinity}, {infinity})");
    let ordinary = ["1", "3", "-7", "49", "0.1", "2.5", "999983", "9007199254740993"];
    let divisors = [&ordinary[..], &[&huge, &tiny, &infinity, &not_a_number]].concat();
    let dividends = divisors.join(", ")
        + ", 0, -0, -49, 98, 0.3, 2999949, 2999948, -9007199254740991, 18014398509481984, 1000000000000000000000";
    for divisor in divisors {
        // Six decimals would hide a small error, so the result is also shown scaled.
        for used in [divisor, "head(y)"] {
            let source = format!(
                "func show :: num r => [num] ([r, *(r, {huge})])
                 func each :: [num] x, [num] y => [[num]] (if(empty(x), [[num]], insert(show(%(head(x), {used})), each(tail(x), y))))
                 each([{dividends}], [{divisor}])"
            );
            assert!(agreed_output("lambdish", &source).starts_with("[["));
        }
    }
}

#[test]
fn a_remainder_keeps_the_sign_of_zero() {
    let source = "func f :: [num] l => num (/(%(head(l), 2), 0))\nf([-4])";
    let [interpreted, native] = Folder::with("a.lsh", source).run_on_each(&["a.lsh"], b"");
    assert_eq!(interpreted.fails(70, "cannot divide").err, native.err);
}

#[test]
fn int_operations_agree_at_the_edges() {
    let max = "9223372036854775807";
    let min = "(-9223372036854775807 - 1)";
    let edges = ["0", "1", "-1", "2", "-7", "8", "3", "7", "3037000500", max, min];
    for language in ["roonie", "babyduck"] {
        for (symbol, right) in
            ["+", "-", "*", "/"].into_iter().flat_map(|symbol| edges.map(|right| (symbol, right)))
        {
            for (left, used) in
                ["-9", max, min].into_iter().flat_map(|left| [(left, right), (left, "y")])
            {
                // A recursive function is not inlined, so its operands are not known.
                let body = format!(
                    "if (n > 0) {{ f(n - 1, x, y); print(n); }} else {{ print(x {symbol} {used}); }}"
                );
                let source = match language {
                    "roonie" => format!(
                        "program p; function void f(int n, int x, int y) {{ {body} }} main {{ f(3, {left}, {right}); }}"
                    ),
                    _ => format!(
                        "program p; void f(n : int, x : int, y : int) {{ {body} }} main {{ f(3, {left}, {right}); }} end"
                    ),
                };
                agreed_output(language, &source);
            }
        }
    }
}

#[test]
fn every_kind_of_tail_call_takes_no_memory() {
    let padding = "+(head(insert(n, l)), ".repeat(40) + "0" + &")".repeat(40);
    for (source, out) in [
        (format!("func even :: num n, [num] l => bool (if(equal(n, 0), >({padding}, -1), odd(-(n, 1), [n], 1, 2, 3, 4, 5, 6, 7, 8, 9)))
            func odd :: num n, [num] l, num a, num b, num c, num d, num e, num f, num g, num h, num i => bool (if(equal(n, 0), <({padding}, 0), even(-(n, 1), l)))
            even(1000000, [num])"), "true\n"),
        ("func f :: num n, [(num => num)] unused => num (if(equal(n, 0), 7, head([f])(-(n, 1), unused)))\nf(1000000, [(num => num)])".to_owned(), "7\n"),
        ("func f :: num n => [num] (if(<(n, 3), if(equal(n, 0), [num], insert(n, f(-(n, 1)))), head([f])(-(n, 1))))\nf(1000000)".to_owned(), "[2, 1]\n"),
    ] {
        Folder::with("a.lsh", source).run(&["--max-memory", "1M", "a.lsh"], b"").prints(out);
    }
}

#[test]
fn a_shared_or_constant_list_is_not_changed_in_place() {
    let source =
        "func bump :: [num] l => [num] (if(empty(l), l, insert(+(head(l), 1), bump(tail(l)))))
        func fixed :: => [num] ([1, 2])
        func both :: [num] l => [[num]] ([bump(l), l, bump(insert(0, tail(l))), append(l, l), l])
        append(both(fixed()), both(bump(fixed())))";
    let expected = "[[2, 3], [1, 2], [1, 3], [1, 2, 1, 2], [1, 2], [3, 4], [2, 3], [1, 4], [2, 3, 2, 3], [2, 3]]\n";
    assert_eq!(agreed_output("lambdish", source), expected);
}

#[test]
fn the_heads_of_empty_lists_of_different_types_are_not_shared() {
    let source = "func f :: num n => num (if(head([bool]), f(head([num])), n))\n+(1, f(1))";
    assert_eq!(agreed_output("lambdish", source), "");
    Folder::with("a.lsh", source).run(&["a.lsh"], b"").fails(70, "empty").fails(70, "a.lsh:1:28");
}

#[test]
fn an_int_near_a_limit_comes_back_whole_from_a_short_list() {
    for extreme in [i64::MAX, i64::MAX - 1, i64::MAX - (1 << 30), i64::MIN, i64::MIN + 1] {
        for others in ["", "item n\n", "item n\nitem n\nitem 1\n"] {
            let text = format!(
                "quads 1\nfloats fixed
                func rows(x: int, n: int): [[int]]
                    > n 0 t1\ngotot t1 _ more\nlist [int]\nendlist _ _ t2\nreturn t2
                more:
                    list int\nitem x\n{others}endlist _ _ row
                    - n 1 t3\nera\nparam x\nparam t3\ncall rows _ t4\ninsert row t4 t5\nreturn t5
                func main()
                    era\nparam {extreme}\nparam 3\ncall rows _ t1
                    head t1 _ t2\nhead t2 _ t3\nprint t3\nreturn"
            );
            let comparison = compare(&lamb_ir::quads::read(&text, Default::default()).unwrap());
            assert_eq!(comparison.expected.output, format!("{extreme}\n"));
            assert_eq!(comparison.mismatch, None, "{text}");
        }
    }
}

#[test]
fn each_print_is_written_once_if_the_run_succeeds() {
    let folder = |body: &str| {
        Folder::with("a.quads", format!("quads 1\nfloats fixed\nfunc main()\n{body}\nreturn\n"))
    };
    let run = |body: &str| folder(body).run(&["a.quads"], b"");
    run("print 1\nwrite \"first \"\nprint 2").prints("first 1\n2\n");
    // Native code speculates that `x` stays whole and small, and so has to start again.
    run("= 3.0 _ x\nagain:\n* x x x\n< x 1e20 c\nprint c\ngotot c _ again")
        .prints("true\ntrue\ntrue\ntrue\ntrue\nfalse\n");
    assert_eq!(run("print 1\n/ 1 0 x").fails(70, "by zero").out, "");
    let endless = folder("again:\nprint 1\ngoto _ _ again");
    endless.run(&["--max-memory", "4M", "a.quads"], b"").fails(70, "out of memory");
}

#[test]
fn a_run_with_no_choice_of_back_end_writes_everything_once_however_long_it_takes() {
    let program = |count: u32, ending: &str| {
        format!(
            "program p; var i : int; main {{ print(7); while (i < {count}) do {{ i = i + 1; }}; {ending} print(i); }} end"
        )
    };
    for ending in ["", "read(i);", "i = i / (i - i);"] {
        for count in [3, 3_000_000] {
            let folder = Folder::with("a.duck", program(count, ending));
            let chosen = finish(folder.command(LAMB).args(["run", "a.duck"]).write_stdin("5\n"));
            assert!(
                chosen.out.starts_with("7\n") && chosen == folder.run(&["a.duck"], b"5\n"),
                "{chosen:?}"
            );
        }
    }
}
