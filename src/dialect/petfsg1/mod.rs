//! PETFSG-I (Dahllöf 1999), whose items are Prolog conditions on feature structures.

mod conventions;
mod equations;
mod front_end;
mod items;
mod lints;
mod loading;
mod print;
mod retracing;
mod variants;

pub use conventions::CONVENTIONS;
use equations::{Mismatch, contradiction, equate};
pub use front_end::Petfsg1;
pub use loading::{compile_petfsg1, is_compiling_petfsg1};

/// All the published listings read under this table.
pub const OPERATORS: &[(u16, &str, &str)] = &[
    (1150, "xfx", "where is_short_for is_pattern >>>"),
    (1100, "xfx", "===> ==>"),
    (700, "xfx", "=== denotes subsumes of_pattern"),
    (500, "xfx", "@"),
    (200, "fy", "<> $ ! ?"),
];
