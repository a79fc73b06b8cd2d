//! Prolog's own predicates, where they concern operators, flags, files or the process.

use crate::session::Builtin;
use crate::session::Session;
use crate::session::builtin::Builtin::{Command, Relation};
use crate::session::builtin::{Table, answer_with, arguments, atom_argument, count_argument};
use crate::solve::Fault;
use crate::syntax::{Diagnostic, Quotes, Term};
use std::time::Instant;

const ACCEPTED: Builtin = Command(|_, _| Ok(true));

const HALT: Builtin =
    Command(|session, a| halt(session, count_argument(&a[0], "The exit status")? as u8));

/// A directive calls `op`, `halt` and `set_prolog_flag` here. The engine comes by way of `prelude/flags.pl`.
pub const BUILTINS: Table = &[
    ("discontiguous", 1, ACCEPTED),
    ("mode", 1, ACCEPTED),
    ("public", 1, ACCEPTED),
    ("volatile", 1, ACCEPTED),
    ("encoding", 1, ACCEPTED),
    ("style_check", 1, ACCEPTED),
    ("op", 3, Command(op)),
    ("$declare_op", 3, Command(op)),
    (
        "halt",
        0,
        Command(|session, _| {
            halt(
                session,
                u8::from(session.errors() > 0 && session.loading().file().is_some()),
            )
        }),
    ),
    ("halt", 1, HALT),
    ("$exit", 1, HALT),
    ("set_prolog_flag", 2, Command(set_flag)),
    ("$set_flag", 2, Command(set_flag)),
    ("set_limit", 2, Command(set_limit)),
    ("$own_flag", 2, Relation(own_flags)),
    ("absolute_file_name", 2, Relation(absolute_file_name)),
    (
        "file_exists",
        1,
        Command(|session, a| Ok(session.places(&a[0])?.iter().any(|path| path.exists()))),
    ),
    ("prolog_load_context", 2, Relation(load_context)),
    ("environ", 2, Relation(environ)),
    ("statistics", 2, Relation(statistics)),
];

/// A script that is read only for its grammar does not end the program.
fn halt(session: &Session, status: u8) -> Result<bool, Fault> {
    if session.is_read_only() {
        Ok(true)
    } else {
        Err(Fault::Halt(status))
    }
}

/// `op(+Priority, +Specifier, +Names)`.
pub fn op(session: &Session, a: &[Term]) -> Result<bool, Fault> {
    let (priority, specifier) = (
        count_argument(&a[0], "A priority")?,
        atom_argument(&a[1], "An operator's kind")?,
    );
    for term in a[2]
        .items()
        .filter(|names| !names.is_empty())
        .unwrap_or(vec![&a[2]])
    {
        let name = atom_argument(term.unqualified(), "An operator")?;
        let priority = priority.try_into().unwrap_or(u16::MAX);
        if name.name() == ","
            || !session
                .prolog
                .operators
                .borrow_mut()
                .declare(priority, specifier.name(), name)
        {
            return Err(Diagnostic::error(
                term.span,
                format!(
                    "op({}, {specifier}, {term}) does not declare an operator.",
                    a[0]
                ),
            )
            .into());
        }
    }
    // The stores write terms too.
    session.prolog.database.borrow_mut().version += 1;
    Ok(true)
}

const QUOTES: [(&str, Quotes); 3] = [
    ("codes", Quotes::Codes),
    ("chars", Quotes::Chars),
    ("atom", Quotes::Atom),
];

/// Flags of SICStus's compiler and top level have nothing to act on, and are accepted.
fn set_flag(session: &Session, a: &[Term]) -> Result<bool, Fault> {
    let flag = atom_argument(&a[0], "A flag")?;
    let values: &[&str] = match flag.name() {
        "unknown" => &["error", "fail", "warning"],
        "occurs_check" => &["true", "false", "error"],
        "bounded" | "max_arity" | "max_integer" | "min_integer" | "integer_rounding_function" => {
            return Err(Diagnostic::error(
                a[0].span,
                format!("The flag {flag} cannot be changed."),
            )
            .into());
        }
        _ => &[],
    };
    if !values.is_empty() && !values.iter().any(|value| a[1].is(value)) {
        let message = format!("{flag} is one of {}.", values.join(", "));
        return Err(Diagnostic::error(a[1].span, message).into());
    }
    if a[0].is("double_quotes") {
        let quotes = QUOTES.iter().find(|(name, _)| a[1].is(name));
        session.prolog.quotes.set(
            quotes
                .ok_or_else(|| {
                    Diagnostic::error(a[1].span, "double_quotes is codes, chars or atom.")
                })?
                .1,
        );
    } else if !values.is_empty() {
        let set = Term::new(
            ":",
            [
                Term::atom("builtins"),
                Term::new("set_prolog_flag", a.iter().cloned()),
            ],
        );
        session.prolog.database.borrow_mut().queue(set);
        if a[0].is("occurs_check") {
            session.note_occurs_check(!a[1].is("false"));
        }
    }
    Ok(true)
}

