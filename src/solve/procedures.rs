//! Prolog clauses that can run on the store, without crossing to the engine.
//!
//! Nothing here has a side effect, since output is held back. A call of anything else is declined,
//! and the work that led to it is done again with the engine, which then sees every call that it
//! would have seen anyway.

use super::code::Block;
use super::control::{CONTROLS, Control};
use super::emit::emit;
use super::inspection::INSPECTION;
use super::output::{Notation, PRINTERS, Printer};
use super::primitives::{PRIMITIVES, count_or_variable, name};
use super::{Clause, Description, Fault, Goal, Origin, Program};
use crate::conventions::TermForm;
use crate::syntax::{Atom, Term};
use crate::tfs::{Feature, Node, Store};
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};

/// A predicate written in Rust, with at most one solution.
pub type Primitive = Arc<dyn Fn(&mut Store, &[Node]) -> Result<bool, Fault> + Send + Sync>;

pub(super) enum Procedure<'a> {
    Clauses(&'a [Block]),
    Primitive(&'a Primitive),
    /// `call/N`.
    Call,
    FindAll,
    Control(Control),
    /// The flag says whether the first argument is a stream.
    Printer(Printer, bool),
}

enum Definition {
    /// The clauses, compiled when first called; to `None` if only the engine can run them.
    /// The flag is set once goals have changed the predicate.
    Clauses(
        Vec<Term>,
        OnceLock<Option<Vec<Block>>>,
        Option<Arc<AtomicBool>>,
    ),
    Primitive(Primitive),
    Call,
    FindAll,
    Control(Control),
    Printer(Printer, bool),
}

/// The predicates of a Prolog program.
pub struct Procedures {
    /// How the program writes terms.
    pub notation: Notation,
    /// While this is set, every hook is declined.
    pub are_suspended: Arc<AtomicBool>,
    term_form: TermForm,
    definitions: FxHashMap<(Atom, usize), Definition>,
}

impl Procedures {
    /// The built-in predicates alone.
    pub fn new(term_form: TermForm) -> Procedures {
        let mut procedures = Procedures {
            notation: Notation::default(),
            are_suspended: Arc::default(),
            term_form,
            definitions: FxHashMap::default(),
        };
        for &(name, arity, primitive) in PRIMITIVES.iter().chain(INSPECTION) {
            procedures.add_primitive(name, arity, Arc::new(primitive));
        }
        procedures
            .definitions
            .extend((1..=8).map(|arity| (("call".into(), arity), Definition::Call)));
        procedures
            .definitions
            .insert(("findall".into(), 3), Definition::FindAll);
        let definitions = &mut procedures.definitions;
        for (name, control) in CONTROLS {
            definitions.insert((name.into(), 1), Definition::Control(control));
        }
        for (name, arity, printer) in PRINTERS {
            definitions.insert((name.into(), arity), Definition::Printer(printer, false));
            definitions.insert((name.into(), arity + 1), Definition::Printer(printer, true));
        }
        definitions.insert(
            ("$format".into(), 2),
            Definition::Printer(Printer::Format, false),
        );
        procedures
    }

    /// Defines a predicate in Rust.
    pub fn add_primitive(&mut self, name: &str, arity: usize, primitive: Primitive) {
        self.definitions
            .insert((Atom::new(name), arity), Definition::Primitive(primitive));
    }

    /// Has `current_predicate/1,2` succeed for these predicates, and decline any other.
    pub fn know_as_current(&mut self, keys: FxHashSet<(Atom, usize)>) {
        let is_current = move |store: &mut Store, a: &[Node]| {
            let key = name(store, a[0])
                .map(Atom::new)
                .ok()
                .zip(count_or_variable(store, a[1])?);
            key.is_some_and(|key| keys.contains(&key))
                .then_some(true)
                .ok_or(Fault::Declined)
        };
        self.add_primitive("$current_predicate", 2, Arc::new(is_current));
    }

    /// Whether the predicate is defined.
    pub fn contains(&self, key: (Atom, usize)) -> bool {
        self.definitions.contains_key(&key)
    }

    /// Defines a predicate by its clauses, which hold until `stale` is set.
    pub fn define(
        &mut self,
        key: (Atom, usize),
        clauses: Vec<Term>,
        stale: Option<Arc<AtomicBool>>,
    ) {
        self.definitions
            .insert(key, Definition::Clauses(clauses, OnceLock::new(), stale));
    }

    /// Leaves a predicate to the engine.
    pub fn forget(&mut self, key: (Atom, usize)) {
        self.definitions.remove(&key);
    }

    #[inline]
    pub(super) fn get(&self, name: Atom, arity: usize) -> Option<Procedure<'_>> {
        match self.definitions.get(&(name, arity))? {
            Definition::Primitive(primitive) => Some(Procedure::Primitive(primitive)),
            Definition::Call => Some(Procedure::Call),
            Definition::FindAll => Some(Procedure::FindAll),
            Definition::Control(control) => Some(Procedure::Control(*control)),
            Definition::Printer(printer, has_stream) => {
                Some(Procedure::Printer(*printer, *has_stream))
            }
            Definition::Clauses(.., Some(stale)) if stale.load(Ordering::Relaxed) => None,
            Definition::Clauses(clauses, compiled, _) => {
                let compile = || {
                    let unused = Program::default();
                    clauses
                        .iter()
                        .map(|clause| self.compile(clause, &unused))
                        .collect()
                };
                compiled
                    .get_or_init(compile)
                    .as_deref()
                    .map(Procedure::Clauses)
            }
        }
    }

    fn compile(&self, clause: &Term, program: &Program) -> Option<Block> {
        const MAX_SUBTERMS: usize = 5_000;
        let is_singleton = |term: &Term| {
            term.as_var().is_some() && clause.subterms().filter(|other| *other == term).count() == 1
        };
        // These would look inside the form that structures have in the engine.
        let needs_engine = |term: &Term| match term.parts() {
            Some(("prolog_term", [_, identity])) => {
                self.term_form == TermForm::Levels && !is_singleton(identity)
            }
            Some(("<&>" | "$fs", [_, _]) | ("list_type", [_])) => true,
            _ => false,
        };
        if clause.subterms().nth(MAX_SUBTERMS).is_some() || clause.subterms().any(needs_engine) {
            return None;
        }
        let (head, body) = clause.head_and_body();
        let body = Goal::from_term::<()>(&body, &mut |goal| Ok(self.goal(goal))).ok()?;
        let (name, arguments) = head.callable()?;
        let origin = Origin::new(
            format!("the predicate {name}/{}", arguments.len()),
            clause.span,
        );
        let origin = if name.name().starts_with('$') {
            Origin::default()
        } else {
            origin
        };
        Some(emit(
            &Clause {
                head: self.terms(arguments),
                body,
            },
            origin,
            program,
        ))
    }

    fn goal(&self, goal: &Term) -> Goal {
        let unify = |a, b| Goal::Unify(self.term(a), self.term(b));
        match goal.parts() {
            Some(("=", [a, b])) => unify(a, b),
            Some(("\\=", [a, b])) => Goal::negation(unify(a, b)),

            Some((":", [_, _])) | None => Goal::Procedure("call".into(), vec![self.term(goal)]),
            Some((name, arguments)) => Goal::Procedure(name.into(), self.terms(arguments)),
        }
    }

    fn terms(&self, terms: &[Term]) -> Vec<Description> {
        terms.iter().map(|term| self.term(term)).collect()
    }

    fn term(&self, term: &Term) -> Description {
        Description::term_with(term, &mut |term| {
            let (inside, _) = term
                .infix("prolog_term")
                .filter(|_| self.term_form == TermForm::Levels)?;
            Some(Description::at(Feature::TERM, self.term(inside)))
        })
    }
}
