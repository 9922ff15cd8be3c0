//! The quick fixes.

use std::fs;

use super::Buffer;
use crate::process::{SOURCE_EXTENSIONS, files_under, in_project};

/// What is offered for each mistake of the diagnostics' own tests, and whether it mends the program.
#[test]
fn each_mistake_has_its_fixes() {
    let tables = SOURCE_EXTENSIONS.into_iter().flat_map(|extension| {
        let table = in_project(&format!("tests/diagnostics/mistakes.{extension}"));
        let table = fs::read_to_string(table).unwrap();
        let cases = table.split("=== ").skip(1).map(|case| case.split_once('\n').unwrap().1);
        cases.map(|source| (extension.to_owned(), source.to_owned())).collect::<Vec<_>>()
    });
    let files = files_under("tests/mistakes", &SOURCE_EXTENSIONS).into_iter().map(|path| {
        (path.extension().unwrap().to_str().unwrap().to_owned(), fs::read_to_string(path).unwrap())
    });
    let mut buffer = Buffer::new(None);
    let mut listing = String::new();
    for (extension, source) in tables.chain(files) {
        let language = lamb_frontend::Language::from_extension(&extension).unwrap();
        let Some(first) = buffer.open(language.id(), &source).into_iter().next() else { continue };
        let before = language.analyse(&source).errors.len();
        for (title, fixed) in buffer.fixes(&first["range"]) {
            let line = fixed.lines().zip(source.lines().chain([""])).find(|(new, old)| new != old);
            let after = language.analyse(&fixed).errors.len();
            listing += &format!(
                "{extension}, {before} to {after}: {title}\n    {}\n",
                line.unwrap().0.trim()
            );
        }
    }
    insta::assert_snapshot!("fixes", listing);
}

#[test]
fn the_first_fix_gives_what_was_meant() {
    let mut buffer = Buffer::new(None);
    for (language, wrong, right) in [
        ("luyer", "out(1)\n out(2);", "out(1);\n out(2);"),
        ("luyer", "out(“a”);", "out(\"a\");"),
        ("luyer", "out(\"a);", "out(\"a\");"),
        ("luyer", "out(\"a\\n\");", "out(\"a/n\");"),
        ("luyer", "int : año = 1; out(año, año);", "int : ano = 1; out(ano, ano);"),
        ("luyer", "int n = 1; out(n);", "int : n = 1; out(n);"),
        ("luyer", "int : n = 1; n *= n + 1;", "int : n = 1; n = n * (n + 1);"),
        ("luyer", "int : n = 1.5; out(n);", "float : n = 1.5; out(n);"),
        ("luyer", "int : n;", "int : _n;"),
        ("roonie", "var int n; if (n = 1) n = 2;", "var int n; if (n == 1) n = 2;"),
        ("roonie", "print(1 != 2 && true);", "print(1 <> 2 && true);"),
        ("roonie", "var int n; ++n;", "var int n; n = n + 1;"),
        ("japtor", "var int a[2]; a[0] = 1;", "var int a[2]; assign a[0] = 1;"),
        ("japtor", "var int n; assign n += 1;", "var int n; assign n = n + 1;"),
        ("japtor", "var int n; n++;", "var int n; assign n = n + 1;"),
        ("patito", "println(1);", "escribe(1);"),
        ("lambdish", "func f :: int n => num (n) f(1)", "func f :: num n => num (n) f(1)"),
        ("lambdish", "func f :: => num ([1]) f()", "func f :: => [num] ([1]) f()"),
        ("lambdish", "empty('ab')", "empty(\"ab\")"),
    ] {
        let program = |code: &str| match language {
            "luyer" => format!("main {{\n{code}\n}}"),
            "roonie" => format!("program p; main {{ {code} }}"),
            "japtor" => format!("program p; function void main() {{ {code} }}"),
            "patito" => format!("programa p; inicio {{ {code} }} fin"),
            _ => code.to_owned(),
        };
        let range = buffer.open(language, &program(wrong))[0]["range"].take();
        assert_eq!(
            buffer.fixes(&range).first().map(|fix| &fix.1),
            Some(&program(right)),
            "{wrong}"
        );
    }
}

#[test]
fn an_edit_that_would_not_parse_is_not_offered() {
    let mut buffer = Buffer::new(None);
    let error = buffer.open("lambdish", "if(true && false, 1, 2)").remove(0);
    assert!(error["message"].as_str().unwrap().contains("help: write `and(a, b)`"));
    assert_eq!(buffer.fixes(&error["range"]), []);
}
