//! Commands that show the parts of a grammar.

use crate::grammar::{Grammar, Process, Rule};
use crate::render::Branch;
use crate::session::Session;
use crate::session::builtin::Builtin::Command;
use crate::session::builtin::{Table, atom_argument, done, unknown};
use crate::session::results::structure_result;
use crate::solve::Fault;
use crate::syntax::{Atom, Term};

pub const BUILTINS: Table = &[
    ("lex", 1, Command(word)),
    ("word", 1, Command(word)),
    ("rule", 1, Command(|session, a| rule(session, &a[0], false))),
    (
        "lex_rule",
        1,
        Command(|session, a| rule(session, &a[0], true)),
    ),
    ("rules", 0, Command(rules)),
    ("nfs", 1, Command(named)),
    (
        "use_grammar",
        1,
        Command(|session, a| {
            done(session.select_grammar(Some(atom_argument(&a[0], "A grammar's name")?.name()))?)
        }),
    ),
    ("load_grammar", 1, Command(load_grammar)),
    ("reload", 0, Command(|session, _| done(session.reload()?))),
];

fn load_grammar(session: &Session, a: &[Term]) -> Result<bool, Fault> {
    let place = |file: &Term| {
        session
            .find_file(file)
            .or_else(|_| session.places(file).map(|places| places[0].clone()))
    };
    done(
        session.open(
            &a[0]
                .items()
                .unwrap_or(vec![&a[0]])
                .into_iter()
                .map(place)
                .collect::<Result<Vec<_>, _>>()?,
        )?,
    )
}

fn word(session: &Session, a: &[Term]) -> Result<bool, Fault> {
    let mut form = a[0].text();
    let grammar = session.grammar_for_word(form.as_deref().unwrap_or_default())?;
    if grammar.analyser.is_some() {
        // The lexicon now has just what the word is made from.
        form = None;
    }
    let wanted = (0..)
        .zip(grammar.lexicon.entries())
        .filter(|(_, entry)| form.as_ref().is_none_or(|form| entry.form.name() == form))
        .filter(|(id, _)| !grammar.lexicon.is_retracted(*id));
    let mut found = false;
    for (id, entry) in wanted {
        session.prolog.interrupt.check()?;
        show_entry(session, &grammar, id, &entry.structure())?;
        found = true;
    }
    let spellings = || {
        grammar
            .spellings()
            .into_iter()
            .chain(grammar.lexicon.spellings(false).map(|(form, _)| form))
    };
    if found {
        Ok(true)
    } else {
        Err(unknown("word", &a[0], spellings()))
    }
}

/// Prints an entry's form and where it comes from, and a structure for it.
pub fn show_entry(
    session: &Session,
    grammar: &Grammar,
    id: u32,
    structure: &crate::tfs::Frozen,
) -> Result<(), Fault> {
    let (entry, history) = (
        &grammar.lexicon.entries()[id as usize],
        Branch::history(grammar, id),
    );
    session.console().say(&format!(
        "{}: {}",
        if entry.is_word { "WORD" } else { "LEXEME" },
        entry.form
    ));
    if history.len() > 1 {
        session
            .console()
            .say(&format!("FROM: {}", history.join(" + ")));
    }
    session.console().say(&format!(
        "ENTRY:\n{}",
        structure_result(session, grammar, structure)?.text(false)
    ));
    Ok(())
}

fn rule(session: &Session, name: &Term, is_lexical: bool) -> Result<bool, Fault> {
    let grammar = session.grammar()?;
    let lexical = grammar
        .lexical_rules
        .iter()
        .map(|lexical| (&lexical.rule, Some(&lexical.process)));
    let all: Vec<(&Rule, Option<&Process>)> = grammar
        .rules
        .iter()
        .filter(|_| !is_lexical)
        .map(|rule| (rule, None))
        .chain(lexical)
        .collect();
    let is_wanted = |(rule, process): &&(&Rule, Option<&Process>)| {
        name.as_atom()
            .map_or(process.is_some() == is_lexical, |name| name == rule.name)
    };
    if name.as_var().is_none()
        && !all
            .iter()
            .any(|(rule, _)| name.as_atom() == Some(rule.name))
    {
        return Err(unknown(
            "rule",
            name,
            all.iter().map(|(rule, _)| rule.name.name()),
        ));
    }
    for (index, (rule, process)) in all.iter().enumerate().filter(|(_, rule)| is_wanted(rule)) {
        let namesakes = all[..index]
            .iter()
            .filter(|(other, _)| (other.name, other.span) == (rule.name, rule.span));
        for text in
            session
                .front_end()?
                .rule_texts(session, rule, process.is_some(), namesakes.count())?
        {
            let kind = if process.is_some() {
                "LEX RULE"
            } else {
                "RULE"
            };
            session
                .console()
                .print(&format!("{kind}: {}\n{text}", rule.name));
            session.console().say(
                &process
                    .map(|process| {
                        format!(
                            "MORPHS: {}\n",
                            process.describe(&session.prolog.operators.borrow())
                        )
                    })
                    .unwrap_or_default(),
            );
        }
    }
    Ok(all.iter().any(|rule| is_wanted(&rule)))
}

fn rules(session: &Session, _: &[Term]) -> Result<bool, Fault> {
    let grammar = session.grammar()?;
    let names =
        |names: &mut dyn Iterator<Item = Atom>| names.map(Atom::name).collect::<Vec<_>>().join(" ");
    session.console().say(&format!(
        "Rules: {}",
        names(&mut grammar.rules.iter().map(|rule| rule.name))
    ));
    session.console().say(&format!(
        "Lexical rules: {}",
        names(
            &mut grammar
                .lexical_rules
                .iter()
                .map(|lexical| lexical.rule.name)
        )
    ));
    Ok(true)
}

fn named(session: &Session, a: &[Term]) -> Result<bool, Fault> {
    let grammar = session.grammar()?;
    let structure = a[0].as_atom().and_then(|name| grammar.named.get(&name));
    let structure = structure.ok_or_else(|| {
        unknown(
            "fs name",
            &a[0],
            grammar.named.keys().map(|name| name.name()),
        )
    })?;
    session
        .console()
        .print(&structure_result(session, &grammar, structure)?.text(false));
    Ok(true)
}
