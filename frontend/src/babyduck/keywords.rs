//! Which words are reserved in a file, and how that file spells each keyword.

use super::lexer;
use crate::dialect::{Role, Roles, Spellings};
use crate::syntax::{Stream, Token, Vocabulary};

/// The usual words of these roles are reserved: the English ones, or in a Spanish file the Spanish
/// ones. No other word is, so no program loses a name when lamb learns a new word.
const RESERVED: [Role; 12] = [
    Role::Program,
    Role::Var,
    Role::Int,
    Role::Float,
    Role::Void,
    Role::Main,
    Role::End,
    Role::If,
    Role::Else,
    Role::While,
    Role::Do,
    Role::Print,
];

/// The terminals that only some dialects use. `words.rs` says when a token becomes one.
const VARIANTS: &[&str] = &[
    "then",
    "else_if",
    "end_if",
    "end_while",
    "end_function",
    "function",
    "bare main",
    "bare_function",
    "vars",
    ".",
    ";else",
    ";closer",
    ";spare",
];

/// Returns the role that a word always has, if it is reserved. Spanish files reserve `var` too.
pub(super) fn reserved(word: &str, is_spanish: bool) -> Option<Role> {
    let usual = RESERVED.into_iter().find(|role| role.usual_word(is_spanish) == word);
    usual.or((word == Role::Var.usual_word(false)).then_some(Role::Var))
}

/// The first word decides. Where that is in neither language, most of the keywords do.
pub(super) fn is_spanish(source: &str) -> bool {
    match lexer::words(source).next() {
        Some(first) if first == Role::Program.usual_word(true) => true,
        Some(first) if first == Role::Program.usual_word(false) => false,
        Some(_) | None => lead_of_spanish(lexer::words(source)) > 1,
    }
}

/// Returns how many more of these words are Spanish keywords than English ones.
pub(super) fn lead_of_spanish<'s>(words: impl Iterator<Item = &'s str>) -> isize {
    let lead = |word: &str| {
        let word = word.to_ascii_lowercase();
        isize::from(reserved(&word, true).is_some()) - isize::from(reserved(&word, false).is_some())
    };
    words.map(lead).sum()
}

/// Returns the role of a terminal. Some roles have several, so that the grammar stays LR(1).
fn role_of(terminal: &str) -> Option<Role> {
    match terminal {
        "bare main" => Some(Role::Main),
        "vars" => Some(Role::Var),
        _ => Role::named(terminal),
    }
}

/// Returns each keyword that is written in a file, with its position and its role.
pub(super) fn written<'s>(stream: Stream<'_, 's>) -> impl Iterator<Item = (usize, Role, &'s str)> {
    (0..stream.tokens.len()).filter_map(move |at| {
        let Token::Fixed(terminal) = stream.tokens[at].0 else { return None };
        let word = Some(stream.text(at)).filter(|word| word.starts_with(is_word_start))?;
        // The parser takes the `do` of a `while` for a `then`.
        let is_do = terminal == "then" && Roles::of(word, &Spellings::new()).has(Role::Do);
        Some((at, if is_do { Role::Do } else { role_of(terminal)? }, word))
    })
}

fn is_word_start(character: char) -> bool {
    character.is_alphabetic() || character == '_'
}

/// Messages spell a keyword as the file does, else as `further` does, else in the file's language.
pub(super) fn vocabulary<'s>(stream: Stream<'_, 's>, further: &'s Spellings) -> Vocabulary<'s> {
    let mut own: Vec<(Role, &str)> = Vec::new();
    for (_, role, word) in written(stream) {
        if own.iter().all(|&(known, _)| known != role) {
            own.push((role, word));
        }
    }
    let is_spanish = lead_of_spanish(own.iter().map(|&(_, word)| word)) > 0;
    let spelling = |role: Role| {
        let in_file = own.iter().find(|&&(known, _)| known == role).map(|&(_, word)| word);
        let in_options = further.get(&role).and_then(|words| words.first());
        let word = in_file.or(in_options.map(String::as_str));
        (role.name(), word.unwrap_or(role.usual_word(is_spanish)))
    };
    let not_equal = stream.tokens.iter().position(|(token, _)| token.is("!="));
    let not_equal = not_equal.map(|at| ("!=", stream.text(at)));
    Vocabulary {
        language: if is_spanish { "Patito" } else { "BabyDuck" },
        spellings: Role::all().map(spelling).chain(not_equal).collect(),
        // The `do` of a `while` loop is the same terminal as the `then` of an `if`.
        synonyms: &[("then", "do")],
        variants: VARIANTS,
        written_roles: Some(own.iter().map(|&(role, _)| role).collect()),
    }
}
