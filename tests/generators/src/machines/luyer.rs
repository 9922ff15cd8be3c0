//! A machine with a stack and named constants. Its operations test one int again and again.

use lamb_generator::choices::Choices;

const EDGES: [&str; 3] = ["4294967296", "9223372036854775807", "(0 - 9223372036854775807)"];

pub(crate) fn program(choices: &mut Choices) -> String {
    let codes = super::opcodes(choices);
    let mut text = "int : stack[8];\nint : top = 1;\nint : total;\nint : LATE;\n".to_owned();
    for (number, code) in codes.iter().enumerate() {
        text += &format!("int : OP{number} = {code};\n");
    }
    let [first, second] = [(); 2].map(|()| test(choices, "x", 2));
    text += &format!(
        "func int : kind(int : x) {{\n  if ({first}) {{ ret 1; }}\n  if ({second}) {{ ret x; }}\n  ret LATE;\n}}\n"
    );
    let mut arms = Vec::new();
    for (number, code) in codes.iter().enumerate() {
        let constant = if choices.chance(70) { format!("OP{number}") } else { code.to_string() };
        arms.push(format!("if (op == {constant}) {{ {} }}", statement(choices, 1)));
    }
    let otherwise = statement(choices, 1);
    // A constant may be read before it is set, or be set again, and then it is none.
    let early = choices.weighted(&[(3, ""), (1, "total = kind(50);"), (1, "total = LATE;")]);
    let late = choices.weighted(&[(6, ""), (1, "LATE = 3;"), (1, "LATE = i;"), (1, "OP1 = 2;")]);
    let far = choices.pick(&EDGES);
    let end = codes.len() + 6;
    text + &format!(
        "func void : step(int : op, int : x) {{\n  {}\n  else {{ {otherwise} }}\n}}
main {{
  int : i = -7;
  {early} LATE = 3;
  while (i < {end}) {{
    step(i, total - i * 3);
    out(total, top);
    if (total > 1000 || total < -1000) {{ total = i; }}
    {late} i = i + 1;
  }}
  step({far}, 1); step(2, {far});
  out(total, stack[0], stack[3]);
}}
",
        arms.join("\n  else ")
    )
}

fn test(choices: &mut Choices, name: &str, depth: usize) -> String {
    let low = choices.between(-4, 8);
    let high = low + choices.between(-1, 9);
    match choices.below(if depth == 0 { 3 } else { 5 }) {
        0 => format!("{name} {} {low}", choices.pick(&["<", "<=", ">", ">=", "==", "!="])),
        1 => format!(
            "{name} {} {low} && {name} {} {high}",
            choices.pick(&[">=", ">"]),
            choices.pick(&["<=", "<"])
        ),
        2 => format!("{name} > {high} || {name} < {low}"),
        _ => {
            let [one, other] = [(); 2].map(|()| test(choices, name, depth - 1));
            format!(
                "({one}) {} {}({other})",
                choices.pick(&["&&", "||"]),
                choices.pick(&["", "", "!"])
            )
        }
    }
}

fn statement(choices: &mut Choices, depth: usize) -> String {
    let constant = choices.between(1, 9);
    match choices.weighted(&[(3, 0), (2, 1), (1, 2), (2, 3), (1, 4), (4 * depth as u32, 5)]) {
        0 => format!("total = total + {constant};"),
        1 => "stack[top] = x; if (top < 6) { top = top + 1; }".to_owned(),
        2 => "top = top - 1; total = stack[top];".to_owned(),
        3 => format!(
            "if (kind(x) == {}) {{ total = total - op; }} else {{ total = total + LATE; }}",
            choices.between(0, 3)
        ),
        4 => "if (x >= 0 && x < 8) { stack[x] = op; }".to_owned(),
        _ => {
            let name = choices.pick(&["x", "x", "op"]);
            let [first, second] = [(); 2].map(|()| test(choices, name, 1));
            let [one, other] = [(); 2].map(|()| statement(choices, 0));
            format!("if ({first}) {{ {one} }} if ({second}) {{ {other} }}")
        }
    }
}
