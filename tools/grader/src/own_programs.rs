//! Finds the BabyDuck programs that come with a compiler. They show its dialect before any probe.

use std::path::{Path, PathBuf};

use lamb_frontend::dialect::{Dialect, Role};
use lamb_frontend::{Language, Options, Unit, dialect_of, infer};

use crate::files::{files_in, small_text};

const MAX_PROGRAMS: usize = 12;
/// Programs are often strings in a file of tests.
const STRING_MARKS: [&str; 3] = ["\"\"\"", "'''", "`"];
/// In other languages, a line that starts with one of these looks like a program's header.
const OTHER_HEADERS: [&str; 8] =
    ["package", "import", "using", "use", "mod", "grammar", "class", "module"];

#[derive(Default)]
pub(crate) struct OwnPrograms {
    /// Each is valid for lamb, though the compiler may refuse it.
    pub(crate) texts: Vec<String>,
    options: Options,
}

impl OwnPrograms {
    /// Looks in the first of the folders that has any.
    pub(crate) fn find(folders: &[PathBuf]) -> Self {
        let mut found = folders.iter().map(|folder| Self::in_folder(folder));
        found.find(|own| !own.texts.is_empty()).unwrap_or_default()
    }

    fn in_folder(folder: &Path) -> Self {
        let mut texts: Vec<String> = Vec::new();
        for text in files_in(folder).iter().filter_map(|file| small_text(&folder.join(file))) {
            let strings = STRING_MARKS.iter().flat_map(|mark| text.split(mark).skip(1).step_by(2));
            texts.extend(
                [&*text]
                    .into_iter()
                    .chain(strings)
                    .filter(|piece| header_word(piece).is_some())
                    .map(str::to_owned),
            );
        }
        let has_known_header = |text: &String| {
            header_word(text)
                .is_some_and(|word| Role::Program.known_words().contains(&&*word.to_lowercase()))
        };
        if texts.iter().any(has_known_header) {
            texts.retain(has_known_header);
        }
        // The longest show the most, and are the least likely to be tests of an error.
        texts.sort_by(|one, other| other.len().cmp(&one.len()).then(one.cmp(other)));
        texts.dedup();
        texts.truncate(MAX_PROGRAMS);
        let inference = infer(&Vec::from_iter(texts.iter().map(String::as_str)));
        let options = Options {
            words: inference.spellings(),
            allows: inference.allows,
            ..Options::default()
        };
        texts.retain(|text| Language::BABYDUCK.outline(Unit::new(text, &options)).is_ok());
        // Where they differ the last one counts.
        texts.reverse();
        Self { texts, options }
    }

    pub(crate) fn dialect<'a>(&self, texts: impl IntoIterator<Item = &'a String>) -> Dialect {
        dialect_of(&Vec::from_iter(texts.into_iter().map(|text| Unit::new(text, &self.options))))
    }
}

/// The first word of a text that starts like `program name;`.
fn header_word(text: &str) -> Option<&str> {
    let is_code = |line: &&str| line.starts_with(char::is_alphabetic);
    let (header, _) = text.lines().map(str::trim).find(is_code)?.split_once([';', ':'])?;
    let [word, name] = Vec::from_iter(header.split_whitespace())[..] else { return None };
    let is_name =
        |word: &str| word.chars().all(|each| each.is_alphanumeric() || "_-".contains(each));
    (is_name(word) && is_name(name) && !OTHER_HEADERS.contains(&word)).then_some(word)
}
