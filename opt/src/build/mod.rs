//! Translates quadruples to SSA form, with each check as an instruction of its own.
//!
//! Slots and pending arguments are first treated as variables, which may be assigned many times.
//! [`repair`] then gives each assignment a value of its own, and adds the block parameters.

mod arguments;
mod copy_on_write;
mod lists;
mod loans;
mod operations;
mod variables;

use index_vec::{IndexVec, index_vec};
use lamb_ir::{
    self as ir, BlockId, FunctionId, GlobalId, QuadId, Site, SlotId, Type, Verified, Writers,
};
use rustc_hash::FxHashMap;

use crate::Settings;
use crate::edit::{SpillLimits, repair, spill};
use crate::ssa::{
    Block, ENTRY, Exit, Failure, Function, Inst, Module, MovableArray, Op, Operand, Operands,
    RecordId, Records, Service, StaticCell, Ty, Value,
};
use arguments::{ArgumentStack, ArgumentStacks};
use copy_on_write::{Sharing, movable_arrays};
use lists::OpenList;
use loans::{Loan, contended_loans};
use variables::Home;

pub(crate) fn build(program: &Verified, settings: Settings) -> Module {
    let mut shared = Shared {
        program,
        settings,
        records: Records::new(),
        argument_records: FxHashMap::default(),
        static_cells: Vec::new(),
        list_depths: FxHashMap::default(),
        globals: IndexVec::new(),
        movable_arrays: FxHashMap::default(),
    };
    let mut writers = Writers::of(program);
    let ids = || program.functions.indices();
    let loans: IndexVec<FunctionId, Vec<Loan>> =
        ids().map(|id| contended_loans(program, id, &mut writers)).collect();
    shared.globals = program.globals.iter().map(|global| shared.ty(global.ty)).collect();
    shared.movable_arrays = movable_arrays(loans.iter().flatten(), &mut shared.globals);
    let functions = ids().map(|id| Builder::new(&mut shared, id).build(&loans[id])).collect();
    let length = |ty: Type| program.types.array(ty).map_or(0, |array| array.length);
    let lengths = program.globals.iter().map(|global| length(global.ty)).collect();
    let Shared { records, static_cells, globals, movable_arrays, .. } = shared;
    Module {
        functions,
        entry: program.entry,
        globals,
        lengths,
        movable_arrays,
        records,
        static_cells,
        gates: FxHashMap::default(),
    }
}

struct Shared<'a> {
    program: &'a Verified,
    settings: Settings,
    records: Records,
    /// A caller and a callee agree on a record of arguments by the types of its fields.
    argument_records: FxHashMap<Vec<Ty>, RecordId>,
    static_cells: Vec<StaticCell>,
    list_depths: FxHashMap<Type, u32>,
    globals: IndexVec<GlobalId, Ty>,
    movable_arrays: FxHashMap<GlobalId, MovableArray>,
}

impl Shared<'_> {
    fn ty(&mut self, ty: Type) -> Ty {
        let types = &self.program.types;
        match ty {
            Type::Int if self.program.has_big_ints() => Ty::BigInt,
            Type::Int | Type::Char => Ty::Int,
            Type::Float => Ty::Float,
            Type::Bool => Ty::Bool,
            Type::Text => Ty::Text,
            Type::Function(_) => Ty::Code,
            Type::Array(_) => Ty::Array,
            Type::List(_) => {
                Ty::List(*self.list_depths.entry(ty).or_insert_with(|| types.list_depth(ty) as u32))
            }
        }
    }
}

/// What is under construction where a block starts. The verifier has shown that all paths agree.
#[derive(Clone, Copy, Default)]
struct Unfinished {
    arguments: ArgumentStack,
    lists: usize,
}

struct Builder<'a, 'b> {
    shared: &'b mut Shared<'a>,
    program: &'a Verified,
    id: FunctionId,
    source: &'a ir::Function,
    function: Function,
    block: Block,
    site: Site,

