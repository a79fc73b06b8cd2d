//! The one unifier, for feature structures and Prolog terms alike.
//!
//! A node is forwarded before its values are unified, so cycles end. After a failure the store
//! is left half changed, for a clash to be explained; the caller rolls it back.

use super::{Cell, Content, Event, Node, Store, Type};
use crate::syntax::Atom;

impl Store<'_> {
    /// Makes two nodes one.
    #[inline]
    pub fn unify(&mut self, a: Node, b: Node) -> bool {
        self.unify_nodes(a, b) && (self.jobs.is_empty() || self.finish())
    }

    /// Makes a node at least as specific as a type.
    #[inline]
    pub fn add_type(&mut self, node: Node, ty: Type) -> bool {
        self.specialise(node, ty) && (self.jobs.is_empty() || self.finish())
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
        let compound = self.compound(name, std::iter::repeat_n(Cell::ANY, arity));
        self.unify(node, compound).then_some(compound)
    }

    /// Does the jobs: each is a node, and a link to unify it with or a type to add to it.
    fn finish(&mut self) -> bool {
        while let Some((node, job)) = self.jobs.pop() {
            if !if job.is_link() {
                self.unify_nodes(node, job.target())
            } else {
                self.specialise(node, job.ty())
            } {
                self.jobs.clear();
                return false;
            }
        }
        true
    }

    #[cold]
    fn fail(&mut self, node: Node, other: Cell) -> bool {
        self.conflict = (node, other);
        self.skip_clash(node, other)
    }

    /// Lets up to `count` clashes between values without features pass, on each way of solving a goal.
    /// That measures how near a failure is to success. The store must not be rolled back past this
    /// call before it is made again with 0.
    pub fn tolerate_clashes(&mut self, count: u32) {
        self.tolerance = (count > 0).then(|| self.push(Cell::count(count)));
    }

    /// Whether the latest failure was between two values without features.
    pub fn is_conflict_plain(&self) -> bool {
        let (node, other) = self.conflict;
        let cells = [
            self.cell(node),
            if other.is_link() {
                self.follow(other.target()).1
            } else {
                other
            },
        ];
        cells.iter().all(|cell| cell.is_constant())
            || cells
                .iter()
                .all(|cell| cell.is_typed() && self.signature.arity(cell.ty()) == 0)
    }

    fn skip_clash(&mut self, node: Node, other: Cell) -> bool {
        let Some(counter) = self.tolerance.filter(|_| self.is_conflict_plain()) else {
            return false;
        };
        let Some(left @ 1..) = self.cell(counter).as_small() else {
            return false;
        };
        self.set(counter, Cell::int(left - 1));
        // Otherwise the same two would clash again wherever they are shared.
        self.set(node, other);
        true
    }

    #[inline(always)]
    fn unify_nodes(&mut self, a: Node, b: Node) -> bool {
        let ((a, a_cell), (b, b_cell)) = (self.follow(a), self.follow(b));
        let value = |node, cell: Cell| {
            if cell.is_constant() {
                cell
            } else {
                Cell::link(node)
            }
        };
        if a == b {
        } else if a_cell == Cell::ANY {
            self.set(a, value(b, b_cell));
        } else if b_cell == Cell::ANY {
            self.set(b, value(a, a_cell));
        } else if a_cell == b_cell && !a_cell.is_watched() {
            if a_cell.is_tuple() {
                if self.cell(a.item(0)) != self.cell(b.item(0)) {
                    return self.fail(a, Cell::link(b));
                }
                self.pair_up(a, b, 1..a_cell.length());
            } else if a_cell.is_expanded() {
                self.pair_up(a, b, 0..self.signature.arity(a_cell.ty()));
            } else if a_cell.is_constant() {
                return true;
            }
            self.set(a, Cell::link(b));
        } else if a_cell.is_typed() && b_cell.is_typed() {
            return self.merge(a, a_cell, b, b_cell);
        } else if a_cell.is_typed() {
            return self.bind(a, a_cell, value(b, b_cell));
        } else {
            return self.bind(b, b_cell, Cell::link(a));
        }
        true
    }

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

    #[inline]
    fn replace(&mut self, node: Node, old: Cell, new: Cell) {
        if old.is_watched() {
            self.events.push(Event::Woken(self.watch_list(node, old)));
        }
        self.set(node, new);
    }

    fn merge(&mut self, a: Node, a_cell: Cell, b: Node, b_cell: Cell) -> bool {
        let signature = self.signature;
        let Some(ty) = signature.join(a_cell.ty(), b_cell.ty()) else {
            return self.fail(a, Cell::link(b));
        };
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
        if !covers(kept_cell, lost_cell) {
            self.rebuild(ty, &[(a, a_cell), (b, b_cell)]);
            return true;
        }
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
        let node = if expanded && !same_slots {
            self.push(Cell::header(ty, true, false))
        } else {
            first
        };
        if signature.is_constrained(ty) && !had.contains(&ty) {
            self.events.push(Event::Promoted { node, had, now: ty });
        }
        for slot in signature.slots(ty).iter().take_while(|_| node != first) {
            let (value, mut restricted) = (Node(self.cells.len() as u32), false);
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
