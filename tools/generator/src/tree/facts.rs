//! What a program is made of: the features that a compiler may lack, and its constructs.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use super::{Expr, Function, Program, Stmt, Type};

/// Something that a sound compiler may do without.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Feature {
    /// Ints beyond 32 bits.
    WideInts,
    /// Floats that 32 bits do not hold exactly.
    DoubleFloats,
    /// Variables that start at zero.
    UnsetVariables,
    Negation,
    /// A minus before a bracket or a call.
    NegatedBrackets,
    Equal,
    LessOrEqual,
    GreaterOrEqual,
    /// Comparisons of an int with a float.
    MixedComparisons,
    /// An int assigned to a float.
    IntToFloat,
    /// An int as a float argument or result.
    IntAsFloatArgument,
    PrintedBools,
    BoolVariables,
    /// `==` and `!=` on bools.
    ComparedBools,
    Logic,
    Not,
    StringVariables,
    EmptyBlocks,
    MainLocals,
    /// A local or a parameter with the name of a global.
    Shadowing,
    Results,
    /// A `return` that is not the last statement of its function.
    EarlyReturn,
    /// Calls of functions that are declared further down.
    LaterFunctions,
    Input,
    Comments,
}

#[derive(Default)]
pub struct Facts {
    /// Those that the text shows. Others show only in a run.
    pub features: BTreeSet<Feature>,
    /// Fine enough that a program which lacks one of another's cannot have that one's fault.
    pub constructs: BTreeSet<String>,
}

impl Program {
    pub fn facts(&self) -> Facts {
        let mut facts = Facts::default();
        if self.has_comments {
            facts.features.insert(Feature::Comments);
        }
        for (position, function) in self.all_functions().enumerate() {
            Survey { scope: Scope { program: self, function }, position, facts: &mut facts }
                .function();
        }
        let features: Vec<_> =
            facts.features.iter().map(|feature| format!("{feature:?}")).collect();
        facts.constructs.extend(features);
        facts
    }

    /// The program as it means where an int divided by an int is a float.
    pub fn dividing_to_floats(&self) -> Self {
        let rewritten = |function: &Function| {
            let scope = Scope { program: self, function };
            let mut alone = Self { main: function.clone(), ..Self::default() };
            alone.each_expr(&mut |expr| {
                if let Expr::Binary("/", operands) = expr
                    && operands.iter().all(|operand| scope.type_of(operand) == Type::Int)
                {
                    let one = Expr::Literal(Type::Float, "1.0".to_owned());
                    operands[0] = Expr::binary(operands[0].clone(), "*", one);
                }
            });
            alone.main
        };
        Self {
            functions: self.functions.iter().map(rewritten).collect(),
            main: rewritten(&self.main),
            ..self.clone()
        }
    }
}

#[derive(Clone, Copy)]
struct Scope<'a> {
    program: &'a Program,
    function: &'a Function,
}

impl Scope<'_> {
    fn callee(&self, name: &str) -> Option<(usize, &Function)> {
        self.program.functions.iter().enumerate().find(|(_, function)| function.name == name)
    }

    /// A quotient of ints counts as an int. So does whatever is not declared.
    fn type_of(&self, expr: &Expr) -> Type {
        let Function { parameters, locals, .. } = self.function;
        match expr {
            Expr::Literal(ty, _) => *ty,
            Expr::Place(name, _) => {
                let mut visible = parameters.iter().chain(locals).chain(&self.program.globals);
                visible
                    .find(|variable| variable.name == *name)
                    .map_or(Type::Int, |variable| variable.ty)
            }
            Expr::Group(inner) | Expr::Negate(inner) => self.type_of(inner),
            Expr::Binary("+" | "-" | "*" | "/", operands) => match self.type_of(&operands[0]) {
                Type::Int => self.type_of(&operands[1]),
                other @ (Type::Float | Type::Bool | Type::String | Type::Char) => other,
            },
            Expr::Not(_) | Expr::Binary(..) => Type::Bool,
            Expr::Call(name, _) => match self.callee(name) {
                Some((_, function)) => function.result.unwrap_or(Type::Int),
                None if name == "len" => Type::Int,
                None => Type::Float,
            },
        }
    }
}

struct Survey<'a> {
    scope: Scope<'a>,
    /// Of the function, among all.
    position: usize,
    facts: &'a mut Facts,
}

