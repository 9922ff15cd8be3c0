//! Lists a program's quadruples in the forms that different students give them.

use crate::cube::Type;
use crate::forms::{FORMS, Form, Step, Style};
use crate::output::say;
use crate::quads::{Item, Place, Program, Quad, Segment, Value, Variables};

impl Form {
    pub(crate) fn named(name: &str) -> Result<&'static Self, String> {
        FORMS.iter().find(|form| form.name == name).ok_or(format!("there is no listing {name}"))
    }

    pub(crate) fn write(&self, program: &Program) -> Result<(), String> {
        let text = Listing::new(self, program).page();
        let Some(path) = self.file else {
            say(&text);
            return Ok(());
        };
        std::fs::write(path, text + "\n").map_err(|why| format!("cannot write {path}: {why}"))
    }

    fn pattern(&self, step: Step) -> &'static str {
        self.patterns.split(',').nth(step as usize).unwrap_or_default().trim()
    }

    /// Whether a call's own rows take its result, so that no global cell holds it.
    fn call_has_result(&self) -> bool {
        self.pattern(Step::Gosub).ends_with(" r") || !self.pattern(Step::Fetch).is_empty()
    }
}

/// A field of a row. A target is one of the program's quadruples until all rows are known.
enum Field {
    Shown(String),
    Target(usize),
}

/// What the words of a pattern stand for.
#[derive(Clone, Copy, Default)]
struct Parts<'a> {
    a: Option<Place>,
    b: Option<Place>,
    r: Option<Place>,
    text: Option<&'a str>,
    to: usize,
    callee: usize,
    position: usize,
    arguments: &'a [Place],
}

/// A function or main: its name, its type, its first quadruple, its locals and its parameter count.
struct Scope<'a>(&'a str, Option<Type>, usize, &'a Variables, usize);

struct Listing<'a> {
    form: &'a Form,
    program: &'a Program,
    scopes: Vec<Scope<'a>>,
    /// The scope whose rows are being made.
    scope: usize,
    rows: Vec<Vec<Field>>,
    /// The first row of each of the program's quadruples.
    firsts: Vec<usize>,
    /// The type and the literal of each constant. A string has the range that bools leave free.
    constants: Vec<(Type, String)>,
    /// The type of each temporary, with its scope and its cell.
    temporaries: Vec<(Type, (usize, usize))>,
}

impl<'a> Listing<'a> {
    fn new(form: &'a Form, program: &'a Program) -> Self {
        let mut scopes = Vec::from_iter(program.functions.iter().map(|f| {
            Scope(&f.name, f.result.map(|place| place.ty), f.start, &f.locals, f.parameters.len())
        }));
        scopes.push(Scope("main", None, program.start, &program.locals, 0));
        let (rows, firsts, constants, temporaries) = Default::default();
        let mut listing =
            Self { form, program, scopes, scope: 0, rows, firsts, constants, temporaries };
        let mut absorbed = !form.jumps_to_main;
        for at in 0..program.quads.len() {
            listing.scope = listing.scopes.iter().rposition(|scope| scope.2 <= at).unwrap_or(0);
            listing.firsts.push(listing.rows.len());
            absorbed = !absorbed && listing.translate(at);
        }
        listing.firsts.push(listing.rows.len());
        listing
    }

