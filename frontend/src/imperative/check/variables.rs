//! Checks declarations, and resolves the names of variables.
//!
//! There are two scopes: the globals, and the variables of one function. A block is not a scope.
//! But once a block has ended, a name that it declared may be declared again, for the same
//! variable.

use lamb_ir::{Diagnostic, Global, Place, SlotKind, Span, Type};
use rustc_hash::FxHashMap;

use super::Checker;
use crate::imperative::tree::{Declaration, Scalar};
use crate::imperative::typed::{Declared, Stmt};
use crate::mistake::Mistake;
use crate::report;
use crate::syntax::Name;

/// A declared type. A scalar has no dimensions.
#[derive(Clone)]
pub(super) struct Shape {
    pub(super) scalar: Scalar,
    pub(super) dimensions: Vec<u64>,
    pub(super) ty: Type,
    /// The span of the type's keyword.
    pub(super) written_at: Span,
}

impl PartialEq for Shape {
    fn eq(&self, other: &Self) -> bool {
        (self.scalar, &self.dimensions) == (other.scalar, &other.dimensions)
    }
}

#[derive(Clone)]
pub(super) struct Variable {
    pub(super) place: Place,
    pub(super) shape: Shape,
    pub(super) declared_at: Span,
}

impl Variable {
    pub(super) fn declared(self, span: Span) -> Declared {
        let Shape { scalar, dimensions, .. } = self.shape;
        Declared { variable: self.place, scalar, dimensions, initialiser: None, group: None, span }
    }
}

struct Binding {
    /// `None` after an error in the declaration.
    variable: Option<Variable>,
    declared_at: Span,
    block_has_ended: bool,
}

#[derive(Default)]
pub(super) struct Scopes<'s> {
    globals: FxHashMap<&'s str, Binding>,
    locals: FxHashMap<&'s str, Binding>,
    /// The locals whose blocks are still open, in the order of their declarations.
    open: Vec<&'s str>,
}

impl Scopes<'_> {
    pub(super) fn enter_block(&self) -> usize {
        self.open.len()
    }

    pub(super) fn leave_block(&mut self, entered: usize) {
        for name in self.open.drain(entered..) {
            self.locals.entry(name).and_modify(|binding| binding.block_has_ended = true);
        }
    }

    pub(super) fn leave_function(&mut self) {
        // Make a new table, since `clear` takes time in proportion to the largest one so far.
        self.locals = FxHashMap::default();
        self.open.clear();
    }

    fn binding(&self, name: &str) -> Option<&Binding> {
        self.locals.get(name).or_else(|| self.globals.get(name))
    }

    pub(super) fn is_declared(&self, name: &str) -> bool {
        self.binding(name).is_some()
    }

    pub(super) fn get(&self, name: &str) -> Option<&Variable> {
        self.binding(name)?.variable.as_ref()
    }
}

