//! An addendum to a grammar's lexicon, made from a WordNet.

mod database;
mod mapping;

pub use database::{CLASSES, Database};
pub use mapping::{Mapping, Rule};

use super::lexicon::Sense;
use super::starters::senses_of;
use crate::slot::features::{Feature, FeatureSet, PARTS_OF_SPEECH};
use crate::slot::phrase::Slot;
use crate::slot::{Flags, Grammar};
use crate::syntax::Diagnostic;
use database::{Usage, VERB};
use rustc_hash::{FxHashMap, FxHashSet};

/// The first line of an addendum, by which one is known.
pub const HEADING: &str =
    "/* Made from WordNet by petfsg wordnet, which will replace this file. */";
/// Shorter words are mostly symbols and abbreviations.
const FEWEST_LETTERS: usize = 3;
/// The score of a part of speech that is half as common as the word's commonest, and of each further halving.
const HALF_AS_COMMON: f64 = 0.3;
/// The most that this comes to. It is also the score of a part of speech that a word of the lexicon is given.
const RAREST: f64 = 1.5;

/// The text of a lexicon file.
pub struct Addendum {
    pub text: String,
    pub lemmas: usize,
    pub irregular_forms: usize,
}

struct Builder<'a> {
    grammar: &'a Grammar,
    mapping: &'a Mapping,
    flags: Flags,
    new: FeatureSet,
    closed: FeatureSet,
    /// Lemmas that an affix would turn into a word of a closed class, as -s does `doe`.
    clashing: FxHashSet<(String, Feature)>,
    /// For each verb, the prepositions that WordNet lists it with.
    particles: FxHashMap<&'a str, Vec<&'a str>>,
    addendum: Addendum,
}

fn is_plain(word: &str) -> bool {
    word.chars().all(char::is_alphabetic) && word.chars().count() >= FEWEST_LETTERS
}

impl Grammar {
    /// Entries for the words of a WordNet that the lexicon lacks.
    pub fn addendum(&self, database: &Database) -> Result<Addendum, Diagnostic> {
        if self.morphology.wordnet.0.is_empty() {
            let error =
                Diagnostic::plain("The grammar does not say what WordNet's words are to be.");
            return Err(
                error.note("its .morph file needs entries such as: wordnet < noun n < verb v obj")
            );
        }
        let mut builder = Builder::new(self, database);
        let words = Vec::from_iter(
            database
                .words
                .iter()
                .filter(|((word, _), _)| is_plain(word)),
        );
        for same in words.chunk_by(|(a, _), (b, _)| a.0 == b.0) {
            let usages = Vec::from_iter(same.iter().map(|((_, class), usage)| (*class, *usage)));
            let ((word, _), _) = same[0];
            builder.add(word, &usages);
        }
        Ok(builder.addendum)
    }
}

