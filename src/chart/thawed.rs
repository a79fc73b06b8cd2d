//! A chart's edges in the store, where they stay: each use is undone by the trail, not copied.

use super::filter::{QuickCheck, Vector};
use super::{Chart, EdgeId};
use crate::tfs::{Node, Store};

/// For each edge, its structure in the store and its vector.
pub(super) struct Thawed(Vec<(Node, Vector)>);

impl Thawed {
    pub fn with_capacity(edges: usize) -> Thawed {
        Thawed(Vec::with_capacity(edges))
    }

    /// Puts in the store the edges that the chart has gained.
    pub fn catch_up(&mut self, chart: &Chart, check: &QuickCheck, store: &mut Store) {
        for edge in &chart.edges[self.0.len()..] {
            let node = store.thaw(&edge.structure).item(0);
            self.0.push((node, check.vector(store, node)));
        }
    }

    #[inline]
    pub fn node(&self, id: EdgeId) -> Node {
        self.0[id as usize].0
    }

    #[inline]
    pub fn vector(&self, id: EdgeId) -> &Vector {
        &self.0[id as usize].1
    }

    /// An edge's structure as a daughter at `vertex`, and the vertex after it.
    #[inline]
    pub fn take(
        &self,
        chart: &Chart,
        store: &mut Store,
        id: EdgeId,
        vertex: usize,
    ) -> (Node, usize) {
        chart.edges[id as usize].as_daughter(store, self.node(id), vertex)
    }
}
