//! Writes a listing as a classic object, which is then lifted like any object file.

mod calls;
mod operands;

use std::collections::BTreeMap;
use std::sync::LazyLock;

use lamb_frontend::Language;
use lamb_ir::classic::{
    self, Address, AddressRange, Class, Field, Format, Object, Operator, Scope, Segment,
};
use lamb_ir::spelling::quoted;
use lamb_ir::{BinaryOp, Diagnostic, IntRange, Literal, Origins, SlotKind, Span, Verified};

use crate::Read;
use crate::form::{Form, Kind, Role};
use crate::rows::{Listing, Row};
use crate::structure::Structure;
use crate::symbols::{Declared, Symbol, Symbols};

/// The names of temporaries and hidden variables start with this.
const UNDECLARED: char = '%';
const AREA_SIZE: Address = 100_000_000;

/// BabyDuck's own format, but with room for any listing.
static FORMAT: LazyLock<Format> = LazyLock::new(|| {
    let classes = [Class::Int, Class::Float, Class::Bool, Class::String];
    let areas = [Segment::Global, Segment::Local, Segment::Constant]
        .into_iter()
        .flat_map(|segment| classes.map(|class| (segment, class)));
    let range = |((segment, class), number): ((Segment, Class), Address)| {
        AddressRange::new(segment, class, number * AREA_SIZE, (number + 1) * AREA_SIZE - 1)
    };
    let own = Language::BABYDUCK.classic_format().expect("BabyDuck has classic quadruples");
    Format { ranges: Vec::from_iter(areas.zip(1..).map(range)).leak(), ..*own }
});

pub struct Lifted {
    pub quads: Verified,
    pub origins: Origins,
}

/// Whether a variable of a lifted listing stands for one of the program's own.
pub fn is_declared(name: &str) -> bool {
    !name.starts_with(UNDECLARED)
}

impl Listing<'_> {
    /// `divides_to_float` says what an int divided by an int is, where its temporary does not.
    pub fn lift(
        &self,
        declared: Option<&Declared>,
        divides_to_float: bool,
        ints: IntRange,
    ) -> Read<Lifted> {
        let structure = Structure::of(self, declared)?;
        let symbols = Symbols::of(self, &structure, declared);
        if declared.is_none() {
            symbols.check_scopes(&structure)?;
        }
        let mut classes = BTreeMap::new();
        // A variable of no known type is as wide as all that it gets, which may take a few rounds.
        loop {
            let mut translator = Translator {
                listing: self,
                structure: &structure,
                symbols: &symbols,
                divides_to_float,
                classes: classes.clone(),
                object: Object::new(&FORMAT),
                addresses: BTreeMap::new(),
                names: BTreeMap::new(),
                function: 0,
                temporaries: BTreeMap::new(),
                result_names: structure.names.clone(),
                last_call: None,
                guessed: BTreeMap::new(),
                doubt: None,
            };
            translator.all()?;
            if translator.classes == classes {
                translator.doubt.filter(|_| declared.is_none()).map_or(Ok(()), Err)?;
                let (quads, mut origins) = classic::lift(&translator.object, ints)?;
                origins.rename(|address| translator.names.get(&address.parse().ok()?).cloned());
                return Ok(Lifted { quads, origins });
            }
            classes = translator.classes;
        }
    }
}

/// A variable's function, which is `None` for a global, and its name.
type Key = (Option<usize>, String);
type Value = (Field, Class);

struct Translator<'a> {
    listing: &'a Listing<'a>,
    structure: &'a Structure<'a>,
    symbols: &'a Symbols<'a>,
    divides_to_float: bool,
    /// The classes of the variables that have no declared one.
    classes: BTreeMap<Key, Class>,
    object: Object,
    addresses: BTreeMap<(Key, usize), Address>,
    /// How the listing writes each address of the object.
    names: BTreeMap<Address, String>,
    function: usize,
    /// The class of what each temporary got last.
    temporaries: BTreeMap<String, Class>,
    /// The operands that stand for the result of a function.
    result_names: BTreeMap<&'a str, usize>,
    /// The position of the last `gosub`, and its callee.
    last_call: Option<(usize, usize)>,
    /// The addresses that hold an int only because some variable, which is named here, may be one.
    guessed: BTreeMap<Address, String>,
    /// The first division whose result depends on such a guess.
    doubt: Option<Box<Diagnostic>>,
}

