//! A record of which description gave each node its value. It is kept only while explaining.

use super::{Cell, Clash, Node, Store};
use crate::syntax::Span;
use rustc_hash::FxHashMap;

/// Where a value comes from.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash, Debug)]
pub struct Site {
    /// The description that has the value, or else the whole item.
    pub span: Span,
    /// The entry or rule that was being applied, by the number that its caller gave it.
    pub item: u32,
    /// The principle that was at work, by the number of its block.
    pub principle: Option<u32>,
}

/// A value that was given to a node.
#[derive(Clone, Copy, Debug)]
pub struct Note {
    pub node: Node,
    pub value: Cell,
    pub site: Site,
}

/// A clash that was let pass.
#[derive(Clone, Debug)]
pub struct Waiver {
    pub clash: Clash,
    /// Where its two values come from, if that is known.
    pub sites: [Option<Site>; 2],
    /// Where they met.
    pub met: Site,
}

enum Step {
    Note(Note),
    Waiver(Box<Waiver>),
}

/// The notes and waivers on the way to the store's present state.
pub struct Trace {
    /// The description that is being applied.
    pub site: Site,
    /// The item as a whole, to which is owed what no description does.
    item: Site,
    /// Where the paths of clashes start.
    pub roots: Vec<Node>,
    steps: Vec<Step>,
    /// The cell that counts the steps that hold. Backtracking restores it, and so forgets the later ones.
    length: Node,
}

