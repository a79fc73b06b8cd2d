//! Finding a structure that contains itself, for the dialects that allow none.

use super::{Node, Store};

/// The stamps of the latest search. Lower ones are left from earlier searches.
#[derive(Default)]
pub(super) struct Visits {
    stamps: Vec<u32>,
    latest: u32,
    /// The nodes on the way from the root, each with the number of its children that are still to be seen.
    way: Vec<(Node, usize)>,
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
        let mut next = Some(root);
        let is_cyclic = loop {
            if let Some((node, cell)) = next.take().map(|node| self.follow(node))
                && cell.is_expanded()
            {
                let stamp = &mut visits.stamps[node.number()];
                if *stamp == open {
                    break true;
                }
                if *stamp != done {
                    *stamp = open;
                    visits.way.push((node, self.signature.arity(cell.ty())));
                }
            }
            match visits.way.last_mut() {
                None => break false,
                Some((node, 0)) => {
                    visits.stamps[node.number()] = done;
                    visits.way.pop();
                }
                Some((node, left)) => {
                    *left -= 1;
                    next = Some(node.item(*left));
                }
            }
        };
        self.visits = visits;
        is_cyclic
    }
}
