//! Parses statements and emits their jumps.

use crate::bugs::bug;
use crate::cube::{Type, fits};
use crate::dialect::{Loop, Role};
use crate::error::Outcome;
use crate::lexer::{Kind, unquote};
use crate::parser::Parser;
use crate::quads::{Item, Quad};

impl Parser<'_> {
    pub(crate) fn block(&mut self) -> Outcome<()> {
        self.expect("{")?;
        if self.peek(0).text == "}" && bug("empty-block-refused") {
            return self.expected("a statement");
        }
        self.statements()?;
        self.expect("}")
    }

    /// Reads statements up to the first token that starts none.
    pub(crate) fn statements(&mut self) -> Outcome<()> {
        let tests_last = self.dialect.looping == Loop::DoWhile;
        loop {
            if self.eat_word(Role::If) {
                self.branch()?;
            } else if self.eat_word(if tests_last { Role::Do } else { Role::While }) {
                self.repetition()?;
            } else if self.eat_word(Role::Print) {
                self.print()?;
            } else if self.eat_word(Role::Return) {
                self.leave()?;
            } else if self.peek(0).kind != Kind::Name {
                return Ok(());
            } else if self.peek(1).text == "(" {
                self.call_statement()?;
            } else {
                self.assignment()?;
            }
        }
    }

    fn call_statement(&mut self) -> Outcome<()> {
        let known = self.program.functions.iter().any(|f| f.name == self.peek(0).text);
        if !known && bug("call-of-unknown-skipped") {
            self.advance();
            self.list(Self::expression)?;
        } else {
            self.call()?;
        }
        self.expect(";")
    }

    fn assignment(&mut self) -> Outcome<()> {
        let name = self.name()?;
        self.expect("=")?;
        let value = self.expression()?;
        if bug("assignment-declares") && self.variable(name).is_err() {
            self.declare(self.scope, name, value.ty)?;
        }
        let mut target = self.variable(name)?;
        if !(fits(value.ty, target.ty) || (value.ty == Type::Float && bug("float-into-int"))) {
            self.refuse(format!("cannot assign {:?} to {:?}", value.ty, target.ty))?;
        }
        if value.ty == Type::Int && bug("int-stays-int") {
            target.ty = Type::Int;
        }
        self.emit(Quad::Assign(value, target));
        if bug("semicolon-optional") && self.peek(0).text != ";" {
            return Ok(());
        }
        self.expect(";")
    }

    /// Reads a condition, and gives the pending jump that is taken when it is false.
    fn condition(&mut self, unchecked: bool) -> Outcome<usize> {
        self.expect("(")?;
        let test = self.expression()?;
        self.expect(")")?;
        if test.ty != Type::Bool && !unchecked {
            self.refuse("a condition must be a comparison")?;
        }
        Ok(self.emit(Quad::GotoFalse(test, 0)))
    }

    fn branch(&mut self) -> Outcome<()> {
        let mut pending = self.condition(bug("if-unchecked"))?;
        self.expect_word(Role::Then)?;
        self.block()?;
        if self.eat_word(Role::Else) {
            let over = self.emit(Quad::Goto(self.here() + 1));
            self.fill(pending, 0);
            if bug("else-target-off-by-one")
                && let Quad::GotoFalse(_, target) = &mut self.program.quads[pending].0
            {
                *target -= 1;
            }
            (pending, self.last_else) = (over, over);
            if self.dialect.then_after_else {
                self.expect_word(Role::Then)?;
            }
            self.block()?;
            if bug("else-jump-overwritten") {
                pending = self.last_else;
            }
            if bug("then-runs-into-else") {
                return self.expect(self.dialect.after_if);
            }
        }
        self.fill(pending, 0);
        self.expect(self.dialect.after_if)
    }

    fn repetition(&mut self) -> Outcome<()> {
        let (start, looping) = (self.here(), self.dialect.looping);
        self.loops.push(start);
        if looping == Loop::DoWhile {
            self.block()?;
            self.expect_word(Role::While)?;
        }
        let exit = self.condition(bug("loop-unchecked"))?;
        match looping {
            Loop::WhileDo => self.expect_word(Role::Do).and_then(|()| self.block())?,
            Loop::While => self.block()?,
            Loop::DoWhile => {}
        }
        let skips_operands = looping != Loop::DoWhile && bug("loop-repeats-comparison");
        let start = if skips_operands { exit - 1 } else { start };
        let start = start + usize::from(bug("loop-back-off-by-one"));
        self.emit(Quad::Goto(if bug("inner-loop-jumps-out") { self.loops[0] } else { start }));
        self.fill(exit, usize::from(bug("loop-exit-too-far")));
        self.loops.pop();
        self.expect(if looping == Loop::DoWhile { ";" } else { self.dialect.after_loop })
    }

    fn print(&mut self) -> Outcome<()> {
        let mut items = self.list(|parser| {
            if parser.peek(0).kind != Kind::Text {
                return parser.expression().map(Item::Value);
            }
            let text = unquote(parser.advance().text);
            if bug("string-names-variable") && !text.is_empty() {
                return Ok(parser.variable(&text).map_or(Item::Text(text), Item::Value));
            }
            Ok(Item::Text(text))
        })?;
        if bug("print-first-item") {
            items.truncate(1);
        }
        self.emit(Quad::Print(items));
        self.expect(";")
    }

    fn leave(&mut self) -> Outcome<()> {
        let value = if self.peek(0).text == ";" { None } else { Some(self.expression()?) };
        match (value, self.result) {
            (None, None) => {}
            (Some(value), Some(result)) => {
                if !fits(value.ty, result.ty) && !bug("return-unchecked") {
                    self.refuse(format!("cannot return {:?} as {:?}", value.ty, result.ty))?;
                }
                self.emit(Quad::Assign(value, result));
            }
            (Some(_), None) if bug("void-returns-value") => {}
            (Some(_), None) => self.refuse("only a typed function returns a value")?,
            (None, Some(_)) => self.refuse("a typed function must return a value")?,
        }
        if value.is_none() || !bug("return-runs-on") {
            self.emit(Quad::Leave);
        }
        self.expect(";")
    }
}
