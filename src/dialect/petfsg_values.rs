//! The types that are written in the items of both PETFSG dialects, for trying others in their place.

use crate::grammar::Grammar;
use crate::session::{Change, WrittenValue};
use crate::solve::Origin;
use crate::syntax::{Atom, Term};
use indexmap::IndexMap;
use rustc_hash::FxHashSet;

/// The items that define named structures and patterns, by name and in their order.
pub type Definitions = IndexMap<Atom, Term>;

/// The word of an item that is an entry.
pub fn word_of(item: &Term) -> Option<&Term> {
    let (left, _) = item.infix(">>>")?;
    Some(left.infix("of_pattern").map_or(left, |(stem, _)| stem))
}

/// The named structure or pattern that a term stands for.
fn called(term: &Term) -> Option<Atom> {
    match term.parts()? {
        ("nfs", [name]) | ("of_pattern", [_, name]) => name.as_atom(),
        _ => None,
    }
}

/// The types in `items` and in the definitions that they call on. With `has_paths`, a colon joins
/// the features of a path; without, it has a value on its right.
pub fn written_values<'t>(
    grammar: &Grammar,
    items: impl IntoIterator<Item = &'t Term>,
    definitions: &'t Definitions,
    has_paths: bool,
) -> Vec<WrittenValue> {
    let mut values = Vec::new();
    let mut reached = FxHashSet::default();
    let mut items = Vec::from_iter(items);
    while let Some(item) = items.pop() {
        let clause = clause(grammar, item);
        let mut pending = vec![item];
        while let Some(term) = pending.pop() {
            match term.parts() {
                _ if let Some(name) = called(term) => {
                    if reached.insert(name) {
                        items.extend(definitions.get(&name));
                    }
                }
                Some(("<>", [_])) => {}
                Some((":", [_, _])) if has_paths => {}
                Some((">>>", [left, right])) if called(left).is_some() => {
                    pending.extend([right, left])
                }
                // A name stands on the left of these.
                Some((
                    ":" | ">>>" | "rule" | "morph" | "input" | "is_short_for" | "is_pattern",
                    [_, right],
                )) => pending.push(right),
                Some((name, [])) if let Some(ty) = grammar.signature.type_named(name) => {
                    values.push(WrittenValue {
                        span: term.span,
                        ty,
                        clause: clause.clone(),
                        is_condition: false,
                    });
                }
                _ => pending.extend(term.arguments()),
            }
        }
    }
    values
}

/// What an item is called in messages.
fn clause(grammar: &Grammar, item: &Term) -> Origin {
    let mut rules = grammar.rules.iter();
    let mut lexical_rules = grammar.lexical_rules.iter().map(|lexical| &lexical.rule);
    let name = if let Some(definition) = grammar.sources.clause_around(item.span) {
        definition.name.clone()
    } else if let Some(word) = word_of(item).and_then(Term::as_atom) {
        format!("the entry for {word}")
    } else if let Some(rule) = rules.find(|rule| item.span.contains(rule.span)) {
        format!("the rule {}", rule.name)
    } else if let Some(rule) = lexical_rules.find(|rule| item.span.contains(rule.span)) {
        format!("the lexical rule {}", rule.name)
    } else {
        "the root".into()
    };
    Origin::new(name, item.span)
}

/// How far a change reaches. What it does not reach need not be compiled again.
pub struct Reach {
    change: Option<Change>,
    names: FxHashSet<Atom>,
}

impl Reach {
    pub fn new(change: Option<Change>, definitions: &Definitions) -> Reach {
        let mut reach = Reach {
            change,
            names: FxHashSet::default(),
        };
        // A definition calls only on earlier ones.
        for (name, item) in definitions {
            if reach.has(item) {
                reach.names.insert(*name);
            }
        }
        reach
    }

    /// Whether the change is in an item, or in a definition that it calls on.
    pub fn has(&self, item: &Term) -> bool {
        let mut calls = item.subterms().filter_map(called);
        self.change
            .is_some_and(|change| item.span.contains(change.span))
            || calls.any(|name| self.names.contains(&name))
    }
}
