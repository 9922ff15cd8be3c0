//! Checks rules 5 and 6 of the verifier, which concern one quadruple at a time.

use super::Checked;
use crate::{
    BinaryOp, Diagnostic, Function, Op, Operand, Place, Program, Quad, Span, Statistic, Type,
    Types, UnaryOp, refuse,
};

pub(super) fn check(program: &Program, function: &Function) -> Checked {
    let last = function.quads.last();
    if last.is_none_or(|quad| quad.op.falls_through()) {
        let span = last.map_or(function.span, |quad| quad.span);
        return Err(Diagnostic::new(
            span,
            format!("`{}` runs past its last quadruple", function.name),
        )
        .help("end it with a return or a jump")
        .into());
    }
    function.quads.iter().try_for_each(|quad| {
        check_references(program, function, quad)?;
        check_types(program, function, quad)
    })
}

fn check_references(program: &Program, function: &Function, quad: &Quad) -> Checked {
    let exists = |operand: Operand| match operand {
        Operand::Slot(id) => id < function.slots.len(),
        Operand::Global(id) => id < program.globals.len(),
        Operand::Constant(id) => id < program.constants.len(),
        Operand::Function(id) => id < program.functions.len(),
    };
    if !quad.op.operands().chain(quad.op.result().map(Operand::from)).all(exists) {
        return refuse(quad.span, "an operand of this quadruple does not exist");
    }
    if quad.op.target().is_some_and(|target| target >= function.quads.len()) {
        return refuse(quad.span, "this jump leaves its function");
    }
    Ok(())
}

pub(crate) fn check_types(program: &Program, function: &Function, quad: &Quad) -> Checked {
    let types = &program.types;
    let of = |operand: Operand| program.type_of(function, operand);
    let element = |array: Place| types.array(of(array.into())).map(|array| array.element);
    let declared_result = types.signature(function.signature).result;
    let gives = |found: Option<Type>, result: Place| match found {
        Some(found) if found != of(result.into()) => {
            let found = types.name(found);
            let wanted = types.name(of(result.into()));
            let message = format!("this gives {found}, but its result goes to {wanted}");
            refuse(quad.span, message)
        }
        _ => Ok(found.is_some()),
    };

    let fits = match quad.op {
        Op::Assign { value, result } => {
            gives(Some(of(value)).filter(|ty| types.array(*ty).is_none()), result)?
        }
        Op::Unary { op, operand, result } => gives(op.result_type(of(operand), types), result)?,
        Op::Binary { op: BinaryOp::Ratio | BinaryOp::CompareWithFloat(_), .. }
            if !program.has_big_ints() =>
        {
            false
        }
        Op::Binary { op, left, right, result } => {
            gives(op.result_type(of(left), of(right), types), result)?
        }
        Op::GotoIf { condition, .. } => of(condition) == Type::Bool,
        Op::Call { callee, .. } => types.callable(of(callee)).is_some(),
        Op::Return { value } if value.map(of) != declared_result => {
            let name = |ty: Option<Type>| ty.map_or("nothing".to_owned(), |ty| types.name(ty));
            let wanted = name(declared_result);
            let found = name(value.map(of));
            let message = format!("`{}` returns {wanted}, but this returns {found}", function.name);
            return refuse(quad.span, message);
        }
        Op::Verify { index, .. } => of(index) == Type::Int,
        Op::Store { array, index, value } => {
            of(index) == Type::Int && element(array) == Some(of(value))
        }
        Op::Fill { array, .. } => element(array) == Some(Type::Int),
        Op::Print { value } if program.has_big_ints() && of(value) == Type::Int => false,
        Op::Print { value } => !matches!(of(value), Type::Text | Type::Array(_)),
        Op::Write { value } | Op::WriteWord { value } => of(value).is_scalar(),
        Op::Read { result } => of(result.into()).is_scalar(),
        Op::Goto { .. }
        | Op::Era
        | Op::Param { .. }
        | Op::Return { .. }
        | Op::MissingReturn
        | Op::Halt
        | Op::ListStart { .. }
        | Op::ListItem { .. }
        | Op::ListEnd { .. } => true,
    };
    if fits {
        return Ok(());
    }
    let mut found: Vec<_> = quad.op.operands().map(of).collect();
    if found.is_empty() {
        found.extend(quad.op.result().map(|result| of(result.into())));
    }
    Err(wrong_operands(quad.span, found.into_iter(), types))
}

pub(crate) fn wrong_operands(
    span: Span,
    found: impl Iterator<Item = Type>,
    types: &Types,
) -> Box<Diagnostic> {
    let names: Vec<_> = found.map(|ty| types.name(ty)).collect();
    let help = (names == ["int", "float"] || names == ["float", "int"])
        .then(|| "nothing converts by itself: use `tofloat`".to_owned());
    Diagnostic::new(span, format!("this operation does not work on {}", names.join(" and ")))
        .maybe_help(help)
        .into()
}

impl UnaryOp {
    /// Returns the type of the result, if the operation takes such an operand.
    pub fn result_type(self, operand: Type, types: &Types) -> Option<Type> {
        match self {
            Self::Not => (operand == Type::Bool).then_some(Type::Bool),
            Self::Negate => operand.is_number().then_some(operand),
            Self::ToFloat => (operand == Type::Int).then_some(Type::Float),
            Self::ToInt => (operand == Type::Float).then_some(Type::Int),
            Self::Empty => types.element(operand).map(|_| Type::Bool),
            Self::Head => types.element(operand),
            Self::Tail => types.element(operand).map(|_| operand),
            Self::Statistic(statistic) => {
                let element = types.array(operand).filter(|array| array.length > 0)?.element;
                match statistic {
                    Statistic::Min | Statistic::Max => (element != Type::Bool).then_some(element),
                    Statistic::Mean | Statistic::Std => element.is_number().then_some(Type::Float),
                }
            }
        }
    }
}

impl BinaryOp {
    /// Returns the type of the result, if the operation takes such operands.
    pub fn result_type(self, left: Type, right: Type, types: &Types) -> Option<Type> {
        let on_both = |taken: bool| (taken && left == right).then_some(left);
        let is_ordered = left.is_number() || left == Type::Text;
        match self {
            Self::Add => on_both(is_ordered),
            Self::Subtract | Self::Multiply | Self::Divide => on_both(left.is_number()),
            Self::FloorDivide | Self::Random => on_both(left == Type::Int),
            Self::Ratio => on_both(left == Type::Int).map(|_| Type::Float),
            Self::CompareWithFloat(_) => {
                ((left, right) == (Type::Int, Type::Float)).then_some(Type::Bool)
            }
            Self::Remainder => on_both(left == Type::Float),
            Self::Compare(comparison) => {
                let is_equatable = matches!(left, Type::Bool | Type::Char);
                on_both(is_ordered || (is_equatable && comparison.is_equality()))
                    .map(|_| Type::Bool)
            }
            Self::And | Self::Or => on_both(left == Type::Bool),
            Self::Insert => (types.element(right) == Some(left)).then_some(right),
            Self::Append => on_both(types.element(left).is_some()),
            Self::Cell => {
                types.array(left).filter(|_| right == Type::Int).map(|array| array.element)
            }
        }
    }
}
