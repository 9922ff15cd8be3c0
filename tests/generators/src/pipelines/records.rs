//! Short lists that stand for records: how they are built, read and compared.

use lamb_generator::choices::when;
use lamb_generator::lambdish::code::{Code, Type, parameter_list};

use super::routines::Scope;
use super::{Maker, list};

/// What all the fields of a record hold.
#[derive(Clone, Copy, PartialEq)]
enum Content {
    Whole,
    Fraction,
    Bool,
    /// A pair of numbers.
    List,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Layout {
    pub(super) length: usize,
    content: Content,
    /// Whether some records lack fields.
    is_ragged: bool,
}

impl Layout {
    pub(super) fn ty(self) -> Type {
        self.field_type().list()
    }

    fn field_type(self) -> Type {
        match self.content {
            Content::Whole | Content::Fraction => Type::Num,
            Content::Bool => Type::Bool,
            Content::List => Type::Num.list(),
        }
    }

    /// Whether it can be printed beside lists of numbers.
    pub(super) fn is_of_numbers(self) -> bool {
        self.content != Content::Bool
    }

    /// The same, for records that may be shorter or empty.
    pub(super) fn ragged(self) -> Self {
        Self { is_ragged: true, ..self }
    }

    /// The least or the greatest number that fits a field's share of one word.
    pub(super) fn edge(self, is_greatest: bool) -> i64 {
        let length = if self.content == Content::List { 2 } else { self.length };
        let half = 1 << ((63 / length).min(54) - 1);
        if is_greatest { half - 1 } else { -half }
    }
}

#[derive(Clone, Copy)]
enum Form {
    Literal,
    Inserted,
    Appended,
    Constructed,
    /// A record in scope, with some of its first fields replaced.
    Updated,
    Either,
    Cut,
}

fn without_first(count: usize, record: &Code) -> Code {
    (0..count).fold(record.clone(), |rest, _| call!("tail", rest))
}

pub(super) fn inserted(fields: Vec<Code>, rest: Code) -> Code {
    fields.into_iter().rev().fold(rest, |rest, field| call!("insert", field, rest))
}

impl Maker<'_> {
    pub(super) fn layout(&mut self) -> Layout {
        Layout {
            length: self.choices.weighted(&[(8, 2), (7, 3), (6, 4), (2, 1), (1, 5)]),
            content: self.choices.weighted(&[
                (24, Content::Whole),
                (2, Content::Fraction),
                (1, Content::Bool),
                (2, Content::List),
            ]),
            is_ragged: self.choices.chance(25),
        }
    }

    /// Lets the code being made read a record and its fields.
    pub(super) fn open_record(&mut self, layout: Layout, record: Code) {
        let fields = self.fields(layout, &record);
        self.scope.elements.extend(fields);
        self.scope.records.push((layout, record));
    }

    pub(super) fn fields(&mut self, layout: Layout, record: &Code) -> Vec<Code> {
        (0..layout.length).map(|position| self.field(layout, record, position)).collect()
    }

    /// A field as a number. Only a program with errors reads one that may be absent with no test.
    pub(super) fn field(&mut self, layout: Layout, record: &Code, position: usize) -> Code {
        let value = call!("head", without_first(position, record));
        let number = match layout.content {
            Content::Whole | Content::Fraction => value,
            Content::Bool => call!("if", value, 1, 0),
            Content::List => call!("head", without_first(self.choices.below(2), &value)),
        };
        let is_tested = match layout.is_ragged {
            true => !self.mood.has_errors || self.choices.chance(75),
            false => self.choices.chance(6),
        };
        if !is_tested {
            return number;
        }
        (0..=position).rev().fold(number, |present, count| {
            call!("if", call!("empty", without_first(count, record)), -1, present)
        })
    }

    pub(super) fn record(&mut self, layout: Layout) -> Code {
        self.part(|maker| {
            let known = maker.scope.records.iter().filter(|(own, _)| *own == layout);
            let known: Vec<Code> = known.map(|(_, record)| record.clone()).collect();
            let may_update = !known.is_empty() && (!layout.is_ragged || maker.mood.has_errors);
            let form = maker.choices.weighted(&[
                (12, Form::Literal),
                (4, Form::Inserted),
                (1, Form::Appended),
                (3, Form::Constructed),
                (when(may_update, 10), Form::Updated),
                (3, Form::Either),
                (when(layout.is_ragged, 25), Form::Cut),
            ]);
            maker.record_in_form(layout, form, &known)
        })
    }

