//! Lowers what a program with tasks needs: gates, the ways into scouts, and safepoints.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I8, I64};
use cranelift_codegen::ir::{Block, InstBuilder, Value};
use lamb_ir::FunctionId;
use lamb_opt::ssa::{Flag, Module, Ty};

use super::emitter::Emitter;
use super::{Symbol, machine_type};
use crate::layout::{ALARM, context};
use crate::request::{Action, Passage};

impl Emitter<'_> {
    /// Stands in front of a gate's function. It shows the host the arguments, and then does as the
    /// host's [`Passage`] says.
    pub(super) fn gate_helper(&mut self, id: FunctionId) {
        let Module { functions, gates, .. } = self.target.module;
        let result = functions[id].result.map(machine_type);
        let function = self.import(Symbol::Function(id));
        let args = self.enter_helper();
        let [answered, goes_on, runs, reports] = [(); 4].map(|()| self.block(&[]));
        // Only the host can release the arguments of a task that is skipped.
        if gates[&id].is_task && !gates[&id].owned.contains(&true) {
            self.skip_task(answered);
        }
        for (position, &argument) in args.iter().enumerate() {
            let bits = self.bits(argument);
            self.store_at_base(bits, context::argument(position));
        }
        let number = self.int(self.target.gate_number(id) as i64);
        let passage = self.call_rust(context::ENTER, &[number], Some(Ty::Int)).expect("it has one");
        let is_answered = self.is_passage(passage, Passage::Answered);
        self.branch(is_answered, (answered, &[]), (goes_on, &[]));

        self.enter(answered);
        let results = Vec::from_iter(result.map(|ty| self.answer(ty)));
        self.builder.ins().return_(&results);

        self.enter(goes_on);
        let only_runs = self.is_passage(passage, Passage::Run);
        self.branch(only_runs, (runs, &[]), (reports, &[]));
        self.enter(runs);
        self.builder.ins().return_call(function, &args);

        self.enter(reports);
        let call = self.builder.ins().call(function, &args);
        let results = self.builder.inst_results(call).to_vec();
        let number = self.int(self.target.gate_number(id) as i64);
        let bits = results.first().map_or(number, |&result| self.bits(result));
        self.call_rust(context::LEAVE, &[number, bits], None);
        self.builder.ins().return_(&results);
    }

    fn is_passage(&mut self, passage: Value, expected: Passage) -> Value {
        self.builder.ins().icmp_imm_s(IntCC::Equal, passage, expected as i64)
    }

    /// Goes to `answered` with an answer of zero, if a scout has tasks left to skip.
    fn skip_task(&mut self, answered: Block) {
        let [skips, asks] = [(); 2].map(|()| self.block(&[]));
        let left = self.load_from_base(I64, context::SKIPS);
        self.branch(left, (skips, &[]), (asks, &[]));

        self.enter(skips);
        let (fewer, zero) = (self.builder.ins().iadd_imm_s(left, -1), self.int(0));
        self.store_at_base(fewer, context::SKIPS);
        self.store_at_base(zero, context::ANSWER);
        self.jump(answered, &[]);
        self.enter(asks);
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
