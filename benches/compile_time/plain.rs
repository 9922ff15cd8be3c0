//! Ordinary programs of any length, which do almost nothing once they are compiled.

use crate::shapes::repeated;

/// A name, an extension, and the program of about that many lines.
type Plain = (&'static str, &'static str, fn(usize) -> String);

pub(crate) const PROGRAMS: [Plain; 5] = [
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
