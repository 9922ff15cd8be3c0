//! The verifier: the only way to a program that a back end accepts.
//!
//! Its rules, each broken by a test:
//! 1. The entry exists, and has no parameters and no result.
//! 2. A function's first slots are its parameters, with the types of its signature.
//! 3. Lists hold neither texts nor arrays, arrays hold scalars, and nothing returns an array.
//! 4. Globals and locals are scalars or arrays, which have a zero. A temporary is no array.
//! 5. Every operand and jump target exists, and the last quadruple does not fall through.
//! 6. The operands and result of each operation have types that it takes.
//! 7. Every path to a quadruple has the same unfinished calls and lists. `Param`, `Call`,
//!    `ListItem` and `ListEnd` find one, and `Return` leaves none.
//! 8. A call's arguments and result, and a list's elements, have the declared types.
//! 9. No path reads a temporary before writing it.
//! 10. Only unbounded ints have big constants, `Ratio` and `CompareWithFloat`. No list holds them,
//!     and `Print` does not take them.

mod declarations;
mod operations;
#[cfg(test)]
mod tests;
mod unfinished;

use std::ops::Deref;

use index_vec::IndexVec;

use crate::lifetimes::{self, Lifetimes, ReadBeforeWrite};
use crate::{
    Diagnostic, Flow, Function, FunctionId, Lifetime, Program, QuadId, SlotId, tail_calls,
};

pub(crate) use operations::{check_types, wrong_operands};
pub(crate) use unfinished::paths_disagree;

type Checked<T = ()> = Result<T, Box<Diagnostic>>;

/// Checks every rule, and reports the first that is broken.
pub fn verify(program: Program) -> Result<Verified, Box<Diagnostic>> {
    declarations::check(&program)?;
    let facts = program.functions.iter().map(|function| verify_function(&program, function));
    Ok(Verified { facts: facts.collect::<Checked<_>>()?, program })
}

fn verify_function(program: &Program, function: &Function) -> Checked<Facts> {
    operations::check(program, function)?;
    let flow = Flow::of(function);
    unfinished::check(program, function, &flow)?;
    let lifetimes = lifetimes::find(function, &flow).map_err(|read| unwritten(function, read))?;
    let tail_calls = program.conventions.tail_calls.then(|| tail_calls::find(function));
    Ok(Facts { flow, lifetimes, tail_calls })
}

fn unwritten(function: &Function, ReadBeforeWrite { slot, quad }: ReadBeforeWrite) -> Diagnostic {
    let name = match function.slots[slot].name.as_str() {
        "" => "a temporary".to_owned(),
        name => format!("`{name}`"),
    };
    Diagnostic::new(function.quads[quad].span, format!("{name} may be read before it is written"))
        .help("give it a value on every path that leads here")
}

/// A program that keeps the verifier's rules, and what the verifier learned about it.
#[derive(Clone, Debug)]
pub struct Verified {
    program: Program,
    facts: IndexVec<FunctionId, Facts>,
}

#[derive(Clone, Debug)]
struct Facts {
    flow: Flow,
    lifetimes: Lifetimes,
    tail_calls: Option<IndexVec<QuadId, bool>>,
}

impl Verified {
    pub fn flow(&self, function: FunctionId) -> &Flow {
        &self.facts[function].flow
    }

    /// Returns the lifetime of a temporary that a reachable quadruple mentions.
    pub fn lifetime(&self, function: FunctionId, slot: SlotId) -> Option<Lifetime> {
        self.facts[function].lifetimes[slot]
    }

    /// Returns whether `quad` is a call that must take the place of its caller.
    pub fn is_tail_call(&self, function: FunctionId, quad: QuadId) -> bool {
        self.facts[function].tail_calls.as_ref().is_some_and(|calls| calls[quad])
    }
}

impl Deref for Verified {
    type Target = Program;

    fn deref(&self) -> &Program {
        &self.program
    }
}
