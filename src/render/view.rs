//! What is shown of some structures: tags, unfilling and feature order are all decided here.

use crate::conventions::Conventions;
use crate::solve::{Program, Residue};
use crate::syntax::{Atom, Operators, Style, Term, atom, deep};
use crate::tfs::{Cell, Content, Feature, Node, Outside, Store, Type};
use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

/// The user's choices about display.
#[derive(Clone, Debug, Default)]
pub struct Look {
    /// Whether to show features whose values say nothing beyond the signature.
    pub filled: bool,
    /// Whether lists are shown by their features, as ALE prints them, and not in angle brackets.
    pub lists_as_matrices: bool,
    pub hidden_features: FxHashSet<Atom>,
    pub hidden_types: FxHashSet<Atom>,
    /// Features in the order in which they are shown. Without one, they come as they were declared.
    pub order: IndexSet<Atom>,
}

/// An item's place in its sheet.
pub type ItemId = usize;

/// A value as it is shown.
#[derive(Clone, Debug, PartialEq)]
pub struct Item {
    /// The number of a value that occurs more than once.
    pub tag: Option<usize>,
    pub shape: Shape,
}

/// The kinds of value.
#[derive(Clone, Debug, PartialEq)]
pub enum Shape {
    /// A value that has been shown before; only its tag is given.
    Repeat,
    /// A type, unless it is hidden, and features.
    Matrix(Option<Atom>, Vec<(Atom, ItemId)>),
    /// Items, and the rest if the list is not known to end with them.
    List(Vec<ItemId>, Option<ItemId>),
    /// One of the sheet's Prolog terms.
    Term(usize),
}

/// The text of a Prolog term.
#[derive(Clone, Debug, PartialEq)]
pub struct Printed {
    pub text: String,
    /// Whether a hook printed it, so that it may hold HTML.
    pub is_markup: bool,
}

impl Printed {
    /// The text without any markup.
    pub fn plain(&self) -> String {
        if self.is_markup {
            super::without_markup(&self.text)
        } else {
            self.text.clone()
        }
    }
}

/// A goal or an inequation that still waits.
#[derive(Clone, Debug, PartialEq)]
pub struct Waiting {
    /// What the goal is part of; nothing for an inequation.
    pub origin: Option<String>,
    pub arguments: Vec<ItemId>,
}

/// Structures that are shown together, and so share their tags and variables.
#[derive(Clone, Debug, PartialEq)]
pub struct Sheet {
    pub conventions: &'static Conventions,
    pub items: Vec<Item>,
    pub roots: Vec<ItemId>,
    pub terms: Vec<Term>,
    pub printed: Vec<Printed>,
    pub waiting: Vec<Waiting>,
    /// What printing hooks, or fitting them to the screen, made of roots, and of the inequations that begin with these items.
    pub portrayed: FxHashMap<ItemId, String>,
}

impl Sheet {
    /// A sheet with nothing on it.
    pub fn empty(conventions: &'static Conventions) -> Sheet {
        let (items, roots, terms, printed, waiting, portrayed) = Default::default();
        Sheet {
            conventions,
            items,
            roots,
            terms,
            printed,
            waiting,
            portrayed,
        }
    }

    /// How many values lie inside one another at most.
    pub fn depth(&self) -> usize {
        // An item comes after those inside it.
        let mut depths: Vec<usize> = Vec::new();
        for Item { shape, .. } in &self.items {
            let inner = match shape {
                Shape::Matrix(_, features) => features.iter().map(|(_, id)| depths[*id]).max(),
                Shape::List(items, tail) => items.iter().chain(tail).map(|id| depths[*id]).max(),
                Shape::Repeat | Shape::Term(_) => None,
            };
            depths.push(inner.map_or(0, |depth| depth + 1));
        }
        depths.into_iter().max().unwrap_or(0)
    }

    /// The view of the structures at `roots`.
    pub fn new(
        store: &mut Store,
        roots: &[Node],
        program: &Program,
        look: &Look,
        operators: &Operators,
    ) -> Sheet {
        Sheet::among(store, roots, &[], program, look, operators)
    }

