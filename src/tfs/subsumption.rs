//! Whether one frozen copy says no more than another.

use super::{Cell, Frozen, Signature};

impl Frozen {
    /// True only if whatever unifies with `specific` unifies with this, waiting goals included.
    /// It is false where that could be told only by making values, or by reordering goals.
    pub fn surely_subsumes(&self, specific: &Frozen, signature: &Signature) -> bool {
        const UNSEEN: u32 = u32::MAX;
        let mut images = vec![UNSEEN; self.0.len()];
        let mut pending = vec![(0, 0)];
        while let Some((own, other)) = pending.pop() {
            let ((own, cell), (other, image)) = (self.follow(own), specific.follow(other));
            // What is shared here must be shared there. Constants have no identity.
            match std::mem::replace(&mut images[own], other as u32) {
                UNSEEN => {}
                earlier if earlier == other as u32 => continue,
                earlier if image.is_constant() && specific.0[earlier as usize] == image => continue,
                _ => return false,
            }
            if cell == Cell::ANY {
                continue;
            }
            if !cell.is_typed() {
                if cell != image {
                    return false;
                }
                if cell.is_tuple() {
                    pending.extend((1..=cell.length()).map(|item| (own + item, other + item)));
                }
                continue;
            }
            let is_covered = image.is_typed()
                && signature.subsumes(cell.ty(), image.ty())
                && (image.is_expanded() || !cell.is_expanded())
                && (image.is_watched() || !cell.is_watched());
            if !is_covered {
                return false;
            }
            let slots = |cell: Cell| match cell.is_expanded() {
                true => signature.slots(cell.ty()),
                false => &[],
            };
            for (number, slot) in slots(cell).iter().enumerate() {
                let there = signature
                    .slot_number(image.ty(), slot.feature)
                    .unwrap_or(number);
                pending.push((own + 1 + number, other + 1 + there));
            }
            if cell.is_watched() {
                pending.push((own + 1 + slots(cell).len(), other + 1 + slots(image).len()));
            }
        }
        true
    }

    /// In a copy no link leads to another.
    #[inline]
    fn follow(&self, place: usize) -> (usize, Cell) {
        let cell = self.0[place];
        let place = if cell.is_link() {
            cell.target().number()
        } else {
            place
        };
        (place, self.0[place])
    }
}
