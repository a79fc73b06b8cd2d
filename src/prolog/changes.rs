//! Which predicates a program changes, and which of their calls that puts at risk.

use super::Key;
use super::goals::is_protected;
use crate::syntax::Term;
use rustc_hash::FxHashSet;

/// What a goal does to the clauses of the program.
pub enum Change {
    /// Adds a fact at the end, which does not disturb a call under way.
    Appends(Key),
    /// Removes a fact, or adds one at the front.
    Disturbs(Key),
    /// Adds or removes a rule.
    OfRule(Key),
    /// Adds a clause that is not known until then.
    Unknown,
}

impl Change {
    /// The change that `assert/1` or one of its kin makes with a clause.
    pub fn of(action: &str, clause: &Term) -> Option<Change> {
        let Some(key) = clause.head_and_body().0.unqualified().indicator() else {
            return action.starts_with("assert").then_some(Change::Unknown);
        };
        Some(match action {
            _ if clause.infix(":-").is_some() => Change::OfRule(key),
            "assert" | "assertz" => Change::Appends(key),
            _ => Change::Disturbs(key),
        })
    }

    /// The predicate, if it is known.
    pub fn key(&self) -> Option<Key> {
        match self {
            Change::Appends(key) | Change::Disturbs(key) | Change::OfRule(key) => Some(*key),
            Change::Unknown => None,
        }
    }
}

/// The changes that the program's goals may make.
#[derive(Default)]
pub struct Changes {
    disturbed: FxHashSet<Key>,
    with_rules: FxHashSet<Key>,
    has_unknown: bool,
}

impl Changes {
    /// Takes note of a change.
    pub fn add(&mut self, change: &Change) {
        match change {
            Change::Appends(_) => {}
            Change::Disturbs(key) => self.disturbed.extend([*key]),
            Change::OfRule(key) => self.with_rules.extend([*key]),
            Change::Unknown => self.has_unknown = true,
        }
    }

    /// Whether a call of the predicate may be disturbed, and its solutions can be collected beforehand
    /// since it has only facts.
    pub fn are_disturbed_facts(&self, key: Key) -> bool {
        self.disturbed.contains(&key) && !self.with_rules.contains(&key) && !self.has_unknown
    }
}

/// Whether running a goal may change clauses.
pub fn may_change(goal: &Term) -> bool {
    let mut pending = vec![goal];
    while let Some(goal) = pending.pop() {
        match goal.parts() {
            Some(("," | ";" | "->" | "\\+" | "once", parts)) => pending.extend(parts),
            Some(("asserta" | "retract" | "call" | "catch" | "findall" | "bagof" | "setof", _)) => {
                return true;
            }
            _ if goal.indicator().is_none_or(|key| !is_protected(key)) => return true,
            _ => {}
        }
    }
    false
}
