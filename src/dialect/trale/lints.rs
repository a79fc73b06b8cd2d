//! The lints of ALE and TRALE theories.

use super::items::{Compiled, ITEMS};
use super::theory::Theory;
use super::{tree_extensions, written};
use crate::grammar::Grammar;
use crate::session::Session;
use crate::session::lints::{Lint, Repeats, lone_variables, why_unmet};
use crate::solve::Fault;
use crate::syntax::{Atom, Diagnostic, Term};
use crate::tfs::Signature;
use rustc_hash::FxHashSet;
use std::cell::RefCell;
use std::sync::Arc;

/// The clauses that have been read since the theory was last compiled, as they were written.
#[derive(Default)]
struct Unchecked(RefCell<Vec<Term>>);

/// Keeps a clause until the signature and the relations are known.
pub fn note_clause(session: &Session, clause: &Term) {
    let unchecked = &session.state::<Unchecked>().0;
    unchecked.borrow_mut().push(clause.clone());
}

/// The clauses that have been noted since the last call.
pub fn take_clauses(session: &Session) -> Vec<Term> {
    session.state::<Unchecked>().0.take()
}

/// Runs the lints on the `clauses` that were written and the `items` that came of them.
/// `unconstrained` is the signature before any principle was put on its types.
pub fn lint_theory(
    session: &Session,
    clauses: &[Term],
    items: &[Term],
    compiled: &Compiled,
    unconstrained: Arc<Signature>,
) -> Result<(), Fault> {
    let is_type = |name: &str| unconstrained.type_named(name).is_some();
    let mut program = Vec::new();
    for clause in clauses {
        if is_item(clause) {
            for warning in lone_variables(clause, &is_type) {
                session.lint(Lint::SingletonVariable, warning);
            }
        } else {
            program.push(clause);
        }
    }
    lint_arrows(session, &program, &unconstrained);
    lint_relations(session, clauses, &program, &compiled.theory);
    lint_repeats(session, items);
    if session.options.costly_lints && session.errors() == 0 {
        lint_principles(session, compiled, unconstrained)?;
    }
    Ok(())
}

/// Whether a clause is an item that describes structures, or produces such items.
fn is_item(clause: &Term) -> bool {
    match clause.head_and_body().0.parts() {
        None | Some(("t", _)) => false,
        Some(("forall", [_, rest])) => rest.infix("do").is_some(),
        Some((name, arguments)) => ITEMS.contains(&(name, arguments.len())),
    }
}

/// Finds the grammar rules of Prolog that have the body of an entry or of a phrase structure rule.
fn lint_arrows(session: &Session, program: &[&Term], signature: &Signature) {
    let rules = Vec::from_iter(program.iter().filter_map(|clause| clause.infix("-->")));
    let nonterminals = FxHashSet::from_iter(rules.iter().filter_map(|(head, _)| head.as_atom()));
    let is_description = |part: &Term| match part.parts() {
        Some(("@", [_])) => true,
        Some((":", [feature, _])) => feature
            .as_atom()
            .is_some_and(|name| signature.find_feature(name).is_some()),
        Some((name, [])) => {
            signature.find_type(name.into()).is_some()
                && !nonterminals.contains(&Atom::new(name))
                && !session.defines(name, 2)
        }
        _ => false,
    };
    for (head, body) in rules {
        let parts = body
            .operands(";")
            .into_iter()
            .flat_map(|case| case.operands(","));
        let parts = Vec::from_iter(parts);
        let advice = if matches!(head.parts(), Some(("rule" | "##", [_, _]))) {
            "a rule is written with ===>"
        } else if head.atomic_text().is_some() && parts.into_iter().any(is_description) {
            "an entry is written with --->"
        } else {
            continue;
        };
        let message = "With --> this is a grammar rule of Prolog, and no part of the theory.";
        let warning = Diagnostic::warning(head.span, message).note(advice);
        session.lint(Lint::DcgArrow, warning);
    }
}

/// Finds the Prolog clauses that have the name and arity of a relation, and that Prolog never calls.
fn lint_relations(session: &Session, clauses: &[Term], program: &[&Term], theory: &Theory) {
    let mut suspects = Vec::new();
    for clause in program {
        let head = clause.head_and_body().0;
        if let Some(key) = head.indicator()
            && theory.relations.contains_key(&key)
        {
            suspects.push((key, head.span));
        }
    }
    if suspects.is_empty() {
        return;
    }
    let called = called_by_prolog(clauses);
    for ((name, arity), span) in suspects {
        if !called.contains(&(name, arity)) {
            let message =
                format!("This is a Prolog clause, and no clause of the relation {name}/{arity}.");
            let warning = Diagnostic::warning(span, message)
                .note("a relation's clause is: Head if Body, or Head if true");
            session.lint(Lint::MissingIf, warning);
        }
    }
}

