//! Writes a tree as the text of one language.

mod babyduck;
mod declarations;

use super::{Block, Comment, Expr, Logic, Program, Quotes, Spelling, Stmt, Type};

const INDENT: &str = "  ";
const COMPARISON: u8 = 3;
const UNARY: u8 = 6;

#[derive(Clone, Copy, PartialEq)]
pub enum Target {
    Luyer,
    BabyDuck,
    Roonie,
    Japtor,
}

impl Target {
    pub fn of(language: &str) -> Option<Self> {
        let all = [
            ("luyer", Self::Luyer),
            ("babyduck", Self::BabyDuck),
            ("roonie", Self::Roonie),
            ("japtor", Self::Japtor),
        ];
        all.into_iter().find(|(id, _)| *id == language).map(|(_, target)| target)
    }
}

impl Program {
    /// Only BabyDuck has more than one spelling.
    pub fn spelled(&self, target: Target, spelling: &Spelling) -> String {
        let mut writer = Writer {
            target,
            spelling,
            has_comments: self.has_comments,
            text: String::new(),
            depth: 0,
        };
        match target {
            Target::BabyDuck => writer.babyduck(self),
            Target::Luyer | Target::Roonie | Target::Japtor => writer.program(self),
        }
        writer.text
    }
}

struct Writer<'a> {
    target: Target,
    spelling: &'a Spelling,
    has_comments: bool,
    text: String,
    depth: usize,
}

