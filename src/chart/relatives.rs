//! How the edges of a chart are built of each other.

use super::{Chart, Edge, EdgeId, Tree};
use crate::syntax::deep;
use rustc_hash::FxHashSet;

impl Chart {
    fn daughters(&self, id: EdgeId) -> impl Iterator<Item = EdgeId> {
        self.edges[id as usize]
            .derivations
            .iter()
            .flat_map(|way| way.daughters.iter().copied())
    }

    /// An edge, and all that it is built of.
    pub fn below(&self, id: EdgeId) -> FxHashSet<EdgeId> {
        reachable(id, |id| self.daughters(id).collect())
    }

    /// An edge, and all that are built of it.
    pub fn above(&self, id: EdgeId) -> FxHashSet<EdgeId> {
        let mut mothers = vec![Vec::new(); self.edges.len()];
        for mother in 0..self.edges.len() as EdgeId {
            for daughter in self.daughters(mother) {
                mothers[daughter as usize].push(mother);
            }
        }
        reachable(id, |id| mothers[id as usize].clone())
    }

    /// The first derivation of an edge. One that holds anywhere is put at `vertex`.
    pub fn first_tree(&self, id: EdgeId, vertex: usize) -> Tree {
        let edge = &self.edges[id as usize];
        let start = if edge.start == Edge::ANYWHERE {
            vertex
        } else {
            edge.start
        };
        let way = &edge.derivations[0];
        let mut next = start;
        let child = |daughter: &EdgeId| {
            let tree = deep(|| self.first_tree(*daughter, next));
            next = tree.end;
            tree
        };
        let children = way.daughters.iter().map(child).collect();
        Tree {
            licence: way.licence,
            start,
            end: start + edge.length(),
            children,
            edge: id,
        }
    }
}

fn reachable(from: EdgeId, neighbours: impl Fn(EdgeId) -> Vec<EdgeId>) -> FxHashSet<EdgeId> {
    let mut found = FxHashSet::default();
    let mut pending = vec![from];
    while let Some(id) = pending.pop() {
        if found.insert(id) {
            pending.extend(neighbours(id));
        }
    }
    found
}
