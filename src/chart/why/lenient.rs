//! Bottom-up parsing in which a few clashes are waived.
//!
//! An edge's *cost* is the number of waivers in it. Spans are taken from right to left, and at each
//! vertex from short to long, so all candidates for a span are known before the best are chosen.

use super::budget::Budget;
use crate::chart::filter::Vector;
use crate::chart::plan::{Sketch, Starter};
use crate::chart::thawed::Thawed;
use crate::chart::{Chart, Edge, EdgeId, Licence, Plan};
use crate::grammar::{Cursor, Grammar, Reached, Rule, SKETCH_STEPS};
use crate::solve::{Fault, Flow, Machine, Mode};
use crate::tfs::{Frozen, Node, Waivable};
use rustc_hash::{FxHashMap, FxHashSet};
use std::cmp::Reverse;
use std::ops::ControlFlow::{Break, Continue};

/// How many edges with waivers are kept for one span.
const BEAM: usize = 24;
/// The calls that one use of a rule may take. A waiver can send a relation into a loop.
pub const MOST_STEPS: usize = 20_000;

/// What may be waived.
#[derive(Clone, Copy, PartialEq, Debug)]
pub struct Leniency {
    pub most: u32,
    pub waivable: Waivable,
    /// Whether a daughter may also clash with what the rule or the root asks of it alone.
    pub against_rules: bool,
}

/// How an edge owes itself to waivers.
#[derive(Clone, Copy, Default)]
pub struct Debt {
    /// The waivers in the edge and all below it.
    pub cost: u32,
    /// Those in its own rule.
    pub own: u32,
    /// The words under the longest phrase that has a waiver of its own. Its daughters are intact.
    pub reach: usize,
    /// How many edges the derivation has.
    pub size: usize,
}

/// A chart with waivers, and the edges that meet the root.
pub struct Repairs {
    pub chart: Chart,
    pub debts: Vec<Debt>,
    /// Each with the number of waivers that the root itself needs.
    pub roots: Vec<(EdgeId, u32)>,
}

struct Lenient<'a> {
    grammar: &'a Grammar,
    plan: &'a Plan,
    leniency: Leniency,
    budget: &'a Budget,
    chart: Chart,
    debts: Vec<Debt>,
    thawed: Thawed<'a>,
    starting: Vec<Vec<EdgeId>>,
}

/// One rule being applied.
struct Application<'a> {
    starter: &'a Starter,
    frame: Node,
    start: usize,
    daughters: Vec<EdgeId>,
    found: Vec<(Edge, Debt)>,
}

/// Parses the lexical edges `words` of `length` tokens.
pub fn parse(
    (grammar, plan): (&Grammar, &Plan),
    machine: &mut Machine,
    (words, length): (&[Edge], usize),
    root: Option<&Rule>,
    leniency: Leniency,
    budget: &Budget,
) -> Result<Repairs, Fault> {
    let empties = plan.empty.edges.len();
    let mut parser = Lenient {
        grammar,
        plan,
        leniency,
        budget,
        chart: plan.empty.clone(),
        debts: vec![
            Debt {
                size: 1,
                ..Debt::default()
            };
            empties
        ],
        thawed: Thawed::new(&plan.check, 0),
        starting: vec![(0..empties as EdgeId).collect(); length + 1],
    };
    let mark = machine.store.mark();
    parser.thawed.catch_up(&parser.chart, &mut machine.store);
    let filled = machine.optimising(|machine| {
        let mut vertices = (0..length).rev();
        vertices.try_for_each(|start| parser.fill(machine, words, start))
    });
    let mut roots = Vec::new();
    for (id, _) in parser.chart.spanning(0, length) {
        roots.extend(
            parser
                .meet_root(machine, root, id)
                .map(|waivers| (id, waivers)),
        );
    }
    machine.store.rollback(mark);
    filled?;
    Ok(Repairs {
        chart: parser.chart,
        debts: parser.debts,
        roots,
    })
}

