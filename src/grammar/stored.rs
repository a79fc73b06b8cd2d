//! How a lexicon holds its structures. Those of a large one are much alike, so most are held as
//! their differences from another, and are put together when they are wanted.

use super::{Fillers, Pattern};
use crate::tfs::{Change, Frozen, Type};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// The structure of an entry.
#[derive(Clone, Debug)]
pub enum Stored {
    Whole(Frozen),
    /// Another entry's structure, and the cells that are different here.
    Changed(Frozen, Box<[Change]>),
    Filled(Arc<Pattern>, Fillers),
}

impl From<Frozen> for Stored {
    fn from(structure: Frozen) -> Stored {
        Stored::Whole(structure)
    }
}

impl Stored {
    /// The structure itself.
    pub fn whole(&self) -> Frozen {
        match self {
            Stored::Whole(structure) => structure.clone(),
            Stored::Changed(base, changes) => base.changed(changes.iter().copied()),
            Stored::Filled(pattern, fillers) => pattern.filled(fillers),
        }
    }

    /// A structure of the same type, which takes no work to get.
    pub fn of_same_type(&self) -> &Frozen {
        match self {
            Stored::Whole(structure) | Stored::Changed(structure, _) => structure,
            Stored::Filled(pattern, _) => &pattern.structure,
        }
    }

    /// The memory that is not shared with other entries.
    pub fn bytes(&self) -> usize {
        match self {
            Stored::Whole(structure) => structure.bytes(),
            Stored::Changed(_, changes) => size_of_val(&**changes),
            Stored::Filled(_, fillers) => size_of_val(&**fillers),
        }
    }
}

/// Structures that are held whole and that later ones may resemble: by size and type, the latest
/// used first.
#[derive(Clone, Default)]
pub(super) struct Bases(FxHashMap<(usize, Option<Type>), Vec<Frozen>>);

impl Bases {
    /// The structure as its differences from a base, if that takes at most a quarter of the
    /// memory. Otherwise it stays whole, and becomes a base.
    pub fn compress(&mut self, structure: Frozen) -> Stored {
        const MOST_TRIED: usize = 16;
        let most = structure.bytes() / 4 / size_of::<Change>();
        let kind = (structure.bytes(), structure.type_at(0));
        let bases = self.0.entry(kind).or_default();
        for place in 0..bases.len() {
            if let Some(changes) = structure.changes_from(&bases[place], most) {
                bases[..=place].rotate_right(1);
                return Stored::Changed(bases[0].clone(), changes);
            }
        }
        bases.truncate(MOST_TRIED - 1);
        bases.insert(0, structure.clone());
        Stored::Whole(structure)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::grammar::testing::{BOTTOM_UP, Fixture};
    use crate::tfs::{Cell, Store};

    #[test]
    fn a_compressed_structure_comes_back_as_it_was() {
        let fixture = Fixture::new(BOTTOM_UP);
        let mut store = Store::new(&fixture.grammar.signature);
        let mut random = fastrand::Rng::with_seed(1);
        let mut bases = Bases::default();
        let (mut whole, mut held) = (0, 0);
        for _ in 0..500 {
            let mut items = vec![Cell::count(random.u32(..4)); random.usize(95..100)];
            for _ in 0..random.usize(..6) {
                let place = random.usize(..items.len());
                items[place] = Cell::count(random.u32(..1000));
            }
            let node = store.compound("f".into(), items);
            let structure = store.freeze(&[node]);
            let stored = bases.compress(structure.clone());
            assert_eq!(stored.whole(), structure);
            whole += structure.bytes();
            held += stored.bytes();
        }
        assert!(held * 4 < whole, "{held} of {whole}");
    }
}
