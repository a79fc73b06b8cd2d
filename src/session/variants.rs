//! The loaded grammar with one value changed, to try whether that mends a test suite.

use super::{Sentence, Session};
use crate::grammar::Grammar;
use crate::solve::{Fault, Limits, Origin};
use crate::syntax::Span;
use crate::tfs::Type;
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

    pub(super) fn is_on_trial(&self) -> bool {
        self.state::<Trial>().is_on.get()
    }
}
