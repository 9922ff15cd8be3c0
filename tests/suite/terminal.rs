//! `lamb repl` at a terminal, which sends pasted text at once, between two escape sequences.

use std::fs::File;
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Command, Stdio};

use rustix::pty::{OpenptFlags, grantpt, openpt, ptsname, unlockpt};

use crate::process::{Folder, LAMB};

/// The lines that the session prints for a paste, which must hold `:quit`.
fn pasted(text: &str) -> Vec<String> {
    let controller =
        openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY | OpenptFlags::CLOEXEC).unwrap();
    grantpt(&controller).and_then(|()| unlockpt(&controller)).unwrap();
    let name = ptsname(&controller, Vec::new()).unwrap().into_string().unwrap();
    let terminal = File::options().read(true).write(true).open(name).unwrap();
    let history = Folder::empty();
    let mut child = Command::new(LAMB)
        .arg("repl")
        .env("TERM", "xterm")
        .env("XDG_STATE_HOME", history.path(""))
        .stdin(terminal)
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let mut screen = BufReader::new(child.stdout.take().unwrap());
    // The prompt shows that the editor is reading.
    screen.read_until(b'>', &mut Vec::new()).unwrap();
    let mut keyboard = File::from(controller);
    let keys = format!("\x1b[200~{}\x1b[201~\r", text.replace('\n', "\r"));
    keyboard.write_all(keys.as_bytes()).unwrap();

    let mut shown = String::new();
    screen.read_to_string(&mut shown).unwrap();
    assert!(child.wait().unwrap().success());
    // The editor turns the marks off when it has read the paste.
    let (_, results) = shown.rsplit_once("\x1b[?2004l").unwrap();
    results.trim_start().lines().map(str::to_owned).collect()
}

#[test]
fn a_paste_gives_what_typing_gives() {
    let calls = "func double :: num n => num (\n\t*(n, 2))\ndouble(21)\ndouble(50)\n:quit";
    assert_eq!(pasted(calls), ["42", "100"]);
    let mixed = "// Two values.\nfunc f :: => num (1)\n\nf()\n[1, 2]\nhead(1)\n:type f()\n:quit\n3";
    assert_eq!(pasted(mixed), ["1", "[1, 2]", "num"]);
}
