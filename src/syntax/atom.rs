//! Interned names, shared by all threads.

use rustc_hash::FxHashMap;
use std::fmt;
use std::sync::{LazyLock, PoisonError, RwLock};

/// An interned name: cheap to copy, compare and hash.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Atom(u32);

static NAMES: LazyLock<boxcar::Vec<&'static str>> = LazyLock::new(boxcar::Vec::new);
static ATOMS: LazyLock<RwLock<FxHashMap<&'static str, Atom>>> = LazyLock::new(RwLock::default);

impl Atom {
    /// The atom with this name.
    pub fn new(name: &str) -> Atom {
        Atom::existing(name).unwrap_or_else(|| {
            let mut atoms = ATOMS.write().unwrap_or_else(PoisonError::into_inner);
            if let Some(&atom) = atoms.get(name) {
                return atom;
            }
            let name: &'static str = Box::leak(name.into());
            let atom = Atom(NAMES.push(name) as u32);
            atoms.insert(name, atom);
            atom
        })
    }

    /// The atom with this name if there is one. Atoms live for ever, so look-ups of
    /// arbitrary input use this.
    pub fn existing(name: &str) -> Option<Atom> {
        let atoms = ATOMS.read().unwrap_or_else(PoisonError::into_inner);
        atoms.get(name).copied()
    }

    /// The text of the atom.
    pub fn name(self) -> &'static str {
        NAMES[self.0 as usize]
    }

    /// The atom's place in the table, for packing it into a cell.
    pub fn index(self) -> u32 {
        self.0
    }

    /// The inverse of [`Atom::index`].
    pub fn from_index(index: u32) -> Atom {
        Atom(index)
    }
}

/// The atom for a literal, interned once.
macro_rules! atom {
    ($name:literal) => {{
        static ATOM: std::sync::OnceLock<$crate::syntax::Atom> = std::sync::OnceLock::new();
        *ATOM.get_or_init(|| $crate::syntax::Atom::new($name))
    }};
}
pub(crate) use atom;

impl From<&str> for Atom {
    fn from(name: &str) -> Atom {
        Atom::new(name)
    }
}

impl fmt::Display for Atom {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.pad(self.name())
    }
}

impl fmt::Debug for Atom {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        self.name().fmt(out)
    }
}
