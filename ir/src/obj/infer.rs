//! Infers the types that an `.obj` file does not record, by unification. Each address gets one type
//! in each function.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::address::{Address, Class, Segment};
use super::parse::{File, RawOp, Source};
use super::trace::{Context, Opening, Routine};
use super::unify::{Parameters, Solver, Term, Variable};
use crate::{BinaryOp, Diagnostic, Parsed, SignatureId, Span, Type, Types, UnaryOp};

/// Something in a routine that has a type.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Holder {
    Memory(Address),
    /// An argument that waits for the `Call` of the `Era` at this quadruple.
    Argument {
        era: usize,
        class: Class,
        index: usize,
    },
    /// The elements of the `Lst` at this quadruple.
    Elements(usize),
}

impl Holder {
    /// Returns where `Param` puts its next argument of a class.
    pub(super) fn next_argument(call: Opening, class: Class) -> Self {
        Self::Argument { era: call.quad, class, index: call.arguments[class as usize] }
    }

    /// Returns the arguments of a finished call, class by class.
    pub(super) fn arguments(call: Opening) -> impl Iterator<Item = (Class, Self)> {
        Class::ALL.into_iter().flat_map(move |class| {
            (0..call.arguments[class as usize])
                .map(move |index| (class, Self::Argument { era: call.quad, class, index }))
        })
    }
}

pub(super) struct Typing {
    pub(super) types: Types,
    /// One for each routine, in order.
    pub(super) routines: Vec<(SignatureId, BTreeMap<Holder, Type>)>,
}

pub(super) fn infer(file: &File, routines: &[Routine]) -> Parsed<Typing> {
    let mut solver = Solver::default();
    let functions: FxHashMap<usize, Variable> = routines[1..]
        .iter()
        .map(|routine| (routine.start, solver.variable(Term::Unknown)))
        .collect();
    let ill_typed = |span: Span, reason: &str| {
        Diagnostic::new(span, format!("the types of this file are inconsistent: {reason}"))
    };

    let mut all_holders = Vec::new();
    for (position, routine) in routines.iter().enumerate() {
        let result = solver.variable(Term::Unknown);
        let mut inference = Inference {
            solver: &mut solver,
            functions: &functions,
            holders: BTreeMap::new(),
            result,
        };
        for (&at, &context) in &routine.steps {
            let (op, span) = file.quads[at];
            inference.constrain(op, at, context, span).map_err(|reason| ill_typed(span, reason))?;
        }
        if position > 0 {
            let span = file.quads[routine.start].1;
            inference
                .declare(functions[&routine.start], span)
                .map_err(|reason| ill_typed(span, reason))?;
        }
        all_holders.push(inference.holders);
    }

    let mut typing = Typing { types: Types::default(), routines: Vec::new() };
    for (position, (routine, holders)) in routines.iter().zip(all_holders).enumerate() {
        let mut solve = |variable: Variable, span: Span| {
            let ty = solver.solve(variable, &mut typing.types);
            ty.ok_or_else(|| {
                Box::new(ill_typed(span, "a list or function would have to contain itself"))
            })
        };
        let holders = holders
            .into_iter()
            .map(|(holder, (variable, span))| Ok((holder, solve(variable, span)?)));
        let holders = holders.collect::<Parsed<_>>()?;
        let own =
            (position > 0).then(|| solve(functions[&routine.start], file.quads[routine.start].1));
        let signature = if let Some(Type::Function(signature)) = own.transpose()? {
            signature
        } else {
            typing.types.intern_signature(Vec::new(), None)
        };
        typing.routines.push((signature, holders));
    }
    Ok(typing)
}

type Unified = Result<(), &'static str>;

struct Inference<'a> {
    solver: &'a mut Solver,
    functions: &'a FxHashMap<usize, Variable>,
    /// Each with the line that first mentions it.
    holders: BTreeMap<Holder, (Variable, Span)>,
    result: Variable,
}

