//! Writes one classic quadruple as a line of text and reads it back, using the same template.

use super::{Address, Align, Field, Form, Format, Operator, Part, Pointers, Role, Row, Segment};
use crate::line::{Word, is_blank};
use crate::spelling::{did_you_mean, excerpt, quoted};
use crate::{BinaryOp, Diagnostic, Parsed, Span};

impl Format {
    pub(super) fn field_text(&self, field: &Field) -> String {
        match field {
            Field::Unused => self.unused.to_owned(),
            Field::Address(address) | Field::Literal(address, _) => address.to_string(),
            Field::Starred(address) => format!("*{address}"),
            Field::Bracketed(address) => format!("({address})"),
            Field::Array(base, elements) => format!("({base},{elements})"),
            Field::Number(number) => number.to_string(),
            Field::Word(word) => word.to_string(),
        }
    }

    pub(super) fn row_text(&self, number: usize, row: &Row) -> String {
        self.line_text(number, row.form, row.fields.each_ref().map(|field| self.field_text(field)))
    }

    fn line_text(&self, number: usize, form: &Form, fields: [String; 3]) -> String {
        let mut fields = fields.into_iter();
        let pieces = self.line.iter().map(|&part| match part {
            Part::Text(text) => text.to_owned(),
            Part::Number(align) => aligned(number, align),
            Part::Name(align) => aligned(form.name, align),
            Part::Code(align) => aligned(form.code.unwrap_or_default(), align),
            Part::Field(align) => aligned(fields.next().unwrap_or_default(), align),
        });
        pieces.collect()
    }

    /// Reads the quadruple that follows `earlier`. Spaces may be added or left out freely.
    pub(super) fn read_row(&self, line: Word<'_>, earlier: &[Row]) -> Parsed<Row> {
        let number = self.first_number + earlier.len();
        let mut cursor = Cursor { line, at: 0 };
        let (form, words) = self.split(&mut cursor, number).map_err(|error| {
            let fields = ["LEFT", "RIGHT", "RESULT"].map(str::to_owned);
            let shape = self.line_text(number, &self.forms[0], fields);
            let help = format!("a quadruple looks like this: `{}`", shape.trim_start());
            if error.help.is_some() { error } else { error.help(help).into() }
        })?;

        let mut row = Row { form, fields: [const { Field::Unused }; 3], span: line.span };
        for (position, word) in words.into_iter().enumerate() {
            let role = form.roles[position];
            let field = self.read_field(word.text, role);
            row.fields[position] = field.ok_or_else(|| word.unexpected(&self.describe(role)))?;
        }
        if let Some(stride) = self.plain_stride(&row, earlier.last()) {
            row.set(Role::Right, Field::Number(stride.into()));
        }
        Ok(row)
    }

