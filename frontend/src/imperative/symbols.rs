//! Lists what an imperative program declares and what its language provides, for an editor.

use lamb_ir::{InputUnit, Span};

use super::check::ARRAY_BUILTINS;
use super::rules::{PrintStyle, Rules, Words};
use super::tree::{Annotation, Declaration, Function, Item, Main, Program, Stmt, StmtKind};
use crate::analysis::{Builtin, Declarations, Scope, Signature, Symbol, SymbolKind};

/// Describes the built-ins. The language has `random` if that is among its `keywords`.
pub(super) fn builtins(rules: &Rules, words: Words<'_>, keywords: &[&str]) -> Vec<Builtin> {
    let builtin = |name: &str, parameters: &[&str], result: &str, description| {
        let after = if result.is_empty() { ")".to_owned() } else { format!(") : {result}") };
        let signature = Signature::of_function(&format!("{name}("), parameters, &after);
        Builtin { name: name.to_owned(), signature, description }
    };
    let printed = if rules.prints_one_value { "value" } else { "values..." };
    let mut all = vec![builtin(words.print, &[printed], "", printing(rules))];
    all.extend(words.read.map(|read| builtin(read, &["variable"], "", reading(rules.input))));
    if keywords.contains(&"random") {
        let description = "A random int from `low` to `high`, both included.";
        all.push(builtin("random", &["low", "high"], words.int, description));
    }
    if rules.has_array_statistics {
        let description = r#"Sets each cell of an int array. The modes are "zeros", "ones", "arange" and "random"."#;
        all.push(builtin("fill", &["mode", "array"], "", description));
        all.extend(
            ARRAY_BUILTINS
                .iter()
                .map(|each| builtin(each.name, &["array"], each.result, each.description)),
        );
    }
    all
}

fn printing(rules: &Rules) -> &'static str {
    match rules.print {
        PrintStyle::Words => {
            "Writes each value and a space. A string that ends in `/n` ends the line."
        }
        PrintStyle::Joined => "Writes the values with nothing between them, and no line end.",
        PrintStyle::Line if rules.prints_one_value => "Writes a value and a line end.",
        PrintStyle::Line => "Writes the values with spaces between them, and a line end.",
    }
}

fn reading(unit: InputUnit) -> &'static str {
    match unit {
        InputUnit::Line => "Reads a line of input into a variable, as a value of its type.",
        InputUnit::Word => "Reads the next number of the input into a variable.",
    }
}

pub(super) fn declarations(source: &str, program: &Program<'_>, words: Words<'_>) -> Declarations {
    let mut finder = Finder { source, words, found: Declarations::default() };
    for item in &program.items {
        match item {
            Item::Globals(globals) => {
                let globals = finder.variables(globals, SymbolKind::Variable);
                finder.found.globals.extend(globals);
            }
            Item::Function(function) => finder.function(function),
        }
    }
    // Skip a `main` that error recovery inserted into an unfinished text.
    if let Main::Block(main) = &program.main
        && !main.name.span.to(main.body.closing_brace).range().is_empty()
    {
        finder.add(main, SymbolKind::MainBlock, Signature::of_value(words.main.to_owned()));
    }
    finder.found
}

struct Finder<'s> {
    source: &'s str,
    words: Words<'s>,
    found: Declarations,
}

impl Finder<'_> {
    fn function(&mut self, function: &Function<'_>) {
        let before = self.filled(self.words.function_form, function.result, function.name.text);
        let parameters = function.parameters.iter().map(|each| self.declaration(each));
        let signature = Signature::of_function(&(before + "("), parameters, ")");
        self.add(function, SymbolKind::Function, signature);
    }

    fn add(&mut self, function: &Function<'_>, kind: SymbolKind, signature: Signature) {
        let closer = function.body.closing_brace;
        let extent = function.start().to(closer);
        let mut locals = self.variables(&function.parameters, SymbolKind::Parameter);
        function.body.statements.iter().for_each(|each| self.add_locals(each, &mut locals));
        self.found.globals.push(Symbol { kind, name: function.name.span, extent, signature });
        self.found.scopes.push(Scope::new(self.source, extent, closer, locals));
    }

    fn add_locals(&self, statement: &Stmt<'_>, locals: &mut Vec<Symbol>) {
        if let StmtKind::Declare(declarations) = &statement.kind {
            locals.extend(self.variables(declarations, SymbolKind::Variable));
        }
        statement.kind.inner_statements().for_each(|inner| self.add_locals(inner, locals));
    }

    fn variables(&self, declarations: &[Declaration<'_>], kind: SymbolKind) -> Vec<Symbol> {
        let symbol = |declaration: &Declaration<'_>| {
            let name = declaration.name.span;
            let text = self.declaration(declaration);
            Symbol { kind, name, extent: name, signature: Signature::of_value(text) }
        };
        declarations.iter().map(symbol).collect()
    }

    fn declaration(&self, Declaration { ty, name, dimensions, .. }: &Declaration<'_>) -> String {
        let sizes = dimensions.first().zip(dimensions.last()).map(|(first, last)| {
            let written: Span = first.span.to(last.span);
            format!(
                "[{}]",
                Vec::from_iter(self.source[written.range()].split_whitespace()).join(" ")
            )
        });
        self.filled(self.words.variable_form, *ty, name.text) + &sizes.unwrap_or_default()
    }

    fn filled(&self, form: &str, ty: Annotation, name: &str) -> String {
        let ty = ty.scalar.map_or(self.words.void, |scalar| self.words.type_name(scalar));
        form.replace("{type}", ty).replace("{name}", name)
    }
}
