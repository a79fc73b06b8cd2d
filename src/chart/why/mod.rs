//! Why a sentence has no parse, or more than one.
//!
//! A *repair* is a parse of the whole sentence in which a few clashes are *waived*. [`lenient`] finds
//! repairs, with the fewest waivers first. [`replay`] then goes over their steps once more with a
//! trace, which tells where the clashing values were written. [`causes`] ranks them by that: a clash
//! between two words' own values is the likeliest. [`forms`] tries other forms of the words, and
//! [`edits`] the sentence with a word left out,
//! moved or added. If nothing helps, [`miss`] names the single rule that came nearest.

mod ambiguity;
mod budget;
mod causes;
mod diagnosis;
mod edits;
mod forms;
mod lenient;
mod miss;
mod replay;
mod sides;

pub use ambiguity::differences;
pub use causes::Search;
pub use diagnosis::{Diagnosis, Statement};
pub use replay::{Blame, Replay};
pub use sides::Side;
