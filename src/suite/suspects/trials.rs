//! Trying changes of single values, to find those that mend failing items and break no passing one.
//!
//! This is mutation-based fault localisation (Papadakis and Le Traon, *Metallaxis-FL*, 2015). Each
//! change is first tried on one failing item, the *probe*, and on the passing items most like it.
//! That needs little of the lexicon, and nearly all changes go no further.

use super::evidence::Evidence;
use crate::chart::Strategy;
use crate::session::{Change, Sentence, Session, Variants, WrittenValue};
use crate::solve::{Fault, Limit, Limits};
use crate::suite::{Expectation, Item};
use crate::tfs::{Signature, Type};
use rustc_hash::FxHashSet;
use std::cmp::Reverse;
use std::sync::Arc;
use std::time::Instant;

/// How many passing items go with the probe.
const NEIGHBOURS: usize = 4;
/// How many more changes are tried once one mends all items, for others that do as well; and once
/// several do so together, for one that does it alone.
const AFTER_WHOLE: usize = 30;
const AFTER_PARTS: usize = 150;

/// A change that mends items, and breaks none.
pub struct Mend {
    pub value: WrittenValue,
    pub to: Type,
    pub items: Vec<u64>,
}

/// What has come of the trials.
#[derive(Default)]
pub struct Outcome {
    /// Those that mend most come first.
    pub mends: Vec<Mend>,
    /// Whether the limit was met while some item was not mended.
    pub has_run_out: bool,
    /// Whether that was for lack of time.
    pub is_late: bool,
}

/// An item, ready to parse.
struct Case {
    id: u64,
    sentence: Sentence,
    expected: Expectation,
}

struct Trials<'a> {
    session: &'a Session,
    variants: &'a dyn Variants,
    evidence: &'a Evidence,
    signature: &'a Signature,
    failing: Vec<Case>,
    passing: Vec<Case>,
}

/// Tries changes on the items, the likeliest by the evidence first.
pub fn search(
    session: &Session,
    evidence: &Evidence,
    failing: &[Item],
    passing: &[Item],
    deadline: Option<Instant>,
) -> Result<Outcome, Fault> {
    let Some(variants) = session.front_end()?.variants(session) else {
        return Ok(Outcome::default());
    };
    let grammar = session.grammar()?;
    let most = session.limits().get(Limit::Changes);
    let mut trials = Trials {
        session,
        variants: &*variants,
        evidence,
        signature: &grammar.signature,

        failing: cases(session, failing),
        passing: cases(session, passing),
    };
    session.on_trial(tightened(session.limits(), evidence.most_edges), || {
        trials.keep_reproducible()?;
        trials.run(most, deadline)
    })
}

fn cases(session: &Session, items: &[Item]) -> Vec<Case> {
    let mut cases = Vec::new();
    for item in items {
        // A tokeniser has printed what it has to say when the item was run.
        let (sentence, _) = session.console().capture(|| item.sentence(session));
        cases.extend(sentence.ok().map(|sentence| Case {
            id: item.id,
            sentence,
            expected: item.expected,
        }));
    }
    cases.sort_by_key(|case| case.sentence.tokens.len());
    cases
}

/// Limits under which a change that makes the grammar run away costs little.
fn tightened(mut limits: Limits, most_edges: usize) -> Limits {
    limits.lower(Limit::Edges, 200 + 3 * most_edges);
    limits.lower(Limit::Chain, 12);
    limits.lower(Limit::Steps, 50_000);
    limits.lower(Limit::Solutions, 1_000);
    limits.lower(Limit::Memory, 64);
    limits.lower(Limit::Seconds, 2);
    limits
}

