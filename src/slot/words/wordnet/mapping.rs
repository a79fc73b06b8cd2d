//! The entry `wordnet` of a `.morph` file: what WordNet's classes, frames and forms are in a grammar.

use super::database::{CLASSES, NOUN, Usage, VERB};
use crate::slot::features::{FeatureSet, Features};
use crate::slot::notation::Form;
use crate::slot::phrase::Slot;
use crate::slot::words::Morphology;
use crate::slot::words::lexicon::Sense;
use crate::syntax::Diagnostic;
use std::rc::Rc;

/// One body of the entry.
pub enum Rule {
    /// The sense for a class. With numbers, for those verb frames, or else those lexicographer's files.
    Class(usize, Vec<u32>, Sense),
    /// The sense of a noun that has a capital.
    Name(Sense),
    /// The slots of a verb that is also listed with a preposition, which their options then ask for.
    Particle(Sense),
    /// The features of an irregular form of a class, if it has this ending.
    Form(usize, Rc<str>, FeatureSet),
    /// The features of every word that the lexicon lacks altogether.
    New(FeatureSet),
    /// The features of words that are to get no more senses.
    Closed(FeatureSet),
}

/// All the bodies.
#[derive(Default)]
pub struct Mapping(pub Vec<Rule>);

impl Rule {
    /// The rule that has `key` before its other parts.
    pub fn read(
        key: &Form,
        parts: &[Form],
        morphology: &Morphology,
        features: &mut Features,
    ) -> Result<Rule, Diagnostic> {
        let unknown = || {
            key.error("A part of the entry wordnet begins with noun, verb, adj, adv, name, particle, form, new or closed.")
                .note("as in: wordnet < adj adj < (verb 8 9) v obj1 < (form verb -ing) ving")
        };
        let class = |name: &str| {
            CLASSES
                .iter()
                .position(|known| *known == name)
                .ok_or_else(unknown)
        };
        let set = |features: &Features| -> Result<FeatureSet, Diagnostic> {
            parts.iter().map(|form| features.known(form)).collect()
        };
        Ok(match key.call() {
            ("new", []) => Rule::New(set(features)?),
            ("closed", []) => Rule::Closed(set(features)?),
            ("form", [name]) => Rule::Form(class(&name.text)?, "".into(), set(features)?),
            ("form", [name, ending]) => {
                let ending = ending.text.strip_prefix('-').ok_or_else(unknown)?;
                Rule::Form(class(&name.text)?, ending.into(), set(features)?)
            }
            ("name", []) => Rule::Name(Sense::read(parts, key.span, morphology, features)?),
            ("particle", []) => Rule::Particle(Sense::read(parts, key.span, morphology, features)?),
            (name, forms) => {
                let class = class(name)?;
                let mut numbers = Vec::new();
                for form in forms {
                    let number = form.text.parse();
                    numbers
                        .push(number.map_err(|_| form.error("A whole number was expected here."))?);
                }
                Rule::Class(
                    class,
                    numbers,
                    Sense::read(parts, key.span, morphology, features)?,
                )
            }
        })
    }
}

/// Gives a sense the options of a slot as well, or the whole slot, as an optional one.
fn add_slot(sense: &mut Sense, slot: &Slot) {
    let Some(own) = sense.frame.iter_mut().find(|own| own.name == slot.name) else {
        sense.frame.push(Rc::new(Slot {
            is_obligatory: false,
            ..slot.clone()
        }));
        return;
    };
    let options = &mut Rc::make_mut(own).options;
    for option in &slot.options {
        match options.iter_mut().find(|own| own.name == option.name) {
            None => options.push(option.clone()),
            Some(own) if own.cites.is_empty() || option.cites.is_empty() => own.cites.clear(),
            Some(own) => {
                own.cites.extend(option.cites.iter().cloned());
                own.cites.sort();
                own.cites.dedup();
            }
        }
    }
}

/// One sense that allows all that either does. A slot stays obligatory if both need it.
fn united(mut sense: Sense, other: Sense) -> Sense {
    for own in &mut sense.frame {
        let is_needed = |slot: &Rc<Slot>| slot.name == own.name && slot.is_obligatory;
        if !other.frame.iter().any(is_needed) {
            Rc::make_mut(own).is_obligatory = false;
        }
    }
    for slot in &other.frame {
        add_slot(&mut sense, slot);
    }
    sense.features.union_with(&other.features);
    sense
}

impl Mapping {
    /// The sense of a word in a class, if the grammar has one for it. `particles` follow it in WordNet's phrases.
    pub fn sense(
        &self,
        word: &str,
        class: usize,
        usage: &Usage,
        particles: &[&str],
    ) -> Option<Sense> {
        let is_name = class == NOUN && word.starts_with(char::is_uppercase);
        let applies = |number: &u32| match class {
            VERB => usage.frames.contains(number),
            _ => usage.main_file() == Some(*number),
        };
        let mut general = None;
        let mut special = Vec::new();
        for rule in &self.0 {
            match rule {
                Rule::Name(sense) if is_name => general = Some(sense),
                Rule::Class(own, numbers, sense) if *own == class && !is_name => {
                    if numbers.is_empty() {
                        general = Some(sense);
                    } else if numbers.iter().any(applies) {
                        special.push(sense.clone());
                    }
                }
                _ => {}
            }
        }
        let mut sense = special.into_iter().reduce(united).or(general.cloned())?;
        for rule in &self.0 {
            if let (Rule::Particle(pattern), [_, ..]) = (rule, particles) {
                // An option that the verb has for any lemma, such as its subject's, stays so.
                for slot in &pattern.frame {
                    let mut slot = (**slot).clone();
                    for option in &mut slot.options {
                        option.cites = particles.iter().map(|word| Rc::from(*word)).collect();
                    }
                    add_slot(&mut sense, &slot);
                }
            }
        }
        Some(sense)
    }

    /// The features of an irregular form: all those under the first ending that it has.
    pub fn forms(&self, form: &str, class: usize) -> Vec<&FeatureSet> {
        let mut first = None;
        let mut found = Vec::new();
        for rule in &self.0 {
            if let Rule::Form(own, ending, features) = rule
                && *own == class
                && form.ends_with(&**ending)
                && *first.get_or_insert(ending) == ending
            {
                found.push(features);
            }
        }
        found
    }
}
