//! TDL, the language of the DELPH-IN grammars, under an ACE configuration or an LKB script.

mod ace;
mod cached;
mod compiler;
mod definitions;
mod descriptions;
mod front_end;
mod instances;
mod labels;
mod lexicon;
mod lkb;
mod mrs;
pub mod reader;
mod repp;
mod retracing;
mod settings;
mod spelling;
mod symbols;
mod syntax;
mod types;
mod variants;
mod vpm;

pub use front_end::Tdl;

use crate::conventions::{
    Algorithm, Conventions, Layout, ListForm, ListNames, Parsing, TermForm, TextStyle, Typing,
};

/// The conventions of TDL. A string is a term of the built-in type, which lies below the grammar's `string`.
pub const CONVENTIONS: &Conventions = &Conventions {
    name: "tdl",
    types: Typing {
        top: "*top*",
        top_is_declared: true,
        term_type: "$string",
        lists: ListForm::Declared(ListNames {
            empty: "*null*",
            cons: "*cons*",
            head: "first",
            tail: "rest",
        }),
        is_totally_well_typed: true,
        is_acyclic: true,
        term_form: TermForm::IdentifiedPairs,
    },
    parsing: Parsing {
        algorithm: Algorithm::BottomUp,
        lowers_first_word: false,
        failed_goal_is_near_miss: false,
    },
    layout: Layout {
        text: TextStyle::Indented,
        first_tag: 1,
        tags_empty_lists: true,
        tags_terms: true,
        lists_as_matrices: false,
        unfills: true,
        type_labels: &[],
        term_prefix: "",
        term_priority: 999,
    },
};
