//! Wraps Cranelift's builder with what all lowering needs: blocks, the heap's base, calls of the
//! host, and guards.

use cranelift_codegen::ir::condcodes::{CondCode, FloatCC, IntCC};
use cranelift_codegen::ir::types::{F64, I8, I64};
use cranelift_codegen::ir::{
    Block, BlockArg, ExtFuncData, ExternalName, FuncRef, InstBuilder, InstructionData,
    MemFlagsData, Opcode, SourceLoc, StackSlot, TrapCode, Type, UserExternalName, Value,
};
use cranelift_frontend::FunctionBuilder;
use lamb_ir::{Site, Span};
use rustc_hash::FxHashMap;

use super::{Marks, Symbol, Target};
use crate::layout::context;
use crate::request::{Action, Request};
use lamb_opt::ssa::Failure;

pub(super) const TRUSTED: MemFlagsData = MemFlagsData::trusted();

pub(super) struct Emitter<'a> {
    pub(super) target: &'a Target<'a>,
    pub(super) builder: FunctionBuilder<'a>,
    /// The source position for any error in the instruction that is being lowered.
    pub(super) site: Site,
    /// The number of the symbol that is being lowered.
    number: u32,
    imports: FxHashMap<Symbol, FuncRef>,
    requests: Vec<Request>,
    /// A copy of the pinned register. It is taken afresh after each join and each call, since a copy
    /// that lived long would take a second register.
    base: Option<Value>,
    /// Which loop the code belongs to, unless it is cold.
    pub(super) mark: SourceLoc,
    /// A copy of the pinned register that was made before this instruction or this loop, and
    /// serves all the blocks of it.
    pub(super) hoisted_base: Option<Value>,
    /// The float constants that were made before this loop, by their bits.
    pub(super) hoisted_floats: Vec<(u64, Value)>,
    /// Whether to emit *compact* code, which calls helpers for its checks and allocations.
    pub(super) is_compact: bool,
    /// The last division of a natural by a constant in this block of the SSA, and its quotient. A
    /// program that takes a number apart wants both that and the remainder.
    pub(super) last_quotient: Option<((Value, i64), Value)>,
    /// Where unfinished lists start.
    pub(super) list_slots: Vec<StackSlot>,
}

impl<'a> Emitter<'a> {
    pub(super) fn new(
        target: &'a Target<'a>,
        symbol: Symbol,
        builder: FunctionBuilder<'a>,
    ) -> Self {
        let site = Site { function: target.module.entry, span: Span::default() };
        Self {
            target,
            builder,
            site,
            number: target.number(symbol),
            imports: FxHashMap::default(),
            requests: Vec::new(),
            base: None,
            hoisted_base: None,
            hoisted_floats: Vec::new(),
            mark: SourceLoc::default(),
            is_compact: false,
            last_quotient: None,
            list_slots: Vec::new(),
        }
    }

    pub(super) fn finish(mut self) -> Vec<Request> {
        self.builder.seal_all_blocks();
        self.builder.finalize(self.target.config);
        self.requests
    }

    pub(super) fn block(&mut self, params: &[Type]) -> Block {
        let block = self.builder.create_block();
        params.iter().for_each(|&ty| _ = self.builder.append_block_param(block, ty));
        block
    }

    pub(super) fn cold_block(&mut self, params: &[Type]) -> Block {
        let block = self.block(params);
        self.builder.set_cold_block(block);
        block
    }

    /// Continues in `block`, and returns its parameters.
    pub(super) fn enter(&mut self, block: Block) -> Vec<Value> {
        self.builder.switch_to_block(block);
        let is_cold = self.builder.func.layout.is_cold(block) && self.target.marks == Marks::Loops;
        self.builder.set_srcloc(if is_cold { SourceLoc::default() } else { self.mark });
        self.base = self.hoisted_base;
        self.builder.block_params(block).to_vec()
    }

    /// Marks the code from here on with its place in the source, if any, for a listing.
    pub(super) fn mark_origin(&mut self, site: Option<Site>) {
        if self.target.marks == Marks::Origins {
            self.mark =
                site.map_or(SourceLoc::default(), |site| SourceLoc::new(site.span.start() as u32));
            self.builder.set_srcloc(self.mark);
        }
    }

    pub(super) fn jump(&mut self, block: Block, args: &[Value]) {
        self.builder.ins().jump(block, &block_args(args));
    }

    /// Ends the block with a branch. Cranelift lays out `no`, and allocates its registers, before
    /// `yes`. So `no` should be the path to fall into, or a cold path, whose operands would
    /// otherwise stay live to the function's end.
    pub(super) fn branch(
        &mut self,
        condition: Value,
        yes: (Block, &[Value]),
        no: (Block, &[Value]),
    ) {
        self.builder.ins().brif(condition, yes.0, &block_args(yes.1), no.0, &block_args(no.1));
    }

    pub(super) fn branch_yes_first(
        &mut self,
        condition: Value,
        yes: (Block, &[Value]),
        no: (Block, &[Value]),
    ) {
        let opposite = self.opposite(condition);
        self.branch(opposite, no, yes);
    }

    pub(super) fn opposite(&mut self, condition: Value) -> Value {
        let dfg = &self.builder.func.dfg;
        match dfg.value_def(condition).inst().map(|inst| dfg.insts[inst]) {
            Some(InstructionData::IntCompare { cond, args: [left, right], .. }) => {
                self.builder.ins().icmp(cond.complement(), left, right)
            }
            Some(InstructionData::FloatCompare { cond, args: [left, right], .. }) => {
                self.builder.ins().fcmp(cond.complement(), left, right)
            }
            _ => self.builder.ins().icmp_imm_s(IntCC::Equal, condition, 0),
        }
    }

