//! Strength reduction: replaces the arithmetic in a loop's indexes with cheaper arithmetic. See
//! Allen, Cocke and Kennedy, "Reduction of Operator Strength" (1981).
//!
//! [`addresses`] splits each index into parts that the machine adds for free, and [`products`] then
//! replaces each multiplication of a counter with an addition.

mod addresses;
mod products;

use crate::ssa::Function;

pub(super) fn reduce(function: &mut Function) -> bool {
    let is_hot = function.blocks.iter().any(|data| data.usage.is_hot);
    let has_split = is_hot && addresses::split_indexes(function);
    products::reduce_products(function) || has_split
}
