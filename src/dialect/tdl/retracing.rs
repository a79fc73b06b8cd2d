//! Where the values of a rule are written. A rule is kept as a structure, so its definition is solved again.

use super::compiler::Instance;
use super::instances::{follow, items};
use super::settings::Names;
use crate::grammar::{Cursor, Grammar, Retraced, Retracer, Rule};
use crate::solve::{Machine, Mode};
use crate::syntax::Span;
use crate::tfs::{Cell, Site};
use rustc_hash::FxHashMap;
use std::ops::ControlFlow::Break;
use std::sync::{Arc, Mutex, PoisonError};

/// The calls that solving one definition may take.
const MOST_STEPS: usize = 1_000_000;

/// The recipes of the rules that have been retraced. Each adds to the program, so it is made only once.
pub type Recipes = Arc<Mutex<FxHashMap<Span, Rule>>>;

pub struct RuleRetracer {
    pub names: Names,
    pub recipes: Recipes,
}

impl RuleRetracer {
    fn recipe(&self, grammar: &Grammar, span: Span) -> Option<Rule> {
        let lexical_rules = grammar.lexical_rules.iter().map(|lexical| &lexical.rule);
        grammar
            .rules
            .iter()
            .chain(lexical_rules)
            .find(|rule| rule.span == span)?;
        let mut recipes = self.recipes.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = recipes.get(&span) {
            return Some(known.clone());
        }
        let instance = Instance::read_again(span, &grammar.signature, &self.names).ok()?;
        Some(
            recipes
                .entry(span)
                .or_insert(instance.recipe(grammar))
                .clone(),
        )
    }
}

impl Retracer for RuleRetracer {
    fn retrace(&self, grammar: &Grammar, machine: &mut Machine, site: Site) -> Vec<Retraced> {
        let mut found = Vec::new();
        let Some(recipe) = self.recipe(grammar, site.span) else {
            return found;
        };
        machine.speculate(Mode::Native, MOST_STEPS, |machine| {
            machine.store.start_trace(site);
            let frame = machine.store.thaw(&recipe.frame);
            recipe.advance(machine, frame, Cursor::default(), &mut |machine, _| {
                let (store, mother) = (&mut machine.store, frame.item(0));
                let list = follow(store, mother, &["args".into()]);
                let daughters = list
                    .map(|list| items(store, list, None))
                    .unwrap_or_default();
                let places = [mother].into_iter().chain(daughters).map(Cell::link);
                found.push(Retraced::new(store, places.collect(), site));
                Ok(Break(()))
            })
        });
        machine.store.trace = None;
        found
    }
}
