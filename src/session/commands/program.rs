//! Loading files, modules, and declarations about predicates.

use super::system::op;
use crate::prolog::{Key, indicators, qualified, strip};
use crate::session::Session;
use crate::session::builtin::Builtin::{self, Command, Relation};
use crate::session::builtin::{Table, atom_argument, done};
use crate::session::consult::Imports;
use crate::solve::Fault;
use crate::syntax::{Atom, Diagnostic, Term};

const CONSULT: Builtin = Command(|session, a| done(session.consult(&a[0])?));
const ENSURE_LOADED: Builtin =
    Command(|session, a| done(session.ensure_loaded(&a[0], Imports::All)?));

pub const BUILTINS: Table = &[
    ("consult", 1, CONSULT),
    ("reconsult", 1, CONSULT),
    ("compile", 1, CONSULT),
    ("load_files", 1, CONSULT),
    ("load_files", 2, CONSULT),
    (
        ".",
        2,
        Command(|session, a| done(session.consult(&Term::new(".", a.iter().cloned()))?)),
    ),
    ("ensure_loaded", 1, ENSURE_LOADED),
    ("use_module", 1, ENSURE_LOADED),
    (
        "use_module",
        2,
        Command(|session, a| done(session.ensure_loaded(&a[0], Imports::Listed(&a[1]))?)),
    ),
    ("module", 2, Command(module)),
    ("module", 3, Command(module)),
    ("current_module", 1, Relation(current_module)),
    ("dynamic", 1, Command(dynamic)),
    ("multifile", 1, Command(multifile)),
    ("meta_predicate", 1, Command(meta_predicate)),
    ("initialization", 1, Command(initialization)),
];

/// `module(+Name, +Exports)`: the rest of the file is read into that module.
fn module(session: &Session, a: &[Term]) -> Result<bool, Fault> {
    let module = atom_argument(&a[0], "A module's name")?;
    let mut exports = Vec::new();
    for export in a[1].items().unwrap_or_default() {
        match export.parts() {
            Some(("op", declaration @ [_, _, _])) => {
                session.survive(op(session, declaration).map(drop))?
            }
            _ => exports.extend(indicators(module, export)?.into_iter().map(|(_, key)| key)),
        }
    }
    session
        .declare_module(module, exports)
        .map_err(|fault| fault.at(a[0].span))?;
    Ok(true)
}

fn current_module(session: &Session, _: &Term) -> Result<Vec<Term>, Fault> {
    let database = session.prolog.database.borrow();
    let modules = [crate::prolog::user()]
        .into_iter()
        .chain(database.modules.names());
    Ok(modules
        .map(|module| Term::new("current_module", [Term::atom(module)]))
        .collect())
}

fn declared(session: &Session, term: &Term) -> Result<Vec<(Atom, Key)>, Diagnostic> {
    indicators(session.loading().module(), term)
}

fn dynamic(session: &Session, a: &[Term]) -> Result<bool, Fault> {
    for (module, key) in declared(session, &a[0])? {
        session
            .prolog
            .database
            .borrow_mut()
            .declare_dynamic(module, key);
    }
    Ok(true)
}

fn multifile(session: &Session, a: &[Term]) -> Result<bool, Fault> {
    for (module, key) in declared(session, &a[0])? {
        session
            .prolog
            .database
            .borrow_mut()
            .declare_multifile(module, key);
    }
    Ok(true)
}

fn meta_predicate(session: &Session, a: &[Term]) -> Result<bool, Fault> {
    let (module, all) = strip(session.loading().module(), &a[0]);
    for declaration in all.items().unwrap_or(all.operands(",")) {
        if !session
            .prolog
            .database
            .borrow_mut()
            .declare_meta(module, declaration)
        {
            let message = "A meta-predicate is declared as in meta_predicate twice(0, +).";
            return Err(Diagnostic::error(declaration.span, message).into());
        }
    }
    Ok(true)
}

fn initialization(session: &Session, a: &[Term]) -> Result<bool, Fault> {
    let goal = qualified(session.loading().module(), &a[0]);
    if session.loading().defer(&goal) {
        Ok(true)
    } else {
        session.run(&goal)
    }
}
