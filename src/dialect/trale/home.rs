//! TRALE's own files, for which the built-in system stands, and its tree extensions.

use super::clauses::{as_item, stray};
use super::front_end::Trale;
use super::state::{flag, state};
use crate::session::Session;
use crate::session::builtin::Builtin::Command;
use crate::session::builtin::Table;
use crate::syntax::{Diagnostic, Term};
use std::path::Path;

pub const BUILTINS: Table = &[
    (
        "tree_extensions",
        0,
        Command(|session, _| Ok(set_tree_extensions(session, true))),
    ),
    (
        "notree_extensions",
        0,
        Command(|session, _| Ok(set_tree_extensions(session, false))),
    ),
];

/// The files and folders of TRALE whose work is built in, or is that of a viewer.
const OWN_FILES: [&str; 11] = [
    "ale",
    "trale",
    "ghooks",
    "feature_ordering",
    "test_suite_handling",
    "chart_display",
    "tsdb",
    "grisu",
    "gralej",
    "lr_compiler",
    "tokenization",
];

/// The flag that says whether `~~>` and `##` are read as tree extensions.
const FLAG: &str = "tree_extensions";

fn set_tree_extensions(session: &Session, are_on: bool) -> bool {
    session.enter_dialect(&Trale);
    state(session)
        .flags
        .borrow_mut()
        .insert(FLAG.into(), Term::atom(if are_on { "on" } else { "off" }));
    session.record(&Term::new(
        ":-",
        [Term::atom(if are_on {
            "tree_extensions"
        } else {
            "notree_extensions"
        })],
    ));
    true
}

/// A clause of a theory as it is kept. One that only looks like an item is reported.
pub fn theory_clause(session: &Session, clause: &Term) -> Term {
    if let Some(warning) = stray(clause) {
        session.report(warning);
    }
    as_item(
        clause,
        flag(session, FLAG).is_some_and(|value| value.is("on")),
    )
}

/// Does what loading one of TRALE's own files would; false if the file is not one.
pub fn load_trale_file(session: &Session, specification: &Term) -> bool {
    let (is_in_home, name) = match specification.parts() {
        Some((alias, [name])) => (alias == "trale_home", name),
        _ => (false, specification),
    };
    let Some(parts) = name
        .operands("/")
        .into_iter()
        .map(Term::text)
        .collect::<Option<Vec<_>>>()
    else {
        return false;
    };
    let name = parts.join("/");
    let stem = Path::new(&name).file_stem().unwrap_or_default();
    if stem == "tree_extensions" {
        return set_tree_extensions(session, true);
    }
    if !is_in_home && stem != "ghooks" || session.find_file(specification).is_ok() {
        return false;
    }
    session.enter_dialect(&Trale);
    let top = name.split(['/', '.']).next().unwrap_or_default();
    if is_in_home && !OWN_FILES.contains(&top) {
        let message = format!("TRALE's file {name} has no counterpart here, and is left out.");
        session.report(
            Diagnostic::warning(specification.span, message).suggest(top, ["tree_extensions"]),
        );
    }
    true
}
