//! What the optimiser makes of a program, as text for people.

use lamb_ir::quads::unique_names;
use lamb_ir::{FunctionId, Verified};

use crate::ssa::Function;
use crate::{Lessons, Optimised, Pass, Settings, passes};

/// The SSA of each function: at the end, or as the last run of one pass left it.
pub fn ssa(program: &Verified, settings: Settings, after: Option<&'static Pass>) -> String {
    let optimised = named(program, settings, after);
    let Optimised { module, live, snapshots, .. } = &optimised;
    let Some(pass) = after else {
        let texts = live.iter().map(|&id| module.text_of(&module.functions[id]));
        return sections(texts, program, &optimised);
    };
    if snapshots.is_empty() {
        return format!("; the pass `{}` ran on no function\n", pass.name);
    }
    let text_of = |(&id, function): (&FunctionId, &Function)| {
        module.text_of(&Function { name: module.functions[id].name.clone(), ..function.clone() })
    };
    snapshots.iter().map(text_of).collect::<Vec<_>>().join("\n")
}

/// The optimised program, with its functions in the order of the source and no two named alike.
pub fn named(program: &Verified, settings: Settings, watched: Option<&'static Pass>) -> Optimised {
    let mut optimised = passes::run(program, settings, Some(&Lessons::default()), watched);
    let functions = &mut optimised.module.functions;
    let names =
        unique_names(functions.iter().map(|function| function.name.as_str()), &Default::default());
    functions.iter_mut().zip(names).for_each(|(function, name)| function.name = name);
    optimised.live.sort_by_key(|&id| (functions[id].site.function, id));
    optimised
}

/// Joins the texts of the live functions, under a note on those that are gone.
pub fn sections(
    texts: impl Iterator<Item = String>,
    program: &Verified,
    optimised: &Optimised,
) -> String {
    let mut is_gone = vec![true; optimised.module.functions.len()];
    optimised.live.iter().for_each(|id| is_gone[id.index()] = false);
    let gone = program.functions.indices().filter(|id| is_gone[id.index()]);
    let gone: Vec<&str> = gone.map(|id| optimised.module.functions[id].name.as_str()).collect();
    let note = (!gone.is_empty())
        .then(|| format!("; inlined, specialised or never called: {}\n", gone.join(", ")));
    let guesses = (!optimised.guesses.is_empty()).then(|| {
        format!(
            "; guessed by {}: if a guess or the program fails, the run starts again\n",
            optimised.guesses.join(", ")
        )
    });
    guesses.into_iter().chain(note).chain(texts).collect::<Vec<_>>().join("\n")
}
