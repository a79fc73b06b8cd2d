//! Sending the engine what it lacks: the program's clauses, links, and as much of the library as
//! it has seen the names of.

use super::changes::{general_table, table_of};
use super::database::{Database, Key};
use super::goals::{engine_name, most_general, written_name};
use super::library::LIBRARY;
use super::links::Link;
use super::modules::user;
use super::resolve::BRIDGE;
use super::rewrite::{Author, Rewriter};
use crate::syntax::{Atom, Term};
use indexmap::IndexSet;
use rustc_hash::FxHashSet;

/// What the engine has, and what it is yet to be sent.
#[derive(Default)]
pub(super) struct Supply {
    pub unsent: IndexSet<Key>,
    /// The names that the engine has seen, and so has the library's and Rust's predicates for.
    mentioned: FxHashSet<Atom>,
    supplied: FxHashSet<Key>,
    queued: Vec<Term>,
    has_outdated_targets: bool,
}

impl Supply {
    /// Has the engine ask again before it reads or changes the clauses of any predicate.
    pub fn forget_targets(&mut self) {
        self.has_outdated_targets = true;
    }

    /// Has the next message come with all predicates of this name.
    pub fn mention_name(&mut self, name: Atom) {
        self.queued
            .push(Term::new("=", [Term::atom(name), Term::var(0)]));
    }
}

fn on_bridge(goal: Term) -> Term {
    Term::new(":", [Term::atom(BRIDGE), goal])
}

fn make_dynamic(key: Key) -> Term {
    on_bridge(Term::new("make_dynamic", [most_general(key)]))
}

fn abolish((name, arity): Key) -> Term {
    Term::new(
        "abolish",
        [Term::new("/", [Term::atom(name), Term::int(arity)])],
    )
}

fn assert(author: Author, clause: &Term) -> Term {
    Term::new("assertz", [Rewriter::clause(author, clause)])
}

/// The goal that adds a clause to the table of its guarded predicate.
fn assert_guarded(key: Key, clause: &Term) -> Term {
    let rewritten = Rewriter::clause(Author::Program, clause);
    let (head, body) = rewritten.head_and_body();
    let table = table_of(
        key.0,
        head.arguments(),
        body,
        Term::var(rewritten.next_var()),
    );
    Term::new("$add_row", [table, Term::atom("append")])
}

impl Database {
    /// Has the engine run a goal before the next one that it is asked.
    pub fn queue(&mut self, goal: Term) {
        self.supply.queued.push(goal);
    }

    /// Notes that the engine has been replaced by an empty one.
    pub fn forget_engine(&mut self) {
        for predicate in self.predicates.values_mut() {
            if predicate.changes.are_made {
                predicate.outdate();
                predicate.is_dynamic = predicate.is_declared;
                self.version += 1;
                self.links.outdate();
            }
            predicate.changes = Default::default();
            predicate.sent = None;
        }
        self.supply = Supply {
            unsent: self.predicates.keys().copied().collect(),
            ..Supply::default()
        };
    }

    /// A goal of `user` as the engine must see it. `whole` has all the variables that go with it.
    pub fn prepare(&mut self, goal: &Term, whole: &Term) -> Term {
        self.prepare_in(user(), goal, whole)
    }

    /// The same for a goal of any module.
    pub fn prepare_in(&mut self, module: Atom, goal: &Term, whole: &Term) -> Term {
        let call = Term::new("call", [goal.clone()]);
        let goal = if super::goals::is_body(goal) {
            goal
        } else {
            &call
        };
        Rewriter::new(Author::Program, whole).goal(&self.modules.resolve_goal(module, goal))
    }

    /// The goals that give the engine all that it may need once it has seen `message`.
    pub fn setup_for(&mut self, message: &Term) -> Vec<Term> {
        self.link();
        let mut queued = std::mem::take(&mut self.supply.queued);
        let (mut setup, mut scanned) = (Vec::new(), 0);
        for goal in queued.iter().chain([message]) {
            self.mention(goal, &mut setup);
        }
        loop {
            let is_due =
                |key: &Key| !self.predicates[key].is_lazy || self.supply.mentioned.contains(&key.0);
            for key in Vec::from_iter(self.supply.unsent.iter().copied().filter(is_due)) {
                self.supply.unsent.swap_remove(&key);
                let awaits_guard = queued.iter().any(|goal| guards(goal, key));
                self.send(key, awaits_guard, &mut setup);
            }
            if scanned == setup.len() {
                break;
            }
            let new = setup[std::mem::replace(&mut scanned, setup.len())..].to_vec();
            for goal in &new {
                self.mention(goal, &mut setup);
            }
        }
        if std::mem::take(&mut self.supply.has_outdated_targets) {
            let targets = ("$known_target".into(), 4);
            setup.extend([abolish(targets), make_dynamic(targets)]);
        }
        setup.append(&mut queued);
        setup
    }

