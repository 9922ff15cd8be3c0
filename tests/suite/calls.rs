//! The calls that led to an error, `--calls` and `--counts`.

use crate::process::{Folder, Ran, run};

/// Each program fails in `inner`, which `outer` calls, after `main` has printed. `{}` stands for the
/// statements of `inner`.
const IMPERATIVE: [(&str, &str); 4] = [
    (
        "ly",
        "int : v[2];\nfunc int : inner(int : n, float : x, string : s, bool : b) {\n{}\n}\n\
         func void : outer(int : n) {\nn = inner(n - 1, 2, \"a, b\", true);\n}\n\
         main {\nout(\"start\");\nouter(1);\n}",
    ),
    (
        "duck",
        "program p;\nint inner(n : int, x : float, s : string, b : bool) {\n{}\n};\n\
         void outer(n : int) {\nn = inner(n - 1, 2, \"a, b\", true);\n};\n\
         main {\nprint(\"start\");\nouter(1);\n} end",
    ),
    (
        "roonie",
        "program p; var int v[2];\nfunction int inner(int n, float x, string s, bool b) {\n{}\n}\n\
         function void outer(int n) {\nn = inner(n - 1, 2, \"a, b\", True);\n}\n\
         main {\nprint(\"start\");\nouter(1);\n}",
    ),
    (
        "japtor",
        "program p; var int v[2];\nfunction int inner(int n, float x, string s, boolean b) {\n{}\n}\n\
         function void outer(int n) {\nassign n = inner(n - 1, 2, \"a, b\", true);\n}\n\
         function void main() {\nwrite(\"start\");\nouter(1);\n}",
    ),
];

/// Each kind of error, the languages that have it, and the statements that cause it.
const FAULTS: [(&str, &str, &str); 12] = [
    ("division", "ly duck roonie japtor", "SET x = x / n; RETURN 0;"),
    ("overflow", "ly duck roonie japtor", "SET n = 9223372036854775807; RETURN n + 1;"),
    ("negation", "ly duck roonie japtor", "SET n = n - 9223372036854775807 - 1; RETURN -n;"),
    ("no result", "ly duck roonie japtor", "if (n > 0) { RETURN 1; }"),
    ("index", "ly roonie japtor", "RETURN v[n + 2];"),
    ("memory", "ly duck roonie japtor", "RETURN inner(n + 1, x, s, b) + 1;"),
    ("time", "ly duck roonie japtor", "while (n < 1) { SET x = x + 1; } RETURN 0;"),
    ("too large for an int", "japtor", "RETURN 9223372036854775807 / 1 * 4;"),
    ("empty range", "roonie", "RETURN random(1, n);"),
    ("bad input", "duck roonie", "read(n); read(n); RETURN n;"),
    ("end of input", "duck roonie", "read(n); read(x); read(n); RETURN n;"),
    ("input, then division", "duck roonie", "read(n); RETURN ratio(n);"),
];

/// Runs on both back ends, and returns the output, the first line of the error, and its calls. Where a
/// limit is met, the back ends may point at different places.
#[track_caller]
fn report(name: &str, source: &str, limit: &str) -> String {
    let folder = Folder::with(name, source);
    let reports =
        folder.run_on_each(&[limit, name], b"7\n2.5\n").map(|Ran { status, out, err }| {
            assert_eq!(status, Some(70), "{err}");
            let (error, calls) =
                err.split_once("\n\n").unwrap_or_else(|| panic!("no calls in {err}"));
            format!("{out:?}\n{}\n{calls}", error.lines().next().unwrap())
        });
    assert_eq!(reports[0], reports[1]);
    reports[0].clone()
}

fn limit_for(kind: &str) -> &'static str {
    if kind.starts_with("time") { "--timeout=0.05" } else { "--max-memory=1M" }
}

#[test]
fn each_error_of_each_imperative_language_lists_its_calls() {
    let mut reports = String::new();
    for (extension, frame) in IMPERATIVE {
        for (kind, _, body) in FAULTS.iter().filter(|fault| fault.1.contains(extension)) {
            let body = body
                .replace("SET ", if extension == "japtor" { "assign " } else { "" })
                .replace("RETURN", if extension == "ly" { "ret" } else { "return" })
                .replace("ratio(n)", "inner(n, 1 / (n - 7), s, b)");
            let report =
                report(&format!("a.{extension}"), &frame.replace("{}", &body), limit_for(kind));
            reports += &format!("=== {extension}: {kind}\n{report}\n");
        }
    }
    insta::assert_snapshot!("imperative", reports);
}

