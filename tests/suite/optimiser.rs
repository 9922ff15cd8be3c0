//! The passes, as whole programs and the command line meet them.

use lamb_frontend::Language;
use lamb_opt::PASSES;

use crate::backends::compare;
use crate::process::{Folder, LAMB, finish, in_project, run};

const FILLS: [&str; 7] = [
    "while (i < N) { a[i] = 7; i = i + 1; }",
    "while (i < N) { a[i] = 7; i = 1 + i; }",
    "while (N > i) { a[i] = 7; i = i + 1; }",
    "while (i != N) { a[i] = 7; i = i + 1; }",
    "i = N - 1; while (i >= 0) { a[i] = 7; i = i - 1; }",
    "while (i < N) { a[i] = 7; b[i] = true; i = i + 1; }",
    "while (i < N) { m[row, i] = 7; i = i + 1; }",
];

#[test]
fn a_fill_becomes_vector_stores_however_it_is_written() {
    let report =
        "out(i); i = 0; while (i < 100) { out(a[i], b[i], m[0, i], m[1, i], m[2, i]); i = i + 1; }";
    for fill in FILLS {
        // The optimiser knows nothing of what `max` gives, and so nothing of `n`.
        for (bound, is_local) in
            [("100", true), ("n * 33", false), ("n * 33", true), ("n", true), ("n * 34", true)]
        {
            let variables = "int : a[100]; bool : b[100]; int : m[3, 100]; int : i; int : n; int : row; int : end; int : k[1];";
            let (globals, locals) = if is_local { ("", variables) } else { (variables, "") };
            let fill = fill.replace('N', "end");
            let source = format!(
                "{globals} main {{ {locals} k[0] = 3; n = max(k); row = n - 2; end = {bound}; {fill} {report} }}"
            );
            let comparison =
                compare(&Language::from_id("luyer").unwrap().compile(&source).unwrap());
            assert_eq!(comparison.mismatch, None, "{source}");
            assert_eq!(comparison.expected.error.is_some(), bound == "n * 34", "{source}");
            assert_eq!(comparison.firings.get("vectorise"), Some(&1), "{source}");
        }
    }
}

#[test]
fn an_optional_pass_can_be_turned_off() {
    let folder = Folder::with("a.lsh", "func g :: num n => num (+(n, 1))\n+(g(1), g(2))");
    let without = |passes: &str, command: &[&str]| {
        finish(folder.command(LAMB).env("LAMB_SKIP_PASSES", passes).args(command).arg("a.lsh"))
    };
    assert!(!without("", &["emit", "opt"]).out.contains("call @g"));
    assert!(without("licm,inline", &["emit", "opt"]).out.contains("call @g"));
    without("inline", &["run", "--jit"]).prints("5\n");
    without("reference_counting", &["run", "--jit"]).fails(2, "no optional pass");
    without("inlien", &["run", "--jit"]).fails(2, "inline_recursion");
}

#[test]
fn the_manual_lists_the_passes_as_their_table_does() {
    let row = |pass: &&lamb_opt::Pass| {
        format!(
            "| `{}`{} | {} |\n",
            pass.name,
            if pass.is_optional { "" } else { " *" },
            pass.summary
        )
    };
    let rows: String = PASSES.iter().map(row).collect();
    let page = std::fs::read_to_string(in_project("docs/optimiser.md")).unwrap();
    assert!(page.contains(&format!("| --- | --- |\n{rows}\n")), "the rows should be:\n{rows}");
}

/// Inlining these into themselves changes nothing once they are simplified.
#[test]
fn a_recursion_that_unfolds_to_itself_is_compiled() {
    let lambdish = "func f :: num n => num (if(equal(n, 0), 0, head([f(n), 1])))
        func g :: num n => bool (and(g(n), true))
        if(equal(f(0), 0), 7, if(g(f(1)), 1, 2))";
    let luyer = "func void : f(int : n) { if (n == 0) { ret; } f(n); out(1); }
        main { int : k[1]; f(max(k)); out(7); }";
    run("a.lsh", lambdish).prints("7\n");
    run("a.ly", luyer).prints("7 ");
    let endless = Folder::with("a.ly", luyer.replace("max(k)", "max(k) + 1"));
    endless.run(&["--max-memory", "8M", "a.ly"], b"").fails(70, "out of memory");
}
