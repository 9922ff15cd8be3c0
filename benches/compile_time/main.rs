//! Measures compile time, and how it grows with a program's size. Each figure is the median for a
//! whole `lamb run` process. The benchmark fails if a ratio or the peak memory exceeds its bound.
//!
//! An argument picks the rows whose names contain it.

mod plain;
mod shapes;

use std::process::{Command, ExitCode, Stdio};
use std::time::Instant;

use shapes::*;
use wait4::Wait4;

const RUNS: usize = 5;
const MAX_GROWTH: f64 = 15.0;
const MAX_MIB: u64 = 200;
const MAX_SLOWDOWN: f64 = 1.2;

/// A file name, a back end, a starting size, and a function that writes the program at any size.
type Shape = (&'static str, &'static str, usize, fn(usize) -> String);

/// Nesting stops at 5,000 levels, so the shapes that nest start small.
const SHAPES: [Shape; 15] = [
    ("waiting_operands.lsh", "--jit", 400, waiting_operands),
    ("temporaries.quads", "--jit", 3000, temporaries),
    ("nested_loops.ly", "--jit", 400, nested_loops),
    ("nested_appends.lsh", "--jit", 400, nested_appends),
    ("many_parameters.ly", "--jit", 8200, many_parameters),
    ("reassigned_parameters.ly", "--jit", 1000, reassigned_parameters),
    ("local_arrays.ly", "--jit", 1000, local_arrays),
    ("big_frame.lsh", "--jit", 700, big_frame),
    ("loop_after_data.ly", "--jit", 3100, loop_after_data),
    ("shared_call.lsh", "--jit", 500, shared_call),
    ("stack_then_heap.lsh", "--jit", 500_000, stack_then_heap),
    ("text_append.ly", "--jit", 400_000, text_append),
    ("text_append.ly", "--interp", 400_000, text_append),
    ("array_argument.japtor", "--jit", 100_000, array_argument),
    ("array_argument.japtor", "--interp", 100_000, array_argument),
];

fn main() -> ExitCode {
    let filter = std::env::args().skip(1).find(|arg| !arg.starts_with('-')).unwrap_or_default();
    let is_wanted = |name: &str| name.contains(&filter);
    let mut is_within_bounds = true;

    println!("{:<34}{:>12}{:>12}{:>12}", "Lines", 50, 10_000, 100_000);
    for (name, extension, program) in plain::PROGRAMS.into_iter().filter(|each| is_wanted(each.0)) {
        let [small, medium, large] = [50, 10_000, 100_000]
            .map(|lines| measure(&format!("a.{extension}"), "--jit", [program(lines)])[0].ms);
        println!("{name:<34}{small:>9.1} ms{medium:>9.0} ms{large:>9.0} ms");
    }

    println!(
        "\n{:<34}{:>12}{:>12}{:>12}{:>8}{:>10}",
        "Shape", "Size", "Time", "At 10 times", "Ratio", "Peak"
    );
    for (name, backend, size, program) in SHAPES.into_iter().filter(|each| is_wanted(each.0)) {
        let [small, large] = measure(name, backend, [program(size), program(10 * size)]);
        let label = format!("{name} {backend}");
        let growth = large.ms / small.ms;
        println!(
            "{label:<34}{size:>12}{:>9.0} ms{:>9.0} ms{growth:>8.1}{:>6} MiB",
            small.ms, large.ms, large.mib
        );
        // That program does a hundred times the work, however it is run.
        let max_growth = if name == "shared_call.lsh" { 10.0 * MAX_GROWTH } else { MAX_GROWTH };
        is_within_bounds &= growth <= max_growth && large.mib < MAX_MIB;
    }

    println!(
        "\n{:<34}{:>12}{:>12}{:>8}",
        "Hot loop, less its compile time", "Alone", "Crowded", "Ratio"
    );
    for (name, program) in CROWDED.into_iter().filter(|each| is_wanted(each.0)) {
        let variants = [(false, true), (false, false), (true, true), (true, false)];
        let times =
            measure("a.ly", "--jit", variants.map(|(is_crowded, runs)| program(is_crowded, runs)));
        let [alone, crowded] = [0, 2].map(|at| times[at].ms - times[at + 1].ms);
        println!("{name:<34}{alone:>9.0} ms{crowded:>9.0} ms{:>8.2}", crowded / alone);
        is_within_bounds &= crowded / alone <= MAX_SLOWDOWN;
    }
    if is_within_bounds { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}

/// A name, and a function that writes the program. Its arguments say whether much idle code
/// surrounds the hot loop, and whether the loop runs at full length.
type Crowded = (&'static str, fn(bool, bool) -> String);

const CROWDED: [Crowded; 3] = [
    ("loop_after_data", |is_crowded, runs| {
        let condition = if runs { "i < 200000" } else { "i < 2" };
        loop_after_data(if is_crowded { 10_000 } else { 100 }).replace("i < 20000", condition)
    }),
    ("matmul_array, beside a function", |is_crowded, runs| {
        let idle = format!(
            "func int : idle(int : x) {{ int : y;\n{}ret y; }}\nmain {{",
            idle_lines(is_crowded)
        );
        let call = "if (total == 1) { out(idle(total), idle(sum)); }\n  out(total";
        matmul_array(runs).replace("main {", &idle).replace("out(total", call)
    }),
    ("matmul_array, in the same one", |is_crowded, runs| {
        let idle = format!(
            "int : x; int : y;\nx = a[0, 0];\nif (x == 77) {{\n{}out(y); }}\nwhile (rounds",
            idle_lines(is_crowded)
        );
        matmul_array(runs).replace("while (rounds", &idle)
    }),
];

fn matmul_array(runs: bool) -> String {
    let rounds = if runs { "rounds = 48" } else { "rounds = 1" };
    include_str!("../workloads/matmul_array.ly").replace("rounds = 12", rounds)
}

fn idle_lines(is_crowded: bool) -> String {
    repeated(if is_crowded { 5000 } else { 1 }, |i| {
        format!("if (x > {i}) {{ y = y + x * {i}; }}\n")
    })
}

struct Figures {
    ms: f64,
    mib: u64,
}

/// Alternates between the programs, so that a change in the machine's speed affects them all.
fn measure<const N: usize>(name: &str, backend: &str, programs: [String; N]) -> [Figures; N] {
    let files = programs.map(|program| {
        let file = tempfile::NamedTempFile::with_suffix(name).expect("there is a temporary folder");
        std::fs::write(&file, program).expect("the folder is writable");
        file
    });
    let mut samples = [(); N].map(|()| Vec::new());
    for _ in 0..RUNS {
        for (file, samples) in files.iter().zip(&mut samples) {
            let mut command = Command::new(env!("CARGO_BIN_EXE_lamb"));
            command
                .args(["run", backend, "--max-memory", "128M"])
                .arg(file.path())
                .stdout(Stdio::null());
            let start = Instant::now();
            let usage = command.spawn().and_then(|child| child.wait4()).expect("lamb starts");
            assert!(usage.status.success(), "{name} fails");
            samples.push(Figures {
                ms: start.elapsed().as_secs_f64() * 1000.0,
                mib: usage.rusage.maxrss >> 20,
            });
        }
    }
    samples.map(|mut samples| {
        samples.sort_by(|one, other| one.ms.total_cmp(&other.ms));
        samples.swap_remove(RUNS / 2)
    })
}
