//! Writes a value as Lambdish source that gives exactly that value again.

use lamb_ir::{Literal, Type, Types};
use lamb_runtime::{Value, push_escaped};

pub(super) fn push_value(text: &mut String, value: &Value, ty: Type, types: &Types) {
    match value {
        Value::Scalar(literal) => push_scalar(text, literal),
        Value::List(elements) if elements.is_empty() => text.push_str(&types.name_with(ty, "num")),
        Value::List(elements) => {
            let element = types.element(ty).expect("a list has a list type");
            text.push('[');
            for each in elements {
                push_value(text, each, element, types);
                // Without the last comma, a list of one empty list would be read as a type.
                text.push(',');
            }
            text.push(']');
        }
    }
}

fn push_scalar(text: &mut String, literal: &Literal) {
    match *literal {
        // There are no literals for the infinities and NaN, so they are computed.
        Literal::Float(value) if value.is_nan() => *text += &format!("*(0, *(2, {}))", f64::MAX),
        Literal::Float(value) if value.is_infinite() => {
            *text += &format!("*(2, {})", f64::MAX.copysign(value));
        }
        // Rust writes the shortest digits that read back as the same value, and no exponent.
        Literal::Float(value) => *text += &value.to_string(),
        Literal::Bool(value) => *text += &value.to_string(),
        Literal::Char(value) => {
            text.push('\'');
            push_escaped(text, value, '\'');
            text.push('\'');
        }
        Literal::Int(_) | Literal::BigInt(_) | Literal::Text(_) => {
            unreachable!("Lambdish has no such value")
        }
    }
}
