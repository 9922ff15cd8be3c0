//! The cases in `tests/conformance` and the examples, as real processes on both back ends.

use std::fs;
use std::path::Path;

use crate::process::{Folder, SOURCE_EXTENSIONS, files_under};

#[test]
fn every_case_gives_its_result() {
    files_under("tests/conformance", &SOURCE_EXTENSIONS).iter().for_each(|case| check(case));
}

#[test]
fn every_example_gives_its_result() {
    files_under("examples", &[&SOURCE_EXTENSIONS[..], &["quads"]].concat())
        .iter()
        .for_each(|example| check(example));
}

#[test]
fn files_in_each_released_format_still_run() {
    let files = files_under("tests/formats", &["quads", "obj", "duck"]);
    // The cases of a rubric are run by the grader's tests.
    let programs = files.iter().filter(|file| !file.with_file_name("rubric.toml").exists());
    programs.for_each(|file| check(file));
}

#[test]
fn the_object_files_of_the_original_run() {
    files_under("tests/conformance", &["obj"]).iter().for_each(|object| check(object));
}

#[test]
fn build_writes_what_the_original_wrote() {
    let sections = |text: &str| {
        let mut lines: Vec<String> = text.lines().map(str::to_owned).collect();
        let constants_start = lines[0].parse::<usize>().unwrap() + 1;
        lines[constants_start..].sort();
        lines
    };
    for object in files_under("tests/conformance", &["obj"]) {
        let folder = Folder::with("case.lsh", beside(&object, "lsh"));
        folder.lamb(&["build", "case.lsh"]).prints("");
        assert_eq!(
            sections(&folder.read("case.obj")),
            sections(&fs::read_to_string(&object).unwrap()),
            "{object:?}"
        );
    }
}

#[test]
fn the_language_of_every_case_is_told_from_its_content() {
    for case in files_under("tests/conformance", &SOURCE_EXTENSIONS) {
        let source = fs::read(&case).unwrap();
        let extension = case.extension().unwrap().to_str().unwrap();
        let verdict = |name: &str| {
            lamb::Program::compile(name, &source)
                .map(drop)
                .map_err(|error| error.to_string().lines().next().map(str::to_owned))
        };
        // A file that is BabyDuck but for its `end` is refused as that, whatever else it could be.
        let with_end = [&source[..], b"\nend"].concat();
        let lacks_end = lamb::Program::compile("case.duck", &with_end).is_ok();
        let extension = if lacks_end { "duck" } else { extension };
        assert_eq!(verdict("case.txt"), verdict(&format!("case.{extension}")), "{case:?}");
    }
}

pub(crate) fn beside(case: &Path, extension: &str) -> Vec<u8> {
    fs::read(case.with_extension(extension)).unwrap_or_default()
}

/// A folder with a copy of a case under this name, and of any `lamb.toml` that lies beside it.
pub(crate) fn folder_with(name: &str, case: &Path) -> Folder {
    let folder = Folder::with(name, fs::read(case).unwrap());
    let profile = fs::read(case.with_file_name("lamb.toml"));
    profile.into_iter().fold(folder, |folder, profile| folder.and("lamb.toml", profile))
}

fn check(case: &Path) {
    let name = case.file_name().unwrap().to_str().unwrap();
    let ran = folder_with(name, case).run(&[name], &beside(case, "in"));
    assert_eq!(ran.out.as_bytes(), beside(case, "out"), "{case:?}: {}", ran.err);
    match String::from_utf8(beside(case, "fail")).unwrap().trim().split_once(' ') {
        None => ran.prints(&ran.out),
        // An object file's errors point at its own lines.
        Some(("runtime", _)) if name.ends_with(".obj") => _ = ran.fails(70, &format!("{name}:")),
        Some((phase, line)) => {
            _ = ran.fails(if phase == "compile" { 65 } else { 70 }, &format!("{name}:{line}:"))
        }
    }
}
