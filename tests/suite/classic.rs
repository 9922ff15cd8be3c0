//! The classic quadruples of the imperative languages: their listings, and their object files.

use lamb_frontend::Language;
use lamb_generator::Generator;
use lamb_ir::{IntRange, Verified, classic};

use crate::backends::compare;
use crate::conformance::beside;
use crate::process::{Folder, SOURCE_EXTENSIONS, files_under, run};
use crate::seeds::seeds;

pub(crate) fn imperative_languages() -> impl Iterator<Item = Language> {
    Language::ALL.into_iter().filter(|language| language.classic_format().is_some())
}

/// `None` if the program has an error, or does not fit the addresses.
pub(crate) fn built(language: Language, source: &str) -> Option<String> {
    Some(classic::write(&language.compile_classic(source)?.ok()?))
}

pub(crate) fn loaded(language: Language, text: &str) -> Result<Verified, Box<lamb_ir::Diagnostic>> {
    let object = classic::read(text, language.classic_format().unwrap())?;
    Ok(classic::lift(&object, IntRange::Bits64)?.0)
}

#[test]
fn each_listing_is_that_of_the_original_and_runs() {
    for source in files_under("tests/classic", &SOURCE_EXTENSIONS) {
        let text = |extension| String::from_utf8(beside(&source, extension)).unwrap();
        let folder = Folder::empty();
        let path = source.to_str().unwrap();
        folder.lamb(&["build", path, "-o", "a.obj"]).prints("");
        folder.lamb(&["check", "a.obj"]).prints("");
        for file in [path, "a.obj"] {
            folder.lamb(&["emit", "classic", file]).prints(&text("classic"));
            folder.run(&[file], text("in").as_bytes()).prints(&text("out"));
        }
    }
}

#[test]
fn every_case_that_fits_gives_its_result_from_its_object_file() {
    let mut checked = 0;
    for case in files_under("tests/conformance", &SOURCE_EXTENSIONS[1..]) {
        let folder = Folder::empty();
        let build = folder.lamb(&["build", case.to_str().unwrap(), "-o", "a.obj"]);
        let failure = beside(&case, "fail");
        if build.status != Some(0) {
            assert!(
                failure.starts_with(b"compile") || build.err.contains("does not fit"),
                "{build:?}"
            );
            continue;
        }
        let ran = folder.run(&["a.obj"], &beside(&case, "in"));
        let status = if failure.is_empty() { 0 } else { 70 };
        assert_eq!(ran.status, Some(status), "{case:?}: {}", ran.err);
        assert_eq!(ran.out.as_bytes(), beside(&case, "out"), "{case:?}");
        checked += 1;
    }
    assert!(checked > 50);
}

#[test]
fn generated_programs_give_the_same_result_from_their_object_files() {
    for language in imperative_languages() {
        let generator = Generator::of(language.id()).unwrap().with_input_and_random();
        let mut compared = 0;
        for seed in seeds(150) {
            let source = generator.program(seed).text;
            let Some(file) = built(language, &source) else { continue };
            let reloaded =
                loaded(language, &file).unwrap_or_else(|error| panic!("{error:?}\n{file}"));
            let [direct, reloaded] =
                [language.compile(&source).unwrap(), reloaded].map(|each| compare(&each));
            assert_eq!(reloaded.mismatch, None, "{language} seed {seed}");
            let direct = direct.expected;
            let reloaded = reloaded.expected;
            if !direct.met_limit && !reloaded.met_limit {
                assert_eq!(
                    (direct.output, direct.error.map(|(message, _)| message)),
                    (reloaded.output, reloaded.error.map(|(message, _)| message)),
                    "{language} seed {seed}:\n{source}"
                );
                compared += 1;
            }
        }
        println!("{language}: {compared} programs compared");
        assert!(compared * 10 > seeds(150).count() * 8);
    }
}

