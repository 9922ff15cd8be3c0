//! Parses an `.obj` file into quadruples and constants, and checks each line on its own.

use std::collections::BTreeMap;

use super::address::{Address, Class, FIRST_ADDRESS, Segment};
use super::{BINARY_NAMES, ESCAPES, UNARY_NAMES};
use crate::{
    BinaryOp, Comparison, Constant, Diagnostic, Literal, Parsed, Span, UnaryOp, counted, refuse,
    spelling,
};

pub(super) struct File {
    pub(super) quads: Vec<(RawOp, Span)>,
    pub(super) constants: BTreeMap<Address, Constant>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Source {
    Memory(Address),
    /// The function that starts at this quadruple.
    Function(usize),
}

impl Source {
    pub(super) fn class(self) -> Class {
        match self {
            Self::Memory(address) => address.class,
            Self::Function(_) => Class::Function,
        }
    }
}

/// A quadruple over addresses. A jump to the number of quadruples ends the run.
#[derive(Clone, Copy, Debug)]
pub(super) enum RawOp {
    Assign(Source, Address),
    Unary(UnaryOp, Source, Address),
    Binary(BinaryOp, Source, Source, Address),
    Goto(usize),
    GotoIf(Source, bool, usize),
    Era,
    Param(Source),
    Call(Source, Address),
    Return(Source),
    ListStart(Class),
    ListItem(Source),
    ListEnd(Address),
    Print(Source),
}

impl RawOp {
    pub(super) fn sources(self) -> impl Iterator<Item = Source> {
        let sources = match self {
            Self::Binary(_, left, right, _) => [Some(left), Some(right)],
            Self::Assign(only, _)
            | Self::Unary(_, only, _)
            | Self::GotoIf(only, ..)
            | Self::Param(only)
            | Self::Call(only, _)
            | Self::Return(only)
            | Self::ListItem(only)
            | Self::Print(only) => [Some(only), None],
            Self::Goto(_) | Self::Era | Self::ListStart(_) | Self::ListEnd(_) => [None; 2],
        };
        sources.into_iter().flatten()
    }

    pub(super) fn result(self) -> Option<Address> {
        match self {
            Self::Assign(_, result)
            | Self::Unary(_, _, result)
            | Self::Binary(_, _, _, result)
            | Self::Call(_, result)
            | Self::ListEnd(result) => Some(result),
            Self::Goto(_)
            | Self::GotoIf(..)
            | Self::Era
            | Self::Param(_)
            | Self::Return(_)
            | Self::ListStart(_)
            | Self::ListItem(_)
            | Self::Print(_) => None,
        }
    }
}

#[derive(Clone, Copy)]
struct Line<'a> {
    text: &'a str,
    span: Span,
}

impl Line<'_> {
    fn error(self, message: impl Into<String>) -> Box<Diagnostic> {
        Diagnostic::new(self.span, message).into()
    }
}

pub(super) fn parse(text: &str) -> Parsed<File> {
    let mut start = 0;
    let mut lines = text.trim_end_matches(is_blank).split('\n').map(|whole| {
        let text = whole.trim_matches(is_blank);
        let span = Span::new(start, start + whole.trim_end_matches(is_blank).len());
        start += whole.len() + 1;
        Line { text, span }
    });
    let end = Span::new(text.trim_end().len(), text.trim_end().len());
    let quad_lines = section(&mut lines, "quadruple", end)?;
    if quad_lines.is_empty() {
        return refuse(Span::new(0, 1), "an object file needs a quadruple");
    }
    let decoder = Decoder { quad_count: quad_lines.len() };
    let quads = quad_lines
        .iter()
        .map(|&line| Ok((decoder.quad(line.text).map_err(|fault| line.error(fault))?, line.span)))
        .collect::<Parsed<Vec<_>>>()?;

    let mut constants = BTreeMap::new();
    for line in section(&mut lines, "constant", end)? {
        let (address, constant) = constant(line.text).map_err(|fault| line.error(fault))?;
        if constants.insert(address, constant).is_some() {
            return Err(line.error(format!("constant {} is defined twice", address.number())));
        }
    }
    if let Some(line) = lines.find(|line| !line.text.is_empty()) {
        return Err(line.error("there is more here than the counts announce"));
    }

    for &(op, span) in &quads {
        for source in op.sources() {
            if let Source::Memory(address) = source
                && address.segment == Segment::Constant
                && !constants.contains_key(&address)
            {
                let message = format!("constant {} is not defined", address.number());
                return refuse(span, message);
            }
        }
    }
    Ok(File { quads, constants })
}

