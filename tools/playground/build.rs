//! Builds the page into `$OUT_DIR/page`. It works on a copy, so the sources stay untouched.

use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};
use std::{env, fs, io};

const LOCK: &str = "package-lock.json";
const SOURCES: [&str; 5] = ["src", "index.html", "vite.config.ts", "package.json", LOCK];

fn main() -> ExitCode {
    println!("cargo::rerun-if-changed=build.rs");
    let out = PathBuf::from(env::var_os("OUT_DIR").expect("Cargo sets it"));
    // Clippy only checks the code, so it does not need the page.
    let needs_page = cfg!(feature = "server") && !cfg!(clippy);
    let outcome = if needs_page { build(&out) } else { fs::create_dir_all(out.join("page")) };
    let Err(cause) = outcome else { return ExitCode::SUCCESS };
    eprintln!("cannot build the playground's page: {cause}");
    eprintln!("the feature `playground` needs npm and Node 20.19+ or 22.12+, at build time only");
    ExitCode::FAILURE
}

fn build(out: &Path) -> io::Result<()> {
    let web = Path::new("web");
    let copy = out.join("web");
    if copy.join("src").exists() {
        fs::remove_dir_all(copy.join("src"))?;
    }
    fs::create_dir_all(&copy)?;
    for name in SOURCES {
        println!("cargo::rerun-if-changed=web/{name}");
        copy_all(&web.join(name), &copy.join(name))?;
    }
    let lock = fs::read(web.join(LOCK))?;
    let installed = copy.join("node_modules/installed-lock");
    if !fs::read(&installed).is_ok_and(|earlier| earlier == lock) {
        npm(&copy, &["ci", "--omit=dev", "--ignore-scripts", "--no-audit", "--no-fund"])?;
        fs::write(installed, lock)?;
    }
    npm(&copy, &["run", "build", "--", "--outDir", "../page", "--emptyOutDir"])
}

fn copy_all(from: &Path, to: &Path) -> io::Result<()> {
    if !from.is_dir() {
        // `fs::copy` would carry over a read-only mode, and then fail on the next build.
        return fs::write(to, fs::read(from)?);
    }
    fs::create_dir_all(to)?;
    fs::read_dir(from)?.try_for_each(|entry| {
        let name = entry?.file_name();
        copy_all(&from.join(&name), &to.join(&name))
    })
}

fn npm(folder: &Path, arguments: &[&str]) -> io::Result<()> {
    let failure = |what: String| io::Error::other(format!("`npm {}` {what}", arguments[0]));
    let program = if cfg!(windows) { "npm.cmd" } else { "npm" };
    // Cargo reads a build script's standard output as instructions.
    match Command::new(program).args(arguments).current_dir(folder).stdout(io::stderr()).status() {
        Ok(status) if status.success() => Ok(()),
        Ok(status) => Err(failure(format!("failed ({status})"))),
        Err(cause) => Err(failure(format!("cannot be started ({cause})"))),
    }
}
