//! Morpholexical analysis: the one-word phrases of a segment.

use super::guesses::Occurrence;
use super::lexicon::Sense;
use super::{Segment, compounds, shapes};
use crate::slot::features::FeatureSet;
use crate::slot::phrase::{Head, Phrase, Slot};
use crate::slot::{Flags, Grammar};
use std::rc::Rc;

/// What a sense with subject areas gains if one of them is active, and loses if not.
const SUBJECT_AREA_WEIGHT: f64 = 1.0;
/// What is added to a guess that takes no notice of a word's capitals.
const OTHER_CASE: f64 = 0.2;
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
    let mut senses = Vec::new();
    let mut unknown = Vec::new();
    for number in 1..=segment.words.len() {
        let mut phrases = analyser.listed(number);
        if !phrases.iter().any(is_one_word) {
            unknown.push(number);
        }
        phrases.extend(analyser.guessed(number, &phrases));
        senses.push(phrases);
    }
    let mut joined = Vec::new();
    if !grammar.morphology.guesses.compound.is_empty() {
        joined = compounds::runs(grammar, segment, &senses);
    }
    for run in joined {
        let mut listed = analyser.senses(&compounds::written(segment, &run));
        listed.retain(|sense| !sense.cite.contains(' '));
        let whole = compounds::starters(grammar, segment, &run, &senses, &listed);
        senses[run.clone()].fill(Vec::new());
        senses[run.start] = whole;
    }
    let found = Vec::from_iter(senses.into_iter().flatten().map(Rc::new));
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

/// The senses of a form, whatever stands around it.
pub fn senses_of(grammar: &Grammar, flags: &Flags, form: &str) -> Vec<Sense> {
    let mut analyser = Analyser {
        grammar,
        flags,
        segment: &Segment::default(),
        trace: &mut String::new(),
    };
    analyser.senses(form)
}

fn is_one_word(phrase: &Phrase) -> bool {
    phrase.right - phrase.left == 1
}

/// A word with each letter that comes three or more times in a row cut down to `most`.
fn unstretched(word: &str, most: usize) -> String {
    let mut short = String::new();
    for run in Vec::from_iter(word.chars()).chunk_by(|a, b| a == b) {
        let is_stretched = run.len() > 2 && run[0].is_lowercase();
        short.extend(if is_stretched { &run[..most] } else { run });
    }
    short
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
    /// The phrases that the lexicon gives a word: as it is spelled, or else in the first other spelling that has any.
    fn listed(&mut self, number: usize) -> Vec<Phrase> {
        let word = &self.segment.readings[number - 1];
        let spelling = &self.grammar.morphology.spelling;
        let mut found = self.with_clitics(word, number, 0);
        for variant in spelling
            .variants
            .get(&word.to_lowercase())
            .into_iter()
            .flatten()
        {
            found.extend(self.respelled(variant, "", number));
        }
        if found.iter().any(is_one_word) {
            return found;
        }
        for (prefix, other) in self.other_spellings(word) {
            found.extend(self.respelled(&other, prefix, number));
            if found.iter().any(is_one_word) {
                break;
            }
        }
        found
    }

    /// What else a word may be listed as, each with the prefix that has been taken off.
    fn other_spellings<'w>(&self, word: &'w str) -> Vec<(&'w str, String)> {
        let spelling = &self.grammar.morphology.spelling;
        let lower = word.to_lowercase();
        let mut others = Vec::new();
        if spelling.has("anycase") {
            let (first, rest) = lower.split_at(lower.ceil_char_boundary(1));
            others.push(("", first.to_uppercase() + rest));
            others.push(("", word.to_uppercase()));
        }
        if spelling.abbreviations.contains(&format!("{lower}.")) {
            others.push(("", format!("{word}.")));
        }
        if spelling.abbreviations.contains(&lower) || spelling.has("initials") && word.len() > 2 {
            others.extend(word.strip_suffix('.').map(|stem| ("", stem.into())));
        }
        if spelling.has("stretched") {
            others.extend([2, 1].map(|most| ("", unstretched(word, most))));
        }
        if let Some((prefix, stem)) = word.split_once('-')
            && spelling.bound.contains(&prefix.to_lowercase())
        {
            others.push(("", format!("{prefix}{stem}")));
            others.push((&word[..=prefix.len()], stem.into()));
        }
        let mut tried = vec![word.to_string(), lower];
        others.retain(|(_, other)| {
            let is_new = !tried.contains(other);
            tried.push(other.clone());
            is_new
        });
        others
    }

    /// The phrases of a word that is looked up as `other`. Their lemmas get the prefix.
    fn respelled(&mut self, other: &str, prefix: &str, number: usize) -> Vec<Phrase> {
        let word = &self.segment.words[number - 1];
        let mut found = Vec::new();
        for mut sense in self.senses(other) {
            if !prefix.is_empty() {
                sense.cite = format!("{}{}", prefix.to_lowercase(), sense.cite).into();
                sense.name = format!("{}{}", prefix.to_lowercase(), sense.name).into();
            }
            found.extend(self.phrase(&sense, word, number));
        }
        found
    }

    /// The phrases that are guessed for a word, beside those that are `listed`.
    fn guessed(&self, number: usize, listed: &[Phrase]) -> Vec<Phrase> {
        let Analyser {
            segment, grammar, ..
        } = self;
        let spelling = &grammar.morphology.spelling;
        let word = &segment.words[number - 1];
        let known = listed
            .iter()
            .filter(|phrase| is_one_word(phrase))
            .map(|phrase| phrase.features.clone())
            .reduce(|all, own| &all | &own);
        let opens = |symbol: &str| matches!(symbol, "." | "?" | "!" | ":" | "\"" | "“");
        let is_inner = number > 1
            && !segment
                .marks(number - 1)
                .iter()
                .any(|mark| opens(&mark.symbol));
        let guesses = |word: &str| {
            let occurrence = Occurrence {
                word,
                is_inner,
                follows_number: number > 1 && shapes::number(&segment.words[number - 2]).is_some(),
                known: known.as_ref(),
            };
            grammar.morphology.guesses.of(&occurrence, spelling)
        };
        let own = guesses(word);
        let mut senses = own.to_vec();
        // Capitals say little in a text that has nothing else, or at the start, unless a name may go on.
        let next = segment.words.get(number);
        let may_be_name = is_inner || next.is_some_and(|next| next.starts_with(char::is_uppercase));
        let is_shouted = !segment.text.contains(char::is_lowercase);
        if spelling.has("anycase") && (!may_be_name || is_shouted) {
            let lower = guesses(&word.to_lowercase());
            if known.is_some() && is_shouted {
                senses = lower.to_vec();
            } else if known.is_none() && !std::ptr::eq(own, lower) {
                senses.extend(lower.iter().map(|sense| Sense {
                    score: sense.score + OTHER_CASE,
                    ..sense.clone()
                }));
            }
        }
        let phrase = |sense: Sense| {
            let sense = Sense {
                cite: word.as_str().into(),
                name: format!("{word}1").into(),
                index: 0,
                ..sense
            };
            self.phrase(&sense, word, number)
        };
        senses.into_iter().filter_map(phrase).collect()
    }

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
        let is_any_case = self.grammar.morphology.spelling.has("anycase");
        let is_there = self.segment.readings[left..right]
            .iter()
            .zip(&parts)
            .enumerate()
            .all(|(place, (word, part))| {
                place == sense.index
                    || word == part
                    || word.to_lowercase() == *part
                    || is_any_case && word.eq_ignore_ascii_case(part)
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
        } else if word == self.segment.readings[number - 1] {
            words[0].as_str().into()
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
