//! The loop of a kernel: the positions that it visits, its counter, and its ways out.

use lamb_generator::choices::{Choices, when};
use lamb_generator::imperative::loops::Relation;
use lamb_generator::imperative::nodes::*;
use lamb_generator::imperative::variables::Type;

use super::arrays::ROWS;
use super::{Home, Kernel};

/// A test of a whole range would wrap around at these, if it were made with too few bits.
const FAR_BOUNDS: [i64; 5] = [i64::MAX, i64::MAX - 3, (1 << 62) + 1, (1 << 61) + 2, (1 << 32) + 2];

/// A *position* is where the loop is in its arrays. It is most often the counter's own value.
#[derive(Clone, Copy)]
pub(super) struct Sweep {
    first: i64,
    pub(super) step: i64,
    pub(super) iterations: i64,
    /// For how many iterations the arrays are long enough.
    pub(super) reach: i64,
    /// The length of the arrays.
    pub(super) size: i64,
    /// The counter's first value, if it runs near an end of the ints.
    far_start: Option<i64>,
    /// Whether the counter's last step overflows.
    overflows: bool,
}

impl Sweep {
    pub(super) fn choose(choices: &mut Choices, ty: Type, is_plain: bool, fails: bool) -> Self {
        let unit = if is_plain { 150 } else { 14 };
        let stride = choices.weighted(&[(unit, 1), (4, 2), (2, 3), (1, 4), (1, 5)]);
        // A vector holds many more bools than numbers.
        let most = choices.weighted(&[(3, 9), (10, 70), (when(ty == Type::Bool, 14), 140)]);
        let iterations = choices.between(i64::from(fails), most / stride.min(3));
        let overruns = fails && iterations > 1 && choices.chance(14);
        let reach = if overruns { choices.between(1, iterations - 1) } else { iterations.max(1) };
        let mut margin =
            || choices.weighted(&[(4, 0), (4, 1), (2, 2), (2, 4), (6, 9), (2, 17), (1, 33)]);
        let low = margin();
        let above = margin();
        let high = low + (reach - 1) * stride;
        let has_room_to_double = !is_plain && !overruns && stride == 1 && choices.chance(25);
        let size = high + 1 + above + if has_room_to_double { high } else { 0 };
        let (first, step) = match choices.chance(if is_plain { 18 } else { 35 }) {
            true => (high, -stride),
            false => (low, stride),
        };
        let overflows = fails && !overruns && choices.chance(5);
        let far_start = (overflows || choices.chance(7)).then(|| {
            let (behind, ahead) =
                if step > 0 { (i64::MIN, i64::MAX) } else { (i64::MAX, i64::MIN) };
            let room = step.signum()
                * if overflows { -choices.between(1, stride) } else { choices.between(0, 9) };
            match overflows || choices.chance(70) {
                true => ahead - (iterations * step + room),
                false => behind + room,
            }
        });
        Self { first, step, iterations, reach, size, far_start, overflows }
    }

    pub(super) fn at(self, iteration: i64) -> i64 {
        self.first + iteration * self.step
    }

    /// The position, less the value of [`Kernel::moving`].
    pub(super) fn shift(self) -> i64 {
        if self.far_start.is_some() { self.first } else { 0 }
    }

    pub(super) fn has_fault(self) -> bool {
        self.overflows || self.reach < self.iterations
    }

    /// The counter's value when it has moved so far, or else the end of the ints.
    fn counter_after(self, distance: i64) -> i64 {
        self.far_start.unwrap_or(self.first).saturating_add(distance)
    }
}

#[derive(Clone, Copy)]
enum WayOut {
    None,
    /// The counter jumps to its last value.
    Jump,
    Return,
    /// The loop's test has a second part.
    Flag,
}

impl Kernel<'_, '_> {
    pub(super) fn declare_counters(&mut self) {
        let counter = self.variable("i", Type::Int);
        let is_global = self.chance(20);
        self.moving = self.declare(&counter, is_global);
        self.counter = self.moving.clone();
        if let Some(start) = self.sweep.far_start {
            self.moving = self.moving.clone().minus(self.amount(start));
        }
        if self.chance(25) {
            let row = self.variable("row", Type::Int);
            let is_global = self.chance(20);
            self.row = Some(self.declare(&row, is_global));
        }
    }

