//! What a program says of its grammar by facts.

use super::Session;
use crate::prolog::{Key, most_general};
use crate::solve::{Fault, Host, Wanted};
use crate::syntax::Term;
use indexmap::IndexMap;

impl Session {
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
        if self.prolog.is_running() && self.prolog.database.borrow().is_dynamic(key) {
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
