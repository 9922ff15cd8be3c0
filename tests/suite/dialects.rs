//! BabyDuck's dialects, beyond their conformance cases: the commands, and the words that stay names.

use std::fs;

use lamb_frontend::Language;
use lamb_frontend::dialect::Role;
use lamb_generator::Generator;

use crate::conformance::{beside, folder_with};
use crate::process::{Folder, files_under, run};
use crate::seeds::seeds;

#[test]
fn every_dialect_case_runs_the_same_from_its_object_and_quads_files() {
    let cases = files_under("tests/conformance/dialects", &["duck", "patito"]);
    for case in cases.iter().filter(|case| beside(case, "fail").is_empty()) {
        let folder = folder_with("a.duck", case);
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

/// Each name of a program becomes a word that lamb knows, but that the file does not reserve.
#[test]
fn a_program_means_the_same_when_its_names_are_keywords_of_other_dialects() {
    let cases = files_under("tests/conformance", &["duck", "patito"]);
    let cases = cases.iter().map(|case| fs::read_to_string(case).unwrap());
    let cases: Vec<_> = cases.filter(|text| Language::BABYDUCK.compile(text).is_ok()).collect();
    let known = Role::all().flat_map(Role::known_words).filter(|word| !word.ends_with('!'));
    let words = known.flat_map(|word| {
        [word.to_string(), word.to_uppercase(), word[..1].to_uppercase() + &word[1..]]
    });
    let words: std::collections::BTreeSet<_> = words.collect();
    let quadruples = |text: &str| {
        let program = Language::BABYDUCK
            .compile(text)
            .unwrap_or_else(|errors| panic!("{:?}\n{text}", errors[0]));
        let functions = program.functions.iter();
        functions
            .map(|function| function.quads.iter().map(|quad| format!("{:?}", quad.op)).collect())
            .collect::<Vec<String>>()
    };
    for seed in seeds(4000) {
        let mut random = fastrand::Rng::with_seed(seed);
        let generator = lamb_test_generators::variants(
            Generator::of(random.choice(["babyduck", "patito"]).unwrap()).unwrap(),
        );
        let text = if seed % 2 == 0 {
            generator.program(seed).text
        } else {
            random.choice(&cases).unwrap().clone()
        };
        let reserved = match text.contains("programa") || !text.contains("program ") {
            true => {
                "programa vars var entero flotante nula inicio fin si sino mientras haz escribe"
            }
            false => "program var int float void main end if else while do print",
        };
        let is_plain = text.contains("program ") || text.contains("programa ");
        let mut free: Vec<_> =
            words.iter().filter(|word| !reserved.split(' ').any(|each| each == *word)).collect();
        // A word that the program uses as a keyword would be hidden by a name, as it is meant to be.
        free.retain(|word| {
            !text.contains(word.as_str()) && (is_plain || word.contains(char::is_uppercase))
        });
        // `int: bool` alone does not show which of the two words is the variable.
        if ["int:", "entero:"].iter().any(|form| text.contains(form)) {
            let types =
                [Role::Int, Role::Float, Role::Bool, Role::String].map(Role::known_words).concat();
            free.retain(|word| !types.contains(&word.to_lowercase().as_str()));
        }
        random.shuffle(&mut free);
        let mut new_names = std::collections::HashMap::new();
        let mut renamed = String::new();
        let mut copied = 0;
        for (_, span) in Language::BABYDUCK
            .tokens(&text)
            .unwrap()
            .into_iter()
            .filter(|(kind, _)| *kind == "name")
        {
            let old = &text[span.range()];
            let new =
                new_names.entry(old).or_insert_with(|| free.pop().map_or(old, String::as_str));
            renamed += &format!("{} {new} ", &text[copied..span.start()]);
            copied = span.end();
        }
        renamed += &text[copied..];
        assert!(quadruples(&renamed) == quadruples(&text), "{renamed}");
    }
}

#[test]
fn a_semicolon_before_else_is_passed_over_only_where_no_outer_if_can_take_the_else() {
    let main = |body: &str| run("a.duck", format!("program p; main {{ {body} }} end"));
    main("if (1 > 2) { print(1); }; else if (2 > 3) { print(2); }; else { print(3); };")
        .prints("3\n");
    main("if (1 < 2) if (1 > 2) { print(1); }; else print(2);").prints("");
    main("if (1 > 2) if (1 > 2) print(0); else if (1 > 2) { print(1); }; else print(2);")
        .prints("2\n");
}

#[test]
fn the_forms_that_no_case_has() {
    let prints_one = |source: &str| run("a.txt", source).prints("1\n");
    prints_one(
        "program p: var n : int; main { n = 1; var m : int; m = n; { print(m); }; return 0; } end",
    );
    prints_one(
        "Program p; Variables b : Booleano; s : CADENA; Begin b = Verdadero; If (b) Then print(1); End.",
    );
    prints_one("program p; nil f(int: a) [ var b : int; b = a; print(b); ] [ f(1); ]");
    prints_one("program p; main { do { if (1 <> 2) { write(1); }; endif; }; while (falso); } end");
    prints_one(
        "program p; var a, b : int; void f(a-b : int) { print(a-b); } { a = 2; b = 1; f(a-b); }",
    );
}

#[test]
fn a_result_that_was_never_assigned_is_an_error_and_a_variable_of_that_name_wins() {
    let program = |globals: &str| {
        format!(
            "program p; {globals} int f(n : int) {{ if (n > 0) {{ f = n; f = n + 1; }} if (n > 5) {{ return 0; }}\n}} main {{ print(f(1), f(9)); print(f(0)); }} end"
        )
    };
    assert_eq!(run("a.duck", program("")).fails(70, "a.duck:2:1").out, "2 0\n");
    assert_eq!(run("a.duck", program("var f : int;")).fails(70, "a.duck:2:1").out, "");
    let sound = Folder::with("a.duck", "program p; int f() { f = 1; } main { print(f()); } end");
    sound.lamb(&["check", "a.duck"]).prints("");
}

#[test]
fn a_roonie_program_stays_one_where_only_a_newer_dialect_would_read_it() {
    run("a.txt", "program p; main { if (1 <> 2) { print(1, 2); } }").prints("12");
    run("a.txt", "program p; main { print(1, 2); var int n; }").prints("12");
}

#[test]
fn the_older_templates_are_named_and_not_taken_for_another_language() {
    for source in [
        "Programa p; var int i; principal() { desde i = 0 hasta 3 hacer { escribe(i); } }",
        "program p; var int i; main() { from i = 0 to 3 do { write(i); } }",
        "programa p; var int a[3]; funcion void f() { a[0] = 1; } principal() { f(); }",
    ] {
        let ran = run("a.txt", source);
        ran.fails(65, "Patito++");
        assert!(
            !ran.err.contains("Roonie") && ran.err.matches("error: ").count() == 1,
            "{}",
            ran.err
        );
    }
}

#[test]
fn a_type_before_a_colon_may_declare_a_name_that_is_also_a_type() {
    run(
        "a.duck",
        "program p; var int: a; bool: string; main { string = a < 1; print(string); } end",
    )
    .prints("true\n");
}

#[test]
fn square_brackets_with_no_statement_are_a_body_unless_braces_follow() {
    run("a.duck", "program p; void f() [ ]; main { f(); print(1); } end").prints("1\n");
    run("a.duck", "program p; void f() [ ] { print(2); } main { f(); } end").prints("2\n");
    run("a.duck", "program p; void f() [ ] { print(2); } end").fails(65, "`main`");
}
