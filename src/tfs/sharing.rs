//! Keeping a result without copying it, as in Pereira, *A Structure-Sharing Representation for
//! Unification-Based Grammar Formalisms* (1985).
//!
//! What a piece of work has made is the cells that it added, and its changes to older ones. The
//! added cells stay in the store. The changes are noted and undone, and are made again for each use.

use super::copying::Copies;
use super::{Cell, Frozen, Mark, Node, Signature, Store};
use std::ops::Deref;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

/// A structure as changes to the cells of a store.
#[derive(Clone, Copy)]
struct Overlay {
    root: Node,
    /// Where the changes are listed in the store, each as a link to a place and the cell for it.
    changes: Node,
    count: u32,
    /// How many cells were kept for it, that list included.
    cells: u32,
    /// About how many a copy would have.
    size: u32,
}

/// The cells that some structures have in common. They are those of a store until this is closed.
pub struct Commons {
    signature: Arc<Signature>,
    /// How many cells the store had before.
    floor: usize,
    is_open: AtomicBool,
    closed: Mutex<(Vec<Cell>, Copies)>,
}

/// The changes are made again for each use, so beyond this many a copy is soon cheaper.
const MOST_CHANGES: usize = 256;
/// One change costs about as much, over its uses, as copying this many cells.
const CELLS_PER_CHANGE: usize = 4;
/// The added cells include what the work has thrown away. They may be twice the copy's, and this many more.
const SPARE_CELLS: usize = 256;

impl Commons {
    /// Commons in a store with this signature, which must keep its cells until [`Commons::close`].
    pub fn open(store: &Store, signature: Arc<Signature>) -> Arc<Commons> {
        Arc::new(Commons {
            signature,
            floor: store.cells.len(),
            is_open: AtomicBool::new(true),
            closed: Mutex::default(),
        })
    }

    /// Whether the cells are still in the store.
    pub fn is_open(&self) -> bool {
        self.is_open.load(Relaxed)
    }

    /// Takes over the cells, after which the structures no longer need the store. That may lose
    /// all that it gained since the commons were opened, and must have no older cell changed.
    pub fn close(self: &Arc<Self>, store: &mut Store) {
        let is_used = Arc::strong_count(self) > 1;
        if self.is_open.swap(false, Relaxed) && is_used {
            let mut closed = self.closed.lock().unwrap_or_else(PoisonError::into_inner);
            let mut left = Vec::with_capacity(store.cells.len() + store.cells.len() / 2);
            left.extend_from_slice(&store.cells[..self.floor]);
            closed.0 = std::mem::replace(&mut store.cells, left);
        }
    }

    /// The structure at `root`, as all that was done since a mark has left it. It is shared if that
    /// is cheaper than a copy of about `size` cells, and can then be used after
    /// [`Store::rollback_keeping`] to the same mark.
    pub fn hold(self: &Arc<Self>, store: &mut Store, since: Mark, root: Node, size: usize) -> Held {
        if self.is_open()
            && let Some(overlay) = store.keep(since, root, size)
        {
            return Held {
                copy: OnceLock::new(),
                shared: Some((overlay, self.clone())),
            };
        }
        store.freeze(&[root]).into()
    }

    fn copy(&self, overlay: Overlay) -> Frozen {
        assert!(!self.is_open(), "open commons are read through their store");
        let mut closed = self.closed.lock().unwrap_or_else(PoisonError::into_inner);
        let mut store = Store::new(&self.signature);
        (store.cells, store.copies) = std::mem::take(&mut *closed);
        let copy = store.freeze_overlay(overlay);
        *closed = (store.cells, store.copies);
        copy
    }
}

/// One structure that outlasts the work that made it: a copy, or a part of some [`Commons`].
/// The latter is copied when it is first read as a [`Frozen`], for which they must be closed.
#[derive(Clone)]
pub struct Held {
    copy: OnceLock<Frozen>,
    shared: Option<(Overlay, Arc<Commons>)>,
}

impl Held {
    fn overlay(&self) -> Option<Overlay> {
        let (overlay, commons) = self.shared.as_ref()?;
        commons.is_open().then_some(*overlay)
    }

    /// Whether it is in the store already, so that [`Held::put`] copies nothing.
    #[inline]
    pub fn is_in_store(&self) -> bool {
        self.overlay().is_some()
    }

    /// The structure in the store, until that is rolled back.
    #[inline]
    pub fn put(&self, store: &mut Store) -> Node {
        match self.overlay() {
            Some(overlay) => store.lay(overlay),
            None => store.thaw(self).item(0),
        }
    }

    /// The same for a structure that was made of no older cells, but as a copy that is free to be changed.
    #[inline]
    pub fn put_copy(&self, store: &mut Store) -> Node {
        match self.overlay() {
            Some(overlay) => store.duplicate(overlay),
            None => store.thaw(self).item(0),
        }
    }

