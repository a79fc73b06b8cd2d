//! What holds for whole classes of words: usual slots, affixes, clitics, and guesses.

use super::guesses::{Condition, Guesses};
use super::lexicon::{Sense, options_in, pos_of, slot_of};
use super::spelling::{self, Spelling};
use super::wordnet::{Mapping, Rule};
use crate::slot::features::{Feature, FeatureSet, Features};
use crate::slot::notation::{Entry, Form, atoms};
use crate::slot::phrase::{Slot, SlotOption};
use crate::syntax::Diagnostic;
use rustc_hash::FxHashMap;
use std::rc::Rc;

const KINDS: [&str; 12] = [
    "options",
    "frame",
    "base",
    "suffix",
    "prefix",
    "split",
    "proclitic",
    "enclitic",
    "guess",
    "compound",
    "tail",
    "wordnet",
];

/// A rule that relates a form to a lemma. One for base forms has no affix.
#[derive(Default)]
pub struct Affix {
    pub pos: Feature,
    is_prefix: bool,
    /// What the form has, and what the lemma has in its place; `=` is for a doubled letter.
    pub spelling: [Rc<str>; 2],
    pub features: FeatureSet,
    required: FeatureSet,
    excluded: FeatureSet,
    /// The part of speech that a derivation gives.
    pub derives: Option<Feature>,
    pub score: f64,
}

/// A word that is written as one with its host.
pub struct Clitic {
    pub form: Rc<str>,
    pub governs_host: bool,
}

/// The entries of the `.morph` files.
#[derive(Default)]
pub struct Morphology {
    options: FxHashMap<Rc<str>, Vec<SlotOption>>,
    frames: Vec<(Feature, Rc<Slot>)>,
    pub affixes: Vec<Affix>,
    /// Endings that are words of their own, such as `n't`.
    pub contractions: Vec<Rc<str>>,
    /// Proclitics and enclitics.
    pub clitics: [Vec<Clitic>; 2],
    pub guesses: Guesses,
    pub spelling: Spelling,
    pub wordnet: Mapping,
}

impl Affix {
    /// The lemma that `form` would be of.
    pub fn lemma(&self, form: &str) -> Option<String> {
        let [outer, inner] = self.spelling.each_ref().map(|part| &**part);
        let stem = if self.is_prefix {
            form.strip_prefix(outer)
        } else {
            form.strip_suffix(outer)
        }?;
        match inner {
            _ if stem.is_empty() => None,
            "=" => stem
                .chars()
                .next_back()
                .and_then(|last| {
                    stem.strip_suffix(last)
                        .filter(|single| single.ends_with(last))
                })
                .map(String::from),
            _ if self.is_prefix => Some(format!("{inner}{stem}")),
            _ => Some(format!("{stem}{inner}")),
        }
    }

    /// Whether the rule is for this sense.
    pub fn suits(&self, sense: &Sense) -> bool {
        self.pos == sense.pos
            && self.required.is_subset(&sense.features)
            && self.excluded.is_disjoint(&sense.features)
    }

    fn read(
        kind: &str,
        pos: &Form,
        mut parts: &[Form],
        features: &Features,
    ) -> Result<Affix, Diagnostic> {
        let mut affix = Affix {
            pos: pos_of(pos)?,
            is_prefix: kind == "prefix",
            ..Affix::default()
        };
        if kind != "base" {
            let spelling;
            (spelling, parts) = parts.split_first().ok_or_else(|| {
                pos.error("The affix must follow, as in: suffix < noun (ies y) pl.")
            })?;
            affix.spelling = [
                spelling.call().0.into(),
                atoms(spelling.call().1)?.concat().into(),
            ];
        }
        let set = |forms: &[Form]| {
            forms
                .iter()
                .map(|form| features.known(form))
                .collect::<Result<FeatureSet, _>>()
        };
        for part in parts {
            match part.call() {
                _ if part.items.is_none() => affix.features.grow_and_insert(features.known(part)?),
                ("if", forms) => affix.required = set(forms)?,
                ("unless", forms) => affix.excluded = set(forms)?,
                ("as", [pos]) => affix.derives = Some(pos_of(pos)?),
                ("ev", [score]) => affix.score = score.number()?,
                _ => {
                    return Err(part.error(
                        "Beside features, an affix rule may have (if ...), (unless ...), (as POS) and (ev N).",
                    ));
                }
            }
        }
        Ok(affix)
    }
}

