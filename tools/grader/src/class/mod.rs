//! Grades the submissions of a class, whatever shape they are in. Nothing that is wrong with one
//! stops another: it becomes the problem in that submission's grade.

mod archive;
mod corrections;
mod recipe;
mod roster;

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use lamb_ir::spelling::cut_short;
use lamb_profile::{FILE_NAME, ProfileFile};

use crate::command::Command;
use crate::compiler::{Compiler, Setup};
use crate::complaint::gist;
use crate::files::files_in;
use crate::grade::{Progress, grade_with};
use crate::launcher::Launcher;
use crate::plan::Plan;
use crate::process::Ending;
use crate::rerun::{for_shell, in_folder};
use crate::score::Grade;
use crate::start::Problem;
use corrections::Correction;
pub use corrections::Corrections;
use recipe::Step;
pub use roster::{Roster, Submission};

const BUILD_TIME: Duration = Duration::from_secs(600);
const LONGEST_REASON: usize = 120;

/// How to grade each submission.
pub struct Class<'a> {
    pub plan: &'a Plan,
    /// The command for all of them. Without one, lamb guesses for each.
    pub command: Option<&'a Command>,
    pub fixed_file: Option<&'a Path>,
    pub launcher: &'a Launcher,
    pub timeout: Option<Duration>,
    pub deadline: Option<Instant>,
    pub corrections: Corrections,
}

/// The grading of one submission.
struct Attempt<'a> {
    class: &'a Class<'a>,
    name: &'a str,
    folder: &'a Path,
    correction: &'a Correction,
    given: &'a ProfileFile,
    progress: &'a dyn Progress,
}

impl Class<'_> {
    pub fn grade(&self, submission: &Submission, progress: &dyn Progress) -> Grade {
        let name = &submission.name;
        let opened = if self.is_past_deadline() {
            Err("the deadline came before its turn".to_owned())
        } else {
            submission.open()
        };
        let graded = opened.and_then(|opened| {
            self.grade_folder(name, &opened.folder, progress).map(|mut grade| {
                grade.notes.extend(opened.notes);
                grade
            })
        });
        graded.unwrap_or_else(|reason| self.ungraded(name, reason))
    }

    /// The grade of a submission that has no compiler to start.
    pub fn ungraded(&self, name: &str, reason: String) -> Grade {
        Grade::of_problem(name.to_owned(), reason.into(), self.plan)
    }

    /// Grades the compiler in a folder. An error says why there is none.
    pub fn grade_folder(
        &self,
        name: &str,
        folder: &Path,
        progress: &dyn Progress,
    ) -> Result<Grade, String> {
        if files_in(folder).is_empty() {
            return Err("the submission is empty".to_owned());
        }
        let uncorrected = Correction::default();
        let correction = self.corrections.of(name).unwrap_or(&uncorrected);
        let own_path = Some(folder.join(FILE_NAME))
            .filter(|path| path.is_file() && !self.plan.has_named_profile());
        let own = own_path.map(|path| {
            ProfileFile::read(&path).ok().filter(|own| own.is_for(self.plan.language()))
        });
        let hint = own.clone().flatten().map(ProfileFile::into_hint);
        let given = correction.profile.as_ref().or(hint.as_ref()).unwrap_or(&self.plan.given);
        let mut grade =
            Attempt { class: self, name, folder, correction, given, progress }.grade()?;
        if matches!(own, Some(None)) {
            grade.notes.push(format!(
                "its {FILE_NAME} is not used, as it is no profile for {}",
                self.plan.language()
            ));
        }
        Ok(grade)
    }

    fn is_past_deadline(&self) -> bool {
        self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }

    pub fn setup<'s>(&'s self, command: &'s Command, submission: Option<&'s Path>) -> Setup<'s> {
        let usual = Setup::new(command, self.launcher, self.timeout);
        Setup { submission, fixed_file: self.fixed_file, deadline: self.deadline, ..usual }
    }
}

