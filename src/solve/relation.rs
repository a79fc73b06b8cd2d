//! The clauses of a relation, with a table of which fit each type of first argument.

use super::code::{Block, Key};
use super::indexing::first_two;
use crate::tfs::{Signature, Type};
use serde::{Deserialize, Serialize};
use std::sync::OnceLock;

/// With more types times clauses than this, a table takes too long to make.
const MOST_TRIALS: usize = 50_000;
const NONE: u16 = u16::MAX;

/// The clauses that have one name and arity.
#[derive(Serialize, Deserialize)]
pub(super) struct Relation {
    pub clauses: Vec<Block>,
    /// For each type, the first two clauses that fit. It is empty if they turn on more than the type.
    #[serde(skip)]
    by_type: OnceLock<Box<[[u16; 2]]>>,
}

impl Relation {
    /// A relation without clauses.
    pub const fn new() -> Relation {
        Relation {
            clauses: Vec::new(),
            by_type: OnceLock::new(),
        }
    }

    pub fn add(&mut self, clause: Block) {
        self.clauses.push(clause);
        self.by_type.take();
    }

    /// The first clause that fits an argument of this type, and the second if there is one.
    /// `None` if there is no first, or no table.
    #[inline(always)]
    pub fn look_up(&self, ty: Type, signature: &Signature) -> Option<(usize, Option<usize>)> {
        let table = self.by_type.get_or_init(|| self.tabulate(signature));
        let [first, second] = *table.get(ty.index())?;
        (first != NONE).then_some((first.into(), (second != NONE).then_some(second.into())))
    }

    fn tabulate(&self, signature: &Signature) -> Box<[[u16; 2]]> {
        let goes_by_type = |clause: &Block| matches!(clause.key, Key::Any | Key::Type(_));
        let trials = signature.types().count() * self.clauses.len();
        if trials > MOST_TRIALS || !self.clauses.iter().all(goes_by_type) {
            return Box::default();
        }
        let row = |found: Type| {
            let fits = |key| !matches!(key, Key::Type(ty) if signature.join(ty, found).is_none());
            match first_two(&self.clauses, fits) {
                Some((first, second)) => {
                    [first as u16, second.map_or(NONE, |second| second as u16)]
                }
                None => [NONE; 2],
            }
        };
        signature.types().map(row).collect()
    }
}
