//! A Lambdish program on several threads. `differential` tries generated programs.

use std::sync::atomic::AtomicBool;

use lamb_frontend::Language;
use lamb_jit::{Finish, Policy, Settings};
use lamb_runtime::{Environment, MemoryLimit, Results};
use serde_json::Value;

use crate::backends::interpret;
use crate::process::Folder;
use crate::seeds::seeds;

const LIBRARY: &str = "
    func range :: num a, num b => [num] (if(>(a, b), [num], insert(a, range(+(a, 1), b))))
    func sum :: [num] l => num (if(empty(l), 0, +(head(l), sum(tail(l)))))
    func mix :: [num] l, num acc => num (if(empty(l), acc, mix(tail(l), %(+(*(acc, 31), head(l)), 999983))))
    func map :: (num => num) f, [num] l => [num] (if(empty(l), l, insert(f(head(l)), map(f, tail(l)))))
    func work :: num n, num x => num (if(<(n, 1), x, work(-(n, 1), +(/(x, 3), /(1, n)))))
    func spin :: num n => num (spin(-(1, n)))
    func fib :: num n => num (if(<(n, 2), n, +(fib(-(n, 1)), fib(-(n, 2)))))
    func rounds :: (num => num) f, num n => num (if(<(n, 1), 0, +(f(n), rounds(f, -(n, 1)))))
";

fn source(text: &str) -> String {
    format!("{LIBRARY}{text}")
}

/// Runs a program on four threads, and returns what it prints or its error.
fn run(text: &str, policy: Policy, bytes: u64) -> (String, Finish) {
    let program = Language::from_id("lambdish").unwrap().compile(&source(text)).unwrap();
    let optimiser = lamb_opt::Settings { helpers: 3, ..lamb_opt::Settings::default() };
    let memory = MemoryLimit::new(bytes);
    let compiled =
        lamb_jit::compile(&program, &Settings { optimiser, memory, policy, audits: true }).unwrap();
    assert!(compiled.firings.contains_key("parallelise"), "{text}");
    let (input, mut output, stop) = (&mut std::io::empty(), Vec::new(), &AtomicBool::new(false));
    let finish = compiled
        .run(Environment {
            input,
            output: &mut output,
            results: Results::default(),
            seed: 0,
            memory,
            stop,
        })
        .unwrap();
    let error = finish.outcome.as_ref().err().map(|error| error.fault.to_string());
    (error.unwrap_or(String::from_utf8(output).unwrap()), finish)
}

fn tasks_of(text: &str) -> Vec<String> {
    let listing = Folder::with("a.lsh", source(text)).lamb(&["emit", "opt", "a.lsh"]).out;
    let tasks = listing.lines().filter_map(|line| line.strip_prefix("; may run apart, at "));
    tasks.map(|task| task.split_once(": ").unwrap().1.to_owned()).collect()
}

#[test]
fn emit_opt_names_the_calls_that_may_run_apart() {
    let accumulator =
        "func run :: num n, num acc => num (if(<(n, 1), acc, run(-(n, 1), mix(range(1, n), acc))))";
    let sequence = "func run :: num n, num x => num (if(<(n, 1), x, run(-(n, 1), work(9, x))))";
    let search = "func find :: num n => num (if(>(work(n, 1), 2), n, find(+(n, 1))))";
    for (text, tasks) in [
        ("fib(30)", &["fib"][..]),
        ("+(work(9, 1), work(9, 2))", &["work", "work"]),
        ("sum(map((# num n => num (work(n, 1))), range(1, 99)))", &["f"]),
        (&format!("{accumulator} run(99, 0)"), &["range"]),
        (&format!("{search} find(1)"), &["work"]),
        (&format!("{sequence} run(99, 0)"), &[]),
        ("func both :: [num] l => num (+(sum(l), mix(l, 0))) both(range(1, 99))", &[]),
        ("sum(map((# num n => num (*(n, n))), range(1, 99)))", &[]),
    ] {
        assert_eq!(tasks_of(text), tasks, "{text}");
    }
    let folder = Folder::with("a.lsh", source("fib(30)"));
    let listing = folder.lamb(&["emit", "opt", "a.lsh"]).out;
    assert!(listing.ends_with("; may run apart, at 8:48: fib\n") && !listing.contains("fib.scout"));
    for stage in ["opt", "clif", "asm"] {
        assert!(folder.lamb(&["emit", stage, "--parallel", "a.lsh"]).out.contains("fib.scout"));
    }
    folder.lamb(&["emit", "ast", "--parallel", "a.lsh"]).fails(2, "`--parallel` goes with");
}

#[test]
fn a_sum_of_floats_has_the_same_bits_in_every_run() {
    let text = "*(rounds((# num n => num (work(40, n))), 60), 10000000000000000)";
    let program = Language::from_id("lambdish").unwrap().compile(&source(text)).unwrap();
    let mut taken = 0;
    for _ in seeds(60) {
        let (output, finish) = run(text, Policy::Forced, 16 << 20);
        assert_eq!(output, interpret(&program).output);
        taken += finish.sharing.results_taken;
    }
    assert!(taken > 0);
}

