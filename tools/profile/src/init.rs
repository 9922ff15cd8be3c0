//! Drafts a `lamb.toml` from a student's programs, for `lamb init`.

use lamb_frontend::dialect::{Dialect, Role};
use lamb_frontend::{FoundWord, Language, Options, Unit, dialect_of, infer};

use crate::ProfileFile;

pub struct Draft {
    pub text: String,
    /// A sentence for each thing that the programs need.
    pub findings: Vec<String>,
    /// What the text gives the front end.
    pub options: Options,
}

const DIVISION: &str = "\
# Programs do not show what 7 / 2 is. By default it is 3.5 where a float is wanted, and else 3.
# int_division = \"standard\"   # always 3; \"float\" is always 3.5
";

pub fn draft(programs: &[&str]) -> Draft {
    let language = Language::BABYDUCK;
    let inference = infer(programs);
    let words = inference.spellings();
    let options = Options { words, allows: inference.allows.clone(), ..Options::default() };
    let units = programs.iter().map(|text| Unit::new(text, &options));
    let valid: Vec<_> = units.filter(|&unit| language.compile(unit).is_ok()).collect();
    let dialect = dialect_of(&valid);

    let mut file = ProfileFile::new(language, &dialect);
    file.allows = inference.allows.clone();
    // The language differs, so that its line is kept.
    let usual = ProfileFile::new(Language::LAMBDISH, &Dialect::default());
    let brief = file.to_brief_toml(&usual);
    let (keys, tables) = brief.split_at(brief.find("\n[").map_or(brief.len(), |end| end + 1));
    let tables: String = tables.lines().map(|line| annotated(line, &inference.words)).collect();

    let has_role = |found: &FoundWord, role: Role| {
        dialect.words.get(&role).is_some_and(|words| words.contains(&found.word))
    };
    let of_word = |found: &FoundWord| {
        // The search cannot tell `then` from `do`, but the parsed programs can.
        let role =
            [found.role, Role::Then, Role::Do].into_iter().find(|&role| has_role(found, role));
        let guess =
            found.rival.map(|rival| format!(", though that is a guess: it could be `{rival}`"));
        format!(
            "`{}` is the word for `{}`{}",
            found.word,
            role.unwrap_or(found.role),
            guess.unwrap_or_default()
        )
    };
    let mut found: Vec<_> = inference.words.iter().collect();
    found.sort_by_key(|found| found.role);
    let allowed =
        inference.allows.iter().map(|each| format!("the programs need `{each}` to be allowed"));
    Draft {
        text: format!("{keys}\n{DIVISION}{tables}"),
        findings: found.into_iter().map(of_word).chain(allowed).collect(),
        options: file.options(),
    }
}

/// Sets a table apart, and marks a word whose role is a guess.
fn annotated(line: &str, words: &[FoundWord]) -> String {
    let is_on_line = |found: &&FoundWord| line.starts_with(&format!("{} = [", found.role));
    let rival = words.iter().filter(is_on_line).find_map(|found| found.rival);
    let remark = rival.map(|rival| format!("   # a guess: it could be `{rival}`"));
    let gap = if line.starts_with('[') { "\n" } else { "" };
    format!("{gap}{line}{}\n", remark.unwrap_or_default())
}
