//! The programs in the manual give the output that it shows, and its links lead somewhere.

use std::fs;
use std::path::PathBuf;

use crate::process::{Folder, files_under, in_project, run};

fn pages() -> impl Iterator<Item = (PathBuf, String)> {
    let paths = files_under("docs", &["md"])
        .into_iter()
        .chain(["README.md", "CONTRIBUTING.md"].map(in_project));
    paths.map(|path| (path.clone(), fs::read_to_string(path).unwrap()))
}

/// Each block's first line, which says what it is, and the rest.
fn code_blocks(page: &str) -> Vec<(&str, &str)> {
    page.split("```").skip(1).step_by(2).filter_map(|block| block.split_once('\n')).collect()
}

#[test]
fn each_listing_of_the_tour_is_a_part_of_its_stage() {
    let tour = fs::read_to_string(in_project("docs/tour.md")).unwrap();
    let blocks = code_blocks(&tour);
    let folder = Folder::with("squares.duck", blocks[0].1);
    let listings: Vec<_> = (blocks.iter())
        .filter_map(|&(kind, listing)| Some((kind.strip_prefix("text ")?, listing)))
        .collect();
    assert_eq!(listings.len(), 8);
    for (command, listing) in listings {
        // Another processor or calling convention has other instructions.
        if command == "emit asm" && !cfg!(all(target_arch = "x86_64", unix)) {
            continue;
        }
        let whole =
            folder.lamb(&command.split(' ').chain(["squares.duck"]).collect::<Vec<_>>()).out;
        let mut lines = whole.lines().map(str::trim_end);
        for wanted in listing.lines() {
            assert!(lines.any(|line| line == wanted), "{command} lacks `{wanted}`:\n{whole}");
        }
    }
}

#[test]
fn each_program_gives_the_output_below_it() {
    let mut checked = 0;
    for (path, text) in pages() {
        for pair in code_blocks(&text).windows(2) {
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
