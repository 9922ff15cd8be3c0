//! The types that each operation takes and gives.

use lamb_ir::Type;
use lamb_runtime::arithmetic::IntOp;

use crate::ssa::Ty::{
    Array, BigInt, Bool, Code, Flat, Float, FreeCell, Hole, Int, List, Packed, Record, Row, Text,
    Tuple, Vector,
};
use crate::ssa::{Failure, Field, FloatOp, Function, Inst, Lane, Module, Op, Operand, Service, Ty};

pub(super) fn is_well_typed(module: &Module, function: &Function, inst: &Inst) -> bool {
    let args: Vec<Ty> = inst.args.iter().map(|&arg| function.type_of(arg)).collect();
    let args = &args[..];
    let result = inst.result.map(|result| function.types[result]);
    let gives = |wanted: &[Ty], ty: Ty| args == wanted && result == Some(ty);
    let takes = |wanted: &[Ty]| args == wanted && result.is_none();
    let type_of = |field: Field| module.records[field.record][field.index as usize];
    // `Cons`, `Push` and `Flat` may come with a cell to fill.
    let without_cell = args.strip_suffix(&[FreeCell]).unwrap_or(args);
    if let Some(Vector(lane)) = result
        && let Some(wanted) = lane_by_lane(inst.op, lane, args)
    {
        return args == wanted;
    }
    match inst.op {
        Op::Copy => matches!(args, &[ty] if result.is_none_or(|result| result == ty)),
        Op::Checked(op) | Op::Speculative(op, _) => {
            let is_conditional = inst.op == Op::Checked(op) && gives(&[Int, Int, Bool], Int);
            !matches!(op, IntOp::Divide | IntOp::FloorDivide)
                && (gives(&[Int; 2], Int) || is_conditional)
        }
        Op::Wrapping(op) => {
            !matches!(op, IntOp::Divide | IntOp::FloorDivide) && gives(&[Int; 2], Int)
        }
        Op::Exact(_)
        | Op::Bits(_)
        | Op::DivideNaturals
        | Op::Remainder
        | Op::RemainderOfNaturals => gives(&[Int; 2], Int),
        Op::Big(_) => gives(&[BigInt; 2], BigInt),
        Op::CompareBig(_) => gives(&[BigInt; 2], Bool),
        Op::BigToFloat => gives(&[BigInt], Float),
        Op::BigToIndex => gives(&[BigInt], Int),
        Op::Float(_) => gives(&[Float; 2], Float),
        Op::NegateFloat => gives(&[Float], Float),
        Op::ToFloat => gives(&[Int], Float),
        Op::ToInt => gives(&[Float], Int),
        Op::Compare(_) => [Int, Float, Bool, Hole].into_iter().any(|ty| gives(&[ty; 2], Bool)),
        Op::Outside => gives(&[Int; 2], Bool),
        Op::Not => gives(&[Bool], Bool),
        Op::And | Op::Or => gives(&[Bool; 2], Bool),
        Op::Select => result.is_some_and(|ty| !ty.is_counted() && args == [Bool, ty, ty]),
        Op::Check(failure) => takes(&[&[Bool], details(failure)].concat()),

        Op::IsEmpty => matches!(args, [List(_) | Packed(_) | Flat(_)]) && result == Some(Bool),
        Op::Head => matches!((args, result), (&[list], Some(head)) if holds(list, head)),
        Op::Tail => matches!(args, &[list @ (List(_) | Packed(_))] if result == Some(list)),
        Op::Cons => {
            matches!(without_cell, &[head, tail] if holds(tail, head) && result == Some(tail))
        }
        Op::Append => matches!(result, Some(list @ List(_)) if args == [list; 2]),
        Op::Start(_) => gives(&[], Hole),
        Op::Push => {
            matches!(without_cell, &[head, Hole] if list_of(head).is_some()) && result == Some(Hole)
        }
        Op::Extend => matches!(args, [List(_), Hole]) && result == Some(Hole),
        Op::Finish => matches!(result, Some(list @ List(_)) if args == [list, Hole, Hole]),

        Op::Tuple => matches!(result, Some(Tuple(items)) if args == module.records[items]),
        Op::Flat => {
            result == Some(Flat(without_cell.len() as u8))
                && without_cell.iter().all(|&item| list_of(item) == Some(List(1)))
        }
        Op::Item(number) => match *args {
            [Tuple(items)] => module.records[items].get(usize::from(number)) == result.as_ref(),
            [Flat(length)] => number < length && result.and_then(list_of) == Some(List(1)),
            _ => false,
        },
        Op::Splat => matches!(result, Some(Vector(lane)) if args == [lane.ty()]),
        Op::Pair => {
            matches!(result, Some(Vector(lane)) if lane.count() == 2 && args == [lane.ty(); 2])
        }
        Op::Extract(number) => {
            matches!(args, &[Vector(lane)] if result == Some(lane.ty()) && i64::from(number) < lane.count())
        }
        Op::ShiftLeft(_) => gives(&[Vector(Lane::Int)], Vector(Lane::Int)),
        Op::AnyBit => matches!(args, [Vector(_)]) && result == Some(Bool),

        Op::Load(global) | Op::Store(global) if module.is_fixed_array(global) => false,
        Op::Load(global) => gives(&[], module.globals[global]),
        Op::Store(global) => takes(&[module.globals[global]]),
        Op::LoadElement => {
            matches!(args, [Array | Row, Int]) && result.is_some_and(is_element_type)
        }
        Op::StoreElement => {
            matches!(args, &[Array | Row, Int, ty] if is_element_type(ty)) && result.is_none()
        }
        Op::LoadVector => matches!((args, result), ([Array | Row, Int], Some(Vector(_)))),
        Op::StoreVector => matches!((args, result), ([Array | Row, Int, Vector(_)], None)),
        Op::SkipElements(ty) => {
            is_element_type(ty) && matches!(args, [Array | Row, Int]) && result == Some(Row)
        }
        Op::LoadField(field) => gives(&[Record(field.record)], type_of(field)),
        Op::StoreField(field) => takes(&[Record(field.record), type_of(field)]),

        Op::Call => is_valid_call(module, function, &inst.args, result),
        Op::Service(service) => is_valid_service(service, args, result),
        Op::CheckStack | Op::Poll | Op::Safepoint => takes(&[]),
        Op::Flag(_) => gives(&[], Bool),
        Op::Deepen => gives(&[Int], Int),

        Op::Retain | Op::Release => matches!(args, [ty] if ty.is_counted()) && result.is_none(),
        Op::Unlink => matches!(args, &[list @ List(_), _] if takes(&[list; 2])),
        Op::Reclaim => {
            matches!(args, &[list @ List(_), _] if gives(&[list; 2], FreeCell))
                || matches!(args, [Flat(_)]) && result == Some(FreeCell)
        }
    }
}