pub(super) fn is_blank(character: char) -> bool {
    character.is_ascii_whitespace() || crate::is_unusual_space(character)
}

/// Reads a count, and then that many lines.
fn section<'a>(
    lines: &mut impl Iterator<Item = Line<'a>>,
    item: &str,
    end: Span,
) -> Parsed<Vec<Line<'a>>> {
    let expected = format!("expected the number of {item}s");
    let header = lines
        .next()
        .ok_or_else(|| Diagnostic::new(end, format!("{expected}, but the file ends")))?;
    let count: usize = header.text.parse().map_err(|_| header.error(expected))?;
    let found: Vec<_> = lines.take(count).collect();
    if found.len() < count {
        let message = format!("the file ends after {}", counted(found.len(), item));
        return Err(Diagnostic::new(end, message)
            .secondary(header.span, format!("{count} are announced here"))
            .into());
    }
    Ok(found)
}

struct Decoder {
    quad_count: usize,
}

impl Decoder {
    fn quad(&self, text: &str) -> Result<RawOp, String> {
        let [name, a, b, r] =
            text.split(is_blank).filter(|field| !field.is_empty()).collect::<Vec<_>>()[..]
        else {
            return Err("a quadruple is an operation and three numbers".to_owned());
        };
        let number = |field: &str| {
            field.parse().map_err(|_| format!("{} is not a whole number", spelling::quoted(field)))
        };
        let (a, b, r): (i64, i64, i64) = (number(a)?, number(b)?, number(r)?);
        let op = if let Some(&(_, op)) = BINARY_NAMES.iter().find(|entry| entry.0 == name) {
            RawOp::Binary(op, self.source(a)?, self.source(b)?, result(r)?)
        } else if let Some(&(_, op)) = UNARY_NAMES.iter().find(|entry| entry.0 == name) {
            RawOp::Unary(op, self.source(a)?, result(r)?)
        } else {
            match name {
                "Assign" => RawOp::Assign(self.source(a)?, result(r)?),
                "Goto" => RawOp::Goto(self.target(r)?),
                "GotoT" | "GotoF" => {
                    RawOp::GotoIf(self.source(a)?, name == "GotoT", self.target(r)?)
                }
                "Era" => RawOp::Era,
                "Param" => RawOp::Param(self.source(a)?),
                "Call" => RawOp::Call(self.source(a)?, result(r)?),
                "Ret" => RawOp::Return(self.source(a)?),
                "Lst" => RawOp::ListStart(
                    (Class::ALL.into_iter().find(|class| class.code() == a))
                        .ok_or(format!("{a} is not an element code: they go from 1 to 5"))?,
                ),
                "PaLst" => RawOp::ListItem(self.source(a)?),
                "GeLst" => RawOp::ListEnd(result(r)?),
                "Print" => RawOp::Print(self.source(r)?),
                _ => return Err(format!("there is no operation {}", spelling::quoted(name))),
            }
        };
        if classes_fit(op) {
            return Ok(op);
        }
        let mut classes: Vec<_> = op.sources().map(|source| source.class().name()).collect();
        if !matches!(op, RawOp::GotoIf(..)) {
            classes.push(result(r)?.class.name());
        }
        Err(format!("`{name}` does not take addresses of these classes: {}", classes.join(", ")))
    }

