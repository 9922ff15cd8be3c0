//! Works out from one run where a compiler writes a program's output, and what stands around it.

use lamb_profile::output::{Ending as AfterPrint, Output, Place, Stream};

use crate::markers::MARKERS;
use crate::output::{Reader, looks_like_a_value};
use crate::process::{Ending, Run};

/// The run is that of a program which prints only the markers.
pub(crate) fn learn(run: &Run, place: Place) -> Option<Output> {
    let Ending::Exited(status) = run.ending else { return None };
    [Stream::Stdout, Stream::Stderr].into_iter().find_map(|stream| {
        let [first, last] = MARKERS;
        let text = run.stream(stream);
        let has_one_value = place == Place::LastValue;
        // A banner may share the first marker's line, and a trace may show either. The last
        // marker's shortest line is the program's own.
        let marker = if has_one_value { first } else { last };
        let line =
            text.lines().filter(|line| line.contains(marker)).min_by_key(|line| line.len())?;
        let (before, after) = line.split_once(marker)?;
        let fraction = after
            .strip_prefix('.')
            .map(|rest| rest.trim_start_matches('0'))
            .filter(|rest| rest.len() + 1 < after.len());
        let mut output = Output {
            stream,
            place,
            status,
            ints_as_floats: fraction.is_some(),
            ..Output::default()
        };
        match before.split_once(first) {
            Some((_, gap)) if gap.ends_with(' ') => output.after_print = AfterPrint::Space,
            Some(_) => output.after_print = AfterPrint::Nothing,
            None => {
                output.prefix = with_wildcards(before);
                output.suffix = fraction.unwrap_or(after).to_owned();
            }
        }
        if has_one_value
            && !Reader(&output).locate(text).lines.iter().any(|line| line.starts_with(first))
        {
            output.place = Place::FirstValue;
        }
        let located = Reader(&output).locate(text);
        let is_found = if has_one_value {
            located.lines.iter().any(|line| line.starts_with(first))
        } else {
            located.has_finished
        };
        output.chatter =
            !has_one_value && located.lines.iter().any(|line| !looks_like_a_value(line));
        is_found.then_some(output)
    })
}

/// Each number becomes a `#`, since it may count lines or quadruples.
fn with_wildcards(prefix: &str) -> String {
    let characters: Vec<char> = prefix.chars().collect();
    let runs = characters.chunk_by(|one, next| one.is_ascii_digit() && next.is_ascii_digit());
    runs.map(|run| if run[0].is_ascii_digit() { '#' } else { run[0] }).collect()
}
