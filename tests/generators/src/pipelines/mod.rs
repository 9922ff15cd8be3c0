//! Lambdish programs that test the optimiser's speculations: that numbers are whole, that a sum may
//! be regrouped, that a list need not be built before it is read, and that a short one fits in a
//! word.
//! They also try the passes that skip work or do it early.
//!
//! Each recursion follows a list or a counter that no data can change, so only a hazard that was
//! put there on purpose keeps a program from ending.

/// A call whose arguments are code, names or whole numbers.
macro_rules! call {
    ($callee:expr $(, $argument:expr)* $(,)?) => {
        Code::call($callee, [$(Code::from($argument)),*])
    };
}

mod chains;
mod conditions;
mod connectives;
mod counters;
mod drifts;
mod hazards;
mod literals;
mod nests;
mod numbers;
mod records;
mod recursions;
mod remainders;
mod routines;
mod selections;
mod sources;
mod steps;
mod tables;
mod values;
mod walks;

use lamb_generator::choices::Choices;
use lamb_generator::lambdish::code::{Code, Type};
use routines::{Routine, Scope};
use values::Signature;
use walks::Walk;

const MAX_RESULTS: usize = 4;
/// Multiplying by 2^80 is exact, and brings the last bits of a fraction into the printed digits.
const MAGNIFIER: &str = "1208925819614629174706176";

/// One way to make an expression.
type Make<M> = fn(&mut M) -> Code;
type MakeTyped<M> = fn(&mut M) -> (Code, Type);

/// What may go wrong in a program. One failed speculation discards all the optimised code, so each
/// of these is absent from most programs.
#[derive(Clone, Copy)]
struct Mood {
    has_large_numbers: bool,
    has_fractions: bool,
    has_inexact_division: bool,
    has_errors: bool,
}

struct Maker<'a> {
    choices: &'a mut Choices,
    mood: Mood,
    /// The finished functions.
    text: String,
    names: usize,
    scope: Scope,
    /// How many unfinished functions and lambdas enclose the code being made.
    nesting: usize,
    /// The functions that later code may call again.
    helpers: Vec<(Signature, String)>,
    walks: Vec<(Walk, Routine)>,
    recursions: Vec<Routine>,
}

pub(crate) fn program(choices: &mut Choices) -> String {
    let mood = Mood {
        has_large_numbers: choices.chance(35),
        has_fractions: choices.chance(15),
        has_inexact_division: choices.chance(18),
        has_errors: choices.chance(30),
    };
    let mut maker = Maker {
        choices,
        mood,
        text: String::new(),
        names: 0,
        scope: Scope::default(),
        nesting: 0,
        helpers: Vec::new(),
        walks: Vec::new(),
        recursions: Vec::new(),
    };
    let mut results = vec![maker.part(Maker::result)];
    while results.len() < MAX_RESULTS {
        let more = maker.part(|maker| maker.choices.chance(55).then(|| maker.result()));
        let Some(result) = more else { break };
        results.push(result);
    }
    let entry = listed(results);
    maker.text + &entry.laid_out(0) + "\n"
}

/// One expression that prints all the results.
fn listed(mut results: Vec<(Code, Type)>) -> Code {
    if results.len() == 1 {
        return results.remove(0).0;
    }
    let depth = results.iter().map(|(_, ty)| ty.depth()).max().unwrap_or(0);
    list(Vec::from_iter(results.into_iter().map(|(code, ty)| {
        let code = if ty == Type::Bool { call!("if", code, 1, 0) } else { code };
        (ty.depth()..depth).fold(code, |inner, _| list([inner]))
    })))
}

/// A literal, which is a list of numbers if it has no items.
fn list(items: impl Into<Vec<Code>>) -> Code {
    let items = items.into();
    match &items[..] {
        [] => Code::word(Type::Num.list()),
        [only] if only.reads_as_type() => Code::between("[".to_owned(), items, ",]"),
        _ => Code::between("[".to_owned(), items, "]"),
    }
}

impl Maker<'_> {
    fn result(&mut self) -> (Code, Type) {
        let kinds: [(u32, MakeTyped<Self>); 7] = [
            (32, Self::pipeline),
            (15, Self::recursion),
            (25, Self::table_result),
            (9, Self::searches),
            (9, Self::selections),
            (5, Self::remainders),
            (5, Self::nests),
        ];
        let (code, ty) = self.choices.weighted(&kinds)(self);
        let may_be_fraction = self.mood.has_fractions || self.mood.has_inexact_division;
        if !may_be_fraction || !self.choices.chance(50) {
            return (code, ty);
        }
        (self.magnified(code, &ty), ty)
    }

    fn magnified(&mut self, code: Code, ty: &Type) -> Code {
        match ty {
            Type::Num => call!("*", code, MAGNIFIER),
            Type::List(element) => {
                let name = self.new_name("magnify");
                let first = self.magnified(call!("head", "l"), element);
                let step = call!("insert", first, call!(&name, call!("tail", "l")));
                let body = call!("if", call!("empty", "l"), Code::word(ty), step);
                self.declare(&name, &format!("{ty} l "), ty, body);
                call!(name, code)
            }
            Type::Bool | Type::Char | Type::Function(..) => code,
        }
    }

    /// Marks the choices that `make` draws as one part, which shrinking may replace.
    fn part<T>(&mut self, make: impl FnOnce(&mut Self) -> T) -> T {
        let start = self.choices.position();
        let made = make(self);
        self.choices.end_part(start);
        made
    }

    fn between(&mut self, least: i64, most: i64) -> i64 {
        self.choices.between(least, most)
    }

    fn sign(&mut self) -> i64 {
        if self.choices.chance(35) { -1 } else { 1 }
    }

    /// A call with its two operands in either order.
    fn either_way(&mut self, callee: &str, one: impl Into<Code>, other: impl Into<Code>) -> Code {
        let mut operands = [one.into(), other.into()];
        operands.rotate_left(usize::from(self.choices.chance(40)));
        Code::call(callee, operands)
    }
}