    /// Sends what has changed of a predicate. If it `awaits_guard`, the engine has it plain for now.
    fn send(&mut self, key: Key, awaits_guard: bool, setup: &mut Vec<Term>) {
        let was_supplied = !self.supply.supplied.insert(key);
        let predicate = &mut self.predicates[&key];
        if predicate.sent.is_none() && was_supplied {
            setup.push(abolish((engine_name(key), key.1)));
            if !awaits_guard {
                predicate.changes.is_guarded = false;
                predicate.changes.are_made &= predicate.is_dynamic;
            }
            self.supply.forget_targets();
        }
        if !predicate.is_defined() {
            predicate.sent = None;
            match predicate.link.clone() {
                Some(Link::To(clause)) => setup.push(assert(Author::Program, &clause)),
                Some(Link::LibraryCopy) => {
                    self.send_library(self.modules.origin(key).1, key, setup)
                }
                None => {
                    self.supply.supplied.remove(&key);
                    self.supply_library(key, setup);
                }
            }
            return;
        }
        let is_guarded = predicate.changes.is_guarded && !awaits_guard;
        for (_, clause) in &predicate.clauses[predicate.sent.unwrap_or(0)..] {
            setup.push(if is_guarded {
                assert_guarded(key, clause)
            } else {
                assert(Author::Program, clause)
            });
        }
        predicate.sent = Some(predicate.clauses.len());
        if predicate.clauses.is_empty() {
            setup.push(make_dynamic((engine_name(key), key.1)));
        }
    }

    fn mention(&mut self, term: &Term, setup: &mut Vec<Term>) {
        for (name, _) in term.subterms().filter_map(Term::indicator) {
            if !self.supply.mentioned.insert(name) {
                continue;
            }
            let name = written_name(name);
            self.supply.mentioned.insert(name);
            let arities = LIBRARY
                .arities
                .get(&name)
                .into_iter()
                .chain(self.builtins.get(&name));
            for arity in Vec::from_iter(arities.flatten().copied()) {
                self.supply_library((name, arity), setup);
            }
        }
    }

    /// Gives the engine our definition of a predicate, if we have one and the program has not.
    fn supply_library(&mut self, key: Key, setup: &mut Vec<Term>) {
        let is_taken = self
            .predicates
            .get(&key)
            .is_some_and(|own| own.is_defined() || own.link.is_some());
        let is_ours = self.is_builtin(key) || LIBRARY.definitions.contains_key(&key);
        if is_ours && !is_taken && self.supply.supplied.insert(key) {
            self.send_library(key, key, setup);
        }
    }

    /// Sends our definition of `own` as that of `key`.
    fn send_library(&self, own: Key, key: Key, setup: &mut Vec<Term>) {
        let Some(definition) = LIBRARY.definitions.get(&own) else {
            let call = on_bridge(Term::new("rust", [most_general(own)]));
            setup.push(assert(
                Author::Prelude,
                &Term::new(":-", [most_general(key), call]),
            ));
            return;
        };
        if let Some(library) = &definition.borrowed_from {
            setup.push(on_bridge(Term::new("load_library", [library.clone()])));
        }
        for clause in &definition.clauses {
            setup.push(assert(Author::Prelude, &with_name(clause, own, key.0)));
        }
        if definition.clauses.is_empty() {
            setup.push(make_dynamic((engine_name(key), key.1)));
        }
    }
}

/// Whether a queued goal is the one that guards `key`.
fn guards(goal: &Term, key: Key) -> bool {
    matches!(goal.parts(), Some(("$guard", [_, table])) if *table == general_table(key))
}

/// A clause of `own` whose head and recursive calls have another name.
fn with_name(clause: &Term, own: Key, name: Atom) -> Term {
    if name == own.0 {
        return clause.clone();
    }
    clause.rewrite(&mut |term| match term.parts() {
        Some((":", [_, _])) => Some(term.clone()),
        _ => (term.indicator() == Some(own))
            .then(|| Term::new(name, term.arguments().iter().cloned())),
    })
}