    fn split<'a>(
        &self,
        cursor: &mut Cursor<'a>,
        number: usize,
    ) -> Parsed<(&'static Form, Vec<Word<'a>>)> {
        let mut form = None;
        let mut fields = Vec::new();
        for &part in self.line {
            match part {
                Part::Text(text) => cursor.expect(text)?,
                Part::Number(_) => {
                    let word = cursor.word("the quadruple's number")?;
                    if word.text.parse() != Ok(number) {
                        let help = format!(
                            "quadruples are numbered from {}, in order and without gaps",
                            self.first_number
                        );
                        let error = word.unexpected(&format!("quadruple {number}"));
                        return Err(error.help(help).into());
                    }
                }
                Part::Name(_) => {
                    let word = cursor.word("an operator")?;
                    form = Some(self.find_form(word, |form| form.name.to_owned())?);
                }
                Part::Code(_) => {
                    let word = cursor.word("an operator's code")?;
                    let coded =
                        self.find_form(word, |form| form.code.unwrap_or_default().to_string())?;
                    if let Some(named) =
                        form.replace(coded).filter(|named| named.name != coded.name)
                    {
                        let message = format!(
                            "{} is the code of `{}`, not of `{}`",
                            word.text, coded.name, named.name
                        );
                        return Err(Diagnostic::new(word.span, message)
                            .help("make the two agree")
                            .into());
                    }
                }
                Part::Field(_) => fields.push(cursor.word("a field")?),
            }
        }
        if !cursor.rest().is_empty() {
            return Err(cursor.expected("the end of the line"));
        }
        Ok((form.expect("every line shows its operator"), fields))
    }

    fn find_form(&self, word: Word<'_>, spelling: fn(&Form) -> String) -> Parsed<&'static Form> {
        self.forms.iter().find(|form| spelling(form) == word.text).ok_or_else(|| {
            let known: Vec<String> = self.forms.iter().map(spelling).collect();
            Diagnostic::new(
                word.span,
                format!("there is no operator {}", quoted(&excerpt(word.text))),
            )
            .help(format!("the operators are: {}", known.join(" ")))
            .maybe_help(did_you_mean(word.text, known.iter().map(String::as_str)))
            .into()
        })
    }

    /// Parses one field. An operand may be unused: only the lifter knows if it is needed.
    fn read_field(&self, text: &str, role: Role) -> Option<Field> {
        match role {
            Role::FunctionName | Role::Mode => Some(Field::Word(text.into())),
            Role::LastIndex => text.parse().ok().map(Field::Number),
            Role::Unused => (text == self.unused).then_some(Field::Unused),
            Role::Left | Role::Right | Role::Result if text == self.unused => Some(Field::Unused),
            Role::Left | Role::Right | Role::Result => self.read_operand(text),
            Role::Parameter | Role::Base => text.parse().ok().map(Field::Address),
            Role::Target
            | Role::FunctionIndex
            | Role::FunctionStart
            | Role::Position
            | Role::FirstIndex
            | Role::Size
            | Role::ElementCount => {
                text.parse::<u32>().ok().map(|number| Field::Number(number.into()))
            }
        }
    }

    fn read_operand(&self, text: &str) -> Option<Field> {
        let inside_brackets = text.strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
        match (self.pointers, text.strip_prefix('*'), inside_brackets) {
            (Pointers::Starred, Some(address), _) => address.parse().ok().map(Field::Starred),
            (Pointers::Bracketed, _, Some(inside)) => Some(match inside.split_once(',') {
                Some((base, elements)) => {
                    Field::Array(base.trim().parse().ok()?, elements.trim().parse().ok()?)
                }
                None => Field::Bracketed(inside.trim().parse().ok()?),
            }),
            (Pointers::None | Pointers::OwnRange | Pointers::Starred | Pointers::Bracketed, ..) => {
                text.parse().ok().map(Field::Address)
            }
        }
    }

    fn describe(&self, role: Role) -> String {
        let described = match role {
            Role::Unused => return format!("`{}`, since this field is not used", self.unused),
            Role::Left | Role::Right | Role::Result | Role::Parameter => "an address",
            Role::Base => "the address of an array",
            Role::Target | Role::FunctionStart => "the number of a quadruple",
            Role::FunctionName => "a function's name",
            Role::FunctionIndex => "a function's index",
            Role::Position => "an argument's position",
            Role::FirstIndex | Role::LastIndex | Role::Size => "a bound",
            Role::ElementCount => "a number of cells",
            Role::Mode => "a mode",
        };
        described.to_owned()
    }

    /// Returns the right operand if it is a stride and not an address. A stride is smaller than any
    /// address, except in an array such as `[1, 1000]` that fills its range. That case is
    /// recognised by the check of its index just before.
    fn plain_stride(&self, row: &Row, previous: Option<&Row>) -> Option<Address> {
        let Field::Address(factor) = *row.field(Role::Right) else { return None };
        let lowest = self.range(Segment::Global, super::Class::Int)?.first;
        let follows_check = previous.is_some_and(|check| {
            check.form.operator == Operator::Verify
                && check.field(Role::Left) == row.field(Role::Left)
                && *check.field(Role::Size) == Field::Number(1)
        });
        let is_product = row.form.operator == Operator::Binary(BinaryOp::Multiply);
        let is_plain = factor < lowest || (factor == lowest && follows_check);
        (self.pointers == Pointers::OwnRange && is_product && is_plain).then_some(factor)
    }
}

fn aligned(item: impl ToString, align: Align) -> String {
    let text = item.to_string();
    match align {
        Align::Tight => text,
        Align::Left(width) => format!("{text:<width$}"),
        Align::Right(width) => format!("{text:>width$}"),
    }
}

struct Cursor<'a> {
    line: Word<'a>,
    at: usize,
}

impl<'a> Cursor<'a> {
    fn rest(&mut self) -> &'a str {
        let rest = self.line.text[self.at..].trim_start_matches(is_blank);
        self.at = self.line.text.len() - rest.len();
        rest
    }

    /// Returns the next word: a group in brackets, or the text up to a blank or a separator.
    fn peek(&mut self) -> Word<'a> {
        let rest = self.rest();
        let length = match rest.find(')').filter(|_| rest.starts_with('(')) {
            Some(bracket) => bracket + 1,
            None => rest.find(|each| is_blank(each) || ",:[]".contains(each)).unwrap_or(rest.len()),
        };
        let start = self.line.span.start() + self.at;
        Word { text: &rest[..length], span: Span::new(start, start + length) }
    }

    fn word(&mut self, wanted: &str) -> Parsed<Word<'a>> {
        let word = self.peek();
        self.at += word.text.len();
        if word.text.is_empty() { Err(self.expected(wanted)) } else { Ok(word) }
    }

    fn expect(&mut self, text: &str) -> Parsed<()> {
        for piece in text.split_whitespace() {
            if !self.rest().starts_with(piece) {
                return Err(self.expected(&format!("`{piece}`")));
            }
            self.at += piece.len();
        }
        Ok(())
    }

    fn expected(&mut self, wanted: &str) -> Box<Diagnostic> {
        let word = self.peek();
        let message = match (self.rest().chars().next(), word.text) {
            (None, _) => format!("expected {wanted}, but the line ends"),
            (Some(separator), "") => format!("expected {wanted}, but found `{separator}`"),
            (Some(_), _) => return word.unexpected(wanted).into(),
        };
        Diagnostic::new(word.span, message).into()
    }
}