    /// The copy, which can be had in this way while the commons are open too.
    pub fn frozen(&self, store: &mut Store) -> &Frozen {
        match self.overlay() {
            Some(overlay) => self.copy.get_or_init(|| store.freeze_overlay(overlay)),
            None => self,
        }
    }

    /// About how many cells its copy has.
    pub fn size(&self) -> usize {
        match &self.shared {
            Some((overlay, _)) => overlay.size as usize,
            None => Frozen::size(self),
        }
    }

    /// The memory that it takes beside what it shares.
    pub fn own_bytes(&self) -> usize {
        match &self.shared {
            Some((overlay, _)) => overlay.cells as usize * size_of::<Cell>(),
            None => self.bytes(),
        }
    }
}

impl From<Frozen> for Held {
    fn from(copy: Frozen) -> Held {
        Held {
            copy: copy.into(),
            shared: None,
        }
    }
}

impl Deref for Held {
    type Target = Frozen;

    fn deref(&self) -> &Frozen {
        self.copy.get_or_init(|| match &self.shared {
            Some((overlay, commons)) => commons.copy(*overlay),
            None => unreachable!("what is not shared is made of a copy"),
        })
    }
}

impl std::fmt::Debug for Held {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        self.copy.fmt(out)
    }
}

impl Store<'_> {
    /// Sets aside the cells added since a mark, and after them the list of changes to older ones.
    fn keep(&mut self, since: Mark, root: Node, size: usize) -> Option<Overlay> {
        let first = Cell::link(Node(since.cells));
        let added = &self.cells[since.cells as usize..];
        if added.len() > 2 * size + SPARE_CELLS {
            return None;
        }
        // The cells will come to lie after those that have been set aside before.
        let earlier = self.kept.len();
        let shift = Cell::link(Node(earlier as u32)).0;
        let moved = |cell: Cell| {
            let moves = cell.is_link() && cell.0 >= first.0;
            Cell(cell.0 + if moves { shift } else { 0 })
        };
        self.kept.extend_from_slice(added);
        let list = self.kept.len();
        let trail = &self.trail[since.trail as usize..];
        self.kept.resize(list + 2 * trail.len(), Cell(0));
        // Without a branch: each change is written, and overwritten by the next unless its cell is old.
        let changes = self.kept[list..].as_chunks_mut::<2>().0;
        let mut count = 0;
        for &(node, _) in trail {
            changes[count] = [Cell::link(node), self.cells[node.number()]];
            count += usize::from(node.0 < since.cells);
        }
        self.kept.truncate(list + 2 * count);
        if earlier > 0 {
            for cell in &mut self.kept[earlier..] {
                *cell = moved(*cell);
            }
        }
        if count > MOST_CHANGES.min(size / CELLS_PER_CHANGE) {
            self.kept.truncate(earlier);
            return None;
        }
        Some(Overlay {
            root: moved(Cell::link(root)).target(),
            changes: Node(since.cells + list as u32),
            count: count as u32,
            cells: (self.kept.len() - earlier) as u32,
            size: size as u32,
        })
    }

    /// Like [`Store::rollback`], but the cells of the structures that were kept since `mark` stay.
    #[inline]
    pub fn rollback_keeping(&mut self, mark: Mark) {
        self.rollback(mark);
        if !self.kept.is_empty() {
            self.cells.append(&mut self.kept);
        }
    }

    /// Makes the changes of an overlay, and returns its root.
    fn lay(&mut self, overlay: Overlay) -> Node {
        // Every cell that is changed is older than the list.
        let (older, list) = self.cells.split_at_mut(overlay.changes.number());
        let changes = list[..2 * overlay.count as usize].as_chunks::<2>().0;
        self.trail.extend(changes.iter().map(|&[address, cell]| {
            let old = std::mem::replace(&mut older[address.target().number()], cell);
            (address.target(), old)
        }));
        overlay.root
    }

    /// Copies the cells of an overlay that has no changes, and no links to older cells.
    fn duplicate(&mut self, overlay: Overlay) -> Node {
        let start = (overlay.changes.0 - overlay.cells) as usize;
        let end = self.cells.len();
        self.cells
            .extend_from_within(start..overlay.changes.number());
        let shift = Cell::link(Node::from_number(end - start)).0;
        for cell in &mut self.cells[end..] {
            cell.0 += if cell.is_link() { shift } else { 0 };
        }
        Node::from_number(overlay.root.number() + end - start)
    }

    fn freeze_overlay(&mut self, overlay: Overlay) -> Frozen {
        self.trying(|store| {
            let root = store.lay(overlay);
            store.freeze(&[root])
        })
    }
}