impl Store<'_> {
    /// Begins a trace. Take it away before the store is rolled back past this call.
    pub fn start_trace(&mut self, site: Site) {
        let length = self.push(Cell::count(0));
        self.trace = Some(Box::new(Trace {
            site,
            item: site,
            roots: Vec::new(),
            steps: Vec::new(),
            length,
        }));
    }

    /// Notes that no description is being applied, as when a rule takes a daughter.
    pub fn leave_description(&mut self) {
        if let Some(trace) = &mut self.trace {
            trace.site = trace.item;
        }
    }

    fn steps(&self) -> &[Step] {
        match &self.trace {
            Some(trace) => &trace.steps[..self.cell(trace.length).as_small().unwrap_or(0) as usize],
            None => &[],
        }
    }

    fn record(&mut self, step: Step) {
        let length = self.steps().len();
        let Some(trace) = &mut self.trace else { return };
        trace.steps.truncate(length);
        trace.steps.push(step);
        let counter = trace.length;
        self.set(counter, Cell::count(length as u32 + 1));
    }

    /// The values that have been given, oldest first.
    pub fn notes(&self) -> impl DoubleEndedIterator<Item = &Note> {
        self.steps().iter().filter_map(|step| match step {
            Step::Note(note) => Some(note),
            Step::Waiver(_) => None,
        })
    }

    /// The clashes that have been let pass, oldest first.
    pub fn waivers(&self) -> impl Iterator<Item = &Waiver> {
        self.steps().iter().filter_map(|step| match step {
            Step::Waiver(waiver) => Some(&**waiver),
            Step::Note(_) => None,
        })
    }

    /// Notes that the description in hand has given a node a type or a constant.
    pub fn note(&mut self, node: Node, value: Cell) {
        if let Some(site) = self.trace.as_ref().map(|trace| trace.site) {
            self.record(Step::Note(Note { node, value, site }));
        }
    }

    /// The same, for the description at `span`.
    pub fn note_at(&mut self, span: Span, node: Node, value: Cell) {
        if let Some(trace) = &mut self.trace {
            trace.site.span = span;
            self.note(node, value);
        }
    }

    /// Puts every value of a structure down to the item in hand.
    pub fn note_all(&mut self, root: Node) {
        for (node, value) in self.values_under(root) {
            self.note(node, value);
        }
    }

    /// The nodes of a structure or term that have a type or a constant, each with that.
    pub fn values_under(&self, root: Node) -> Vec<(Node, Cell)> {
        let mut nodes = Vec::from_iter(self.counterparts(root, root).into_keys());
        nodes.sort_unstable();
        nodes
            .into_iter()
            .filter_map(|node| Some((node, self.value_of(node)?)))
            .collect()
    }

    /// Takes in notes that [`Store::notes_for`] made for a copy, which has now been thawed at `tuple`.
    pub fn adopt(&mut self, tuple: Node, notes: &[Note]) {
        for note in notes {
            self.record(Step::Note(Note {
                node: Node(tuple.0 + note.node.0),
                ..*note
            }));
        }
    }

    /// The notes on the structure at `root`, as notes on the like structure that was thawed at `tuple`.
    /// What only that one has is put down to `otherwise`.
    pub fn notes_for(&self, root: Node, tuple: Node, otherwise: Site) -> Vec<Note> {
        let images = self.counterparts(root, tuple.item(0));
        let within = |node: Node| Node(node.0 - tuple.0);
        let mut notes = Vec::new();
        let constants: FxHashMap<Cell, Node> = images
            .values()
            .map(|image| (self.cell(*image), *image))
            .filter(|(cell, _)| cell.is_constant())
            .collect();
        for note in self.notes() {
            // A constant is copied from node to node, so it is known by its value.
            let image = images
                .get(&self.resolve(note.node))
                .or(constants.get(&note.value));
            notes.extend(image.map(|image| Note {
                node: within(*image),
                ..*note
            }));
        }
        for (own, image) in &images {
            if let Some(value) = self
                .value_of(*image)
                .filter(|value| Some(*value) != self.value_of(*own))
            {
                notes.push(Note {
                    node: within(*image),
                    value,
                    site: otherwise,
                });
            }
        }
        notes
    }

    /// A node's type or constant, unless nothing is known of it or it is a compound term.
    fn value_of(&self, node: Node) -> Option<Cell> {
        let cell = self.follow(node).1;
        let value = if cell.is_typed() {
            Cell::leaf(cell.ty())
        } else {
            cell
        };
        (value != Cell::ANY && !value.is_tuple()).then_some(value)
    }

    /// For each node under `own`, the node that has the same path under `image`.
    fn counterparts(&self, own: Node, image: Node) -> FxHashMap<Node, Node> {
        let mut images = FxHashMap::default();
        let mut pending = vec![(own, image)];
        while let Some((own, image)) = pending.pop() {
            if images
                .insert(self.resolve(own), self.resolve(image))
                .is_some()
            {
                continue;
            }
            // A value may be nowhere yet but in the arguments of a goal that waits.
            let goals = self.waiting_on(own).zip(self.waiting_on(image));
            pending.extend(
                goals.filter(|(a, b)| self.follow(a.item(1)).1 == self.follow(b.item(1)).1),
            );
            let Some(ty) = self.type_of(own) else {
                pending.extend(self.children(own).zip(self.children(image)));
                continue;
            };
            for (slot, value) in self.signature.slots(ty).iter().zip(self.children(own)) {
                pending.extend(self.peek(image, slot.feature).map(|there| (value, there)));
            }
        }
        images
    }

    /// Notes that the latest clash is being let pass.
    pub(super) fn note_waiver(&mut self) {
        let Some(trace) = &self.trace else { return };
        let (node, other) = self.conflict;
        let sites = if other.is_link() {
            let other = self.resolve(other.target());
            [
                self.site_of(node, self.cell(other)),
                self.site_of(other, self.cell(node)),
            ]
        } else {
            [self.site_of(node, other), Some(trace.site)]
        };
        let waiver = Waiver {
            clash: self.clash(&trace.roots),
            sites,
            met: trace.site,
        };
        self.record(Step::Waiver(Box::new(waiver)));
    }

    /// What gave a node the value that contradicts `other`.
    fn site_of(&self, node: Node, other: Cell) -> Option<Site> {
        let signature = self.signature;
        let own = self.cell(node);
        let on_node = || {
            self.notes()
                .filter(move |note| self.resolve(note.node) == node)
        };
        if own.is_constant() {
            let equal = || self.notes().find(|note| note.value == own);
            return on_node().next().or_else(equal).map(|note| note.site);
        }
        let contradicts = |ty| !other.is_typed() || signature.join(ty, other.ty()).is_none();
        let is_typed = |note: &&Note| note.value.is_typed();
        let stated = on_node()
            .filter(is_typed)
            .find(|note| contradicts(note.value.ty()));
        // The signature gives a value to the features of a type, so the type's site is the value's.
        let restricts = |note: &&Note| {
            signature.slots(note.value.ty()).iter().any(|slot| {
                let value = self
                    .peek(note.node, slot.feature)
                    .map(|value| self.follow(value));
                value.is_some_and(|(value, cell)| value == node || cell == other)
                    && contradicts(slot.restriction)
            })
        };
        stated
            .or_else(|| self.notes().filter(is_typed).find(restricts))
            // Several values together may be at fault, of which the last completed the contradiction.
            .or_else(|| on_node().next_back())
            .map(|note| note.site)
    }
}
