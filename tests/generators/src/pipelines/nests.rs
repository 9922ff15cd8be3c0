//! Lists that are two to five deep, which a loop builds, shares, and drops whole or in part.

use lamb_generator::choices::when;
use lamb_generator::lambdish::code::{Code, Type};

use super::routines::{Argument, Routine};
use super::{Maker, list};

fn nest_type(depth: usize) -> Type {
    (0..depth).fold(Type::Num, |inner, _| inner.list())
}

impl Maker<'_> {
    /// It carries the nest `t`, and gives a sum of it in each iteration.
    pub(super) fn nests(&mut self) -> (Code, Type) {
        let depth = 2 + self.choices.below(4);
        let iterations = self.between(1, 5);
        let counter = self.counter(iterations);
        let ty = nest_type(depth);
        let shows_last = depth < 4 && self.choices.chance(20);
        let result = if shows_last { ty.clone() } else { Type::Num.list() };
        let mut parameters = counter.parameters();
        parameters.push(("t", Argument::Fixed(ty.clone(), self.nest(depth))));
        let routine = self.routine("churn", parameters, &result, |maker, mut iteration| {
            maker.scope.elements = vec!["i".into()];
            iteration.changes.push(("i", maker.advanced(counter, 1)));
            iteration.changes.push(("t", maker.part(|maker| maker.next_nest(depth))));
            let is_over = maker.is_over(counter, true);
            if shows_last {
                return maker.branch(is_over, "t".into(), iteration.again());
            }
            let sum = maker.nest_sum(depth);
            let sum = maker.start(&sum, &[("l", "t".into())], None);
            maker.branch(is_over, list([sum.clone()]), call!("insert", sum, iteration.again()))
        });
        (self.start(&routine, &[], None), result)
    }

    fn next_nest(&mut self, depth: usize) -> Code {
        let first = call!("head", "t");
        let rest = call!("tail", "t");
        let changed = match self.choices.below(6) {
            0 => return self.nest(depth),
            1 => {
                let other = self.nest(depth);
                return self.either_way("append", "t", other);
            }
            2 => rest,
            3 => call!("insert", self.nest(depth - 1), rest),
            4 => list([first.clone(), self.nest(depth - 1), first]),
            _ => call!("append", rest, list([first])),
        };
        call!("if", call!("empty", "t"), self.nest(depth), changed)
    }

    /// No list in it has more than three elements.
    fn nest(&mut self, depth: usize) -> Code {
        if depth == 0 {
            return self.operand();
        }
        let ty = nest_type(depth);
        self.part(|maker| match maker.choices.weighted(&[(1, 0), (6, 1), (6, 2), (3, 3)]) {
            0 => Code::word(ty),
            1 => {
                let most = if depth == 1 { 3 } else { 2 };
                list(Vec::from_iter((0..maker.between(1, most)).map(|_| maker.nest(depth - 1))))
            }
            2 => {
                let parameters = vec![
                    ("n", Argument::number(maker.between(1, 3))),
                    ("x", Argument::Given(Type::Num)),
                ];
                let routine = maker.routine("nest", parameters, &ty, |maker, mut iteration| {
                    maker.scope.elements = vec!["n".into(), call!("+", "x", "n")];
                    iteration.changes.push(("n", maker.plus("n", -1)));
                    let step = call!("insert", maker.nest(depth - 1), iteration.again());
                    maker.branch(call!(">", "n", 0), step, Code::word(&ty))
                });
                let given = [("x", maker.varying())];
                maker.start(&routine, &given, None)
            }
            _ => {
                let name = maker.new_name("twice");
                let header = format!("{} x ", nest_type(depth - 1));
                maker.declare(&name, &header, &ty, list(["x".into(), "x".into()]));
                call!(name, maker.nest(depth - 1))
            }
        })
    }

    /// It may look no deeper than some level, or only at first elements, and leave the rest unread.
    fn nest_sum(&mut self, depth: usize) -> Routine {
        let inner = (depth > 1 && !self.choices.chance(10)).then(|| self.nest_sum(depth - 1));
        let parameters = vec![("l", Argument::Given(nest_type(depth)))];
        self.routine("weigh", parameters, &Type::Num, |maker, mut iteration| {
            iteration.changes.push(("l", call!("tail", "l")));
            let item = match &inner {
                Some(inner) => maker.start(inner, &[("l", call!("head", "l"))], None),
                None if depth == 1 => call!("head", "l"),
                None => 1.into(),
            };
            let step = match maker.choices.weighted(&[
                (8, 0),
                (2, 1),
                (when(maker.mood.has_errors, 1), 2),
            ]) {
                0 => maker.combined(iteration.again(), item),
                1 => item,
                _ => return item,
            };
            maker.branch(call!("empty", "l"), 1.into(), step)
        })
    }
}
