//! Chooses how a compound condition is tested: with one comparison where it is made of
//! [`equalities`], and otherwise with [`branches`] on its parts.

mod branches;
mod equalities;

pub(super) use branches::split_conditions;
pub(super) use equalities::join_equalities;
