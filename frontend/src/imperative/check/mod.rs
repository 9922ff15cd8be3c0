//! Resolves names and checks types, turning the syntax tree into a typed tree.
//!
//! A method returns `None` if it, or a method that it called, has reported an error. Callers then
//! report nothing more about that construct, so that one mistake gives one error.

mod arrays;
mod calls;
mod conversions;
mod expressions;
mod quotients;
mod results;
mod statements;
#[cfg(test)]
mod tests;
mod variables;

use lamb_ir::{self as ir, Conventions, Diagnostic, Fix, FunctionId, SlotKind, Span};
use rustc_hash::{FxHashMap, FxHashSet};

use super::rules::{Rules, Words};
use super::tree::{self, Annotation, Item, Main};
use super::typed::{Body, Call, Expr, Program, Stmt};
use crate::mistake::{Mistake, name_error};
use crate::options::{Options, Unit};
use crate::report::{self, Report};
use crate::syntax::Name;
pub(super) use arrays::ARRAY_BUILTINS;
use variables::{Scopes, Shape};

pub(super) fn check<'s>(
    unit: Unit<'s>,
    program: &tree::Program<'s>,
    rules: &Rules,
    report: &mut Report<'s>,
) -> Program {
    let mut checker = Checker::new(unit, rules, report);
    let functions = program.items.iter().filter_map(|item| match item {
        Item::Function(function) => Some(checker.declare_function(function)),
        Item::Globals(_) => None,
    });
    let mut functions = functions.collect::<Vec<_>>().into_iter();

    let mut start = Vec::new();
    for item in &program.items {
        match item {
            Item::Globals(declarations) => checker.declare_all(declarations, &mut start),
            Item::Function(function) => {
                functions.next().into_iter().for_each(|id| checker.define(id, function))
            }
        }
    }
    start.extend(checker.call_main(&program.main).map(Stmt::Call));

    let Checker { skeleton, mut bodies, report, .. } = checker;
    bodies.push(Body {
        function: skeleton.entry,
        parameters: Vec::new(),
        result: None,
        statements: start,
        end: skeleton.functions[skeleton.entry].span,
    });
    report.sort();
    Program { skeleton, bodies }
}

/// What a call needs to know of a function.
struct Header<'s> {
    name: Name<'s>,
    result: Annotation,
    parameters: Vec<(Name<'s>, Option<Shape>)>,
}

struct Checker<'r, 's> {
    source: &'s str,
    options: &'s Options,
    rules: &'r Rules,
    words: Words<'s>,
    report: &'r mut Report<'s>,
    skeleton: ir::Program,
    bodies: Vec<Body>,
    headers: FxHashMap<FunctionId, Header<'s>>,
    /// A name maps to `None` if it is declared twice or its header has a syntax error.
    functions: FxHashMap<&'s str, (Span, Option<FunctionId>)>,
    variables: Scopes<'s>,
    /// The function being checked. Between functions it is the entry, which sets up the globals.
    current: FunctionId,
    in_main_block: bool,
    /// It is there once the current function has assigned to its own name.
    assigned_result: Option<results::AssignedResult>,
    /// An undeclared variable is reported once per function, and an undeclared function only once.
    undeclared_variables: FxHashSet<&'s str>,
    undeclared_functions: FxHashSet<&'s str>,
}

impl<'r, 's> Checker<'r, 's> {
    fn new(unit: Unit<'s>, rules: &'r Rules, report: &'r mut Report<'s>) -> Self {
        let conventions = Conventions { ints: unit.ints, ..rules.meaning().conventions };
        let mut skeleton = ir::Program::new(conventions);
        let signature = skeleton.types.intern_signature(Vec::new(), None);
        skeleton.entry =
            skeleton.functions.push(ir::Function::new("entry", Span::default(), signature));
        Self {
            source: unit.text,
            options: unit.options,
            rules,
            words: rules.words.spelled_by(report.vocabulary()),
            report,
            current: skeleton.entry,
            skeleton,
            bodies: Vec::new(),
            headers: FxHashMap::default(),
            functions: FxHashMap::default(),
            variables: Scopes::default(),
            in_main_block: false,
            assigned_result: None,
            undeclared_variables: FxHashSet::default(),
            undeclared_functions: FxHashSet::default(),
        }
    }

