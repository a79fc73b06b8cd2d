//! What the core must know of ALE and TRALE.

use crate::conventions::{
    Algorithm, Conventions, Layout, ListForm, ListNames, Parsing, TermForm, TextStyle, Typing,
};

/// The conventions of ALE and TRALE.
pub const CONVENTIONS: &Conventions = &Conventions {
    name: "trale",
    types: Typing {
        top: "bot",
        top_is_declared: true,
        term_type: "a_",
        lists: ListForm::Declared(ListNames {
            empty: "e_list",
            cons: "ne_list",
            head: "hd",
            tail: "tl",
        }),
        is_totally_well_typed: true,
        is_acyclic: false,
        term_form: TermForm::IdentifiedPairs,
    },
    parsing: Parsing {
        algorithm: Algorithm::BottomUp,
        lowers_first_word: false,
        failed_goal_is_near_miss: false,
    },
    layout: Layout {
        text: TextStyle::Indented,
        first_tag: 0,
        tags_empty_lists: true,
        tags_terms: true,
        lists_as_matrices: true,
        unfills: true,
        type_labels: &[],
        term_prefix: "a_ ",
        term_priority: 374,
    },
};
