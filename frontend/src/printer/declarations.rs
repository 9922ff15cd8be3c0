//! Prints the outline of a program: its header, its variables and its functions.

use super::{Layout, Printer, when};
use crate::dialect::{Dialect, Role, Routine, Section};
use crate::tree::{
    Body, Declaration, ExprKind, Function, Main, Program, Scalar, Stmt, StmtKind, build,
};

impl Printer {
    pub(super) fn program(&mut self, program: &Program<'_>) {
        if self.notation.has_header {
            let mark = if self.dialect.colon_after_name { ":" } else { ";" };
            self.line(format!("{} sample{mark}", self.keyword("program")));
        }
        let filler = build::declaration("unused", Scalar::Int, Vec::new());
        let mut globals: Vec<_> = program.globals().collect();
        if globals.is_empty() && self.dialect.needs_var {
            globals.push(&filler);
        }
        self.variables(&globals);
        for function in program.functions() {
            self.function(function);
        }
        if let Main::Block(main) = &program.main {
            self.main(&main.body);
        }
        if let Some(end) = self.notation.end.filter(|_| self.dialect.end_keyword) {
            self.line(format!("{}{}", self.keyword(end), self.dialect.ending));
        }
    }

    fn main(&mut self, body: &Body<'_>) {
        let Dialect { main_keyword, main_parentheses, main_braces, main_brackets, .. } =
            self.dialect;
        let [open, close] = if main_brackets { ["[", "]"] } else { ["{", "}"] };
        let has_braces = main_braces || !main_keyword;
        let header = self.keyword(self.notation.main) + when(main_parentheses, "()");
        self.gap();
        self.line(format!("{} {}", when(main_keyword, &header), when(has_braces, open)).trim());
        self.indented(|printer| printer.variables(&Vec::from_iter(body.locals())));
        self.statements(&body.statements);
        if self.dialect.main_returns {
            self.statements(&[build::returning(Some(ExprKind::Int("0").into()))]);
        }
        if has_braces {
            self.line(format!("{close}{}", when(self.dialect.semicolon_after_main, ";")));
        }
    }

    fn function(&mut self, function: &Function<'_>) {
        let closing_word = self.keyword("end_function");
        // What comes before the locals, between them and the statements, and after those.
        let (before, between, after) = match self.dialect.function_body {
            Routine::Brackets => (" [", "{", "}]"),
            Routine::VarsFirst => ("", "{", "}"),
            Routine::VarsInside => (" {", "", "}"),
            Routine::InnerBraces => (" {", "{", "}}"),
            Routine::VarsInBrackets => (" [", "] {", "}"),
            Routine::AllInBrackets => (" [", "", "]"),
            Routine::ClosingWord => ("", "", closing_word.as_str()),
        };
        let opening = self.header(function) + before;
        let semicolon = when(self.dialect.semicolon_after_function, ";");
        let locals: Vec<_> = function.body.locals().collect();
        self.gap();
        if locals.is_empty() && self.layout == Layout::Compact {
            self.line(format!("{opening} {between}").trim_end());
            self.function_statements(function);
            return self.line(format!("{after}{semicolon}"));
        }
        self.line(opening);
        self.indented(|printer| printer.variables(&locals));
        if let Some(outer) = after.strip_prefix('}').filter(|outer| !outer.is_empty())
            && self.layout == Layout::Spacious
        {
            // The statements are in a block of their own, inside the function's brackets.
            self.indented(|printer| {
                printer.line("{");
                printer.function_statements(function);
                printer.line("}");
            });
            return self.line(format!("{outer}{semicolon}"));
        }
        if !between.is_empty() {
            self.line(between);
        }
        self.function_statements(function);
        self.line(format!("{after}{semicolon}"));
    }

    fn header(&self, Function { result, name, parameters, .. }: &Function<'_>) -> String {
        let parameters: Vec<_> = parameters.iter().map(|each| self.declaration(&[each])).collect();
        let parameters = parameters.join(", ");
        let is_last = self.dialect.result_last;
        let has_function_word = self.dialect.own_word(Role::Function).is_some();
        let opener = match is_last || has_function_word && result.scalar.is_none() {
            true => self.keyword("function"),
            false => self.type_name(result.scalar),
        };
        let after = match is_last && result.scalar.is_some() {
            true => format!(" : {}", self.type_name(result.scalar)),
            false => when(self.dialect.colon_after_header, " :").to_owned(),
        };
        format!("{}({parameters}){after}", fill_in(self.words.function_form, &opener, name.text))
    }

    fn function_statements(&mut self, Function { result, body, .. }: &Function<'_>) {
        self.statements(&body.statements);
        let returns =
            matches!(body.statements.last(), Some(Stmt { kind: StmtKind::Return(_), .. }));
        if self.dialect.procedure_returns && result.scalar.is_none() && !returns {
            self.statements(&[build::returning(None)]);
        }
    }

    /// Sets a function apart from what comes before it.
    fn gap(&mut self) {
        if self.layout == Layout::Spacious && !self.text.is_empty() {
            self.line("");
        }
    }

    fn variables(&mut self, variables: &[&Declaration<'_>]) {
        let groups = variables
            .chunk_by(|one, next| one.ty.scalar == next.ty.scalar && self.dialect.name_lists);
        let lines: Vec<_> = groups.map(|group| self.declaration(group) + ";").collect();
        let Some((first, rest)) = lines.split_first() else { return };
        let Some(var) = self.notation.var.map(|var| self.keyword(var)) else {
            return lines.iter().for_each(|line| self.line(line));
        };
        match self.dialect.var {
            Section::Once if self.layout == Layout::Spacious => {
                self.line(format!("{var} {first}"));
                self.indented(|printer| rest.iter().for_each(|line| printer.line(line)));
            }
            Section::Once => self.line(format!("{var} {}", lines.join(" "))),
            Section::Each => lines.iter().for_each(|line| self.line(format!("{var} {line}"))),
            Section::Colon => self.line(format!("{var}: {}", lines.join(" "))),
            Section::Braces => self.line(format!("{var} {{ {} }}", lines.join(" "))),
        }
    }

    /// Declares variables that have one type. Their initialisers are left out.
    fn declaration(&self, group: &[&Declaration<'_>]) -> String {
        let names: Vec<_> =
            group.iter().map(|each| self.indexed(each.name.text, &each.dimensions)).collect();
        let form = match (self.dialect.type_first, self.dialect.colon_after_type) {
            (true, true) => "{type}: {name}",
            (true, false) => "{type} {name}",
            (false, _) => self.words.variable_form,
        };
        fill_in(form, &self.type_name(group[0].ty.scalar), &names.join(", "))
    }

    fn type_name(&self, scalar: Option<Scalar>) -> String {
        self.keyword(scalar.map_or(self.words.void, |scalar| self.words.type_name(scalar)))
    }
}

fn fill_in(form: &str, ty: &str, name: &str) -> String {
    form.replace("{type}", ty).replace("{name}", name)
}
