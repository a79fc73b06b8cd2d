//! TRALE's own files, for which the built-in system stands, and its tree extensions.

use super::Session;
use super::commands::Builtin::{self, Command};
use crate::dialect::Dialect;
use crate::dialect::trale::{as_item, stray};
use crate::syntax::{Diagnostic, Term};
use std::path::Path;

pub(super) const BUILTINS: [(&str, usize, Builtin); 2] = [
    (
        "tree_extensions",
        0,
        Command(|session, _| Ok(session.set_tree_extensions(true))),
    ),
    (
        "notree_extensions",
        0,
        Command(|session, _| Ok(session.set_tree_extensions(false))),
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

impl Session {
    fn set_tree_extensions(&self, are_on: bool) -> bool {
        self.enter_dialect(Dialect::Trale);
        self.trale
            .flags
            .borrow_mut()
            .insert(FLAG.into(), Term::atom(if are_on { "on" } else { "off" }));
        self.record(&Term::new(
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
    pub(super) fn theory_clause(&self, clause: &Term) -> Term {
        if let Some(warning) = stray(clause) {
            self.report(warning);
        }
        as_item(clause, self.flag(FLAG).is_some_and(|value| value.is("on")))
    }

    /// Does what loading one of TRALE's own files would; false if the file is not one.
    pub(super) fn load_trale_file(&self, specification: &Term) -> bool {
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
            return self.set_tree_extensions(true);
        }
        if !is_in_home && stem != "ghooks" || self.find_file(specification).is_ok() {
            return false;
        }
        self.enter_dialect(Dialect::Trale);
        let top = name.split(['/', '.']).next().unwrap_or_default();
        if is_in_home && !OWN_FILES.contains(&top) {
            let message = format!("TRALE's file {name} has no counterpart here, and is left out.");
            self.report(
                Diagnostic::warning(specification.span, message).suggest(top, ["tree_extensions"]),
            );
        }
        true
    }
}
