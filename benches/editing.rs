//! How long the language server takes from an edit to its diagnostics, as an editor sees it.

#![allow(clippy::unwrap_used)]

#[path = "../tests/support/editor.rs"]
mod editor;

use std::time::Instant;

use editor::Editor;
use serde_json::json;

const EDITS: usize = 60;

/// For each language: a program's start, a ten-line function in which `@` stands for a number, and
/// the program's end.
const SHAPES: [(&str, [&str; 3]); 5] = [
    (
        "lambdish",
        [
            "",
            "// Number @.\nfunc f@ :: num n, [num] items => num (\n  if(empty(items),\n    *(n, 2),\n    if(<(head(items), n),\n      +(head(items), f@(-(n, 1), tail(items))),\n      f0(%(n, 7), tail(items))\n    )\n  )\n)\n",
            "f0(1, [2])",
        ],
    ),
    (
        "luyer",
        [
            "",
            "func int : f@(int : n, int : m) {\n  int : sum = 0;\n  while (n < m * 2) {\n    if (sum > 10 && n != 3) {\n      sum = sum + f0(n - 1, m);\n    } else { out(\"n is\", n); }\n    n = n + 1;\n  }\n  ret sum;\n}\n",
            "main { out(f0(1, 2)); }",
        ],
    ),
    (
        "babyduck",
        [
            "program p;\n",
            "int f@(n : int, m : int) {\n  var sum : int;\n  while (n < m * 2) do {\n    if (sum > 10 and n != 3) {\n      sum = sum + f0(n - 1, m);\n    } else { print(\"n is\", n); };\n    n = n + 1;\n  };\n  return sum;\n}\n",
            "main { print(f0(1, 2)); } end",
        ],
    ),
    (
        "roonie",
        [
            "program p;\n",
            "function int f@(int n, int m) {\n  var int sum = 0;\n  while (n < m * 2) {\n    if (sum > 10 & n <> 3) {\n      sum = sum + f0(n - 1, m);\n    } else print(\"n is\", n);\n    n = n + 1;\n  }\n  return sum;\n}\n",
            "main { print(f0(1, 2)); }",
        ],
    ),
    (
        "japtor",
        [
            "program p;\n",
            "function int f@(int n, int m) {\n  var int sum;\n  while (n < m * 2) {\n    if (sum > 10 && n != 3) {\n      assign sum = sum + f0(n - 1, m);\n    } else { write(n); }\n    assign n = n + 1;\n  }\n  return sum;\n}\n",
            "function void main() { write(f0(1, 2)); }",
        ],
    ),
];

fn main() {
    println!(
        "| Language | 1,000 lines: median | slowest | 10,000 lines: median | slowest | Growth |"
    );
    println!("| --- | ---: | ---: | ---: | ---: | ---: |");
    for (language, [start, function, end]) in SHAPES {
        let [small, large] = [100, 1000].map(|count| {
            let functions = (0..count).map(|number| function.replace('@', &number.to_string()));
            times(language, &format!("{start}{}{end}\n", functions.collect::<String>()))
        });
        let [small_median, large_median] = [&small, &large].map(|times| times[EDITS / 2]);
        let columns = [small_median, small[EDITS - 1], large_median, large[EDITS - 1]];
        let columns = columns.map(|time| format!("{time:.1} ms")).join(" | ");
        println!("| {language} | {columns} | {:.1} |", large_median / small_median);
    }
}

/// Returns the sorted times of the edits, in milliseconds. Each edit types or deletes a character
/// at a random place, which usually makes a syntax error, and is then undone.
fn times(language: &str, text: &str) -> Vec<f64> {
    let mut editor = Editor::start(env!("CARGO_BIN_EXE_lamb"), json!({}));
    assert!(editor.open(language, text).is_empty());
    let lines = Vec::from_iter(text.lines());
    let mut random = fastrand::Rng::with_seed(1);
    let edit = |_| {
        let line = random.usize(..lines.len());
        let indent = lines[line].len() - lines[line].trim_start().len();
        let column = random.usize(indent..lines[line].len());
        let typed = *random.choice(&["", "", "x", "(", ")", "{", "}", ";", "\""]).unwrap();
        let removed = &lines[line][column..column + usize::from(typed.is_empty())];
        let change = |old: &str, new: &str| {
            let [start, end] =
                [0, old.len()].map(|more| json!({ "line": line, "character": column + more }));
            json!({ "range": { "start": start, "end": end }, "text": new })
        };
        // The best of three leaves out what else the machine was doing.
        let attempt = |_| {
            let start = Instant::now();
            editor.change(change(removed, typed));
            let time = start.elapsed().as_secs_f64() * 1000.0;
            assert!(editor.change(change(typed, removed)).is_empty());
            time
        };
        (0..3).map(attempt).fold(f64::INFINITY, f64::min)
    };
    let mut times: Vec<f64> = (0..EDITS).map(edit).collect();
    times.sort_by(f64::total_cmp);
    times
}
