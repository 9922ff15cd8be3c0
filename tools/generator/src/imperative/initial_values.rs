//! Sets each variable of a core program, since many compilers refuse to read one that is unset.

use super::Maker;
use super::nodes::*;
use super::variables::{Type, Variable};

impl Maker<'_> {
    pub(super) fn initial_values(&mut self, variables: Vec<Variable>) -> Vec<Stmt> {
        if !self.options.is_core {
            return Vec::new();
        }
        let dimensions = variables.iter().map(|variable| variable.sizes.len()).max().unwrap_or(0);
        let counters: Vec<Variable> = (0..dimensions).map(|_| self.new_counter()).collect();
        counters.iter().for_each(|counter| self.declare(counter, false));
        variables.iter().flat_map(|variable| zeroed(variable, &counters)).collect()
    }
}

/// An array takes one loop for each dimension.
fn zeroed(variable: &Variable, counters: &[Variable]) -> Vec<Stmt> {
    let zero = match variable.ty {
        Type::Int => int(0),
        Type::Float => float("0.0"),
        Type::Bool => boolean(false),
        Type::Text => string("none"),
    };
    let indexes: Vec<_> =
        counters[..variable.sizes.len()].iter().map(|each| named(each.name)).collect();
    let mut statements = vec![assign(&indexed(variable.name, indexes.clone()), zero)];
    for (counter, &size) in indexes.into_iter().zip(&variable.sizes).rev() {
        statements.push(increase(&counter, int(1)));
        statements =
            vec![assign(&counter, int(0)), while_loop(counter.with(LESS, int(size)), statements)];
    }
    statements
}