impl Inference<'_> {
    fn constrain(&mut self, op: RawOp, at: usize, context: Context, span: Span) -> Unified {
        let sources: Vec<_> = op.sources().map(|source| self.source(source, span)).collect();
        let call = || context.call.expect("tracing found the `Era`");
        let elements = || Holder::Elements(context.list.expect("tracing found the `Lst`").quad);
        match op {
            RawOp::Assign(_, result) | RawOp::Unary(UnaryOp::Tail, _, result) => {
                self.store(sources[0], result, span)
            }
            RawOp::Unary(UnaryOp::Head, _, result) => {
                let element = self.source(Source::Memory(result), span);
                self.unify_list(sources[0], element)
            }
            RawOp::Binary(op @ (BinaryOp::Insert | BinaryOp::Append), _, _, result) => {
                if op == BinaryOp::Insert {
                    self.unify_list(sources[1], sources[0])?;
                } else {
                    self.solver.unify(sources[0], sources[1])?;
                }
                self.store(sources[1], result, span)
            }
            RawOp::Unary(.., result) | RawOp::Binary(.., result) => {
                self.source(Source::Memory(result), span);
                Ok(())
            }
            RawOp::Param(value) => {
                let argument =
                    self.holder(Holder::next_argument(call(), value.class()), value.class(), span);
                self.solver.unify(sources[0], argument)
            }
            RawOp::Call(_, result) => {
                let mut parameters = Box::<Parameters>::default();
                for (class, argument) in Holder::arguments(call()) {
                    parameters[class as usize].push(self.holder(argument, class, span));
                }
                let result = self.source(Source::Memory(result), span);
                let function =
                    self.solver.variable(Term::Function { parameters, result, called: true });
                self.solver.unify(function, sources[0])
            }
            RawOp::Return(_) => self.solver.unify(sources[0], self.result),
            RawOp::ListStart(class) => {
                let declared = self.solver.variable_of_class(class);
                let element = self.element(Holder::Elements(at), span);
                self.solver.unify(declared, element)
            }
            RawOp::ListItem(_) => {
                let element = self.element(elements(), span);
                self.solver.unify(sources[0], element).or(Err("this element does not fit its list"))
            }
            RawOp::ListEnd(result) => {
                let list = self.source(Source::Memory(result), span);
                let element = self.element(elements(), span);
                self.unify_list(list, element)
            }
            RawOp::Goto(_) | RawOp::GotoIf(..) | RawOp::Era | RawOp::Print(_) => Ok(()),
        }
    }

    /// Unifies the routine's function type with the types of its parameters and result.
    fn declare(&mut self, function: Variable, span: Span) -> Unified {
        let mut parameters = Box::<Parameters>::default();
        let locals = self.holders.keys().filter_map(|holder| match holder {
            Holder::Memory(address) if address.segment == Segment::Local => Some(*address),
            Holder::Memory(_) | Holder::Argument { .. } | Holder::Elements(_) => None,
        });
        for last in locals.collect::<Vec<_>>() {
            let of_class = &mut parameters[last.class as usize];
            for index in of_class.len()..=last.index {
                of_class.push(self.source(Source::Memory(Address { index, ..last }), span));
            }
        }
        let own =
            self.solver.variable(Term::Function { parameters, result: self.result, called: false });
        self.solver.unify(own, function)
    }

    fn holder(&mut self, holder: Holder, class: Class, span: Span) -> Variable {
        self.holders.entry(holder).or_insert_with(|| (self.solver.variable_of_class(class), span)).0
    }

    fn element(&mut self, holder: Holder, span: Span) -> Variable {
        self.holders.entry(holder).or_insert_with(|| (self.solver.variable(Term::Unknown), span)).0
    }

    fn source(&mut self, source: Source, span: Span) -> Variable {
        match source {
            Source::Memory(address) => self.holder(Holder::Memory(address), address.class, span),
            Source::Function(start) => self.functions[&start],
        }
    }

    fn store(&mut self, value: Variable, result: Address, span: Span) -> Unified {
        let result = self.source(Source::Memory(result), span);
        self.solver.unify(value, result)
    }

    fn unify_list(&mut self, list: Variable, element: Variable) -> Unified {
        let wanted = self.solver.variable(Term::List(element));
        self.solver.unify(wanted, list)
    }
}
