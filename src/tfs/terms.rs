//! Prolog terms into the store and out of it.

use super::{Cell, Content, Node, Store};
use crate::syntax::{Term, deep};
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

/// The nodes of the variables of one clause, by number.
pub type Variables = FxHashMap<u32, Node>;

impl Store<'_> {
    /// Builds a term.
    pub fn build(&mut self, term: &Term, variables: &mut Variables) -> Node {
        let root = self.fresh();
        let mut pending = vec![(term, root)];
        while let Some((term, node)) = pending.pop() {
            self.cells[node.0 as usize] =
                match (term.as_var(), Cell::constant(term), term.callable()) {
                    (Some(id), ..) => match *variables.entry(id).or_insert(node) {
                        first if first == node => Cell::ANY,
                        first => Cell::link(first),
                    },
                    (_, None, Some((name, arguments))) => {
                        let compound = self.compound(name, arguments.iter().map(|_| Cell::ANY));
                        pending.extend(arguments.iter().zip(self.children(compound)));
                        Cell::link(compound)
                    }
                    (_, constant, _) => constant.unwrap_or(Cell::ANY),
                };
        }
        root
    }

    /// The term at `root`. A feature structure inside it comes out as a variable, as does the
    /// way back in a cycle; `outside` gets the node of each variable, by number.
    pub fn extract(&self, root: Node, outside: &mut Outside) -> Term {
        Extraction {
            store: self,
            cut: self.compounds_to_cut(root, false),
            outside,
        }
        .inside(root)
    }

    /// The term at `root`, and equations for the variables that stand for its shared subterms.
    pub(super) fn extract_shared(&self, root: Node) -> (Term, Vec<Term>) {
        let mut outside = Outside::default();
        let cut = self.compounds_to_cut(root, true);
        let mut shared: Vec<Node> = cut.iter().copied().collect();
        shared.sort_unstable();
        let mut extraction = Extraction {
            store: self,
            cut,
            outside: &mut outside,
        };
        let term = extraction.term(root);
        let equations = shared
            .into_iter()
            .map(|node| Term::new("=", [extraction.term(node), extraction.inside(node)]));
        (term, equations.collect())
    }

    /// The compound terms that are reached twice: by any two paths, or only from themselves.
    fn compounds_to_cut(&self, root: Node, all_shared: bool) -> FxHashSet<Node> {
        let mut cut = FxHashSet::default();
        let mut open = FxHashMap::default();
        let mut pending = vec![(root, false)];
        while let Some((node, leaving)) = pending.pop() {
            let node = self.resolve(node);
            match open.get(&node) {
                _ if !matches!(self.content(node), Content::Compound(..)) => {}
                _ if leaving => drop(open.insert(node, false)),
                Some(&still_open) => {
                    if all_shared || still_open {
                        cut.insert(node);
                    }
                }
                None => {
                    open.insert(node, true);
                    pending.push((node, true));
                    pending.extend(self.children(node).map(|child| (child, false)));
                }
            }
        }
        cut
    }
}

/// The nodes that came out as variables, in the order of their numbers.
pub type Outside = IndexSet<Node, FxBuildHasher>;

struct Extraction<'a> {
    store: &'a Store<'a>,
    cut: FxHashSet<Node>,
    outside: &'a mut Outside,
}

impl Extraction<'_> {
    fn term(&mut self, node: Node) -> Term {
        let node = self.store.resolve(node);
        if self.cut.contains(&node) {
            self.variable(node)
        } else {
            self.inside(node)
        }
    }

    fn inside(&mut self, node: Node) -> Term {
        match self.store.content(node) {
            Content::Typed(_) => self.variable(self.store.resolve(node)),
            Content::Constant(cell) => cell.to_term(),
            Content::Compound(name, _) => deep(|| {
                Term::new(
                    name,
                    self.store.children(node).map(|child| self.term(child)),
                )
            }),
        }
    }

    fn variable(&mut self, node: Node) -> Term {
        Term::var(self.outside.insert_full(node).0 as u32)
    }
}
