//! The bottom-up parser: ALE's algorithm, and with a fast plan the fast path of every dialect.
//!
//! ```text
//! [i, j, B1]  [j, k, B2]  ...  [m, n, Bx]   A -> B1 B2 ... Bx   =>   [i, n, A]
//! ```
//!
//! Vertices are taken from right to left, so all that follows a new edge is in the chart already.
//! No active edge is stored, and nothing is kept until a rule is complete.

use super::hosts::Hosts;
use super::sieve::{Edges, Seconds, Sieve, builder};
use super::starting::Starting;
use super::thawed::Thawed;
use super::{Chart, Edge, EdgeId, Licence, Plan};
use crate::grammar::{Cursor, Grammar, Reached, Rule};
use crate::solve::{Fault, Flow, Limit, Machine, Stats};
use crate::tfs::{Commons, Feature, Held, Mark, Node, Store};
use std::cell::Cell;
use std::ops::ControlFlow::Continue;
use std::sync::Arc;
use std::time::Instant;

struct BottomUp<'a> {
    grammar: &'a Grammar,
    plan: &'a Plan,
    chart: Chart,
    thawed: Thawed<'a>,
    starting: Starting,
    keeping: Keeping<'a>,
    /// For each vertex, how many phrases from the present one have been offered to the commons.
    offered: Vec<Cell<u8>>,
    seconds: Seconds,
}

/// Where there are more phrases than this over the same words, most will have to be compared as copies.
const SHARED_PER_SPAN: u8 = 4;

