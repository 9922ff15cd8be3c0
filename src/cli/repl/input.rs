//! Reads whole entries: with an editor and a history at a terminal, and plainly from a pipe.

use std::io::{self, BufRead, IsTerminal};
use std::path::PathBuf;

use lamb_driver::decode::decode;
use lamb_driver::{Error, Status};
use lamb_frontend::is_unfinished_lambdish;
use rustyline::error::ReadlineError;
use rustyline::history::DefaultHistory;
use rustyline::{CompletionType, Config, Editor};

use super::completion::Completion;

const HISTORY_LENGTH: usize = 1000;

pub(super) enum Input {
    Terminal(Box<Editor<Completion, DefaultHistory>>),
    Pipe,
}

enum Line {
    Text(String),
    Interrupted,
    End,
}

impl Input {
    pub(super) fn open() -> Result<Self, Error> {
        if !io::stdin().is_terminal() {
            return Ok(Self::Pipe);
        }
        let config = Config::builder()
            .max_history_size(HISTORY_LENGTH)
            .map_err(terminal_error)?
            .completion_type(CompletionType::List)
            .build();
        let mut editor = Editor::with_config(config).map_err(terminal_error)?;
        // There is none at first, and a session works without one.
        history_file().iter().for_each(|file| _ = editor.load_history(file));
        crate::cli::tell(concat!(
            "Lambdish, in lamb ",
            env!("CARGO_PKG_VERSION"),
            ". Type :help for help."
        ));
        Ok(Self::Terminal(Box::new(editor)))
    }

    /// Lines up to the end of a command, function or expression. `None` at the end of the input.
    /// Tab completes the names of `functions`, among others.
    pub(super) fn next<'a>(
        &mut self,
        functions: impl Iterator<Item = &'a str>,
    ) -> Result<Option<String>, Error> {
        if let Self::Terminal(editor) = self {
            editor.set_helper(Some(Completion::of(functions)));
        }
        let mut entry = String::new();
        loop {
            match self.line(if entry.is_empty() { "lamb> " } else { " ...> " })? {
                Line::Text(line) => entry += &line,
                Line::Interrupted => entry.clear(),
                Line::End => return Ok((!entry.is_empty()).then_some(entry)),
            }
            let code = super::command(&entry).map_or(&entry[..], |(name, rest)| {
                if matches!(name, "type" | "t" | "quads") { rest } else { "" }
            });
            if entry.trim().is_empty() {
                entry.clear();
            } else if is_unfinished_lambdish(code) {
                entry.push('\n');
            } else {
                self.remember(&entry);
                return Ok(Some(entry));
            }
        }
    }

    fn line(&mut self, prompt: &str) -> Result<Line, Error> {
        let Self::Terminal(editor) = self else {
            let mut bytes = Vec::new();
            let length = io::stdin()
                .lock()
                .read_until(b'\n', &mut bytes)
                .map_err(|cause| Error::io(Status::Unreadable, "read the input", &cause))?;
            let text =
                decode(&bytes).unwrap_or_else(|_| String::from_utf8_lossy(&bytes).into_owned());
            return Ok(if length == 0 {
                Line::End
            } else {
                Line::Text(text.trim_end_matches('\n').to_owned())
            });
        };
        match editor.readline(prompt) {
            Ok(text) => Ok(Line::Text(text)),
            Err(ReadlineError::Interrupted) => Ok(Line::Interrupted),
            Err(ReadlineError::Eof) => Ok(Line::End),
            Err(error) => Err(terminal_error(error)),
        }
    }

    fn remember(&mut self, entry: &str) {
        let Self::Terminal(editor) = self else { return };
        _ = editor.add_history_entry(entry);
        if let Some(file) = history_file() {
            file.parent().iter().for_each(|folder| _ = std::fs::create_dir_all(folder));
            _ = editor.append_history(&file);
        }
    }
}

fn history_file() -> Option<PathBuf> {
    Some(lamb_system::state_folder()?.join("lamb").join("history"))
}

fn terminal_error(cause: ReadlineError) -> Error {
    Error::new(Status::Unreadable, format!("cannot read from the terminal: {cause}"))
}
