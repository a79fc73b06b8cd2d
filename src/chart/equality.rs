//! Finding the edge that a new one is equal to, so that the two can be packed.
//!
//! Only copies can be compared. Equal structures have equal vectors, so an edge that shares its
//! structure is copied only once another over the same words has the same vector.

use super::thawed::Thawed;
use super::{Edge, EdgeId};
use crate::tfs::{Frozen, Store};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

/// The edges that start at one vertex, since no others can be equal.
#[derive(Default)]
pub(super) struct Equals {
    copied: FxHashMap<(usize, Frozen), EdgeId>,
    /// Those that have not been copied, each with its end.
    shared: SmallVec<[(usize, EdgeId); 16]>,
}

impl Equals {
    /// Goes on to another vertex.
    pub fn clear(&mut self) {
        self.copied.clear();
        self.shared.clear();
    }

    /// The equal edge among `edges`, of which `starting` are at this vertex. If there is none,
    /// `edge` is taken to be their next, and is in `thawed`.
    pub fn find(
        &mut self,
        edge: &Edge,
        (edges, starting): (&[Edge], &[EdgeId]),
        thawed: &mut Thawed,
        store: &mut Store,
    ) -> Option<EdgeId> {
        let id = edges.len() as EdgeId;
        let is_shared = edge.structure.is_in_store();
        if !is_shared && let Some(equal) = self.enter(edge, id, store) {
            return Some(equal);
        }
        let mark = store.mark();
        thawed.add(edge, store);
        let is_twin = |end, other| end == edge.end && thawed.vector(other) == thawed.vector(id);
        let twin = self
            .shared
            .iter()
            .position(|&(end, other)| is_twin(end, other));
        let mut equal = None;
        if let Some(place) = twin {
            // No copy is equal to it but perhaps the new one, or it would have been copied before.
            let other = self.shared.swap_remove(place).1;
            let key = (
                edge.end,
                edges[other as usize].structure.frozen(store).clone(),
            );
            equal = self.copied.insert(key, other).map(|_| other);
        }
        if is_shared {
            let is_copied_twin = |&other: &EdgeId| is_twin(edges[other as usize].end, other);
            if twin.is_some() || !self.copied.is_empty() && starting.iter().any(is_copied_twin) {
                equal = self.enter(edge, id, store);
            } else {
                self.shared.push((edge.end, id));
            }
        }
        if equal.is_some() {
            thawed.pop();
            store.rollback(mark);
        }
        equal
    }

    /// Enters the copy of an edge under its number, unless an equal one is there.
    fn enter(&mut self, edge: &Edge, id: EdgeId, store: &mut Store) -> Option<EdgeId> {
        let key = (edge.end, edge.structure.frozen(store).clone());
        let entered = *self.copied.entry(key).or_insert(id);
        (entered != id).then_some(entered)
    }
}
