//! From a segment to its analyses.

use super::chart::Chart;
use super::filling::Scene;
use super::words::starters;
use super::{Flags, Grammar, Node, Segment, pieces};
use crate::solve::{Fault, Interrupt, Limit, Limits};
use crate::syntax::{Diagnostic, Span, abridged};

/// What came of a segment.
pub struct Parsed {
    pub segment: Segment,
    /// The best first. If nothing spans the segment, one analysis of its pieces.
    pub analyses: Vec<Node>,
    /// How many complete analyses there are.
    pub count: usize,
    pub unknown_words: Vec<String>,
    /// How many phrases were added to the chart.
    pub phrases: usize,
    /// Traces, and what rules printed.
    pub output: String,
    /// That the limit `trymax` was reached, so that analyses may be missing.
    pub warning: Option<Diagnostic>,
}

impl Grammar {
    /// Parses a segment, and keeps the best `most` analyses.
    pub fn parse(
        &self,
        segment: Segment,
        flags: &Flags,
        limits: Limits,
        interrupt: &Interrupt,
        most: usize,
    ) -> Result<Parsed, Fault> {
        let length = segment.words.len();
        let longest = flags.value("sentlenmax") as usize;
        let mut output = String::new();
        if length > longest {
            let error = Diagnostic::plain(format!(
                "Stopped at the limit of {longest} words in a segment."
            ));
            return Err(error
                .note("to raise it: +sentlenmax N in the shell, or --flag sentlenmax=N")
                .into());
        }
        limits.check(Limit::Words, length)?;
        let (starters, unknown_words) = starters(self, flags, &segment, &mut output);
        let scene = Scene::new(self, flags, &segment, starters, output);
        let mut chart = Chart::new(&scene, limits, interrupt);
        if flags.is_on("ltrace") {
            for starter in &scene.starters {
                scene.output.borrow_mut().push_str(&chart.drawn(starter));
            }
        }
        let mut analyses = Vec::new();
        let mut count = 0;
        if !flags.is_on("noparse") && length > 0 {
            let mut tops = chart.complete_analyses()?;
            tops.sort_by(|a, b| a.score.total_cmp(&b.score));
            (analyses, count) = (
                tops.iter()
                    .take(most.max(1))
                    .map(|top| Node::top(&self.features, top))
                    .collect(),
                tops.len(),
            );
            if count == 0 {
                let pieces = pieces::joined(&scene, pieces::best(&scene, &chart.cells));
                analyses.push(Node::incomplete(&self.features, &segment, &pieces));
            }
        }
        let phrases = chart.added;
        let warning = chart.is_cut_short.then(|| cut_short(&segment, flags));
        let output = scene.output.take();
        Ok(Parsed {
            warning,
            segment,
            analyses,
            count,
            unknown_words,
            phrases,
            output,
        })
    }
}

fn cut_short(segment: &Segment, flags: &Flags) -> Diagnostic {
    let most = flags.value("trymax");
    let message = format!(
        "Reached the limit of {most} attempts for the phrases that end at one word, so analyses may be missing."
    );
    Diagnostic::warning(Span::default(), message)
        .note("to raise it: +trymax N in the shell, or --flag trymax=N")
        .note(format!(
            "in the sentence \"{}\"",
            abridged(&segment.text, 80)
        ))
}
