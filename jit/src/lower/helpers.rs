//! The *helpers*: small routines in native code that the program's functions share.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{Block, InstBuilder, Value};

use super::emitter::Emitter;
use super::{MAX_INLINE_RELEASE_DEPTH, Symbol, signature};
use crate::layout::context;
use lamb_ir::FunctionId;
use lamb_opt::ssa::Ty;

impl Emitter<'_> {
    pub(super) fn enter_helper(&mut self) -> Vec<Value> {
        let entry = self.block(&[]);
        self.builder.append_block_params_for_function_params(entry);
        self.enter(entry)
    }

    pub(super) fn start_helper(&mut self, id: FunctionId) {
        let [base, session] = self.enter_helper()[..] else {
            unreachable!("it has two parameters")
        };
        // To Rust the pinned register is an ordinary one that a callee must preserve.
        let saved = self.builder.ins().get_pinned_reg(I64);
        self.builder.ins().set_pinned_reg(base);
        self.store_at_base(session, context::HOST);
        let (function, args) = (self.import(Symbol::Function(id)), self.arguments_of(id));
        self.builder.ins().call(function, &args);
        self.builder.ins().set_pinned_reg(saved);
        self.builder.ins().return_(&[]);
    }

    pub(super) fn host_helper(&mut self) {
        self.enter_helper();
        self.call_rust(context::SERVE, &[], None);
        self.builder.ins().return_(&[]);
    }

    /// Calls the C function whose address is in this field of the context. It takes the host, and
    /// then these words.
    pub(super) fn call_rust(
        &mut self,
        field: i32,
        words: &[Value],
        result: Option<Ty>,
    ) -> Option<Value> {
        let args = [&[self.load_from_base(I64, context::HOST)], words].concat();
        let params = args.iter().map(|_| Ty::Int);
        let signature = signature(self.target.config.default_call_conv, params, result);
        let signature = self.builder.import_signature(signature);
        let function = self.load_from_base(I64, field);
        let call = self.builder.ins().call_indirect(signature, function, &args);
        self.forget_base();
        self.builder.inst_results(call).first().copied()
    }

    pub(super) fn guard_helper(&mut self) {
        let args = self.enter_helper();
        let failed = self.cold_block(&[]);
        let passed = self.block(&[]);
        self.branch(args[0], (failed, &[]), (passed, &[]));

        self.enter(failed);
        self.store_at_base(args[1], context::REQUEST);
        self.call_with(Symbol::Host, &args[2..]);
        self.unreachable();

        self.enter(passed);
        self.builder.ins().return_(&[]);
    }

    pub(super) fn push_helper(&mut self) {
        let [request, head, hole] = self.enter_helper()[..] else {
            unreachable!("it has three parameters")
        };
        self.store_at_base(request, context::REQUEST);
        self.call(Symbol::Allocate);
        let cell = self.answer(I64);
        let next_hole = self.push(head, hole, Some(cell));
        self.store_at_base(next_hole, context::ANSWER);
        self.builder.ins().return_(&[]);
    }

    pub(super) fn allocate_helper(&mut self) {
        self.enter_helper();
        let take = self.block(&[]);
        let refill = self.block(&[]);
        let (_, first) = self.next_free(1);
        self.branch(first, (take, &[]), (refill, &[]));

        self.enter(refill);
        self.call(Symbol::Host);
        self.jump(take, &[]);

        self.enter(take);
        let (place, first) = self.next_free(1);
        self.move_past(place, 1);
        self.store_at_base(first, context::ANSWER);
        self.builder.ins().return_(&[]);
    }

    /// Gives up a reference to a list of at most this depth. Deeper lists share the last helper,
    /// which is told their depth, and recurses only into elements.
    pub(super) fn release_helper(&mut self, depth: u32) {
        self.enter_helper();
        let first = self.load_from_base(I64, context::OPERANDS);
        let levels = (depth > MAX_INLINE_RELEASE_DEPTH)
            .then(|| self.load_from_base(I64, context::OPERANDS + 8));
        self.hoisted_base = Some(self.base());
        let filled = self.block(&[]);
        let empty = self.cold_block(&[]);
        let done = self.block(&[]);
        self.branch_yes_first(first, (filled, &[]), (empty, &[]));

        self.enter(empty);
        self.renew_empty(first);
        self.jump(done, &[]);

        self.enter(filled);
        self.free_chain(first, depth, levels, done);
        self.enter(done);
        self.builder.ins().return_(&[]);
    }

    /// Frees the cons cells of a list that is not empty, for as long as the count of each is 1.
    fn free_chain(&mut self, first: Value, depth: u32, levels: Option<Value>, done: Block) {
        let walk = self.block(&[I64]);
        let filled = self.block(&[]);
        self.walk_or_lower_count(first, walk, done);

        let cell = self.enter(walk)[0];
        if depth > 1 {
            let head = self.head(cell, I64);
            let element = self.block(&[]);
            let step = self.block(&[]);
            if let Some(levels) = levels {
                let inner = self.builder.ins().iadd_imm_s(levels, -1);
                self.branch_yes_first(inner, (element, &[]), (step, &[]));
                self.enter(element);
                self.call_with(Symbol::Release(depth), &[head, inner]);
                self.jump(step, &[]);
            } else {
                self.branch_yes_first(head, (element, &[]), (step, &[]));
                self.enter(element);
                self.free_chain(head, depth - 1, None, step);
            }
            self.enter(step);
        }
        self.poison(cell);
        self.free(cell);
        let next = self.tail(cell);
        self.branch_yes_first(next, (filled, &[]), (done, &[]));

        self.enter(filled);
        self.walk_or_lower_count(next, walk, done);
    }

    fn walk_or_lower_count(&mut self, list: Value, walk: Block, afterwards: Block) {
        let count = self.count(list);
        let shared = self.block(&[]);
        let is_last = self.builder.ins().icmp_imm_s(IntCC::Equal, count, 1);
        self.branch_yes_first(is_last, (walk, &[list]), (shared, &[]));

        self.enter(shared);
        let fewer = self.builder.ins().iadd_imm_s(count, -1);
        self.set_count(list, fewer);
        self.jump(afterwards, &[]);
    }
}
