//! Works out what a sample should print under a profile, by running it on lamb's interpreter. The
//! trace of that run also shows whether the program needs a feature that the profile lacks.

use std::collections::{BTreeSet, HashSet};
use std::sync::atomic::AtomicBool;

use lamb_frontend::options::Allowance;
use lamb_frontend::tree::{Program, StmtKind, build};
use lamb_frontend::{Language, Unit};
use lamb_ir::quads::literal_text;
use lamb_ir::{BinaryOp, Op, Operand, SlotKind, Type, Verified};
use lamb_profile::{Division, Feature};
use lamb_runtime::{Environment, Fault, MemoryLimit, Results, RunError};
use lamb_vm::Step;

use crate::markers::MARKERS;
use crate::profile::Profile;
use crate::sample::Sample;
use crate::tree::{each_block, portable};

/// A student's interpreter may be a thousand times slower than lamb's.
const MAX_STEPS: u64 = 50_000;
const MEMORY: u64 = 16 << 20;
/// Compilers that keep ints in floats count exactly up to here.
const WIDEST_INT: u64 = 1 << 53;
/// The reference program prints this after the items of each `print`.
const END_OF_PRINT: &str = "¶";
/// It prints this before each item, which tells the item from what a language puts around it.
const BEFORE_ITEM: &str = "§";

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Value {
    Int(i64),
    Float(f64),
    Bool(bool),
    Text(String),
}

/// The items of each `print`. For Lambdish, the numbers and other pieces of its one value.
pub(crate) type Prints = Vec<Vec<Value>>;

/// Why a sample has no output for a compiler to match.
#[derive(Debug, PartialEq)]
pub(crate) enum Unfit {
    Lacks(Feature),
    Invalid(Objection),
    /// It runs long, or prints what sound compilers disagree on.
    Meaningless,
}

/// The error that lamb gives for a program.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Objection {
    pub(crate) message: String,
    /// Whether it is found before the program runs.
    pub(crate) is_static: bool,
}

pub(crate) fn expected(sample: &Sample, profile: &Profile) -> Result<Prints, Unfit> {
    let mut features = sample.facts().features;
    let result = meaning(sample, profile, &mut features);
    // What an invalid program seems to use may be only a part of its error.
    let lacking = features.intersection(&profile.lacks).next();
    match (result, lacking) {
        (Ok(_) | Err(Unfit::Meaningless), Some(&feature)) => Err(Unfit::Lacks(feature)),
        (result, _) => result,
    }
}

/// The features that a valid sample needs, however a sound compiler divides. `None` if it is not
/// valid, or means nothing under one of those rules.
pub(crate) fn needs(sample: &Sample, language: Language) -> Option<BTreeSet<Feature>> {
    let facts = sample.facts();
    let mut features = facts.features;
    let standard = Profile::standard(language);
    meaning(sample, &standard, &mut features).ok()?;
    if facts.divides_ints && language.has_dialects() {
        for division in [Division::ByUse, Division::Float] {
            let allows = [Allowance::FloatInInt].into();
            meaning(sample, &Profile { division, allows, ..standard.clone() }, &mut features)
                .ok()?;
        }
    }
    Some(features)
}

/// Adds to `features` those that only the run shows.
fn meaning(
    sample: &Sample,
    profile: &Profile,
    features: &mut BTreeSet<Feature>,
) -> Result<Prints, Unfit> {
    let language = profile.language;
    let options = profile.options();
    let compile = |text: &str| {
        language.compile(Unit::new(text, &options)).map_err(|errors| {
            Unfit::Invalid(Objection { message: errors[0].message.clone(), is_static: true })
        })
    };
    let standard = Profile::standard(language);
    let Some(program) = sample.tree() else {
        return lambdish_value(&compile(&sample.spelled(&standard))?).map(|value| vec![value]);
    };
    if sample.edit.is_some() {
        compile(&sample.spelled(&standard))?;
    }
    let quads = compile(&portable::spelled(with_items_marked(program), &standard, false))?;
    imperative_prints(&quads, profile, &sample.input, features)
}

