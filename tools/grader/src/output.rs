//! Finds a program's output among all that a compiler writes, and compares it with the expected
//! values.

use crate::markers::MARKERS;
use crate::process::Run;
use crate::reference::{Prints, Value};
use lamb_frontend::options::LineForm;
use lamb_profile::output::{Ending, Output, Place, Precision, Stream};

/// Lambdish itself prints no more decimals than this.
const LAMBDISH_DECIMALS: u8 = 6;
/// Allows for rounding where a compiler orders or writes a computation otherwise.
const SLACK: f64 = 1e-12;

#[derive(Default)]
pub(crate) struct Located {
    /// Without prefixes, blank lines and runs of spaces.
    pub(crate) lines: Vec<String>,
    pub(crate) has_started: bool,
    pub(crate) has_finished: bool,
}

impl Run {
    pub(crate) fn stream(&self, stream: Stream) -> &str {
        match stream {
            Stream::Stdout => &self.output,
            Stream::Stderr => &self.errors,
        }
    }
}

/// Reads what a compiler writes, in the form that its profile gives.
pub(crate) struct Reader<'a>(pub(crate) &'a Output);

impl Reader<'_> {
    pub(crate) fn locate(&self, text: &str) -> Located {
        if self.0.has_one_value() {
            let mut values = text.lines().filter_map(|line| self.content(line));
            let is_value =
                |line: &String| !self.0.prefix.trim().is_empty() || looks_like_a_value(line);
            let value = if self.0.place == Place::FirstValue {
                values.find(is_value)
            } else {
                values.rfind(is_value)
            };
            return Located {
                has_started: value.is_some(),
                has_finished: value.is_some(),
                lines: Vec::from_iter(value),
            };
        }
        let [first, last] = MARKERS;
        // A listing before the run shows plain numbers too, and one after it may show the sums.
        let start = if self.0.place == Place::Sums {
            self.find_marker(text, first)
        } else {
            // A table of constants may follow the run, so a line of its own still counts most.
            self.find_last_marker(text, first)
        };
        let Some(start) = start else { return Located::default() };
        let rest = &text[start + first.len()..];
        let end = self.find_marker(rest, last);
        let mut lines: Vec<&str> = rest[..end.unwrap_or(rest.len())].split('\n').collect();
        if self.0.after_print == Ending::Line {
            lines.remove(0);
            lines.pop_if(|_| end.is_some());
        } else if self.0.ints_as_floats {
            lines[0] = lines[0].strip_prefix(".0").unwrap_or(lines[0]);
        }
        let lines = lines.into_iter().filter_map(|line| self.content(line)).collect();
        Located { lines, has_started: true, has_finished: end.is_some() }
    }

    /// Prefers a marker on a line of its own to one inside a trace.
    fn find_marker(&self, text: &str, marker: &str) -> Option<usize> {
        let mut places = text.match_indices(marker).map(|(at, _)| at);
        places.clone().find(|&at| self.is_alone(text, at, marker)).or_else(|| places.next())
    }

    fn find_last_marker(&self, text: &str, marker: &str) -> Option<usize> {
        let mut places = text.rmatch_indices(marker).map(|(at, _)| at);
        places.clone().find(|&at| self.is_alone(text, at, marker)).or_else(|| places.next())
    }

    fn is_alone(&self, text: &str, at: usize, marker: &str) -> bool {
        let line = text[text[..at].rfind('\n').map_or(0, |end| end + 1)..].lines().next();
        line.and_then(|line| self.content(line)).is_some_and(|content| {
            content.strip_prefix(marker).is_some_and(|rest| ["", ".0"].contains(&rest))
        })
    }

    /// Removes the questions that a compiler asks when a program reads. A question has words in it
    /// or ends with a mark, and the next output may follow on its line.
    pub(crate) fn without_prompts(&self, text: &str) -> String {
        let answer = |line: &'_ str| {
            let starts = line.match_indices([':', '>', '?', '=']).map(|(at, _)| at + 1);
            let mut endings = [0].into_iter().chain(starts).map(|at| &line[at..]);
            let is_output =
                |rest: &&str| self.content(rest).is_some_and(|own| looks_like_a_value(&own));
            endings.find(is_output).map(|rest| format!("{rest}\n"))
        };
        text.lines().filter_map(answer).collect()
    }

    /// `None` for a blank line, and for one that lacks the prefix.
    fn content(&self, line: &str) -> Option<String> {
        let line = squeezed(line);
        let mut rest = line.as_str();
        for wanted in squeezed(&self.0.prefix).chars() {
            rest = match rest.trim_start_matches(|each: char| each.is_ascii_digit()) {
                after if wanted == '#' && after.len() < rest.len() => after,
                _ => rest.strip_prefix(wanted)?,
            };
        }
        let content = rest.strip_suffix(&squeezed(&self.0.suffix)).unwrap_or(rest).trim();
        (!content.is_empty()).then(|| content.to_owned())
    }

    /// The lines that are the program's.
    pub(crate) fn shown(&self, located: &Located, expected: &Prints) -> String {
        let texts: Vec<String> = expected
            .iter()
            .flatten()
            .map(|value| self.written(value))
            .filter(|text| !text.is_empty())
            .collect();
        let is_own = |line: &&String| {
            let rest = texts.iter().fold((*line).clone(), |rest, text| rest.replace(text, " "));
            !self.0.chatter || !rest.contains(char::is_alphabetic) || looks_like_a_value(line)
        };
        located.lines.iter().filter(is_own).map(String::as_str).collect::<Vec<_>>().join("\n")
    }

    /// The expected output, as a person should read it.
    pub(crate) fn written_in_full(&self, expected: &Prints) -> String {
        let text: String = self
            .pieces(expected)
            .into_iter()
            .map(|(gap, value)| format!("{gap}{}", self.written(value)))
            .collect();
        if self.0.has_one_value() { text.replace(',', ", ") } else { text }
    }

    /// Each value, with what stands before it.
    fn pieces<'a>(&self, expected: &'a Prints) -> Vec<(&'static str, &'a Value)> {
        let LineForm { separator, ending: between, .. } = self.0.printing().line;
        let within = if self.0.has_one_value() { "" } else { separator };
        // Blank lines and runs of spaces are not compared, so a blank string leaves no trace.
        let is_seen = |value: &&Value| !self.written(value).is_empty() || !within.trim().is_empty();
        let mut pieces = Vec::new();
        for items in
            expected.iter().filter(|items| items.len() > 1 || !self.written(&items[0]).is_empty())
        {
            let first = if pieces.is_empty() { "" } else { between };
            pieces.extend(
                [first]
                    .into_iter()
                    .chain(std::iter::repeat(within))
                    .zip(items.iter().filter(is_seen)),
            );
        }
        pieces
    }

    fn written(&self, value: &Value) -> String {
        match value {
            Value::Int(number) => number.to_string(),
            Value::Float(number) if self.0.has_one_value() => number.to_string(),
            Value::Float(number) => format!("{number:?}"),
            Value::Text(text) if self.0.quotes => squeezed(&format!("\"{text}\"")),
            Value::Text(text) => squeezed(text),
            Value::Bool(truth) => {
                self.0.bools.unwrap_or_default().notation().word(*truth).to_owned()
            }
        }
    }

    pub(crate) fn matches(&self, shown: &str, expected: &Prints) -> bool {
        let text = match self.0.has_one_value() {
            true => shown.replace([' ', '\'', '"'], ""),
            false => shown.replace('\'', "\""),
        };
        // With nothing between two numbers, there are several ways to tell where the first ends.
        let mut rests = vec![text.as_str()];
        for (gap, value) in self.pieces(expected) {
            let starts = rests.iter().filter_map(|rest| rest.strip_prefix(gap));
            // The spaces at the ends of a string may have run together with those around it.
            let is_padded = matches!(value, Value::Text(text) if text.trim() != text);
            let unpadded =
                |rest| [rest, if is_padded { str::trim_start_matches(rest, ' ') } else { rest }];
            rests = starts
                .flat_map(unpadded)
                .flat_map(|rest| {
                    self.lengths(rest, value).into_iter().map(|length| &rest[length..])
                })
                .flat_map(unpadded)
                .collect();
            rests.sort_unstable_by_key(|rest| rest.len());
            rests.dedup();
        }
        rests.contains(&"")
    }

    /// The length of each prefix of `text` that can stand for the value.
    fn lengths(&self, text: &str, value: &Value) -> Vec<usize> {
        const LONGEST_NUMBER: usize = 60;
        let number = match *value {
            Value::Float(number) => number,
            Value::Int(number) if self.0.ints_as_floats => number as f64,
            Value::Int(_) | Value::Bool(_) | Value::Text(_) => {
                let written = self.written(value);
                return Vec::from_iter(text.starts_with(&written).then_some(written.len()));
            }
        };
        let rounding = match self.0.floats {
            Precision::Decimals(decimals) => 0.5 * 10_f64.powi(-i32::from(decimals)),
            Precision::Digits(digits) => number.abs() * 5.0 * 10_f64.powi(-i32::from(digits)),
            Precision::Exact => 0.0,
        };
        let own =
            if self.0.has_one_value() { 10_f64.powi(-i32::from(LAMBDISH_DECIMALS)) } else { 0.0 };
        let is_close = |found: f64| (found - number).abs() <= rounding + own + number.abs() * SLACK;
        let longest = text
            .bytes()
            .take(LONGEST_NUMBER)
            .take_while(|byte| byte.is_ascii_digit() || b"+-.eE".contains(byte))
            .count();
        (1..=longest).filter(|&length| text[..length].parse().is_ok_and(is_close)).collect()
    }
}

