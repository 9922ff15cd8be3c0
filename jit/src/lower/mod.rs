//! Lowering: translates SSA to Cranelift's IR.
//!
//! The pinned register holds the heap's base address: see [`crate::layout`] for what lies around
//! it. A list is the offset of its first cell, a bool is 8 bits, and all else but floats is 64.

mod arithmetic;
mod big_ints;
mod division;
mod emitter;
mod flat;
mod function;
mod gates;
mod helpers;
mod lists;
mod memory;
mod packed;
mod plan;
mod vectors;
mod wholes;

use std::collections::BTreeSet;

use cranelift_codegen::ir::{self, AbiParam, Signature, types};
use cranelift_codegen::isa::{CallConv, TargetFrontendConfig, TargetIsa};
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext};
use lamb_ir::FunctionId;
use rustc_hash::FxHashMap;

use crate::Settings;
use crate::layout::Layout;
use crate::request::Request;
use emitter::Emitter;
use lamb_opt::ssa::{Function, Inst, Module, Op, Ty};

/// A piece of native code.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Symbol {
    /// Called from Rust: sets the pinned register and calls the entry.
    Start,
    /// Calls the host and changes no register, so a call of it on a cold path costs the hot path
    /// nothing.
    Host,
    /// Gives up a reference to a list of this depth. It changes no register either.
    Release(u32),
    /// Leaves a cell in the context's answer, even if the host must first find more. It changes no
    /// register.
    Allocate,
    /// Makes a request if a condition holds. Compact code calls it in place of a branch.
    Guard,
    /// Adds an element to an unfinished list for compact code, and leaves the next hole in the
    /// answer.
    Push,
    /// Serves a safepoint that does not pass. It changes no register.
    Safepoint,
    /// Asks the host about a call of a gate, and then makes it or not.
    Gate(FunctionId),
    /// Like `Start`, but calls a gate's function with the arguments that the host has left.
    Scout(FunctionId),
    Function(FunctionId),
}

/// Up to this depth each type of list has a helper of its own, with a loop for each level.
const MAX_INLINE_RELEASE_DEPTH: u32 = 3;

impl Symbol {
    fn release(depth: u32) -> Self {
        Self::Release(depth.min(MAX_INLINE_RELEASE_DEPTH + 1))
    }
}

/// What Cranelift's source locations carry to the machine code. They never change that code.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Marks {
    /// The innermost loops, for [`crate::placement`].
    Loops,
    /// Offsets in the source, for a listing.
    Origins,
}

/// What lowering needs to know about the whole program and the machine.
pub(crate) struct Target<'a> {
    module: &'a Module,
    layout: &'a Layout,
    symbols: Vec<Symbol>,
    /// The gates that can still run, in the order of their numbers.
    pub(crate) gates: Vec<FunctionId>,
    numbers: FxHashMap<Symbol, u32>,
    config: TargetFrontendConfig,
    has_fused_multiply_add: bool,
    settings: Settings,
    pub(crate) marks: Marks,
}

impl<'a> Target<'a> {
    pub(crate) fn new(
        module: &'a Module,
        live: &[FunctionId],
        layout: &'a Layout,
        isa: &dyn TargetIsa,
        settings: Settings,
    ) -> Self {
        let functions = || live.iter().map(|&id| &module.functions[id]);
        let has_any =
            |ops: &[Op]| functions().flat_map(Function::insts).any(|inst| ops.contains(&inst.op));
        let has_compact_code = functions()
            .any(|function| function.distance + function.size() > compact_from(settings));
        let gates: Vec<FunctionId> =
            live.iter().copied().filter(|id| module.gates.contains_key(id)).collect();
        let scouted = gates.iter().filter(|&id| module.gates[id].scout.is_some());
        let helpers = [
            (Symbol::Start, true),
            (Symbol::Host, true),
            (Symbol::Allocate, has_any(&[Op::Cons, Op::Push])),
            (Symbol::Guard, has_compact_code),
            (Symbol::Push, has_compact_code && has_any(&[Op::Push])),
            (Symbol::Safepoint, has_any(&[Op::Safepoint])),
        ];
        let needed =
            helpers.into_iter().filter_map(|(helper, is_needed)| is_needed.then_some(helper));
        let depths: BTreeSet<u32> =
            functions().flat_map(|function| released_depths(module, function)).collect();
        let mut releases: Vec<Symbol> = depths.into_iter().map(Symbol::release).collect();
        releases.dedup();
        let symbols: Vec<Symbol> = needed
            .chain(releases)
            .chain(gates.iter().copied().map(Symbol::Gate))
            .chain(scouted.copied().map(Symbol::Scout))
            .chain(live.iter().map(|&id| Symbol::Function(id)))
            .collect();
        Self {
            module,
            layout,
            numbers: symbols.iter().copied().zip(0..).collect(),
            symbols,
            gates,
            config: isa.frontend_config(),
            has_fused_multiply_add: isa.has_native_fma() && isa.has_round(),
            settings,
            marks: Marks::Loops,
        }
    }

    pub(crate) fn symbols(&self) -> impl Iterator<Item = Symbol> {
        self.symbols.iter().copied()
    }

    /// Returns the symbol's position among [`Self::symbols`].
    pub(crate) fn number(&self, symbol: Symbol) -> u32 {
        self.numbers[&symbol]
    }

    /// Returns the way into each scout, with the number of its gate.
    pub(crate) fn scouts(&self) -> impl Iterator<Item = (usize, Symbol)> {
        let all = self.gates.iter().copied().map(Symbol::Scout).enumerate();
        all.filter(|(_, symbol)| self.numbers.contains_key(symbol))
    }

