//! Solving a theory's entries, and closing them under its lexical rules.

use super::Theory;
use super::alike::Instance;
use super::closure::close_lexicon;
use super::entries::{Code, Entries};
use super::items::Compiled;
use super::state::flag;
use crate::chart::RuleOutcome;
use crate::chart::try_rule;
use crate::grammar::{
    Call, Entry, Grammar, LexicalRule, Outcomes, Pattern, Process, Provenance, Rule, Sources,
    Stored, constrained, refusing, without_prolog,
};
use crate::session::Session;
use crate::solve::{Fault, Limit, Machine};
use crate::syntax::{Atom, Diagnostic, Span};
use crate::tfs::Node;
use rustc_hash::FxHashMap;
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
    add_written(session, grammar, machine, entries, named_clauses(theory))?;
    let depth = flag(session, "lex_rule_depth")
        .or(session.setting("lex_rule_depth")?)
        .and_then(|depth| depth.as_count())
        .unwrap_or(DEFAULT_DEPTH);
    if !framed_rules.is_empty() {
        session.survive(close_lexicon(session, grammar, machine, framed_rules))?;
        let universals = &grammar.universals;
        let mut known = Outcomes::default();
        session.survive(
            grammar
                .lexicon
                .refine_words(|entry| match entry.provenance {
                    Provenance::Derived { .. } => {
                        constrained(machine, universals, entry, &mut known)
                    }
                    Provenance::Written(_) => Ok(vec![entry.stored.clone()]),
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
            Ok::<_, Fault>(Vec::from_iter((!is_unwanted).then(|| entry.stored.clone())))
        })?;
    }
    Ok(())
}

/// Solves the entries and the empty categories, and keeps their recipes among the `sources`.
fn add_written(
    session: &Session,
    grammar: &mut Grammar,
    machine: &mut Machine,
    entries: &mut Entries,
    mut sources: Sources,
) -> Result<(), Fault> {
    let mut patterns = FxHashMap::default();
    let mut known = Outcomes::default();
    for pending in std::mem::take(&mut entries.pending) {
        session.prolog.interrupt.check()?;
        let (form, span) = (pending.form.unwrap_or("empty".into()), pending.span);
        let mut solve_alone = |machine: &mut Machine, rule: &Rule| {
            sources.add_recipe(form, rule);
            solutions(session, grammar, machine, rule, pending.form)
        };
        let structures = match pending.code {
            Code::Own(rule) => solve_alone(machine, &rule)?,
            Code::Shared(Instance { shape, fillers }, item) => {
                let solved = patterns
                    .entry(shape)
                    .or_insert_with(|| patterns_of(machine, entries, shape));
                if let Some(solved) = solved {
                    sources.defer_recipe(form, span, item);
                    let filled =
                        |pattern: &Arc<Pattern>| Stored::Filled(pattern.clone(), fillers.clone());
                    solved.iter().map(filled).collect()
                } else {
                    solve_alone(machine, &entries.compiler.rule(&item)?)?
                }
            }
        };
        for stored in structures {
            let entry = Entry {
                form,
                stored,
                is_word: pending.is_word,
                cycle: 0,
                provenance: Provenance::Written(span),
            };
            match pending.form {
                Some(_) => session.survive(add_entry(
                    session, grammar, machine, entry, span, &mut known,
                ))?,
                None => grammar.empties.push(entry),
            }
        }
        session
            .limits()
            .check(Limit::Memory, grammar.lexicon.bytes() >> 20)?;
    }
    let compiler = entries.compiler.clone();
    sources.compiler = Some(Box::new(move |item| compiler.rule(item).ok()));
    grammar.sources = Arc::new(sources);
    Ok(())
}

/// The solutions of a shape, unless its entries have to be solved one by one: for their Prolog
/// goals, or to say of each what is wrong with it.
fn patterns_of(
    machine: &mut Machine,
    entries: &Entries,
    shape: usize,
) -> Option<Vec<Arc<Pattern>>> {
    let rule = entries.shapes[&shape].as_ref()?;
    let structures = without_prolog(machine, |machine| rule.apply(machine, Node::NOWHERE))?;
    let pattern = |structure| Pattern::new(structure, &entries.vocabulary);
    (!structures.is_empty()).then(|| structures.into_iter().map(pattern).collect())
}

/// The structures of one entry or empty category. If there are none, that is reported.
fn solutions(
    session: &Session,
    grammar: &Grammar,
    machine: &mut Machine,
    rule: &Rule,
    form: Option<Atom>,
) -> Result<Vec<Stored>, Fault> {
    let what = || {
        form.map_or("an empty category".into(), |form| {
            format!("the entry for {form}")
        })
    };
    let structures = match machine.attempt(|machine| rule.apply(machine, Node::NOWHERE)) {
        Ok(structures) => structures,
        Err(fault) => {
            session.survive(Err(fault.within(rule.span, what)))?;
            return Ok(Vec::new());
        }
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
    Ok(structures.into_iter().map(Stored::from).collect())
}

/// The macros and relations of a theory, by where they are written.
fn named_clauses(theory: &Theory) -> Sources {
    let mut sources = Sources::default();
    for ((name, _), definitions) in &theory.macros.0 {
        for definition in definitions {
            sources.name(
                definition.span,
                format!("the macro {name}"),
                Call::after("@", *name),
            );
        }
    }
    for ((name, arity), clauses) in &theory.relations {
        for clause in clauses {
            sources.name(
                clause.span,
                format!("the relation {name}/{arity}"),
                Call::bare(*name),
            );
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
    known: &mut Outcomes,
) -> Result<(), Fault> {
    let form = entry.form;
    let structures = constrained(machine, &grammar.universals, &entry, known)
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
    for stored in structures {
        grammar.lexicon.add(Entry {
            stored,
            ..entry.clone()
        });
    }
    Ok(())
}
