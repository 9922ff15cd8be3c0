//! Finds the calls that were in progress when a run ended.
//!
//! The machine's own stack cannot tell: a tail call replaces its caller's frame, and a function may
//! assign to its parameters. So this watcher keeps a second stack, with the arguments of each call.
//! They stay words, and only the few calls that are shown are turned into text.

use index_vec::{IndexVec, index_vec};
use lamb_ir::{FunctionId, Op, QuadId, Site, Verified};
use lamb_runtime::Fault;

use crate::guards::{self, IgnoredGuard};
use crate::heap::Heap;
use crate::machine::Machine;
use crate::moment::{Moment, Position};
use crate::show::{Spelling, Style};
use crate::watch::Watcher;
use crate::word::{Kind, Word};

const STYLE: Style = Style { spelling: Spelling::Program, max_length: 40 };
/// The innermost calls are always shown.
const INNERMOST: usize = 5;
/// So are the first calls of each function, since a recursion usually goes wrong at its start.
const FIRST_OF_EACH: usize = 3;
/// At most this many of those first calls are shown.
const MAX_FIRST: usize = 24;
/// A chain of tail calls keeps its first and its last calls, and counts those in between.
const MAX_CHAIN: usize = FIRST_OF_EACH + INNERMOST + 1;

#[derive(Default)]
pub struct Traceback {
    /// Innermost first. It is filled when the run ends, as are the two fields below.
    pub entries: Vec<Entry>,
    /// How many calls were waiting. A tail call adds none.
    pub depth: usize,
    pub guard: Option<IgnoredGuard>,
    calls: Vec<Activation>,
    /// The arguments of all of `calls`, in order. Each counted one is retained.
    arguments: Vec<Word>,
    /// How many bytes of the two vectors count against the memory limit.
    charged: usize,
}

pub enum Entry {
    Call {
        callee: FunctionId,
        arguments: Vec<String>,
        site: Site,
        is_tail_call: bool,
    },
    /// So many calls are left out, and so many of them were tail calls.
    Omitted {
        calls: u64,
        tail_calls: u64,
    },
}

struct Activation {
    callee: FunctionId,
    caller: FunctionId,
    quad: QuadId,
    /// The depth of the callee's frame, which a chain of tail calls shares.
    depth: u32,
    /// How many tail calls just before this one have been forgotten.
    forgotten: u64,
}

impl Watcher for Traceback {
    fn watches(&self, program: &Verified, function: FunctionId, quad: QuadId) -> bool {
        matches!(program.functions[function].quads[quad].op, Op::Call { .. } | Op::Return { .. })
    }

    fn after(&mut self, ran: Position, Moment(machine): &mut Moment<'_, '_>) -> Result<(), Fault> {
        let now = machine.position();
        if now.depth < ran.depth {
            self.leave(ran.depth, machine);
            return Ok(());
        }
        let depth = now.depth as u32;
        self.shorten_chain(depth, machine);
        for (position, kind) in parameters(machine.program, now.function).enumerate() {
            let word = *machine.stack.frame().at(position as u32);
            self.arguments.push(machine.heap.copy(kind, word));
        }
        let (callee, caller, quad) = (now.function, ran.function, ran.quad);
        self.calls.push(Activation { callee, caller, quad, depth, forgotten: 0 });
        self.charge(&mut machine.heap)
    }

    fn end(&mut self, Moment(machine): &mut Moment<'_, '_>) -> Result<(), Fault> {
        self.entries = self.describe(machine);
        self.depth = machine.stack.depth();
        self.guard = guards::find(machine);
        self.leave(0, machine);
        machine.heap.memory.give_back(std::mem::take(&mut self.charged));
        Ok(())
    }
}

impl Traceback {
    /// Drops the calls from that depth on.
    fn leave(&mut self, depth: usize, machine: &mut Machine<'_>) {
        while let Some(call) = self.calls.pop_if(|call| call.depth as usize >= depth) {
            self.release(call.callee, self.arguments.len(), machine);
        }
    }

