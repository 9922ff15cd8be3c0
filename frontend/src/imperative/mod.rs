//! The tree, checker and emitter that the imperative languages share.
//!
//! Nothing here knows which language it is working for. Every difference is a field of [`Rules`].

mod check;
pub(crate) mod classic;
mod emit;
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
use crate::format::{Indent, format};
use crate::front_end::{FrontEnd, Options};
use crate::report::{Rejection, Report};
use crate::syntax::{Input, Parsed, Syntax};
use rules::{Rules, Words};
pub(crate) use statements::{doubt_around, statement_around};

/// The front end of one imperative language: its syntax, parser and rules.
pub(crate) struct ImperativeFrontEnd {
    pub(crate) syntax: &'static Syntax,
    pub(crate) parser: for<'s> fn(Input<'_, 's>) -> Parsed<'s, tree::Program<'s>>,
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
    fn check<'s>(&self, source: &'s str, options: Options) -> Checked<'s> {
        let int_division = options.int_division.unwrap_or(self.rules.int_division);
        let rules = Rules { int_division, ..*self.rules };
        let (tree, parse_report) = self.syntax.parse(source, 0..source.len(), self.parser);
        let words = self.rules.words.spelled_by(parse_report.vocabulary);
        let mut report = Report::after(parse_report);
        let typed = tree
            .as_ref()
            .map(|tree| check::check(source, tree, &rules, words, options.ints, &mut report));
        Checked { tree, typed, report }
    }

    fn words(&self, source: &str) -> Words {
        self.rules.words.spelled_by((self.syntax.vocabulary)(source))
    }

    pub(crate) fn tree<'s>(&self, source: &'s str) -> Result<tree::Program<'s>, Rejection> {
        let (tree, parse_report) = self.syntax.parse(source, 0..source.len(), self.parser);
        Report::after(parse_report).finish(tree)
    }

    pub(crate) fn classic(&self, source: &str) -> Result<Object, Rejection> {
        let Checked { tree, typed, report } = self.check(source, Options::default());
        let typed::Program { skeleton, bodies } = report.finish(typed)?;
        let program = emit::emit(skeleton, &bodies, self.rules);
        let mut object = classic::emit(source, &program, &bodies, self.rules, self.style)
            .map_err(|error| Rejection { syntax: Vec::new(), semantic: vec![*error] })?;
        if let Some(name) = tree.and_then(|tree| tree.name) {
            object.global.name = name.text.to_owned();
        }
        Ok(object)
    }
}

impl FrontEnd for ImperativeFrontEnd {
    fn compile(&self, source: &str, options: Options) -> Result<Program, Rejection> {
        let Checked { typed, report, .. } = self.check(source, options);
        let typed::Program { skeleton, bodies } = report.finish(typed)?;
        Ok(emit::emit(skeleton, &bodies, self.rules))
    }

    fn analyse(&self, source: &str) -> (Analysis, Rejection) {
        let Checked { tree, report, .. } = self.check(source, Options::default());
        let words = self.words(source);
        let declarations = tree.as_ref().map(|tree| symbols::declarations(source, tree, words));
        report.into_analysis(declarations.unwrap_or_default(), |links| {
            tree.map_or_else(Vec::new, |tree| {
                warnings::find(source, &tree, links, self.rules, words)
            })
        })
    }

    fn outline(&self, source: &str) -> Result<String, Rejection> {
        Ok(outline::outline(source, &self.tree(source)?))
    }

    fn format(&self, source: &str, indent: Indent) -> Result<String, Rejection> {
        let tree = self.tree(source)?;
        format(self.syntax, source, indent, |printer| layout::program(printer, &tree))
    }

    fn builtins(&self, source: &str) -> Vec<Builtin> {
        symbols::builtins(self.rules, self.words(source), &self.syntax.keywords(source))
    }
}