/// Returns the operand types with which a scalar operation gives this vector, or `None` if it
/// cannot.
fn lane_by_lane(op: Op, lane: Lane, args: &[Ty]) -> Option<Vec<Ty>> {
    let own = Vector(lane);
    let ints = Vector(Lane::Int);
    Some(match (op, lane) {
        (Op::Wrapping(IntOp::Add | IntOp::Subtract | IntOp::Multiply), Lane::Int)
        | (Op::Bits(_), Lane::Int | Lane::Bool) => vec![own; 2],
        (Op::Float(op), Lane::Float) if op != FloatOp::Remainder => vec![own; 2],
        (Op::NegateFloat, Lane::Float) | (Op::Not, Lane::Int | Lane::Bool) => vec![own],
        (Op::ToFloat, Lane::Float) => vec![ints],
        (Op::Compare(_), Lane::Int) if args.contains(&ints) => vec![ints; 2],
        (Op::Compare(_), Lane::Int) => vec![Vector(Lane::Float); 2],
        (Op::Select, Lane::Bool) => vec![own; 3],
        (Op::Select, Lane::Int | Lane::Float) => vec![ints, own, own],
        _ => return None,
    })
}

/// Returns whether a call has the right types. The type of a function value does not say what it
/// takes, so only a direct call is checked in full.
pub(super) fn is_valid_call(
    module: &Module,
    caller: &Function,
    call: &[Operand],
    result: Option<Ty>,
) -> bool {
    let Some((&callee, arguments)) = call.split_first() else { return false };
    let Some(id) = callee.code() else { return caller.type_of(callee) == Code };
    let callee = &module.functions[id];
    let wanted = callee.params().iter().map(|&param| callee.types[param]);
    result == callee.result && arguments.iter().map(|&argument| caller.type_of(argument)).eq(wanted)
}