impl<'a> Translator<'a> {
    fn all(&mut self) -> Read<()> {
        self.emit(Operator::Goto, [], Span::default());
        for function in 0..self.structure.functions.len() {
            let start = self.object.next_number();
            if function == self.structure.main {
                self.object.rows[0].set(classic::Role::Target, Field::Number(start as i64));
            }
            let name = self
                .structure
                .names
                .iter()
                .find(|&(&name, &own)| own == function && name != Scope::MAIN);
            let name = name.map_or_else(
                || format!("function{}", function + 1),
                |(name, _)| (*name).to_owned(),
            );
            let name = if function == self.structure.main { Scope::MAIN } else { &name };
            self.object.functions.push(Scope {
                index: Some(function as u32),
                ..Scope::new(name, start, Span::default())
            });
            self.function = function;
            self.body()?;
        }
        Ok(())
    }

    fn body(&mut self) -> Read<()> {
        let Self { listing, structure, function, .. } = *self;
        self.temporaries.clear();
        for name in self.symbols.parameters.get(&function).into_iter().flatten() {
            let class = self.parameter_class(function, name, None);
            self.variable((Some(function), name.clone()), class, SlotKind::Parameter);
        }
        let own = structure.functions[function].clone();
        let is_main = function == structure.main;
        let entry = listing
            .rows
            .iter()
            .position(|row| row.kind == Kind::Goto)
            .filter(|_| is_main && structure.has_entry_jump);
        let mut starts = BTreeMap::new();
        let mut jumps = Vec::new();
        for at in entry.into_iter().chain(own.clone()) {
            let row = &listing.rows[at];
            starts.insert(at, self.object.next_number());
            self.row(at, row)?;
            jumps.extend(row.kind.is_jump().then_some((row, self.object.rows.len() - 1)));
        }
        starts.extend(
            (own.end == listing.rows.len() || is_main)
                .then_some((own.end, self.object.next_number())),
        );
        self.emit(Operator::EndFunction, [], Span::default());
        for (row, jump) in jumps {
            let target = quoted(row.text_of(Role::Target).unwrap_or_default());
            let destination = listing.destination(row).ok_or_else(|| row.unfilled())?;
            let outside = || {
                row.error(format!(
                    "jumps to {target}, which is outside `{}`",
                    self.object.functions[function].name
                ))
            };
            let start = *starts.get(&destination).ok_or_else(outside)?;
            self.object.rows[jump].set(classic::Role::Target, Field::Number(start as i64));
        }
        Ok(())
    }

    fn row(&mut self, at: usize, row: &'a Row<'a>) -> Read<()> {
        let span: Span = row.span.clone().into();
        let operand = |this: &mut Self, role: Role| {
            let cell = row
                .field(role)
                .ok_or_else(|| row.error(format!("needs a `{{{role}}}` in its form")))?;
            this.read(at, cell, false)
        };
        match row.kind {
            Kind::Multiply
            | Kind::Add
            | Kind::Subtract
            | Kind::Divide
            | Kind::Less
            | Kind::Greater
            | Kind::NotEqual
            | Kind::Equal
            | Kind::LessOrEqual
            | Kind::GreaterOrEqual
            | Kind::And
            | Kind::Or => {
                let operands = [operand(self, Role::Left)?, operand(self, Role::Right)?];
                self.binary(row, row.kind.binary().expect("the kind is binary"), operands)?;
            }
            Kind::Not | Kind::Negate | Kind::Assign => {
                let (left, class) = operand(self, Role::Left)?;
                let operators = [
                    (Kind::Not, Operator::Not),
                    (Kind::Negate, Operator::Binary(BinaryOp::Subtract)),
                ];
                let operator = operators
                    .into_iter()
                    .find(|(kind, _)| *kind == row.kind)
                    .map_or(Operator::Assign, |(_, operator)| operator);
                let result = self.write(row, class, self.guess_in(&left))?;
                self.emit(
                    operator,
                    [(classic::Role::Left, left), (classic::Role::Result, result)],
                    span,
                );
            }
            Kind::Print | Kind::PrintLine | Kind::Newline => self.print(at, row)?,
            Kind::Read => {
                let result = self.write(row, Class::Int, None)?;
                self.emit(Operator::Read, [(classic::Role::Result, result)], span);
            }
            Kind::Goto => self.emit(Operator::Goto, [], span),
            Kind::GotoFalse | Kind::GotoTrue => {
                let (mut condition, _) = operand(self, Role::Left)?;
                if row.kind == Kind::GotoTrue {
                    let (opposite, _) = self.hidden(at, Class::Bool);
                    self.emit(
                        Operator::Not,
                        [
                            (classic::Role::Left, condition),
                            (classic::Role::Result, opposite.clone()),
                        ],
                        span,
                    );
                    condition = opposite;
                }
                let span = if row.kind == Kind::GotoTrue { Span::default() } else { span };
                self.emit(Operator::GotoIf(false), [(classic::Role::Left, condition)], span);
            }
            Kind::Param => {
                let (value, class) = operand(self, Role::Left)?;
                let (copy, _) = self.hidden(at, class);
                self.assign(value, copy, span);
            }
            Kind::Gosub => self.call(at, row, &self.structure.calls[&at])?,
            Kind::Fetch => self.fetch(row, span)?,
            Kind::Return | Kind::EndFunction => {
                if row.field(Role::Left).is_some() {
                    let (value, class) = operand(self, Role::Left)?;
                    let (slot, _) = self.result_slot(self.function, Some(class));
                    self.assign(value, slot, span);
                }
                self.emit(
                    Operator::EndFunction,
                    [],
                    if row.field(Role::Left).is_some() { Span::default() } else { span },
                );
            }
            Kind::End => self.emit(Operator::End, [], span),
            Kind::Era | Kind::Label | Kind::Nothing => {}
        }
        Ok(())
    }

