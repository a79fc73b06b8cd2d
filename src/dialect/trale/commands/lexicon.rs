//! ALE's commands that change or list the compiled lexicon.

use crate::dialect::trale::loading::consult_theory;
use crate::dialect::trale::state::{state, theory};
use crate::grammar::{EntryId, Grammar, Provenance};
use crate::render::Branch;
use crate::session::builtin::Builtin::{Command, Relation};
use crate::session::builtin::{Table, answer_with, count_argument, done, unknown};
use crate::session::commands::inspect::show_entry;
use crate::session::{Application, Session, absolute, directive};
use crate::solve::{Fault, Wanted};
use crate::syntax::{Atom, Diagnostic, Span, Term};
use rustc_hash::{FxHashMap, FxHashSet};
use std::path::Path;
use std::sync::Arc;

pub const BUILTINS: Table = &[
    (
        "retract_lex",
        1,
        Command(|session, a| retract_chosen(session, &a[0], is_confirmed)),
    ),
    (
        "retractall_lex",
        1,
        Command(|session, a| retract_chosen(session, &a[0], |_, _, _| Ok(true))),
    ),
    ("$retract_entries", 1, Command(retract_again)),
    ("update_lex", 1, Command(update)),
    ("$words", 1, Relation(words)),
];

/// `'$words'(-Words)`: the word forms in alphabetical order.
fn words(session: &Session, goal: &Term) -> Result<Vec<Term>, Fault> {
    let mut words: Vec<&str> = session
        .grammar()?
        .lexicon
        .spellings(true)
        .map(|(form, _)| form)
        .collect();
    words.sort_unstable();
    Ok(vec![answer_with(
        goal,
        &Term::list(words.into_iter().map(Term::atom)),
    )])
}

/// The entries of a word, which must have some.
fn entries_of(grammar: &Grammar, word: &Term) -> Result<Vec<EntryId>, Fault> {
    let not_a_word = || Diagnostic::error(word.span, "A word or a list of words was expected.");
    let form = word.atomic_text().ok_or_else(not_a_word)?;
    let entries: Vec<EntryId> = grammar.lexicon.lookup(&form).map(|(id, _)| id).collect();
    if entries.is_empty() {
        return Err(unknown(
            "word",
            word,
            grammar.lexicon.spellings(true).map(|(form, _)| form),
        ));
    }
    Ok(entries)
}

type Choice = fn(&Session, &Grammar, EntryId) -> Result<bool, Fault>;

/// Retracts those entries of a word, or of a list of words, that `is_chosen` picks.
fn retract_chosen(session: &Session, words: &Term, is_chosen: Choice) -> Result<bool, Fault> {
    theory(session)?;
    let grammar = session.grammar()?;
    let (mut chosen, mut places) = (Vec::new(), Vec::new());
    for word in words.items().unwrap_or(vec![words]) {
        for (place, id) in entries_of(&grammar, word)?.into_iter().enumerate() {
            if is_chosen(session, &grammar, id)? {
                chosen.push(id);
                places.push(Term::new("-", [word.clone(), Term::int(place)]));
            }
        }
    }
    retract(session, &chosen)?;
    // A saved state retracts the same entries, without asking.
    session.record(&Term::new(
        ":-",
        [Term::new("$retract_entries", [Term::list(places)])],
    ));
    Ok(true)
}

/// Shows an entry, and reads the user's answer.
fn is_confirmed(session: &Session, grammar: &Grammar, id: EntryId) -> Result<bool, Fault> {
    show_entry(
        session,
        grammar,
        id,
        &grammar.lexicon.entries()[id as usize].structure(),
    )?;
    session.console().print("RETRACT? ");
    session.console().flush();
    let read = session.solutions(&Term::new("read", [Term::var(0)]), Wanted::First)?;
    session.console().end_line();
    match read
        .first()
        .and_then(|goal| goal.arguments().first()?.as_atom())
        .map(Atom::name)
    {
        Some("y" | "yes") => Ok(true),
        Some("n" | "no") => Ok(false),
        _ => {
            let error = Diagnostic::plain("The answer must be y. or n. Nothing was retracted.");
            Err(error.note("retractall_lex/1 does not ask").into())
        }
    }
}

/// `'$retract_entries'(+Pairs)`, where `Word-N` is the entry of `Word` that has `N` others before it.
fn retract_again(session: &Session, a: &[Term]) -> Result<bool, Fault> {
    let (grammar, mut chosen) = (session.grammar()?, Vec::new());
    for (word, place) in a[0]
        .items()
        .unwrap_or_default()
        .into_iter()
        .filter_map(|pair| pair.infix("-"))
    {
        chosen.extend(entries_of(&grammar, word)?.get(count_argument(place, "An entry's place")?));
    }
    retract(session, &chosen)?;
    Ok(true)
}

fn retract(session: &Session, entries: &[EntryId]) -> Result<(), Fault> {
    let mut grammar = Grammar::clone(&*session.grammar()?);
    for id in entries {
        grammar.lexicon.retract(*id);
    }
    let application = Application::clone(&*session.application()?);
    session.install(Application {
        grammars: vec![Arc::new(grammar)],
        ..application
    });
    Ok(())
}

/// What tells an entry from others when the same sources are compiled again: its form, the item
/// and the lexical rules that it comes from, and how many entries before it have the same.
type Identity = ((Atom, Span, Vec<String>), usize);

fn identities(grammar: &Grammar) -> Vec<Identity> {
    let (mut identities, mut counts) = (Vec::new(), FxHashMap::default());
    for (id, entry) in (0..).zip(grammar.lexicon.entries()) {
        let item = grammar
            .lexicon
            .lineage(id)
            .find_map(|(_, source)| match source.provenance {
                Provenance::Written(span) => Some(span),
                Provenance::Derived { .. } => None,
            });
        let origin = (
            entry.form,
            item.unwrap_or_default(),
            Branch::history(grammar, id),
        );
        let count = counts.entry(origin.clone()).or_insert(0);
        identities.push((origin, *count));
        *count += 1;
    }
    identities
}

/// `update_lex(+Files)`. The whole theory is compiled again, and what was retracted stays so.
fn update(session: &Session, a: &[Term]) -> Result<bool, Fault> {
    let names = a[0].items().unwrap_or(vec![&a[0]]);
    let files = names
        .into_iter()
        .map(|name| session.find_file(name))
        .collect::<Result<Vec<_>, _>>()?;
    let first_file = state(session).files.borrow().first().copied();
    let Some(first_file) = first_file else {
        // No theory has been read, so these files are the first of its parts.
        return done(consult_theory(session, "update_lex", &files, false)?);
    };
    session.recording(directive("update_lex", &files), false, || {
        let mut retracted = FxHashSet::default();
        if state(session).uncompiled.borrow().is_none() {
            let old = session.grammar()?;
            let all = (0..).zip(identities(&old));
            retracted.extend(
                all.filter(|(id, _)| old.lexicon.is_retracted(*id))
                    .map(|(_, identity)| identity),
            );
        }
        // The theory keeps its name, and the folder in which its signature is looked for.
        state(session)
            .uncompiled
            .borrow_mut()
            .get_or_insert_with(|| absolute(Path::new(first_file.name())));
        consult_theory(session, "update_lex", &files, false)?;
        if !retracted.is_empty() {
            let all = (0..).zip(identities(&*session.grammar()?));
            let again = all.filter(|(_, identity)| retracted.contains(identity));
            retract(session, &Vec::from_iter(again.map(|(id, _)| id)))?;
        }
        Ok(true)
    })
}