fn is_valid_service(service: Service, args: &[Ty], result: Option<Ty>) -> bool {
    let gives = |wanted: &[Ty], ty: Ty| args == wanted && result == Some(ty);
    match service {
        Service::Join => gives(&[Text; 2], Text),
        Service::CompareTexts(_) => gives(&[Text; 2], Bool),
        Service::NewArray(_) => gives(&[], Array),
        Service::CopyArray => gives(&[Array], Array),
        Service::NewRecord(record) => gives(&[], Record(record)),
        Service::Fill(_) => args == [Array] && result.is_none(),
        Service::Statistic(_) => args == [Array] && result.is_some_and(is_element_type),
        Service::Random => gives(&[Int; 2], Int) || gives(&[BigInt; 2], BigInt),
        Service::Ratio => gives(&[BigInt; 2], Float),
        Service::CompareWithFloat(_) => gives(&[BigInt, Float], Bool),
        Service::Truncate => gives(&[Float], BigInt),
        Service::Print(source) | Service::Write(source) | Service::WriteWord(source) => {
            matches!(args, &[ty] if stands_for(ty, source)) && result.is_none()
        }
        Service::PrintWholes(_) => matches!(args, [List(_)]) && result.is_none(),
        Service::Read(source) => args.is_empty() && result.is_some_and(|ty| stands_for(ty, source)),
        Service::Halt => args.is_empty() && result.is_none(),
    }
}

fn details(failure: Failure) -> &'static [Ty] {
    match failure {
        Failure::Int(_) | Failure::Index => &[Int, Int],
        Failure::BigIndex => &[BigInt, Int],
        Failure::Division | Failure::Remainder | Failure::NotAnInt => &[Float],
        Failure::Negation
        | Failure::Head
        | Failure::Tail
        | Failure::MissingReturn
        | Failure::Memory
        | Failure::Speculation(_)
        | Failure::Stopped => &[],
    }
}

fn holds(list: Ty, element: Ty) -> bool {
    list_of(element) == Some(list) || matches!((list, element), (Packed(_), Int))
}

/// Returns the type of a list of such elements, or `None` if no list holds them.
fn list_of(element: Ty) -> Option<Ty> {
    match element {
        Int | Float | Bool | Code | Packed(_) => Some(List(1)),
        List(depth) => Some(List(depth + 1)),
        Flat(_) => Some(List(2)),
        BigInt | Text | Array | Record(_) | Tuple(_) | Hole | FreeCell | Row | Vector(_) => None,
    }
}

/// Arrays hold the scalars that variables can.
fn is_element_type(ty: Ty) -> bool {
    Operand::zero(ty).is_some()
}

fn stands_for(ty: Ty, source: Type) -> bool {
    match source {
        Type::Int => ty == Int || ty == BigInt,
        Type::Char => ty == Int,
        Type::Float => ty == Float,
        Type::Bool => ty == Bool,
        Type::Text => ty == Text,
        Type::List(_) => matches!(ty, List(_)),
        Type::Function(_) => ty == Code,
        Type::Array(_) => ty == Array,
    }
}
