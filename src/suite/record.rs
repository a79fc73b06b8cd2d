//! What came of one item.

use super::{Expectation, Item};
use crate::session::counted;
use num_bigint::BigUint;

/// One parse, as a profile keeps it.
#[derive(Clone, PartialEq, Default)]
pub struct Analysis {
    pub derivation: String,
    pub mrs: String,
    /// In the JSON form of `docs/formats.md`.
    pub structure: String,
}

/// An item and its result.
#[derive(Clone)]
pub struct Record {
    /// The item's place among those chosen, from 1, before they are shared out.
    pub position: u64,
    pub item: Item,
    /// The number of parses, or why there is no number.
    pub found: Result<BigUint, String>,
    /// Why there are too few parses, what the ones too many are, or that the best is wrong.
    pub reasons: Vec<String>,
    /// Inactive and active edges.
    pub edges: [usize; 2],
    pub milliseconds: u64,
    pub analyses: Vec<Analysis>,
    /// The numbers, as [`super::Usage`] has them, of the rules and entries in the parses.
    pub used: Vec<u32>,
}

impl Record {
    /// The record of an item that has yet to be parsed.
    pub fn blank(position: u64, item: Item) -> Record {
        let (reasons, edges, milliseconds, analyses, used) = Default::default();
        Record {
            position,
            item,
            found: Err(String::new()),
            reasons,
            edges,
            milliseconds,
            analyses,
            used,
        }
    }

    /// Whether the result is the one expected.
    pub fn passed(&self) -> bool {
        self.has_right_count() && self.reasons.is_empty()
    }

    fn has_right_count(&self) -> bool {
        self.found
            .as_ref()
            .is_ok_and(|found| self.item.expected.is_met_by(found))
    }

    /// Whether there is a parse.
    pub fn has_parse(&self) -> bool {
        self.found
            .as_ref()
            .is_ok_and(|found| *found > BigUint::ZERO)
    }

    /// "2 parses", or "error".
    pub fn outcome(&self) -> String {
        self.found
            .as_ref()
            .map_or_else(|_| "error".into(), |count| counted(count, "parse"))
    }

    /// The outcome and, if that is wrong, what was expected.
    pub fn verdict(&self) -> String {
        let is_wrong = !self.has_right_count() && self.item.expected != Expectation::Nothing;
        if is_wrong {
            format!("{}, expected {}", self.outcome(), self.item.expected)
        } else {
            self.outcome()
        }
    }

    /// The reasons and the error, line by line.
    pub fn explanation(&self) -> Vec<&str> {
        self.reasons
            .iter()
            .chain(self.found.as_ref().err())
            .flat_map(|reason| reason.lines())
            .collect()
    }

    /// The item and its verdict in a line, and the explanation below.
    pub fn describe(&self) -> String {
        let explanation: String = self
            .explanation()
            .iter()
            .map(|line| format!("\n    {line}"))
            .collect();
        format!(
            "{} {} {}: {}{explanation}",
            if self.passed() { "ok  " } else { "FAIL" },
            self.item.id,
            self.item.text,
            self.verdict()
        )
    }
}
