//! Prints the outline of a program: its header, its variables and its functions.

use super::{Layout, Printer, when};
use crate::dialect::{Routine, Section};
use crate::tree::{
    Body, Declaration, ExprKind, Function, Main, Program, Scalar, Stmt, StmtKind, build,
};

impl Printer {
    pub(super) fn program(&mut self, program: &Program<'_>) {
        if self.notation.has_header {
            self.line(format!("{} sample;", self.keyword("program")));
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
        if let Some(end) = self.notation.end {
            self.line(format!("{}{}", self.keyword(end), self.dialect.ending));
        }
    }

    fn main(&mut self, body: &Body<'_>) {
        let parentheses = when(self.dialect.main_parentheses, "()");
        let brace = when(self.dialect.main_braces, " {");
        self.gap();
        self.line(format!("{}{parentheses}{brace}", self.keyword(self.notation.main)));
        self.indented(|printer| printer.variables(&Vec::from_iter(body.locals())));
        self.statements(&body.statements);
        if self.dialect.main_returns {
            self.statements(&[build::returning(Some(ExprKind::Int("0").into()))]);
        }
        if self.dialect.main_braces {
            self.line("}");
        }
    }

    fn function(&mut self, function: &Function<'_>) {
        // What comes before the locals, between them and the statements, and after those.
        let (before, between, after) = match self.dialect.function_body {
            Routine::Brackets => (" [", "{", "}]"),
            Routine::VarsFirst => ("", "{", "}"),
            Routine::VarsInside => (" {", "", "}"),
            Routine::InnerBraces => (" {", "{", "}}"),
            Routine::VarsInBrackets => (" [", "] {", "}"),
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
        let result = match result.scalar {
            None if !self.dialect.procedure.is_empty() => &self.dialect.procedure,
            scalar => self.type_name(scalar),
        };
        let start = fill_in(self.words.function_form, result, name.text);
        let parameters: Vec<_> = parameters.iter().map(|each| self.declaration(&[each])).collect();
        format!("{start}({}){}", parameters.join(", "), when(self.dialect.colon_after_header, " :"))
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
        let form = if self.dialect.type_first { "{type} {name}" } else { self.words.variable_form };
        fill_in(form, self.type_name(group[0].ty.scalar), &names.join(", "))
    }

    fn type_name(&self, scalar: Option<Scalar>) -> &'static str {
        self.keyword(scalar.map_or(self.words.void, |scalar| self.words.type_name(scalar)))
    }
}

fn fill_in(form: &str, ty: &str, name: &str) -> String {
    form.replace("{type}", ty).replace("{name}", name)
}
