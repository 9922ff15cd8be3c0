//! What a program is made of: the features that a compiler may lack, and its constructs.

use std::collections::{BTreeMap, BTreeSet};

use lamb_frontend::tree::build::{EQUAL, GREATER_OR_EQUAL, LESS_OR_EQUAL};
use lamb_frontend::tree::{Access, Expr, ExprKind, Infix, Prefix, Program, Scalar, Stmt, StmtKind};

use super::types::{Scope, scopes};
use super::{actions, is_literal};
use lamb_profile::Feature;

#[derive(Default)]
pub(crate) struct Facts {
    /// The features that the text shows. Others show only in a run.
    pub(crate) features: BTreeSet<Feature>,
    /// Names for all that the program uses, such as "recursion", with how often it does.
    pub(crate) constructs: BTreeMap<String, usize>,
    pub(crate) divides_ints: bool,
}

/// The names of some constructs start with this. They say how a program shows a value, and a
/// simpler program may do that in another way.
const PRINTED: &str = "printed";

impl Facts {
    pub(crate) fn add(&mut self, feature: Feature) {
        self.features.insert(feature);
        self.note(&feature.to_string());
    }

    pub(crate) fn note(&mut self, construct: &str) {
        *self.constructs.entry(construct.to_owned()).or_default() += 1;
    }

    pub(crate) fn count(&self, construct: &str) -> usize {
        self.constructs.get(construct).copied().unwrap_or_default()
    }

    pub(crate) fn has_all(&self, constructs: &[String]) -> bool {
        constructs.iter().all(|construct| self.count(construct) > 0)
    }

    /// Whether the program has no construct that another one lacks.
    pub(crate) fn is_within(&self, other: &Self) -> bool {
        self.features.is_subset(&other.features)
            && self.constructs.keys().all(|each| each.starts_with(PRINTED) || other.count(each) > 0)
    }
}

/// The facts of a program in portable form.
pub(crate) fn of(program: &Program<'_>) -> Facts {
    let mut facts = Facts::default();
    for scope in scopes(program) {
        Survey { scope, facts: &mut facts }.function();
    }
    facts
}

/// Gathers the facts of one function.
struct Survey<'a> {
    scope: Scope<'a>,
    facts: &'a mut Facts,
}

