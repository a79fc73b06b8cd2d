//! Ruling out daughters before a rule is run on them.
//!
//! The cheap tests come first: the rule filter, the vectors of both daughters, and only then
//! unification with a sketch.
//!
//! The daughter that is unified first is the *key*: it tells the quick check more about the other.
//! That is the first daughter, until several have come before the same second ones. Those are then
//! unified with the rule once, and what each asks of its sister is kept as a vector.

use super::filter::Vector;
use super::plan::Sketch;
use super::starting::Starting;
use super::thawed::Thawed;
use super::{Chart, EdgeId, Licence, Plan};
use crate::grammar::SKETCH_STEPS;
use crate::solve::{Fault, Machine, Mode};
use crate::tfs::Node;
use smallvec::SmallVec;
use std::ops::ControlFlow::{Break, Continue};

pub(super) type Edges = SmallVec<[EdgeId; 16]>;

/// What has been found out about second daughters. All that start at a vertex are in the chart
/// before any first daughter ends there, so it holds for the whole parse.
pub(super) struct Seconds {
    /// For each vertex and each sketch of the plan, which of `edges` may be its second daughter.
    lists: Vec<List>,
    sketches: usize,
    edges: Vec<EdgeId>,
    /// What second daughters that have been taken as keys ask of the first.
    demands: Vec<Vector>,
}

#[derive(Clone, Copy, Default)]
struct List {
    start: u32,
    end: u32,
    /// How many first daughters have asked for it.
    uses: u32,
    /// Once its edges have been taken as keys, where their demands begin.
    demands: Option<u32>,
}

/// After this many first daughters, it pays to take the second daughters as keys.
const USES_BEFORE_KEYS: u32 = 3;
/// No more are taken once their demands are this many, or 12 MB.
const MOST_DEMANDS: usize = 32_000;

impl Seconds {
    /// For a sentence of `length` words.
    pub fn new(plan: &Plan, length: usize) -> Seconds {
        let sketches = plan.sketch_count();
        Seconds {
            lists: vec![List::default(); sketches * (length + 1)],
            sketches,
            edges: Vec::with_capacity(8 * length),
            demands: Vec::new(),
        }
    }
}

/// The rule whose mother an edge is, for the rule filter. Under a restrictor there is no such rule,
/// since mothers that differ may be packed into the edge.
pub(super) fn builder(chart: &Chart, id: EdgeId, is_restricted: bool) -> Option<u32> {
    match chart.edges[id as usize].derivations[0].licence {
        Licence::Rule(rule) if !is_restricted => Some(rule),
        _ => None,
    }
}

/// A chart in the making, as the filters see it.
pub(super) struct Sieve<'a> {
    pub plan: &'a Plan,
    pub chart: &'a Chart,
    pub thawed: &'a Thawed<'a>,
    pub starting: &'a Starting,
    pub is_restricted: bool,
}

