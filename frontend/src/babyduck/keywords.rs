//! The keywords of BabyDuck, in English and in the Spanish of Patito.

use super::lexer;
use crate::syntax::Vocabulary;

/// Each terminal of the grammar, with its English and its Spanish spelling.
const KEYWORDS: [(&str, &str, &str); 17] = [
    ("program", "program", "programa"),
    ("var", "var", "vars"),
    ("int", "int", "entero"),
    ("float", "float", "flotante"),
    ("void", "void", "nula"),
    ("main", "main", "inicio"),
    ("end", "end", "fin"),
    ("if", "if", "si"),
    ("else", "else", "sino"),
    ("while", "while", "mientras"),
    ("do", "do", "haz"),
    ("print", "print", "escribe"),
    // The rest are not reserved: `words` decides where they are keywords.
    ("return", "return", "regresa"),
    ("read", "read", "lee"),
    // The word that leads from a condition to its body.
    ("then", "do", "haz"),
    // A `main` whose statements have no braces.
    ("bare main", "main", "inicio"),
    // A `var` that a `:` or braces follow.
    ("vars", "var", "vars"),
];
const RESERVED: usize = 12;

const VARIANTS: &[&str] = &["then", "bare main", "vars", "function", "."];

static ENGLISH: Vocabulary = Vocabulary {
    language: "BabyDuck",
    spelling: |terminal| KEYWORDS.iter().find(|row| row.0 == terminal).map(|row| row.1),
    variants: VARIANTS,
};

pub(super) static SPANISH: Vocabulary = Vocabulary {
    language: "Patito",
    spelling: |terminal| KEYWORDS.iter().find(|row| row.0 == terminal).map(|row| row.2),
    variants: VARIANTS,
};

pub(super) fn of(source: &str) -> &'static Vocabulary {
    if is_spanish(source) { &SPANISH } else { &ENGLISH }
}

/// The first word decides. Where that is itself the mistake, most of the reserved words do.
pub(super) fn is_spanish(source: &str) -> bool {
    let [(_, english, spanish), ..] = KEYWORDS;
    match lexer::words(source).next() {
        Some(first) if first == spanish => true,
        Some(first) if first == english => false,
        Some(_) | None => {
            let count = |is_spanish: bool| {
                lexer::words(source).filter(|word| reserved(word, is_spanish).is_some()).count()
            };
            count(true) > count(false) + 1
        }
    }
}

/// The terminal that a word always stands for, if it does. Spanish files may write `var` too.
pub(super) fn reserved(word: &str, is_spanish: bool) -> Option<&'static str> {
    let spells = |&&(terminal, english, spanish): &&(&str, &str, &str)| match is_spanish {
        true => word == spanish || word == english && terminal == "var",
        false => word == english,
    };
    KEYWORDS[..RESERVED].iter().find(spells).map(|row| row.0)
}

/// Whether a word may stand for an unreserved terminal. Spanish files may write the English one.
pub(super) fn may_mean(word: &str, terminal: &str, is_spanish: bool) -> bool {
    word == terminal || is_spanish && word == SPANISH.spell(terminal)
}
