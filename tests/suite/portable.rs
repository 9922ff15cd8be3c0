//! What must hold on every system, tested without a shell. lamb stands in for the other compiler.

use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};

use crate::process::{BACKENDS, Folder, LAMB, finish};

const HELLO: &str = "program p; main { print(\"año\", 1); } end";
const SPINS: &str = "main { while (true) { } }";

#[test]
fn paths_may_hold_spaces_and_accents() {
    let folder = Folder::empty();
    let inner = folder.path("mis programas").join("año 1");
    std::fs::create_dir_all(&inner).unwrap();
    let file = inner.join("canción 🦆.duck");
    std::fs::write(&file, HELLO).unwrap();
    let [inner, file] = [&inner, &file].map(|path| path.to_str().unwrap());

    folder.run(&[file], b"").prints("año 1\n");
    folder.lamb(&["build", file]).prints("");
    folder.run(&[&file.replace(".duck", ".obj")], b"").prints("año 1\n");
    assert!(folder.lamb(&["test", "--bless", file]).out.contains("1 blessed"));
    let copy = folder.path("mis programas").join(format!("mí c{}", std::env::consts::EXE_SUFFIX));
    std::fs::copy(LAMB, &copy).unwrap();
    let ran = folder.lamb(&["test", "--with", &format!("\"{}\" run {{}}", copy.display()), inner]);
    assert!(ran.out.contains("1 passed, 0 failed"), "{ran:?}");
    std::fs::write(file, "program p;\nmain { n = 1; } end").unwrap();
    folder.lamb(&["check", file]).fails(65, &format!("{file}:2:8"));
}

#[test]
fn a_checkout_with_cr_lf_passes_its_cases() {
    let mut folder = Folder::empty();
    let extensions = ["lsh", "ly", "duck", "patito", "roonie", "japtor", "quads", "in", "out"];
    for file in crate::process::files_under("examples", &extensions) {
        let text = std::fs::read_to_string(&file).unwrap().replace('\r', "").replace('\n', "\r\n");
        folder = folder.and(file.file_name().unwrap().to_str().unwrap(), text);
    }
    let ran = folder.lamb(&["test", "--timeout", "300", "."]);
    assert!(ran.status == Some(0) && ran.out.contains(" passed, 0 failed"), "{ran:?}");
}

#[test]
fn another_compiler_passes_fails_hangs_floods_or_is_missing() {
    let floods = format!("main {{ while (true) {{ out(\"{}\"); }} }}", "x".repeat(999));
    let folder = Folder::with("a.duck", HELLO)
        .and("wrong.lsh", "2")
        .and("wrong.out", "1\n")
        .and("spins.ly", SPINS)
        .and("spins.out", "1\n")
        .and("floods.ly", floods)
        .and("floods.out", "1\n");
    let command = format!("'{LAMB}' run {{}}");
    for (case, timeout, verdict) in [
        ("a.duck", "300", "1 passed, 0 failed"),
        ("wrong.lsh", "300", "printed something else"),
        ("spins.ly", "3", "ran out of time"),
        ("floods.ly", "300", "printed more than 64 MiB"),
    ] {
        let report = folder.lamb(&["test", "--timeout", timeout, "--with", &command, case]).out;
        assert!(report.contains(verdict), "{report}");
    }
    folder.lamb(&["test", "--with", "./missing", "a.duck"]).fails(2, "cannot start `./missing`");
}

#[test]
fn grade_finds_lamb_sound() {
    let command = format!("'{LAMB}' run");
    let flags = ["--lang", "babyduck", "--only", "loops", "--timeout", "300", "--with", &command];
    let ran = finish(Folder::empty().command(LAMB).arg("grade").args(flags));
    assert!(ran.status == Some(0) && ran.out.contains(" 0 failed"), "{ran:?}");
}