    /// Makes the rows of one quadruple, and says whether they also do the work of the next.
    fn translate(&mut self, at: usize) -> bool {
        let (form, program, none) = (self.form, self.program, Parts::default());
        let quad = |at: usize| program.quads.get(at).map(|entry| &entry.0);
        let is_param = |at: &usize| matches!(quad(*at), Some(Quad::Param(_)));
        let is_last = |at: usize| self.scopes.iter().any(|scope| scope.2 == at + 1);
        let (ends, leaves) =
            (is_last(at), matches!(quad(at + 1), Some(Quad::Leave)) && !is_last(at + 1));
        let is_result = |place: Place| {
            place.segment == Segment::Global && program.globals[place.index].0.is_empty()
        };
        let position = (0..at).rev().take_while(is_param).count();
        let callee =
            if let Some(Quad::Gosub(callee)) = quad(at + (at..).take_while(is_param).count()) {
                Some(*callee)
            } else {
                None
            };
        let early = program.calls.iter().filter(|call| call.0 == at).map(|call| call.1);
        let late = callee.filter(|_| position == 0);
        for callee in if form.early_era { Vec::from_iter(early) } else { Vec::from_iter(late) } {
            self.step(Step::Era, Parts { callee, ..none });
        }
        let from = |a| Parts { a: Some(a), callee: callee.unwrap_or(0), position, ..none };
        match program.quads[at].0 {
            Quad::Binary(op, a, b, r) => {
                let op = form.operators.split(' ').nth(op as usize).unwrap_or_default();
                self.row(&format!("{op} a b r"), Parts { b: Some(b), r: Some(r), ..from(a) });
            }
            Quad::Negate(a, r) => self.step(Step::Negate, Parts { r: Some(r), ..from(a) }),
            Quad::Assign(a, r) => {
                let gives = is_result(r) && leaves && !form.pattern(Step::Give).is_empty();
                self.step(
                    if gives { Step::Give } else { Step::Assign },
                    Parts { r: Some(r), ..from(a) },
                );
                return gives;
            }
            Quad::Goto(to) => self.step(Step::Goto, Parts { to, ..none }),
            Quad::GotoFalse(a, to) => self.step(Step::GotoFalse, Parts { to, ..from(a) }),
            Quad::Param(a) => self.step(Step::Param, from(a)),
            Quad::Gosub(callee) => {
                let copied = if let Some(&Quad::Assign(a, r)) = quad(at + 1) {
                    is_result(a).then_some(r)
                } else {
                    None
                };
                let r = copied.filter(|_| form.call_has_result());
                let arguments = Vec::from_iter((at - position..at).filter_map(|at| {
                    if let Some(&Quad::Param(a)) = quad(at) { Some(a) } else { None }
                }));
                self.step(Step::Gosub, Parts { callee, r, arguments: &arguments, ..none });
                if r.is_some() {
                    self.step(Step::Fetch, Parts { callee, r, ..none });
                }
                return r.is_some();
            }
            Quad::Leave if at >= program.start => self.step(Step::End, none),
            Quad::Leave if !ends => self.step(Step::Leave, none),
            Quad::Leave | Quad::NoResult => self.step(Step::EndFunc, none),
            Quad::Print(ref items) => {
                for item in items {
                    let parts = match item {
                        Item::Text(text) => Parts { text: Some(text), ..none },
                        Item::Value(a) => from(*a),
                    };
                    self.step(Step::Print, parts);
                }
                if items.is_empty() && form.pattern(Step::Newline).is_empty() {
                    self.step(Step::Print, Parts { text: Some(""), ..none });
                }
                self.step(Step::Newline, none);
            }
        }
        false
    }

    fn step(&mut self, step: Step, parts: Parts) {
        self.form.pattern(step).split(';').for_each(|pattern| self.row(pattern, parts));
    }

    fn row(&mut self, pattern: &str, parts: Parts) {
        let Some(operator) = pattern.split_whitespace().next() else { return };
        let mut row = vec![Field::Shown(self.word(operator))];
        for word in pattern.split(' ').skip(1) {
            let Scope(name, _, start, locals, count) = self.scopes[parts.callee];
            let shown = match (word, parts.text) {
                ("to" | "start", _) => {
                    row.push(Field::Target(if word == "to" { parts.to } else { start }));
                    continue;
                }
                ("a", Some(text)) => Some(self.constant(Type::Bool, quoted(text))),
                ("eol", _) => Some(self.constant(Type::Bool, quoted("/n"))),
                ("a", None) => parts.a.map(|place| self.operand(place)),
                ("b", _) => parts.b.map(|place| self.operand(place)),
                ("r", _) => parts.r.map(|place| self.operand(place)),
                ("0" | "-1", _) => Some(self.constant(Type::Int, word.into())),
                ("args", _) => {
                    let arguments = parts.arguments.iter().map(|place| self.operand(*place));
                    Some(Vec::from_iter(arguments).join(", "))
                }
                ("f", _) => Some(self.word(name)),
                ("p", _) if parts.position < count => Some(self.variable(locals, parts.position)),
                ("#0", _) => Some(parts.position.to_string()),
                ("#1", _) => Some((parts.position + 1).to_string()),
                ("par#", _) => Some(self.word(&format!("par{}", parts.position + 1))),
                _ => None,
            };
            row.push(Field::Shown(shown.unwrap_or_else(|| self.form.marks[0].into())));
        }
        self.rows.push(row);
    }

    /// Quotes a field that is not a number, if the form does so.
    fn word(&self, text: &str) -> String {
        match self.form.style {
            Style::Python => format!("'{}'", text.replace('\'', "\\'")),
            Style::Json => quoted(text),
            Style::Plain | Style::Boxed | Style::Labels | Style::Java | Style::Statements => {
                text.into()
            }
        }
    }

