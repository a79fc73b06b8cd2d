//! The predicates that are written in Rust.

mod ale_terms;
mod flags;
mod gulp;
mod inspect;
mod lexicon;
mod parse;
mod petfsg1;
mod petfsg1_print;
mod petfsg2;
mod queries;
mod results;
mod rule_goals;
mod slot;
mod system;
mod trale;
mod trale_tools;

pub(super) use gulp::Gulp;
pub use inspect::appropriateness;
pub use parse::counted;
pub(super) use petfsg1::{Petfsg1, add_equations};
pub(super) use slot::{Slot, slot_files};

use super::Session;
use crate::solve::Fault;
use crate::syntax::{Atom, Diagnostic, Term};
use crate::tfs::{share, unshare};

/// A predicate that is written in Rust.
#[derive(Clone, Copy)]
pub enum Builtin {
    /// Takes the arguments, binds nothing, and succeeds at most once.
    Command(fn(&Session, &[Term]) -> Result<bool, Fault>),
    /// Takes the goal, and gives a term to unify it with for each solution.
    Relation(fn(&Session, &Term) -> Result<Vec<Term>, Fault>),
}

type Table = &'static [(&'static str, usize, Builtin)];

pub(super) fn all() -> impl Iterator<Item = (&'static str, usize, Builtin)> {
    let tables = [
        system::BUILTINS,
        parse::BUILTINS,
        inspect::BUILTINS,
        petfsg2::BUILTINS,
        trale::BUILTINS,
        petfsg1::BUILTINS,
        petfsg1_print::BUILTINS,
        gulp::BUILTINS,
        queries::BUILTINS,
        results::BUILTINS,
        slot::BUILTINS,
        trale_tools::BUILTINS,
        ale_terms::BUILTINS,
        flags::BUILTINS,
        lexicon::BUILTINS,
    ];
    // Of two builtins with one name and arity, the later counts.
    flags::switches()
        .chain(trale::partial_compilers())
        .chain(tables.into_iter().flatten().copied())
}

/// The answer to `goal` that binds its last argument to `value`, and nothing else.
pub fn answer_with(goal: &Term, value: &Term) -> Term {
    let ((inner, equations), Some((name, arity))) = (unshare(value), unshare(goal).0.indicator())
    else {
        return goal.clone();
    };
    let blanks = (value.next_var()..).take(arity - 1).map(Term::var);
    share(
        Term::new(name, blanks.chain([inner.clone()])),
        equations.into_iter().cloned().collect(),
    )
}

/// An argument that must be an atom.
pub fn atom_argument(term: &Term, what: &str) -> Result<Atom, Fault> {
    term.as_atom().ok_or_else(|| {
        Diagnostic::error(term.span, format!("{what} must be an atom, but is {term}.")).into()
    })
}

/// An argument that must be a natural number.
fn count_argument(term: &Term, what: &str) -> Result<usize, Fault> {
    term.as_count().ok_or_else(|| {
        Diagnostic::error(
            term.span,
            format!("{what} must be a natural number, but is {term}."),
        )
        .into()
    })
}

/// The arguments of a relation's goal.
fn arguments(goal: &Term) -> &[Term] {
    unshare(goal).0.arguments()
}

/// Success after work that cannot fail.
fn done(_: ()) -> Result<bool, Fault> {
    Ok(true)
}
