//! Finding a structure that contains itself, for the dialects that allow none.

use super::{Node, Store};
use std::ops::Range;

/// The stamps of the latest search. Lower ones are left from earlier searches.
#[derive(Default)]
pub(super) struct Visits {
    stamps: Vec<u32>,
    latest: u32,
    /// The nodes on the way from the root, each with those of its parent's slots that are still to be seen.
    way: Vec<(Node, Range<u32>)>,
}

impl Store<'_> {
    /// Whether some path leads from a node under `root` back to that node.
    pub fn is_cyclic(&mut self, root: Node) -> bool {
        let mut visits = std::mem::take(&mut self.visits);
        if visits.latest > u32::MAX - 2 {
            visits = Visits::default();
        }
        let (open, done) = (visits.latest + 1, visits.latest + 2);
        visits.latest = done;
        visits
            .stamps
            .resize(visits.stamps.len().max(self.cells.len()), 0);
        visits.way.clear();
        let is_cyclic = self.meets_open_node(root, &mut visits, [open, done]);
        self.visits = visits;
        is_cyclic
    }

    /// Searches depth first. A node is open while the search is below it.
    fn meets_open_node(&self, root: Node, visits: &mut Visits, [open, done]: [u32; 2]) -> bool {
        let mut slots = root.0..root.0 + 1;
        loop {
            while let Some(slot) = slots.next() {
                let (node, cell) = self.follow(Node(slot));
                if !cell.is_expanded() {
                    continue;
                }
                let stamp = &mut visits.stamps[node.number()];
                if *stamp == open {
                    return true;
                }
                if *stamp != done {
                    *stamp = open;
                    visits.way.push((node, slots));
                    slots = node.item(0).0..node.item(self.signature.arity(cell.ty())).0;
                }
            }
            let Some((node, later)) = visits.way.pop() else {
                return false;
            };
            visits.stamps[node.number()] = done;
            slots = later;
        }
    }
}
