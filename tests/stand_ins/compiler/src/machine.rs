//! The virtual machine, which runs quadruples with one frame for each call.

use std::cmp::Ordering;
use std::mem::{replace, take};

use crate::bugs::bug;
use crate::cube::Operator;
use crate::dialect::Dialect;
use crate::error::{Error, Outcome};
use crate::output;
use crate::quads::{Item, Place, Program, Quad, Segment, Value};

const DEEPEST: usize = 5000;

/// A segment of memory, which grows as it is written. An empty cell reads as zero.
type Cells = Vec<Option<Value>>;

#[derive(Default)]
struct Frame {
    /// The function's number in the directory, which main does not have.
    function: Option<usize>,
    next: usize,
    locals: Cells,
    temporaries: Cells,
    /// The globals as they were when the call began, which only a bug keeps.
    old_globals: Option<Cells>,
}

struct Machine<'a> {
    program: &'a Program,
    dialect: &'a Dialect,
    globals: Cells,
    constants: Cells,
    frame: Frame,
    callers: Vec<Frame>,
    arguments: Vec<Value>,
    /// The locals that each function's last call left.
    leftovers: Vec<Cells>,
}

pub(crate) fn run(program: &Program, dialect: &Dialect) -> Outcome<()> {
    let mut machine = Machine {
        program,
        dialect,
        globals: Vec::new(),
        constants: program.constants.iter().copied().map(Some).collect(),
        frame: Frame::default(),
        callers: Vec::new(),
        arguments: Vec::new(),
        leftovers: vec![Vec::new(); program.functions.len()],
    };
    while let Some((quad, line)) = program.quads.get(machine.frame.next) {
        machine.frame.next += 1;
        machine.step(quad).map_err(|why| Error::Runtime(*line, why.into()))?;
    }
    Ok(())
}

