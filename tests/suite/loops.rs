//! The faster copies of array loops, with a fault or an overlap at every place that they can meet one.

use lamb_frontend::Language;

use crate::backends::{Comparison, compare};

/// Three turns of the widest vector loop over ints, and a remainder.
const ITERATIONS: i64 = 27;
const LARGEST: i64 = i64::MAX;

/// Runs `body` for each `i` from `from` up to `ITERATIONS` more, and then shows everything. The optimiser
/// knows nothing of what `max` gives, and so nothing of `from` and `k`.
#[track_caller]
fn agreed(setup: &str, [from, k]: [i64; 2], body: &str, pass: &str) -> Comparison {
    let source = format!(
        "int : a[100]; int : b[100]; float : x[100]; int : hidden[1];
        main {{
            int : i; int : k; int : end; int : s; float : f; string : t;
            while (i < 100) {{ a[i] = i * 7 - 300; b[i] = 50 - i; x[i] = i / 7; i = i + 1; }}
            hidden[0] = {k}; k = max(hidden); hidden[0] = {from}; i = max(hidden); end = i + {ITERATIONS};
            {setup} out(\"before\");
            while (i < end) {{ {body} i = i + 1; }}
            out(i, s, f, t); i = 0;
            while (i < 100) {{ out(a[i], b[i], x[i]); i = i + 1; }}
        }}"
    );
    let comparison = compare(&Language::from_id("luyer").unwrap().compile(&source).unwrap());
    assert_eq!(comparison.mismatch, None, "{source}");
    assert!(comparison.firings.contains_key(pass), "`{pass}` does nothing to {source}");
    comparison
}

#[test]
fn an_overflow_in_any_lane_or_in_the_remainder_is_reported_with_its_own_operands() {
    for body in ["b[i] = a[i] + k;", "s = s + a[i];"] {
        for iteration in 0..=ITERATIONS {
            let setup = format!("a[{iteration}] = {LARGEST}; s = 100000;");
            let error = agreed(&setup, [0, 1], body, "vectorise").expected.error;
            assert_eq!(error.is_some(), iteration < ITERATIONS, "{body} in iteration {iteration}");
        }
    }
}

#[test]
fn a_sum_that_leaves_the_range_and_comes_back_still_fails() {
    let setup = format!("s = {LARGEST} - 1000; a[50] = 2000; a[51] = -2000;");
    assert!(agreed(&setup, [42, 0], "s = s + a[i];", "vectorise").expected.error.is_some());
}

#[test]
fn an_index_that_goes_outside_in_any_round_is_met_in_that_round() {
    for iteration in 0..=ITERATIONS {
        let error =
            agreed("", [0, 100 - iteration], "b[i] = a[i + k];", "loop_versioning").expected.error;
        assert_eq!(error.is_some(), iteration < ITERATIONS, "iteration {iteration}");
    }
}

#[test]
fn a_zero_divisor_in_any_lane_is_met() {
    for iteration in 0..8 {
        let comparison = agreed(
            &format!("x[{iteration} + 1] = 0.0;"),
            [1, 0],
            "x[i] = 1.0 / x[i];",
            "vectorise",
        );
        assert!(comparison.expected.error.unwrap().0.contains("zero"));
    }
}

#[test]
fn reads_and_writes_may_overlap_at_any_distance() {
    for distance in [-33, -32, -31, -9, -8, -7, -4, -3, -2, -1, 0, 1, 2, 3, 8] {
        for body in ["a[i] = a[i + k] + 1;", "x[i] = 0.5; f = f + x[i + k] / 3; x[i] = x[i] / 3;"] {
            assert_eq!(agreed("", [40, distance], body, "vectorise").expected.error, None);
        }
    }
}

#[test]
fn each_kind_of_loop_gets_its_faster_copy() {
    for (body, pass) in [
        ("x[i] = 0.25 * (x[i + 40] + x[i + 41] + x[i + 42]);", "vectorise"),
        ("b[i] = a[i];", "vectorise"),
        ("b[i] = a[i] * 3 + k;", "vectorise"),
        ("if (a[i] > b[i] - 200) { b[i] = a[i]; } else { b[i] = 0; }", "vectorise"),
        ("if (a[i] < s) { s = a[i]; }", "vectorise"),
        ("if (b[i] > s) { s = b[i]; }", "vectorise"),
        ("if (b[i] > 30) { s = s + a[i]; }", "vectorise"),
        ("a[i + 1] = a[i] + b[i];", "unroll"),
        ("b[k] = b[k] + a[i];", "register_promotion"),
        ("f = f * x[i] + 1;", "unroll"),
    ] {
        assert_eq!(agreed("", [3, 5], body, pass).expected.error, None);
    }
}

#[test]
fn a_text_that_a_loop_chooses_keeps_its_count() {
    let body = "x[i] = x[i] / 3; if (x[i] < 1) { t = \"small\"; }";
    assert!(
        agreed("t = \"a\" + \"b\";", [3, 5], body, "loop_versioning")
            .expected
            .output
            .contains("small")
    );
}

#[test]
fn a_remainder_that_is_spelt_with_a_division_keeps_its_sign_and_its_overflow() {
    let rest = |dividend: &str| {
        let source = format!(
            "program p; function int rest(int a, int b) {{ return a - a / b * b; }}
            main {{ var int i; while (i < 3) {{ print(rest({dividend}, 3), \" \"); i = i + 1; }} }}"
        );
        let comparison = compare(&Language::from_id("roonie").unwrap().compile(&source).unwrap());
        assert_eq!(comparison.mismatch, None, "{source}");
        (comparison.expected.output.trim().to_owned(), comparison.expected.error.is_some())
    };
    assert_eq!(rest("i + 7"), ("1 2 0".to_owned(), false));
    assert_eq!(rest("i - 7"), ("2 0 1".to_owned(), false));
    assert_eq!(rest("-9223372036854775806 - i"), ("0".to_owned(), true));
}

#[test]
fn japtor_divides_as_floats_do_even_where_ints_would_be_more_exact() {
    for (start, thirds) in [
        ("7", "2 2 3"),
        ("27021597764222979", "9007199254740994 9007199254740994 9007199254740994"),
    ] {
        let source = format!(
            "program p; function void main() {{ var int i, int q;
            while (i < 3) {{ assign q = ({start} + i) / 3; write(q); assign i = i + 1; }} }}"
        );
        let comparison = compare(&Language::from_id("japtor").unwrap().compile(&source).unwrap());
        assert_eq!(
            (comparison.mismatch, comparison.expected.output.replace('\n', " ").trim()),
            (None, thirds)
        );
    }
}

#[test]
fn an_access_does_not_move_above_a_check_that_is_sure_to_fail() {
    for body in ["s = s + a[k];", "a[k] = a[k] + i;", "b[i] = a[k];"] {
        let source = format!(
            "int : a[6]; int : b[100000];
            main {{
                int : i; int : k; int : s; k = 1099511627776;
                while (i < 100000) {{ {body} i = i + 1; }}
                out(s, a[0], b[0]);
            }}"
        );
        let comparison = compare(&Language::from_id("luyer").unwrap().compile(&source).unwrap());
        assert!(comparison.expected.error.unwrap().0.contains("index 1099511627776"));
        assert_eq!(comparison.mismatch, None, "{source}");
    }
}
