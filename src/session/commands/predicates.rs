//! What `prelude/meta.pl` and `prelude/database.pl` ask of the table of predicates.

use crate::prolog::{Access, Key, most_general, qualified, user, written_name};
use crate::session::Session;
use crate::session::builtin::Builtin::{Command, Relation};
use crate::session::builtin::{Table, answer_with, arguments, atom_argument, count_argument};
use crate::solve::Fault;
use crate::syntax::{Atom, Term};

pub const BUILTINS: Table = &[
    ("$find_goal", 4, Relation(find_goal)),
    ("$find_written", 4, Relation(find_written)),
    ("$find_target", 5, Relation(find_target)),
    ("$abolish", 3, Command(abolish)),
    ("$module_predicate", 3, Relation(module_predicate)),
    ("$property", 4, Relation(property)),
];

/// The module and the predicate that the first three arguments name.
fn named(a: &[Term]) -> Result<(Atom, Key), Fault> {
    let name = atom_argument(&a[1], "A predicate's name")?;
    Ok((
        atom_argument(&a[0], "A module")?,
        (name, count_argument(&a[2], "An arity")?),
    ))
}

fn pair(goal: &Term, key: Key, value: Term) -> Vec<Term> {
    vec![answer_with(
        goal,
        &Term::new("-", [most_general(key), value]),
    )]
}

/// `'$find_goal'(+Module, +Name, +Arity, -Goal-EngineGoal)`.
fn find_goal(session: &Session, goal: &Term) -> Result<Vec<Term>, Fault> {
    let (module, key) = named(arguments(goal))?;
    let general = most_general(key);
    let resolved = session
        .prolog
        .database
        .borrow_mut()
        .prepare_in(module, &general, &general);
    Ok(pair(goal, key, resolved))
}

/// `'$find_written'(+Module, +Name, +Arity, -EngineGoal-Goal)`, for a clause of that module.
fn find_written(session: &Session, goal: &Term) -> Result<Vec<Term>, Fault> {
    let (module, key) = named(arguments(goal))?;
    let (home, own) = session
        .prolog
        .database
        .borrow()
        .modules
        .origin((written_name(key.0), key.1));
    let home = if home == module { user() } else { home };
    Ok(pair(goal, key, qualified(home, &most_general(own))))
}

/// `'$find_target'(+Module, +Name, +Arity, +Access, -Head-Target)`.
fn find_target(session: &Session, goal: &Term) -> Result<Vec<Term>, Fault> {
    let (module, key) = named(arguments(goal))?;
    let access = match atom_argument(&arguments(goal)[3], "An access")?.name() {
        "append" => Access::Append,
        "prepend" => Access::Prepend,
        "remove" => Access::Remove,
        _ => Access::Read,
    };
    let target = session
        .prolog
        .database
        .borrow_mut()
        .target(module, key, access);
    Ok(pair(goal, key, target))
}

/// `'$abolish'(+Module, +Name, +Arity)`: fails for a predicate of the system.
fn abolish(session: &Session, a: &[Term]) -> Result<bool, Fault> {
    let (module, key) = named(a)?;
    Ok(session.prolog.database.borrow_mut().abolish(module, key))
}

/// `'$module_predicate'(?Module, ?Name, ?Arity)`: the program's predicates. One that is named in
/// full counts wherever it can be called.
fn module_predicate(session: &Session, goal: &Term) -> Result<Vec<Term>, Fault> {
    let (given, mut database) = (arguments(goal), session.prolog.database.borrow_mut());
    if let Ok((module, key)) = named(given) {
        let key = database.modules.key(module, key);
        return Ok(Vec::from_iter(
            database.definition_of(key).map(|_| Term::var(0)),
        ));
    }
    let own = Vec::from_iter(database.defined().map(|(module, key, _)| (module, key)));
    let mut rows = indexmap::IndexSet::new();
    for (home, key) in own {
        let module = given[0]
            .as_atom()
            .filter(|_| given[1].as_atom() == Some(key.0))
            .unwrap_or(home);
        let called = database.modules.key(module, key);
        if database.definition_of(called).is_some() {
            rows.insert((module, key));
        }
    }
    let row = |(module, (name, arity))| [Term::atom(module), Term::atom(name), Term::int(arity)];
    let fits = |row: &[Term; 3]| {
        given
            .iter()
            .zip(row)
            .all(|(one, other)| one.as_var().is_some() || one == other)
    };
    Ok(rows
        .into_iter()
        .map(row)
        .filter(fits)
        .map(|row| Term::new("$module_predicate", row))
        .collect())
}

/// `'$property'(+Module, +Name, +Arity, ?Property)`.
fn property(session: &Session, goal: &Term) -> Result<Vec<Term>, Fault> {
    let (module, own) = named(arguments(goal))?;
    let mut database = session.prolog.database.borrow_mut();
    let key = database.modules.key(module, own);
    let mut properties = Vec::new();
    if let Some(found) = database.definition_of(key) {
        let home = database.modules.origin(found).0;
        let is_dynamic = database
            .defined()
            .any(|predicate| predicate == (home, own, true));
        properties.push(Term::atom(if is_dynamic { "dynamic" } else { "static" }));
        properties.extend(["interpreted", "defined"].map(Term::atom));
        if home != module {
            properties.push(Term::new("imported_from", [Term::atom(home)]));
        } else if database.modules.exports(home).contains(&own) {
            properties.push(Term::atom("exported"));
        }
    } else if database.is_system(own) {
        properties.extend(["built_in", "static", "defined"].map(Term::atom));
    }
    Ok(properties
        .iter()
        .map(|property| answer_with(goal, property))
        .collect())
}
