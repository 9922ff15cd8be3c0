//! Warnings on whole programs, and how `lamb check` shows them.

use std::fs;

use lamb_frontend::Language;

use crate::process::{Folder, SOURCE_EXTENSIONS, files_under, in_project, run};

#[test]
fn the_examples_have_no_warning() {
    for example in files_under("examples", &SOURCE_EXTENSIONS) {
        Folder::with("none", "").lamb(&["check", example.to_str().unwrap()]).prints("");
    }
}

/// Many cases test what an unset variable holds, or a missing `return`. Each line has been read.
#[test]
fn the_warnings_of_the_conformance_cases_are_true() {
    let mut listing = String::new();
    for case in files_under("tests/conformance", &SOURCE_EXTENSIONS) {
        let language =
            Language::from_extension(case.extension().unwrap().to_str().unwrap()).unwrap();
        let name = case.strip_prefix(in_project("tests/conformance")).unwrap().display();
        let name = name.to_string().replace(std::path::MAIN_SEPARATOR, "/");
        let warnings = language.analyse(&fs::read_to_string(&case).unwrap()).warnings;
        listing.extend(warnings.iter().map(|warning| format!("{name}: {}\n", warning.message)));
    }
    insta::assert_snapshot!("conformance", listing);
}

#[test]
fn only_check_shows_warnings_and_json_only_on_request() {
    let source = "int : n; main { }";
    run("a.ly", source).prints("");
    let folder = Folder::with("a.ly", source);
    folder.lamb(&["check", "a.ly"]).fails(0, "warning: the variable `n` is never used");
    folder.lamb(&["check", "--format", "json", "a.ly"]).prints("");
    let ran = folder.lamb(&["check", "--format", "json", "--warnings", "a.ly"]);
    let object: serde_json::Value = serde_json::from_str(&ran.out).unwrap();
    assert_eq!(
        (ran.status, &object["severity"], &object["column"]),
        (Some(0), &"warning".into(), &7.into())
    );
}

#[test]
fn every_prefix_of_a_program_has_an_analysis() {
    for example in files_under("examples", &SOURCE_EXTENSIONS) {
        let language =
            Language::from_extension(example.extension().unwrap().to_str().unwrap()).unwrap();
        let text = fs::read_to_string(&example).unwrap();
        for (end, _) in text.char_indices().step_by(3) {
            let errors = language.analyse(&text[..end]).errors;
            assert_eq!(errors.is_empty(), language.compile(&text[..end]).is_ok());
            assert!(
                errors.iter().all(|error| text[..end].get(error.primary.span.range()).is_some())
            );
        }
    }
}
