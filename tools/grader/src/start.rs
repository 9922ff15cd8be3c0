//! Gets a compiler to run one program at all, and learns from that run where its output lies.

use std::time::Duration;

use lamb_frontend::Language;
use lamb_frontend::dialect::{Dialect, Keywords, Section};

use crate::compiler::{Compiler, Delivery, Folder, Passing, Setup};
use crate::complaint::complaints;
use crate::examiner::Examiner;
use crate::output::Reader;
use crate::output::looks_like_a_value;
use crate::process::{Ending, Run};
use crate::profile::Profile;
use crate::sample::{MARKERS, Sample};
use lamb_profile::ProfileFile;
use lamb_profile::output::{Ending as AfterPrint, Output, Place, Stream};

/// The time for a first run. Later ones get a multiple of what it took, within these bounds.
const LONGEST_RUN: Duration = Duration::from_secs(10);
const SHORTEST_RUN: Duration = Duration::from_secs(3);
const TIME_FACTOR: u32 = 10;
const MAX_HANGS: usize = 2;
/// No further way is tried once the tries have taken this long.
const SEARCH_TIME: Duration = Duration::from_secs(40);

/// Why a compiler cannot be judged.
#[derive(Default)]
pub struct Problem {
    pub summary: String,
    /// The first program that it was given, and all that it wrote.
    pub program: String,
    pub output: String,
    pub did_start: bool,
}

impl<'a> Examiner<'a> {
    /// Gets the compiler to run a program, and then probes for whatever `given` leaves open.
    pub fn new(
        compiler: &'a Compiler<'a>,
        language: Language,
        given: &ProfileFile,
    ) -> Result<Self, Problem> {
        let mut examiner = start(compiler, language, given)?;
        examiner.probe(given);
        Ok(examiner)
    }
}

fn start<'a>(
    compiler: &'a Compiler<'a>,
    language: Language,
    given: &ProfileFile,
) -> Result<Examiner<'a>, Problem> {
    let setup = &compiler.setup;
    let sample = Sample::smallest(language);
    let profiles = first_profiles(language, given);
    let first_time = setup.timeout.unwrap_or(LONGEST_RUN);
    let attempt = |delivery: Delivery, profile: &Profile| {
        compiler.run(delivery, &sample.marked(profile), "", first_time)
    };
    let examiner = |delivery: Delivery, profile: &Profile, run: &Run| {
        let output = match given.output {
            Some(_) => Some(profile.output.clone())
                .filter(|output| Reader(output).locate(run.stream(output.stream)).has_finished),
            None => learn(run, profile.output.place),
        };
        Some(Examiner {
            compiler,
            delivery,
            profile: Profile { output: output?, ..profile.clone() },
            timeout: setup.timeout.unwrap_or(
                (run.time * TIME_FACTOR).clamp(SHORTEST_RUN, LONGEST_RUN.max(run.time * 2)),
            ),
            usual_complaints: complaints(&run.output).count() + complaints(&run.errors).count(),
        })
    };

    let mut problem = None;
    let mut hangs = 0;
    let mut spent = Duration::ZERO;
    let deliveries = deliveries(setup, language);
    for (delivery, profile) in profiles
        .iter()
        .flat_map(|profile| deliveries.iter().map(move |&delivery| (delivery, profile)))
    {
        let run = match attempt(delivery, profile) {
            Ok(run) => run,
            // A script may name its program by a path that holds in one folder only.
            Err(summary) => {
                problem.get_or_insert(Problem { summary, ..Problem::default() });
                continue;
            }
        };
        if let Some(working) = examiner(delivery, profile, &run) {
            // A parser that recovers from errors runs a wrong spelling too, but says so.
            let others = profiles.iter().filter(|_| working.usual_complaints > 0);
            let others = others
                .filter_map(|other| examiner(delivery, other, &attempt(delivery, other).ok()?));
            let quieter = others.min_by_key(|other| other.usual_complaints);
            return Ok(quieter
                .filter(|other| other.usual_complaints < working.usual_complaints)
                .unwrap_or(working));
        }
        // The user knows the command from their own folder, so that is the run to show.
        let is_plainest = std::ptr::eq(profile, &profiles[0])
            && delivery == Delivery { folder: Folder::Current, ..deliveries[0] };
        let is_better_witness =
            is_plainest || problem.as_ref().is_none_or(|problem| !problem.did_start);
        if is_better_witness {
            problem = Some(Problem {
                summary: format!("the compiler {}, and did not print {}", run.ending, MARKERS[0]),
                program: sample.marked(profile),
                output: format!("{}{}", run.output, run.errors),
                did_start: true,
            });
        }
        hangs += usize::from(matches!(run.ending, Ending::OutOfTime | Ending::TooMuchOutput(_)));
        spent += run.time;
        if hangs == MAX_HANGS || spent > SEARCH_TIME {
            break;
        }
    }
    Err(problem.unwrap_or_default())
}

