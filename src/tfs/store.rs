//! The arena in which structures are built and changed, with undo.

use super::{Cell, Content, Feature, Signature, Type};
use crate::syntax::{Atom, atom};

/// The address of a node. It stays good until the store is rolled back past it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Debug)]
pub struct Node(pub(super) u32);

impl Node {
    /// The address of no structure.
    pub const NOWHERE: Node = Node(0);

    /// A number in the place of an address, for registers that count.
    pub fn from_number(number: usize) -> Node {
        Node(number as u32)
    }

    /// The inverse of [`Node::from_number`].
    pub fn number(self) -> usize {
        self.0 as usize
    }

    /// Item `index` of the tuple, or slot `index` of the expanded node, at this address.
    #[inline]
    pub fn item(self, index: usize) -> Node {
        Node(self.0 + 1 + index as u32)
    }

    /// Argument `index` of the compound term at this address.
    #[inline]
    pub fn argument(self, index: usize) -> Node {
        self.item(index + 1)
    }
}

/// A state of the store to come back to.
#[derive(Clone, Copy)]
pub struct Mark {
    pub(super) cells: u32,
    pub(super) trail: u32,
}

/// A change that goals may be waiting for.
#[derive(Clone, Copy, Debug)]
pub enum Event {
    /// The node with this list of waiting goals has changed.
    Woken(Node),
    /// `node` is of type `now`, and has met the constraints of the types in `had` only.
    Promoted {
        node: Node,
        had: [Type; 2],
        now: Type,
    },
}

/// Nodes in one arena. Changes are destructive and recorded, so a failure allocates nothing that stays.
pub struct Store<'s> {
    pub signature: &'s Signature,
    /// What has happened since the solver last looked.
    pub events: Vec<Event>,
    pub(super) cells: Vec<Cell>,
    pub(super) trail: Vec<(Node, Cell)>,
    /// Cells that are to outlast a rollback.
    pub(super) kept: Vec<Cell>,
    pub(super) jobs: Vec<super::unify::Job>,
    /// The node at which the last unification failed, and what it could not take.
    pub(super) conflict: (Node, Cell),
    /// While clashes are being tolerated, the cell that counts how many more may be.
    pub(super) tolerance: Option<(Node, super::Waivable)>,
    /// While explaining, where each value comes from.
    pub trace: Option<Box<super::trace::Trace>>,
    pub(super) copies: super::copying::Copies,
    pub(super) visits: super::cycles::Visits,
}

