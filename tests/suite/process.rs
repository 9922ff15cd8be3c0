//! Runs `lamb` as a real process.

use std::path::{Path, PathBuf};
use std::time::Duration;

use assert_cmd::Command;
use tempfile::TempDir;
use walkdir::WalkDir;

/// Under an emulator, `LAMB_EMULATED` names a script that starts lamb in it.
pub(crate) const LAMB: &str = match option_env!("LAMB_EMULATED") {
    Some(script) => script,
    None => env!("CARGO_BIN_EXE_lamb"),
};
pub(crate) const BACKENDS: [&str; 2] = ["--interp", "--jit"];
/// Only so that a hang fails its test.
const PATIENCE: Duration = Duration::from_secs(300);

#[derive(Debug, PartialEq)]
pub(crate) struct Ran {
    /// `None` after a signal.
    pub(crate) status: Option<i32>,
    pub(crate) out: String,
    pub(crate) err: String,
}

impl Ran {
    #[track_caller]
    pub(crate) fn prints(&self, out: &str) {
        assert_eq!((self.status, self.out.as_str(), self.err.as_str()), (Some(0), out, ""));
    }

    #[track_caller]
    pub(crate) fn fails(&self, status: i32, message: &str) -> &Self {
        assert_eq!(self.status, Some(status), "{}", self.err);
        assert!(self.err.contains(message), "`{message}` is not in:\n{}", self.err);
        self
    }
}

pub(crate) fn finish(command: &mut Command) -> Ran {
    let output = command.timeout(PATIENCE).output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Ran { status: output.status.code(), out: text(output.stdout), err: text(output.stderr) }
}

/// A temporary folder that commands run in.
pub(crate) struct Folder(TempDir);

impl Folder {
    pub(crate) fn empty() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub(crate) fn with(name: &str, content: impl AsRef<[u8]>) -> Self {
        Self::empty().and(name, content)
    }

    pub(crate) fn and(self, name: &str, content: impl AsRef<[u8]>) -> Self {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), content).unwrap();
        self
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    pub(crate) fn command(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command.current_dir(self.0.path()).env_remove("CLICOLOR_FORCE").env_remove("NO_COLOR");
        command
    }

    pub(crate) fn lamb(&self, args: &[&str]) -> Ran {
        finish(self.command(LAMB).args(args))
    }

    /// Runs lamb with the words of `line`, which may be quoted as for a shell.
    pub(crate) fn lamb_line(&self, line: &str) -> Ran {
        finish(self.command(LAMB).args(shlex::split(line).unwrap()))
    }

    /// Runs a script in which `$LAMB` is the binary.
    #[cfg(unix)]
    pub(crate) fn shell(&self, script: &str) -> Ran {
        finish(self.command("bash").args(["-c", script]).env("LAMB", LAMB))
    }

    pub(crate) fn run_on_each(&self, args: &[&str], input: &[u8]) -> [Ran; 2] {
        BACKENDS.map(|backend| {
            finish(self.command(LAMB).args(["run", backend]).args(args).write_stdin(input))
        })
    }

    /// Runs on both back ends, which must agree to the byte.
    #[track_caller]
    pub(crate) fn run(&self, args: &[&str], input: &[u8]) -> Ran {
        let [interpreted, native] = self.run_on_each(args, input);
        assert!(
            interpreted == native,
            "the back ends differ on {args:?}:\n{interpreted:.2000?}\n{native:.2000?}"
        );
        native
    }
}

#[track_caller]
pub(crate) fn run(name: &str, source: impl AsRef<[u8]>) -> Ran {
    Folder::with(name, source).run(&[name], b"")
}

pub(crate) fn in_project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// The files under a folder of the project that have one of the extensions, in order.
pub(crate) fn files_under(folder: &str, extensions: &[&str]) -> Vec<PathBuf> {
    let is_wanted = |path: &PathBuf| {
        path.is_file()
            && path.extension().is_some_and(|found| extensions.iter().any(|each| found == *each))
    };
    let entries = WalkDir::new(in_project(folder)).sort_by_file_name().into_iter();
    let files: Vec<_> = entries.map(|entry| entry.unwrap().into_path()).filter(is_wanted).collect();
    assert!(!files.is_empty(), "nothing was found under {folder}");
    files
}

pub(crate) const SOURCE_EXTENSIONS: [&str; 6] = ["lsh", "ly", "duck", "patito", "roonie", "japtor"];
