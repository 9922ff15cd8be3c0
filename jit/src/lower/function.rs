//! Lowers the blocks of a function, its instructions and its calls.

use std::borrow::Cow;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I8, I64};
use cranelift_codegen::ir::{self, InstBuilder};
use cranelift_codegen::isa::CallConv;
use index_vec::{IndexVec, index_vec};
use rustc_hash::FxHashMap;

use super::emitter::{Emitter, TRUSTED};
use super::plan::Plan;
use super::{Symbol, compact_from, machine_type, signature};
use crate::layout::{FIELD_BYTES, cell, context, handle_word, text_handle};
use crate::request::Action;
use lamb_opt::analysis::Structure;
use lamb_opt::ssa::{
    BitOp, Block, BlockData, ENTRY, Exit, Failure, Function, Inst, Op, Operand, RecordId, Ty,
    Value, small_word,
};

/// The fewest bytes of stack that a call takes.
const MIN_FRAME_BYTES: usize = 16;

pub(super) fn lower(emitter: &mut Emitter<'_>, function: &Function) {
    let structure = Structure::of(function);
    let plan = Plan::of(function, &structure);
    let distances = structure.graph.distances(function);
    let settings = emitter.target.settings;
    let new_block = |(block, data): (Block, &BlockData)| {
        let types: Vec<_> =
            data.params.iter().map(|&param| machine_type(function.types[param])).collect();
        // Any block may have become the entry of a piece, and Cranelift allows no cold entry.
        if data.usage.is_rare && block != ENTRY {
            emitter.cold_block(&types)
        } else {
            emitter.block(&types)
        }
    };
    let blocks = function.blocks.iter_enumerated().map(new_block).collect();
    let mut lowering = Lowering {
        emitter,
        function,
        blocks,
        values: index_vec![None; function.types.len()],
        plan,
        rows: FxHashMap::default(),
        tuples: FxHashMap::default(),
    };
    let mut bases: IndexVec<Block, Option<ir::Value>> = index_vec![None; function.blocks.len()];
    let mut floats: FxHashMap<Block, Vec<(u64, ir::Value)>> = FxHashMap::default();
    for &block in &structure.graph.order {
        let data = &function.blocks[block];
        let made_before = lowering.plan.floats_from[block].and_then(|way_in| floats.get(&way_in));
        lowering.emitter.hoisted_floats = made_before.cloned().unwrap_or_default();
        lowering.emitter.last_quotient = None;
        lowering.emitter.mark = lowering.plan.marks[block];
        let inherited = lowering.plan.base_from[block].or(structure.graph.only_predecessor(block));
        lowering.emitter.hoisted_base = inherited.and_then(|earlier| bases[earlier]);
        for (&param, value) in
            data.params.iter().zip(lowering.emitter.enter(lowering.blocks[block]))
        {
            lowering.values[param] = Some(value);
        }
        let may_be_compact =
            lowering.plan.loop_depths[block] == 0 || settings.optimiser.has_tiny_limits;
        for (distance, inst) in (distances[block]..).zip(&data.insts) {
            lowering.emitter.is_compact = may_be_compact && distance >= compact_from(settings);
            let site = Some(inst.site).filter(|&site| lamb_opt::ssa::is_placed(site));
            lowering.emitter.site = site.unwrap_or(lowering.emitter.site);
            lowering.emitter.mark_origin(site);
            let value = lowering.instruction(&as_written(inst));
            lowering.emitter.keep_base();
            inst.result.into_iter().for_each(|result| lowering.values[result] = value);
        }
        lowering
            .emitter
            .mark_origin(data.exit.site().filter(|&site| lamb_opt::ssa::is_placed(site)));
        if matches!(data.exit, Exit::Jump(header, _) if lowering.plan.base_from[header] == Some(block))
        {
            lowering.emitter.hoisted_base = Some(lowering.emitter.base());
        }
        bases[block] = lowering.emitter.hoisted_base;
        if let Some(wanted) = lowering.plan.floats.get(&block) {
            let make = |&bits: &u64| {
                (bits, lowering.emitter.operand(Operand::Float(bits), &lowering.values))
            };
            floats.insert(block, wanted.iter().map(make).collect());
        }
        lowering.exit(&data.exit);
    }
}

/// Undoes the canonical order of two ints. A machine overwrites its first operand, and in
/// `total = total + x` the one that was written first is the one to overwrite.
fn as_written(inst: &Inst) -> Cow<'_, Inst> {
    if inst.is_swapped
        && matches!(inst.op, Op::Exact(_) | Op::Wrapping(_) | Op::Checked(_) | Op::Speculative(..))
        && inst.args[1].value().is_some()
    {
        let mut args = inst.args.clone();
        args.swap(0, 1);
        return Cow::Owned(Inst { args, is_swapped: false, ..*inst });
    }
    Cow::Borrowed(inst)
}

