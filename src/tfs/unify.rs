//! The one unifier, for feature structures and Prolog terms alike.
//!
//! A node is forwarded before its values are unified, so cycles end. After a failure the store
//! is left half changed, for a clash to be explained; the caller rolls it back.

use super::paths::Found;
use super::{Cell, Content, Event, Node, Store, Type};
use crate::syntax::Atom;

/// Nodes that lie side by side, each to be unified with its like in another such row.
#[derive(Clone, Copy)]
pub(super) struct Run {
    a: Node,
    b: Node,
    length: u32,
}

impl Run {
    fn of(a: Node, b: Node, items: std::ops::Range<usize>) -> Run {
        Run {
            a: a.item(items.start),
            b: b.item(items.start),
            length: (items.end - items.start) as u32,
        }
    }

    /// Takes off the first pair.
    #[inline(always)]
    fn next(&mut self) -> Option<(Node, Node)> {
        self.length = self.length.checked_sub(1)?;
        let pair = (self.a, self.b);
        (self.a.0, self.b.0) = (self.a.0 + 1, self.b.0 + 1);
        Some(pair)
    }
}

/// What a unification still has to do.
pub(super) enum Job {
    Unify(Run),
    Specialise(Node, Type),
}

impl Job {
    fn pair(a: Node, b: Node) -> Job {
        Job::Unify(Run { a, b, length: 1 })
    }
}

/// What is left of unifying two nodes after the simple cases.
enum Meeting {
    Done,
    Values(Run),
    /// All of it. These are their present addresses.
    Unlike(Node, Node),
}

/// What stands for a node in another's place. A constant is copied, which saves following a link later.
#[inline(always)]
fn value(node: Node, cell: Cell) -> Cell {
    if cell.is_constant() {
        cell
    } else {
        Cell::link(node)
    }
}

impl Store<'_> {
    /// Makes two nodes one.
    #[inline(never)]
    pub fn unify(&mut self, a: Node, b: Node) -> bool {
        match self.meet(a, b) {
            Meeting::Done => return true,
            Meeting::Values(values) => self.postpone(values),
            Meeting::Unlike(a, b) if self.reconcile(a, b) => {}
            Meeting::Unlike(..) => return false,
        }
        self.jobs.is_empty() || self.finish()
    }

    /// Makes a node at least as specific as a type.
    #[inline]
    pub fn add_type(&mut self, node: Node, ty: Type) -> bool {
        self.specialise(node, ty) && (self.jobs.is_empty() || self.finish())
    }

    /// Like [`Store::add_type`]. Mostly the node has the type already, which takes no call.
    #[inline(always)]
    pub fn require_type(&mut self, Found { node, cell }: Found, ty: Type) -> bool {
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

    /// Does the jobs, depth first.
    fn finish(&mut self) -> bool {
        let finished = self.do_jobs();
        self.jobs.clear();
        finished
    }

    #[inline(always)]
    fn do_jobs(&mut self) -> bool {
        while let Some(job) = self.jobs.pop() {
            let mut run = match job {
                Job::Unify(run) => run,
                Job::Specialise(node, ty) if self.specialise(node, ty) => continue,
                Job::Specialise(..) => return false,
            };
            while let Some((a, b)) = run.next() {
                match self.meet(a, b) {
                    Meeting::Done => {}
                    Meeting::Values(values) => self.postpone(std::mem::replace(&mut run, values)),
                    Meeting::Unlike(a, b) => {
                        self.postpone(run);
                        if !self.reconcile(a, b) {
                            return false;
                        }
                        break;
                    }
                }
            }
        }
        true
    }

    #[inline(always)]
    fn postpone(&mut self, run: Run) {
        if run.length > 0 {
            self.jobs.push(Job::Unify(run));
        }
    }

    #[cold]
    fn fail(&mut self, node: Node, other: Cell) -> bool {
        self.conflict = (node, other);
        self.waive()
    }

    /// Unifies two nodes themselves, where that is simple. Their values are left, so that depth costs no stack.
    #[inline(always)]
    fn meet(&mut self, a: Node, b: Node) -> Meeting {
        let (a, a_cell) = self.follow(a);
        let (b, b_cell) = self.follow(b);
        if a == b {
            // One node already. This is also where a cycle ends.
        } else if a_cell == Cell::ANY {
            // A variable on which nothing waits takes any value.
            self.set(a, value(b, b_cell));
        } else if b_cell == Cell::ANY {
            self.set(b, value(a, a_cell));
        } else if a_cell == b_cell {
            // Equal headers mean equal layouts, so the items pair up by position.
            if a_cell.is_leaf() {
                self.set(a, Cell::link(b));
            } else if a_cell.is_watched() {
                return Meeting::Unlike(a, b);
            } else if a_cell.is_expanded() {
                self.set(a, Cell::link(b));
                return Meeting::Values(Run::of(a, b, 0..self.signature.arity(a_cell.ty())));
            } else if a_cell.is_tuple() {
                // The first item of a compound term is its name.
                if self.cell(a.item(0)) != self.cell(b.item(0)) {
                    return Meeting::Unlike(a, b);
                }
                self.set(a, Cell::link(b));
                return Meeting::Values(Run::of(a, b, 1..a_cell.length()));
            }
            // Constants have no identity, so neither need be forwarded.
        } else if a_cell.is_leaf() && b_cell.is_typed() && self.has_type(b_cell, a_cell.ty()) {
            // A bare type that says nothing new.
            self.set(a, Cell::link(b));
        } else if b_cell.is_leaf() && a_cell.is_typed() && self.has_type(a_cell, b_cell.ty()) {
            self.set(b, Cell::link(a));
        } else {
            return Meeting::Unlike(a, b);
        }
        Meeting::Done
    }

    /// Unifies two nodes that [`Store::meet`] has left, and makes jobs of their values.
    #[inline(never)]
    fn reconcile(&mut self, a: Node, b: Node) -> bool {
        let (a_cell, b_cell) = (self.cell(a), self.cell(b));
        if a_cell.is_typed() && b_cell.is_typed() {
            self.merge(a, a_cell, b, b_cell)
        } else if a_cell.is_typed() {
            // A structure against a term, which only a watched variable can take.
            self.bind(a, a_cell, value(b, b_cell))
        } else if a_cell == b_cell {
            self.fail(a, Cell::link(b))
        } else {
            self.bind(b, b_cell, Cell::link(a))
        }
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
        if lost_cell.is_expanded() {
            self.pair_slots(lost, lost_cell.ty(), kept, ty);
        }
        self.replace(lost, lost_cell, Cell::link(kept));
        true
    }

    /// Makes jobs of a node's values and those of a node of a subtype, where a feature may have another slot.
    fn pair_slots(&mut self, node: Node, ty: Type, other: Node, subtype: Type) {
        let signature = self.signature;
        let slots = signature.slots(ty);
        // Jobs are a stack, so they are pushed in reverse to be done in order.
        for (number, slot) in slots.iter().enumerate().rev() {
            let there = signature
                .slot_number(subtype, slot.feature)
                .unwrap_or(number);
            // All types have their features in one order, so none before this one has moved either.
            if there == number {
                return self.postpone(Run::of(node, other, 0..number + 1));
            }
            self.jobs
                .push(Job::pair(node.item(number), other.item(there)));
        }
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
                    self.jobs.push(Job::pair(value, source.item(number)));
                }
            }
            if self.cells.len() as u32 == value.0 {
                self.push_fresh(slot.fresh);
            } else if !restricted {
                self.jobs.push(Job::Specialise(value, slot.restriction));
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
