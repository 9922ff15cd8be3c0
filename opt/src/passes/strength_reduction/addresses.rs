//! Splits each index of a hot loop into three parts: a *row* address that is computed before the
//! loop, one value that changes, and a constant. The machine adds these as part of the access. So
//! neighbouring elements share one register for their row and one for the counter.

use lamb_ir::Site;
use lamb_runtime::arithmetic::IntOp;
use rustc_hash::FxHashMap;

use crate::analysis::{Access, DefUse, Effects, HotLoop, Linear, Structure};
use crate::edit::Writer;
use crate::passes::simplify::remove_dead_code;
use crate::passes::sink::sink_arithmetic;
use crate::ssa::{Function, Inst, Op, Operand, Ty, Value};

/// Each takes a register for the whole loop.
const MAX_ROWS: usize = 8;

pub(super) fn split_indexes(function: &mut Function) -> bool {
    let structure = Structure::of(function);
    let hot_loops = structure.all_hot_loops(function);
    // All are read first, since rewriting moves the instructions that the analyses point at.
    let accesses: Vec<Vec<Access>> = hot_loops.iter().map(|hot| hot.accesses(function)).collect();
    let mut changed = false;
    for (hot, accesses) in hot_loops.iter().zip(accesses) {
        let mut splitter = Splitter { hot, rows: FxHashMap::default(), products: Vec::new() };
        for access in accesses.iter().rev() {
            changed |= splitter.split(function, access).is_some();
        }
        function.blocks[hot.header].insts.splice(0..0, splitter.products);
    }
    if changed {
        let def_use = DefUse::of(function, &structure.graph.order);
        remove_dead_code(function, &structure.graph, &def_use, &Effects::default());
        // What was also an index may now be needed only on the way out of the loop.
        sink_arithmetic(function);
    }
    changed
}

struct Splitter<'a> {
    hot: &'a HotLoop<'a>,
    rows: FxHashMap<(Operand, Linear), Operand>,
    /// The multiples of counters that indexes need. [`super::products`] makes counters of them.
    products: Vec<Inst>,
}

impl Splitter<'_> {
    fn split(&mut self, function: &mut Function, access: &Access) -> Option<()> {
        let is_fixed = |term: &&(Value, i64)| self.hot.is_invariant(term.0.into());
        let (fixed, moving): (Vec<_>, Vec<_>) = access.index.terms.iter().partition(is_fixed);
        let ([(value, factor)], true) = (&moving[..], self.hot.is_invariant(access.array)) else {
            return None;
        };
        let moving = self.multiple(function, *value, *factor, access.site)?;
        let row = self.row(function, access, Linear { terms: fixed.into(), constant: 0 })?;

        let index = function.types.push(Ty::Int);
        let site = access.site;
        let args = [moving, Operand::Int(access.index.constant)];
        let insts = &mut function.blocks[access.point.block].insts;
        insts[access.point.index()].args[..2].copy_from_slice(&[row, index.into()]);
        insts.insert(
            access.point.index(),
            Inst::new(Op::Wrapping(IntOp::Add), &args, Some(index), site),
        );
        Some(())
    }

    fn multiple(
        &mut self,
        function: &mut Function,
        value: Value,
        factor: i64,
        site: Site,
    ) -> Option<Operand> {
        if factor == 1 {
            return Some(value.into());
        }
        self.hot.induction.counter(value.into())?;
        let args = [value.into(), Operand::Int(factor)];
        if !self.products.iter().any(|inst| inst.args[..] == args) {
            let product = Some(function.types.push(Ty::Int));
            self.products.push(Inst::new(Op::Wrapping(IntOp::Multiply), &args, product, site));
        }
        self.products.iter().find(|inst| inst.args[..] == args)?.result.map(Operand::from)
    }

    fn row(&mut self, function: &mut Function, access: &Access, start: Linear) -> Option<Operand> {
        let key = (access.array, start);
        if key.1.terms.is_empty() {
            return Some(access.array);
        } else if !self.rows.contains_key(&key) && self.rows.len() < MAX_ROWS {
            let op = Op::SkipElements(function.type_of(access.value).scalar_type());
            let mut writer = Writer { function, block: self.hot.preheader, site: access.site };
            let first = writer.sum(&key.1);
            self.rows.insert(key.clone(), writer.emit(op, &[access.array, first], Ty::Row));
        }
        self.rows.get(&key).copied()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::passes::testing::after_loop_pass;

    #[test]
    fn an_element_and_the_one_above_it_share_a_row() {
        let body = "v6: int = sub v0, 1; v7: int = mul v6, 100; v8: int = add v7, v1; v9: int = load_cell g0, v8;
            v10: int = mul v0, 100; v11: int = add v1, v10; store_cell g0, v11, v9";
        insta::assert_snapshot!(after_loop_pass("100", body, split_indexes), @r"
        fn f
        b0(v0: int):
            v1: int = wrapping.mul v0, 100
            v2: row = skip_cells g0, v1
            jump b1(0)
        b1(v3: int):
            v4: int = wrapping.add v3, -100
            v5: int = load_cell v2, v4
            store_cell v2, v3, v5
            v6: int = add v3, 1
            v7: bool = lt v6, 100
            branch v7, b2, b3
        b2:
            jump b1(v6)
        b3:
            return
        ");
    }
}