impl Survey<'_> {
    fn need(&mut self, is_needed: bool, feature: Feature) {
        self.facts.features.extend(is_needed.then_some(feature));
    }

    fn note(&mut self, is_present: bool, construct: &str) {
        self.facts.constructs.extend(is_present.then(|| construct.to_owned()));
    }

    fn function(&mut self) {
        let Scope { program, function } = self.scope;
        let is_main = self.position == program.functions.len();
        let own = || function.parameters.iter().chain(&function.locals);
        for variable in own().chain(&program.globals) {
            self.need(variable.ty == Type::Bool, Feature::BoolVariables);
            self.need(variable.ty == Type::String, Feature::StringVariables);
        }
        let hides =
            own().any(|local| program.globals.iter().any(|global| global.name == local.name));
        self.need(hides, Feature::Shadowing);
        self.need(is_main && !function.locals.is_empty(), Feature::MainLocals);
        self.need(function.result.is_some(), Feature::Results);
        self.need(!is_main && function.body.is_empty(), Feature::EmptyBlocks);
        self.note(!is_main, "function");
        self.note(!is_main && !function.locals.is_empty(), "local");
        self.note(!function.parameters.is_empty(), "parameter");
        self.note(function.parameters.len() > 1, "several parameters");
        for (position, statement) in function.body.iter().enumerate() {
            let is_last = position + 1 == function.body.len();
            self.statement(statement, "", is_last && function.result.is_some());
        }
    }

    fn block(&mut self, statements: &[Stmt], owner: &str) {
        self.note(true, owner);
        self.need(statements.is_empty(), Feature::EmptyBlocks);
        statements.iter().for_each(|statement| self.statement(statement, owner, false));
    }

    fn statement(&mut self, statement: &Stmt, owner: &str, may_return: bool) {
        match statement {
            Stmt::Assign(target, value) => {
                self.expr(target);
                self.stored(value, Some(self.scope.type_of(target)), Feature::IntToFloat);
            }
            Stmt::Call(name, arguments) => self.call(name, arguments),
            Stmt::If(condition, yes, no) => {
                self.note(!owner.is_empty(), &format!("if in {owner}"));
                self.expr(condition);
                self.block(yes, "if");
                if !no.is_empty() {
                    self.block(no, "else");
                }
            }
            Stmt::While(condition, body) => {
                self.note(!owner.is_empty(), &format!("while in {owner}"));
                self.expr(condition);
                self.block(body, "while");
            }
            Stmt::Return(value) => {
                self.need(!may_return, Feature::EarlyReturn);
                value.iter().for_each(|value| {
                    self.stored(value, self.scope.function.result, Feature::IntAsFloatArgument)
                });
            }
            Stmt::Print(items) => {
                self.note(items.len() > 1, "several items");
                for item in items {
                    self.need(self.scope.type_of(item) == Type::Bool, Feature::PrintedBools);
                    self.expr(item);
                }
            }
            Stmt::Read(place) => {
                self.need(true, Feature::Input);
                self.expr(place);
            }
            Stmt::Fill(..) => self.note(true, "fill"),
        }
    }

    fn stored(&mut self, value: &Expr, wanted: Option<Type>, conversion: Feature) {
        self.need(
            wanted == Some(Type::Float) && self.scope.type_of(value) == Type::Int,
            conversion,
        );
        self.expr(value);
    }

    fn call(&mut self, name: &str, arguments: &[Expr]) {
        let scope = self.scope;
        let callee = scope.callee(name);
        self.note(true, if callee.is_some() { "call" } else { name });
        self.note(
            callee.is_some() && self.position < scope.program.functions.len(),
            "call in a function",
        );
        self.note(callee.is_some_and(|(position, _)| position == self.position), "recursion");
        self.need(
            callee.is_some_and(|(position, _)| position > self.position),
            Feature::LaterFunctions,
        );
        for (position, argument) in arguments.iter().enumerate() {
            let parameter = callee.and_then(|(_, function)| function.parameters.get(position));
            self.stored(
                argument,
                parameter.map(|parameter| parameter.ty),
                Feature::IntAsFloatArgument,
            );
        }
    }

    fn expr(&mut self, expr: &Expr) {
        self.note(self.scope.type_of(expr) == Type::Float, "float");
        match expr {
            Expr::Literal(ty, _) => {
                self.note(*ty == Type::String, "string");
                self.need(*ty == Type::Bool, Feature::BoolVariables);
            }
            Expr::Place(_, indexes) => {
                self.note(true, "variable");
                self.note(!indexes.is_empty(), &format!("{} indexes", indexes.len()));
                indexes.iter().for_each(|index| self.expr(index));
            }
            Expr::Group(inner) => {
                self.note(true, "brackets");
                self.expr(inner);
            }
            Expr::Negate(operand) => {
                self.need(true, Feature::Negation);
                self.need(
                    !matches!(**operand, Expr::Literal(..) | Expr::Place(..)),
                    Feature::NegatedBrackets,
                );
                self.note(matches!(**operand, Expr::Place(..)), "negated variable");
                self.expr(operand);
            }
            Expr::Not(operand) => {
                self.need(true, Feature::Not);
                self.expr(operand);
            }
            Expr::Binary(operator, operands) => self.binary(operator, operands),
            Expr::Call(name, arguments) => self.call(name, arguments),
        }
    }

    fn binary(&mut self, operator: &str, operands: &[Expr; 2]) {
        let [left, right] = operands.each_ref().map(|operand| self.scope.type_of(operand));
        let compares = matches!(operator, "<" | ">" | "<=" | ">=" | "==" | "!=");
        self.need(operator == "==", Feature::Equal);
        self.need(operator == "<=", Feature::LessOrEqual);
        self.need(operator == ">=", Feature::GreaterOrEqual);
        self.need(matches!(operator, "&&" | "||"), Feature::Logic);
        self.need(compares && left != right, Feature::MixedComparisons);
        self.need(compares && left == Type::Bool, Feature::ComparedBools);
        self.need(left == Type::String, Feature::StringVariables);
        self.note(true, if operator == ">" { "<" } else { operator });
        self.note(left != right, "mixed operands");
        for operand in operands {
            if let Expr::Binary(inner, _) = operand {
                let level = match operator {
                    "+" | "-" => "sum",
                    "*" | "/" => "product",
                    _ => "test",
                };
                self.note(true, &format!("{inner} in a {level}"));
            }
            self.expr(operand);
        }
    }
}