fn deliveries(setup: &Setup<'_>, language: Language) -> Vec<Delivery> {
    let passings: &[Passing] = match (setup.fixed_file, setup.command.has_placeholder("{}")) {
        (Some(_), _) => &[Passing::FixedFile],
        (None, true) => &[Passing::Argument],
        (None, false) => &[Passing::Argument, Passing::NameOnInput, Passing::TextOnInput],
    };
    let folders = [Folder::Submission, Folder::Current];
    let mut all = Vec::new();
    for extension in [language.extension(), "txt"] {
        for folder in folders
            .into_iter()
            .filter(|&folder| folder != Folder::Submission || setup.submission.is_some())
        {
            all.extend(passings.iter().map(|&passing| Delivery { passing, folder, extension }));
        }
    }
    all
}

/// The profiles in which to try an empty program, the commonest first.
fn first_profiles(language: Language, given: &ProfileFile) -> Vec<Profile> {
    let standard = Profile::starting_from(language, given);
    let mut all = vec![standard.clone()];
    if !given.has_syntax() && standard.is_for("babyduck") {
        let oddities: [fn(Dialect) -> Dialect; 11] = [
            |syntax| syntax,
            |syntax| Dialect { needs_var: true, ..syntax },
            |syntax| Dialect { ending: ";".to_owned(), ..syntax },
            |syntax| Dialect { main_braces: false, ..syntax },
            |syntax| Dialect { main_parentheses: true, ..syntax },
            |syntax| Dialect { ending: ".".to_owned(), ..syntax },
            |syntax| Dialect { main_returns: true, ..syntax },
            |syntax| Dialect { main_returns: true, ending: ";".to_owned(), ..syntax },
            |syntax| Dialect { needs_var: true, type_first: true, ..syntax },
            |syntax| Dialect { needs_var: true, var: Section::Colon, ..syntax },
            |syntax| Dialect { main_braces: false, ending: ";".to_owned(), ..syntax },
        ];
        all.clear();
        for oddity in oddities {
            for keywords in [Keywords::English, Keywords::Spanish] {
                let syntax = oddity(Dialect { keywords, ..standard.syntax.clone() });
                all.push(Profile { syntax, ..standard.clone() });
            }
        }
    }
    if given.output.is_none() && standard.output.place == Place::Sums {
        let plain = all.iter().take(2).map(|profile| Profile {
            output: Output { place: Place::Numbers, ..Output::default() },
            ..profile.clone()
        });
        all.extend(plain.collect::<Vec<_>>());
    }
    all
}

/// Works out from one run where the markers stand in the output, and what stands around them.
fn learn(run: &Run, place: Place) -> Option<Output> {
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
        // An echo of the source shows plain numbers too, but with its code around them.
        let is_echo = place == Place::Numbers && output.prefix.contains('(');
        let is_found = if has_one_value {
            located.lines.iter().any(|line| line.starts_with(first))
        } else {
            located.has_finished
        };
        output.chatter =
            !has_one_value && located.lines.iter().any(|line| !looks_like_a_value(line));
        (is_found && !is_echo).then_some(output)
    })
}

/// Each number becomes a `#`, since it may count lines or quadruples.
fn with_wildcards(prefix: &str) -> String {
    let characters: Vec<char> = prefix.chars().collect();
    let runs = characters.chunk_by(|one, next| one.is_ascii_digit() && next.is_ascii_digit());
    runs.map(|run| if run[0].is_ascii_digit() { '#' } else { run[0] }).collect()
}
