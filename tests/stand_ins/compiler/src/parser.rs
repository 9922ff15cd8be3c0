//! The state of the one-pass parser, with its means of reading tokens and emitting quadruples.

use crate::bugs::bug;
use crate::cube::Type;
use crate::dialect::{Dialect, Role};
use crate::error::{Error, Outcome};
use crate::lexer::{Kind, Token};
use crate::quads::{Place, Program, Quad, Segment, Variables};

pub(crate) struct Parser<'a> {
    tokens: Vec<Token<'a>>,
    position: usize,
    pub(crate) dialect: &'a Dialect,
    pub(crate) program: Program,
    /// Whether errors of names and types are passed over.
    pub(crate) syntax_only: bool,
    pub(crate) globals: Vec<(&'a str, Place)>,
    pub(crate) locals: Vec<(&'a str, Place)>,
    /// The segment of the variables that are being declared.
    pub(crate) scope: Segment,
    /// Where a `return` puts its value, if it takes one.
    pub(crate) result: Option<Place>,
    pub(crate) temporaries: usize,
    /// The first quadruple of each loop that is still open.
    pub(crate) loops: Vec<usize>,
    /// The jump over the latest `else` block, which only a bug reads.
    pub(crate) last_else: usize,
    /// A value that stands for the next factor, which only a bug sets.
    pub(crate) next_factor: Option<Place>,
    /// A temporary that is free although its value is still needed, which only a bug sets.
    pub(crate) released: Option<Place>,
}

impl<'a> Parser<'a> {
    pub(crate) fn new(tokens: Vec<Token<'a>>, dialect: &'a Dialect) -> Self {
        Self {
            tokens,
            position: 0,
            dialect,
            program: Program::default(),
            syntax_only: false,
            globals: Vec::new(),
            locals: Vec::new(),
            scope: Segment::Global,
            result: None,
            temporaries: 0,
            loops: Vec::new(),
            last_else: 0,
            next_factor: None,
            released: None,
        }
    }

    pub(crate) fn peek(&self, ahead: usize) -> Token<'a> {
        self.tokens[(self.position + ahead).min(self.tokens.len() - 1)]
    }

    pub(crate) fn advance(&mut self) -> Token<'a> {
        let token = self.peek(0);
        self.position += 1;
        token
    }

    pub(crate) fn eat(&mut self, mark: &str) -> bool {
        let found = self.peek(0).kind == Kind::Mark && self.peek(0).text == mark;
        self.position += usize::from(found);
        found
    }

    pub(crate) fn eat_word(&mut self, role: Role) -> bool {
        self.eat(self.dialect.word(role))
    }

    /// Requires a mark. An empty mark is one that the dialect does without.
    pub(crate) fn expect(&mut self, mark: &str) -> Outcome<()> {
        if mark.is_empty() || self.eat(mark) { Ok(()) } else { self.expected(&format!("'{mark}'")) }
    }

    pub(crate) fn expect_all(&mut self, marks: &[&str]) -> Outcome<()> {
        marks.iter().try_for_each(|mark| self.expect(mark))
    }

    pub(crate) fn expect_word(&mut self, role: Role) -> Outcome<()> {
        self.expect(self.dialect.word(role))
    }

    pub(crate) fn name(&mut self) -> Outcome<&'a str> {
        if self.peek(0).kind == Kind::Name {
            Ok(self.advance().text)
        } else {
            self.expected("a name")
        }
    }

    /// Reads items that are separated by commas, in parentheses.
    pub(crate) fn list<T>(&mut self, item: fn(&mut Self) -> Outcome<T>) -> Outcome<Vec<T>> {
        self.expect("(")?;
        let mut items = Vec::new();
        while !self.eat(")") {
            if !items.is_empty() && !self.eat(",") {
                return self.expected("',' or ')'");
            }
            items.push(item(self)?);
        }
        Ok(items)
    }

    pub(crate) fn expected<T>(&self, what: &str) -> Outcome<T> {
        let Token { text, line, .. } = self.peek(0);
        Err(Error::Syntax(line, format!("expected {what} but found '{text}'")))
    }

    /// Stops at an error of names or types, unless only the syntax is checked.
    pub(crate) fn refuse(&self, why: impl Into<String>) -> Outcome<()> {
        if self.syntax_only { Ok(()) } else { Err(Error::Semantic(self.line(), why.into())) }
    }

    /// Refuses a value. If only the syntax is checked, gives a place that lets the parser go on.
    pub(crate) fn refuse_value(&self, why: impl Into<String>) -> Outcome<Place> {
        self.refuse(why).map(|()| Place { segment: Segment::Temporary, index: 0, ty: Type::Int })
    }

    /// Gives the line of the token that was read last.
    fn line(&self) -> usize {
        self.tokens[self.position.clamp(1, self.tokens.len()) - 1].line
    }

    /// Adds a quadruple and gives its number.
    pub(crate) fn emit(&mut self, quad: Quad) -> usize {
        self.program.quads.push((quad, self.line()));
        self.here() - 1
    }

    pub(crate) fn here(&self) -> usize {
        self.program.quads.len()
    }

    /// Makes a pending jump lead to the next quadruple, or that many further.
    pub(crate) fn fill(&mut self, jump: usize, further: usize) {
        let here = self.here();
        if let Quad::Goto(target) | Quad::GotoFalse(_, target) = &mut self.program.quads[jump].0 {
            *target = here + further;
        }
    }

    pub(crate) fn temporary(&mut self, ty: Type) -> Place {
        if let Some(place) = self.released.take_if(|place| place.ty == ty) {
            return place;
        }
        self.temporaries += 1;
        Place { segment: Segment::Temporary, index: self.temporaries - 1, ty }
    }

    /// Adds a variable to a scope. A cell with an empty name is the compiler's own.
    pub(crate) fn declare(&mut self, segment: Segment, name: &'a str, ty: Type) -> Outcome<Place> {
        let hides = segment == Segment::Local && self.globals.iter().any(|entry| entry.0 == name);
        let table = if segment == Segment::Global { &self.globals } else { &self.locals };
        let taken = !name.is_empty() && table.iter().any(|entry| same_name(entry.0, name));
        if (taken && !bug("duplicate-variable")) || (hides && bug("hiding-refused")) {
            self.refuse(format!("variable '{name}' is already declared"))?;
        }
        let table = if segment == Segment::Global { &mut self.globals } else { &mut self.locals };
        let place = Place { segment, index: table.len(), ty };
        table.push((name, place));
        Ok(place)
    }

    pub(crate) fn variable(&self, name: &str) -> Outcome<Place> {
        let find =
            |table: &[(&str, Place)]| table.iter().rfind(|e| same_name(e.0, name)).map(|e| e.1);
        let (local, global) = (find(&self.locals), find(&self.globals));
        let found = if bug("global-hides-local") { global.or(local) } else { local.or(global) };
        found.map_or_else(|| self.refuse_value(format!("variable '{name}' is not declared")), Ok)
    }
}

/// Copies a table of variables for the compiled program to keep.
pub(crate) fn kept(table: &[(&str, Place)]) -> Variables {
    table.iter().map(|(name, place)| (name.to_string(), *place)).collect()
}

fn same_name(a: &str, b: &str) -> bool {
    a == b || (bug("names-ignore-case") && a.eq_ignore_ascii_case(b))
}
