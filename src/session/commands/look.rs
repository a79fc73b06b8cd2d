//! Switches for how structures are shown.

use crate::session::Session;
use crate::session::builtin::Builtin::Command;
use crate::session::builtin::{Table, atom_argument, switch};
use crate::session::screen::ListNotation;
use crate::solve::Fault;
use crate::syntax::{Diagnostic, Severity, Term};
use crate::tfs::Signature;

pub const BUILTINS: Table = &[
    ("list_notation", 1, Command(list_notation)),
    (
        "fs",
        0,
        Command(|session, _| switch(&session.state::<TreesOnly>().0, false)),
    ),
    (
        "nofs",
        0,
        Command(|session, _| switch(&session.state::<TreesOnly>().0, true)),
    ),
    (
        "unfill_on",
        0,
        Command(|session, _| {
            session.look().borrow_mut().filled = false;
            Ok(true)
        }),
    ),
    (
        "unfill_off",
        0,
        Command(|session, _| {
            session.look().borrow_mut().filled = true;
            Ok(true)
        }),
    ),
    (
        "no_write_feat",
        1,
        Command(|session, a| {
            let name = atom_argument(&a[0], "A feature")?;
            warn_if_unknown(session, |signature| {
                signature.known_feature(name, a[0].span).err()
            });
            session.look().borrow_mut().hidden_features.insert(name);
            Ok(true)
        }),
    ),
    (
        "no_write_type",
        1,
        Command(|session, a| {
            let name = atom_argument(&a[0], "A type")?;
            warn_if_unknown(session, |signature| {
                signature.known_type(name, a[0].span).err()
            });
            session.look().borrow_mut().hidden_types.insert(name);
            Ok(true)
        }),
    ),
    (
        "write_feat",
        1,
        Command(|session, a| {
            session
                .look()
                .borrow_mut()
                .hidden_features
                .retain(|name| a[0].as_atom().is_some_and(|shown| shown != *name));
            Ok(true)
        }),
    ),
    (
        "write_type",
        1,
        Command(|session, a| {
            session
                .look()
                .borrow_mut()
                .hidden_types
                .retain(|name| a[0].as_atom().is_some_and(|shown| shown != *name));
            Ok(true)
        }),
    ),
    (
        "write_feats",
        0,
        Command(|session, _| {
            session.look().borrow_mut().hidden_features.clear();
            Ok(true)
        }),
    ),
    (
        "write_types",
        0,
        Command(|session, _| {
            session.look().borrow_mut().hidden_types.clear();
            Ok(true)
        }),
    ),
];

/// `list_notation(+Name)`: how ALE, TRALE and TDL structures show their lists.
fn list_notation(session: &Session, a: &[Term]) -> Result<bool, Fault> {
    let notation = match atom_argument(&a[0], "A notation")?.name() {
        "angles" => ListNotation::Angles,
        "features" => ListNotation::Features,
        other => {
            let message =
                format!("The list notation is angles or features, and cannot be {other}.");
            return Err(Diagnostic::error(a[0].span, message).into());
        }
    };
    session.choose_list_notation(notation);
    Ok(true)
}

/// Whether `nofs` is in force.
#[derive(Default)]
struct TreesOnly(std::cell::Cell<bool>);

/// Whether the interactive mode prints structures, beside trees.
pub fn shows_structures(session: &Session) -> bool {
    !session.state::<TreesOnly>().0.get()
}

/// Reports what `check` finds wrong with a name. A file may name what its own signature has yet to declare.
fn warn_if_unknown(session: &Session, check: impl Fn(&Signature) -> Option<Diagnostic>) {
    if session.loading().file().is_none()
        && let Ok(grammar) = session.grammar()
        && let Some(unknown) = check(&grammar.signature)
    {
        session.report(Diagnostic {
            severity: Severity::Warning,
            ..unknown
        });
    }
}
