//! Programs in the four imperative languages. The generator builds the front end's tree, and
//! declares each variable and function when the code first wants it.
//!
//! Every program ends. Each loop moves toward a bound that no random statement assigns. A function
//! calls only finished functions, unless it recurses with a smaller counter.

mod array_arguments;
mod array_loops;
mod expressions;
pub mod features;
mod functions;
mod initial_values;
pub mod loops;
pub mod nodes;
mod statements;
pub mod variables;

use lamb_frontend::dialect::Dialect;
use lamb_frontend::printer::{Layout, print, print_line};
use lamb_frontend::tree::{self, build};

use crate::choices::Choices;
use crate::options::Options;
use features::Features;
use functions::Function;
use nodes::*;
use variables::{Type, Variable, declarations};

/// About how many statements one part of a program may run.
const MAX_COST: usize = 400;
/// How many iterations a loop with random statements in it may have.
const MAX_ITERATIONS: usize = 6;

pub(crate) fn program(options: Options, choices: &mut Choices) -> String {
    let mut maker = Maker::new(options, choices);
    let main = maker.main_statements();
    maker.finish(main)
}

/// A program in the making.
pub struct Maker<'a> {
    options: Options,
    pub features: Features,
    pub dialect: Dialect,
    pub choices: &'a mut Choices,
    pub globals: Vec<Variable>,
    /// The variables of the function being made: its parameters, then its locals.
    pub locals: Vec<Variable>,
    /// The functions that a random call may go to.
    functions: Vec<Function>,
    /// Every finished function.
    definitions: Vec<tree::Function<'static>>,
    /// The variables that no random expression reads.
    hidden: Vec<&'static str>,
    names: Names,
    body: Body,
    /// How often the code being made may run.
    repeats: usize,
    /// Whether the code being made is part of an int that is converted to a float.
    is_used_as_float: bool,
}

/// How many names of each family are taken.
#[derive(Default)]
struct Names {
    by_type: [usize; 4],
    arrays: usize,
    long_arrays: usize,
    helpers: usize,
    counters: usize,
    functions: usize,
}

/// The function being made.
#[derive(Default)]
struct Body {
    /// The counters of the open loops, each with its least and greatest value.
    counters: Vec<(Expr, i64, i64)>,
    open_loops: u32,
    /// `None` in main, and `Some(None)` in a function without a result.
    result: Option<Option<Type>>,
    /// About how many statements one call runs.
    cost: usize,
}

impl<'a> Maker<'a> {
    pub fn new(options: Options, choices: &'a mut Choices) -> Self {
        Self {
            options,
            features: Features::of(options),
            dialect: features::dialect(options),
            choices,
            globals: Vec::new(),
            locals: Vec::new(),
            functions: Vec::new(),
            definitions: Vec::new(),
            hidden: Vec::new(),
            names: Names::default(),
            body: Body::default(),
            repeats: 1,
            is_used_as_float: false,
        }
    }

    /// Random statements, and then some that print the variables.
    pub fn main_statements(&mut self) -> Vec<Stmt> {
        let mut main = self.statements(3, 92);
        let variables = self.globals.iter().chain(&self.locals);
        let shown: Vec<Variable> = variables.filter(|each| each.is_assignable).cloned().collect();
        for variable in shown {
            if main.is_empty() || self.choices.chance(85) {
                main.push(self.print(indexed(variable.name, vec![int(0); variable.sizes.len()])));
            }
        }
        if main.is_empty() {
            main.push(self.print(int(0)));
        }
        main
    }

    /// The text of the whole program.
    pub fn finish(mut self, main: Vec<Stmt>) -> String {
        let main = [self.initial_values(self.globals.clone()), main].concat();
        let main = self.with_locals(0, main);
        let program = build::program(declarations(&self.globals), self.definitions, main);
        print(&program, self.options.language, &self.dialect, Layout::Spacious)
    }

    /// Adds a function whose statements come from `make`. Returns the cost of one call.
    pub fn add_function(
        &mut self,
        name: &'static str,
        parameters: &[Variable],
        result: Option<Type>,
        make: impl FnOnce(&mut Self) -> Vec<Stmt>,
    ) -> usize {
        let body = Body { result: Some(result), cost: 1, ..Body::default() };
        let outer_body = std::mem::replace(&mut self.body, body);
        let outer_locals = std::mem::replace(&mut self.locals, parameters.to_vec());
        let statements = make(self);
        let body = self.with_locals(parameters.len(), statements);
        let result = result.map(Type::scalar);
        self.definitions.push(build::function(name, declarations(parameters), result, body));
        self.locals = outer_locals;
        std::mem::replace(&mut self.body, outer_body).cost
    }

    fn with_locals(&mut self, parameters: usize, statements: Vec<Stmt>) -> tree::Body<'static> {
        let initial_values = self.initial_values(self.locals[parameters..].to_vec());
        build::body(declarations(&self.locals[parameters..]), [initial_values, statements].concat())
    }

    /// A statement that prints one value on a line of its own.
    pub fn print(&self, value: Expr) -> Stmt {
        print_line(self.options.language, vec![value])
    }
}
