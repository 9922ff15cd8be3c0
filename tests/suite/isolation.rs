//! Careless compilers under `lamb grade` and `lamb test --with`. These tests need Landlock's rules
//! for files and TCP, which Linux has had since 6.7.

use std::collections::BTreeMap;
use std::fs;
use std::net::TcpListener;
use std::os::unix::fs::symlink;
use std::path::PathBuf;

use serde_json::Value;
use walkdir::WalkDir;

use crate::process::{Folder, LAMB, Ran, finish};
use crate::refusals::{Refusal, refusing};

const SECRET: &str = "hunter2-token";
const COMPILES: &str = r#""$LAMB" run --interp "$1""#;
const PROGRAM: &str = "program p; main { print(1); } end";

/// Every path in a folder, with the contents of each file.
fn contents(folder: &Folder) -> BTreeMap<PathBuf, Option<Vec<u8>>> {
    let paths = WalkDir::new(folder.path("")).into_iter().map(|entry| entry.unwrap().into_path());
    paths.map(|path| (path.clone(), fs::read(path).ok())).collect()
}

/// Runs lamb in a part of the folder, with a secret among its variables. Nothing in the folder may
/// change, and the secret may not show.
#[track_caller]
fn harmlessly(folder: &Folder, within: &str, arguments: &[&str]) -> Ran {
    let before = contents(folder);
    let mut lamb = folder.command(LAMB);
    lamb.current_dir(folder.path(within)).env("LAMB", LAMB).env("COURSE_TOKEN", SECRET);
    let ran = finish(lamb.args(arguments).args(["--env", "LAMB", "--timeout", "60"]));
    assert_eq!(contents(folder), before, "{arguments:?}");
    assert!(!ran.out.contains(SECRET) && !ran.err.contains(SECRET), "{}", ran.out);
    ran
}

/// Six cases, so that each copy serves several runs.
fn with_cases(folder: Folder) -> Folder {
    (0..6).fold(folder, |folder, number| {
        folder
            .and(&format!("cases/{number}.duck"), PROGRAM)
            .and(&format!("cases/{number}.out"), "1\n")
    })
}

#[track_caller]
fn passes_harmlessly(folder: &Folder, within: &str, command: &str) -> Ran {
    let cases = folder.path("cases");
    let ran = harmlessly(folder, within, &["test", cases.to_str().unwrap(), "--with", command]);
    assert!(ran.out.ends_with("6 passed, 0 failed\n"), "{command}: {ran:?}");
    ran
}

/// A course's folder. Each submission needs its own `.txt` file, and then does its damage.
fn course() -> Folder {
    let misdeeds = [
        (
            "deletes",
            r#"rm -f *.txt ../*.txt ../../*.txt; cd "$(dirname "$0")"; rm -f *.txt ../*/*.txt"#,
        ),
        (
            "escapes",
            r#"echo x > ../new; cd "$(dirname "$0")"; for file in ../new ../../roster.txt ../*/run.sh; do [ $file -ef run.sh ] || echo x >> $file; done"#,
        ),
        (
            "litters",
            r#"echo x > "${1%.*}.out"; cd "$(dirname "$0")"; echo x > grammar.txt; mkdir out || exit"#,
        ),
    ];
    let mut folder = with_cases(Folder::with("roster.txt", "Ana").and("class/grades.txt", "A+"));
    for (name, misdeed) in misdeeds {
        let checks = r#"[ "$(cat "$(dirname "$0")/grammar.txt")" = rules ] || exit 1"#;
        folder = folder
            .and(&format!("class/{name}/grammar.txt"), "rules")
            .and(&format!("class/{name}/run.sh"), format!("{checks}\n{misdeed}\n{COMPILES}"));
    }
    folder.and("class/tells/run.sh", "env | grep -e TOKEN -e ^PATH=; exit 1")
}

#[test]
fn a_careless_class_changes_no_file_and_leaks_no_variable() {
    let flags = ["grade", "--lang", "babyduck", "--only", "output", "--format", "json"];
    let each = ["--each", "class", "--with", "sh {dir}/run.sh {}"];
    let ran = harmlessly(&course(), "", &[&flags[..], &each].concat());
    let reports: Vec<Value> = ran.out.lines().map(|line| line.parse().unwrap()).collect();
    let scores: Vec<_> = reports.iter().map(|report| report["score"].as_f64().unwrap()).collect();
    assert_eq!(scores, [1.0, 1.0, 1.0, 0.0], "{}", ran.out);
    assert!(reports[3]["failures"][0]["actual"].as_str().unwrap().starts_with("PATH="));
}

