//! Lints: named warnings about what loads, and is probably a slip.

mod comments;
mod grammar;
mod items;
mod names;

pub use grammar::why_unmet;
pub use items::{Repeats, lone_variables};

use super::Session;
use crate::syntax::{Diagnostic, Source};
use comments::Comments;
use rustc_hash::FxHashMap;
use std::cell::RefCell;
use std::rc::Rc;

/// A kind of slip. `docs/lints.md` describes each.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Lint {
    SingletonVariable,
    DcgArrow,
    MissingIf,
    Duplicate,
    Indentation,
    UnusedIrregular,
    Unsatisfiable,
    IdleRule,
    UnreachableEntry,
    Lookalike,
    Label,
}

impl Lint {
    const ALL: [Lint; 11] = [
        Lint::SingletonVariable,
        Lint::DcgArrow,
        Lint::MissingIf,
        Lint::Duplicate,
        Lint::Indentation,
        Lint::UnusedIrregular,
        Lint::Unsatisfiable,
        Lint::IdleRule,
        Lint::UnreachableEntry,
        Lint::Lookalike,
        Lint::Label,
    ];

    /// The name that messages show, and that flags and comments take.
    pub fn name(self) -> &'static str {
        match self {
            Lint::SingletonVariable => "singleton-variable",
            Lint::DcgArrow => "dcg-arrow",
            Lint::MissingIf => "missing-if",
            Lint::Duplicate => "duplicate",
            Lint::Indentation => "indentation",
            Lint::UnusedIrregular => "unused-irregular",
            Lint::Unsatisfiable => "unsatisfiable",
            Lint::IdleRule => "idle-rule",
            Lint::UnreachableEntry => "unreachable-entry",
            Lint::Lookalike => "lookalike",
            Lint::Label => "label",
        }
    }

    /// The names of all lints, and `all`.
    pub fn names() -> Vec<&'static str> {
        let mut names = Vec::from(Lint::ALL.map(Lint::name));
        names.push(EVERY_LINT);
        names
    }
}

/// Stands for the name of each lint.
const EVERY_LINT: &str = "all";

/// Lints by name, switched off and on.
#[derive(Clone, Debug, Default)]
pub struct LintChoices {
    pub allowed: Vec<String>,
    pub warned: Vec<String>,
}

impl LintChoices {
    /// Whether the lint is on, if these choices say. Its own name counts for more than `all`.
    fn verdict(&self, lint: Lint) -> Option<bool> {
        for name in [lint.name(), EVERY_LINT] {
            if self.allowed.iter().any(|allowed| allowed == name) {
                return Some(false);
            }
            if self.warned.iter().any(|warned| warned == name) {
                return Some(true);
            }
        }
        None
    }
}

/// The lint comments of each file that has been read.
#[derive(Default)]
struct CommentsByFile(RefCell<FxHashMap<Source, Rc<Comments>>>);

impl Session {
    /// Reports a warning under the name of a lint, unless that is off at its place.
    pub fn lint(&self, lint: Lint, warning: Diagnostic) {
        if let Some(warning) = self.linted(lint, warning) {
            self.report(warning);
        }
    }

    /// The warning with the name of its lint; nothing if that is off at its place.
    pub fn linted(&self, lint: Lint, mut warning: Diagnostic) -> Option<Diagnostic> {
        let comments = warning.span.source().map(|source| self.comments(source));
        let is_on = comments
            .and_then(|comments| comments.verdict(lint, warning.span))
            .or(self.options.lints.verdict(lint))
            .unwrap_or(true);
        if !is_on {
            return None;
        }
        warning.message += &format!(" [{}]", lint.name());
        Some(warning)
    }

    /// Takes in the lint comments of a file, and reports the faulty ones.
    pub fn read_lint_comments(&self, source: Source) {
        self.comments(source);
    }

    fn comments(&self, source: Source) -> Rc<Comments> {
        let by_file = &self.state::<CommentsByFile>().0;
        if let Some(known) = by_file.borrow().get(&source) {
            return known.clone();
        }
        let (comments, problems) = Comments::read(source);
        for problem in problems {
            self.report(problem);
        }
        let comments = Rc::new(comments);
        by_file.borrow_mut().insert(source, comments.clone());
        comments
    }
}
