//! What Rust does for native code: input and output, texts and arrays, and errors.

use corosensei::stack::{DefaultStack, Stack};
use lamb_ir::{ArrayType, GlobalId, Op, Site, Type};
use lamb_runtime::{Console, Environment, Fault, Number, Random, RunError, Scalar, big_ints};

use super::Image;
use super::arrays::Arrays;
use super::heap::Heap;
use super::printing::{Reader, scalar};
use super::records::LiveRecords;
use super::scalars::Scalars;
use crate::layout::global_bytes;
use crate::request::Action;
use lamb_opt::ssa::{Failure, Service, Ty};

/// Below the stack's limit: room for the host's own calls, and for freeing the most deeply nested
/// list that a source can describe.
const HOST_STACK_BYTES: usize = 8 << 20;
/// A checked function's callee, and a leaf that this calls, set up their frames unchecked.
const UNCHECKED_FRAMES: usize = 3;

const NO_ANSWER: u64 = 0;

pub(super) struct Host<'a> {
    pub(super) image: &'a Image<'a>,
    pub(super) heap: Heap,
    scalars: Scalars<'a>,
    arrays: Arrays,
    records: LiveRecords,
    console: Console<'a>,
    random: Random,
    /// The value of the last `Print`, which the host owns.
    result: Option<(u64, Type)>,
    /// Whether the numbers in it are held as ints.
    result_has_wholes: bool,
}

impl<'a> Host<'a> {
    pub(super) fn new<'e: 'a>(
        image: &'a Image<'a>,
        largest_frame: usize,
        environment: Environment<'e>,
    ) -> Result<(Self, DefaultStack), RunError> {
        let (program, limit) = (image.program, environment.memory.bytes);
        let at =
            |span| move |fault| RunError { fault, site: Site { function: program.entry, span } };
        let mut global_total: usize = 0;
        for (id, global) in program.globals.iter_enumerated() {
            global_total = global_total.saturating_add(global_bytes(program, id));
            if global_total > limit {
                return Err(at(global.span)(Fault::OutOfMemory));
            }
        }

        let at_entry = at(program.functions[program.entry].span);
        // Explicit checks keep the stack from overflowing; its guard page is a last resort.
        let stack = DefaultStack::new(limit + HOST_STACK_BYTES + UNCHECKED_FRAMES * largest_frame)
            .map_err(|_| at_entry(Fault::OutOfMemory))?;
        let mut heap = Heap::new(
            image.layout.bytes_below_base,
            limit,
            stack.limit().get()..stack.base().get(),
            image.audits,
        )
        .map_err(at_entry)?;
        heap.take(global_total)
            .and_then(|()| heap.add_constants(&image.static_cells))
            .map_err(at_entry)?;
        heap.context().stop = std::ptr::from_ref(environment.stop).expose_provenance();

        let random = Random::new(environment.seed);
        let console = Console::new(environment, program.conventions);
        let mut host = Self {
            image,
            heap,
            scalars: Scalars::new(program),
            arrays: Arrays::default(),
            records: LiveRecords::default(),
            console,
            random,
            result: None,
            result_has_wholes: false,
        };
        for (address, ty) in host.globals_in_arrays() {
            // SAFETY: the layout gives each global that much room in the heap's mapping.
            unsafe { host.arrays.add_global(address, ty) };
        }
        Ok((host, stack))
    }

    /// The global arrays; and the counted globals as arrays of one, so that an audit finds them.
    fn globals_in_arrays(&self) -> Vec<(usize, ArrayType)> {
        let Image { program, layout, .. } = self.image;
        let address =
            |id: GlobalId| self.heap.base().wrapping_add_signed(layout.offset(id) as isize);
        let as_array = |ty: Type| {
            program
                .types
                .array(ty)
                .or(self.scalars.is_counted(ty).then_some(ArrayType { element: ty, length: 1 }))
        };
        program
            .globals
            .iter_enumerated()
            .filter_map(|(id, global)| Some((address(id), as_array(global.ty)?)))
            .collect()
    }

