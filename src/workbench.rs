//! The library's front door.

use crate::chart::Strategy;
use crate::render::{Branch, text};
use crate::session::{Medium, Options, Session};
use crate::solve::Fault;
use crate::syntax::Severity;
use std::path::{Path, PathBuf};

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

impl From<Fault> for Error {
    fn from(fault: Fault) -> Error {
        match fault {
            Fault::Unreadable(problem) => Error::Unreadable(problem.to_string()),
            Fault::Limit(_, problem) => Error::Limit(problem.to_string()),
            other => Error::Goal(other.recover().map_or_else(
                |_| "The goal was stopped.".into(),
                |problem| problem.to_string(),
            )),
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
    session: Session,
}

impl Workbench {
    /// Loads the sample grammar of English that is part of the library.
    pub fn sample() -> Result<Workbench, Error> {
        Workbench::loaded(Session::open_sample)
    }

    /// Loads one grammar from what `petfsg -G` takes: grammar files, a script, a saved state or a folder.
    pub fn open(paths: &[impl AsRef<Path>]) -> Result<Workbench, Error> {
        Workbench::loaded(|session| {
            session.open(
                &paths
                    .iter()
                    .map(|path| path.as_ref().into())
                    .collect::<Vec<PathBuf>>(),
            )
        })
    }

    fn loaded(load: impl FnOnce(&Session) -> Result<(), Fault>) -> Result<Workbench, Error> {
        let session = crate::cli::new_session(
            Options {
                silent: true,
                ..Options::default()
            },
            &[],
        );
        let (loaded, _) = session.console().capture(|| load(&session));
        let errors = session
            .take_diagnostics()
            .into_iter()
            .filter(|diagnostic| diagnostic.severity == Severity::Error);
        let errors: Vec<String> = errors.map(|error| error.to_string()).collect();
        if errors.is_empty() {
            Ok(loaded.map(|()| Workbench { session })?)
        } else {
            Err(Error::Rejected(errors.join("\n")))
        }
    }

    /// Parses running text.
    pub fn parse(&self, text: &str) -> Result<Outcome, Error> {
        let session = &self.session;
        if let Some(parser) = session.own_parser() {
            let parse = session
                .console()
                .capture(|| parser.parse(session, text))
                .0?;
            let analysis = |own: crate::session::OwnAnalysis| Analysis {
                tree: own.tree_text,
                structure: own.brackets,
            };
            let analyses = parse.analyses.into_iter().map(analysis).collect();
            return Ok(Outcome {
                count: parse.count as u128,
                analyses,
                reasons: parse.reasons,
            });
        }
        let parsed = session.parse(session.sentence(text)?, Strategy::Fast)?;
        let analysis = |found: crate::chart::Analysis| {
            let tree = text::tree(&Branch::new(
                &found.tree,
                &parsed.parse.chart,
                &parsed.grammar,
            ));
            Ok(Analysis {
                tree,
                structure: session
                    .structure_panel(&parsed.grammar, &found.structure, Medium::Terminal)?
                    .text(false),
            })
        };
        let analyses = parsed
            .parse
            .analyses(session.options.max_results)
            .into_iter()
            .map(analysis)
            .collect::<Result<Vec<_>, Fault>>()?;
        let reasons = session.reasons(&parsed)?;
        Ok(Outcome {
            count: parsed.parse.count().try_into().unwrap_or(u128::MAX),
            analyses,
            reasons,
        })
    }

    /// Runs a Prolog goal to its first solution, and returns what it printed; `None` if it fails.
    pub fn run(&self, goal: &str) -> Result<Option<String>, Error> {
        let goal = self.session.read_goal(goal)?;
        let (solved, printed) = self.session.console().capture(|| self.session.run(&goal));
        Ok(solved?.then_some(printed))
    }
}
