//! Finds the examples in a program's comments, which `lamb test` checks.
//!
//! ```text
//! // > fib(10)
//! // 55
//! ```

use lamb_frontend::Language;

use crate::{Lines, Source};

#[derive(Debug, PartialEq, Eq)]
pub struct Example {
    pub line: usize,
    pub code: String,
    /// The lines below it, up to a blank one, the next example or the end of the comment.
    pub output: Vec<String>,
}

/// A line of a comment: its number, the marks and spaces that it starts with, and the rest.
type CommentLine<'a> = (usize, &'a str, &'a str);

pub fn examples(source: &Source, language: Language) -> Vec<Example> {
    let mut lines = comment_lines(source, language).into_iter().peekable();
    let mut examples = Vec::new();
    while let Some((line, margin, text)) = lines.next() {
        let Some(code) = code_of(text) else { continue };
        let mut output = Vec::new();
        while let Some(&(next, own_margin, text)) = lines.peek() {
            // Output may itself start with spaces or marks, so it loses only the prompt's margin.
            let whole = [own_margin, text].concat();
            let width =
                margin.len() + usize::from(!margin.ends_with(' ') && own_margin.ends_with(' '));
            let printed = whole.get(width.min(own_margin.len())..).unwrap_or(text).trim_end();
            if next != line + 1 + output.len() || printed.is_empty() || code_of(text).is_some() {
                break;
            }
            output.push(printed.to_owned());
            lines.next();
        }
        examples.push(Example { line, code: code.trim().to_owned(), output });
    }
    examples
}

/// Returns what follows a prompt, which may also be Python's or the REPL's. `>(a, b)` is Lambdish.
fn code_of(line: &str) -> Option<&str> {
    let code = [">>>", ">", "lamb>"].iter().find_map(|prompt| line.strip_prefix(prompt))?;
    code.starts_with(|first: char| first == ' ' || first.is_alphabetic()).then_some(code)
}

/// A comment that follows code on its line is about that code, and is left out.
fn comment_lines(source: &Source, language: Language) -> Vec<CommentLine<'_>> {
    let lines = Lines::of(&source.text);
    let mut found = Vec::new();
    for comment in language.comments(source.unit()) {
        let (first, range) = lines.around(comment.start());
        if !source.text[range.start..comment.start()].trim().is_empty() {
            continue;
        }
        let own = &source.text[comment.range()];
        let closer = if own.starts_with("/*") || own.starts_with("**") { "*/".len() } else { 0 };
        let text = &source.text[range.start..comment.end() - closer];
        found.extend((first..).zip(text.split('\n')).map(|(number, line)| {
            let is_margin = |each: char| each.is_whitespace() || "/*#".contains(each);
            let text = line.trim_start_matches(is_margin);
            (number, &line[..line.len() - text.len()], text)
        }));
    }
    found
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Returns each example as its line, its code and its output, joined by `|`.
    fn check(language: &str, text: &str) -> Vec<String> {
        let source = Source::new(String::new(), text.to_owned());
        let found = examples(&source, Language::from_id(language).unwrap());
        found.iter().map(|it| format!("{}|{}|{}", it.line, it.code, it.output.join("|"))).collect()
    }

    #[test]
    fn output_ends_at_a_blank_line_the_next_example_or_code() {
        let text = "// > a\n// 1\n// 2\n//\n// prose\n// > b\n//> c\n// 3\nx\n// 4";
        assert_eq!(check("lambdish", text), ["1|a|1|2", "6|b|", "7|c|3"]);
        let prompts = "// >a\n// >>> b\n// lamb> c";
        assert_eq!(check("lambdish", prompts), ["1|a|", "2|b|", "3|c|"]);
    }

    #[test]
    fn every_kind_of_comment_may_hold_one() {
        assert_eq!(check("luyer", "  # > f()\n  # 1"), ["1|f()|1"]);
        assert_eq!(check("roonie", "/*\n * > f()\n * 1\n */"), ["2|f()|1"]);
        assert_eq!(check("japtor", "/* > f()\n   1 */"), ["1|f()|1"]);
        assert_eq!(check("babyduck", "** > f() **\n** 1 **"), ["1|f()|1"]);
    }

    #[test]
    fn output_may_look_like_a_comment_mark() {
        assert_eq!(check("luyer", "# > f()\n#  *\n# ###"), ["1|f()| *|###"]);
    }

    #[test]
    fn code_that_is_commented_out_and_remarks_beside_code_are_no_examples() {
        assert!(check("lambdish", "// >(a, b)\n1 // > 0\n\"// > 1\"").is_empty());
    }
}
