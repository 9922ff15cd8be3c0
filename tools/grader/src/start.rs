//! Gets to know a compiler before it is graded: how to start it, its dialect, and its habits.

use std::collections::{BTreeSet, HashSet};

use lamb_frontend::Language;
use lamb_profile::ProfileFile;

use crate::compiler::{Compiler, Setup};
use crate::examiner::Examiner;
use crate::own_programs::OwnPrograms;
use crate::profile::Profile;
use crate::sample::Sample;
use crate::sandbox::own_folders;
use crate::search::Search;
use crate::spellings::{self};
use crate::stage::Stage;
use crate::suite;

/// Why a compiler cannot be judged.
#[derive(Default)]
pub struct Problem {
    pub summary: String,
    /// The first program that it was given, and all that it wrote.
    pub program: String,
    pub output: String,
    pub did_start: bool,
    /// Whether what it says depends on the program, so that it may have reached an earlier stage.
    pub(crate) does_read: bool,
    pub(crate) stage_reached: Option<Stage>,
}

impl From<String> for Problem {
    fn from(summary: String) -> Self {
        Self { summary, ..Self::default() }
    }
}

impl<'a> Examiner<'a> {
    /// Gets the compiler to run a program, and then probes for whatever `given` leaves open.
    pub fn new(
        compiler: &'a Compiler<'a>,
        language: Language,
        given: &ProfileFile,
    ) -> Result<Self, Problem> {
        Self::at_stage(compiler, language, given, Stage::Run)
    }

    pub(crate) fn at_stage(
        compiler: &'a Compiler<'a>,
        language: Language,
        given: &ProfileFile,
        stage: Stage,
    ) -> Result<Self, Problem> {
        let Setup { command, submission, .. } = compiler.setup;
        let own = match own_folders(command, submission) {
            Ok(folders) if language.has_dialects() && !given.has_syntax() => {
                OwnPrograms::find(&folders)
            }
            Ok(_) | Err(_) => OwnPrograms::default(),
        };
        let standard = Profile { stage, ..Profile::starting_from(language, given) };
        let sample = Sample::smallest(language);
        let dialects = spellings::frames(&standard, given, &own).into_iter();
        let mut profiles: Vec<_> =
            dialects.map(|syntax| Profile { syntax, ..standard.clone() }).collect();
        let mut texts = HashSet::new();
        profiles.retain(|profile| texts.insert(sample.marked(profile)));

        let mut search = Search::new(compiler, language, given);
        let found = search.find(&profiles).filter(|_| !compiler.is_past_deadline());
        let mut examiner = found.ok_or_else(|| search.problem())?;
        examiner.adopt_dialect_of(&own);
        examiner.probe(given);
        if stage == Stage::Quads {
            examiner.profile.listing = Some(
                given
                    .listing
                    .clone()
                    .filter(|_| !given.is_hint())
                    .map_or_else(|| examiner.learn_listing(given), Ok)?,
            );
        }
        examiner.probe_division(given);
        Ok(examiner)
    }

    /// The last stage that a compiler has reached, if it does not run programs.
    pub(crate) fn stage_reached(
        compiler: &'a Compiler<'a>,
        language: Language,
        given: &ProfileFile,
    ) -> Option<Stage> {
        let first = if language.has_dialects() { Stage::Quads } else { Stage::Semantics };
        // This spares the probes for optional features.
        let mut brief = given.clone();
        brief.lacks = Some(BTreeSet::new());
        if first == Stage::Quads && Self::at_stage(compiler, language, &brief, first).is_ok() {
            return Some(first);
        }
        let examiner = Self::at_stage(compiler, language, &brief, Stage::Semantics).ok()?;
        let mut undeclared =
            suite::cases(language, &|feature| feature == "name-errors").into_iter().take(2);
        let checks_names = undeclared.any(|case| examiner.judge(&case.sample).failure().is_none());
        Some(if checks_names { Stage::Semantics } else { Stage::Syntax })
    }
}
