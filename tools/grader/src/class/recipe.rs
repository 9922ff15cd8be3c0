//! Guesses how to build and start a submission, from the files that it has. The guesses are only
//! ranked here. The first that runs a program is the right one.

use std::ffi::OsString;
use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};

use crate::command::Command;
use crate::files::{extension, files_in, small_text};

const MAX_BUILDS: usize = 3;
const MAX_STARTS: usize = 16;
const MAX_FIXED_FILES: usize = 2;
/// Where a build puts what it makes, if lamb has the choice.
const PRODUCTS: &str = "lamb-build";
const SCRIPT: &str = "run.sh";
/// The same script with the line ends that a shell needs.
const UNIX_SCRIPT: &str = "lamb-run.sh";
/// How an ELF, a Mach-O, a Windows program and a script begin.
const MAGIC_NUMBERS: [&[u8]; 4] = [b"\x7fELF", b"\xcf\xfa\xed\xfe", b"MZ", b"#!"];
/// A source that has one of these takes its program from the user.
const READS_ARGUMENTS: [&str; 6] =
    ["argv", "argparse", "import click", "import typer", "stdin", "args["];
/// One that has only one of these may still be the main one.
const MAY_BE_MAIN: [&str; 5] =
    ["__main__", "open(", "FileStream(", "readFileSync(", "static void main"];
const USUAL_NAMES: [&str; 6] = ["main", "run", "driver", "cli", "index", "compil"];

/// A command, with the folder of the submission in which it runs.
#[derive(Clone)]
pub(super) struct Step {
    pub(super) command: Command,
    pub(super) folder: PathBuf,
    /// The file from which a compiler always reads its program.
    pub(super) fixed_file: Option<PathBuf>,
}

impl Step {
    pub(super) fn is_script(&self) -> bool {
        self.command.words.last().is_some_and(|last| [SCRIPT, UNIX_SCRIPT].contains(&last.as_str()))
    }

    fn new(folder: &Path, words: &[&str]) -> Self {
        let command = Command { words: words.iter().map(|&word| word.to_owned()).collect() };
        Self { command, folder: folder.to_owned(), fixed_file: None }
    }
}

pub(super) fn find_builds(root: &Path) -> Vec<Step> {
    let files = files_in(root);
    let build = |file: &PathBuf| {
        let words: &[&str] = match name(file).as_str() {
            "Makefile" | "makefile" | "GNUmakefile" => &["make"],
            "go.mod" => &["go", "build", "-o", &format!("{PRODUCTS}/"), "./..."],
            "Cargo.toml" => &["cargo", "build", "--offline"],
            SCRIPT if fs::read(root.join(file)).ok()?.contains(&b'\r') => {
                &["sh", "-c", &format!("tr -d '\\r' < {SCRIPT} > {UNIX_SCRIPT}")]
            }
            _ => return None,
        };
        Some(Step::new(folder_of(file), words))
    };
    let mut builds: Vec<_> = files.iter().filter_map(build).take(MAX_BUILDS).collect();
    let sources =
        with_extension(&files, "java").filter(|file| !is_test(file)).map(|file| as_argument(file));
    let sources: Vec<_> = sources.collect();
    if !sources.is_empty() {
        let mut javac = Step::new(
            Path::new(""),
            &["javac", "-encoding", "UTF-8", "-d", PRODUCTS, "-cp", &class_path(&files)],
        );
        javac.command.words.extend(sources);
        builds.push(javac);
    }
    builds
}

/// `root` is the submission after a build, and `original` before it.
pub(super) fn find_starts(root: &Path, original: &Path) -> Vec<Step> {
    let files = files_in(root);
    let mut starts = Vec::new();
    for script in [UNIX_SCRIPT, SCRIPT] {
        let found = files.iter().filter(|file| name(file) == script);
        starts.extend(found.map(|file| Step::new(folder_of(file), &["bash", script])));
    }
    let modified = |folder: &Path, file: &Path| {
        folder.join(file).metadata().and_then(|found| found.modified()).ok()
    };
    let is_product = |file: &&PathBuf| {
        modified(root, file) != modified(original, file) && is_program(&root.join(file))
    };
    let main_source =
        files.iter().filter(|file| file.file_stem().is_some_and(|stem| stem == "main"));
    let main_source: String = main_source.filter_map(|file| small_text(&root.join(file))).collect();
    for program in files.iter().filter(is_product).take(MAX_BUILDS) {
        starts.extend(with_fixed_files(
            Step::new(Path::new(""), &[&as_argument(program)]),
            &main_source,
        ));
    }
    for (file, source) in entry_points(root, &files) {
        let ways = ways_to_start(file, &source, root, &files);
        starts.extend(ways.into_iter().flat_map(|step| with_fixed_files(step, &source)));
    }
    let jars = with_extension(&files, "jar");
    starts.extend(jars.map(|jar| Step::new(Path::new(""), &["java", "-jar", &as_argument(jar)])));
    starts.truncate(MAX_STARTS);
    starts
}

