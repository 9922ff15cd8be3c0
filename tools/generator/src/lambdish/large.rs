//! One function far larger than the others, with hundreds of operands waiting at once.

use super::Maker;
use super::code::{Code, Type};
use crate::large::Size;

/// How many terms there are in the shallow parts of the body.
const TERMS_PER_PART: usize = 30;

impl Maker<'_> {
    /// The text of the function, and an entry that lists copies of `rest`, which has type `result`.
    pub(super) fn large_function(
        &mut self,
        size: Size,
        rest: Code,
        result: &Type,
    ) -> (String, Code) {
        let names: Vec<String> = (0..size.parameters).map(|index| format!("v{index}")).collect();
        let mut parts = vec![self.nested_terms(&names, size.waiting)];
        for _ in 0..size.steps / TERMS_PER_PART {
            parts.push(self.nested_terms(&names, TERMS_PER_PART));
        }
        parts.extend((0..size.values).map(|_| self.term(&names)));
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
            let arguments = names.iter().map(|_| Code::word(self.choices.below(50)));
            Code::call("huge", Vec::from_iter(arguments))
        });
        let total = Code::call("total", [Code::call("append", calls)]);
        let remainder = Code::call("%", [total, Code::word(31)]);
        (text, Code::call("copies", [Code::call("+", [remainder, Code::word(31)]), rest]))
    }

    fn nested_terms(&mut self, names: &[String], count: usize) -> String {
        let opened: String = (0..count)
            .map(|_| format!("{}({}, ", self.choices.pick(&["+", "-"]), self.term(names)))
            .collect();
        opened + "0" + &")".repeat(count)
    }

    fn term(&mut self, names: &[String]) -> String {
        let (name, number) = (self.choices.pick(names), self.choices.below(500));
        match self.choices.weighted(&[(10, "+"), (10, "*"), (1, "if")]) {
            "if" => format!("if(<({name}, 25), {number}, {name})"),
            operator => format!("{operator}({name}, {number})"),
        }
    }
}
