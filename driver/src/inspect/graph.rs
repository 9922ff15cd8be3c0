//! The control-flow graph of each function, in Graphviz's language.

use std::fmt::Write;

use lamb_ir::quads::Listing;
use lamb_ir::spelling::cut_short;
use lamb_ir::{BlockId, FunctionId, Op, Verified};

pub fn flow_graph(program: &Verified) -> String {
    let listing = Listing::of(program);
    let mut text = "digraph program {\n  node [shape=box, fontname=\"monospace\"];\n".to_owned();
    for id in program.functions.indices() {
        let flow = program.flow(id);
        let number = id.index();
        _ = writeln!(
            text,
            "  subgraph cluster_{number} {{\n    label=\"{}\";",
            escaped(&listing.functions[id])
        );
        let mut blocks = flow.reachable().to_vec();
        blocks.sort_unstable();
        for block in blocks {
            let lines: Vec<String> = flow
                .quads(block)
                .map(|quad| format!("\"{}\\l\"", escaped(&listing.line(id, quad))))
                .collect();
            // Graphviz limits the length of one string, so the label is a sum of short strings.
            _ = writeln!(
                text,
                "    f{number}_b{} [label={}];",
                block.index(),
                lines.join("\n      + ")
            );
            for (successor, outcome) in edges(program, id, block) {
                let label = outcome.map(|each| format!(" [label=\"{each}\"]")).unwrap_or_default();
                _ = writeln!(
                    text,
                    "    f{number}_b{} -> f{number}_b{}{label};",
                    block.index(),
                    successor.index()
                );
            }
        }
        text.push_str("  }\n");
    }
    text + "}\n"
}

/// Returns the blocks that may follow one, each with the outcome of the test that leads there.
pub fn edges(
    program: &Verified,
    function: FunctionId,
    block: BlockId,
) -> impl Iterator<Item = (BlockId, Option<bool>)> {
    let flow = program.flow(function);
    let last = program.functions[function].quads[flow.last(block)].op;
    let outcomes =
        if let Op::GotoIf { when, .. } = last { [Some(!when), Some(when)] } else { [None; 2] };
    flow.successors(block).zip(outcomes)
}

/// Escapes a label, including `&`, which Graphviz reads as HTML. A very long one is cut short.
fn escaped(text: &str) -> String {
    const MAX_LINE_LENGTH: usize = 200;
    cut_short(text, MAX_LINE_LENGTH)
        .replace('\\', "\\\\")
        .replace('"', "\\\"")
        .replace('&', "&amp;")
}