#[test]
fn the_first_error_wins_over_a_later_error_and_a_later_endless_call() {
    for later in ["spin(n)", "/(1, -(n, n))", "sum(range(1, 100000000))"] {
        let round = format!("if(equal(n, 7), head([num]), if(<(n, 7), {later}, work(500, n)))");
        let text = format!("rounds((# num n => num ({round})), 20)");
        assert_eq!(run(&text, Policy::Forced, 16 << 20).0, "an empty list has no head");
    }
}

#[test]
fn a_search_ends_though_the_calls_after_its_answer_do_not() {
    let text =
        "func test :: num n => bool (if(>(n, 9), >(spin(n), 0), >(+(work(5000, n), n), 9.5)))
        func find :: num n => num (if(test(n), n, find(+(n, 1))))
        find(1)";
    let (output, finish) = run(text, Policy::Forced, 16 << 20);
    assert_eq!((output.as_str(), finish.restarts.len()), ("9\n", 0));
    assert!(finish.sharing.helpers > 0);
}

#[test]
fn rounds_that_fit_only_one_at_a_time_still_run() {
    // Each round holds a list of 12 MB.
    let text = "func twice :: [num] l => num (+(sum(l), mix(l, 0)))
        rounds((# num n => num (twice(range(n, 750000)))), 4)";
    let one_thread = Folder::with("a.lsh", source(text)).lamb(&["run", "--threads=1", "a.lsh"]);
    one_thread.prints(&run(text, Policy::Forced, 16 << 20).0);
    assert!(run(text, Policy::Forced, 8 << 20).0.contains("memory"));
}

#[test]
fn a_program_with_nothing_to_share_starts_no_thread() {
    let sequence = "func run :: num n, num x => num (if(<(n, 1), x, run(-(n, 1), work(9, x))))";
    let text = source(&format!("{sequence} run(300000, 0)"));
    let program = Language::from_id("lambdish").unwrap().compile(&text).unwrap();
    let optimiser = lamb_opt::Settings { helpers: 3, ..lamb_opt::Settings::default() };
    let settings = Settings { optimiser, ..Settings::default() };
    assert!(!lamb_jit::compile(&program, &settings).unwrap().firings.contains_key("parallelise"));
}

#[test]
fn a_long_run_gets_help_even_if_its_first_task_is_one_loop() {
    let (output, finish) = run("+(work(9000000, 1), work(9000001, 2))", Policy::Thrifty, 16 << 20);
    assert_eq!(output, "2.432791\n");
    assert!(finish.sharing.helpers > 0);
}

#[test]
fn the_time_limit_and_the_memory_limit_stop_all_threads() {
    let folder = Folder::with("spins.lsh", source("rounds(spin, 9)"))
        .and("grows.lsh", source("rounds((# num n => num (+(n, mix(range(1, 1000000000), sum(range(1, 1000000000)))))), 9)"))
        .and("dives.lsh", source("func dive :: num n => num (/(dive(+(n, 1)), 2)) rounds(dive, 9)"));
    folder.lamb(&["run", "--jit", "--timeout", "0.2", "spins.lsh"]).fails(70, "spins.lsh:7:");
    folder.lamb(&["run", "--jit", "--max-memory", "32M", "dives.lsh"]).fails(70, "memory");
    folder.lamb(&["run", "--jit", "--max-memory", "1M", "grows.lsh"]).fails(70, "memory");
}

#[test]
fn any_number_of_threads_gives_the_same_result() {
    let folder = Folder::with("a.lsh", source("fib(32)"));
    for threads in ["1", "2", "1000"] {
        folder.lamb(&["run", "--jit", "--threads", threads, "a.lsh"]).prints("2178309\n");
    }
    folder.lamb(&["run", "--threads", "0", "a.lsh"]).fails(2, "1 or more");
}

#[test]
fn bench_gives_the_work_and_span_of_a_program_with_tasks() {
    let folder = Folder::with("a.lsh", source("rounds((# num n => num (work(2000, n))), 200)"))
        .and("b.lsh", source("work(9, 1)"));
    let ran = folder.lamb(&["bench", "--runs", "1", "--format", "json", "a.lsh", "b.lsh"]);
    let objects: Vec<Value> = ran.out.lines().map(|it| serde_json::from_str(it).unwrap()).collect();
    let figure = |pointer: &str| objects[0].pointer(pointer).and_then(Value::as_f64).unwrap();
    assert!(0.0 < figure("/span") && figure("/span") < figure("/work"));
    assert!(figure("/estimated_speed_up/8") < figure("/estimated_speed_up/64"));
    let has_cores = std::thread::available_parallelism().unwrap().get() > 1;
    assert_eq!(objects[0]["threads"]["cpu"]["median"].is_number(), has_cores);
    assert!(objects[1].get("span").is_none() && objects[1].get("threads").is_none());
    let table = folder.lamb(&["bench", "--runs", "1", "a.lsh"]).out;
    assert!(table.contains("CPU in run") && table.contains("on 64 cores"), "{table}");
}
