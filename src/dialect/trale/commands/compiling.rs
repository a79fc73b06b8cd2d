//! ALE's and TRALE's commands for compiling.

use crate::dialect::trale::loading::consult_theory;
use crate::dialect::trale::loading::finish_theory;
use crate::dialect::trale::state::state;
use crate::session::Session;
use crate::session::builtin::Builtin::{Command, Relation};
use crate::session::builtin::{
    Builtin, Table, answer_with, arguments, atom_argument, done, switch,
};
use crate::solve::Fault;
use crate::syntax::Term;

/// Compiles a part of a theory. Whatever has been consulted is compiled together, when it is needed.
const PART: Builtin = Command(|session, a| compile(session, "compile_lex", a, false));

pub const BUILTINS: Table = &[
    (
        "compile_gram",
        1,
        Command(|session, a| compile(session, "compile_gram", a, true)),
    ),
    // Compiled code always knows its source lines, so the debugger needs nothing more.
    (
        "dcompile_gram",
        1,
        Command(|session, a| compile(session, "compile_gram", a, true)),
    ),
    ("c", 0, Command(compile_again)),
    (
        "compile_gram",
        0,
        Command(|session, _| {
            done(compile(session, "compile_lex", &[], false).and_then(|_| finish_theory(session))?)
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
    (
        "chart_debug",
        0,
        Command(|session, _| switch(&state(session).is_debugging, true)),
    ),
    (
        "nochart_debug",
        0,
        Command(|session, _| switch(&state(session).is_debugging, false)),
    ),
    (
        "chart_debug",
        1,
        Relation(|session, _| {
            Ok(vec![Term::new(
                "chart_debug",
                [Term::atom(if state(session).is_debugging.get() {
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
            Ok(vec![answer_with(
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
    if afresh {
        state(session).opened.take();
    }
    done(consult_theory(session, command, &files, afresh)?)
}

/// `c/0` compiles the theory that `-G` gave, or else `theory.pl`.
fn compile_again(session: &Session, _: &[Term]) -> Result<bool, Fault> {
    let opened = state(session).opened.borrow().clone();
    if opened.is_empty() {
        return compile(session, "compile_gram", &[Term::atom("theory")], true);
    }
    done(consult_theory(session, "compile_gram", &opened, true)?)
}

fn print_examples(session: &Session, _: &[Term]) -> Result<bool, Fault> {
    let examples = session.setting("examples")?.unwrap_or(Term::list([]));
    for example in examples
        .items()
        .unwrap_or_default()
        .into_iter()
        .filter_map(Term::text)
    {
        session.log(&format!("Try: rec(\"{}\").\n", example.trim()));
    }
    Ok(true)
}