    /// The same, with the tags that the nodes have among all the structures at `company`.
    pub fn among(
        store: &mut Store,
        roots: &[Node],
        company: &[Node],
        program: &Program,
        look: &Look,
        operators: &Operators,
    ) -> Sheet {
        store.trying(|store| {
            let conventions = store.signature.conventions;
            let mut viewer = Viewer::new(store, look);
            let residue = viewer.count_uses(roots, program);
            if !company.is_empty() {
                viewer.number_tags(company, program);
            }
            viewer.sheet.roots = roots.iter().map(|root| viewer.show(*root)).collect();
            for Residue {
                is_inequation,
                origin,
                arguments,
                ..
            } in residue
            {
                let arguments = arguments
                    .into_iter()
                    .map(|argument| viewer.show(argument))
                    .collect();
                viewer.sheet.waiting.push(Waiting {
                    origin: (!is_inequation).then_some(origin.name),
                    arguments,
                });
            }
            let mut sheet = viewer.sheet;
            let priority = conventions.layout.term_priority;
            let text =
                |term: &Term| Style::plain(operators).write_operand(&lettered(term), priority);
            let print = |term: &Term| Printed {
                text: text(term),
                is_markup: false,
            };
            sheet.printed = sheet.terms.iter().map(print).collect();
            sheet
        })
    }
}

/// For each of the structures at `company`, the tags that [`Sheet::among`] gives to its nodes.
pub fn tags_within(
    store: &mut Store,
    company: &[Node],
    program: &Program,
    look: &Look,
) -> Vec<Vec<usize>> {
    store.trying(|store| {
        let mut viewer = Viewer::new(store, look);
        viewer.number_tags(company, program);
        let mut all = Vec::new();
        for root in company {
            viewer.uses.clear();
            viewer.count_uses(&[*root], program);
            all.push(
                viewer
                    .uses
                    .keys()
                    .filter_map(|node| viewer.tags.get(node))
                    .copied()
                    .collect(),
            );
        }
        all
    })
}

/// A term whose variables are written `A`, `B`, and so on.
pub fn lettered(term: &Term) -> Term {
    term.rewrite(&mut |term| term.as_var().map(|id| Term::new("$VAR", [Term::int(id)])))
}

struct Viewer<'a, 's> {
    store: &'a mut Store<'s>,
    look: &'a Look,
    sheet: Sheet,
    uses: IndexMap<Node, usize, FxBuildHasher>,
    tags: FxHashMap<Node, usize>,
    /// The nodes with a tag whose values are on the sheet already.
    shown: FxHashSet<Node>,
    outside: Outside,
    /// The types being filled out of nothing, which must not be filled again inside themselves.
    unfolding: Vec<Type>,
}

impl<'a, 's> Viewer<'a, 's> {
    fn new(store: &'a mut Store<'s>, look: &'a Look) -> Viewer<'a, 's> {
        Viewer {
            sheet: Sheet::empty(store.signature.conventions),
            store,
            look,
            uses: IndexMap::default(),
            tags: FxHashMap::default(),
            shown: FxHashSet::default(),
            outside: Outside::default(),
            unfolding: Vec::new(),
        }
    }

    /// Gives out the tags of some structures beforehand, so that they are the same whichever is shown.
    fn number_tags(&mut self, company: &[Node], program: &Program) {
        self.uses.clear();
        self.count_uses(company, program);
        let first = self.store.signature.conventions.layout.first_tag;
        let shared = self
            .uses
            .keys()
            .filter(|node| self.is_shared(**node) && self.takes_tag(**node));
        self.tags = shared.copied().zip(first..).collect();
    }

    /// The visible features of an expanded node, in order, with their values and restrictions.
    fn features(&self, node: Node, ty: Type) -> Vec<(Atom, Node, Type)> {
        let signature = self.store.signature;
        let all = signature.slots(ty).iter().zip(self.store.children(node));
        let all = all.map(|(slot, value)| {
            (
                signature.feature_name(slot.feature),
                value,
                slot.restriction,
            )
        });
        let mut visible: Vec<_> = all
            .filter(|(name, ..)| !self.look.hidden_features.contains(name))
            .collect();
        visible.sort_by_key(|(name, ..)| self.look.order.get_index_of(name));
        visible
    }

