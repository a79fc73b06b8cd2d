//! All that the core must know of a dialect, as data.
//!
//! Each field says what differs, never for whom. A dialect states its values once, in its own
//! `conventions.rs`, and hands them to [`crate::tfs::Hierarchy::new`]; the signature and the
//! grammar that come of that carry them.

/// The conventions of one dialect.
#[derive(Debug, PartialEq)]
pub struct Conventions {
    /// The name under which structures are saved as JSON. Saved results depend on it.
    pub name: &'static str,
    pub types: Typing,
    pub parsing: Parsing,
    pub layout: Layout,
}

/// What a signature has before any declaration, and how its structures behave.
#[derive(Debug, PartialEq)]
pub struct Typing {
    /// The name of the most general type.
    pub top: &'static str,
    /// Whether grammars can name the most general type, so that listings of types have it.
    pub top_is_declared: bool,
    /// The name of the type whose one slot holds a Prolog term.
    pub term_type: &'static str,
    pub lists: ListForm,
    /// Whether a value that was never mentioned is of its feature's restriction, as total
    /// well-typing asks. If not, it is of the most general type until it is touched.
    pub is_totally_well_typed: bool,
    /// Whether a rule fails if its mother would contain itself.
    pub is_acyclic: bool,
    pub term_form: TermForm,
}

/// What lists are made of.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ListForm {
    /// The built-in type of this name has one slot, which holds a Prolog list of structures.
    Wrapped(&'static str),
    /// Built-in types below the one of this name, which grammars reach by list notation alone.
    BuiltIn(&'static str, ListNames),
    /// Types and features that the grammar declares, if it wants lists.
    Declared(ListNames),
}

/// The types and features of lists that are chains of nodes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ListNames {
    pub empty: &'static str,
    /// If there is no such type, the one that introduces `head` serves.
    pub cons: &'static str,
    pub head: &'static str,
    pub tail: &'static str,
}

/// The form that structures have as Prolog terms.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum TermForm {
    /// A level for each type on the way down from the top: `pos(nom(_)<&>fttrm(Agr))<&>_`. Prolog's
    /// own unification and copying are then right for structures. The hierarchy must be a tree.
    Levels,
    /// `'$fs'(Id, Levels)`, where the variable `Id` stands for the node's identity.
    IdentifiedLevels,
    /// `'$fs'(Id, Type:[Feature-Value, ...])`, which suits any hierarchy.
    IdentifiedPairs,
}

impl TermForm {
    /// Whether each node is wrapped with a variable that stands for its identity.
    pub fn has_identities(self) -> bool {
        self != TermForm::Levels
    }
}

/// How sentences are taken and parsed.
#[derive(Debug, PartialEq)]
pub struct Parsing {
    /// The algorithm of the plain path, whose chart is the one that users inspect.
    pub algorithm: Algorithm,
    /// Whether a first word with a capital also has the entries of its lower-case spelling.
    pub lowers_first_word: bool,
    /// Whether a rule whose daughters fit, and whose goal fails without a clash, is the nearest
    /// of misses. That does not hold where goals do the work of choosing daughters.
    pub failed_goal_is_near_miss: bool,
}

/// A chart parsing algorithm.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Algorithm {
    /// From left to right, with active edges and top-down prediction. It does not look at a
    /// grammar's `empties`: a category over no words must be a rule without daughters.
    Predictive,
    /// From right to left, with inactive edges only.
    BottomUp,
}

/// How structures are shown.
#[derive(Debug, PartialEq)]
pub struct Layout {
    pub text: TextStyle,
    /// The number of the first tag.
    pub first_tag: usize,
    /// Whether an empty list that is shared gets a tag.
    pub tags_empty_lists: bool,
    /// Whether a shared Prolog term gets a tag. If not, only its variables show the sharing.
    pub tags_terms: bool,
    /// Whether text shows lists by their features, and not in angle brackets.
    pub lists_as_matrices: bool,
    /// Whether a value that says no more than its feature's restriction is left out.
    pub unfills: bool,
    /// Built-in types that are shown under another name.
    pub type_labels: &'static [(&'static str, &'static str)],
    /// What text puts before a Prolog term.
    pub term_prefix: &'static str,
    /// The highest priority that a Prolog term may have without brackets.
    pub term_priority: u16,
}

/// How text draws a matrix, and heads the results of a parse.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum TextStyle {
    /// In square brackets, with tags as `|1|`.
    Bracketed,
    /// By indentation alone, with tags as `[0]`.
    Indented,
}
