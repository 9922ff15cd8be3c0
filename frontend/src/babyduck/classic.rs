//! The quadruples of BabyDuck's original compiler.

use lamb_ir::BinaryOp::Compare;
use lamb_ir::classic::Align::{self, Tight};
use lamb_ir::classic::Class::{Bool, Float, Int, String};
use lamb_ir::classic::Part::{Code, Field, Number, Text};
use lamb_ir::classic::Role::*;
use lamb_ir::classic::Segment::{Constant, Global, Local, Temporary};
use lamb_ir::classic::{AddressRange, Form, Format, Numbering, Operator, Pointers};
use lamb_ir::{BinaryOp, Comparison};

use super::RULES;
use crate::imperative::classic::{Closing, Sharing, Style};

pub(super) const FORMAT: Format = Format {
    language: "babyduck",
    heading: "",
    line: &[
        Number(Align::Right(3)),
        Text(": Op="),
        Code(Tight),
        Text(", Arg1="),
        Field(Tight),
        Text(", Arg2="),
        Field(Tight),
        Text(", Res="),
        Field(Tight),
    ],
    unused: "-1",
    first_number: 0,
    forms: &[
        Form::binary("+", BinaryOp::Add).coded(10),
        Form::binary("-", BinaryOp::Subtract).coded(20),
        Form::binary("*", BinaryOp::Multiply).coded(30),
        Form::binary("/", BinaryOp::Divide).coded(40),
        Form::binary("<", Compare(Comparison::Less)).coded(50),
        Form::binary(">", Compare(Comparison::Greater)).coded(60),
        Form::binary("!=", Compare(Comparison::NotEqual)).coded(70),
        Form::new("GOTO", Operator::Goto, [Unused, Unused, Target]).coded(90),
        Form::new("GOTOFALSE", Operator::GotoIf(false), [Left, Unused, Target]).coded(91),
        Form::new("=", Operator::Assign, [Left, Unused, Result]).coded(92),
        Form::new("PRINT", Operator::Print, [Unused, Unused, Left]).coded(93),
        Form::new("ENDF", Operator::EndFunction, [Unused, Unused, Unused]).coded(94),
        Form::new("ERA", Operator::Era, [FunctionIndex, Unused, Unused]).coded(95),
        Form::new("PARAM", Operator::Param, [Left, Unused, Position]).coded(96),
        Form::new("GOSUB", Operator::Gosub, [FunctionIndex, Unused, FunctionStart]).coded(97),
        Form::new("END", Operator::End, [Unused, Unused, Unused]).coded(98),
        // The original compiler has none of the operators below.
        Form::binary("<=", Compare(Comparison::LessOrEqual)).coded(51),
        Form::binary(">=", Compare(Comparison::GreaterOrEqual)).coded(61),
        Form::binary("==", Compare(Comparison::Equal)).coded(80),
        Form::new("RETURN", Operator::Return, [Unused, Unused, Left]).coded(99),
        Form::binary("&&", BinaryOp::And).coded(81),
        Form::binary("||", BinaryOp::Or).coded(82),
        Form::new("!", Operator::Not, [Left, Unused, Result]).coded(83),
        Form::new("READ", Operator::Read, [Unused, Unused, Result]).coded(100),
    ],
    ranges: &[
        AddressRange::new(Global, Int, 1, 249),
        AddressRange::new(Global, Float, 250, 499),
        AddressRange::new(Local, Int, 501, 750),
        AddressRange::new(Local, Float, 751, 999),
        AddressRange::new(Temporary, Int, 1001, 1200),
        AddressRange::new(Temporary, Float, 1201, 1400),
        AddressRange::new(Temporary, Bool, 1401, 1600),
        AddressRange::new(Constant, Int, 1601, 1800),
        AddressRange::new(Constant, Float, 1801, 2000),
        AddressRange::new(Constant, String, 2001, 2200),
        // The original has no bool variables or literals.
        AddressRange::new(Constant, Bool, 2201, 2400),
        AddressRange::new(Global, Bool, 2401, 2650),
        AddressRange::new(Local, Bool, 2651, 2900),
        // The original has no string variables or temporaries.
        AddressRange::new(Global, String, 2901, 3150),
        AddressRange::new(Local, String, 3151, 3400),
        AddressRange::new(Temporary, String, 3401, 3600),
    ],
    bool_name: RULES.words.bool,
    pointers: Pointers::None,
    numbering: Some(Numbering {
        global: 0,
        main: None,
        first_function: 1,
        last_function: u32::MAX,
    }),
    temporary_names: None,
    restarts_counters: true,
    type_codes: &[
        ("int", 0),
        ("float", 1),
        ("bool", 2),
        ("void", 3),
        ("string", 4),
        ("program", 5),
    ],
    meaning: RULES.meaning(),
};

pub(super) const STYLE: Style = Style {
    format: &FORMAT,
    calls_main: false,
    closing: Closing::Always(Operator::EndFunction),
    constants: Sharing::EqualSpelling,
    sizes_are_constants: false,
    has_signed_literals: false,
    result_slot_prefix: "",
    assigns_result_slot: false,
    passes_arguments_last: false,
    scales_every_index: false,
    pads_matrices: false,
};
