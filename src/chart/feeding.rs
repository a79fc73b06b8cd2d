//! The static rule filter: which rules can build a daughter of which.

use super::plan::{Plan, Starter};
use crate::tfs::Store;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU8, Ordering::Relaxed};

/// A rule with more sketches than this is taken to feed, and be fed by, any other.
const MOST_SKETCHES: usize = 2;

const UNKNOWN: u8 = 0;
const FEEDS: u8 = 1;
const NEVER: u8 = 2;

/// For each rule, starter and next daughter of that, the answer once it has been asked for.
#[derive(Default)]
pub(super) struct Feeding {
    answers: Vec<AtomicU8>,
    /// For each rule, the number of its only starter that has no daughter yet.
    firsts: Vec<Option<usize>>,
    /// For each rule, and last for any other edge, the starters that it may give a first daughter.
    fed: Vec<OnceLock<Vec<usize>>>,
}

impl Feeding {
    pub fn new(rules: usize, starters: &[Starter]) -> Feeding {
        let first = |rule: usize| {
            let mut own = (0..starters.len()).filter(|n| {
                starters[*n].rule as usize == rule && starters[*n].daughters.is_empty()
            });
            own.next().filter(|_| own.next().is_none())
        };
        Feeding {
            answers: (0..rules * starters.len() * 2)
                .map(|_| AtomicU8::new(UNKNOWN))
                .collect(),
            firsts: (0..rules).map(first).collect(),
            fed: vec![OnceLock::new(); rules + 1],
        }
    }
}

impl Plan {
    /// The numbers of the starters to try on an edge that the rule `builder` has built, or on any.
    pub(super) fn starters_for(&self, store: &mut Store, builder: Option<u32>) -> &[usize] {
        let row = builder.map_or(self.feeding.firsts.len(), |rule| rule as usize);
        let is_fed = |starter: &usize| !self.is_fast || self.may_feed(store, builder, *starter, 0);
        self.feeding.fed[row].get_or_init(|| (0..self.starters.len()).filter(is_fed).collect())
    }

    /// False if nothing that the rule `builder` builds can be daughter 0 or 1 of the starter with this number.
    #[inline]
    pub(super) fn may_feed(
        &self,
        store: &mut Store,
        builder: Option<u32>,
        starter: usize,
        daughter: usize,
    ) -> bool {
        let Some(rule) = builder else {
            return true;
        };
        let answer =
            &self.feeding.answers[(rule as usize * self.starters.len() + starter) * 2 + daughter];
        if answer.load(Relaxed) == UNKNOWN {
            let feeds = self.try_feeding(store, rule as usize, &self.starters[starter], daughter);
            answer.store(if feeds { FEEDS } else { NEVER }, Relaxed);
        }
        answer.load(Relaxed) == FEEDS
    }

    #[cold]
    fn try_feeding(
        &self,
        store: &mut Store,
        rule: usize,
        starter: &Starter,
        daughter: usize,
    ) -> bool {
        let (Some(first), Some(place)) = (self.feeding.firsts[rule], starter.places[daughter])
        else {
            return true;
        };
        let mothers = &self.starters[first].sketches;
        if mothers.len().max(starter.sketches.len()) > MOST_SKETCHES {
            return true;
        }
        mothers.iter().any(|mother| {
            starter.sketches.iter().any(|sketch| {
                store.trying(|store| {
                    let (mother, frame) = (store.thaw(&mother.frame), store.thaw(&sketch.frame));
                    store.unify(mother.item(0), frame.item(place))
                })
            })
        })
    }
}
