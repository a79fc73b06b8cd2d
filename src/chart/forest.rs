//! The result of a parse: its analyses, counted without being unpacked, and unpacked on demand.

use super::counts::Counts;
use super::{Chart, EdgeId, Licence};
use crate::syntax::deep;
use crate::tfs::{Frozen, Held};
use num_bigint::BigUint;

/// A derivation tree.
#[derive(Clone, Debug)]
pub struct Tree {
    pub licence: Licence,
    pub start: usize,
    pub end: usize,
    pub children: Vec<Tree>,
    pub edge: EdgeId,
}

impl Tree {
    /// The tree and all trees inside it.
    pub fn nodes(&self) -> impl Iterator<Item = &Tree> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            pending
                .pop()
                .inspect(|tree| pending.extend(tree.children.iter().rev()))
        })
    }
}

/// One parse of a sentence.
#[derive(Clone, Debug)]
pub struct Analysis {
    pub structure: Frozen,
    pub tree: Tree,
}

/// A chart, and what in it counts as a parse.
#[derive(Clone, Debug)]
pub struct Parse {
    pub chart: Chart,
    /// Spanning edges, each with what the root description makes of its structure.
    pub roots: Vec<(EdgeId, Held)>,
    counts: Counts,
    /// If the chart has only the first analyses, how many were found.
    tally: Option<Tally>,
    /// All analyses, best first, if they have been scored.
    pub ranked: Option<Vec<Analysis>>,
}

/// How many analyses were found, and whether those are all.
#[derive(Clone, Copy, Debug)]
pub(super) struct Tally {
    pub count: u64,
    pub is_exact: bool,
}

/// How many analyses, at the least, are put in order together. So the first is the same however many are shown.
const SORTED_TOGETHER: usize = 100;

impl Parse {
    pub(super) fn new(chart: Chart, roots: Vec<(EdgeId, Held)>) -> Parse {
        let counts = Counts::new(&chart, roots.iter().map(|(edge, _)| *edge));
        Parse {
            chart,
            roots,
            counts,
            tally: None,
            ranked: None,
        }
    }

    pub(super) fn with_tally(self, tally: Tally) -> Parse {
        Parse {
            tally: Some(tally),
            ..self
        }
    }

    /// How many analyses there are, or at least are if they were not [all counted](Parse::is_counted).
    pub fn count(&self) -> BigUint {
        match self.tally {
            Some(tally) => tally.count.into(),
            None => self.roots.iter().map(|(edge, _)| self.ways(*edge)).sum(),
        }
    }

    /// Whether the count is exact. Only a caller whose [`super::Needs`] allow it gets one that is not.
    pub fn is_counted(&self) -> bool {
        self.tally.is_none_or(|tally| tally.is_exact)
    }

    /// The count as it is told, such as "5" or "at least 5".
    pub fn told_count(&self) -> String {
        let bound = if self.is_counted() { "" } else { "at least " };
        format!("{bound}{}", self.count())
    }

    /// The same with the word for what is counted.
    pub fn told_parses(&self) -> String {
        let plural = if self.count() == BigUint::from(1u8) {
            ""
        } else {
            "s"
        };
        format!("{} parse{plural}", self.told_count())
    }

    /// How many derivations an edge that is part of a parse has.
    pub fn ways(&self, edge: EdgeId) -> BigUint {
        self.counts.exact(edge)
    }

    /// Whether an edge is part of some parse.
    pub fn uses(&self, edge: EdgeId) -> bool {
        self.counts.capped(edge) > 0
    }

    /// The analyses by their scores, or else in the order in which they were found, each unpacked when it is asked for.
    pub fn unpacked(&self) -> impl Iterator<Item = Analysis> {
        let roots = self.roots.iter().filter(|_| self.ranked.is_none());
        let found = roots.flat_map(|(edge, structure)| {
            (0..self.counts.capped(*edge)).map(|index| Analysis {
                structure: Frozen::clone(structure),
                tree: self.tree(*edge, 0, index),
            })
        });
        self.ranked.iter().flatten().cloned().chain(found)
    }

    /// At most `most` analyses, ordered by their scores or trees rather than by how they were found.
    pub fn analyses(&self, most: usize) -> Vec<Analysis> {
        if let Some(ranked) = &self.ranked {
            return ranked.iter().take(most).cloned().collect();
        }
        let mut analyses: Vec<Analysis> = self.unpacked().take(most.max(SORTED_TOGETHER)).collect();
        let key = |analysis: &Analysis| {
            Vec::from_iter(analysis.tree.nodes().map(|node| (node.licence, node.end)))
        };
        // Those that were unpacked under a restrictor have their order already.
        if self.tally.is_none() {
            let is_whole = self.count() <= analyses.len().into();
            let together = if is_whole {
                analyses.len()
            } else {
                SORTED_TOGETHER
            };
            analyses[..together].sort_by_cached_key(key);
        }
        analyses.truncate(most);
        analyses
    }

    /// At most `most` analyses, which begin with the `first` that [`Parse::analyses`] gives.
    pub fn analyses_after(&self, first: usize, most: usize) -> Vec<Analysis> {
        if self.ranked.is_some() {
            return self.analyses(most);
        }
        let mut analyses = self.analyses(first.max(SORTED_TOGETHER));
        analyses.extend(self.unpacked().take(most).skip(analyses.len()));
        analyses
    }

    /// Tree number `index` of an edge. `start` is given because an empty edge has no place of its
    /// own.
    fn tree(&self, edge: EdgeId, start: usize, mut index: u64) -> Tree {
        let derivations = &self.chart.edges[edge as usize].derivations;
        // The trees of an edge are numbered derivation by derivation.
        let mut way = &derivations[0];
        for candidate in derivations {
            let count = self.counts.capped_product(candidate);
            if index < count {
                way = candidate;
                break;
            }
            index -= count;
        }
        // Within a derivation, the number has a digit for each daughter, whose base is that daughter's count.
        let mut children = Vec::with_capacity(way.daughters.len());
        let mut vertex = start;
        for &daughter in &way.daughters {
            let count = self.counts.capped(daughter);
            let child = deep(|| self.tree(daughter, vertex, index % count));
            index /= count;
            vertex = child.end;
            children.push(child);
        }
        let end = start + self.chart.edges[edge as usize].length();
        Tree {
            licence: way.licence,
            start,
            end,
            children,
            edge,
        }
    }
}
