//! Records the first steps of a run, for the page to go back and forth in.
//!
//! Each step holds only what the step before it set. The page rebuilds any state from those.

use lamb_ir::quads::Listing;
use lamb_ir::{FunctionId, Op, Place, QuadId, SlotKind, Verified};
use lamb_runtime::{Environment, Fault, RunError};
use lamb_vm::Moment;
use serde_json::{Value, json};

use super::reply;
use crate::Program;
use crate::render::printable;

pub const MOST_STEPS: usize = 10_000;
/// Each call sets all its variables, so a function with very many ends the recording early.
const MOST_VALUE_BYTES: usize = 8 << 20;
/// About what a write takes in a message besides its value.
const WRITE_BYTES: usize = 20;
const MOST_CHARACTERS: usize = 200;

pub fn record(
    program: &Program,
    environment: Environment<'_>,
    bytes_written: impl Fn() -> usize,
    recording: &mut Value,
) -> Result<(), RunError> {
    let quads = &program.quads;
    let (mut recorder, mut is_cut_short) = (Recorder::default(), false);
    let outcome = lamb_vm::run_watched(quads, environment, &mut |moment| {
        is_cut_short =
            recorder.steps.len() == MOST_STEPS || recorder.value_bytes > MOST_VALUE_BYTES;
        if is_cut_short {
            return Err(Fault::Stopped);
        }
        recorder.add_step(quads, moment, bytes_written());
        Ok(())
    });

    let listing = Listing::of(quads);
    let variables = listing.slots.iter_enumerated().map(|(function, names)| {
        let variables = names.iter_enumerated().map(|(slot, name)| {
            let lifetime =
                quads.lifetime(function, slot).map(|life| [life.first.index(), life.last.index()]);
            json!({ "name": name, "lifetime": lifetime })
        });
        variables.collect::<Value>()
    });
    *recording = json!({
        "functions": reply::functions(program), "globals": listing.globals.raw,
        "variables": variables.collect::<Value>(),
        "frames": recorder.frames, "steps": recorder.steps, "isCutShort": is_cut_short,
    });
    if is_cut_short { Ok(()) } else { outcome }
}

#[derive(Default)]
struct Recorder {
    steps: Vec<Value>,
    frames: Vec<Value>,
    /// The frame of each call in progress, and its latest step.
    calls: Vec<(usize, usize)>,
    previous: Option<(FunctionId, QuadId)>,
    value_bytes: usize,
}

impl Recorder {
    fn add_step(&mut self, program: &Verified, moment: &Moment<'_, '_>, output_bytes: usize) {
        let (function, quad, depth) = moment.position();
        let op_at =
            |(function, quad): (FunctionId, QuadId)| program.functions[function].quads[quad].op;
        let written: Vec<Place> = match self.previous.replace((function, quad)).map(op_at) {
            None => {
                let globals = program.globals.indices().map(Place::Global);
                self.enter(program, function, depth).chain(globals).collect()
            }
            Some(Op::Call { .. }) => self.enter(program, function, depth).collect(),
            Some(Op::Return { .. }) => op_at((function, quad - 1)).result().into_iter().collect(),
            Some(Op::Store { array, .. } | Op::Fill { array, .. }) => vec![array],
            Some(op) => op.result().into_iter().collect(),
        };
        let writes = written.into_iter().map(|place| {
            let value = printable(&moment.value(place, MOST_CHARACTERS));
            self.value_bytes += value.len() + WRITE_BYTES;
            match place {
                Place::Global(global) => json!([true, global.index(), value]),
                Place::Slot(slot) => json!([false, slot.index(), value]),
            }
        });
        let writes: Value = writes.collect();
        self.calls.truncate(depth + 1);
        let (frame, latest_step) = &mut self.calls[depth];
        *latest_step = self.steps.len();
        self.steps.push(
            json!({ "frame": frame, "quad": quad.index(), "outputBytes": output_bytes, "writes": writes }),
        );
    }

    /// Gives the variables that a call begins with. A tail call takes the place of its caller.
    fn enter<'a>(
        &mut self,
        program: &'a Verified,
        function: FunctionId,
        depth: usize,
    ) -> impl Iterator<Item = Place> + use<'a> {
        self.calls.truncate(depth);
        let caller = self.calls.last().map(|&(_, step)| step);
        self.calls.push((self.frames.len(), self.steps.len()));
        self.frames.push(json!({ "function": function.index(), "caller": caller }));
        let slots = program.functions[function].slots.iter_enumerated();
        slots.filter(|(_, slot)| slot.kind != SlotKind::Temporary).map(|(id, _)| Place::Slot(id))
    }
}