impl<'s> Store<'s> {
    /// An empty store.
    pub fn new(signature: &'s Signature) -> Store<'s> {
        Store {
            signature,
            events: Vec::new(),
            cells: vec![Cell::NIL],
            trail: Vec::new(),
            kept: Vec::new(),
            jobs: Vec::new(),
            conflict: (Node(0), Cell::NIL),
            tolerance: None,
            trace: None,
            copies: Default::default(),
            visits: Default::default(),
        }
    }

    /// The memory in use, in bytes.
    pub fn bytes(&self) -> usize {
        self.cells.len() * 8 + self.trail.len() * 8
    }

    /// The present state.
    #[inline]
    pub fn mark(&self) -> Mark {
        Mark {
            cells: self.cells.len() as u32,
            trail: self.trail.len() as u32,
        }
    }

    /// Undoes all that was done since `mark`.
    #[inline]
    pub fn rollback(&mut self, mark: Mark) {
        for &(node, cell) in self.trail[mark.trail as usize..].iter().rev() {
            self.cells[node.0 as usize] = cell;
        }
        self.trail.truncate(mark.trail as usize);
        self.cells.truncate(mark.cells as usize);
        self.events.clear();
    }

    /// How many changes can be undone: a measure of how far an attempt has come.
    pub fn changes(&self) -> usize {
        self.trail.len()
    }

    /// Runs `attempt` and undoes it.
    pub fn trying<R>(&mut self, attempt: impl FnOnce(&mut Self) -> R) -> R {
        let mark = self.mark();
        let events = std::mem::take(&mut self.events);
        let result = attempt(self);
        self.rollback(mark);
        self.events = events;
        result
    }

    #[inline]
    pub(super) fn cell(&self, node: Node) -> Cell {
        self.cells[node.0 as usize]
    }

    #[inline]
    pub(super) fn set(&mut self, node: Node, cell: Cell) {
        let old = std::mem::replace(&mut self.cells[node.0 as usize], cell);
        self.trail.push((node, old));
    }

    #[inline]
    pub(super) fn follow(&self, mut node: Node) -> (Node, Cell) {
        loop {
            let cell = self.cell(node);
            if !cell.is_link() {
                return (node, cell);
            }
            node = cell.target();
        }
    }

    /// The address at which a node now is. Two nodes are shared if theirs is the same.
    #[inline]
    pub fn resolve(&self, node: Node) -> Node {
        self.follow(node).0
    }

    /// A new node of one cell.
    #[inline]
    pub fn push(&mut self, cell: Cell) -> Node {
        self.cells.push(cell);
        Node(self.cells.len() as u32 - 1)
    }

    /// A new node about which nothing is known.
    #[inline]
    pub fn fresh(&mut self) -> Node {
        self.push(Cell::ANY)
    }

    /// A new tuple.
    pub fn tuple(&mut self, items: impl IntoIterator<Item = Cell>) -> Node {
        let tuple = self.fresh();
        self.cells.extend(items);
        self.cells[tuple.0 as usize] = Cell::tuple(self.cells.len() - tuple.0 as usize - 1);
        tuple
    }

    /// A new compound term.
    pub fn compound(&mut self, name: Atom, arguments: impl IntoIterator<Item = Cell>) -> Node {
        self.tuple(std::iter::once(Cell::atom(name)).chain(arguments))
    }

    /// A new Prolog list.
    pub fn list(&mut self, items: impl IntoIterator<Item = Cell>) -> Node {
        let cons = Cell::atom(atom!("."));
        let list = Node(self.cells.len() as u32);
        for item in items {
            // Each pair is followed by the rest of the list.
            let rest = Cell::link(Node(self.cells.len() as u32 + 4));
            self.cells
                .extend_from_slice(&[Cell::tuple(3), cons, item, rest]);
        }
        self.push(Cell::atom(atom!("[]")));
        list
    }

    /// The items that a Prolog list begins with, and what follows them. A cyclic list is cut short.
    pub fn list_items(&self, mut list: Node) -> (Vec<Node>, Node) {
        let cons = Cell::atom(atom!("."));
        let mut items = Vec::with_capacity(16);
        while let (pair, header) = self.follow(list)
            && header == Cell::tuple(3)
            && self.cell(pair.item(0)) == cons
            && items.len() < self.cells.len()
        {
            items.push(pair.argument(0));
            list = pair.argument(1);
        }
        (items, list)
    }

    /// How many items the tuple at this address has.
    pub fn tuple_length(&self, tuple: Node) -> usize {
        self.cell(tuple).length()
    }

    /// What a node holds.
    #[inline]
    pub fn content(&self, node: Node) -> Content {
        match self.follow(node) {
            (_, cell) if cell.is_typed() => Content::Typed(cell.ty()),
            (_, cell) if cell.is_constant() => Content::Constant(cell),
            (node, cell) => {
                let name = self
                    .cell(node.item(0))
                    .as_atom()
                    .unwrap_or_else(|| atom!("$tuple"));
                Content::Compound(name, cell.length() - 1)
            }
        }
    }

    /// The type of a node, unless it is a Prolog term.
    #[inline]
    pub fn type_of(&self, node: Node) -> Option<Type> {
        let cell = self.follow(node).1;
        cell.is_typed().then(|| cell.ty())
    }

    /// A node's address if it is expanded, and its type; for a Prolog term, the most general one.
    #[inline]
    pub fn glance(&self, node: Node) -> (Node, Type) {
        let (node, cell) = self.follow(node);
        let address = if cell.is_expanded() {
            node
        } else {
            Node::NOWHERE
        };
        (
            address,
            if cell.is_typed() {
                cell.ty()
            } else {
                Type::BOT
            },
        )
    }

    /// The slots of an expanded node, or the arguments of a compound term.
    pub fn children(
        &self,
        node: Node,
    ) -> impl DoubleEndedIterator<Item = Node> + ExactSizeIterator + use<> {
        let (node, cell) = self.follow(node);
        let range = match cell {
            _ if cell.is_expanded() => 0..self.signature.arity(cell.ty()),
            _ if cell.is_tuple() => 1..cell.length(),
            _ => 0..0,
        };
        range.map(move |index| node.item(index))
    }

    /// The value of a feature if the node has it and is expanded. Changes nothing.
    #[inline]
    pub fn peek(&self, node: Node, feature: Feature) -> Option<Node> {
        let (node, cell) = self.follow(node);
        if cell.is_expanded() {
            self.signature
                .slot_number(cell.ty(), feature)
                .map(|slot| node.item(slot))
        } else {
            None
        }
    }

    /// The value of a feature, after giving the node a type that has it.
    #[inline(never)]
    pub fn feature(&mut self, node: Node, feature: Feature) -> Option<Node> {
        let value = match self.peek(node, feature) {
            Some(value) => value,
            None => self.slot(node, feature)?,
        };
        if self.follow(value).1 == Cell::ANY {
            let ty = self.follow(node).1.ty();
            let restriction =
                self.signature.slots(ty)[self.signature.slot_number(ty, feature)?].restriction;
            self.add_type(value, restriction);
        }
        Some(value)
    }

    /// Like [`Store::feature`], but an untouched value stays untouched.
    pub(super) fn slot(&mut self, node: Node, feature: Feature) -> Option<Node> {
        let has_feature = self
            .type_of(node)
            .is_some_and(|ty| self.signature.slot_number(ty, feature).is_some());
        if !has_feature && !self.add_type(node, self.signature.introducer(feature)) {
            return None;
        }
        let node = self.expand(node);
        self.peek(node, feature)
    }

    /// The Prolog term inside a node of a type that holds one, after giving it that type.
    pub fn wrapped(&mut self, node: Node, wrapper: Type) -> Option<Node> {
        self.add_type(node, wrapper)
            .then(|| self.expand(node).item(0))
    }

    /// A new node of a type that holds a Prolog term, with that term.
    pub fn wrap(&mut self, wrapper: Type, term: Node) -> Node {
        let node = self.push(Cell::header(wrapper, true, false));
        self.push(Cell::link(term));
        node
    }

    /// A new node that shares all its values with `node`, but of the `omitted` features knows nothing.
    pub fn without(&mut self, node: Node, omitted: &[Feature]) -> Node {
        let node = self.expand(node);
        let cell = self.cell(node);
        if !cell.is_expanded() {
            return node;
        }
        let copy = self.push(Cell::header(cell.ty(), true, false));
        for (number, slot) in self.signature.slots(cell.ty()).iter().enumerate() {
            let is_omitted = omitted.contains(&slot.feature);
            self.push(if is_omitted {
                Cell::ANY
            } else {
                Cell::link(node.item(number))
            });
        }
        copy
    }

    /// Gives a typed node its slots, and returns its address.
    pub fn expand(&mut self, node: Node) -> Node {
        let (node, cell) = self.follow(node);
        if !cell.is_typed() || cell.is_expanded() || self.signature.arity(cell.ty()) == 0 {
            return node;
        }
        let expanded = self.push_expanded(Cell::header(cell.ty(), true, cell.is_watched()));
        if cell.is_watched() {
            self.push(Cell::link(node.item(0)));
        }
        self.set(node, Cell::link(expanded));
        expanded
    }

    /// A new node with this header, and slots that are untouched.
    #[inline(always)]
    pub(super) fn push_expanded(&mut self, header: Cell) -> Node {
        let expanded = self.push(header);
        let slots = self.signature.slots(header.ty());
        // A type is constrained if any of its values is.
        if self.signature.is_constrained(header.ty()) {
            for slot in slots {
                self.push_fresh(slot.fresh);
            }
        } else {
            self.cells.extend(slots.iter().map(|slot| slot.fresh));
        }
        expanded
    }

    #[inline]
    pub(super) fn push_fresh(&mut self, fresh: Cell) {
        let node = self.push(fresh);
        if self.signature.is_constrained(fresh.ty()) {
            self.events.push(Event::Promoted {
                node,
                had: [Type::BOT; 2],
                now: fresh.ty(),
            });
        }
    }

    /// Where a watched node keeps its list of waiting goals.
    pub(super) fn watch_list(&self, node: Node, cell: Cell) -> Node {
        node.item(if cell.is_expanded() {
            self.signature.arity(cell.ty())
        } else {
            0
        })
    }

    /// A goal that can wait: a tuple of a flag that says it has been woken, and `parts`.
    pub fn suspension(&mut self, parts: impl IntoIterator<Item = Cell>) -> Node {
        self.tuple(std::iter::once(Cell::NIL).chain(parts))
    }

    /// Has `suspension` woken when `node` gets another type or becomes another node.
    pub fn watch(&mut self, node: Node, suspension: Node) {
        let (node, cell) = self.follow(node);
        if cell.is_watched() {
            let list = self.watch_list(node, cell);
            let link = self.tuple([Cell::link(suspension), self.cell(list)]);
            self.set(list, Cell::link(link));
        } else if cell.is_typed() {
            let link = self.tuple([Cell::link(suspension), Cell::NIL]);
            let slots = self.children(node);
            let watched = self.push(Cell::header(cell.ty(), cell.is_expanded(), true));
            self.cells.extend(slots.chain([link]).map(Cell::link));
            self.set(node, Cell::link(watched));
        }
    }

    /// The goals on a list that are still waiting, newest first.
    pub fn waiting(&self, list: Node) -> impl Iterator<Item = Node> {
        let links = std::iter::successors(Some(self.resolve(list)), |link| {
            self.cell(*link)
                .is_tuple()
                .then(|| self.resolve(link.item(1)))
        });
        let suspensions = links
            .filter(|link| self.cell(*link).is_tuple())
            .map(|link| self.resolve(link.item(0)));
        suspensions.filter(|suspension| self.cell(suspension.item(0)) == Cell::NIL)
    }

    /// The goals that wait on a node.
    pub fn waiting_on(&self, node: Node) -> impl Iterator<Item = Node> {
        let (node, cell) = self.follow(node);
        cell.is_watched()
            .then(|| self.waiting(self.watch_list(node, cell)))
            .into_iter()
            .flatten()
    }

    /// Notes that a goal no longer waits, on whichever nodes it did.
    pub fn retire(&mut self, suspension: Node) {
        self.set(suspension.item(0), Cell::count(1));
    }
}
