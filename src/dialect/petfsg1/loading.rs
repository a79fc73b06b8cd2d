//! Compiling PETFSG-I grammars, and `===` and `denotes` for the engine and for the store.

use super::items::{Compiler, Evaluated, is_redefinable};
use super::{Mismatch, Petfsg1, equate};
use crate::grammar::Grammar;
use crate::session::builtin::Builtin::{Command, Relation};
use crate::session::builtin::{Table, count_argument, done};
use crate::session::{Application, Session, directive};
use crate::solve::{Fault, Procedures};
use crate::syntax::{Atom, Diagnostic, Severity, Term};
use crate::tfs::{Node, Store};
use std::cell::{Cell, RefCell};
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub const BUILTINS: Table = &[
    (
        "prepare_compilation",
        0,
        Command(|session, _| {
            prepare_compilation(session);
            Ok(true)
        }),
    ),
    (
        "expand_lexicon",
        1,
        Command(|session, a| {
            done(expand_petfsg1(
                session,
                count_argument(&a[0], "The number of cycles")?,
            )?)
        }),
    ),
    (
        "redefine_predicate",
        1,
        Command(|session, a| done(redefine(session, &a[0])?)),
    ),
    (
        "===",
        2,
        Relation(|session, goal| equation(session, goal, true)),
    ),
    (
        "denotes",
        2,
        Relation(|session, goal| equation(session, goal, false)),
    ),
];

/// What the redefined predicates are filed under.
const REDEFINED: &str = "(redefine_predicate)";

/// The state of PETFSG-I between commands.
#[derive(Default)]
pub struct State {
    /// The compiler, except while it is at work.
    compiler: RefCell<Option<Compiler>>,
    /// Whether an item is being compiled, in which a failure of `===` is an error.
    is_strict: Cell<bool>,
    pub is_expanded: Cell<bool>,
}

/// The state of PETFSG-I in a session.
pub fn state(session: &Session) -> &State {
    session.state()
}

/// Defines `===` and `denotes` on the store. At parse time a failure of `===` prints a warning,
/// which is for the engine to do.
pub fn add_equations(session: &Session, procedures: &mut Procedures, grammar: &Arc<Grammar>) {
    for (name, must_hold) in [("===", true), ("denotes", false)] {
        let (grammar, is_strict) = (grammar.clone(), state(session).is_strict.get());
        let primitive =
            move |store: &mut Store, a: &[Node]| match equate(&grammar, store, a[0], a[1]) {
                Ok(()) => Ok(true),
                Err(Mismatch::Contradiction(_)) if !must_hold => Ok(false),
                Err(Mismatch::Contradiction(_)) if !is_strict => Err(Fault::Declined),
                Err(Mismatch::Contradiction(problem) | Mismatch::Error(problem)) => {
                    Err(problem.into())
                }
            };
        procedures.add_primitive(name, 2, Arc::new(primitive));
    }
}

fn equation(session: &Session, goal: &Term, must_hold: bool) -> Result<Vec<Term>, Fault> {
    let grammar = session.grammar()?;
    let mut store = Store::new(&grammar.signature);
    let Some(goal) = store.import(goal).map(|goal| store.resolve(goal)) else {
        return Ok(Vec::new());
    };
    match equate(&grammar, &mut store, goal.argument(0), goal.argument(1)) {
        Ok(()) => return Ok(vec![store.export(goal)]),
        Err(Mismatch::Contradiction(_)) if !must_hold => {}
        Err(Mismatch::Contradiction(problem)) if !state(session).is_strict.get() => {
            session.report(Diagnostic {
                severity: Severity::Warning,
                ..problem
            })
        }
        Err(Mismatch::Contradiction(problem) | Mismatch::Error(problem)) => {
            return Err(problem.into());
        }
    }
    Ok(Vec::new())
}

pub fn prepare_compilation(session: &Session) {
    session.enter_dialect(&Petfsg1);
    session.record(&Term::new(":-", [Term::atom("prepare_compilation")]));
    state(session).compiler.replace(Some(Compiler::default()));
    state(session).is_expanded.set(false);
    session.reinstall(None);
    session
        .prolog
        .database
        .borrow_mut()
        .remove_files(|file| file.name().starts_with(REDEFINED));
}

/// Whether `compile_grammar/1` is to go on with a PETFSG-I grammar.
pub fn is_compiling_petfsg1(session: &Session) -> bool {
    state(session).compiler.borrow().is_some()
}

/// The items of the loaded grammar.
pub fn loaded_items(session: &Session) -> Result<Vec<Term>, Fault> {
    with_compiler(session, |compiler| Ok(compiler.items.clone()))
}

fn install_petfsg1(session: &Session, mut grammar: Grammar, file: &Path) {
    grammar.token_hook = session
        .defines("token_description", 3)
        .then(|| "token_description".into());
    grammar.lookup_hook = session
        .defines("report_look_up", 2)
        .then(|| "report_look_up".into());
    let (name, directory) = (grammar.name, file.parent().unwrap_or(file).into());
    session.install(Application {
        name,
        directory,
        grammars: vec![Arc::new(grammar)],
        interface: Default::default(),
        front_end: &Petfsg1,
        own: None,
    });
}

