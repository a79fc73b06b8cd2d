//! Going down features quickly, which is most of what descriptions do.

use super::{Cell, Event, Feature, Node, Signature, Store};
use serde::{Deserialize, Serialize};

/// A node at its present address, with its cell. It holds until the store changes.
#[derive(Clone, Copy)]
pub struct Found {
    pub node: Node,
    pub(super) cell: Cell,
}

/// A feature of a path, with its slot in the type that most often has it.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Hop {
    feature: Feature,
    header: Cell,
    slot: u32,
}

impl Signature {
    /// A feature as a step of [`Store::walk`].
    pub fn hop(&self, feature: Feature) -> Hop {
        let introducer = self.introducer(feature);
        let (header, slot) = match self.slot_number(introducer, feature) {
            Some(slot) => (Cell::header(introducer, true, false), slot as u32),
            // No node has a link for its header.
            None => (Cell::link(Node::NOWHERE), 0),
        };
        Hop {
            feature,
            header,
            slot,
        }
    }
}

impl Store<'_> {
    /// Descends by each feature in turn.
    #[inline(always)]
    pub fn walk(&mut self, from: Node, hops: &[Hop]) -> Option<Found> {
        let mut found = self.find(from);
        for hop in hops {
            if found.cell == hop.header {
                let value = self.find(found.node.item(hop.slot as usize));
                if value.cell != Cell::ANY {
                    found = value;
                    continue;
                }
            }
            found = self.descend(found, hop.feature)?;
        }
        Some(found)
    }

    /// A node at its present address.
    #[inline(always)]
    pub fn find(&self, node: Node) -> Found {
        let (node, cell) = self.follow(node);
        Found { node, cell }
    }

    /// The value of a feature, if [`Store::feature`] would have to change nothing for it.
    #[inline(always)]
    pub fn known_value(&self, from: Found, feature: Feature) -> Option<Found> {
        if !from.cell.is_expanded() {
            return None;
        }
        let slot = self.signature.slot_number(from.cell.ty(), feature)?;
        let value = self.find(from.node.item(slot));
        (value.cell != Cell::ANY).then_some(value)
    }

    /// Like [`Store::feature`]. Most steps down a path find the value there, and then take no call.
    #[inline(always)]
    pub fn descend(&mut self, from: Found, feature: Feature) -> Option<Found> {
        if let Some(value) = self.known_value(from, feature) {
            return Some(value);
        }
        let value = self.make_value(from, feature)?;
        Some(self.find(value))
    }

    /// Like [`Store::feature`], and quicker for a node that has no slots yet.
    #[inline(never)]
    fn make_value(&mut self, Found { node, cell }: Found, feature: Feature) -> Option<Node> {
        let signature = self.signature;
        if cell.is_leaf()
            && let Some(ty) = signature.join(cell.ty(), signature.introducer(feature))
            && let Some(number) = signature.slot_number(ty, feature)
            && signature.conventions.types.is_totally_well_typed
        {
            if ty != cell.ty() && signature.is_constrained(ty) {
                let had = [cell.ty(); 2];
                self.events.push(Event::Promoted { node, had, now: ty });
            }
            let expanded = self.push_expanded(Cell::header(ty, true, false));
            self.set(node, Cell::link(expanded));
            return Some(expanded.item(number));
        }
        self.feature(node, feature)
    }
}
