//! Finds the error messages among what a compiler writes, and tells a crash from a refusal.

use std::collections::BTreeSet;

/// Parts of words that error messages have, in English and Spanish, and in those of parser
/// generators.
const SIGNS: [&str; 19] = [
    "error",
    "undeclared",
    "not declared",
    "already declared",
    "no declarad",
    "incompatible",
    "exception",
    "illegal",
    "ilegal",
    "unexpected",
    "inesperad",
    "invalid",
    "inválid",
    "mismatch",
    "extraneous",
    "missing",
    "no viable",
    "panic",
    "segmentation",
];

/// Those of them that lexers and parsers use.
const SYNTAX_SIGNS: [&str; 10] = [
    "syntax",
    "sintax",
    "sintáct",
    "illegal",
    "expect",
    "esperad",
    "mismatched input",
    "missing '",
    "no viable",
    "token",
];

/// What the runtimes of common languages say when a compiler itself goes wrong.
const CRASHES: [&str; 22] = [
    "AttributeError",
    "IndexError: list",
    "IndexError: pop from",
    "UnboundLocalError",
    "RecursionError",
    "'NoneType'",
    "unsupported operand type(s) for",
    "' object is not subscriptable",
    "' object is not iterable",
    "Cannot read propert",
    "Cannot set propert",
    "Maximum call stack",
    "NullPointerException",
    "NullReferenceException",
    "ClassCastException",
    "EmptyStackException",
    "nil pointer dereference",
    "interface conversion",
    "called `Option::unwrap()`",
    "overflowed its stack",
    "Segmentation fault",
    "core dumped",
];

/// Compilers say these on purpose too, so they count only in a `TypeError` of JavaScript.
const JAVASCRIPT_CRASHES: [&str; 2] = ["is not a function", "is not iterable"];
const LINE_WORDS: [&str; 5] = ["line", "lineno", "línea", "linea", "renglón"];
const PYTHON_TRACEBACK: &str = "Traceback (most recent call last)";

pub(crate) fn complaints(text: &str) -> impl Iterator<Item = &str> {
    text.lines().map(str::trim).filter(|line| {
        let line = line.to_lowercase();
        SIGNS.iter().any(|sign| line.contains(sign))
    })
}

/// Whether a run complains more than a sound program's did: in more lines, or where that said
/// `0 errors`, with another number.
pub(crate) fn complains_more(usual: &[String], output: &str, errors: &str) -> bool {
    let own: Vec<&str> = complaints(output).chain(complaints(errors)).collect();
    let has_zero = |line: &str| {
        line.split(|each: char| !each.is_alphanumeric() && each != '.')
            .any(|word| word.trim_end_matches('.') == "0")
    };
    let has_counted = |line: &&str| {
        let was_zero =
            |usual: &String| has_zero(usual) && generalised(usual, "") == generalised(line, "");
        !has_zero(line) && usual.iter().any(was_zero)
    };
    own.len() > usual.len() || own.iter().any(has_counted)
}

pub(crate) fn is_about_syntax(complaint: &str) -> bool {
    let complaint = complaint.to_lowercase();
    SYNTAX_SIGNS.iter().any(|sign| complaint.contains(sign))
}

/// An exception that the compiler raises on purpose is a refusal like any other.
pub(crate) fn shows_crash(errors: &str) -> bool {
    let is_python = errors.contains(PYTHON_TRACEBACK);
    // Python also shows each exception that was caught on the way to the last.
    let errors = errors.rsplit(PYTHON_TRACEBACK).next().unwrap_or(errors);
    // Python raises this with the bare key, and people with a sentence.
    let is_bare_key =
        |line: &str| line.strip_prefix("KeyError: ").is_some_and(|key| !key.contains(' '));
    let is_javascript_crash = |line: &str| {
        line.contains("TypeError: ") && JAVASCRIPT_CRASHES.iter().any(|crash| line.contains(crash))
    };
    CRASHES.iter().any(|crash| errors.contains(crash))
        || errors.lines().any(|line| is_bare_key(line) || !is_python && is_javascript_crash(line))
}

/// Whether a compiler gave a syntax error of its own before any crash. A generated parser often
/// goes on after one, and the rest of the compiler then falls over the broken tree.
pub(crate) fn gives_syntax_error_first(output: &str, errors: &str) -> bool {
    let starts_crash = |line: &str| line.contains(PYTHON_TRACEBACK) || shows_crash(line);
    [output, errors].into_iter().any(|text| {
        let before_crash = text.lines().take_while(|line| !starts_crash(line));
        before_crash.flat_map(complaints).any(is_about_syntax)
    })
}

/// The one line that says best what went wrong.
pub(crate) fn gist<'a>(errors: &'a str, output: &'a str) -> &'a str {
    let is_exception = |line: &&str| {
        line.split_once(':').is_some_and(|(name, _)| {
            !name.contains(' ') && (name.ends_with("Error") || name.ends_with("Exception"))
        })
    };
    let exception = errors.lines().rfind(is_exception);
    let last = || errors.lines().rfind(|line| !line.trim().is_empty());
    exception
        .or_else(|| complaints(errors).next())
        .or_else(|| complaints(output).next())
        .or_else(last)
        .unwrap_or_default()
        .trim()
}

