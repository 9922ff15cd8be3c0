//! Warns of code that is valid but probably not what was meant. The tree must have no errors.

mod indentation;
mod returns;
#[cfg(test)]
mod tests;
mod variables;

use lamb_ir::{Comparison, Diagnostic, Fix, Span};

use super::rules::{PrintStyle, Rules, Words};
use super::tree::{Expr, ExprKind, Function, Infix, Item, Main, Program, Stmt, StmtKind};
use crate::analysis::Link;
use variables::Variables;

pub(super) fn find<'s>(
    source: &'s str,
    program: &Program<'s>,
    links: &[Link],
    rules: &Rules,
    words: Words<'s>,
) -> Vec<Diagnostic> {
    let variables = Variables::new(links);
    let mut finder = Finder { source, rules, words, links, variables, warnings: Vec::new() };
    for item in &program.items {
        match item {
            Item::Globals(globals) => finder.declarations(globals),
            Item::Function(function) => finder.function(function),
        }
    }
    if let Main::Block(main) = &program.main {
        finder.function(main);
    }
    finder.warnings.extend(finder.variables.warnings(words));
    finder.warnings
}

struct Finder<'a, 's> {
    source: &'s str,
    rules: &'a Rules,
    words: Words<'s>,
    links: &'a [Link],
    variables: Variables<'a, 's>,
    warnings: Vec<Diagnostic>,
}

impl<'s> Finder<'_, 's> {
    fn function(&mut self, function: &Function<'s>) {
        function
            .parameters
            .iter()
            .for_each(|parameter| self.variables.declare_parameter(parameter));
        self.statements(&function.body.statements);
        self.warnings.extend(returns::missing_return(
            self.source,
            function,
            self.words,
            self.links,
        ));
    }

    fn declarations(&mut self, declarations: &[super::tree::Declaration<'s>]) {
        for declaration in declarations {
            self.variables.declare(declaration);
            declaration.initialiser.iter().for_each(|value| self.expr(value));
        }
    }

    fn statements(&mut self, statements: &[Stmt<'s>]) {
        for (position, statement) in statements.iter().enumerate() {
            let next = statements.get(position + 1);
            self.statement(statement, next);
            self.warnings.extend(
                next.and_then(|next| indentation::misleading(self.source, statement, next)),
            );
        }
    }

    fn statement(&mut self, statement: &Stmt<'s>, next: Option<&Stmt<'s>>) {
        match &statement.kind {
            StmtKind::Declare(declarations) => self.declarations(declarations),
            StmtKind::Assign(target, _, value) => {
                self.variables.set(target.name);
                target.indexes.iter().chain([&**value]).for_each(|each| self.expr(each));
            }
            StmtKind::Read(target) => {
                self.variables.set(target.name);
                target.indexes.iter().for_each(|index| self.expr(index));
            }
            StmtKind::Fill(_, array) => self.variables.set(*array),
            StmtKind::Evaluate(value) => {
                self.unused_result(value);
                self.expr(value);
            }
            StmtKind::Block(statements) => self.statements(statements),
            StmtKind::If(condition, yes, no) => {
                if no.is_none() {
                    self.empty_body(yes, "is the whole branch");
                }
                self.expr(condition);
                [yes].into_iter().chain(no).for_each(|branch| self.statement(branch, next));
            }
            StmtKind::While(condition, body) | StmtKind::DoWhile(body, condition) => {
                // An empty loop may be meant if its condition has an effect and no block follows.
                let precedes_block = next.is_some_and(|next| self.text(next.span).starts_with('{'));
                if precedes_block || !condition.has_effect() {
                    self.empty_body(body, "is the loop's whole body");
                }
                self.expr(condition);
                self.statement(body, next);
            }
            StmtKind::Return(value) => value.iter().for_each(|value| self.expr(value)),
            StmtKind::Print(items) => items.iter().for_each(|item| self.expr(item)),
        }
    }

    fn expr(&mut self, expr: &Expr<'s>) {
        match &expr.kind {
            ExprKind::Access(access) => self.variables.read(access.name),
            // The length of an array does not depend on its elements.
            ExprKind::Call(name, arguments) if self.variables.is_length(*name) => {
                return arguments
                    .iter()
                    .filter_map(Expr::bare_name)
                    .for_each(|array| self.variables.mention(array));
            }
            ExprKind::String(text) => self.foreign_line_end(text, expr.span),
            ExprKind::Int(_)
            | ExprKind::Float(_)
            | ExprKind::Bool(_)
            | ExprKind::Char(_)
            | ExprKind::Group(_)
            | ExprKind::Unary(..)
            | ExprKind::Binary(..)
            | ExprKind::Call(..)
            | ExprKind::Random(_) => {}
        }
        expr.kind.parts().iter().for_each(|part| self.expr(part));
    }

    fn text(&self, span: Span) -> &'s str {
        &self.source[span.range()]
    }

    fn empty_body(&mut self, body: &Stmt<'s>, role: &str) {
        if self.text(body.span) == ";" {
            let warning = Diagnostic::warning(body.span, format!("this `;` {role}"))
                .note("what follows it does not depend on the condition")
                .help("remove the `;`, or write `{ }` if nothing is meant to happen")
                .rewrite(";", "");
            self.warnings.push(warning);
        }
    }

    fn unused_result(&mut self, value: &Expr<'s>) {
        if matches!(value.ungrouped().kind, ExprKind::Call(..)) {
            return;
        }
        let mut warning = Diagnostic::warning(value.span, "the result of this is unused")
            .help("assign it to a variable, or remove the statement");
        if let ExprKind::Binary(operator, operands) = &value.kind
            && operator.kind == Infix::Compare(Comparison::Equal)
            && matches!(operands[0].kind, ExprKind::Access(_))
        {
            let [target, new] = operands.each_ref().map(|operand| self.text(operand.span));
            let assignment = format!("{}{target} = {new}", self.words.assign);
            warning = warning
                .help(format!("`==` compares; to assign, write `{assignment};`"))
                .rewrite(self.text(value.span), &assignment);
        }
        self.warnings.push(warning);
    }

    fn foreign_line_end(&mut self, text: &str, span: Span) {
        // `\\n` asks for a backslash, and `C:\temp\new` is a path.
        let is_meant = text.contains("\\\\n") || text.contains(":\\") && !text.contains(":\\n");
        if self.rules.print == PrintStyle::Words && text.contains("\\n") && !is_meant {
            let warning =
                Diagnostic::warning(span, "`\\n` is no line end here, and is written as it stands")
                    .help("a line ends with `/n`, as the last two characters of a string");
            let ending = self
                .text(span)
                .ends_with("\\n\"")
                .then(|| Fix::replacing(Span::new(span.end() - 3, span.end() - 1), "\\n", "/n"));
            self.warnings.push(warning.fix(ending));
        }
    }
}
