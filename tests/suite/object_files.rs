//! Object files that no compiler wrote, and programs that do not fit one.

use lamb_frontend::Language;
use lamb_generator::Generator;
use lamb_ir::obj;

use crate::backends::compare;
use crate::process::{Folder, run};
use crate::seeds::seeds;

#[test]
fn a_generated_program_gives_the_same_result_from_its_object_file() {
    let mut compared = 0;
    for seed in seeds(200) {
        let program = Language::LAMBDISH
            .compile(&Generator::of("lambdish").unwrap().program(seed).text)
            .unwrap();
        let loaded = obj::read(&obj::write(&program).unwrap())
            .unwrap_or_else(|error| panic!("seed {seed}: {error:?}"));
        let [direct, reloaded] = [&program, &loaded].map(|each| {
            let comparison = compare(each);
            assert_eq!(comparison.mismatch, None, "seed {seed}");
            (!comparison.expected.met_limit).then(|| {
                (comparison.expected.output, comparison.expected.error.map(|(message, _)| message))
            })
        });
        if direct.is_some() && reloaded.is_some() {
            assert_eq!(direct, reloaded, "seed {seed}");
            compared += 1;
        }
    }
    assert!(compared * 2 > seeds(200).count());
}

#[test]
fn a_loop_may_add_to_an_unfinished_list() {
    let quads = "Assign 15000 -1 10000\nLst 1 -1 0\nPaLst 10000 -1 0\n+ 10000 15000 10000\n< 10000 15001 12000\nGotoT 12000 -1 2\nGeLst -1 -1 14000\nPrint -1 -1 14000";
    run("a.obj", format!("8\n{quads}\n2\n1 15000\n4 15001\n")).prints("[1, 2, 3]\n");
}

#[test]
fn the_last_print_wins_and_none_prints_zero() {
    run(
        "a.obj",
        "4\nLst 1 -1 0\nGeLst -1 -1 14000\nPrint -1 -1 14000\nPrint -1 -1 15000\n1\n5 15000",
    )
    .prints("5\n");
    run("a.obj", "1\nGoto -1 -1 1\n0\n").prints("0\n");
}

#[test]
fn a_function_may_jump_to_the_end_of_the_file() {
    run("a.obj", "6\nGoto -1 -1 3\nPrint -1 -1 5000\nGoto -1 -1 6\nEra -1 -1 -1\nParam 15000 -1 0\nCall 1 -1 10000\n1\n5 15000\n").prints("5\n");
}

#[test]
fn a_malformed_file_is_refused_before_anything_runs() {
    run("a.obj", "2\n/ 15000 15000 10000\nPrint -1 -1 10001\n1\n0 15000\n").fails(65, "a.obj:3:");
}

#[test]
fn a_program_beyond_the_limits_of_the_format_runs_but_does_not_build() {
    let numbers: Vec<String> = (0..1001).map(|number| number.to_string()).collect();
    let folder = Folder::with("a.lsh", format!("head([{}])", numbers.join(", ")));
    folder.run(&["a.lsh"], b"").prints("0\n");
    folder.lamb(&["build", "a.lsh"]).fails(65, "does not fit an object file").fails(65, "1000");
    assert!(!folder.path("a.obj").exists());
}
