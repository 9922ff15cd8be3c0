//! The quadruples of Open Roonie's original compiler.

use lamb_ir::BinaryOp::Compare;
use lamb_ir::classic::Align;
use lamb_ir::classic::Class::{Bool, Char, Float, Int, String};
use lamb_ir::classic::Part::{Code, Field, Name, Number, Text};
use lamb_ir::classic::Role::*;
use lamb_ir::classic::Segment::{Constant, Global, Local};
use lamb_ir::classic::{AddressRange, Form, Format, Numbering, Operator, Pointers};
use lamb_ir::{BinaryOp, Comparison};

use super::RULES;
use crate::imperative::classic::{Closing, Sharing, Style};

pub(super) const FORMAT: Format = Format {
    language: "roonie",
    heading: "\n#    Name                Quadruple\n",
    line: &[
        Number(Align::Left(4)),
        Text(" "),
        Name(Align::Left(7)),
        Text(" [ "),
        Code(Align::Right(3)),
        Text(" "),
        Field(Align::Right(7)),
        Text(" "),
        Field(Align::Right(7)),
        Text(" "),
        Field(Align::Right(7)),
        Text(" ]"),
    ],
    unused: "None",
    first_number: 0,
    forms: &[
        Form::binary("+", BinaryOp::Add).coded(0),
        Form::binary("-", BinaryOp::Subtract).coded(1),
        Form::binary("*", BinaryOp::Multiply).coded(2),
        Form::binary("/", BinaryOp::Divide).coded(3),
        Form::binary(">", Compare(Comparison::Greater)).coded(4),
        Form::binary("<", Compare(Comparison::Less)).coded(5),
        Form::binary(">=", Compare(Comparison::GreaterOrEqual)).coded(6),
        Form::binary("<=", Compare(Comparison::LessOrEqual)).coded(7),
        Form::binary("<>", Compare(Comparison::NotEqual)).coded(8),
        Form::binary("==", Compare(Comparison::Equal)).coded(9),
        Form::binary("|", BinaryOp::Or).coded(10),
        Form::binary("&", BinaryOp::And).coded(11),
        Form::new("=", Operator::Assign, [Left, Unused, Result]).coded(12),
        Form::new("print", Operator::Print, [Unused, Unused, Left]).coded(13),
        Form::new("read", Operator::Read, [Unused, Unused, Result]).coded(14),
        Form::binary("random", BinaryOp::Random).coded(15),
        Form::new("gotoT", Operator::GotoIf(true), [Left, Unused, Target]).coded(16),
        Form::new("gotoF", Operator::GotoIf(false), [Left, Unused, Target]).coded(17),
        Form::new("goto", Operator::Goto, [Unused, Unused, Target]).coded(18),
        Form::new("goSub", Operator::Gosub, [Unused, Unused, FunctionStart]).coded(19),
        Form::new("params", Operator::Param, [Left, Unused, Parameter]).coded(20),
        Form::new("return", Operator::Return, [Unused, Unused, Left]).coded(21),
        Form::new("era", Operator::Era, [Unused, Unused, FunctionIndex]).coded(22),
        Form::new("verify", Operator::Verify, [Left, FirstIndex, Size]).coded(23),
        Form::new("end", Operator::End, [Unused, Unused, Unused]).coded(24),
    ],
    ranges: &[
        AddressRange::new(Global, Int, 1000, 1999),
        AddressRange::new(Global, Float, 2000, 2999),
        AddressRange::new(Global, Char, 3000, 3999),
        AddressRange::new(Global, Bool, 4000, 4999),
        AddressRange::new(Global, String, 5000, 5999),
        AddressRange::new(Constant, Int, 7000, 7999),
        AddressRange::new(Constant, Float, 8000, 8999),
        AddressRange::new(Constant, Char, 9000, 9999),
        AddressRange::new(Constant, Bool, 10000, 10999),
        AddressRange::new(Constant, String, 11000, 11999),
        AddressRange::new(Local, Int, 13000, 13999),
        AddressRange::new(Local, Float, 14000, 14999),
        AddressRange::new(Local, Char, 15000, 15999),
        AddressRange::new(Local, Bool, 16000, 16999),
        AddressRange::new(Local, String, 17000, 17999),
    ],
    bool_name: RULES.words.bool,
    pointers: Pointers::Starred,
    numbering: Some(Numbering {
        global: 0,
        main: Some(2),
        first_function: 3,
        last_function: u32::MAX,
    }),
    temporary_names: Some(("_t", 0)),
    restarts_counters: true,
    type_codes: &[],
    meaning: RULES.meaning(),
};

pub(super) const STYLE: Style = Style {
    format: &FORMAT,
    calls_main: true,
    closing: Closing::ReturnIfMissing,
    constants: Sharing::EqualSpelling,
    sizes_are_constants: false,
    has_signed_literals: true,
    result_slot_prefix: "_",
    assigns_result_slot: true,
    passes_arguments_last: true,
    scales_every_index: true,
    pads_matrices: false,
};
