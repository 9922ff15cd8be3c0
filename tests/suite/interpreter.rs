//! The interpreter's edge cases that need a front end or native code. See also `vm/src/tests.rs`.

use crate::process::Folder;
use crate::shapes;

/// The first ints whose bits are those of a handle to a list cell, and to an object.
const LIKE_HANDLES: [i64; 2] = [0xA5A5_A5A4 << 32, 0xA5A5_A5A5 << 32];

#[track_caller]
fn fits(name: &str, source: &str, memory: &str, output: &str) {
    let arguments = ["run", "--interp", "--max-memory", memory, name];
    Folder::with(name, source).lamb(&arguments).prints(output);
}

#[test]
fn an_int_that_looks_like_a_handle_is_still_an_int() {
    for int in LIKE_HANDLES {
        let source = format!(
            "quads 1\nglobal a: int[2]\nfunc main()\n+ {} 1 n\n+ n 1 m\nstore m 1 a\ncell a 1 c\n\
             - c {int} d\nwriteword n\nwriteword d\nmin a _ least\n== least m same\nwriteword same\n\
             cell a n c\nreturn\n",
            int - 1
        );
        let folder = Folder::with("a.quads", source);
        for arguments in [&["a.quads"][..], &["--big-ints", "a.quads"]] {
            for ran in folder.run_on_each(arguments, b"") {
                let out = &ran.fails(70, &format!("index {int} is outside")).out;
                assert_eq!(*out, format!("{int} 1 true "));
            }
        }
    }
}

#[test]
fn a_list_that_was_passed_on_is_not_kept_in_every_frame() {
    fits("a.lsh", &shapes::shared_call(1000), "1M", "1001000\n");
}

/// The list takes a quarter of the limit or nearly all, and then the stack takes nearly all.
#[test]
fn a_list_that_is_gone_leaves_room_for_the_stack() {
    let source = |length: u32, kept: &str| {
        format!(
            "func r :: num n, [num] l => [num] (if(<(n, 1), l, r(-(n, 1), insert(n, l))))
            func deep :: num n => num (if(<(n, 1), 0, +(deep(-(n, 1)), 1)))
            func after :: [num] kept, num first => num (+(first, deep(390000)))
            after({kept}, head(r({length}, [num])))"
        )
    };
    fits("a.lsh", &source(260_000, "[1]"), "16M", "390001\n");
    fits("a.lsh", &source(1_000_000, "[num]"), "16M", "390001\n");
}
