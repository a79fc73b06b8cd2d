//! Lexicons that are not expanded beforehand, but analyse each token when it is met.

use super::{EntryId, Grammar};
use crate::solve::{Fault, Machine};
use crate::tfs::Frozen;

/// An entry over some of a sentence's tokens.
#[derive(Clone, Copy)]
pub struct Token {
    pub start: usize,
    pub end: usize,
    pub entry: EntryId,
}

/// What finds the entries of tokens in a grammar whose own lexicon is empty.
pub trait Analyser: Send + Sync {
    /// Adds the tokens' entries to the lexicon of `grammar`, and their places to [`Grammar::tokens`].
    fn analyse(
        &self,
        grammar: &mut Grammar,
        machine: &mut Machine,
        tokens: &[String],
    ) -> Result<(), Fault>;

    /// The spellings of the stems.
    fn spellings(&self) -> Vec<&str>;

    /// How many entries are written.
    fn size(&self) -> usize;

    /// The structures of some words, from which the quick check can learn.
    fn samples(&self, grammar: &Grammar, machine: &mut Machine) -> Vec<Frozen>;
}

impl Grammar {
    /// If the grammar analyses tokens, the same with a lexicon for just these. All that shows or
    /// explains a parse can then find its entries by number.
    pub fn for_tokens(
        &self,
        machine: &mut Machine,
        tokens: &[String],
    ) -> Result<Option<Grammar>, Fault> {
        let Some(analyser) = &self.analyser else {
            return Ok(None);
        };
        let mut grammar = Grammar {
            lexicon: Default::default(),
            tokens: Vec::new(),
            ..self.clone()
        };
        let mark = machine.store.mark();
        let analysed = analyser.analyse(&mut grammar, machine, tokens);
        machine.store.rollback(mark);
        analysed.map(|()| Some(grammar))
    }

    /// The spellings of the words, or of the stems where tokens are analysed.
    pub fn spellings(&self) -> Vec<&str> {
        match &self.analyser {
            Some(analyser) => analyser.spellings(),
            None => self.lexicon.spellings(true).map(|(form, _)| form).collect(),
        }
    }

    /// How many entries the grammar has.
    pub fn size(&self) -> usize {
        self.analyser
            .as_ref()
            .map_or(self.lexicon.entries().len(), |analyser| analyser.size())
    }
}
