//! The analyses of a sentence: counted while packed, and unpacked one at a time.

use super::{Cancel, Failure, Grammar, Messages, Structure, Tree};
use crate::chart::Analysis;
use crate::render::Branch;
use crate::session::{OwnAnalysis, OwnParse, Parsed};
use num_bigint::BigUint;
use serde::ser::{Serialize, SerializeStruct, Serializer};
use std::fmt;
use std::sync::Arc;

/// What a grammar says of a sentence.
#[derive(Clone)]
pub struct Forest {
    grammar: Grammar,
    found: Found,
    messages: Messages,
}

/// The result of the chart parser, or of a parser of the grammar's own.
#[derive(Clone)]
pub(super) enum Found {
    Chart(Arc<Parsed>),
    Own(Arc<OwnParse>),
}

/// One analysis. It is serialised as its `tree` and its `structure`; in a slot grammar, the
/// latter is the words with their slots and features.
#[derive(Clone, Debug)]
pub struct Reading {
    tree: Tree,
    content: Content,
}

#[derive(Clone, Debug)]
enum Content {
    Structure(Structure),
    Own {
        brackets: String,
        data: serde_json::Value,
    },
}

impl Forest {
    pub(super) fn new(grammar: Grammar, found: Found, messages: Messages) -> Forest {
        Forest {
            grammar,
            found,
            messages,
        }
    }

    /// Exactly how many analyses there are. None is unpacked to find out.
    pub fn count(&self) -> BigUint {
        match &self.found {
            Found::Chart(parsed) => parsed.parse.count(),
            Found::Own(parse) => parse.count.into(),
        }
    }

    /// Whether the sentence has no analysis.
    pub fn is_empty(&self) -> bool {
        self.count() == BigUint::ZERO
    }

    /// The analyses, each unpacked when it is asked for. Their order depends on the parser.
    /// A slot grammar gives its hundred best.
    pub fn readings(&self) -> Box<dyn Iterator<Item = Reading> + Send + '_> {
        match &self.found {
            Found::Chart(parsed) => {
                let unpacked = parsed.parse.unpacked();
                Box::new(unpacked.map(|analysis| self.reading(parsed, analysis)))
            }
            Found::Own(parse) => Box::new(parse.analyses.iter().map(Reading::own)),
        }
    }

    /// At most `most` analyses, in the order in which the command line shows them.
    pub fn first(&self, most: usize) -> Vec<Reading> {
        match &self.found {
            Found::Chart(parsed) => {
                let sorted = parsed.parse.analyses(most).into_iter();
                sorted
                    .map(|analysis| self.reading(parsed, analysis))
                    .collect()
            }
            Found::Own(_) => self.readings().take(most).collect(),
        }
    }

    /// Why there is no analysis; nothing if there is one. This may try rules again.
    pub fn reasons(&self) -> Result<Vec<String>, Failure> {
        match &self.found {
            Found::Own(parse) => Ok(parse.reasons.clone()),
            Found::Chart(_) if !self.is_empty() => Ok(Vec::new()),
            Found::Chart(parsed) => {
                let parsed = parsed.clone();
                let (reasons, _) = self
                    .grammar
                    .call(&Cancel::new(), move |session| session.reasons(&parsed))?;
                Ok(reasons)
            }
        }
    }

    /// What hooks printed during the parse, and its diagnostics.
    pub fn messages(&self) -> &Messages {
        &self.messages
    }

    fn reading(&self, parsed: &Parsed, analysis: Analysis) -> Reading {
        let branch = Branch::new(&analysis.tree, &parsed.parse.chart, &parsed.grammar);
        let structure = Structure::new(&self.grammar, &parsed.grammar, analysis.structure, 0);
        Reading {
            tree: Tree::new(branch, None),
            content: Content::Structure(structure),
        }
    }
}

impl fmt::Debug for Forest {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.debug_struct("Forest")
            .field("count", &self.count())
            .finish_non_exhaustive()
    }
}

impl Reading {
    fn own(analysis: &OwnAnalysis) -> Reading {
        Reading {
            tree: Tree::new(analysis.branch.clone(), Some(&analysis.tree_text)),
            content: Content::Own {
                brackets: analysis.brackets.clone(),
                data: analysis.structure.clone(),
            },
        }
    }

    /// The derivation tree.
    pub fn tree(&self) -> &Tree {
        &self.tree
    }

    /// The feature structure of the whole sentence. A slot grammar has none.
    pub fn structure(&self) -> Option<&Structure> {
        match &self.content {
            Content::Structure(structure) => Some(structure),
            Content::Own { .. } => None,
        }
    }

    /// In a slot grammar, the words and slots in brackets.
    pub fn brackets(&self) -> Option<&str> {
        match &self.content {
            Content::Structure(_) => None,
            Content::Own { brackets, .. } => Some(brackets),
        }
    }
}

impl Serialize for Reading {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut fields = serializer.serialize_struct("Reading", 2)?;
        fields.serialize_field("tree", &self.tree)?;
        match &self.content {
            Content::Structure(structure) => fields.serialize_field("structure", structure)?,
            Content::Own { data, .. } => fields.serialize_field("structure", data)?,
        }
        fields.end()
    }
}
