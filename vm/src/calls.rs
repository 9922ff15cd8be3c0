//! Entering and leaving functions.

use lamb_runtime::Fault;

use crate::frame::{Address, Frame};
use crate::heap::Heap;
use crate::instruction::Instruction;
use crate::layout::Routine;
use crate::program_counter::ProgramCounter;
use crate::stack::Stack;
use crate::word::Word;

/// Gives the callee's frame, which starts at the position `arguments` of the current one.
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

/// The callee takes over the caller's frame, and its link.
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

/// Completes a frame that has its parameters.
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

/// Releases the counted words of a frame, and gives its link.
#[inline(always)]
pub(crate) fn release_frame(routine: &Routine, frame: &mut Frame<'_>, heap: &mut Heap) -> Word {
    for &position in &routine.counted {
        heap.release(*frame.at(position));
    }
    *frame.at(routine.link)
}

/// Goes on behind the call that `link` leads to. Gives the caller's frame, and where in it the
/// result goes.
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