impl Attempt<'_> {
    /// Tries each start after each build. If none runs a program, the first problem is the one to tell.
    fn grade(&self) -> Result<Grade, String> {
        let Correction { with, build, .. } = self.correction;
        let builds = match build {
            Some(command) => vec![Some(self.corrected(command))],
            None if with.is_some() || self.class.command.is_some() => vec![None],
            None => recipe::find_builds(&self.root())
                .into_iter()
                .map(|step| Some(self.in_root(step)))
                .chain([None])
                .collect(),
        };
        let mut first_problem = None;
        let mut passed_over = Vec::new();
        for build in &builds {
            let builder = build
                .as_ref()
                .map(|step| Compiler::new(self.setup(step, self.folder)))
                .transpose()?;
            let built =
                builder.as_ref().map_or(Ok(self.folder.to_owned()), |builder| self.build(builder));
            let folder = match built {
                Ok(folder) => folder,
                Err(problem) => {
                    first_problem.get_or_insert(Grade::of_problem(
                        self.name.to_owned(),
                        problem,
                        self.class.plan,
                    ));
                    continue;
                }
            };
            for (mut grade, is_stated) in self.starts(&folder) {
                if let Some(rerun) = &mut grade.rerun {
                    rerun.build = builder.as_ref().map(|builder| shown(&builder.setup));
                    grade.notes.extend(passed_over);
                    return Ok(grade);
                }
                let reader = grade.profile.as_ref().err().filter(|problem| problem.does_read);
                // The student's own script says which compiler is meant, so no other may stand in.
                if reader.is_some() && is_stated {
                    return Ok(grade);
                }
                passed_over.extend(reader.map(|problem| {
                    format!("another command was tried first: {}", problem.summary)
                }));
                // A command that does part of the work is the one to talk about.
                let reached = |grade: &Grade| {
                    grade.profile.as_ref().err().and_then(|problem| problem.stage_reached)
                };
                if first_problem.as_ref().is_none_or(|first| reached(first) < reached(&grade)) {
                    first_problem = Some(grade);
                }
            }
        }
        first_problem.ok_or_else(|| {
            "it has no run.sh, Makefile, go.mod or Cargo.toml, no jar, and no main source in Python, JavaScript or Java".to_owned()
        })
    }

    /// Grades the compiler in a folder by each command in turn, and says whether that is the script
    /// at the top of the submission.
    fn starts<'s>(&'s self, folder: &'s Path) -> Box<dyn Iterator<Item = (Grade, bool)> + 's> {
        let graded = move |setup: Setup<'_>| {
            grade_with(self.name.to_owned(), setup, self.class.plan, self.given, self.progress)
        };
        let steps = match (&self.correction.with, self.class.command) {
            (Some(command), _) => vec![self.corrected(command)],
            (None, Some(command)) => {
                let root = folder.join(self.inner_folder());
                let usual = self.class.setup(command, Some(&root));
                let fixed_file = self.correction.program_file.as_deref().or(usual.fixed_file);
                return Box::new([(graded(Setup { fixed_file, ..usual }), true)].into_iter());
            }
            (None, None) => {
                let steps = recipe::find_starts(&folder.join(self.inner_folder()), &self.root());
                steps.into_iter().map(|step| self.in_root(step)).collect()
            }
        };
        Box::new(steps.into_iter().map(move |step| {
            let usual = self.setup(&step, folder);
            let stated = self.correction.program_file.as_deref().or(self.class.fixed_file);
            let setup = Setup {
                fixed_file: stated.or(usual.fixed_file),
                is_guess: self.correction.with.is_none(),
                ..usual
            };
            let mut grade = graded(setup);
            if let Err(problem) = &mut grade.profile {
                problem.summary = format!("with `{}`, {}", shown(&setup), problem.summary);
            }
            (
                grade,
                step.is_script() && step.folder.components().eq(self.inner_folder().components()),
            )
        }))
    }

    fn build(&self, builder: &Compiler<'_>) -> Result<PathBuf, Problem> {
        self.progress.begin("building", 0);
        let (run, folder) = builder.build(BUILD_TIME)?;
        let reason = match run.ending {
            Ending::Exited(0) => return Ok(folder),
            Ending::OutOfTime if self.class.is_past_deadline() => {
                "the deadline came first".to_owned()
            }
            Ending::OutOfTime => format!("it took over {} minutes", BUILD_TIME.as_secs() / 60),
            Ending::Exited(_) | Ending::Crashed(_) | Ending::TooMuchOutput(_) => {
                match gist(&run.errors, &run.output) {
                    "" => format!("it {}", run.ending),
                    line => cut_short(line, LONGEST_REASON),
                }
            }
        };
        let summary = format!(
            "the build failed (`{}`): {reason}",
            cut_short(&shown(&builder.setup), LONGEST_REASON)
        );
        Err(Problem { summary, output: run.output + &run.errors, ..Problem::default() })
    }

    fn setup<'s>(&'s self, step: &'s Step, folder: &'s Path) -> Setup<'s> {
        let usual = self.class.setup(&step.command, Some(folder));
        Setup { start_in: Some(&step.folder), fixed_file: step.fixed_file.as_deref(), ..usual }
    }

    /// The part of the submission in which to look, which is all of it unless a correction says so.
    fn inner_folder(&self) -> &Path {
        self.correction.folder.as_ref().map_or(Path::new(""), |inner| &inner.0)
    }

    fn root(&self) -> PathBuf {
        self.folder.join(self.inner_folder())
    }

    fn in_root(&self, step: Step) -> Step {
        Step { folder: self.inner_folder().join(&step.folder), ..step }
    }

    fn corrected(&self, command: &Command) -> Step {
        Step { command: command.clone(), folder: self.inner_folder().to_owned(), fixed_file: None }
    }
}

fn shown(setup: &Setup<'_>) -> String {
    in_folder(setup.start_in, for_shell(&setup.command.words))
}
