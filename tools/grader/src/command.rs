//! The command that starts another compiler. No shell ever sees it, so a file's name stays one
//! word.

use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};

/// The characters that a backslash escapes. There are none on Windows, whose paths are full of
/// backslashes.
const ESCAPABLE: &str = if cfg!(windows) { "" } else { " \t\n\"'\\$#|&;<>()*?`" };
const ESCAPABLE_IN_QUOTES: &str = if cfg!(windows) { "" } else { "\"\\$`" };
/// What may stand around a path inside a word, as in `cd '/my work' && ...`, `--file=/a` and
/// `/a:/b`. A piece is split by the next set only if it is no path as it is.
const PATH_DELIMITERS: [&str; 3] = ["\"'", " \t\n;&|()<>=,", ":"];

#[derive(Clone, Debug, PartialEq, serde::Deserialize)]
#[serde(try_from = "String")]
pub struct Command {
    /// The list is never empty.
    pub words: Vec<String>,
}

impl TryFrom<String> for Command {
    type Error = &'static str;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        Self::parse(&text)
    }
}

impl Command {
    /// Quotes group words as in a shell, and nothing else of a shell applies.
    pub fn parse(text: &str) -> Result<Self, &'static str> {
        let mut words = Vec::new();
        let mut word = None::<String>;
        let mut quote = None;
        let mut characters = text.chars().peekable();
        while let Some(character) = characters.next() {
            let escapable = if quote.is_some() { ESCAPABLE_IN_QUOTES } else { ESCAPABLE };
            match (character, quote) {
                (_, Some(open)) if character == open => quote = None,
                ('"' | '\'', None) => {
                    word.get_or_insert_default();
                    quote = Some(character);
                }
                (_, None) if character.is_ascii_whitespace() => words.extend(word.take()),
                ('\\', None | Some('"')) => {
                    let escaped = characters.next_if(|next| escapable.contains(*next));
                    word.get_or_insert_default().push(escaped.unwrap_or(character));
                }
                _ => word.get_or_insert_default().push(character),
            }
        }
        words.extend(word);
        match quote {
            Some(_) => Err("a quote in the command is never closed"),
            None if words.is_empty() => Err("the command is empty"),
            None => Ok(Self { words }),
        }
    }

    /// What to tell someone whose command looks as if it were meant for a shell.
    pub fn shell_hint(&self) -> Option<String> {
        let is_operator = |word: &&String| {
            ["|", "||", "&&", "<", ">", ">>", "2>", "2>&1"].contains(&word.as_str())
        };
        let operator = self.words.iter().find(is_operator)?;
        Some(format!(
            "no shell runs the command, so `{operator}` is only an argument; put the command in a script, or write `sh -c '... \"$0\"' {{}}`"
        ))
    }

    pub fn has_placeholder(&self, placeholder: &str) -> bool {
        self.words.iter().any(|word| word.contains(placeholder))
    }

    /// The files and folders that the command names, as words or inside them.
    pub(crate) fn paths(&self) -> Vec<PathBuf> {
        let mut paths = Vec::new();
        self.with_paths(|path, _| {
            paths.push(path.to_owned());
            None
        });
        paths
    }

    /// Replaces each of those paths for which `moved` gives another. It is also told whether the
    /// path is a whole word.
    pub(crate) fn with_paths(&self, mut moved: impl FnMut(&Path, bool) -> Option<PathBuf>) -> Self {
        let rewrite = |word: &String| {
            replace_paths(word, &PATH_DELIMITERS, &mut |path| {
                moved(path, path.as_os_str() == word.as_str())
            })
        };
        Self { words: self.words.iter().map(rewrite).collect() }
    }

    /// The words, with each `{}` replaced by a file, and each `{dir}` by a folder if one is given.
    pub fn filled(&self, file: &Path, folder: Option<&Path>) -> Vec<OsString> {
        let with_folder = |part: &str| match folder {
            Some(folder) => {
                part.split("{dir}").map(OsStr::new).collect::<Vec<_>>().join(folder.as_os_str())
            }
            None => part.into(),
        };
        let fill = |word: &String| {
            word.split("{}").map(with_folder).collect::<Vec<_>>().join(file.as_os_str())
        };
        self.words.iter().map(fill).collect()
    }

    /// Without a `{}`, the file goes last.
    pub fn with_file(&self, file: &Path, folder: Option<&Path>) -> Vec<OsString> {
        let last = (!self.has_placeholder("{}")).then(|| file.into());
        self.filled(file, folder).into_iter().chain(last).collect()
    }
}

fn replace_paths(
    text: &str,
    delimiters: &[&str],
    moved: &mut dyn FnMut(&Path) -> Option<PathBuf>,
) -> String {
    let path = Path::new(text);
    // A lone `/` is more likely a division sign than the root folder.
    if path.parent().is_some() && path.exists() {
        return moved(path).map_or(text.to_owned(), |path| path.to_string_lossy().into_owned());
    }
    let [coarse, finer @ ..] = delimiters else { return text.to_owned() };
    let is_delimiter = |character: char| coarse.contains(character);
    let pieces = text.split_inclusive(is_delimiter).map(|piece| {
        let body = piece.trim_end_matches(is_delimiter);
        replace_paths(body, finer, moved) + &piece[body.len()..]
    });
    pieces.collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn words(text: &str) -> Vec<String> {
        Command::parse(text).expect("the command is sound").words
    }

    #[cfg(windows)]
    #[test]
    fn a_backslash_is_always_itself() {
        assert_eq!(
            words(r#"\\host\c$\(old)\c.exe "C:\my work\" '"'"#),
            [r"\\host\c$\(old)\c.exe", r"C:\my work\", "\""]
        );
    }

    #[cfg(unix)]
    #[test]
    fn quotes_group_and_a_backslash_escapes_only_what_is_special() {
        assert_eq!(
            words(r#"a "b c"'d\"' '' e\ f "\"\n""#),
            ["a", r#"b cd\""#, "", "e f", r#""\n"#]
        );
        assert_eq!(
            words(r"py C:\Users\x\.a\c.py #1 c#"),
            ["py", r"C:\Users\x\.a\c.py", "#1", "c#"]
        );
        assert!(Command::parse("a 'b").is_err() && Command::parse(" ").is_err());
    }

    #[test]
    fn a_name_that_holds_a_placeholder_is_not_filled_again() {
        let command = Command::parse("{dir}/run --file={}").expect("the command is sound");
        let filled = command.with_file(Path::new("{dir}"), Some(Path::new("a {}")));
        assert_eq!(filled, ["a {}/run", "--file={dir}"]);
    }
}