impl Survey<'_> {
    fn need(&mut self, is_needed: bool, feature: Feature) {
        if is_needed {
            self.facts.add(feature);
        }
    }

    fn note(&mut self, is_present: bool, construct: &str) {
        if is_present {
            self.facts.note(construct);
        }
    }

    fn function(&mut self) {
        let Scope { program, function, .. } = self.scope;
        let is_main = self.scope.is_main();
        let has_locals = function.body.locals().next().is_some();
        let has_result = function.result.scalar.is_some();
        let statements = actions(&function.body);
        let own = || function.parameters.iter().chain(function.body.locals());
        for ty in
            own().chain(program.globals()).map(|variable| variable.ty).chain([function.result])
        {
            self.need(ty.scalar == Some(Scalar::Bool), Feature::BoolVariables);
            self.need(ty.scalar == Some(Scalar::String), Feature::StringVariables);
        }
        for local in own() {
            let hides = program.globals().any(|global| global.name.text == local.name.text);
            self.need(hides, Feature::Shadowing);
        }
        self.need(is_main && has_locals, Feature::MainLocals);
        self.need(has_result, Feature::Results);
        self.need(!is_main && statements.is_empty(), Feature::EmptyBlocks);
        self.note(!is_main, "function");
        self.note(!is_main && has_locals, "local");
        self.note(!function.parameters.is_empty(), "parameter");
        self.note(function.parameters.len() > 1, "several parameters");
        for (position, statement) in statements.iter().enumerate() {
            self.statement(statement, "", has_result && position + 1 == statements.len());
        }
    }

    /// `owner` is the keyword that the block belongs to.
    fn block(&mut self, block: &Stmt<'_>, owner: &str) {
        self.note(true, owner);
        self.need(block.as_block().is_empty(), Feature::EmptyBlocks);
        block.as_block().iter().for_each(|statement| self.statement(statement, owner, false));
    }

    fn statement(&mut self, statement: &Stmt<'_>, owner: &str, may_return: bool) {
        match &statement.kind {
            StmtKind::Assign(target, _, value) => {
                self.access(target);
                self.stored(value, Some(self.scope.type_of_variable(target)), Feature::IntToFloat);
            }
            StmtKind::Evaluate(call) => self.operation(call),
            StmtKind::If(condition, then, otherwise) => {
                self.note(!owner.is_empty(), &format!("if in {owner}"));
                self.expr(condition);
                self.block(then, "if");
                if let Some(otherwise) =
                    otherwise.as_ref().filter(|each| !each.as_block().is_empty())
                {
                    self.block(otherwise, "else");
                }
            }
            StmtKind::While(condition, body) | StmtKind::DoWhile(body, condition) => {
                self.note(!owner.is_empty(), &format!("while in {owner}"));
                self.expr(condition);
                self.block(body, "while");
            }
            StmtKind::Return(value) => {
                self.need(!may_return, Feature::EarlyReturn);
                self.need(value.is_none(), Feature::BareReturn);
                if let Some(value) = value {
                    let result = self.scope.function.result.scalar;
                    self.stored(value, result, Feature::IntAsFloatArgument);
                }
            }
            StmtKind::Print(items) => {
                self.note(items.len() > 1, "several items");
                for item in items {
                    self.need(self.scope.type_of(item) == Scalar::Bool, Feature::PrintedBools);
                    let kind = if is_literal(item) {
                        "literal"
                    } else if matches!(item.kind, ExprKind::Access(_)) {
                        "variable"
                    } else {
                        "expression"
                    };
                    self.note(true, &format!("{PRINTED} {kind}"));
                    self.expr(item);
                }
            }
            StmtKind::Read(target) => {
                self.facts.add(Feature::Input);
                self.access(target);
            }
            StmtKind::Fill(..) => self.note(true, "fill"),
            // The portable form has neither among its statements.
            StmtKind::Declare(_) | StmtKind::Block(_) => {}
        }
    }

    /// Surveys a value that goes to a place of type `wanted`.
    fn stored(&mut self, value: &Expr<'_>, wanted: Option<Scalar>, conversion: Feature) {
        let converts = wanted == Some(Scalar::Float) && self.scope.type_of(value) == Scalar::Int;
        self.need(converts, conversion);
        self.expr(value);
    }

    fn call(&mut self, name: &str, arguments: &[Expr<'_>]) {
        let callee = self.scope.callee(name);
        self.note(true, if callee.is_some() { "call" } else { name });
        if let Some((position, _)) = callee {
            self.note(!self.scope.is_main(), "call in a function");
            self.note(position == self.scope.position, "recursion");
            self.need(position > self.scope.position, Feature::LaterFunctions);
        }
        for (position, argument) in arguments.iter().enumerate() {
            let parameter = callee.and_then(|(_, function)| function.parameters.get(position));
            let wanted = parameter.and_then(|parameter| parameter.ty.scalar);
            self.stored(argument, wanted, Feature::IntAsFloatArgument);
        }
    }

    fn access(&mut self, access: &Access<'_>) {
        self.note(self.scope.type_of_variable(access) == Scalar::Float, "float");
        self.note(true, "variable");
        self.note(!access.indexes.is_empty(), &format!("{} indexes", access.indexes.len()));
        access.indexes.iter().for_each(|index| self.expr(index));
    }

    fn expr(&mut self, expr: &Expr<'_>) {
        self.note(self.scope.type_of(expr) == Scalar::Float, "float");
        self.operation(expr);
    }

    fn operation(&mut self, expr: &Expr<'_>) {
        match &expr.kind {
            ExprKind::Int(_) | ExprKind::Float(_) | ExprKind::Char(_) | ExprKind::Random(_) => {}
            ExprKind::String(_) => self.note(true, "string"),
            ExprKind::Bool(_) => self.facts.add(Feature::BoolVariables),
            ExprKind::Access(access) => self.access(access),
            ExprKind::Group(inner) => {
                self.note(true, "brackets");
                self.expr(inner);
            }
            ExprKind::Unary(operator, operand) if operator.kind == Prefix::Not => {
                self.facts.add(Feature::Not);
                self.expr(operand);
            }
            ExprKind::Unary(_, operand) => {
                let is_variable = matches!(operand.kind, ExprKind::Access(_));
                self.facts.add(Feature::Negation);
                self.need(!is_variable && !is_literal(operand), Feature::NegatedBrackets);
                self.note(is_variable, "negated variable");
                self.expr(operand);
            }
            ExprKind::Binary(operator, operands) => self.binary(operator.kind, operands),
            ExprKind::Call(name, arguments) => self.call(name.text, arguments),
        }
    }

    fn binary(&mut self, operator: Infix, operands: &[Expr<'_>; 2]) {
        let [left, right] = operands.each_ref().map(|operand| self.scope.type_of(operand));
        let compares = matches!(operator, Infix::Compare(_));
        self.facts.divides_ints |= self.scope.divides_ints(operator, operands);
        self.need(operator == EQUAL, Feature::Equal);
        self.need(operator == LESS_OR_EQUAL, Feature::LessOrEqual);
        self.need(operator == GREATER_OR_EQUAL, Feature::GreaterOrEqual);
        self.need(matches!(operator, Infix::And | Infix::Or), Feature::Logic);
        self.need(compares && left != right, Feature::MixedComparisons);
        self.need(compares && left == Scalar::Bool, Feature::ComparedBools);
        self.need(left == Scalar::String, Feature::StringVariables);
        self.note(true, &format!("{operator:?}"));
        self.note(left != right, "mixed operands");
        let level = match operator {
            Infix::Add | Infix::Subtract => "sum",
            Infix::Multiply | Infix::Divide => "product",
            Infix::Compare(_) | Infix::And | Infix::Or => "test",
        };
        self.note(true, level);
        for operand in operands {
            if let ExprKind::Binary(inner, _) = &operand.kind {
                self.note(true, "nested operation");
                self.note(true, &format!("{:?} in a {level}", inner.kind));
            }
            self.expr(operand);
        }
    }
}
