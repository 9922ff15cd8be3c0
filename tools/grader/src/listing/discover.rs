//! Finds the first rows of a listing in all that a compiler writes, knowing nothing of its form.
//!
//! `vd = (va * vc) * vb` gives two rows of one shape, of which the second reads what the first writes.
//! With `+` in place of `*`, only their operators change. No echo of the source looks like that.

use lamb_listing::{Cell, Constants, Pattern, Record, Role, Slot, Table};

use super::probes::{VALUES, is_name};

/// In a table, a value is at most this many cells from its address.
const FURTHEST_VALUE: isize = 8;

#[derive(Clone)]
pub(super) struct Discovery {
    pub(super) multiply: Pattern,
    pub(super) assign: Pattern,
    /// The positions of the cells that say which operator a row has.
    pub(super) operator: Vec<usize>,
    pub(super) constants: Constants,
    /// How the rows write `va`, `vb` and `vc`, then the values that those get, and a temporary.
    pub(super) variables: [String; 3],
    pub(super) values: [String; 3],
    pub(super) temporary: String,
    /// The positions of the records of the first assignment and of the last product.
    pub(super) extent: [usize; 2],
}

/// Returns one discovery for each listing that the compiler prints.
pub(super) fn discover(products: &[Record<'_>], sums: &[Record<'_>]) -> Vec<Discovery> {
    (VALUES.len()..products.len().saturating_sub(1))
        .filter_map(|at| discover_at(products, sums, at))
        .collect()
}

fn differences(one: &Record<'_>, other: &Record<'_>) -> Option<Vec<usize>> {
    let pairs = one.cells.iter().zip(&other.cells).enumerate();
    let differing = pairs.filter(|(_, (one, other))| one.text != other.text).map(|(at, _)| at);
    (one.cells.len() == other.cells.len()).then(|| differing.collect())
}

fn discover_at(products: &[Record<'_>], sums: &[Record<'_>], at: usize) -> Option<Discovery> {
    let [first, second] = [&products[at], &products[at + 1]];
    let text = |record: &Record<'_>, position: usize| record.cells[position].text.to_owned();
    let mut varying = differences(first, second)?;
    let links = (0..first.cells.len())
        .flat_map(|result| varying.iter().map(move |&carried| (result, carried)));
    let (result, carried) = links.into_iter().find(|&(result, carried)| {
        result != carried && first.cells[result].text == second.cells[carried].text
    })?;
    varying.retain(|&position| position != result && position != carried);
    let counts = |position: usize| {
        let [one, next] = [first, second].map(|record| record.cells[position].ordinal());
        one.zip(next).is_some_and(|(one, next)| one.checked_add(1) == Some(next))
    };
    let number = varying.first().copied().filter(|&position| varying.len() > 1 && counts(position));
    let other = varying.iter().copied().find(|&position| Some(position) != number)?;
    let fields = [Some(result), Some(carried), Some(other), number];
    let as_sums = sums.windows(2).filter_map(|pair| {
        differences(first, &pair[0])
            .filter(|own| differences(second, &pair[1]).as_ref() == Some(own))
    });
    let operator = as_sums.into_iter().find(|own| {
        !own.is_empty() && own.iter().all(|&position| !fields.contains(&Some(position)))
    })?;

    // Every convention has the left operand first, so a compiler that swaps them all has a fault.
    let roles = [
        (Role::Result, Some(result)),
        (Role::Left, Some(carried.min(other))),
        (Role::Right, Some(carried.max(other))),
        (Role::Number, number),
    ];
    let multiply = pattern(first, second, &roles)?;
    let variables = [text(first, carried), text(second, other), text(first, other)];

    let [of_a, of_b, of_c] = &products[at - VALUES.len()..at] else { return None };
    let mut varying = differences(of_b, of_c).filter(|_| of_a.cells.len() == of_b.cells.len())?;
    varying.retain(|&position| Some(position) != number);
    let target = varying
        .iter()
        .copied()
        .find(|&position| [of_a, of_b, of_c].map(|record| text(record, position)) == variables)?;
    let source = varying.into_iter().find(|&position| text(of_c, position) != variables[2])?;
    let assign = pattern(
        of_b,
        of_c,
        &[(Role::Result, Some(target)), (Role::Left, Some(source)), (Role::Number, number)],
    )?;
    let values = [of_a, of_b, of_c].map(|record| text(record, source));
    let constants = if values == VALUES {
        Constants::InPlace
    } else {
        table(products, &values).unwrap_or(Constants::Unlisted)
    };
    Some(Discovery {
        multiply,
        assign,
        operator,
        constants,
        variables,
        values,
        temporary: text(first, result),
        extent: [at - VALUES.len(), at + 1],
    })
}

/// Whatever else differs between two rows of one kind is of no account.
fn pattern(
    one: &Record<'_>,
    other: &Record<'_>,
    roles: &[(Role, Option<usize>)],
) -> Option<Pattern> {
    let varying = differences(one, other)?;
    let slot = |(position, cell): (usize, &Cell<'_>)| match roles
        .iter()
        .find(|(_, own)| *own == Some(position))
    {
        Some(&(role, _)) => Slot::Field(role),
        None if varying.contains(&position) || is_name(cell.text) => Slot::Field(Role::Any),
        None => Slot::Word(cell.word().to_owned()),
    };
    Some(Pattern(one.cells.iter().enumerate().map(slot).collect()))
}

/// Finds the least distance at which each value stands from its address.
fn table(records: &[Record<'_>], addresses: &[String; 3]) -> Option<Constants> {
    let cells: Vec<_> = records.iter().flat_map(|record| &record.cells).collect();
    let entry = |offset: isize, which: usize| {
        (0..cells.len()).find_map(|at| {
            let value = at.checked_add_signed(offset).filter(|&value| value < cells.len())?;
            (cells[at].text == addresses[which] && cells[value].text == VALUES[which])
                .then(|| at.min(value))
        })
    };
    (1..=FURTHEST_VALUE).flat_map(|distance| [distance, -distance]).find_map(|offset| {
        let [_, middle, _] = [entry(offset, 0)?, entry(offset, 1)?, entry(offset, 2)?];
        let width = records.iter().find(|record| record.cells.contains(cells[middle]))?.cells.len();
        Some(Constants::Table(Table { offset, marks: cells[middle + 1].marks(), width }))
    })
}