    /// Gives the answer, or `None` if the program is to halt.
    pub(super) fn perform(
        &mut self,
        action: Action,
        [first, second]: [u64; 2],
    ) -> Result<Option<u64>, Fault> {
        let Self { heap, scalars, .. } = self;
        let big = |word: u64| scalars.big_ints.get(word);
        Ok(Some(match action {
            Action::Fail(failure) => return Err(self.fault(failure, first, second)),
            Action::Serve(service) => return self.serve(service, first, second),
            Action::Remainder => (f64::from_bits(first) % f64::from_bits(second)).to_bits(),
            Action::Big(op) => {
                let result = big_ints::apply(op, &big(first), &big(second), heap.room())?;
                scalars.big_ints.add(result, heap)?
            }
            Action::CompareBig(how) => how.holds(&big(first), &big(second)).into(),
            Action::BigToFloat => big_ints::to_float(&big(first))?.to_bits(),
            Action::Refill => heap.refill().map(|()| NO_ANSWER)?,
            Action::Retain(ty) => {
                self.retain(ty, first);
                NO_ANSWER
            }
            Action::Release(ty) => {
                self.release(ty, first);
                NO_ANSWER
            }
        }))
    }

    fn retain(&mut self, ty: Ty, word: u64) {
        match ty {
            Ty::Text => self.scalars.retain(Type::Text, word),
            Ty::BigInt => self.scalars.retain(Type::Int, word),
            Ty::Array => self.arrays.retain(word),
            Ty::Record(_) => self.records.retain(word),
            Ty::List(_) => unreachable!("native code retains a list itself"),
            Ty::Int
            | Ty::Float
            | Ty::Bool
            | Ty::Code
            | Ty::Packed(_)
            | Ty::Hole
            | Ty::FreeCell
            | Ty::Row
            | Ty::Vector(_) => {}
        }
    }

    fn release(&mut self, ty: Ty, word: u64) {
        let Self { image, heap, scalars, arrays, records, .. } = self;
        match ty {
            Ty::Text => scalars.release(Type::Text, word, heap),
            Ty::BigInt => scalars.release(Type::Int, word, heap),
            Ty::List(depth) => heap.release(word, depth as usize),
            // This is a field that has not been set.
            Ty::Array | Ty::Record(_) if word == 0 => {}
            Ty::Array => arrays.release(word, scalars, heap),
            Ty::Record(_) => {
                let Some(record) = records.release(word, heap) else { return };
                let fields = image.records[record.id].iter().zip(record.fields);
                fields.for_each(|(&ty, word)| self.release(ty, word));
            }
            Ty::Int
            | Ty::Float
            | Ty::Bool
            | Ty::Code
            | Ty::Packed(_)
            | Ty::Hole
            | Ty::FreeCell
            | Ty::Row
            | Ty::Vector(_) => {}
        }
    }

