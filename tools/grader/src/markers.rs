//! The *markers* are the numbers that a program prints first and last. They show where its output
//! lies among all that the compiler writes.

use lamb_frontend::tree::{Expr, ExprKind, Item, Main, Program, Scalar, Stmt, StmtKind, build};
use lamb_profile::output::Place;

use crate::tree::{each_block, each_block_of};

pub(crate) const MARKERS: [&str; 2] = ["73071", "89043"];
/// Each marker as a sum, which no listing of the program can be mistaken for.
pub(crate) const TERMS: [[&str; 2]; 2] = [["70000", "3071"], ["80000", "9043"]];

/// Makes a program print the markers, in the way that `place` says.
pub(crate) fn add(program: &mut Program<'_>, place: Place, is_probe: bool) {
    let int = |digits| Expr::from(ExprKind::Int(digits));
    let markers = if place == Place::Sums {
        TERMS.map(|[one, other]| int(one).plus(int(other)))
    } else {
        MARKERS.map(int)
    };
    if place == Place::Sums && is_probe {
        print_as_sums(program);
    }
    let [first, last] = markers.map(|marker| Stmt::from(StmtKind::Print(vec![marker])));
    if let Main::Block(main) = &mut program.main {
        let mut is_outermost = true;
        each_block_of(&mut main.body, &mut |block| {
            // A `return` ends the program too, and nothing after it runs.
            let returns = |each: &Stmt<'_>| matches!(each.kind, StmtKind::Return(_));
            if let Some(end) = block.iter().position(returns) {
                block.insert(end, last.clone());
            }
            if std::mem::take(&mut is_outermost) {
                block.insert(0, first.clone());
                block.push(last.clone());
            }
        });
    }
    if place == Place::Variables {
        print_through_variables(program, |digits| is_probe || MARKERS.contains(&digits));
    }
}

/// Rewrites `print(7);` as `print(7 + 0);`.
fn print_as_sums(program: &mut Program<'_>) {
    each_block(program, &mut |block| {
        for statement in block {
            let StmtKind::Print(items) = &mut statement.kind else { continue };
            for item in items {
                if matches!(item.kind, ExprKind::Int(_)) {
                    *item = item.clone().plus(ExprKind::Int("0").into());
                } else if matches!(item.kind, ExprKind::Float(_)) {
                    *item = item.clone().plus(build::float("0.0"));
                }
            }
        }
    });
}

/// Rewrites `print(7);` as `marka = 7; print(marka);`, for each literal that is chosen.
fn print_through_variables<'s>(program: &mut Program<'s>, is_chosen: impl Fn(&str) -> bool) {
    const INTS: [&str; 3] = ["marka", "markb", "markc"];
    const FLOATS: [&str; 3] = ["markx", "marky", "markz"];
    let mut used = Vec::new();
    each_block(program, &mut |block| {
        for mut statement in std::mem::take(block) {
            if let StmtKind::Print(items) = &mut statement.kind {
                for ((item, int), float) in items.iter_mut().zip(INTS).zip(FLOATS) {
                    let variable = if let ExprKind::Int(digits) = item.kind {
                        is_chosen(digits).then_some((int, Scalar::Int))
                    } else if let ExprKind::Float(digits) = item.kind {
                        is_chosen(digits).then_some((float, Scalar::Float))
                    } else {
                        None
                    };
                    let Some(variable @ (name, _)) = variable else { continue };
                    let literal = std::mem::replace(item, build::named(name));
                    block.push(build::assign(item, literal));
                    used.push(variable);
                }
            }
            block.push(statement);
        }
    });
    used.sort_by_key(|&(name, _)| name);
    used.dedup();
    if let Some(Item::Globals(globals)) = program.items.first_mut() {
        globals.extend(used.into_iter().map(|(name, ty)| build::declaration(name, ty, Vec::new())));
    }
}

/// Moves the first marker up beside the start of `main`, and the last one down beside its end.
pub(crate) fn tuck_in(text: String) -> String {
    let has = |line: &str, which: usize| {
        line.contains(MARKERS[which]) || line.contains(&TERMS[which].join(" + "))
    };
    let lines: Vec<&str> = text.lines().collect();
    let first = lines.iter().position(|line| has(line, 0));
    let last = lines.iter().rposition(|line| has(line, 1));
    let Some((first, last)) = first.zip(last) else { return text };
    let mut tucked = String::new();
    for (at, line) in lines.iter().enumerate() {
        let joins_previous = at == first || at == last + 1;
        if joins_previous {
            tucked.pop();
            tucked.push(' ');
        }
        tucked += if joins_previous { line.trim_start() } else { line };
        tucked.push('\n');
    }
    tucked
}