    fn source(&self, number: i64) -> Result<Source, String> {
        match usize::try_from(number) {
            Ok(start) if start < FIRST_ADDRESS.min(self.quad_count) => Ok(Source::Function(start)),
            Ok(start) if start < FIRST_ADDRESS => {
                Err(format!("no function starts at {start}: there is no such quadruple"))
            }
            _ => Address::decode(number)
                .map(Source::Memory)
                .ok_or(format!("{number} is not an address")),
        }
    }

    fn target(&self, number: i64) -> Result<usize, String> {
        (usize::try_from(number).ok().filter(|&target| target <= self.quad_count))
            .ok_or(format!("a jump to {number} is outside 0..={}", self.quad_count))
    }
}

fn result(number: i64) -> Result<Address, String> {
    (Address::decode(number).filter(|address| address.segment != Segment::Constant))
        .ok_or(format!("a result must go to a local or a temporary, and {number} is neither"))
}

fn classes_fit(op: RawOp) -> bool {
    use Class::{Bool, Char, Function, List, Num};
    match op {
        RawOp::Assign(value, result) => value.class() == result.class,
        RawOp::Unary(op, operand, result) => matches!(
            (op, operand.class(), result.class),
            (UnaryOp::Not, Bool, Bool)
                | (UnaryOp::Empty, List, Bool)
                | (UnaryOp::Head, List, _)
                | (UnaryOp::Tail, List, List)
        ),
        RawOp::Binary(op, left, right, result) => {
            match (op, [left.class(), right.class(), result.class]) {
                (BinaryOp::Compare(Comparison::Equal), [Char, Char, Bool] | [Bool, Bool, Bool]) => {
                    true
                }
                (BinaryOp::Compare(_), classes) => classes == [Num, Num, Bool],
                (BinaryOp::And | BinaryOp::Or, classes) => classes == [Bool; 3],
                (BinaryOp::Insert, [_, rest @ ..]) => rest == [List; 2],
                (BinaryOp::Append, classes) => classes == [List; 3],
                (_, classes) => classes == [Num; 3],
            }
        }
        RawOp::GotoIf(condition, ..) => condition.class() == Bool,
        RawOp::Call(callee, _) => callee.class() == Function,
        RawOp::ListEnd(result) => result.class == List,
        RawOp::Goto(_)
        | RawOp::Era
        | RawOp::Param(_)
        | RawOp::Return(_)
        | RawOp::ListStart(_)
        | RawOp::ListItem(_)
        | RawOp::Print(_) => true,
    }
}

fn constant(line: &str) -> Result<(Address, Constant), String> {
    // Split at the last space, because the constant may be `' '`.
    let (text, number) =
        line.rsplit_once(is_blank).ok_or("a constant is its text, a space and its address")?;
    let text = text.trim_end_matches(is_blank);
    let address = (number.parse().ok().and_then(Address::decode))
        .filter(|address| address.segment == Segment::Constant)
        .ok_or(format!("{} is not the address of a constant", spelling::quoted(number)))?;
    let value = match address.class {
        Class::Num => float(text).map(Literal::Float),
        Class::Char => character(text).map(Literal::Char),
        Class::Bool => text.parse().ok().map(Literal::Bool),
        Class::Function | Class::List => None,
    };
    let value =
        value.ok_or(format!("{} is not a {}", spelling::quoted(text), address.class.name()))?;
    Ok((
        address,
        Constant { value, spelling: (address.class == Class::Num).then(|| text.to_owned()) },
    ))
}

fn float(text: &str) -> Option<f64> {
    let unsigned = text.strip_prefix('-').unwrap_or(text);
    let is_digits = |part: &str| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_digit());
    let value: f64 = text.parse().ok()?;
    (unsigned.splitn(2, '.').all(is_digits) && value.is_finite()).then_some(value)
}

fn character(text: &str) -> Option<char> {
    match text.chars().take(5).collect::<Vec<_>>()[..] {
        ['\'', only, '\''] => Some(only),
        ['\'', '\\', letter, '\''] => {
            ESCAPES.iter().find(|entry| entry.1 == letter).map(|entry| entry.0)
        }
        _ => None,
    }
}
