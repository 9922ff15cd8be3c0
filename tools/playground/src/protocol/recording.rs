//! Records the first steps of a run, so that the page's stepper can go forward and back.
//!
//! A step is the state just before a quadruple runs. It holds only the variables that the previous
//! quadruple wrote, and the page rebuilds the whole state by replaying those writes.

use std::collections::HashMap;

use lamb_driver::Program;
use lamb_driver::render::printable;
use lamb_ir::{FunctionId, Op, Place, QuadId, SlotKind, Verified};
use lamb_runtime::{Environment, Fault, RunError};
use lamb_vm::{Moment, Position, Shown, Spelling, Style, Watcher};
use serde_json::{Value, json};

use super::limits::MAX_STEPS;
use super::session::Progress;
use super::{reply, variables};

/// A bound on the size of a recording. Each call writes all its variables, so a function with very
/// many reaches this before `MAX_STEPS`.
const MAX_VALUE_BYTES: usize = 8 << 20;
/// The approximate size of a write in JSON, without its value.
const WRITE_BYTES: usize = 20;
const STYLE: Style = Style { spelling: Spelling::Program, max_length: 200 };
const MAX_ARRAY_ELEMENTS: usize = 400;
const MAX_LIST_ELEMENTS: usize = 40;

/// Runs the program and stores its steps in `recording`. The future pauses only to wait for input,
/// as that of [`lamb_vm::watch_pausing`] does.
pub async fn record(
    program: &Program,
    environment: Environment<'_>,
    progress: impl Fn() -> Progress,
    recording: &mut Value,
) -> Result<(), RunError> {
    let mut recorder = Recorder {
        progress: &progress,
        steps: Vec::new(),
        frames: Vec::new(),
        calls: Vec::new(),
        previous: None,
        returned: None,
        value_bytes: 0,
        arrays: HashMap::new(),
        is_cut_short: false,
    };
    let outcome = lamb_vm::watch_pausing(&program.quads, environment, &mut [&mut recorder]).await;
    let [globals, variables] = variables::described(program);
    *recording = json!({
        "functions": reply::functions(program), "globals": globals, "variables": variables,
        "main": reply::main_of(program).map(FunctionId::index),
    });
    recording["frames"] = recorder.frames.into();
    recording["steps"] = recorder.steps.into();
    recording["isCutShort"] = recorder.is_cut_short.into();
    if recorder.is_cut_short { Ok(()) } else { outcome }
}

struct Recorder<'a> {
    progress: &'a dyn Fn() -> Progress,
    steps: Vec<Value>,
    frames: Vec<Value>,
    /// The frame of each call in progress, and its latest step.
    calls: Vec<(usize, usize)>,
    previous: Option<(FunctionId, QuadId)>,
    /// The value that the previous step returned. The machine drops it if the caller does not use it.
    returned: Option<Shown>,
    value_bytes: usize,
    /// The elements last recorded for each array. The key is the depth of the array's call (`None`
    /// for a global) and the number of its variable.
    arrays: HashMap<(Option<usize>, usize), Vec<String>>,
    is_cut_short: bool,
}

impl Watcher for Recorder<'_> {
    fn watches(&self, _: &Verified, _: FunctionId, _: QuadId) -> bool {
        true
    }

    fn before(&mut self, moment: &mut Moment<'_, '_>) -> Result<(), Fault> {
        self.is_cut_short = self.steps.len() == MAX_STEPS || self.value_bytes > MAX_VALUE_BYTES;
        if self.is_cut_short {
            return Err(Fault::Stopped);
        }
        self.add_step(moment);
        if let Op::Return { value } = moment.position().op(moment.program()) {
            self.returned = value.map(|value| moment.value(value, MAX_LIST_ELEMENTS, STYLE));
        }
        Ok(())
    }
}

impl Recorder<'_> {
    fn add_step(&mut self, moment: &Moment<'_, '_>) {
        let (program, progress) = (moment.program(), (self.progress)());
        let Position { function, quad, depth } = moment.position();
        let returned = self.returned.take().map(|value| self.encoded(value, (None, 0)));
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
            let (owner, number, ty) = match place {
                Place::Global(id) => (None, id.index(), program.globals[id].ty),
                Place::Slot(id) => {
                    (Some(depth), id.index(), program.functions[function].slots[id].ty)
                }
            };
            let max_elements =
                program.types.array(ty).map_or(MAX_LIST_ELEMENTS, |_| MAX_ARRAY_ELEMENTS);
            let value = returned.clone().unwrap_or_else(|| {
                self.encoded(moment.value(place.into(), max_elements, STYLE), (owner, number))
            });
            json!([owner.is_none(), number, value])
        });
        let writes: Value = writes.collect();
        self.calls.truncate(depth + 1);
        let (frame, latest_step) = &mut self.calls[depth];
        *latest_step = self.steps.len();
        self.steps.push(json!({
            "frame": frame, "quad": quad.index(), "writes": writes, "returned": returned,
            "outputBytes": progress.output_bytes, "inputLines": progress.input_lines,
        }));
    }

    /// Converts a value to JSON. For an array, it keeps only the elements that have changed.
    fn encoded(&mut self, value: Shown, variable: (Option<usize>, usize)) -> Value {
        self.value_bytes += WRITE_BYTES;
        match value {
            Shown::Scalar(text) => {
                self.value_bytes += text.len();
                printable(&text).into()
            }
            Shown::List(elements, has_more) => {
                let elements = elements.into_iter().map(|each| self.encoded(each, variable));
                json!({ "elements": elements.collect::<Value>(), "hasMore": has_more })
            }
            Shown::Array(cells) => {
                let known = self.arrays.entry(variable).or_default();
                let changed =
                    cells.iter().enumerate().filter(|&(at, cell)| known.get(at) != Some(cell));
                let changed =
                    changed.inspect(|(_, cell)| self.value_bytes += cell.len() + WRITE_BYTES / 2);
                let changed: Value =
                    changed.map(|(at, cell)| json!([at, printable(cell)])).collect();
                *known = cells;
                json!({ "cells": changed })
            }
        }
    }

    /// Records a new call, and returns the variables that it initialises. A tail call replaces its
    /// caller.
    fn enter<'a>(
        &mut self,
        program: &'a Verified,
        function: FunctionId,
        depth: usize,
    ) -> impl Iterator<Item = Place> + use<'a> {
        self.calls.truncate(depth);
        (0..program.functions[function].slots.len())
            .for_each(|slot| _ = self.arrays.remove(&(Some(depth), slot)));
        let caller = self.calls.last().map(|&(_, step)| step);
        self.calls.push((self.frames.len(), self.steps.len()));
        self.frames.push(json!({ "function": function.index(), "caller": caller }));
        let slots = program.functions[function].slots.iter_enumerated();
        slots.filter(|(_, slot)| slot.kind != SlotKind::Temporary).map(|(id, _)| Place::Slot(id))
    }
}
