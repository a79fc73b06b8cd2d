//! What is built in: the control constructs, and the names of predicates in the engine.
//!
//! Scryer does not let its built-in predicates be redefined, so those that we replace are called by
//! another name.

use super::Key;
use crate::syntax::{Atom, Term};
use rustc_hash::FxHashSet;
use std::sync::LazyLock;

/// Scryer's predicates that the prelude or Rust defines anew, or that SICStus left to programs.
const REPLACED: &[(&str, &[usize])] = &[
    (".", &[2]),
    ("@<", &[2]),
    ("@=<", &[2]),
    ("@>", &[2]),
    ("@>=", &[2]),
    ("abolish", &[1]),
    ("acyclic_term", &[1]),
    ("asserta", &[1]),
    ("assertz", &[1]),
    ("at_end_of_stream", &[0, 1]),
    ("atom_chars", &[2]),
    ("atom_codes", &[2]),
    ("atom_concat", &[3]),
    ("atom_length", &[2]),
    ("bagof", &[3]),
    ("clause", &[2]),
    ("close", &[1, 2]),
    ("compare", &[3]),
    ("consult", &[1]),
    ("current_module", &[1]),
    ("current_predicate", &[1]),
    ("current_prolog_flag", &[2]),
    ("error", &[2]),
    ("expand_term", &[2]),
    ("file_load", &[2]),
    ("findall", &[4]),
    ("flush_output", &[1]),
    ("get_byte", &[1, 2]),
    ("get_char", &[1, 2]),
    ("get_code", &[1, 2]),
    ("goal_expansion", &[2]),
    ("ground", &[1]),
    ("halt", &[0, 1]),
    ("keysort", &[2]),
    ("load", &[1]),
    ("nl", &[1]),
    ("number_chars", &[2]),
    ("op", &[3]),
    ("open", &[3, 4]),
    ("peek_byte", &[1, 2]),
    ("peek_char", &[1, 2]),
    ("peek_code", &[1, 2]),
    ("predicate_property", &[2]),
    ("prolog_load_context", &[2]),
    ("put_byte", &[1, 2]),
    ("put_char", &[2]),
    ("put_code", &[2]),
    ("read", &[1, 2]),
    ("read_term", &[2, 3]),
    ("retract", &[1]),
    ("retractall", &[1]),
    ("set_input", &[1]),
    ("set_output", &[1]),
    ("set_prolog_flag", &[2]),
    ("setof", &[3]),
    ("sort", &[2]),
    ("subsumes_term", &[2]),
    ("term_expansion", &[2]),
    ("term_variables", &[2]),
    ("use_module", &[1, 2]),
    ("variant", &[2]),
    ("write", &[1, 2]),
    ("write_canonical", &[1, 2]),
    ("write_term", &[2, 3]),
    ("writeq", &[1, 2]),
];

/// The predicates of ISO Prolog that no program may define.
const PROTECTED: &str = ",/2 ;/2 ->/2 !/0 \\+/1 =/2 \\=/2 ==/2 \\==/2 @</2 @>/2 @=</2 @>=/2 =../2 is/2 </2 >/2 =</2 \
    >=/2 =:=/2 =\\=/2 true/0 fail/0 false/0 call/1 call/2 call/3 call/4 call/5 call/6 call/7 call/8 once/1 repeat/0 \
    catch/3 throw/1 var/1 nonvar/1 atom/1 number/1 integer/1 float/1 atomic/1 compound/1 callable/1 \
    functor/3 arg/3 copy_term/2 compare/3 sort/2 keysort/2 findall/3 bagof/3 setof/3 \
    asserta/1 assertz/1 retract/1 clause/2 sub_atom/5 char_code/2 number_chars/2 number_codes/2 write/1 write/2 \
    writeq/1 writeq/2 write_canonical/1 write_term/2 write_term/3 nl/0 nl/1 put_char/1 put_char/2 put_code/1 \
    put_code/2 close/1 current_op/3 flush_output/0 flush_output/1";

/// Whether the predicate is one that no program may define.
pub fn is_protected((name, arity): Key) -> bool {
    static KEYS: LazyLock<FxHashSet<(&str, usize)>> = LazyLock::new(|| indicators_in(PROTECTED));
    KEYS.contains(&(name.name(), arity))
}

/// The names and arities in a text such as `a/1 b/2`.
pub(super) fn indicators_in(text: &'static str) -> FxHashSet<(&'static str, usize)> {
    let entries = text.split(' ').filter_map(|entry| entry.rsplit_once('/'));
    entries
        .filter_map(|(name, arity)| Some((name, arity.parse().ok()?)))
        .collect()
}

/// A built-in predicate whose arguments are goals. No program can give it another meaning, so its
/// arguments are resolved with the clause. Those of any other predicate are when they are called.
#[derive(Clone, Copy, PartialEq)]
pub enum Control {
    /// A conjunction or disjunction.
    Transparent,
    /// If-then, or negation: a cut in the first argument is local to it.
    Conditional(&'static [usize]),
    /// It calls these arguments, and raises an error if one is no goal.
    Opaque(&'static [usize]),
    /// `call/N`.
    Closure,
}

impl Control {
    /// The places of the goals.
    pub fn goals(self) -> &'static [usize] {
        match self {
            Control::Transparent => &[0, 1],
            Control::Conditional(places) | Control::Opaque(places) => places,
            Control::Closure => &[0],
        }
    }
}

/// What kind of control construct a predicate is, if it is one.
pub fn control((name, arity): Key) -> Option<Control> {
    Some(match (name.name(), arity) {
        ("," | ";", 2) => Control::Transparent,
        ("->", 2) => Control::Conditional(&[0, 1]),
        ("\\+", 1) => Control::Conditional(&[0]),
        ("call" | "once", 1) => Control::Opaque(&[0]),
        ("findall", 3) => Control::Opaque(&[1]),
        ("catch", 3) => Control::Opaque(&[0, 2]),
        ("call", 2..=8) => Control::Closure,
        _ => return None,
    })
}

/// Whether a term can be the body of a clause: none of its goals is a number.
pub fn is_body(term: &Term) -> bool {
    let mut pending = vec![term];
    while let Some(goal) = pending.pop() {
        match goal.parts() {
            Some(("," | ";" | "->", parts @ [_, _])) => pending.extend(parts),
            None if goal.as_var().is_none() => return false,
            _ => {}
        }
    }
    true
}

/// A goal whose arguments are all different variables.
pub fn most_general((name, arity): Key) -> Term {
    Term::new(name, (0..arity as u32).map(Term::var))
}

/// The name under which the engine has a predicate.
pub fn engine_name((name, arity): Key) -> Atom {
    let is_replaced = REPLACED
        .iter()
        .any(|(replaced, arities)| *replaced == name.name() && arities.contains(&arity));
    if is_replaced {
        Atom::new(&format!("{name} "))
    } else {
        name
    }
}

/// The inverse of [`engine_name`].
pub fn written_name(name: Atom) -> Atom {
    name.name().strip_suffix(' ').map_or(name, Atom::new)
}
