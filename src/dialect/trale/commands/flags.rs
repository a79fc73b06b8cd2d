//! ALE's and TRALE's flags, and their switches for things that have no counterpart here.

use crate::dialect::trale::state::{flag, state};
use crate::session::Session;
use crate::session::builtin::Builtin::{Command, Relation};
use crate::session::builtin::{Builtin, Table};
use crate::session::builtin::{arguments, atom_argument, count_argument};
use crate::solve::Fault;
use crate::syntax::{Diagnostic, Term};

pub const BUILTINS: Table = &[
    ("ale_flag", 3, Relation(ale_flag)),
    ("ale_flag", 2, Relation(ale_flag)),
    (
        "lex_rule_depth",
        1,
        Command(|session, a| set_count(session, "lex_rule_depth", &a[0])),
    ),
    (
        "chain_length",
        1,
        Command(|session, a| set_count(session, "chain_length", &a[0])),
    ),
    (
        "subtest",
        0,
        Command(|session, _| lacking(session, "subtest", SUBSUMPTION)),
    ),
    (
        "interp",
        0,
        Command(|session, _| lacking(session, "interp", INTERPRETER)),
    ),
    ("set_lr_display_option", 1, ACCEPTED),
];

const SUBSUMPTION: &str =
    "an edge that another subsumes is kept, so there may be more parses than in ALE";
const INTERPRETER: &str = "after a parse, edge/1 and edge/2 show the chart";

const ACCEPTED: Builtin = Command(|_, _| Ok(true));

/// Each of these is listed in `docs/trale-commands.md`.
const SWITCHES: &str = "load_cd chart_display nochart_display english german tcl_warnings notcl_warnings display_mrs \
    nodisplay_mrs scope_mrs noscope_mrs grisu_on grisu_off grisu_debug grisu_nodebug grisu_noddebug hrp nohrp \
    parse generate parse_and_gen nointerp nosubtest lex_compile lex_consult adderrs noadderrs \
    secret_noadderrs secret_adderrs inform_user_about_top_level load_tsdb";

/// The switches that run nothing. Where there is a browser, `grisu_on` and `grisu_off` are defined anew.
pub fn switches() -> impl Iterator<Item = (&'static str, usize, Builtin)> {
    SWITCHES.split(' ').map(|name| (name, 0, ACCEPTED))
}

/// A flag that has an effect, or that the manual lists as having none.
struct Flag {
    name: &'static str,
    /// None are listed if any value will do.
    values: &'static [&'static str],
}

const ON_OFF: &[&str] = &["on", "off"];

const FLAGS: &[Flag] = &[
    Flag {
        name: "subtypecover",
        values: ON_OFF,
    },
    Flag {
        name: "msl",
        values: ON_OFF,
    },
    Flag {
        name: "subintro",
        values: &["file", "grammar"],
    },
    Flag {
        name: "sparseoutput",
        values: ON_OFF,
    },
    Flag {
        name: "adderrs",
        values: ON_OFF,
    },
    Flag {
        name: "another",
        values: &[],
    },
    Flag {
        name: "chart_display",
        values: ON_OFF,
    },
    Flag {
        name: "debugger",
        values: ON_OFF,
    },
    Flag {
        name: "lrtrees",
        values: ON_OFF,
    },
    Flag {
        name: "ruleindexscope",
        values: &[],
    },
];

/// `ale_flag(?Flag, ?Value)` and `ale_flag(+Flag, ?Old, +New)`.
fn ale_flag(session: &Session, goal: &Term) -> Result<Vec<Term>, Fault> {
    let a = arguments(goal);
    if a.len() == 2 && a[0].as_var().is_some() {
        let row = |flag: &Flag| {
            Term::new(
                "ale_flag",
                [Term::atom(flag.name), value(session, flag.name)],
            )
        };
        return Ok(FLAGS.iter().map(row).collect());
    }
    let name = atom_argument(&a[0], "A flag")?.name();
    let old = value(session, name);
    let known = FLAGS.iter().find(|flag| flag.name == name);
    if known.is_none() && flag(session, name).is_none() {
        let warning = Diagnostic::warning(
            a[0].span,
            format!("The flag {name} is unknown here, and has no effect."),
        );
        session.report(warning.suggest(name, FLAGS.iter().map(|flag| flag.name)));
        // It is now known to be off, and is not reported again.
        state(session)
            .flags
            .borrow_mut()
            .insert(name.into(), old.clone());
    }
    let old_fits = a[1].as_var().is_some() || a[1] == old;
    if let Some(new) = a.get(2).filter(|new| new.as_var().is_none() && old_fits) {
        if let Some(flag) = known {
            check_value(flag, new)?;
        }
        if name == "sparseoutput" {
            session.look().borrow_mut().filled = new.is("off");
        }
        state(session)
            .flags
            .borrow_mut()
            .insert(name.into(), new.clone());
    }
    Ok(vec![Term::new(
        "ale_flag",
        [a[0].clone(), old].into_iter().chain(a.get(2).cloned()),
    )])
}

fn value(session: &Session, name: &str) -> Term {
    match (name, flag(session, name)) {
        // The commands for unfilling change this one too.
        ("sparseoutput", _) => Term::atom(if session.look().borrow().filled {
            "off"
        } else {
            "on"
        }),
        (_, Some(value)) => value,
        ("subtypecover", None) => Term::atom("on"),
        ("subintro", None) => Term::atom("file"),
        (_, None) => Term::atom("off"),
    }
}

fn check_value(flag: &Flag, value: &Term) -> Result<(), Fault> {
    if flag.values.is_empty() || flag.values.iter().any(|allowed| value.is(allowed)) {
        return Ok(());
    }
    let message = format!(
        "The flag {} is {}, and cannot be {value}.",
        flag.name,
        flag.values.join(" or ")
    );
    Err(Diagnostic::error(value.span, message).into())
}

fn set_count(session: &Session, flag: &str, count: &Term) -> Result<bool, Fault> {
    count_argument(count, &format!("The argument of {flag}"))?;
    state(session)
        .flags
        .borrow_mut()
        .insert(flag.into(), count.clone());
    Ok(true)
}

/// Accepts a switch whose absence a user would notice, and says so.
fn lacking(session: &Session, switch: &str, note: &str) -> Result<bool, Fault> {
    session.report(
        Diagnostic::warning(
            Default::default(),
            format!("The switch {switch} has no effect."),
        )
        .note(note),
    );
    Ok(true)
}
