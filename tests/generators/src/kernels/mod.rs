//! Programs of *kernels*: short loops over arrays, of the kinds that a compiler would unroll,
//! vectorise, or copy into a version without bounds checks.
//!
//! Each kernel has arrays of its own, which are set before it and printed whole after it. Its
//! indexes fit and its values stay small, but for the faults that [`hazards`] plants.

mod arrays;
mod hazards;
mod indexes;
mod overflows;
mod scalars;
mod statements;
mod sweep;
mod values;

use arrays::Array;
use lamb_generator::Options;
use lamb_generator::choices::{Choices, when};
use lamb_generator::imperative::Maker;
use lamb_generator::imperative::nodes::*;
use lamb_generator::imperative::variables::{Type, Variable};
use sweep::Sweep;

const MAX_KERNELS: usize = 3;
const MAX_STATEMENTS: usize = 4;

/// Where the code of a kernel goes.
#[derive(Clone, Copy, PartialEq)]
enum Home {
    Main,
    Function,
    /// The loop is in a function, and main sets and prints the arrays.
    Split,
}

struct Kernel<'m, 'a> {
    maker: &'m mut Maker<'a>,
    home: Home,
    /// The element type of most of its arrays.
    ty: Type,
    /// Whether it keeps to what vector code is likely to handle.
    is_plain: bool,
    /// A factor of the ints in its arrays, which takes them past 32 or 53 bits.
    scale: i64,
    sweep: Sweep,
    /// Whether some iteration is sure to fail, however far off the bound is.
    is_doomed: bool,
    counter: Expr,
    /// The counter as the indexes use it. Its value is the position, less the sweep's shift.
    moving: Expr,
    /// The counter of a loop around it, if there is one.
    row: Option<Expr>,
    arrays: Vec<Array>,
    /// The variables that the loop changes, which are printed after it.
    scalars: Vec<Variable>,
    /// The changed variables that other statements may read.
    totals: Vec<(Type, Expr)>,
    locals: Vec<Variable>,
    /// The function's parameters, each with its argument.
    parameters: Vec<(Variable, Expr)>,
    lines: Lines,
    /// How many names the program's kernels have taken.
    names: &'m mut usize,
}

/// The statements that go around the body of the loop, in their order.
#[derive(Default)]
struct Lines {
    /// These set globals, in main.
    prelude: Vec<Stmt>,
    /// These put special values in single elements.
    plants: Vec<Stmt>,
    /// These run once, before any outer loop.
    entry: Vec<Stmt>,
    /// These run before each run of the loop.
    resets: Vec<Stmt>,
    /// These end each iteration.
    tallies: Vec<Stmt>,
}

pub(crate) fn program(options: Options, choices: &mut Choices) -> String {
    let mut maker = Maker::new(options, choices);
    let mut main = Vec::new();
    let mut names = 0;
    for count in 0..MAX_KERNELS {
        let start = maker.choices.position();
        if !maker.choices.chance(if count == 0 { 100 } else { 55 }) {
            break;
        }
        let fails = maker.choices.chance(16);
        main.extend(Kernel::new(&mut maker, &mut names, fails).statements_of_main(fails));
        maker.choices.end_part(start);
        if fails {
            break;
        }
    }
    let main = [scalars::hidden_zero(&mut maker), main].concat();
    maker.finish(main)
}

