//! The consulted program. It is kept here, and the engine is sent what it lacks before each goal,
//! so a run that never needs the engine never starts it, and a new engine can be filled again.

use super::changes::{Change, Changes};
use super::goals::{engine_name, is_protected, most_general};
use super::library::{LIBRARY, STORE_LIBRARY};
use super::rewrite::{Purpose, Rewriter};
use crate::conventions::TermForm;
use crate::solve::Procedures;
use crate::syntax::{Atom, Diagnostic, Term};
use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxHashMap, FxHashSet};

/// A predicate's name and arity.
pub type Key = (Atom, usize);

/// One reading of one file.
#[derive(Clone, Copy, PartialEq, Debug)]
pub struct Load {
    pub file: Atom,
    pub number: usize,
}

#[derive(Default)]
struct Predicate {
    clauses: Vec<(Load, Term)>,
    is_dynamic: bool,
    is_multifile: bool,
    /// Bulk data, which the engine gets only if a goal mentions it.
    is_lazy: bool,
    /// How many of the clauses the engine has; `None` if what it has must go first.
    sent: Option<usize>,
}

/// The program, and what the engine has of it.
#[derive(Default)]
pub struct Database {
    predicates: IndexMap<Key, Predicate>,
    unsent: IndexSet<Key>,
    changes: Changes,
    /// The arities of the predicates written in Rust.
    builtins: FxHashMap<Atom, Vec<usize>>,
    /// The names that the engine has seen, and so has the library's and Rust's predicates for.
    mentioned: FxHashSet<Atom>,
    supplied: FxHashSet<Key>,
    queued: Vec<Term>,
    /// Changes whenever the clauses do.
    pub version: usize,
}

/// The predicates that `a/1, b/2` or `[a/1, b/2]` names.
pub fn indicators(term: &Term) -> Result<Vec<Key>, Diagnostic> {
    let items = term
        .operands(",")
        .into_iter()
        .flat_map(|part| part.unqualified().items().unwrap_or(vec![part]));
    let key = |item: &Term| match item.unqualified().parts() {
        Some((slash @ ("/" | "//"), [name, arity])) => Some((
            name.unqualified().as_atom()?,
            arity.as_count()? + 2 * (slash.len() - 1),
        )),
        _ => None,
    };
    items
        .map(|item| {
            key(item).ok_or_else(|| {
                Diagnostic::error(item.span, format!("{item} is not of the form Name/Arity."))
            })
        })
        .collect()
}

fn on_bridge(goal: Term) -> Term {
    Term::new(":", [Term::atom("$toplevel"), goal])
}

fn make_dynamic(key: Key) -> Term {
    on_bridge(Term::new(
        "make_dynamic",
        [most_general((engine_name(key), key.1))],
    ))
}

impl Database {
    /// Says that Rust answers calls of this predicate, unless the program defines it.
    pub fn add_builtin(&mut self, (name, arity): Key) {
        self.builtins.entry(name).or_default().push(arity);
    }

    /// Whether the program itself defines the predicate.
    pub fn defines(&self, key: Key) -> bool {
        self.predicates
            .get(&key)
            .is_some_and(|predicate| predicate.is_dynamic || !predicate.clauses.is_empty())
    }

    /// Whether goals may change the predicate.
    pub fn is_dynamic(&self, key: Key) -> bool {
        self.predicates
            .get(&key)
            .is_some_and(|predicate| predicate.is_dynamic)
    }

    /// The arities at which the program has clauses of this name.
    pub fn arities(&self, name: Atom) -> Vec<usize> {
        self.predicates
            .keys()
            .filter(|key| key.0 == name && self.defines(**key))
            .map(|key| key.1)
            .collect()
    }

    /// Whether the engine has the predicate from us and not from the program.
    pub fn is_library(&self, key: Key) -> bool {
        let is_data = LIBRARY
            .definitions
            .get(&key)
            .is_some_and(|definition| definition.clauses.is_empty());
        key.0.name().starts_with('$')
            || key.0.name().ends_with(' ')
            || self.supplied.contains(&key) && !self.defines(key) && !is_data
    }

    /// The clauses that were consulted for a predicate.
    pub fn clauses(&self, key: Key) -> impl Iterator<Item = &Term> {
        self.predicates
            .get(&key)
            .into_iter()
            .flat_map(|predicate| predicate.clauses.iter().map(|(_, clause)| clause))
    }

