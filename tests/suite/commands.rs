//! The commands, their flags and their exit statuses.

use lamb_frontend::Language;

use crate::process::{Folder, finish, run};
use crate::seeds::seeds;

const DOUBLE: &str = "func double :: num n => num (*(n, 2))\ndouble(21)\n";

#[test]
fn a_wrong_command_line_is_a_usage_error() {
    let folder = Folder::with("a.lsh", "1").and("a.quads", "");
    for (line, message) in [
        ("", "Usage:"),
        ("run", "<FILE>"),
        ("fly", "unrecognized subcommand 'fly'"),
        ("run --jit --interp a.lsh", "cannot be used with"),
        ("run --lang cobol a.lsh", "invalid value 'cobol'"),
        ("run --timeout 0 a.lsh", "seconds above 0"),
        ("run --max-memory lots a.lsh", "a size is a number"),
        ("run --eval 1 a.quads", "needs a source"),
    ] {
        assert_eq!(folder.lamb_line(line).fails(2, message).out, "", "{line}");
    }
}

#[test]
#[cfg(not(feature = "playground"))]
fn without_the_playground_serve_says_how_to_get_it() {
    Folder::empty()
        .lamb(&["serve"])
        .fails(2, "cargo install --locked --path . --features playground");
}

#[test]
fn each_command_has_an_example_in_its_help() {
    let commands = "run check build gen emit bench test repl serve completions fmt lsp";
    for command in commands.split(' ') {
        let help = Folder::empty().lamb(&[command, "--help"]).out;
        assert!(help.contains(&format!("\n  lamb {command} ")), "{help}");
    }
}

#[test]
fn a_dash_reads_standard_input() {
    Folder::empty().run(&["-"], DOUBLE.as_bytes()).prints("42\n");
    Folder::empty().run(&["--lang", "lambdish", "-"], b"+(1)").fails(65, "<stdin>:1:1");
}

#[test]
fn eval_replaces_the_entry() {
    let folder =
        Folder::with("a.lsh", DOUBLE).and("library.lsh", "func one :: => num (1) // no entry");
    folder.run(&["--eval", "-(double(4))", "a.lsh"], b"").prints("-8\n");
    folder.run(&["--eval", "one()", "library.lsh"], b"").prints("1\n");
    folder
        .run(&["--eval", "double('a')", "a.lsh"], b"")
        .fails(65, "<eval>:1:1")
        .fails(65, "a.lsh:1:");
    folder.run(&["--eval", "/(1, 0)", "a.lsh"], b"").fails(70, "<eval>:1:1");
    folder.run(&["--eval", "", "a.lsh"], b"").fails(65, "<eval>:1:1");
}

#[test]
fn check_reports_on_every_file_and_runs_none() {
    let folder =
        Folder::with("good.lsh", "/(1, 0)").and("a.lsh", "+(1)").and("b.ly", "main { x = 1; }");
    folder.lamb(&["check", "good.lsh"]).prints("");
    folder
        .lamb(&["check", "a.lsh", "good.lsh", "b.ly"])
        .fails(65, "a.lsh:1:1")
        .fails(65, "b.ly:1:8");
    folder
        .lamb(&["check", "missing.lsh", "a.lsh"])
        .fails(66, "cannot read `missing.lsh`")
        .fails(66, "a.lsh:1:1");
}

#[test]
fn the_language_comes_from_the_flag_then_the_extension_then_the_content() {
    let duck = "program p; main { print(7 / 2.0, 2.0); } end";
    for name in ["a.DUCK", "a.bd", "a.bbd", "a.bdk", "a.babyduck", "a.patito", "a.🦆", "a.txt", "a"]
    {
        run(name, duck).prints("3.5 2\n");
    }
    run("a.ly", duck).fails(65, "a.ly:1:1");
    Folder::with("a.ly", duck).run(&["--lang", "BabyDuck", "a.ly"], b"").prints("3.5 2\n");
}

#[test]
fn a_file_with_a_mistake_is_read_as_the_language_that_it_resembles() {
    for (language, source) in [
        ("BabyDuck", "program p var n : int; main { n = 1; print(n); } end"),
        ("Open Roonie", "program p var int n; main { read(n); print(n <> 1); }"),
        ("Japtor", "program p var int n; function void main() { assign n = 1; write(n); }"),
        ("Luyer", "int : n main { out(n); }"),
        ("Lambdish", "func one :: => num (1"),
    ] {
        run("a.txt", source).fails(65, "a.txt:1:").fails(65, &format!("read as {language}"));
    }
    run("a.txt", "Dear diary, today I wrote no program.")
        .fails(65, "cannot tell which language")
        .fails(65, "--lang");
}

#[test]
fn a_seed_makes_random_values_repeatable_and_equal_on_both_back_ends() {
    let folder = Folder::with(
        "a.roonie",
        "program p; main { print(random(1, 1000000000), \" \", random(1, 1000000000)); }",
    )
    .and("a.ly", "int : a[900]; main { fill(\"random\", a); out(a[0], a[1], mean(a)); }");
    for name in ["a.roonie", "a.ly"] {
        let with_seed = |seed| folder.run(&["--seed", seed, name], b"").out;
        assert_eq!(with_seed("7"), with_seed("7"));
        assert_ne!(with_seed("7"), with_seed("8"));
        assert_ne!(folder.lamb(&["run", name]).out, folder.lamb(&["run", name]).out);
    }
}

