//! Each rule, broken in the smallest way.

use super::verify;
use crate::{
    BinaryOp, Constant, ConstantId, Function, Global, IntRange, Literal, Op, Operand, Place,
    Program, QuadId, SlotId, SlotKind, Span, Type, obj,
};

const ONE: Operand = Operand::Constant(ConstantId::from_raw_unchecked(0));
const TRUE: Operand = Operand::Constant(ConstantId::from_raw_unchecked(1));
const TEMPORARY: Place = Place::Slot(SlotId::from_raw_unchecked(0));
const RETURN: Op = Op::Return { value: None };

/// The verdict on an entry with one int temporary and these quadruples, after `change`.
fn check_changed(ops: &[Op], change: impl FnOnce(&mut Program)) -> String {
    let mut program = Program::new(obj::CONVENTIONS);
    let span = Span::default();
    program.constants.extend(
        [Literal::Int(1), Literal::Bool(true)].map(|value| Constant { value, spelling: None }),
    );
    let mut entry = Function::new("main", span, program.types.intern_signature(Vec::new(), None));
    entry.add_temporary(Type::Int, span);
    ops.iter().for_each(|&op| _ = entry.emit(op, span));
    program.functions.push(entry);
    change(&mut program);
    verify(program).map_or_else(|error| error.message, |_| "accepted".to_owned())
}

fn check(ops: &[Op]) -> String {
    check_changed(ops, |_| {})
}

fn skip_to(target: usize) -> Op {
    Op::GotoIf { condition: TRUE, when: true, target: QuadId::new(target) }
}

#[test]
fn the_entry_exists_and_takes_nothing() {
    assert_eq!(check(&[RETURN]), "accepted");
    assert_eq!(
        check_changed(&[RETURN], |program| program.functions.clear()),
        "the program has no entry"
    );
    let with_result = |program: &mut Program| {
        program.functions[0].signature = program.types.intern_signature(Vec::new(), Some(Type::Int))
    };
    assert_eq!(
        check_changed(&[RETURN], with_result),
        "the entry cannot have parameters or a result"
    );
}

#[test]
fn parameters_match_the_signature() {
    let verdict = check_changed(&[RETURN], |program| {
        program.functions[0].slots[0].kind = SlotKind::Parameter
    });
    assert_eq!(verdict, "the parameters of `main` differ from its signature");
}

#[test]
fn a_list_holds_no_text() {
    let verdict = check_changed(&[RETURN], |program| {
        program.functions[0].slots[0].ty = program.types.list_of(Type::Text)
    });
    assert_eq!(verdict, "there is no type [text]: a list cannot hold texts or arrays");
}

#[test]
fn a_variable_has_a_zero_and_a_temporary_is_no_array() {
    let global = Global { name: "c".to_owned(), ty: Type::Char, span: Span::default() };
    assert_eq!(
        check_changed(&[RETURN], |program| _ = program.globals.push(global)),
        "a variable cannot have type char"
    );
    let verdict = check_changed(&[RETURN], |program| {
        program.functions[0].slots[0].ty = program.types.array_of(Type::Int, 2)
    });
    assert_eq!(verdict, "a temporary cannot be an array");
}

#[test]
fn operands_and_targets_exist_and_nothing_falls_off_the_end() {
    let missing = Op::Write { value: Operand::Slot(SlotId::new(1)) };
    assert_eq!(check(&[missing, RETURN]), "an operand of this quadruple does not exist");
    assert_eq!(check(&[skip_to(2), RETURN]), "this jump leaves its function");
    assert_eq!(check(&[Op::Write { value: ONE }]), "`main` runs past its last quadruple");
}

#[test]
fn operations_get_the_types_that_they_take() {
    let sum = Op::Binary { op: BinaryOp::Add, left: ONE, right: TRUE, result: TEMPORARY };
    assert_eq!(check(&[sum, RETURN]), "this operation does not work on int and bool");
    assert_eq!(
        check(&[Op::Assign { value: TRUE, result: TEMPORARY }, RETURN]),
        "this gives bool, but its result goes to int"
    );
    assert_eq!(
        check(&[Op::Return { value: Some(ONE) }]),
        "`main` returns nothing, but this returns int"
    );
}

#[test]
fn calls_and_lists_nest_alike_on_every_path() {
    assert_eq!(check(&[Op::Param { value: ONE }, RETURN]), "`Param` has no `Era` before it");
    assert_eq!(check(&[Op::Era, RETURN]), "this returns while a call or a list is unfinished");
    assert_eq!(
        check(&[skip_to(2), Op::Era, Op::Halt]),
        "the paths that meet here have different unfinished calls or lists"
    );
}

#[test]
fn arguments_and_elements_have_their_declared_types() {
    let call = Op::Call { callee: Operand::Function(0.into()), result: None };
    assert_eq!(
        check(&[Op::Era, Op::Param { value: ONE }, call, RETURN]),
        "this function takes 0 arguments, but gets 1"
    );
    let start = Op::ListStart { element: Type::Int };
    assert_eq!(
        check(&[start, Op::ListItem { value: TRUE }, Op::Halt]),
        "an element of type bool does not fit this list"
    );
}

#[test]
fn a_temporary_is_written_on_every_path_to_a_read() {
    let write = Op::Assign { value: ONE, result: TEMPORARY };
    let read = Op::Write { value: TEMPORARY.into() };
    assert_eq!(check(&[write, skip_to(2), read, RETURN]), "accepted");
    assert_eq!(
        check(&[skip_to(2), write, read, RETURN]),
        "a temporary may be read before it is written"
    );
}

#[test]
fn what_belongs_to_unbounded_ints_needs_them_and_lists_cannot_hold_them() {
    let unbound = |program: &mut Program| program.conventions.ints = IntRange::Unbounded;
    let add_big = |program: &mut Program| {
        program
            .constants
            .push(Constant { value: Literal::BigInt((1_i128 << 64).into()), spelling: None });
    };
    assert_eq!(check_changed(&[RETURN], add_big), "a constant is too large for an int");
    let ratio = Op::Binary { op: BinaryOp::Ratio, left: ONE, right: ONE, result: TEMPORARY };
    assert_eq!(check(&[ratio, RETURN]), "this operation does not work on int and int");
    assert_eq!(
        check_changed(&[Op::Print { value: ONE }, RETURN], unbound),
        "this operation does not work on int"
    );
    let add_list = |program: &mut Program| {
        unbound(program);
        let list = program.types.list_of(Type::Int);
        program.functions[0].add_temporary(list, Span::default());
    };
    assert_eq!(
        check_changed(&[RETURN], add_list),
        "there is no type [int]: a list cannot hold big ints"
    );
}