pub(crate) fn squeezed(line: &str) -> String {
    line.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// A number, a bool, a character, or a list of such.
pub(crate) fn looks_like_a_value(line: &str) -> bool {
    let is_atom = |word: &str| {
        word.parse::<f64>().is_ok()
            || word.to_lowercase().parse::<bool>().is_ok()
            || word.len() == 1 && word.starts_with(char::is_alphabetic)
    };
    let mut words =
        line.split(|each: char| "[], '\"".contains(each)).filter(|word| !word.is_empty());
    words.all(is_atom)
}

#[cfg(test)]
mod tests {
    use lamb_profile::output::Separator;

    use super::*;

    fn check(output: &Output, text: &str, expected: &Prints) -> bool {
        let located = Reader(output).locate(text);
        located.has_finished
            && Reader(output).matches(&Reader(output).shown(&located, expected), expected)
    }

    #[test]
    fn a_float_may_have_any_notation_but_no_other_value() {
        let expected = vec![vec![Value::Float(1_000_000.5), Value::Float(4.0), Value::Int(4)]];
        let matches = |line: &str| {
            check(
                &Output::default(),
                &format!("70000 3071\n73071\r\n{line}\n89043\nbye 73071"),
                &expected,
            )
        };
        assert!(matches("1000000.5 4 4") && matches("1.0000005e+06  4.000000 4 "));
        assert!(
            !matches("1000000 4 4") && !matches("1000000.5 4 4.0") && !matches("1000000.5 4 44")
        );
    }

    #[test]
    fn numbers_with_nothing_between_them_are_told_apart() {
        let output =
            Output { items: Separator::Nothing, after_print: Ending::Nothing, ..Output::default() };
        let expected = vec![vec![Value::Float(2.5), Value::Int(0)], vec![Value::Float(3.0)]];
        assert!(check(&output, "730712.503.089043", &expected));
        assert!(!check(&output, "730712.53.089043", &expected));
    }

    #[test]
    fn the_spaces_around_a_string_may_show_or_not() {
        let expected = vec![vec![Value::Text("n = ".to_owned()), Value::Int(5)]];
        let joined = Output { items: Separator::Nothing, ..Output::default() };
        assert!(check(&Output::default(), "73071\nn =  5\n89043", &expected));
        assert!(check(&joined, "73071\nn = 5\n89043", &expected));
        assert!(!check(&joined, "73071\nn = 6\n89043", &expected));
    }

    #[test]
    fn a_prompt_is_no_part_of_the_output() {
        let output = Output { prefix: "out: ".to_owned(), ..Output::default() };
        let text = "out: 73071\nReading 1000\nValue for n: Value for x: out: 42\nout: 89043";
        assert!(check(
            &output,
            &Reader(&output).without_prompts(text),
            &vec![vec![Value::Int(42)]]
        ));
    }
}
