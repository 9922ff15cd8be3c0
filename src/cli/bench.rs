//! `lamb bench` times programs on both back ends. Each run is a new process.

use std::path::{Path, PathBuf};

use indicatif::{ProgressBar, ProgressStyle};
use lamb_driver::inspect::table;
use lamb_driver::render::printable;
use lamb_driver::{Error, Program, Status};
use lamb_grader::process::{Ending, Run, run_lamb};
use serde_json::{Value, json};

use super::files::is_stream;
use super::output::{tell, write_output};
use super::reading::Reading;
use super::{internal, values};

const BACKENDS: [&str; 2] = ["interp", "jit"];
const PHASES: [&str; 3] = ["front_end", "compile", "run"];

/// Time programs on both back ends, and check that they agree
#[derive(clap::Args)]
#[command(after_help = "Example:\n  lamb bench --runs 3 primes.lsh collatz.duck")]
pub(super) struct Bench {
    /// The programs. NAME.in, if it exists, is a program's input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// How often to run each program on each back end
    #[arg(long, value_name = "N", default_value_t = 5, value_parser = clap::value_parser!(u32).range(1..))]
    runs: u32,
    /// How to show the figures
    #[arg(long, value_enum, default_value = "table")]
    format: Format,
    #[command(flatten)]
    reading: Reading,
    #[command(flatten)]
    ints: values::BigInts,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Table,
    /// One object on a line for each program
    Json,
}

/// The figures of one run: the seconds of each phase, the peak memory in bytes, and how often a
/// failed speculation restarted it.
type Sample = ([f64; PHASES.len()], Option<u64>, usize);

/// The runs of one program on one back end.
#[derive(Default)]
struct Series(Vec<Sample>);

impl Series {
    /// Returns the minimum, the median and the maximum of one figure over all runs.
    fn spread(&self, of: impl Fn(&[f64; 3]) -> f64) -> [f64; 3] {
        let mut values: Vec<f64> = self.0.iter().map(|(phases, ..)| of(phases)).collect();
        values.sort_by(f64::total_cmp);
        let last = values.len() - 1;
        [values[0], values[last / 2].midpoint(values[last.div_ceil(2)]), values[last]]
    }

    fn peak_memory(&self) -> Option<u64> {
        self.0.iter().filter_map(|&(_, bytes, _)| bytes).max()
    }

    fn restarts(&self) -> usize {
        self.0.iter().map(|&(.., restarts)| restarts).max().unwrap_or_default()
    }
}

/// Returns how many times faster the JIT is than the interpreter, counting its compile time.
fn speed_up(series: &[Series; 2]) -> f64 {
    let [interpreted, native] =
        series.each_ref().map(|each| each.spread(|&[_, compile, run]| compile + run)[1]);
    interpreted / native
}

impl Bench {
    pub(super) fn execute(self) -> Result<(), Error> {
        // A mistake in the last file should not show only after minutes of timing.
        for file in &self.files {
            if is_stream(file) {
                let message = "`lamb bench` reads a program several times, so it needs a file";
                return Err(Error::new(Status::Usage, message));
            }
            Program::load_with(self.reading.source(file)?, self.reading.lang, self.ints.range())?;
        }
        if let Some(obstacle) = lamb_jit::obstacle() {
            return Err(Error::new(Status::Failed, format!("cannot time the JIT: {obstacle}")));
        }
        let style = ProgressStyle::with_template("{bar:30} {pos}/{len} {wide_msg}")
            .expect("the template is valid");
        let progress =
            ProgressBar::new(self.files.len() as u64 * 2 * u64::from(self.runs)).with_style(style);
        let outcome = self.files.iter().try_for_each(|file| {
            let name = printable(&file.display().to_string());
            progress.set_message(name.clone());
            let series = self.measure(file, &progress)?;
            let text = match self.format {
                Format::Json => format!("{}\n", as_json(&name, &series)),
                Format::Table => as_table(&name, &series),
            };
            progress.suspend(|| write_output(&text))
        });
        progress.finish_and_clear();
        outcome
    }

