//! The search for repairs, and the order in which they are told.

use super::budget::Budget;
use super::lenient::{self, Leniency, Repairs};
use super::replay::{Blame, Replay, Traced};
use crate::chart::{Chart, Edge, EdgeId, Licence, Plan};
use crate::grammar::{Grammar, Rule};
use crate::solve::{Fault, Machine};
use crate::tfs::{Clash, Node, Waivable, Waiver};
use indexmap::IndexMap;
use std::cmp::Reverse;
use std::rc::Rc;

/// How many repairs of one kind are traced.
const MOST_TRACED: usize = 16;

/// A clash that a repair waives.
#[derive(Clone, Debug)]
pub struct Waived {
    /// The rule in which the values meet; `None` for the root.
    pub rule: Option<u32>,
    pub daughters: Vec<Edge>,
    pub clash: Clash,
    /// Where its two values come from.
    pub blames: [Option<Blame>; 2],
    /// For a value that a daughter brings with it, which daughter that is, and the node in its copy.
    pub homes: [Option<(usize, Node)>; 2],
    /// The principle that brought them together.
    pub principle: Option<u32>,
}

/// A repair: the clashes that stand between a sentence and a parse.
#[derive(Clone, Debug)]
pub struct Cause {
    pub clashes: Vec<Waived>,
    waivable: Waivable,
    /// The words under the longest phrase that has a waiver of its own.
    reach: usize,
    /// How many phrases the parse has.
    size: usize,
}

impl Waived {
    /// How many of the two values are words' own.
    fn lexical_values(&self) -> usize {
        self.blames
            .iter()
            .flatten()
            .filter(|blame| blame.word.is_some())
            .count()
    }
}

impl Cause {
    /// Whether all its clashes are between plain values of words, as when a word has the wrong form.
    pub fn is_between_words(&self) -> bool {
        self.is_plain()
            && self
                .clashes
                .iter()
                .all(|waived| waived.lexical_values() == 2)
    }

    /// Whether only values without features clash.
    pub fn is_plain(&self) -> bool {
        self.waivable == Waivable::Plain
    }

    /// A lower rank is likelier.
    fn rank(&self) -> impl Ord + use<> {
        let lexical = self.clashes.iter().map(Waived::lexical_values).min();
        (
            !self.is_between_words(),
            !self.is_plain(),
            self.clashes.len(),
            Reverse(lexical),
            self.size,
            Reverse(self.reach),
        )
    }

    /// Whether two causes blame the same values.
    fn repeats(&self, other: &Cause) -> bool {
        let values = |cause: &Cause| -> Vec<String> {
            let mut values: Vec<String> = cause
                .clashes
                .iter()
                .flat_map(|waived| {
                    let names = [&waived.clash.left, &waived.clash.right].into_iter();
                    names.zip(&waived.blames).map(|(name, blame)| {
                        format!("{name} {:?}", blame.as_ref().map(|blame| blame.span))
                    })
                })
                .collect();
            values.sort();
            values
        };
        values(self) == values(other)
    }
}

/// The search for why one sentence has no parse.
#[derive(Clone)]
pub struct Search<'a> {
    pub(super) grammar: &'a Grammar,
    pub(super) plan: &'a Plan,
    pub(super) root: Option<&'a Rule>,
    pub(super) tokens: &'a [String],
    pub(super) words: Vec<Edge>,
    pub(super) budget: Budget,
    /// That for parsing changed sentences, which the dearer search for repairs must not use up.
    pub(super) edit_budget: Budget,
    /// The repairs so far, best first.
    pub causes: Vec<Cause>,
}

impl<'a> Search<'a> {
    /// A search on the words of `chart`. `plan` is that of the fast path.
    pub fn new(
        grammar: &'a Grammar,
        plan: &'a Plan,
        machine: &Machine,
        chart: &'a Chart,
        root: Option<&'a Rule>,
    ) -> Search<'a> {
        let mut words = Vec::new();
        for edge in &chart.edges {
            let mut licences = edge.derivations.iter().map(|way| way.licence);
            if let Some(entry) = licences.find(|licence| matches!(licence, Licence::Entry(_))) {
                words.push(Edge::new(
                    edge.start,
                    edge.end,
                    edge.structure.clone(),
                    entry,
                    &[],
                ));
            }
        }
        words.sort_by_key(|edge| (edge.start, edge.derivations[0].licence));

