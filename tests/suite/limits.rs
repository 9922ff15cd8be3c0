//! Every limit ends in a message and an exit status, on both back ends.

use lamb_frontend::MAX_NESTING;

use crate::process::{Folder, run};

const ENDLESS_RECURSION: &str = "func f :: num n => num (+(1, f(n)))\nf(1)";

const RUNAWAYS: [(&str, &str); 9] = [
    ("stack.lsh", ENDLESS_RECURSION),
    ("accumulator.lsh", "func f :: [num] l => num (f(insert(1, l)))\nf([num])"),
    ("insert.lsh", "func f :: num n => [num] (insert(n, f(n)))\nf(1)"),
    ("append.lsh", "func f :: [num] l => [num] (append(l, f(l)))\nf([num])"),
    ("values.lsh", "func f :: num n => num (+(1, head([f])(n)))\nf(1)"),
    ("text.ly", "main { string : s = \"a\"; out(\"before\"); while (true) { s = s + s; } }"),
    (
        "arrays.ly",
        "func void : f() { int : a[1000]; f(); a[0] = 1; }\nmain { out(\"before\"); f(); }",
    ),
    ("last_call.duck", "program p; void f() { f(); } main { print('before'); f(); } end"),
    (
        "mutual.roonie",
        "program p; function int f() { return g(); } function int g() { return f(); } main { print(\"before\", f()); }",
    ),
];

#[test]
fn the_memory_limit_covers_stack_lists_texts_and_arrays() {
    for (name, source) in RUNAWAYS {
        for ran in Folder::with(name, source).run_on_each(&["--max-memory", "16M", name], b"") {
            ran.fails(70, "limit of 16M")
                .fails(70, "--max-memory")
                .fails(70, &format!("{name}:1:"));
            assert_eq!(ran.out.trim(), if name.ends_with("lsh") { "" } else { "before" });
        }
    }
}

#[test]
fn the_stack_and_the_arrays_share_one_limit() {
    let source = |cells: u32, depth: u32| {
        format!(
            "int : a[{cells}];\nfunc int : f(int : n) {{ int : b[100]; if (n == 0) {{ ret 0; }} ret f(n - 1) + b[0]; }}\nmain {{ out(f({depth})); }}"
        )
    };
    let with = |cells, depth| {
        Folder::with("a.ly", source(cells, depth))
            .run_on_each(&["--max-memory", "16M", "a.ly"], b"")
    };
    with(1_300_000, 1).iter().chain(&with(1, 10_000)).for_each(|ran| ran.prints("0 "));
    with(1_300_000, 10_000).iter().for_each(|ran| _ = ran.fails(70, "out of memory"));
}

#[test]
fn endless_recursion_ends_at_the_default_limit() {
    run("a.lsh", ENDLESS_RECURSION).fails(70, "limit of 2G").fails(70, "in the function `f`");
}

#[test]
fn recursion_five_million_deep_works() {
    run("a.lsh", "func f :: num n => num (if(equal(n, 0), 0, +(1, f(-(n, 1)))))\nf(5000000)")
        .prints("5000000\n");
    run("a.duck", "program p; int f(n : int) { if (n == 0) { return 0; } return 1 + f(n - 1); } main { print(f(5000000)); } end").prints("5000000\n");
}

