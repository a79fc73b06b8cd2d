//! What explanations need to know of a grammar's text.

use super::calls::{Call, Clauses};
use super::{Grammar, Rule};
use crate::solve::{Machine, Origin};
use crate::syntax::{Atom, Span, Term};
use crate::tfs::{Cell, Frozen, Note, Site, Store};
use std::sync::OnceLock;

/// The descriptions of the entries, and the names of the clauses that descriptions call on.
#[derive(Default)]
pub struct Sources {
    recipes: Vec<Recipe>,
    /// What compiles the items of deferred recipes.
    pub compiler: Option<Box<ItemCompiler>>,
    clauses: Clauses,
    /// For a dialect whose items are structures, with no descriptions left to run.
    pub retracer: Option<Box<dyn Retracer>>,
}

type ItemCompiler = dyn Fn(&Term) -> Option<Rule> + Send + Sync;

/// The rule without daughters whose solutions are the entries for a form that are written at a span.
struct Recipe {
    form: Atom,
    span: Span,
    /// The item, if it is compiled only when its rule is wanted.
    deferred: Option<Term>,
    rule: OnceLock<Option<Box<Rule>>>,
}

/// Evaluates an item again, to learn where each of its values is written.
pub trait Retracer: Send + Sync {
    /// The solutions of the item at `site`. No trace may be under way on `machine`.
    fn retrace(&self, grammar: &Grammar, machine: &mut Machine, site: Site) -> Vec<Retraced>;
}

/// One solution of an item, with where its values are written.
pub struct Retraced {
    /// A term whose arguments are the item's structures, in the order of its frame.
    pub structures: Frozen,
    pub notes: Vec<Note>,
}

impl Retraced {
    /// The structures at `places`, with the store's notes on them.
    pub fn new(store: &mut Store, places: Vec<Cell>, site: Site) -> Retraced {
        let whole = store.compound("item".into(), places);
        let structures = store.freeze(&[whole]);
        let copy = store.thaw(&structures);
        Retraced {
            notes: store.notes_for(whole, copy, site),
            structures,
        }
    }
}

fn named(name: Atom, rule: Rule) -> Box<Rule> {
    Box::new(Rule { name, ..rule })
}

impl Sources {
    /// Keeps the rule without daughters whose solutions are the entries written at its span.
    pub fn add_recipe(&mut self, form: Atom, rule: &Rule) {
        self.recipes.push(Recipe {
            form,
            span: rule.span,
            deferred: None,
            rule: Some(named(form, rule.clone())).into(),
        });
    }

    /// Keeps an item, of which [`Sources::compiler`] can make that rule.
    pub fn defer_recipe(&mut self, form: Atom, span: Span, item: Term) {
        self.recipes.push(Recipe {
            form,
            span,
            deferred: Some(item),
            rule: OnceLock::new(),
        });
    }

    fn rule_of<'s>(&self, recipe: &'s Recipe) -> Option<&'s Rule> {
        let compile = || {
            let rule = self.compiler.as_ref()?(recipe.deferred.as_ref()?)?;
            Some(named(recipe.form, rule))
        };
        recipe.rule.get_or_init(compile).as_deref()
    }

    /// The rules that made the entries for `form` written at `span`. A dialect need not keep any.
    pub fn recipes(&self, form: Atom, span: Span) -> Vec<&Rule> {
        self.recipes
            .iter()
            .filter(|recipe| recipe.form == form && recipe.span == span)
            .filter_map(|recipe| self.rule_of(recipe))
            .collect()
    }

    /// The rules that were written for a word, whether or not anything meets them.
    pub fn recipes_for<'s>(&'s self, word: &'s str) -> impl Iterator<Item = &'s Rule> {
        let form = Atom::existing(word);
        self.recipes
            .iter()
            .filter(move |recipe| Some(recipe.form) == form)
            .filter_map(|recipe| self.rule_of(recipe))
    }

    /// Gives a macro or a relation's clause its name in messages.
    pub fn name(&mut self, span: Span, name: String, call: Call) {
        self.clauses.add(Origin::new(name, span), call);
    }

    /// The clauses that have been named, in that order.
    pub fn clauses(&self) -> impl Iterator<Item = &Origin> {
        self.clauses.origins()
    }

    /// The macro or the relation's clause that `span` is in.
    pub fn clause_around(&self, span: Span) -> Option<&Origin> {
        self.clauses().find(|clause| clause.span.contains(span))
    }

    /// The clauses by which the item that begins at `from` comes to `span`, outermost first. The last
    /// is the one that `span` is in.
    pub fn clauses_towards(&self, from: Span, span: Span) -> Vec<&Origin> {
        self.clauses.towards(from, span)
    }
}
