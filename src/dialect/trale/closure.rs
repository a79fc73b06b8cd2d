//! The lexical rule compiler: the closure of a lexicon under framed rules, and the file of its entries.

use super::loading::{consult_theory, finish_theory};
use super::state::state;
use super::tree_extensions::COMPILED_HEADER;
use crate::grammar::{
    Automaton, Derived, Entry, FramedRule, Grammar, Interaction, Pattern, Process, Provenance,
    Stored, closure, follow_relation, without_prolog,
};
use crate::render::{Look, Sheet, description, lettered};
use crate::session::{Session, shown, write_atomically};
use crate::solve::{Fault, Limit, Machine, Residue};
use crate::syntax::{Diagnostic, Style, Term};
use crate::tfs::{Frozen, Store};
use rustc_hash::FxHashMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

fn description_of(session: &Session, grammar: &Grammar, structure: &Frozen) -> Term {
    let (mut store, look) = (
        Store::new(&grammar.signature),
        Look {
            lists_as_matrices: true,
            ..Look::default()
        },
    );
    let root = store.thaw(structure).item(0);
    description(&Sheet::new(
        &mut store,
        &[root],
        &grammar.program,
        &look,
        &session.prolog.operators.borrow(),
    ))
}

type Closure = (Vec<Derived>, Automaton);

/// The closure of a structure, if that is a pattern's and the pattern can be closed. `known` has
/// the closures of the lexicon's patterns so far.
fn closure_of_pattern(
    machine: &mut Machine,
    rules: &[FramedRule],
    base: &Stored,
    key: &dyn Fn(&Frozen) -> String,
    known: &mut FxHashMap<*const Pattern, Option<Closure>>,
) -> Option<Closure> {
    let Stored::Filled(pattern, fillers) = base else {
        return None;
    };
    let closed = known.entry(Arc::as_ptr(pattern)).or_insert_with(|| {
        let mut closed = without_prolog(machine, |machine| {
            closure(machine, rules, &pattern.structure, key)
        })?;
        for one in &mut closed.0 {
            one.stored = Stored::Filled(pattern.derived(one.stored.whole()), fillers.clone());
        }
        Some(closed)
    });
    let (mut derived, automaton) = closed.clone()?;
    for one in &mut derived {
        if let Stored::Filled(_, own) = &mut one.stored {
            own.clone_from(fillers);
        }
    }
    Some((derived, automaton))
}

/// Adds all that `rules` make of the entries. They will follow the grammar's other lexical rules.
pub fn close_lexicon(
    session: &Session,
    grammar: &mut Grammar,
    machine: &mut Machine,
    rules: &[FramedRule],
) -> Result<(), Fault> {
    let mut interaction = Interaction {
        global: follow_relation(machine, rules)?,
        classes: Vec::new(),
    };
    state(session)
        .interaction
        .replace(Some(Rc::new(interaction.clone())));
    let mut known = FxHashMap::default();
    for id in 0..grammar.lexicon.entries().len() {
        let base = grammar.lexicon.entries()[id].clone();
        let key = |structure: &Frozen| description_of(session, grammar, structure).to_string();
        let (derived, automaton) =
            match closure_of_pattern(machine, rules, &base.stored, &key, &mut known) {
                Some(closed) => closed,
                None => closure(machine, rules, &base.structure(), &key).map_err(|fault| {
                    fault.within(Default::default(), || {
                        format!("the entry for {}", base.form)
                    })
                })?,
            };
        let first = grammar.lexicon.entries().len();
        for one in derived {
            let from = if one.from == 0 {
                id
            } else {
                first + one.from - 1
            } as u32;
            let provenance = Provenance::Derived {
                rule: (grammar.lexical_rules.len() + one.rule) as u32,
                from,
            };
            grammar.lexicon.add(Entry {
                stored: one.stored,
                provenance,
                ..base.clone()
            });
        }
        session
            .limits()
            .check(Limit::Memory, grammar.lexicon.bytes() >> 20)?;
        match interaction
            .classes
            .iter_mut()
            .find(|(known, _)| *known == automaton)
        {
            Some((_, words)) => words.extend([base.form]),
            None => interaction.classes.push((automaton, [base.form].into())),
        }
    }
    state(session)
        .interaction
        .replace(Some(Rc::new(interaction)));
    Ok(())
}

