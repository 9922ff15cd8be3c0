//! An array argument behaves as a copy, and is copied only if it is written while it is shared.

use lamb_frontend::Language;

use crate::backends::compare;
use crate::process::Folder;

/// The array takes 800,000 bytes, so there is no room for a copy.
#[track_caller]
fn runs_without_a_copy(functions: &str) {
    let scalars: String = (0..63).map(|number| format!("var int g{number};")).collect();
    let source = format!(
        "program p; var int v[100000]; {scalars} var int calls; {functions}
        function void main() {{
          var int i, int total;
          while (i < 10) {{ assign v[0] = i; assign total = total + get(v, i); assign i = i + 1; }}
          write(total);
        }}"
    );
    Folder::with("a.japtor", source).run(&["--max-memory", "1M", "a.japtor"], b"").prints("45\n");
}

#[test]
fn a_write_that_does_not_run_makes_no_copy() {
    let get =
        |body: &str| format!("function int get(int a[100000], int i) {{ {body} return a[0]; }}");
    runs_without_a_copy(&get("if (i < 0) { assign a[0] = 1; }"));
    runs_without_a_copy(&get("while (i > 20) { assign a[i] = 1; assign i = i - 1; }"));
    runs_without_a_copy(&get("if (i < 0) { assign v[0] = 1; }"));
    runs_without_a_copy(&get("assign calls = calls + 1;"));
    let log = "function void log(int i) { if (i < 0) { assign v[1] = i; log(i + 1); } }";
    runs_without_a_copy(&format!("{log} {}", get("log(i);")));
}

#[test]
fn each_waiting_call_sees_the_array_as_it_was_passed() {
    let source = r#"program p; var int v[2]; var string s[1];
        function int bump() { assign v[0] = v[0] + 1; assign s[0] = s[0] + "x"; return 0; }
        function void down(int a[2], string t[1], int n) {
          if (n > 0) { down(v, s, n - 1 + bump()); }
          if (n == 1) { assign a[1] = 7; assign v[0] = v[0] + 10; }
          write(a[0]); write(a[1]); write(t[0] + ".");
        }
        function void main() { down(v, s, 2); assign v[1] = 5; down(v, s, 0); }"#;
    let comparison = compare(&Language::from_id("japtor").unwrap().compile(source).unwrap());
    let printed: Vec<&str> = comparison.expected.output.lines().collect();
    assert_eq!(printed.join(" "), "1 0 x. 0 7 . 0 0 . 12 5 xx.");
    assert_eq!(comparison.mismatch, None);
}
