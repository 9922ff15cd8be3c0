//! `lamb repl`, `lamb bench` and `lamb completions`.

use serde_json::Value;

use crate::process::{Folder, LAMB, Ran, finish};

fn repl(args: &[&str], input: &str) -> Ran {
    let folder = Folder::with("a.lsh", "// A library.\nfunc half :: num n => num (/(n, 2))\n  func first :: [num] l => num (head(l))\nhalf(true)").and("b.lsh", "func half :: num n => num (0)");
    finish(folder.command(LAMB).arg("repl").args(args).write_stdin(input))
}

#[test]
fn definitions_and_expressions_may_take_several_lines() {
    repl(&["a.lsh"], "func twice :: num n\n  => num (\n*(n, 2) // (\n)\n\n+(twice(3),\n  half(1))\n// nothing\nfunc one :: => num (1) one()").prints("6.500000\n1\n");
}

#[test]
fn a_definition_replaces_its_namesake_unless_that_breaks_another() {
    let ran = repl(
        &[],
        "func a :: => num (1)\nfunc b :: => num (a())\nfunc a :: => num (2)\nb()\nfunc a :: => bool (true)\nb()\n",
    );
    assert_eq!(ran.fails(0, "`b` must return `num`").out, "2\n2\n");
}

#[test]
fn functions_may_call_each_other() {
    let input = "func even :: num n => bool (if(<(n, 1), true, odd(-(n, 1))))\nfunc odd :: num n => bool (if(<(n, 1), false, even(-(n, 1))))\neven(7)";
    assert_eq!(repl(&[], input).out, "false\n");
}

#[test]
fn the_session_survives_errors() {
    let ran =
        repl(&["a.lsh"], "1 +\nhalf('a')\nfirst([num])\n:nope\n:load missing.lsh\nhalf(8)\n+(1,");
    ran.fails(0, "<input>:1:3")
        .fails(0, "a.lsh:3:33")
        .fails(0, "no command `:nope`")
        .fails(0, "missing.lsh")
        .fails(0, "the file ends");
    assert_eq!(ran.out, "4\n");
    repl(&["missing.lsh"], "1").fails(66, "missing.lsh");
}

#[test]
fn the_commands() {
    insta::assert_snapshot!("repl", repl(&[], ":load a.lsh\n:type [half,\n half]\n:quads half\n:quads half(3)\n:load b.lsh\nhalf(3)\n:help\n:quit\n1").out);
}

