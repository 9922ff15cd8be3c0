//! The files of `--keep`.

use std::path::{Path, PathBuf};

use crate::examiner::Failure;
use crate::score::Grade;

/// Returns the path and the text of each group's program, of each failed case's, and of their
/// inputs. The grade's reports then name those files.
pub fn failing_programs(grade: &mut Grade, folder: &Path) -> Vec<(PathBuf, String)> {
    let Some(rerun) = &mut grade.rerun else { return Vec::new() };
    let from_elsewhere =
        rerun.is_in_submission().then(|| std::path::absolute(folder).ok()).flatten();
    rerun.kept_in = Some(from_elsewhere.unwrap_or(folder.to_owned()));
    let of_groups =
        grade.groups.iter().zip(1..).map(|(group, number)| (rerun.file(number), &group.failure));
    let of_cases = grade.results.iter().zip(1_usize..).filter_map(|(result, number)| {
        let words =
            result.name.split(|each: char| !each.is_alphanumeric()).filter(|word| !word.is_empty());
        let name =
            format!("case-{number}-{}.{}", Vec::from_iter(words).join("-"), rerun.extension());
        Some((folder.join(name), result.outcome.as_ref()?.failure()?))
    });
    let files = |(path, failure): (PathBuf, &Failure)| {
        let input =
            (!failure.input.is_empty()).then(|| (path.with_extension("in"), failure.input.clone()));
        input.into_iter().chain([(path, failure.program.clone())])
    };
    of_groups.chain(of_cases).flat_map(files).collect()
}
