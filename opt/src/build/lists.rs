//! Builds list literals. Constants at the end become static data, and a few other elements become
//! `Cons` instructions. In a longer literal each element is pushed as it is computed, so that the
//! elements are not all live at once.

use super::{Builder, NoResult};
use crate::ssa::{Op, Operand, StaticCell, Ty, Value};

const MAX_WAITING_VALUES: usize = 8;

pub(super) struct OpenList {
    first_hole: Value,
    hole: Value,
    /// Whether the two holes are set. In a block that did not begin the list they always are.
    is_started: bool,
    waiting: Vec<Operand>,
    waiting_values: usize,
}

impl Builder<'_, '_> {
    pub(super) fn start_list(&mut self) -> NoResult {
        let depth = self.unfinished.lists;
        if depth == self.lists.len() {
            let [first_hole, hole] = [Ty::Hole; 2].map(|ty| self.function.types.push(ty));
            self.lists.push(OpenList {
                first_hole,
                hole,
                is_started: false,
                waiting: Vec::new(),
                waiting_values: 0,
            });
        }
        self.lists[depth].is_started = false;
        self.settled_lists = self.settled_lists.min(depth);
        self.unfinished.lists += 1;
        None
    }

    pub(super) fn add_element(&mut self, mut element: Operand) -> NoResult {
        let depth = self.unfinished.lists - 1;
        if element.value().is_some() {
            // The variable may change before the element is used.
            element = self.value(Op::Copy, &[element], self.function.type_of(element));
        }
        let list = &mut self.lists[depth];
        list.waiting.push(element);
        list.waiting_values += usize::from(!is_static(element));
        if list.waiting_values > MAX_WAITING_VALUES {
            self.push_waiting(depth);
        }
        self.settled_lists = self.settled_lists.min(depth);
        None
    }

    pub(super) fn end_list(&mut self, ty: Ty) -> Operand {
        let Ty::List(depth) = ty else { unreachable!("the verifier has checked the type") };
        self.unfinished.lists -= 1;
        let open = self.unfinished.lists;
        let mut cell = 0;
        while let Some(head) = self.lists[open].waiting.pop_if(|element| is_static(*element)) {
            self.shared.static_cells.push(StaticCell { head, tail: cell });
            cell = self.shared.static_cells.len() as u32;
        }
        let waiting = std::mem::take(&mut self.lists[open].waiting);
        let rest = Operand::List { cell, depth };
        let rest =
            waiting.into_iter().rfold(rest, |tail, head| self.value(Op::Cons, &[head, tail], ty));

        let list = &mut self.lists[open];
        list.waiting_values = 0;
        let args = [rest, list.hole.into(), list.first_hole.into()];
        if std::mem::replace(&mut list.is_started, true) {
            self.value(Op::Finish, &args, ty)
        } else {
            rest
        }
    }

    /// Pushes every waiting element, since the next block knows an unfinished list only by its
    /// holes.
    pub(super) fn settle_lists(&mut self) {
        (self.settled_lists..self.unfinished.lists).for_each(|depth| self.push_waiting(depth));
    }

    fn push_waiting(&mut self, depth: usize) {
        let list = &mut self.lists[depth];
        let first_hole = list.first_hole;
        let hole = list.hole;
        let waiting = std::mem::take(&mut list.waiting);
        list.waiting_values = 0;
        if !std::mem::replace(&mut list.is_started, true) {
            self.assign(first_hole, Op::Start(depth as u32), &[]);
            self.assign(hole, Op::Copy, &[first_hole.into()]);
        }
        for element in waiting {
            self.assign(hole, Op::Push, &[element, hole.into()]);
        }
    }
}

/// Returns whether the element can be static data. A function's address is not known before
/// linking.
fn is_static(element: Operand) -> bool {
    !matches!(element, Operand::Value(_) | Operand::Code(_))
}