#[cfg(unix)]
#[test]
fn output_is_flushed_before_a_read_and_before_an_error() {
    let folder = Folder::with(
        "a.roonie",
        "program p; main { var int n; print(\"n?\\n\"); read(n); print(\"got \", n, 1 / n); }",
    );
    for backend in crate::process::BACKENDS {
        // The answer is sent only once the question has arrived.
        let script = format!(
            "mkfifo in{backend}; $LAMB run {backend} a.roonie <in{backend} 2>&1 | {{ exec 3>in{backend}; read question; echo 0 >&3; cat; }}"
        );
        assert!(folder.shell(&script).out.starts_with("got 0\nerror: division by zero"));
    }
}

#[test]
fn build_writes_beside_the_source_or_where_it_is_told() {
    let folder = Folder::with("a.lsh", DOUBLE);
    folder.lamb(&["build", "a.lsh"]).prints("");
    folder.lamb(&["build", "a.lsh", "-o", "other.txt"]).prints("");
    folder.lamb(&["build", "a.lsh", "-o", "-"]).prints(&folder.read("a.obj"));
    folder.run(&["a.obj"], b"").prints("42\n");
    folder.run(&["other.txt"], b"").prints("42\n");
}

#[cfg(unix)]
#[test]
fn a_failed_build_leaves_the_older_file_whole() {
    let folder = Folder::with("bad.lsh", "+(1)")
        .and("bad.obj", "older")
        .and("a.lsh", DOUBLE)
        .and("a.ly", "int : cells[1001]; main { }");
    folder.lamb(&["build", "bad.lsh"]).fails(65, "bad.lsh:1:1");
    folder.lamb(&["build", "a.ly", "-o", "bad.obj"]).fails(65, "does not fit");
    folder
        .shell("trap '' XFSZ; ulimit -f 0; $LAMB build a.lsh -o bad.obj")
        .fails(73, "cannot write `bad.obj`");
    folder.lamb(&["build", "a.lsh", "-o", "missing/a.obj"]).fails(73, "cannot write");
    folder.lamb(&["build", "a.lsh", "-o", "./a.lsh"]).fails(73, "the program itself");
    assert_eq!((folder.read("bad.obj").as_str(), folder.read("a.lsh").as_str()), ("older", DOUBLE));
    assert_eq!(folder.path("").read_dir().unwrap().count(), 4);
}

#[cfg(unix)]
#[test]
fn build_keeps_the_link_and_permissions_of_what_it_replaces() {
    use std::fs;
    use std::os::unix::fs::{PermissionsExt, symlink};

    let folder = Folder::with("a.lsh", DOUBLE).and("real.obj", "older");
    fs::set_permissions(folder.path("real.obj"), fs::Permissions::from_mode(0o640)).unwrap();
    symlink("real.obj", folder.path("a.obj")).unwrap();
    folder.lamb(&["build", "a.lsh"]).prints("");
    assert!(folder.path("a.obj").is_symlink() && folder.read("real.obj").contains("Print"));
    assert_eq!(folder.path("real.obj").metadata().unwrap().permissions().mode() & 0o777, 0o640);
}

#[test]
fn clamb_and_rlamb_stand_in_for_the_original_commands() {
    let folder = Folder::with("a.lsh", DOUBLE);
    finish(folder.command(env!("CARGO_BIN_EXE_clamb")).arg("a.lsh")).prints("");
    finish(folder.command(env!("CARGO_BIN_EXE_rlamb")).arg("a.obj")).prints("42\n");
}

#[test]
fn gen_prints_a_program_that_succeeds_and_prints_with_no_input() {
    for language in Language::ALL {
        let generate = |seed: u64| {
            Folder::empty().lamb_line(&format!("gen --lang {} --seed {seed}", language.id())).out
        };
        assert_eq!(generate(1), generate(1));
        assert_ne!(generate(1), generate(2));
        for seed in seeds(20) {
            let ran = run(&format!("a.{}", language.extension()), generate(seed));
            // The content tells the language, unless it could be BabyDuck without its `end`.
            let detected = run("a.txt", generate(seed));
            if detected != ran {
                detected.fails(65, "expected `end`").fails(65, &format!("valid {language}"));
            }
            assert!(
                ran.status == Some(0) && !ran.out.trim().is_empty(),
                "{language} {seed}: {ran:?}"
            );
        }
    }
}

#[test]
fn a_file_or_another_tool_s_word_in_place_of_a_command_gets_a_tip() {
    let folder = Folder::with("program", "1");
    let quote = if cfg!(windows) { '"' } else { '\'' };
    folder
        .lamb(&["my prog.duck"])
        .fails(2, &format!("write `lamb run {quote}my prog.duck{quote}`"));
    folder.lamb(&["program"]).fails(2, "write `lamb run program`");
    folder.lamb(&["compile", "program"]).fails(2, "`lamb build`");
    folder.lamb(&["biuld"]).fails(2, "'build'");
}
