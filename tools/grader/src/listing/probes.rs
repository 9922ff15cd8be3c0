//! The tiny programs whose listings show a compiler's form.
//!
//! In each, `$` stands for a *landmark*: a statement that multiplies a variable by itself. Its rows
//! are known first, so the rows between two landmarks are those of the statements between them.

use lamb_frontend::Language;
use lamb_frontend::dialect::Role;
use lamb_listing::Kind;

use crate::sample::Sample;

const GLOBALS: &str = "var va, vb, vc, vd : int; vx, vy : float;";
/// `main` starts by giving these values to `va`, `vb` and `vc`.
pub(super) const VALUES: [&str; 3] = ["411", "73", "52"];
pub(super) const FIRST_FUNCTION: &str = "fone";
pub(super) const SECOND_FUNCTION: &str = "ftwo";

/// Whether a word is a name, a string, a type or a scope of the probes. A pattern must not depend on those.
pub(super) fn is_name(word: &str) -> bool {
    const NAMES: &str = "va vb vc vd vx vy pm pn pu lk fone ftwo duck sample main global local";
    let word = word.to_lowercase();
    let types =
        [Role::Int, Role::Float, Role::Bool, Role::String, Role::Void].map(Role::known_words);
    NAMES.split(' ').chain(types.concat()).any(|name| name == word)
}

pub(super) const BINARY: [(Kind, &str); 11] = [
    (Kind::Add, "+"),
    (Kind::Subtract, "-"),
    (Kind::Divide, "/"),
    (Kind::Less, "<"),
    (Kind::Greater, ">"),
    (Kind::NotEqual, "!="),
    (Kind::Equal, "=="),
    (Kind::LessOrEqual, "<="),
    (Kind::GreaterOrEqual, ">="),
    (Kind::And, "and"),
    (Kind::Or, "or"),
];

/// Each with its name, its functions and the statements of its `main`.
const PROBES: [(&str, &str, &str); 14] = [
    ("products", "", "vd = (va * vc) * vb;"),
    ("sums", "", "vd = (va + vc) + vb;"),
    ("floats", "", "$ vx = 2.5; vy = vx * va; $ vy = va; $"),
    ("print", "", "$ print(va); $"),
    ("items", "", "$ print(va, vc); $"),
    ("string", "", "$ print(\"duck\"); $"),
    ("read", "", "$ read(va); $"),
    ("negation", "", "$ vd = -va; $"),
    ("else", "", "$ if (va < vc) { $ } else { $ } $"),
    ("loop", "", "$ while (va < vc) { $ va = vc; } $"),
    ("not", "", "$ if (not (va < vc)) { $ }"),
    (
        "calls",
        "void fone(pm : int, pn : int, pu : float) { var lk : int; $ lk = pm * pn; pu = pu * pm; lk = pn; lk = pm; $ }
         void ftwo(pm : int, pn : int) { var lk : int; $ $ }",
        "vx = 2.5; $ fone(va, vc, vx); $ ftwo(va, vc); $",
    ),
    ("results", "int fone(pm : int, pn : int) { var lk : int; $ lk = pm * pn; $ return pn; }", "$ vd = fone(va, vc); $"),
    ("bare-return", "void fone(pm : int, pn : int) { var lk : int; if (pm < pn) { $ return; } $ }", "fone(va, vc);"),
];

/// A form is tried on these. Each would print something else if a jump missed by a row.
pub(super) const TRIALS: [(&str, &str); 5] = [
    ("", "print(va - vc); print(vb);"),
    ("", "if (va < vc) { print(va); } print(vb); print(vc);"),
    (
        "",
        "if (vc < va) { print(va); } else { print(vc); } print(vb); if (va < vc) { print(va); } else { print(vc); }",
    ),
    ("", "print(vc); while (vc + vb < 199) { vc = vc + vb; } print(vc);"),
    ("void fone(pm : int, pn : int) { print(pm); print(pn); }", "fone(va, vc); print(vb);"),
];

pub(super) struct Probe {
    pub(super) name: String,
    pub(super) sample: Sample,
    pub(super) landmarks: usize,
}

pub(super) fn all() -> Vec<Probe> {
    let of_operator = |(kind, sign): (Kind, &str)| {
        let main = if matches!(kind, Kind::Add | Kind::Subtract) {
            format!("$ vd = va {sign} vc; $")
        } else if kind == Kind::Divide {
            "vx = 2.5; vy = 0.5; $ vy = vx / vy; $".to_owned()
        } else if matches!(kind, Kind::And | Kind::Or) {
            format!("$ if (va < vc {sign} vc < vb) {{ $ }}")
        } else {
            format!("$ if (va {sign} vc) {{ $ }}")
        };
        probe(&kind.to_string(), "", &main)
    };
    let written = PROBES.into_iter().map(|(name, functions, main)| probe(name, functions, main));
    written.chain(BINARY.map(of_operator)).collect()
}

pub(super) fn probe(name: &str, functions: &str, main: &str) -> Probe {
    let [a, b, c] = VALUES;
    let source = format!(
        "program p; {GLOBALS} {} main {{ va = {a}; vb = {b}; vc = {c}; {} }} end",
        functions.replace('$', "lk = pm * pm;"),
        main.replace('$', "vd = vb * vb;")
    );
    let sample = Sample::from_source(Language::BABYDUCK, &source, "7\n")
        .expect("a probe can be written in any dialect");
    Probe {
        name: name.to_owned(),
        sample,
        landmarks: functions.matches('$').count() + main.matches('$').count(),
    }
}
