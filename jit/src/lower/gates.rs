//! Lowers what a program with tasks needs: gates, the ways into scouts, and safepoints.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{F64, I8, I64};
use cranelift_codegen::ir::{InstBuilder, Value};
use lamb_ir::FunctionId;
use lamb_opt::ssa::{Flag, Module, Ty};

use super::emitter::{Emitter, TRUSTED};
use super::{Symbol, machine_type};
use crate::layout::{ALARM, LeaseKind, context};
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
        if gates[&id].needs_no_counting(&functions[id]) {
            self.use_lease(id, &args);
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

    /// Returns from the gate if a [`Lease`](crate::layout::Lease) covers the call, and else goes on.
    fn use_lease(&mut self, id: FunctionId, args: &[Value]) {
        let function = &self.target.module.functions[id];
        let result = machine_type(function.result.expect("a task has a result"));
        let [is_mine, skips, has_tape, records, compares, replays, asks] =
            [(); 7].map(|()| self.block(&[]));
        let done = self.block(&[result]);
        let number = self.int(self.target.gate_number(id) as i64);
        let left = self.load_from_base(I64, context::LEASE_LEFT);
        let gate = self.load_from_base(I64, context::LEASE_GATE);
        let has_any = self.builder.ins().icmp_imm_s(IntCC::NotEqual, left, 0);
        let is_same = self.builder.ins().icmp(IntCC::Equal, gate, number);
        let is_covered = self.builder.ins().band(has_any, is_same);
        self.branch_yes_first(is_covered, (is_mine, &[]), (asks, &[]));

        self.enter(is_mine);
        let kind = self.load_from_base(I64, context::LEASE_KIND);
        const { assert!(LeaseKind::Skip as u64 == 0) };
        self.branch(kind, (has_tape, &[]), (skips, &[]));
        self.enter(skips);
        let zero = if result == F64 {
            self.builder.ins().f64const(0.0)
        } else {
            self.builder.ins().iconst(result, 0)
        };
        self.jump(done, &[zero]);

        self.enter(has_tape);
        let tape = self.load_from_base(I64, context::TAPE);
        let typed = args.iter().zip(function.params());
        let scalars = typed.filter(|&(_, &param)| !function.types[param].is_counted());
        let key: Vec<Value> =
            [number].into_iter().chain(scalars.map(|(&scalar, _)| self.bits(scalar))).collect();
        let offsets = || (0..).step_by(size_of::<u64>());
        let result_offset = (key.len() * size_of::<u64>()) as i32;
        let next = self.builder.ins().iadd_imm_s(tape, i64::from(result_offset) + 8);
        let is_recording =
            self.builder.ins().icmp_imm_s(IntCC::Equal, kind, LeaseKind::Record as i64);
        self.branch(is_recording, (records, &[]), (compares, &[]));

        self.enter(records);
        for (offset, &word) in offsets().zip(&key) {
            self.builder.ins().store(TRUSTED, word, tape, offset);
        }
        self.store_at_base(next, context::TAPE);
        let callee = self.import(Symbol::Function(id));
        let call = self.builder.ins().call(callee, args);
        let computed = self.builder.inst_results(call)[0];
        let bits = self.bits(computed);
        self.builder.ins().store(TRUSTED, bits, tape, result_offset);
        self.jump(done, &[computed]);

        self.enter(compares);
        let mut difference = self.int(0);
        for (offset, &word) in offsets().zip(&key) {
            let recorded = self.builder.ins().load(I64, TRUSTED, tape, offset);
            let differing = self.builder.ins().bxor(recorded, word);
            difference = self.builder.ins().bor(difference, differing);
        }
        self.branch(difference, (asks, &[]), (replays, &[]));
        self.enter(replays);
        self.store_at_base(next, context::TAPE);
        let recorded = self.builder.ins().load(result, TRUSTED, tape, result_offset);
        self.jump(done, &[recorded]);

        let results = self.enter(done);
        let fewer = self.builder.ins().iadd_imm_s(left, -1);
        self.store_at_base(fewer, context::LEASE_LEFT);
        self.builder.ins().return_(&results);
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
