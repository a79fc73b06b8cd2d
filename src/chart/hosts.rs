//! Finding the *host* that a new edge can be packed into: an equal edge, or one that subsumes it.
//!
//! Only copies can be compared. Equal structures have equal vectors, so an edge that shares its
//! structure is copied only once another over the same words has the same vector.

use super::thawed::Thawed;
use super::{Chart, Edge, EdgeId};
use crate::tfs::{Frozen, Store};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

/// Copying a shared edge of more cells than this costs more than building on it twice. So it is not
/// compared at all while packing is rare, which is while no more than one edge in so many is packed.
const LARGE: usize = 512;
const RARE: usize = 4;

/// The edges that start at one vertex, since no others can be hosts.
pub(super) struct Hosts {
    /// Whether a host may be more general than a phrase. The chart then has trees that are not real.
    by_subsumption: bool,
    /// How many edges of the sentence have got a host.
    found: usize,
    copied: FxHashMap<(usize, Frozen), EdgeId>,
    /// Those that have not been copied, each with its end.
    shared: SmallVec<[(usize, EdgeId); 16]>,
}

impl Hosts {
    pub fn new(by_subsumption: bool) -> Hosts {
        Hosts {
            by_subsumption,
            found: 0,
            copied: FxHashMap::default(),
            shared: SmallVec::new(),
        }
    }

    /// Goes on to another vertex.
    pub fn clear(&mut self) {
        self.copied.clear();
        self.shared.clear();
    }

    /// The host in `chart`, whose edges at this vertex are `starting`. If there is none,
    /// `edge` is taken to be their next, and is in `thawed`.
    pub fn find(
        &mut self,
        edge: &Edge,
        (chart, starting): (&Chart, &[EdgeId]),
        thawed: &mut Thawed,
        store: &mut Store,
    ) -> Option<EdgeId> {
        let edges = &chart.edges;
        let id = edges.len() as EdgeId;
        let is_shared = edge.structure.is_in_store();
        if !is_shared && let Some(equal) = self.enter(edge, id, store) {
            self.found += 1;
            return Some(equal);
        }
        let mark = store.mark();
        thawed.add(edge, store);
        if is_shared && edge.structure.size() > LARGE && self.found * RARE <= edges.len() {
            return None;
        }
        let is_twin = |end, other| end == edge.end && thawed.vector(other) == thawed.vector(id);
        let twin = self
            .shared
            .iter()
            .position(|&(end, other)| is_twin(end, other));
        let mut host = None;
        if let Some(place) = twin {
            // No copy is equal to it but perhaps the new one, or it would have been copied before.
            let other = self.shared.swap_remove(place).1;
            let key = (
                edge.end,
                edges[other as usize].structure.frozen(store).clone(),
            );
            if self.copied.insert(key, other) == Some(id) {
                host = Some(other);
            }
        }
        if is_shared {
            let is_copied_twin = |&other: &EdgeId| is_twin(edges[other as usize].end, other);
            if twin.is_some() || !self.copied.is_empty() && starting.iter().any(is_copied_twin) {
                host = self.enter(edge, id, store);
            } else {
                self.shared.push((edge.end, id));
            }
        }
        // A word is unpacked as its edge's structure, so that must be its own.
        if self.by_subsumption && host.is_none() && !edge.derivations[0].daughters.is_empty() {
            let subsumes = |&other: &EdgeId| {
                let general = &edges[other as usize];
                general.end == edge.end
                    && thawed.vector(other).may_subsume(thawed.vector(id))
                    && general
                        .structure
                        .surely_subsumes(&edge.structure, store.signature)
                    && !chart.is_below(other, &edge.derivations[0])
            };
            host = starting.iter().copied().find(subsumes);
            if host.is_some() {
                self.copied
                    .remove(&(edge.end, Frozen::clone(&edge.structure)));
            }
        }
        if host.is_some() {
            self.found += 1;
            thawed.pop();
            store.rollback(mark);
        }
        host
    }

    /// Enters the copy of an edge under its number, unless an equal one is there.
    fn enter(&mut self, edge: &Edge, id: EdgeId, store: &mut Store) -> Option<EdgeId> {
        let key = (edge.end, edge.structure.frozen(store).clone());
        let entered = *self.copied.entry(key).or_insert(id);
        (entered != id).then_some(entered)
    }
}
