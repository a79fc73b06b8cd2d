//! What an ACE configuration or an LKB script says about a grammar.

use super::syntax::{Environment, name};
use crate::syntax::{Atom, Span};
use serde::{Deserialize, Serialize};
use std::path::PathBuf;

/// A file, and where it is named.
pub type Named = (PathBuf, Span);

/// The settings that parsing needs.
#[derive(Serialize)]
pub struct Settings {
    /// The configuration itself.
    pub span: Span,
    /// The TDL files, each with what its definitions are until it says otherwise.
    pub files: Vec<(Named, Environment)>,
    pub irregular_forms: Vec<Named>,
    /// What the names of rules in the table of irregular forms leave off.
    pub rule_suffix: String,
    pub preprocessor: Option<Named>,
    /// The modules of the preprocessor that are switched on.
    pub modules: Vec<String>,
    /// Without a preprocessor, the characters that separate tokens, besides blanks.
    pub punctuation: String,
    pub property_mapping: Option<Named>,
    pub names: Names,
    pub spelling_path: Vec<Atom>,
    pub roots: Vec<Atom>,
    pub bare_entries_are_parses: bool,
    pub deleted_daughters: Vec<Atom>,
    pub spanning_only: Vec<Atom>,
    pub restrictor: Option<Vec<Atom>>,
    pub semantics: Option<Semantics>,
    pub labelling: Labelling,
    /// What the grammar declares and petfsg does not apply.
    pub not_applied: Vec<&'static str>,
}

/// The types and features that TDL's notation stands for.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Names {
    pub top: Atom,
    pub string: Atom,
    pub list: Atom,
    pub null: Atom,
    pub difference_list: Atom,
    pub first: Atom,
    pub rest: Atom,
    pub items: Atom,
    pub last: Atom,
}

/// Where label templates are, and how they are read.
#[derive(Clone, Default, Serialize)]
pub struct Labelling {
    pub files: Vec<Named>,
    pub name_path: Option<Vec<Atom>>,
    /// The path in a sign to the value that a meta template labels, and that to its like in a template.
    pub inner_path: Option<Vec<Atom>>,
    pub local_path: Option<Vec<Atom>>,
}

/// Where the parts of an MRS are. All paths but the first start at its end.
#[derive(Clone, Serialize, Deserialize)]
pub struct Semantics {
    pub path: Vec<Atom>,
    pub top: Vec<Atom>,
    pub index: Vec<Atom>,
    pub relations: Vec<Atom>,
    pub handle_constraints: Vec<Atom>,
    pub individual_constraints: Option<Vec<Atom>>,
    /// The two features of an individual constraint.
    pub individuals: [Atom; 2],
    pub label: Atom,
    /// Whether the top is a new handle, which is qeq to the one in the structure.
    pub invents_top: bool,
    pub deleted_roles: Vec<Atom>,
    /// Without a mapping for variables, the type of each sort.
    pub sorts: Vec<(Atom, char)>,
}

/// Names with blanks between them.
pub fn names(text: &str) -> Vec<Atom> {
    text.split_whitespace().map(name).collect()
}

impl Settings {
    /// What holds unless the configuration at `span` says otherwise.
    pub fn new(span: Span) -> Settings {
        Settings {
            span,
            files: Vec::new(),
            irregular_forms: Vec::new(),
            rule_suffix: String::new(),
            preprocessor: None,
            modules: Vec::new(),
            punctuation: String::new(),
            property_mapping: None,
            names: Names {
                top: name("*top*"),
                string: name("string"),
                list: name("*list*"),
                null: name("*null*"),
                difference_list: name("*diff-list*"),
                first: name("first"),
                rest: name("rest"),
                items: name("list"),
                last: name("last"),
            },
            spelling_path: names("stem"),
            roots: Vec::new(),
            bare_entries_are_parses: true,
            deleted_daughters: Vec::new(),
            spanning_only: Vec::new(),
            restrictor: None,
            semantics: None,
            labelling: Labelling::default(),
            not_applied: Vec::new(),
        }
    }
}

impl Semantics {
    /// The usual layout of the MRS at `path`.
    pub fn at(path: Vec<Atom>) -> Semantics {
        Semantics {
            path,
            top: names("hook ltop"),
            index: names("hook index"),
            relations: names("rels list"),
            handle_constraints: names("hcons list"),
            individual_constraints: None,
            individuals: [name("iarg1"), name("iarg2")],
            label: name("lbl"),
            invents_top: false,
            deleted_roles: Vec::new(),
            sorts: vec![
                (name("event"), 'e'),
                (name("ref-ind"), 'x'),
                (name("individual"), 'i'),
                (name("handle"), 'h'),
            ],
        }
    }
}