    /// Counts the ways in which each node is reached, and returns the goals that wait on any.
    fn count_uses(&mut self, roots: &[Node], program: &Program) -> Vec<Residue> {
        let mut pending = roots.to_vec();
        let mut suspensions = IndexSet::new();
        let mut residue = Vec::new();
        loop {
            while let Some(node) = pending.pop() {
                let is_term = self.store.type_of(node) == Some(self.store.signature.term_type);
                let node = if is_term {
                    self.store.expand(node)
                } else {
                    self.store.resolve(node)
                };
                let uses = self.uses.entry(node).or_default();
                *uses += 1;
                if *uses == 1 {
                    let mut waiting: Vec<Node> = self.store.waiting_on(node).collect();
                    // The order in which goals came to wait differs between the fast path and the plain one.
                    waiting.sort_by_cached_key(|one| {
                        Residue::of(*one, self.store, program).origin.name
                    });
                    suspensions.extend(waiting);
                    match self.store.type_of(node) {
                        Some(ty) => pending.extend(
                            self.features(node, ty)
                                .into_iter()
                                .rev()
                                .map(|(_, value, _)| value),
                        ),
                        None => pending.extend(self.store.children(node)),
                    }
                } else if *uses == 2 && self.store.type_of(node).is_none() {
                    // A Prolog list has no tag, so its items are shown again.
                    pending.extend(self.store.children(node));
                }
            }
            let Some(&next) = suspensions.get_index(residue.len()) else {
                return residue;
            };
            residue.push(Residue::of(next, self.store, program));
            pending.extend(&residue[residue.len() - 1].arguments);
        }
    }

    fn is_shared(&self, node: Node) -> bool {
        self.uses
            .get(&self.store.resolve(node))
            .is_some_and(|uses| *uses > 1)
    }

    fn add(&mut self, tag: Option<usize>, shape: Shape) -> ItemId {
        self.sheet.items.push(Item { tag, shape });
        self.sheet.items.len() - 1
    }

    fn takes_tag(&self, node: Node) -> bool {
        let signature = self.store.signature;
        let ty = self.store.type_of(node);
        let is_nil =
            |items| self.store.content(items) == Content::Constant(Cell::atom(atom!("[]")));
        let layout = &signature.conventions.layout;
        let is_empty_list = ty == signature.lists.map(|lists| lists.empty)
            || ty == signature.wrapped_list && self.store.children(node).any(is_nil);
        match ty {
            // Variables show what bare Prolog terms share.
            None => false,
            Some(ty) if ty == signature.term_type => layout.tags_terms,
            Some(_) => layout.tags_empty_lists || !is_empty_list,
        }
    }

    fn show(&mut self, node: Node) -> ItemId {
        let node = self.store.resolve(node);
        let mut tag = None;
        if self.is_shared(node) && self.takes_tag(node) {
            let next = self.store.signature.conventions.layout.first_tag + self.tags.len();
            tag = Some(*self.tags.entry(node).or_insert(next));
            if !self.shown.insert(node) {
                return self.add(tag, Shape::Repeat);
            }
        }
        let shape = deep(|| self.shape(node));
        self.add(tag, shape)
    }

    fn shape(&mut self, node: Node) -> Shape {
        let signature = self.store.signature;
        let lists = signature.lists.filter(|_| !self.look.lists_as_matrices);
        let Some(ty) = self.store.type_of(node) else {
            return self.prolog_list(node).unwrap_or_else(|| self.term(node));
        };
        match lists {
            _ if ty == signature.term_type => {
                let inside = self.store.expand(node).item(0);
                self.term(inside)
            }
            _ if Some(ty) == signature.wrapped_list
                && let Some(list) = self
                    .store
                    .children(node)
                    .next()
                    .and_then(|items| self.prolog_list(items)) =>
            {
                list
            }
            Some(lists) if ty == lists.empty => Shape::List(Vec::new(), None),
            Some(lists) if ty == lists.cons => {
                let mut items = Vec::new();
                let mut rest = node;
                while self.store.type_of(rest) == Some(lists.cons)
                    && (items.is_empty() || !self.is_shared(rest))
                {
                    // Expanding moves a node, which must not lose its tag by that.
                    let mut part = |feature: Feature| {
                        self.store
                            .peek(rest, feature)
                            .unwrap_or_else(|| self.fresh_value(lists.cons, feature))
                    };
                    let head = part(lists.head);
                    let tail = part(lists.tail);
                    items.push(self.show(head));
                    rest = tail;
                }
                let ends = self.store.type_of(rest) == Some(lists.empty)
                    && (!signature.conventions.layout.tags_empty_lists || !self.is_shared(rest));
                Shape::List(items, (!ends).then(|| self.show(rest)))
            }
            _ => self.matrix(node, ty),
        }
    }

