//! Resolves names and checks types. Errors come in the order that the language prescribes: headers
//! first, then bodies, and a construct's parts before the construct itself.

use std::collections::hash_map::Entry;

use lamb_ir::{BinaryOp, FunctionId, SignatureId, SlotId, Span, Type, Types};
use rustc_hash::{FxHashMap, FxHashSet};

use super::builtin::{BUILTINS, Builtin, Operation};
use super::errors::{self, Found};
use super::tree;
use super::typed::{Constant, Expr, ExprKind, Function, Program};
use crate::report::{self, Report};
use crate::syntax::Name;

/// `constant` names a function without parameters, which is called wherever it is named.
pub(super) fn check<'s>(
    program: &tree::Program<'s>,
    constant: Option<&str>,
    report: &mut Report<'s>,
) -> Option<Program<'s>> {
    let mut checker = Checker {
        types: Types::default(),
        report,
        constant,
        functions: FxHashMap::default(),
        scopes: Vec::new(),
        undeclared_values: FxHashSet::default(),
        undeclared_callees: FxHashSet::default(),
    };
    let headers: Vec<_> = (program.functions.iter().enumerate())
        .map(|(position, function)| checker.declare(FunctionId::new(position), function))
        .collect();
    let functions: Vec<_> = program
        .functions
        .iter()
        .zip(headers)
        .map(|(function, header)| checker.function(function, header))
        .collect();
    let entry = checker.expr(&program.entry);
    let functions = functions.into_iter().collect::<Option<_>>()?;
    Some(Program { types: checker.types, functions, entry: entry? })
}

/// The parameters of one function or lambda. A name that is declared twice maps to `None`.
type Scope<'s> = FxHashMap<&'s str, (Span, Option<(SlotId, Type)>)>;

struct Header<'s> {
    signature: SignatureId,
    scope: Scope<'s>,
}

struct Declared<'t, 's> {
    id: FunctionId,
    signature: SignatureId,
    source: &'t tree::Function<'s>,
    /// Whether the name is declared twice, or the header has a syntax error.
    is_uncertain: bool,
}

struct Checker<'t, 's> {
    types: Types,
    report: &'t mut Report<'s>,
    constant: Option<&'t str>,
    functions: FxHashMap<&'s str, Declared<'t, 's>>,
    /// The function being checked and the lambdas inside it, innermost last.
    scopes: Vec<Scope<'s>>,
    /// An undeclared value is reported once per function, and an undeclared callee only once.
    undeclared_values: FxHashSet<&'s str>,
    undeclared_callees: FxHashSet<&'s str>,
}

