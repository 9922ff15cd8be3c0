//! Chooses how a compound condition is tested: with one comparison where it is made of
//! [`equalities`] or of two [`bounds`], and otherwise with [`branches`] on its parts.

mod bounds;
mod branches;
mod equalities;

pub(super) use bounds::join_bounds;
pub(super) use branches::split_conditions;
pub(super) use equalities::join_equalities;
