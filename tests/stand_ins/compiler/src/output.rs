//! Writes values, lines and listings in a dialect's habits.

use std::io::Write;

use crate::dialect::{Floats, Habits};
use crate::quads::{Item, Program, Quad, Value};

/// Writes one line, and ends the process if nobody reads the output any more.
pub(crate) fn say(line: &str) {
    if writeln!(std::io::stdout(), "{line}").is_err() {
        std::process::exit(1);
    }
}

pub(crate) fn before(program: &Program, habits: &Habits) {
    if habits.listing {
        say("Compilation successful\n=== Quadruples ===");
        for (number, (quad, _)) in program.quads.iter().enumerate() {
            say(&format!("{number}: ({})", listed(quad, program)));
        }
        say("=== Execution ===");
    }
}

pub(crate) fn after(habits: &Habits) {
    if habits.farewell {
        say("Program finished.");
    }
}

fn listed(quad: &Quad, program: &Program) -> String {
    match quad {
        Quad::Binary(op, a, b, c) => {
            format!("{op:?}, {}, {}, {}", a.address(), b.address(), c.address())
        }
        Quad::Negate(a, c) => format!("Negate, {}, _, {}", a.address(), c.address()),
        Quad::Assign(a, c) => format!("Assign, {}, _, {}", a.address(), c.address()),
        Quad::Goto(target) => format!("Goto, _, _, {target}"),
        Quad::GotoFalse(a, target) => format!("GotoF, {}, _, {target}", a.address()),
        Quad::Param(a) => format!("Param, {}, _, _", a.address()),
        Quad::Gosub(index) => format!("Gosub, {}, _, _", program.functions[*index].name),
        Quad::Leave => "Return, _, _, _".into(),
        Quad::NoResult => "EndFunc, _, _, _".into(),
        Quad::Print(items) => {
            let shown = items.iter().map(|item| match item {
                Item::Text(text) => format!("{text:?}"),
                Item::Value(place) => place.address().to_string(),
            });
            format!("Print, _, _, [{}]", Vec::from_iter(shown).join(" "))
        }
    }
}

pub(crate) fn print(items: &[String], habits: &Habits) {
    let separator = if habits.item_per_line { format!("\n{}", habits.prefix) } else { " ".into() };
    say(&format!("{}{}", habits.prefix, items.join(&separator)));
}

pub(crate) fn value(value: Value, floats: Floats) -> String {
    match (value, floats) {
        (Value::Int(number), _) => number.to_string(),
        (Value::Bool(truth), Floats::Python) => if truth { "True" } else { "False" }.into(),
        (Value::Bool(truth), Floats::Go | Floats::SixDecimals) => truth.to_string(),
        (Value::Float(x), Floats::Python) => shortest(x, 16, ".0").to_lowercase(),
        (Value::Float(x), Floats::Go) if x == f64::INFINITY => "+Inf".into(),
        (Value::Float(x), Floats::Go) => shortest(x, 6, "").replace("inf", "Inf"),
        (Value::Float(x), Floats::SixDecimals) => format!("{x:.6}").to_lowercase(),
    }
}

/// Writes the shortest digits, with an exponent below -4 or from `limit` up.
fn shortest(x: f64, limit: i32, after_whole: &str) -> String {
    let scientific = format!("{x:e}");
    let Some((digits, exponent)) = scientific.split_once('e') else { return scientific };
    let exponent: i32 = exponent.parse().unwrap_or(0);
    if !(-4..limit).contains(&exponent) {
        return format!("{digits}e{exponent:+03}");
    }
    format!("{x}{}", if x.fract() == 0.0 { after_whole } else { "" })
}
