//! The front end's tree, as the generator builds it.
//!
//! A parsed tree borrows its names and digits from the source text. A generated one has no source
//! yet, so it borrows them from a table of interned strings.

use std::collections::BTreeSet;
use std::sync::{Mutex, PoisonError};

pub use lamb_frontend::tree::build::{
    EQUAL, GREATER, GREATER_OR_EQUAL, LESS, LESS_OR_EQUAL, NOT_EQUAL, assign, block, boolean, call,
    evaluate, float, if_else, if_then, indexed, named, returning, string, while_loop,
};
use lamb_frontend::tree::{self, ExprKind};
pub use lamb_frontend::tree::{Infix, Prefix};

pub type Expr = tree::Expr<'static>;
pub type Stmt = tree::Stmt<'static>;

/// Returns a copy of `text` that is never freed. Equal texts share one copy, and programs draw on
/// few names and numbers, so the table stays small.
pub fn intern(text: &str) -> &'static str {
    static TABLE: Mutex<BTreeSet<&str>> = Mutex::new(BTreeSet::new());
    let mut table = TABLE.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some(known) = table.get(text) {
        return known;
    }
    let copy = text.to_owned().leak();
    table.insert(copy);
    copy
}

/// A negative int is a subtraction, since not every original implementation has a unary minus.
pub fn int(value: i64) -> Expr {
    match value {
        0.. => ExprKind::Int(intern(&value.to_string())).into(),
        i64::MIN => int(value + 1).minus(int(1)),
        _ => int(0).minus(int(-value)),
    }
}

pub fn ints(values: &[i64]) -> Vec<Expr> {
    values.iter().copied().map(int).collect()
}

/// `target = target + amount`
pub fn increase(target: &Expr, amount: Expr) -> Stmt {
    assign(target, target.clone().plus(amount))
}