    homes: IndexVec<SlotId, Home>,
    /// The slots that this block has set to a constant.
    constants: FxHashMap<SlotId, Operand>,
    unfinished: Unfinished,
    argument_stacks: ArgumentStacks,
    sharing: Sharing,
    /// The unfinished list literals, by depth of nesting. Those past `unfinished.lists` are spare.
    lists: Vec<OpenList>,
    /// The lists below this depth have no element waiting to be pushed.
    settled_lists: usize,
}

impl<'a, 'b> Builder<'a, 'b> {
    fn new(shared: &'b mut Shared<'a>, id: FunctionId) -> Self {
        let program = shared.program;
        let source = &program.functions[id];
        let site = Site { function: id, span: source.span };
        let result = program.signature(id).result.map(|ty| shared.ty(ty));
        let blocks = index_vec![Default::default(); program.flow(id).block_count() + 1];
        Self {
            function: Function {
                name: source.name.clone(),
                site: crate::ssa::nowhere_in(id),
                result,
                distance: 0,
                stays_apart: false,
                types: IndexVec::new(),
                blocks,
            },
            block: ENTRY,
            homes: IndexVec::new(),
            constants: FxHashMap::default(),
            unfinished: Unfinished::default(),
            argument_stacks: ArgumentStacks::default(),
            sharing: Sharing::default(),
            lists: Vec::new(),
            settled_lists: 0,
            shared,
            program,
            id,
            source,
            site,
        }
    }

    fn build(mut self, loans: &[Loan]) -> Function {
        let flow = self.program.flow(self.id);
        self.declare_slots();
        self.declare_flags(loans);
        self.function.blocks[ENTRY].exit = self.jump_to(QuadId::new(0));

        let mut on_entry: IndexVec<BlockId, Unfinished> =
            index_vec![Unfinished::default(); flow.block_count()];
        for &block in flow.reachable() {
            self.block = Block::new(block.index() + 1);
            self.unfinished = on_entry[block];
            self.settled_lists = self.unfinished.lists;
            self.constants = FxHashMap::default();
            let exit = flow.quads(block).find_map(|quad| self.translate(quad));
            let exit = exit.unwrap_or_else(|| self.jump_to(flow.last(block) + 1));
            self.settle_lists();
            self.function.blocks[self.block].exit = exit;
            self.function.blocks[self.block].insts.shrink_to_fit();
            flow.successors(block).for_each(|successor| on_entry[successor] = self.unfinished);
        }
        let limits = SpillLimits::of(&self.function, self.shared.settings.has_tiny_limits);
        spill(&mut self.function, &mut self.shared.records, limits);
        repair(&mut self.function);
        self.function
    }