/// How new edges are kept.
#[derive(Clone, Copy)]
pub(super) enum Keeping<'a> {
    /// As copies without the values of these features.
    Copied(&'a [Feature]),
    /// The same, and packed into any edge that subsumes them.
    Subsumed(&'a [Feature]),
    /// Sharing cells with their daughters, where that is cheaper.
    Shared(&'a Arc<Commons>),
}

/// One rule being applied.
struct Application<'a> {
    number: u32,
    rule: &'a Rule,
    frame: Node,
    /// The state of the store before the rule.
    mark: Mark,
    start: usize,
    daughters: Edges,
    only_spans: bool,
    agenda: &'a mut Vec<Edge>,
}

/// Parses `tokens`, whose lexical edges are `words`, in order, with a fast plan.
pub fn parse(
    grammar: &Grammar,
    plan: &Plan,
    machine: &mut Machine,
    tokens: Vec<String>,
    words: Vec<Edge>,
) -> Result<Chart, Fault> {
    let keeping = Keeping::Copied(&[]);
    machine.optimising(|machine| {
        parse_within(grammar, plan, machine, (tokens, words), keeping, usize::MAX)
    })
}

/// The same with a choice of how edges are kept. It stops early, with edges that are not complete, once they take more than `bytes`.
pub(super) fn parse_within(
    grammar: &Grammar,
    plan: &Plan,
    machine: &mut Machine,
    (tokens, mut words): (Vec<String>, Vec<Edge>),
    keeping: Keeping,
    bytes: usize,
) -> Result<Chart, Fault> {
    let capacity = plan.empty.edges.len() + 4 * words.len();
    let mut parser = BottomUp {
        grammar,
        plan,
        chart: plan.empty.clone(),
        thawed: Thawed::new(&plan.check, capacity),
        starting: Starting::new(plan.empty.edges.len(), tokens.len(), capacity),
        keeping,
        offered: vec![Cell::new(0); tokens.len() + 1],
        seconds: Seconds::new(plan, tokens.len()),
    };
    parser.thawed.is_sharing = matches!(keeping, Keeping::Shared(commons) if commons.is_open());
    parser.chart.edges.reserve(capacity);
    parser.thawed.catch_up(&parser.chart, &mut machine.store);
    let mut hosts = Hosts::new(matches!(keeping, Keeping::Subsumed(_)));
    let mut agenda = Vec::new();
    for start in (0..tokens.len()).rev() {
        agenda.extend(
            words
                .drain(words.partition_point(|edge| edge.start < start)..)
                .rev(),
        );
        parser.starting.begin(start);
        hosts.clear();
        parser.offered[start..].fill(Cell::new(0));
        while let Some(edge) = agenda.pop().filter(|_| parser.chart.bytes() <= bytes) {
            let licence = edge.derivations[0].licence;
            let added = parser
                .add(machine, edge, agenda.len(), &mut hosts)
                .map_err(|fault| licence.blame(grammar, fault))?;
            if let Some(id) = added {
                let waiting = agenda.len();
                let starters = plan.starters_for(
                    &mut machine.store,
                    builder(&parser.chart, id, parser.is_restricted()),
                );
                machine.stats.filtered += (plan.starters.len() - starters.len()) as u64;
                for &starter in starters {
                    if parser
                        .thawed
                        .passes(machine, &plan.starters[starter].next, id)
                        && let Some(seconds) = parser.filter_daughters(machine, starter, id)
                    {
                        parser.start(machine, starter, id, &seconds, &mut agenda)?;
                    }
                }
                // The edge that was found first is taken first.
                agenda[waiting..].reverse();
            }
        }
    }
    parser.chart.tokens = tokens;
    Ok(parser.chart)
}

impl BottomUp<'_> {
    /// Puts an edge in the chart; `None` if it is packed into another.
    fn add(
        &mut self,
        machine: &mut Machine,
        mut edge: Edge,
        pending: usize,
        hosts: &mut Hosts,
    ) -> Result<Option<EdgeId>, Fault> {
        let next = self.chart.edges.len() as EdgeId;
        let limits = &machine.setting.limits;
        if self.plan.is_fast {
            let known = (&self.chart, self.starting.at(edge.start));
            // The host has started all the rules already, so this one need start none.
            if let Some(host) = hosts.find(&edge, known, &mut self.thawed, &mut machine.store) {
                machine.stats.packed += 1;
                // Under a restrictor the forest only says what to try, and that need not be said twice.
                if self.is_restricted()
                    && self.chart.edges[host as usize]
                        .derivations
                        .contains(&edge.derivations[0])
                {
                    return Ok(None);
                }
                return self
                    .chart
                    .pack(host, edge.derivations.remove(0), limits)
                    .map(|()| None);
            }
        }
        self.chart
            .charge(edge.structure.own_bytes(), pending, limits)?;
        self.starting.add(next);
        self.chart.add(edge, limits)?;
        self.thawed.catch_up(&self.chart, &mut machine.store);
        if next.is_multiple_of(16) {
            machine.check_resources()?;
        }
        Ok(Some(next))
    }

    fn is_restricted(&self) -> bool {
        matches!(
            self.keeping,
            Keeping::Copied([_, ..]) | Keeping::Subsumed(_)
        )
    }

    /// The mother of a complete rule, which ends at `end`.
    fn mother(&self, store: &mut Store, application: &Application, end: usize) -> Held {
        let mother = application.frame.item(0);
        match self.keeping {
            Keeping::Copied(restrictor) | Keeping::Subsumed(restrictor) => {
                store.freeze_without(&[mother], restrictor).into()
            }
            Keeping::Shared(commons) if self.offered[end].get() < SHARED_PER_SPAN => {
                self.offered[end].update(|count| count + 1);
                let size = |id: &EdgeId| self.chart.edges[*id as usize].structure.size();
                let size = application.daughters.iter().map(size).sum();
                commons.hold(store, application.mark, mother, size)
            }
            Keeping::Shared(_) => store.freeze(&[mother]).into(),
        }
    }

    /// The edges that may follow `first` in a rule, or `None` if the rule has no chance.
    #[inline]
    fn filter_daughters(
        &mut self,
        machine: &mut Machine,
        starter: usize,
        first: EdgeId,
    ) -> Option<Edges> {
        let edge = &self.chart.edges[first as usize];
        if edge.start > 0 && self.plan.starters[starter].only_spans {
            return None;
        }
        if !self.plan.is_fast {
            return Some(self.starting.at(edge.end).into());
        }
        let sieve = Sieve {
            plan: self.plan,
            chart: &self.chart,
            thawed: &self.thawed,
            starting: &self.starting,
            is_restricted: self.is_restricted(),
        };
        sieve.seconds(machine, &mut self.seconds, starter, first)
    }

    /// Applies a rule with the edge `first` as its next daughter.
    #[inline(never)]
    fn start(
        &self,
        machine: &mut Machine,
        number: usize,
        first: EdgeId,
        seconds: &[EdgeId],
        agenda: &mut Vec<Edge>,
    ) -> Result<(), Fault> {
        let starter = &self.plan.starters[number];
        let rule = &self.grammar.rules[starter.rule as usize];
        let edge = &self.chart.edges[first as usize];
        let mark = machine.store.mark();
        let clock = machine.stats.timed.then(Instant::now);
        let frame = machine.store.thaw(&starter.frame);
        let daughters = starter.daughters.as_slice().into();
        let mut application = Application {
            number: starter.rule,
            rule,
            frame,
            mark,
            start: edge.start,
            daughters,
            only_spans: starter.only_spans,
            agenda,
        };
        machine.new_task();
        // The second daughter has been filtered only if the plan knows its place.
        let candidates = [&[first], seconds];
        let filtered = if starter.places[1].is_some() { 2 } else { 1 };
        let flow = self.extend(
            machine,
            &mut application,
            Cursor::at(starter.step),
            edge.start,
            &candidates[..filtered],
        );
        machine.store.rollback_keeping(mark);
        if let Some(started) = clock {
            Stats::charge(&mut machine.stats.by_rule, rule.name, 1, started.elapsed());
        }
        flow.map(drop).map_err(|fault| rule.blame(fault))
    }

    /// Finds the remaining daughters from `vertex` on. `filtered` has the only candidates for the first of them.
    fn extend(
        &self,
        machine: &mut Machine,
        application: &mut Application,
        from: Cursor,
        vertex: usize,
        filtered: &[&[EdgeId]],
    ) -> Flow {
        let rule = application.rule;
        let frame = application.frame;
        rule.advance(machine, frame, from, &mut |machine, reached| {
            let Reached::Needs {
                daughter, after, ..
            } = reached
            else {
                return self.complete(machine, application, vertex);
            };
            let (candidates, later) = filtered
                .split_first()
                .map_or((self.starting.at(vertex), filtered), |(first, later)| {
                    (first, later)
                });
            // For a single candidate, a vector would cost about as much as it saves.
            let vector = (self.plan.is_fast && candidates.len() > 1)
                .then(|| self.plan.check.vector(&machine.store, daughter));
            for &candidate in candidates {
                if vector
                    .as_ref()
                    .is_some_and(|vector| !self.thawed.passes(machine, vector, candidate))
                {
                    continue;
                }
                let mark = machine.store.mark();
                let (structure, end) =
                    self.thawed
                        .take(&self.chart, &mut machine.store, candidate, vertex);
                let before = application.agenda.len();
                machine.stats.tried += 1;
                if machine.store.unify(daughter, structure) {
                    application.daughters.push(candidate);
                    let _ = self.extend(machine, application, after, end, later)?;
                    application.daughters.pop();
                }
                machine.stats.failed += u64::from(application.agenda.len() == before);
                machine.store.rollback(mark);
            }
            Ok(Continue(()))
        })
    }

    /// Puts on the agenda what a rule has built up to `end`.
    fn complete(&self, machine: &mut Machine, application: &mut Application, end: usize) -> Flow {
        if end + 1 < self.offered.len() && application.only_spans {
            return Ok(Continue(()));
        }
        let mother = self.mother(&mut machine.store, application, end);
        machine.stats.copies += u64::from(!mother.is_in_store());
        application.agenda.push(Edge::new(
            application.start,
            end,
            mother,
            Licence::Rule(application.number),
            &application.daughters,
        ));
        let limits = &machine.setting.limits;
        limits.check(Limit::Edges, application.agenda.len())?;
        Ok(Continue(()))
    }
}
