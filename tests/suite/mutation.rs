//! A damaged source, object file or `.quads` file gives diagnostics, or a program that both back ends agree on.

use std::panic::{AssertUnwindSafe, catch_unwind};

use lamb_driver::Source;
use lamb_frontend::Language;
use lamb_ir::quads::{self, Listing};
use lamb_ir::{IntRange, Verified};

use crate::backends::{Comparison, compare};
use crate::classic::{built, imperative_languages, loaded};
use crate::process::files_under;
use crate::seeds::seeds;

const STRAYS: [&str; 12] =
    ["(", ")", "[", "\"", "'", "-", "0", "-1", "99999999999999999999", "\n", "é", "/*"];

#[test]
fn sources() {
    for language in Language::ALL {
        check(language.extension(), &cases(language.extension()), 1500, |text| {
            language.compile(text).ok()
        });
    }
}

#[test]
fn object_files() {
    check("obj", &cases("obj"), 6000, |text| lamb_ir::obj::read(text).ok());
}

#[test]
fn classic_object_files() {
    for language in imperative_languages() {
        let files =
            cases(language.extension()).into_iter().filter_map(|text| built(language, &text));
        check("obj", &files.map(squeezed).collect::<Vec<_>>(), 1500, |text| {
            loaded(language, text).ok()
        });
    }
}

#[test]
fn quads_files() {
    let programs = Language::ALL.into_iter().flat_map(|language| {
        cases(language.extension()).into_iter().filter_map(move |text| language.compile(&text).ok())
    });
    let texts = programs
        .map(|program| quads::write(&Listing::of(&program), &|_| (1, String::new())).unwrap());
    let texts: Vec<_> = texts.filter(|text| text.len() < 20_000).map(squeezed).collect();
    check("quads", &texts, 4000, |text| quads::read(text, IntRange::Bits64).ok());
}

/// Removes the padding between columns, so that a mutation more often hits a word.
fn squeezed(text: String) -> String {
    text.split(' ').filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ")
}

fn cases(extension: &str) -> Vec<String> {
    files_under("tests/conformance", &[extension])
        .iter()
        .map(|path| std::fs::read_to_string(path).unwrap())
        .collect()
}

fn check(
    extension: &str,
    texts: &[String],
    count: u64,
    compile: impl Fn(&str) -> Option<Verified>,
) {
    let name = &format!("mutant.{extension}");
    let mut accepted = 0;
    let mut refused = 0;
    for seed in seeds(count) {
        let mut random = fastrand::Rng::with_seed(seed);
        let mutant = mutate(random.choice(texts).unwrap(), &mut random);
        match catch_unwind(AssertUnwindSafe(|| is_accepted(name, &mutant, &compile))) {
            Ok(true) => accepted += 1,
            Ok(false) => refused += 1,
            Err(_) => panic!("seed {seed} gives:\n{mutant}"),
        }
    }
    assert!(
        accepted * 50 > refused && refused * 50 > accepted,
        "{accepted} accepted and {refused} refused"
    );
}

/// A mutant that `compile` accepts must run alike on both back ends. One that it refuses must be refused
/// by `lamb` too, with an error that names the file.
fn is_accepted(name: &str, mutant: &str, compile: impl Fn(&str) -> Option<Verified>) -> bool {
    if let Some(program) = compile(mutant) {
        let Comparison { expected, mismatch, .. } = compare(&program);
        assert_eq!(mismatch, None, "the interpreter gives {expected:?}");
        return true;
    }
    // Decoding drops a byte-order mark and converts line ends, which may mend the text.
    let decoded = Source::from_bytes(name.to_owned(), mutant.as_bytes());
    let is_mended = decoded.is_ok_and(|source| compile(&source.text).is_some());
    let error = lamb::Program::compile(name, mutant).err().map(|error| error.to_string());
    let is_reported = error.as_ref().map(|text| text.starts_with("error: ") && text.contains(name));
    assert_eq!(is_reported, (!is_mended).then_some(true), "{error:?}");
    false
}

fn mutate(text: &str, random: &mut fastrand::Rng) -> String {
    let mut pieces =
        if random.u8(..5) == 0 { text.split_inclusive('\n').collect() } else { tokens(text) };
    for _ in 0..random.usize(1..=2).min(pieces.len()) {
        let at = random.usize(..pieces.len());
        let other = random.usize(..pieces.len());
        let class = |piece: &str| {
            [char::is_numeric, char::is_alphabetic, char::is_whitespace]
                .map(|is| piece.chars().next().map(is))
        };
        let alike: Vec<&str> =
            pieces.iter().copied().filter(|piece| class(piece) == class(pieces[at])).collect();
        match random.u8(..10) {
            0 => pieces[at] = "",
            1 => pieces.insert(at, pieces[other]),
            2 => pieces.swap(at, other),
            3 => pieces[at] = random.choice(STRAYS).unwrap(),
            _ => pieces[at] = random.choice(alike).unwrap(),
        }
    }
    pieces.concat()
}

/// Splits a text into words and single other characters.
fn tokens(mut text: &str) -> Vec<&str> {
    let mut pieces = Vec::new();
    while let Some(first) = text.chars().next() {
        let word = text.find(|each: char| !each.is_alphanumeric()).unwrap_or(text.len());
        let (piece, rest) = text.split_at(word.max(first.len_utf8()));
        pieces.push(piece);
        text = rest;
    }
    pieces
}