impl Trials<'_> {
    /// Parses cases with a change, and tells `each` whether each passes, until it answers false.
    fn try_on(
        &self,
        change: Option<Change>,
        cases: &[&Case],
        each: &mut dyn FnMut(usize, bool) -> bool,
    ) -> Result<(), Fault> {
        let session = self.session;
        let sentences: Vec<&Sentence> = cases.iter().map(|case| &case.sentence).collect();
        let Some(mut variant) = unless_faulty(self.variants.variant(session, change, &sentences))?
        else {
            return Ok(());
        };
        // Learning a quick check takes longer than a trial. Any paths are sound, if their features exist.
        if variant
            .grammar
            .signature
            .features()
            .eq(self.signature.features())
        {
            variant.grammar.checked_paths = self.evidence.checked_paths.clone();
        }
        let workspace = session.workspace_for(Arc::new(variant.grammar));
        let mut parser = session.parser(&workspace);
        for (index, sentence) in variant.sentences.into_iter().enumerate() {
            let parsed = unless_faulty(workspace.parse(&mut parser, sentence, Strategy::Fast))?;
            let passes =
                parsed.is_some_and(|parsed| cases[index].expected.is_met_by(&parsed.parse.count()));
            if !each(index, passes) {
                break;
            }
        }
        Ok(())
    }

    /// Drops the items that come out otherwise on trial, as those do that need the engine.
    fn keep_reproducible(&mut self) -> Result<(), Fault> {
        let all: Vec<&Case> = self.failing.iter().chain(&self.passing).collect();
        let mut results = vec![None; all.len()];
        self.try_on(None, &all, &mut |index, passes| {
            results[index] = Some(passes);
            true
        })?;
        let mut results = results.into_iter();
        self.failing.retain(|_| results.next() == Some(Some(false)));
        self.passing.retain(|_| results.next() == Some(Some(true)));
        Ok(())
    }

    fn run(&self, most: usize, deadline: Option<Instant>) -> Result<Outcome, Fault> {
        let mut outcome = Outcome::default();
        let mut tried = FxHashSet::default();
        let mut left = most;
        let mut open: Vec<&Case> = self.failing.iter().collect();
        while left > 0 && !open.is_empty() {
            let probe = open.remove(0);
            let mut is_mended = false;
            let mut guards = self.neighbours(probe);
            let mut candidates = self.candidates(probe, &tried);
            while let Some((value, to)) = candidates.pop() {
                if deadline.is_some_and(|deadline| Instant::now() >= deadline) {
                    outcome.is_late = !is_mended;
                    left = 0;
                }
                if left == 0 || is_mended && !open.is_empty() {
                    break;
                }
                left -= 1;
                let change = Change {
                    span: value.span,
                    to,
                };
                tried.insert(change);
                let items = self.mended_by(change, probe, &mut guards)?;
                if items.is_empty()
                    || outcome
                        .mends
                        .iter()
                        .any(|mend| mend.value.span == value.span)
                {
                    continue;
                }
                is_mended = true;
                open.retain(|case| !items.contains(&case.id));
                if items.len() == self.failing.len() {
                    left = left.min(AFTER_WHOLE);
                } else if open.is_empty() {
                    left = left.min(AFTER_PARTS);
                }
                // If two values clash, either may be the wrong one: so the opposite changes come next.
                candidates.sort_by_key(|(other, back)| other.ty == to && *back == value.ty);
                outcome.mends.push(Mend { value, to, items });
            }
            outcome.has_run_out = left == 0 && !(is_mended && open.is_empty());
        }
        outcome.mends.sort_by_key(|mend| Reverse(mend.items.len()));
        Ok(outcome)
    }

    /// The grammatical passing items that have most words in common with a case.
    fn neighbours(&self, probe: &Case) -> Vec<&Case> {
        let words = &probe.sentence.tokens;
        let mut cases: Vec<&Case> = self.passing.iter().collect();
        cases.retain(|case| case.expected.is_grammatical() == Some(true));
        cases.sort_by_key(|case| {
            let own = &case.sentence.tokens;
            let shared = own.iter().filter(|word| words.contains(word)).count();
            (Reverse(shared), own.len())
        });
        cases.truncate(NEIGHBOURS);
        cases
    }

    /// The failing items that a change mends; none unless it mends the probe and breaks nothing.
    /// An item that it does break joins the `guards`, since it may well refute later changes too.
    fn mended_by<'s>(
        &'s self,
        change: Change,
        probe: &Case,
        guards: &mut Vec<&'s Case>,
    ) -> Result<Vec<u64>, Fault> {
        let first: Vec<&Case> = [probe].into_iter().chain(guards.iter().copied()).collect();
        let mut passed = 0;
        self.try_on(Some(change), &first, &mut |_, passes| {
            passed += usize::from(passes);
            passes
        })?;
        if passed < first.len() {
            return Ok(Vec::new());
        }
        let all: Vec<&Case> = self.passing.iter().chain(&self.failing).collect();
        let mut mended = Vec::new();
        self.try_on(Some(change), &all, &mut |index, passes| {
            let is_broken = !passes && index < self.passing.len();
            if is_broken {
                guards.insert(0, all[index]);
                guards.truncate(2 * NEIGHBOURS);
            } else if passes && index >= self.passing.len() {
                mended.push(all[index].id);
            }
            !is_broken
        })?;
        Ok(mended)
    }

    /// The changes that could bear on a probe, likeliest last.
    fn candidates(&self, probe: &Case, tried: &FxHashSet<Change>) -> Vec<(WrittenValue, Type)> {
        /// What is left of the chance of a change that has not mended an earlier probe.
        const TRIED: f64 = 0.02;
        let mut changes = Vec::new();
        for value in self.variants.values(self.session, &probe.sentence) {
            let rivals = self.evidence.rivals(value.span);
            let mut others = sisters(self.signature, value.ty);
            others.retain(|ty| !rivals.contains(ty));
            let chance = self.evidence.chance(&value, self.signature);
            // The value that it clashed with is as likely as all the others together.
            for group in [rivals, &others] {
                for &to in group.iter().filter(|to| **to != value.ty) {
                    let is_tried = tried.contains(&Change {
                        span: value.span,
                        to,
                    });
                    let share = if is_tried { TRIED } else { 1.0 } / group.len() as f64;
                    changes.push((chance * share, value.clone(), to));
                }
            }
        }
        changes.sort_by(|a, b| a.0.total_cmp(&b.0));
        changes
            .into_iter()
            .map(|(_, value, to)| (value, to))
            .collect()
    }
}

/// The other types directly below the declared types above `ty`. Those of `bot` have nothing in common.
fn sisters(signature: &Signature, ty: Type) -> Vec<Type> {
    let mut sisters = Vec::new();
    let mut above = signature.parents(ty).to_vec();
    while let Some(parent) = above.pop() {
        if signature.is_added(parent) {
            above.extend(signature.parents(parent));
        }
        if parent == Type::BOT {
            continue;
        }
        for &child in signature.children(parent) {
            if child != ty && !signature.is_added(child) && !sisters.contains(&child) {
                sisters.push(child);
            }
        }
    }
    sisters
}

/// Nothing in place of a fault that a change may cause.
pub fn unless_faulty<T>(result: Result<T, Fault>) -> Result<Option<T>, Fault> {
    match result {
        Err(Fault::Declined | Fault::Error(_) | Fault::Limit(..)) => Ok(None),
        result => result.map(Some),
    }
}
