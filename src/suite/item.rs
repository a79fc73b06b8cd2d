//! Test items, and choosing among them.

use crate::session::{Sentence, Session};
use crate::solve::Fault;
use crate::syntax::Term;
use num_bigint::BigUint;
use std::fmt;
use std::ops::RangeInclusive;

/// How many parses a sentence should have.
#[derive(Clone, Copy, PartialEq, Debug, Default)]
pub enum Expectation {
    #[default]
    Nothing,
    AtLeastOne,
    Exactly(u64),
}

impl Expectation {
    /// Whether so many parses are right.
    pub fn is_met_by(self, found: &BigUint) -> bool {
        match self {
            Expectation::Nothing => true,
            Expectation::AtLeastOne => *found > BigUint::ZERO,
            Expectation::Exactly(count) => *found == count.into(),
        }
    }

    /// Whether the sentence is meant to be grammatical, if that is said.
    pub fn is_grammatical(self) -> Option<bool> {
        (self != Expectation::Nothing).then_some(self != Expectation::Exactly(0))
    }
}

impl fmt::Display for Expectation {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Expectation::Nothing => out.write_str("any number"),
            Expectation::AtLeastOne => out.write_str("at least 1"),
            Expectation::Exactly(count) => count.fmt(out),
        }
    }
}

/// A sentence, and what is expected of it.
#[derive(Clone, Debug, Default)]
pub struct Item {
    pub id: u64,
    pub text: String,
    /// Whether the text is words with blanks between them, and is not to be tokenised.
    pub is_split: bool,
    /// The description of the root, in place of the grammar's.
    pub root: Option<Term>,
    pub expected: Expectation,
    pub phenomenon: String,
    pub comment: String,
    /// For a slot grammar, the best analysis in brackets, if one is expected.
    pub analysis: String,
}

impl Item {
    /// What is to be parsed.
    pub fn sentence(&self, session: &Session) -> Result<Sentence, Fault> {
        let sentence = match self.is_split {
            true => Sentence::new(
                self.text.split_whitespace().map(String::from).collect(),
                session.grammar()?.root.clone(),
            ),
            false => session.sentence(&self.text)?,
        };
        match &self.root {
            Some(root) if root.as_var().is_none() || session.front_end()?.takes_descriptions() => {
                Ok(Sentence {
                    root: session.root(root)?,
                    ..sentence
                })
            }
            _ => Ok(sentence),
        }
    }
}

/// Which items are wanted. An empty list leaves none out.
#[derive(Default)]
pub struct Selection {
    pub ids: Vec<RangeInclusive<u64>>,
    pub phenomena: Vec<String>,
}

impl Selection {
    /// Whether the item is wanted.
    pub fn admits(&self, item: &Item) -> bool {
        (self.ids.is_empty() || self.ids.iter().any(|range| range.contains(&item.id)))
            && (self.phenomena.is_empty() || self.phenomena.contains(&item.phenomenon))
    }
}
