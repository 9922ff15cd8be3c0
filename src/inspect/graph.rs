//! The control-flow graph of each function, in Graphviz's language.

use std::fmt::Write;

use lamb_ir::quads::Listing;
use lamb_ir::spelling::cut_short;
use lamb_ir::{Op, Verified};

pub(crate) fn flow_graph(program: &Verified) -> String {
    let listing = Listing::of(program);
    let mut text = "digraph program {\n  node [shape=box, fontname=\"monospace\"];\n".to_owned();
    for (id, function) in program.functions.iter_enumerated() {
        let (flow, number) = (program.flow(id), id.index());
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
            // Graphviz limits the length of one string, but not of several joined.
            _ = writeln!(
                text,
                "    f{number}_b{} [label={}];",
                block.index(),
                lines.join("\n      + ")
            );
            let labels = match function.quads[flow.last(block)].op {
                Op::GotoIf { when, .. } => {
                    [!when, when].map(|outcome| format!(" [label=\"{outcome}\"]"))
                }
                _ => Default::default(),
            };
            for (successor, label) in flow.successors(block).zip(labels) {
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

/// Graphviz also reads HTML entities in a plain label. A very long line is cut short.
fn escaped(text: &str) -> String {
    const LONGEST: usize = 200;
    cut_short(text, LONGEST).replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
}
