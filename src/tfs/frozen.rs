//! Copies of structures that live outside any store.

use super::{Cell, Feature, Node, Signature, Store, Type};
use std::sync::Arc;

/// A tuple of structures, with the goals that wait on them. Nodes are laid out in the order
/// in which they are reached, so equal copies are of equal structures.
#[derive(Clone, PartialEq, Eq, Hash, Debug)]
pub struct Frozen(Arc<[Cell]>);

impl Frozen {
    /// A tuple of `count` nodes about which nothing is known.
    pub fn blank(count: usize) -> Frozen {
        Frozen(
            std::iter::once(Cell::tuple(count))
                .chain(std::iter::repeat_n(Cell::ANY, count))
                .collect(),
        )
    }

    /// How many structures the tuple has.
    pub fn width(&self) -> usize {
        self.0[0].length()
    }

    /// False if the types alone show that the structure at `place` cannot unify with the first of `other`.
    pub fn may_unify(&self, place: usize, other: &Frozen, signature: &Signature) -> bool {
        self.type_at(place)
            .zip(other.type_at(0))
            .is_none_or(|(a, b)| signature.join(a, b).is_some())
    }

    fn type_at(&self, place: usize) -> Option<Type> {
        let cell = self.0[1 + place];
        let cell = if cell.is_link() {
            self.0[cell.target().0 as usize]
        } else {
            cell
        };
        cell.is_typed().then(|| cell.ty())
    }

    /// The memory that the copy takes.
    pub fn bytes(&self) -> usize {
        self.0.len() * size_of::<Cell>()
    }
}

/// Where each node has been copied to. Numbers below `base` are left from earlier copies.
#[derive(Default)]
pub(super) struct Copies {
    places: Vec<u32>,
    base: u32,
    cells: Vec<Cell>,
}

impl Store<'_> {
    /// Copies the structures at `roots` out of the store.
    pub fn freeze(&mut self, roots: &[Node]) -> Frozen {
        self.freeze_without(roots, &[])
    }

    /// The same, but the copy knows nothing of the values of the `omitted` features, wherever they are.
    pub fn freeze_without(&mut self, roots: &[Node], omitted: &[Feature]) -> Frozen {
        let Copies {
            mut places,
            mut base,
            cells: mut copy,
        } = std::mem::take(&mut self.copies);
        // Raising `base` forgets the last copy without clearing the table, until the numbers run
        // out.
        if base == 0 || base > u32::MAX / 2 {
            places.clear();
            base = 1;
        }
        places.resize(places.len().max(self.cells.len()), 0);
        copy.clear();
        copy.push(Cell::tuple(roots.len()));
        copy.extend(roots.iter().copied().map(Cell::link));
        // Cheney's algorithm: the links from `scan` on still point into the store.
        let mut scan = 1;
        while let Some(&pending) = copy.get(scan) {
            if pending.is_link() {
                let (node, mut cell) = self.follow(pending.target());
                let place = &mut places[node.0 as usize];
                // A node whose goals have all run must be copied like one that never had any, or
                // equal structures would not be packed.
                if cell.is_watched() && *place < base && self.waiting_on(node).next().is_none() {
                    cell = Cell::header(cell.ty(), cell.is_expanded(), false);
                }
                copy[scan] = if cell.is_constant() {
                    cell
                } else if *place >= base {
                    // Reached before: this keeps sharing, and ends cycles.
                    Cell::link(Node(*place - base))
                } else if cell.is_leaf() {
                    // A node of one cell lives in the first slot that reaches it.
                    *place = base + scan as u32;
                    cell
                } else {
                    let start = Node(copy.len() as u32);
                    *place = base + start.0;
                    self.copy_node(node, cell, &mut copy);
                    if cell.is_expanded() {
                        for slot in omitted
                            .iter()
                            .filter_map(|feature| self.signature.slot_number(cell.ty(), *feature))
                        {
                            copy[start.item(slot).number()] = Cell::ANY;
                        }
                    }
                    Cell::link(start)
                };
            } else if pending == WAITING_LIST {
                copy[scan] = Cell::link(Node(scan as u32 + 1));
            }
            scan += 1;
        }
        // The buffers are kept, so a copy allocates only its result.
        let frozen = Frozen(copy.as_slice().into());
        self.copies = Copies {
            places,
            base: base + copy.len() as u32,
            cells: copy,
        };
        frozen
    }

    #[inline(always)]
    fn copy_node(&self, node: Node, cell: Cell, copy: &mut Vec<Cell>) {
        let width = match cell {
            _ if cell.is_tuple() => cell.length(),
            _ if cell.is_expanded() => self.signature.arity(cell.ty()),
            _ => 0,
        };
        copy.push(cell);
        // A typed cell in a slot is a node that others may share, so the scan must look it up.
        let first = node.item(0).0;
        let items = self.cells[first as usize..][..width].iter().zip(first..);
        copy.extend(items.map(|(&item, at)| {
            if item.is_typed() {
                Cell::link(Node(at))
            } else {
                item
            }
        }));
        if cell.is_watched() {
            for suspension in self.waiting_on(node) {
                copy.extend([WAITING_LIST, Cell::tuple(2), Cell::link(suspension)]);
            }
            copy.push(Cell::NIL);
        }
    }

    /// Copies a frozen tuple into the store; its structures are the items of the node returned.
    pub fn thaw(&mut self, frozen: &Frozen) -> Node {
        let tuple = Node(self.cells.len() as u32);
        // Links in a copy count from its start, so one addition moves each.
        let shift = Cell::link(tuple).0;
        self.cells.extend(
            frozen
                .0
                .iter()
                .map(|cell| Cell(cell.0 + if cell.is_link() { shift } else { 0 })),
        );
        tuple
    }
}

/// In a copy under way, a cell that is to link to the next: the rest of a list of waiting goals.
const WAITING_LIST: Cell = Cell(3);
