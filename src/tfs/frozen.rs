//! Copies of structures that live outside any store.

use super::{Cell, Node, Signature, Store, Type};
use serde::{Deserialize, Serialize};
use std::hash::{Hash, Hasher};
use std::sync::Arc;

/// A tuple of structures, with the goals that wait on them. Nodes are laid out in the order
/// in which they are reached, so equal copies are of equal structures.
#[derive(Clone, PartialEq, Eq, Debug, Serialize, Deserialize)]
pub struct Frozen(pub(super) Arc<[Cell]>);

impl Hash for Frozen {
    /// Every edge is hashed. The lanes do not wait for each other, as the steps of a plain hash would.
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        let mut lanes = [0u64; 4];
        let (blocks, rest) = self.0.as_chunks::<8>();
        for block in blocks {
            for (lane, [low, high]) in lanes.iter_mut().zip(block.as_chunks::<2>().0) {
                let word = u64::from(high.0) << 32 | u64::from(low.0);
                *lane = (lane.rotate_left(23) ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15);
            }
        }
        lanes.hash(hasher);
        rest.hash(hasher);
    }
}

impl Frozen {
    /// A tuple of `count` nodes about which nothing is known.
    pub fn blank(count: usize) -> Frozen {
        Frozen(
            std::iter::once(Cell::tuple(count))
                .chain(std::iter::repeat_n(Cell::ANY, count))
                .collect(),
        )
    }

    /// How many structures the tuple has.
    pub fn width(&self) -> usize {
        self.0[0].length()
    }

    /// False if the types alone show that the structure at `place` cannot unify with the first of `other`.
    pub fn may_unify(&self, place: usize, other: &Frozen, signature: &Signature) -> bool {
        self.type_at(place)
            .zip(other.type_at(0))
            .is_none_or(|(a, b)| signature.join(a, b).is_some())
    }

    /// The type of the structure at `place`, unless that is a Prolog term.
    pub fn type_at(&self, place: usize) -> Option<Type> {
        let cell = self.0[1 + place];
        let cell = if cell.is_link() {
            self.0[cell.target().0 as usize]
        } else {
            cell
        };
        cell.is_typed().then(|| cell.ty())
    }

    /// How many cells the copy has.
    pub fn size(&self) -> usize {
        self.0.len()
    }

    /// The memory that the copy takes.
    pub fn bytes(&self) -> usize {
        self.0.len() * size_of::<Cell>()
    }
}

impl Store<'_> {
    /// Copies a frozen tuple into the store; its structures are the items of the node returned.
    pub fn thaw(&mut self, frozen: &Frozen) -> Node {
        let tuple = Node(self.cells.len() as u32);
        // Links in a copy count from its start, so one addition moves each.
        let shift = Cell::link(tuple).0;
        self.cells.extend(
            frozen
                .0
                .iter()
                .map(|cell| Cell(cell.0 + if cell.is_link() { shift } else { 0 })),
        );
        tuple
    }
}
