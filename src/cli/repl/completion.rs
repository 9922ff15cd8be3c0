//! Tab completion of commands, names, and the files after `:load`.

use lamb_frontend::{Language, lambdish_words};
use rustyline::completion::{Completer, FilenameCompleter, Pair};
use rustyline::highlight::Highlighter;
use rustyline::hint::Hinter;
use rustyline::validate::Validator;
use rustyline::{Context, Helper};

use super::command;

pub(super) struct Completion {
    /// In alphabetical order.
    names: Vec<String>,
}

impl Completion {
    pub(super) fn of<'a>(functions: impl Iterator<Item = &'a str>) -> Self {
        let mut names: Vec<String> = functions.map(str::to_owned).collect();
        names.extend(lambdish_words().map(str::to_owned));
        names.sort();
        Self { names }
    }

    /// Returns where the word before the cursor starts, and its possible completions.
    ///
    /// Windows sends pasted text as key presses, so a Tab may be part of the text. It is therefore
    /// inserted as it is, unless it follows an unfinished word outside a string.
    fn words(&self, typed: &str) -> (usize, Vec<&str>) {
        let entry = typed.trim_start();
        let (start, mut words) = if entry.starts_with(':') && !entry.contains(char::is_whitespace) {
            (typed.len() - entry.len(), command::NAMES.to_vec())
        } else {
            (start_of_last_word(typed), self.names.iter().map(String::as_str).collect())
        };
        let begun = &typed[start..];
        words.retain(|word| word.starts_with(begun));
        if begun.is_empty() || words.is_empty() || words.contains(&begun) {
            return (typed.len(), vec!["\t"]);
        }
        (start, words)
    }
}

/// Returns the start of the name or keyword that ends the line, or else the line's length.
fn start_of_last_word(line: &str) -> usize {
    let code = command::split(line).map_or(line, |(_, rest)| rest);
    // A string that is still open is a lexical error.
    let tokens = Language::LAMBDISH.tokens(code).unwrap_or_default();
    match tokens.last() {
        Some(&("name" | "keyword", word)) if word.end() == code.len() && line.ends_with(code) => {
            line.len() - word.range().len()
        }
        Some(_) | None => line.len(),
    }
}

impl Completer for Completion {
    type Candidate = Pair;

    fn complete(
        &self,
        line: &str,
        cursor: usize,
        _: &Context<'_>,
    ) -> rustyline::Result<(usize, Vec<Pair>)> {
        let typed = &line[..cursor];
        if matches!(command::split(typed), Some(("load" | "l", _)))
            && typed.trim_start().contains(' ')
        {
            // `:load` takes the rest of the line as it stands, so a space needs no escape.
            let (start, mut files) = FilenameCompleter::new().complete_path(line, cursor)?;
            files
                .iter_mut()
                .for_each(|file| file.replacement = file.replacement.replace("\\ ", " "));
            return Ok((start, files));
        }
        let (start, words) = self.words(typed);
        let pair = |word: &str| Pair { display: word.to_owned(), replacement: word.to_owned() };
        Ok((start, words.into_iter().map(pair).collect()))
    }
}

impl Hinter for Completion {
    type Hint = String;
}

impl Highlighter for Completion {}
impl Validator for Completion {}
impl Helper for Completion {}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_word_before_the_cursor_is_completed() {
        let completion = Completion::of(["half", "total"].into_iter());
        assert_eq!(completion.words("+(1, h"), (5, vec!["half", "head"]));
        assert_eq!(completion.words(":type to"), (6, vec!["total"]));
        assert_eq!(completion.words(" :q"), (1, vec![":quads", ":quit"]));
        assert_eq!(completion.words("\"é\" fu"), (5, vec!["func"]));
    }

    #[test]
    fn a_tab_in_pasted_text_stays_a_tab() {
        let completion = Completion::of(["half"].into_iter());
        for typed in
            ["", "\t", "+(1,", "func", "half", "zero", "\"ha", "1 // ha", ":type", ":type ha "]
        {
            assert_eq!(completion.words(typed), (typed.len(), vec!["\t"]), "{typed}");
        }
    }
}