impl Writer<'_> {
    fn line(&mut self, line: impl AsRef<str>) {
        self.text += &format!("{}{}\n", INDENT.repeat(self.depth), line.as_ref());
    }

    fn indented(&mut self, write: impl FnOnce(&mut Self)) {
        self.depth += 1;
        write(self);
        self.depth -= 1;
    }

    fn is_babyduck(&self) -> bool {
        self.target == Target::BabyDuck
    }

    /// It looks like code, so that a compiler which reads it goes wrong.
    fn comment(&mut self) {
        const TEXT: &str = "print 1 ; not code";
        if self.has_comments {
            self.line(match self.spelling.comments {
                Comment::Slashes => format!("// {TEXT}"),
                Comment::Hash => format!("# {TEXT}"),
                Comment::SlashStar => format!("/* {TEXT} */"),
                Comment::Stars => format!("** {TEXT} **"),
            });
        }
    }

    fn statements(&mut self, statements: &[Stmt]) {
        self.indented(|writer| {
            for statement in statements {
                writer.comment();
                writer.statement(statement);
            }
        });
    }

    fn statement(&mut self, statement: &Stmt) {
        match statement {
            Stmt::Assign(target, value) => {
                let start = if self.target == Target::Japtor { "assign " } else { "" };
                self.line(format!("{start}{} = {};", self.expr(target), self.expr(value)));
            }
            Stmt::Call(name, arguments) => self.line(format!("{name}({});", self.list(arguments))),
            Stmt::If(condition, yes, no) => self.conditional("", condition, yes, no),
            Stmt::While(condition, body) if self.is_babyduck() => {
                self.babyduck_loop(condition, body)
            }
            Stmt::While(condition, body) => {
                self.line(format!("while ({}) {{", self.expr(condition)));
                self.statements(body);
                self.line("}");
            }
            Stmt::Return(value) => {
                let keyword =
                    if self.target == Target::Luyer { "ret" } else { self.word("return") };
                let value = value.iter().map(|value| format!(" {}", self.expr(value)));
                self.line(format!("{keyword}{};", value.collect::<String>()));
            }
            Stmt::Print(items) => self.print(items),
            Stmt::Read(place) => self.line(format!("{}({});", self.word("read"), self.expr(place))),
            Stmt::Fill(mode, array) => {
                self.line(format!("fill(\"{mode}\", {});", self.expr(array)))
            }
        }
    }

    fn print(&mut self, items: &[Expr]) {
        let items: Vec<_> = items.iter().map(|item| self.expr(item)).collect();
        match self.target {
            Target::Luyer => self.line(format!("out({}, \"/n\");", items.join(", "))),
            Target::BabyDuck => self.line(format!("{}({});", self.word("print"), items.join(", "))),
            Target::Roonie => self.line(format!("print({}, \"\\n\");", items.join(", \" \", "))),
            Target::Japtor => items.iter().for_each(|item| self.line(format!("write({item});"))),
        }
    }

    fn block_ends(&self) -> [&'static str; 2] {
        match self.spelling.blocks {
            Block::Braces => ["{", "}"],
            Block::Brackets => ["[", "]"],
        }
    }

    fn open_if(&mut self, start: &str, condition: &Expr) {
        let ([open, _], then) = (self.block_ends(), &self.spelling.then);
        let then = if then.is_empty() { String::new() } else { format!("{then} ") };
        self.line(format!("{start}{} ({}) {then}{open}", self.word("if"), self.expr(condition)));
    }

    fn close_if(&mut self) {
        let end = if self.is_babyduck() && self.spelling.semicolon_after_if { ";" } else { "" };
        self.line(format!("{}{end}", self.block_ends()[1]));
    }

    fn conditional(&mut self, start: &str, condition: &Expr, yes: &[Stmt], no: &[Stmt]) {
        let [open, close] = self.block_ends();
        self.open_if(start, condition);
        self.statements(yes);
        let otherwise = format!("{close} {} ", self.word("else"));
        match no {
            [] => {}
            [Stmt::If(condition, yes, no)] if self.spelling.else_if => {
                return self.conditional(&otherwise, condition, yes, no);
            }
            _ => {
                self.line(format!("{otherwise}{open}"));
                self.statements(no);
            }
        }
        self.close_if();
    }

    fn list(&self, all: &[Expr]) -> String {
        all.iter().map(|each| self.expr(each)).collect::<Vec<_>>().join(", ")
    }

    fn indexed(&self, name: &str, indexes: &[Expr]) -> String {
        match (indexes, self.target) {
            ([], _) => name.to_owned(),
            (_, Target::Japtor) => indexes
                .iter()
                .fold(name.to_owned(), |text, index| format!("{text}[{}]", self.expr(index))),
            (_, Target::Luyer | Target::BabyDuck | Target::Roonie) => {
                format!("{name}[{}]", self.list(indexes))
            }
        }
    }

    fn expr(&self, expr: &Expr) -> String {
        let is_roonie = self.target == Target::Roonie;
        match expr {
            Expr::Literal(Type::Bool, text) if is_roonie => text[..1].to_uppercase() + &text[1..],
            Expr::Literal(Type::String, text) if self.spelling.quotes == Quotes::Double => {
                format!("\"{text}\"")
            }
            Expr::Literal(Type::String | Type::Char, text) => format!("'{text}'"),
            Expr::Literal(Type::Int | Type::Float | Type::Bool, text) => text.clone(),
            Expr::Place(name, indexes) => self.indexed(name, indexes),
            Expr::Group(inner) => format!("({})", self.expr(inner)),
            Expr::Negate(operand) => format!("-{}", self.operand(operand, UNARY + 1)),
            // `not` binds more loosely than anything that may stand around it.
            Expr::Not(operand) if self.spelling.logic == Logic::Words => {
                format!("(not {})", self.operand(operand, UNARY + 1))
            }
            Expr::Not(operand) => format!("!{}", self.operand(operand, UNARY + 1)),
            Expr::Binary(operator, operands) => {
                let own = self.precedence(expr);
                let symbol = match (*operator, self.spelling.logic) {
                    ("!=", _) if is_roonie => "<>",
                    ("&&" | "||", _) if is_roonie => &operator[1..],
                    ("&&", Logic::Words) => "and",
                    ("||", Logic::Words) => "or",
                    (other, Logic::Words | Logic::Symbols) => other,
                };
                let left = self.operand(&operands[0], own + u8::from(own == COMPARISON));
                format!("{left} {symbol} {}", self.operand(&operands[1], own + 1))
            }
            Expr::Call(name, arguments) => format!("{name}({})", self.list(arguments)),
        }
    }

    fn operand(&self, expr: &Expr, least: u8) -> String {
        if self.precedence(expr) < least {
            format!("({})", self.expr(expr))
        } else {
            self.expr(expr)
        }
    }

    fn precedence(&self, expr: &Expr) -> u8 {
        match expr {
            Expr::Binary("&&", _) if matches!(self.target, Target::BabyDuck | Target::Japtor) => 2,
            Expr::Binary("&&" | "||", _) => 1,
            Expr::Binary("+" | "-", _) => 4,
            Expr::Binary("*" | "/", _) => 5,
            Expr::Binary(..) => COMPARISON,
            Expr::Negate(_) | Expr::Not(_) => UNARY,
            Expr::Literal(..) | Expr::Place(..) | Expr::Group(_) | Expr::Call(..) => UNARY + 1,
        }
    }
}