impl<'s> Checker<'_, 's> {
    pub(super) fn declare_all(
        &mut self,
        declarations: &[Declaration<'s>],
        statements: &mut Vec<Stmt>,
    ) {
        let declared = declarations.iter().filter_map(|each| self.declare_and_initialise(each));
        statements.push(Stmt::Declare(declared.collect()));
    }

    fn declare_and_initialise(&mut self, declaration: &Declaration<'s>) -> Option<Declared> {
        let name = declaration.name;
        let shape = self.shape(declaration);
        let initialiser = |checker: &mut Self| checker.expr(declaration.initialiser.as_ref()?);
        let (variable, value) = if self.rules.visible_in_own_initialiser {
            (self.declare(name, shape, SlotKind::Local), initialiser(self))
        } else {
            let value = initialiser(self);
            (self.declare(name, shape, SlotKind::Local), value)
        };
        let variable = variable?;
        let initialiser = value.and_then(|value| self.assigned(value, name, &variable, name.span));
        let group = declaration.section.map(|section| (section, declaration.ty.span.start()));
        Some(Declared { initialiser, group, ..variable.declared(name.span) })
    }

    pub(super) fn declare(
        &mut self,
        name: Name<'s>,
        shape: Option<Shape>,
        kind: SlotKind,
    ) -> Option<Variable> {
        let is_global = self.current == self.skeleton.entry;
        if !is_global {
            self.refuse_global_name(name, "variable");
            self.variables.open.push(name.text);
        }
        let scope =
            if is_global { &mut self.variables.globals } else { &mut self.variables.locals };
        if let Some(earlier) = scope.get_mut(name.text) {
            let is_same =
                earlier.variable.as_ref().map(|variable| &variable.shape) == shape.as_ref();
            let has_ended = std::mem::replace(&mut earlier.block_has_ended, false);
            if is_same && has_ended {
                self.report.link(name.span, earlier.declared_at);
            } else {
                let error = report::duplicate("variable", name, earlier.declared_at);
                let why =
                    "a block is not a scope, so both name one variable, and their types must agree";
                self.report.add(|| if has_ended { error.note(why) } else { error });
                earlier.variable.take_if(|_| !is_same);
            }
            return earlier.variable.clone();
        }

        let variable = shape.map(|shape| {
            let place = if is_global {
                Place::Global(self.skeleton.globals.push(Global {
                    name: name.text.to_owned(),
                    ty: shape.ty,
                    span: name.span,
                }))
            } else {
                Place::Slot(
                    self.skeleton.functions[self.current]
                        .add_slot(kind, name.text, shape.ty, name.span),
                )
            };
            Variable { place, shape, declared_at: name.span }
        });
        scope.insert(
            name.text,
            Binding { variable: variable.clone(), declared_at: name.span, block_has_ended: false },
        );
        variable
    }

    pub(super) fn refuse_global_name(&mut self, name: Name<'s>, kind: &str) {
        if let Some(global) =
            self.variables.globals.get(name.text).filter(|_| !self.rules.may_reuse_global_names)
        {
            self.report.add(|| {
                Diagnostic::new(
                    name.span,
                    format!("the {kind} `{}` has the name of a global variable", name.text),
                )
                .secondary(global.declared_at, "the global is declared here")
                .help("rename one of them")
            });
        }
    }

    pub(super) fn variable(&mut self, name: Name<'s>) -> Option<Variable> {
        if let Some(binding) = self.variables.binding(name.text) {
            self.report.link(name.span, binding.declared_at);
            return binding.variable.clone();
        }
        if !self.undeclared_variables.insert(name.text) {
            return None;
        }
        if let Some(&(declared_at, function)) = self.functions.get(name.text) {
            let takes_none = function.is_some_and(|id| self.headers[&id].parameters.is_empty());
            let arguments = if takes_none { "" } else { "..." };
            let mut error = Diagnostic::new(
                name.span,
                format!("`{}` is a function, not a variable", name.text),
            )
            .secondary(declared_at, "declared here")
            .help(format!("to call it, write `{}({arguments})`", name.text))
            .fix(self.replacing(name.span, &format!("{}()", name.text)));
            if function == Some(self.current) && !self.rules.may_assign_result {
                let returns = self.words.returns;
                error = error.note(format!(
                    "a function gives its result with `{returns}`, not by assigning to its name"
                ));
            }
            let error = self.report.undeclared(name, false, [], error)?;
            return self.fail(Mistake::TooFewArguments, error);
        }
        let visible = self.variables.locals.keys().chain(self.variables.globals.keys()).copied();
        let known = visible.chain(self.words.bool_literals).chain([self.words.returns]);
        let error =
            Diagnostic::new(name.span, format!("the variable `{}` is not declared", name.text))
                .help("declare it before it is used");
        let error = self.report.undeclared(name, false, known, error)?;
        self.fail(Mistake::Undeclared, error)
    }
}
