//! Words that are joined by hyphens, which the parser gets as one multiword.

use super::lexicon::Sense;
use super::{Role, Segment};
use crate::slot::Grammar;
use crate::slot::phrase::{Head, Phrase};
use std::ops::Range;

/// The runs of words, counted from 0, that hyphens join. A slash joins two conjunctions.
/// `senses` has the starters of each word.
pub fn runs(grammar: &Grammar, segment: &Segment, senses: &[Vec<Phrase>]) -> Vec<Range<usize>> {
    let conj = grammar.features.own("conj");
    let is_conjunction = |index: usize| senses[index].iter().any(|phrase| phrase.pos == conj);
    let mut found: Vec<Range<usize>> = Vec::new();
    for three in segment.tokens.windows(3) {
        let (Role::Word(next), Role::Word(_)) = (three[0].role, three[2].role) else {
            continue;
        };
        let joins = match &*three[1].form {
            "-" | "‐" | "‑" => true,
            "/" => is_conjunction(next - 1) && is_conjunction(next),
            _ => false,
        };
        if !joins || !three[0].after.is_empty() || !three[1].after.is_empty() {
            continue;
        }
        match found.last_mut() {
            Some(run) if run.end == next => run.end += 1,
            _ => found.push(next - 1..next + 1),
        }
    }
    found
}

/// A run as it is written.
pub fn written(segment: &Segment, run: &Range<usize>) -> String {
    let mut text = segment.words[run.start].clone();
    for index in run.start + 1..run.end {
        text.extend(segment.marks(index).iter().map(|mark| mark.spaced.as_str()));
        text += &segment.words[index];
    }
    text
}

/// The starters of a run. `listed` are the senses that the lexicon has for the whole.
pub fn starters(
    grammar: &Grammar,
    segment: &Segment,
    run: &Range<usize>,
    senses: &[Vec<Phrase>],
    listed: &[Sense],
) -> Vec<Phrase> {
    let guesses = &grammar.morphology.guesses;
    let is_tail = |index: &usize| {
        let mut own = senses[*index].iter();
        own.any(|phrase| !phrase.features.is_disjoint(&guesses.tail))
    };
    // Counted from 1, the head has the number that the word after it has from 0.
    let number = (run.start + 1..run.end).find(is_tail).unwrap_or(run.end);
    let word = written(segment, run);
    let head = Head {
        word: word.as_str().into(),
        cite: segment.words[number - 1].as_str().into(),
        sense: format!("{word}1").into(),
        number,
        left: run.start,
        right: run.end,
        frame: Vec::new(),
        governs_host: false,
    };
    let of_sense = |sense: &Sense| {
        let head = Head {
            frame: sense.frame.clone(),
            ..head.clone()
        };
        Phrase::starter(head, sense.pos, sense.features.clone(), sense.score)
    };
    if !listed.is_empty() {
        return listed.iter().map(of_sense).collect();
    }
    let mut found = Vec::new();
    for own in &senses[number - 1] {
        if own.right - own.left == 1 {
            let head = Head {
                cite: own.head.cite.clone(),
                sense: own.head.sense.clone(),
                frame: own.head.frame.clone(),
                ..head.clone()
            };
            let features = own.features.clone();
            found.push(Phrase::starter(head, own.pos, features, own.score));
        }
    }
    for sense in &guesses.compound {
        if found.iter().all(|phrase| phrase.pos != sense.pos) {
            found.push(of_sense(sense));
        }
    }
    found
}
