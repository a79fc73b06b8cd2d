//! What explanations need to know of a grammar's text.

use super::{Grammar, Rule};
use crate::solve::Origin;
use crate::syntax::{Atom, Span};
use crate::tfs::{Frozen, Note, Site};
use indexmap::IndexMap;

/// The descriptions of the entries, and the names of the clauses that descriptions call on.
#[derive(Default)]
pub struct Sources {
    recipes: IndexMap<Span, Vec<Rule>>,
    clauses: Vec<Origin>,
    /// For a dialect whose items are structures, with no descriptions left to run.
    pub retracer: Option<Box<dyn Retracer>>,
}

/// Evaluates an item again, to learn where each of its values is written.
pub trait Retracer: Send + Sync {
    /// A term whose arguments are the structures of the item at `site`, and the notes on it.
    fn retrace(&self, grammar: &Grammar, site: Site) -> Option<(Frozen, Vec<Note>)>;
}

impl Sources {
    /// Keeps the rule without daughters whose solutions are the entries written at its span.
    pub fn add_recipe(&mut self, form: Atom, rule: &Rule) {
        self.recipes.entry(rule.span).or_default().push(Rule {
            name: form,
            ..rule.clone()
        });
    }

    /// The rules that made the entries for `form` written at `span`. A dialect need not keep any.
    pub fn recipes(&self, form: Atom, span: Span) -> Vec<&Rule> {
        let at_span = self.recipes.get(&span).into_iter().flatten();
        at_span.filter(|rule| rule.name == form).collect()
    }

    /// The rules that were written for a word, whether or not anything meets them.
    pub fn recipes_for<'s>(&'s self, word: &'s str) -> impl Iterator<Item = &'s Rule> {
        self.recipes
            .values()
            .flatten()
            .filter(move |rule| rule.name.name() == word)
    }

    /// Gives a macro or a relation's clause its name in messages.
    pub fn name(&mut self, span: Span, name: String) {
        self.clauses.push(Origin::new(name, span));
    }

    /// The macro or the relation's clause that `span` is in.
    pub fn clause_around(&self, span: Span) -> Option<&Origin> {
        self.clauses
            .iter()
            .find(|clause| clause.span.contains(span))
    }
}