pub(super) struct Lowering<'a, 'b> {
    pub(super) emitter: &'b mut Emitter<'a>,
    function: &'b Function,
    blocks: IndexVec<Block, ir::Block>,
    pub(super) values: Values,
    pub(super) plan: Plan,
    /// Each row as an address and an offset from it, which each access adds for free.
    pub(super) rows: FxHashMap<Operand, (ir::Value, i32)>,
    /// The items of each tuple.
    tuples: FxHashMap<Value, Vec<ir::Value>>,
}

pub(super) type Values = IndexVec<Value, Option<ir::Value>>;

impl Emitter<'_> {
    pub(super) fn operand(&mut self, operand: Operand, values: &Values) -> ir::Value {
        match operand {
            Operand::Value(value) => values[value].expect("a definition dominates its uses"),
            Operand::Int(value) | Operand::Packed(value, _) => self.int(value),
            Operand::SmallInt(value) => self.int(small_word(value).expect("it is small")),
            Operand::BigInt(constant) => self.int(handle_word(constant.index()).cast_signed()),
            Operand::Float(bits) => match self.hoisted_floats.iter().find(|each| each.0 == bits) {
                Some(&(_, value)) => value,
                None => self.builder.ins().f64const(f64::from_bits(bits)),
            },
            Operand::Bool(value) => self.builder.ins().iconst(I8, i64::from(value)),
            Operand::Code(id) => {
                let function = self.import(Symbol::Function(id));
                self.builder.ins().func_addr(I64, function)
            }
            Operand::Text(constant) => self.int(text_handle(constant).cast_signed()),
            Operand::Array(global) => {
                let base = self.base();
                self.builder.ins().iadd_imm_s(base, self.target.layout.offset(global))
            }
            Operand::List { cell, .. } | Operand::Flat { cell, .. } => {
                self.int(i64::from(cell) * cell::BYTES as i64)
            }
        }
    }

    fn operands(&mut self, operands: &[Operand], values: &Values) -> Vec<ir::Value> {
        operands.iter().map(|&operand| self.operand(operand, values)).collect()
    }
}

