//! PETFSG-I (Dahllöf 1999), whose items are Prolog conditions on feature structures.

mod conventions;
mod equations;
mod items;

pub use conventions::CONVENTIONS;
pub use equations::{Mismatch, contradiction, equate};
pub use items::{Compiler, Evaluated, is_redefinable, root};

/// All the published listings read under this table.
pub const OPERATORS: &[(u16, &str, &str)] = &[
    (1150, "xfx", "where is_short_for is_pattern >>>"),
    (1100, "xfx", "===> ==>"),
    (700, "xfx", "=== denotes subsumes of_pattern"),
    (500, "xfx", "@"),
    (200, "fy", "<> $ ! ?"),
];
