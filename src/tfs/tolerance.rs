//! Letting a few clashes pass, to measure how near a failure is to success.

use super::{Cell, Signature, Store, Type};

/// Which clashes may be let pass.
#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Waivable {
    /// Those between values without features, such as of number or case.
    Plain,
    /// Also those between structures.
    Any,
}

impl Waivable {
    /// Whether a clash between these types is one.
    pub fn covers(self, signature: &Signature, a: Type, b: Type) -> bool {
        self == Waivable::Any || signature.arity(a) + signature.arity(b) == 0
    }
}

impl Store<'_> {
    /// Lets up to `count` clashes pass, on each way of solving a goal. The store must not be rolled
    /// back past this call before [`Store::stop_tolerating`].
    pub fn tolerate(&mut self, count: u32, waivable: Waivable) {
        // The count is a cell, so backtracking restores it.
        self.tolerance = Some((self.push(Cell::count(count)), waivable));
    }

    /// Lets no more clashes pass.
    pub fn stop_tolerating(&mut self) {
        self.tolerance = None;
    }

    /// How many more clashes may pass.
    pub fn tolerance_left(&self) -> u32 {
        let left = self
            .tolerance
            .and_then(|(counter, _)| self.cell(counter).as_small());
        left.unwrap_or(0) as u32
    }

    /// Counts `count` clashes as having passed; false if so many may not.
    pub fn spend_tolerance(&mut self, count: u32) -> bool {
        let Some(left) = self.tolerance_left().checked_sub(count) else {
            return false;
        };
        if let Some((counter, _)) = self.tolerance {
            self.set(counter, Cell::count(left));
        }
        true
    }

    /// The two values of the latest failure.
    fn conflicting(&self) -> [Cell; 2] {
        let (node, other) = self.conflict;
        let other = if other.is_link() {
            self.follow(other.target()).1
        } else {
            other
        };
        [self.cell(node), other]
    }

    fn is_conflict(&self, waivable: Waivable) -> bool {
        let [a, b] = self.conflicting();
        a.is_constant() && b.is_constant()
            || a.is_typed() && b.is_typed() && waivable.covers(self.signature, a.ty(), b.ty())
    }

    /// Whether the latest failure was between two values without features.
    pub fn is_conflict_plain(&self) -> bool {
        self.is_conflict(Waivable::Plain)
    }

    /// Lets the latest clash pass, if it may. The two nodes become one, or they would clash again
    /// wherever they are shared.
    pub(super) fn waive(&mut self) -> bool {
        let Some((_, waivable)) = self.tolerance else {
            return false;
        };
        if !self.is_conflict(waivable) || !self.spend_tolerance(1) {
            return false;
        }
        self.note_waiver();
        let (node, other) = self.conflict;
        let [own, theirs] = self.conflicting();
        let keeps = |cell: Cell| cell.is_typed() && self.signature.arity(cell.ty()) > 0;
        if own.is_constant() || keeps(theirs) {
            self.replace(node, own, other);
            return true;
        }
        // Either value may be the wrong one, so the node is left open to both.
        if !keeps(own) {
            let common = self.signature.common_supertype(own.ty(), theirs.ty());
            self.replace(node, own, Cell::leaf(common));
        }
        if other.is_link() {
            self.replace(self.resolve(other.target()), theirs, Cell::link(node));
        }
        true
    }
}

impl Signature {
    /// A most specific type that subsumes both.
    fn common_supertype(&self, a: Type, b: Type) -> Type {
        // A supertype has a lower number than its subtypes.
        let mut above = std::collections::BTreeSet::from([a]);
        while let Some(ty) = above.pop_last() {
            if self.subsumes(ty, b) {
                return ty;
            }
            above.extend(self.parents(ty));
        }
        Type::BOT
    }
}
