//! Entries of one shape: the same text, but for constants that nothing else in the theory mentions.
//! A shape is compiled and solved once, with holes for those constants; `grammar/patterns.rs` says
//! why that gives the same entries.

use super::tree_extensions;
use crate::grammar::{Fillers, HOLES, Vocabulary};
use crate::syntax::{Atom, Kind, Term};
use crate::tfs::{Cell, Signature};
use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;
use std::sync::Arc;

/// One subterm of a shape.
#[derive(PartialEq, Eq, Hash)]
enum Symbol {
    Variable(u32),
    Hole(u32),
    Constant(Cell),
    Functor(Atom, u32),
}

/// An entry as one of those that have a shape.
pub struct Instance {
    pub shape: usize,
    pub fillers: Fillers,
}

/// The shapes of a theory's entries.
#[derive(Default)]
pub struct Shapes {
    pub vocabulary: Arc<Vocabulary>,
    /// For each item of the theory, its shape, if enough others have it too.
    pub instances: Vec<Option<Instance>>,
}

fn is_entry(item: &Term) -> bool {
    matches!(
        item.parts(),
        Some(("--->" | "~~>" | tree_extensions::ENTRY, [_, _]))
    )
}

impl Shapes {
    /// Finds the shapes that more than `most_apart` entries have.
    pub fn of(items: &[Term], signature: &Signature, most_apart: usize) -> Shapes {
        if items.iter().filter(|item| is_entry(item)).count() <= most_apart {
            return Shapes::default();
        }
        let vocabulary = vocabulary(items, signature);
        let mut counts: IndexMap<Vec<Symbol>, usize, FxBuildHasher> = IndexMap::default();
        let mut instances = Vec::new();
        for item in items {
            instances.push(shape_of(item, &vocabulary).map(|(symbols, fillers)| {
                let count = counts.entry(symbols);
                let shape = count.index();
                *count.or_default() += 1;
                Instance { shape, fillers }
            }));
        }
        for instance in &mut instances {
            instance.take_if(|instance| counts[instance.shape] <= most_apart);
        }
        Shapes {
            vocabulary: Arc::new(vocabulary),
            instances,
        }
    }
}

impl Instance {
    /// The entry's item with holes in the place of its fillers.
    pub fn with_holes(&self, item: &Term) -> Term {
        item.rewrite(&mut |term| {
            let constant = Cell::constant(term)?;
            let number = self.fillers.iter().position(|filler| *filler == constant)?;
            Some(Term::atom(HOLES[number]).at(term.span))
        })
    }
}

/// The names in the signature, and the constants in all that is no entry.
fn vocabulary(items: &[Term], signature: &Signature) -> Vocabulary {
    let types = signature.types().map(|ty| signature.type_name(ty));
    let features = signature.features().map(|one| signature.feature_name(one));
    let names = types.chain(features).chain(["[]".into()]).map(Cell::atom);
    let others = items.iter().filter(|item| !is_entry(item));
    let constants = others.flat_map(Term::subterms).filter_map(Cell::constant);
    names.chain(constants).collect()
}

/// The shape of an item that is an entry, and what fills its holes.
fn shape_of(item: &Term, vocabulary: &Vocabulary) -> Option<(Vec<Symbol>, Fillers)> {
    if !is_entry(item) {
        return None;
    }
    let mut fillers: IndexSet<Cell, FxBuildHasher> = IndexSet::default();
    let mut symbols = Vec::new();
    for term in item.subterms() {
        symbols.push(match term.kind {
            Kind::Var(id, _) => Symbol::Variable(id),
            Kind::Compound(name, _) => Symbol::Functor(name, term.arguments().len() as u32),
            _ => match Cell::constant(term)? {
                known if vocabulary.contains(&known) => Symbol::Constant(known),
                own => Symbol::Hole(fillers.insert_full(own).0 as u32),
            },
        });
    }
    (fillers.len() <= HOLES.len()).then(|| (symbols, fillers.into_iter().collect()))
}
