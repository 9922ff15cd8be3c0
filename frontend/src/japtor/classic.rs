//! The quadruples of Japtor's original compiler.

use lamb_ir::BinaryOp::Compare;
use lamb_ir::classic::Align::Tight;
use lamb_ir::classic::Class::{Bool, Float, Int, String};
use lamb_ir::classic::Part::{Field, Name, Number, Text};
use lamb_ir::classic::Role::*;
use lamb_ir::classic::Segment::{Constant, Global, Local, Temporary};
use lamb_ir::classic::{AddressRange, Form, Format, Numbering, Operator, Pointers};
use lamb_ir::{BinaryOp, Comparison};

use super::RULES;
use crate::imperative::classic::{Closing, Sharing, Style};

pub(super) const FORMAT: Format = Format {
    language: "japtor",
    heading: "",
    line: &[
        Number(Tight),
        Text(": ["),
        Name(Tight),
        Text(","),
        Field(Tight),
        Text(","),
        Field(Tight),
        Text(","),
        Field(Tight),
        Text("]"),
    ],
    unused: "null",
    first_number: 0,
    forms: &[
        Form::binary("+", BinaryOp::Add),
        Form::binary("-", BinaryOp::Subtract),
        Form::binary("*", BinaryOp::Multiply),
        Form::binary("/", BinaryOp::Divide),
        Form::binary("<", Compare(Comparison::Less)),
        Form::binary(">", Compare(Comparison::Greater)),
        Form::binary("<=", Compare(Comparison::LessOrEqual)),
        Form::binary(">=", Compare(Comparison::GreaterOrEqual)),
        Form::binary("==", Compare(Comparison::Equal)),
        Form::binary("!=", Compare(Comparison::NotEqual)),
        Form::binary("&&", BinaryOp::And),
        Form::binary("||", BinaryOp::Or),
        Form::new("!", Operator::Not, [Left, Unused, Result]),
        Form::new("=", Operator::Assign, [Left, Unused, Result]),
        Form::new("goto", Operator::Goto, [Unused, Unused, Target]),
        Form::new("gotof", Operator::GotoIf(false), [Left, Unused, Target]),
        Form::new("era", Operator::Era, [FunctionIndex, Unused, Unused]),
        Form::new("param", Operator::Param, [Left, Unused, Position]),
        Form::new("gosub", Operator::Gosub, [FunctionStart, Unused, Result]),
        Form::new("return", Operator::Return, [Unused, Unused, Left]),
        Form::new("verify", Operator::Verify, [Left, FirstIndex, LastIndex]),
        Form::new("++", Operator::Point, [Base, Left, Result]),
        Form::new("write", Operator::Print, [Unused, Unused, Left]),
    ],
    ranges: &[
        AddressRange::new(Global, Int, 5000, 6999),
        AddressRange::new(Global, Float, 7000, 8999),
        AddressRange::new(Global, String, 9000, 10999),
        AddressRange::new(Global, Bool, 11000, 11999),
        AddressRange::new(Local, Int, 12000, 13999),
        AddressRange::new(Local, Float, 14000, 15999),
        AddressRange::new(Local, String, 16000, 17999),
        AddressRange::new(Local, Bool, 18000, 18999),
        AddressRange::new(Temporary, Int, 19000, 20999),
        AddressRange::new(Temporary, Float, 21000, 22999),
        AddressRange::new(Temporary, String, 23000, 24999),
        AddressRange::new(Temporary, Bool, 25000, 25999),
        AddressRange::new(Constant, Int, 26000, 27999),
        AddressRange::new(Constant, Float, 28000, 29999),
        AddressRange::new(Constant, String, 30000, 31999),
        AddressRange::new(Constant, Bool, 32000, 32999),
    ],
    bool_name: RULES.words.bool,
    pointers: Pointers::Bracketed,
    numbering: Some(Numbering {
        global: 2000,
        main: None,
        first_function: 2001,
        last_function: 4999,
    }),
    temporary_names: Some(("tmp__", 1)),
    restarts_counters: false,
    type_codes: &[],
    meaning: RULES.meaning(),
};

pub(super) const STYLE: Style = Style {
    format: &FORMAT,
    calls_main: false,
    closing: Closing::Always(Operator::Return),
    constants: Sharing::FirstOfEqualValue,
    sizes_are_constants: true,
    has_signed_literals: false,
    result_slot_prefix: "",
    assigns_result_slot: false,
    passes_arguments_last: false,
    scales_every_index: false,
    pads_matrices: true,
};