/// The automata of the latest lexical rules that were compiled.
pub fn interaction(session: &Session) -> Result<Rc<Interaction>, Fault> {
    finish_theory(session)?;
    state(session).interaction.borrow().clone().ok_or_else(|| {
        Fault::plain("No rule of the form Name === Input lex_rule Output has been compiled.")
    })
}

/// Writes the entries of `files`, and all that their lexical rules make of them, to `output`.
/// The files are compiled with the theory that is loaded, and do not become part of it.
pub fn compile_lexical_rules(
    session: &Session,
    files: &[PathBuf],
    output: &Path,
) -> Result<(), Fault> {
    let (errors, before, had_theory) = (
        session.errors(),
        state(session).files.borrow().clone(),
        state(session).is_active.get(),
    );
    let (loads, steps) = (session.loading().loaded().len(), session.steps_taken());
    consult_theory(session, "compile_lex", files, false)?;
    let (grammar, read) = (
        session.grammar()?,
        session.loading().loaded()[loads..].to_vec(),
    );
    let (lexicon, first_framed) = (
        &grammar.lexicon,
        grammar
            .lexical_rules
            .iter()
            .filter(|rule| !matches!(rule.process, Process::Framed))
            .count(),
    );
    let is_wanted = |id: u32| {
        lexicon
            .lineage(id)
            .all(|(_, entry)| match entry.provenance {
                Provenance::Derived { rule, .. } => rule as usize >= first_framed,
                Provenance::Written(span) => span
                    .source()
                    .is_some_and(|source| read.contains(&source.name().as_ref().into())),
            })
    };
    let mut text = format!(
        "{COMPILED_HEADER} the base entries, and all that the lexical rules make of them.\n\n"
    );
    for (_, entry) in (0..)
        .zip(lexicon.entries())
        .filter(|(id, _)| is_wanted(*id))
    {
        let mut store = Store::new(&grammar.signature);
        let root = store.thaw(&entry.structure()).item(0);
        // A principle starts its goals again when the file is loaded. Any other would be lost.
        let is_lost = |goal: &Residue| !goal.is_inequation && !goal.is_from_principle;
        if let Some(Residue { origin, .. }) = Residue::all_on(root, &store, &grammar.program)
            .into_iter()
            .find(is_lost)
        {
            let error = Diagnostic::error(
                origin.span,
                format!(
                    "A goal waits on the entry for {}, and cannot be written out.",
                    entry.form
                ),
            );
            session.report(error.note(
                "load the entries and the rules as part of the theory, which keeps such goals",
            ));
            break;
        }
        let item = Term::new(
            if entry.is_word { "--->" } else { "~~>" },
            [
                Term::atom(entry.form),
                description_of(session, &grammar, &entry.structure()),
            ],
        );
        text += &(Style {
            numbered: true,
            ..Style::quoted(&session.prolog.operators.borrow())
        }
        .write(&lettered(&item))
            + " .\n");
    }
    if had_theory {
        session
            .prolog
            .database
            .borrow_mut()
            .remove_files(|file| read.contains(&file) && !before.contains(&file));
        session.forget_steps_after(steps);
        state(session).uncompiled.replace(Some(
            session
                .installed()
                .map_or(files[0].clone(), |known| known.directory.join("theory.pl")),
        ));
    }
    if session.errors() > errors {
        return Err(Fault::plain(format!(
            "{} was not written, because of these errors.",
            shown(output)
        )));
    }
    write_atomically(output, text.as_bytes(), false)
}
