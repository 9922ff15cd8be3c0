//! The programs in the manual give the output that it shows, and its links lead somewhere.

use std::fs;
use std::path::PathBuf;

use crate::process::{files_under, in_project, run};

fn pages() -> impl Iterator<Item = (PathBuf, String)> {
    let paths = files_under("docs", &["md"])
        .into_iter()
        .chain(["README.md", "CONTRIBUTING.md"].map(in_project));
    paths.map(|path| (path.clone(), fs::read_to_string(path).unwrap()))
}

#[test]
fn each_program_gives_the_output_below_it() {
    let mut checked = 0;
    for (path, text) in pages() {
        let blocks: Vec<_> = text
            .split("```")
            .skip(1)
            .step_by(2)
            .filter_map(|block| block.split_once('\n'))
            .collect();
        for pair in blocks.windows(2) {
            if let [(language, source), ("output", expected)] = *pair {
                let extension = lamb_frontend::Language::from_id(language)
                    .map_or(language, |each| each.extension());
                let ran = run(&format!("example.{extension}"), source);
                let shown = ran.out + &ran.err;
                assert!(
                    shown.lines().map(str::trim_end).eq(expected.lines()),
                    "{path:?} gives:\n{shown}"
                );
                checked += 1;
            }
        }
    }
    assert!(checked >= 5);
}

#[test]
fn each_link_leads_to_a_file() {
    for (path, text) in pages() {
        let prose = text.split('`').step_by(2);
        for link in prose
            .flat_map(|part| part.split("](").skip(1))
            .filter_map(|rest| rest.split([')', '#']).next())
        {
            assert!(path.parent().unwrap().join(link).exists(), "{path:?} links to {link}");
        }
    }
}
