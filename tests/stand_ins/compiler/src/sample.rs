//! Writes a program such as a student keeps among their tests.

use crate::dialect::{Dialect, Loop, Role, Vars};

/// Gives a valid program of 25 lines in the dialect.
pub(crate) fn program(dialect: &Dialect) -> String {
    use Role::{
        Do, Else, End, Float, If, Int, Main, Print, Program, Return, Then, Var, Void, While,
    };
    let [program, var, int, float, void, main, end] =
        [Program, Var, Int, Float, Void, Main, End].map(|role| dialect.word(role));
    let [when, then, otherwise, repeat, act, print, give] =
        [If, Then, Else, While, Do, Print, Return].map(|role| dialect.word(role));
    let Dialect { quote, not_equal, ending, after_if, after_loop, after_function, .. } = dialect;
    let typed = |names: &str, ty: &str| {
        if dialect.type_first { format!("{ty} {names}") } else { format!("{names} : {ty}") }
    };
    let (counters, average, local) =
        (typed("i, total", int), typed("mean", float), typed("scaled", float));
    let (amount, weight, side) = (typed("amount", int), typed("weight", float), typed("side", int));
    let (vars, more, vars_end) = match dialect.vars {
        Vars::Once => (var.to_owned(), "", ""),
        Vars::Each => (var.to_owned(), var, ""),
        Vars::Colon => (format!("{var}:"), "", ""),
        Vars::Braces => (format!("{var} {{"), "", "}"),
    };
    let [open, middle, close] = dialect.body.map(|marks| marks.join(" "));
    let test = format!("{repeat} (i < 5)");
    let (loop_start, loop_end) = match dialect.looping {
        Loop::WhileDo => (format!("{test} {act}"), after_loop.to_string()),
        Loop::While => (test, after_loop.to_string()),
        Loop::DoWhile => (act.to_owned(), format!(" {test};")),
    };
    let else_then = if dialect.then_after_else { then } else { "" };
    let parentheses = if dialect.main_parentheses { "()" } else { "" };
    let (main_open, main_close) = if dialect.main_braces { ("{", "}") } else { ("", "") };
    let text = format!(
        "{program} squares;
{vars} {counters};
\t{more} {average}; {vars_end}
{void} report({amount}, {weight}) {open}
\t{vars} {local}; {vars_end} {middle}
\tscaled = amount * weight;
\t{print}({quote}scaled total{quote}, scaled);
{close}{after_function}
{int} square({side}) {open} {middle}
\t{give} side * side;
{close}{after_function}
{main}{parentheses} {main_open}
\ti = 1;
\ttotal = 0;
\t{loop_start} {{
\t\ttotal = total + square(i);
\t\ti = i + 1;
\t}}{loop_end}
\tmean = total / 4.0;
\t{when} (total {not_equal} 0) {then} {{
\t\treport(total, mean - 0.25);
\t}} {otherwise} {else_then} {{
\t\t{print}({quote}nothing to add{quote});
\t}}{after_if}
{main_close} {end}{ending}"
    );
    // The words that a dialect does without leave gaps, which are closed here.
    let tidy = |line: &str| {
        "    ".repeat(line.matches('\t').count())
            + &Vec::from_iter(line.split_whitespace()).join(" ")
    };
    Vec::from_iter(text.lines().map(tidy)).join("\n")
}
