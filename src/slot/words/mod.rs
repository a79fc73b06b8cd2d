//! From text to starter phrases: segments, tokens, the lexicon and morphology. `docs/slot.md` has the formats.

mod compounds;
mod guesses;
mod lexicon;
mod morphology;
mod segment;
mod shapes;
mod spelling;
mod starters;
#[cfg(test)]
mod tests;
mod tokens;
pub mod wordnet;

pub use lexicon::Lexicon;
pub use morphology::Morphology;
pub use segment::{Role, Segment, segments};
pub use starters::{promoted, starters};