impl Lowering<'_, '_> {
    fn instruction(&mut self, inst: &Inst) -> Option<ir::Value> {
        let result = inst.result.map(|result| self.function.types[result]);
        let first_type = inst.args.first().map_or(Ty::Int, |&first| self.function.type_of(first));
        if let Ty::Tuple(items) = first_type {
            return self.on_tuple(inst, items);
        }
        // These have operands that need no register, or that only a cold path needs.
        let takes_own_operands = inst.op.is_array_access()
            || matches!(inst.op, Op::Call | Op::Check(_) | Op::SkipElements(_));
        let args = if takes_own_operands {
            Vec::new()
        } else {
            self.emitter.operands(&inst.args, &self.values)
        };
        let emitter = &mut *self.emitter;
        let values = &self.values;
        if matches!(inst.op, Op::IsEmpty | Op::Head | Op::Tail | Op::Cons)
            && let Ty::Packed(width) = self.function.type_of(inst.args[args.len().min(2) - 1])
        {
            return Some(emitter.on_packed(inst, &args, width));
        }
        if let Some(Ty::Vector(lane)) = result {
            if inst.op == Op::Not {
                return Some(emitter.not_in_lanes(lane, args[0]));
            } else if inst.op == Op::Select {
                return Some(emitter.select_lanes(lane, args[0], args[1], args[2]));
            }
        }
        match inst.op {
            Op::Copy => return Some(args[0]),
            Op::Checked(op) => return Some(emitter.checked(op, &args, inst)),
            Op::Exact(op) | Op::Wrapping(op) => {
                return Some(emitter.int_arithmetic(op, [args[0], args[1]], inst.args[1]));
            }
            Op::DivideNaturals => {
                return Some(emitter.divide_naturals(args[0], args[1], inst.args[1]));
            }
            Op::Speculative(op, guards) => {
                return Some(emitter.speculative(op, guards, [args[0], args[1]], inst.args[1]));
            }
            Op::Remainder => return Some(emitter.int_remainder([args[0], args[1]], inst.args[1])),
            Op::RemainderOfNaturals => {
                return Some(emitter.remainder_of_naturals([args[0], args[1]], inst.args[1]));
            }
            Op::Float(op) => {
                return Some(emitter.float_arithmetic(op, [args[0], args[1]], inst.args[1]));
            }
            Op::NegateFloat => return Some(emitter.builder.ins().fneg(args[0])),
            Op::ToFloat => {
                return Some(emitter.builder.ins().fcvt_from_sint(machine_type(result?), args[0]));
            }
            Op::ToInt => return Some(emitter.builder.ins().fcvt_to_sint_sat(I64, args[0])),
            Op::Compare(how) => return Some(emitter.compare(how, first_type, args[0], args[1])),
            Op::Outside => {
                return Some(emitter.builder.ins().icmp(
                    IntCC::UnsignedGreaterThanOrEqual,
                    args[0],
                    args[1],
                ));
            }
            Op::Not => return Some(emitter.opposite(args[0])),
            Op::And | Op::Bits(BitOp::And) => {
                return Some(emitter.builder.ins().band(args[0], args[1]));
            }
            Op::Or | Op::Bits(BitOp::Or) => {
                return Some(emitter.builder.ins().bor(args[0], args[1]));
            }
            Op::Select => return Some(emitter.select(args[0], args[1], args[2])),
            Op::Bits(BitOp::Xor) => return Some(emitter.builder.ins().bxor(args[0], args[1])),
            Op::Big(op) => {
                return Some(emitter.big_arithmetic(op, [args[0], args[1]], inst.args[1]));
            }
            Op::CompareBig(how) => return Some(emitter.compare_big(how, &args)),
            Op::BigToFloat => return Some(emitter.big_to_float(args[0])),
            Op::BigToIndex => return Some(emitter.untagged(args[0])),
            Op::Check(failure) => {
                let fails = emitter.operand(inst.args[0], values);
                emitter.guard(fails, failure, |emitter| emitter.operands(&inst.args[1..], values));
            }

            Op::IsEmpty => return Some(emitter.builder.ins().icmp_imm_s(IntCC::Equal, args[0], 0)),
            Op::Head => return result.map(|ty| emitter.head(args[0], machine_type(ty))),
            Op::Tail => return Some(emitter.tail(args[0])),
            Op::Cons => return Some(emitter.cons(args[0], args[1], args.get(2).copied())),
            Op::Start(slot) => return Some(emitter.start_list(slot as usize)),
            Op::Push => return Some(emitter.push(args[0], args[1], args.get(2).copied())),
            Op::Finish => return Some(emitter.finish_list(args[0], args[1], args[2])),
            Op::Append | Op::Extend => unreachable!("a pass has made it a loop"),
            Op::Retain => emitter.retain(args[0], first_type),
            Op::Release => emitter.release(args[0], first_type),
            Op::Reclaim if let Ty::Flat(length) = first_type => {
                return Some(emitter.reclaim_flat(args[0], length));
            }
            Op::Unlink | Op::Reclaim => {
                return emitter.unlink(args[0], args[1], first_type, inst.op == Op::Reclaim);
            }

            Op::Splat => return Some(emitter.builder.ins().splat(machine_type(result?), args[0])),
            Op::Pair => return Some(emitter.pair(machine_type(result?), [args[0], args[1]])),
            Op::Extract(number) => return Some(emitter.builder.ins().extractlane(args[0], number)),
            Op::ShiftLeft(bits) => {
                return Some(emitter.builder.ins().ishl_imm_u(args[0], i64::from(bits)));
            }
            Op::AnyBit => return Some(emitter.builder.ins().vany_true(args[0])),

            Op::Load(global) | Op::Store(global) => {
                let place = (emitter.base(), emitter.target.layout.offset(global) as i32);
                return self.access(place, result.unwrap_or(first_type), args.first().copied());
            }
            Op::LoadElement | Op::StoreElement | Op::LoadVector | Op::StoreVector => {
                let ty = result.unwrap_or_else(|| self.function.type_of(inst.args[2]));
                let place = self.element_address(&inst.args, ty.scalar_type());
                let stored =
                    inst.args.get(2).map(|&value| self.emitter.operand(value, &self.values));
                return self.access(place, ty, stored);
            }
            Op::LoadField(field) | Op::StoreField(field) => {
                let ty = emitter.target.module.records[field.record][field.index as usize];
                let offset = field.index as usize * FIELD_BYTES;
                return self.access((args[0], offset as i32), ty, args.get(1).copied());
            }
            Op::SkipElements(ty) => {
                let (address, offset) = self.element_address(&inst.args, ty);
                self.rows.insert(inst.result?.into(), (address, offset));
                return Some(self.emitter.builder.ins().iadd_imm_s(address, i64::from(offset)));
            }

            Op::Tuple => _ = self.tuples.insert(inst.result?, args),
            Op::Flat => {
                let Ty::Flat(length) = result? else { unreachable!("it gives a flat record") };
                return Some(emitter.flat(&args, length));
            }
            Op::Item(number) => return Some(emitter.item(args[0], number, machine_type(result?))),
            Op::Call => {
                let results = self.call(&inst.args, result, false);
                if !matches!(result, Some(Ty::Tuple(_))) {
                    return results.first().copied();
                }
                self.tuples.insert(inst.result?, results);
            }
            Op::Service(service) => {
                emitter.ask_host(Action::Serve(service), &args);
                return result.map(|ty| emitter.answer(machine_type(ty)));
            }
            Op::CheckStack => {
                let fails = emitter.is_below_stack_limit();
                emitter.guard(fails, Failure::Memory, |_| Vec::new());
            }
            Op::Safepoint => emitter.safepoint(),
            Op::Flag(flag) => return Some(emitter.flag(flag)),
            Op::Deepen => {
                let limit = (emitter.target.settings.memory.bytes / MIN_FRAME_BYTES) as i64;
                let fails =
                    emitter.builder.ins().icmp_imm_s(IntCC::UnsignedGreaterThan, args[0], limit);
                emitter.guard(fails, Failure::Memory, |_| Vec::new());
                return Some(emitter.builder.ins().iadd_imm_s(args[0], 1));
            }
            Op::Poll => {
                let flag = emitter.load_from_base(I64, context::STOP);
                let fails = emitter.builder.ins().atomic_load(I8, TRUSTED, flag);
                emitter.guard(fails, Failure::Stopped, |_| Vec::new());
            }
        }
        None
    }

