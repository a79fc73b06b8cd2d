//! Morpholexical analysis: the one-word phrases of a segment.

use super::Segment;
use super::lexicon::Sense;
use crate::slot::features::FeatureSet;
use crate::slot::phrase::{Head, Phrase, Slot};
use crate::slot::{Flags, Grammar};
use std::rc::Rc;

/// What a sense with subject areas gains if one of them is active, and loses if not.
const SUBJECT_AREA_WEIGHT: f64 = 1.0;
/// How many clitics one word may have.
const MOST_CLITICS: usize = 4;

struct Analyser<'a> {
    grammar: &'a Grammar,
    flags: &'a Flags,
    segment: &'a Segment,
    trace: &'a mut String,
}

/// The starter phrases, and the words that had to be guessed.
pub fn starters(
    grammar: &Grammar,
    flags: &Flags,
    segment: &Segment,
    trace: &mut String,
) -> (Vec<Rc<Phrase>>, Vec<String>) {
    let mut analyser = Analyser {
        grammar,
        flags,
        segment,
        trace,
    };
    let mut found = Vec::new();
    let mut unknown = Vec::new();
    for (word, number) in segment.words.iter().zip(1..) {
        let mut phrases = analyser.with_clitics(word, number, 0);
        if phrases.iter().all(|phrase| phrase.right - phrase.left > 1) {
            let guessed = |sense: &Sense| Sense {
                cite: word.as_str().into(),
                name: format!("{word}1").into(),
                index: 0,
                ..sense.clone()
            };
            phrases.extend(
                grammar
                    .morphology
                    .guess(word)
                    .filter_map(|sense| analyser.phrase(&guessed(sense), word, number)),
            );
            unknown.push(number);
        }
        found.extend(phrases.into_iter().map(Rc::new));
    }
    let is_in_multiword = |number: usize| {
        found.iter().any(|phrase| {
            phrase.right - phrase.left > 1 && (phrase.left + 1..=phrase.right).contains(&number)
        })
    };
    let unknown = unknown
        .into_iter()
        .filter(|number| !is_in_multiword(*number))
        .map(|number| segment.words[number - 1].clone())
        .collect();
    (found, unknown)
}

/// The conjunction that a punctuation symbol at an interstice is promoted to.
pub fn promoted(grammar: &Grammar, flags: &Flags, symbol: &str, interstice: usize) -> Phrase {
    let slot = |name: &str| {
        Rc::new(Slot {
            name: name.into(),
            options: grammar.morphology.options_of(name),
            is_obligatory: true,
        })
    };
    let word = Rc::<str>::from(symbol);
    let number = interstice + flags.value("sentlenmax") as usize;
    let frame = vec![slot("lconj"), slot("rconj")];
    let head = Head {
        cite: word.clone(),
        sense: word.clone(),
        word,
        number,
        left: interstice,
        right: interstice,
        frame,
        governs_host: false,
    };
    Phrase::starter(
        head,
        grammar.features.own("conj"),
        FeatureSet::from_iter((symbol == ",").then(|| grammar.features.own("comcord"))),
        0.0,
    )
}

