//! The places where native code does not simply repeat the interpreter's steps.

use lamb_frontend::Language;

use crate::backends::compare;
use crate::process::Folder;

#[track_caller]
fn agreed_output(language: &str, source: &str) -> String {
    let comparison = compare(&Language::from_id(language).unwrap().compile(source).unwrap());
    assert!(!comparison.expected.met_limit);
    assert_eq!(
        comparison.mismatch, None,
        "{source}\nthe interpreter gives {:?}",
        comparison.expected
    );
    comparison.expected.output
}

#[test]
fn remainders_are_exact_for_every_kind_of_number() {
    let (huge, tiny) = (format!("1{}", "0".repeat(308)), format!("0.{}5", "0".repeat(323)));
    let infinity = format!("*({huge}, 10)");
    let divisors = [
        "1",
        "3",
        "-7",
        "49",
        "0.1",
        "2.5",
        "999983",
        "9007199254740993",
        &huge,
        &tiny,
        &infinity,
        &format!("-({infinity}, {infinity})"),
    ];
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
    let edges = [
        "0",
        "1",
        "-1",
        "2",
        "-7",
        "8",
        "3",
        "7",
        "3037000500",
        "9223372036854775807",
        "(-9223372036854775807 - 1)",
    ];
    for language in ["roonie", "babyduck"] {
        for (symbol, right) in
            ["+", "-", "*", "/"].into_iter().flat_map(|symbol| edges.map(|right| (symbol, right)))
        {
            for (left, used) in ["-9", "9223372036854775807", edges[edges.len() - 1]]
                .into_iter()
                .flat_map(|left| [(left, right), (left, "y")])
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
    agreed_output(
        "lambdish",
        "func f :: num n => num (if(head([bool]), f(head([num])), n))\n+(1, f(1))",
    );
}
