//! The loaded grammar with one value changed, to try whether that mends a test suite.

use super::{Sentence, Session};
use crate::grammar::{Grammar, Lexicon, Provenance};
use crate::solve::{Fault, Limits, Origin};
use crate::syntax::{Atom, Span, Term};
use crate::tfs::{Signature, Type};
use rustc_hash::FxHashSet;
use std::cell::Cell;

/// A type, as it is written at one place.
#[derive(Clone, Debug)]
pub struct WrittenValue {
    pub span: Span,
    pub ty: Type,
    /// The clause that it is written in.
    pub clause: Origin,
    /// Whether it decides what applies, and is given to no node: so no clash leads back to it.
    pub is_condition: bool,
}

/// Another type at the place where one is written.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub struct Change {
    pub span: Span,
    pub to: Type,
}

impl Change {
    /// A term with the change made in it, if there is one.
    pub fn make(change: Option<Change>, term: &Term, signature: &Signature) -> Term {
        let Some(Change { span, to }) = change.filter(|change| term.span.contains(change.span))
        else {
            return term.clone();
        };
        let value = Term::atom(signature.type_name(to)).at(span);
        term.rewrite(&mut |part| {
            (part.span == span && part.as_atom().is_some()).then(|| value.clone())
        })
    }
}

/// The written entries that some sentences may use.
pub struct NeededEntries {
    lexemes: FxHashSet<Atom>,
    spans: FxHashSet<Span>,
    /// A word that a fault has cost its entries is known only by how it begins.
    stems: FxHashSet<String>,
    /// Whether some word is not known even by that.
    needs_all: bool,
}

fn stem(word: &str) -> String {
    const STEM: usize = 3;
    word.chars().take(STEM).collect()
}

impl NeededEntries {
    /// `written` are the words of all the entries that `lexicon` was made of.
    pub fn new(
        lexicon: &Lexicon,
        written: impl Iterator<Item = Atom> + Clone,
        sentences: &[&Sentence],
    ) -> NeededEntries {
        let mut needed = NeededEntries {
            lexemes: FxHashSet::default(),
            spans: FxHashSet::default(),
            stems: FxHashSet::default(),
            needs_all: false,
        };
        for token in sentences.iter().flat_map(|sentence| &sentence.tokens) {
            let spellings = [token, &token.to_lowercase()];
            let stems = spellings.map(|spelling| stem(spelling));
            let entries = spellings
                .iter()
                .flat_map(|spelling| lexicon.lookup(spelling));
            for (_, entry) in entries.flat_map(|(id, _)| lexicon.lineage(id)) {
                needed.lexemes.insert(entry.form);
                if let Provenance::Written(span) = entry.provenance {
                    needed.spans.insert(span);
                }
            }
            needed.needs_all |= !spellings.iter().any(|spelling| lexicon.has_word(spelling))
                && written
                    .clone()
                    .all(|word| !stems.contains(&stem(word.name())));
            needed.stems.extend(stems);
        }
        needed
    }

    /// Whether they include the entry whose word is written at `span`.
    pub fn has(&self, word: Atom, span: Span) -> bool {
        self.needs_all
            || self.lexemes.contains(&word)
            || self.spans.contains(&span)
            || self.stems.contains(&stem(word.name()))
    }
}

/// A changed grammar, and sentences whose roots are compiled for it.
pub struct Variant {
    pub grammar: Grammar,
    pub sentences: Vec<Sentence>,
}

/// Compiles a grammar again, with only as much of its lexicon as some sentences need.
pub trait Variants {
    /// The values that have a bearing on a sentence.
    fn values(&self, session: &Session, sentence: &Sentence) -> Vec<WrittenValue>;

    /// The grammar with a change, or as it is. Call this within [`Session::on_trial`].
    fn variant(
        &self,
        session: &Session,
        change: Option<Change>,
        sentences: &[&Sentence],
    ) -> Result<Variant, Fault>;
}

#[derive(Default)]
struct Trial {
    is_on: Cell<bool>,
}

impl Session {
    /// Runs `work` under other limits. Meanwhile nothing is reported, and parsers have no engine.
    pub fn on_trial<R>(&self, limits: Limits, work: impl FnOnce() -> R) -> R {
        let usual = self.prolog.limits.replace(limits);
        let was_on = self.state::<Trial>().is_on.replace(true);
        let result = work();
        self.state::<Trial>().is_on.set(was_on);
        self.prolog.limits.set(usual);
        result
    }

    /// Whether this is within [`Session::on_trial`].
    pub fn is_on_trial(&self) -> bool {
        self.state::<Trial>().is_on.get()
    }
}
