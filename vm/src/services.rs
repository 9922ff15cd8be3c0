//! The instructions that do much work of their own, or that reach outside the program.
//!
//! They are kept out of the main loop, so that its few variables can stay in registers.

use lamb_ir::{Prints, Type, Verified};
use lamb_runtime::{Console, Environment, Fault, Random};

use crate::frame::Frame;
use crate::heap::Heap;
use crate::instruction::{Service, Unary};
use crate::word::{Kind, Word};

/// What a result takes while it waits to be written.
const RESULT_BYTES: usize = 32;

pub(crate) struct Services<'a> {
    program: &'a Verified,
    pub(crate) console: Console<'a>,
    random: Random,
    /// What `Print` was given, to be written if the run succeeds.
    pub(crate) results: Vec<(Word, Type)>,
}

impl<'a> Services<'a> {
    pub(crate) fn new<'e: 'a>(program: &'a Verified, environment: Environment<'e>) -> Self {
        let random = Random::new(environment.seed);
        let console = Console::new(environment, program.conventions);
        Self { program, console, random, results: Vec::new() }
    }

    #[cold]
    #[inline(never)]
    pub(crate) fn perform(
        &mut self,
        service: &Service,
        mut frame: Frame<'_>,
        heap: &mut Heap,
    ) -> Result<(), Fault> {
        match *service {
            Service::Random(it) => {
                frame.try_binary(it, |a, b| self.random.between(a.int(), b.int()))?;
            }

            Service::BigUnary(op, kind, it) => {
                frame.counted_unary(it, kind, heap, |heap, a| heap.big_unary(op, a))?;
            }
            Service::BigBinary(op, kind, it) => {
                frame.counted_binary(it, kind, heap, |heap, a, b| {
                    heap.big_binary(op, a, b, &self.random)
                })?;
            }

            Service::Join(it) => frame.counted_binary(it, Kind::Counted, heap, Heap::join)?,
            Service::CompareTexts(how, it) => {
                frame.counted_binary(it, Kind::Plain, heap, |heap, a, b| {
                    Ok(heap.compare_texts(how, a, b).into())
                })?;
            }

            Service::ListStart => heap.start_list(),
            Service::ListItem(kind, value) => {
                let value = frame.take(kind, value, heap);
                heap.add_item(kind, value)?;
            }
            Service::ListEnd { result } => frame.put(Kind::Counted, result, heap.end_list(), heap),
            Service::Append(it) => {
                frame.counted_binary(it, Kind::Counted, heap, Heap::append)?;
            }

            Service::Fill { pattern, array } => {
                heap.fill(frame.place(array), pattern, &self.random)?;
            }
            Service::Statistic(statistic, kind, Unary { operand, result }) => {
                let value = heap.statistic(frame.get(operand), statistic);
                frame.put(kind, result, value, heap);
            }

            Service::Print(value, ty) => {
                let value = frame.take(Kind::of(ty, self.program), value, heap);
                match self.program.conventions.prints {
                    Prints::Each => heap.memory.take(RESULT_BYTES)?,
                    Prints::Last => {
                        if let Some((old, Type::List(_))) = self.results.pop() {
                            heap.release(old);
                        }
                    }
                }
                self.results.push((value, ty));
            }
            Service::Write(value, ty) => {
                heap.with_scalar(frame.get(value), ty, |it| self.console.write(it))?;
                frame.finish(value, heap);
            }
            Service::WriteWord(value, ty) => {
                heap.with_scalar(frame.get(value), ty, |it| self.console.write_word(it))?;
                frame.finish(value, heap);
            }
            Service::Read(result, ty) => {
                let value = heap.read(&mut self.console, ty)?;
                frame.put(Kind::of(ty, self.program), result, value, heap);
            }
        }
        Ok(())
    }
}
