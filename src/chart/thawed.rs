//! A chart's edges in the store, where they stay: each use is undone by the trail, not copied.

use super::filter::{QuickCheck, Vector};
use super::{Chart, Edge, EdgeId};
use crate::solve::Machine;
use crate::tfs::{Node, Store};

/// For each edge, its structure in the store and its vector.
pub(super) struct Thawed<'c> {
    check: &'c QuickCheck,
    /// An edge that shares its structure has no node until it is used.
    nodes: Vec<Option<Node>>,
    vectors: Vec<Vector>,
    /// Whether mothers may share the cells of their daughters.
    pub is_sharing: bool,
}

impl<'c> Thawed<'c> {
    pub fn new(check: &'c QuickCheck, capacity: usize) -> Thawed<'c> {
        Thawed {
            check,
            nodes: Vec::with_capacity(capacity),
            vectors: Vec::with_capacity(capacity),
            is_sharing: false,
        }
    }

    /// Puts in the store the edges that the chart has gained.
    pub fn catch_up(&mut self, chart: &Chart, store: &mut Store) {
        for edge in &chart.edges[self.nodes.len()..] {
            self.add(edge, store);
        }
    }

    /// Puts the chart's next edge in the store.
    pub fn add(&mut self, edge: &Edge, store: &mut Store) {
        let mark = store.mark();
        let node = edge.structure.put(store);
        self.vectors.push(Vector::OPEN);
        if let Some(vector) = self.vectors.last_mut() {
            self.check.fill(vector, store, node);
        }
        let is_shared = edge.structure.is_in_store();
        if is_shared {
            store.rollback(mark);
        }
        self.nodes.push((!is_shared).then_some(node));
    }

    /// Forgets the latest edge.
    pub fn pop(&mut self) {
        self.nodes.pop();
        self.vectors.pop();
    }

    #[inline]
    pub fn vector(&self, id: EdgeId) -> &Vector {
        &self.vectors[id as usize]
    }

    /// Whether an edge passes the quick check against `vector`. One that does not is counted.
    #[inline(always)]
    pub fn passes(&self, machine: &mut Machine, vector: &Vector, id: EdgeId) -> bool {
        let passes = vector.admits(self.vector(id), machine.setting.signature);
        machine.stats.filtered += u64::from(!passes);
        passes
    }

    /// An edge's structure as a daughter at `vertex`, and the vertex after it. The caller rolls back.
    #[inline]
    pub fn take(
        &self,
        chart: &Chart,
        store: &mut Store,
        id: EdgeId,
        vertex: usize,
    ) -> (Node, usize) {
        let edge = &chart.edges[id as usize];
        match self.nodes[id as usize] {
            // An empty edge may be used twice in one rule, so each use of it is a copy.
            _ if edge.start == Edge::ANYWHERE => (store.thaw(&edge.structure).item(0), vertex),
            _ if self.is_sharing && is_small_word(edge) => {
                (edge.structure.put_copy(store), edge.end)
            }
            Some(node) => (node, edge.end),
            None => (edge.structure.put(store), edge.end),
        }
    }
}

/// Most of what a rule changes in its daughters is in the head word, and a mother that shares the
/// word must make those changes at each use. A copy of its own it can change for good.
fn is_small_word(edge: &Edge) -> bool {
    const MOST_CELLS: usize = 200;
    edge.derivations[0].daughters.is_empty() && edge.structure.size() <= MOST_CELLS
}
