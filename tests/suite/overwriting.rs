//! A file that lamb writes stays the same file, and a write that fails loses nothing.

use std::fs::{self, Permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt};

use crate::process::Folder;

#[test]
fn every_command_keeps_a_file_s_links_owner_and_mode() {
    for (command, written, text) in [
        ("fmt a.ly", "a.ly", "  out(1 + 2);\n"),
        ("build a.ly", "a.obj", "luyer"),
        ("test --bless a.ly", "a.out", "3 "),
    ] {
        let folder =
            Folder::with("a.ly", "main{out(1+2);}").and("a.obj", "old").and("a.out", "old");
        fs::set_permissions(folder.path(written), Permissions::from_mode(0o640)).unwrap();
        fs::hard_link(folder.path(written), folder.path("link")).unwrap();
        let identity = || {
            let file = folder.path(written).metadata().unwrap();
            (file.ino(), file.uid(), file.gid(), file.mode())
        };
        let before = identity();
        assert_eq!(folder.lamb(&Vec::from_iter(command.split(' '))).status, Some(0));
        assert_eq!(identity(), before, "{command}");
        assert!(folder.read("link").contains(text), "{command}");
        assert_eq!(folder.path("").read_dir().unwrap().count(), 4, "{command}");
    }
}

/// The limit lies in the middle of the text. It makes the write fail, or else it kills lamb.
#[test]
fn a_write_that_stops_halfway_changes_nothing() {
    let grows = format!("main{{{}}}", "out(1);".repeat(140));
    let shrinks = format!("main{{{}}}", "out(1);        ".repeat(400));
    for text in [grows, shrinks] {
        let folder = Folder::with("a.ly", &text);
        folder.shell("trap '' XFSZ; ulimit -f 1; $LAMB fmt a.ly").fails(73, "cannot write `a.ly`");
        assert_eq!(folder.read("a.ly"), text);
        assert_eq!(folder.shell("ulimit -c 0; ulimit -f 1; exec $LAMB fmt a.ly").status, None);
        assert_eq!(folder.read("a.ly"), text);
        folder.shell("trap '' XFSZ; ulimit -f 1; $LAMB build a.ly").fails(73, "cannot write");
        assert_eq!(folder.path("").read_dir().unwrap().count(), 1);
    }
}

#[test]
fn build_refuses_a_hard_link_to_its_program() {
    let folder = Folder::with("a.lsh", "1");
    fs::hard_link(folder.path("a.lsh"), folder.path("a.obj")).unwrap();
    folder.lamb(&["build", "a.lsh"]).fails(73, "the program itself");
    assert_eq!(folder.read("a.lsh"), "1");
}
