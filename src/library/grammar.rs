//! The handle on a loaded grammar.

use super::session_thread::SessionThread;
use super::{Answers, Builder, Cancel, Failure, Forest, Messages, Query, Request};
use crate::session::Session;
use crate::solve::Fault;
use std::sync::Arc;

/// A loaded grammar with its Prolog program. It is `Send` and `Sync`, and cloning it is cheap.
///
/// A sentence is parsed on the thread that asks for it. Tokenising, rendering, queries, and
/// sentences whose hooks need the Prolog engine take turns on a thread of the grammar's own.
/// That thread ends when the last clone is dropped, with the forests and structures that came of it.
///
/// ```
/// let grammar = petfsg::Grammar::builder().sample()?;
/// let forest = grammar.parse("kim walks")?;
/// for reading in forest.readings() {
///     let tense = reading.structure().and_then(|sign| sign.path(["head", "tense"]));
///     assert_eq!(tense.and_then(|tense| tense.type_name()), Some("present"));
/// }
/// # Ok::<(), petfsg::Failure>(())
/// ```
#[derive(Clone)]
pub struct Grammar(Arc<Loaded>);

struct Loaded {
    thread: SessionThread,
    messages: Messages,
}

impl Grammar {
    /// A builder with the default limits and options.
    pub fn builder() -> Builder {
        Builder::default()
    }

    /// What was said while the grammar was loaded, such as its warnings.
    pub fn messages(&self) -> &Messages {
        &self.0.messages
    }

    /// Parses running text.
    pub fn parse(&self, text: &str) -> Result<Forest, Failure> {
        self.request(text).parse()
    }

    /// Prepares a parse that is to have a root description, or is to be cancellable.
    pub fn request(&self, text: &str) -> Request<'_> {
        Request::new(self, text)
    }

    /// Runs a Prolog goal to its first solution.
    pub fn solve(&self, goal: &str) -> Result<Answers, Failure> {
        self.query(goal).first(1)
    }

    /// Prepares a Prolog goal that is to give more solutions, or is to be cancellable.
    pub fn query(&self, goal: &str) -> Query<'_> {
        Query::new(self, goal)
    }

    pub(super) fn new(thread: SessionThread, messages: Messages) -> Grammar {
        Grammar(Arc::new(Loaded { thread, messages }))
    }

    /// Has the session do `work` when its turn comes.
    pub(crate) fn call<R: Send + 'static>(
        &self,
        cancel: &Cancel,
        work: impl FnOnce(&Session) -> Result<R, Fault> + Send + 'static,
    ) -> Result<(R, Messages), Failure> {
        self.0.thread.call(cancel, work)
    }
}

impl std::fmt::Debug for Grammar {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.debug_struct("Grammar").finish_non_exhaustive()
    }
}
