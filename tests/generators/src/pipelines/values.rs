//! Function values: lambdas, named helpers, and choices among them.

use lamb_generator::choices::when;
use lamb_generator::lambdish::code::{Code, Type, parameter_list};

use super::hazards::{Hazard, Trap};
use super::routines::Scope;
use super::{Maker, list};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Signature {
    Unary,
    Binary,
    Test,
    /// It gives a short list for a number.
    Spread,
}

impl Signature {
    fn parameters(self) -> &'static [&'static str] {
        match self {
            Self::Unary | Self::Test | Self::Spread => &["x"],
            Self::Binary => &["x", "y"],
        }
    }

    fn header(self) -> String {
        parameter_list(self.parameters().iter().map(|name| format!("num {name}")))
    }

    fn result(self) -> Type {
        match self {
            Self::Unary | Self::Binary => Type::Num,
            Self::Test => Type::Bool,
            Self::Spread => Type::Num.list(),
        }
    }

    pub(super) fn ty(self) -> Type {
        Type::Function(vec![Type::Num; self.parameters().len()], Box::new(self.result()))
    }
}

impl Maker<'_> {
    pub(super) fn function_in_scope(&self, wanted: Signature) -> Option<Code> {
        let found = self.scope.functions.iter().find(|(signature, _)| *signature == wanted);
        found.map(|(_, code)| code.clone())
    }

    pub(super) fn function_value(&mut self, signature: Signature, hazard: Option<Hazard>) -> Code {
        self.part(|maker| {
            let first = maker.one_function(signature, hazard);
            let is_shallow = maker.nesting < 2;
            let forms = [(20, ""), (when(is_shallow, 2), "if"), (when(is_shallow, 2), "list")];
            match maker.choices.weighted(&forms) {
                "" => first,
                "if" => {
                    let value = maker.varying();
                    let test = maker.comparison(&value);
                    call!("if", test, first, maker.one_function(signature, None))
                }
                _ => {
                    let other = maker.one_function(signature, None);
                    match maker.choices.chance(50) {
                        true => call!("head", call!("tail", list([other, first]))),
                        false => call!("head", list([first, other])),
                    }
                }
            }
        })
    }

    pub(super) fn one_function(&mut self, signature: Signature, hazard: Option<Hazard>) -> Code {
        let known = self.helpers.iter().filter(|(own, _)| *own == signature);
        let known: Vec<Code> = known.map(|(_, name)| Code::word(name)).collect();
        if hazard.is_none() && !known.is_empty() && self.choices.chance(50) {
            return self.choices.pick(&known);
        }
        let elements = signature.parameters().iter().map(Code::word).collect();
        let trap = hazard.map(|hazard| Trap::on_data(hazard, "x".into()));
        let header = signature.header();
        let result = signature.result();
        let body = self.inside(Scope { elements, ..Scope::default() }, |maker| {
            maker.with_trap(trap, &result, |maker| maker.helper_body(signature))
        });
        if !self.choices.chance(50) {
            return Code::between(format!("(# {header}=> {result} ("), [body], "))");
        }
        let name = self.new_name("help");
        self.declare(&name, &header, &result, body);
        if hazard.is_none() {
            self.helpers.push((signature, name.clone()));
        }
        Code::word(name)
    }

    fn helper_body(&mut self, signature: Signature) -> Code {
        match signature {
            Signature::Unary => {
                let depth = self.choices.weighted(&[(3, 1), (1, 2)]);
                self.number(depth)
            }
            Signature::Binary if self.choices.chance(15) => {
                call!("if", call!(self.choices.pick(&["<", ">"]), "x", "y"), "x", "y")
            }
            Signature::Binary => self.combined("x".into(), "y".into()),
            Signature::Test => self.test(),
            Signature::Spread => self.short_list(),
        }
    }
}
