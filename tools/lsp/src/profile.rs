//! Keeps track of the `lamb.toml` that applies to a document.
//!
//! Not every editor reports changes to other files, so the server looks for itself.

use std::path::PathBuf;
use std::sync::Arc;

use lamb_driver::Report;
use lamb_frontend::Options;
use lamb_profile::ProfileFile;

#[derive(Default)]
pub(crate) struct Profile {
    folder: Option<PathBuf>,
    /// The file and its contents, when they were last looked at.
    seen: Option<(PathBuf, Option<Vec<u8>>)>,
    pub(crate) options: Arc<Options>,
    /// What is wrong with the file, if it cannot be used.
    pub(crate) mistake: Option<String>,
}

impl Profile {
    pub(crate) fn of(folder: Option<PathBuf>) -> Self {
        let mut profile = Self { folder, ..Self::default() };
        profile.refresh();
        profile
    }

    /// Looks for the file again, and returns whether anything has changed.
    pub(crate) fn refresh(&mut self) -> bool {
        let path = self.folder.as_deref().and_then(lamb_profile::nearest);
        let now = path.map(|path| (path.clone(), std::fs::read(path).ok()));
        if now == self.seen {
            return false;
        }
        let file = now.as_ref().map(|(path, _)| ProfileFile::read(path)).transpose();
        self.mistake = file.as_ref().err().map(|error| in_one_line(&error.report));
        self.options = Arc::new(file.ok().flatten().map(|file| file.options()).unwrap_or_default());
        self.seen = now;
        true
    }
}

fn in_one_line(report: &Report) -> String {
    match report {
        Report::Plain { message, .. } => message.clone(),
        Report::InSource { source, diagnostics } => {
            let described = diagnostics.iter().map(|error| {
                let line = source.position(error.primary.span.start()).line;
                format!("{}:{line}: {}", source.name, error.message)
            });
            described.collect()
        }
    }
}
