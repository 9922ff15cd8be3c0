//! Lambdish: the pure functional language. It has its own tree, checker and emitter.

mod builtin;
mod check;
mod emit;
mod errors;
mod layout;
mod lexer;
mod outline;
pub(crate) mod pieces;
mod recovery;
mod symbols;
mod syntax;
#[cfg(test)]
mod tests;
mod tree;
mod typed;
mod warnings;

grammar!("/lambdish/grammar.rs");

use lamb_ir::Program;

use crate::analysis::{Analysis, Builtin};
use crate::definition::Definition;
use crate::format::format;
use crate::front_end::{Entry, FrontEnd};
use crate::options::Unit;
use crate::report::{Rejection, Report};
use crate::syntax::Vocabulary;
use syntax::SYNTAX;

pub(crate) const DEFINITION: Definition = Definition {
    name: "Lambdish",
    id: "lambdish",
    aliases: &[],
    extensions: &["lsh"],
    syntax: &SYNTAX,
    front_end: &Lambdish,
    imperative: None,
    float_name: "num",
    own_patterns: &[],
};

type Parse<'s> = (Option<tree::Program<'s>>, Report<'s>);

fn parse(source: &str) -> Parse<'_> {
    let (tree, parse_report) =
        SYNTAX.parse(source.into(), |tokens| grammar::ProgramParser::new().parse(tokens));
    (tree, Report::after(parse_report))
}

fn compile((tree, mut report): Parse<'_>, constant: Option<&str>) -> Result<Program, Rejection> {
    let typed = tree.and_then(|tree| check::check(&tree, constant, &mut report));
    report.finish(typed).map(emit::emit)
}

struct Lambdish;

impl FrontEnd for Lambdish {
    fn compile(&self, unit: Unit<'_>) -> Result<Program, Rejection> {
        compile(parse(unit.text), None)
    }

    fn compile_with_entry(&self, unit: Unit<'_>, entry: Entry<'_>) -> Result<Program, Rejection> {
        let own = unit.text[..entry.start].into();
        let (functions, mut parse_report) =
            SYNTAX.parse(own, |tokens| grammar::FunctionsParser::new().parse(tokens));
        let (expression, of_entry) =
            SYNTAX.parse_from(unit, entry.start, &|tokens| tokens, |tokens| {
                grammar::ExprParser::new().parse(tokens)
            });
        parse_report.absorb(of_entry);
        let tree = functions.zip(expression).map(|((functions, _), entry)| {
            let functions = functions.into_iter().map(|(_, function, _)| function).collect();
            tree::Program { functions, entry }
        });
        compile((tree, Report::after(parse_report)), entry.constant)
    }

    fn analyse(&self, Unit { text: source, .. }: Unit<'_>) -> (Analysis, Rejection) {
        let (tree, mut report) = parse(source);
        let declarations = tree.as_ref().map(|tree| {
            check::check(tree, None, &mut report);
            symbols::declarations(source, tree)
        });
        report.into_analysis(declarations.unwrap_or_default(), |links| {
            tree.map_or_else(Vec::new, |tree| warnings::find(&tree, links))
        })
    }

    fn outline(&self, Unit { text: source, .. }: Unit<'_>) -> Result<String, Rejection> {
        let (tree, report) = parse(source);
        Ok(outline::outline(source, &report.finish(tree)?))
    }

    fn format(&self, unit: Unit<'_>) -> Result<String, Rejection> {
        let (tree, report) = parse(unit.text);
        report.finish(tree)?;
        format(&SYNTAX, unit, layout::program)
    }

    fn builtins(&self, _: &Vocabulary<'_>) -> Vec<Builtin> {
        symbols::builtins()
    }
}
