//! The Lambdish functions that the user of `lamb repl` has defined so far.
//!
//! They are kept as source text. Each expression is compiled afresh, as the entry of a program that
//! holds all the functions, so an expression leaves nothing behind but its value. That is written
//! as source text too, in a function that the name `it` calls.

mod literal;

use std::collections::HashSet;
use std::sync::Arc;

use lamb_frontend::{Entry, Language, lambdish_pieces};
use lamb_ir::{FunctionId, IntRange, Op, Operand, Span};
use lamb_runtime::{MAX_COPIED_VALUES, Value};

use crate::{Error, Lines, Notation, Program, Source, Status, inspect};

/// What error messages call the text that the user types.
const TYPED: &str = "<input>";
const LAMBDISH: Notation = Notation::Named(Language::LAMBDISH);
const MAX_REFUSED: usize = 16;
/// The name of the latest value.
const IT: &str = "it";

/// The text of a function or an expression, with the place that its errors should point at.
#[derive(Clone)]
struct Piece {
    name: String,
    text: String,
    file: String,
    line: usize,
}

#[derive(Default)]
pub struct Definitions {
    functions: Vec<Piece>,
    /// The definitions that were refused since the last good one. They are tried again with the
    /// next, so mutually recursive functions can be typed one after the other.
    refused: Vec<Vec<Piece>>,
    /// The function that gives the latest value, if that could be kept.
    it: Option<Piece>,
}

impl Definitions {
    /// Decodes what the user has typed in the same way as a file.
    pub fn decode(entry: &[u8]) -> Result<String, Error> {
        let source = Source::from_bytes(TYPED.to_owned(), entry)?;
        LAMBDISH.check_encoding(&source)?;
        Ok(source.text)
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.functions.iter().map(|function| function.name.as_str())
    }

    /// Whether a source may be in Lambdish.
    pub fn takes(source: &Source) -> bool {
        Notation::recognise(source, None).is_none_or(|it| it.language() == Some(Language::LAMBDISH))
    }

    /// Defines the functions of some files, in place of those that they defined before. Their entry
    /// expressions are neither checked nor run. After an error nothing has changed.
    pub fn load(&mut self, sources: Vec<Source>) -> Result<(), Error> {
        let mut functions = self.functions.clone();
        for source in sources {
            if !Self::takes(&source) {
                let message = format!("`{}` is not a Lambdish source", source.name);
                let help = "to try a function of another language, use `lamb run --eval CODE FILE`";
                return Err(Error::new(Status::Rejected, message).help(help));
            }
            LAMBDISH.check_encoding(&source)?;
            functions.retain(|function| function.file != source.name);
            functions = replaced(&functions, &split(source)?.0);
        }
        self.functions = checked(functions)?;
        Ok(())
    }

    /// Makes `it` stand for the value that a program has printed, or for nothing if there is no copy
    /// of that.
    pub fn remember(&mut self, program: &Program, value: Option<&Value>) {
        let quads = &program.quads;
        let ty = quads.type_of(&quads.functions[quads.entry], printed(quads));
        self.it = value.map(|value| {
            let mut text = format!("func {IT} :: => {} (", quads.types.name_with(ty, "num"));
            literal::push_value(&mut text, value, ty, &quads.types);
            typed(&(text + ")"))
        });
    }

    /// Compiles an expression, which may use `it` unless a function has that name.
    fn compile(&self, expression: &Piece) -> Result<Program, Error> {
        let tokens = Language::LAMBDISH.tokens(&expression.text).unwrap_or_default();
        let names_it = tokens.iter().any(|(_, span)| &expression.text[span.range()] == IT);
        if !names_it || self.names().any(|name| name == IT) {
            return compile(&self.functions, expression, None);
        }
        let Some(it) = &self.it else {
            let help = format!(
                "`{IT}` is the latest value, unless that has a function or over {MAX_COPIED_VALUES} elements"
            );
            return compile(&self.functions, expression, None)
                .map_err(|error| error.about(IT, &help));
        };
        compile(&[&self.functions[..], std::slice::from_ref(it)].concat(), expression, Some(IT))
    }

    /// Defines the functions in `text`. If it also has an expression, returns that as a program.
    pub fn enter(&mut self, text: &str) -> Result<Option<Program>, Error> {
        let (functions, expression) = split(Source::new(TYPED.to_owned(), text.to_owned()))?;
        if !functions.is_empty() {
            self.define(functions)?;
        }
        expression.map(|expression| self.compile(&expression)).transpose()
    }

