//! Prints statements.

use super::{Printer, when};
use crate::dialect::{Block, Comment, Loop, Role};
use crate::tree::{Expr, Stmt, StmtKind};

impl Printer {
    /// Prints the statements of a block, one level further in.
    pub(super) fn statements(&mut self, statements: &[Stmt<'_>]) {
        self.indented(|printer| statements.iter().for_each(|each| printer.statement(each)));
    }

    fn statement(&mut self, statement: &Stmt<'_>) {
        if let Some(text) = statement.comment {
            self.line(match self.dialect.comments {
                Comment::Slashes => format!("// {text}"),
                Comment::Hash => format!("# {text}"),
                Comment::SlashStar => format!("/* {text} */"),
                Comment::Stars => format!("** {text} **"),
            });
        }
        match &statement.kind {
            // The start of the function has declared them.
            StmtKind::Declare(_) => {}
            StmtKind::Assign(target, _, value) => {
                let keyword = self.words.assign;
                self.line(format!("{keyword}{} = {};", self.access(target), self.expr(value)));
            }
            StmtKind::Evaluate(value) => self.line(self.expr(value) + ";"),
            // Not every language has blocks that stand alone.
            StmtKind::Block(inner) => inner.iter().for_each(|each| self.statement(each)),
            StmtKind::If(condition, then, otherwise) => {
                self.conditional(&self.keyword("if"), condition, then, otherwise.as_deref());
            }
            StmtKind::While(condition, body) => self.while_loop(condition, body),
            StmtKind::DoWhile(body, condition) => {
                self.statement(body);
                self.while_loop(condition, body);
            }
            StmtKind::Return(value) => {
                let value = value.as_ref().map(|value| format!(" {}", self.expr(value)));
                let keyword = self.keyword(self.words.returns);
                self.line(format!("{keyword}{};", value.unwrap_or_default()));
            }
            StmtKind::Print(items) => {
                self.line(format!("{}({});", self.keyword(self.words.print), self.list(items)));
            }
            StmtKind::Read(target) => {
                self.line(format!("{}({});", self.keyword("read"), self.access(target)));
            }
            StmtKind::Fill(mode, array) => {
                self.line(format!("fill({}, {});", self.expr(mode), array.text));
            }
        }
    }

    fn brackets(&self) -> [&'static str; 2] {
        match self.dialect.blocks {
            Block::Braces => ["{", "}"],
            Block::Brackets => ["[", "]"],
        }
    }

    /// `start` is what comes before the condition on its line.
    fn open_if(&mut self, start: &str, condition: &Expr<'_>) {
        let [open, _] = self.brackets();
        let then = self.optional_word(Role::Then);
        self.line(format!("{start} ({}){then} {open}", self.expr(condition)));
    }

    fn close_if(&mut self) {
        let [_, close] = self.brackets();
        let word = self.optional_word(Role::EndIf);
        self.line(format!("{close}{word}{}", when(self.dialect.semicolon_after_if, ";")));
    }

    fn conditional(
        &mut self,
        start: &str,
        condition: &Expr<'_>,
        then: &Stmt<'_>,
        otherwise: Option<&Stmt<'_>>,
    ) {
        self.open_if(start, condition);
        self.statements(then.as_block());
        if let Some(otherwise) = otherwise {
            let [open, close] = self.brackets();
            let close = format!("{close}{}", when(self.dialect.semicolon_before_else, ";"));
            let start = format!("{close} {} ", self.keyword("else"));
            if let StmtKind::If(condition, then, otherwise) = &otherwise.kind
                && self.dialect.else_if
            {
                let start = match self.dialect.own_word(Role::ElseIf) {
                    Some(word) => format!("{close} {word}"),
                    None => start + &self.keyword("if"),
                };
                return self.conditional(&start, condition, then, otherwise.as_deref());
            }
            let then = self.optional_word(Role::Then);
            self.line(format!(
                "{}{} {open}",
                start.trim_end(),
                when(self.dialect.then_after_else, &then)
            ));
            self.statements(otherwise.as_block());
        }
        self.close_if();
    }

    fn while_loop(&mut self, condition: &Expr<'_>, body: &Stmt<'_>) {
        let [open, close] = self.brackets();
        let [repeat, act] = ["while", "do"].map(|word| self.keyword(word));
        let test = self.expr(condition);
        let closing_word = self.optional_word(Role::EndWhile);
        let tests_first = matches!(self.dialect.loop_form, Loop::WhileDo | Loop::While);
        let (before, after) = match self.dialect.loop_form {
            Loop::WhileDo => (format!("{repeat} ({test}) {act}"), closing_word),
            Loop::While => (format!("{repeat} ({test})"), closing_word),
            Loop::DoWhile => (act, format!(" {repeat} ({test})")),
            Loop::WhileBlockDo => (repeat, format!(" {act} ({test})")),
        };
        let semicolon = when(self.dialect.semicolon_after_loop, ";");
        let write = |printer: &mut Self| {
            printer.line(format!("{before} {open}"));
            printer.statements(body.as_block());
            printer.line(format!("{close}{after}{semicolon}"));
        };
        if tests_first {
            return write(self);
        }
        // A loop that tests last always runs once, so an `if` must guard it.
        self.open_if(&self.keyword("if"), condition);
        self.indented(write);
        self.close_if();
    }
}