    fn gate_number(&self, id: FunctionId) -> usize {
        self.gates.iter().position(|&gate| gate == id).expect("it is a gate")
    }

    /// Returns where a call of a function goes.
    fn callee(&self, id: FunctionId) -> Symbol {
        if self.module.gates.contains_key(&id) { Symbol::Gate(id) } else { Symbol::Function(id) }
    }

    pub(crate) fn name(&self, symbol: Symbol) -> String {
        let name = match symbol {
            Symbol::Start => "lamb.start",
            Symbol::Host => "lamb.host",
            Symbol::Release(1) => "lamb.release",
            Symbol::Release(2) => "lamb.release2",
            Symbol::Release(3) => "lamb.release3",
            Symbol::Release(_) => "lamb.release_deep",
            Symbol::Allocate => "lamb.allocate",
            Symbol::Guard => "lamb.guard",
            Symbol::Push => "lamb.push",
            Symbol::Safepoint => "lamb.safepoint",
            Symbol::Gate(id) => return format!("lamb.enter.{}", self.module.functions[id].name),
            Symbol::Scout(id) => return format!("lamb.scout.{}", self.module.functions[id].name),
            Symbol::Function(id) => &self.module.functions[id].name,
        };
        name.to_owned()
    }

    pub(crate) fn size(&self, symbol: Symbol) -> usize {
        const HELPER_SIZE: usize = 12;
        if let Symbol::Function(id) = symbol {
            self.module.functions[id].size()
        } else {
            HELPER_SIZE
        }
    }

    fn signature(&self, symbol: Symbol) -> Signature {
        match symbol {
            Symbol::Start | Symbol::Scout(_) => {
                signature(self.config.default_call_conv, [Ty::Int; 2], None)
            }
            Symbol::Host | Symbol::Release(_) | Symbol::Allocate | Symbol::Safepoint => {
                signature(CallConv::PreserveAll, [], None)
            }
            Symbol::Push => signature(CallConv::PreserveAll, [Ty::Int, Ty::Int, Ty::Hole], None),
            Symbol::Guard => {
                signature(CallConv::PreserveAll, [Ty::Bool, Ty::Int, Ty::Int, Ty::Int], None)
            }
            Symbol::Function(id) | Symbol::Gate(id) => {
                let function = &self.module.functions[id];
                signature(
                    CallConv::Tail,
                    function.params().iter().map(|&param| function.types[param]),
                    self.module.results(function.result),
                )
            }
        }
    }
}

/// Returns the depths of the lists that a function releases. A store releases the list that it
/// replaces.
fn released_depths(module: &Module, function: &Function) -> impl Iterator<Item = u32> {
    let releases = |inst: &&Inst| matches!(inst.op, Op::Release | Op::Store(_) | Op::StoreField(_));
    let operands = function.insts().filter(releases).flat_map(|inst| &inst.args);
    let types = operands.flat_map(|&operand| module.results(Some(function.type_of(operand))));
    types.filter_map(|ty| if let Ty::List(depth) = ty { Some(depth) } else { None })
}

/// Fills the empty function `output`, and returns the requests that it makes of the host.
pub(crate) fn lower(
    target: &Target<'_>,
    symbol: Symbol,
    output: &mut ir::Function,
    context: &mut FunctionBuilderContext,
) -> Vec<Request> {
    output.signature = target.signature(symbol);
    let mut emitter = Emitter::new(target, symbol, FunctionBuilder::new(output, context));
    match symbol {
        Symbol::Start => emitter.start_helper(target.module.entry),
        Symbol::Scout(id) => emitter.start_helper(id),
        Symbol::Gate(id) => emitter.gate_helper(id),
        Symbol::Safepoint => emitter.safepoint_helper(),
        Symbol::Host => emitter.host_helper(),
        Symbol::Release(depth) => emitter.release_helper(depth),
        Symbol::Allocate => emitter.allocate_helper(),
        Symbol::Guard => emitter.guard_helper(),
        Symbol::Push => emitter.push_helper(),
        Symbol::Function(id) => function::lower(&mut emitter, &target.module.functions[id]),
    }
    emitter.finish()
}

/// Returns how many instructions into a function the code outside loops becomes compact. Compact
/// code calls helpers for its checks and allocations, which compiles several times faster. Whatever
/// reaches it has already run all those instructions, so its speed matters little.
fn compact_from(settings: Settings) -> usize {
    if settings.optimiser.has_tiny_limits { 0 } else { 1000 }
}

fn machine_type(ty: Ty) -> ir::Type {
    match ty {
        Ty::Float => types::F64,
        Ty::Bool => types::I8,
        Ty::Vector(lane) => vectors::vector_type(lane),
        Ty::Int
        | Ty::BigInt
        | Ty::Code
        | Ty::Text
        | Ty::Array
        | Ty::List(_)
        | Ty::Packed(_)
        | Ty::Flat(_)
        | Ty::Record(_)
        | Ty::Hole
        | Ty::FreeCell
        | Ty::Row => types::I64,
        Ty::Tuple(_) => unreachable!("a tuple is several values"),
    }
}

fn signature(
    call_conv: CallConv,
    params: impl IntoIterator<Item = Ty>,
    results: impl IntoIterator<Item = Ty>,
) -> Signature {
    let abi = |ty: Ty| AbiParam::new(machine_type(ty));
    Signature {
        params: params.into_iter().map(abi).collect(),
        returns: results.into_iter().map(abi).collect(),
        call_conv,
    }
}
