//! The *host*: what Rust does for native code, such as input and output, texts, arrays and errors.

use corosensei::stack::{DefaultStack, Stack};
use lamb_ir::{ArrayType, GlobalId, Op, Prints, Site, Type};
use lamb_runtime::{Console, Environment, Fault, Number, Random, RunError, Scalar, big_ints};

use super::Image;
use super::arrays::Arrays;
use super::heap::Heap;
use super::printing::{Reader, scalar};
use super::records::LiveRecords;
use super::scalars::Scalars;
use crate::layout::global_bytes;
use crate::request::Action;
use lamb_opt::ssa::{Failure, MovableArray, Service, Ty};

/// Below the stack's limit: room for the host's own calls, and for freeing the most deeply nested
/// list that a source can describe.
const HOST_STACK_BYTES: usize = 8 << 20;
const NO_ANSWER: u64 = 0;

/// What `Print` was given, to be written if the run succeeds. The host owns a reference to it.
struct PrintedValue {
    bits: u64,
    ty: Type,
    /// Whether the numbers in it are held as ints.
    has_wholes: bool,
}

pub(super) struct Host<'a> {
    pub(super) image: &'a Image<'a>,
    pub(super) heap: Heap,
    scalars: Scalars<'a>,
    arrays: Arrays,
    records: LiveRecords,
    console: Console<'a>,
    random: Random,
    results: Vec<PrintedValue>,
}

impl<'a> Host<'a> {
    pub(super) fn new<'e: 'a>(
        image: &'a Image<'a>,
        unchecked_bytes: usize,
        environment: Environment<'e>,
    ) -> Result<(Self, DefaultStack), RunError> {
        let program = image.program;
        let limit = environment.memory.bytes;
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
        let stack = DefaultStack::new(limit + HOST_STACK_BYTES + unchecked_bytes)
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
            results: Vec::new(),
        };
        for (address, ty) in host.globals_in_arrays() {
            // SAFETY: the layout gives each global that much room in the heap's mapping.
            unsafe { host.arrays.add_global(address, ty) };
        }
        for (&array, movable) in &image.movable_arrays {
            let elements = host.address(array) as u64;
            host.arrays.retain(elements);
            *host.pointer(movable) = elements;
        }
        Ok((host, stack))
    }

    fn address(&self, global: GlobalId) -> usize {
        self.heap.base().wrapping_add_signed(self.image.layout.offset(global) as isize)
    }

    fn pointer(&mut self, array: &MovableArray) -> &mut u64 {
        let address = self.address(array.pointer);
        &mut self.arrays.words(address as u64)[0]
    }

    /// Returns the global arrays. The other globals that hold a reference count as arrays of one
    /// element, so that the host can reach them.
    fn globals_in_arrays(&self) -> Vec<(usize, ArrayType)> {
        let Image { program, movable_arrays, .. } = self.image;
        let as_array = |ty: Type| {
            program
                .types
                .array(ty)
                .or(self.scalars.is_counted(ty).then_some(ArrayType { element: ty, length: 1 }))
        };
        let word = ArrayType { element: Type::Float, length: 1 };
        let pointers = movable_arrays.values().map(|array| (self.address(array.pointer), word));
        program
            .globals
            .iter_enumerated()
            .filter_map(|(id, global)| Some((self.address(id), as_array(global.ty)?)))
            .chain(pointers)
            .collect()
    }

    /// Returns the answer, or `None` if the program is to halt.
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
            Action::Refill(size) => heap.refill(size.into()).map(|()| NO_ANSWER)?,
            Action::Retain(ty) => {
                self.retain(ty, first);
                NO_ANSWER
            }
            Action::Release(ty) => {
                self.release(ty, first);
                NO_ANSWER
            }
            Action::Safepoint => heap.make_stack_room().map(|()| NO_ANSWER)?,
        }))
    }

    fn retain(&mut self, ty: Ty, word: u64) {
        match ty {
            Ty::Text => self.scalars.retain(Type::Text, word),
            Ty::BigInt => self.scalars.retain(Type::Int, word),
            Ty::Array => self.arrays.retain(word),
            Ty::Record(_) => self.records.retain(word),
            Ty::List(_) | Ty::Flat(_) | Ty::Tuple(_) => {
                unreachable!("native code retains this itself")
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

    pub(super) fn release(&mut self, ty: Ty, word: u64) {
        let Self { image, heap, scalars, arrays, records, .. } = self;
        match ty {
            Ty::Text => scalars.release(Type::Text, word, heap),
            Ty::BigInt => scalars.release(Type::Int, word, heap),
            Ty::List(depth) => heap.release(word, depth as usize),
            Ty::Flat(_) => heap.release(word, 1),
            Ty::Tuple(_) => unreachable!("native code releases the items of a tuple"),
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
                arrays.fill(first, |elements| random.fill(elements, pattern), scalars, heap);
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
                match self.image.program.conventions.prints {
                    Prints::Each => heap.take(2 * size_of::<PrintedValue>())?,
                    Prints::Last => self.release_results(),
                }
                let has_wholes = service != Service::Print(ty);
                self.results.push(PrintedValue { bits: first, ty, has_wholes });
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
        let int = first.cast_signed();
        let float = f64::from_bits(first);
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
            Failure::Speculation(_) => unreachable!("a failed guard is not a fault"),
        }
    }

    fn release_results(&mut self) {
        let types = &self.image.program.types;
        for list in self.results.drain(..).filter(|result| matches!(result.ty, Type::List(_))) {
            self.heap.release(list.bits, types.list_depth(list.ty));
        }
    }

    /// Returns the site at which the entry function returns.
    pub(super) fn last_site(&self) -> Site {
        let program = self.image.program;
        let function = self.image.program.entry;
        let entry = &program.functions[function];
        let last = entry.quads.iter().rfind(|quad| matches!(quad.op, Op::Return { .. }));
        Site { function, span: last.map_or(entry.span, |quad| quad.span) }
    }

    pub(super) fn print_results(&mut self) -> Result<(), Fault> {
        let types = &self.image.program.types;
        for &PrintedValue { bits, ty, has_wholes } in &self.results {
            self.console
                .print(Reader { heap: &self.heap, types, has_wholes }.printable(bits, ty))?;
        }
        Ok(())
    }

    /// Gives up what the run rightly still holds, and panics if anything else is left.
    pub(super) fn audit(mut self) {
        self.release_results();
        for movable in self.image.movable_arrays.values() {
            let elements = *self.pointer(movable);
            self.release(Ty::Array, elements);
        }
        for (address, _) in self.globals_in_arrays() {
            self.arrays.release(address as u64, &mut self.scalars, &mut self.heap);
        }
        self.records.audit();
        self.arrays.audit();
        self.scalars.audit();
        self.heap.audit();
    }
}
