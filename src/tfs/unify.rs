//! The one unifier, for feature structures and Prolog terms alike.
//!
//! A node is forwarded before its values are unified, so cycles end. After a failure the store
//! is left half changed, for a clash to be explained; the caller rolls it back.

use super::{Cell, Content, Event, Node, Store, Type};
use crate::syntax::Atom;

impl Store<'_> {
    /// Makes two nodes one.
    #[inline(never)]
    pub fn unify(&mut self, a: Node, b: Node) -> bool {
        self.unify_nodes(a, b) && (self.jobs.is_empty() || self.finish())
    }

    /// Makes a node at least as specific as a type.
    #[inline]
    pub fn add_type(&mut self, node: Node, ty: Type) -> bool {
        self.specialise(node, ty) && (self.jobs.is_empty() || self.finish())
    }

    /// Like [`Store::add_type`]. Mostly the node has the type already, which takes no call.
    #[inline(always)]
    pub fn require_type(&mut self, node: Node, ty: Type) -> bool {
        let (node, cell) = self.follow(node);
        cell.is_typed() && (cell.ty() == ty || self.has_type(cell, ty)) || self.promote(node, ty)
    }

    #[inline(never)]
    fn promote(&mut self, node: Node, ty: Type) -> bool {
        self.add_type(node, ty)
    }

    /// Whether a typed node is of this type or a subtype.
    #[inline(always)]
    fn has_type(&self, cell: Cell, ty: Type) -> bool {
        self.signature.join(cell.ty(), ty) == Some(cell.ty())
    }

    /// Makes a node an atom or a number.
    #[inline]
    pub fn unify_constant(&mut self, node: Node, constant: Cell) -> bool {
        let (node, cell) = self.follow(node);
        cell == constant || self.bind(node, cell, constant)
    }

    /// Makes a node a compound term, and returns its address.
    #[inline]
    pub fn unify_compound(&mut self, node: Node, name: Atom, arity: usize) -> Option<Node> {
        if self.content(node) == Content::Compound(name, arity) {
            return Some(self.resolve(node));
        }
        let compound = self.push(Cell::tuple(1 + arity));
        self.push(Cell::atom(name));
        for _ in 0..arity {
            self.fresh();
        }
        self.unify(node, compound).then_some(compound)
    }

    /// Does the jobs: each is a node, and a link to unify it with or a type to add to it.
    fn finish(&mut self) -> bool {
        while let Some((node, job)) = self.jobs.pop() {
            let done = if job.is_link() {
                self.unify_nodes(node, job.target())
            } else {
                self.specialise(node, job.ty())
            };
            if !done {
                self.jobs.clear();
                return false;
            }
        }
        true
    }

    #[cold]
    fn fail(&mut self, node: Node, other: Cell) -> bool {
        self.conflict = (node, other);
        self.waive()
    }

    /// Unifies the nodes themselves, and leaves their values as jobs, so that depth costs no stack.
    #[inline(always)]
    fn unify_nodes(&mut self, a: Node, b: Node) -> bool {
        let (a, a_cell) = self.follow(a);
        let (b, b_cell) = self.follow(b);
        // A constant is copied, which saves following a link later.
        let value = |node, cell: Cell| {
            if cell.is_constant() {
                cell
            } else {
                Cell::link(node)
            }
        };
        if a == b {
            // One node already. This is also where a cycle ends.
        } else if a_cell == Cell::ANY {
            // A variable on which nothing waits takes any value.
            self.set(a, value(b, b_cell));
        } else if b_cell == Cell::ANY {
            self.set(b, value(a, a_cell));
        } else if a_cell == b_cell && !a_cell.is_watched() {
            // Equal headers mean equal layouts, so the items pair up by position.
            if a_cell.is_tuple() {
                // The first item of a compound term is its name.
                if self.cell(a.item(0)) != self.cell(b.item(0)) {
                    return self.fail(a, Cell::link(b));
                }
                self.pair_up(a, b, 1..a_cell.length());
            } else if a_cell.is_expanded() {
                self.pair_up(a, b, 0..self.signature.arity(a_cell.ty()));
            } else if a_cell.is_constant() {
                // Constants have no identity, so neither need be forwarded.
                return true;
            }
            self.set(a, Cell::link(b));
        } else if a_cell.is_typed() && b_cell.is_typed() {
            // Most often one is a bare type that says nothing new.
            if a_cell.is_leaf() && self.has_type(b_cell, a_cell.ty()) {
                self.set(a, Cell::link(b));
            } else if b_cell.is_leaf() && self.has_type(a_cell, b_cell.ty()) {
                self.set(b, Cell::link(a));
            } else {
                return self.merge(a, a_cell, b, b_cell);
            }
        } else if a_cell.is_typed() {
            // A structure against a term, which only a watched variable can take.
            return self.bind(a, a_cell, value(b, b_cell));
        } else {
            return self.bind(b, b_cell, Cell::link(a));
        }
        true
    }

    /// Jobs are a stack, so they are pushed in reverse to be done in order.
    #[inline(always)]
    fn pair_up(&mut self, a: Node, b: Node, items: std::ops::Range<usize>) {
        self.jobs.extend(
            items
                .rev()
                .map(|index| (a.item(index), Cell::link(b.item(index)))),
        );
    }

    /// Gives a variable, on which goals may be waiting, a Prolog term as its value.
    fn bind(&mut self, node: Node, cell: Cell, value: Cell) -> bool {
        if !cell.is_typed() || cell.ty() != Type::BOT {
            return self.fail(node, value);
        }
        self.replace(node, cell, value);
        true
    }

    /// Overwrites a header, and wakes the goals that wait on it.
    #[inline]
    pub(super) fn replace(&mut self, node: Node, old: Cell, new: Cell) {
        if old.is_watched() {
            self.events.push(Event::Woken(self.watch_list(node, old)));
        }
        self.set(node, new);
    }

    /// Unifies two typed nodes whose headers differ, or are watched.
    fn merge(&mut self, a: Node, a_cell: Cell, b: Node, b_cell: Cell) -> bool {
        let signature = self.signature;
        let Some(ty) = signature.join(a_cell.ty(), b_cell.ty()) else {
            return self.fail(a, Cell::link(b));
        };
        // A node can stand for both if it has the joined type, and slots wherever the other has.
        let covers = |kept: Cell, other: Cell| {
            kept.ty() == ty && (kept.is_expanded() || !other.is_expanded())
        };
        // Goals that wait on the node that is kept need not be woken.
        let keep_a = covers(a_cell, b_cell) && (!covers(b_cell, a_cell) || !b_cell.is_watched());
        let ((kept, kept_cell), (lost, lost_cell)) = if keep_a {
            ((a, a_cell), (b, b_cell))
        } else {
            ((b, b_cell), (a, a_cell))
        };
        // Neither will do, and a node cannot grow in place.
        if !covers(kept_cell, lost_cell) {
            self.rebuild(ty, &[(a, a_cell), (b, b_cell)]);
            return true;
        }
        // A feature may have another slot in the subtype.
        if lost_cell.is_expanded() {
            for (number, slot) in signature.slots(lost_cell.ty()).iter().enumerate().rev() {
                let there = signature.slot_number(ty, slot.feature).unwrap_or(number);
                self.jobs
                    .push((lost.item(number), Cell::link(kept.item(there))));
            }
        }
        self.replace(lost, lost_cell, Cell::link(kept));
        true
    }

    #[inline(always)]
    fn specialise(&mut self, node: Node, ty: Type) -> bool {
        let (node, cell) = self.follow(node);
        if !cell.is_typed() {
            return ty == Type::BOT || self.fail(node, Cell::leaf(ty));
        }
        match self.signature.join(cell.ty(), ty) {
            None => return self.fail(node, Cell::leaf(ty)),
            Some(joined) if joined == cell.ty() => {}
            Some(joined) if cell.is_leaf() && !self.signature.is_constrained(joined) => {
                self.set(node, Cell::leaf(joined))
            }
            Some(joined) => self.rebuild(joined, &[(node, cell)]),
        }
        true
    }

    /// Replaces one node, or two, by a node of the more specific type `ty`.
    fn rebuild(&mut self, ty: Type, old: &[(Node, Cell)]) {
        let signature = self.signature;
        let (first, first_cell) = old[0];
        let had = [first_cell.ty(), old[old.len() - 1].1.ty()];
        let expanded = old.iter().any(|(_, cell)| cell.is_expanded());
        let same_slots = old.len() == 1 && signature.slots(ty) == signature.slots(had[0]);
        // A leaf, or a node that keeps its slots, needs only a new header.
        let node = if expanded && !same_slots {
            self.push(Cell::header(ty, true, false))
        } else {
            first
        };
        // A node that had the type already has met its constraints.
        if signature.is_constrained(ty) && !had.contains(&ty) {
            self.events.push(Event::Promoted { node, had, now: ty });
        }
        let new_slots = if node == first {
            &[]
        } else {
            signature.slots(ty)
        };
        for slot in new_slots {
            // Each slot gets exactly one cell: a link to the first old value, or else a fresh one.
            // A second old value, and a narrower restriction, become jobs.
            let value = Node(self.cells.len() as u32);
            let mut restricted = false;
            for &(source, cell) in old.iter().filter(|(_, cell)| cell.is_expanded()) {
                let Some(number) = signature.slot_number(cell.ty(), slot.feature) else {
                    continue;
                };
                restricted |= signature.slots(cell.ty())[number].restriction == slot.restriction;
                if self.cells.len() as u32 == value.0 {
                    self.push(Cell::link(source.item(number)));
                } else {
                    self.jobs.push((value, Cell::link(source.item(number))));
                }
            }
            if self.cells.len() as u32 == value.0 {
                self.push_fresh(slot.fresh);
            } else if !restricted {
                self.jobs.push((value, Cell::leaf(slot.restriction)));
            }
        }
        // The old addresses must lead to the new node.
        for &(source, cell) in old {
            self.replace(
                source,
                cell,
                if source == node {
                    Cell::header(ty, expanded, false)
                } else {
                    Cell::link(node)
                },
            );
        }
    }
}
