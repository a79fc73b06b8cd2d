//! Goals that change clauses. The engine makes the change, but asks here first where to make it.
//!
//! It asks once for each predicate and keeps the answer, until that is taken from it. So Rust always
//! knows which predicates differ from what was consulted, at no cost to a loop that asserts.
//!
//! Scryer's `retract/1` and `asserta/1` lose clauses, and a call that is resumed after them may loop.
//! So neither is ever used on a program's predicate. Before the first such change it is guarded: its
//! clauses move to a table that only grows (`prelude/tables.pl`).

use super::database::{Database, Key, is_internal};
use super::goals::{engine_name, is_protected, most_general};
use super::links::Meaning;
use super::modules::{qualified, user};
use crate::syntax::{Atom, Term};

/// A predicate that has changed this often between parses is left to the engine.
const MOST_SNAPSHOTS: usize = 8;

/// What goals have done to a predicate.
#[derive(Default)]
pub(super) struct Changes {
    /// Whether the engine's clauses may differ from the consulted ones.
    pub are_made: bool,
    pub is_guarded: bool,
    /// The engine's clauses, resolved, if they have not changed since they were fetched.
    pub snapshot: Option<Vec<Term>>,
    snapshots_taken: usize,
}

impl Changes {
    pub fn forget_snapshot(&mut self) {
        self.snapshot = None;
    }
}

/// What a goal is about to do with the clauses of a predicate.
#[derive(Clone, Copy, PartialEq)]
pub enum Access {
    /// `clause/2`.
    Read,
    /// `assertz/1`.
    Append,
    /// `asserta/1`, and `retractall/1`, which also makes a predicate that is not there.
    Prepend,
    /// `retract/1`.
    Remove,
}

/// The table of a guarded predicate, as `prelude/tables.pl` takes it, for a clause with these
/// arguments and this body. `id` is a variable that they do not have.
pub(super) fn table_of(name: Atom, arguments: &[Term], body: Term, id: Term) -> Term {
    let arity = arguments.len();
    let row = arguments.iter().cloned().chain([body.clone(), id.clone()]);
    let row = Term::new(format!("$clauses of {name}/{arity}").as_str(), row);
    let removed = Term::new(
        format!("$removed from {name}/{arity}").as_str(),
        [id.clone()],
    );
    Term::new("table", [row, body, id, removed])
}

/// The same for any clause of a predicate.
pub(super) fn general_table(key: Key) -> Term {
    let [body, id] = [key.1, key.1 + 1].map(|number| Term::var(number as u32));
    table_of(key.0, most_general(key).arguments(), body, id)
}

impl Database {
    /// Where the engine keeps the clauses of a module's predicate, whose arguments are the
    /// variables from 0 on: `plain(Head)`, a `table/4`, `none`, or `system`.
    pub fn target(&mut self, module: Atom, own: Key, access: Access) -> Term {
        let may_create = matches!(access, Access::Append | Access::Prepend);
        let called = self.modules.key(module, own);
        let key = match self.accessed(called, may_create) {
            _ if is_protected(own) => return Term::atom("system"),
            Some(key) => key,
            None if may_create => {
                self.change(called).is_dynamic = true;
                called
            }
            None if self.is_system(own) => return Term::atom("system"),
            None => return Term::atom("none"),
        };
        self.supply.mention_name(key.0);
        if access != Access::Read {
            self.note_change(key);
        }
        let head = most_general((engine_name(key), key.1));
        let changes = &mut self.predicates[&key].changes;
        if matches!(access, Access::Prepend | Access::Remove) && !changes.is_guarded {
            changes.is_guarded = true;
            self.supply.forget_targets();
            self.queue(Term::new("$guard", [head.clone(), general_table(key)]));
        }
        match self.predicates[&key].changes.is_guarded {
            true => general_table(key),
            false => Term::new("plain", [head]),
        }
    }

    /// The predicate whose clauses a goal means. One that asserts makes its module's own, unless the
    /// name is imported. Between `user` and a module, it also reaches what the other has declared dynamic.
    fn accessed(&mut self, called: Key, may_create: bool) -> Option<Key> {
        if let Some(found) = self.own_or_imported(called) {
            return Some(found);
        }
        let found = self.definition_of(called)?;
        let is_with_user = [called, found]
            .iter()
            .any(|key| self.modules.origin(*key).0 == user());
        if may_create && !(is_with_user && self.predicates[&found].is_declared) {
            return None;
        }
        if may_create || matches!(self.meaning(called), Meaning::Private(_)) {
            self.warn_of_private(called, found);
        }
        Some(found)
    }

    fn note_change(&mut self, key: Key) {
        let predicate = &mut self.predicates[&key];
        let was_on_store = !predicate.changes.are_made || predicate.changes.snapshot.is_some();
        predicate.is_dynamic = true;
        predicate.changes.are_made = true;
        predicate.changes.forget_snapshot();
        predicate.outdate();
        self.version += usize::from(was_on_store && !is_internal(key));
    }

    /// Removes a module's predicate altogether; false if it is the system's.
    pub fn abolish(&mut self, module: Atom, own: Key) -> bool {
        let called = self.modules.key(module, own);
        let Some(key) = self.accessed(called, false) else {
            return !self.is_system(own);
        };
        let predicate = self.change(key);
        predicate.clauses.clear();
        predicate.is_dynamic = false;
        predicate.is_declared = false;
        predicate.sent = None;
        self.links.outdate();
        true
    }

    /// The predicates whose clauses a store could use if they were fetched from the engine, each
    /// with its most general goal.
    pub fn without_snapshots(&self) -> Vec<(Key, Term)> {
        let is_wanted = |changes: &Changes| {
            changes.are_made
                && changes.snapshot.is_none()
                && changes.snapshots_taken < MOST_SNAPSHOTS
        };
        let wanted = self
            .predicates
            .iter()
            .filter(|(key, one)| is_wanted(&one.changes) && !is_internal(**key));
        let with_goal = |key: Key| {
            let (module, own) = self.modules.origin(key);
            (key, qualified(module, &most_general(own)))
        };
        wanted.map(|(key, _)| with_goal(*key)).collect()
    }

    /// Takes in the clauses of a predicate as they are now, or gives it up if they cannot be had.
    pub fn keep_snapshot(&mut self, key: Key, clauses: Option<Vec<Term>>) {
        let module = self.modules.origin(key).0;
        let resolve = |clause: Term| self.modules.resolve_clause(module, &clause);
        let snapshot: Option<Vec<Term>> =
            clauses.map(|clauses| clauses.into_iter().map(resolve).collect());
        let changes = &mut self.predicates[&key].changes;
        changes.snapshots_taken = if snapshot.is_some() {
            changes.snapshots_taken + 1
        } else {
            MOST_SNAPSHOTS
        };
        changes.snapshot = snapshot;
        self.version += 1;
        // The engine is to say when it next changes the predicate.
        self.supply.forget_targets();
    }
}
