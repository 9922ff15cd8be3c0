//! The parts of a BabyDuck program that its dialects spell in their own ways.

use super::Writer;
use crate::tree::{
    Expr, Function, Keywords, Loop, Program, Routine, Section, Stmt, Type, Variable,
};

const SPANISH: [(&str, &str); 14] = [
    ("program", "programa"),
    ("var", "vars"),
    ("int", "entero"),
    ("float", "flotante"),
    ("void", "nula"),
    ("main", "inicio"),
    ("end", "fin"),
    ("if", "si"),
    ("else", "sino"),
    ("while", "mientras"),
    ("do", "haz"),
    ("print", "escribe"),
    ("return", "regresa"),
    ("read", "lee"),
];

fn when(is_written: bool, text: &str) -> &str {
    if is_written { text } else { "" }
}

impl Writer<'_> {
    pub(super) fn word(&self, english: &'static str) -> &'static str {
        let stays = match (self.spelling.keywords, english) {
            (Keywords::English, _) | (Keywords::SpanishVar, "var") => true,
            (Keywords::Spanish | Keywords::SpanishVar, word) => {
                self.spelling.english_return && matches!(word, "return" | "read")
            }
        };
        SPANISH.iter().find(|row| row.0 == english && !stays).map_or(english, |row| row.1)
    }

    pub(super) fn babyduck(&mut self, program: &Program) {
        let spelling = self.spelling;
        self.line(format!("{} sample;", self.word("program")));
        let filler = [Variable { name: "unused".to_owned(), ty: Type::Int, sizes: Vec::new() }];
        self.section(if program.globals.is_empty() && spelling.needs_var {
            &filler
        } else {
            &program.globals
        });
        program.functions.iter().for_each(|function| self.function(function));
        self.comment();
        let (parentheses, brace) =
            (when(spelling.main_parentheses, "()"), when(spelling.main_braces, " {"));
        self.line(format!("{}{parentheses}{brace}", self.word("main")));
        self.indented(|writer| writer.section(&program.main.locals));
        self.statements(&program.main.body);
        if spelling.main_returns {
            self.statements(&[Stmt::Return(Some(Expr::int(0)))]);
        }
        if spelling.main_braces {
            self.line("}");
        }
        self.line(format!("{}{}", self.word("end"), spelling.ending));
    }

    fn declaration(&self, names: &str, ty: Type) -> String {
        let ty = self.type_name(Some(ty));
        if self.spelling.type_first { format!("{ty} {names}") } else { format!("{names} : {ty}") }
    }

    fn section(&mut self, variables: &[Variable]) {
        let groups = variables.chunk_by(|one, next| one.ty == next.ty && self.spelling.name_lists);
        let lines = groups.map(|group| {
            let names: Vec<_> =
                group.iter().map(|each| self.indexed(&each.name, &each.sizes)).collect();
            self.declaration(&names.join(", "), group[0].ty) + ";"
        });
        let (lines, keyword): (Vec<_>, _) = (lines.collect(), self.word("var"));
        match self.spelling.var {
            _ if lines.is_empty() => {}
            Section::Once => self.line(format!("{keyword} {}", lines.join(" "))),
            Section::Each => lines.iter().for_each(|line| self.line(format!("{keyword} {line}"))),
            Section::Colon => self.line(format!("{keyword}: {}", lines.join(" "))),
            Section::Braces => self.line(format!("{keyword} {{ {} }}", lines.join(" "))),
        }
    }

    fn function(&mut self, Function { name, result, parameters, locals, body }: &Function) {
        let spelling = self.spelling;
        let start = if result.is_none() && !spelling.procedure.is_empty() {
            &spelling.procedure
        } else {
            self.type_name(*result)
        };
        let parameters: Vec<_> =
            parameters.iter().map(|each| self.declaration(&each.name, each.ty)).collect();
        let header = format!(
            "{start} {name}({}){}",
            parameters.join(", "),
            when(spelling.colon_after_header, " :")
        );
        // What comes before the locals, between them and the statements, and after those.
        let (before, between, after) = match spelling.function_body {
            Routine::Brackets => (" [", "{", "}]"),
            Routine::VarsFirst => ("", "{", "}"),
            Routine::VarsInside => (" {", "", "}"),
            Routine::InnerBraces => (" {", "{", "}}"),
            Routine::VarsInBrackets => (" [", "] {", "}"),
        };
        if locals.is_empty() {
            self.line(format!("{header}{before} {between}").trim_end());
        } else {
            self.line(header + before);
            self.indented(|writer| writer.section(locals));
            if !between.is_empty() {
                self.line(between);
            }
        }
        self.statements(body);
        if spelling.procedure_returns
            && result.is_none()
            && body.last() != Some(&Stmt::Return(None))
        {
            self.statements(&[Stmt::Return(None)]);
        }
        self.line(format!("{after}{}", when(spelling.semicolon_after_function, ";")));
    }

    pub(super) fn babyduck_loop(&mut self, condition: &Expr, body: &[Stmt]) {
        let ([open, close], test) = (self.block_ends(), self.expr(condition));
        let [repeat, act] = ["while", "do"].map(|word| self.word(word));
        let end = when(self.spelling.semicolon_after_loop, ";");
        let (first, last, tests_first) = match self.spelling.loop_form {
            Loop::WhileDo => {
                (format!("{repeat} ({test}) {act} {open}"), format!("{close}{end}"), true)
            }
            Loop::While => (format!("{repeat} ({test}) {open}"), format!("{close}{end}"), true),
            Loop::DoWhile => {
                (format!("{act} {open}"), format!("{close} {repeat} ({test}){end}"), false)
            }
            Loop::WhileBlockDo => {
                (format!("{repeat} {open}"), format!("{close} {act} ({test}){end}"), false)
            }
        };
        let write = |writer: &mut Self| {
            writer.line(first);
            writer.statements(body);
            writer.line(last);
        };
        if tests_first {
            return write(self);
        }
        // A loop that tests last runs once even if it should not run at all.
        self.open_if("", condition);
        self.indented(write);
        self.close_if();
    }
}
