//! Large programs and values work. `cargo bench` measures how their cost grows.

use crate::process::run;

#[test]
fn a_list_literal_of_200_000_elements() {
    let length = "func length :: [num] l, num n => num (if(empty(l), n, length(tail(l), +(n, 1))))";
    let elements =
        |each: fn(usize) -> String| (0..200_000).map(each).collect::<Vec<_>>().join(", ");
    run("a.lsh", format!("{length}\nlength([{}], 0)", elements(|n| n.to_string())))
        .prints("200000\n");
    run(
        "a.lsh",
        format!(
            "{length}\nfunc f :: num x => [num] ([{}])\nlength(f(1), 0)",
            elements(|_| "x".to_owned())
        ),
    )
    .prints("200000\n");
}

#[test]
fn a_function_of_50_000_statements() {
    let variables: String = (0..5000).map(|n| format!("int : v{n} = 1;\n")).collect();
    let statements: String =
        (0..25_000).map(|n| format!("if (v{} > 0) {{ total = total + 1; }}\n", n % 5000)).collect();
    run("a.ly", format!("main {{ int : total;\n{variables}{statements}out(total); }}"))
        .prints("25000 ");
}

#[test]
fn ten_thousand_functions() {
    let functions: String =
        (0..10_000).map(|n| format!("func f{n} :: num x => num (+(1, f{}(x)))\n", n + 1)).collect();
    run("a.lsh", format!("{functions}func f10000 :: num x => num (x)\nf0(0)")).prints("10000\n");
}

#[test]
fn printing_and_dropping_a_list_of_five_million() {
    let ones =
        "func ones :: num n, [num] l => [num] (if(equal(n, 0), l, ones(-(n, 1), insert(1, l))))";
    assert_eq!(run("a.lsh", format!("{ones}\nones(5000000, [num])")).out.len(), 15_000_001);
    run("a.lsh", format!("{ones}\nempty(ones(5000000, [num]))")).prints("false\n");
}
