//! BabyDuck's dialects, beyond their conformance cases: the commands, and the words that stay names.

use std::fs;

use crate::conformance::beside;
use crate::process::{Folder, files_under, run};

#[test]
fn every_dialect_case_runs_the_same_from_its_object_and_quads_files() {
    let cases = files_under("tests/conformance/dialects", &["duck", "patito"]);
    for case in cases.iter().filter(|case| beside(case, "fail").is_empty()) {
        let folder = Folder::with("a.duck", fs::read(case).unwrap());
        folder.lamb(&["build", "a.duck"]).prints("");
        fs::write(folder.path("a.quads"), folder.lamb(&["emit", "quads", "a.duck"]).out).unwrap();
        let expected = String::from_utf8(beside(case, "out")).unwrap();
        for file in ["a.obj", "a.quads"] {
            folder.run(&[file], &beside(case, "in")).prints(&expected);
        }
    }
}

#[test]
fn a_spanish_function_may_be_named_main() {
    let source = "programa p; entero main() { regresa 7; } inicio escribe(main()); fin";
    let folder = Folder::with("a.txt", source);
    folder.lamb(&["build", "a.txt"]).prints("");
    fs::write(folder.path("a.quads"), folder.lamb(&["emit", "quads", "a.txt"]).out).unwrap();
    for file in ["a.txt", "a.obj", "a.quads"] {
        folder.run(&[file], b"").prints("7\n");
    }
}

#[test]
fn a_name_wins_over_a_word_that_is_not_reserved() {
    let program = |declarations: &str, body: &str| {
        run("a.duck", format!("program p; {declarations} main {{ {body} }} end"))
    };
    program("var string, or, and : bool;", "or = true; print((string or (or)) and not and);")
        .prints("true\n");
    program("int not(n : int) { return n + 1; }", "print(not(1), not 1 > 2);").prints("2 true\n");
    program("var func, read : int;", "if (1 < 2) func = 1; read = func; print(read);")
        .prints("1\n");
    program("var a-b, a, b : int;", "if (1 < 2) a-b = 5; else a = 1; print(a-b-a);").prints("5\n");
    program("var x-, y : int;", "x- = 2; print(x-);").prints("2\n");
    program("var string s, t; bool b;", "s = 'a'; b = s != t; print(b);").prints("true\n");
    let spanish = "programa p; vars entonces, lee : entero; inicio si (1 < 2) entonces = 3; lee = 1; escribe(entonces + lee); fin";
    run("a.duck", spanish).prints("4\n");
}

#[test]
fn a_body_may_be_any_one_statement() {
    let main = |body: &str| run("a.duck", format!("program p; var n : int; main {{ {body} }} end"));
    main("while (n < 2) do { n = n + 1; } while (n < 4) { n = n + 1; } print(n);").prints("4\n");
    main("if (n < 1) do { n = n + 1; } while (n < 3); print(n);").prints("3\n");
    main("if (n > 0) if (n > 1) [ print(1); ]; else print(2);").prints("2\n");
    run("a.duck", "programa p; inicio { escribe(1); } escribe(2); fin.").prints("1\n2\n");
}

#[test]
fn read_takes_words_whatever_the_lines() {
    let folder = Folder::with(
        "a.ld",
        "program p; var n : int; x : float; main { read(n); read(x); read(n); print(n, x); } end",
    );
    folder.run(&["a.ld"], b"\n 1\t-.5\r\n\r\n+7 unread").prints("7 -0.5\n");
    folder.run(&["a.ld"], b"1 2 \n").fails(70, "the input ended");
}

#[test]
fn gen_writes_the_same_program_in_spanish() {
    for (seed, flags) in [("3", &[][..]), ("4", &["--core"][..])] {
        let [english, little, spanish] = ["babyduck", "littleduck", "Patito"].map(|language| {
            Folder::empty()
                .lamb(&[&["gen", "--lang", language, "--seed", seed], flags].concat())
                .out
        });
        assert_eq!(english, little);
        assert!(spanish.starts_with("programa") && spanish.ends_with("fin\n"));
        assert!(!spanish.contains("print"));
        run("a.txt", spanish).prints(&run("a.duck", english).out);
    }
}

#[test]
fn a_hallmark_gets_babyduck_s_errors() {
    for source in [
        "program p;\nvar n : int;\nfunction int f(int n) { return n }\nmain { n = 1; read(n); print(True); }",
        "program p; var int n; function void f() { } main { read(n); } end",
        "programa p; var int n; function void f() { assign n = 1; }",
    ] {
        run("a.txt", source).fails(65, "this file was read as BabyDuck");
    }
}

#[test]
fn a_file_that_may_be_babyduck_without_its_end_is_refused() {
    for source in [
        "program p; main { print(1, 2); }",
        "program p; var int n; main { n = 1; if (n > 0) { print(n, 2); } } // end",
    ] {
        let ran = run("a.txt", source);
        ran.fails(65, "`end`").fails(65, "read as BabyDuck").fails(65, "valid Open Roonie");
        assert_eq!(ran.fails(65, "`--lang roonie`").out, "");
        let folder = Folder::with("a.txt", source);
        folder.run(&["--lang", "roonie", "a.txt"], b"").prints("12");
        folder.lamb(&["fmt", "--check", "--lang", "roonie", "."]).fails(1, "");
        run("a.txt", format!("{source}\nend")).prints("1 2\n");
    }
    run("a.txt", "program p; main { print(True); }").prints("True");
}

#[test]
fn a_long_hyphenated_word_is_split_at_the_longest_names() {
    let chain = |count: usize| vec!["a"; count].join("-");
    let program = |count: usize, name: &str| {
        let body = format!("a = 1; {name} = 7; print({});", chain(count));
        run("a.duck", format!("program p; var a, {name} : int; main {{ {body} }} end"))
    };
    program(3000, &format!("{}-b", chain(1500))).prints("-2998\n");
    program(3000, &chain(1499)).prints("-2\n");
    program(100_000, &format!("{}-b", chain(50_000))).fails(65, "nested too deeply");
}
