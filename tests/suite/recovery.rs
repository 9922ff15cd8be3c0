//! A valid program that is damaged by one token gets one error, near the damage.

use std::ops::Range;

use lamb_frontend::Language;
use lamb_generator::Generator;
use lamb_ir::Diagnostic;

use crate::process::files_under;
use crate::seeds::{is_long_run, seeds};

/// Checks the share of good reports in each language. A small sample strays further from the true share.
#[track_caller]
fn assert_high(shares: impl Iterator<Item = f64>) {
    let min_share = if is_long_run() { 0.9 } else { 0.75 };
    let shares: Vec<f64> = shares.collect();
    assert!(shares.iter().all(|&share| share >= min_share), "{shares:?}");
}

#[test]
fn one_mistake_gives_one_error_on_its_line_or_the_next() {
    let shares = dialects().map(|language| {
        let programs = sound_programs(language);
        let mut single = 0;
        let mut near = 0;
        let mut total = 0;
        for seed in seeds(1500) {
            let mut random = fastrand::Rng::with_seed(seed);
            let program = random.choice(&programs).unwrap();
            let damage = Damage::in_range(language, program, 0..program.len(), &mut random);
            let damaged = damage.applied_to(program);
            let errors = language.analyse(&damaged).errors;
            let Some(first) = errors.first() else { continue };
            let line = line_at(&damaged, damage.range.start);
            let is_near = (line..=line + 1).contains(&line_of(&damaged, first));
            total += 1;
            single += u32::from(errors.len() == 1);
            near += u32::from(errors.len() == 1 && is_near);
        }
        let [single, near] = [single, near].map(|count| f64::from(count) / f64::from(total));
        println!("{}: of {total}, {single:.3} get one error, {near:.3} near", language.chosen_id());
        near
    });
    assert_high(shares);
}

#[test]
fn mistakes_in_two_functions_are_both_reported() {
    let shares = dialects().map(|language| {
        let programs = sound_programs(language);
        let mut both = 0;
        let mut total = 0;
        for seed in seeds(1500) {
            let mut random = fastrand::Rng::with_seed(seed);
            let program = random.choice(&programs).unwrap();
            let mut functions = functions(program);
            random.shuffle(&mut functions);
            let Some(chosen) = functions.first_chunk_mut::<2>() else { continue };
            chosen.sort_by_key(|function| function.start);
            let damages =
                chosen.clone().map(|range| Damage::in_range(language, program, range, &mut random));
            // A mistake is reported if the line of the error that it gets alone has one.
            let lines_of_errors = |text: String| -> Vec<usize> {
                language.analyse(&text).errors.iter().map(|error| line_of(&text, error)).collect()
            };
            let alone =
                damages.each_ref().map(|damage| lines_of_errors(damage.applied_to(program)));
            let [Some(first), Some(second)] = alone.each_ref().map(|lines| lines.first()) else {
                continue;
            };
            let text = damages[0].applied_to(&damages[1].applied_to(program));
            let together = lines_of_errors(text);
            total += 1;
            both += u32::from(
                together.len() >= 2 && together.contains(first) && together.contains(second),
            );
        }
        let share = f64::from(both) / f64::from(total);
        println!("{}: of {total}, {share:.3} get both errors", language.chosen_id());
        share
    });
    assert_high(shares);
}

fn dialects() -> impl Iterator<Item = Language> {
    Language::ALL.into_iter().chain(Language::from_id("patito"))
}

/// The examples, the sound conformance cases, and as many generated programs.
fn sound_programs(language: Language) -> Vec<String> {
    let extension = [language.extension()];
    let files = ["examples", "tests/conformance"]
        .into_iter()
        .flat_map(|folder| files_under(folder, &extension));
    let texts = files.map(|path| std::fs::read_to_string(path).unwrap());
    let mut programs: Vec<_> = texts
        .filter(|text| language.compile(text).is_ok() && !language.tokens(text).unwrap().is_empty())
        .collect();
    let generator = Generator::of(language.chosen_id()).unwrap();
    let generated = generator.programs(1).map(|program| program.text);
    programs.extend(generated.take(programs.len().max(20)));
    programs
}

/// Returns the range of each function, which is taken to start at a header on the left margin.
fn functions(program: &str) -> Vec<Range<usize>> {
    let starts_function = |line: &str| {
        let is_header =
            |word: &str| line.starts_with(word) && line.contains('(') && !line.contains('=');
        ["func", "main", "inicio"].iter().any(|word| line.starts_with(word))
            || ["void ", "int ", "float ", "bool ", "nula ", "entero ", "flotante "]
                .into_iter()
                .any(is_header)
    };
    let mut starts = Vec::new();
    let mut offset = 0;
    for line in program.split_inclusive('\n') {
        starts.extend(starts_function(line).then_some(offset));
        offset += line.len();
    }
    starts.push(offset);
    starts.windows(2).map(|pair| pair[0]..pair[1]).collect()
}

/// One token is deleted, replaced by another of the program, or has another put before it.
struct Damage {
    range: Range<usize>,
    text: String,
}

impl Damage {
    fn in_range(
        language: Language,
        program: &str,
        within: Range<usize>,
        random: &mut fastrand::Rng,
    ) -> Self {
        let tokens: Vec<_> =
            language.tokens(program).unwrap().into_iter().map(|(_, span)| span.range()).collect();
        let inside: Vec<_> = tokens.iter().filter(|token| within.contains(&token.start)).collect();
        let range = (*random.choice(inside).unwrap()).clone();
        let other =
            format!(" {} ", program[random.choice(&tokens).unwrap().clone()].replace('\n', " "));
        match random.u8(..3) {
            0 => Self { range, text: " ".to_owned() },
            1 => Self { range, text: other },
            _ => Self { range: range.start..range.start, text: other },
        }
    }

    /// Applies the damage but keeps the line's indentation, as a person's mistake would.
    fn applied_to(&self, program: &str) -> String {
        let before = &program[..self.range.start];
        let after = &program[self.range.end..];
        let rest = format!("{}{after}", self.text);
        let is_spaced = before.is_empty() || before.ends_with(char::is_whitespace);
        format!("{before}{}", if is_spaced { rest.trim_start_matches(' ') } else { &rest })
    }
}

fn line_at(text: &str, offset: usize) -> usize {
    text[..offset].matches('\n').count() + 1
}

fn line_of(text: &str, error: &Diagnostic) -> usize {
    line_at(text, error.primary.span.start())
}
