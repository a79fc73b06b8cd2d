//! Copying structures out of the store, breadth first as in Cheney's algorithm.

use super::{Cell, Feature, Frozen, Node, Store};

/// The buffers of the copier. They are kept, so a copy allocates only its result.
#[derive(Default)]
pub(super) struct Copies {
    /// Where each node has been copied to. Numbers below `base` are left from earlier copies.
    places: Vec<u32>,
    base: u32,
    /// The copy, which is in use up to `top`.
    cells: Vec<Cell>,
    top: usize,
    /// The runs of cells that have their room in the copy, in its order.
    runs: Vec<Run>,
}

/// Cells that lie side by side in the store, and are to do so in the copy.
#[derive(Clone, Copy)]
struct Run {
    from: u32,
    to: u32,
    length: u32,
}

impl Copies {
    fn begin(&mut self, store: usize) {
        // Raising `base` forgets the last copy without clearing the table, until the numbers run out.
        self.base += self.top as u32;
        if self.base == 0 || self.base > u32::MAX / 2 {
            self.places.clear();
            self.base = 1;
        }
        self.places.resize(self.places.len().max(store), 0);
        self.top = 0;
        self.runs.clear();
    }

    /// Adds a header with room for `length` cells after it, and returns its address.
    #[inline(always)]
    fn allocate(&mut self, header: Cell, length: usize) -> Node {
        let start = self.top;
        self.top += 1 + length;
        if self.top > self.cells.len() {
            self.grow();
        }
        self.cells[start] = header;
        Node(start as u32)
    }

    #[cold]
    fn grow(&mut self) {
        self.cells.resize(self.top + self.top / 4 + 256, Cell::ANY);
    }

    #[inline(always)]
    fn defer(&mut self, from: Node, to: Node, length: usize) {
        self.runs.push(Run {
            from: from.0,
            to: to.0,
            length: length as u32,
        });
    }
}

impl Store<'_> {
    /// Copies the structures at `roots` out of the store.
    pub fn freeze(&mut self, roots: &[Node]) -> Frozen {
        self.freeze_without(roots, &[])
    }

    /// The same, but the copy knows nothing of the values of the `omitted` features, wherever they are.
    pub fn freeze_without(&mut self, roots: &[Node], omitted: &[Feature]) -> Frozen {
        let mut copy = std::mem::take(&mut self.copies);
        copy.begin(self.cells.len());
        let tuple = copy.allocate(Cell::tuple(roots.len()), roots.len());
        for (index, root) in roots.iter().enumerate() {
            copy.defer(*root, tuple.item(index), 1);
        }
        let base = copy.base;
        let mut next = 0;
        while let Some(&Run { from, to, length }) = copy.runs.get(next) {
            next += 1;
            for (from, to) in (from..from + length).zip(to..) {
                let (node, cell) = self.follow(Node(from));
                let place = &mut copy.places[node.number()];
                let copied = if cell.is_constant() {
                    cell
                } else if *place >= base {
                    // Reached before: this keeps sharing, and ends cycles.
                    Cell::link(Node(*place - base))
                } else if cell.is_leaf() {
                    // A node of one cell lives in the first slot that reaches it.
                    *place = base + to;
                    cell
                } else if cell.is_watched() || !omitted.is_empty() && cell.is_typed() {
                    self.copy_special(&mut copy, node, Node(to), omitted)
                } else {
                    *place = base + copy.top as u32;
                    let width = self.width(cell);
                    let start = copy.allocate(cell, width);
                    copy.defer(node.item(0), start.item(0), width);
                    Cell::link(start)
                };
                copy.cells[to as usize] = copied;
            }
        }
        let frozen = Frozen(copy.cells[..copy.top].into());
        self.copies = copy;
        frozen
    }

    #[inline(always)]
    fn width(&self, header: Cell) -> usize {
        if header.is_tuple() {
            header.length()
        } else if header.is_expanded() {
            self.signature.arity(header.ty())
        } else {
            0
        }
    }

    /// The cell for the slot `to`, whose node may have waiting goals or omitted features.
    #[inline(never)]
    fn copy_special(&self, copy: &mut Copies, node: Node, to: Node, omitted: &[Feature]) -> Cell {
        let cell = self.cell(node);
        // A node whose goals have all run must be copied like one that never had any, or equal
        // structures would not be packed.
        let is_watched = self.waiting_on(node).next().is_some();
        let header = Cell::header(cell.ty(), cell.is_expanded(), is_watched);
        if header.is_leaf() {
            copy.places[node.number()] = copy.base + to.0;
            return header;
        }
        let width = self.width(header);
        let start = copy.allocate(header, width);
        copy.places[node.number()] = copy.base + start.0;
        let mut first = 0;
        for (number, slot) in self.signature.slots(cell.ty())[..width].iter().enumerate() {
            if omitted.contains(&slot.feature) {
                copy.cells[start.item(number).number()] = Cell::ANY;
                copy.defer(node.item(first), start.item(first), number - first);
                first = number + 1;
            }
        }
        copy.defer(node.item(first), start.item(first), width - first);
        if is_watched {
            // Each link of the list is a pair of a goal and the rest.
            for suspension in self.waiting_on(node) {
                let pair = Node(copy.top as u32 + 1);
                copy.allocate(Cell::link(pair), 0);
                copy.allocate(Cell::tuple(2), 1);
                copy.defer(suspension, pair.item(0), 1);
            }
            copy.allocate(Cell::NIL, 0);
        }
        Cell::link(start)
    }
}
