//! Feature structures as the terms that Prolog sees, and back.
//!
//! The forms are those of [`TermForm`]. Levels come from appendix E of the PETFSG-II manual.

use super::{Cell, Content, Node, Store, Type, Variables};
use crate::conventions::TermForm;
use crate::syntax::{Atom, Term, atom, deep};
use rustc_hash::{FxHashMap, FxHashSet};

/// A term whose variables in `equations` stand for shared or cyclic subterms.
pub fn share(term: Term, equations: Vec<Term>) -> Term {
    if equations.is_empty() {
        term
    } else {
        Term::new("$shared", [term, Term::list(equations)])
    }
}

/// The inverse of [`share`].
pub fn unshare(term: &Term) -> (&Term, Vec<&Term>) {
    match term.infix("$shared") {
        Some((term, equations)) => (term, equations.items().unwrap_or_default()),
        None => (term, Vec::new()),
    }
}

impl Store<'_> {
    /// The Prolog term for a node.
    pub fn export(&mut self, root: Node) -> Term {
        self.trying(|store| {
            let encoded = store.fresh();
            let mut coder = Coder {
                store,
                done: FxHashMap::default(),
                pending: vec![(root, encoded)],
            };
            while let Some((node, target)) = coder.pending.pop() {
                coder.encode(node, target);
            }
            let (term, equations) = store.extract_shared(encoded);
            share(term, equations)
        })
    }

    /// The node for a Prolog term, unless the term is an ill-typed structure.
    pub fn import(&mut self, term: &Term) -> Option<Node> {
        let (term, equations) = unshare(term);
        let mut builder = Builder {
            store: self,
            variables: Variables::default(),
            built: FxHashMap::default(),
            ground: FxHashSet::default(),
        };
        let raw = builder.build(term);
        let equations: Vec<_> = equations
            .iter()
            .filter_map(|e| e.infix("="))
            .map(|(a, b)| (builder.build(a), builder.build(b)))
            .collect();
        let ground = builder.ground;
        if !equations
            .into_iter()
            .all(|(variable, value)| self.unify(variable, value))
        {
            return None;
        }
        let root = self.fresh();
        let mut coder = Coder {
            store: self,
            done: FxHashMap::default(),
            pending: vec![(raw, root)],
        };
        let mut variables = Vec::new();
        while let Some((raw, target)) = coder.pending.pop() {
            let raw = coder.store.resolve(raw);
            match (coder.store.content(raw), coder.done.get(&raw)) {
                (Content::Typed(_), _) => variables.push((raw, target)),
                (_, Some(&earlier)) => {
                    if !coder.store.unify(earlier, target) {
                        return None;
                    }
                }
                (_, None) => {
                    if !ground.contains(&raw) {
                        coder.done.insert(raw, target);
                    }
                    coder.decode(raw, target)?;
                }
            }
        }
        variables
            .into_iter()
            .all(|(variable, target)| self.unify(variable, target))
            .then_some(root)
    }

    /// Unifies a goal with an imported answer to it. The goal's own nodes are first merged and
    /// promoted as the answer says, so that they meet the constraints of their new types.
    pub fn impose(&mut self, goal: Node, answer: Node) -> bool {
        let mut pending = vec![(goal, answer)];
        let mut seen = FxHashSet::default();
        let mut typed = Vec::new();
        while let Some((own, image)) = pending.pop() {
            if !seen.insert(self.resolve(own)) {
                continue;
            }
            match (self.type_of(own), self.type_of(image)) {
                (Some(Type::BOT), _) => {}
                (Some(ty), Some(new)) => {
                    typed.push((own, self.resolve(image), new));
                    for (slot, value) in self.signature.slots(ty).iter().zip(self.children(own)) {
                        pending.extend(self.peek(image, slot.feature).map(|there| (value, there)));
                    }
                }
                _ => pending.extend(self.children(own).zip(self.children(image))),
            }
        }
        let mut first_with_image = FxHashMap::default();
        for &(own, image, _) in &typed {
            if !self.unify(*first_with_image.entry(image).or_insert(own), own) {
                return false;
            }
        }
        typed.into_iter().all(|(own, _, ty)| self.add_type(own, ty)) && self.unify(goal, answer)
    }
}