    /// Lowers an instruction that takes an item of a tuple, or changes the counts of all of them.
    fn on_tuple(&mut self, inst: &Inst, types: RecordId) -> Option<ir::Value> {
        let items = &self.tuples[&inst.args[0].value()?];
        if let Op::Item(number) = inst.op {
            return Some(items[usize::from(number)]);
        }
        let change = if inst.op == Op::Retain { Emitter::retain } else { Emitter::release };
        let typed = items.iter().zip(&self.emitter.target.module.records[types]);
        typed
            .filter(|(_, ty)| ty.is_counted())
            .for_each(|(&item, &ty)| change(self.emitter, item, ty));
        None
    }

    fn call(&mut self, call: &[Operand], result: Option<Ty>, is_tail_call: bool) -> Vec<ir::Value> {
        let emitter = &mut *self.emitter;
        let args = emitter.operands(&call[1..], &self.values);
        let inst = if let Operand::Code(id) = call[0] {
            let callee = emitter.import(emitter.target.callee(id));
            if is_tail_call {
                emitter.builder.ins().return_call(callee, &args)
            } else {
                emitter.builder.ins().call(callee, &args)
            }
        } else {
            let params = call[1..].iter().map(|&arg| self.function.type_of(arg));
            let signature =
                emitter.builder.import_signature(signature(CallConv::Tail, params, result));
            let callee = emitter.operand(call[0], &self.values);
            let ins = emitter.builder.ins();
            if is_tail_call {
                ins.return_call_indirect(signature, callee, &args)
            } else {
                ins.call_indirect(signature, callee, &args)
            }
        };
        emitter.forget_base();
        emitter.builder.inst_results(inst).to_vec()
    }

    fn exit(&mut self, exit: &Exit) {
        let args = if let Exit::TailCall(..) = exit {
            Vec::new()
        } else if let Exit::Return(Some(Operand::Value(result)), _) = exit
            && let Some(items) = self.tuples.get(result)
        {
            items.clone()
        } else {
            self.emitter.operands(exit.args(), &self.values)
        };
        match *exit {
            Exit::Jump(target, _) => self.emitter.jump(self.blocks[target], &args),
            Exit::Branch { yes, no, .. } => {
                // The path that stays in a loop goes first, which keeps the loop in one piece.
                let goes_on = |block: Block| {
                    (
                        self.plan.loop_depths[block],
                        !self.function.blocks[block].usage.is_rare,
                        !matches!(self.function.blocks[block].exit, Exit::Return(..)),
                    )
                };
                let branch = if goes_on(yes) >= goes_on(no) {
                    Emitter::branch_yes_first
                } else {
                    Emitter::branch
                };
                branch(self.emitter, args[0], (self.blocks[yes], &[]), (self.blocks[no], &[]));
            }
            Exit::Return(..) => _ = self.emitter.builder.ins().return_(&args),
            Exit::TailCall(ref call, _) => _ = self.call(call, self.function.result, true),
            Exit::Unreachable => self.emitter.unreachable(),
        }
    }
}
