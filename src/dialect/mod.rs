//! The front ends, a folder for each dialect. Each implements [`crate::session::FrontEnd`].

mod gulp;
pub mod petfsg1;
pub mod petfsg2;
mod petfsg_symbols;
mod petfsg_values;
pub mod slot;
pub mod tdl;
pub mod trale;
mod type_tree;

use crate::session::FrontEnds;

/// All dialects. Of two that both take a file for theirs, the earlier gets it.
pub fn front_ends() -> FrontEnds {
    &[
        &petfsg1::Petfsg1,
        &gulp::Gulp,
        &trale::Trale,
        &petfsg2::Petfsg2,
        &slot::SlotGrammar,
        &tdl::Tdl,
    ]
}

/// The conventions of all typed dialects, for tests of the core.
#[cfg(any(test, feature = "fuzzing"))]
pub const CONVENTIONS: &[&crate::conventions::Conventions] = &[
    petfsg1::CONVENTIONS,
    petfsg2::CONVENTIONS,
    trale::CONVENTIONS,
    tdl::CONVENTIONS,
];

/// The files of a folder of the package, for [`crate::session::Name::project`].
macro_rules! project {
    ($folder:literal: $($name:literal),*) => {
        &[$(($name, include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/", $folder, "/", $name)))),*]
    };
}
use project;
