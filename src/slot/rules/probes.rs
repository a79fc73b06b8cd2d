//! The tests of modifiers that can decide whether a rule succeeds, or what it makes.
//!
//! Two phrases with the same features and slots may still differ for a rule that looks inside
//! them. Pruning runs these tests on both to find that out.

use super::guards::is_about_modifiers;
use super::{Compiler, Test};
use crate::slot::notation::{Entry, Form};
use crate::syntax::deep;
use rustc_hash::FxHashSet;

impl Compiler<'_> {
    /// The probes of some rules. A faulty one has been reported with its rule.
    pub(super) fn probes(&self, entries: &[Entry]) -> Vec<Test> {
        let mut pending: Vec<&Form> = Vec::new();
        for entry in entries {
            if !entry
                .head
                .iter()
                .any(|head| matches!(&*head.text, "piece" | "join"))
            {
                pending.extend(entry.bodies.iter().flatten());
            }
        }
        let mut seen = FxHashSet::default();
        let mut probes = Vec::new();
        while let Some(form) = pending.pop() {
            if only_scores(form) {
                continue;
            }
            if is_about_modifiers(form) && seen.insert(form.span.text()) {
                probes.extend(self.compile(form).ok());
            }
            pending.extend(form.call().1);
        }
        probes
    }
}

/// Whether a test always succeeds and changes nothing but the score, whatever its conditions say.
fn only_scores(form: &Form) -> bool {
    deep(|| match form.call() {
        ("eval" | "T", _) => true,
        ("&" | "htest", tests) => tests.iter().all(only_scores),
        // The last of a pair is its consequence, and a test by itself is the alternative.
        ("if", tests) => tests
            .chunks(2)
            .all(|pair| pair.last().is_some_and(only_scores)),
        _ => false,
    })
}
