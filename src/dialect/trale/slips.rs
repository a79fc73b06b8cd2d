//! One slip, one error: the problems of a theory's items, each reported once and where it was made.

use super::items::{Compiled, Items};
use crate::session::{Definers, Session, dependents};
use crate::solve::Fault;
use crate::syntax::{Diagnostic, Severity, Span, Term, near_matches};
use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxHashMap;

const DEFINERS: Definers = &[":=", "macro", "if", "+++>", "fun"];

/// Reports what is wrong with the items, and with the descriptions of roots.
pub fn report_problems(
    session: &Session,
    items: &mut Items,
    compiled: &Compiled,
) -> Result<(), Fault> {
    for symbol in ["root_symbol", "decl_symbol", "que_symbol", "imp_symbol"] {
        let Some(root) = session.setting(symbol)? else {
            continue;
        };
        if let Err(fault) = compiled
            .theory
            .root(&compiled.grammar, &root, &items.limits)
        {
            // No item is lost by it: the error comes when a sentence needs this root.
            items.problems.push(Diagnostic {
                severity: Severity::Warning,
                ..fault
                    .recover()?
                    .note(format!("in the description of {symbol}"))
            });
        }
    }
    blame_misspelt_definitions(items);
    if session.options.costly_lints && items.problems.is_empty() {
        lint_lookalikes(session, items, compiled);
    }
    // A fault in a macro comes up in each item that calls it, always at the same place.
    let mut distinct: IndexMap<(Span, String), Vec<Diagnostic>> = IndexMap::new();
    for problem in items.problems.drain(..) {
        let key = (problem.span, problem.message.clone());
        distinct.entry(key).or_default().push(problem);
    }
    for mut same in distinct.into_values() {
        let others = same.len() - 1;
        let mut problem = same.swap_remove(0);
        if others > 0 {
            problem = problem.note(dependents(others, "it too"));
        }
        session.report_of_item(problem, Span::default(), DEFINERS);
    }
    session.report_dependents();
    Ok(())
}

/// Finds the slips that leave no name unknown: in the head of one clause of a relation, and in a
/// feature that is only put in order or hidden.
fn lint_lookalikes(session: &Session, items: &Items, compiled: &Compiled) {
    let signature = &compiled.grammar.signature;
    for item in items.named(&["if"]) {
        let head = &item.arguments()[0];
        if let Some((name, arity)) = head.indicator() {
            let others = compiled
                .theory
                .relations
                .keys()
                .filter(|key| key.1 == arity);
            session.lint_lookalike(
                "relation",
                name.name(),
                head.span,
                others.map(|key| key.0.name()),
            );
        }
    }
    for term in items
        .named(&["<<<", ">>>", "hidden_feat"])
        .flat_map(Term::arguments)
    {
        if let Some(name) = term
            .as_atom()
            .filter(|name| signature.find_feature(*name).is_none())
        {
            let others = signature
                .features()
                .map(|feature| signature.feature_name(feature).name());
            session.lint_lookalike("feature", name.name(), term.span, others);
        }
    }
}

/// If a name is used in several places and never defined, while a name much like it is defined and
/// never used, the slip is in the definition.
fn blame_misspelt_definitions(items: &mut Items) {
    let mut uses: IndexMap<Box<str>, IndexSet<Span>> = IndexMap::new();
    for problem in &items.problems {
        if let Some(name) = &problem.unknown {
            uses.entry(name.clone()).or_default().insert(problem.span);
        }
    }
    uses.retain(|_, places| places.len() > 1);
    if uses.is_empty() {
        return;
    }
    let unused = unused_definitions(items);
    for (name, places) in uses {
        let [near] = near_matches(&name, unused.keys().copied())[..] else {
            continue;
        };
        let first = places[0].location().unwrap_or_default();
        for problem in &mut items.problems {
            if problem.unknown.as_ref() == Some(&name) {
                let message = format!("Nothing uses {near}, and nothing defines {name}.");
                let blamed = Diagnostic::error(unused[near], message)
                    .note(format!("did you mean {name}? It is first used at {first}"));
                *problem = Diagnostic {
                    severity: problem.severity,
                    ..blamed
                };
            }
        }
    }
}

/// The macros, relations and functions whose names occur nowhere but in one head.
fn unused_definitions(items: &Items) -> IndexMap<&'static str, Span> {
    let mut occurrences: FxHashMap<&str, usize> = FxHashMap::default();
    for term in items.terms.iter().flat_map(Term::subterms) {
        if let Some((name, _)) = term.parts() {
            *occurrences.entry(name).or_default() += 1;
        }
    }
    let mut unused = IndexMap::new();
    for head in items
        .named(DEFINERS)
        .filter_map(|item| item.arguments().first())
    {
        if let Some((name, _)) = head.parts().filter(|(name, _)| occurrences[name] == 1) {
            unused.insert(name, head.span);
        }
    }
    unused
}