#[test]
fn what_is_dropped_takes_no_memory() {
    let lists = "func rows :: num n => [[num]] (if(equal(n, 0), [[num]], insert([n, n], rows(-(n, 1)))))
        func churn :: num n, [[num]] old => num (if(equal(n, 0), head(head(old)), churn(-(n, 1), append(rows(10), rows(10)))))
        churn(50000, [[num]])";
    let texts = "func string : f(string : s) { string : a[100]; a[3] = s + s; ret a[3]; }
        main { int : n; string : s; while (n < 100000) { s = f(\"a\") + \"b\"; n = n + 1; } out(s); }";
    let folder = Folder::with("a.lsh", lists).and("a.ly", texts);
    folder.run(&["--max-memory", "1M", "a.lsh"], b"").prints("10\n");
    folder.run(&["--max-memory", "1M", "a.ly"], b"").prints("aab ");
}

#[test]
fn a_huge_array_fails_at_its_declaration() {
    run("a.ly", "int : n;\nint : a[100000, 100000];\nmain { out(1); }")
        .fails(70, "a.ly:2:")
        .fails(70, "--max-memory");
    run(
        "a.japtor",
        "program p;\nvar int a[9223372036854775807];\nfunction void main() { write(a[5]); }",
    )
    .fails(70, "a.japtor:2:");
    let local = Folder::with(
        "a.ly",
        "func void : f() { int : a[100000, 100000]; a[1, 1] = 1; }\nmain { out(1); f(); }",
    );
    local
        .run_on_each(&["a.ly"], b"")
        .iter()
        .for_each(|ran| assert_eq!(ran.fails(70, "out of memory").out, "1 "));
}

#[test]
fn the_timeout_stops_any_loop_and_keeps_earlier_output() {
    for (name, source, out) in [
        ("a.ly", "main { out(1); while (true) { } }", "1 "),
        ("a.lsh", "func f :: num n => num (f(n))\nf(1)", ""),
        (
            "mutual.lsh",
            "func f :: num n => num (head([g])(n)) func g :: num n => num (f(n))\nf(1)",
            "",
        ),
        (
            "tree.lsh",
            "func f :: num n => num (if(<(n, 1), 1, +(f(-(n, 1)), f(-(n, 2)))))\nf(200)",
            "",
        ),
        ("a.obj", "1\nGoto -1 -1 0\n0\n", ""),
    ] {
        // On an emulated processor, even getting as far as the output takes a while.
        let limit = if out.is_empty() { "0.2" } else { "2" };
        for ran in Folder::with(name, source).run_on_each(&["--timeout", limit, name], b"") {
            ran.fails(70, &format!("limit of {limit} s"))
                .fails(70, "--timeout")
                .fails(70, &format!("{name}:"));
            assert_eq!(ran.out, out);
        }
    }
    Folder::with("a.lsh", "1").run(&["--timeout", "1000", "a.lsh"], b"").prints("1\n");
}

#[test]
fn a_source_above_32_mib_is_refused() {
    let of_size = |bytes: usize| "1".to_owned() + &" ".repeat(bytes - 1);
    run("a.lsh", of_size(32 << 20)).prints("1\n");
    run("a.lsh", of_size((32 << 20) + 1)).fails(65, "larger than 32 MiB");
}

#[test]
fn nesting_works_up_to_its_bound_and_is_refused_beyond() {
    let shapes: [(&str, [&str; 5]); 9] = [
        ("a.lsh", ["", "+(0, ", "1", ")", ""]),
        ("a.lsh", ["", "if(false, 0, ", "1", ")", ""]),
        ("a.lsh", ["if(empty(", "[", "1", "]", "), 0, 1)"]),
        ("a.ly", ["main { out(", "0 + ", "1", "", "); }"]),
        ("a.ly", ["int : n; main { ", "if (n > 0) { } else ", "{ out(1); }", "", " }"]),
        ("a.duck", ["program p; main { print(", "(", "1", ")", "); } end"]),
        (
            "a.duck",
            [
                "program p; var n : int; main { ",
                "while (n < 1) { ",
                "n = 1;",
                "}",
                "print(n); } end",
            ],
        ),
        ("a.roonie", ["program p; main { ", "if (True) ", "print(1);", "", " }"]),
        (
            "a.japtor",
            [
                "program p; function int f(int n) { return n; } function void main() { write(",
                "f(",
                "1",
                ")",
                "); }",
            ],
        ),
    ];
    for (name, [start, open, middle, close, end]) in shapes {
        let nested =
            |depth: usize| [start, &open.repeat(depth), middle, &close.repeat(depth), end].concat();
        let ran = run(name, nested(MAX_NESTING - 10));
        assert_eq!(ran.out.trim(), "1", "{open}: {:.300}", ran.err);
        run(name, nested(100 * MAX_NESTING))
            .fails(65, &format!("the limit is {MAX_NESTING} levels"));
    }
}

#[cfg(unix)]
mod in_a_shell {
    use crate::process::{BACKENDS, Folder};

    const ENDLESS_OUTPUT: &str = "main { while (true) { out(1, \"/n\"); } }";

    #[test]
    fn the_timeout_stops_a_wait_for_input() {
        let folder = Folder::with("a.roonie", "program p; main { var int n; print(1); read(n); }");
        for backend in BACKENDS {
            let ran = folder.shell(&format!(
                "mkfifo in{backend}; $LAMB run {backend} --timeout 0.2 a.roonie <>in{backend}"
            ));
            assert_eq!(ran.fails(70, "--timeout").out, "1");
        }
    }

    #[cfg(target_os = "linux")]
    #[test]
    fn a_limit_on_address_space_lowers_the_memory_limit() {
        for backend in BACKENDS {
            let limited = |name: &str, source: &str| {
                Folder::with(name, source)
                    .shell(&format!("ulimit -v 1048576; $LAMB run {backend} {name}"))
            };
            limited(
                "a.lsh",
                "func f :: num n => num (if(equal(n, 0), 0, +(1, f(-(n, 1)))))\nf(100000)",
            )
            .prints("100000\n");
            for (name, source) in super::RUNAWAYS {
                limited(name, source).fails(70, "limit of 256M");
            }
        }
    }

    #[test]
    fn a_closed_pipe_ends_the_run_quietly() {
        for backend in BACKENDS {
            Folder::with("a.ly", ENDLESS_OUTPUT)
                .shell(&format!("set -o pipefail; $LAMB run {backend} a.ly | head -1"))
                .prints("1 \n");
        }
    }

    #[cfg(target_os = "linux")]
    #[test]
    fn a_full_disk_is_reported() {
        let folder = Folder::with("a.ly", ENDLESS_OUTPUT).and("a.lsh", "1");
        for command in [
            "run --jit a.ly",
            "run --interp a.ly",
            "run --jit a.lsh",
            "run --interp a.lsh",
            "build a.lsh -o -",
            "gen --lang luyer",
        ] {
            folder
                .shell(&format!("$LAMB {command} >/dev/full"))
                .fails(73, "cannot write the output: no space left");
        }
    }
}
