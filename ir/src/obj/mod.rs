//! The classic `.obj` format: one flat list of quadruples over numbered addresses.
//!
//! `docs/obj.md` describes it. A file records no signatures and no element types, so reading one
//! takes four steps: [`parse`] checks each line alone, [`trace`] finds the functions and their
//! calls, [`infer`] recovers the types, and [`lift`] builds the program for the verifier.

mod address;
mod infer;
mod lift;
mod parse;
mod trace;
mod unify;
mod view;
mod write;

pub use view::View;
pub use write::{Addresses, addresses, write};

use crate::{
    BinaryOp, BoolNotation, Comparison, Conventions, Diagnostic, FloatNotation, InputUnit,
    IntRange, Origins, Parsed, Prints, UnaryOp, Verified, verify,
};

/// The conventions of a program that is to be written in this format.
pub const CONVENTIONS: Conventions = Conventions {
    floats: FloatNotation::SixDecimals,
    bools: BoolNotation::Lowercase,
    input: InputUnit::Line,
    tail_calls: true,
    ints: IntRange::Bits64,
    prints: Prints::Each,
};

const BINARY_NAMES: [(&str, BinaryOp); 12] = [
    ("+", BinaryOp::Add),
    ("-", BinaryOp::Subtract),
    ("*", BinaryOp::Multiply),
    ("/", BinaryOp::Divide),
    ("%", BinaryOp::Remainder),
    ("<", BinaryOp::Compare(Comparison::Less)),
    (">", BinaryOp::Compare(Comparison::Greater)),
    ("Equal", BinaryOp::Compare(Comparison::Equal)),
    ("And", BinaryOp::And),
    ("Or", BinaryOp::Or),
    ("Ins", BinaryOp::Insert),
    ("App", BinaryOp::Append),
];

const UNARY_NAMES: [(&str, UnaryOp); 4] = [
    ("!", UnaryOp::Not),
    ("Emp", UnaryOp::Empty),
    ("Head", UnaryOp::Head),
    ("Tail", UnaryOp::Tail),
];

/// The only characters that a constant escapes, each with the letter after its backslash.
const ESCAPES: [(char, char); 4] = [('\n', 'n'), ('\t', 't'), ('\r', 'r'), ('\0', '0')];

/// Reads an object file, and refuses one that is malformed or has no consistent typing.
pub fn read(text: &str) -> Result<Verified, Box<Diagnostic>> {
    load(text, None)
}

/// Reads like [`read`], and also returns the line that each quadruple came from.
pub fn read_for_trace(text: &str) -> Result<(Verified, Origins), Box<Diagnostic>> {
    let mut origins = Origins::default();
    Ok((load(text, Some(&mut origins))?, origins))
}

fn load(text: &str, origins: Option<&mut Origins>) -> Parsed<Verified> {
    let file = parse::parse(text)?;
    let routines = trace::trace(&file)?;
    let typing = infer::infer(&file, &routines)?;
    verify(lift::lift(&file, &routines, typing, origins))
}

/// Returns whether a text starts as an object file does: with a count, and then four fields.
pub fn is_object_file(text: &str) -> bool {
    let mut lines =
        text.lines().map(|line| line.split(parse::is_blank).filter(|field| !field.is_empty()));
    let mut is_line = |words: usize, numbers: usize| {
        let fields: Vec<_> = lines.next().into_iter().flatten().take(words + numbers + 1).collect();
        fields.len() == words + numbers
            && fields[words..].iter().all(|field| field.parse::<i64>().is_ok())
    };
    is_line(0, 1) && is_line(1, 3)
}
