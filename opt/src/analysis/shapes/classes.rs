//! Sorts lists into *classes*, so that two lists that may share a cons cell are in the same class.
//! The lists that are elements of one class form another class. This is the unification of
//! Steensgaard, "Points-to Analysis in Almost Linear Time" (1996).

use crate::analysis::{Node, OUTSIDE};

/// A union-find structure. A class is named by one of its nodes.
pub(super) struct Classes {
    parents: Vec<Node>,
    /// For each class, a node in the class of its elements.
    elements: Vec<Option<Node>>,
}

impl Classes {
    pub(super) fn new(count: usize) -> Self {
        let mut elements = vec![None; count];
        elements[OUTSIDE] = Some(OUTSIDE);
        Self { parents: (0..count).collect(), elements }
    }

    /// Adds a node in a class of its own.
    pub(super) fn add(&mut self) -> Node {
        self.elements.push(None);
        self.parents.push(self.parents.len());
        self.parents.len() - 1
    }

    fn find(&mut self, mut node: Node) -> Node {
        while self.parents[node] != node {
            self.parents[node] = self.parents[self.parents[node]];
            node = self.parents[node];
        }
        node
    }

    /// Returns a node in the class of the elements of these lists, which must be lists themselves.
    pub(super) fn element(&mut self, list: Node) -> Node {
        let class = self.find(list);
        let element = self.elements[class].unwrap_or_else(|| self.add());
        self.elements[class] = Some(element);
        element
    }

    pub(super) fn unite(&mut self, one: Node, other: Node) {
        let mut next = Some((one, other));
        while let Some((one, other)) = next {
            let kept = self.find(one);
            let merged = self.find(other);
            if kept == merged {
                return;
            }
            self.parents[merged] = kept;
            next = self.elements[kept].zip(self.elements[merged]);
            self.elements[kept] = self.elements[kept].or(self.elements[merged]);
        }
    }

    /// Returns, for each node, its class and the class of its elements.
    pub(super) fn finish(mut self) -> Vec<(Node, Option<Node>)> {
        let nodes = 0..self.parents.len();
        let describe = |node: Node| {
            let class = self.find(node);
            (class, self.elements[class].map(|element| self.find(element)))
        };
        nodes.map(describe).collect()
    }
}