/// Each program needs corrections to its original, or uses what that lacks.
const CORRECTED: [(&str, &str); 4] = [
    (
        "a.ly",
        "int : g = 1; int : cells[2, 3];
        func int : bump() { g = g + 1; ret g; }
        func int : same() { ret 2; }
        main { string : names[2]; int : row[1, 1000];
            out(g + bump(), g + same(), true, 1, 1.0, -0.0, 0.0, -g, !g, max(cells) + 1, min(names), row[0, 999]);
            if (g) { ret; } else { } }",
    ),
    (
        "a.duck",
        "program p; var a: int; b, c: int; var d: bool;
        int half(n: int) { return n / 2; }
        main { var x: float; var y, z: float; w: float;
            do { a = a + 1; } while (a <= 1); d = a == 2; x = 1.5; y = -1.5;
            print(half(7), d, 'and', x + y); print(); print(a, 1 / c); } end",
    ),
    (
        "a.roonie",
        "program p; var int g, cube[2, 3, 4];
        function int bump() { g = g + 1; if (g > 0) return g; }
        function void show(float first, int second) { print(first, ' ', second); }
        main { var float x = 3; show(g, bump()); cube[1, 2, 3] = - 4; print(1 + cube[1, 2, 3], -x); }",
    ),
    (
        "a.japtor",
        "program p; var int m[2][3], int none[0];
        function void main() { assign m[3 / 2][5 / 2] = 9 / 2; assign m[0][1 / 2] = one(none); write(9 / 2 * 2.0); show(m); }
        function int one(int empty[0]) { return 3 / 2; }
        function void show(float cells[2][3]) { write(cells[1][2] / 8 + cells[0][0]); }",
    ),
];

#[test]
fn corrections_keep_the_meaning_of_the_source() {
    for (name, source) in CORRECTED {
        let folder = Folder::with(name, source);
        folder.lamb(&["build", name]).prints("");
        let [direct, reloaded] = [name, "a.obj"].map(|file| folder.run(&[file], b""));
        assert_eq!((direct.status, &direct.out), (reloaded.status, &reloaded.out), "{reloaded:?}");
        let names = folder.lamb(&["emit", "classic", "--names", name]).out;
        let directory = folder.lamb(&["emit", "directory", name]).out;
        let parts = [folder.read("a.obj"), names, directory, direct.out];
        insta::assert_snapshot!(name, parts.join("===\n"));
    }
}

#[test]
fn names_replace_addresses_in_every_language() {
    let folder = Folder::with("a.duck", "program p; main { print(2 + 3 * 4); } end")
        .and("a.lsh", "func next :: num n => num (+(n, 1.50))\nnext(2)")
        .and("a.ly", "main { out(07, 7); }");
    let names = |file| folder.lamb(&["emit", "classic", "--names", file]);
    names("a.duck").prints("0: (GOTO, _, _, 1)\n1: (*, 3, 4, t1)\n2: (+, 2, t1, t2)\n3: (PRINT, _, _, t2)\n4: (END, _, _, _)\n");
    names("a.ly").prints(
        "1: (goto, _, _, 2)\n2: (print, _, _, 07)\n3: (print, _, _, 7)\n4: (endprogram, _, _, _)\n",
    );
    names("a.lsh").prints(
        "0: (Goto, _, _, 3)\n1: (+, n, 1.50, t1)\n2: (Ret, t1, _, _)\n3: (Era, _, _, _)\n\
        4: (Param, 2, _, 0)\n5: (Call, next, _, t2)\n6: (Print, _, _, t2)\n",
    );
    folder.lamb(&["emit", "quads", "--names", "a.ly"]).fails(2, "`classic` only");
}

