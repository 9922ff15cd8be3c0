//! Reads the REPL's input, with line editing and a history if it comes from a terminal.

use std::collections::VecDeque;
use std::io::{self, BufRead, IsTerminal};
use std::path::PathBuf;

use lamb_driver::decode::with_lf_line_ends;
use lamb_driver::{Error, Status};
use lamb_frontend::is_unfinished_lambdish;
use rustyline::error::ReadlineError;
use rustyline::history::DefaultHistory;
use rustyline::{CompletionType, Config, Editor};

use super::command;
use super::completion::Completion;
use crate::cli::output::tell;

const HISTORY_LENGTH: usize = 1000;

pub(super) enum Input {
    Terminal {
        editor: Box<Editor<Completion, DefaultHistory>>,
        /// A paste arrives whole. Its lines wait here, and are taken as if they were typed.
        waiting: VecDeque<String>,
    },
    Pipe,
}

enum Line {
    /// A line without its line end. One from a pipe may not be UTF-8.
    Text(Vec<u8>),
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
        // The file does not exist at first, and the REPL works without it.
        history_file().iter().for_each(|file| _ = editor.load_history(file));
        tell(concat!("Lambdish, in lamb ", env!("CARGO_PKG_VERSION"), ". Type :help for help."));
        Ok(Self::Terminal { editor: Box::new(editor), waiting: VecDeque::new() })
    }

    /// Reads lines until they make a whole command, function or expression. Returns `None` at the
    /// end of the input. Tab completes keywords and the names in `functions`.
    pub(super) fn next<'a>(
        &mut self,
        functions: impl Iterator<Item = &'a str>,
    ) -> Result<Option<Vec<u8>>, Error> {
        if let Self::Terminal { editor, .. } = self {
            editor.set_helper(Some(Completion::of(functions)));
        }
        let mut entry = Vec::new();
        loop {
            match self.line(if entry.is_empty() { "lamb> " } else { " ...> " })? {
                Line::Text(line) => entry.extend(line),
                Line::Interrupted => entry.clear(),
                Line::End => return Ok((!entry.is_empty()).then_some(entry)),
            }
            let text = String::from_utf8_lossy(&entry);
            let code = command::split(&text).map_or(&text[..], |(name, rest)| {
                if matches!(name, "type" | "t" | "quads" | "time") { rest } else { "" }
            });
            if text.trim().is_empty() {
                entry.clear();
            } else if is_unfinished_lambdish(code) {
                entry.push(b'\n');
            } else {
                self.remember(&text);
                return Ok(Some(entry));
            }
        }
    }

    /// Drops the rest of a paste, as Ctrl-C drops what was typed ahead.
    pub(super) fn drop_waiting_lines(&mut self) {
        if let Self::Terminal { waiting, .. } = self {
            waiting.clear();
        }
    }

    fn line(&mut self, prompt: &str) -> Result<Line, Error> {
        let Self::Terminal { editor, waiting } = self else {
            let line = io::stdin().lock().split(b'\n').next().transpose();
            let line =
                line.map_err(|cause| Error::io(Status::Unreadable, "read the input", &cause))?;
            return Ok(line.map_or(Line::End, Line::Text));
        };
        if waiting.is_empty() {
            match editor.readline(prompt) {
                Ok(text) => waiting.extend(with_lf_line_ends(&text).lines().map(str::to_owned)),
                Err(ReadlineError::Interrupted) => return Ok(Line::Interrupted),
                Err(ReadlineError::Eof) => return Ok(Line::End),
                Err(error) => return Err(terminal_error(error)),
            }
        }
        Ok(Line::Text(waiting.pop_front().unwrap_or_default().into_bytes()))
    }

    fn remember(&mut self, entry: &str) {
        let Self::Terminal { editor, .. } = self else { return };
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
