//! Checks rules 1 to 4 of the verifier: the entry, signatures, and the types of variables.

use rustc_hash::FxHashSet;

use super::Checked;
use crate::{
    Constant, Diagnostic, Function, Literal, Program, SlotKind, Span, Type, Types, refuse,
};

pub(super) fn check(program: &Program) -> Checked {
    let Some(entry) = program.functions.get(program.entry) else {
        return refuse(Span::default(), "the program has no entry");
    };
    let signature = program.signature(program.entry);
    if !signature.parameters.is_empty() || signature.result.is_some() {
        return refuse(entry.span, "the entry cannot have parameters or a result");
    }

    let is_big = |constant: &Constant| matches!(constant.value, Literal::BigInt(_));
    if !program.has_big_ints() && program.constants.iter().any(is_big) {
        return refuse(entry.span, "a constant is too large for an int");
    }

    let mut checker = TypeChecker {
        types: &program.types,
        has_big_ints: program.has_big_ints(),
        accepted: FxHashSet::default(),
    };
    for global in &program.globals {
        checker.check_zeroed(global.ty, global.span)?;
    }
    program.functions.iter().try_for_each(|function| checker.check_function(function))
}

struct TypeChecker<'a> {
    types: &'a Types,
    has_big_ints: bool,
    accepted: FxHashSet<Type>,
}

impl TypeChecker<'_> {
    fn check_function(&mut self, function: &Function) -> Checked {
        self.check(Type::Function(function.signature), function.span)?;
        let mut parameters = self.types.signature(function.signature).parameters.iter();
        let mismatch = |span: Span| {
            let message =
                format!("the parameters of `{}` differ from its signature", function.name);
            refuse(span, message)
        };
        for slot in &function.slots {
            if parameters.next() != (slot.kind == SlotKind::Parameter).then_some(&slot.ty) {
                return mismatch(slot.span);
            }
            match slot.kind {
                SlotKind::Parameter => {}
                SlotKind::Local => self.check_zeroed(slot.ty, slot.span)?,
                SlotKind::Temporary if matches!(slot.ty, Type::Array(_)) => {
                    return refuse(slot.span, "a temporary cannot be an array");
                }
                SlotKind::Temporary => self.check(slot.ty, slot.span)?,
            }
        }
        if parameters.next().is_some() { mismatch(function.span) } else { Ok(()) }
    }

    fn check_zeroed(&mut self, ty: Type, span: Span) -> Checked {
        if !ty.is_scalar() && self.types.array(ty).is_none() {
            let message = format!("a variable cannot have type {}", self.types.name(ty));
            return Err(Diagnostic::new(span, message)
                .help("a global or a local is an int, float, bool or text, or an array of them")
                .into());
        }
        self.check(ty, span)
    }

    fn check(&mut self, whole: Type, span: Span) -> Checked {
        let mut worklist = vec![whole];
        while let Some(ty) = worklist.pop() {
            if !self.accepted.insert(ty) {
                continue;
            }
            let fault = if let Some(element) = self.types.element(ty) {
                worklist.push(element);
                matches!(element, Type::Text | Type::Array(_))
                    .then_some("a list cannot hold texts or arrays")
                    .or((self.has_big_ints && element == Type::Int)
                        .then_some("a list cannot hold big ints"))
            } else if let Some(signature) = self.types.callable(ty) {
                worklist.extend(signature.parameters.iter().copied().chain(signature.result));
                matches!(signature.result, Some(Type::Array(_)))
                    .then_some("a function cannot return an array")
            } else {
                let holds_other =
                    self.types.array(ty).is_some_and(|array| !array.element.is_scalar());
                holds_other.then_some("an array holds ints, floats, bools or texts")
            };
            if let Some(fault) = fault {
                let message = format!("there is no type {}: {fault}", self.types.name(ty));
                return refuse(span, message);
            }
        }
        Ok(())
    }
}