#[test]
fn each_error_of_lambdish_lists_its_calls() {
    let functions = "\
func nth :: [num] xs, num n => num (
  if(equal(n, 0), head(xs), nth(tail(xs), -(n, 1))))
func range :: num n => [num] (if(equal(n, 0), [num], insert(n, range(-(n, 1)))))
func harmonic :: num n => num (+(/(1, n), harmonic(-(n, 1))))
func apply :: (char, bool => num) f, [[char]] words => num (+(1, f('x', true)))
func grow :: [num] xs => num (grow(insert(1, xs)))
func even :: num n => bool (if(equal(n, 0), true, odd(-(n, 2))))
func odd :: num n => bool (even(n))
func mixed :: num n => num (if(equal(%(n, 3), 0), +(/(1, n), mixed(-(n, 1))), mixed(-(n, 1))))
";
    let cases = [
        ("head", "nth([1, 2.5], 2)"),
        ("tail, after many tail calls", "nth(range(100), 200)"),
        ("division, deep down", "harmonic(1000)"),
        ("remainder, in a lambda", "apply((# char c, bool b => num (%(1, 0))), [\"a\\n\", \"\"])"),
        ("calls and tail calls", "mixed(100)"),
        ("memory, by calls", "head(range(2.5))"),
        ("memory, by a list", "grow([num])"),
        ("time", "even(3)"),
    ];
    let reports = cases.map(|(kind, entry)| {
        format!("=== {kind}\n{}", report("a.lsh", &format!("{functions}{entry}"), limit_for(kind)))
    });
    insta::assert_snapshot!("lambdish", reports.join("\n"));
}

#[test]
fn errors_of_big_ints_and_of_compiled_files_list_their_calls() {
    let functions =
        "func float : f(int : n) { ret n * 1.0; }\nfunc float : g(int : n) { ret n / 1; }";
    for name in ["f", "g"] {
        let main = format!("main {{ out({name}(1{})); }}", "0".repeat(400));
        let call = format!("{name}(a number of about 401 digits)  called on line 3");
        assert!(report("a.ly", &format!("{functions}\n{main}"), "--big-ints").contains(&call));
    }
    let folder = Folder::with("a.lsh", "func f :: num n => num (/(1, n))\nf(0)");
    folder.lamb(&["build", "a.lsh"]).prints("");
    folder.run(&["a.obj"], b"").fails(70, "(0)  called on line");
}

#[test]
fn the_replay_has_the_same_random_numbers_and_the_arguments_as_they_were_passed() {
    let source = "program p; function int f(int n) { n = 0; return 1 / n; }\n\
        main { var int n = random(1, 1000000000); print(n); f(n); }";
    let ran = Folder::with("a.roonie", source).lamb(&["run", "--jit", "a.roonie"]);
    ran.fails(70, &format!("  f({})  called on line 2\n", ran.out));

    let source = "program p; function void f(int v[3]) { assign v[0] = 9; write(v[3]); }\n\
        function void main() { var int v[3]; assign v[1] = 5; f(v); }";
    run("a.japtor", source).fails(70, "f([0, 5, 0])");
}

#[test]
fn an_error_in_the_main_program_has_no_calls() {
    assert!(!run("a.ly", "main { out(1 / 0); }").fails(70, "zero").err.contains("calls"));
}

#[test]
fn a_long_native_run_is_not_repeated() {
    let source = "program p; function int f(int n) { return 1 / n; }\n\
        main { var int i; while (i < 1000000000) i = i + 1; print(f(0)); }";
    let ran = Folder::with("a.roonie", source).lamb(&["run", "--jit", "a.roonie"]);
    assert!(!ran.fails(70, "`lamb run --interp` shows them").err.contains("f(0)"));
}

#[test]
fn a_run_that_was_stopped_does_not_list_the_calls_of_an_earlier_task() {
    let source = "func count :: num n => num (if(<(n, 1), 0, count(-(n, 1))))\n\
        func spin :: num n => num (spin(n))\nspin(count(5000000))";
    let ran = Folder::with("a.lsh", source).lamb_line("run --jit --timeout 1 a.lsh");
    assert!(!ran.fails(70, "in the function `spin`").err.contains("count("));
}

