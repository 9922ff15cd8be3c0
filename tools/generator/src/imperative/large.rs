//! One function far larger than the others, with hundreds of values alive at once.

use super::variables::{Type, Variable};
use super::{Body, Maker, block};
use crate::choices::{Choices, nth_name};
use crate::large::Size;

const NAME: &str = "huge";

#[derive(Clone, Copy)]
enum Step {
    Plain,
    Guarded,
    Printed,
}

/// It cannot fail, since ints change only by small steps.
fn step(choices: &mut Choices, source: &str) -> String {
    format!("{source} {} {}", choices.pick(&["+", "-"]), 1 + choices.below(9))
}

impl Maker<'_> {
    /// Adds the function, and returns a line that calls it twice.
    pub(super) fn large_calls(&mut self, size: Size) -> String {
        let variables: Vec<Variable> = (0..size.values.max(size.parameters))
            .map(|index| Variable {
                name: nth_name(&["va", "vb", "vc", "vd"], index),
                ty: if index % 5 == 4 { Type::Float } else { Type::Int },
                sizes: Vec::new(),
                is_assignable: true,
            })
            .collect();
        let body = Body { variables: variables.clone(), result: Some(None), ..Body::default() };
        let outer = std::mem::replace(&mut self.body, body);

        let mut lines = Vec::new();
        for pair in variables[size.parameters - 1..].windows(2) {
            let source = if pair[0].ty == Type::Int { &pair[0] } else { &variables[0] };
            let value = step(self.choices, &source.name);
            lines.push(self.assignment(&pair[1].name, &value));
        }
        let mut middle = Vec::new();
        for _ in 0..size.steps {
            middle.extend(self.large_step(&variables));
        }
        if self.choices.chance(50) {
            let (counter, course, bound) =
                (self.declared_counter(), self.short_course(), self.any_bound());
            let frame = self.frame(&counter, course, bound);
            middle = self.loop_lines(frame, middle);
        }
        lines.extend(middle);
        // Each left operand waits until the innermost difference is known.
        for group in variables.chunks(size.waiting) {
            let names: Vec<&str> = group.iter().map(|each| each.name.as_str()).collect();
            let nested = names.join(" * 2 - (") + &")".repeat(names.len() - 1);
            lines.push((self.dialect.print)(&nested));
        }
        if self.dialect.always_returns {
            lines.push(self.return_line());
        }

        let header = self.dialect.header(None, NAME, &variables[..size.parameters]);
        let text = self.function_text(&header, size.parameters, lines);
        self.definitions.push(text);
        self.body = outer;
        let arguments: Vec<String> = variables[..size.parameters]
            .iter()
            .map(|each| match each.ty == Type::Float {
                true => format!("{}.5", self.choices.below(50)),
                false => self.choices.below(50).to_string(),
            })
            .collect();
        let call = format!("{NAME}({});", arguments.join(", "));
        // With two calls, the arguments are not constants inside the function.
        format!("{call} {}", call.replacen('(', "(1 + ", 1))
    }

    fn large_step(&mut self, variables: &[Variable]) -> Vec<String> {
        let [target, source] = [(); 2].map(|()| self.choices.pick(variables));
        let value =
            step(self.choices, if source.ty == target.ty { &source.name } else { &target.name });
        let line = self.assignment(&target.name, &value);
        match self.choices.weighted(&[(90, Step::Plain), (6, Step::Guarded), (2, Step::Printed)]) {
            Step::Plain => vec![line],
            Step::Guarded => {
                self.ended(block(&format!("if ({} < {}) {{", source.name, target.name), vec![line]))
            }
            Step::Printed => vec![line, (self.dialect.print)(&source.name)],
        }
    }
}
