//! One slip, one error: items that fail only for want of a faulty definition are counted, not reported.

use super::{Session, counted};
use crate::syntax::{Diagnostic, Severity, Span, words_in};
use rustc_hash::FxHashMap;
use std::cell::RefCell;

/// The operators by which the items of a dialect give something a name.
pub type Definers = &'static [&'static str];

/// For how many unknown names a misspelt definition is sought. Each search goes over all the text.
const MOST_SEARCHES: usize = 50;

/// The definitions that have been lost since the latest compilation ended.
#[derive(Default)]
struct Lost {
    /// Items with a syntax error, of which it is not yet known whether they define anything.
    unreadable: Vec<Span>,
    faulty: Vec<Faulty>,
    /// For each name that is lost, the faulty definition that is to blame.
    causes: FxHashMap<String, usize>,
    /// How many unknown names have been sought in the text.
    searches: usize,
}

struct Faulty {
    name: String,
    item: Span,
    dependents: usize,
}

impl Lost {
    fn add(&mut self, name: String, item: Span) {
        self.causes.insert(name.clone(), self.faulty.len());
        self.faulty.push(Faulty {
            name,
            item,
            dependents: 0,
        });
    }
}

/// The name that the text of an item defines.
fn defined_by(item: Span, definers: Definers) -> Option<String> {
    let text = item.text();
    let words = words_in(&text).next()?;
    if !words.iter().any(|word| definers.contains(word)) {
        return None;
    }
    let name = words.iter().find(|word| !definers.contains(word))?;
    Some(name.trim_matches('\'').into())
}

/// The words for a number of items that a fault has taken with it.
pub fn dependents(count: usize, cause: &str) -> String {
    let verb = if count == 1 { "depends" } else { "depend" };
    format!("{} {verb} on {cause}.", counted(count, "other item"))
}

impl Session {
    /// Keeps in mind that an item could not be read.
    pub(super) fn note_unreadable(&self, item: Span) {
        let mut lost = self.state::<RefCell<Lost>>().borrow_mut();
        if lost.unreadable.len() < self.options.most_diagnostics {
            lost.unreadable.push(item);
        }
    }

    /// Reports what is wrong with an item, unless it only lacks a definition whose fault has been reported.
    pub fn report_of_item(&self, problem: Diagnostic, item: Span, definers: Definers) {
        let mut lost = self.state::<RefCell<Lost>>().borrow_mut();
        for unreadable in std::mem::take(&mut lost.unreadable) {
            if let Some(name) = defined_by(unreadable, definers) {
                lost.add(name, unreadable);
            }
        }
        let defined = defined_by(item, definers).filter(|_| problem.severity == Severity::Error);
        let unknown = problem.unknown.as_deref();
        if let Some(&cause) = unknown.and_then(|name| lost.causes.get(name)) {
            lost.faulty[cause].dependents += 1;
            lost.causes.extend(defined.map(|name| (name, cause)));
            return;
        }
        let mut misspelt = None;
        if unknown.is_some() && lost.searches < MOST_SEARCHES {
            lost.searches += 1;
            misspelt = self.misspelt_definition(&problem);
        }
        match (unknown, &misspelt) {
            (Some(name), Some(definition)) => {
                let cause = lost.faulty.len();
                lost.add(name.into(), definition.span);
                lost.causes.extend(defined.map(|name| (name, cause)));
            }
            _ if let Some(name) = defined => lost.add(name, item),
            _ => {}
        }
        drop(lost);
        self.report(misspelt.unwrap_or(problem));
    }

    /// Ends a compilation by saying how many items each faulty definition has taken with it.
    pub fn report_dependents(&self) {
        for faulty in self.state::<RefCell<Lost>>().take().faulty {
            if faulty.dependents > 0 {
                let cause = format!("the faulty definition of {}", faulty.name);
                self.report(Diagnostic {
                    severity: Severity::Note,
                    ..Diagnostic::error(faulty.item, dependents(faulty.dependents, &cause))
                });
            }
        }
    }
}