impl Morphology {
    /// Takes in an entry.
    pub fn add(&mut self, entry: &Entry, features: &mut Features) -> Result<(), Diagnostic> {
        let kind = &*entry.head[0].text;
        for body in &entry.bodies {
            let (first, rest) = body.split_first().ok_or_else(|| {
                Diagnostic::error(entry.span, "Nothing follows the < of this entry.")
            })?;
            match kind {
                "options" => {
                    let slot = slot_of(first, self)?.ok_or_else(|| {
                        first.error(format!("Unknown slot ({}).", first.span.text()))
                    })?;
                    self.options.insert(slot.name, options_in(rest)?);
                }
                "frame" => {
                    for form in rest {
                        let slot = slot_of(form, self)?.ok_or_else(|| {
                            form.error(format!("Unknown slot ({}).", form.call().0))
                        })?;
                        self.frames.push((pos_of(first)?, Rc::new(slot)));
                    }
                }
                "base" | "suffix" | "prefix" => {
                    self.affixes.push(Affix::read(kind, first, rest, features)?)
                }
                "split" => self.contractions.extend(atoms(body)?),
                "proclitic" | "enclitic" => {
                    let clitic = |form: &Form| Clitic {
                        form: form.call().0.into(),
                        governs_host: form.call().1.iter().any(|mark| &*mark.text == "head"),
                    };
                    self.clitics[usize::from(kind == "enclitic")].extend(
                        body.iter()
                            .map(clitic)
                            .filter(|clitic| !clitic.form.is_empty()),
                    );
                }
                "guess" => {
                    let condition = Condition::read(first, features)?;
                    let sense = Sense::read(rest, first.span, self, features)?;
                    self.guesses.add(condition, sense);
                }
                "compound" => {
                    let sense = Sense::read(body, first.span, self, features)?;
                    self.guesses.compound.push(sense);
                }
                "tail" => {
                    for form in body {
                        self.guesses.tail.grow_and_insert(features.known(form)?);
                    }
                }
                "wordnet" => {
                    let rule = Rule::read(first, rest, self, features)?;
                    self.wordnet.0.push(rule);
                }
                _ if spelling::KINDS.contains(&kind) => {
                    for form in body {
                        self.spelling.add(kind, form)?;
                    }
                }
                _ => break,
            }
        }
        let kinds = [&KINDS[..], &spelling::KINDS].concat();
        let unknown = || {
            entry.head[0]
                .error(format!(
                    "An entry here is one of {}, then <, then its parts.",
                    kinds.join(", ")
                ))
                .suggest(kind, kinds.iter().copied())
        };
        (kinds.contains(&kind) && !entry.bodies.is_empty())
            .then_some(())
            .ok_or_else(unknown)
    }

    /// The options of a slot whose frame gives none.
    pub fn options_of(&self, slot: &str) -> Vec<SlotOption> {
        self.options.get(slot).cloned().unwrap_or_else(|| {
            vec![SlotOption {
                name: "n".into(),
                cites: Vec::new(),
            }]
        })
    }

    /// The slots that every word of a part of speech has.
    pub fn frame_of(&self, pos: Feature) -> impl Iterator<Item = Rc<Slot>> {
        self.frames
            .iter()
            .filter(move |(owner, _)| *owner == pos)
            .map(|(_, slot)| slot.clone())
    }
}
