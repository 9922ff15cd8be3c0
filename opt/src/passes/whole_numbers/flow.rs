//! The graph along which fractions spread. A node is a number, or all the numbers in a list.

use crate::analysis::Node;
use crate::ssa::MAX_WHOLE;

/// What a node may hold. Only the first is held as an int.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Kind {
    Whole,
    /// Whole, but perhaps too large to be exact. A remainder of it is small again.
    Large,
    Fraction,
}

impl Kind {
    pub(super) fn of(constant: f64) -> Self {
        // The fraction of an infinity or a NaN is a NaN.
        if constant.fract() != 0.0 {
            Self::Fraction
        } else if constant.abs() > MAX_WHOLE as f64 {
            Self::Large
        } else {
            Self::Whole
        }
    }
}

#[derive(Clone, Copy)]
struct Edge {
    from: Node,
    to: Node,
    /// Whether only a fraction gets across.
    stops_large: bool,
}

pub(super) struct Flow {
    kinds: Vec<Kind>,
    edges: Vec<Edge>,
}

impl Flow {
    pub(super) fn new(nodes: usize) -> Self {
        Self { kinds: vec![Kind::Whole; nodes], edges: Vec::new() }
    }

    pub(super) fn at_least(&mut self, node: Node, kind: Kind) {
        self.kinds[node] = self.kinds[node].max(kind);
    }

    pub(super) fn connect(&mut self, from: Node, to: Node) {
        self.edges.push(Edge { from, to, stops_large: false });
    }

    pub(super) fn connect_for_fractions(&mut self, from: Node, to: Node) {
        self.edges.push(Edge { from, to, stops_large: true });
    }

    /// Returns whether each node leads to one of `targets`.
    pub(super) fn leading_to(&mut self, mut targets: Vec<Node>) -> Vec<bool> {
        self.edges.sort_unstable_by_key(|edge| edge.to);
        let mut leads = vec![false; self.kinds.len()];
        while let Some(node) = targets.pop() {
            if !std::mem::replace(&mut leads[node], true) {
                let incoming =
                    self.edges[self.edges.partition_point(|edge| edge.to < node)..].iter();
                targets.extend(incoming.take_while(|edge| edge.to == node).map(|edge| edge.from));
            }
        }
        leads
    }

    pub(super) fn spread(mut self) -> Vec<Kind> {
        self.edges.sort_unstable_by_key(|edge| edge.from);
        let mut waiting: Vec<Node> =
            (0..self.kinds.len()).filter(|&node| self.kinds[node] > Kind::Whole).collect();
        while let Some(node) = waiting.pop() {
            let kind = self.kinds[node];
            let outgoing = self.edges[self.edges.partition_point(|edge| edge.from < node)..].iter();
            for edge in outgoing.take_while(|edge| edge.from == node) {
                if kind > self.kinds[edge.to] && !(edge.stops_large && kind == Kind::Large) {
                    self.kinds[edge.to] = kind;
                    waiting.push(edge.to);
                }
            }
        }
        self.kinds
    }
}