    pub(super) fn unreachable(&mut self) {
        self.builder.ins().trap(TrapCode::unwrap_user(1));
    }

    pub(super) fn int(&mut self, value: i64) -> Value {
        self.builder.ins().iconst(I64, value)
    }

    pub(super) fn base(&mut self) -> Value {
        *self.base.get_or_insert_with(|| self.builder.ins().get_pinned_reg(I64))
    }

    /// Lets the latest copy serve the blocks that follow.
    pub(super) fn keep_base(&mut self) {
        self.hoisted_base = self.base;
    }

    /// Goes on with a copy that was made before a cold path, which has changed no register.
    pub(super) fn resume_base(&mut self, base: Value) {
        self.base = Some(base);
    }

    pub(super) fn is_below_stack_limit(&mut self) -> Value {
        let pointer = self.builder.ins().get_stack_pointer(I64);
        let limit = self.load_from_base(I64, context::STACK_LIMIT);
        self.builder.ins().icmp(IntCC::UnsignedLessThan, pointer, limit)
    }

    pub(super) fn forget_base(&mut self) {
        self.base = None;
    }

    pub(super) fn load_from_base(&mut self, ty: Type, offset: i32) -> Value {
        let base = self.base();
        self.builder.ins().load(ty, TRUSTED, base, offset)
    }

    pub(super) fn store_at_base(&mut self, value: Value, offset: i32) {
        let base = self.base();
        self.builder.ins().store(TRUSTED, value, base, offset);
    }

    pub(super) fn import(&mut self, symbol: Symbol) -> FuncRef {
        *self.imports.entry(symbol).or_insert_with(|| {
            let name = self.builder.func.declare_imported_user_function(UserExternalName::new(
                0,
                self.target.number(symbol),
            ));
            let signature = self.builder.import_signature(self.target.signature(symbol));
            self.builder.import_function(ExtFuncData {
                name: ExternalName::user(name),
                signature,
                colocated: true,
                patchable: false,
            })
        })
    }

    /// Calls a symbol that has no parameter and no result.
    pub(super) fn call(&mut self, symbol: Symbol) {
        let callee = self.import(symbol);
        self.builder.ins().call(callee, &[]);
    }

    /// Returns the value as 64 bits.
    pub(super) fn bits(&mut self, value: Value) -> Value {
        match self.builder.func.dfg.value_type(value) {
            F64 => self.builder.ins().bitcast(I64, MemFlagsData::new(), value),
            I8 => self.builder.ins().uextend(I64, value),
            _ => value,
        }
    }

    /// Records a request, and returns the number by which the host knows its action and its site.
    pub(super) fn request(&mut self, action: Action) -> Value {
        self.requests.push(Request { action, site: self.site });
        self.int(Request::number(self.number, self.requests.len() - 1))
    }

    pub(super) fn leave_request(&mut self, action: Action) {
        let request = self.request(action);
        self.store_at_base(request, context::REQUEST);
    }

    pub(super) fn call_with(&mut self, helper: Symbol, operands: &[Value]) {
        for (offset, &operand) in (context::OPERANDS..).step_by(8).zip(operands) {
            let whole = if self.builder.func.dfg.value_type(operand) == I8 {
                self.bits(operand)
            } else {
                operand
            };
            self.store_at_base(whole, offset);
        }
        self.call(helper);
    }

    pub(super) fn ask_host(&mut self, action: Action, operands: &[Value]) {
        self.leave_request(action);
        self.call_with(Symbol::Host, operands);
    }

    pub(super) fn answer(&mut self, ty: Type) -> Value {
        self.load_from_base(ty, context::ANSWER)
    }

    /// Ends the run if `fails` holds.
    pub(super) fn guard(
        &mut self,
        fails: Value,
        failure: Failure,
        details: impl FnOnce(&mut Self) -> Vec<Value>,
    ) {
        if self.is_compact {
            let request = self.request(Action::Fail(failure));
            let details = details(self);
            let [first, second] =
                [0, 1].map(|at| details.get(at).map_or(request, |&detail| self.bits(detail)));
            let helper = self.import(Symbol::Guard);
            self.builder.ins().call(helper, &[fails, request, first, second]);
            return;
        }
        let failed = self.cold_block(&[]);
        let passed = self.block(&[]);
        let base = self.base;
        // Of two conditions that must both hold, the first is tested only on the cold path.
        let dfg = &self.builder.func.dfg;
        match dfg.value_def(fails).inst().map(|inst| dfg.insts[inst]) {
            Some(InstructionData::Binary { opcode: Opcode::Band, args: [first, second] }) => {
                let suspect = self.cold_block(&[]);
                self.branch_yes_first(second, (suspect, &[]), (passed, &[]));
                self.enter(suspect);
                self.branch_yes_first(first, (failed, &[]), (passed, &[]));
            }
            // On x86-64 a test for equal floats takes two jumps, and one that lets NaN pass takes one.
            Some(InstructionData::FloatCompare {
                cond: FloatCC::Equal,
                args: [left, right],
                ..
            }) => {
                let suspect = self.cold_block(&[]);
                let may_fail = self.builder.ins().fcmp(FloatCC::UnorderedOrEqual, left, right);
                self.branch_yes_first(may_fail, (suspect, &[]), (passed, &[]));
                self.enter(suspect);
                self.branch_yes_first(fails, (failed, &[]), (passed, &[]));
            }
            _ => self.branch_yes_first(fails, (failed, &[]), (passed, &[])),
        }
        self.enter(failed);
        let details = details(self);
        self.ask_host(Action::Fail(failure), &details);
        self.unreachable();
        self.enter(passed);
        self.base = base;
    }
}

fn block_args(values: &[Value]) -> Vec<BlockArg> {
    values.iter().map(|&value| value.into()).collect()
}