/// The sources that may be the main one, each with its text, the likeliest first.
fn entry_points<'a>(root: &Path, files: &'a [PathBuf]) -> Vec<(&'a Path, String)> {
    let sources =
        ["py", "js", "mjs", "java"].into_iter().flat_map(|kind| with_extension(files, kind));
    let mut ranked = Vec::new();
    for (file, text) in sources.filter_map(|file| Some((file, small_text(&root.join(file))?))) {
        let has_any = |signs: &[&str]| signs.iter().any(|sign| text.contains(sign));
        let has_usual_name =
            USUAL_NAMES.iter().any(|usual| name(file).to_lowercase().contains(usual));
        if has_usual_name || has_any(&READS_ARGUMENTS) || has_any(&MAY_BE_MAIN) {
            let rank =
                (is_test(file), !has_any(&READS_ARGUMENTS), !has_usual_name, file.iter().count());
            ranked.push((rank, file.as_path(), text));
        }
    }
    // Of several hand-ins, such as `week1` and `week5`, the last is the most complete.
    ranked.sort_by(|one, other| one.0.cmp(&other.0).then(other.1.cmp(one.1)));
    ranked.into_iter().map(|(_, file, text)| (file, text)).collect()
}

fn ways_to_start(file: &Path, source: &str, root: &Path, files: &[PathBuf]) -> Vec<Step> {
    let top = Path::new("");
    let own = as_argument(Path::new(&name(file)));
    let module = |file: &Path| {
        Vec::from_iter(
            file.with_extension("").iter().map(|part| part.to_string_lossy().into_owned()),
        )
        .join(".")
    };
    match extension(file).as_str() {
        "py" => {
            let as_module =
                (folder_of(file) != top).then(|| Step::new(top, &["python3", "-m", &module(file)]));
            [Step::new(folder_of(file), &["python3", &own])].into_iter().chain(as_module).collect()
        }
        "java" if source.contains("static void main") && root.join(PRODUCTS).is_dir() => {
            let package = source
                .lines()
                .find_map(|line| line.trim().strip_prefix("package ")?.strip_suffix(';'));
            let class =
                Vec::from_iter(package.into_iter().chain([&*module(Path::new(&name(file)))]))
                    .join(".");
            vec![Step::new(top, &["java", "-cp", &class_path(files), &class])]
        }
        "java" => Vec::new(),
        _ => vec![Step::new(folder_of(file), &["node", &own])],
    }
}

/// The step as it is, and then with each file that the source names and that may be a program.
fn with_fixed_files(step: Step, source: &str) -> Vec<Step> {
    let is_code = |line: &&str| !["#", "//"].iter().any(|mark| line.trim_start().starts_with(mark));
    let strings =
        source.lines().filter(is_code).flat_map(|line| line.split(['"', '\'']).skip(1).step_by(2));
    let is_file_name = |text: &&str| {
        let kind = extension(Path::new(text));
        text.starts_with(|first: char| first.is_alphanumeric() || first == '.')
            && text.chars().all(|each| each.is_alphanumeric() || "._-/".contains(each))
            && kind.starts_with(char::is_alphabetic)
            && !["py", "js", "json", "obj", "lark", "g4"].contains(&&*kind)
    };
    let mut names: Vec<&str> = strings.filter(is_file_name).collect();
    names.dedup();
    let fixed = names
        .into_iter()
        .take(MAX_FIXED_FILES)
        .map(|name| Step { fixed_file: Some(name.into()), ..step.clone() });
    [step.clone()].into_iter().chain(fixed).collect()
}

fn class_path(files: &[PathBuf]) -> String {
    let inherited = std::env::var_os("CLASSPATH").unwrap_or_default();
    let own = [PathBuf::from(PRODUCTS)].into_iter().chain(with_extension(files, "jar").cloned());
    let all = own.chain(std::env::split_paths(&inherited).filter(|path| path.is_absolute()));
    std::env::join_paths(all).unwrap_or(OsString::from(PRODUCTS)).to_string_lossy().into_owned()
}

fn is_program(file: &Path) -> bool {
    let mut start = Vec::new();
    let is_read = File::open(file).and_then(|file| file.take(4).read_to_end(&mut start)).is_ok();
    is_read
        && ["", "exe", "out"].contains(&&*extension(file))
        && MAGIC_NUMBERS.iter().any(|magic| start.starts_with(magic))
}

fn with_extension<'a>(files: &'a [PathBuf], kind: &'a str) -> impl Iterator<Item = &'a PathBuf> {
    files.iter().filter(move |file| extension(file) == kind)
}

fn is_test(file: &Path) -> bool {
    file.to_string_lossy().to_lowercase().contains("test")
}

fn name(file: &Path) -> String {
    file.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

fn folder_of(file: &Path) -> &Path {
    file.parent().unwrap_or(file)
}

/// A path that no command takes for an option, nor looks for on `PATH`.
fn as_argument(file: &Path) -> String {
    Path::new(".").join(file).to_string_lossy().into_owned()
}
