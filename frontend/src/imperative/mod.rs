//! The tree, checker and emitter that the imperative languages share.
//!
//! Nothing here knows which language it is working for. Every difference is a field of [`Rules`].

mod check;
pub(crate) mod classic;
mod emit;
mod entry;
pub(crate) mod hints;
mod layout;
mod outline;
pub(crate) mod rules;
mod statements;
mod symbols;
pub mod tree;
mod typed;
mod warnings;

use lamb_ir::Program;
use lamb_ir::classic::Object;

use crate::analysis::{Analysis, Builtin};
use crate::format::format;
use crate::front_end::{Entry, FrontEnd};
use crate::options::{LineForm, Unit};
use crate::report::{Rejection, Report};
use crate::syntax::{Input, ParseReport, Parsed, Syntax, Vocabulary};
use rules::Rules;
pub(crate) use statements::{doubt_around, statement_around};

/// The front end of one imperative language: its syntax, parser and rules.
pub(crate) struct ImperativeFrontEnd {
    pub(crate) syntax: &'static Syntax,
    pub(crate) parser: for<'s> fn(Input<'_, 's>) -> Parsed<'s, tree::Program<'s>>,
    /// The terminals before and after the statements of `main`, in a program that has nothing else.
    pub(crate) empty_program: [&'static str; 2],
    pub(crate) rules: &'static Rules,
    pub(crate) style: &'static classic::Style,
}

/// A source after parsing and checking. Where the report has errors, the rest is incomplete.
struct Checked<'s> {
    tree: Option<tree::Program<'s>>,
    typed: Option<typed::Program>,
    report: Report<'s>,
}

impl ImperativeFrontEnd {
    fn check<'s>(&self, unit: Unit<'s>) -> Checked<'s> {
        self.check_tree(unit, self.syntax.parse(unit, self.parser))
    }

    fn check_tree<'s>(
        &self,
        unit: Unit<'s>,
        (tree, parse_report): (Option<tree::Program<'s>>, ParseReport<'s>),
    ) -> Checked<'s> {
        let int_division = unit.options.int_division.unwrap_or(self.rules.int_division);
        let rules = Rules { int_division, ..*self.rules };
        let mut report = Report::after(parse_report);
        let typed = tree.as_ref().map(|tree| check::check(unit, tree, &rules, &mut report));
        Checked { tree, typed, report }
    }

    fn emit(&self, unit: Unit<'_>, checked: Checked<'_>) -> Result<Program, Rejection> {
        let typed::Program { skeleton, bodies } = checked.report.finish(checked.typed)?;
        Ok(emit::emit(skeleton, &bodies, self.rules, unit.options.printing.line))
    }

    pub(crate) fn tree<'s>(&self, unit: Unit<'s>) -> Result<tree::Program<'s>, Rejection> {
        let (tree, parse_report) = self.syntax.parse(unit, self.parser);
        Report::after(parse_report).finish(tree)
    }

    pub(crate) fn classic(&self, unit: Unit<'_>) -> Result<Object, Rejection> {
        let source = unit.text;
        let Checked { tree, typed, report } = self.check(unit);
        let typed::Program { skeleton, bodies } = report.finish(typed)?;
        let program = emit::emit(skeleton, &bodies, self.rules, LineForm::default());
        let mut object = classic::emit(source, &program, &bodies, self.rules, self.style)
            .map_err(|error| Rejection { syntax: Vec::new(), semantic: vec![*error] })?;
        if let Some(name) = tree.and_then(|tree| tree.name) {
            object.global.name = name.text.to_owned();
        }
        Ok(object)
    }
}

impl FrontEnd for ImperativeFrontEnd {
    fn compile(&self, unit: Unit<'_>) -> Result<Program, Rejection> {
        self.emit(unit, self.check(unit))
    }

    fn compile_with_entry(&self, unit: Unit<'_>, entry: Entry<'_>) -> Result<Program, Rejection> {
        self.emit(unit, self.check_tree(unit, self.parse_with_entry(unit, entry.start)))
    }

    fn analyse(&self, unit: Unit<'_>) -> (Analysis, Rejection) {
        let source = unit.text;
        let Checked { tree, report, .. } = self.check(unit);
        let words = self.rules.words.spelled_by(report.vocabulary());
        let declarations = tree.as_ref().map(|tree| symbols::declarations(source, tree, words));
        report.into_analysis(declarations.unwrap_or_default(), |links| {
            tree.map_or_else(Vec::new, |tree| {
                warnings::find(source, &tree, links, self.rules, words)
            })
        })
    }

    fn outline(&self, unit: Unit<'_>) -> Result<String, Rejection> {
        Ok(outline::outline(unit.text, &self.tree(unit)?))
    }

    fn format(&self, unit: Unit<'_>) -> Result<String, Rejection> {
        let tree = self.tree(unit)?;
        format(self.syntax, unit, |printer| layout::program(printer, &tree))
    }

    fn builtins(&self, vocabulary: &Vocabulary<'_>) -> Vec<Builtin> {
        let words = self.rules.words.spelled_by(vocabulary);
        symbols::builtins(self.rules, words, &self.syntax.keywords(vocabulary))
    }
}
