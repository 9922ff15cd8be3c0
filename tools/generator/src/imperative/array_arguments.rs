//! Calls that show whether an array argument behaves as a copy.

use super::variables::{Type, Variable};
use super::{Body, Maker, block};
use crate::choices::nth_name;

/// What the callee does before it reads its array.
#[derive(Clone, Copy)]
enum Effect {
    Nothing,
    WritesOnOnePath,
    WritesTheGlobal,
    CallsAWriter,
}

impl Maker<'_> {
    pub(super) fn array_argument_call(&mut self) -> Vec<String> {
        let dialect = self.dialect;
        let sizes = self.choices.pick(&[vec![4], vec![2, 3], vec![70]]);
        let [passed, parameter] = [(); 2]
            .map(|()| Variable { sizes: sizes.clone(), ..self.new_variable(Type::Int, false) });
        let at: Vec<usize> = sizes.iter().map(|&size| self.choices.below(size as usize)).collect();
        let [outer, inner] = [&passed, &parameter].map(|each| dialect.indexed(&each.name, &at));
        let flag = self.new_counter();
        let effect = self.choices.pick(&[
            Effect::Nothing,
            Effect::WritesOnOnePath,
            Effect::WritesTheGlobal,
            Effect::CallsAWriter,
        ]);
        let is_written_by_argument = self.choices.chance(35);
        let write = self.assignment(&outer, &format!("{outer} + 1"));
        let writer = |maker: &mut Self| {
            maker.helper(&[], vec![write.clone(), format!("return {outer};")]) + "()"
        };

        let mut body = match effect {
            Effect::Nothing => Vec::new(),
            Effect::WritesOnOnePath => {
                block(&format!("if ({} > 0) {{", flag.name), vec![self.assignment(&inner, "99")])
            }
            Effect::WritesTheGlobal => vec![write.clone()],
            Effect::CallsAWriter => vec![(dialect.print)(&writer(self))],
        };
        body.push(format!("return {inner};"));
        let callee = self.helper(&[parameter, flag], body);
        let second = match is_written_by_argument {
            true => writer(self),
            false => self.expression(Type::Int, 0).text,
        };
        let value = self.expression(Type::Int, 1).text;
        let call = format!("{callee}({}, {second})", passed.name);
        match (effect, is_written_by_argument) {
            (Effect::Nothing | Effect::WritesOnOnePath, false) => self.declare(&passed, true),
            (Effect::WritesTheGlobal | Effect::CallsAWriter, _) | (_, true) => {
                self.globals.push(passed);
            }
        }
        vec![self.assignment(&outer, &value), (dialect.print)(&call), (dialect.print)(&outer)]
    }

    /// Adds a function that gives an int, and returns its name. No random call goes to it.
    fn helper(&mut self, parameters: &[Variable], lines: Vec<String>) -> String {
        let name = nth_name(&["peek", "poke", "glance"], self.names.helpers);
        self.names.helpers += 1;
        let result = Some(Type::Int);
        let body = Body { variables: parameters.to_vec(), result: Some(result), ..Body::default() };
        let outer = std::mem::replace(&mut self.body, body);
        let header = self.dialect.header(result, &name, parameters);
        let text = self.function_text(&header, parameters.len(), lines);
        self.definitions.push(text);
        self.body = outer;
        name
    }
}
