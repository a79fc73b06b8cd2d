//! GULP's loader and its commands.

use super::Gulp;
use super::notation::{Features, is_notation};
use crate::prolog::{Load, without_modules};
use crate::session::builtin::Builtin::{Command, Relation};
use crate::session::builtin::{Builtin, Table, answer_with, arguments, done};
use crate::session::commands::text::portray_clause;
use crate::session::{Session, directive, shown};
use crate::solve::{Fault, Limit, Wanted};
use crate::syntax::{Atom, Diagnostic, Term, translate_rule};
use indexmap::IndexSet;
use std::cell::{Cell, RefCell};
use std::path::{Path, PathBuf};

const DISPLAY: Builtin = Command(display);

pub const BUILTINS: Table = &[
    (
        "load",
        0,
        Command(|session, a| done(load_gulp(session, &file(session, a)?)?)),
    ),
    (
        "load",
        1,
        Command(|session, a| done(load_gulp(session, &file(session, a)?)?)),
    ),
    ("ed", 0, Command(edit)),
    ("ed", 1, Command(edit)),
    ("list", 0, Command(list)),
    ("list", 1, Command(list)),
    ("new", 0, Command(new)),
    ("display_feature_structure", 1, DISPLAY),
    ("g_display", 1, DISPLAY),
    ("g_translate", 2, Relation(translate)),
    (
        "g_features",
        1,
        Relation(|session, goal| {
            Ok(vec![answer_with(
                goal,
                &Term::list(
                    state(session)
                        .features
                        .borrow()
                        .0
                        .iter()
                        .map(|name| Term::atom(*name)),
                ),
            )])
        }),
    ),
];

/// The state of GULP between commands.
#[derive(Default)]
pub struct State {
    /// Whether queries are translated, and answers translated back.
    pub is_active: Cell<bool>,
    features: RefCell<Features>,
    latest: RefCell<Option<PathBuf>>,
    files: RefCell<IndexSet<Atom>>,
}

/// The state of GULP in a session.
pub fn state(session: &Session) -> &State {
    session.state()
}

/// The file that a command names, with `.glp` added unless it has an ending; else the latest one.
fn file(session: &Session, a: &[Term]) -> Result<PathBuf, Fault> {
    let Some(name) = a.first() else {
        return state(session)
            .latest
            .borrow()
            .clone()
            .ok_or_else(|| Fault::plain("No file has been loaded yet."));
    };
    let place = session
        .places(
            name.items()
                .filter(|_| name.text().is_none())
                .and_then(|names| names.first().copied())
                .unwrap_or(name),
        )?
        .remove(0);
    Ok(if place.extension().is_some() || session.exists(&place) {
        place
    } else {
        place.with_extension("glp")
    })
}

pub fn enter_gulp(session: &Session) {
    if !state(session).is_active.replace(true) {
        // An atom is a clause that cannot be refused.
        let _ = session.prolog.database.borrow_mut().add(
            &Term::atom("$gulp_is_active"),
            session.loading().new_load("(GULP)"),
        );
    }
}

/// Loads a file through the translator.
pub fn load_gulp(session: &Session, path: &Path) -> Result<(), Fault> {
    session.enter_dialect(&Gulp);
    let load = session.loading().new_load(&shown(path));
    state(session).files.borrow_mut().insert(load.file);
    let loaded = session.recording(directive("load", &[path]), false, || {
        session.read_source(path)?;
        session
            .prolog
            .database
            .borrow_mut()
            .remove_files(|file| file == load.file);
        session.note_compilation();
        session.read_file(path, &mut |term| take_in_gulp(session, term, load))
    });
    state(session).latest.replace(Some(path.into()));
    loaded
}

fn take_in_gulp(session: &Session, term: &Term, load: Load) -> Result<(), Fault> {
    let clause = match term.parts() {
        Some((":-" | "?-", [goal])) if let Some(("g_features", [_])) = goal.parts() => {
            return take_in_gulp(session, goal, load);
        }
        Some((":-" | "?-", [goal])) => {
            return session.take_directive(&translate_query(session, goal, &Term::list([]))?.0);
        }
        Some(("g_features", [names])) => {
            let atoms: Option<Vec<Atom>> = names
                .items()
                .and_then(|names| names.into_iter().map(Term::as_atom).collect());
            let atoms = atoms.ok_or_else(|| {
                Diagnostic::error(names.span, "A list of feature names was expected.")
            })?;
            state(session).features.borrow_mut().0.extend(atoms);
            return Ok(());
        }
        Some(("-->", [head, body])) => translate_rule(head, body)?,
        _ => term.clone(),
    };
    let clause = state(session)
        .features
        .borrow_mut()
        .translate(&without_modules(&clause), session.limits())?;
    session.take_in(&clause, load)
}