#[test]
fn the_listing_of_lambdish_is_that_of_its_object_file() {
    let folder = Folder::with("a.lsh", "func next :: num n => num (+(n, 1))\nnext(2)")
        .and("a.quads", "quads 1\nfunc main()\nreturn");
    folder.lamb(&["build", "a.lsh"]).prints("");
    let quadruples: String = folder.read("a.obj").split_inclusive('\n').skip(1).take(7).collect();
    folder.lamb(&["emit", "classic", "a.lsh"]).prints(&quadruples);
    folder.lamb(&["emit", "classic", "a.obj"]).prints(&quadruples);
    insta::assert_snapshot!("lambdish_directory", folder.lamb(&["emit", "directory", "a.lsh"]).out);
    folder.lamb(&["emit", "classic", "a.quads"]).fails(2, "no classic form");
}

#[test]
fn a_program_that_does_not_fit_names_the_range_and_still_runs() {
    let sums = "print(1 + 1);".repeat(201);
    for (name, source, range, output) in [
        (
            "a.ly",
            "main { float : a[10, 100]; float : b; }".to_owned(),
            "local floats",
            String::new(),
        ),
        ("a.duck", format!("program p; main {{ {sums} }} end"), "1001-1200", "2\n".repeat(201)),
        (
            "a.roonie",
            "program p; var bool a[1001]; main { }".to_owned(),
            "4000-4999",
            String::new(),
        ),
        (
            "a.japtor",
            "program p; var int m[1000][2]; function void main() { }".to_owned(),
            "global ints",
            String::new(),
        ),
    ] {
        let folder = Folder::with(name, source);
        folder.lamb(&["emit", "classic", name]).fails(65, range);
        folder.lamb(&["build", name]).fails(65, range);
        assert!(!folder.path("a.obj").exists());
        folder.run(&[name], b"").prints(&output);
    }
}

#[test]
fn a_file_may_be_written_by_hand_and_reuse_its_temporaries() {
    let file = "japtor 1  # Spaces and comments are free.
        0: [ /, 26000, 26001, 19000 ]
        1: [write, null, null, 19000]
        2: [++, 5000, 26001, (19000)]
        3: [=, 26000, null, 19000]
        4: [+, 19000, 26001, 19000]
        5: [write,null,null,19000]
        global v int[3] 5000
        constant 26000 9
        constant 26001 2";
    run("a.obj", file).prints("4.5\n11\n");
    run("no_extension", file).prints("4.5\n11\n");
}

#[test]
fn a_pointer_is_checked_even_without_its_verify() {
    let file = "luyer 1\n1 : + 14000 1000 13000\n2 : = 14000 None 13000\nglobal a int[2] 1000\nglobal next int 1002\nconstant 14000 2";
    run("a.obj", file).fails(70, "index 2 is outside 0..=1").fails(70, "a.obj:3:1");
}

#[test]
fn every_later_stage_takes_an_object_file() {
    for (name, source) in CORRECTED {
        let folder = Folder::with(name, source);
        folder.lamb(&["build", name]).prints("");
        for stage in ["symbols", "cfg", "opt", "clif", "directory"] {
            let ran = folder.lamb(&["emit", stage, "a.obj"]);
            assert!(ran.status == Some(0) && ran.out.contains("main"), "{name} {stage}: {ran:?}");
        }
        let quads = folder.lamb(&["emit", "quads", "a.obj"]).out;
        assert_eq!(run("a.quads", quads).out, folder.run(&[name], b"").out);
        folder.lamb(&["build", "a.obj", "-o", "b.obj"]).fails(65, "quadruples already");
    }
}

#[cfg(unix)]
#[test]
fn a_trace_of_an_object_file_shows_its_own_lines() {
    let folder = Folder::with("a.lsh", "func pick :: num n, [num] l => num (if(<(n, 1), head(l), n))\npick(0, [7])")
        .and("b.roonie", "program p; var float v[2]; function float get(int i) { return v[i]; }\nmain { v[1] = 4; print(get(1), get(2)); }")
        .and("c.duck", "program p; main { print(1, 2); } end");
    let script = "for source in a.lsh b.roonie c.duck; do $LAMB build $source; $LAMB run --trace ${source%.*}.obj 2>&1; done";
    insta::assert_snapshot!("object_trace", folder.shell(script).out);
}
