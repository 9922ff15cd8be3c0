//! In BabyDuck, a quotient that is used as a float keeps its fraction.

use lamb_frontend::{Language, Options};
use lamb_generator::Generator;
use lamb_ir::classic::IntDivision;

use crate::process::Folder;
use crate::seeds::seeds;

const DECLARATIONS: &str = "program p; var f : float; n : int;
    float half(k : int) { return k / 2; }
    int same(k : int) { return k; }
    void show(x : float) { print(x); }";

fn folder(main: &str) -> Folder {
    Folder::with("a.duck", format!("{DECLARATIONS} main {{ {main} }} end"))
}

#[test]
fn the_use_decides_from_source_with_big_ints_and_from_an_object_file() {
    for (main, printed) in [
        ("f = 35; print(f * (9 / 5) + 32);", "95"),
        ("f = 1 + -(7 / 2) * 3; print(f);", "-9.5"),
        ("f = 7 / 2 / 2; n = 7 / 2 / 2; print(f, n, 7 / 2);", "1.75 1 3"),
        ("show(+(1 / 4));", "0.25"),
        ("print(half(5));", "2.5"),
        ("f = same(7 / 2) / 2; print(f);", "1.5"),
        ("print(7 / 2 > 3.2, 3.2 < 7 / 2, 7 / 2 > 3);", "true true false"),
        ("print(7 / 2 * 2 + 0.5, 7 / 2 + 0.25);", "7.5 3.75"),
        // A part with no division is still computed on ints.
        ("f = (9007199254740993 - 9007199254740992) / 2; print(f);", "0.5"),
    ] {
        let folder = folder(main);
        folder.lamb(&["build", "a.duck"]).prints("");
        for arguments in [&["a.duck"][..], &["--big-ints", "a.duck"], &["a.obj"]] {
            folder.run(arguments, b"").prints(&format!("{printed}\n"));
        }
    }
}

#[test]
fn its_errors_stay() {
    folder("f = 1 / n;").run(&["a.duck"], b"").fails(70, "by zero");
    folder("f = (9223372036854775807 + 1) / 2;").run(&["a.duck"], b"").fails(70, "overflow");
}

#[test]
fn generated_programs_mean_the_same_if_every_quotient_is_truncated() {
    let language = Language::from_id("babyduck").unwrap();
    let truncating = Options { int_division: Some(IntDivision::TowardZero), ..Options::default() };
    let operations = |text: &str, options: Options| -> Vec<_> {
        let program = language.compile(lamb_frontend::Unit::new(text, &options)).unwrap();
        program.functions.iter().flat_map(|function| &function.quads).map(|quad| quad.op).collect()
    };
    let differs =
        |text: &str| operations(text, Options::default()) != operations(text, truncating.clone());
    assert!(differs("program p; main { print(1.0 * (1 / 2)); } end"));
    let plain = Generator::of("babyduck").unwrap();
    for seed in seeds(400) {
        let large = (seed % 40 == 0).then(|| lamb_test_generators::large_functions(plain));
        for generator in
            [plain, plain.core(), lamb_test_generators::variants(plain)].into_iter().chain(large)
        {
            let text = generator.program(seed).text;
            assert!(!differs(&text), "{text}");
        }
    }
}
