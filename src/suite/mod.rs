//! Test suites: reading items, running them, keeping the results, and saying what came of it.

mod beside;
mod commands;
mod compare;
mod item;
mod junit;
mod lookahead;
mod meanings;
mod own_parser;
mod profile;
mod program;
mod read;
mod record;
mod report;
mod run;
mod suspects;
mod usage;

pub use beside::suite_beside;
pub use commands::BUILTINS;
pub use compare::compare;
pub use item::{Expectation, Item, Selection};
pub use junit::Junit;
pub use profile::{Profile, Run, Writer, is_profile, merge};
pub use read::read_suites;
#[cfg(feature = "fuzzing")]
pub use read::table::items as table_items;
pub use record::{Analysis, Record};
pub use report::Report;
pub use run::Runner;
pub use suspects::Suspects;
pub use usage::Usage;
