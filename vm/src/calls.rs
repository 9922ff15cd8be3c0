//! Calls and returns. A frame's *link* holds the caller's frame base and the index of the call.

use lamb_runtime::Fault;

use crate::frame::{Address, Frame};
use crate::heap::Heap;
use crate::instruction::Instruction;
use crate::layout::Routine;
use crate::program_counter::ProgramCounter;
use crate::stack::Stack;
use crate::word::Word;

/// Pushes and returns the callee's frame, which starts at position `arguments` of the current one.
#[inline(always)]
pub(crate) fn call<'s>(
    callee: &Routine,
    arguments: u32,
    pc: &mut ProgramCounter<'_>,
    stack: &'s mut Stack,
    heap: &mut Heap,
) -> Result<Frame<'s>, Fault> {
    let link = Word::of_halves(stack.frame().base, pc.current());
    let mut frame = stack.push_frame(arguments, heap)?;
    enter(callee, link, &mut frame, heap)?;
    pc.set(callee.start);
    Ok(frame)
}

/// Replaces the caller's frame with the callee's, which keeps the caller's link.
#[inline(always)]
pub(crate) fn tail_call(
    caller: &Routine,
    callee: &Routine,
    arguments: u32,
    pc: &mut ProgramCounter<'_>,
    frame: &mut Frame<'_>,
    heap: &mut Heap,
) -> Result<(), Fault> {
    let link = release_frame(caller, frame, heap);
    for position in 0..callee.parameters {
        *frame.at(position) = *frame.at(arguments + position);
    }
    enter(callee, link, frame, heap)?;
    pc.set(callee.start);
    Ok(())
}

/// Initialises the link, locals and counted temporaries of a frame that has its parameters.
#[inline(always)]
pub(crate) fn enter(
    routine: &Routine,
    link: Word,
    frame: &mut Frame<'_>,
    heap: &mut Heap,
) -> Result<(), Fault> {
    *frame.at(routine.link) = link;
    for &position in &routine.zeroed {
        *frame.at(position) = Word::ZERO;
    }
    for &(position, ty) in &routine.local_arrays {
        *frame.at(position) = heap.new_array(ty)?;
    }
    Ok(())
}

/// Releases the counted words of a frame, and returns its link.
#[inline(always)]
pub(crate) fn release_frame(routine: &Routine, frame: &mut Frame<'_>, heap: &mut Heap) -> Word {
    for &position in &routine.counted {
        heap.release(*frame.at(position));
    }
    *frame.at(routine.link)
}

/// Returns to just after the call that `link` records. The result is the caller's frame, and the
/// address in it for the returned value.
#[inline(always)]
pub(crate) fn leave<'s>(
    link: Word,
    pc: &mut ProgramCounter<'_>,
    stack: &'s mut Stack,
    heap: &mut Heap,
) -> (Frame<'s>, Address) {
    let (base, call) = link.halves();
    pc.set(call);
    let (Instruction::Call(call, _) | Instruction::CallValue(call, _)) = pc.fetch() else {
        unreachable!("a link leads to a call")
    };
    (stack.pop_frame(base, heap), call.result)
}
