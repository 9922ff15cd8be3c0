//! Parses the frame of a program, its variables and its functions.

use crate::bugs::bug;
use crate::cube::Type;
use crate::dialect::{Role, Vars};
use crate::error::Outcome;
use crate::lexer::Kind;
use crate::parser::{Parser, kept};
use crate::quads::{Function, Program, Quad, Segment};

impl Parser<'_> {
    pub(crate) fn compile(mut self) -> Outcome<Program> {
        let dialect = self.dialect;
        self.expect_word(Role::Program)?;
        self.name()?;
        self.expect(";")?;
        let to_main = self.emit(Quad::Goto(0));
        self.variables()?;
        self.scope = Segment::Local;
        while self.at_type() || self.peek(0).text == dialect.word(Role::Void) {
            self.function()?;
        }
        if !bug("locals-leak") {
            self.locals.clear();
        }
        (self.result, self.temporaries) = (None, 0);
        self.fill(to_main, 0);
        self.program.start = self.here();
        self.expect_word(Role::Main)?;
        if dialect.main_parentheses {
            self.expect_all(&["(", ")"])?;
        }
        if dialect.main_braces {
            self.block()?
        } else {
            self.statements()?
        }
        if !(bug("end-optional") && self.peek(0).kind == Kind::End) {
            self.expect_all(&[dialect.word(Role::End), dialect.ending])?;
        }
        if self.peek(0).kind != Kind::End && !bug("text-after-end") {
            return self.expected("the end of the file");
        }
        self.emit(Quad::Leave);
        (self.program.globals, self.program.locals) = (kept(&self.globals), kept(&self.locals));
        Ok(self.program)
    }

    fn at_type(&self) -> bool {
        [Role::Int, Role::Float].iter().any(|role| self.peek(0).text == self.dialect.word(*role))
    }

    fn type_name(&mut self) -> Outcome<Type> {
        let types = [(Role::Int, Type::Int), (Role::Float, Type::Float)];
        let found = types.into_iter().find(|(role, _)| self.eat_word(*role));
        found.map_or_else(|| self.expected("a type"), |(_, ty)| Ok(ty))
    }

    fn variables(&mut self) -> Outcome<()> {
        let (open, close) = match self.dialect.vars {
            Vars::Once | Vars::Each => ("", ""),
            Vars::Colon => (":", ""),
            Vars::Braces => ("{", "}"),
        };
        let each = self.dialect.vars == Vars::Each;
        if !self.eat_word(Role::Var) {
            return Ok(());
        }
        self.expect(open)?;
        loop {
            self.declaration(true)?;
            self.expect(";")?;
            if !if each { self.eat_word(Role::Var) } else { self.at_declaration() } {
                return self.expect(close);
            }
        }
    }

    /// Tells one more declaration from the function or the statement that may follow the last.
    fn at_declaration(&self) -> bool {
        if self.dialect.type_first {
            return self.at_type() && self.peek(2).text != "(";
        }
        self.peek(0).kind == Kind::Name && [",", ":"].contains(&self.peek(1).text)
    }

    /// Declares one name or a list of names, and gives their type.
    fn declaration(&mut self, list: bool) -> Outcome<Type> {
        let first = if self.dialect.type_first { Some(self.type_name()?) } else { None };
        let mut names = vec![self.name()?];
        while list && self.eat(",") {
            names.push(self.name()?);
        }
        let ty = first.map_or_else(|| self.expect(":").and_then(|()| self.type_name()), Ok)?;
        for (count, name) in (1..).zip(&names) {
            let forgotten = count < names.len() && bug("list-types-last-name");
            self.declare(self.scope, name, if forgotten { Type::Int } else { ty })?;
        }
        Ok(ty)
    }

    fn function(&mut self) -> Outcome<()> {
        let ty = if self.eat_word(Role::Void) { None } else { Some(self.type_name()?) };
        let name = self.name()?.to_owned();
        if self.program.functions.iter().any(|f| f.name == name) && !bug("duplicate-function") {
            self.refuse(format!("function '{name}' is already declared"))?;
        }
        let result = ty.map(|ty| self.declare(Segment::Global, "", ty)).transpose()?;
        (self.result, self.temporaries) = (result, 0);
        self.locals.clear();
        let parameters = self.list(|parser| parser.declaration(false))?;
        let (index, start) = (self.program.functions.len(), self.here());
        self.program.functions.push(Function {
            name,
            parameters,
            result,
            start,
            locals: Vec::new(),
        });
        let [open, middle, close] = self.dialect.body;
        self.expect_all(open)?;
        self.variables()?;
        self.expect_all(middle)?;
        self.statements()?;
        self.expect_all(close)?;
        self.program.functions[index].locals = kept(&self.locals);
        let must_return = result.is_some() && !bug("return-runs-on");
        self.emit(if must_return { Quad::NoResult } else { Quad::Leave });
        self.expect(self.dialect.after_function)
    }
}
