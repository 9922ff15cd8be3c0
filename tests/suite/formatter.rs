//! The formatter's style, and `lamb fmt`. Formatting must keep every token and comment, take only
//! the size of a step from the old indentation, and change nothing the second time.

use std::fs;
use std::path::Path;

use lamb_frontend::options::{Colon, Indent, Style};
use lamb_frontend::{Language, Options, Unit};
use lamb_generator::Generator;
use lamb_ir::Span;

use crate::process::{Folder, LAMB, SOURCE_EXTENSIONS, files_under, finish, in_project};
use crate::seeds::seeds;

fn source(path: &Path) -> (Language, String) {
    let language = Language::from_extension(path.extension().unwrap().to_str().unwrap()).unwrap();
    (language, lamb_driver::decode::decode(&fs::read(path).unwrap()).unwrap())
}

/// The tokens and comments, in order.
fn pieces(language: Language, text: &str) -> Vec<(&'static str, Span)> {
    let comments = language.highlights(text).into_iter().filter(|(kind, _)| *kind == "comment");
    let mut all: Vec<_> = language.tokens(text).unwrap().into_iter().chain(comments).collect();
    all.sort_by_key(|&(_, span)| span);
    all
}

/// Lists each token and comment, and whether a blank line comes before it.
fn words(language: Language, text: &str) -> Vec<(&'static str, String, bool)> {
    let mut end = None;
    let word = |(kind, span): (&'static str, Span)| {
        let gap = end.replace(span.end()).map_or("", |end| &text[end..span.start()]);
        (kind, text[span.range()].trim_end().to_owned(), gap.matches('\n').count() > 1)
    };
    pieces(language, text).into_iter().map(word).collect()
}

/// The text with each gap between two pieces changed. A gap is never made empty.
fn respaced(language: Language, text: &str, mut change: impl FnMut(&str) -> String) -> String {
    let mut result = String::new();
    let mut end = 0;
    for (_, span) in pieces(language, text) {
        result += &(change(&text[end..span.start()]) + &text[span.range()]);
        end = span.end();
    }
    result + &text[end..]
}

fn keeps_its_promises(language: Language, text: &str, random: &mut fastrand::Rng) {
    let format = |text: &str| language.format(text).unwrap_or_else(|why| panic!("{why:?}\n{text}"));
    let formatted = format(text);
    assert!(words(language, &formatted) == words(language, text), "{text}\n{formatted}");
    assert_eq!(format(&formatted), formatted);
    let indented = respaced(language, text, |gap| match gap.rsplit_once('\n') {
        Some((before, _)) => format!("{before}\n{}", ["", "\t", " ", "      "][random.usize(..4)]),
        None => gap.to_owned(),
    });
    let style = Style { indent: Some(Indent::default()), colon: None };
    let options = Options { style, ..Options::default() };
    let [one, other] =
        [text, &indented].map(|text| language.format(Unit::new(text, &options)).unwrap());
    assert_eq!(one, other);
    respaced(language, &formatted, |gap| {
        assert!(!gap.contains(" \n") && !gap.contains("\n\n\n"), "{formatted}");
        String::new()
    });
}

/// Comments and blank lines may stand between any two tokens, so some are put there too.
fn check(language: Language, text: &str, seed: u64) {
    let random = &mut fastrand::Rng::with_seed(seed);
    keeps_its_promises(language, text, random);
    let has_blocks = language.highlights("/* a */").first().is_some_and(|each| each.0 == "comment");
    let block = if has_blocks { " /* b */" } else { "" };
    let insertions =
        [" // a\n", "\n// a\n", "\n\n", "\n", block, &format!("\n{block} "), &format!("{block}\n")];
    let littered = respaced(language, text, |gap| match random.usize(..25) {
        0 => format!("{gap}{}", insertions[random.usize(..insertions.len())]),
        _ => gap.to_owned(),
    });
    // In BabyDuck the halves of `a-b` may mean something else once they are apart.
    if language.outline(&littered).is_ok() {
        keeps_its_promises(language, &littered, random);
    }
}

#[test]
fn the_style() {
    for path in files_under("tests/styles", &SOURCE_EXTENSIONS) {
        let (language, text) = source(&path);
        let name = path.extension().unwrap().to_str().unwrap();
        let style = Style { indent: Some(Indent::default()), colon: Some(Colon::Spaced) };
        let options = Options { style, ..Options::default() };
        insta::assert_snapshot!(name, language.format(Unit::new(&text, &options)).unwrap());
        seeds(300).for_each(|seed| check(language, &text, seed));
    }
}