    /// Forgets one call in the middle of the chain at this depth, if the chain is full.
    fn shorten_chain(&mut self, depth: u32, machine: &mut Machine<'_>) {
        let start = self.calls.len().checked_sub(MAX_CHAIN);
        let Some(start) = start.filter(|&start| self.calls[start].depth == depth) else { return };
        let middle = start + FIRST_OF_EACH;
        let call = self.calls.remove(middle);
        self.calls[middle].forgotten += call.forgotten + 1;
        let later = self.calls[middle..].iter().map(|call| &machine.code.routines[call.callee]);
        let later_arguments: u32 = later.map(|routine| routine.parameters).sum();
        self.release(call.callee, self.arguments.len() - later_arguments as usize, machine);
    }

    /// Removes the arguments of one call, which end at `end`.
    fn release(&mut self, callee: FunctionId, end: usize, machine: &mut Machine<'_>) {
        let kinds = parameters(machine.program, callee);
        for (word, kind) in self.arguments.drain(end - kinds.len()..end).zip(kinds) {
            if kind == Kind::Counted {
                machine.heap.release(word);
            }
        }
    }

    /// Counts the largest size of this stack against the memory limit.
    fn charge(&mut self, heap: &mut Heap) -> Result<(), Fault> {
        let bytes = size_of_val(&self.calls[..]) + size_of_val(&self.arguments[..]);
        if bytes > self.charged {
            heap.memory.take(bytes - self.charged)?;
            self.charged = bytes;
        }
        Ok(())
    }

    fn describe(&self, machine: &Machine<'_>) -> Vec<Entry> {
        let program = machine.program;
        let is_shown = self.selection(program);
        let mut entries = Vec::new();
        let mut arguments = &self.arguments[..];
        for (call, is_shown) in self.calls.iter().zip(is_shown) {
            let types = &program.signature(call.callee).parameters;
            let own;
            (own, arguments) = arguments.split_at(types.len());
            let is_tail_call = program.is_tail_call(call.caller, call.quad);
            let hidden = u64::from(!is_shown);
            omit(
                &mut entries,
                call.forgotten + hidden,
                call.forgotten + hidden * u64::from(is_tail_call),
            );
            if is_shown {
                let texts = own.iter().zip(types).map(|(&word, &ty)| STYLE.text(machine, word, ty));
                let span = program.functions[call.caller].quads[call.quad].span;
                entries.push(Entry::Call {
                    callee: call.callee,
                    arguments: texts.collect(),
                    site: Site { function: call.caller, span },
                    is_tail_call,
                });
            }
        }
        entries.reverse();
        entries
    }

    /// Returns whether each call is shown.
    fn selection(&self, program: &Verified) -> Vec<bool> {
        let mut seen: IndexVec<FunctionId, usize> = index_vec![0; program.functions.len()];
        let mut first_calls = 0;
        let mut is_shown = Vec::from_iter(self.calls.iter().enumerate().map(|(at, call)| {
            seen[call.callee] += 1;
            let is_first = seen[call.callee] <= FIRST_OF_EACH && first_calls < MAX_FIRST;
            first_calls += usize::from(is_first);
            is_first || at + INNERMOST >= self.calls.len()
        }));
        // A single call takes no more room than the line that would stand for it.
        for at in 1..is_shown.len().saturating_sub(1) {
            is_shown[at] |= is_shown[at - 1] && is_shown[at + 1] && self.calls[at].forgotten == 0;
        }
        is_shown
    }
}

fn parameters(program: &Verified, function: FunctionId) -> impl ExactSizeIterator<Item = Kind> {
    program.signature(function).parameters.iter().map(|&ty| Kind::of(ty, program))
}

/// Adds to the calls that are left out at the end of the list.
fn omit(entries: &mut Vec<Entry>, more_calls: u64, more_tail_calls: u64) {
    if let Some(Entry::Omitted { calls, tail_calls }) = entries.last_mut() {
        *calls += more_calls;
        *tail_calls += more_tail_calls;
    } else if more_calls > 0 {
        entries.push(Entry::Omitted { calls: more_calls, tail_calls: more_tail_calls });
    }
}
