//! Solving a theory's entries, and closing them under its lexical rules.

use super::Theory;
use super::closure::close_lexicon;
use super::items::Compiled;
use super::state::flag;
use crate::chart::RuleOutcome;
use crate::chart::try_rule;
use crate::grammar::{
    Entry, Grammar, LexicalRule, Process, Provenance, Sources, constrained, refusing,
};
use crate::session::Session;
use crate::solve::{Fault, Limit, Machine};
use crate::syntax::{Diagnostic, Span};
use std::sync::Arc;

/// Gives a compiled grammar its lexicon and its empty categories.
pub fn build_lexicon(session: &Session, compiled: &mut Compiled) -> Result<(), Fault> {
    let Compiled {
        grammar,
        theory,
        entries,
        framed_rules,
    } = compiled;
    const DEFAULT_DEPTH: usize = 2;
    let workspace = session.workspace_for(Arc::new(grammar.clone()));
    let machine = &mut session.parser(&workspace).machine;
    let mut sources = named_clauses(theory);
    for pending in entries.drain(..) {
        let (form, rule) = (pending.form.unwrap_or("empty".into()), &pending.rule);
        sources.add_recipe(form, rule);
        let what = || {
            pending.form.map_or("an empty category".into(), |form| {
                format!("the entry for {form}")
            })
        };
        let solved = machine
            .attempt(|machine| rule.apply(machine, crate::tfs::Node::NOWHERE))
            .map_err(|fault| fault.within(rule.span, what));
        let Some(structures) = solved
            .map(Some)
            .or_else(|fault| session.survive(Err(fault)).map(|()| None))?
        else {
            continue;
        };
        if structures.is_empty() {
            let attempt = try_rule(machine, rule, &[])?;
            let reason = if let RuleOutcome::Fails(_) = attempt.outcome {
                attempt.reason(grammar, &Default::default(), &[])
            } else {
                "a goal fails".into()
            };
            session.report(Diagnostic::warning(
                rule.span,
                format!("Nothing meets the description of {}: {reason}.", what()),
            ));
        }
        for structure in structures {
            let entry = Entry {
                form,
                stored: structure.into(),
                is_word: pending.is_word,
                cycle: 0,
                provenance: Provenance::Written(rule.span),
            };
            match pending.form {
                Some(_) => {
                    session.survive(add_entry(session, grammar, machine, entry, rule.span))?
                }
                None => grammar.empties.push(entry),
            }
        }
        session
            .limits()
            .check(Limit::Memory, grammar.lexicon.bytes() >> 20)?;
    }
    grammar.sources = Arc::new(sources);
    let depth = flag(session, "lex_rule_depth")
        .or(session.setting("lex_rule_depth")?)
        .and_then(|depth| depth.as_count())
        .unwrap_or(DEFAULT_DEPTH);
    if !framed_rules.is_empty() {
        session.survive(close_lexicon(session, grammar, machine, framed_rules))?;
        let universals = &grammar.universals;
        session.survive(
            grammar
                .lexicon
                .refine_words(|entry| match entry.provenance {
                    Provenance::Derived { .. } => constrained(machine, universals, entry),
                    Provenance::Written(_) => Ok(vec![entry.structure()]),
                }),
        )?;
    }
    session.expand_lexicon(grammar, Some(depth), &|_| {})?;
    grammar.lexical_rules.extend(
        framed_rules
            .drain(..)
            .map(|framed| LexicalRule::new(framed.rule, Process::Framed)),
    );
    for fact in session.facts("retract_before_parsing", 1)? {
        let Some(unwanted) = theory.root(grammar, &fact.arguments()[0], &session.limits())? else {
            continue;
        };
        let is_unwanted = |machine: &mut Machine, entry: &Entry| {
            let structure = machine.store.thaw(&entry.structure()).item(0);
            Ok(unwanted.apply(machine, structure)?.iter().any(|narrowed| {
                let narrowed = machine.store.thaw(narrowed).item(0);
                machine.store.subsumes(narrowed, structure)
            }))
        };
        grammar.lexicon.refine_words(|entry| {
            let is_unwanted = machine.attempt(|machine| is_unwanted(machine, entry))?;
            Ok::<_, Fault>(Vec::from_iter((!is_unwanted).then(|| entry.structure())))
        })?;
    }
    Ok(())
}

/// The macros and relations of a theory, by where they are written.
fn named_clauses(theory: &Theory) -> Sources {
    let mut sources = Sources::default();
    for ((name, _), definitions) in &theory.macros.0 {
        for definition in definitions {
            sources.name(definition.span, format!("the macro {name}"));
        }
    }
    for ((name, arity), clauses) in &theory.relations {
        for clause in clauses {
            sources.name(clause.span, format!("the relation {name}/{arity}"));
        }
    }
    sources
}

/// Adds what the universals make of a written entry.
fn add_entry(
    session: &Session,
    grammar: &mut Grammar,
    machine: &mut Machine,
    entry: Entry,
    span: Span,
) -> Result<(), Fault> {
    let form = entry.form;
    let structures = constrained(machine, &grammar.universals, &entry)
        .map_err(|fault| fault.within(span, || format!("the entry for {form}")))?;
    if structures.is_empty()
        && let Some(universal) = refusing(machine, &grammar.universals, &entry)
    {
        let message = format!(
            "The universal {} refuses an entry for {form}.",
            universal.name
        );
        session.report(Diagnostic::warning(span, message));
    }
    for structure in structures {
        grammar.lexicon.add(Entry {
            stored: structure.into(),
            ..entry.clone()
        });
    }
    Ok(())
}
