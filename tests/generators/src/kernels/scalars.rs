//! The variables of a kernel, and the ways to hide a number from the compiler.

use super::{Home, Kernel};
use lamb_generator::choices::when;
use lamb_generator::imperative::Maker;
use lamb_generator::imperative::expressions::Expression;
use lamb_generator::imperative::variables::{Type, Variable};

/// A global that holds 0, though no analysis can tell.
const ZERO: &str = "zero";

/// Where a number that the loop does not change is kept.
#[derive(Clone, Copy)]
enum Keeper {
    Literal,
    Local,
    Global,
    Parameter,
    Cell,
}

fn scalar(name: &str, ty: Type) -> Variable {
    Variable { name: name.to_owned(), ty, sizes: Vec::new(), is_assignable: true }
}

/// Computes [`ZERO`] if the program reads it, in a loop that has no counter.
pub(super) fn hidden_zero(maker: &mut Maker<'_>) -> Vec<String> {
    if maker.globals.iter().all(|global| global.name != ZERO) {
        return Vec::new();
    }
    maker.body.variables.push(scalar("fuel", Type::Int));
    let body = vec![
        maker.assignment("fuel", "3 * fuel + 1"),
        maker.assignment(ZERO, &format!("{ZERO} * {ZERO} - {ZERO}")),
    ];
    [vec![maker.assignment(ZERO, "1")], maker.while_lines("fuel < 50", body)].concat()
}

impl Kernel<'_, '_> {
    pub(super) fn new_name(&mut self, stem: &str) -> String {
        self.maker.names.helpers += 1;
        format!("{stem}{}", self.maker.names.helpers)
    }

    pub(super) fn variable(&mut self, stem: &str, ty: Type) -> Variable {
        scalar(&self.new_name(stem), ty)
    }

    pub(super) fn declare(&mut self, variable: &Variable, is_global: bool) -> Expression {
        let scope = if is_global { &mut self.maker.globals } else { &mut self.locals };
        scope.push(variable.clone());
        Expression::atom(&variable.name)
    }

    /// An int for the code that sets and prints the arrays.
    pub(super) fn helper(&mut self, stem: &str) -> Expression {
        let variable = self.variable(stem, Type::Int);
        if self.home != Home::Split {
            return self.declare(&variable, false);
        }
        self.maker.body.variables.push(variable.clone());
        Expression::atom(variable.name)
    }

    /// A variable that the loop changes. It is printed afterwards.
    pub(super) fn changing(&mut self, stem: &str, ty: Type, start: &Expression) -> Expression {
        let (variable, is_global) = (self.variable(stem, ty), self.chance(20));
        let name = self.declare(&variable, is_global);
        self.lines.resets.push(self.set(&name, start));
        self.scalars.push(variable);
        name
    }

    /// A variable that holds a value within one round. Once in a while its last one is printed.
    pub(super) fn temporary(&mut self, ty: Type) -> Expression {
        let (variable, is_global) = (self.variable("held", ty), self.chance(10));
        if self.chance(25) {
            self.scalars.push(variable.clone());
        }
        self.declare(&variable, is_global)
    }

    fn zero(&mut self) -> Expression {
        if self.maker.globals.iter().all(|global| global.name != ZERO) {
            self.maker.globals.push(scalar(ZERO, Type::Int));
        }
        Expression::atom(ZERO)
    }

    /// An int that the compiler may or may not know.
    pub(super) fn amount(&mut self, value: i64) -> Expression {
        self.kept(Type::Int, Expression::int(value))
    }

    pub(super) fn kept(&mut self, ty: Type, value: Expression) -> Expression {
        let keeper = self.weighted(&[
            (20, Keeper::Literal),
            (8, Keeper::Local),
            (6, Keeper::Global),
            (when(self.home != Home::Main, 12), Keeper::Parameter),
            (when(self.has_arrays(), 1), Keeper::Cell),
        ]);
        let mut variable = match keeper {
            Keeper::Literal => return value,
            Keeper::Local | Keeper::Global | Keeper::Parameter | Keeper::Cell => {
                self.variable("given", ty)
            }
        };
        let value = match ty {
            Type::Int | Type::Float if self.chance(75) => value.with("-", self.zero()),
            Type::Bool if self.chance(75) => {
                value.with("==", self.zero().with("<", Expression::int(1)))
            }
            Type::Int | Type::Float | Type::Bool | Type::Text => value,
        };
        let mut place = Expression::atom(&variable.name);
        match keeper {
            Keeper::Literal | Keeper::Local => {
                self.declare(&variable, false);
                self.lines.entry.push(self.set(&place, &value));
            }
            Keeper::Parameter => self.parameters.push((variable, value.text)),
            Keeper::Global => {
                self.declare(&variable, true);
                self.lines.prelude.push(self.set(&place, &value));
            }
            Keeper::Cell => {
                variable.sizes = vec![2];
                place = Expression::atom(self.maker.dialect.indexed(&variable.name, &[1]));
                self.declare(&variable, true);
                self.lines.prelude.push(self.set(&place, &value));
            }
        }
        place
    }

    pub(super) fn printed_scalars(&self) -> Vec<String> {
        self.scalars.iter().map(|scalar| (self.maker.dialect.print)(&scalar.name)).collect()
    }
}