/// Adds the items of a file to the grammar.
pub fn compile_petfsg1(session: &Session, file: &PathBuf) -> Result<(), Fault> {
    session.enter_dialect(&Petfsg1);
    state(session).compiler.borrow_mut().get_or_insert_default();
    session.recording(directive("compile_grammar", &[file]), false, || {
        session.read_file(file, &mut |item| match item.parts() {
            Some((":-" | "?-", [goal])) => {
                publish(session, file).and_then(|()| session.take_directive(goal))
            }
            _ => match compile_item(session, item, file) {
                // The reader may know better what is wrong with something that is no item.
                Err(Fault::Error(problem)) if matches!(item.parts(), Some(("," | "===", _))) => {
                    Err(ignored(*problem, item).into())
                }
                Err(Fault::Error(problem)) => {
                    session.report_of_item(
                        ignored(*problem, item),
                        item.span,
                        &["is_short_for", "is_pattern"],
                    );
                    Ok(())
                }
                other => other,
            },
        })?;
        session.report_dependents();
        with_compiler(session, |compiler| {
            Ok(compiler.start(name_of(file)).map(drop)?)
        })?;
        publish(session, file)
    })
}

fn ignored(problem: Diagnostic, item: &Term) -> Diagnostic {
    let line = item.span.last_line().unwrap_or_default();
    problem
        .or_at(item.span)
        .note(format!("The item ending on line {line} was ignored."))
}

fn with_compiler<R>(
    session: &Session,
    work: impl FnOnce(&mut Compiler) -> Result<R, Fault>,
) -> Result<R, Fault> {
    let mut compiler = state(session)
        .compiler
        .take()
        .ok_or_else(|| Fault::plain("No PETFSG-I grammar has been compiled."))?;
    let result = work(&mut compiler);
    state(session).compiler.replace(Some(compiler));
    result
}

/// Makes the grammar as it is so far the loaded one.
fn publish(session: &Session, file: &Path) -> Result<(), Fault> {
    with_compiler(session, |compiler| {
        if let Some(mut grammar) = compiler.grammar.clone() {
            grammar.sources = Arc::new(super::retracing::sources(compiler.items.clone()));
            install_petfsg1(session, grammar, file);
        }
        Ok(())
    })
}

fn compile_item(session: &Session, item: &Term, file: &Path) -> Result<(), Fault> {
    if let Some(("redefine_predicate", [clause])) = item.parts() {
        return redefine(session, clause);
    }
    with_compiler(session, |compiler| {
        if let Some(problems) = compiler.declare(item) {
            for problem in problems {
                session.report(problem);
            }
            return Ok(());
        }
        // One message is enough for all the items that have no types to go by.
        let is_repeated = std::mem::replace(&mut compiler.has_tried_to_start, true);
        let grammar = match compiler.start(name_of(file)) {
            Err(_) if is_repeated => return Ok(()),
            started => started?,
        };
        let is_current = |loaded: Arc<Grammar>| {
            Arc::ptr_eq(&loaded.signature, &grammar.signature)
                && loaded.named.len() == grammar.named.len()
        };
        state(session).is_strict.set(true);
        if !session.grammar().is_ok_and(is_current)
            || !session.grammar()?.lexicon.entries().is_empty()
            || !session.grammar()?.rules.is_empty()
        {
            // Conditions need the types and the named structures, and no more.
            install_petfsg1(
                session,
                Grammar {
                    named: grammar.named.clone(),
                    ..Grammar::new(grammar.name, grammar.signature.clone())
                },
                file,
            );
        }
        let evaluated: Result<Evaluated, Fault> =
            session.with_machine(|grammar, machine| compiler.evaluate(grammar, machine, item));
        state(session).is_strict.set(false);
        compiler.add(evaluated?);
        compiler.items.push(item.clone());
        let signature = &session.grammar()?.signature;
        super::lints::lint_item(session, item, signature, &mut compiler.repeats);
        Ok(())
    })
}

fn redefine(session: &Session, clause: &Term) -> Result<(), Fault> {
    let head = clause.head_and_body().0;
    let Some((name, arguments)) = head.parts().filter(|_| is_redefinable(clause)) else {
        return Err(
            Diagnostic::error(head.span, format!("Not a redefinable predicate ({head}).")).into(),
        );
    };
    let selection = if name == "fs_output_form" {
        arguments[0].to_string()
    } else {
        String::new()
    };
    let (load, mut database) = (
        session
            .loading()
            .new_load(&format!("{REDEFINED} {name} {selection}")),
        session.prolog.database.borrow_mut(),
    );
    database.remove_files(|file| file == load.file);
    database.declare_multifile(load.module, (name.into(), arguments.len()));
    Ok(database.add(clause, load).map(drop)?)
}

pub fn expand_petfsg1(session: &Session, cycles: usize) -> Result<(), Fault> {
    let directive = Term::new(":-", [Term::new("expand_lexicon", [Term::int(cycles)])]);
    let file = session.application()?.directory.join("grammar");
    state(session).is_expanded.set(true);
    with_compiler(session, |compiler| {
        compiler
            .grammar
            .iter_mut()
            .try_for_each(|grammar| session.expand_lexicon(grammar, Some(cycles), &|_| {}))
    })?;
    session.record(&directive);
    publish(session, &file)
}

fn name_of(file: &Path) -> Atom {
    Atom::new(&file.file_stem().unwrap_or_default().to_string_lossy())
}
