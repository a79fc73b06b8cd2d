//! The names in a grammar's text, for an editor.
//!
//! They are found from tokens alone. So that works on a text with errors in it, needs no operator
//! declarations, and runs none of the grammar's code.

mod clauses;
mod describing;

pub use clauses::{Clause, clauses, is_in_comment};
pub use describing::describe_loaded;

use super::Session;
use crate::solve::Fault;
use crate::syntax::Span;
use serde::{Deserialize, Serialize};
use std::ops::Range;
use std::path::Path;

/// What a name stands for.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug, Serialize, Deserialize)]
pub enum Kind {
    Type,
    Feature,
    /// A macro or a named structure.
    Macro,
    Relation,
    /// A predicate of Prolog.
    Predicate,
    Entry,
    Rule,
    /// An item that has no name, such as a principle. It shows only in an outline.
    Unnamed,
}

impl Kind {
    /// This kind and no other.
    pub fn alone(self) -> &'static [Kind] {
        match self {
            Kind::Type => &[Kind::Type],
            Kind::Feature => &[Kind::Feature],
            Kind::Macro => &[Kind::Macro],
            Kind::Relation => &[Kind::Relation],
            Kind::Predicate => &[Kind::Predicate],
            Kind::Entry => &[Kind::Entry],
            Kind::Rule => &[Kind::Rule],
            Kind::Unnamed => &[Kind::Unnamed],
        }
    }

    /// Whether the number of arguments is part of the name.
    pub fn has_arity(self) -> bool {
        matches!(self, Kind::Macro | Kind::Relation | Kind::Predicate)
    }
}

/// What a mention does.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Debug)]
pub enum Role {
    Use,
    /// It stands for the definition, unless there is a real one.
    Declaration,
    Definition,
}

/// One occurrence of a name. Its ranges are bytes of the text.
#[derive(Clone, Debug)]
pub struct Mention {
    /// As the dialect compares it.
    pub name: String,
    pub arity: usize,
    /// What it may be, the likeliest first. The first of these that the grammar defines counts.
    pub kinds: &'static [Kind],
    pub role: Role,
    pub at: Range<usize>,
    /// The definition that it is the name of.
    pub item: Range<usize>,
    /// For a feature, the type that it is declared for.
    pub carrier: Option<String>,
}

impl Mention {
    /// A use of a name without arguments.
    pub fn new(name: impl Into<String>, at: Range<usize>, kinds: &'static [Kind]) -> Mention {
        Mention {
            name: name.into(),
            arity: 0,
            kinds,
            role: Role::Use,
            item: at.clone(),
            at,
            carrier: None,
        }
    }

    /// Makes this the name by which `item` defines something.
    pub fn define(&mut self, kind: Kind, item: Range<usize>) {
        self.kinds = kind.alone();
        self.role = Role::Definition;
        self.item = item;
    }
}

/// One thing of a grammar.
#[derive(Clone, PartialEq, Eq, Hash, Debug, Serialize, Deserialize)]
pub struct Symbol {
    pub kind: Kind,
    pub name: String,
    pub arity: usize,
}

/// How a dialect writes names. The defaults are for plain Prolog.
#[allow(unused_variables)]
pub trait Notation: Sync {
    /// Whether a file is in this notation whatever grammar it belongs to, and is not Prolog.
    fn owns(&self, path: &Path, text: &str) -> bool {
        false
    }

    /// All names in a file. `contents` is what the grammar has said that the file defines.
    fn mentions(&self, path: &Path, text: &str, contents: Option<Kind>) -> Vec<Mention> {
        clauses(text)
            .flat_map(|clause| clause.as_prolog())
            .collect()
    }

    /// Whether a character can be part of a name that has no quotes.
    fn is_letter(&self, letter: char) -> bool {
        letter.is_alphanumeric() || letter == '_'
    }

    /// What a name can be that comes after this start of a file.
    fn expected(&self, before: &str) -> &'static [Kind] {
        match is_in_comment(before) {
            true => &[],
            false => &[Kind::Predicate],
        }
    }

    /// Whether a file of this dialect makes sense only with others.
    fn is_part(&self, path: &Path, text: &str) -> bool {
        false
    }

    /// Reports the syntax errors of such a file.
    fn check_part(&self, session: &Session, path: &Path) -> Result<(), Fault> {
        session.check_syntax(path)
    }

    /// What the loaded grammar makes of a symbol whose definition is `item`, in a fixed-width font.
    fn describe(&self, session: &Session, symbol: &Symbol, item: Span) -> Result<String, Fault> {
        describe_loaded(session, symbol, item)
    }
}

/// The notation of a program that is in no dialect.
pub struct PlainProlog;

impl Notation for PlainProlog {}

impl Session {
    /// Reads a Prolog file, and takes in nothing but its operators.
    pub fn check_syntax(&self, path: &Path) -> Result<(), Fault> {
        self.read_file(path, &mut |term| match term.parts() {
            Some((":-", [goal])) if matches!(goal.parts(), Some(("op", [_, _, _]))) => {
                self.run_directive(goal)
            }
            _ => Ok(()),
        })
    }
}
