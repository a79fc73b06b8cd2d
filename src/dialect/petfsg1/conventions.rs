//! What the core must know of PETFSG-I.

use crate::conventions::{
    Algorithm, Conventions, Layout, ListForm, Parsing, TermForm, TextStyle, Typing,
};

/// The conventions of PETFSG-I.
pub const CONVENTIONS: &Conventions = &Conventions {
    name: "petfsg1",
    types: Typing {
        top: "$ any",
        top_is_declared: false,
        term_type: "prolog_term",
        lists: ListForm::Wrapped("list"),
        is_totally_well_typed: false,
        is_acyclic: false,
        term_form: TermForm::IdentifiedLevels,
    },
    parsing: Parsing {
        algorithm: Algorithm::Predictive,
        lowers_first_word: false,
        failed_goal_is_near_miss: true,
    },
    layout: Layout {
        text: TextStyle::Bracketed,
        first_tag: 1,
        tags_empty_lists: false,
        tags_terms: true,
        lists_as_matrices: false,
        unfills: false,
        type_labels: &[("$ any", "ANY"), ("list", "LIST")],
        term_prefix: "",
        term_priority: 1200,
    },
};
