//! The consulted program. It is kept here, and the engine is sent what it lacks before each goal,
//! so a run that never needs the engine never starts it, and a new engine can be filled again.

use super::changes::Changes;
use super::goals::{is_body, is_protected};
use super::library::{LIBRARY, STORE_LIBRARY};
use super::links::{Link, Links};
use super::modules::{Modules, strip, user};
use super::supply::Supply;
use crate::conventions::TermForm;
use crate::solve::Procedures;
use crate::syntax::{Atom, Diagnostic, Term};
use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

/// A predicate's name and arity.
pub type Key = (Atom, usize);

/// One reading of one file.
#[derive(Clone, Copy, PartialEq, Debug)]
pub struct Load {
    pub file: Atom,
    pub number: usize,
    /// The module that the file is read into.
    pub module: Atom,
}

#[derive(Default)]
pub(super) struct Predicate {
    /// The consulted clauses, resolved.
    pub clauses: Vec<(Load, Term)>,
    /// Whether it exists even without clauses.
    pub is_dynamic: bool,
    /// Whether that was declared, and did not just come of asserting.
    pub is_declared: bool,
    is_multifile: bool,
    /// Bulk data, which the engine gets only if a goal mentions it.
    pub is_lazy: bool,
    /// How many of the clauses the engine has; `None` if what it has must go first.
    pub sent: Option<usize>,
    /// Where its calls lead while the program does not define it.
    pub link: Option<Link>,
    pub changes: Changes,
    /// Is set when the copies that stores have of the clauses no longer hold.
    stale: Arc<AtomicBool>,
}

impl Predicate {
    pub fn is_defined(&self) -> bool {
        self.is_dynamic || !self.clauses.is_empty()
    }

    /// Has the stores leave the predicate to the engine, until they are given it anew.
    pub fn outdate(&mut self) {
        // Most changes come before any store has a copy.
        if Arc::strong_count(&self.stale) > 1 {
            std::mem::take(&mut self.stale).store(true, Ordering::Relaxed);
        }
    }
}

/// The program, and what the engine has of it.
#[derive(Default)]
pub struct Database {
    pub(super) predicates: IndexMap<Key, Predicate>,
    pub modules: Modules,
    pub(super) links: Links,
    pub(super) supply: Supply,
    /// The arities of the predicates written in Rust.
    pub(super) builtins: FxHashMap<Atom, Vec<usize>>,
    /// The files that have been consulted, each with a module that it was read into.
    consulted: FxHashSet<(Atom, Atom)>,
    /// Changes whenever what a store may know of the clauses does.
    pub version: usize,
}

/// The predicates that `a/1, m:b/2` or `[a/1, b//2]` names, each with its module.
pub fn indicators(module: Atom, term: &Term) -> Result<Vec<(Atom, Key)>, Diagnostic> {
    let mut found = Vec::new();
    let mut pending = vec![(module, term)];
    while let Some((module, term)) = pending.pop() {
        let (module, term) = strip(module, term);
        let faulty =
            || Diagnostic::error(term.span, format!("{term} is not of the form Name/Arity."));
        match term.parts() {
            Some(("[]", [])) => {}
            Some(("," | ".", [first, rest])) => pending.extend([(module, rest), (module, first)]),
            Some((slash @ ("/" | "//"), [name, arity])) => {
                let (module, name) = strip(module, name);
                let (name, arity) = name.as_atom().zip(arity.as_count()).ok_or_else(faulty)?;
                found.push((
                    module,
                    (name, if slash == "//" { arity + 2 } else { arity }),
                ));
            }
            _ => return Err(faulty()),
        }
    }
    Ok(found)
}

impl Database {
    /// Says that Rust answers calls of this predicate, unless the program defines it.
    pub fn add_builtin(&mut self, (name, arity): Key) {
        self.builtins.entry(name).or_default().push(arity);
    }

    pub(super) fn is_builtin(&self, (name, arity): Key) -> bool {
        self.builtins
            .get(&name)
            .is_some_and(|arities| arities.contains(&arity))
    }

    /// Whether the predicate of this name in the table has clauses, or is dynamic.
    pub(super) fn has(&self, key: Key) -> bool {
        self.predicates.get(&key).is_some_and(Predicate::is_defined)
    }

    /// The predicate of the program that a call from `user` comes to.
    fn visible(&self, key: Key) -> Option<&Predicate> {
        self.predicates.get(&self.definition_of(key)?)
    }

