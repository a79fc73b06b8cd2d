//! From text to starter phrases: segments, tokens, the lexicon and morphology. `docs/slot.md` has the formats.

mod lexicon;
mod morphology;
mod segment;
mod starters;

pub use lexicon::Lexicon;
pub use morphology::Morphology;
pub use segment::{Segment, segments, without_tags};
pub use starters::{promoted, starters};
