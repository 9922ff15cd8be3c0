//! A case for every cell of an imperative language's *semantic cube*: each operator with each pair
//! of types. Assignments, arguments, results and conditions count as operators too.
//!
//! Nothing here says which cells are valid. lamb's checker is asked about each one.

use lamb_frontend::Language;
use lamb_frontend::tree::build::{
    self, EQUAL, GREATER, GREATER_OR_EQUAL, LESS, LESS_OR_EQUAL, NOT_EQUAL,
};
use lamb_frontend::tree::{Expr, ExprKind, Infix, Prefix, Program, Scalar, Stmt, StmtKind};
use lamb_profile::Feature;

use super::{Case, TYPE_ERRORS};
use crate::sample::Sample;

/// The features to which the cells of a cube belong.
pub(super) const FEATURES: [&str; 10] = [
    "variables",
    "expressions",
    "floats",
    "strings",
    "conditions",
    "logic",
    "parameters",
    "results",
    "built-ins",
    TYPE_ERRORS,
];
/// A narrower type comes before a wider one.
const TYPES: [Scalar; 5] = [Scalar::Int, Scalar::Float, Scalar::Bool, Scalar::String, Scalar::Char];
const INFIXES: [(Infix, &str); 12] = [
    (Infix::Add, "+"),
    (Infix::Subtract, "-"),
    (Infix::Multiply, "*"),
    (Infix::Divide, "/"),
    (LESS, "<"),
    (GREATER, ">"),
    (NOT_EQUAL, "!="),
    (EQUAL, "=="),
    (LESS_OR_EQUAL, "<="),
    (GREATER_OR_EQUAL, ">="),
    (Infix::And, "and"),
    (Infix::Or, "or"),
];
const PREFIXES: [(Prefix, &str); 2] = [(Prefix::Minus, "-"), (Prefix::Not, "not")];

type Tree = Program<'static>;
type Value = Expr<'static>;

/// The invalid cells are most of the work, so they are left out unless they are wanted.
pub(super) fn cases(language: Language, has_invalid: bool) -> Vec<Case> {
    let has_type = |&ty: &Scalar| {
        let sample = Sample::from_tree(language, &assigned(ty, high(ty)));
        let declared = |sample: Sample| sample.tree()?.globals().next()?.ty.scalar;
        sample.and_then(declared) == Some(ty)
    };
    let mut cube = Cube {
        language,
        has_invalid,
        types: TYPES.into_iter().filter(has_type).collect(),
        cases: Vec::new(),
    };
    for (operator, sign) in INFIXES {
        cube.infix(operator, sign);
    }
    for (operator, sign) in PREFIXES {
        cube.prefix(operator, sign);
    }
    cube.stores("variables", "assigned to", assigned);
    cube.stores("parameters", "passed as", passed);
    cube.stores("results", "returned as", returned);
    cube.conditions();
    cube.cases
}

struct Cube {
    language: Language,
    has_invalid: bool,
    types: Vec<Scalar>,
    cases: Vec<Case>,
}

impl Cube {
    fn pairs(&self) -> Vec<[Scalar; 2]> {
        let with_left = |&left: &Scalar| self.types.iter().map(move |&right| [left, right]);
        self.types.iter().flat_map(with_left).collect()
    }

    fn infix(&mut self, operator: Infix, sign: &str) {
        let value = |[left, right]: [Scalar; 2]| high(left).with(operator, low(right));
        let is_logic = matches!(operator, Infix::And | Infix::Or);
        let usual = value([if is_logic { Scalar::Bool } else { Scalar::Int }; 2]);
        for pair @ [left, right] in self.pairs() {
            let name = format!("{} {sign} {}", type_name(left), type_name(right));
            if operator.is_arithmetic() {
                self.computation(&name, &pair, value(pair), usual.clone());
                continue;
            }
            let operands =
                [low, high].map(|one| [low, high].map(|other| (one(left), other(right))));
            let tests = operands.concat().into_iter().map(|(one, other)| one.with(operator, other));
            if !self.valid(if is_logic { "logic" } else { "conditions" }, &name, &tested(tests)) {
                self.invalid(&name, &pair, &tested([value(pair)]), &tested([usual.clone()]));
            }
        }
    }

