//! Classifies each variable of a loop by how its next value is computed, which is its *role*.

use lamb_ir::Comparison;
use lamb_runtime::arithmetic::IntOp;
use rustc_hash::FxHashSet;

use super::body::Body;
use crate::ssa::{Function, Inst, Op, Operand, Ty, Value};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    /// It changes by this step.
    Counter(i64),
    /// An int that is only added to. Each lane keeps a total of its own.
    Sum,
    /// The int that beats all others by this comparison. Each lane keeps its own best.
    Extreme(Comparison),
    /// Anything else, such as a sum of floats. It takes one iteration after another, in their
    /// order.
    Serial,
}

pub(super) struct Variable {
    pub(super) param: Value,
    pub(super) start: Operand,
    pub(super) next: Operand,
    pub(super) role: Role,
    /// The variable itself, and all that an iteration computes from it.
    pub(super) dependents: FxHashSet<Operand>,
}

pub(super) fn variables(function: &Function, body: &Body<'_>) -> Vec<Variable> {
    let starts = function.blocks[body.hot.preheader].exit.args();
    let describe = |(position, &param): (usize, &Value)| {
        let mut dependents = FxHashSet::from_iter([param.into()]);
        for inst in &body.insts {
            if inst.args.iter().any(|arg| dependents.contains(arg)) {
                dependents.extend(inst.result.map(Operand::from));
            }
        }
        let start = starts[position];
        let next = body.nexts[position];
        let mut variable = Variable { param, start, next, role: Role::Serial, dependents };
        if let Some(counter) = body.hot.induction.counter(param.into()) {
            variable.role = Role::Counter(counter.step);
        } else if function.types[param] == Ty::Int && variable.is_private(body, position) {
            variable.role = variable.as_reduction(body).unwrap_or(Role::Serial);
        }
        variable
    };
    function.blocks[body.hot.header].params.iter().enumerate().map(describe).collect()
}

impl Variable {
    pub(super) fn feeds(&self, operand: Operand) -> bool {
        self.dependents.contains(&operand)
    }

    /// Returns whether it goes into its own next value and nothing else, so that no iteration sees
    /// its total.
    fn is_private(&self, body: &Body<'_>, position: usize) -> bool {
        let others = body.nexts.iter().enumerate().filter(|&(at, _)| at != position);
        let outputs = others.map(|(_, &next)| next).chain(body.failures.iter().copied());
        self.feeds(self.next)
            && !outputs
                .chain(body.stored_elements().map(|element| element.after))
                .any(|it| self.feeds(it))
    }

    fn as_reduction(&self, body: &Body<'_>) -> Option<Role> {
        let is_fed = |inst: &&Inst| inst.result.is_some_and(|result| self.feeds(result.into()));
        let adds_to_total = |inst: &Inst| {
            let fed: Vec<bool> = inst.args.iter().map(|&arg| self.feeds(arg)).collect();
            match inst.op.int_op() {
                Some(IntOp::Add) => fed[0] != fed[1],
                Some(IntOp::Subtract) => fed == [true, false],
                Some(IntOp::Multiply | IntOp::Divide | IntOp::FloorDivide) => false,
                None => inst.op == Op::Select && fed == [false, true, true],
            }
        };
        let is_checked = |inst: &Inst| matches!(inst.op, Op::Checked(_));
        if body.insts.iter().filter(is_fed).all(adds_to_total) {
            Some(Role::Sum)
        } else if body.insts.iter().filter(is_fed).any(is_checked) {
            None
        } else {
            self.as_extreme(body)
        }
    }

    /// Looks for a select of whichever side of a comparison wins, with the variable on one side.
    fn as_extreme(&self, body: &Body<'_>) -> Option<Role> {
        let select = body.definition(self.next).filter(|inst| inst.op == Op::Select)?;
        let test = body.definition(select.args[0])?;
        let (Op::Compare(how), &[left, right]) = (test.op, &test.args[..]) else { return None };
        let is_contest =
            |own: Operand, rival: Operand| own == self.param.into() && !self.feeds(rival);
        if matches!(how, Comparison::Equal | Comparison::NotEqual)
            || !is_contest(left, right) && !is_contest(right, left)
        {
            None
        } else if select.args[1..] == [left, right] {
            Some(Role::Extreme(how))
        } else {
            (select.args[1..] == [right, left]).then_some(Role::Extreme(how.mirrored()))
        }
    }
}
