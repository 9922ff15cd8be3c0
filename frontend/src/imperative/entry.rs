//! Parses the code that `--eval` runs in place of `main`: some statements, and then perhaps an
//! expression, whose value is printed.
//!
//! The grammars have no rule for that. The code is parsed as the body of a program whose other
//! tokens are implied, with a print statement implied around the expression.

use std::sync::LazyLock;

use super::ImperativeFrontEnd;
use super::rules::PrintStyle;
use super::tree::{self, Access, Body, Expr, ExprKind, Main, Stmt, StmtKind, build};
use crate::options::Unit;
use crate::syntax::{Edit, ParseReport, Spanned};

/// The digits of each index of an array that is printed whole. A tree only borrows its texts.
static INDEXES: LazyLock<Vec<String>> =
    LazyLock::new(|| (0..1000).map(|index: usize| index.to_string()).collect());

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
        if !is_implied {
            return;
        }
        if let [Expr { kind: ExprKind::Call(name, _), .. }] = &items[..]
            && has_no_result(name.text)
        {
            last.kind = StmtKind::Evaluate(Box::new(item.clone()));
        } else if let [Expr { kind: ExprKind::Access(access), .. }] = &items[..]
            && let Some(rows) = self.rows_of(access, program)
        {
            last.kind = StmtKind::Block(rows);
        } else {
            items.extend(self.line_end());
        }
    }

    fn line_end<'s>(&self) -> Option<Expr<'s>> {
        match self.rules.print {
            PrintStyle::Words => Some(build::string("/n")),
            PrintStyle::Joined => Some(build::string("\n")),
            PrintStyle::Line => None,
        }
    }

    /// If the access names a whole global array, returns statements that print it, one row on a line.
    fn rows_of<'s>(
        &self,
        access: &Access<'s>,
        program: &tree::Program<'s>,
    ) -> Option<Vec<Stmt<'s>>> {
        let array = program.globals().find(|each| each.name.text == access.name.text)?;
        let size = |size: &Expr<'_>| {
            if let ExprKind::Int(digits) = size.kind { digits.parse().ok() } else { None }
        };
        let sizes: Vec<usize> = array.dimensions.iter().map(size).collect::<Option<_>>()?;
        let width = *sizes.last().filter(|_| access.indexes.is_empty())?;
        let count = sizes.iter().try_fold(1, |count: usize, &size| count.checked_mul(size));
        let count = count.filter(|count| (1..=INDEXES.len()).contains(count))?;
        let cell = |mut at: usize| {
            let mut indexes = Vec::new();
            for size in sizes.iter().rev() {
                indexes.insert(0, ExprKind::Int(&INDEXES[at % size]).into());
                at /= size;
            }
            build::indexed(access.name.text, indexes)
        };
        let gap = matches!(self.rules.print, PrintStyle::Joined).then(|| build::string(" "));
        let row = |start: usize| {
            let cells = (start..start + width)
                .flat_map(|at| [gap.clone().filter(|_| at > start), Some(cell(at))]);
            StmtKind::Print(cells.flatten().chain(self.line_end()).collect()).into()
        };
        Some((0..count).step_by(width).map(row).collect())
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
