//! Functions, their recursion, and calls of them.

use super::nodes::*;
use super::variables::{Type, Variable, next_name};
use super::{MAX_COST, Maker};

const MAX_FUNCTIONS: usize = 4;
const MAX_RECURSION_DEPTH: i64 = 3;
/// The most calls that a recursion which forks in two makes.
const MAX_RECURSIVE_CALLS: usize = 15;

#[derive(Clone)]
pub(super) struct Function {
    name: &'static str,
    /// In a recursive function, the first is a counter that each call makes smaller.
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
        (result.is_none() || self.features.has_results)
            && (self.names.functions < MAX_FUNCTIONS || !self.callable(result).is_empty())
    }

    pub(super) fn random_call(&mut self, result: Option<Type>, depth: usize) -> Expr {
        let known = self.callable(result);
        let is_new =
            known.is_empty() || self.names.functions < MAX_FUNCTIONS && self.choices.chance(35);
        let function = if is_new { self.new_function(result) } else { self.choices.pick(&known) };
        self.body.cost += function.cost;
        let counter = int(self.choices.between(0, MAX_RECURSION_DEPTH));
        self.call_of(&function, &counter, depth)
    }

    fn call_of(&mut self, function: &Function, counter: &Expr, depth: usize) -> Expr {
        let argument =
            |parameter: &Variable| match (parameter.is_assignable, parameter.sizes.is_empty()) {
                (false, _) => counter.clone(),
                (true, true) => self.value_for(parameter.ty, depth),
                (true, false) => named(self.array_like(parameter)),
            };
        call(function.name, function.parameters.iter().map(argument).collect())
    }

    fn array_like(&mut self, parameter: &Variable) -> &'static str {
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

    fn new_function_name(&mut self) -> &'static str {
        next_name(&["bump", "blend", "tally", "probe"], &mut self.names.functions)
    }

    fn new_function(&mut self, result: Option<Type>) -> Function {
        let name = self.new_function_name();
        let is_recursive =
            self.repeats * MAX_RECURSIVE_CALLS <= MAX_COST && self.choices.chance(40);
        let mut parameters = Vec::from_iter(is_recursive.then(|| self.new_counter()));
        for _ in 0..self.choices.below(3) {
            let ty = self.any_type();
            parameters.push(self.new_variable(ty, self.features.passes_arrays));
        }
        let mut function = Function { name, parameters, result, cost: 0 };
        // No original implementation can call a function that is declared later.
        function.cost = if is_recursive && !self.options.is_core && self.choices.chance(30) {
            let partner = Function { name: self.new_function_name(), ..function.clone() };
            self.define(&partner, Some(&function)).max(self.define(&function, Some(&partner)))
        } else {
            self.define(&function, is_recursive.then_some(&function))
        };
        self.functions.push(function.clone());
        function
    }

    /// Returns the cost of a call. A recursive function calls `callee`, which has its parameters.
    fn define(&mut self, function: &Function, callee: Option<&Function>) -> usize {
        let calls = if callee.is_some() { MAX_RECURSIVE_CALLS } else { 1 };
        self.repeats *= calls;
        let make = |maker: &mut Self| match callee {
            Some(callee) if maker.options.is_core => maker.recursive_body_with_one_return(callee),
            Some(callee) => maker.recursive_body(callee),
            None => maker.plain_body(),
        };
        let cost = self.add_function(function.name, &function.parameters, function.result, make);
        self.repeats /= calls;
        calls * cost
    }

    /// Once in a while the `return` is forgotten.
    fn plain_body(&mut self) -> Vec<Stmt> {
        let mut body = self.statements(2, 50);
        if self.body.result != Some(None) && (self.options.is_core || !self.choices.chance(2)) {
            body.push(self.return_statement());
        }
        body
    }

    fn recursive_body_with_one_return(&mut self, callee: &Function) -> Vec<Stmt> {
        let counter = named(callee.parameters[0].name);
        let mut steps = self.statements(1, 40);
        let call = self.call_of(callee, &counter.clone().minus(int(1)), 1);
        steps.push(match callee.result {
            None => evaluate(call),
            Some(ty) => {
                let kept = self.new_variable(ty, false);
                self.declare(&kept, false);
                assign(&named(kept.name), call)
            }
        });
        [vec![if_then(counter.with(GREATER, int(0)), steps)], self.plain_body()].concat()
    }

    fn recursive_body(&mut self, callee: &Function) -> Vec<Stmt> {
        let counter = named(callee.parameters[0].name);
        let smaller = counter.clone().minus(int(1));
        let mut body = vec![if_then(counter.with(LESS, int(1)), vec![self.return_statement()])];
        if self.choices.chance(60) {
            body.extend(self.statements(1, 40));
        }
        let call = self.call_of(callee, &smaller, 1);
        let value = match callee.result {
            None => return [body, vec![evaluate(call)], self.statements(0, 20)].concat(),
            Some(ty @ (Type::Int | Type::Float)) => match self.choices.below(3) {
                0 => call,
                1 => self.expression(ty, 1).plus(call),
                _ => call.plus(self.call_of(callee, &smaller, 0)),
            },
            Some(Type::Bool | Type::Text) => call,
        };
        body.push(returning(Some(value)));
        body
    }
}