    /// Translates one quadruple, and returns the block's exit if the quadruple ends the block.
    fn translate(&mut self, quad: QuadId) -> Option<Exit> {
        let ir::Quad { op, span } = self.source.quads[quad];
        self.site.span = span;
        if self.shared.settings.polls
            && (matches!(op, ir::Op::Call { .. })
                || op.target().is_some_and(|target| target <= quad))
        {
            self.effect(Op::Poll, &[]);
        }
        if let Some(array) = op.changed_array() {
            self.unshare(array);
        }
        let mut args: Operands = op.operands().map(|operand| self.read(operand)).collect();
        let first_type = op
            .operands()
            .next()
            .map_or(Type::Int, |operand| self.program.type_of(self.source, operand));
        let result_type = op.result().map(|place| self.program.type_of(self.source, place));
        let ty = result_type.map_or(Ty::Int, |ty| self.shared.ty(ty));

        let result = match op {
            ir::Op::Assign { .. } => Some(args[0]),
            ir::Op::Unary { op, .. } => Some(self.unary(op, args[0], ty)),
            ir::Op::Binary { op, .. } => Some(self.binary(op, first_type, [args[0], args[1]], ty)),
            ir::Op::Goto { target } => return Some(self.jump_to(target)),
            ir::Op::GotoIf { when, target, .. } => {
                let (yes, no) = if when { (target, quad + 1) } else { (quad + 1, target) };
                let [yes, no] = [yes, no].map(|each| self.function.add_block(self.jump_to(each)));
                return Some(Exit::Branch { condition: args[0], yes, no, site: self.site });
            }

            ir::Op::Era => self.open_call(),
            ir::Op::Param { .. } => {
                self.start_loan(quad);
                self.push_argument(args[0])
            }
            ir::Op::Call { .. } => {
                self.pop_arguments(&mut args);
                if self.program.is_tail_call(self.id, quad) {
                    return Some(Exit::TailCall(args, self.site));
                }
                let result = match result_type {
                    Some(_) => Some(self.value(Op::Call, &args, ty)),
                    None => self.effect(Op::Call, &args),
                };
                self.end_loans(quad);
                result
            }
            ir::Op::Return { .. } => return Some(Exit::Return(args.pop(), self.site)),
            ir::Op::MissingReturn => {
                self.effect(Op::Check(Failure::MissingReturn), &[Operand::Bool(true)]);
                return Some(Exit::Unreachable);
            }
            ir::Op::Halt => {
                self.effect(Op::Service(Service::Halt), &[]);
                return Some(Exit::Unreachable);
            }

            ir::Op::ListStart { .. } => self.start_list(),
            ir::Op::ListItem { .. } => self.add_element(args[0]),
            ir::Op::ListEnd { .. } => Some(self.end_list(ty)),

            ir::Op::Verify { size, .. } => {
                self.checked_index(args[0], size);
                None
            }
            ir::Op::Store { .. } => {
                args[1] = self.checked_element_index(first_type, args[1]);
                self.effect(Op::StoreElement, &args)
            }
            ir::Op::Fill { pattern, .. } => self.effect(Op::Service(Service::Fill(pattern)), &args),
            ir::Op::Print { .. } => self.effect(Op::Service(Service::Print(first_type)), &args),
            ir::Op::Write { .. } => self.effect(Op::Service(Service::Write(first_type)), &args),
            ir::Op::WriteWord { .. } => {
                self.effect(Op::Service(Service::WriteWord(first_type)), &args)
            }
            ir::Op::Read { .. } => {
                result_type.map(|wanted| self.value(Op::Service(Service::Read(wanted)), &[], ty))
            }
        };
        if let (Some(place), Some(value)) = (op.result(), result) {
            self.write(place, value);
        }
        None
    }

    fn jump_to(&self, quad: QuadId) -> Exit {
        Exit::jump(Block::new(self.program.flow(self.id).block_of(quad).index() + 1), &[])
    }

    fn value(&mut self, op: Op, args: &[Operand], ty: Ty) -> Operand {
        self.function.append(self.block, op, args, ty, self.site)
    }

    fn assign(&mut self, variable: Value, op: Op, args: &[Operand]) -> NoResult {
        self.function.blocks[self.block].insts.push(Inst::new(op, args, Some(variable), self.site));
        None
    }

    fn effect(&mut self, op: Op, args: &[Operand]) -> NoResult {
        self.function.blocks[self.block].insts.push(Inst::new(op, args, None, self.site));
        None
    }
}

/// Always `None`: the result of a quadruple that has none.
type NoResult = Option<Operand>;

#[cfg(test)]
mod tests {
    use lamb_ir::IntRange;

    use super::*;

    #[test]
    fn a_division_comes_after_its_checks() {
        let text = "quads 1
            func share(total: int, parts: int): int
                / total parts t1
                return t1 _ _
            func main()
                return";
        let program = ir::quads::read(text, IntRange::Bits64).unwrap();
        let module = build(&program, Settings::default());
        insta::assert_snapshot!(module.text_of(&module.functions[0]), @r"
        fn share -> int
        b0(v3: int, v4: int):
            jump b1
        b1:
            v5: bool = eq v4, 0
            fail_if.div v5, v3, v4
            v6: bool = eq v3, -9223372036854775808
            v7: bool = eq v4, -1
            v8: bool = and v6, v7
            fail_if.div v8, v3, v4
            v9: int = div v3, v4
            v2: int = copy v9
            return v2
        ");
    }
}