    /// The loop with all that goes before and after it, but for setting and printing the arrays.
    pub(super) fn loops(&mut self, mut body: Vec<Stmt>) -> Vec<Stmt> {
        let sweep = self.sweep;
        let counter = self.counter.clone();
        let mut test = self.loop_test();
        self.part(|kernel| kernel.add_way_out(&mut test, &mut body));
        body.push(self.loop_step());
        let start = self.amount(sweep.counter_after(0));

        let mut lines = std::mem::take(&mut self.lines.resets);
        lines.push(assign(&counter, start));
        lines.push(while_loop(test, body));
        lines.extend(self.chance(60).then(|| self.maker.print(counter)));
        lines.extend(self.printed_scalars());
        if let Some(row) = self.row.clone() {
            let end = self.amount(ROWS - 1);
            lines.push(self.maker.loop_step(&row, false, 1));
            lines = vec![assign(&row, int(1)), while_loop(row.with(LESS, end), lines)];
        }
        [
            std::mem::take(&mut self.lines.entry),
            vec![self.maker.print(int(sweep.iterations))],
            lines,
        ]
        .concat()
    }

    fn loop_step(&mut self) -> Stmt {
        let step = self.sweep.step;
        let counter = self.counter.clone();
        if !self.chance(self.unless_plain(40)) {
            return self.maker.loop_step(&counter, step < 0, step.abs());
        }
        let (operator, amount) = self.pick(&[(Infix::Add, step), (Infix::Subtract, -step)]);
        let next = counter.clone().with(operator, self.amount(amount));
        assign(&counter, next)
    }

    fn loop_test(&mut self) -> Expr {
        let Sweep { step, iterations, overflows, far_start, .. } = self.sweep;
        let relation = self.weighted(&[
            (when(!overflows, 8), Relation::Strict),
            (5, Relation::Inclusive),
            (when(!overflows, 3), Relation::Unequal),
        ]);
        // A loop with no iterations may start well past its bound.
        let slack = if iterations == 0 {
            -self.pick(&[0, 1, 5, 1 << 62])
        } else {
            self.between(0, step.abs() - 1)
        };
        let distance = match relation {
            Relation::Strict => (iterations - 1) * step + step.signum() * (slack + 1),
            Relation::Inclusive => (iterations - 1) * step + step.signum() * slack,
            Relation::Unequal => iterations * step,
        };
        let limit = match self.is_doomed && far_start.is_none() && self.chance(30) {
            true => step.signum() * self.pick(&FAR_BOUNDS),
            false => self.sweep.counter_after(distance),
        };
        let mut bound = self.amount(limit);
        let may_shorten = relation != Relation::Unequal && far_start.is_none();
        if let Some(row) = self.row.clone().filter(|_| may_shorten && self.chance(30)) {
            bound = bound.with(if step > 0 { Infix::Subtract } else { Infix::Add }, row);
        }
        self.maker.loop_test(self.counter.clone(), relation, step < 0, bound)
    }

    fn add_way_out(&mut self, test: &mut Expr, body: &mut Vec<Stmt>) {
        let sweep = self.sweep;
        let way = self.weighted(&[
            (if self.is_plain { 100 } else { 12 }, WayOut::None),
            (1, WayOut::Jump),
            (when(self.home == Home::Split, 4), WayOut::Return),
            (when(self.maker.features.has_connectives, 1), WayOut::Flag),
        ]);
        let counter = self.counter.clone();
        let leaving = match way {
            WayOut::None => return,
            WayOut::Jump => {
                let last = self.amount(sweep.counter_after((sweep.iterations - 1) * sweep.step));
                vec![self.maker.print(counter.clone()), assign(&counter, last)]
            }
            WayOut::Return => {
                let mut lines = self.printed_scalars();
                lines.push(self.maker.print(counter.clone()));
                lines.push(returning(None));
                lines
            }
            WayOut::Flag => {
                let flag = self.changing("going", Type::Bool, boolean(true));
                *test = test.clone().with(Infix::And, flag.clone());
                vec![assign(&flag, boolean(false))]
            }
        };
        let iteration = self.between(0, sweep.iterations);
        let is_time = match self.chance(50) {
            true => self.read(Type::Int).with(GREATER, int(40 * self.scale)),
            false => self.affine(1, 0).with(EQUAL, self.amount(sweep.at(iteration))),
        };
        // After a jump, the rest of an iteration could not count on its indexes.
        let place = if matches!(way, WayOut::Return) && self.chance(50) { 0 } else { body.len() };
        body.insert(place, if_then(is_time, leaving));
    }
}
