//! Builds the two functions that fusion needs and that the program does not contain.

use index_vec::{IndexVec, index_vec};
use lamb_ir::{FunctionId, Site};

use super::Work;
use super::consumer::Consumer;
use crate::ssa::{Block, BlockData, ENTRY, Exit, Function, Op, Operand, Ty};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Helper {
    /// `append`, written as a producer. It takes the first list, and then either the second list or
    /// the arguments of the function that returns it.
    Append { list: Ty, element: Ty, rest: Option<FunctionId> },
    /// The consumer that only walks to the end of a list.
    Drain { list: Ty },
}

impl Work<'_> {
    /// Each consumer has helpers of its own, whose code has the site that first needed them.
    pub(super) fn helper(&mut self, helper: Helper, consumer: &Consumer, site: Site) -> FunctionId {
        if let Some(&id) = self.fuser.helpers.get(&(helper, consumer.id.0)) {
            return id;
        }
        let id = self.module.functions.next_idx();
        let (function, callee) = match helper {
            Helper::Append { list, element, rest } => {
                (self.append(id, list, element, rest, site), rest)
            }
            Helper::Drain { list } => (self.drain(id, list, site), None),
        };
        self.module.functions.push(function);
        self.effects.combine(id, callee.as_slice());
        self.fuser.helpers.insert((helper, consumer.id.0), id);
        id
    }

    fn append(
        &self,
        id: FunctionId,
        list: Ty,
        element: Ty,
        rest: Option<FunctionId>,
        site: Site,
    ) -> Function {
        let (mut function, [front, tail], [empty, filled]) =
            self.walk("append", list, Some(list), site);
        let types: Vec<Ty> = match rest.map(|rest| &self.module.functions[rest]) {
            Some(rest) => rest.params().iter().map(|&param| rest.types[param]).collect(),
            None => vec![list],
        };
        let others: Vec<Operand> =
            types.into_iter().map(|ty| function.add_param(ENTRY, ty)).collect();
        function.blocks[empty].exit = match rest {
            Some(rest) => Exit::TailCall([&[rest.into()], &others[..]].concat().into(), site),
            None => Exit::Return(Some(others[0]), site),
        };
        let head = function.append(filled, Op::Head, &[front], element, site);
        let later = function.append(
            filled,
            Op::Call,
            &[&[id.into(), tail], &others[..]].concat(),
            list,
            site,
        );
        let all = function.append(filled, Op::Cons, &[head, later], list, site);
        function.blocks[filled].exit = Exit::Return(Some(all), site);
        function
    }

    fn drain(&self, id: FunctionId, list: Ty, site: Site) -> Function {
        let (mut function, [_, tail], [empty, filled]) = self.walk("drain", list, None, site);
        function.blocks[empty].exit = Exit::Return(None, site);
        function.blocks[filled].exit = Exit::TailCall([id.into(), tail][..].into(), site);
        function
    }

    /// Starts a function that tests whether a list is empty. Returns the function, the list and its
    /// tail, and the blocks for the empty case and the other.
    fn walk(
        &self,
        name: &str,
        list: Ty,
        result: Option<Ty>,
        site: Site,
    ) -> (Function, [Operand; 2], [Block; 2]) {
        let types = IndexVec::new();
        let blocks = index_vec![BlockData::default()];
        let mut function = Function {
            name: name.to_owned(),
            site: self.module.functions[self.module.entry].site,
            result,
            distance: 0,
            stays_apart: false,
            types,
            blocks,
        };
        let whole = function.add_param(ENTRY, list);
        let condition = function.append(ENTRY, Op::IsEmpty, &[whole], Ty::Bool, site);
        let [yes, no] = [(); 2].map(|()| function.add_block(Exit::Unreachable));
        function.blocks[ENTRY].exit = Exit::Branch { condition, yes, no, site };
        let tail = function.append(no, Op::Tail, &[whole], list, site);
        (function, [whole, tail], [yes, no])
    }
}
