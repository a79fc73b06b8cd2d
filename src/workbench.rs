//! The simplest way in: results as text. [`Grammar`] gives them as values.

use crate::library::{Cancel, Failure, FailureKind, Format, Grammar};
use std::path::Path;

const MOST_ANALYSES: usize = 100;

/// Why a grammar did not load, a sentence could not be parsed, or a goal could not be run.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file is missing or cannot be read.
    #[error("{0}")]
    Unreadable(String),
    /// Items of the grammar were rejected. The text has a diagnostic for each.
    #[error("{0}")]
    Rejected(String),
    /// A limit was reached.
    #[error("{0}")]
    Limit(String),
    /// A goal or a hook raised an error, or ended the run.
    #[error("{0}")]
    Goal(String),
}

impl From<Failure> for Error {
    fn from(failure: Failure) -> Error {
        let text = failure.to_string();
        match failure.kind() {
            FailureKind::Unreadable => Error::Unreadable(text),
            FailureKind::Rejected => Error::Rejected(text),
            FailureKind::Limit(_) => Error::Limit(text),
            FailureKind::Error | FailureKind::Cancelled | FailureKind::Halted(_) => {
                Error::Goal(text)
            }
        }
    }
}

/// What a grammar says of a sentence.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// How many parses there are, or `u128::MAX` if there are more than that.
    pub count: u128,
    /// The first hundred of them.
    pub analyses: Vec<Analysis>,
    /// Why there are none, if so.
    pub reasons: Vec<String>,
}

/// One parse, drawn in a fixed-width font.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Analysis {
    /// The derivation tree.
    pub tree: String,
    /// The feature structure; for a slot grammar, the words and slots in brackets.
    pub structure: String,
}

/// A loaded grammar with its Prolog program.
///
/// ```
/// let workbench = petfsg::Workbench::sample()?;
/// assert_eq!(workbench.parse("kim walks")?.count, 1);
/// assert!(workbench.parse("kim wlaks")?.reasons[0].contains("did you mean walks"));
/// assert_eq!(workbench.run("X is 6 * 7, write(X)")?.as_deref(), Some("42"));
/// # Ok::<(), petfsg::Error>(())
/// ```
pub struct Workbench {
    grammar: Grammar,
}

impl Workbench {
    /// Loads the sample grammar of English that is part of the library.
    pub fn sample() -> Result<Workbench, Error> {
        let grammar = Grammar::builder().audible().sample()?;
        Ok(Workbench { grammar })
    }

    /// Loads one grammar from what `petfsg -G` takes: grammar files, a script, a saved state or a folder.
    pub fn open(paths: &[impl AsRef<Path>]) -> Result<Workbench, Error> {
        let grammar = Grammar::builder().audible().open(paths)?;
        Ok(Workbench { grammar })
    }

    /// Parses running text.
    pub fn parse(&self, text: &str) -> Result<Outcome, Error> {
        let forest = self.grammar.parse(text)?;
        let mut analyses = Vec::new();
        for reading in forest.first(MOST_ANALYSES) {
            let structure = match reading.structure() {
                Some(structure) => structure.render(Format::Text)?,
                None => reading.brackets().unwrap_or_default().into(),
            };
            let tree = reading.tree().render(Format::Text);
            analyses.push(Analysis { tree, structure });
        }
        Ok(Outcome {
            count: forest.count().try_into().unwrap_or(u128::MAX),
            analyses,
            reasons: forest.reasons()?,
        })
    }

    /// Runs a Prolog goal to its first solution, and returns what it printed; `None` if it fails.
    pub fn run(&self, goal: &str) -> Result<Option<String>, Error> {
        let goal = goal.to_string();
        let (printed, _) = self.grammar.call(&Cancel::new(), move |session| {
            let goal = session.read_goal(&goal)?;
            let (solved, printed) = session.console().capture(|| session.run(&goal));
            Ok(solved?.then_some(printed))
        })?;
        Ok(printed)
    }
}
