//! Follows the jumps of an `.obj` file to find its functions, and what each `Param`, `Call`,
//! `PaLst` and `GeLst` belongs to.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

use rustc_hash::FxHashSet;

use super::address::CLASS_COUNT;
use super::parse::{File, RawOp, Source};
use crate::types::Interner;
use crate::verify::paths_disagree;
use crate::{Diagnostic, Parsed, refuse};

/// The code that one call of a function can run. The first routine is the entry.
pub(super) struct Routine {
    pub(super) start: usize,
    /// The quadruples that it reaches, by number.
    pub(super) steps: BTreeMap<usize, Context>,
}

impl Routine {
    pub(super) fn name(&self, is_entry: bool) -> String {
        if is_entry { "entry".to_owned() } else { format!("function_{}", self.start) }
    }
}

/// The innermost unfinished call and the innermost unfinished list before a quadruple runs.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(super) struct Context {
    pub(super) call: Option<Opening>,
    pub(super) list: Option<Opening>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Opening {
    /// The number of the `Era` or `Lst`.
    pub(super) quad: usize,
    /// How many arguments of each class a call has so far.
    pub(super) arguments: [usize; CLASS_COUNT],
    outer: OuterId,
}

crate::index_type!(OuterId);

pub(super) fn trace(file: &File) -> Parsed<Vec<Routine>> {
    let mut routines = vec![trace_routine(file, 0, true)?];
    let mut starts = FxHashSet::default();
    // Functions may share code, and each gets its own copy. The budget keeps the total linear.
    let mut budget = 4 * file.quads.len() + 100_000;
    let mut next = 0;
    while let Some(routine) = routines.get(next) {
        let Some(left) = budget.checked_sub(routine.steps.len()) else {
            let span = file.quads[routine.start].1;
            return refuse(span, "too many functions share the same quadruples");
        };
        budget = left;
        let sources: Vec<_> =
            routine.steps.keys().flat_map(|&at| file.quads[at].0.sources()).collect();
        for source in sources {
            if let Source::Function(start) = source
                && starts.insert(start)
            {
                routines.push(Routine { start, steps: BTreeMap::new() });
            }
        }
        next += 1;
        if let Some(routine) = routines.get_mut(next) {
            *routine = trace_routine(file, routine.start, false)?;
        }
    }
    Ok(routines)
}

fn trace_routine(file: &File, start: usize, is_entry: bool) -> Parsed<Routine> {
    let mut outers: Interner<OuterId, Option<Opening>> = Interner::default();
    let mut steps = BTreeMap::new();
    let mut worklist = vec![(start, Context::default())];
    while let Some((at, mut context)) = worklist.pop() {
        let Some(&(op, span)) = file.quads.get(at) else { continue };
        match steps.entry(at) {
            Entry::Vacant(entry) => entry.insert(context),
            Entry::Occupied(entry) if *entry.get() == context => continue,
            Entry::Occupied(_) => return Err(paths_disagree(span).into()),
        };

        let orphan = |name: &str, opener: &str| {
            Diagnostic::new(span, format!("`{name}` has no `{opener}` before it"))
        };
        let mut open = |innermost: &mut Option<Opening>| {
            let outer = outers.intern(*innermost);
            *innermost = Some(Opening { quad: at, arguments: [0; CLASS_COUNT], outer });
        };
        match op {
            RawOp::Era => open(&mut context.call),
            RawOp::ListStart(_) => open(&mut context.list),
            RawOp::Param(value) => {
                let call = context.call.as_mut().ok_or_else(|| orphan("Param", "Era"))?;
                call.arguments[value.class() as usize] += 1;
            }
            RawOp::ListItem(_) => {
                context.list.ok_or_else(|| orphan("PaLst", "Lst"))?;
            }
            RawOp::Call(..) => {
                context.call =
                    outers.items[context.call.ok_or_else(|| orphan("Call", "Era"))?.outer];
            }
            RawOp::ListEnd(_) => {
                context.list =
                    outers.items[context.list.ok_or_else(|| orphan("GeLst", "Lst"))?.outer];
            }
            RawOp::Return(_) if is_entry => {
                return refuse(span, "`Ret` is reached outside any call");
            }
            RawOp::Return(_) if context != Context::default() => {
                return refuse(span, "this returns while a call or a list is unfinished");
            }
            RawOp::Return(_) => continue,
            RawOp::Goto(target) => {
                worklist.push((target, context));
                continue;
            }
            RawOp::GotoIf(_, _, target) => worklist.push((target, context)),
            RawOp::Assign(..) | RawOp::Unary(..) | RawOp::Binary(..) | RawOp::Print(_) => {}
        }
        worklist.push((at + 1, context));
    }
    Ok(Routine { start, steps })
}
