//! lamb on a system that refuses it something.

use crate::process::{Folder, LAMB, finish};
use crate::refusals::{Refusal, refusing};

#[test]
fn without_resource_limits_another_compiler_still_runs() {
    let folder = Folder::with("a.lsh", "1").and("limit.lsh", "1").and("limit.out", "65536\n");
    let is_limited = || {
        let flags = ["test", "--max-memory", "64M", "--with", "bash -c 'ulimit -d'", "limit.lsh"];
        folder.lamb(&flags).status == Some(0)
    };
    assert!(is_limited());
    refusing(Refusal::Limits, || {
        assert!(!is_limited());
        let ran = folder.lamb(&["test", "--with", &format!("'{LAMB}' run"), "a.lsh"]);
        assert!(ran.status == Some(0) && ran.out.contains("1 passed"), "{ran:?}");
    });
}

#[test]
fn without_executable_memory_the_interpreter_takes_over() {
    const NOTICE: &str = "note: lamb is refused executable memory on this system";
    let folder = Folder::with("a.lsh", "+(1, 2)").and("a.out", "3\n");
    refusing(Refusal::ExecutableMemory, || {
        assert_eq!(folder.lamb(&["run", "a.lsh"]).fails(0, NOTICE).out, "3\n");
        let repl = finish(folder.command(LAMB).arg("repl").write_stdin("4"));
        assert_eq!(repl.fails(0, NOTICE).out, "4\n");
        for command in [&["test", "a.lsh"][..], &["test", "--bless", "a.lsh"]] {
            assert!(folder.lamb(command).fails(0, NOTICE).out.starts_with("1 "));
        }
        let refused = folder.lamb(&["run", "--jit", "a.lsh"]);
        assert_eq!(refused.fails(70, "executable memory").fails(70, "`--interp`").out, "");
        folder.lamb(&["bench", "a.lsh"]).fails(70, "executable memory");
        folder.lamb(&["run", "--interp", "a.lsh"]).prints("3\n");
        assert!(folder.lamb(&["emit", "asm", "a.lsh"]).out.contains("ret"));
    });
}
