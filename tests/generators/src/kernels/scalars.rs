//! The variables of a kernel, and the ways to hide a number from the compiler.

use lamb_generator::choices::when;
use lamb_generator::imperative::Maker;
use lamb_generator::imperative::nodes::*;
use lamb_generator::imperative::variables::{Type, Variable};

use super::{Home, Kernel};

/// A global that holds 0, though no analysis can tell.
const ZERO: &str = "zero";

/// Where a number that the loop does not change is kept.
#[derive(Clone, Copy)]
enum Keeper {
    Literal,
    Local,
    Global,
    Parameter,
    Element,
}

/// Computes [`ZERO`] if the program reads it, in a loop that has no counter.
pub(super) fn hidden_zero(maker: &mut Maker<'_>) -> Vec<Stmt> {
    if maker.globals.iter().all(|global| global.name != ZERO) {
        return Vec::new();
    }
    maker.locals.push(Variable::new("fuel", Type::Int));
    let fuel = || named("fuel");
    let zero = || named(ZERO);
    let body = vec![
        assign(&fuel(), int(3).times(fuel()).plus(int(1))),
        assign(&zero(), zero().times(zero()).minus(zero())),
    ];
    vec![assign(&zero(), int(1)), while_loop(fuel().with(LESS, int(50)), body)]
}

impl Kernel<'_, '_> {
    pub(super) fn new_name(&mut self, stem: &str) -> &'static str {
        *self.names += 1;
        intern(&format!("{stem}{}", self.names))
    }

    pub(super) fn variable(&mut self, stem: &str, ty: Type) -> Variable {
        Variable::new(self.new_name(stem), ty)
    }

    pub(super) fn declare(&mut self, variable: &Variable, is_global: bool) -> Expr {
        let scope = if is_global { &mut self.maker.globals } else { &mut self.locals };
        scope.push(variable.clone());
        named(variable.name)
    }

    /// An int for the code that sets and prints the arrays.
    pub(super) fn helper(&mut self, stem: &str) -> Expr {
        let variable = self.variable(stem, Type::Int);
        if self.home != Home::Split {
            return self.declare(&variable, false);
        }
        self.maker.locals.push(variable.clone());
        named(variable.name)
    }

    /// A variable that the loop changes. It is printed afterwards.
    pub(super) fn changing(&mut self, stem: &str, ty: Type, start: Expr) -> Expr {
        let variable = self.variable(stem, ty);
        let is_global = self.chance(20);
        let name = self.declare(&variable, is_global);
        self.lines.resets.push(assign(&name, start));
        self.scalars.push(variable);
        name
    }

    /// A variable that holds a value within one iteration. Once in a while its last one is printed.
    pub(super) fn temporary(&mut self, ty: Type) -> Expr {
        let variable = self.variable("held", ty);
        let is_global = self.chance(10);
        if self.chance(25) {
            self.scalars.push(variable.clone());
        }
        self.declare(&variable, is_global)
    }

    fn zero(&mut self) -> Expr {
        if self.maker.globals.iter().all(|global| global.name != ZERO) {
            self.maker.globals.push(Variable::new(ZERO, Type::Int));
        }
        named(ZERO)
    }

    /// An int that the compiler may or may not know.
    pub(super) fn amount(&mut self, value: i64) -> Expr {
        self.kept(Type::Int, int(value))
    }

    pub(super) fn kept(&mut self, ty: Type, value: Expr) -> Expr {
        let keeper = self.weighted(&[
            (20, Keeper::Literal),
            (8, Keeper::Local),
            (6, Keeper::Global),
            (when(self.home != Home::Main, 12), Keeper::Parameter),
            (when(self.has_arrays(), 1), Keeper::Element),
        ]);
        let mut variable = match keeper {
            Keeper::Literal => return value,
            Keeper::Local | Keeper::Global | Keeper::Parameter | Keeper::Element => {
                self.variable("given", ty)
            }
        };
        let value = match ty {
            Type::Int | Type::Float if self.chance(75) => value.minus(self.zero()),
            Type::Bool if self.chance(75) => value.with(EQUAL, self.zero().with(LESS, int(1))),
            Type::Int | Type::Float | Type::Bool | Type::Text => value,
        };
        let mut place = named(variable.name);
        match keeper {
            Keeper::Literal | Keeper::Local => {
                self.declare(&variable, false);
                self.lines.entry.push(assign(&place, value));
            }
            Keeper::Parameter => self.parameters.push((variable, value)),
            Keeper::Global => {
                self.declare(&variable, true);
                self.lines.prelude.push(assign(&place, value));
            }
            Keeper::Element => {
                variable.sizes = vec![2];
                place = indexed(variable.name, vec![int(1)]);
                self.declare(&variable, true);
                self.lines.prelude.push(assign(&place, value));
            }
        }
        place
    }

    pub(super) fn printed_scalars(&self) -> Vec<Stmt> {
        self.scalars.iter().map(|scalar| self.maker.print(named(scalar.name))).collect()
    }
}
