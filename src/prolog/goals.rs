//! The names of predicates in the engine.
//!
//! Scryer does not let its built-in predicates be redefined, so those that we replace are called by
//! another name.

use super::Key;
use crate::syntax::{Atom, Term};

/// Scryer's predicates that the prelude or Rust defines anew, or that SICStus left to programs.
const REPLACED: &[(&str, &[usize])] = &[
    (".", &[2]),
    ("@<", &[2]),
    ("@=<", &[2]),
    ("@>", &[2]),
    ("@>=", &[2]),
    ("abolish", &[1]),
    ("atom_chars", &[2]),
    ("atom_codes", &[2]),
    ("atom_concat", &[3]),
    ("atom_length", &[2]),
    ("bagof", &[3]),
    ("clause", &[2]),
    ("compare", &[3]),
    ("consult", &[1]),
    ("current_module", &[1]),
    ("current_predicate", &[1]),
    ("current_prolog_flag", &[2]),
    ("error", &[2]),
    ("expand_term", &[2]),
    ("file_load", &[2]),
    ("findall", &[4]),
    ("get_char", &[1, 2]),
    ("get_code", &[1, 2]),
    ("goal_expansion", &[2]),
    ("ground", &[1]),
    ("halt", &[0, 1]),
    ("keysort", &[2]),
    ("load", &[1]),
    ("number_chars", &[2]),
    ("op", &[3]),
    ("open", &[3, 4]),
    ("peek_char", &[1, 2]),
    ("peek_code", &[1, 2]),
    ("prolog_load_context", &[2]),
    ("read", &[1, 2]),
    ("read_term", &[2, 3]),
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
    let is_it = |entry: &str| {
        entry
            .strip_prefix(name.name())
            .and_then(|rest| rest.strip_prefix('/'))
            .is_some_and(|n| n.parse() == Ok(arity))
    };
    PROTECTED.contains(name.name()) && PROTECTED.split(' ').any(is_it)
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
