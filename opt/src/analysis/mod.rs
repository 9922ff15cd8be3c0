//! The analyses, which answer the passes' questions about a function or a program.
//!
//! Each analysis takes time in proportion to the code, and holds no borrow of it. It describes the
//! code as it was, so a pass that changes what an analysis describes must ask again.

mod calls;
mod components;
mod def_use;
mod effects;
mod graph;
mod heat;
mod hot_loop;
mod induction;
mod interval;
mod linear;
mod live_ranges;
mod liveness;
mod location;
mod loops;
mod nodes;
mod shapes;
mod walks;
mod worklist;

pub(crate) use calls::CallGraph;
pub(crate) use components::components;
pub use def_use::{DefUse, Point};
pub(crate) use def_use::{Definition, use_counts};
pub(crate) use effects::Effects;
pub use graph::Graph;
pub(crate) use graph::reverse_postorder;
pub(crate) use heat::heats;
pub(crate) use hot_loop::{Access, HotLoop};
pub(crate) use induction::{Counter, Induction, TripCount, negated};
pub(crate) use interval::Interval;
pub(crate) use linear::Linear;
pub(crate) use live_ranges::{LiveRange, live_ranges};
pub(crate) use liveness::{LiveIn, live_in};
pub(crate) use location::Location;
pub(crate) use loops::MAX_SHALLOW_LEVELS;
pub use loops::{Loop, LoopForest};
pub(crate) use nodes::{Node, Nodes, OUTSIDE};
pub(crate) use shapes::Shapes;
pub(crate) use walks::{loop_ends, recursion_ends};
pub(crate) use worklist::Worklist;

use crate::ssa::Function;

/// The three analyses that a pass over loops needs.
pub struct Structure {
    pub graph: Graph,
    pub loops: LoopForest,
    pub def_use: DefUse,
}

impl Structure {
    pub fn of(function: &Function) -> Self {
        let graph = Graph::of(function);
        let loops = LoopForest::of(function, &graph);
        let def_use = DefUse::of(function, &graph.order);
        Self { graph, loops, def_use }
    }
}