    fn serve(&mut self, service: Service, first: u64, second: u64) -> Result<Option<u64>, Fault> {
        let Self { heap, scalars, arrays, console, random, .. } = self;
        let big = |word: u64| scalars.big_ints.get(word);
        Ok(Some(match service {
            Service::Join => scalars.texts.join(first, second, heap)?,
            Service::CompareTexts(how) => {
                how.holds(&*scalars.texts.get(first), &*scalars.texts.get(second)).into()
            }
            Service::NewArray(ty) => arrays.add(ty, heap)?,
            Service::CopyArray => arrays.copy(first, scalars, heap)?,
            Service::NewRecord(id) => self.records.add(id, self.image.records[id].len(), heap)?,
            Service::Fill(pattern) => {
                arrays.fill(first, |cells| random.fill(cells, pattern), scalars, heap);
                NO_ANSWER
            }
            Service::Statistic(statistic) => arrays.statistic(first, statistic, scalars)?,
            Service::Random if scalars.has_big_ints => {
                let drawn = random.between_big(&big(first), &big(second))?;
                scalars.big_ints.add(drawn, heap)?
            }
            Service::Random => {
                random.between(first.cast_signed(), second.cast_signed())?.cast_unsigned()
            }
            Service::Ratio => big_ints::ratio(&big(first), &big(second))?.to_bits(),
            Service::CompareWithFloat(how) => {
                big_ints::compare_with_float(how, &big(first), f64::from_bits(second)).into()
            }
            Service::Truncate => {
                scalars.big_ints.add(big_ints::truncate(f64::from_bits(first))?, heap)?
            }
            Service::Print(ty) | Service::PrintWholes(ty) => {
                self.result_has_wholes = service != Service::Print(ty);
                self.replace_result(Some((first, ty)));
                NO_ANSWER
            }
            Service::Write(ty) | Service::WriteWord(ty) => {
                let unbounded = (ty == Type::Int && scalars.has_big_ints).then(|| big(first));
                let value = unbounded.as_deref().map(Scalar::BigInt).or(scalar(first, ty));
                let text = (ty == Type::Text).then(|| scalars.texts.get(first));
                let value =
                    value.or(text.as_deref().map(Scalar::Text)).expect("only a scalar is written");
                let write = if service == Service::Write(ty) {
                    Console::write
                } else {
                    Console::write_word
                };
                write(console, value).map(|()| NO_ANSWER)?
            }
            Service::Read(ty) => scalars.word_for(console.read(ty, heap.room())?, heap)?,
            Service::Halt => return Ok(None),
        }))
    }

    fn fault(&self, failure: Failure, first: u64, second: u64) -> Fault {
        let (int, float) = (first.cast_signed(), f64::from_bits(first));
        match failure {
            Failure::Int(op) => {
                op.apply(int, second.cast_signed()).expect_err("native code saw it fail")
            }
            Failure::Negation => Fault::NegationOverflow,
            Failure::Division => Fault::DivisionByZero(Number::Float(float)),
            Failure::Remainder => Fault::RemainderByZero(Number::Float(float)),
            Failure::NotAnInt => Fault::NotAnInt(float),
            Failure::Head => Fault::HeadOfEmpty,
            Failure::Tail => Fault::TailOfEmpty,
            Failure::Index => Fault::IndexOutOfRange { index: Number::Int(int), size: second },
            Failure::BigIndex => Fault::IndexOutOfRange {
                index: Number::from(&*self.scalars.big_ints.get(first)),
                size: second,
            },
            Failure::MissingReturn => Fault::MissingReturn,
            Failure::Memory => Fault::OutOfMemory,
            Failure::Stopped => Fault::Stopped,
            Failure::Guess(_) => unreachable!("a failed guess is no fault"),
        }
    }

    fn replace_result(&mut self, result: Option<(u64, Type)>) {
        if let Some((list, ty @ Type::List(_))) = std::mem::replace(&mut self.result, result) {
            let types = &self.image.program.types;
            self.heap.release(list, types.list_depth(ty));
        }
    }

    /// Where the entry returns.
    pub(super) fn last_site(&self) -> Site {
        let (program, function) = (self.image.program, self.image.program.entry);
        let entry = &program.functions[function];
        let last = entry.quads.iter().rfind(|quad| matches!(quad.op, Op::Return { .. }));
        Site { function, span: last.map_or(entry.span, |quad| quad.span) }
    }

    pub(super) fn print_result(&mut self, site: Site) -> Result<(), RunError> {
        let Some((bits, ty)) = self.result else { return Ok(()) };
        let printable = Reader {
            heap: &self.heap,
            types: &self.image.program.types,
            has_wholes: self.result_has_wholes,
        }
        .printable(bits, ty);
        self.console.print(printable).map_err(|fault| RunError { fault, site })
    }

    /// Gives up what the run rightly still holds, and panics if anything else is left.
    pub(super) fn audit(mut self) {
        self.replace_result(None);
        for (address, _) in self.globals_in_arrays() {
            self.arrays.release(address as u64, &mut self.scalars, &mut self.heap);
        }
        self.records.audit();
        self.arrays.audit();
        self.scalars.audit();
        self.heap.audit();
    }
}
