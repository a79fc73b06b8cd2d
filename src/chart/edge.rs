//! The chart and its edges.

use crate::grammar::{EntryId, Grammar};
use crate::solve::{Fault, Limit, Limits};
use crate::syntax::Atom;
use crate::tfs::{Frozen, Held};
use smallvec::SmallVec;

/// An inactive edge's place in its chart.
pub type EdgeId = u32;

/// What in the grammar an edge is owed to.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Debug)]
pub enum Licence {
    Entry(EntryId),
    Empty(u32),
    Rule(u32),
}

impl Licence {
    /// The rule's name, or the word.
    pub fn name(self, grammar: &Grammar) -> Atom {
        match self {
            Licence::Entry(id) => grammar.lexicon.entries()[id as usize].form,
            Licence::Empty(number) => grammar.empties[number as usize].form,
            Licence::Rule(number) => grammar.rules[number as usize].name,
        }
    }

    /// Says of a fault that it happened in the rule, if this is one.
    pub(super) fn blame(self, grammar: &Grammar, fault: Fault) -> Fault {
        if let Licence::Rule(number) = self {
            grammar.rules[number as usize].blame(fault)
        } else {
            fault
        }
    }
}

/// One way of building an edge.
#[derive(Clone, Debug, PartialEq)]
pub struct Derivation {
    pub licence: Licence,
    pub daughters: SmallVec<[EdgeId; 4]>,
}

/// A structure over some words. Only a packed chart has edges with several derivations.
#[derive(Clone, Debug)]
pub struct Edge {
    pub start: usize,
    pub end: usize,
    pub structure: Held,
    pub derivations: SmallVec<[Derivation; 1]>,
    /// How many rules in a row have been applied over this same span.
    pub(super) chain: usize,
}

impl Edge {
    /// The start and end of an edge over no words that holds at every vertex.
    pub const ANYWHERE: usize = usize::MAX;

    pub(super) fn new(
        start: usize,
        end: usize,
        structure: impl Into<Held>,
        licence: Licence,
        daughters: &[EdgeId],
    ) -> Edge {
        Edge {
            start,
            end,
            structure: structure.into(),
            derivations: [Derivation {
                licence,
                daughters: daughters.into(),
            }]
            .into(),
            chain: 0,
        }
    }

    /// Whether the edge goes from `start` to `end`.
    pub fn spans(&self, start: usize, end: usize) -> bool {
        (self.start, self.end) == (start, end) || self.start == Edge::ANYWHERE && start == end
    }

    /// Whether it is an entry as written, in a grammar that takes none for a parse.
    pub fn is_excluded_entry(&self, grammar: &Grammar) -> bool {
        let is_bare = |way: &Derivation| matches!(way.licence, Licence::Entry(id) if grammar.lexicon.entries()[id as usize].cycle == 0);
        !grammar.bare_entries_are_parses && self.derivations.iter().all(is_bare)
    }

    /// How many words the edge is over.
    pub fn length(&self) -> usize {
        self.end - self.start
    }
}

/// A rule that has found the daughters before `step`.
#[derive(Clone, Debug)]
pub struct ActiveEdge {
    pub start: usize,
    pub end: usize,
    pub rule: u32,
    pub step: usize,
    pub frame: Frozen,
    pub daughters: SmallVec<[EdgeId; 4]>,
}

/// All that has been found in a sentence.
#[derive(Clone, Default, Debug)]
pub struct Chart {
    pub tokens: Vec<String>,
    pub edges: Vec<Edge>,
    /// Only the predictive strategy keeps these.
    pub active: Vec<ActiveEdge>,
    bytes: usize,
}

impl Chart {
    pub(super) fn of(tokens: &[String]) -> Chart {
        Chart {
            tokens: tokens.to_vec(),
            ..Chart::default()
        }
    }

    /// The words from `start` to `end`.
    pub fn words(&self, start: usize, end: usize) -> String {
        self.tokens.get(start..end).unwrap_or_default().join(" ")
    }

    /// The inactive edges from `start` to `end`.
    pub fn spanning(&self, start: usize, end: usize) -> impl Iterator<Item = (EdgeId, &Edge)> {
        (0..)
            .zip(&self.edges)
            .filter(move |(_, edge)| edge.spans(start, end))
    }

    /// The active edges from `start` to `end`.
    pub fn active_over(&self, start: usize, end: usize) -> impl Iterator<Item = &ActiveEdge> {
        self.active
            .iter()
            .filter(move |edge| (edge.start, edge.end) == (start, end))
    }

    /// Each span that has edges, with the numbers of its inactive and active ones.
    pub fn overview(&self) -> Vec<((usize, usize), [usize; 2])> {
        let mut counts = std::collections::BTreeMap::<_, [usize; 2]>::new();
        for edge in &self.edges {
            let vertices = if edge.start == Edge::ANYWHERE {
                0..=self.tokens.len()
            } else {
                edge.start..=edge.start
            };
            for start in vertices {
                counts.entry((start, start + edge.length())).or_default()[0] += 1
            }
        }
        for edge in self.active.iter() {
            counts.entry((edge.start, edge.end)).or_default()[1] += 1;
        }
        counts.into_iter().collect()
    }

    /// The memory that the structures take.
    pub(super) fn bytes(&self) -> usize {
        self.bytes
    }

    /// Counts the bytes of a new edge's structure against the limits. `pending` edges are not in the chart yet.
    pub(super) fn charge(
        &mut self,
        bytes: usize,
        pending: usize,
        limits: &Limits,
    ) -> Result<(), Fault> {
        self.bytes += bytes;
        limits.check(Limit::Edges, self.edges.len() + self.active.len() + pending)?;
        limits.check(Limit::Memory, self.bytes >> 20)
    }

    pub(super) fn add(&mut self, mut edge: Edge, limits: &Limits) -> Result<EdgeId, Fault> {
        let daughters = edge.derivations[0]
            .daughters
            .iter()
            .map(|id| &self.edges[*id as usize]);
        edge.chain = daughters
            .filter(|daughter| daughter.length() == edge.length())
            .map(|daughter| daughter.chain + 1)
            .max()
            .unwrap_or(0);
        limits.check(Limit::Chain, edge.chain)?;
        self.edges.push(edge);
        Ok(self.edges.len() as EdgeId - 1)
    }

    /// Gives an edge one more derivation. If that makes it a part of itself, it has endlessly many.
    pub(super) fn pack(
        &mut self,
        id: EdgeId,
        derivation: Derivation,
        limits: &Limits,
    ) -> Result<(), Fault> {
        if self.is_below(id, &derivation) {
            return Err(limits.exceeded(Limit::Chain));
        }
        self.edges[id as usize].derivations.push(derivation);
        Ok(())
    }

    /// Whether an edge is a part of a derivation over the same words.
    pub(super) fn is_below(&self, id: EdgeId, derivation: &Derivation) -> bool {
        let length = self.edges[id as usize].length();
        let mut pending = derivation.daughters.clone();
        let mut seen = SmallVec::<[EdgeId; 4]>::new();
        while let Some(part) = pending.pop() {
            if part == id {
                return true;
            }
            let edge = &self.edges[part as usize];
            if edge.length() == length && !seen.contains(&part) {
                seen.push(part);
                pending.extend(
                    edge.derivations
                        .iter()
                        .flat_map(|way| way.daughters.iter().copied()),
                );
            }
        }
        false
    }
}
