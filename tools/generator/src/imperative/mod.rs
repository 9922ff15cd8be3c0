//! Programs in the four imperative languages. Variables and functions are declared when the code
//! first wants them.
//!
//! They end because each loop moves toward a bound that no random statement assigns, and a function
//! calls only finished ones, or itself or its partner with a smaller counter.

mod array_arguments;
pub mod dialect;
pub mod expressions;
mod functions;
mod initial_values;
pub mod loops;
mod statements;
mod sweeps;
pub mod variables;

use crate::Options;
use crate::choices::Choices;
use dialect::{DIALECTS, Dialect};
use functions::Function;
use variables::{Type, Variable};

/// About how many statements one part of a program may run.
const MAX_COST: usize = 400;
/// How often a loop with random statements in it may run them.
const MAX_ROUNDS: usize = 6;

pub(crate) fn program(options: Options, choices: &mut Choices) -> String {
    let mut maker = Maker::new(options, choices);
    let main = maker.main_statements();
    maker.program_text(main)
}

pub struct Maker<'a> {
    pub dialect: Dialect,
    options: Options,
    pub choices: &'a mut Choices,
    pub globals: Vec<Variable>,
    /// Those that a random call may go to.
    functions: Vec<Function>,
    /// The text of every finished function.
    pub definitions: Vec<String>,
    /// The variables that no random expression reads.
    hidden: Vec<String>,
    pub names: Names,
    pub body: Body,
    /// How often the code being made may run.
    repeats: usize,
    /// Whether the code being made is part of an int that is converted to a float.
    is_used_as_float: bool,
}

/// How many names of each family are taken. Only the parameters of partners share them.
#[derive(Default)]
pub struct Names {
    by_type: [usize; 4],
    arrays: usize,
    long_arrays: usize,
    pub helpers: usize,
    counters: usize,
    functions: usize,
}

/// The function being made.
#[derive(Default)]
pub struct Body {
    /// Its parameters, then its locals.
    pub variables: Vec<Variable>,
    /// The counters of the loops that are open, with the least and most that they hold.
    pub counters: Vec<(String, i64, i64)>,
    pub open_loops: u32,
    /// `None` in main.
    pub result: Option<Option<Type>>,
    pub cost: usize,
}

impl<'a> Maker<'a> {
    pub fn new(options: Options, choices: &'a mut Choices) -> Self {
        let dialect = DIALECTS.iter().find(|each| each.id == options.language);
        let dialect = *dialect.expect("the language is imperative");
        let dialect = match options {
            Options { is_core: true, .. } => (dialect.original)(dialect),
            Options { has_variants: true, .. } => (dialect.variants)(dialect),
            Options { .. } => dialect,
        };
        Self {
            dialect,
            options,
            choices,
            globals: Vec::new(),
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
    pub fn main_statements(&mut self) -> Vec<String> {
        let dialect = self.dialect;
        let mut main = self.statements(3, 92);
        let variables = self.globals.iter().chain(&self.body.variables);
        let shown: Vec<Variable> = variables.filter(|each| each.is_assignable).cloned().collect();
        for variable in shown {
            if main.is_empty() || self.choices.chance(85) {
                let indexes = vec![0; variable.sizes.len()];
                main.push((dialect.print)(&dialect.indexed(&variable.name, &indexes)));
            }
        }
        if main.is_empty() {
            main.push((dialect.print)("0"));
        }
        main
    }

    pub fn program_text(mut self, main: Vec<String>) -> String {
        let dialect = self.dialect;
        let main = [self.initial_values(self.globals.clone()), main].concat();
        let main = self.function_text(dialect.main_header, 0, main);
        let globals: String =
            dialect.declarations(&self.globals).into_iter().map(|line| line + "\n").collect();
        let mut sections = vec![dialect.program_start.to_owned() + &globals];
        sections.append(&mut self.definitions);
        sections.push(main + dialect.program_end);
        sections.retain(|section| !section.is_empty());
        sections.join("\n")
    }

    pub fn function_text(
        &mut self,
        header: &str,
        parameters: usize,
        statements: Vec<String>,
    ) -> String {
        let statements =
            [self.initial_values(self.body.variables[parameters..].to_vec()), statements].concat();
        let locals = self.dialect.declarations(&self.body.variables[parameters..]);
        let lines = if self.dialect.brackets_functions && self.body.result.is_some() {
            let mut lines =
                block(&format!("{header} ["), [locals, block("{", statements)].concat());
            lines.splice(lines.len() - 1.., ["];".to_owned()]);
            lines
        } else {
            block(&format!("{header} {{"), [locals, statements].concat())
        };
        lines.join("\n") + "\n"
    }
}

pub fn block(opening: &str, lines: Vec<String>) -> Vec<String> {
    let indented = lines.into_iter().map(|line| format!("    {line}"));
    [opening.to_owned()].into_iter().chain(indented).chain(["}".to_owned()]).collect()
}