impl<'t, 's> Checker<'t, 's> {
    fn declare(&mut self, id: FunctionId, source: &'t tree::Function<'s>) -> Header<'s> {
        self.refuse_builtin_name(source.name, "function");
        if let Some(first) = self.functions.get_mut(source.name.text) {
            first.is_uncertain = true;
            self.report.add(|| report::duplicate("function", source.name, first.source.name.span));
        }
        let header = self.header(source);
        let is_uncertain = self.report.is_doubtful(source.name.span);
        let declared = Declared { id, signature: header.signature, source, is_uncertain };
        self.functions.entry(source.name.text).or_insert(declared);
        header
    }

    fn header(&mut self, function: &tree::Function<'s>) -> Header<'s> {
        let mut scope = Scope::default();
        let mut parameters = Vec::new();
        for (position, tree::Parameter { ty, name }) in function.parameters.iter().enumerate() {
            let ty = ty.intern(&mut self.types);
            parameters.push(ty);
            self.refuse_builtin_name(*name, "parameter");
            match scope.entry(name.text) {
                Entry::Vacant(entry) => {
                    _ = entry.insert((name.span, Some((SlotId::new(position), ty))))
                }
                Entry::Occupied(mut first) => {
                    let (span, meaning) = first.get_mut();
                    *meaning = self.report.fail(|| report::duplicate("parameter", *name, *span));
                }
            }
        }
        let result = function.result.intern(&mut self.types);
        Header { signature: self.types.intern_signature(parameters, Some(result)), scope }
    }

    fn refuse_builtin_name(&mut self, name: Name<'s>, kind: &str) {
        if Builtin::named(name.text).is_some() {
            self.report.add(|| errors::builtin_declared(name, kind));
        }
    }

    fn function(
        &mut self,
        function: &tree::Function<'s>,
        header: Header<'s>,
    ) -> Option<Function<'s>> {
        self.scopes.push(header.scope);
        let body = self.expr(&function.body);
        self.scopes.pop();
        if self.scopes.is_empty() {
            self.undeclared_values.clear();
        }
        let body = body?;
        let result = function.result.intern(&mut self.types);
        if body.ty != result {
            let declared = Found::new(&self.types, result, function.result.span);
            return self.report.fail(|| {
                errors::result_type(function.name, declared, Found::of(&self.types, &body))
            });
        }
        let parameters = function.parameters.iter().map(|parameter| parameter.name).collect();
        Some(Function { name: function.name, signature: header.signature, parameters, body })
    }

    fn expr(&mut self, expr: &tree::Expr<'s>) -> Option<Expr<'s>> {
        let span = expr.span;
        let character = |value: char| Expr::constant(Constant::Char(value), span);
        let (kind, ty) = match &expr.kind {
            tree::ExprKind::Name(text) => self.name(Name { text, span }, false)?,
            tree::ExprKind::Number(spelling) => {
                return Some(Expr::constant(Constant::Number(spelling), span));
            }
            tree::ExprKind::Bool(value) => {
                return Some(Expr::constant(Constant::Bool(*value), span));
            }
            tree::ExprKind::Char(text) => return text.chars().next().map(character),
            tree::ExprKind::String(text) => (
                ExprKind::List(text.chars().map(character).collect()),
                self.types.list_of(Type::Char),
            ),
            tree::ExprKind::EmptyList(ty) => {
                (ExprKind::List(Vec::new()), ty.intern(&mut self.types))
            }
            tree::ExprKind::List(elements) => self.list(elements, span)?,
            tree::ExprKind::Lambda(lambda) => {
                let header = self.header(lambda);
                let lambda = self.function(lambda, header)?;
                let ty = Type::Function(lambda.signature);
                (ExprKind::Lambda(Box::new(lambda)), ty)
            }
            tree::ExprKind::Call(callee, arguments) => match callee.name().and_then(Builtin::named)
            {
                Some(builtin) => self.builtin_call(builtin, callee.span, arguments)?,
                None => self.call(callee, arguments)?,
            },
        };
        Some(Expr { kind, ty, span })
    }

    /// Checks every expression, even after one has failed.
    fn all(&mut self, exprs: &[tree::Expr<'s>]) -> Option<Vec<Expr<'s>>> {
        let checked: Vec<_> = exprs.iter().filter_map(|expr| self.expr(expr)).collect();
        (checked.len() == exprs.len()).then_some(checked)
    }

    fn name(&mut self, name: Name<'s>, is_called: bool) -> Option<(ExprKind<'s>, Type)> {
        let mut outwards = self.scopes.iter().rev();
        if let Some(&(declared_at, meaning)) =
            outwards.next().and_then(|scope| scope.get(name.text))
        {
            self.report.link(name.span, declared_at);
            return meaning.map(|(slot, ty)| (ExprKind::Parameter(slot), ty));
        }
        if let Some(&(declared_at, _)) = outwards.find_map(|scope| scope.get(name.text)) {
            self.report.link(name.span, declared_at);
            return self.report.fail(|| errors::captured(name, declared_at));
        }
        if let Some(function) = self.functions.get(name.text) {
            self.report.link(name.span, function.source.name.span);
            let (kind, ty) = (ExprKind::Function(function.id), Type::Function(function.signature));
            if self.constant == Some(name.text) {
                let callee = Box::new(Expr { kind, ty, span: name.span });
                return Some((
                    ExprKind::Call(callee, Vec::new()),
                    self.types.callable(ty)?.result?,
                ));
            }
            return (!function.is_uncertain).then_some((kind, ty));
        }
        if Builtin::named(name.text).is_some() {
            return self.report.fail(|| errors::builtin_as_value(name));
        }
        let reported =
            if is_called { &mut self.undeclared_callees } else { &mut self.undeclared_values };
        if reported.insert(name.text) {
            let parameters = self.scopes.last().into_iter().flat_map(|scope| scope.keys());
            let words = BUILTINS.iter().map(|builtin| builtin.name).chain(["true", "false"]);
            let visible = parameters.chain(self.functions.keys()).copied().chain(words);
            let error =
                self.report.undeclared(name, is_called, visible, errors::undeclared(name))?;
            self.report.add(|| error);
        }
        None
    }

    fn list(&mut self, elements: &[tree::Expr<'s>], span: Span) -> Option<(ExprKind<'s>, Type)> {
        let elements = self.all(elements)?;
        let first = elements.first()?;
        if let Some(other) = elements.iter().find(|element| element.ty != first.ty) {
            let [first, other] = [first, other].map(|element| Found::of(&self.types, element));
            return self.report.fail(|| errors::mixed_list(span, first, other));
        }
        let ty = self.types.list_of(first.ty);
        Some((ExprKind::List(elements), ty))
    }

    fn builtin_call(
        &mut self,
        builtin: &Builtin,
        at: Span,
        operands: &[tree::Expr<'s>],
    ) -> Option<(ExprKind<'s>, Type)> {
        let mut operands = self.all(operands)?;
        let written = operands.len();
        if builtin.operation == Operation::Binary(BinaryOp::Subtract) && written == 1 {
            operands.insert(0, Expr::constant(Constant::Number("0"), at));
        }
        if operands.len() != builtin.arity() {
            return self.report.fail(|| errors::operand_count(builtin, at, written));
        }

        let types = &self.types;
        let ty = match builtin.operation {
            Operation::Unary(op) => op.result_type(operands[0].ty, types),
            Operation::Binary(op) => op.result_type(operands[0].ty, operands[1].ty, types),
            Operation::If => (operands[0].ty == Type::Bool && operands[1].ty == operands[2].ty)
                .then_some(operands[1].ty),
        };
        let Some(ty) = ty else {
            let found: Vec<_> = operands[operands.len() - written..]
                .iter()
                .map(|each| Found::of(types, each))
                .collect();
            return self.report.fail(|| errors::operand_types(builtin, at, &found));
        };
        let kind = match builtin.operation {
            Operation::Unary(op) => ExprKind::Unary(op, at, Box::new(operands.pop()?)),
            Operation::Binary(op) => ExprKind::Binary(op, at, operands.try_into().ok()?),
            Operation::If => ExprKind::If(operands.try_into().ok()?),
        };
        Some((kind, ty))
    }

    fn call(
        &mut self,
        written: &tree::Expr<'s>,
        arguments: &[tree::Expr<'s>],
    ) -> Option<(ExprKind<'s>, Type)> {
        let span = written.span;
        let name = written.name();
        let callee = match name {
            Some(text) => {
                self.name(Name { text, span }, true).map(|(kind, ty)| Expr { kind, ty, span })
            }
            None => self.expr(written),
        };
        let arguments = self.all(arguments);
        let callee = callee?;
        let arguments = arguments?;
        let types = &self.types;
        let Some(signature) = types.callable(callee.ty) else {
            return self.report.fail(|| errors::not_a_function(Found::of(types, &callee)));
        };
        let declaration = name.filter(|_| matches!(callee.kind, ExprKind::Function(_)));
        let call = errors::Call {
            name,
            callee: Found::of(types, &callee),
            declaration: declaration.map(|name| self.functions[name].source),
        };
        if arguments.len() != signature.parameters.len() {
            return self
                .report
                .fail(|| call.argument_count(signature.parameters.len(), arguments.len()));
        }
        if let Some(wrong) = arguments
            .iter()
            .zip(&signature.parameters)
            .position(|(found, &wanted)| found.ty != wanted)
        {
            let wanted = Found::new(types, signature.parameters[wrong], callee.span);
            return self
                .report
                .fail(|| call.argument_type(wrong, wanted, Found::of(types, &arguments[wrong])));
        }
        let result = signature.result?;
        Some((ExprKind::Call(Box::new(callee), arguments), result))
    }
}
