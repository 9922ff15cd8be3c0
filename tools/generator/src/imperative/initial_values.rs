//! Sets each variable of a core program, since many compilers refuse to read one that is unset.

use super::variables::{Type, Variable};
use super::{Maker, block};

impl Maker<'_> {
    pub(super) fn initial_values(&mut self, variables: Vec<Variable>) -> Vec<String> {
        let wanted = variables.iter().filter(|_| self.options.is_core).collect::<Vec<_>>();
        let deepest = wanted.iter().map(|variable| variable.sizes.len()).max().unwrap_or(0);
        let counters: Vec<Variable> = (0..deepest).map(|_| self.new_counter()).collect();
        counters.iter().for_each(|counter| self.declare(counter, false));
        wanted.into_iter().flat_map(|variable| self.zeroed(variable, &counters)).collect()
    }

    fn zeroed(&self, variable: &Variable, counters: &[Variable]) -> Vec<String> {
        let zero = match variable.ty {
            Type::Int => "0",
            Type::Float => "0.0",
            Type::Bool => self.dialect.bools[1],
            Type::Text => "\"none\"",
        };
        let indexes: Vec<_> =
            counters.iter().take(variable.sizes.len()).map(|each| &each.name).collect();
        let store = self.assignment(&self.dialect.indexed(&variable.name, &indexes), zero);
        indexes.iter().zip(&variable.sizes).rev().fold(vec![store], |inner, (counter, size)| {
            let body = [inner, vec![self.assignment(counter, &format!("{counter} + 1"))]].concat();
            let header = format!("while ({counter} < {size}) {}", self.dialect.loop_body);
            [vec![self.assignment(counter, "0")], self.ended(block(&header, body))].concat()
        })
    }
}