/// A goal, and a term with some of its variables, with their feature structures as value lists.
pub fn translate_query(
    session: &Session,
    goal: &Term,
    template: &Term,
) -> Result<(Term, Term), Fault> {
    if !goal.subterms().any(is_notation) {
        return Ok((goal.clone(), template.clone()));
    }
    let clause = without_modules(
        &Term::new(
            ":-",
            [Term::new("template", [template.clone()]), goal.clone()],
        )
        .at(goal.span),
    );
    let clause = state(session)
        .features
        .borrow_mut()
        .translate(&clause, session.limits())?;
    Ok((
        clause.arguments()[1].clone(),
        clause.arguments()[0].arguments()[0].clone(),
    ))
}

/// A term with its value lists in GULP's notation.
pub fn in_gulp_notation(session: &Session, term: &Term) -> Term {
    state(session).features.borrow().notation(term)
}

fn edit(session: &Session, a: &[Term]) -> Result<bool, Fault> {
    let path = file(session, a)?;
    let solved = session.solutions(&Term::new("g_ed_command", [Term::var(0)]), Wanted::First)?;
    let editor = solved
        .first()
        .and_then(|goal| goal.arguments()[0].text())
        .ok_or_else(|| Fault::plain("g_ed_command/1 names no editor."))?;
    session.console().flush();
    // The editor is a command line, as in any program that reads EDITOR; the file's name stays a name.
    let status = std::process::Command::new("sh")
        .args(["-c", &format!("{editor} \"$1\""), "sh"])
        .arg(&path)
        .status();
    if !status.is_ok_and(|status| status.success()) {
        return Err(Fault::plain(format!(
            "The editor {editor} failed, so {} was not loaded.",
            shown(&path)
        )));
    }
    done(load_gulp(session, &path)?)
}

fn list(session: &Session, a: &[Term]) -> Result<bool, Fault> {
    let wanted = a.first().map(|wanted| {
        wanted
            .infix("/")
            .map_or((wanted.as_atom(), None), |(name, arity)| {
                (name.as_atom(), arity.as_count())
            })
    });
    let files = state(session).files.borrow().clone();
    let mut keys = session
        .prolog
        .database
        .borrow()
        .keys_from(|file| files.contains(&file));
    keys.retain(|key| {
        wanted.is_none_or(|(name, arity)| {
            name == Some(key.0) && arity.is_none_or(|arity| arity == key.1)
        })
    });
    for key in keys {
        let (head, body) = (crate::prolog::most_general(key), Term::var(key.1 as u32));
        for solved in session.solutions(&Term::new("clause", [head, body]), Wanted::All)? {
            let clause = if solved.arguments()[1].is("true") {
                solved.arguments()[0].clone()
            } else {
                Term::new(":-", solved.arguments().iter().cloned())
            };
            portray_clause(session, &[session.in_notation(&clause).renumbered()])?;
        }
        session.console().say("");
    }
    Ok(true)
}

fn new(session: &Session, _: &[Term]) -> Result<bool, Fault> {
    let files = state(session).files.take();
    session
        .prolog
        .database
        .borrow_mut()
        .remove_files(|file| files.contains(&file));
    Ok(true)
}

fn display(session: &Session, a: &[Term]) -> Result<bool, Fault> {
    let mut features = state(session).features.borrow_mut();
    let list = features.translate(&a[0], session.limits())?;
    session
        .limits()
        .check(Limit::Depth, features.depth(&list))?;
    session.console().say(&features.table(
        &list,
        &session.prolog.operators.borrow(),
        session.console().column(),
    ));
    Ok(true)
}

/// `g_translate(?Notation, ?ValueList)`.
fn translate(session: &Session, goal: &Term) -> Result<Vec<Term>, Fault> {
    let (mut features, a) = (state(session).features.borrow_mut(), arguments(goal));
    Ok(vec![match a[0].as_var() {
        Some(_) => Term::new("g_translate", [features.notation(&a[1]), a[1].clone()]),
        None => features.translate(
            &Term::new("g_translate", [a[0].clone(), a[0].clone()]),
            session.limits(),
        )?,
    }])
}