    fn binary(&mut self, row: &Row<'_>, op: BinaryOp, [mut left, right]: [Value; 2]) -> Read<()> {
        let result = row.written().and_then(|cell| self.symbols.symbol(self.function, cell, false));
        let wants_float = if let Some(Symbol::Temporary(Some(class))) = result {
            class == Class::Float
        } else {
            self.divides_to_float
        };
        if op == BinaryOp::Divide && wants_float && left.1 == Class::Int {
            let float = self.hidden(usize::MAX, Class::Float);
            self.assign(left.0, float.0.clone(), Span::default());
            left = float;
        }
        let class = FORMAT.result_class(op, left.1, right.1);
        let guess =
            self.guess_in(&left.0).or(self.guess_in(&right.0)).filter(|_| class == Class::Int);
        if let (Some(name), BinaryOp::Divide) = (&guess, op) {
            let error = row.error(format!(
                "divides, and nothing says whether {} is an int or a float",
                quoted(name)
            ));
            self.doubt.get_or_insert(
                error.help("print each variable and its type with the listing").into(),
            );
        }
        let result = self.write(row, class, guess)?;
        let fields = [
            (classic::Role::Left, left.0),
            (classic::Role::Right, right.0),
            (classic::Role::Result, result),
        ];
        self.emit(Operator::Binary(op), fields, row.span.clone().into());
        Ok(())
    }

    /// Where no row ends a line, each `print` does.
    fn print(&mut self, at: usize, row: &'a Row<'a>) -> Read<()> {
        let Form { rows: forms, line_end, .. } = self.listing.form;
        let (ends, cells): (Vec<_>, Vec<_>) = row.operands().partition(|cell| {
            let symbol = self.symbols.symbol(self.function, cell, true);
            matches!(symbol, Some(Symbol::Constant(Literal::Text(text))) if line_end.as_ref() == Some(&text))
        });
        let has_endings = line_end.is_some()
            || forms.contains_key(&Kind::Newline)
            || forms.contains_key(&Kind::PrintLine);
        let stays = row.kind == Kind::Print && has_endings && ends.is_empty();
        let items: Vec<Field> =
            cells.into_iter().map(|cell| Ok(self.read(at, cell, true)?.0)).collect::<Read<_>>()?;
        let count = items.len();
        let ending = (count == 0 && !stays).then_some(Field::Unused);
        for (position, item) in items.into_iter().chain(ending).enumerate() {
            self.object
                .same_line
                .extend((stays || position + 1 < count).then_some(self.object.next_number()));
            self.emit(Operator::Print, [(classic::Role::Left, item)], row.span.clone().into());
        }
        Ok(())
    }

    fn assign(&mut self, value: Field, result: Field, span: Span) {
        self.emit(
            Operator::Assign,
            [(classic::Role::Left, value), (classic::Role::Result, result)],
            span,
        );
    }

    /// A row with no span is left out of a trace.
    fn emit<const GIVEN: usize>(
        &mut self,
        operator: Operator,
        fields: [(classic::Role, Field); GIVEN],
        span: Span,
    ) {
        let form = FORMAT.form(operator).expect("BabyDuck has the operator");
        let mut row = classic::Row { form, fields: [const { Field::Unused }; 3], span };
        fields.into_iter().for_each(|(role, field)| row.set(role, field));
        self.object.rows.push(row);
    }
}