/// Builds a term so that subterms which are `==` are one node. Prolog cannot tell them apart, and
/// those with a variable in them can only have got to be equal by being shared.
struct Builder<'a, 's> {
    store: &'a mut Store<'s>,
    variables: Variables,
    built: FxHashMap<Vec<Cell>, Node>,
    ground: FxHashSet<Node>,
}

impl Builder<'_, '_> {
    fn build(&mut self, term: &Term) -> Node {
        if let Some(id) = term.as_var() {
            return *self
                .variables
                .entry(id)
                .or_insert_with(|| self.store.fresh());
        }
        let arguments: Vec<Node> = deep(|| {
            term.arguments()
                .iter()
                .map(|argument| self.build(argument))
                .collect()
        });
        let name = Cell::constant(term).or(term.indicator().map(|(name, _)| Cell::atom(name)));
        let cells: Vec<Cell> = name
            .into_iter()
            .chain(arguments.iter().copied().map(Cell::link))
            .collect();
        // Where structures have identities, only those tell what is shared.
        if self.store.signature.conventions.types.term_form == TermForm::IdentifiedLevels
            && term.infix("<&>").is_some()
        {
            return self.store.tuple(cells);
        }
        let node = *self
            .built
            .entry(cells)
            .or_insert_with_key(|cells| match cells.as_slice() {
                [constant] => self.store.push(*constant),
                _ => self.store.tuple(cells.iter().copied()),
            });
        if arguments
            .iter()
            .all(|argument| self.ground.contains(argument))
        {
            self.ground.insert(node);
        }
        node
    }
}

/// A translation under way: pairs of a node to translate and the blank node that gets the result.
struct Coder<'a, 's> {
    store: &'a mut Store<'s>,
    done: FxHashMap<Node, Node>,
    pending: Vec<(Node, Node)>,
}

impl Coder<'_, '_> {
    fn compound(&mut self, name: Atom, arguments: impl IntoIterator<Item = Cell>) -> Cell {
        Cell::link(self.store.compound(name, arguments))
    }

    /// A cell that will hold the translation of `node`.
    fn later(&mut self, node: Node) -> Cell {
        let target = self.store.fresh();
        self.pending.push((node, target));
        Cell::link(target)
    }

    fn encode(&mut self, node: Node, target: Node) {
        let node = self.store.resolve(node);
        let encoded = match (self.done.get(&node), self.store.content(node)) {
            (Some(&earlier), _) => Cell::link(earlier),
            (_, Content::Constant(cell)) => cell,
            (_, Content::Typed(Type::BOT)) => Cell::ANY,
            (_, Content::Typed(ty)) => self.encode_typed(node, ty),
            (_, Content::Compound(name, _)) => {
                let arguments: Vec<Cell> = self
                    .store
                    .children(node)
                    .map(|child| self.later(child))
                    .collect();
                self.compound(name, arguments)
            }
        };
        self.done.entry(node).or_insert(target);
        self.store.set(target, encoded);
    }

    fn encode_typed(&mut self, node: Node, ty: Type) -> Cell {
        let signature = self.store.signature;
        let values: Vec<Cell> = self
            .store
            .children(node)
            .map(|child| self.later(child))
            .collect();
        let body = match signature.conventions.types.term_form {
            TermForm::Levels if ty == signature.term_type => {
                return self.compound(
                    atom!("prolog_term"),
                    [values.first().copied().unwrap_or(Cell::ANY), Cell::ANY],
                );
            }
            TermForm::Levels => return self.levels(ty, &values),
            TermForm::IdentifiedLevels => self.levels(ty, &values),
            TermForm::IdentifiedPairs => {
                let names = signature
                    .slots(ty)
                    .iter()
                    .map(|slot| Cell::atom(signature.feature_name(slot.feature)));
                let pairs: Vec<Cell> = names
                    .zip(values)
                    .map(|(name, value)| self.compound(atom!("-"), [name, value]))
                    .collect();
                let pairs = Cell::link(self.store.list(pairs));
                self.compound(atom!(":"), [Cell::atom(signature.type_name(ty)), pairs])
            }
        };
        self.compound(atom!("$fs"), [Cell::ANY, body])
    }