impl<'a> Builder<'a> {
    fn new(grammar: &'a Grammar, database: &'a Database) -> Builder<'a> {
        let mut text = format!("{HEADING}\n");
        for line in &database.licence {
            text += &format!("/* {line} */\n");
        }
        let mut builder = Builder {
            grammar,
            mapping: &grammar.morphology.wordnet,
            flags: Flags::default(),
            new: FeatureSet::new(),
            closed: FeatureSet::new(),
            clashing: FxHashSet::default(),
            particles: FxHashMap::default(),
            addendum: Addendum {
                text,
                lemmas: 0,
                irregular_forms: 0,
            },
        };
        for rule in &builder.mapping.0 {
            match rule {
                Rule::New(features) => builder.new.union_with(features),
                Rule::Closed(features) => builder.closed.union_with(features),
                _ => {}
            }
        }
        for form in grammar
            .lexicon
            .senses
            .keys()
            .chain(grammar.lexicon.irregular.keys())
        {
            if builder.is_closed(&builder.known(form)) {
                let affixes = grammar.morphology.affixes.iter();
                builder
                    .clashing
                    .extend(affixes.filter_map(|affix| Some((affix.lemma(form)?, affix.pos))));
            }
        }
        let prep = grammar.features.own("prep");
        for (phrase, class) in database.words.keys() {
            if let (VERB, Some((verb, next))) = (*class, phrase.split_once('_'))
                && builder.known(next).iter().any(|sense| sense.pos == prep)
            {
                builder.particles.entry(verb).or_default().push(next);
            }
        }
        builder
    }

    /// The senses that the grammar has for a form by itself.
    fn known(&self, form: &str) -> Vec<Sense> {
        let mut senses = senses_of(self.grammar, &self.flags, form);
        senses.retain(|sense| !sense.cite.contains(' '));
        senses
    }

    fn is_closed(&self, senses: &[Sense]) -> bool {
        senses.iter().any(|sense| {
            self.closed.contains(sense.pos) || !self.closed.is_disjoint(&sense.features)
        })
    }

    /// Writes the entries of a word, which has these usages, each with its class.
    fn add(&mut self, word: &str, usages: &[(usize, &Usage)]) {
        let known = self.known(word);
        if self.is_closed(&known) {
            return;
        }
        let commonest = usages
            .iter()
            .map(|(_, usage)| usage.weight())
            .max()
            .unwrap_or(1);
        let mut senses = String::new();
        let mut forms = String::new();
        for &(class, usage) in usages {
            let particles = self.particles.get(word).filter(|_| class == VERB);
            let Some(mut sense) =
                self.mapping
                    .sense(word, class, usage, particles.map_or(&[], Vec::as_slice))
            else {
                continue;
            };
            if known.is_empty() {
                let halvings = (commonest as f64 / usage.weight() as f64).log2();
                sense.score += (HALF_AS_COMMON * halvings).min(RAREST);
                sense.features.union_with(&self.new);
            } else if usage.is_attested
                && known
                    .iter()
                    .all(|own| own.pos != sense.pos && *own.cite == *word)
            {
                sense.score += RAREST;
            } else {
                continue;
            }
            if !self.clashing.contains(&(word.into(), sense.pos)) {
                senses += &format!(" < {}", self.written(&sense));
                for form in &usage.forms {
                    forms += &self.irregular(form, word, class, sense.pos);
                }
            }
        }
        if !senses.is_empty() {
            self.addendum.text += &format!("{word}{senses}\n{forms}");
            self.addendum.lemmas += 1;
            self.addendum.irregular_forms += forms.lines().count();
        }
    }

    /// The entry of a form; none if an affix rule gives it, or if it is another word of the grammar.
    fn irregular(&self, form: &str, lemma: &str, class: usize, pos: Feature) -> String {
        let mut affixes = self.grammar.morphology.affixes.iter();
        let is_regular =
            affixes.any(|affix| affix.pos == pos && affix.lemma(form).as_deref() == Some(lemma));
        let all = self.mapping.forms(form, class);
        if is_regular || all.is_empty() || !is_plain(form) || !self.known(form).is_empty() {
            return String::new();
        }
        let mut entry = form.to_string();
        for features in all {
            entry += &format!(
                " < (of {lemma} {}){}",
                PARTS_OF_SPEECH[pos],
                self.names(features)
            );
        }
        entry + "\n"
    }

    /// Features and semantic types, each after a blank.
    fn names(&self, features: &FeatureSet) -> String {
        let table = &self.grammar.features;
        let mut text = String::new();
        for feature in features.ones() {
            let name = table.name(feature);
            text += &if table.is_semantic(feature) {
                format!(" (st {name})")
            } else {
                format!(" {name}")
            };
        }
        text
    }

    /// A sense as a lexicon has it, without the slots that its part of speech gives it anyway.
    fn written(&self, sense: &Sense) -> String {
        let usual = Vec::from_iter(
            self.grammar
                .morphology
                .frame_of(sense.pos)
                .map(|slot| written_slot(&slot)),
        );
        let mut text = PARTS_OF_SPEECH[sense.pos].to_string();
        for slot in sense.frame.iter().map(|slot| written_slot(slot)) {
            if !usual.contains(&slot) {
                text += &slot;
            }
        }
        text += &self.names(&sense.features);
        if sense.score.abs() >= 0.05 {
            text += &format!(" (ev {:.1})", sense.score);
        }
        text
    }
}

fn written_slot(slot: &Slot) -> String {
    let mut text = format!(
        " ({}{}",
        slot.name,
        if slot.is_obligatory { "1" } else { "" }
    );
    for option in &slot.options {
        text += &match &option.cites[..] {
            [] => format!(" {}", option.name),
            cites => format!(" ({} {})", option.name, cites.join(" ")),
        };
    }
    text + ")"
}
