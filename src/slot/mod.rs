//! Slot Grammar (McCord): parsing as the filling of slots, with a chart of its own.

mod analysis;
mod candidates;
mod chart;
mod features;
mod filling;
mod flags;
mod grammar;
mod notation;
mod parser;
mod phrase;
mod pieces;
mod pruning;
mod rules;
pub mod show;
mod ud;
mod words;

pub use analysis::Node;
pub use flags::Flags;
pub use grammar::{Grammar, is_grammar_file};
pub use parser::Parsed;
pub use ud::Converter;
pub use words::{Role, Segment, segments, wordnet};