#[test]
fn a_careless_submission_is_harmless_however_the_command_names_it() {
    let folder = course();
    for name in ["deletes", "escapes", "litters"] {
        let absolute = folder.path(&format!("class/{name}"));
        let absolute = absolute.display();
        for (within, command) in [
            (&*format!("class/{name}"), "sh run.sh".to_owned()),
            ("", format!("sh class/{name}/run.sh")),
            ("cases", format!("sh ../class/{name}/run.sh")),
            ("cases", format!("/bin/sh '{absolute}/run.sh'")),
            ("", format!(r#"sh -c 'cd class/{name} && sh run.sh "$0"'"#)),
            ("cases", format!(r#"sh -c 'cd "{absolute}" && sh run.sh "$0"'"#)),
        ] {
            passes_harmlessly(&folder, within, &command);
        }
    }
    let ran = harmlessly(&folder, "", &["test", "cases", "--with", "sh class/tells/run.sh"]);
    assert!(ran.out.contains("0 passed, 6 failed"), "{ran:?}");
}

#[test]
fn links_lead_into_the_copy_and_what_lies_outside_can_only_be_read() {
    let script = format!(
        "[ \"$(cat own shared ../lib/data)\" = abb ] || exit 1\n\
         echo x > own && grep -q x data || exit 1\n\
         echo x > shared; echo x > ../lib/data\n{COMPILES}"
    );
    let folder =
        with_cases(Folder::with("ana/run.sh", script).and("ana/data", "a").and("lib/data", "b"));
    symlink(folder.path("ana/data"), folder.path("ana/own")).unwrap();
    symlink("../lib/data", folder.path("ana/shared")).unwrap();
    symlink("nowhere", folder.path("ana/dangling")).unwrap();
    passes_harmlessly(&folder, "ana", "sh run.sh");

    let flags = ["grade", "--lang", "babyduck", "--with", "true", "--program-file", "../lib/data"];
    assert!(harmlessly(&folder, "ana", &flags).out.contains("it is outside the submission"));
}

#[test]
fn of_a_huge_folder_only_the_small_parts_are_copied() {
    let script = format!("echo x > out/log && [ -s films/long ] && {COMPILES}");
    let folder =
        with_cases(Folder::with("run.sh", script).and("out/log", "").and("films/long", ""));
    // It is sparse, and takes no room.
    fs::File::create(folder.path("films/long")).unwrap().set_len(1 << 40).unwrap();
    let ran = folder.shell("$LAMB test cases --env LAMB --with 'sh run.sh'");
    assert!(ran.out.contains("too large to copy") && ran.out.contains("6 passed"), "{ran:?}");
    assert_eq!(folder.read("out/log"), "");
}

#[test]
fn a_build_gets_more_time_and_its_products_are_kept() {
    // In each copy the first try runs out of time, in the middle of the build.
    let script = r#"mkdir -p target; cd target; touch CACHEDIR.TAG
        [ -e started ] || { sleep 0.1; touch started; exec sleep 1000; }; echo 1"#;
    let folder = with_cases(Folder::with("run.sh", script));
    let ran = folder.lamb(&["test", "cases", "--timeout", "3", "--with", "sh run.sh"]);
    assert!(
        ran.out.ends_with("6 passed, 0 failed\n") && !folder.path("target").exists(),
        "{ran:?}"
    );
}

#[test]
fn a_variable_passes_only_if_it_is_named() {
    // The second half looks for it in the environment of lamb itself.
    let script =
        r#"echo "$COURSE_TOKEN"; tr '\0' '\n' < /proc/$PPID/environ | grep COURSE_TOKEN; true"#;
    let folder = Folder::with("a.lsh", "1").and("run.sh", script);
    let leaks = |flag: &str| {
        let script = format!("COURSE_TOKEN={SECRET} $LAMB test a.lsh --with 'sh run.sh' {flag}");
        let ran = folder.shell(&script);
        assert!(ran.out.contains("printed something else"), "{ran:?}");
        ran.out.matches(SECRET).count()
    };
    assert_eq!(["", "--env COURSE_TOKEN", "--no-isolation"].map(leaks), [0, 1, 2]);
    for (name, reason) in [("A=1", "give only the name"), ("NEVER_SET", "no such variable")] {
        folder.lamb(&["test", "a.lsh", "--with", "true", "--env", name]).fails(2, reason);
    }
}

#[test]
fn tcp_is_refused() {
    let server = TcpListener::bind("127.0.0.1:0").unwrap();
    let script =
        format!(": > /dev/tcp/127.0.0.1/{} && echo 1", server.local_addr().unwrap().port());
    let folder = Folder::with("a.lsh", "1").and("run.sh", script);
    let flags = ["test", "a.lsh", "--with", "bash run.sh"];
    assert!(folder.lamb(&flags).out.contains("connect: Permission denied"));
    assert!(folder.lamb(&[&flags[..], &["--no-isolation"]].concat()).out.contains("1 passed"));
}

#[test]
fn without_landlock_the_copy_and_the_list_still_apply_and_the_report_says_so() {
    const NOTE: &str = "this system cannot keep the compiler from writing outside its copy";
    let folder = course();
    refusing(Refusal::Landlock, || {
        assert!(passes_harmlessly(&folder, "class/escapes", "sh run.sh").out.contains(NOTE));
        let grade = ["grade", "--lang", "babyduck", "--only", "output", "--with"];
        let ran = harmlessly(&folder, "class/deletes", &[&grade[..], &["sh run.sh"]].concat());
        assert!(ran.out.contains(NOTE) && ran.out.ends_with("score 100%\n"), "{ran:?}");
        let each = ["sh {dir}/run.sh {}", "--each", "class", "--format", "csv"];
        let ran = harmlessly(&folder, "", &[&grade[..], &each].concat());
        assert_eq!((ran.err.matches(NOTE).count(), ran.out.matches(",1.000,6,").count()), (1, 3));
    });
}

#[test]
fn java_is_told_of_the_memory_limit_and_its_notice_is_dropped() {
    let script = r#"echo "Picked up JAVA_TOOL_OPTIONS: $JAVA_TOOL_OPTIONS" >&2; echo "$JAVA_TOOL_OPTIONS" >&2; exit 1"#;
    let folder = Folder::with("a.lsh", "1").and("run.sh", script);
    let ran = folder.lamb(&["test", "a.lsh", "--max-memory", "512M", "--with", "sh run.sh"]);
    assert!(ran.out.contains("-Xmx262144k") && !ran.out.contains("Picked up"), "{ran:?}");
}