    /// Reports an error that the language may have a name for.
    fn fail<T>(&mut self, mistake: Mistake, error: Diagnostic) -> Option<T> {
        self.report.fail(|| name_error(self.rules.error_names, mistake, error))
    }

    fn replacing(&self, span: Span, new: &str) -> Fix {
        Fix::replacing(span, &self.source[span.range()], new)
    }

    fn declare_function(&mut self, function: &tree::Function<'s>) -> FunctionId {
        let id = self.add_header(function.name, function);
        let name = function.name;
        if self.rules.forbidden_function_names.contains(&name.text) {
            let message = format!("a function cannot be named `{}`", name.text);
            self.report.add(|| Diagnostic::new(name.span, message).help("choose another name"));
        }
        let meaning = (!self.report.is_doubtful(name.span)).then_some(id);
        let (first, meaning) = self.functions.entry(name.text).or_insert((name.span, meaning));
        if *first != name.span {
            *meaning = self.report.fail(|| report::duplicate("function", name, *first));
        }
        id
    }

    fn add_header(&mut self, name: Name<'s>, function: &tree::Function<'s>) -> FunctionId {
        let result = function.result;
        let parameters: Vec<_> =
            function.parameters.iter().map(|each| (each.name, self.shape(each))).collect();
        let types = parameters.iter().filter_map(|(_, shape)| Some(shape.as_ref()?.ty)).collect();
        let signature = self
            .skeleton
            .types
            .intern_signature(types, result.scalar.map(tree::Scalar::representation));
        let id = self.skeleton.functions.push(ir::Function::new(name.text, name.span, signature));
        self.headers.insert(id, Header { name, result, parameters });
        id
    }

    fn define(&mut self, id: FunctionId, function: &tree::Function<'s>) {
        self.refuse_global_name(function.name, "function");
        self.current = id;
        let parameters =
            self.headers[&id].parameters.clone().into_iter().filter_map(|(name, shape)| {
                Some(self.declare(name, shape, SlotKind::Parameter)?.declared(name.span))
            });
        let parameters = parameters.collect();
        let mut statements = Vec::new();
        for statement in &function.body.statements {
            self.statement(statement, &mut statements);
        }
        let result = function.result.scalar;
        let end = function.body.closing_brace;
        self.return_assigned_result(&mut statements, end);
        self.bodies.push(Body { function: id, parameters, result, statements, end });
        self.variables.leave_function();
        self.undeclared_variables.clear();
        self.current = self.skeleton.entry;
    }

    fn call_main(&mut self, written: &Main<'s>) -> Option<Call> {
        let Words { main, void, .. } = self.words;
        let function = match written {
            Main::Absent => return None,
            Main::Block(block) => {
                let id = self.add_header(Name { text: main, ..block.name }, block);
                self.in_main_block = true;
                self.define(id, block);
                id
            }
            Main::Function(program) => match self.functions.get(main) {
                Some(&(_, function)) => function?,
                None => {
                    let error = Diagnostic::new(*program, format!("this program has no `{main}`"))
                        .help(format!(
                            "add a {void} function named `{main}`, where the program starts"
                        ));
                    let name = Name { text: main, span: *program };
                    let error = self.report.undeclared(name, false, [], error)?;
                    return self.fail(Mistake::NoMain, error);
                }
            },
        };
        let Header { name, result, ref parameters } = self.headers[&function];
        if result.scalar.is_some() {
            let error = Diagnostic::new(name.span, format!("`{main}` must be {void}"))
                .secondary(result.span, format!("write `{void}` here"))
                .fix(self.replacing(result.span, void));
            return self.fail(Mistake::NoMain, error);
        }
        // If `main` has parameters, they start at zero like locals.
        let entry = &mut self.skeleton.functions[self.skeleton.entry];
        entry.span = name.span;
        let arguments = parameters.iter().map(|(name, shape)| {
            let ty = shape.as_ref()?.ty;
            let zero = entry.add_slot(SlotKind::Local, name.text, ty, name.span);
            Some(Expr::whole(ir::Place::Slot(zero), ty, name.span))
        });
        Some(Call { function, arguments: arguments.collect::<Option<_>>()?, span: name.span })
    }
}
