//! The quadruples of Luyer's original compiler.

use lamb_ir::BinaryOp::Compare;
use lamb_ir::classic::Align::Tight;
use lamb_ir::classic::Class::{Bool, Float, Int, Pointer, String};
use lamb_ir::classic::Part::{Field, Name, Number, Text};
use lamb_ir::classic::Role::*;
use lamb_ir::classic::Segment::{Constant, Global, Local, Temporary};
use lamb_ir::classic::{AddressRange, Form, Format, Operator, Pointers};
use lamb_ir::{BinaryOp, Comparison, Statistic};

use super::RULES;
use crate::imperative::classic::{Closing, Sharing, Style};

pub(super) const FORMAT: Format = Format {
    language: "luyer",
    heading: "",
    line: &[
        Number(Tight),
        Text(" : "),
        Name(Tight),
        Text(" "),
        Field(Tight),
        Text(" "),
        Field(Tight),
        Text(" "),
        Field(Tight),
    ],
    unused: "None",
    first_number: 1,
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
        Form::new("gotoF", Operator::GotoIf(false), [Left, Unused, Target]),
        Form::new("era", Operator::Era, [Unused, Unused, FunctionName]),
        Form::new("parameter", Operator::Param, [Left, Position, FunctionName]),
        Form::new("gosub", Operator::Gosub, [Unused, Unused, FunctionName]),
        Form::new("return", Operator::Return, [FunctionName, Unused, Left]),
        Form::new("endfunc", Operator::EndFunction, [Unused, Unused, Unused]),
        Form::new("endprogram", Operator::End, [Unused, Unused, Unused]),
        Form::new("ver", Operator::Verify, [Left, FirstIndex, Size]),
        Form::new("print", Operator::Print, [Unused, Unused, Left]),
        Form::new("len", Operator::Length, [Base, ElementCount, Result]),
        Form::new("min", Operator::Statistic(Statistic::Min), [Base, ElementCount, Result]),
        Form::new("max", Operator::Statistic(Statistic::Max), [Base, ElementCount, Result]),
        Form::new("mean", Operator::Statistic(Statistic::Mean), [Base, ElementCount, Result]),
        Form::new("std", Operator::Statistic(Statistic::Std), [Base, ElementCount, Result]),
        Form::new("fill", Operator::Fill, [Mode, ElementCount, Base]),
    ],
    ranges: &[
        AddressRange::new(Global, Int, 1000, 1999),
        AddressRange::new(Global, Float, 2000, 2999),
        AddressRange::new(Global, String, 3000, 3999),
        AddressRange::new(Global, Bool, 4000, 4999),
        AddressRange::new(Local, Int, 5000, 5999),
        AddressRange::new(Local, Float, 6000, 6999),
        AddressRange::new(Local, String, 7000, 7999),
        AddressRange::new(Local, Bool, 8000, 8999),
        AddressRange::new(Temporary, Int, 9000, 9999),
        AddressRange::new(Temporary, Float, 10000, 10999),
        AddressRange::new(Temporary, String, 11000, 11999),
        AddressRange::new(Temporary, Bool, 12000, 12999),
        AddressRange::new(Temporary, Pointer, 13000, 13999),
        AddressRange::new(Constant, Int, 14000, 14999),
        AddressRange::new(Constant, Float, 15000, 15999),
        AddressRange::new(Constant, String, 16000, 16999),
        AddressRange::new(Constant, Bool, 17000, 17999),
    ],
    bool_name: RULES.words.bool,
    pointers: Pointers::OwnRange,
    numbering: None,
    temporary_names: None,
    restarts_counters: true,
    type_codes: &[],
    meaning: RULES.meaning(),
};

pub(super) const STYLE: Style = Style {
    format: &FORMAT,
    calls_main: false,
    closing: Closing::Always(Operator::EndFunction),
    constants: Sharing::EqualValue,
    sizes_are_constants: true,
    has_signed_literals: true,
    result_slot_prefix: "",
    assigns_result_slot: false,
    passes_arguments_last: false,
    scales_every_index: false,
    pads_matrices: false,
};
