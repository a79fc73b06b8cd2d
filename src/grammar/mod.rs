//! The compiled grammar that every typed dialect comes down to: rules, lexicon, expansion, morphology.

mod analyser;
mod calls;
mod expansion;
mod framing;
mod generation;
mod lexicon;
mod morphology;
mod patterns;
mod productions;
mod rule;
mod sources;
mod stored;
mod universal;

pub use analyser::{Analyser, Token};
pub use calls::Call;
pub use expansion::{Expansion, ExpansionEvent, LexicalRule};
pub use framing::{
    Automaton, Derived, FramedRule, Interaction, Mentioned, closure, follow_relation, species_pairs,
};
pub use generation::{Generator, Reversed};
pub use lexicon::{Entry, EntryId, Lexicon, Provenance};
pub use morphology::{Morphology, Process};
pub use patterns::{Fillers, HOLES, Outcomes, Pattern, Vocabulary, without_prolog};
pub use productions::{Morphs, Piece, Production, Spelling};
pub use rule::{Cursor, MOST_SKETCHES, Reached, Rule, SKETCH_STEPS, Step};
pub use sources::{Retraced, Retracer, Sources};
pub use stored::Stored;
pub use universal::{Universal, constrained, refusing};

use crate::conventions::Conventions;
use crate::solve::Program;
use crate::syntax::Atom;
use crate::tfs::{Feature, Frozen, Signature};
use indexmap::IndexMap;
use std::sync::Arc;

/// A grammar, ready to parse with.
#[derive(Clone)]
pub struct Grammar {
    pub name: Atom,
    pub signature: Arc<Signature>,
    pub program: Arc<Program>,
    pub rules: Vec<Rule>,
    /// The rules as generation takes them. Only ALE and TRALE grammars have these.
    pub reversed: Vec<Reversed>,
    /// The numbers of the rules that apply only over a whole sentence.
    pub spanning_only: Vec<u32>,
    /// The features to leave out of packed edges, if the grammar says which.
    pub restrictor: Option<Vec<Feature>>,
    /// The paths of the quick check, if they have been found already.
    pub checked_paths: Option<Vec<Vec<Feature>>>,
    pub lexicon: Lexicon,
    /// What takes the place of an expanded lexicon, if anything does.
    pub analyser: Option<Arc<dyn Analyser>>,
    /// In a grammar that is [`Grammar::for_tokens`], where its words are.
    pub tokens: Vec<Token>,
    pub lexical_rules: Vec<LexicalRule>,
    pub morphology: Morphology,
    /// What every word form must meet, written or derived.
    pub universals: Vec<Universal>,
    /// Categories that span no words.
    pub empties: Vec<Entry>,
    /// PETFSG's named structures.
    pub named: IndexMap<Atom, Frozen>,
    /// A rule of one daughter, which makes a parse of a spanning edge.
    pub root: Option<Rule>,
    /// Whether an entry as it is written can be a parse, with no rule applied to it.
    pub bare_entries_are_parses: bool,
    /// What an entry must be compatible with to be a word form rather than a lexeme.
    pub leaf: Option<Frozen>,
    /// The hook that sees each word's structure, position and spelling before it enters the chart.
    pub token_hook: Option<Atom>,
    /// The hook that is told each token and the number of its entries.
    pub lookup_hook: Option<Atom>,
    pub sources: Arc<Sources>,
}

impl Grammar {
    /// The conventions of the dialect that the grammar was written in.
    pub fn conventions(&self) -> &'static Conventions {
        self.signature.conventions
    }

    /// Whether applying a rule may come to a Prolog goal.
    pub fn rules_call_prolog(&self) -> bool {
        let calls = |step: &Step| match step {
            Step::Describe(block) => self.program.calls_prolog(*block),
            step => step.calls_prolog(&self.program),
        };
        self.rules.iter().flat_map(|rule| &rule.steps).any(calls)
            || self.program.constraints_call_prolog()
    }

    /// A grammar that has nothing but its types.
    pub fn new(name: Atom, signature: Arc<Signature>) -> Grammar {
        Grammar {
            name,
            signature,
            program: Arc::default(),
            rules: Vec::new(),
            reversed: Vec::new(),
            spanning_only: Vec::new(),
            restrictor: None,
            checked_paths: None,
            lexicon: Lexicon::default(),
            analyser: None,
            tokens: Vec::new(),
            lexical_rules: Vec::new(),
            morphology: Morphology::default(),
            universals: Vec::new(),
            empties: Vec::new(),
            named: IndexMap::new(),
            root: None,
            bare_entries_are_parses: true,
            leaf: None,
            token_hook: None,
            lookup_hook: None,
            sources: Arc::default(),
        }
    }
}

#[cfg(test)]
pub mod testing;
#[cfg(test)]
mod tests;
