//! Large programs and values work. `cargo bench` measures how their cost grows.

use crate::process::{Folder, LAMB, finish, run};
use crate::shapes;

#[test]
fn a_list_literal_of_200_000_elements() {
    let length = "func length :: [num] l, num n => num (if(empty(l), n, length(tail(l), +(n, 1))))";
    let elements =
        |each: fn(usize) -> String| (0..200_000).map(each).collect::<Vec<_>>().join(", ");
    run("a.lsh", format!("{length}\nlength([{}], 0)", elements(|n| n.to_string())))
        .prints("200000\n");
    let function = format!("func f :: num x => [num] ([{}])", elements(|_| "x".to_owned()));
    run("a.lsh", format!("{length}\n{function}\nlength(f(1), 0)")).prints("200000\n");
}

#[test]
fn a_function_of_50_000_statements() {
    let variables: String = (0..5000).map(|n| format!("int : v{n} = 1;\n")).collect();
    let statements: String =
        (0..25_000).map(|n| format!("if (v{} > 0) {{ total = total + 1; }}\n", n % 5000)).collect();
    run("a.ly", format!("main {{ int : total;\n{variables}{statements}out(total); }}"))
        .prints("25000 ");
}

#[test]
fn ten_thousand_functions() {
    let functions: String =
        (0..10_000).map(|n| format!("func f{n} :: num x => num (+(1, f{}(x)))\n", n + 1)).collect();
    run("a.lsh", format!("{functions}func f10000 :: num x => num (x)\nf0(0)")).prints("10000\n");
}

#[test]
fn printing_and_dropping_a_list_of_five_million() {
    let ones =
        "func ones :: num n, [num] l => [num] (if(equal(n, 0), l, ones(-(n, 1), insert(1, l))))";
    assert_eq!(run("a.lsh", format!("{ones}\nones(5000000, [num])")).out.len(), 15_000_001);
    run("a.lsh", format!("{ones}\nempty(ones(5000000, [num]))")).prints("false\n");
}

#[test]
fn more_arguments_than_a_machine_s_stack_may_take() {
    run("a.ly", shapes::many_parameters(8200)).prints("1 ");
    run("a.ly", shapes::reassigned_parameters(4200)).prints("8817900 ");
}

#[test]
fn thousands_of_values_that_are_live_at_once() {
    run("a.lsh", shapes::waiting_operands(2000)).prints("3998016\n");
    run("a.lsh", shapes::nested_appends(2000)).prints("0\n");
    run("a.ly", shapes::nested_loops(1000)).prints("1 ");
    run("a.ly", shapes::local_arrays(2000)).prints("1999000 ");
    run("a.quads", shapes::temporaries(3000)).prints(&format!("1{}", "0".repeat(2999)));
    run("a.ly", shapes::loop_after_data(3100).replace("20000", "2")).prints("18594 ");
}

/// Speculation turns these recursions into loops, so they are also run without it.
const SKIPPED: [&str; 2] = ["", "fusion,whole_numbers"];

#[track_caller]
fn fits_natively(source: &str, memory: &str, output: &str) {
    let folder = Folder::with("a.lsh", source);
    for skipped in SKIPPED {
        let arguments = ["run", "--jit", "--max-memory", memory, "a.lsh"];
        finish(folder.command(LAMB).env("LAMB_SKIP_PASSES", skipped).args(arguments))
            .prints(output);
    }
}

#[test]
fn code_that_never_runs_does_not_make_frames_large() {
    fits_natively(&shapes::big_frame(2000), "32M", "500000\n");
}

#[test]
fn sharing_a_call_does_not_keep_its_list_in_every_frame() {
    fits_natively(&shapes::shared_call(2000), "1M", "4002000\n");
}

/// A copy for each call would not fit.
#[test]
fn an_array_that_is_only_read_is_not_copied() {
    let folder = Folder::with("a.japtor", shapes::array_argument(100_000));
    folder.run(&["--max-memory", "1M", "a.japtor"], b"").prints("0\n");
}

#[test]
fn a_text_grows_a_character_at_a_time() {
    let folder = Folder::with("a.ly", shapes::text_append(1_000_000));
    folder.run(&["--max-memory", "4M", "a.ly"], b"").prints("True ");
}

/// The process blocks on its unread output, which lets the test read its peak memory.
#[cfg(target_os = "linux")]
#[test]
fn the_stack_that_a_recursion_has_left_is_not_held_beyond_the_limit() {
    use std::io::Read;
    use std::process::{Command, Stdio};

    let sizes = [("--jit", 15_000_000), ("--interp", 3_000_000), ("--interp", 6_500_000)];
    for (backend, size) in sizes {
        let source = shapes::stack_then_heap(size);
        let (functions, result) = source.rsplit_once('\n').unwrap();
        let folder =
            Folder::with("a.lsh", format!("{functions}\ninsert({result}, r(100000, [num]))"));
        let mut command = Command::new(LAMB);
        command.env("LAMB_SKIP_PASSES", SKIPPED[1]);
        command.args(["run", backend, "--max-memory", "256M"]).arg(folder.path("a.lsh"));
        let mut child = command.stdout(Stdio::piped()).spawn().unwrap();
        child.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
        let status = std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap();
        child.kill().unwrap();
        child.wait().unwrap();
        let kib_of = |field: &str| -> usize {
            let value = status.lines().find_map(|line| line.strip_prefix(field)).unwrap();
            value.trim().trim_end_matches(" kB").parse().unwrap()
        };
        // How much of lamb's own executable is resident depends on the system's page cache.
        let kib = kib_of("VmHWM:") - kib_of("RssFile:");
        assert!(kib < 282 << 10, "{backend} held {kib} KiB");
    }
}

/// If each comparison copied the text, this would copy a terabyte.
#[test]
fn a_text_that_is_only_compared_does_not_take_the_room_of_its_part() {
    let source = r#"main {
        string : s; int : i;
        while (i < 1000000) {
            s = s + "x";
            if (s + "a" == "b" || "é" + s == "b") { out(i); }
            i = i + 1;
        }
        out(s < "y");
    }"#;
    Folder::with("a.ly", source).run(&["--max-memory", "4M", "a.ly"], b"").prints("True ");
}