#[cfg(unix)]
#[test]
fn a_call_or_an_error_starts_its_own_line_after_unfinished_output() {
    let source = "func int : f(int : n) { ret n; }\nmain { out(1); out(f(2)); out(1 / 0); }";
    let ran = Folder::with("a.ly", source).shell("$LAMB run --calls a.ly 2>&1");
    assert!(ran.out.starts_with("1 \nf(2) = 2\n2 \nerror: division"), "{}", ran.out);
}

#[cfg(unix)]
#[test]
fn a_signal_to_end_still_gives_the_counts() {
    use std::io::{BufRead, BufReader, Read};
    use std::process::{Command, Stdio};

    use rustix::process::{Pid, Signal, kill_process};

    let folder = Folder::with("a.ly", "func void : f() { }\nmain { f(); while (true) { } }");
    let mut command = Command::new(crate::process::LAMB);
    command.args(["run", "--counts", "--calls=f"]).arg(folder.path("a.ly"));
    let mut child = command.stderr(Stdio::piped()).spawn().unwrap();
    let mut errors = BufReader::new(child.stderr.take().unwrap());
    let mut shown = String::new();
    errors.read_line(&mut shown).unwrap();
    kill_process(Pid::from_child(&child), Signal::TERM).unwrap();
    errors.read_to_string(&mut shown).unwrap();
    child.wait().unwrap();
    assert!(shown.contains("1  f\n") && shown.contains("while (true)"), "{shown}");
}

#[test]
fn the_tree_of_calls_shows_results_and_tail_calls() {
    let source = "func fib :: num n => num (if(<(n, 2), n, +(fib(-(n, 1)), fib(-(n, 2)))))\n\
        func gcd :: num a, num b => num (if(equal(b, 0), a, gcd(b, %(a, b))))\n\
        func both :: num n => num (gcd(fib(n), 4))\nboth(3)";
    let folder = Folder::with("a.lsh", source);
    let ran = folder.lamb(&["run", "--calls", "a.lsh"]);
    assert_eq!(ran.out, "2\n");
    insta::assert_snapshot!("tree", ran.err);
    for line in ["run --calls gcd a.lsh", "run --calls=gcd a.lsh", "run a.lsh --calls gcd"] {
        assert_eq!(folder.lamb_line(line).err, "gcd(2, 4)\n-> gcd(4, 2)\n-> gcd(2, 0) = 2\n");
    }
    assert!(
        folder.lamb_line("run --calls gcd,both a.lsh").err.starts_with("both(3)\n-> gcd(2, 4)")
    );
    folder.lamb_line("run --calls gdc a.lsh").fails(2, "did you mean `gcd`?");
    folder.lamb_line("run --calls").fails(2, "no program is named");
    folder.lamb_line("run --jit --calls a.lsh").fails(2, "cannot be used with");
}

#[cfg(unix)]
#[test]
fn the_tree_of_calls_is_in_order_with_the_output_and_the_error() {
    let source = "program p; function void show(int n) { write(1 / n); }\n\
        function void main() { show(2); show(0); }";
    let ran = Folder::with("a.japtor", source).shell("$LAMB run --calls a.japtor 2>&1");
    assert!(ran.out.starts_with("show(2)\n0.5\nshow(0)\nerror: division"), "{}", ran.out);
}

#[test]
fn counts_cover_functions_and_lines_and_survive_an_error() {
    let luyer = "func int : twice(int : n) {\n  ret 2 * n;\n}\nfunc void : never() {\n  out(0);\n}\n\
        main {\n  int : i;\n  while (i < 1000) {\n    if (i < 3) {\n      out(twice(i));\n    }\n    \
        i = i + 1;\n  }\n  out(1 / 0);\n  out(2);\n}";
    let lambdish = "func fib :: num n => num (\n  if(<(n, 2),\n    n,\n    \
        +(fib(-(n, 1)), fib(-(n, 2))))\n)\n(# num n => num (fib(n)))(20)";
    let folder = Folder::with("a.ly", luyer).and("a.lsh", lambdish);
    let reports = ["a.ly", "a.lsh"].map(|name| folder.lamb(&["run", "--counts", name]).err);
    insta::assert_snapshot!("counts", reports.concat());
    let endless = Folder::with("a.lsh", "func f :: num n => num (f(n))\nf(1)");
    endless
        .lamb_line("run --counts --timeout 0.05 a.lsh")
        .fails(70, "  f\n")
        .fails(70, "out of time");
}