    /// Gives the address of the cell that follows those of these types, if the form has addresses.
    fn address(
        &self,
        segment: Segment,
        ty: Type,
        before: impl Iterator<Item = Type>,
    ) -> Option<String> {
        let ((base, mut size), offset) = (self.form.memory?, before.filter(|t| *t == ty).count());
        let Program { quads, constants, globals, .. } = self.program;
        // The ranges grow for a program that might overflow one.
        let tables = self.scopes.iter().map(|scope| scope.3.len());
        let most = tables.chain([quads.len(), constants.len() + 2, globals.len()]).max()?;
        while size < most {
            size *= 10;
        }
        Some((base + size * (3 * segment as usize + ty as usize) + offset).to_string())
    }

    fn operand(&mut self, place: Place) -> String {
        match place.segment {
            Segment::Global => self.variable(&self.program.globals, place.index),
            Segment::Local => self.variable(self.scopes[self.scope].3, place.index),
            Segment::Constant => match self.program.constants[place.index] {
                Value::Int(number) => self.constant(Type::Int, number.to_string()),
                value @ (Value::Float(_) | Value::Bool(_)) => {
                    self.constant(Type::Float, format!("{:?}", value.float()))
                }
            },
            Segment::Temporary => {
                let index = entry(&mut self.temporaries, (place.ty, (self.scope, place.index)));
                let before = self.temporaries[..index].iter().filter(|old| old.1.0 == self.scope);
                let address = self.address(place.segment, place.ty, before.map(|old| old.0));
                address.unwrap_or_else(|| self.word(&self.unused(format!("t{}", index + 1))))
            }
        }
    }

    fn constant(&mut self, ty: Type, literal: String) -> String {
        let index = entry(&mut self.constants, (ty, literal.clone()));
        let address =
            self.address(Segment::Constant, ty, self.constants[..index].iter().map(|old| old.0));
        address.unwrap_or_else(|| if ty == Type::Bool { self.word(&literal) } else { literal })
    }

    fn variable(&self, table: &Variables, index: usize) -> String {
        let (place, before) = (table[index].1, table[..index].iter().map(|old| old.1.ty));
        let address = self.address(place.segment, place.ty, before);
        address.unwrap_or_else(|| self.word(&self.name(&table[index])))
    }

    /// Gives a variable's name. The cell of a function's result is named like the function.
    fn name(&self, (name, place): &(String, Place)) -> String {
        let mut functions = self.program.functions.iter().filter(|_| name.is_empty());
        let owner = functions.find(|f| f.result.is_some_and(|cell| cell.index == place.index));
        owner.map_or_else(|| name.clone(), |function| self.unused(function.name.clone()))
    }

    /// Lengthens a name of the compiler's own until no variable has it.
    fn unused(&self, name: String) -> String {
        let mut all = self.scopes.iter().flat_map(|scope| scope.3).chain(&self.program.globals);
        if all.any(|variable| variable.0 == name) { self.unused(name + "_") } else { name }
    }

    fn page(&mut self) -> String {
        let [page, function, variable, constant, _] = self.form.templates;
        let joint = if self.form.style == Style::Json { ",\n" } else { "\n" };
        // Java prints a list of variables or a map of constants on one line.
        let inner = if self.form.style == Style::Java { ", " } else { joint };
        let declared = |scope: &str, table: &Variables, parameters: usize| {
            let shown = |i: &usize| !(table[*i].0.is_empty() && self.form.call_has_result());
            Vec::from_iter((0..table.len()).filter(shown).map(|i| {
                let (name, address) = (self.name(&table[i]), self.variable(table, i));
                let (kind, ty) =
                    (if i < parameters { "param" } else { "var" }, type_name(table[i].1.ty));
                fill(variable, "scope kind name type address", &[scope, kind, &name, ty, &address])
            }))
        };
        let (mut functions, mut variables) =
            (Vec::new(), declared("global", &self.program.globals, 0));
        let globals = variables.join(inner);
        for &Scope(name, ty, start, locals, parameters) in &self.scopes {
            let (own, ty) = (declared(name, locals, parameters), ty.map_or("void", type_name));
            let start = (self.firsts[start] + self.form.first_row).to_string();
            functions.push(fill(
                function,
                "name type start variables",
                &[name, ty, &start, &own.join(inner)],
            ));
            variables.extend(own);
        }
        let constants = Vec::from_iter(self.constants.clone().into_iter().map(|(ty, value)| {
            let address = self.constant(ty, value.clone());
            fill(constant, "address type value", &[&address, type_name(ty), &value])
        }));
        let [a, d] = [functions, self.lines()].map(|part| part.join(joint));
        let [b, c] = [variables, constants].map(|part| part.join(inner));
        let text =
            fill(page, "globals functions variables constants rows", &[&globals, &a, &b, &c, &d]);
        Vec::from_iter(text.lines().filter(|line| !line.is_empty())).join("\n")
    }

