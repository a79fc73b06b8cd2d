//! The files of a WordNet, as far as a lexicon needs them.

use crate::syntax::{Diagnostic, Source};
use std::collections::{BTreeMap, BTreeSet};

/// WordNet's parts of speech, as its files are named. A class is a place in this list.
pub const CLASSES: [&str; 4] = ["noun", "verb", "adj", "adv"];
pub const NOUN: usize = 0;
pub const VERB: usize = 1;

/// A word in one part of speech.
#[derive(Default)]
pub struct Usage {
    /// For each lexicographer's file, the number of the word's senses in it and of their tagged occurrences.
    pub weights: BTreeMap<u32, u64>,
    /// Whether it occurs in the tagged texts at all.
    pub is_attested: bool,
    /// The numbers of its verb frames.
    pub frames: BTreeSet<u32>,
    /// The forms in the list of exceptions.
    pub forms: BTreeSet<String>,
}

/// What has been read of a WordNet.
#[derive(Default)]
pub struct Database {
    /// By spelling and class. The words of a phrase are joined by `_`.
    pub words: BTreeMap<(String, usize), Usage>,
    /// The notice at the top of the first data file.
    pub licence: Vec<String>,
}

/// Hands each line that is not blank to `take`, which gives nothing if it is not `what` it should be.
fn each_line(
    source: Source,
    what: &str,
    mut take: impl FnMut(&str) -> Option<()>,
) -> Result<(), Diagnostic> {
    let mut start = 0;
    for line in source.text().split('\n') {
        if !line.trim().is_empty() && take(line.trim_end()).is_none() {
            let message = format!("This is not {what} in WordNet's format.");
            return Err(Diagnostic::error(source.span(start, start), message));
        }
        start += line.len() + 1;
    }
    Ok(())
}

impl Database {
    /// Takes in a file such as `data.noun`.
    pub fn add_synsets(&mut self, source: Source, class: usize) -> Result<(), Diagnostic> {
        let is_first = self.licence.is_empty();
        each_line(source, "a synset", |line| {
            let Some(notice) = line.strip_prefix("  ") else {
                return self.add_synset(line, class);
            };
            if is_first {
                let text = notice.trim_start_matches(|c: char| c.is_ascii_digit());
                self.licence.push(text.trim().into());
            }
            Some(())
        })
    }

    /// The fields are: offset, file, type, the words, the pointers, and for a verb the frames.
    fn add_synset(&mut self, line: &str, class: usize) -> Option<()> {
        let mut fields = line.split(' ');
        let file = fields.nth(1)?.parse().ok()?;
        let mut words = Vec::new();
        for _ in 0..u8::from_str_radix(fields.nth(1)?, 16).ok()? {
            // An adjective may be marked for its position, as in `galore(ip)`.
            words.push(fields.next()?.split('(').next()?);
            fields.next()?;
        }
        for _ in 0..fields.next()?.parse::<u16>().ok()? {
            fields.nth(3)?;
        }
        let mut frames = Vec::new();
        if class == VERB {
            for _ in 0..fields.next()?.parse::<u8>().ok()? {
                let frame: u32 = fields.nth(1)?.parse().ok()?;
                frames.push((frame, usize::from_str_radix(fields.next()?, 16).ok()?));
            }
        }
        if fields.next()? != "|" {
            return None;
        }
        for (word, number) in words.into_iter().zip(1..) {
            let usage = self.words.entry((word.into(), class)).or_default();
            *usage.weights.entry(file).or_default() += 1;
            for (frame, owner) in &frames {
                if *owner == 0 || *owner == number {
                    usage.frames.insert(*frame);
                }
            }
        }
        Some(())
    }

    /// Takes in a file such as `noun.exc`, after the synsets. It may name words that they lack.
    pub fn add_exceptions(&mut self, source: Source, class: usize) -> Result<(), Diagnostic> {
        each_line(source, "a form with its lemmas", |line| {
            let (form, lemmas) = line.split_once(' ')?;
            for lemma in lemmas.split(' ').filter(|lemma| *lemma != form) {
                if let Some(usage) = self.words.get_mut(&(lemma.into(), class)) {
                    usage.forms.insert(form.into());
                }
            }
            Some(())
        })
    }

    /// Takes in `cntlist.rev`, after the synsets. A line is `lemma%type:file:... sense count`.
    pub fn add_counts(&mut self, source: Source) -> Result<(), Diagnostic> {
        each_line(source, "a sense with its count", |line| {
            let (lemma, rest) = line.split_once('%')?;
            let mut key = rest.split(':');
            let class = match key.next()?.parse::<usize>().ok()? {
                5 => 2,
                kind => kind.checked_sub(1)?,
            };
            let file = key.next()?.parse().ok()?;
            let count: u32 = rest.split(' ').nth(2)?.parse().ok()?;
            if let Some(usage) = self.words.get_mut(&(lemma.into(), class))
                && let Some(weight) = usage.weights.get_mut(&file)
            {
                *weight += u64::from(count);
                usage.is_attested |= count > 0;
            }
            Some(())
        })
    }
}

impl Usage {
    /// How much the word is used in this part of speech.
    pub fn weight(&self) -> u64 {
        self.weights.values().sum()
    }

    /// The lexicographer's file that has more than half of the weight, if one has.
    pub fn main_file(&self) -> Option<u32> {
        let mut files = self.weights.iter();
        let (file, _) = files.find(|(_, weight)| **weight * 2 > self.weight())?;
        Some(*file)
    }
}