impl Lenient<'_> {
    /// Finds the edges that start at a vertex.
    fn fill(&mut self, machine: &mut Machine, words: &[Edge], start: usize) -> Result<(), Fault> {
        let own_words = words.iter().filter(|edge| edge.start == start);
        let mut agenda: Vec<(Edge, Debt)> = own_words
            .map(|edge| (edge.clone(), Debt::default()))
            .collect();
        let mut seen = FxHashSet::<(usize, Frozen)>::default();
        let mut waived = FxHashMap::<usize, usize>::default();
        let priority =
            |(edge, debt): &(Edge, Debt)| (edge.end, debt.cost, debt.size, Reverse(debt.reach));
        while let Some(best) = (0..agenda.len()).min_by_key(|index| priority(&agenda[*index])) {
            let (edge, debt) = agenda.remove(best);
            let kept = waived.entry(edge.end).or_default();
            if debt.cost > 0 && *kept == BEAM
                || !seen.insert((edge.end, Frozen::clone(&edge.structure)))
            {
                continue;
            }
            *kept += usize::from(debt.cost > 0);
            machine.setting.interrupt.check()?;
            let Ok(id) = self.chart.add(edge, &machine.setting.limits) else {
                continue;
            };
            self.debts.push(debt);
            self.starting[start].push(id);
            self.thawed.catch_up(&self.chart, &mut machine.store);
            for starter in &self.plan.starters {
                agenda.extend(self.start(machine, starter, id));
            }
        }
        Ok(())
    }

    /// The quick check, with `spare` waivers for the edge and for its clashes.
    fn admits(&self, vector: &Vector, id: EdgeId, spare: u32) -> bool {
        let clashes = vector.clashes(
            self.thawed.vector(id),
            &self.grammar.signature,
            self.leniency.waivable,
        );
        clashes.is_some_and(|clashes| clashes + self.debts[id as usize].cost <= spare)
    }

    /// The quick check of an edge against what a rule alone asks of it.
    fn suits(&self, vector: &Vector, id: EdgeId, spare: u32) -> bool {
        if self.leniency.against_rules {
            return self.admits(vector, id, spare);
        }
        self.debts[id as usize].cost <= spare
            && vector.admits(self.thawed.vector(id), &self.grammar.signature)
    }

    /// The edges that a rule makes with `first` as its next daughter.
    fn start(&self, machine: &mut Machine, starter: &Starter, first: EdgeId) -> Vec<(Edge, Debt)> {
        if self.chart.edges[first as usize].start > 0 && starter.only_spans {
            return Vec::new();
        }
        let mut seconds = None::<Vec<EdgeId>>;
        for sketch in &starter.sketches {
            if let Some(survivors) = self.filter(machine, sketch, starter.places, first) {
                seconds.get_or_insert_default().extend(survivors);
            }
        }
        let Some(mut seconds) = seconds else {
            return Vec::new();
        };
        seconds.sort_unstable();
        seconds.dedup();
        if starter.places[1].is_none() {
            return self.apply(machine, starter, &[first]);
        }
        let uses = seconds
            .into_iter()
            .map(|second| self.apply(machine, starter, &[first, second]));
        uses.flatten().collect()
    }

    /// The edges that can follow `first` in a sketch, or `None` if the sketch has no chance.
    fn filter(
        &self,
        machine: &mut Machine,
        sketch: &Sketch,
        places: [Option<usize>; 2],
        first: EdgeId,
    ) -> Option<Vec<EdgeId>> {
        let Leniency {
            most,
            waivable,
            against_rules,
        } = self.leniency;
        if !self.suits(&sketch.vectors[0], first, most) {
            return None;
        }
        let spare = most - self.debts[first as usize].cost;
        let mut candidates = self.starting[self.chart.edges[first as usize].end].clone();
        candidates.retain(|id| places[1].is_some() && self.suits(&sketch.vectors[1], *id, spare));
        if places[1].is_some() && candidates.is_empty() || !self.budget.spend(1) {
            return None;
        }
        let survivors = machine.speculate(Mode::Sketch, SKETCH_STEPS, |machine| {
            let frame = machine.store.thaw(&sketch.frame);
            machine
                .store
                .tolerate(if against_rules { spare } else { 0 }, waivable);
            let structure = self
                .thawed
                .take(&self.chart, &mut machine.store, first, 0)
                .0;
            if places[0].is_some_and(|place| !machine.store.unify(frame.item(place), structure)) {
                return Ok(None);
            }
            let Some(place) = places[1] else {
                return Ok(Some(Vec::new()));
            };
            if !against_rules {
                machine.store.tolerate(spare, waivable);
            }
            let vector = self.plan.check.vector(&machine.store, frame.item(place));
            candidates.retain(|id| {
                if !self.admits(&vector, *id, machine.store.tolerance_left()) {
                    return false;
                }
                let mark = machine.store.mark();
                let structure = self.thawed.take(&self.chart, &mut machine.store, *id, 0).0;
                let fits = machine.store.spend_tolerance(self.debts[*id as usize].cost)
                    && machine.store.unify(frame.item(place), structure);
                machine.store.rollback(mark);
                fits
            });
            Ok(Some(candidates).filter(|survivors| !survivors.is_empty()))
        });
        machine.store.stop_tolerating();
        survivors.flatten()
    }

    /// Applies a rule whose next daughters are `given`, with as few waivers as it needs.
    fn apply(
        &self,
        machine: &mut Machine,
        starter: &Starter,
        given: &[EdgeId],
    ) -> Vec<(Edge, Debt)> {
        let start = self.chart.edges[given[0] as usize].start;
        let owed: u32 = given.iter().map(|id| self.debts[*id as usize].cost).sum();
        let mut found: Vec<(Edge, Debt)> = Vec::new();
        for allowed in owed..=self.leniency.most {
            if !self.budget.spend(1) {
                break;
            }
            let mut application = Application {
                starter,
                frame: Node::NOWHERE,
                start,
                daughters: starter.daughters.clone(),
                found: Vec::new(),
            };
            machine.speculate(Mode::Native, MOST_STEPS, |machine| {
                application.frame = machine.store.thaw(&starter.frame);
                machine.store.tolerate(allowed, self.leniency.waivable);
                self.extend(
                    machine,
                    &mut application,
                    Cursor::at(starter.step),
                    start,
                    given,
                    allowed,
                )
            });
            machine.store.stop_tolerating();
            // Daughters that go together need no waiver that would only give them another reading.
            let daughters = |edge: &Edge| edge.derivations[0].daughters.clone();
            let done: Vec<_> = found.iter().map(|(edge, _)| daughters(edge)).collect();
            found.extend(
                application
                    .found
                    .into_iter()
                    .filter(|(edge, _)| !done.contains(&daughters(edge))),
            );
            let takes_no_more = self.grammar.rules[starter.rule as usize].arity()
                == Some(starter.daughters.len() + given.len());
            if takes_no_more && !found.is_empty() {
                break;
            }
        }
        found
    }

    fn extend(
        &self,
        machine: &mut Machine,
        application: &mut Application,
        from: Cursor,
        vertex: usize,
        given: &[EdgeId],
        allowed: u32,
    ) -> Flow {
        let rule = &self.grammar.rules[application.starter.rule as usize];
        rule.advance(machine, application.frame, from, &mut |machine, reached| {
            let Reached::Needs {
                daughter, after, ..
            } = reached
            else {
                let is_short = vertex + 1 < self.starting.len() && application.starter.only_spans;
                if given.is_empty() && !is_short {
                    self.complete(machine, application, vertex, allowed);
                }
                return Ok(if application.found.len() > BEAM {
                    Break(())
                } else {
                    Continue(())
                });
            };
            let (candidates, later) = match given {
                [] => (self.starting[vertex].as_slice(), given),
                _ => given.split_at(1),
            };
            let vector = self.plan.check.vector(&machine.store, daughter);
            for &candidate in candidates {
                let is_searched = given.is_empty();
                if !self.admits(&vector, candidate, machine.store.tolerance_left())
                    || is_searched && !self.budget.spend(1)
                {
                    continue;
                }
                let mark = machine.store.mark();
                let (structure, end) =
                    self.thawed
                        .take(&self.chart, &mut machine.store, candidate, vertex);
                if machine
                    .store
                    .spend_tolerance(self.debts[candidate as usize].cost)
                    && machine.store.unify(daughter, structure)
                {
                    application.daughters.push(candidate);
                    let _ = self.extend(machine, application, after, end, later, allowed)?;
                    application.daughters.pop();
                }
                machine.store.rollback(mark);
            }
            Ok(Continue(()))
        })
    }

    fn complete(
        &self,
        machine: &mut Machine,
        application: &mut Application,
        end: usize,
        allowed: u32,
    ) {
        let below = || {
            application
                .daughters
                .iter()
                .map(|id| self.debts[*id as usize])
        };
        let cost = allowed - machine.store.tolerance_left();
        let own = cost - below().map(|debt| debt.cost).sum::<u32>();
        let reach = match own {
            0 => below().map(|debt| debt.reach).max().unwrap_or(0),
            _ => end - application.start,
        };
        let size = 1 + below().map(|debt| debt.size).sum::<usize>();
        let structure = machine.store.freeze(&[application.frame.item(0)]);
        let licence = Licence::Rule(application.starter.rule);
        let edge = Edge::new(
            application.start,
            end,
            structure,
            licence,
            &application.daughters,
        );
        application.found.push((
            edge,
            Debt {
                cost,
                own,
                reach,
                size,
            },
        ));
    }

    /// How many waivers an edge needs to meet the root, if it can.
    fn meet_root(&self, machine: &mut Machine, root: Option<&Rule>, id: EdgeId) -> Option<u32> {
        let Some(root) = root else {
            return Some(0);
        };
        let Leniency {
            most,
            waivable,
            against_rules,
        } = self.leniency;
        let spare = if against_rules {
            most - self.debts[id as usize].cost
        } else {
            0
        };
        (0..=spare).find(|allowed| {
            let met = machine.speculate(Mode::Native, MOST_STEPS, |machine| {
                let frame = machine.store.thaw(&root.frame);
                machine.store.tolerate(*allowed, waivable);
                let structure = self.thawed.take(&self.chart, &mut machine.store, id, 0).0;
                root.each_use(machine, frame, structure, &mut |_| Ok(Break(())))
            });
            machine.store.stop_tolerating();
            met.is_some_and(|flow| flow.is_break())
        })
    }
}
