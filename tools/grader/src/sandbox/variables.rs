//! The environment variables of an isolated run.

use std::env;
use std::ffi::OsString;
use std::path::Path;

/// The variables that a run inherits. Each says where something is installed or how text is
/// encoded, and none holds a secret. `HOME` is among them, as toolchains keep their packages there.
const INHERITED: &str = "\
    PATH HOME USER LOGNAME TZ LANG LANGUAGE LC_ALL LC_CTYPE LC_COLLATE LC_MESSAGES LC_NUMERIC \
    LD_LIBRARY_PATH DYLD_LIBRARY_PATH DEVELOPER_DIR SDKROOT XDG_DATA_HOME \
    PYTHONPATH PYTHONHOME PYTHONUSERBASE PYTHONUTF8 PYTHONIOENCODING VIRTUAL_ENV CONDA_PREFIX \
    PYENV_ROOT PYENV_VERSION ASDF_DIR ASDF_DATA_DIR NODE_PATH NVM_DIR VOLTA_HOME \
    JAVA_HOME CLASSPATH DOTNET_ROOT GEM_HOME GEM_PATH GOROOT GOPATH GOMODCACHE \
    CARGO_HOME RUSTUP_HOME RUSTUP_TOOLCHAIN \
    SystemRoot SystemDrive windir ComSpec PATHEXT USERPROFILE APPDATA LOCALAPPDATA ProgramData \
    ProgramFiles ProgramFiles(x86)";
const TEMPORARY_FOLDERS: [&str; 3] = ["TMPDIR", "TMP", "TEMP"];
const CACHE_FOLDERS: [(&str, &str); 4] = [
    ("XDG_CACHE_HOME", "xdg"),
    ("GOCACHE", "go"),
    ("npm_config_cache", "npm"),
    ("PYTHONPYCACHEPREFIX", "python"),
];

/// `added` names the variables of `--env`, which come last and so win.
pub(super) fn variables(
    added: &[String],
    scratch: &Path,
    cache: &Path,
) -> Vec<(OsString, OsString)> {
    let inherited = |name: &str| Some((name.into(), env::var_os(name)?));
    let mut all: Vec<_> = INHERITED.split_whitespace().filter_map(inherited).collect();
    all.extend(TEMPORARY_FOLDERS.map(|name| (name.into(), scratch.into())));
    all.extend(CACHE_FOLDERS.map(|(name, folder)| (name.into(), cache.join(folder).into())));
    all.extend(added.iter().filter_map(|name| inherited(name)));
    all
}
