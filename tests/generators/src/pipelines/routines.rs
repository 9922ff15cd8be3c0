//! Recursive functions with parameters in any order, and calls of them from inside and outside.

use lamb_generator::lambdish::code::{Code, Type, parameter_list};

use super::Maker;
use super::hazards::{Hazard, Trap};
use super::records::Layout;
use super::values::Signature;

/// What the code being made can read.
#[derive(Clone, Default)]
pub(super) struct Scope {
    /// The numbers that change from iteration to iteration.
    pub(super) elements: Vec<Code>,
    pub(super) invariants: Vec<Code>,
    /// The invariants that are seldom zero.
    pub(super) divisors: Vec<Code>,
    /// Short lists of numbers.
    pub(super) lists: Vec<Code>,
    pub(super) records: Vec<(Layout, Code)>,
    pub(super) functions: Vec<(Signature, Code)>,
    /// A hazard that the next element takes.
    pub(super) trap: Option<Trap>,
}

/// What a caller from outside passes for a parameter.
#[derive(Clone)]
pub(super) enum Argument {
    /// The caller has its own value.
    Given(Type),
    Fixed(Type, Code),
    /// The first value of a number that changes.
    Start,
    Invariant,
    Divisor,
    Function(Signature),
}

impl Argument {
    pub(super) fn number(code: impl Into<Code>) -> Self {
        Self::Fixed(Type::Num, code.into())
    }

    fn ty(&self) -> Type {
        match self {
            Self::Given(ty) | Self::Fixed(ty, _) => ty.clone(),
            Self::Start | Self::Invariant | Self::Divisor => Type::Num,
            Self::Function(signature) => signature.ty(),
        }
    }
}

pub(super) type Parameters = Vec<(&'static str, Argument)>;
/// New values for some parameters.
pub(super) type Changes = Vec<(&'static str, Code)>;

/// One function, or several with the same parameters that call each other in a ring.
#[derive(Clone)]
pub(super) struct Routine {
    names: Vec<String>,
    parameters: Parameters,
    pub(super) result: Type,
}

/// The call that one function of a routine makes for its next iteration.
#[derive(Clone)]
pub(super) struct Iteration<'a> {
    pub(super) routine: &'a Routine,
    next: &'a str,
    pub(super) changes: Changes,
}

impl Iteration<'_> {
    pub(super) fn again(&self) -> Code {
        let names = self.routine.parameters.iter().map(|(name, _)| name);
        let arguments = names.map(|name| find(&self.changes, name).unwrap_or(Code::word(name)));
        Code::call(self.next, Vec::from_iter(arguments))
    }

    pub(super) fn again_with(&self, name: &'static str, value: Code) -> Code {
        let mut iteration = self.clone();
        iteration.changes.insert(0, (name, value));
        iteration.again()
    }
}

impl Routine {
    pub(super) fn takes_function(&self) -> bool {
        self.parameters.iter().any(|(_, argument)| matches!(argument, Argument::Function(_)))
    }
}

fn find(changes: &[(&str, Code)], wanted: &str) -> Option<Code> {
    changes.iter().find(|(name, _)| *name == wanted).map(|(_, code)| code.clone())
}

impl Maker<'_> {
    pub(super) fn new_name(&mut self, stem: &str) -> String {
        self.names += 1;
        format!("{stem}{}", self.names)
    }

    pub(super) fn declare(&mut self, name: &str, parameters: &str, result: &Type, body: Code) {
        let header = format!("func {name} :: {parameters}=> {result} (");
        self.text += &(Code::between(header, [body], ")").laid_out(0) + "\n\n");
    }

    /// Makes the body of a function or lambda, which sees nothing but `scope`.
    pub(super) fn inside<T>(&mut self, scope: Scope, make: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.scope, scope);
        self.nesting += 1;
        let made = make(self);
        self.nesting -= 1;
        self.scope = outer;
        made
    }

    /// Defines a routine, which may get invariant parameters besides those that it needs.
    pub(super) fn routine(
        &mut self,
        stem: &str,
        mut needed: Parameters,
        result: &Type,
        mut body: impl FnMut(&mut Self, Iteration<'_>) -> Code,
    ) -> Routine {
        needed.extend(self.choices.chance(25).then_some(("k", Argument::Invariant)));
        needed.extend(self.choices.chance(22).then_some(("d", Argument::Divisor)));
        let mut parameters = Parameters::new();
        let mut scope = Scope::default();
        for (name, argument) in needed {
            match argument {
                Argument::Invariant => scope.invariants.push(name.into()),
                Argument::Divisor => scope.divisors.push(name.into()),
                Argument::Function(signature) => scope.functions.push((signature, name.into())),
                Argument::Given(_) | Argument::Fixed(..) | Argument::Start => {}
            }
            let place = parameters.len() - self.choices.below(parameters.len() + 1);
            parameters.insert(place, (name, argument));
        }
        let count = self.choices.weighted(&[(44, 1), (5, 2), (1, 3)]);
        let names = (0..count).map(|_| self.new_name(stem)).collect();
        let header =
            parameter_list(parameters.iter().map(|(name, each)| format!("{} {name}", each.ty())));
        let routine = Routine { names, parameters, result: result.clone() };
        for (index, name) in routine.names.iter().enumerate() {
            let next = &routine.names[(index + 1) % count];
            let iteration = Iteration { routine: &routine, next, changes: Vec::new() };
            let code =
                self.inside(scope.clone(), |maker| maker.part(|maker| body(maker, iteration)));
            self.declare(name, &header, result, code);
        }
        routine
    }

    /// A call from outside. The hazard goes into a function that it passes.
    pub(super) fn start(
        &mut self,
        routine: &Routine,
        given: &[(&str, Code)],
        mut hazard: Option<Hazard>,
    ) -> Code {
        let arguments = routine.parameters.iter().map(|(name, argument)| match argument {
            Argument::Given(_) => find(given, name).expect("the caller gives this argument"),
            Argument::Fixed(_, code) => code.clone(),
            Argument::Start | Argument::Invariant => self.constant(),
            Argument::Divisor if self.mood.has_errors && self.choices.chance(12) => self.zero(),
            Argument::Divisor => self.constant_divisor(),
            Argument::Function(signature) => self.function_value(*signature, hazard.take()),
        });
        Code::call(&routine.names[0], Vec::from_iter(arguments))
    }
}
