//! Predicates that are written in Rust, and the reading of their arguments.

use super::Session;
use crate::solve::Fault;
use crate::syntax::{Atom, Diagnostic, Term};
use crate::tfs::{Signature, Type};
use crate::tfs::{share, unshare};

/// A predicate that is written in Rust.
#[derive(Clone, Copy)]
pub enum Builtin {
    /// Takes the arguments, binds nothing, and succeeds at most once.
    Command(fn(&Session, &[Term]) -> Result<bool, Fault>),
    /// Takes the goal, and gives a term to unify it with for each solution.
    Relation(fn(&Session, &Term) -> Result<Vec<Term>, Fault>),
}

/// A name, an arity, and what answers calls of that predicate.
pub type Definition = (&'static str, usize, Builtin);

/// The builtins of one file.
pub type Table = &'static [Definition];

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
pub fn count_argument(term: &Term, what: &str) -> Result<usize, Fault> {
    term.as_count().ok_or_else(|| {
        Diagnostic::error(
            term.span,
            format!("{what} must be a natural number, but is {term}."),
        )
        .into()
    })
}

/// The arguments of a relation's goal.
pub fn arguments(goal: &Term) -> &[Term] {
    unshare(goal).0.arguments()
}

/// Success after work that cannot fail.
pub fn done(_: ()) -> Result<bool, Fault> {
    Ok(true)
}

/// Sets a flag, and succeeds.
pub fn switch(flag: &std::cell::Cell<bool>, is_on: bool) -> Result<bool, Fault> {
    flag.set(is_on);
    Ok(true)
}

/// The error for a name that the grammar does not have.
pub fn unknown<'a>(what: &str, name: &Term, known: impl IntoIterator<Item = &'a str>) -> Fault {
    Diagnostic::error(name.span, format!("Unknown {what} ({name})."))
        .suggest(&name.text().unwrap_or_default(), known)
        .into()
}

/// The type that an argument names.
pub fn type_argument(signature: &Signature, term: &Term) -> Result<Type, Fault> {
    Ok(signature.known_type(atom_argument(term, "A type")?, term.span)?)
}

/// "1 parse", "2 parses".
pub fn counted(count: impl std::fmt::Display, noun: &str) -> String {
    let count = count.to_string();
    format!("{count} {noun}{}", if count == "1" { "" } else { "s" })
}