/// The numbers in a compiler's error messages that may be lines of the program. They are those
/// after the word "line" or, if there is no such word, all of them.
pub(crate) fn named_lines(errors: &str, output: &str) -> BTreeSet<usize> {
    // A traceback names lines too, but of the compiler's own source.
    let is_frame = |line: &&str| line.starts_with("File \"") || line.starts_with("at ");
    let messages = complaints(errors).chain(complaints(output)).chain([gist(errors, output)]);
    let text = messages.filter(|line| !is_frame(line)).collect::<Vec<_>>().join(" ").to_lowercase();
    let words: Vec<&str> =
        text.split(|each: char| !each.is_alphanumeric()).filter(|word| !word.is_empty()).collect();
    let labelled = words.windows(2).filter(|pair| LINE_WORDS.contains(&pair[0]));
    let labelled: BTreeSet<usize> = labelled.filter_map(|pair| pair[1].parse().ok()).collect();
    if labelled.is_empty() {
        words.iter().filter_map(|word| word.parse().ok()).collect()
    } else {
        labelled
    }
}

/// Removes from a message what depends on the program: numbers, paths, quotations and names. Two
/// programs that meet the same bug then give the same text.
pub(crate) fn generalised(message: &str, program: &str) -> String {
    let is_letter = |character: char| character.is_alphanumeric() || character == '_';
    let unquoted: String = message.split(['\'', '"', '`']).step_by(2).collect();
    let words = unquoted
        .split_whitespace()
        .filter(|word| !word.contains(['/', '\\']))
        .flat_map(|word| word.split(|each| !is_letter(each)));
    let own: BTreeSet<&str> = program.split(|each| !is_letter(each)).collect();
    let is_general = |word: &&str| {
        word.len() > 1 && !word.contains(|each: char| each.is_ascii_digit()) && !own.contains(word)
    };
    words.filter(is_general).collect::<Vec<_>>().join(" ")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_deliberate_exception_is_no_crash() {
        assert!(shows_crash("Traceback\nKeyError: 'total'\n"));
        assert!(!shows_crash("Traceback\nKeyError: 'total is not declared'\n"));
        let traceback = "Traceback (most recent call last):";
        assert!(!shows_crash(&format!("{traceback}\nKeyError: 'f'\n{traceback}\nUndeclared: f\n")));
        assert!(!shows_crash("Traceback\nTypeError: cannot assign float to int\n"));
    }

    #[test]
    fn a_message_that_shares_words_with_a_crash_is_no_crash() {
        for refusal in [
            "error: this is called, but it is not a function\n",
            "Semantic error: 'total' is not subscriptable\n",
            "line 3: total is not iterable\n",
            "error: unsupported operand types for +: bool and int\n",
            "Traceback (most recent call last):\nTypeError: total is not a function\n",
        ] {
            assert!(!shows_crash(refusal), "{refusal}");
        }
        for crash in [
            "TypeError: this.visitCall is not a function\r\n    at main.js:3\r\n",
            "TypeError: quads is not iterable\n",
            "TypeError: 'int' object is not subscriptable\n",
            "TypeError: 'int' object is not iterable\n",
            "TypeError: unsupported operand type(s) for +: 'int' and 'str'\n",
        ] {
            assert!(shows_crash(crash), "{crash}");
        }
    }

    #[test]
    fn one_fault_has_one_message_in_every_program() {
        let one = generalised("/tmp/a.duck:3: total is undefined near 'x'", "total = 1;");
        assert_eq!(one, generalised("/tmp/b.duck:12: count is undefined near ';'", "count = 1;"));
        assert_eq!(one, "is undefined near");
    }

    #[test]
    fn a_syntax_error_counts_only_if_it_comes_before_the_crash() {
        let crash = "Traceback (most recent call last):\n    error(token)\n\
                     AttributeError: 'Token' object has no attribute 'right'\n";
        assert!(!gives_syntax_error_first("", crash));
        assert!(!gives_syntax_error_first("", "java.lang.NullPointerException: token is null"));
        assert!(gives_syntax_error_first("", &format!("line 3:7 mismatched input '='\n{crash}")));
        assert!(gives_syntax_error_first("Syntax error at '='", crash));
    }

    #[test]
    fn the_line_of_an_error_is_not_its_column_nor_a_line_of_the_compiler() {
        assert_eq!(named_lines("line 3:7 mismatched input '9'", ""), [3].into());
        assert_eq!(named_lines("", "Error en la línea 12, columna 4"), [12].into());
        assert_eq!(named_lines("sample.duck:5: error: no such name", ""), [5].into());
        let traceback = "  File \"errors.py\", line 40, in fail\nTypeError: float in an int";
        assert_eq!(named_lines(traceback, ""), [].into());
    }

    #[test]
    fn a_count_of_errors_is_a_complaint_only_if_it_is_not_zero() {
        let usual = ["0 errors in 0.12 s".to_owned()];
        assert!(!complains_more(&usual, "0 errors in 0.31 s", ""));
        assert!(complains_more(&usual, "2 errors in 0.31 s", ""));
        assert!(complains_more(&usual, "0 errors in 0.31 s", "illegal character"));
    }
}
