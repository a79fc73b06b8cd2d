//! Commands that save a state.

use crate::session::Session;
use crate::session::builtin::Builtin::Command;
use crate::session::builtin::Table;
use crate::solve::Fault;
use std::path::Path;

pub const BUILTINS: Table = &[
    (
        "save_grammar_state",
        0,
        Command(|session, _| save(session, &session.state_path()?)),
    ),
    (
        "save_grammar_state",
        1,
        Command(|session, a| save(session, &session.places(&a[0])?[0])),
    ),
    (
        "save_program",
        1,
        Command(|session, a| save(session, &session.places(&a[0])?[0])),
    ),
    (
        "qsave_program",
        1,
        Command(|session, a| save(session, &session.places(&a[0])?[0])),
    ),
];

/// Saves the state, unless a script is read only for its grammar.
fn save(session: &Session, path: &Path) -> Result<bool, Fault> {
    if !session.is_read_only() {
        session.application()?;
        session.save_state(path)?;
        session.log(&format!(
            "--- SAVED GRAMMAR STATE IN {} ---.\n",
            path.file_name().unwrap_or_default().display()
        ));
    }
    Ok(true)
}
