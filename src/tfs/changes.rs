//! A frozen copy as the cells in which it differs from another of the same length.

use super::{Cell, Frozen};
use crate::syntax::Atom;

/// A cell, and its place in a copy.
pub type Change = (u32, Cell);

impl Frozen {
    /// What makes this copy of `base`, unless that is more than `most` changes.
    pub fn changes_from(&self, base: &Frozen, most: usize) -> Option<Box<[Change]>> {
        const RUN: usize = 32;
        if self.0.len() != base.0.len() {
            return None;
        }
        let mut changes = Vec::new();
        let runs = self.0.chunks(RUN).zip(base.0.chunks(RUN));
        for (start, (own, others)) in (0..).step_by(RUN).zip(runs) {
            // Most runs are equal, which a loop without a branch finds several cells at a time.
            let pairs = || own.iter().zip(others);
            if pairs().fold(0, |bits, (a, b)| bits | (a.0 ^ b.0)) == 0 {
                continue;
            }
            for (place, (cell, other)) in (start..).zip(pairs()) {
                if cell != other {
                    changes.push((place, *cell));
                }
            }
            if changes.len() > most {
                return None;
            }
        }
        Some(changes.into())
    }

    /// The atoms in the copy, each with its place.
    pub fn atoms(&self) -> impl Iterator<Item = (u32, Atom)> {
        let cells = (0..).zip(self.0.iter());
        cells.filter_map(|(place, cell)| Some((place, cell.as_atom()?)))
    }

    /// A copy with the changes made. They come from [`Frozen::changes_from`], or replace constants by constants.
    pub fn changed(&self, changes: impl IntoIterator<Item = Change>) -> Frozen {
        let mut cells = self.0.clone();
        let own = std::sync::Arc::make_mut(&mut cells);
        for (place, cell) in changes {
            own[place as usize] = cell;
        }
        Frozen(cells)
    }
}
