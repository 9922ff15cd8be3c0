//! Parses the code that `--eval` runs in place of `main`: some statements, and then perhaps an
//! expression, whose value is printed.
//!
//! The grammars have no rule for that. The code is parsed as the body of a program whose other
//! tokens are implied, with a print statement implied around the expression.

use super::ImperativeFrontEnd;
use super::rules::PrintStyle;
use super::tree::{self, Body, ExprKind, Main, StmtKind, build};
use crate::options::Unit;
use crate::syntax::{Edit, ParseReport, Spanned};

impl ImperativeFrontEnd {
    /// Parses the text up to `start` as a program, and gives it the rest as its `main`.
    pub(super) fn parse_with_entry<'s>(
        &self,
        unit: Unit<'s>,
        start: usize,
    ) -> (Option<tree::Program<'s>>, ParseReport<'s>) {
        let own = Unit { text: &unit.text[..start], ..unit };
        let (program, mut report) = self.syntax.parse(own, self.parser);
        let complete = |tokens: Vec<Spanned<'s>>| self.completed(tokens, start);
        let (entry, of_entry) = self.syntax.parse_from(unit, start, &complete, self.parser);
        report.absorb(of_entry);
        let program = program.zip(entry.and_then(body_of_main)).map(|(program, mut body)| {
            self.finish_last_statement(&mut body, &program);
            tree::Program { main: Main::block(lamb_ir::Span::new(start, start), body), ..program }
        });
        (program, report)
    }

    /// Makes a whole program of the tokens. Its last statement may lack its `;`.
    fn completed<'s>(&self, tokens: Vec<Spanned<'s>>, start: usize) -> Vec<Spanned<'s>> {
        let last = tokens.iter().rposition(|(token, _)| token.is_any(&[";", "}"]));
        let expression = last.map_or(0, |last| last + 1);
        let with = |before: &[&'static str], after: &[&'static str]| {
            let [opening, closing] = self.empty_program.map(|part| Vec::from_iter(part.split(' ')));
            let mut all = tokens.clone();
            Edit::insert(all.len(), &[after, &closing].concat()).apply(&mut all, start);
            Edit::insert(expression, before).apply(&mut all, start);
            Edit::insert(0, &opening).apply(&mut all, start);
            all
        };
        if expression == tokens.len() {
            return with(&[], &[]);
        }
        let printed = with(&[self.rules.words.print, "("], &[")", ";"]);
        let statement = with(&[], &[";"]);
        let is_statement = !self.syntax.accepts(&printed) && self.syntax.accepts(&statement);
        if is_statement { statement } else { printed }
    }

    /// An implied print statement ends its line. If it would print a call of a function that has no
    /// result, it becomes just that call.
    fn finish_last_statement<'s>(&self, body: &mut Body<'s>, program: &tree::Program<'s>) {
        let Some(last) = body.statements.last_mut() else { return };
        let StmtKind::Print(items) = &mut last.kind else { return };
        let [.., item] = &items[..] else { return };
        let is_implied = item.span.end() == last.span.end();
        let has_no_result = |name: &str| {
            program.functions().any(|each| each.name.text == name && each.result.scalar.is_none())
        };
        match (&item.kind, self.rules.print) {
            _ if !is_implied => {}
            (ExprKind::Call(name, _), _) if items.len() == 1 && has_no_result(name.text) => {
                last.kind = StmtKind::Evaluate(Box::new(item.clone()));
            }
            (_, PrintStyle::Words) => items.push(build::string("/n")),
            (_, PrintStyle::Joined) => items.push(build::string("\n")),
            (_, PrintStyle::Line) => {}
        }
    }
}

fn body_of_main(program: tree::Program<'_>) -> Option<Body<'_>> {
    match program.main {
        Main::Block(main) => Some(main.body),
        Main::Function(_) | Main::Absent => {
            program.functions().next().map(|main| main.body.clone())
        }
    }
}
