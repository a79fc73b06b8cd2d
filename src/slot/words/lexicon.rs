//! The lexicon: `word < sense < sense ...`.

use super::Morphology;
use crate::slot::features::{Feature, FeatureSet, Features, PARTS_OF_SPEECH, part_of_speech};
use crate::slot::notation::{Entry, Form, atoms};
use crate::slot::phrase::{COMPLEMENTS, Slot, SlotOption};
use crate::syntax::{Diagnostic, Span};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// One meaning of a word, with its frame.
#[derive(Clone, Default)]
pub struct Sense {
    pub cite: Rc<str>,
    pub name: Rc<str>,
    pub pos: Feature,
    pub features: FeatureSet,
    pub frame: Vec<Rc<Slot>>,
    pub score: f64,
    pub subject_areas: Vec<Rc<str>>,
    /// In a multiword, which word is the head and is inflected, from 0.
    pub index: usize,
}

/// A form that no affix rule gives.
pub struct Irregular {
    pub lemma: Rc<str>,
    pub pos: Feature,
    pub features: FeatureSet,
    span: Span,
}

/// All words.
#[derive(Default)]
pub struct Lexicon {
    /// By citation form. A multiword is under its head word.
    pub(super) senses: FxHashMap<Rc<str>, Vec<Sense>>,
    pub(super) irregular: FxHashMap<Rc<str>, Vec<Irregular>>,
    /// For each lemma, the part of speech and the features of its irregular forms.
    pub(super) blocked: FxHashMap<Rc<str>, Vec<(Feature, FeatureSet)>>,
    counts: FxHashMap<Rc<str>, usize>,
}

/// The part of speech that a form names, in full or as `v` or `n`.
pub fn pos_of(form: &Form) -> Result<Feature, Diagnostic> {
    let name = match &*form.text {
        "v" => "verb",
        "n" => "noun",
        other => other,
    };
    part_of_speech(name).ok_or_else(|| {
        form.error(format!("Unknown part of speech ({}).", form.span.text()))
            .suggest(name, PARTS_OF_SPEECH)
    })
}

/// A slot as a frame gives it, if the form is one. A `1` after its name makes it obligatory.
pub fn slot_of(form: &Form, morphology: &Morphology) -> Result<Option<Slot>, Diagnostic> {
    let (name, options) = match form.call() {
        ("pt" | "p", _) if form.items.is_some() => ("comp", std::slice::from_ref(form)),
        call => call,
    };
    let (name, is_obligatory) = name
        .strip_suffix('1')
        .map_or((name, false), |name| (name, true));
    if !COMPLEMENTS.contains(&name) {
        return Ok(None);
    }
    let options = if options.is_empty() {
        morphology.options_of(name)
    } else {
        options_in(options)?
    };
    Ok(Some(Slot {
        name: name.into(),
        options,
        is_obligatory,
    }))
}

/// Options, each a name or `(name cite...)`.
pub fn options_in(forms: &[Form]) -> Result<Vec<SlotOption>, Diagnostic> {
    forms
        .iter()
        .map(|form| {
            Ok(SlotOption {
                name: form.call().0.into(),
                cites: atoms(form.call().1)?,
            })
        })
        .collect()
}

