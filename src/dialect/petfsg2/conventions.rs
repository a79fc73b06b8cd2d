//! What the core must know of PETFSG-II.

use crate::conventions::{
    Algorithm, Conventions, Layout, ListForm, ListNames, Parsing, TermForm, TextStyle, Typing,
};

/// The conventions of PETFSG-II.
pub const CONVENTIONS: &Conventions = &Conventions {
    name: "petfsg2",
    types: Typing {
        top: "$ any",
        top_is_declared: false,
        term_type: "prolog_term",
        lists: ListForm::BuiltIn(
            "list",
            ListNames {
                empty: "list_type_e",
                cons: "list_type_ne",
                head: "$ hd",
                tail: "$ tl",
            },
        ),
        is_totally_well_typed: false,
        is_acyclic: false,
        term_form: TermForm::Levels,
    },
    parsing: Parsing {
        algorithm: Algorithm::Predictive,
        lowers_first_word: true,
        failed_goal_is_near_miss: true,
    },
    layout: Layout {
        text: TextStyle::Bracketed,
        first_tag: 1,
        tags_empty_lists: false,
        tags_terms: false,
        lists_as_matrices: false,
        unfills: true,
        type_labels: &[("$ any", "ANY"), ("list", "LIST")],
        term_prefix: "",
        term_priority: 1200,
    },
};
