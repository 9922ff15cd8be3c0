//! `lamb grade --each`, on submissions as students and course sites hand them over.

use std::fs;
use std::io::{Cursor, Write};

use serde_json::Value;
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use super::COMPILER;
use crate::process::{Folder, Ran, in_project};

fn script() -> String {
    format!("exec {} \"$1\"\n", *COMPILER)
}

fn zipped(files: &[(&str, &[u8])]) -> Vec<u8> {
    let mut writer = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in files {
        writer.start_file(*name, SimpleFileOptions::default()).unwrap();
        writer.write_all(content).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

fn grade_class(folder: &Folder, flags: &str) -> Ran {
    folder.lamb_line(&format!("grade --lang babyduck --only output --timeout 60 {flags}"))
}

/// Each submission's name, with its command or else its problem.
fn outcomes(folder: &Folder, flags: &str) -> Vec<String> {
    let ran = grade_class(folder, &format!("--format json {flags}"));
    assert!(!ran.out.is_empty(), "{}", ran.err);
    let described = |line: &str| {
        let report: Value = serde_json::from_str(line).unwrap();
        let what = if report["score"] == 1.0 { "command" } else { "problem" };
        format!("{}: {}", report["compiler"].as_str().unwrap(), report[what].as_str().unwrap())
    };
    ran.out.lines().map(described).collect()
}

#[test]
fn each_submission_is_built_and_started_in_its_own_way() {
    let wrapper = format!("#!/bin/sh\n{}", script());
    let rust = format!(
        "fn main() {{ std::process::Command::new({:?}).args(std::env::args().skip(1)).status().unwrap(); }}",
        shlex::split(&COMPILER).unwrap()[0]
    );
    let folder = Folder::with("class/a/run.sh", script())
        .and("class/b/run.sh", script().replace('\n', "\r\n"))
        .and("class/c/Makefile", "duck: duck.in\n\tcp duck.in duck && chmod +x duck\n")
        .and("class/c/duck.in", wrapper)
        .and("class/d/Cargo.toml", "[package]\nname = 'duck'\nedition = '2021'\n[workspace]")
        .and("class/d/src/main.rs", rust)
        .and("class/e/week1/run.sh", "echo parsed")
        .and("class/e/week5/run.sh", script());
    assert_eq!(
        outcomes(&folder, "--each class"),
        [
            "a: bash run.sh FILE",
            r#"b: sh -c "tr -d '\\r' < run.sh > lamb-run.sh"; bash lamb-run.sh FILE"#,
            "c: make; ./duck FILE",
            "d: cargo build --offline; ./target/debug/duck FILE",
            "e: (cd ./week5 && bash run.sh ../FILE)",
        ]
    );
    assert!(
        ["class/c/duck", "class/d/target", "class/b/lamb-run.sh"]
            .iter()
            .all(|made| !folder.path(made).exists())
    );
}

#[test]
fn the_main_source_and_the_file_that_it_reads_are_found() {
    // This stands in for Python, which the tests do not need.
    let folder = Folder::with("bin/python3", "#!/bin/sh\nexec sh \"$@\"")
        .and("class/a/lexer.py", "echo tokens")
        .and("class/a/test_all.py", "echo sys.argv")
        .and("class/a/duck.py", format!(": sys.argv\n{}", script()))
        .and("class/b/main.py", format!("{} 'tests/input.txt'", *COMPILER))
        .and("class/b/tests/input.txt", "my own");
    let ran = folder.shell(
        r#"chmod +x bin/*; PATH=$PWD/bin:$PATH "$LAMB" grade --lang babyduck --only output --each class --timeout 60"#,
    );
    assert_eq!(ran.status, Some(0), "{ran:?}");
    insta::assert_snapshot!("table", ran.out);
    assert_eq!(folder.read("class/b/tests/input.txt"), "my own");
}

#[test]
fn a_bad_submission_gets_a_row_that_says_so_and_stops_no_other() {
    let script = script();
    let good = zipped(&[("work/run.sh", script.as_bytes()), ("__MACOSX/._run.sh", b"")]);
    let folder = Folder::with("class/a.zip", &good)
        .and("class/b_assignsubmission_file_/project.zip", &good)
        .and("class/c.zip", zipped(&[("inner.ZIP", &good)]))
        .and("class/d.zip", zipped(&[("work\\run.sh", script.as_bytes())]))
        .and("class/e.zip", &good[..good.len() / 2])
        .and("class/f.zip", zipped(&[("run.sh", script.as_bytes()), ("../../escaped", b"")]))
        .and("class/g.zip", zipped(&[]))
        .and("class/h/Makefile", "all:\n\t@echo 'duck.c:3: error: no such type' >&2; false\n")
        .and("class/i/report.pdf", "%PDF")
        .and("class/j.rar", "Rar!")
        .and("class/roster.csv", "");
    fs::create_dir(folder.path("class/k")).unwrap();
    let wanted = [
        "a: bash run.sh FILE",
        "b_assignsubmission_file_: bash run.sh FILE",
        "c: bash run.sh FILE",
        "d: bash run.sh FILE",
        "e: cannot unpack `e.zip`: ",
        "f: cannot unpack `f.zip`: the path `../../escaped` leaves the archive",
        "g: the submission is empty",
        "h: the build failed (`make`): duck.c:3: error: no such type",
        "i: it has no run.sh",
        "j.rar: lamb opens only zip files",
        "k: the submission is empty",
    ];
    let found = outcomes(&folder, "--each class");
    assert!(
        found.len() == wanted.len()
            && found.iter().zip(wanted).all(|(one, start)| one.starts_with(start)),
        "{found:#?}"
    );
    let late = grade_class(&folder, "--each class --deadline 0.001 --format csv");
    late.fails(1, "`roster.csv` is not graded");
    assert_eq!(late.out.matches("the deadline came before its turn").count(), wanted.len());
}

#[test]
fn a_class_may_be_one_zip_and_gives_a_csv_and_feedback_for_each_student() {
    let faulty = script().replace(" \"$1", " --bug print-first-item \"$1");
    let class = zipped(&[
        ("all/Núñez.zip", &zipped(&[("run.sh", script().as_bytes())])),
        ("all/ana/run.sh", faulty.as_bytes()),
    ]);
    let folder = Folder::with("class.zip", class).and("lamb-grades/grades.csv", "edited by hand");
    grade_class(&folder, "--each class.zip").fails(1, "`lamb-grades-2/grades.csv`");
    assert_eq!(folder.read("lamb-grades/grades.csv"), "edited by hand");
    let csv = folder.read("lamb-grades-2/grades.csv");
    assert_eq!(
        csv,
        "\u{feff}submission,score,passed,failed,skipped,problem,output,missing,extras,command\n\
         Núñez,1.000,6,0,0,,1.000,,,bash run.sh FILE\nana,0.833,5,1,0,,0.833,,,bash run.sh FILE\n"
    );
    assert_eq!(grade_class(&folder, "--each class.zip --format csv").out, csv);
    assert!(folder.read("lamb-grades-2/feedback/Núñez.txt").ends_with("score 100%\n"));
    assert!(folder.read("lamb-grades-2/feedback/ana.txt").contains("print(1, 22, 333);"));
}

#[test]
fn a_file_of_corrections_of_version_1_still_loads() {
    let folder = Folder::with("class/ana/final/draft.txt", format!("{} input.txt", *COMPILER))
        .and("class/Núñez, Beto/run.sh", script());
    let corrections = in_project("tests/formats/corrections1.toml");
    let found =
        outcomes(&folder, &format!("--each class --corrections '{}'", corrections.display()));
    // Beto's profile is in Spanish, which his compiler is not.
    assert!(
        found[0].starts_with("Núñez, Beto: with `bash run.sh`, the compiler ended with status 1"),
        "{found:?}"
    );
    assert_eq!(
        found[1],
        "ana: (cd ./final && cp draft.txt compiler.sh); (cd ./final && cp ../FILE input.txt && sh compiler.sh)"
    );
    for (text, message) in [
        ("[submissions.anna]", "did you mean `ana`"),
        ("[submissions.ana]\nfolder = '../other'", "must be inside the submission"),
    ] {
        fs::write(folder.path("c.toml"), format!("version = 1\n{text}")).unwrap();
        grade_class(&folder, "--each class --corrections c.toml").fails(2, message);
    }
}

#[test]
fn no_other_command_stands_in_for_a_script_that_reads_the_program() {
    let parser = script().replace(" \"$1", " --stage syntax \"$1");
    let folder = Folder::with("class/a/run.sh", parser).and("class/a/old/run.sh", script());
    assert!(outcomes(&folder, "--each class")[0].ends_with("which `--stage syntax` grades"));
}

#[test]
fn a_saved_profile_replaces_no_other_file() {
    let folder = Folder::with("run.sh", script());
    grade_class(&folder, "--save-profile run.sh").fails(73, "is no profile");
    assert_eq!(folder.read("run.sh"), script());
    // What an earlier stage has learnt stays in a profile that is saved again.
    let folder = folder.and("p.toml", fs::read(in_project("tests/listings/names.toml")).unwrap());
    grade_class(&folder, "--save-profile p.toml").fails(0, "");
    assert!(["[output]", "gotoF"].iter().all(|part| folder.read("p.toml").contains(part)));
}

#[test]
fn a_student_needs_no_command_either() {
    assert!(grade_class(&Folder::with("run.sh", script()), "").out.ends_with("score 100%\n"));
    let folder = Folder::with("notes.txt", "");
    grade_class(&folder, "").fails(2, "--with");
    let results: Value =
        serde_json::from_str(&grade_class(&folder, "--format gradescope").out).unwrap();
    assert!(results["score"] == 0.0 && results["output"].as_str().unwrap().contains("no run.sh"));
}
