//! What a program says of its grammar by facts.

use super::Session;
use crate::prolog::{Key, most_general};
use crate::solve::{Fault, Wanted};
use crate::syntax::Term;
use indexmap::IndexMap;

/// A predicate with more clauses than this is left to the engine once goals have changed it.
const MOST_FETCHED: usize = 10_000;

impl Session {
    /// Fetches the clauses that goals have changed, so that hooks can read them on the store.
    pub(super) fn fetch_changed_clauses(&self) {
        let wanted = self.prolog.database.borrow().without_snapshots();
        for (key, head) in wanted {
            let clauses = Term::var(head.next_var());
            let goal = Term::new("$clauses_of", [head, Term::int(MOST_FETCHED), clauses]);
            // Whatever goes wrong here will do so again if a hook calls the predicate in the engine.
            let solved = self.solutions(&goal, Wanted::First).unwrap_or_default();
            let found = match solved.first().and_then(Term::parts) {
                Some(("$clauses_of", [_, _, clauses])) => clauses.items(),
                _ => None,
            };
            let found = found.map(|clauses| clauses.into_iter().map(Term::renumbered).collect());
            self.prolog.database.borrow_mut().keep_snapshot(key, found);
        }
        self.prolog.database.borrow_mut().link();
        let warnings = self.prolog.database.borrow_mut().take_warnings();
        for warning in warnings {
            self.report(warning);
        }
    }

    /// The arguments of the facts of a predicate.
    pub fn facts(&self, name: &str, arity: usize) -> Result<Vec<Term>, Fault> {
        let key = (name.into(), arity);
        let clauses: Vec<Term> = self
            .prolog
            .database
            .borrow()
            .clauses(key)
            .cloned()
            .collect();
        let mut facts = Vec::new();
        for clause in clauses {
            let Some((head, body)) = clause.infix(":-") else {
                facts.push(clause);
                continue;
            };
            let goal = Term::new(
                "findall",
                [head.clone(), body.clone(), Term::var(clause.next_var())],
            );
            let solved = self
                .solutions(&goal, Wanted::First)
                .map_err(|fault| fault.at(clause.span));
            self.survive(solved.map(|solved| {
                let found = solved.iter().flat_map(|goal| {
                    crate::tfs::unshare(goal).0.arguments()[2]
                        .items()
                        .unwrap_or_default()
                });
                facts.extend(found.map(|fact| fact.renumbered().rewrite_spans(clause.span)));
            }))?;
        }
        if self.prolog.database.borrow().is_changed(key) {
            return self.current_facts(key, facts);
        }
        Ok(facts)
    }

    /// The facts of a dynamic predicate as goals have left it. Those among `consulted` keep their spans.
    fn current_facts(&self, key: Key, consulted: Vec<Term>) -> Result<Vec<Term>, Fault> {
        let text = |fact: &Term| fact.renumbered().to_string();
        let consulted: IndexMap<String, Term> = consulted
            .into_iter()
            .map(|fact| (text(&fact), fact))
            .collect();
        let head = most_general(key);
        let goal = Term::new(
            "findall",
            [head.clone(), head.clone(), Term::var(head.next_var())],
        );
        let solved = self.solutions(&goal, Wanted::First)?;
        let found = solved
            .iter()
            .flat_map(|goal| crate::tfs::unshare(goal).0.arguments()[2].items());
        Ok(found
            .flatten()
            .map(|fact| {
                consulted
                    .get(&text(fact))
                    .cloned()
                    .unwrap_or_else(|| fact.renumbered())
            })
            .collect())
    }

    /// The first argument of the last fact of a predicate of one argument.
    pub fn setting(&self, name: &str) -> Result<Option<Term>, Fault> {
        Ok(self
            .facts(name, 1)?
            .pop()
            .map(|fact| fact.arguments()[0].clone()))
    }
}
