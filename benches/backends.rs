//! The interpreter against the JIT, compile time included, on small runs of the workloads.

use std::io;

use criterion::{Criterion, criterion_group, criterion_main};
use lamb::{Backend, Program};

/// Each workload, with the text that sets its size and a smaller one.
const WORKLOADS: [(&str, &str, &str, &str); 5] = [
    ("fib.lsh", include_str!("workloads/fib.lsh"), "fib(39)", "fib(27)"),
    ("mergesort.lsh", include_str!("workloads/mergesort.lsh"), "run(150,", "run(2,"),
    ("pipeline.lsh", include_str!("workloads/pipeline.lsh"), "run(3000,", "run(30,"),
    ("nbody.ly", include_str!("workloads/nbody.ly"), "steps = 150000", "steps = 300"),
    ("sieve.ly", include_str!("workloads/sieve.ly"), "rounds = 100", "rounds = 1"),
];

fn backends(criterion: &mut Criterion) {
    for (name, source, full, smaller) in WORKLOADS {
        assert!(source.contains(full), "{name} has changed");
        let program =
            Program::compile(name, source.replace(full, smaller)).expect("a workload compiles");
        let mut group = criterion.benchmark_group(name);
        group.sample_size(10);
        for (label, backend) in [("interp", Backend::Interpreter), ("jit", Backend::Jit)] {
            group.bench_function(label, |bencher| {
                bencher.iter(|| {
                    program
                        .run(backend, &mut io::empty(), &mut io::sink())
                        .expect("a workload runs")
                });
            });
        }
    }
}

criterion_group!(benches, backends);
criterion_main!(benches);
