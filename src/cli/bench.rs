//! `lamb bench` times programs on both back ends, and on one thread and all. Each run is a new process.

use std::path::{Path, PathBuf};

use clap::ValueEnum;
use indicatif::{ProgressBar, ProgressStyle};
use lamb_driver::inspect::table;
use lamb_driver::render::printable;
use lamb_driver::{Error, Program, Status};
use lamb_grader::process::{Ending, Run, run_lamb};
use serde_json::{Value, json};

use super::files::is_stream;
use super::measure::{MANY_CORES, Sample, Way};
use super::output::{tell, write_output};
use super::reading::Reading;
use super::{internal, values};
use crate::machine;

/// The times that are shown: the heading, the name in JSON, and the figure.
const TIMES: [(&str, &str, Figure); 4] = [
    ("front end", "front_end", |sample| sample.front_end),
    ("compile", "compile", |sample| sample.compile),
    ("run", "run", |sample| sample.run),
    ("CPU in run", "cpu", |sample| sample.cpu),
];
/// The numbers of cores for which a speed-up is estimated.
const ESTIMATED_CORES: [usize; 2] = [8, MANY_CORES];

type Figure = fn(&Sample) -> f64;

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

/// The runs of one program in one way.
#[derive(Default)]
struct Series(Vec<Sample>);

impl Series {
    /// Returns the minimum, the median and the maximum of one figure over all runs.
    fn spread(&self, of: Figure) -> [f64; 3] {
        let mut values: Vec<f64> = self.0.iter().map(of).collect();
        values.sort_by(f64::total_cmp);
        let last = values.len() - 1;
        [values[0], values[last / 2].midpoint(values[last.div_ceil(2)]), values[last]]
    }

    fn median(&self, of: Figure) -> f64 {
        self.spread(of)[1]
    }

    /// Returns the usual time from the checked program to its end.
    fn total(&self) -> f64 {
        self.median(|sample| sample.compile + sample.run)
    }

    fn peak_memory(&self) -> Option<u64> {
        self.0.iter().filter_map(|sample| sample.peak_memory).max()
    }

    fn restarts(&self) -> usize {
        self.0.iter().map(|sample| sample.restarts).max().unwrap_or_default()
    }
}

/// All the runs of one program. The last two series are empty unless it has tasks.
#[derive(Default)]
struct Timings {
    interp: Series,
    jit: Series,
    threads: Series,
    span: Series,
}

impl Timings {
    /// Returns how many times faster the JIT is than the interpreter, counting its compile time.
    fn speed_up(&self) -> f64 {
        self.interp.total() / self.jit.total()
    }

    /// Estimates the speed-up over one thread by Brent's bound: the span stays, and the rest of the
    /// work is divided among the cores.
    fn estimate(&self, cores: usize) -> f64 {
        let divided = self.span.median(|sample| sample.run - sample.span) / cores as f64;
        self.jit.total() / (self.span.median(|sample| sample.compile + sample.span) + divided)
    }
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
            ProgressBar::new(self.files.len() as u64 * u64::from(self.runs)).with_style(style);
        let outcome = self.files.iter().try_for_each(|file| {
            let name = printable(&file.display().to_string());
            progress.set_message(name.clone());
            let timings = self.measure(file, &progress)?;
            let text = match self.format {
                Format::Json => format!("{}\n", as_json(&name, &timings)),
                Format::Table => as_table(&name, &timings),
            };
            progress.suspend(|| write_output(&text))
        });
        progress.finish_and_clear();
        outcome
    }

    /// Alternates between the ways to run it, so that a busy moment on the machine slows them all.
    fn measure(&self, file: &Path, progress: &ProgressBar) -> Result<Timings, Error> {
        let mut timings = Timings::default();
        for _ in 0..self.runs {
            let interpreted = self.run_once(file, Way::Interp)?;
            let sample = |way: Way| {
                let native = self.run_once(file, way)?;
                check_agreement(file, &interpreted, &native)?;
                sample_of(file, &native, progress)
            };
            timings.jit.0.push(sample(Way::Jit)?);
            timings.interp.0.push(sample_of(file, &interpreted, progress)?);
            let is_first = timings.jit.0.len() == 1;
            if is_first || !timings.span.0.is_empty() {
                let span = sample(Way::Span)?;
                timings.span.0.extend(span.has_tasks.then_some(span));
                if span.has_tasks && machine::threads(None) > 1 {
                    timings.threads.0.push(sample(Way::Threads)?);
                }
            }
            progress.inc(1);
        }
        Ok(timings)
    }

    fn run_once(&self, file: &Path, way: Way) -> Result<Run, Error> {
        let way = way.to_possible_value().expect("each way has a name");
        let language = self.reading.lang.map(|language| format!("--lang={}", language.id()));
        let profile =
            self.reading.profile.as_ref().map(|path| format!("--profile={}", path.display()));
        let words = [internal::MARKER, "measure", "--way", way.get_name()]
            .into_iter()
            .chain(self.ints.argument())
            .chain(language.as_deref())
            .chain(profile.as_deref());
        run_lamb(&words.collect::<Vec<_>>(), file, None).map_err(|cause| {
            Error::io(Status::Failed, &format!("run `{}`", file.display()), &cause)
        })
    }
}