fn unfit(error: RunError) -> Unfit {
    if matches!(error.fault, Fault::Stopped) {
        return Unfit::Meaningless;
    }
    Unfit::Invalid(Objection { message: error.fault.to_string(), is_static: false })
}

pub(crate) fn environment<'a>(
    input: &'a mut &[u8],
    output: &'a mut Vec<u8>,
    stop: &'a AtomicBool,
) -> Environment<'a> {
    Environment {
        input,
        output,
        results: Results::default(),
        seed: 0,
        memory: MemoryLimit::new(MEMORY),
        stop,
    }
}

fn lambdish_value(program: &Verified) -> Result<Vec<Value>, Unfit> {
    let mut output = Vec::new();
    let stop = AtomicBool::new(false);
    lamb_vm::run_at_most(MAX_STEPS, program, environment(&mut &[][..], &mut output, &stop))
        .map_err(unfit)?;
    let output = String::from_utf8_lossy(&output);
    let is_mark = |character: char| matches!(character, '[' | ']' | ',');
    let pieces = output.trim_end_matches('\n').split_inclusive(is_mark).flat_map(|piece| {
        let (word, mark) = piece.split_at(piece.trim_end_matches(is_mark).len());
        [word.strip_prefix(' ').unwrap_or(word), mark]
    });
    let value = |word: &str| match (word.parse::<f64>(), word.parse()) {
        (Ok(number), _) => (number.abs() < WIDEST_INT as f64).then_some(Value::Float(number)),
        (_, Ok(truth)) => Some(Value::Bool(truth)),
        _ => (word.len() == 1 && word.chars().all(|each| each.is_alphabetic() || is_mark(each)))
            .then(|| Value::Text(word.to_owned())),
    };
    let values = pieces.filter(|piece| !piece.is_empty()).map(value);
    values.collect::<Option<_>>().ok_or(Unfit::Meaningless)
}

fn with_items_marked(mut program: Program<'_>) -> Program<'_> {
    each_block(&mut program, &mut |block| {
        for statement in block {
            if let StmtKind::Print(items) = &mut statement.kind {
                let all = items.drain(..).chain([build::string(END_OF_PRINT)]);
                *items = all.flat_map(|item| [build::string(BEFORE_ITEM), item]).collect();
            }
        }
    });
    program
}

fn imperative_prints(
    quads: &Verified,
    profile: &Profile,
    input: &str,
    features: &mut BTreeSet<Feature>,
) -> Result<Prints, Unfit> {
    let mut watcher = Watcher {
        quads,
        features,
        steps: 0,
        written: Vec::new(),
        globals: HashSet::new(),
        frames: Vec::new(),
    };
    let mut output = Vec::new();
    let stop = AtomicBool::new(false);
    let observe = &mut |step: Step| watcher.see(&step).ok_or(Fault::Stopped);
    lamb_vm::run_traced(quads, environment(&mut input.as_bytes(), &mut output, &stop), observe)
        .map_err(unfit)?;

    let is = |value: &Value, wanted: &str| matches!(value, Value::Text(text) if text == wanted);
    let written = watcher.written.into_iter().filter(|value| !is(value, " ") && !is(value, "\\n"));
    let written: Vec<_> = written.collect();
    let items: Vec<_> = written
        .windows(2)
        .filter(|pair| is(&pair[0], BEFORE_ITEM))
        .map(|pair| pair[1].clone())
        .collect();
    let is_luyer = profile.is_for("luyer");
    let is_clear = |value: &Value| match value {
        Value::Text(text) => {
            // Luyer writes this ending as a line end, so the output does not hold the whole text.
            let ends_line = is_luyer && text.ends_with("/n");
            !text.ends_with("...") && !ends_line && text != BEFORE_ITEM
        }
        Value::Float(number) => number.is_finite() && (*number != 0.0 || number.is_sign_positive()),
        Value::Int(number) => !MARKERS.iter().any(|marker| number.to_string().contains(marker)),
        Value::Bool(_) => true,
    };
    let prints = items.split(|value| is(value, END_OF_PRINT)).filter(|items| !items.is_empty());
    let prints = prints.map(<[Value]>::to_vec).collect();
    items.iter().all(is_clear).then_some(prints).ok_or(Unfit::Meaningless)
}

/// A variable, or one of its elements.
type Location = (Operand, Option<String>);

struct Watcher<'a> {
    quads: &'a Verified,
    features: &'a mut BTreeSet<Feature>,
    steps: u64,
    written: Vec<Value>,
    /// What has been set, among the globals and in each waiting call.
    globals: HashSet<Location>,
    frames: Vec<HashSet<Location>>,
}

