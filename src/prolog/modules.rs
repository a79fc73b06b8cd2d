//! Modules: what each exports and imports, and the names of their predicates.
//!
//! All predicates share one table. One of the module `m` is in it as `m:name`, and one of `user`
//! under its own name.

use super::Key;
use crate::syntax::{Atom, Term, atom};
use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxHashMap, FxHashSet};

/// The module of whatever is in no other.
pub fn user() -> Atom {
    atom!("user")
}

/// A term without the `Module:` in front of it, and the innermost such module, or else `module`.
pub fn strip(mut module: Atom, mut term: &Term) -> (Atom, &Term) {
    while let Some((qualifier, inner)) = term.infix(":")
        && let Some(name) = qualifier.as_atom()
    {
        (module, term) = (name, inner);
    }
    (module, term)
}

/// `Module:Term`, unless that is what the term means anyway.
pub fn qualified(module: Atom, term: &Term) -> Term {
    if module == user() {
        return term.clone();
    }
    Term::new(":", [Term::atom(module), term.clone()]).at(term.span)
}

/// The modules of a program.
#[derive(Default)]
pub struct Modules {
    pub(super) exports: IndexMap<Atom, Vec<Key>>,
    /// The module that each file declares.
    pub(super) by_file: FxHashMap<Atom, Atom>,
    /// For the name under which a predicate is imported, its name where it comes from.
    pub(super) imports: IndexMap<Key, Key>,
    /// The arguments of each meta-predicate that are goals or name predicates.
    pub(super) meta_arguments: FxHashMap<Key, Vec<usize>>,
    /// The predicates that goals have named.
    pub(super) called: IndexSet<Key>,
    /// Those that goals of their own module assert, outside `user`.
    pub(super) asserted: FxHashSet<Key>,
    /// The module and the own name for each name in the table that has a module in it.
    origins: FxHashMap<Atom, (Atom, Atom)>,
}

impl Modules {
    /// The name in the table of a module's predicate.
    pub fn key(&mut self, module: Atom, (name, arity): Key) -> Key {
        if module == user() {
            return (name, arity);
        }
        let whole = Atom::new(&format!("{module}:{name}"));
        self.origins.insert(whole, (module, name));
        (whole, arity)
    }

    /// The inverse of [`Modules::key`].
    pub fn origin(&self, (whole, arity): Key) -> (Atom, Key) {
        let (module, name) = self.origins.get(&whole).copied().unwrap_or((user(), whole));
        (module, (name, arity))
    }

    /// Whether the program has named a module other than `user`.
    pub fn are_used(&self) -> bool {
        !self.origins.is_empty()
    }

    /// The module that a file has declared.
    pub fn of_file(&self, file: Atom) -> Option<Atom> {
        self.by_file.get(&file).copied()
    }

    /// The declared modules.
    pub fn names(&self) -> impl Iterator<Item = Atom> {
        self.exports.keys().copied()
    }

    /// What a module exports.
    pub fn exports(&self, module: Atom) -> &[Key] {
        self.exports.get(&module).map_or(&[], Vec::as_slice)
    }

    /// Takes in a `meta_predicate` declaration of one predicate; false if it is not one.
    pub fn declare_meta(&mut self, module: Atom, declaration: &Term) -> bool {
        let (module, declaration) = strip(module, declaration);
        let Some(key) = declaration.indicator() else {
            return false;
        };
        let key = self.key(module, key);
        self.meta_arguments.insert(key, meta_arguments(declaration));
        true
    }
}

/// The places in a `meta_predicate` declaration of the arguments that need their module.
pub(super) fn meta_arguments(declaration: &Term) -> Vec<usize> {
    let needs_module = |mode: &Term| {
        mode.as_count().is_some() || [":", "^", "//"].iter().any(|name| mode.is(name))
    };
    let modes = declaration.arguments();
    (0..modes.len())
        .filter(|place| needs_module(&modes[*place]))
        .collect()
}