/// The functors in all that is run as Prolog, other than a predicate's calls of itself.
fn called_by_prolog(clauses: &[Term]) -> FxHashSet<(Atom, usize)> {
    let mut called = FxHashSet::default();
    for clause in clauses {
        let own = clause.head_and_body().0.indicator();
        for term in clause.subterms() {
            if let Some(("prolog" | ":-" | "?-", [goal]) | (":-" | "-->" | "when", [_, goal])) =
                term.parts()
            {
                // `when` is Prolog's only after `becomes`.
                if term
                    .infix("when")
                    .is_some_and(|(left, _)| left.infix("becomes").is_none())
                {
                    continue;
                }
                let functors = goal.subterms().filter_map(Term::indicator);
                called.extend(functors.filter(|key| Some(*key) != own));
            }
        }
    }
    called
}

fn lint_repeats(session: &Session, items: &[Term]) {
    let mut repeats = Repeats::default();
    for item in items {
        let warning = match item.parts() {
            Some(("--->" | "~~>" | tree_extensions::ENTRY, [word, _])) => {
                repeats.add("entry", item, word.span)
            }
            Some(("empty", [_])) => repeats.add("empty category", item, item.span),
            Some(("rule" | "lex_rule" | "##" | tree_extensions::RULE, [name, sides])) => {
                repeats.add("rule", sides, name.span)
            }
            _ => None,
        };
        if let Some(warning) = warning {
            session.lint(Lint::Duplicate, warning);
        }
    }
}

/// Finds the principles whose consequent contradicts their antecedent. Each is first tried alone,
/// so that one slip is not blamed on all the principles for the same type.
fn lint_principles(
    session: &Session,
    compiled: &Compiled,
    unconstrained: Arc<Signature>,
) -> Result<(), Fault> {
    let alone = Grammar {
        program: compiled.grammar.program.clone(),
        ..Grammar::new(compiled.grammar.name, unconstrained)
    };
    let together = Grammar {
        signature: compiled.grammar.signature.clone(),
        ..alone.clone()
    };
    if report_unmet(session, &compiled.theory, alone, "")? == 0 {
        report_unmet(
            session,
            &compiled.theory,
            together,
            " together with the others",
        )?;
    }
    Ok(())
}

/// Reports the principles that nothing meets in `grammar`, and counts those that are not allowed.
fn report_unmet(
    session: &Session,
    theory: &Theory,
    grammar: Grammar,
    how: &str,
) -> Result<usize, Fault> {
    let mut queries = Vec::new();
    for principle in &theory.principles {
        let (antecedent, right) = (&principle.arguments()[0], &principle.arguments()[1]);
        let (consequent, goal) = match right.infix("goal") {
            Some((consequent, goal)) => (consequent, Some(goal)),
            None => (right, None),
        };
        // This is how a grammar forbids its antecedent.
        if goal.is_some_and(is_failure) {
            continue;
        }
        let both = Term::new(",", [antecedent.clone(), consequent.clone()]);
        let query = |description: Term, goal| {
            theory.query(&grammar, &[description], goal, &session.limits())
        };
        // A principle that does not compile has been reported as such.
        if let Ok(query) = query(both, goal) {
            queries.push((antecedent, query));
        }
    }
    let grammar = Arc::new(grammar);
    let workspace = session.workspace_for(grammar.clone());
    let machine = &mut session.parser(&workspace).machine;
    let mut count = 0;
    for (antecedent, query) in queries {
        session.prolog.interrupt.check()?;
        let Some(reason) = why_unmet(machine, &grammar, &query) else {
            continue;
        };
        let message = format!(
            "Nothing can meet the principle for {}{how}.",
            written(antecedent)
        );
        let warning = Diagnostic::warning(antecedent.span, message).note(reason);
        if let Some(warning) = session.linted(Lint::Unsatisfiable, warning) {
            session.report(warning);
            count += 1;
        }
    }
    Ok(count)
}

fn is_failure(goal: &Term) -> bool {
    match goal.parts() {
        Some(("prolog", [inner])) => inner.is("fail") || inner.is("false"),
        _ => goal.is("fail"),
    }
}