#[test]
fn every_example_and_case_keeps_its_words_and_settles() {
    let folders = ["examples", "tests/conformance", "tests/classic", "benches/workloads"];
    for path in folders.iter().flat_map(|folder| files_under(folder, &SOURCE_EXTENSIONS)) {
        let (language, text) = source(&path);
        match language.outline(&text) {
            Ok(_) => (0..3).for_each(|seed| check(language, &text, seed)),
            Err(errors) => assert_eq!(language.format(&text).unwrap_err().len(), errors.len()),
        }
    }
}

#[test]
fn so_do_generated_programs() {
    for id in ["lambdish", "luyer", "babyduck", "patito", "roonie", "japtor"] {
        let language = Language::from_id(id).unwrap();
        let generator = Generator::of(id).unwrap().with_input_and_random();
        let generator =
            if id == "patito" { lamb_test_generators::variants(generator) } else { generator };
        for seed in seeds(1000) {
            check(language, &generator.program(seed).text, seed);
        }
    }
}

#[test]
fn the_examples_are_formatted() {
    let examples = in_project("examples");
    Folder::empty().lamb(&["fmt", "--check", examples.to_str().unwrap()]).prints("");
}

#[test]
fn fmt_rewrites_files_and_folders_and_check_only_lists_them() {
    let folder =
        Folder::with("a.lsh", "+( 1,2 )").and("good.lsh", "1\n").and("notes.md", "+( 1,2 )");
    let listed = folder.lamb(&["fmt", "--check", "a.lsh", "good.lsh"]);
    assert_eq!(listed.fails(1, "").out, "a.lsh\n");
    assert_eq!(folder.read("a.lsh"), "+( 1,2 )");
    folder.lamb(&["fmt", "."]).prints("");
    assert_eq!([folder.read("a.lsh"), folder.read("notes.md")], ["+(1, 2)\n", "+( 1,2 )"]);
    folder.lamb(&["fmt", "--check", "."]).prints("");
    folder.lamb(&["fmt", "--lang", "lambdish", "notes.md"]).prints("");
    assert_eq!(folder.read("notes.md"), "+(1, 2)\n");
    folder.lamb(&["fmt", "--lang", "japtor", "."]).fails(66, "no program to format");
}

#[test]
fn fmt_filters_standard_input() {
    let fmt = |flags: &[&str], text: &str| {
        finish(Folder::empty().command(LAMB).arg("fmt").args(flags).write_stdin(text))
    };
    fmt(&["-"], "main{out(1);}").prints("main {\n  out(1);\n}\n");
    fmt(&["--lang", "japtor", "-"], "\n // a \n\n").prints("// a\n");
    fmt(&["--check", "--lang", "lambdish", "-"], "1\n").prints("");
    assert_eq!(fmt(&["--check", "--lang", "lambdish", "-"], " 1").fails(1, "").out, "<stdin>\n");
    assert_eq!(fmt(&["--lang", "lambdish", "-"], "+(1,").fails(65, "<stdin>:1:4").out, "");
}

#[test]
fn only_a_syntax_error_keeps_a_file_from_being_formatted() {
    let folder = Folder::with("syntax.ly", "main{ out(1) }")
        .and("types.ly", "main{ x=1; }")
        .and("a.obj", "1\nGoto -1 -1 1\n0\n");
    let ran = folder.lamb(&["fmt", "syntax.ly", "a.obj", "types.ly"]);
    ran.fails(65, "syntax.ly:1:14").fails(65, "holds quadruples");
    assert_eq!(folder.read("syntax.ly"), "main{ out(1) }");
    assert_eq!(folder.read("types.ly"), "main {\n  x = 1;\n}\n");
    folder.lamb(&["fmt", "missing.ly"]).fails(66, "cannot read `missing.ly`");
}

#[test]
fn a_file_keeps_its_encoding_and_line_ends() {
    let before = "program p;/* año\nñ */\nfunction\u{a0}void main(){write(\"é\né\");}//¿á?";
    let after = "program p; /* año\nñ */\nfunction void main() {\n  write(\"é\né\");\n} //¿á?\n";
    let encodings: [fn(&str) -> Vec<u8>; 6] = [
        |text| text.into(),
        |text| format!("\u{feff}{text}").into(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_be_bytes).collect(),
        |text| text.split('á').map(str::as_bytes).collect::<Vec<_>>().join(&0xe1),
        |text| text.split('ñ').map(str::as_bytes).collect::<Vec<_>>().join(&0x96),
    ];
    for (save, line_end) in
        encodings.iter().flat_map(|each| ["\n", "\r\n", "\r"].map(|end| (each, end)))
    {
        let folder = Folder::with("a.japtor", save(&before.replace('\n', line_end)));
        folder.lamb(&["fmt", "a.japtor"]).prints("");
        assert_eq!(
            fs::read(folder.path("a.japtor")).unwrap(),
            save(&after.replace('\n', line_end))
        );
    }
}