impl Machine<'_> {
    fn cell(&mut self, place: Place) -> &mut Option<Value> {
        let cells = match place.segment {
            Segment::Global => &mut self.globals,
            Segment::Local => &mut self.frame.locals,
            Segment::Temporary => &mut self.frame.temporaries,
            Segment::Constant => &mut self.constants,
        };
        if cells.len() <= place.index {
            cells.resize(place.index + 1, None);
        }
        &mut cells[place.index]
    }

    fn read(&mut self, place: Place) -> Value {
        self.cell(place).unwrap_or_else(|| Value::Int(0).convert(place.ty))
    }

    fn write(&mut self, place: Place, value: Value) {
        *self.cell(place) = Some(value.convert(place.ty));
    }

    fn step(&mut self, quad: &Quad) -> Result<(), &'static str> {
        match *quad {
            Quad::Binary(op, left, right, target) => {
                let (left, right) = (self.read(left), self.read(right));
                self.write(target, apply(left, op, right, self.dialect.float_division)?);
            }
            Quad::Negate(source, target) => {
                let value = self.read(source);
                self.write(target, apply(value, Operator::Multiply, Value::Int(-1), false)?);
            }
            Quad::Assign(source, target) => {
                let value = self.read(source);
                self.write(target, value);
            }
            Quad::Goto(target) => self.frame.next = target,
            Quad::GotoFalse(test, target) => {
                if self.read(test).float() == 0.0 {
                    self.frame.next = target;
                }
            }
            Quad::Param(source) => {
                let value = self.read(source);
                self.arguments.push(value);
            }
            Quad::Gosub(_) if self.callers.len() == DEEPEST => return Err("stack overflow"),
            Quad::Gosub(function) => self.enter(function),
            Quad::Leave if bug("zero-result-missing") && self.result_is_zero() => {
                return Err("the function returned no value");
            }
            Quad::Leave => self.leave(),
            Quad::NoResult => return Err("the function ended without returning a value"),
            Quad::Print(ref items) => {
                let texts: Result<Vec<_>, _> = items.iter().map(|item| self.show(item)).collect();
                output::print(&texts?, &self.dialect.habits);
            }
        }
        Ok(())
    }

    /// Gives the cell of the running function's result, if it has one.
    fn result(&self) -> Option<Place> {
        self.program.functions[self.frame.function?].result
    }

    fn result_is_zero(&mut self) -> bool {
        self.result().is_some_and(|place| self.read(place).float() == 0.0)
    }

    fn enter(&mut self, index: usize) {
        let function = &self.program.functions[index];
        let mut callee = Frame { function: Some(index), next: function.start, ..Frame::default() };
        if bug("locals-not-cleared") {
            callee.locals = self.leftovers[index].clone();
        }
        callee.old_globals = bug("globals-restored").then(|| self.globals.clone());
        self.callers.push(replace(&mut self.frame, callee));
        let pairs = take(&mut self.arguments).into_iter().zip(&function.parameters);
        for (index, (value, &ty)) in pairs.enumerate() {
            let index = if bug("parameter-offset-ignores-type") {
                (0..function.parameters.len()).filter(|i| function.parameters[*i] == ty).nth(index)
            } else {
                Some(index)
            };
            if let Some(index) = index {
                self.write(Place { segment: Segment::Local, index, ty }, value);
            }
        }
    }

    fn leave(&mut self) {
        let (Some(function), Some(caller)) = (self.frame.function, self.callers.pop()) else {
            self.frame.next = self.program.quads.len();
            return;
        };
        if let Some(globals) = self.frame.old_globals.take() {
            let result = self.result().map(|place| (place, self.read(place)));
            self.globals = globals;
            if let Some((place, value)) = result {
                self.write(place, value);
            }
        }
        let callee = replace(&mut self.frame, caller);
        let recursive = self.frame.function == callee.function;
        if recursive && bug("temporaries-shared") {
            let written = self.frame.temporaries.iter_mut().zip(callee.temporaries);
            written.for_each(|(old, new)| *old = new.or(*old));
        }
        if recursive && bug("locals-shared") {
            let written = self.frame.locals.iter_mut().zip(&callee.locals);
            written.for_each(|(old, new)| *old = new.or(*old));
        }
        self.leftovers[function] = callee.locals;
    }

    fn show(&mut self, item: &Item) -> Result<String, &'static str> {
        let place = match item {
            Item::Text(text) => return Ok(text.clone()),
            Item::Value(place) => *place,
        };
        if place.segment == Segment::Temporary && bug("print-address") {
            return Ok(place.address().to_string());
        }
        if place.segment == Segment::Constant && bug("print-no-literal") {
            return Err("the address is not in memory");
        }
        let value = match self.read(place) {
            Value::Float(x) if bug("print-two-decimals") => {
                Value::Float((x * 100.0).round() / 100.0)
            }
            value => value,
        };
        Ok(output::value(value, self.dialect.habits.floats))
    }
}

fn apply(
    left: Value,
    op: Operator,
    right: Value,
    float_division: bool,
) -> Result<Value, &'static str> {
    let (x, y) = (left.float(), right.float());
    let ints = if let (Value::Int(a), Value::Int(b)) = (left, right) { Some((a, b)) } else { None };
    let order = ints.map_or(x.partial_cmp(&y), |(a, b)| Some(a.cmp(&b)));
    let compare = |test: fn(Ordering) -> bool| Ok(Value::Bool(order.is_some_and(test)));
    let compute = |exact: fn(i64, i64) -> Option<i64>, float: f64| match ints {
        Some((a, b)) => exact(a, b).map(Value::Int).ok_or("integer overflow"),
        None => Ok(Value::Float(float)),
    };
    match op {
        Operator::Add => compute(i64::checked_add, x + y),
        Operator::Subtract => compute(i64::checked_sub, x - y),
        Operator::Multiply => compute(i64::checked_mul, x * y),
        Operator::Divide if y == 0.0 => Err("division by zero"),
        Operator::Divide if float_division => Ok(Value::Float(x / y)),
        Operator::Divide => compute(quotient, x / y),
        Operator::Less => compare(Ordering::is_lt),
        Operator::Greater => compare(Ordering::is_gt),
        Operator::AtMost => compare(Ordering::is_le),
        Operator::AtLeast => compare(Ordering::is_ge),
        Operator::Equal => compare(Ordering::is_eq),
        Operator::Unequal => Ok(Value::Bool(order != Some(Ordering::Equal))),
    }
}

fn quotient(a: i64, b: i64) -> Option<i64> {
    let truncated = a.checked_div(b)?;
    Some(truncated - i64::from(bug("division-floors") && a % b != 0 && (a < 0) != (b < 0)))
}