#[test]
fn it_is_exactly_the_latest_value() {
    let big = format!("1{}", "0".repeat(308));
    let lines = [
        ("/(1, 3)", "0.333333"),
        ("equal(*(it, 3), 1)", "true"),
        ("!(it)", "false"),
        (r#"["a\"\n", ""]"#, r#"["a\"\n", ""]"#),
        ("head(it)", r#""a\"\n""#),
        (":type it", "[char]"),
        ("[[num],]", "[[]]"),
        ("insert(1, head(it))", "[1]"),
        (&format!("[*({big}, -9), -(*({big}, 9), *({big}, 9))]"), "[-Inf, NaN]"),
        ("it", "[-Inf, NaN]"),
        ("half(8)", "4"),
        ("func half :: num n => num (0) (# num n => num (+(n, it)))(it)", "8"),
        ("head([num])\n(# num it => num (it))(+(it, 1))", "9"),
    ];
    let input = lines.map(|(typed, _)| typed).join("\n");
    assert!(repl(&["a.lsh"], &input).out.lines().eq(lines.map(|(_, shown)| shown)));
    repl(&["a.lsh"], "1\nhalf\nit").fails(0, "`it` is the latest value, unless");
    assert_eq!(repl(&[], "func it :: => num (7)\n1\nit()").out, "1\n7\n");
}

#[test]
fn an_error_lists_its_calls_and_time_follows_the_value() {
    repl(&["a.lsh"], "first([num])").fails(0, "first([])  called on line 1 of <input>");
    let out = repl(&["a.lsh"], ":time half(\n8)\nit").out;
    let seconds = out.strip_prefix("4\n(").and_then(|rest| rest.strip_suffix(" s)\n4\n"));
    assert!(seconds.unwrap().parse::<f64>().is_ok());
}

#[test]
fn reload_reads_the_files_again_and_drops_what_they_no_longer_define() {
    use std::io::{BufRead, BufReader, Write};
    use std::process::{Command, Stdio};

    let folder = Folder::with("a.lsh", "func f :: => num (1)\nfunc old :: => num (0)");
    let mut child = Command::new(LAMB)
        .arg("repl")
        .arg(folder.path("a.lsh"))
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let mut answers = BufReader::new(child.stdout.take().unwrap()).lines();
    let mut ask = |lines: &str| {
        writeln!(child.stdin.as_ref().unwrap(), "{lines}").unwrap();
        answers.next().unwrap().unwrap()
    };
    assert_eq!(ask("func g :: => num (+(f(), 10))\ng()"), "11");
    std::fs::write(folder.path("a.lsh"), "func f :: => num (true)").unwrap();
    assert_eq!(ask(":reload\ng()"), "11");
    std::fs::write(folder.path("a.lsh"), "func f :: => num (2)").unwrap();
    assert_eq!(ask(":reload\nold()\ng()"), "12");
    let errors = String::from_utf8(child.wait_with_output().unwrap().stderr).unwrap();
    assert!(errors.contains("`f` must return") && errors.contains("`old` is not declared"));
    repl(&[], ":reload").fails(0, "no file has been loaded");
}

/// Talks to one session: `ask` gives the next line of its output.
#[cfg(target_os = "linux")]
#[test]
fn ctrl_c_stops_an_expression_and_evaluating_does_not_grow_the_session() {
    use std::io::{BufRead, BufReader, Write};
    use std::process::{Command, Stdio};

    use rustix::process::{Pid, Signal, kill_process};

    let mut child = Command::new(LAMB)
        .arg("repl")
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let mut input = child.stdin.take().unwrap();
    let mut output = BufReader::new(child.stdout.take().unwrap()).lines();
    let mut ask =
        |text: &str| writeln!(input, "{text}").and_then(|()| output.next().unwrap()).unwrap();
    assert_eq!(ask("func spin :: num n => num (spin(n))\n1\nspin(1)"), "1");

    let pid = Pid::from_child(&child);
    let mut errors = BufReader::new(child.stderr.take().unwrap()).lines();
    let message = std::thread::scope(|scope| {
        let reader = scope.spawn(|| errors.next().unwrap().unwrap());
        // A signal that comes before the expression starts is rightly ignored.
        while !reader.is_finished() {
            kill_process(pid, Signal::INT).unwrap();
            std::thread::sleep(std::time::Duration::from_millis(100));
        }
        reader.join().unwrap()
    });
    assert_eq!(message, "error: the program was stopped");

    let mut mappings_after = |evaluations: usize| {
        (0..evaluations)
            .for_each(|n| assert_eq!(ask(&format!("[{n}, +({n}, 0)]")), format!("[{n}, {n}]")));
        std::fs::read_to_string(format!("/proc/{}/maps", child.id())).unwrap().lines().count()
    };
    let settled = mappings_after(20);
    assert!(mappings_after(200) < settled + 20, "code or heaps are not unmapped");
    child.kill().unwrap();
    child.wait().unwrap();
}

#[test]
fn bench_measures_each_program_on_both_back_ends() {
    let folder = Folder::with("a.lsh", "+(1, 2)")
        .and("b.roonie", "program p; main { var int n; read(n); print(random(1, n)); }")
        .and("b.in", "1000000\n");
    let ran = folder.lamb(&["bench", "--runs", "2", "--format", "json", "a.lsh", "b.roonie"]);
    let objects: Vec<Value> =
        ran.out.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert_eq!((ran.status, ran.err.as_str(), objects.len()), (Some(0), "", 2));
    assert_eq!((&objects[1]["file"], &objects[1]["runs"]), (&"b.roonie".into(), &2.into()));
    for figure in [
        "/speed_up",
        "/jit/compile/median",
        "/jit/run/min",
        "/interp/front_end/max",
        "/interp/run/median",
    ] {
        assert!(
            objects[0].pointer(figure).and_then(Value::as_f64).is_some_and(|value| value > 0.0),
            "{figure}"
        );
    }
    assert!(objects[0]["jit"]["peak_memory"].as_u64() > Some(1 << 20));

    let table = folder.lamb(&["bench", "--runs", "1", "a.lsh"]).out;
    for text in
        ["a.lsh\n", "front end", "peak memory", "\n  interp ", "\n  jit ", " ms ± ", "speed-up"]
    {
        assert!(table.contains(text), "{table}");
    }
}

#[test]
fn bench_times_no_program_that_fails() {
    let folder = Folder::with("a.lsh", "/(1, 0)").and("b.lsh", "+(1)");
    folder.lamb(&["bench", "a.lsh"]).fails(70, "division by zero").fails(70, "cannot be timed");
    folder.lamb(&["bench", "a.lsh", "b.lsh"]).fails(65, "b.lsh:1:1");
    folder.lamb(&["bench", "--runs", "0", "a.lsh"]).fails(2, "--runs");
}

#[cfg(unix)]
#[test]
fn completions_know_the_commands_and_their_values() {
    let folder = Folder::with("a.lsh", "").and("c.ly", "");
    for (line, reply) in [
        ("run --lang ba", "babyduck"),
        ("run a", "a.lsh"),
        ("emit a", "ast asm"),
        ("emit --lang luyer cl", "classic clif"),
        ("emit --lang luyer --names cl", "classic clif"),
        ("emit quads a", "a.lsh"),
        ("emit opt --after ranges c", "c.ly"),
        ("emit opt --after loop_rot", "loop_rotation"),
        ("emit quads --na", "--names"),
        ("em", "emit"),
    ] {
        let setup = "lamb() { $LAMB \"$@\"; }; eval \"$(lamb completions bash)\"";
        let call = "COMP_CWORD=$((${#COMP_WORDS[@]} - 1)); _clap_complete_lamb lamb ${COMP_WORDS[COMP_CWORD]}";
        let script = format!("{setup}; COMP_WORDS=(lamb {line}); {call}; echo ${{COMPREPLY[@]}}");
        folder.shell(&script).prints(&format!("{reply}\n"));
    }
    for shell in ["zsh", "fish", "powershell", "elvish"] {
        assert!(folder.lamb(&["completions", shell]).out.contains("LAMB_COMPLETE"));
    }
    let in_fish = folder.shell("LAMB_COMPLETE=fish $LAMB -- lamb run --max").out;
    assert!(in_fish.starts_with("--max-memory\t"), "{in_fish}");
}

#[test]
fn the_repl_takes_plain_words_that_no_function_has() {
    assert!(repl(&[], "help").out.contains(":quads EXPR"));
    for word in ["exit", "quit", "exit()"] {
        repl(&[], &format!("1\n{word}\n2\n")).prints("1\n");
    }
    repl(&[], "func quit :: => num (7)\nquit()\n2\n").prints("7\n2\n");
}