    /// The names of all predicates that a query can call.
    pub fn names(&self) -> impl Iterator<Item = &'static str> {
        let names = self
            .predicates
            .keys()
            .map(|key| &key.0)
            .chain(self.builtins.keys())
            .chain(LIBRARY.arities.keys());
        names
            .map(|name| name.name())
            .filter(|name| name.starts_with(char::is_alphabetic))
    }

    fn change(&mut self, key: Key) -> &mut Predicate {
        self.version += 1;
        self.unsent.insert(key);
        self.predicates.entry(key).or_default()
    }

    /// Adds a clause. Unless the predicate is multifile, the clauses that other files gave it go;
    /// a warning then says so.
    pub fn add(&mut self, clause: &Term, load: Load) -> Result<Option<Diagnostic>, Diagnostic> {
        let mut rewriter = Rewriter::new(Purpose::Keeping);
        let clause = rewriter.clause(clause);
        let head = clause.head_and_body().0;
        let key = head.indicator().ok_or_else(|| {
            Diagnostic::error(
                clause.span,
                format!("{head} cannot be the head of a clause."),
            )
        })?;
        if is_protected(key) {
            return Err(Diagnostic::error(
                head.span,
                format!("{}/{} is built in, and cannot be redefined.", key.0, key.1),
            ));
        }
        for change in rewriter.changes {
            self.note_change(change);
        }
        if clause.infix(":-").is_some() {
            self.changes.add(&Change::OfRule(key));
        }
        let predicate = self.change(key);
        let other = predicate
            .clauses
            .last()
            .map(|(other, _)| *other)
            .filter(|other| *other != load && !predicate.is_multifile);
        if other.is_some() {
            (predicate.clauses, predicate.sent) = (Vec::new(), None);
        }
        let replaced = |other: Load| {
            format!(
                "This replaces the definition of {}/{} in {}.",
                key.0, key.1, other.file
            )
        };
        let warning = other
            .filter(|other| other.file != load.file)
            .map(|other| Diagnostic::warning(head.span, replaced(other)));
        predicate.clauses.push((load, clause));
        Ok(warning)
    }

    /// Notes that some goal asserts or retracts clauses of a predicate.
    fn note_change(&mut self, change: Change) {
        self.changes.add(&change);
        let Some(key) = change.key() else { return };
        let is_hook = LIBRARY
            .definitions
            .get(&key)
            .is_some_and(|definition| !definition.clauses.is_empty());
        if self.predicates.contains_key(&key)
            || is_hook
            || self
                .builtins
                .get(&key.0)
                .is_some_and(|arities| arities.contains(&key.1))
        {
            self.declare_dynamic(key);
        } else if !is_protected(key) {
            self.predicates.insert(
                key,
                Predicate {
                    is_dynamic: true,
                    sent: Some(0),
                    ..Predicate::default()
                },
            );
        }
    }

    /// Says that a predicate exists even without clauses, and that goals may change it.
    pub fn declare_dynamic(&mut self, key: Key) {
        if !is_protected(key)
            && !self
                .predicates
                .get(&key)
                .is_some_and(|predicate| predicate.is_dynamic && self.supplied.contains(&key))
        {
            self.change(key).is_dynamic = true;
        }
    }

    /// Says that several files may give a predicate clauses.
    pub fn declare_multifile(&mut self, key: Key) {
        self.predicates.entry(key).or_default().is_multifile = true;
    }

    /// Says that a predicate is bulk data from any number of files.
    pub fn declare_lazy(&mut self, key: Key) {
        let predicate = self.predicates.entry(key).or_default();
        (predicate.is_multifile, predicate.is_lazy) = (true, true);
    }

    /// The predicates that have clauses from the files that `wanted` picks.
    pub fn keys_from(&self, wanted: impl Fn(Atom) -> bool) -> Vec<Key> {
        let found = self
            .predicates
            .iter()
            .filter(|(_, predicate)| predicate.clauses.iter().any(|(load, _)| wanted(load.file)));
        found.map(|(key, _)| *key).collect()
    }

    /// Removes the clauses that came from the files that `unwanted` picks.
    pub fn remove_files(&mut self, unwanted: impl Fn(Atom) -> bool) {
        for key in self.keys_from(&unwanted) {
            let predicate = self.change(key);
            predicate.clauses.retain(|(load, _)| !unwanted(load.file));
            predicate.sent = None;
        }
    }

    /// Has the engine run a goal before the next one that it is asked.
    pub fn queue(&mut self, goal: Term) {
        self.queued.push(goal);
    }

    /// Notes that the engine has been replaced by an empty one.
    pub fn forget_engine(&mut self) {
        for predicate in self.predicates.values_mut() {
            predicate.sent = None;
        }
        self.unsent = self.predicates.keys().copied().collect();
        self.mentioned.clear();
        self.supplied.clear();
    }

    /// A goal as the engine must see it.
    pub fn prepare(&mut self, goal: &Term) -> Term {
        let mut rewriter = Rewriter::new(Purpose::Keeping);
        rewriter.goal(goal);
        for change in rewriter.changes {
            self.note_change(change);
        }
        Rewriter::new(Purpose::Engine(&self.changes)).goal(goal)
    }

    /// The goals that give the engine all that it may need once it has seen `message`.
    pub fn setup_for(&mut self, message: &Term) -> Vec<Term> {
        let mut setup = Vec::new();
        let mut scanned = 0;
        self.mention(message, &mut setup);
        loop {
            let is_due =
                |key: &Key| !self.predicates[key].is_lazy || self.mentioned.contains(&key.0);
            for key in self
                .unsent
                .iter()
                .copied()
                .filter(is_due)
                .collect::<Vec<_>>()
            {
                self.unsent.swap_remove(&key);
                self.send(key, &mut setup);
            }
            let Some(next) = setup
                .get(scanned..)
                .filter(|rest| !rest.is_empty())
                .map(<[Term]>::to_vec)
            else {
                break;
            };
            scanned = setup.len();
            for goal in next.iter() {
                self.mention(goal, &mut setup);
            }
        }
        setup.append(&mut self.queued);
        setup
    }

    fn send(&mut self, key: Key, setup: &mut Vec<Term>) {
        let was_supplied = !self.supplied.insert(key);
        let is_defined = self.defines(key);
        let predicate = &mut self.predicates[&key];
        if predicate.sent.is_none() && was_supplied {
            let indicator = Term::new("/", [Term::atom(engine_name(key)), Term::int(key.1)]);
            setup.push(Term::new("abolish", [indicator]));
        }
        if !is_defined {
            self.supplied.remove(&key);
            return self.supply(key, setup);
        }
        let mut rewriter = Rewriter::new(Purpose::Engine(&self.changes));
        let new = &predicate.clauses[predicate.sent.unwrap_or(0)..];
        setup.extend(
            new.iter()
                .map(|(_, clause)| Term::new("assertz", [rewriter.clause(clause)])),
        );
        predicate.sent = Some(predicate.clauses.len());
        if predicate.clauses.is_empty() {
            setup.push(make_dynamic(key));
        }
    }

    fn mention(&mut self, term: &Term, setup: &mut Vec<Term>) {
        for (name, _) in term.subterms().filter_map(Term::indicator) {
            if self.mentioned.insert(name) {
                let name = name.name().strip_suffix(' ').map_or(name, Atom::new);
                self.mentioned.insert(name);
                let arities = LIBRARY
                    .arities
                    .get(&name)
                    .into_iter()
                    .chain(self.builtins.get(&name))
                    .flatten();
                for arity in arities.copied().collect::<Vec<_>>() {
                    self.supply((name, arity), setup);
                }
            }
        }
    }

    /// Gives the engine our definition of a predicate, if we have one and the program has not.
    fn supply(&mut self, key: Key, setup: &mut Vec<Term>) {
        let is_builtin = self
            .builtins
            .get(&key.0)
            .is_some_and(|arities| arities.contains(&key.1));
        let definition = LIBRARY.definitions.get(&key);
        if self.defines(key) || !is_builtin && definition.is_none() || !self.supplied.insert(key) {
            return;
        }
        let mut rewriter = Rewriter::new(Purpose::Prelude);
        let Some(definition) = definition else {
            let stub = Term::new(
                ":-",
                [
                    most_general(key),
                    on_bridge(Term::new("rust", [most_general(key)])),
                ],
            );
            return setup.push(Term::new("assertz", [rewriter.clause(&stub)]));
        };
        setup.extend(
            definition
                .borrowed_from
                .iter()
                .map(|library| on_bridge(Term::new("load_library", [library.clone()]))),
        );
        setup.extend(
            definition
                .clauses
                .iter()
                .map(|clause| Term::new("assertz", [rewriter.clause(clause)])),
        );
        if definition.clauses.is_empty() {
            setup.push(make_dynamic(key));
        }
    }

    /// The predicates that no goal changes, for running on the store.
    pub fn procedures(&self, term_form: TermForm) -> Procedures {
        let mut procedures = Procedures::new(term_form);
        for (key, definition) in STORE_LIBRARY.definitions.iter().chain(&LIBRARY.definitions) {
            if !procedures.contains(*key) && !definition.clauses.is_empty() {
                procedures.define(*key, definition.clauses.clone());
            }
        }
        // Any other predicate may have been asserted, which only the engine knows.
        let fixed = self
            .predicates
            .iter()
            .filter(|(_, predicate)| !predicate.is_dynamic && !predicate.clauses.is_empty());
        procedures.know_as_current(fixed.map(|(key, _)| *key).collect());
        for (key, predicate) in &self.predicates {
            if predicate.is_dynamic {
                procedures.forget(*key);
            } else if !predicate.clauses.is_empty() {
                procedures.define(*key, self.clauses(*key).cloned().collect());
            }
        }
        procedures
    }
}