    fn record_in_form(&mut self, layout: Layout, form: Form, known: &[Code]) -> Code {
        let nothing = Code::word(layout.ty());
        let literal = |fields: Vec<Code>| match fields.is_empty() {
            true => nothing.clone(),
            false => list(fields),
        };
        let mut fields: Vec<Code> = (0..layout.length).map(|_| self.new_field(layout)).collect();
        match form {
            Form::Literal => list(fields),
            Form::Inserted => {
                let last = fields.split_off(1 + self.choices.below(layout.length));
                inserted(fields, literal(last))
            }
            Form::Appended => {
                let last = fields.split_off(self.choices.below(layout.length + 1));
                call!("append", literal(fields), literal(last))
            }
            Form::Constructed => Code::call(self.constructor(layout), fields),
            Form::Updated => {
                fields.truncate(self.choices.below(layout.length + 1));
                let rest = without_first(fields.len(), &self.choices.pick(known));
                inserted(fields, rest)
            }
            Form::Either => {
                let other = match known {
                    [] => list(Vec::from_iter(fields.iter().rev().cloned())),
                    _ => self.choices.pick(known),
                };
                let test = self.test();
                self.branch(test, list(fields), other)
            }
            Form::Cut => {
                let whole = list(fields.clone());
                let kept = self.choices.below(layout.length);
                let shorter = match self.choices.chance(40) {
                    true => without_first(layout.length - kept, &whole),
                    false => literal(fields[..kept].to_vec()),
                };
                let remainder = call!("%", self.varying(), self.between(2, 13));
                self.branch(call!("equal", remainder, 1), shorter, whole)
            }
        }
    }

    fn new_field(&mut self, layout: Layout) -> Code {
        let number = match self.choices.weighted(&[(40, 0), (20, 1), (8, 2), (1, 3)]) {
            0 => self.varying(),
            1 => self.number(1),
            2 => self.constant(),
            _ => (layout.edge(self.choices.chance(50)) + self.choices.pick(&[0, 1, -1])).into(),
        };
        match layout.content {
            Content::Fraction if self.choices.chance(50) => call!("+", number, "0.5"),
            Content::Whole | Content::Fraction => number,
            Content::Bool => self.comparison(&number),
            Content::List => list([number, self.varying()]),
        }
    }

    fn constructor(&mut self, layout: Layout) -> String {
        let name = self.new_name("record");
        let fields = &["u", "v", "w", "x", "y"][..layout.length];
        let ty = layout.field_type();
        let header = parameter_list(fields.iter().map(|field| format!("{ty} {field}")));
        let body = list(Vec::from_iter(fields.iter().map(Code::word)));
        self.declare(&name, &header, &layout.ty(), body);
        name
    }

    /// A function value from one kind of record to another, which may be one of two.
    pub(super) fn record_function(&mut self, from: Layout, to: Layout) -> Code {
        let header = format!("{} r ", from.ty());
        let result = to.ty();
        let one = |maker: &mut Self| {
            let body = maker.inside(Scope::default(), |maker| {
                maker.open_record(from, "r".into());
                maker.record(to)
            });
            Code::between(format!("(# {header}=> {result} ("), [body], "))")
        };
        let first = one(self);
        if !self.choices.chance(35) {
            return first;
        }
        let functions = list([first, one(self)]);
        let name = self.new_name("last");
        let ty = Type::Function(vec![from.ty()], Box::new(result));
        let rest = call!("tail", "l");
        let body = call!("if", call!("empty", &rest), call!("head", "l"), call!(&name, rest));
        self.declare(&name, &format!("[{ty}] l "), &ty, body);
        call!(name, functions)
    }

    /// A test that two records agree in their first fields, or a near miss of one.
    pub(super) fn are_alike(&mut self, layout: Layout, one: &Code, other: &Code) -> Code {
        let count = layout.length - self.choices.below(layout.length.min(2));
        let mut tests = Vec::new();
        for position in 0..count {
            let [one, other] = [one, other].map(|record| self.field(layout, record, position));
            tests.push(self.equality(one, other));
        }
        self.conjunction(tests)
    }
}