impl<'m, 'a> Kernel<'m, 'a> {
    fn new(maker: &'m mut Maker<'a>, names: &'m mut usize, fails: bool) -> Self {
        let has_arrays = maker.features.max_dimensions > 0;
        let choices = &mut *maker.choices;
        let home = choices.weighted(&[(4, Home::Main), (3, Home::Function), (3, Home::Split)]);
        let ty = choices.weighted(&[
            (12, Type::Int),
            (6, Type::Float),
            (when(has_arrays, 3), Type::Bool),
        ]);
        let is_plain = !choices.chance(45);
        let scale = choices.weighted(&[(12, 1), (2, (1 << 32) + 15), (1, (1 << 48) + 1)]);
        let sweep = Sweep::choose(choices, ty, is_plain, fails);
        let mut kernel = Self {
            maker,
            home,
            ty,
            is_plain,
            scale,
            sweep,
            is_doomed: false,
            counter: int(0),
            moving: int(0),
            row: None,
            arrays: Vec::new(),
            scalars: Vec::new(),
            totals: Vec::new(),
            locals: Vec::new(),
            parameters: Vec::new(),
            lines: Lines::default(),
            names,
        };
        kernel.declare_counters();
        kernel
    }

    fn statements_of_main(mut self, fails: bool) -> Vec<Stmt> {
        let body = self.body(fails);
        let work = self.loops(body);
        let before = self.setting_lines();
        let after = self.printing_lines();
        let prelude = std::mem::take(&mut self.lines.prelude);
        match self.home {
            Home::Main => {
                self.maker.locals.append(&mut self.locals);
                [prelude, before, work, after].concat()
            }
            Home::Function => [prelude, self.calls([before, work, after].concat())].concat(),
            Home::Split => [prelude, before, self.calls(work), after].concat(),
        }
    }

    fn body(&mut self, fails: bool) -> Vec<Stmt> {
        let mut statements = self.hazards(fails);
        for _ in 0..MAX_STATEMENTS {
            let percent = if self.is_plain { 35 } else { 55 };
            let is_due = statements.is_empty();
            let more = self.part(|kernel| {
                (is_due || kernel.chance(percent))
                    .then(|| (kernel.statement(1), kernel.below(statements.len() + 1)))
            });
            let Some((statement, place)) = more else { break };
            statements.insert(place, statement);
        }
        statements.push(std::mem::take(&mut self.lines.tallies));
        statements.concat()
    }

    /// Defines a function, and gives its calls. One that is called twice is less often inlined.
    fn calls(&mut self, statements: Vec<Stmt>) -> Vec<Stmt> {
        let name = self.new_name("kernel");
        let (parameters, arguments): (Vec<_>, Vec<_>) = self.parameters.drain(..).unzip();
        let locals = std::mem::take(&mut self.locals);
        self.maker.add_function(name, &parameters, None, |maker| {
            maker.locals.extend(locals);
            statements
        });
        vec![evaluate(call(name, arguments)); 1 + usize::from(self.chance(40))]
    }

    fn has_arrays(&self) -> bool {
        self.maker.features.max_dimensions > 0
    }

    /// Marks the choices that `make` draws as one part, which shrinking may replace.
    fn part<T>(&mut self, make: impl FnOnce(&mut Self) -> T) -> T {
        let start = self.maker.choices.position();
        let made = make(self);
        self.maker.choices.end_part(start);
        made
    }

    /// A weight that is much less in a plain kernel.
    fn unless_plain(&self, weight: u32) -> u32 {
        if self.is_plain { weight / 8 } else { weight }
    }

    fn chance(&mut self, percent: u32) -> bool {
        self.maker.choices.chance(percent)
    }

    fn below(&mut self, bound: usize) -> usize {
        self.maker.choices.below(bound)
    }

    fn between(&mut self, least: i64, most: i64) -> i64 {
        self.maker.choices.between(least, most)
    }

    fn pick<T: Clone>(&mut self, options: &[T]) -> T {
        self.maker.choices.pick(options)
    }

    fn weighted<T: Copy>(&mut self, options: &[(u32, T)]) -> T {
        self.maker.choices.weighted(options)
    }
}

/// An `if`, with an `else` unless that would be empty.
fn conditional(test: Expr, then: Vec<Stmt>, otherwise: Vec<Stmt>) -> Vec<Stmt> {
    vec![if_else(test, then, (!otherwise.is_empty()).then(|| block(otherwise)))]
}
