//! The 32-bit cells that the store is made of.

use super::{Node, Type};
use crate::syntax::{Atom, Kind, Term};
use serde::{Deserialize, Serialize};

/// A tag in the low three bits, and what it describes in the rest.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug, Serialize, Deserialize)]
#[serde(from = "StoredCell", into = "StoredCell")]
pub struct Cell(pub(super) u32);

/// The value is at another address.
const LINK: u32 = 0;
/// An atom or a number.
const CONSTANT: u32 = 1;
/// A header followed by that many cells. A compound term is a tuple whose first cell is its name.
const TUPLE: u32 = 2;
/// A typed node. Without the two flags below it is the most general structure of its type, in one cell.
const TYPED: u32 = 4;
/// One slot for each feature follows the header.
const EXPANDED: u32 = 1;
/// A list of waiting goals follows the slots.
const WATCHED: u32 = 2;

const ATOM: u32 = 0;
const SMALL: u32 = 1;
/// Any other number, as the atom of its digits.
const SPELLED: u32 = 2;

/// What a node holds.
#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Content {
    /// A feature structure; of type `bot`, it is also Prolog's unbound variable.
    Typed(Type),
    Constant(Cell),
    Compound(Atom, usize),
}

impl Cell {
    /// A node about which nothing is known.
    pub const ANY: Cell = Cell::leaf(Type::BOT);
    /// The end of a list of waiting goals.
    pub(super) const NIL: Cell = Cell::count(0);

    /// A cell that stands for the node at `node`.
    pub const fn link(node: Node) -> Cell {
        Cell(node.0 << 3 | LINK)
    }

    /// The most general structure of a type.
    pub const fn leaf(ty: Type) -> Cell {
        Cell(ty.0 << 3 | TYPED)
    }

    pub(super) const fn header(ty: Type, expanded: bool, watched: bool) -> Cell {
        Cell(ty.0 << 3 | TYPED | (expanded as u32 * EXPANDED) | (watched as u32 * WATCHED))
    }

    pub(super) const fn tuple(length: usize) -> Cell {
        Cell((length as u32) << 3 | TUPLE)
    }

    /// An atom.
    pub fn atom(name: Atom) -> Cell {
        Cell(name.index() << 5 | ATOM << 3 | CONSTANT)
    }

    /// A small natural number.
    pub const fn count(value: u32) -> Cell {
        Cell(value << 5 | SMALL << 3 | CONSTANT)
    }

    /// An integer.
    pub fn int(value: i64) -> Cell {
        if (-(1 << 26)..1 << 26).contains(&value) {
            Cell::count(value as u32)
        } else {
            Cell::spelled(&value.to_string())
        }
    }

    fn spelled(digits: &str) -> Cell {
        Cell(Atom::new(digits).index() << 5 | SPELLED << 3 | CONSTANT)
    }

    /// The cell for an atom or a number.
    pub fn constant(term: &Term) -> Option<Cell> {
        match term.kind {
            Kind::Atom(name) => Some(Cell::atom(name)),
            Kind::Int(value) => Some(Cell::int(value)),
            Kind::Big(_) | Kind::Float(_) => Some(Cell::spelled(&term.to_string())),
            Kind::Var(..) | Kind::Compound(..) => None,
        }
    }

    /// The atom or number in a constant cell.
    pub fn to_term(self) -> Term {
        let name = Atom::from_index(self.0 >> 5);
        match self.0 >> 3 & 3 {
            ATOM => Kind::Atom(name),
            SMALL => Kind::Int(i64::from(self.0 as i32 >> 5)),
            _ if name.name().contains('.') => Kind::Float(name.name().parse().unwrap_or_default()),
            _ => name.name().parse().map_or(Kind::Big(name), Kind::Int),
        }
        .into()
    }

    /// The atom, if the cell is one.
    pub fn as_atom(self) -> Option<Atom> {
        (self.0 & 31 == ATOM << 3 | CONSTANT).then(|| Atom::from_index(self.0 >> 5))
    }

    /// The integer, if the cell is a small one.
    pub fn as_small(self) -> Option<i64> {
        (self.0 & 31 == SMALL << 3 | CONSTANT).then(|| i64::from(self.0 as i32 >> 5))
    }

    pub(super) fn is_link(self) -> bool {
        self.0 & 7 == LINK
    }

    pub(super) fn is_constant(self) -> bool {
        self.0 & 7 == CONSTANT
    }

    pub(super) fn is_tuple(self) -> bool {
        self.0 & 7 == TUPLE
    }

    pub(super) fn is_typed(self) -> bool {
        self.0 & TYPED != 0
    }

    /// Typed, unexpanded and unwatched: the whole node is this one cell.
    pub(super) fn is_leaf(self) -> bool {
        self.0 & 7 == TYPED
    }

    pub(super) fn is_expanded(self) -> bool {
        self.0 & (TYPED | EXPANDED) == TYPED | EXPANDED
    }

    pub(super) fn is_watched(self) -> bool {
        self.0 & (TYPED | WATCHED) == TYPED | WATCHED
    }

    pub(super) fn target(self) -> Node {
        Node(self.0 >> 3)
    }

    pub(super) fn ty(self) -> Type {
        Type(self.0 >> 3)
    }

    pub(super) fn length(self) -> usize {
        (self.0 >> 3) as usize
    }
}

/// A cell in a file, where an atom's number would mean nothing.
#[derive(Serialize, Deserialize)]
enum StoredCell {
    Plain(u32),
    /// The cell's tag, and its atom.
    Named(u32, Atom),
}

impl From<Cell> for StoredCell {
    fn from(cell: Cell) -> StoredCell {
        if cell.is_constant() && cell.as_small().is_none() {
            StoredCell::Named(cell.0 & 31, Atom::from_index(cell.0 >> 5))
        } else {
            StoredCell::Plain(cell.0)
        }
    }
}

impl From<StoredCell> for Cell {
    fn from(stored: StoredCell) -> Cell {
        match stored {
            StoredCell::Plain(bits) => Cell(bits),
            StoredCell::Named(tag, name) => Cell(name.index() << 5 | tag),
        }
    }
}