    /// Whether a call from `user` comes to a predicate of the program.
    pub fn defines(&self, key: Key) -> bool {
        self.visible(key).is_some()
    }

    /// Whether goals have changed that predicate.
    pub fn is_changed(&self, key: Key) -> bool {
        self.visible(key)
            .is_some_and(|predicate| predicate.changes.are_made)
    }

    /// The clauses that were consulted for it.
    pub fn clauses(&self, key: Key) -> impl Iterator<Item = &Term> {
        let clauses = self
            .visible(key)
            .into_iter()
            .flat_map(|predicate| &predicate.clauses);
        clauses.map(|(_, clause)| clause)
    }

    /// The arities at which the program has clauses of this name.
    pub fn arities(&self, name: Atom) -> Vec<usize> {
        let keys = self
            .predicates
            .keys()
            .filter(|key| key.0 == name && self.has(**key));
        keys.map(|key| key.1).collect()
    }

    /// The program's predicates, each with its module, and whether it is dynamic.
    pub fn defined(&self) -> impl Iterator<Item = (Atom, Key, bool)> {
        let own = self
            .predicates
            .iter()
            .filter(|(key, predicate)| predicate.is_defined() && !is_internal(**key));
        own.map(|(key, predicate)| {
            let (module, key) = self.modules.origin(*key);
            (module, key, predicate.is_dynamic)
        })
    }

