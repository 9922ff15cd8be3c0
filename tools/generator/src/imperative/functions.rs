//! Functions, their recursion, and calls of them.

use super::expressions::Expression;
use super::variables::{Type, Variable};
use super::{Body, MAX_COST, Maker, block};
use crate::choices::nth_name;

const MAX_FUNCTIONS: usize = 4;
const DEEPEST_RECURSION: usize = 3;
/// The most calls that a recursion which forks in two makes.
const MAX_RECURSIVE_CALLS: usize = 15;

#[derive(Clone)]
pub(super) struct Function {
    name: String,
    /// A recursive function's first is its counter.
    parameters: Vec<Variable>,
    result: Option<Type>,
    cost: usize,
}

impl Maker<'_> {
    fn callable(&self, result: Option<Type>) -> Vec<Function> {
        let fits =
            |each: &&Function| each.result == result && each.cost * self.repeats <= 10 * MAX_COST;
        self.functions.iter().filter(fits).cloned().collect()
    }

    pub(super) fn can_call(&self, result: Option<Type>) -> bool {
        (result.is_none() || self.dialect.has_results)
            && (self.names.functions < MAX_FUNCTIONS || !self.callable(result).is_empty())
    }

    pub(super) fn call(&mut self, result: Option<Type>, depth: usize) -> String {
        let known = self.callable(result);
        let is_new =
            known.is_empty() || self.names.functions < MAX_FUNCTIONS && self.choices.chance(35);
        let function = if is_new { self.new_function(result) } else { self.choices.pick(&known) };
        self.body.cost += function.cost;
        let counter = self.choices.below(DEEPEST_RECURSION + 1).to_string();
        self.call_text(&function, &counter, depth)
    }

    fn call_text(&mut self, function: &Function, counter: &str, depth: usize) -> String {
        let argument =
            |parameter: &Variable| match (parameter.is_assignable, parameter.sizes.is_empty()) {
                (false, _) => counter.to_owned(),
                (true, true) => self.value_for(parameter.ty, depth),
                (true, false) => self.array_like(parameter),
            };
        format!(
            "{}({})",
            function.name,
            function.parameters.iter().map(argument).collect::<Vec<_>>().join(", ")
        )
    }

    fn array_like(&mut self, parameter: &Variable) -> String {
        let converts =
            |ty: Type| ty == parameter.ty || (ty, parameter.ty) == (Type::Int, Type::Float);
        let known = self.visible(|each| each.sizes == parameter.sizes && converts(each.ty));
        if !known.is_empty() {
            return self.choices.pick(&known).name;
        }
        let ty = if parameter.ty == Type::Float && self.choices.chance(40) {
            Type::Int
        } else {
            parameter.ty
        };
        let array = Variable { sizes: parameter.sizes.clone(), ..self.new_variable(ty, false) };
        self.declare(&array, true);
        array.name
    }

    fn new_function_name(&mut self) -> String {
        self.names.functions += 1;
        nth_name(&["bump", "blend", "tally", "probe"], self.names.functions - 1)
    }

    fn new_function(&mut self, result: Option<Type>) -> Function {
        let name = self.new_function_name();
        let is_recursive =
            self.repeats * MAX_RECURSIVE_CALLS <= MAX_COST && self.choices.chance(40);
        let mut parameters = Vec::from_iter(is_recursive.then(|| self.new_counter()));
        for _ in 0..self.choices.below(3) {
            let ty = self.any_type();
            parameters.push(self.new_variable(ty, self.dialect.passes_arrays));
        }
        let mut function = Function { name, parameters, result, cost: 0 };
        // No original can call a function that is declared later.
        function.cost = if is_recursive && !self.options.is_core && self.choices.chance(30) {
            let partner = Function { name: self.new_function_name(), ..function.clone() };
            self.define(&partner, Some(&function)).max(self.define(&function, Some(&partner)))
        } else {
            self.define(&function, is_recursive.then_some(&function))
        };
        self.functions.push(function.clone());
        function
    }

    /// Returns the cost of a call. A `callee` is what it recurses to, with the same parameters.
    fn define(&mut self, function: &Function, callee: Option<&Function>) -> usize {
        let Function { name, parameters, result, .. } = function;
        let header = self.dialect.header(*result, name, parameters);
        let body = Body {
            variables: parameters.clone(),
            result: Some(*result),
            cost: 1,
            ..Body::default()
        };
        let calls = if callee.is_some() { MAX_RECURSIVE_CALLS } else { 1 };
        let outer = std::mem::replace(&mut self.body, body);
        self.repeats *= calls;
        let lines = match (callee, self.options.is_core) {
            (Some(callee), true) => self.recursive_body_with_one_return(callee),
            (Some(callee), false) => self.recursive_body(callee),
            (None, _) => self.plain_body(),
        };
        self.repeats /= calls;
        let text = self.function_text(&header, parameters.len(), lines);
        self.definitions.push(text);
        calls * std::mem::replace(&mut self.body, outer).cost
    }

    /// Once in a while the `return` is forgotten.
    fn plain_body(&mut self) -> Vec<String> {
        let mut lines = self.statements(2, 50);
        let owes_return = self.body.result != Some(None) || self.dialect.always_returns;
        if owes_return && (self.options.is_core || !self.choices.chance(2)) {
            lines.push(self.return_line());
        }
        lines
    }

    fn recursive_body_with_one_return(&mut self, function: &Function) -> Vec<String> {
        let counter = &function.parameters[0].name;
        let mut steps = self.statements(1, 40);
        let call = self.call_text(function, &format!("{counter} - 1"), 1);
        let kept = function.result.map(|ty| self.new_variable(ty, false));
        kept.iter().for_each(|variable| self.declare(variable, false));
        steps.push(
            kept.map_or(format!("{call};"), |variable| self.assignment(&variable.name, &call)),
        );
        [self.ended(block(&format!("if ({counter} > 0) {{"), steps)), self.plain_body()].concat()
    }

    fn recursive_body(&mut self, function: &Function) -> Vec<String> {
        let counter = &function.parameters[0].name;
        let mut lines = block(&format!("if ({counter} < 1) {{"), vec![self.return_line()]);
        if self.choices.chance(60) {
            lines.extend(self.statements(1, 40));
        }
        let smaller = format!("{counter} - 1");
        let call = self.call_text(function, &smaller, 1);
        let value = match function.result {
            None => {
                lines.push(call + ";");
                return [lines, self.statements(0, 20)].concat();
            }
            Some(ty @ (Type::Int | Type::Float)) => match self.choices.below(3) {
                0 => call,
                1 => self.expression(ty, 1).plus(Expression::atom(call)).text,
                _ => format!("{call} + {}", self.call_text(function, &smaller, 0)),
            },
            Some(Type::Bool | Type::Text) => call,
        };
        lines.push(format!("{} {value};", self.dialect.return_keyword));
        lines
    }
}
