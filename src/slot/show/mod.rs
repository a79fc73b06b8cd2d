//! Parse trees as text: the four displays, CoNLL-U, JSON and Prolog terms.

mod conllu;
mod data;
mod display;
pub(super) mod rows;

pub use conllu::conllu;
pub use data::{json, term};
pub use display::Shown;

use super::pieces::JOINED_PIECE;
use super::{Flags, Node, Parsed, Segment};

/// A tree as the flags have it displayed.
pub fn tree(node: &Node, segment: &Segment, flags: &Flags) -> String {
    Shown::of(node, flags).display(segment, flags)
}

impl Parsed {
    /// Why there is no complete analysis.
    pub fn reasons(&self) -> Vec<String> {
        let pieces = self
            .analyses
            .first()
            .map(|top| Vec::from_iter(top.right.iter().map(Node::brackets)).join(" + "));
        let is_one_phrase = |piece: &Node| {
            let nodes = piece.in_order();
            piece.features[0] != "incomplete"
                && nodes.iter().all(|(node, _)| node.slot != JOINED_PIECE)
        };
        let is_whole = self
            .analyses
            .first()
            .is_some_and(|top| matches!(&top.right[..], [piece] if is_one_phrase(piece)));
        let unknown = self
            .unknown_words
            .iter()
            .map(|word| format!("unknown word \"{word}\""));
        let pieces = pieces.map_or("there is nothing to parse".into(), |pieces| {
            format!("the longest pieces found: {pieces}")
        });
        unknown
            .chain([pieces])
            .chain(is_whole.then(|| {
                "it spans the sentence, but has an obligatory slot unfilled, or a rule refuses it as the top".into()
            }))
            .filter(|_| self.count == 0)
            .collect()
    }

    /// All that was kept of the analyses, each under its score, as `rec/1` and `petfsg parse` print them.
    pub fn text(&self, flags: &Flags) -> String {
        let mut text = match self.count {
            0 => format!("{}: no parse\n", self.segment.text),
            count => format!(
                "{}: {count} parse{}\n",
                self.segment.text,
                if count == 1 { "" } else { "s" }
            ),
        };
        text.extend(self.reasons().iter().map(|reason| format!("  {reason}\n")));
        for (analysis, number) in self.analyses.iter().zip(1..) {
            text += &if self.count == 0 {
                "\n".into()
            } else {
                format!(
                    "\nParse {number} of {}, score {:.2}\n",
                    self.count, analysis.score
                )
            };
            text += &tree(analysis, &self.segment, flags);
        }
        text
    }
}