fn own_flags(session: &Session, _: &Term) -> Result<Vec<Term>, Fault> {
    let quotes = QUOTES
        .iter()
        .find(|(_, quotes)| *quotes == session.prolog.quotes.get())
        .map_or("codes", |(name, _)| name);
    let flags = [
        ("double_quotes", quotes),
        ("debug", "off"),
        ("char_conversion", "off"),
        ("version", concat!("petfsg ", env!("CARGO_PKG_VERSION"))),
    ];
    Ok(flags
        .map(|(flag, value)| Term::new("$own_flag", [Term::atom(flag), Term::atom(value)]))
        .into())
}

fn set_limit(session: &Session, a: &[Term]) -> Result<bool, Fault> {
    let mut limits = session.limits();
    limits.set(
        atom_argument(&a[0], "A limit's name")?.name(),
        count_argument(&a[1], "A limit")?,
    )?;
    session.prolog.limits.set(limits);
    Ok(true)
}

fn absolute_file_name(session: &Session, goal: &Term) -> Result<Vec<Term>, Fault> {
    let places = session.places(&arguments(goal)[0])?;
    let place = places
        .iter()
        .find(|path| path.exists())
        .unwrap_or(&places[0]);
    Ok(vec![answer_with(
        goal,
        &Term::atom(&*place.to_string_lossy()),
    )])
}

fn load_context(session: &Session, _: &Term) -> Result<Vec<Term>, Fault> {
    let Some(file) = session.loading().file() else {
        return Ok(Vec::new());
    };
    let context = [
        ("file", file.clone()),
        ("source", file),
        ("directory", session.loading().directory()),
        ("module", session.loading().module().name().into()),
    ];
    Ok(context
        .map(|(key, value)| {
            Term::new(
                "prolog_load_context",
                [Term::atom(key), Term::atom(&*value.to_string_lossy())],
            )
        })
        .into())
}

fn environ(_: &Session, goal: &Term) -> Result<Vec<Term>, Fault> {
    let set = std::env::vars_os()
        .filter_map(|(name, value)| Some((name.into_string().ok()?, value.into_string().ok()?)));
    // TRALE grammars check this before they use letters outside ASCII.
    let all = set
        .filter(|(name, _)| name != "TRALE_UNICODE")
        .chain([("TRALE_UNICODE".into(), "true".into())]);
    let wanted = all.filter(|(name, _)| {
        arguments(goal)[0]
            .as_atom()
            .is_none_or(|wanted| wanted.name() == name)
    });
    Ok(wanted
        .map(|(name, value)| {
            Term::new(
                "environ",
                [Term::atom(name.as_str()), Term::atom(value.as_str())],
            )
        })
        .collect())
}

/// `statistics(+Key, -[Total, SinceLastCall])`, in milliseconds by the wall clock.
fn statistics(_: &Session, goal: &Term) -> Result<Vec<Term>, Fault> {
    static CLOCK: std::sync::Mutex<Option<(Instant, u128)>> = std::sync::Mutex::new(None);
    let key = &arguments(goal)[0];
    if !["runtime", "walltime"].iter().any(|name| key.is(name)) {
        return Err(Fault::plain(format!(
            "statistics/2 knows runtime and walltime, but not {key}."
        )));
    }
    let mut clock = CLOCK
        .lock()
        .unwrap_or_else(std::sync::PoisonError::into_inner);
    let (started, last) = clock.get_or_insert((Instant::now(), 0));
    let now = started.elapsed().as_millis();
    Ok(vec![answer_with(
        goal,
        &Term::list([
            Term::int(now),
            Term::int(now - std::mem::replace(last, now)),
        ]),
    )])
}