    fn prefix(&mut self, operator: Prefix, sign: &str) {
        for ty in self.types.clone() {
            let name = format!("{sign} {}", type_name(ty));
            let value = high(ty).prefixed(operator);
            if operator == Prefix::Minus {
                self.computation(&name, &[ty], value, high(Scalar::Int).prefixed(operator));
            } else if !self.valid(
                "logic",
                &name,
                &tested([value.clone(), low(ty).prefixed(operator)]),
            ) {
                self.invalid(
                    &name,
                    &[ty],
                    &tested([value]),
                    &tested([high(Scalar::Bool).prefixed(operator)]),
                );
            }
        }
    }

    /// A wrong type may print the same as the right one. So the value goes into the narrowest
    /// variable that can hold it, and a float must be refused by an int.
    fn computation(&mut self, name: &str, operands: &[Scalar], value: Value, usual: Value) {
        let result = self.types.clone().into_iter().find(|&ty| {
            let feature = match ty {
                Scalar::Float => "floats",
                Scalar::String | Scalar::Char => "strings",
                Scalar::Int | Scalar::Quotient | Scalar::Bool => "expressions",
            };
            self.valid(feature, name, &assigned(ty, value.clone()))
        });
        if result == Some(Scalar::Float) {
            let [wrong, right] = [Scalar::Int, Scalar::Float].map(|ty| assigned(ty, value.clone()));
            self.invalid(&format!("{name} in an int"), operands, &wrong, &right);
        } else if result.is_none() {
            self.invalid(
                name,
                operands,
                &in_main(vec![print(value)]),
                &in_main(vec![print(usual)]),
            );
        }
    }

    fn stores(&mut self, feature: &'static str, verb: &str, store: fn(Scalar, Value) -> Tree) {
        for pair @ [target, source] in self.pairs() {
            let name = format!("{} {verb} {}", type_name(source), type_name(target));
            let program = store(target, high(source));
            if !self.valid(feature, &name, &program) {
                self.invalid(&name, &pair, &program, &store(target, high(target)));
            }
        }
    }

    fn conditions(&mut self) {
        let looped =
            |condition: Value| in_main(vec![build::while_loop(condition, vec![print(int("1"))])]);
        for ty in self.types.clone() {
            let name = format!("{} in an if", type_name(ty));
            if !self.valid("conditions", &name, &tested([high(ty), falsy(ty)])) {
                self.invalid(&name, &[ty], &tested([high(ty)]), &tested([high(Scalar::Bool)]));
                let name = format!("{} in a while", type_name(ty));
                self.invalid(&name, &[ty], &looped(falsy(ty)), &looped(falsy(Scalar::Bool)));
            }
        }
    }

    /// Adds the case if lamb runs its program, and says whether it does.
    fn valid(&mut self, feature: &'static str, name: &str, program: &Tree) -> bool {
        let sample = Sample::from_tree(self.language, program);
        let case = sample.and_then(|sample| Case::valid(self.language, feature, name, sample));
        case.map(|case| self.cases.push(case)).is_some()
    }

    fn invalid(&mut self, name: &str, types: &[Scalar], program: &Tree, twin: &Tree) {
        if !self.has_invalid {
            return;
        }
        let [sample, twin] = [program, twin].map(|tree| Sample::from_tree(self.language, tree));
        let Some((sample, twin)) = sample.zip(twin) else { return };
        let Some(mut case) = Case::invalid(self.language, TYPE_ERRORS, name, sample, twin) else {
            return;
        };
        // A compiler whose strings can only be printed has no such cells.
        case.needs.extend(types.contains(&Scalar::String).then_some(Feature::StringVariables));
        self.cases.push(case);
    }
}

fn type_name(ty: Scalar) -> String {
    format!("{ty:?}").to_lowercase()
}

fn int(digits: &'static str) -> Value {
    ExprKind::Int(digits).into()
}

/// Each type has a low and a high value. A bool is a comparison, since every compiler has those.
fn value(ty: Scalar, is_high: bool) -> Value {
    let pick = |low: &'static str, high: &'static str| if is_high { high } else { low };
    match ty {
        Scalar::Int | Scalar::Quotient => int(pick("2", "3")),
        Scalar::Float => build::float(pick("2.0", "2.5")),
        Scalar::Bool => int("1").with(LESS, int(pick("0", "4"))).grouped(),
        Scalar::String => build::string(pick("ab", "cd")),
        Scalar::Char => ExprKind::Char(pick("a", "b").into()).into(),
    }
}

