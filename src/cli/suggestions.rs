//! Adds a tip to clap's error when the user types a file, or another tool's word, as the command.

use std::path::Path;

use clap::builder::StyledStr;
use clap::error::{ContextKind, ContextValue};
use lamb_driver::render::printable;

/// What other tools call lamb's commands.
const SYNONYMS: [(&str, &[&str]); 6] = [
    ("fmt", &["format", "indent"]),
    ("build", &["compile", "make"]),
    ("run", &["exec", "execute", "interpret", "start"]),
    ("check", &["lint", "verify"]),
    ("repl", &["shell", "console"]),
    ("serve", &["playground", "web"]),
];

pub(super) fn added_to(mut error: clap::Error) -> clap::Error {
    let Some(ContextValue::String(word)) = error.get(ContextKind::InvalidSubcommand) else {
        return error;
    };
    let synonym = SYNONYMS.iter().find(|(_, words)| words.contains(&word.as_str()));
    let tip = match synonym {
        Some((command, _)) => format!("the command for that is `lamb {command}`"),
        None if Path::new(word).extension().is_some() || Path::new(word).is_file() => {
            let file = lamb_system::quoted(word);
            format!("to run this program, write `lamb run {}`", printable(&file))
        }
        None => return error,
    };
    error.remove(ContextKind::SuggestedSubcommand);
    error.insert(ContextKind::Suggested, ContextValue::StyledStrs(vec![StyledStr::from(tip)]));
    error
}
