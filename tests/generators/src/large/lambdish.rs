//! One function far larger than the others, with hundreds of operands waiting at once.

use lamb_generator::choices::Choices;
use lamb_generator::lambdish::code::Code;
use lamb_generator::lambdish::{Draft, draft};

use super::Size;

/// How many terms there are in the shallow parts of the body.
const TERMS_PER_PART: usize = 30;

pub(super) fn program(size: Option<Size>, choices: &mut Choices) -> String {
    let mut draft = draft(false, choices);
    if let Some(size) = size {
        draft = with_large_function(draft, size, choices);
    }
    draft.text(false)
}

/// The new entry calls the large function, and lists copies of the old entry's value.
fn with_large_function(draft: Draft, size: Size, choices: &mut Choices) -> Draft {
    let Draft { functions, entry: rest, ty: result } = draft;
    let names: Vec<String> = (0..size.parameters).map(|index| format!("v{index}")).collect();
    let mut parts = vec![nested_terms(choices, &names, size.waiting)];
    for _ in 0..size.steps / TERMS_PER_PART {
        parts.push(nested_terms(choices, &names, TERMS_PER_PART));
    }
    parts.extend((0..size.values).map(|_| term(choices, &names)));
    let parameters: Vec<String> = names.iter().map(|name| format!("num {name}")).collect();
    // The total decides how many copies there are, which shows it whatever type they have.
    let text = format!(
        "func total :: [num] a => num (if(empty(a), 0, +(head(a), total(tail(a)))))\n\n\
             func huge :: {} => [num] ([\n    {}\n])\n\n\
             func copies :: num n, {result} a => [{result}] (\n    \
             if(<(n, 1), [{result}], insert(a, copies(-(n, 1), a)))\n)\n\n",
        parameters.join(", "),
        parts.join(",\n    "),
    );
    let calls = [(); 2].map(|()| {
        let arguments = names.iter().map(|_| Code::word(choices.below(50)));
        Code::call("huge", Vec::from_iter(arguments))
    });
    let total = Code::call("total", [Code::call("append", calls)]);
    let remainder = Code::call("%", [total, Code::word(31)]);
    let entry = Code::call("copies", [Code::call("+", [remainder, Code::word(31)]), rest]);
    Draft { functions: functions + &text, entry, ty: result.list() }
}

fn nested_terms(choices: &mut Choices, names: &[String], count: usize) -> String {
    let opened: String = (0..count)
        .map(|_| format!("{}({}, ", choices.pick(&["+", "-"]), term(choices, names)))
        .collect();
    opened + "0" + &")".repeat(count)
}

fn term(choices: &mut Choices, names: &[String]) -> String {
    let name = choices.pick(names);
    let number = choices.below(500);
    match choices.weighted(&[(10, "+"), (10, "*"), (1, "if")]) {
        "if" => format!("if(<({name}, 25), {number}, {name})"),
        operator => format!("{operator}({name}, {number})"),
    }
}