#[test]
fn a_reader_that_has_seen_enough_ends_the_run_quietly() {
    let folder = Folder::with("a.ly", "main { while (true) { out(1, \"/n\"); } }");
    for backend in BACKENDS {
        let mut command = Command::new(LAMB);
        command.args(["run", backend]).arg(folder.path("a.ly"));
        let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        let first = BufReader::new(child.stdout.take().unwrap()).lines().next().unwrap().unwrap();
        let ended = child.wait_with_output().unwrap();
        assert_eq!((first.as_str(), ended.status.code(), ended.stderr), ("1 ", Some(0), vec![]));
    }
}

/// On Windows a frame that skips the stack's guard page is a crash.
#[test]
fn frames_of_many_pages_recurse_deeply() {
    let names: Vec<String> = (0..3000).map(|number| format!("v{number}")).collect();
    let each = |text: &dyn Fn(usize) -> String| (1..names.len()).map(text).collect::<String>();
    let source = format!(
        "program p; int f(n : int) {{ var {} : int; if (n == 0) {{ return 0; }} v0 = n; {} v0 = f(n - 1); {} return v0; }} main {{ print(f(300)); }} end",
        names.join(", "),
        each(&|number| format!("v{number} = (v{} + n) / 2;", number - 1)),
        each(&|number| format!("v0 = v0 + v{number};")),
    );
    crate::process::run("a.duck", source).prints("135404850\n");
}

#[cfg(windows)]
#[test]
fn a_batch_file_is_found_by_its_stem_and_ended_with_its_children() {
    use std::os::windows::fs::OpenOptionsExt;

    let lamb = std::path::absolute(LAMB).unwrap();
    let folder = Folder::with("a.lsh", "1")
        .and("spins.ly", SPINS)
        .and("mine.bat", format!("@\"{}\" run %1\r\n", lamb.display()))
        .and("hangs.bat", format!("@\"{}\" run spins.ly > held\r\n", lamb.display()));
    for name in [r".\mine", "mine", "mine.bat"] {
        assert!(folder.lamb(&["test", "--with", name, "a.lsh"]).out.contains("1 passed"), "{name}");
    }
    let flags = ["test", "--no-isolation", "--timeout", "5", "--with", r".\hangs.bat", "a.lsh"];
    let ran = folder.lamb(&flags);
    assert!(ran.out.contains("ran out of time"), "{ran:?}");
    // Nobody else may have the file open.
    std::fs::File::options().read(true).share_mode(0).open(folder.path("held")).unwrap();
}

#[cfg(unix)]
#[test]
fn a_signal_loses_no_output() {
    use std::io::Read;
    use std::os::unix::process::ExitStatusExt;

    use rustix::process::{Pid, Signal, kill_process};

    // The second text pushes the first out of the buffer, which tells the test that both are written.
    let first = "a".repeat(40_000);
    let second = "b".repeat(40_000);
    let source = format!("main {{ out(\"{first}\", \"{second}\"); while (true) {{ }} }}");
    let folder = Folder::with("a.ly", source);
    for (backend, signal) in BACKENDS.into_iter().zip([Signal::TERM, Signal::INT]) {
        // A test started in the background of a script ignores SIGINT, and lamb would inherit that.
        _ = signal_hook::flag::register_conditional_default(
            signal.as_raw(),
            std::sync::Arc::new(true.into()),
        );
        let mut command = Command::new(LAMB);
        command.args(["run", backend]).arg(folder.path("a.ly"));
        let mut child = command.stdout(Stdio::piped()).spawn().unwrap();
        let mut stream = child.stdout.take().unwrap();
        let mut output = vec![0; first.len()];
        stream.read_exact(&mut output).unwrap();
        std::thread::sleep(std::time::Duration::from_millis(300));
        kill_process(Pid::from_child(&child), signal).unwrap();
        stream.read_to_end(&mut output).unwrap();
        assert!(output == format!("{first} {second} ").as_bytes(), "{} bytes", output.len());
        assert_eq!(child.wait().unwrap().signal(), Some(signal.as_raw()));
    }
}