impl Sieve<'_> {
    /// The edges that may follow `first` in the starter with this number, or `None` if it has no chance.
    #[inline(never)]
    pub fn seconds(
        &self,
        machine: &mut Machine,
        known: &mut Seconds,
        number: usize,
        first: EdgeId,
    ) -> Option<Edges> {
        let starter = &self.plan.starters[number];
        let has_second = starter.places[1].is_some();
        let mut seconds = None::<Edges>;
        for (index, sketch) in starter.sketches.iter().enumerate() {
            // The caller has checked what an only sketch asks.
            if starter.sketches.len() > 1 && !self.thawed.passes(machine, &sketch.vectors[0], first)
            {
                continue;
            }
            let mut candidates = Edges::new();
            if has_second {
                self.candidates(machine, known, (number, index), first, &mut candidates);
                if let Some(seconds) = &seconds {
                    candidates.retain(|id| !seconds.contains(id));
                }
                if candidates.is_empty() {
                    continue;
                }
            }
            // A sketch that takes too long rules nothing out.
            if starter.tries_sketches
                && let Some(survivors) = machine.speculate(Mode::Sketch, SKETCH_STEPS, |machine| {
                    self.match_sketch(machine, sketch, starter.places, first, &candidates)
                })
            {
                let Some(survivors) = survivors else { continue };
                candidates = survivors;
            }
            match &mut seconds {
                Some(seconds) => seconds.extend_from_slice(&candidates),
                None => seconds = Some(candidates),
            }
        }
        let mut seconds = seconds.filter(|seconds| !has_second || !seconds.is_empty())?;
        // The order of the chart, so that filtering does not change the order of results.
        seconds.sort_unstable();
        Some(seconds)
    }

    /// Adds the edges after `first` that pass the filters as the second daughter of a starter's sketch.
    #[inline]
    fn candidates(
        &self,
        machine: &mut Machine,
        known: &mut Seconds,
        (number, index): (usize, usize),
        first: EdgeId,
        candidates: &mut Edges,
    ) {
        let starter = &self.plan.starters[number];
        let vertex = self.chart.edges[first as usize].end;
        let list = &mut known.lists[vertex * known.sketches + starter.first_sketch + index];
        if list.uses == 0 {
            list.start = known.edges.len() as u32;
            for &id in self.starting.at(vertex) {
                if self
                    .thawed
                    .passes(machine, &starter.sketches[index].vectors[1], id)
                {
                    let builder = builder(self.chart, id, self.is_restricted);
                    if self.plan.may_feed(&mut machine.store, builder, number, 1) {
                        known.edges.push(id);
                    }
                }
            }
            list.end = known.edges.len() as u32;
        }
        let range = list.start as usize..list.end as usize;
        if list.uses == USES_BEFORE_KEYS
            && known.demands.len() < MOST_DEMANDS
            && let [Some(first), Some(second)] = starter.places
        {
            list.demands = Some(known.demands.len() as u32);
            list.end = list.start;
            for place in range {
                let key = known.edges[place];
                if let Some(demand) =
                    self.demand(machine, &starter.sketches[index], key, [first, second])
                {
                    known.demands.push(demand);
                    known.edges[list.end as usize] = key;
                    list.end += 1;
                }
            }
        }
        list.uses += 1;
        let edges = &known.edges[list.start as usize..list.end as usize];
        let demands = list.demands.map(|start| &known.demands[start as usize..]);
        for (place, &id) in edges.iter().enumerate() {
            if demands.is_none_or(|demands| self.thawed.passes(machine, &demands[place], first)) {
                candidates.push(id);
            }
        }
    }

    /// The vector of a sketch's first daughter when `key` is its second; `None` if it cannot be.
    #[inline(never)]
    fn demand(
        &self,
        machine: &mut Machine,
        sketch: &Sketch,
        key: EdgeId,
        [first, second]: [usize; 2],
    ) -> Option<Vector> {
        let mark = machine.store.mark();
        let frame = machine.store.thaw(&sketch.frame);
        let fits = self.unify(machine, frame.item(second), key);
        let demand = fits.then(|| self.plan.check.vector(&machine.store, frame.item(first)));
        machine.store.rollback(mark);
        demand
    }

    /// Tries a sketch on `first`: `None` if it fails, else those of `candidates` that can follow.
    fn match_sketch(
        &self,
        machine: &mut Machine,
        sketch: &Sketch,
        places: [Option<usize>; 2],
        first: EdgeId,
        candidates: &[EdgeId],
    ) -> Result<Option<Edges>, Fault> {
        let frame = machine.store.thaw(&sketch.frame);
        let mut survivors = None::<Edges>;
        if places[0].is_none_or(|place| self.unify(machine, frame.item(place), first)) {
            let _ = machine.settle(&mut |machine| {
                let survivors = survivors.get_or_insert_default();
                let Some(place) = places[1] else {
                    return Ok(Break(()));
                };
                let vector = self.plan.check.vector(&machine.store, frame.item(place));
                for &candidate in candidates {
                    if !survivors.contains(&candidate)
                        && self.thawed.passes(machine, &vector, candidate)
                    {
                        let mark = machine.store.mark();
                        if self.unify(machine, frame.item(place), candidate)
                            && machine.settle(&mut |_| Ok(Break(())))?.is_break()
                        {
                            survivors.push(candidate);
                        }
                        machine.store.rollback(mark);
                    }
                }
                Ok(Continue(()))
            })?;
        }
        Ok(survivors)
    }

    fn unify(&self, machine: &mut Machine, daughter: Node, id: EdgeId) -> bool {
        let structure = self.thawed.take(self.chart, &mut machine.store, id, 0).0;
        let unified = machine.store.unify(daughter, structure);
        machine.stats.tried += 1;
        machine.stats.failed += u64::from(!unified);
        unified
    }
}
