//! How many trees each edge of a packed chart has.

use super::edge::Derivation;
use super::{Chart, EdgeId};
use num_bigint::BigUint;
use rustc_hash::FxHashMap;

/// The counts of the edges that are part of a parse.
#[derive(Clone, Debug)]
pub(super) struct Counts {
    /// By edge: 0 if it is part of no parse, and the greatest number if its count is in `large`.
    small: Vec<u64>,
    large: FxHashMap<EdgeId, BigUint>,
}

impl Counts {
    /// Counts the trees of `roots`, and of all their parts.
    pub fn new(chart: &Chart, roots: impl Iterator<Item = EdgeId>) -> Counts {
        let mut counts = Counts {
            small: vec![0; chart.edges.len()],
            large: FxHashMap::default(),
        };
        let mut pending = Vec::from_iter(roots);
        // An edge stays on the stack until its daughters are counted.
        while let Some(&id) = pending.last() {
            let derivations = &chart.edges[id as usize].derivations;
            let waiting = pending.len();
            for way in derivations {
                pending.extend(way.daughters.iter().filter(|id| counts.capped(**id) == 0));
            }
            if pending.len() == waiting {
                counts.add(id, derivations);
                pending.pop();
            }
        }
        counts
    }

    /// An edge's count is the sum, over its derivations, of the product of its daughters' counts.
    fn add(&mut self, id: EdgeId, derivations: &[Derivation]) {
        let products = derivations.iter().map(|way| self.capped_product(way));
        let sum = products.fold(0, u64::saturating_add);
        self.small[id as usize] = sum;
        if sum == u64::MAX {
            let product = |way: &Derivation| -> BigUint {
                way.daughters.iter().map(|id| self.exact(*id)).product()
            };
            let sum = derivations.iter().map(product).sum();
            self.large.insert(id, sum);
        }
    }

    /// The count, or the greatest number if it is greater. No tree beyond that is ever asked for.
    pub fn capped(&self, id: EdgeId) -> u64 {
        self.small[id as usize]
    }

    /// The same for the trees of one derivation.
    pub fn capped_product(&self, way: &Derivation) -> u64 {
        let counts = way.daughters.iter().map(|id| self.capped(*id));
        counts.fold(1, u64::saturating_mul)
    }

    pub fn exact(&self, id: EdgeId) -> BigUint {
        match self.capped(id) {
            u64::MAX => self.large[&id].clone(),
            count => count.into(),
        }
    }
}
