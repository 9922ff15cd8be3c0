//! Calls that show whether an array argument behaves as a copy.

use super::Maker;
use super::nodes::*;
use super::variables::{Type, Variable, next_name};

/// What the callee does before it reads its array.
#[derive(Clone, Copy)]
enum Effect {
    Nothing,
    WritesOnOnePath,
    WritesTheGlobal,
    CallsAWriter,
}

impl Maker<'_> {
    pub(super) fn array_argument_call(&mut self) -> Vec<Stmt> {
        let sizes = self.choices.pick(&[vec![4], vec![2, 3], vec![70]]);
        let [passed, parameter] = [(); 2]
            .map(|()| Variable { sizes: sizes.clone(), ..self.new_variable(Type::Int, false) });
        let indexes: Vec<_> = sizes.iter().map(|&size| self.choices.between(0, size - 1)).collect();
        let [outer, inner] = [&passed, &parameter].map(|each| indexed(each.name, ints(&indexes)));
        let flag = self.new_counter();
        let effect = self.choices.pick(&[
            Effect::Nothing,
            Effect::WritesOnOnePath,
            Effect::WritesTheGlobal,
            Effect::CallsAWriter,
        ]);
        let is_written_by_argument = self.choices.chance(35);
        let write = increase(&outer, int(1));
        let call_of_writer = |maker: &mut Self| {
            call(maker.helper(&[], vec![write.clone(), returning(Some(outer.clone()))]), Vec::new())
        };

        let mut body = match effect {
            Effect::Nothing => Vec::new(),
            Effect::WritesOnOnePath => {
                vec![if_then(named(flag.name).with(GREATER, int(0)), vec![assign(&inner, int(99))])]
            }
            Effect::WritesTheGlobal => vec![write.clone()],
            Effect::CallsAWriter => {
                let value = call_of_writer(self);
                vec![self.print(value)]
            }
        };
        body.push(returning(Some(inner)));
        let callee = self.helper(&[parameter, flag], body);
        let second = match is_written_by_argument {
            true => call_of_writer(self),
            false => self.expression(Type::Int, 0),
        };
        let value = self.expression(Type::Int, 1);
        let result = call(callee, vec![named(passed.name), second]);
        match (effect, is_written_by_argument) {
            (Effect::Nothing | Effect::WritesOnOnePath, false) => self.declare(&passed, true),
            (Effect::WritesTheGlobal | Effect::CallsAWriter, _) | (_, true) => {
                self.globals.push(passed);
            }
        }
        vec![assign(&outer, value), self.print(result), self.print(outer)]
    }

    /// Adds a function that gives an int, and returns its name. No random call goes to it.
    fn helper(&mut self, parameters: &[Variable], body: Vec<Stmt>) -> &'static str {
        let name = next_name(&["peek", "poke", "glance"], &mut self.names.helpers);
        self.add_function(name, parameters, Some(Type::Int), |_| body);
        name
    }
}