    fn define(&mut self, functions: Vec<Piece>) -> Result<(), Error> {
        let alone = self.with(&functions);
        self.refused.push(functions);
        let together = (0..self.refused.len() - 1)
            .find_map(|first| self.with(&self.refused[first..].concat()).ok());
        if self.refused.len() > MAX_REFUSED {
            self.refused.remove(0);
        }
        self.functions = together.map_or(alone, Ok)?;
        self.refused.clear();
        Ok(())
    }

    fn with(&self, new: &[Piece]) -> Result<Vec<Piece>, Error> {
        checked(replaced(&self.functions, new))
    }

    pub fn type_of(&self, expression: &str) -> Result<String, Error> {
        let quads = self.compile(&typed(expression))?.quads;
        let ty = quads.type_of(&quads.functions[quads.entry], printed(&quads));
        Ok(quads.types.name_with(ty, "num"))
    }

    /// Lists the quadruples of an expression, or of the function that it names, with those of the
    /// lambdas inside. An empty expression stands for all the functions.
    pub fn quads_of(&self, expression: &str) -> Result<String, Error> {
        let entry = typed(if expression.is_empty() { "0" } else { expression });
        let program = self.compile(&entry)?;
        let quads = &program.quads;
        let parent = |&inner: &FunctionId| Some(quads.functions[inner].lambda_site?.parent);
        let outermost = |id: FunctionId| std::iter::successors(Some(id), parent).last();
        let wanted =
            if let Operand::Function(function) = printed(quads) { function } else { quads.entry };
        let is_shown = |&id: &_| {
            if expression.is_empty() {
                id != quads.entry
            } else {
                outermost(id) == outermost(wanted)
            }
        };
        let shown: Vec<_> = quads.functions.indices().filter(is_shown).collect();
        let listing = inspect::quads(&program, Some(&shown))?;
        // The comments give line numbers in the joined text, which the user never sees.
        Ok(listing.split_inclusive('\n').filter(|line| !line.starts_with("  #")).collect())
    }
}

/// Returns the old functions and the new ones, each of which replaces any of the same name.
fn replaced(old: &[Piece], new: &[Piece]) -> Vec<Piece> {
    let names: HashSet<&str> = new.iter().map(|piece| piece.name.as_str()).collect();
    old.iter().filter(|old| !names.contains(old.name.as_str())).chain(new).cloned().collect()
}

/// Fails if the functions do not compile together.
fn checked(functions: Vec<Piece>) -> Result<Vec<Piece>, Error> {
    compile(&functions, &typed("0"), None).map(|_| functions)
}

fn typed(text: &str) -> Piece {
    Piece { name: String::new(), text: text.to_owned(), file: TYPED.to_owned(), line: 1 }
}

/// Splits a source into its functions and its entry expression, if it has one.
fn split(source: Source) -> Result<(Vec<Piece>, Option<Piece>), Error> {
    let source = Arc::new(source);
    let pieces = lambdish_pieces(&source.text)
        .map_err(|errors| Error::in_source(Status::Rejected, &source, errors))?;
    let lines = Lines::of(&source.text);
    let piece = |name: String, span: Span| {
        let (line, range) = lines.around(span.start());
        // The indentation keeps the columns right. It is bounded, as one line may hold many pieces.
        let indent = source.text[range.start..span.start()].chars().take(200).count();
        let text = " ".repeat(indent) + &source.text[span.range()];
        Piece { name, text, file: source.name.clone(), line }
    };
    let functions = pieces.functions.into_iter().map(|(name, span)| piece(name, span)).collect();
    Ok((functions, pieces.entry.map(|span| piece(String::new(), span))))
}

fn compile(functions: &[Piece], entry: &Piece, constant: Option<&str>) -> Result<Program, Error> {
    let mut source = Source::new(TYPED.to_owned(), String::new());
    for function in functions {
        source.append(&function.file, function.line, &function.text);
    }
    let start = source.append(&entry.file, entry.line, &entry.text);
    Program::load_with_entry(
        source,
        Language::LAMBDISH,
        Entry { start, constant },
        IntRange::Bits64,
    )
}

/// Returns the operand that holds the value of the entry expression.
fn printed(program: &lamb_ir::Program) -> Operand {
    let mut ops = program.functions[program.entry].quads.iter().map(|quad| quad.op);
    ops.find_map(|op| if let Op::Print { value } = op { Some(value) } else { None })
        .expect("an entry prints its value")
}