impl Watcher<'_> {
    /// `None` ends the run.
    fn see(&mut self, step: &Step) -> Option<()> {
        let quads = self.quads;
        let function = &quads.functions[step.function];
        let op = function.quads[step.quad].op;
        self.steps += 1;
        self.frames.resize_with(step.depth + 1, HashSet::new);
        let text = |operand: Operand| match operand {
            Operand::Constant(constant) => literal_text(&quads.constants[constant].value),
            Operand::Slot(_) | Operand::Global(_) | Operand::Function(_) => step
                .operands
                .iter()
                .find(|(each, _)| *each == operand)
                .map(|(_, text)| text.clone())
                .unwrap_or_default(),
        };
        let read = op.operands().map(|operand| (operand, text(operand)));
        for (operand, text) in read.chain(step.result.clone()) {
            self.measure(value(quads.type_of(function, operand), &text))?;
        }
        if let Op::Write { value: item } | Op::WriteWord { value: item } = op {
            self.written.extend(value(quads.type_of(function, item), &text(item)));
        }

        let is_declared = |operand: Operand| match operand {
            Operand::Slot(slot) => function.slots[slot].kind == SlotKind::Local,
            Operand::Global(_) => true,
            Operand::Constant(_) | Operand::Function(_) => false,
        };
        let changed = op.changed_array().map(Operand::from);
        for variable in
            op.operands().filter(|&operand| is_declared(operand) && Some(operand) != changed)
        {
            let elements = quads
                .types
                .array(quads.type_of(function, variable))
                .map_or(0, |array| array.length);
            let indexes: Vec<String> = if let Op::Binary { op: BinaryOp::Cell, right, .. } = op
                && elements > 0
            {
                vec![text(right)]
            } else {
                (0..elements.min(MAX_STEPS)).map(|index| index.to_string()).collect()
            };
            let set = self.set_of(variable);
            let has_elements = elements > 0
                && indexes.into_iter().all(|index| set.contains(&(variable, Some(index))));
            if !has_elements && !set.contains(&(variable, None)) {
                self.features.insert(Feature::UnsetVariables);
            }
        }
        if let Some(variable) = changed.or(op.result().map(Operand::from)) {
            let element = if let Op::Store { index, .. } = op { Some(text(index)) } else { None };
            self.set_of(variable).insert((variable, element));
        }
        (self.steps <= MAX_STEPS).then_some(())
    }

    fn set_of(&mut self, variable: Operand) -> &mut HashSet<Location> {
        self.frames
            .last_mut()
            .filter(|_| matches!(variable, Operand::Slot(_)))
            .unwrap_or(&mut self.globals)
    }

    fn measure(&mut self, value: Option<Value>) -> Option<()> {
        match value {
            Some(Value::Int(number)) if number.unsigned_abs() >= WIDEST_INT => return None,
            Some(Value::Int(number)) if i32::try_from(number).is_err() => {
                _ = self.features.insert(Feature::WideInts)
            }
            Some(Value::Float(number)) if f64::from(number as f32) != number => {
                _ = self.features.insert(Feature::DoubleFloats)
            }
            Some(Value::Int(_) | Value::Float(_) | Value::Bool(_) | Value::Text(_)) | None => {}
        }
        Some(())
    }
}

/// From the text that a trace shows.
fn value(ty: Type, text: &str) -> Option<Value> {
    match ty {
        Type::Int => text.parse().ok().map(Value::Int),
        Type::Float => text.parse().ok().map(Value::Float),
        Type::Bool => text.parse().ok().map(Value::Bool),
        Type::Text => Some(Value::Text(text.trim_matches('"').to_owned())),
        Type::Char | Type::List(_) | Type::Function(_) | Type::Array(_) => None,
    }
}