fn low(ty: Scalar) -> Value {
    value(ty, false)
}

fn high(ty: Scalar) -> Value {
    value(ty, true)
}

/// The value that a careless compiler would take for false, so that its loop ends.
fn falsy(ty: Scalar) -> Value {
    match ty {
        Scalar::Int | Scalar::Quotient => int("0"),
        Scalar::Float => build::float("0.0"),
        Scalar::Bool | Scalar::String | Scalar::Char => low(ty),
    }
}

fn print(value: Value) -> Stmt<'static> {
    StmtKind::Print(vec![value]).into()
}

/// Shows a value. A bool is tested, as not every compiler prints one.
fn show(ty: Scalar, value: Value) -> Stmt<'static> {
    if ty == Scalar::Bool { build::if_then(value, vec![print(int("1"))]) } else { print(value) }
}

fn in_main(statements: Vec<Stmt<'static>>) -> Tree {
    build::program(Vec::new(), Vec::new(), build::body(Vec::new(), statements))
}

/// Prints the number of each condition that holds.
fn tested(conditions: impl IntoIterator<Item = Value>) -> Tree {
    let numbered = conditions.into_iter().zip(["11", "12", "13", "14"]);
    let test = |(condition, number): (Value, &'static str)| {
        let condition =
            if let ExprKind::Group(inner) = condition.kind { *inner } else { condition };
        build::if_then(condition, vec![print(int(number))])
    };
    in_main(numbered.map(test).collect())
}

fn assigned(ty: Scalar, value: Value) -> Tree {
    let kept = build::named("kept");
    let main = build::body(Vec::new(), vec![build::assign(&kept, value), show(ty, kept)]);
    build::program(vec![build::declaration("kept", ty, Vec::new())], Vec::new(), main)
}

fn passed(ty: Scalar, value: Value) -> Tree {
    let parameter = build::declaration("given", ty, Vec::new());
    let body = build::body(Vec::new(), vec![show(ty, build::named("given"))]);
    let main = build::body(Vec::new(), vec![build::evaluate(build::call("show", vec![value]))]);
    build::program(Vec::new(), vec![build::function("show", vec![parameter], None, body)], main)
}

fn returned(ty: Scalar, value: Value) -> Tree {
    let body = build::body(Vec::new(), vec![build::returning(Some(value))]);
    let main = build::body(Vec::new(), vec![show(ty, build::call("answer", Vec::new()))]);
    build::program(Vec::new(), vec![build::function("answer", Vec::new(), Some(ty), body)], main)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn features(language: &str, name: &str) -> Vec<&'static str> {
        let all =
            cases(Language::from_id(language).expect("the language exists"), true).into_iter();
        all.filter(|case| case.name.ends_with(&format!("/{name}")))
            .map(|case| case.feature)
            .collect()
    }

    #[test]
    fn the_checker_decides_each_cell() {
        assert_eq!(features("babyduck", "int / int"), ["expressions"]);
        assert_eq!(features("luyer", "int / int"), ["floats"]);
        assert_eq!(features("luyer", "int / int in an int"), [TYPE_ERRORS]);
        assert_eq!(features("babyduck", "int in an if"), [TYPE_ERRORS]);
        assert_eq!(features("luyer", "int in an if"), ["conditions"]);
        assert_eq!(features("roonie", "char == string"), [TYPE_ERRORS]);
    }

    #[test]
    fn no_cell_is_left_out() {
        for language in Language::ALL.into_iter().filter(|&each| each != Language::LAMBDISH) {
            assert!(cases(language, true).iter().all(|case| FEATURES.contains(&case.feature)));
            let names: Vec<_> = cases(language, true).into_iter().map(|case| case.name).collect();
            let types = &TYPES[..if language.id() == "roonie" { 5 } else { 4 }];
            let signs = INFIXES.map(|(_, sign)| sign);
            for sign in signs.into_iter().chain(["assigned to", "passed as", "returned as"]) {
                for (&left, &right) in
                    types.iter().flat_map(|one| types.iter().map(move |other| (one, other)))
                {
                    let cell = format!("/{} {sign} {}", type_name(left), type_name(right));
                    assert!(names.iter().any(|name| name.ends_with(&cell)), "{language}: {cell}");
                }
            }
        }
    }
}