    /// The names of all predicates that a query can call.
    pub fn names(&self) -> impl Iterator<Item = &'static str> {
        let own = self.defined().map(|(_, key, _)| key.0);
        let names = own.chain(self.builtins.keys().chain(LIBRARY.arities.keys()).copied());
        names
            .map(Atom::name)
            .filter(|name| name.starts_with(char::is_alphabetic))
    }

    /// A predicate that is about to change, and that the engine must then be sent.
    pub(super) fn change(&mut self, key: Key) -> &mut Predicate {
        self.version += 1;
        self.supply.unsent.insert(key);
        if !self.has(key) {
            self.links.note_definition(self.modules.origin(key).1, key);
        }
        let predicate = self.predicates.entry(key).or_default();
        predicate.outdate();
        predicate.changes.forget_snapshot();
        predicate
    }

    /// Adds a clause to the module of its load. Unless the predicate is multifile, the clauses that
    /// other files gave it go; a warning then says so.
    pub fn add(&mut self, clause: &Term, load: Load) -> Result<Option<Diagnostic>, Diagnostic> {
        let (module, bare) = strip(load.module, clause);
        let (head, body) = bare.head_and_body();
        let head = strip(module, head).1;
        let faulty =
            || Diagnostic::error(bare.span, format!("{head} cannot be the head of a clause."));
        let own = head.indicator().ok_or_else(faulty)?;
        if is_protected(own) {
            let message = format!("{}/{} is built in, and cannot be redefined.", own.0, own.1);
            return Err(Diagnostic::error(head.span, message));
        }
        if !is_body(&body) {
            return Err(Diagnostic::error(body.span, "A number cannot be a goal."));
        }
        // A grammar's items are the grammar's, whichever module they stand in.
        let is_item = self
            .predicates
            .get(&own)
            .is_some_and(|predicate| predicate.is_lazy);
        let clause = match bare.infix(":-") {
            _ if !is_item => self.modules.resolve_clause(load.module, clause),
            Some(_) => Term::new(
                ":-",
                [head.clone(), self.modules.resolve_goal(module, &body)],
            )
            .at(bare.span),
            None => head.clone(),
        };
        let key = clause.head_and_body().0.indicator().unwrap_or(own);

        let predicate = self.change(key);
        let other = predicate.clauses.last().map(|(other, _)| *other);
        let other = other.filter(|other| other.number != load.number && !predicate.is_multifile);
        if other.is_some() {
            predicate.clauses.clear();
            predicate.sent = None;
        }
        predicate.clauses.push((load, clause));
        Ok(other.filter(|other| other.file != load.file).map(|other| {
            let message = format!(
                "This replaces the definition of {}/{} in {}.",
                own.0, own.1, other.file
            );
            Diagnostic::warning(head.span, message)
        }))
    }

    /// Says that a predicate exists even without clauses, and that goals may change it.
    pub fn declare_dynamic(&mut self, module: Atom, key: Key) {
        if is_protected(key) {
            return;
        }
        let key = self.modules.key(module, key);
        if !self
            .predicates
            .get(&key)
            .is_some_and(|predicate| predicate.is_declared)
        {
            let predicate = self.change(key);
            predicate.is_dynamic = true;
            predicate.is_declared = true;
        }
    }

    /// Says that several files may give a predicate clauses.
    pub fn declare_multifile(&mut self, module: Atom, key: Key) {
        let key = self.modules.key(module, key);
        self.predicates.entry(key).or_default().is_multifile = true;
    }

    /// Says that a predicate of `user` is bulk data from any number of files.
    pub fn declare_lazy(&mut self, key: Key) {
        let predicate = self.predicates.entry(key).or_default();
        predicate.is_multifile = true;
        predicate.is_lazy = true;
    }

    /// The predicates that have clauses from the files that `wanted` picks.
    pub fn keys_from(&self, wanted: impl Fn(Atom) -> bool) -> Vec<Key> {
        self.keys_of(|load| wanted(load.file))
    }

    fn keys_of(&self, wanted: impl Fn(&Load) -> bool) -> Vec<Key> {
        let has_wanted =
            |predicate: &Predicate| predicate.clauses.iter().any(|(load, _)| wanted(load));
        self.predicates
            .iter()
            .filter(|(_, predicate)| has_wanted(predicate))
            .map(|(key, _)| *key)
            .collect()
    }

    /// Removes the clauses that came from the files that `unwanted` picks.
    pub fn remove_files(&mut self, unwanted: impl Fn(Atom) -> bool) {
        self.consulted.retain(|(file, _)| !unwanted(*file));
        self.remove_loads(|load| unwanted(load.file));
    }

    /// Removes what an earlier reading of a file has put where `load` is going to.
    pub fn begin(&mut self, load: Load) {
        let is_module_file = self.modules.by_file.remove(&load.file).is_some();
        self.consulted.insert((load.file, load.module));
        self.remove_loads(|old| {
            old.file == load.file && (is_module_file || old.module == load.module)
        });
    }

    /// Whether the predicates of a file are there for a module, or can be imported.
    pub fn is_consulted(&self, file: Atom, module: Atom) -> bool {
        let is_module_file = self.modules.of_file(file).is_some();
        self.consulted
            .iter()
            .any(|known| known.0 == file && (is_module_file || known.1 == module))
    }

    fn remove_loads(&mut self, unwanted: impl Fn(&Load) -> bool) {
        for key in self.keys_of(&unwanted) {
            let predicate = self.change(key);
            predicate.clauses.retain(|(load, _)| !unwanted(load));
            predicate.sent = None;
            self.links.outdate();
        }
    }

    /// The program as a store can run it.
    pub fn procedures(&mut self, term_form: TermForm) -> Procedures {
        self.link();
        let mut procedures = Procedures::new(term_form);
        for (key, definition) in STORE_LIBRARY.definitions.iter().chain(&LIBRARY.definitions) {
            if !procedures.contains(*key) && !definition.clauses.is_empty() {
                procedures.define(*key, definition.clauses.clone(), None);
            }
        }
        for (key, predicate) in &self.predicates {
            let clauses = match &predicate.link {
                _ if predicate.changes.are_made => predicate.changes.snapshot.clone(),
                _ if predicate.is_defined() => Some(
                    predicate
                        .clauses
                        .iter()
                        .map(|(_, one)| one.clone())
                        .collect(),
                ),
                Some(Link::To(clause)) => Some(vec![clause.clone()]),
                Some(Link::LibraryCopy) | None => continue,
            };
            match clauses {
                Some(clauses) => procedures.define(*key, clauses, Some(predicate.stale.clone())),
                None => procedures.forget(*key),
            }
        }
        // Any other predicate may be asserted or abolished, which the engine must say.
        let is_fixed = |module, is_dynamic: bool| module == user() && !is_dynamic;
        let fixed = self
            .defined()
            .filter(|(module, _, is_dynamic)| is_fixed(*module, *is_dynamic));
        procedures.know_as_current(fixed.map(|(_, key, _)| key).collect());
        procedures
    }
}

/// Whether a predicate is one that the system keeps for itself.
pub(super) fn is_internal((name, _): Key) -> bool {
    name.name().starts_with('$')
}