        Search {
            grammar,
            plan,
            root,
            tokens: &chart.tokens,
            words,
            budget: Budget::new(&machine.setting.limits),
            edit_budget: Budget::new(&machine.setting.limits),
            causes: Vec::new(),
        }
    }

    /// Looks for repairs that waive up to `most` plain clashes between daughters.
    pub fn between_daughters(&mut self, machine: &mut Machine, most: u32) -> Result<(), Fault> {
        self.repair(
            machine,
            Leniency {
                most,
                waivable: Waivable::Plain,
                against_rules: false,
            },
        )
    }

    /// The same where a cause is known already, so that a repair is worth only a tenth of the trials.
    pub fn between_daughters_briefly(
        &mut self,
        machine: &mut Machine,
        most: u32,
    ) -> Result<(), Fault> {
        let brief = self.budget.part(10);
        let whole = std::mem::replace(&mut self.budget, brief);
        let searched = self.between_daughters(machine, most);
        self.budget = whole;
        searched
    }

    /// Looks for repairs that waive one clash, wherever it is.
    pub fn anywhere(&mut self, machine: &mut Machine, waivable: Waivable) -> Result<(), Fault> {
        self.repair(
            machine,
            Leniency {
                most: 1,
                waivable,
                against_rules: true,
            },
        )
    }

    fn repair(&mut self, machine: &mut Machine, leniency: Leniency) -> Result<(), Fault> {
        let input = (self.words.as_slice(), self.tokens.len());
        let repairs = lenient::parse(
            (self.grammar, self.plan),
            machine,
            input,
            self.root,
            leniency,
            &self.budget,
        )?;
        let own = repairs.debts.iter().map(|debt| debt.own).collect();
        let mut replay = Replay::new(self.grammar, &repairs.chart, self.root)
            .with_waivers(own, leniency.waivable);
        for (waiving, (id, at_root)) in distinct(&repairs).into_iter().take(MOST_TRACED) {
            let mut clashes = Vec::new();
            let steps = waiving
                .into_iter()
                .map(Some)
                .chain((at_root > 0).then_some(None));
            for step in steps {
                let (traced, rule, daughters) =
                    match step.map(|id| (id, &repairs.chart.edges[id as usize].derivations[0])) {
                        Some((id, way)) if let Licence::Rule(rule) = way.licence => {
                            (replay.edge(machine, id), Some(rule), way.daughters.to_vec())
                        }
                        _ => (replay.root(machine, id, at_root), None, vec![id]),
                    };
                let below: Vec<_> = daughters
                    .iter()
                    .map(|id| replay.edge(machine, *id))
                    .collect();
                clashes.extend(traced.waivers.iter().map(|waiver| {
                    Waived {
                        rule,
                        daughters: daughters
                            .iter()
                            .map(|id| repairs.chart.edges[*id as usize].clone())
                            .collect(),
                        clash: waiver.clash.clone(),
                        blames: waiver.sites.map(|site| site.map(|site| replay.blame(site))),
                        homes: homes(self.grammar, &below, waiver),
                        principle: waiver.met.principle,
                    }
                }));
            }
            let debt = repairs.debts[id as usize];
            let reach = if at_root > 0 {
                self.tokens.len()
            } else {
                debt.reach
            };
            let cause = Cause {
                clashes,
                waivable: leniency.waivable,
                reach,
                size: debt.size,
            };
            let is_whole =
                cause.clashes.len() == (debt.cost + at_root) as usize && !cause.clashes.is_empty();
            if is_whole && !self.causes.iter().any(|known| known.repeats(&cause)) {
                self.causes.push(cause);
            }
        }
        self.causes.sort_by_key(Cause::rank);
        Ok(())
    }
}

/// The daughters that have the values of two sites. If both have both, as with a repeated word, each gets one.
fn homes(
    grammar: &Grammar,
    daughters: &[Rc<Traced>],
    waiver: &Waiver,
) -> [Option<(usize, Node)>; 2] {
    let places = |side: usize, value: &str| {
        let ty = grammar.signature.type_named(value);
        let daughters = daughters.iter().enumerate();
        daughters.filter_map(move |(place, traced)| {
            Some((place, traced.node_from(waiver.sites[side]?, ty)?))
        })
    };
    [
        places(0, &waiver.clash.left).next(),
        places(1, &waiver.clash.right).next_back(),
    ]
}

/// The edges that have waivers of their own in each repair, with one root for each such set, likeliest first.
fn distinct(repairs: &Repairs) -> IndexMap<Vec<EdgeId>, (EdgeId, u32)> {
    let mut roots = repairs.roots.clone();
    roots.sort_by_key(|(id, at_root)| {
        let debt = repairs.debts[*id as usize];
        (debt.cost + at_root, debt.size, Reverse(debt.reach))
    });
    let mut sets = IndexMap::new();
    for (root, at_root) in roots {
        let mut waiving = Vec::new();
        let mut pending = vec![root];
        while let Some(id) = pending.pop() {
            let debt = repairs.debts[id as usize];
            if debt.own > 0 {
                waiving.push(id);
            }
            if debt.cost > debt.own {
                pending.extend(&repairs.chart.edges[id as usize].derivations[0].daughters);
            }
        }
        waiving.reverse();
        sets.entry(waiving).or_insert((root, at_root));
    }
    sets
}
