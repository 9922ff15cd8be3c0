//! Lowers what a program with tasks needs: gates, the ways into scouts, and safepoints.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I8, I64};
use cranelift_codegen::ir::{InstBuilder, Value};
use lamb_ir::FunctionId;
use lamb_opt::ssa::Flag;

use super::emitter::Emitter;
use super::{Symbol, machine_type};
use crate::layout::{ALARM, context};
use crate::request::{Action, Passage};

impl Emitter<'_> {
    /// Stands in front of a gate's function. It shows the host the arguments, and then does as the
    /// host's [`Passage`] says.
    pub(super) fn gate_helper(&mut self, id: FunctionId) {
        let number = self.target.gate_number(id);
        let result = self.target.module.functions[id].result.map(machine_type);
        let function = self.import(Symbol::Function(id));
        let args = self.enter_helper();
        for (position, &argument) in args.iter().enumerate() {
            let bits = self.bits(argument);
            self.store_at_base(bits, context::argument(position));
        }
        self.leave_request(Action::Enter(number));
        self.call_serve();
        let passage = self.answer(I64);
        let [answered, goes_on, runs, reports] = [(); 4].map(|()| self.block(&[]));
        let mut is = |expected: Passage| {
            self.builder.ins().icmp_imm_s(IntCC::Equal, passage, expected as i64)
        };
        let (is_answered, only_runs) = (is(Passage::Answered), is(Passage::Run));
        self.branch(is_answered, (answered, &[]), (goes_on, &[]));

        self.enter(answered);
        let results = Vec::from_iter(result.map(|ty| self.load_from_base(ty, context::OPERANDS)));
        self.builder.ins().return_(&results);

        self.enter(goes_on);
        self.branch(only_runs, (runs, &[]), (reports, &[]));
        self.enter(runs);
        self.builder.ins().return_call(function, &args);

        self.enter(reports);
        let call = self.builder.ins().call(function, &args);
        let results = self.builder.inst_results(call).to_vec();
        for &result in &results {
            let bits = self.bits(result);
            self.store_at_base(bits, context::OPERANDS);
        }
        self.leave_request(Action::Leave(number));
        self.call_serve();
        self.builder.ins().return_(&results);
    }

    /// Loads the arguments that the host has left for a gate's function.
    pub(super) fn arguments_of(&mut self, id: FunctionId) -> Vec<Value> {
        let function = &self.target.module.functions[id];
        let types = function.params().iter().map(|&param| machine_type(function.types[param]));
        types.enumerate().map(|(at, ty)| self.load_from_base(ty, context::argument(at))).collect()
    }

    pub(super) fn flag(&mut self, flag: Flag) -> Value {
        self.load_from_base(I8, context::flag(flag))
    }

    /// An alarm raises the stack's limit above every address, so one test serves for both.
    pub(super) fn safepoint(&mut self) {
        let is_called = self.is_below_stack_limit();
        let (called, passed) = (self.cold_block(&[]), self.block(&[]));
        let base = self.base();
        self.branch_yes_first(is_called, (called, &[]), (passed, &[]));

        self.enter(called);
        self.call(Symbol::Safepoint);
        self.jump(passed, &[]);
        self.enter(passed);
        self.resume_base(base);
    }

    /// Goes to the host, unless the stack has room and the host is counting safepoints.
    pub(super) fn safepoint_helper(&mut self) {
        self.enter_helper();
        let pointer = self.builder.ins().get_stack_pointer(I64);
        let limit = self.load_from_base(I64, context::STACK_LIMIT);
        let limit = self.builder.ins().band_imm_u(limit, (!ALARM).cast_signed() as i64);
        let left = self.load_from_base(I64, context::COUNTDOWN);
        let has_room = self.builder.ins().icmp(IntCC::UnsignedGreaterThanOrEqual, pointer, limit);
        let is_counting = self.builder.ins().icmp_imm_s(IntCC::NotEqual, left, 0);
        let only_counts = self.builder.ins().band(has_room, is_counting);
        let (counts, asks) = (self.block(&[]), self.block(&[]));
        self.branch_yes_first(only_counts, (counts, &[]), (asks, &[]));

        self.enter(counts);
        let fewer = self.builder.ins().iadd_imm_s(left, -1);
        self.store_at_base(fewer, context::COUNTDOWN);
        self.builder.ins().return_(&[]);

        self.enter(asks);
        self.ask_host(Action::Safepoint, &[]);
        self.builder.ins().return_(&[]);
    }
}
