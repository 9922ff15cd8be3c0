//! Describes a program's variables to the stepper, which refers to them by number.

use std::collections::HashMap;

use lamb_driver::Program;
use lamb_frontend::Link;
use lamb_frontend::tree::{self, Main, Stmt, StmtKind};
use lamb_ir::quads::Listing;
use lamb_ir::{SlotKind, Span};
use serde_json::{Value, json};

use super::reply::Utf16Offsets;

/// Returns the globals, and the variables of each function.
pub(super) fn described(program: &Program) -> [Value; 2] {
    let (quads, text) = (&program.quads, &program.source.text);
    let language = program.notation.language();
    let analysis = language.map(|each| each.analyse(text)).unwrap_or_default();
    let tree = language.and_then(|each| each.imperative_tree(text)?.ok());
    let regions = tree.map(|tree| regions(&tree, &analysis.links, text.len())).unwrap_or_default();
    let arrays: HashMap<Span, Vec<u64>> = analysis.arrays.into_iter().collect();
    let offsets = Utf16Offsets::of(text);

    let variable = |name: &str, declared_at: Span| {
        let in_page = |region: &Span| json!([offsets.at(region.start()), offsets.at(region.end())]);
        let regions =
            regions.get(&declared_at).map(|all| all.iter().map(in_page).collect::<Value>());
        json!({ "name": name, "lifetime": null, "dimensions": arrays.get(&declared_at), "regions": regions })
    };
    let listing = Listing::of(quads);
    let locals = quads.functions.iter_enumerated().map(|(id, function)| {
        let slots = function.slots.iter_enumerated().map(|(number, slot)| {
            if slot.kind != SlotKind::Temporary {
                return variable(&slot.name, slot.span);
            }
            let lifetime = quads.lifetime(id, number).map(|it| [it.first.index(), it.last.index()]);
            json!({ "name": listing.slots[id][number], "lifetime": lifetime, "dimensions": null, "regions": null })
        });
        slots.collect::<Value>()
    });
    [
        quads.globals.iter().map(|global| variable(&global.name, global.span)).collect(),
        locals.collect(),
    ]
}

/// Returns the parts of the text in which each local variable is listed, by its declaration. Each part
/// runs from a declaration to the end of its block. But a block is no scope, so a variable that is used
/// outside those parts is listed to the end.
fn regions(tree: &tree::Program<'_>, links: &[Link], end: usize) -> HashMap<Span, Vec<Span>> {
    let main = if let Main::Block(main) = &tree.main { Some(main) } else { None };
    let bodies = tree.functions().chain(main).flat_map(|function| &function.body.statements);
    let mut waiting: Vec<(&Stmt<'_>, usize)> = bodies.map(|statement| (statement, end)).collect();
    let mut regions: HashMap<Span, Vec<Span>> = HashMap::new();
    while let Some((Stmt { kind, span, .. }, block_end)) = waiting.pop() {
        let is_block = matches!(kind, StmtKind::Block(_));
        let inner = kind.inner_statements();
        waiting
            .extend(inner.map(|each| (each, if is_block { span.end() } else { each.span.end() })));
        let StmtKind::Declare(declarations) = kind else { continue };
        for name in declarations.iter().map(|each| each.name.span) {
            // A second declaration of a variable is a use of the first.
            let link = links.binary_search_by_key(&name, |link| link.usage);
            let first = link.map_or(name, |at| links[at].definition);
            regions.entry(first).or_default().push(Span::new(name.start(), block_end));
        }
    }
    for Link { usage, definition } in links {
        if let Some(all) = regions.get_mut(definition)
            && !all.iter().any(|region| region.range().contains(&usage.start()))
        {
            *all = vec![Span::new(definition.start(), end)];
        }
    }
    regions
}
