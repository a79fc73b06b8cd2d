//! ALE's and TRALE's commands for compiling, and their switches for the display.

use super::Builtin::{Command, Relation};
use super::{Builtin, Table, arguments, atom_argument, done};
use crate::session::Session;
use crate::solve::Fault;
use crate::syntax::{Diagnostic, Severity, Term};
use crate::tfs::Signature;

/// Compiles a part of a theory. Whatever has been consulted is compiled together, when it is needed.
const PART: Builtin = Command(|session, a| compile(session, "compile_lex", a, false));

pub const BUILTINS: Table = &[
    (
        "compile_gram",
        1,
        Command(|session, a| compile(session, "compile_gram", a, true)),
    ),
    (
        "c",
        0,
        Command(|session, _| compile(session, "compile_gram", &[Term::atom("theory")], true)),
    ),
    (
        "compile_gram",
        0,
        Command(|session, _| {
            done(
                compile(session, "compile_lex", &[], false)
                    .and_then(|_| session.finish_theory())?,
            )
        }),
    ),
    (
        "trale_milca_version",
        1,
        Relation(|_, _| {
            Ok(vec![Term::new(
                "trale_milca_version",
                [Term::atom("2.5.0")],
            )])
        }),
    ),
    ("mrs", 0, Command(mrs)),
    (
        "nomrs",
        0,
        Command(|session, _| switch(&session.trale.prints_mrs, false)),
    ),
    (
        "fs",
        0,
        Command(|session, _| switch(&session.trale.hides_structures, false)),
    ),
    (
        "nofs",
        0,
        Command(|session, _| switch(&session.trale.hides_structures, true)),
    ),
    (
        "chart_debug",
        0,
        Command(|session, _| switch(&session.trale.is_debugging, true)),
    ),
    (
        "nochart_debug",
        0,
        Command(|session, _| switch(&session.trale.is_debugging, false)),
    ),
    (
        "chart_debug",
        1,
        Relation(|session, _| {
            Ok(vec![Term::new(
                "chart_debug",
                [Term::atom(if session.trale.is_debugging.get() {
                    "on"
                } else {
                    "off"
                })],
            )])
        }),
    ),
    (
        "$in_capitals",
        2,
        Relation(|_, goal| {
            Ok(vec![super::answer_with(
                goal,
                &Term::atom(
                    &*atom_argument(&arguments(goal)[0], "A feature")?
                        .name()
                        .to_uppercase(),
                ),
            )])
        }),
    ),
    ("print_examples", 0, Command(print_examples)),
    (
        "unfill_on",
        0,
        Command(|session, _| {
            session.look.borrow_mut().filled = false;
            Ok(true)
        }),
    ),
    (
        "unfill_off",
        0,
        Command(|session, _| {
            session.look.borrow_mut().filled = true;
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
            session.look.borrow_mut().hidden_features.insert(name);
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
            session.look.borrow_mut().hidden_types.insert(name);
            Ok(true)
        }),
    ),
    (
        "write_feat",
        1,
        Command(|session, a| {
            session
                .look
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
                .look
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
            session.look.borrow_mut().hidden_features.clear();
            Ok(true)
        }),
    ),
    (
        "write_types",
        0,
        Command(|session, _| {
            session.look.borrow_mut().hidden_types.clear();
            Ok(true)
        }),
    ),
];

const PARTS: &str = "compile_sig compile_sub_type compile_unify_type compile_approp compile_extensional compile_fun \
    compile_cons compile_logic compile_mgsat compile_add_to_type compile_featval compile_u compile_subsume \
    compile_dcs compile_lex_rules compile_lex compile_rules compile_generate compile_grammar";

/// The commands that compile one part of a theory.
pub fn partial_compilers() -> impl Iterator<Item = (&'static str, usize, Builtin)> {
    PARTS
        .split(' ')
        .flat_map(|name| [(name, 0, PART), (name, 1, PART)])
        .chain([("update_lex", 0, PART)])
}

fn compile(session: &Session, command: &str, a: &[Term], afresh: bool) -> Result<bool, Fault> {
    let names = a
        .iter()
        .flat_map(|names| names.items().unwrap_or(vec![names]));
    let files = names
        .map(|name| session.find_file(name))
        .collect::<Result<Vec<_>, _>>()?;
    done(session.consult_theory(command, &files, afresh)?)
}

/// Reports what `check` finds wrong with a name. A file may name what its own signature has yet to declare.
fn warn_if_unknown(session: &Session, check: impl Fn(&Signature) -> Option<Diagnostic>) {
    if session.loading.file().is_none()
        && let Ok(grammar) = session.grammar()
        && let Some(unknown) = check(&grammar.signature)
    {
        session.report(Diagnostic {
            severity: Severity::Warning,
            ..unknown
        });
    }
}

/// Sets a flag, and succeeds.
pub fn switch(flag: &std::cell::Cell<bool>, is_on: bool) -> Result<bool, Fault> {
    flag.set(is_on);
    Ok(true)
}

/// Prints the MRS of the latest sentence, and of each from now on.
fn mrs(session: &Session, _: &[Term]) -> Result<bool, Fault> {
    if let (Ok(parsed), None) = (session.latest(), session.loading.file()) {
        let paths = session
            .mrs_paths()?
            .ok_or_else(|| Fault::plain("The grammar declares no liszt_path/1."))?;
        for analysis in parsed.parse.analyses(session.options.max_results) {
            session
                .console()
                .say(&paths.write(&parsed.grammar.signature, &analysis.structure));
        }
    }
    switch(&session.trale.prints_mrs, true)
}

fn print_examples(session: &Session, _: &[Term]) -> Result<bool, Fault> {
    let examples = session.setting("examples")?.unwrap_or(Term::list([]));
    examples
        .items()
        .unwrap_or_default()
        .into_iter()
        .filter_map(Term::text)
        .for_each(|example| session.log(&format!("Try: rec(\"{}\").\n", example.trim())));
    Ok(true)
}