    fn fresh_value(&mut self, ty: Type, feature: Feature) -> Node {
        self.store.push(
            self.store
                .signature
                .restriction(ty, feature)
                .map_or(Cell::ANY, Cell::leaf),
        )
    }

    /// A Prolog list whose items are structures.
    fn prolog_list(&mut self, list: Node) -> Option<Shape> {
        let (items, tail) = self.store.list_items(list);
        let ends = self.store.content(tail) == Content::Constant(Cell::atom(atom!("[]")));
        let is_cyclic = matches!(self.store.content(tail), Content::Compound(..));
        (!is_cyclic && (ends || !items.is_empty())).then(|| {
            Shape::List(
                items.into_iter().map(|item| self.show(item)).collect(),
                (!ends).then(|| self.show(tail)),
            )
        })
    }

    fn term(&mut self, node: Node) -> Shape {
        let term = self.store.extract(node, &mut self.outside);
        let structure = |term: &Term| {
            let ty = self
                .store
                .type_of(self.outside[term.as_var()? as usize])
                .filter(|ty| *ty != Type::BOT)?;
            Some(Term::list([Term::atom(self.store.signature.type_name(ty))]))
        };
        self.sheet
            .terms
            .push(term.rewrite(&mut |term| structure(term)));
        Shape::Term(self.sheet.terms.len() - 1)
    }

    fn matrix(&mut self, node: Node, ty: Type) -> Shape {
        let signature = self.store.signature;
        let is_wrapper = Some(ty) == signature.wrapped_list;
        let unfolds = self.look.filled
            && self.store.children(node).len() == 0
            && !self.unfolding.contains(&ty);
        let node = if unfolds {
            self.store.push(Cell::leaf(ty))
        } else {
            node
        };
        let node = if unfolds {
            self.store.expand(node)
        } else {
            node
        };
        if unfolds {
            self.unfolding.push(ty);
        }
        let mut features = Vec::new();
        for (name, value, restriction) in
            self.features(node, ty).into_iter().filter(|_| !is_wrapper)
        {
            if self.look.filled
                && self.store.type_of(value) == Some(Type::BOT)
                && !self.is_shared(value)
            {
                self.store.add_type(value, restriction);
            }
            if self.look.filled || self.is_informative(value, restriction) {
                features.push((name, self.show(value)));
            }
        }
        self.unfolding
            .truncate(self.unfolding.len() - usize::from(unfolds));
        let mut name = signature.type_name(ty);
        let labels = signature.conventions.layout.type_labels;
        if let Some((_, label)) = labels.iter().find(|(known, _)| *known == name.name()) {
            name = Atom::new(label);
        }
        Shape::Matrix(
            (!self.look.hidden_types.contains(&name)).then_some(name),
            features,
        )
    }

    /// Whether a value says more than its feature's restriction. Without unfilling, all that was mentioned does.
    fn is_informative(&self, node: Node, restriction: Type) -> bool {
        let signature = self.store.signature;
        match self.store.type_of(node) {
            _ if self.is_shared(node) => true,
            Some(Type::BOT) => false,
            Some(ty) if ty == restriction && signature.conventions.layout.unfills => deep(|| {
                self.features(node, ty)
                    .into_iter()
                    .any(|(_, value, restriction)| self.is_informative(value, restriction))
            }),
            _ => true,
        }
    }
}
