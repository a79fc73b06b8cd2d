//! What the server and a loader say to each other, as a line of JSON each.

use crate::session::symbols::{Kind, Symbol};
use crate::syntax::Severity;
use serde::{Deserialize, Serialize};
use std::collections::HashMap;
use std::ops::Range;
use std::path::PathBuf;

/// The exit status of a loader that has grown past the limit `resident`.
pub const TOO_LARGE: i32 = 72;

/// What is loaded.
#[derive(Clone, PartialEq, Eq, Hash, Debug, Serialize, Deserialize)]
pub enum Roots {
    /// What `-G` would be given.
    Grammar(Vec<PathBuf>),
    /// A file that no grammar reads.
    Alone(PathBuf),
}

/// Some bytes of a file, which goes by its real path.
pub type Place = (PathBuf, Range<usize>);

/// From the server.
#[derive(Serialize, Deserialize)]
pub enum Order {
    /// The first order, and no other.
    Load {
        roots: Roots,
        /// The editor's texts, by their real paths.
        unsaved: Vec<(PathBuf, String)>,
        allows_side_effects: bool,
    },
    /// A symbol, with its definition if it has one.
    Describe(Symbol, Option<Place>),
}

/// From a loader.
#[derive(Serialize, Deserialize)]
pub enum Answer {
    /// A file is being read, with what it defines if the grammar says. This comes at once, so that
    /// the files of a grammar that loops are known too.
    Reading(PathBuf, Option<Kind>),
    Loaded(Report),
    Description(String),
}

/// What came of a load.
#[derive(Default, Serialize, Deserialize)]
pub struct Report {
    pub problems: Vec<Problem>,
    pub dialect: Option<String>,
    /// For each feature, the type that introduces it.
    pub introducers: HashMap<String, String>,
}

/// A diagnostic.
#[derive(Serialize, Deserialize)]
pub struct Problem {
    pub place: Option<Place>,
    pub severity: Severity,
    pub message: String,
    pub notes: Vec<String>,
}
