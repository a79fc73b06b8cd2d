//! What a grammar says beside its results. All of it is copied out of the source texts.

use crate::syntax::{self, Severity, Span};
use serde::Serialize;
use std::fmt;

/// An error, a warning or a note. It is displayed as the command line shows it.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Diagnostic {
    /// How much it matters.
    pub severity: Severity,
    /// What is the matter.
    pub message: String,
    /// Further lines, such as what was probably meant.
    pub notes: Vec<String>,
    /// The text that it is about, if any is to blame.
    pub location: Option<Location>,
    #[serde(skip)]
    shown: String,
}

/// A stretch of a source text. Lines and columns count from 1, and columns count characters.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Location {
    /// The file's name, or a word such as `goal` for a text that is in no file.
    pub file: String,
    /// The line of the first character.
    pub line: usize,
    /// The column of the first character.
    pub column: usize,
    /// The line on which the stretch ends.
    pub end_line: usize,
    /// The column after the last character.
    pub end_column: usize,
}

/// All that was said during one call.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Messages {
    /// Every error, warning and note, in order.
    pub diagnostics: Vec<Diagnostic>,
    /// What directives, hooks and goals wrote to standard output.
    pub printed: String,
    /// What was written to standard error.
    pub logged: String,
}

impl Diagnostic {
    pub(super) fn new(problem: syntax::Diagnostic) -> Diagnostic {
        Diagnostic {
            shown: problem.to_string(),
            location: Location::of(problem.span),
            severity: problem.severity,
            message: problem.message,
            notes: problem.notes,
        }
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&self.shown)
    }
}

impl Location {
    fn of(span: Span) -> Option<Location> {
        let (start, end) = (span.position()?, span.end().position()?);
        Some(Location {
            file: start.file.to_string(),
            line: start.line,
            column: start.column,
            end_line: end.line,
            end_column: end.column,
        })
    }
}

impl Messages {
    /// The diagnostics that are errors.
    pub fn errors(&self) -> impl Iterator<Item = &Diagnostic> {
        self.diagnostics
            .iter()
            .filter(|diagnostic| diagnostic.severity == Severity::Error)
    }

    pub(super) fn append(&mut self, later: Messages) {
        self.diagnostics.extend(later.diagnostics);
        self.printed += &later.printed;
        self.logged += &later.logged;
    }
}
