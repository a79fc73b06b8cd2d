//! Compiling the ALE or TRALE theory that has been consulted.

use super::front_end::Trale;
use super::items::{ITEMS, Items};
use super::lexicon::build_lexicon;
use super::lints::{lint_theory, take_clauses};
use super::look::{adopt_look, look_of};
use super::slips::report_problems;
use super::state::{flag, state};
use super::theory::Theory;
use super::theory_signature::{SIGNATURE, TheorySignature, compile_signature};
use super::variants::TheoryText;
use crate::grammar::Grammar;
use crate::session::{Application, Interface, Session, directive, shown};
use crate::solve::{Fault, Limit};
use crate::syntax::{Atom, Term};
use std::any::Any;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

/// Has the clauses of a theory's items kept apart from the rest of the program.
pub fn enter_trale(session: &Session) {
    state(session).is_active.set(true);
    for (name, arity) in ITEMS.iter() {
        session
            .prolog
            .database
            .borrow_mut()
            .declare_lazy(((*name).into(), *arity))
    }
}

/// Consults files of a theory. If `afresh`, the earlier theory is forgotten.
pub fn consult_theory(
    session: &Session,
    command: &str,
    files: &[PathBuf],
    afresh: bool,
) -> Result<(), Fault> {
    session.enter_dialect(&Trale);
    session.recording(directive(command, files), false, || {
        if afresh {
            let old = state(session).files.take();
            session
                .prolog
                .database
                .borrow_mut()
                .remove_files(|file| old.contains(&file));
            state(session).forget_flags_of_theory();
        }
        let first = state(session)
            .uncompiled
            .take()
            .filter(|_| !afresh)
            .or(files.first().cloned());
        let first = first.or_else(|| Some(session.loading().directory().join("theory.pl")));
        let loads = session.loading().loaded().len();
        let flags = state(session).flags.borrow().clone();
        files
            .iter()
            .try_for_each(|file| session.consult_path(file))?;
        if afresh {
            state(session)
                .flags_around_theory
                .replace([flags, state(session).flags.borrow().clone()]);
        }
        state(session)
            .files
            .borrow_mut()
            .extend(&session.loading().loaded()[loads..]);
        state(session).uncompiled.replace(first);
        session.note_compilation();
        if afresh {
            finish_theory(session)
        } else {
            Ok(())
        }
    })
}

/// Compiles the theory if parts of it have been consulted since it was last compiled.
pub fn finish_theory(session: &Session) -> Result<(), Fault> {
    let Some(file) = state(session).uncompiled.take() else {
        return Ok(());
    };
    let before = session.installed();
    compile_theory(session, &file).inspect_err(|_| session.reinstall(before))?;
    let hook = Term::atom("compile_grammar_hook");
    if session.defines("compile_grammar_hook", 0) && !session.is_read_only() {
        session.run_directive(&hook)
    } else {
        Ok(())
    }
}

pub fn items(session: &Session, wanted: impl Fn(&str) -> bool) -> Result<Items, Fault> {
    let mut terms = Vec::new();
    for (name, arity) in ITEMS.iter().filter(|(name, _)| wanted(name)) {
        terms.extend(session.facts(name, *arity)?);
    }
    Ok(Items {
        interrupt: session.prolog.interrupt.clone(),
        terms,
        limits: session.limits(),
        problems: Vec::new(),
    })
}

fn compile_theory(session: &Session, file: &Path) -> Result<(), Fault> {
    let folder = file.parent().unwrap_or(file);
    let clauses = take_clauses(session);
    let TheorySignature {
        signature,
        mut constraints,
        is_trale,
    } = compile_signature(session, folder)?;
    let stem = if file.ends_with("theory.pl") {
        folder.file_name()
    } else {
        file.file_stem()
    };
    let name = Atom::new(&stem.unwrap_or_default().to_string_lossy());
    let application = |grammar, theory: Option<Arc<Theory>>| Application {
        name,
        directory: folder.into(),
        grammars: vec![Arc::new(grammar)],
        interface: Interface::default(),
        front_end: &Trale,
        own: theory.map(|theory| Rc::new(theory) as Rc<dyn Any>),
    };
    let unconstrained = Arc::new(signature.clone());
    // Clauses that produce items may ask about the signature.
    session.install(application(Grammar::new(name, unconstrained.clone()), None));
    let mut items = items(session, |name| !SIGNATURE.contains(&name) && name != "t")?;
    items.terms.append(&mut constraints);
    adopt_look(session, look_of(&items, &signature));
    let covering = flag(session, "subtypecover").map_or(is_trale, |value| value.is("on"));
    let text = TheoryText {
        items: items.terms.clone(),
        signature: unconstrained.clone(),
        has_covering: covering,
    };
    if session.options.plain {
        items.limits.set(Limit::Alike.name(), usize::MAX)?;
    }
    let mut compiled = items.compile(name, signature, covering)?;
    compiled.theory.text.get_or_init(|| Arc::new(text));
    report_problems(session, &mut items, &compiled)?;
    build_lexicon(session, &mut compiled)?;
    lint_theory(session, &clauses, &items.terms, &compiled, unconstrained)?;
    let (grammar, words) = (
        &compiled.grammar,
        compiled
            .grammar
            .lexicon
            .entries()
            .iter()
            .filter(|entry| entry.is_word)
            .count(),
    );
    session.log(&format!(
        "Compiled {}: {} types, {} rules, {words} words.\n",
        shown(file),
        grammar.signature.declared_types().count(),
        grammar.rules.len()
    ));
    session.install(application(compiled.grammar, Some(compiled.theory)));
    Ok(())
}
