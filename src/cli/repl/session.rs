//! The functions defined so far. Each expression is compiled afresh with them, and leaves nothing
//! behind.

use std::collections::HashSet;
use std::io::{self, Write};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use lamb_driver::{Error, Limits, Lines, Notation, Program, Source, Status, inspect};
use lamb_frontend::{Language, lambdish_pieces};
use lamb_ir::{FunctionId, Op, Operand, Span};
use lamb_runtime::Environment;

use crate::Backend;
use crate::cli::files::read_source;
use crate::cli::run::default_backend;
use crate::cli::watchdog::Output;
use crate::cli::write_output;
use crate::machine;

const TYPED: &str = "<input>";
const LAMBDISH: Notation = Notation::Named(Language::LAMBDISH);
const MAX_WAITING: usize = 16;

/// A function or an expression, and where errors should say that it is.
#[derive(Clone)]
struct Piece {
    name: String,
    text: String,
    file: String,
    line: usize,
}

pub(super) struct Session {
    functions: Vec<Piece>,
    /// The entries that have been refused since the last good one. The next may define what they
    /// call, which is how functions that call each other get in.
    waiting: Vec<Vec<Piece>>,
    backend: Backend,
    interrupted: Arc<AtomicBool>,
}

impl Session {
    pub(super) fn new() -> Self {
        let interrupted = Arc::new(AtomicBool::new(false));
        // Without it, Ctrl-C ends the session as it ends any program.
        lamb_system::catch_interrupts(Arc::clone(&interrupted));
        Self { functions: Vec::new(), waiting: Vec::new(), backend: default_backend(), interrupted }
    }

    pub(super) fn names(&self) -> impl Iterator<Item = &str> {
        self.functions.iter().map(|function| function.name.as_str())
    }

    /// Whether Ctrl-C was pressed since this was last asked.
    pub(super) fn take_interrupt(&self) -> bool {
        self.interrupted.swap(false, Ordering::Relaxed)
    }

    /// The file's entry is neither checked nor run.
    pub(super) fn load(&mut self, file: &Path) -> Result<(), Error> {
        let source = read_source(file)?;
        if Notation::recognise(&source, None)
            .is_some_and(|notation| notation.language() != Some(Language::LAMBDISH))
        {
            return Err(Error::new(
                Status::Rejected,
                format!("`{}` is not a Lambdish source", source.name),
            ));
        }
        LAMBDISH.check_encoding(&source)?;
        self.functions = self.with(&split(source)?.0)?;
        Ok(())
    }

    pub(super) fn enter(&mut self, text: &str) -> Result<(), Error> {
        let (functions, expression) = split(Source::new(TYPED.to_owned(), text.to_owned()))?;
        if !functions.is_empty() {
            self.define(functions)?;
        }
        let Some(expression) = expression else { return Ok(()) };
        let program = compile(&self.functions, &expression)?;
        let (limits, output) =
            (Limits { is_interruptible: true, ..machine::default_limits() }, Output::standard());
        self.interrupted.store(false, Ordering::Relaxed);
        let environment = Environment {
            input: &mut io::empty(),
            output: &mut &output,
            seed: 0,
            memory: limits.memory,
            stop: &self.interrupted,
        };
        let outcome = self.backend.run(&program, environment, limits);
        outcome.and((&output).flush().map_err(|cause| Error::output(&cause)))
    }

    fn define(&mut self, functions: Vec<Piece>) -> Result<(), Error> {
        let alone = self.with(&functions);
        self.waiting.push(functions);
        let together = (0..self.waiting.len() - 1)
            .find_map(|first| self.with(&self.waiting[first..].concat()).ok());
        if self.waiting.len() > MAX_WAITING {
            self.waiting.remove(0);
        }
        self.functions = together.map_or(alone, Ok)?;
        self.waiting.clear();
        Ok(())
    }

    /// All the functions once `new` have replaced their namesakes, if they then compile.
    fn with(&self, new: &[Piece]) -> Result<Vec<Piece>, Error> {
        let replaced: HashSet<&str> = new.iter().map(|piece| piece.name.as_str()).collect();
        let all: Vec<Piece> = self
            .functions
            .iter()
            .filter(|old| !replaced.contains(old.name.as_str()))
            .chain(new)
            .cloned()
            .collect();
        compile(&all, &typed("0")).map(|_| all)
    }

    pub(super) fn show_type(&self, expression: &str) -> Result<(), Error> {
        let quads = compile(&self.functions, &typed(expression))?.quads;
        let ty = quads.type_of(&quads.functions[quads.entry], printed(&quads));
        write_output(&format!("{}\n", quads.types.name_with(ty, "num")))
    }

    pub(super) fn show_quads(&self, expression: &str) -> Result<(), Error> {
        let program =
            compile(&self.functions, &typed(if expression.is_empty() { "0" } else { expression }))?;
        let quads = &program.quads;
        let named = |id: FunctionId| {
            std::iter::successors(Some(id), |&inner| {
                Some(quads.functions[inner].lambda_site?.parent)
            })
            .last()
        };
        let wanted =
            if let Operand::Function(function) = printed(quads) { function } else { quads.entry };
        let is_shown = |&id: &_| {
            if expression.is_empty() { id != quads.entry } else { named(id) == named(wanted) }
        };
        let listing = inspect::quads(
            &program,
            Some(&quads.functions.indices().filter(is_shown).collect::<Vec<_>>()),
        )?;
        // The comments number the lines of the whole session, which mean nothing to its user.
        write_output(
            &listing
                .split_inclusive('\n')
                .filter(|line| !line.starts_with("  #"))
                .collect::<String>(),
        )
    }
}

/// An entry is decoded as a file is.
pub(super) fn decoded(entry: &[u8]) -> Result<String, Error> {
    let source = Source::from_bytes(TYPED.to_owned(), entry)?;
    LAMBDISH.check_encoding(&source)?;
    Ok(source.text)
}

fn typed(text: &str) -> Piece {
    Piece { name: String::new(), text: text.to_owned(), file: TYPED.to_owned(), line: 1 }
}

fn split(source: Source) -> Result<(Vec<Piece>, Option<Piece>), Error> {
    let source = Arc::new(source);
    let pieces = lambdish_pieces(&source.text)
        .map_err(|errors| Error::in_source(Status::Rejected, &source, errors))?;
    let lines = Lines::of(&source.text);
    let piece = |name: String, span: Span| {
        let (line, range) = lines.around(span.start());
        // Spaces keep its columns, unless it shares a very long line with many others.
        let indent = source.text[range.start..span.start()].chars().take(200).count();
        Piece {
            name,
            text: " ".repeat(indent) + &source.text[span.range()],
            file: source.name.clone(),
            line,
        }
    };
    Ok((
        pieces.functions.into_iter().map(|(name, span)| piece(name, span)).collect(),
        pieces.entry.map(|span| piece(String::new(), span)),
    ))
}

fn compile(functions: &[Piece], entry: &Piece) -> Result<Program, Error> {
    let mut source = Source::new(TYPED.to_owned(), String::new());
    let starts = functions
        .iter()
        .chain([entry])
        .map(|piece| source.append(&piece.file, piece.line, &piece.text));
    let entry_start = starts.max().unwrap_or_default();
    Program::load_with_entry(source, entry_start)
}

/// The operand that holds the entry's value.
fn printed(program: &lamb_ir::Program) -> Operand {
    let mut ops = program.functions[program.entry].quads.iter().map(|quad| quad.op);
    ops.find_map(|op| if let Op::Print { value } = op { Some(value) } else { None })
        .expect("an entry prints its value")
}
