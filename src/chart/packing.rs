//! When to pack under a restrictor.
//!
//! Most charts are small, and are complete before this matters. One that outgrows the limit `unpacked`
//! is given up, and shows which features make its edges large.

use super::bottom_up::{Keeping, parse_within};
use super::parser::rooted;
use super::restrictor::find_restrictor;
use super::unpacking::unpack;
use super::{Chart, Counting, Edge, Needs, Parse, Plan};
use crate::grammar::{Grammar, Rule};
use crate::solve::{Fault, Limit, Machine, Mode};
use crate::tfs::{Commons, Feature};
use std::sync::Arc;

/// A forest with more trees than this takes long to count one by one, so the whole chart is tried first.
const QUICKLY_COUNTED: u64 = 200_000;
/// One with more than this is not counted one by one at all.
const EVER_COUNTED: u64 = 20_000_000;

/// The calls that a rule may take on one first daughter under a restrictor, for each word of the
/// sentence. It tries more second daughters the more words there are.
const STEPS_PER_WORD: usize = 3_000;

/// The ways of parsing one sentence on the fast path.
pub(super) struct Attempts<'a> {
    pub grammar: &'a Grammar,
    pub plan: &'a Plan,
    pub tokens: &'a [String],
    pub words: Vec<Edge>,
    pub root: Option<&'a Rule>,
    pub needs: &'a Needs,
    /// They are open during the first attempt.
    pub commons: &'a Arc<Commons>,
}

impl Attempts<'_> {
    pub fn parse(&self, machine: &mut Machine) -> Result<Parse, Fault> {
        let mut bytes = machine
            .setting
            .limits
            .get(Limit::Unpacked)
            .saturating_mul(1 << 20);
        if self.needs.count == Counting::Unwanted {
            bytes /= 8;
        }
        let mark = machine.store.mark();
        let chart = self.chart(machine, Keeping::Shared(self.commons), bytes)?;
        if chart.bytes() <= bytes {
            return self.rooted(machine, chart);
        }
        let given = self
            .needs
            .restrictor
            .as_ref()
            .or(self.grammar.restrictor.as_ref());
        let restrictor = given
            .cloned()
            .unwrap_or_else(|| find_restrictor(&mut machine.store, &chart));
        // Only the words' cells are left for the commons to keep.
        drop(chart);
        machine.store.rollback(mark);
        self.commons.close(&mut machine.store);
        let Some(forest) = self.forest(machine, &restrictor)? else {
            return self.whole(machine);
        };
        let trees = u64::try_from(forest.count()).unwrap_or(u64::MAX);
        let mut needs = self.needs.clone();
        if needs.count != Counting::Unwanted && trees > QUICKLY_COUNTED {
            match self.whole(machine) {
                Err(Fault::Limit(Limit::Memory | Limit::Edges, _)) if trees <= EVER_COUNTED => {}
                Err(Fault::Limit(Limit::Memory | Limit::Edges, _))
                    if needs.count == Counting::IfPossible =>
                {
                    needs.count = Counting::Unwanted
                }
                parse => return parse,
            }
        }
        unpack(
            self.grammar,
            machine,
            &forest,
            self.root,
            &needs,
            &self.plan.empty,
        )
    }

    fn chart(&self, machine: &mut Machine, keeping: Keeping, bytes: usize) -> Result<Chart, Fault> {
        let input = (self.tokens.into(), self.words.clone());
        parse_within(self.grammar, self.plan, machine, input, keeping, bytes)
    }

    fn rooted(&self, machine: &mut Machine, chart: Chart) -> Result<Parse, Fault> {
        rooted(self.grammar, machine, chart, self.root, self.commons)
    }

    /// The parse in a chart of any size, whose edges are copies.
    fn copied(&self, machine: &mut Machine, keeping: Keeping) -> Result<Parse, Fault> {
        let mark = machine.store.mark();
        let chart = self.chart(machine, keeping, usize::MAX);
        machine.store.rollback(mark);
        self.rooted(machine, chart?)
    }

    fn whole(&self, machine: &mut Machine) -> Result<Parse, Fault> {
        self.copied(machine, Keeping::Copied(&[]))
    }

    /// A forest that has every real analysis among its trees, if one can be had.
    fn forest(
        &self,
        machine: &mut Machine,
        restrictor: &[Feature],
    ) -> Result<Option<Parse>, Fault> {
        // A hook must be called on every edge that the plain path would call it on.
        if restrictor.is_empty() || self.grammar.rules_call_prolog() {
            return Ok(None);
        }
        let subsumed = Keeping::Subsumed(restrictor);
        let equal = Keeping::Copied(restrictor);
        // Subsumption gives a smaller forest, but one with more trees to rule out if all are counted.
        let ways: &[Keeping] = match self.needs.count {
            Counting::Unwanted => &[subsumed, equal],
            _ => &[equal],
        };
        for &keeping in ways {
            // A relation that does not wait for its input may run away on what is left out.
            for mode in [Mode::Restricted, Mode::Cautious] {
                if let Some(forest) = self.restricted(machine, keeping, mode)? {
                    return Ok(Some(forest));
                }
            }
        }
        Ok(None)
    }

    fn restricted(
        &self,
        machine: &mut Machine,
        keeping: Keeping,
        mode: Mode,
    ) -> Result<Option<Parse>, Fault> {
        let before = (machine.mode, machine.setting.limits);
        machine.mode = mode;
        machine
            .setting
            .limits
            .lower(Limit::Steps, STEPS_PER_WORD * self.tokens.len());
        let forest = self.copied(machine, keeping);
        (machine.mode, machine.setting.limits) = before;
        match forest {
            // What is left out may be what ends a recursion, or keeps a rule from feeding itself.
            Err(Fault::Limit(limit, _)) if limit != Limit::Seconds => Ok(None),
            Err(Fault::Error(_)) => Ok(None),
            forest => forest.map(Some),
        }
    }
}