    /// Alternates between the back ends, so that a busy moment on the machine slows both.
    fn measure(&self, file: &Path, progress: &ProgressBar) -> Result<[Series; 2], Error> {
        let mut series = [Series::default(), Series::default()];
        for _ in 0..self.runs {
            let [interpreted, native] =
                [false, true].map(|jit| self.run_once(file, jit).inspect(|_| progress.inc(1)));
            let runs = [interpreted?, native?];
            if (runs[0].ending, &runs[0].output) != (runs[1].ending, &runs[1].output) {
                let message = format!(
                    "the back ends disagree on `{}`: the interpreter {}, and the JIT {}",
                    file.display(),
                    runs[0].ending,
                    runs[1].ending
                );
                return Err(Error::new(Status::Mismatch, message)
                    .help("`lamb test` shows how their output differs"));
            }
            for (series, run) in series.iter_mut().zip(runs) {
                let sample = serde_json::from_str(&run.errors)
                    .ok()
                    .filter(|_| run.ending == Ending::Exited(0));
                series.0.push(sample.ok_or_else(|| {
                    progress.suspend(|| tell(&printable(&run.errors)));
                    let message =
                        format!("`{}` {}, so it cannot be timed", file.display(), run.ending);
                    Error::new(Status::Failed, message)
                })?);
            }
        }
        Ok(series)
    }

    fn run_once(&self, file: &Path, jit: bool) -> Result<Run, Error> {
        let language = self.reading.lang.map(|language| format!("--lang={}", language.id()));
        let profile =
            self.reading.profile.as_ref().map(|path| format!("--profile={}", path.display()));
        let words = [internal::MARKER, "measure"]
            .into_iter()
            .chain(jit.then_some("--jit"))
            .chain(self.ints.argument())
            .chain(language.as_deref())
            .chain(profile.as_deref());
        run_lamb(&words.collect::<Vec<_>>(), file, None).map_err(|cause| {
            Error::io(Status::Failed, &format!("run `{}`", file.display()), &cause)
        })
    }
}

fn as_table(name: &str, series: &[Series; 2]) -> String {
    let mut rows = vec![["", "front end", "compile", "run", "peak memory"].map(str::to_owned)];
    for (backend, series) in BACKENDS.iter().zip(series) {
        let [front_end, compile, run] =
            [0, 1, 2].map(|phase| match series.spread(|phases| phases[phase] * 1000.0) {
                [_, _, 0.0] => "-".to_owned(),
                [min, median, max] => format!("{median:.2} ms ± {:.2}", (max - min) / 2.0),
            });
        let memory = series.peak_memory().map_or("-".to_owned(), |bytes| {
            format!("{:.1} MiB", bytes as f64 / f64::from(1 << 20))
        });
        rows.push([(*backend).to_owned(), front_end, compile, run, memory]);
    }
    let restarts = match series[1].restarts() {
        0 => String::new(),
        count => format!(
            "  the JIT guessed wrong and started again {}, which is part of its run\n",
            lamb_ir::counted(count, "time")
        ),
    };
    let table = table("  ", &rows);
    format!("{name}\n{table}  speed-up {:.2}x, compile time included\n{restarts}", speed_up(series))
}

fn as_json(name: &str, series: &[Series; 2]) -> Value {
    let mut object =
        json!({ "file": name, "runs": series[0].0.len(), "speed_up": speed_up(series) });
    for (backend, series) in BACKENDS.into_iter().zip(series) {
        object[backend]["peak_memory"] = json!(series.peak_memory());
        object[backend]["restarts"] = json!(series.restarts());
        for (phase, name) in PHASES.into_iter().enumerate() {
            let [min, median, max] = series.spread(|phases| phases[phase]);
            object[backend][name] = json!({ "median": median, "min": min, "max": max });
        }
    }
    object
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_speed_up_compares_medians_of_compiling_and_running() {
        let series =
            |runs: &[[f64; 3]]| Series(runs.iter().map(|&phases| (phases, None, 0)).collect());
        let interpreted =
            series(&[[9.0, 0.0, 100.0], [9.0, 0.0, 10.0], [9.0, 0.0, 14.0], [9.0, 0.0, 1.0]]);
        assert_eq!(interpreted.spread(|phases| phases[2]), [1.0, 12.0, 100.0]);
        assert_eq!(speed_up(&[interpreted, series(&[[9.0, 1.0, 2.0]])]), 4.0);
    }
}