impl Sense {
    /// The sense that `forms` give: a part of speech, and then slots, features and other parts.
    pub fn read(
        forms: &[Form],
        at: Span,
        morphology: &Morphology,
        features: &mut Features,
    ) -> Result<Sense, Diagnostic> {
        let (pos, parts) = forms
            .split_first()
            .ok_or_else(|| Diagnostic::error(at, "A sense begins with its part of speech."))?;
        let mut sense = Sense {
            pos: pos_of(pos)?,
            index: usize::MAX,
            ..Sense::default()
        };
        for part in parts {
            match (slot_of(part, morphology)?, part.call()) {
                (Some(slot), _) => sense.frame.push(Rc::new(slot)),
                _ if part.items.is_none() => sense.features.grow_and_insert(features.known(part)?),
                (_, ("st", types)) => {
                    for name in atoms(types)?.iter() {
                        sense.features.grow_and_insert(features.intern(name, true));
                    }
                }
                (_, ("ev", [score])) => sense.score = score.number()?,
                (_, ("sa", areas)) => sense.subject_areas = atoms(areas)?,
                (_, ("sn", [name])) => sense.name = name.atom()?,
                (_, ("head", [place])) => {
                    sense.index = (place.number()? as usize).saturating_sub(1)
                }
                (_, (name, _)) => {
                    return Err(part
                        .error(format!("Unknown slot ({name})."))
                        .suggest(name, COMPLEMENTS)
                        .note("beside slots, a sense may have (st ...), (ev N), (sa ...), (sn NAME) and (head N)"));
                }
            }
        }
        let is_listed = |slot: &Rc<Slot>| sense.frame.iter().any(|own| own.name == slot.name);
        let usual: Vec<_> = morphology
            .frame_of(sense.pos)
            .filter(|slot| !is_listed(slot))
            .collect();
        sense.frame.splice(..0, usual);
        Ok(sense)
    }
}

impl Lexicon {
    /// Takes in an entry.
    pub fn add(
        &mut self,
        entry: &Entry,
        morphology: &Morphology,
        features: &mut Features,
    ) -> Result<(), Diagnostic> {
        let cite: Rc<str> = atoms(&entry.head)?.join(" ").into();
        if entry.bodies.is_empty() {
            return Err(Diagnostic::error(
                entry.span,
                "An entry is: word < part of speech, slots and features.",
            ));
        }
        for body in &entry.bodies {
            if let Some((first, rest)) = body
                .split_first()
                .filter(|(first, _)| first.items.is_some())
            {
                let ("of", [lemma, pos]) = first.call() else {
                    return Err(
                        first.error("An irregular form is: form < (of lemma pos) features.")
                    );
                };
                let lemma = lemma.atom()?;
                let pos = pos_of(pos)?;
                let features: FeatureSet = rest
                    .iter()
                    .map(|form| features.known(form))
                    .collect::<Result<_, _>>()?;
                self.blocked
                    .entry(lemma.clone())
                    .or_default()
                    .push((pos, features.clone()));
                self.irregular
                    .entry(cite.clone())
                    .or_default()
                    .push(Irregular {
                        lemma,
                        pos,
                        features,
                        span: first.span,
                    });
                continue;
            }
            let sense = Sense::read(body, entry.span, morphology, features)?;
            let words = Vec::from_iter(cite.split(' '));
            let count = self
                .counts
                .entry(cite.clone())
                .and_modify(|count| *count += 1)
                .or_insert(1);
            let name = if sense.name.is_empty() {
                format!("{cite}{count}").into()
            } else {
                sense.name.clone()
            };
            let index = sense.index.min(words.len() - 1);
            self.senses
                .entry(words[index].into())
                .or_default()
                .push(Sense {
                    cite: cite.clone(),
                    name,
                    index,
                    ..sense
                });
        }
        Ok(())
    }

    /// An error for each irregular form of a word that is not there.
    pub fn dangling_forms(&self) -> Vec<Diagnostic> {
        let is_known = |form: &Irregular| {
            self.senses
                .get(&form.lemma)
                .is_some_and(|senses| senses.iter().any(|sense| sense.pos == form.pos))
        };
        let mut forms: Vec<_> = self
            .irregular
            .values()
            .flatten()
            .filter(|form| !is_known(form))
            .collect();
        forms.sort_by_key(|form| &form.lemma);
        forms
            .into_iter()
            .map(|form| {
                Diagnostic::error(
                    form.span,
                    format!(
                        "The lexicon has no {} {}.",
                        PARTS_OF_SPEECH[form.pos], form.lemma
                    ),
                )
            })
            .collect()
    }

    /// Whether an entry has this spelling.
    pub fn contains(&self, word: &str) -> bool {
        [word, &word.to_lowercase()]
            .iter()
            .any(|word| self.senses.contains_key(*word) || self.irregular.contains_key(*word))
    }

    /// How many citation forms there are.
    pub fn lemmas(&self) -> usize {
        self.counts.len()
    }
}