    fn lines(&self) -> Vec<String> {
        let form = self.form;
        let mut labels = Vec::from_iter(
            self.scopes.iter().map(|scope| (self.firsts[scope.2], scope.0.to_owned())),
        );
        let mut show = |field: &Field| match *field {
            Field::Shown(ref text) => text.clone(),
            Field::Target(to) if form.style == Style::Labels => {
                let (row, count) = (self.firsts[to], labels.len() - self.scopes.len());
                let known =
                    labels[self.scopes.len()..].iter().find(|label| label.0 == row).cloned();
                let label = known.unwrap_or_else(|| (row, format!("L{}", count + 1)));
                entry(&mut labels, label.clone());
                label.1
            }
            Field::Target(to) => (self.firsts[to] + form.first_row).to_string(),
        };
        let rows =
            Vec::from_iter(self.rows.iter().map(|row| Vec::from_iter(row.iter().map(&mut show))));
        if form.style == Style::Boxed {
            return boxed(rows, form.first_row);
        }
        Vec::from_iter(rows.iter().enumerate().map(|(at, row)| {
            let here = labels.iter().filter(|label| label.0 == at);
            let label = String::from_iter(here.map(|label| format!("{}:\n", label.1)));
            let fields = if form.style == Style::Statements {
                statement(row)
            } else {
                row.join(form.marks[1])
            };
            let whole = [(at + form.first_row).to_string(), label, fields];
            let values = Vec::from_iter(whole.iter().chain(row).map(String::as_str));
            fill(form.templates[4], "n label fields 0 1 2 3", &values)
        }))
    }
}

/// Writes a row as a statement of three-address code.
fn statement(row: &[String]) -> String {
    match Vec::from_iter(row.iter().map(String::as_str))[..] {
        ["call", function, arguments, ""] => format!("call {function}({arguments})"),
        ["call", function, arguments, r] => format!("{r} = call {function}({arguments})"),
        ["goto", to] => format!("goto ({to})"),
        ["ifFalse", a, to] => format!("ifFalse {a} goto ({to})"),
        ["minus", a, r] => format!("{r} = -{a}"),
        ["=", a, r] => format!("{r} = {a}"),
        [operator, a, b, r] => format!("{r} = {a} {operator} {b}"),
        _ => row.join(" "),
    }
}

fn boxed(rows: Vec<Vec<String>>, first_row: usize) -> Vec<String> {
    let mut table = vec![["#", "Operador", "Izq", "Der", "Resultado"].map(String::from).to_vec()];
    table.extend((first_row..).zip(rows).map(|(n, row)| [vec![n.to_string()], row].concat()));
    let widths =
        [0, 1, 2, 3, 4].map(|i| table.iter().fold(0, |w, row| row[i].chars().count().max(w)));
    let rule = |left, middle, right| {
        format!("{left}{}{right}", widths.map(|w| "─".repeat(w + 2)).join(middle))
    };
    let mut lines = Vec::from_iter(table.iter().map(|row| {
        String::from_iter(row.iter().zip(widths).map(|(cell, w)| format!("│ {cell:w$} "))) + "│"
    }));
    lines.insert(1, rule("├", "┼", "┤"));
    [vec![rule("┌", "┬", "┐")], lines, vec![rule("└", "┴", "┘")]].concat()
}

/// Replaces each `<key>` of a template with the value that has the key's position.
fn fill(template: &str, keys: &str, values: &[&str]) -> String {
    String::from_iter(template.split('<').flat_map(|piece| {
        let (key, rest) = piece.split_once('>').unwrap_or_default();
        keys.split(' ').position(|known| known == key).map_or([piece, ""], |i| [values[i], rest])
    }))
}

/// Gives the position of an item in a table, to which it is added if it is new.
fn entry<T: PartialEq>(table: &mut Vec<T>, item: T) -> usize {
    table.iter().position(|old| *old == item).unwrap_or_else(|| {
        table.push(item);
        table.len() - 1
    })
}

fn type_name(ty: Type) -> &'static str {
    ["int", "float", "string"][ty as usize]
}

/// Writes a string with escapes that JSON also reads.
fn quoted(text: &str) -> String {
    let escaped = text.chars().map(|c| match c {
        '"' | '\\' | '\n' | '\t' => c.escape_default().to_string(),
        c if c.is_control() => format!("\\u{:04x}", u32::from(c)),
        c => c.to_string(),
    });
    format!("\"{}\"", String::from_iter(escaped))
}