impl Analyser<'_> {
    /// The senses of a form, each with the features that the form gives it.
    fn senses(&mut self, word: &str) -> Vec<Sense> {
        let lexicon = &self.grammar.lexicon;
        let affixes = &self.grammar.morphology.affixes;
        let mut found = Vec::new();
        let of = |lemma: &str| lexicon.senses.get(lemma).into_iter().flatten();
        let inflected = |sense: &Sense, features: &FeatureSet| Sense {
            features: &sense.features | features,
            ..sense.clone()
        };
        for form in indexmap::IndexSet::from([word.to_string(), word.to_lowercase()]) {
            let has_base_rule = |sense: &Sense| {
                affixes
                    .iter()
                    .any(|affix| affix.spelling[0].is_empty() && affix.suits(sense))
            };
            found.extend(of(&form).filter(|sense| !has_base_rule(sense)).cloned());
            for irregular in lexicon.irregular.get(&*form).into_iter().flatten() {
                found.extend(
                    of(&irregular.lemma)
                        .filter(|sense| sense.pos == irregular.pos)
                        .map(|sense| inflected(sense, &irregular.features)),
                );
            }
            for affix in affixes
                .iter()
                .filter(|affix| affix.derives.is_none() || self.flags.is_on("derivmorph"))
            {
                let (Some(lemma), before) = (affix.lemma(&form), found.len()) else {
                    continue;
                };
                let is_same = |(pos, features): &(usize, FeatureSet)| {
                    *pos == affix.pos && features.ones().eq(affix.features.ones())
                };
                if affix.spelling[0].is_empty()
                    || !lexicon
                        .blocked
                        .get(&*lemma)
                        .is_some_and(|forms| forms.iter().any(is_same))
                {
                    found.extend(of(&lemma).filter(|sense| affix.suits(sense)).map(|sense| {
                        let sense = Sense {
                            score: sense.score + affix.score,
                            ..inflected(sense, &affix.features)
                        };
                        let derived = |pos| Sense {
                            pos,
                            features: affix.features.clone(),
                            frame: self.grammar.morphology.frame_of(pos).collect(),
                            ..sense.clone()
                        };
                        affix
                            .derives
                            .filter(|pos| *pos != sense.pos)
                            .map_or_else(|| sense.clone(), derived)
                    }));
                }
                if !affix.spelling[0].is_empty()
                    && (self.flags.is_on("aotrace")
                        || self.flags.is_on("wstrace") && found.len() > before)
                {
                    *self.trace += &format!(
                        "{form} = {lemma} + {}: {} found\n",
                        affix.spelling[0],
                        found.len() - before
                    );
                }
            }
        }
        found
    }

    /// The phrase for a sense whose head is the word with this number, unless the rest of a multiword is missing.
    fn phrase(&self, sense: &Sense, word: &str, number: usize) -> Option<Phrase> {
        let parts: Vec<&str> = sense.cite.split(' ').collect();
        let left = (number - 1).checked_sub(sense.index)?;
        let right = number - 1 - sense.index + parts.len();
        let words = self.segment.words.get(left..right)?;
        let is_there = words
            .iter()
            .zip(&parts)
            .enumerate()
            .all(|(place, (word, part))| {
                place == sense.index || word == part || word.to_lowercase() == *part
            });
        let is_active = sense.subject_areas.iter().any(|area| {
            self.flags
                .subject_areas
                .iter()
                .any(|active| **area == *active)
        });
        let weight = if is_active {
            -SUBJECT_AREA_WEIGHT
        } else if sense.subject_areas.is_empty() {
            0.0
        } else {
            SUBJECT_AREA_WEIGHT
        };
        let word = if parts.len() > 1 {
            words.join(" ").into()
        } else {
            word.into()
        };
        let head = Head {
            word,
            cite: sense.cite.clone(),
            sense: sense.name.clone(),
            number,
            left,
            right,
            frame: sense.frame.clone(),
            governs_host: false,
        };
        (is_there && (left + 1..right).all(|inside| self.segment.marks(inside).is_empty())).then(
            || {
                Phrase::starter(
                    head,
                    sense.pos,
                    sense.features.clone(),
                    sense.score + weight,
                )
            },
        )
    }

    fn plain(&mut self, word: &str, number: usize) -> Vec<Phrase> {
        self.senses(word)
            .iter()
            .filter_map(|sense| self.phrase(sense, word, number))
            .collect()
    }

    /// The phrases of a word, with and without clitics. `outer` clitics have been taken off already.
    fn with_clitics(&mut self, word: &str, number: usize, outer: usize) -> Vec<Phrase> {
        let mut found = self.plain(word, number);
        let grammar = self.grammar;
        for (side, clitics) in grammar
            .morphology
            .clitics
            .iter()
            .enumerate()
            .filter(|_| outer < MOST_CLITICS)
        {
            for clitic in clitics {
                let at = if side == 0 {
                    clitic.form.len()
                } else {
                    word.len().saturating_sub(clitic.form.len())
                };
                let Some((start, end)) = word
                    .split_at_checked(at)
                    .filter(|(start, end)| !start.is_empty() && !end.is_empty())
                else {
                    continue;
                };
                let (written, host) = if side == 0 {
                    (start, end)
                } else {
                    (end, start)
                };
                // Enclitics are taken off last, so that each word is cut up in one order only.
                let hosts = if written.to_lowercase() == *clitic.form {
                    self.with_clitics(host, number, outer + 1)
                } else {
                    continue;
                };
                for own in self.plain(written, number) {
                    let number = number + (outer + 2) * self.flags.value("sentlenmax") as usize;
                    let head = Head {
                        number,
                        governs_host: clitic.governs_host,
                        ..(*own.head).clone()
                    };
                    let own = Rc::new(Phrase::starter(head, own.pos, own.features, own.score));
                    for mut host in hosts
                        .iter()
                        .filter(|host| side == 0 || host.clitics[0].is_empty())
                        .cloned()
                    {
                        host.clitics[side].insert(0, own.clone());
                        found.push(host);
                    }
                }
            }
        }
        found
    }
}
