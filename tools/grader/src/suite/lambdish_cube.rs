//! A case for every built-in of Lambdish with every choice of types, as lamb's checker decides it.

use lamb_frontend::{Language, lambdish_builtins};

use super::{Case, TYPE_ERRORS};
use crate::sample::Sample;

const LANGUAGE: Language = Language::LAMBDISH;
/// Each type, with a value for each position among the operands.
const TYPES: [(&str, [&str; 3]); 4] = [
    ("num", ["7", "2", "5"]),
    ("bool", ["true", "false", "true"]),
    ("char", ["'a'", "'b'", "'c'"]),
    ("[num]", ["[1, 2]", "[3]", "[4]"]),
];

/// Indexes into `TYPES`.
type Cell = Vec<usize>;

pub(super) fn cases() -> Vec<Case> {
    let builtins = lambdish_builtins().chain([("-", 1)]);
    let mut all: Vec<_> = builtins.flat_map(|(name, arity)| of_builtin(name, arity)).collect();
    for cell in cells(2) {
        let [(wanted, [right, ..]), (given, [value, ..])] = [TYPES[cell[0]], TYPES[cell[1]]];
        let passed =
            |value: &str| sample(format!("func same :: {wanted} x => {wanted} (x)\nsame({value})"));
        let returned =
            |value: &str| sample(format!("func result :: => {wanted} ({value})\nresult()"));
        for (verb, program, twin) in [
            ("passed as", passed(value), passed(right)),
            ("returned as", returned(value), returned(right)),
        ] {
            let name = format!("{given} {verb} {wanted}");
            all.extend(Case::invalid(LANGUAGE, TYPE_ERRORS, &name, program, twin));
        }
    }
    all
}

fn of_builtin(builtin: &str, arity: usize) -> Vec<Case> {
    let name = |cell: &Cell| {
        format!("{builtin}({})", Vec::from_iter(cell.iter().map(|&ty| TYPES[ty].0)).join(", "))
    };
    // The function declares its result, so only the right type fits.
    let program = |cell: &Cell, result: &str| {
        let values: Vec<_> = cell.iter().enumerate().map(|(at, &ty)| TYPES[ty].1[at]).collect();
        sample(format!("func result :: => {result} ({builtin}({}))\nresult()", values.join(", ")))
    };
    let as_valid = |cell: Cell| {
        TYPES.iter().find_map(|&(result, _)| {
            let case = Case::valid(LANGUAGE, "built-ins", &name(&cell), program(&cell, result))?;
            Some((cell.clone(), result, case))
        })
    };
    let valid: Vec<_> = cells(arity).into_iter().filter_map(as_valid).collect();
    // The twin of an invalid cell is the valid one that is most like it.
    let as_invalid = |cell: Cell| {
        let distance =
            |other: &Cell| cell.iter().zip(other).filter(|(one, other)| one != other).count();
        let (_, result, twin) = valid.iter().min_by_key(|(other, ..)| distance(other))?;
        Case::invalid(
            LANGUAGE,
            TYPE_ERRORS,
            &name(&cell),
            program(&cell, result),
            twin.sample.clone(),
        )
    };
    let invalid: Vec<_> = cells(arity).into_iter().filter_map(as_invalid).collect();
    valid.into_iter().map(|(.., case)| case).chain(invalid).collect()
}

fn cells(arity: usize) -> Vec<Cell> {
    let longer = |cell: Cell| (0..TYPES.len()).map(move |ty| [&cell[..], &[ty]].concat());
    (0..arity).fold(vec![Vec::new()], |cells, _| cells.into_iter().flat_map(longer).collect())
}

fn sample(source: String) -> Sample {
    Sample::from_source(LANGUAGE, &(source + "\n"), "").expect("Lambdish has no dialects")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_cell_is_left_out() {
        for (builtin, arity) in lambdish_builtins() {
            assert_eq!(of_builtin(builtin, arity).len(), cells(arity).len(), "{builtin}");
        }
    }
}
