//! The whole `lamb run --jit` process, on programs that do almost nothing once they are compiled.

use std::process::{Command, Stdio};

use criterion::{BenchmarkId, Criterion, SamplingMode, criterion_group, criterion_main};

/// A name, an extension, and the program of about that many lines.
type Shape = (&'static str, &'static str, fn(usize) -> String);

const SHAPES: [Shape; 5] = [
    ("one function", "ly", |lines| {
        let body = repeated(lines / 4, |n| {
            format!("if (a[{}] < {n}) {{\ntotal = total + i * {n};\n}}\ni = i + 1;\n", n % 10)
        });
        format!("int : a[10];\nmain {{\nint : i;\nint : total;\n{body}out(total);\n}}")
    }),
    ("functions with loops", "ly", |lines| {
        let body = "int : i;\nint : s;\nwhile (i < x) {\ns = s + a[i] * x;\ni = i + 1;\n}\nret s;";
        let functions =
            repeated(lines / 10, |n| format!("func int : f{n}(int : x) {{\n{body}\n}}\n"));
        format!(
            "int : a[10];\n{functions}main {{\n{}}}",
            repeated(lines / 10, |n| format!("out(f{n}(3));\n"))
        )
    }),
    ("list functions", "lsh", |lines| {
        let function = |n: usize| {
            format!(
                "func f{n} :: [num] l => [num] (\nif(empty(l),\nf{}([{n}]),\ninsert(%(head(l), 7), f{n}(tail(l))))\n)\n",
                n + 1
            )
        };
        format!(
            "{}func f{} :: [num] l => [num] (l)\nhead(f0([1]))",
            repeated(lines / 5, function),
            lines / 5
        )
    }),
    ("a chain of calls", "lsh", |lines| {
        let functions =
            repeated(lines, |n| format!("func f{n} :: num x => num (+(1, f{}(x)))\n", n + 1));
        format!("{functions}func f{lines} :: num x => num (x)\nf0(0)")
    }),
    ("one list", "lsh", |lines| {
        format!(
            "func f :: num x => [num] ([\n{}])\nhead(f(1))",
            repeated(lines, |n| format!("+(x, {n}),\n"))
        )
    }),
];

fn repeated(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(line).collect()
}

fn compile_time(criterion: &mut Criterion) {
    let folder = tempfile::tempdir().expect("there is a temporary folder");
    for (name, extension, program) in SHAPES {
        let mut group = criterion.benchmark_group(name);
        group.sample_size(10).sampling_mode(SamplingMode::Flat);
        for lines in [50, 10_000, 100_000] {
            let path = folder.path().join("program").with_extension(extension);
            std::fs::write(&path, program(lines)).expect("the folder is writable");
            let mut command = Command::new(env!("CARGO_BIN_EXE_lamb"));
            command.args(["run", "--jit"]).arg(path).stdout(Stdio::null());
            group.bench_function(BenchmarkId::from_parameter(lines), |bencher| {
                bencher.iter(|| assert!(command.status().expect("lamb starts").success()));
            });
        }
    }
}

criterion_group!(benches, compile_time);
criterion_main!(benches);