    /// One level of appendix E for `ty` and for each of its supertypes, the most general outermost.
    fn levels(&mut self, mut ty: Type, values: &[Cell]) -> Cell {
        let signature = self.store.signature;
        let mut inner = Cell::ANY;
        while let Some(&parent) = signature.parents(ty).first() {
            let name = signature.type_name(ty);
            if signature.conventions.types.term_form == TermForm::Levels && name == atom!("list") {
                return self.compound(atom!("list_type"), [inner]);
            }
            let head = if signature.children(ty).is_empty() {
                Cell::atom(name)
            } else {
                self.compound(name, [inner])
            };
            let own = signature.arity(parent)..signature.arity(ty);
            let slots = match values.get(own.clone()) {
                _ if own.is_empty() => Cell::atom(atom!("fttrm")),
                Some(values) => self.compound(atom!("fttrm"), values.iter().copied()),
                None => Cell::ANY,
            };
            inner = self.compound(atom!("<&>"), [head, slots]);
            ty = parent;
        }
        inner
    }

    fn name_of(&self, raw: Node) -> Option<Atom> {
        match self.store.content(raw) {
            Content::Constant(cell) => cell.as_atom(),
            Content::Compound(name, _) => Some(name),
            Content::Typed(_) => None,
        }
    }

    /// A variable in a place that belongs to one node only stands for that node.
    fn identify(&mut self, raw: Node, target: Node) {
        self.pending
            .extend(self.store.type_of(raw).map(|_| (raw, target)));
    }

    fn decode(&mut self, raw: Node, target: Node) -> Option<()> {
        let signature = self.store.signature;
        let (name, arity) = match self.store.content(raw) {
            Content::Compound(name, arity) => (name, arity),
            _ => {
                return self
                    .store
                    .unify_constant(target, self.store.cell(raw))
                    .then_some(());
            }
        };
        let first = self.store.resolve(raw.argument(0));
        let second = raw.argument(arity - 1);
        let named_type = self
            .name_of(first)
            .and_then(|name| signature.find_type(name));
        match (
            name.name(),
            arity,
            signature.conventions.types.term_form,
            named_type,
        ) {
            ("<&>", 2, TermForm::IdentifiedLevels | TermForm::Levels, Some(ty)) => {
                if !self.store.add_type(target, ty) {
                    return None;
                }
                self.pending
                    .extend(self.store.children(first).map(|inner| (inner, target)));
                self.identify(second, target);
                let inherited = signature
                    .parents(ty)
                    .first()
                    .map_or(0, |parent| signature.arity(*parent));
                for (slot, value) in signature.slots(ty)[inherited..]
                    .iter()
                    .zip(self.store.children(second))
                {
                    self.pending
                        .push((value, self.store.slot(target, slot.feature)?));
                }
            }
            ("prolog_term", 2, TermForm::Levels, _) => {
                self.pending
                    .push((first, self.store.wrapped(target, signature.term_type)?));
                self.identify(second, target);
            }
            ("list_type", 1, TermForm::Levels, _) => {
                if !self
                    .store
                    .add_type(target, signature.find_type(atom!("list"))?)
                {
                    return None;
                }
                self.pending.push((first, target));
            }
            ("$fs", 2, TermForm::IdentifiedLevels, _) => {
                self.identify(first, target);
                self.pending.push((second, target));
            }
            ("$fs", 2, TermForm::IdentifiedPairs, _) => {
                self.identify(first, target);
                let mut body = self.store.children(second);
                if !self
                    .store
                    .add_type(target, signature.find_type(self.name_of(body.next()?)?)?)
                {
                    return None;
                }
                for pair in self.store.list_items(body.next()?).0 {
                    let mut pair = self.store.children(pair);
                    let feature = signature.find_feature(self.name_of(pair.next()?)?)?;
                    self.pending
                        .push((pair.next()?, self.store.slot(target, feature)?));
                }
            }
            _ => {
                let compound = self.store.unify_compound(target, name, arity)?;
                self.pending
                    .extend(self.store.children(raw).zip(self.store.children(compound)));
            }
        }
        Some(())
    }
}