fn check_agreement(file: &Path, interpreted: &Run, native: &Run) -> Result<(), Error> {
    if (interpreted.ending, &interpreted.output) == (native.ending, &native.output) {
        return Ok(());
    }
    let message = format!(
        "the back ends disagree on `{}`: the interpreter {}, and the JIT {}",
        file.display(),
        interpreted.ending,
        native.ending
    );
    Err(Error::new(Status::Mismatch, message).help("`lamb test` shows how their output differs"))
}

fn sample_of(file: &Path, run: &Run, progress: &ProgressBar) -> Result<Sample, Error> {
    let sample = serde_json::from_str(&run.errors).ok().filter(|_| run.ending == Ending::Exited(0));
    sample.ok_or_else(|| {
        progress.suspend(|| tell(&printable(&run.errors)));
        let message = format!("`{}` {}, so it cannot be timed", file.display(), run.ending);
        Error::new(Status::Failed, message)
    })
}

fn as_table(name: &str, timings: &Timings) -> String {
    let Timings { interp, jit, threads, span } = timings;
    let cores = machine::threads(None);
    let [a, b, c, d] = TIMES.map(|(heading, ..)| heading);
    let mut rows = vec![["", a, b, c, d, "peak memory"].map(str::to_owned)];
    let labelled = [("interp", interp), ("jit", jit), (&format!("jit, {cores} threads"), threads)];
    for (label, series) in labelled.into_iter().filter(|(_, series)| !series.0.is_empty()) {
        let [a, b, c, d] = TIMES.map(|(.., figure)| match series.spread(figure) {
            [_, _, 0.0] => "-".to_owned(),
            [min, median, max] => {
                format!("{:.2} ms ± {:.2}", median * 1e3, (max - min) * 1e3 / 2.0)
            }
        });
        let memory = series.peak_memory().map_or("-".to_owned(), |bytes| {
            format!("{:.1} MiB", bytes as f64 / f64::from(1 << 20))
        });
        rows.push([label.to_owned(), a, b, c, d, memory]);
    }
    let mut text = format!("{name}\n{}", table("  ", &rows));
    text += &format!("  speed-up {:.2}x, compile time included\n", timings.speed_up());
    if !threads.0.is_empty() {
        text += &format!("  {cores} threads over one: {:.2}x\n", jit.total() / threads.total());
    }
    if !span.0.is_empty() {
        let estimates = ESTIMATED_CORES
            .map(|cores| format!("{:.1}x on {cores} cores", timings.estimate(cores)));
        text += &format!(
            "  work {:.2} ms and span {:.2} ms, for an estimate of {}\n",
            span.median(|sample| sample.run) * 1e3,
            span.median(|sample| sample.span) * 1e3,
            estimates.join(" and ")
        );
    }
    if jit.restarts() > 0 {
        text += &format!(
            "  the JIT guessed wrong and started again {}, which is part of its run\n",
            lamb_ir::counted(jit.restarts(), "time")
        );
    }
    text
}

fn as_json(name: &str, timings: &Timings) -> Value {
    let Timings { interp, jit, threads, span } = timings;
    let mut object = json!({ "file": name, "runs": jit.0.len(), "speed_up": timings.speed_up() });
    let named = [("interp", interp), ("jit", jit), ("threads", threads)];
    for (way, series) in named.into_iter().filter(|(_, series)| !series.0.is_empty()) {
        object[way]["peak_memory"] = json!(series.peak_memory());
        object[way]["restarts"] = json!(series.restarts());
        for (_, name, figure) in TIMES {
            let [min, median, max] = series.spread(figure);
            object[way][name] = json!({ "median": median, "min": min, "max": max });
        }
    }
    if !threads.0.is_empty() {
        object["threads"]["count"] = json!(machine::threads(None));
        object["threads"]["speed_up"] = json!(jit.total() / threads.total());
    }
    if !span.0.is_empty() {
        object["work"] = json!(span.median(|sample| sample.run));
        object["span"] = json!(span.median(|sample| sample.span));
        for cores in ESTIMATED_CORES {
            object["estimated_speed_up"][cores.to_string()] = json!(timings.estimate(cores));
        }
    }
    object
}

#[cfg(test)]
mod tests {
    use super::*;

    fn series(runs: &[[f64; 3]]) -> Series {
        let sample = |&[compile, run, span]: &[f64; 3]| Sample {
            front_end: 9.0,
            compile,
            run,
            span,
            ..Sample::default()
        };
        Series(runs.iter().map(sample).collect())
    }

    #[test]
    fn the_speed_up_compares_medians_of_compiling_and_running() {
        let interp = series(&[100.0, 10.0, 14.0, 1.0].map(|run| [0.0, run, run]));
        assert_eq!(interp.spread(|sample| sample.run), [1.0, 12.0, 100.0]);
        let timings = Timings { interp, jit: series(&[[1.0, 2.0, 2.0]]), ..Timings::default() };
        assert_eq!(timings.speed_up(), 4.0);
    }

    #[test]
    fn an_estimate_divides_only_the_work_outside_the_span() {
        let (jit, span) = (series(&[[2.0, 78.0, 78.0]]), series(&[[4.0, 86.0, 6.0]]));
        assert_eq!(Timings { jit, span, ..Timings::default() }.estimate(8), 4.0);
    }
}
