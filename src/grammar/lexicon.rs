//! Word forms and lexemes.

use super::patterns::{Pattern, Vocabulary, with_holes};
use super::stored::{Bases, Stored};
use crate::syntax::{Atom, Span};
use crate::tfs::Frozen;
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use smallvec::SmallVec;
use std::hash::BuildHasher;
use std::sync::Arc;

/// An entry's place in its lexicon.
pub type EntryId = u32;

/// Where an entry comes from.
#[derive(Clone, Copy, Debug)]
pub enum Provenance {
    Written(Span),
    /// By the lexical rule with this number, from another entry.
    Derived {
        rule: u32,
        from: EntryId,
    },
}

/// A spelling with one structure.
#[derive(Clone, Debug)]
pub struct Entry {
    pub form: Atom,
    pub stored: Stored,
    /// Whether it can stand in a sentence. If not it is a lexeme, which only feeds lexical rules.
    pub is_word: bool,
    /// How many lexical rules went into it.
    pub cycle: u16,
    pub provenance: Provenance,
}

impl Entry {
    /// The structure. In a large lexicon each call puts it together anew.
    pub fn structure(&self) -> Frozen {
        self.stored.whole()
    }
}

/// All entries, in the order in which they were made. Equal entries are never merged.
#[derive(Clone, Default)]
pub struct Lexicon {
    most_blanks: usize,
    entries: Vec<Entry>,
    by_form: IndexMap<&'static str, SmallVec<[EntryId; 4]>, FxBuildHasher>,
    bases: Bases,
    /// The addresses of the patterns whose memory has been counted.
    counted: FxHashSet<usize>,
    bytes: usize,
}

impl Lexicon {
    /// Adds an entry.
    pub fn add(&mut self, mut entry: Entry) {
        self.most_blanks = self.most_blanks.max(entry.form.name().matches(' ').count());
        self.by_form
            .entry(entry.form.name())
            .or_default()
            .push(self.entries.len() as EntryId);
        entry.stored = self.keep(entry.stored);
        self.entries.push(entry);
    }

    /// Counts a structure's memory, having made that small if the lexicon is large.
    fn keep(&mut self, stored: Stored) -> Stored {
        const LARGE: usize = 2 << 20;
        let stored = match stored {
            Stored::Whole(structure) if self.bytes > LARGE => self.bases.compress(structure),
            other => other,
        };
        if let Stored::Filled(pattern, _) = &stored
            && self.counted.insert(Arc::as_ptr(pattern).addr())
        {
            self.bytes += pattern.structure.bytes();
        }
        self.bytes += stored.bytes();
        stored
    }

    fn replace(&mut self, id: usize, stored: Stored) {
        self.bytes -= self.entries[id].stored.bytes();
        self.entries[id].stored = self.keep(stored);
    }

    /// Has entries share a pattern, where more than `most_apart` have been met that differ only in
    /// atoms outside the vocabulary.
    pub(super) fn find_patterns(&mut self, vocabulary: Vocabulary, most_apart: usize) {
        let vocabulary = Arc::new(vocabulary);
        // Counting by hash keeps no structure that is rare.
        let mut counts: FxHashMap<u64, usize> = FxHashMap::default();
        let mut patterns = FxHashMap::default();
        for id in 0..self.entries.len() {
            let Some((shape, fillers)) = with_holes(&self.entries[id].structure(), &vocabulary)
            else {
                continue;
            };
            let count = counts.entry(FxBuildHasher.hash_one(&shape)).or_default();
            *count += 1;
            if *count > most_apart {
                let pattern = patterns
                    .entry(shape)
                    .or_insert_with_key(|shape| Pattern::new(shape.clone(), &vocabulary));
                self.replace(id, Stored::Filled(pattern.clone(), fillers));
            }
        }
    }

    /// All entries.
    pub fn entries(&self) -> &[Entry] {
        &self.entries
    }

    /// Gives each word form the structures that `refine` makes of it. One that gets none stays, as
    /// a lexeme, since other entries may have been derived from it.
    pub fn refine_words<E>(
        &mut self,
        mut refine: impl FnMut(&Entry) -> Result<Vec<Stored>, E>,
    ) -> Result<(), E> {
        for id in 0..self.entries.len() {
            let entry = self.entries[id].clone();
            let mut structures = if entry.is_word {
                refine(&entry)?
            } else {
                Vec::new()
            }
            .into_iter();
            match structures.next() {
                Some(first) if first.whole() == entry.structure() => {}
                Some(first) => self.replace(id, first),
                None => self.entries[id].is_word = false,
            }
            for stored in structures {
                self.add(Entry {
                    stored,
                    ..entry.clone()
                })
            }
        }
        Ok(())
    }

    /// Takes an entry out of use. It keeps its number, since other entries may have been derived from it.
    pub fn retract(&mut self, id: EntryId) {
        let entry = &mut self.entries[id as usize];
        entry.is_word = false;
        self.by_form[entry.form.name()].retain(|other| *other != id);
    }

    /// Whether an entry has been retracted.
    pub fn is_retracted(&self, id: EntryId) -> bool {
        !self.by_form[self.entries[id as usize].form.name()].contains(&id)
    }

    /// The most blanks that any form has in it.
    pub fn most_blanks(&self) -> usize {
        self.most_blanks
    }

    /// The memory that the entries take.
    pub fn bytes(&self) -> usize {
        self.bytes + size_of_val(self.entries.as_slice())
    }

    /// The entries with this spelling, lexemes included.
    pub fn lookup(&self, form: &str) -> impl Iterator<Item = (EntryId, &Entry)> + use<'_> {
        let ids = self.by_form.get(form);
        ids.into_iter()
            .flatten()
            .map(|id| (*id, &self.entries[*id as usize]))
    }

    /// Whether a word form has this spelling.
    pub fn has_word(&self, form: &str) -> bool {
        self.lookup(form).any(|(_, entry)| entry.is_word)
    }

    /// Each spelling of a word form, or else of a lexeme, with the number of its entries.
    pub fn spellings(&self, of_words: bool) -> impl Iterator<Item = (&'static str, usize)> {
        let count = move |ids: &[EntryId]| {
            ids.iter()
                .filter(|id| self.entries[**id as usize].is_word == of_words)
                .count()
        };
        self.by_form
            .iter()
            .map(move |(form, ids)| (*form, count(ids)))
            .filter(|(_, count)| *count > 0)
    }

    /// An entry and those that it was derived from, back to one that the grammar spells out.
    pub fn lineage(&self, id: EntryId) -> impl Iterator<Item = (EntryId, &Entry)> {
        let source = |id: &EntryId| match self.entries[*id as usize].provenance {
            Provenance::Derived { from, .. } => Some(from),
            Provenance::Written(_) => None,
        };
        std::iter::successors(Some(id), source).map(|id| (id, &self.entries[id as usize]))
    }
}
