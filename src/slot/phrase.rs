//! Phrases, as the chart holds them (section 2 of the report).

use super::features::{Feature, FeatureSet};
use super::rules::Test;
use std::rc::Rc;

/// The complement slots.
pub const COMPLEMENTS: [&str; 22] = [
    "subj",
    "obj",
    "iobj",
    "comp",
    "auxcomp",
    "pred",
    "nobj",
    "nid",
    "aobj",
    "avobj",
    "pobj",
    "objprep",
    "pconj",
    "lconj",
    "rconj",
    "postconj",
    "sccomp",
    "thatcomp",
    "tocomp",
    "subinfcomp",
    "forsubj",
    "forcomp",
];

/// One way of filling a slot, and the citation forms that the filler must have, if it must.
#[derive(Clone, PartialEq)]
pub struct SlotOption {
    pub name: Rc<str>,
    pub cites: Vec<Rc<str>>,
}

/// A slot in a lexical frame.
#[derive(Clone)]
pub struct Slot {
    pub name: Rc<str>,
    pub options: Vec<SlotOption>,
    pub is_obligatory: bool,
}

/// An argument of a word: the word's number, and the slot's place in its frame.
pub type Argument = (usize, usize);

/// A complement slot that has not been filled.
#[derive(Clone)]
pub struct Available {
    pub slot: Rc<Slot>,
    /// The arguments that its filler will be; several under coordination.
    pub arguments: Rc<[Argument]>,
    pub is_obligatory: bool,
    pub is_raised: bool,
}

impl Available {
    /// Whether this is a slot that a passive can empty.
    pub fn is_object(&self) -> bool {
        matches!(&*self.slot.name, "obj" | "iobj" | "objprep" | "pobj")
    }

    /// Whether this is a subject.
    pub fn is_subject(&self) -> bool {
        &*self.slot.name == "subj"
    }
}

/// A headword in one of its senses.
#[derive(Clone)]
pub struct Head {
    pub word: Rc<str>,
    pub cite: Rc<str>,
    pub sense: Rc<str>,
    pub number: usize,
    pub left: usize,
    pub right: usize,
    pub frame: Vec<Rc<Slot>>,
    /// For a clitic, whether it may take its host as a modifier.
    pub governs_host: bool,
}

/// A phrase that fills a slot.
#[derive(Clone)]
pub struct Modifier {
    pub slot: Rc<str>,
    pub option: Rc<str>,
    pub phrase: Rc<Phrase>,
    /// The slot that it took, unless it is an adjunct.
    pub complement: Option<Available>,
    /// A slot of its own that is understood to be filled from above.
    pub understood: Option<Available>,
}

/// A headword with its modifiers, each side in the order of the sentence.
#[derive(Clone)]
pub struct Phrase {
    pub head: Rc<Head>,
    pub pos: Feature,
    /// With the part of speech among them.
    pub features: FeatureSet,
    pub left: usize,
    pub right: usize,
    pub left_modifiers: Vec<Rc<Modifier>>,
    pub right_modifiers: Vec<Rc<Modifier>>,
    pub available: Vec<Available>,
    pub score: f64,
    /// The greatest `prunediff` of the fillings that built it.
    pub fuzz: f64,
    /// How much worse than the best phrase over its words it may be, and still be used.
    pub beam: f64,
    /// What `htest` has put off until the phrase is used.
    pub tests: Vec<Test>,
    /// The clitics not yet attached on the left and on the right, the innermost last.
    pub clitics: [Vec<Rc<Phrase>>; 2],
}

impl Phrase {
    /// The phrase of one word.
    pub fn starter(head: Head, pos: Feature, mut features: FeatureSet, score: f64) -> Phrase {
        let available = |(place, slot): (usize, &Rc<Slot>)| Available {
            slot: slot.clone(),
            arguments: [(head.number, place)].into(),
            is_obligatory: slot.is_obligatory,
            is_raised: false,
        };
        features.grow_and_insert(pos);
        let (left_modifiers, right_modifiers, tests, clitics) = Default::default();
        let available = head.frame.iter().enumerate().map(available).collect();
        let left = head.left;
        let right = head.right;
        Phrase {
            head: Rc::new(head),
            pos,
            features,
            left,
            right,
            left_modifiers,
            right_modifiers,
            available,
            score,
            fuzz: 0.0,
            beam: f64::INFINITY,
            tests,
            clitics,
        }
    }

    /// Gives the phrase another part of speech.
    pub fn set_pos(&mut self, pos: Feature) {
        self.remove(self.pos);
        self.features.grow_and_insert(pos);
        self.pos = pos;
    }

    /// Takes a feature away.
    pub fn remove(&mut self, feature: Feature) {
        if self.features.contains(feature) {
            self.features.remove(feature);
        }
    }

    /// Whether no slot is left that must be filled. A subject that has been raised is one.
    pub fn is_satisfied(&self) -> bool {
        self.available.iter().all(|slot| !slot.is_obligatory)
    }

    /// Whether it has a left modifier, after which it takes no right one. A left conjunct does not count.
    pub fn is_closed_on_the_right(&self) -> bool {
        self.left_modifiers.iter().any(|one| &*one.slot != "lconj")
    }

    /// The filler of `rconj`.
    pub fn right_conjunct(&self) -> Option<&Rc<Phrase>> {
        let mut modifiers = self.right_modifiers.iter();
        let conjunct = modifiers.find(|modifier| &*modifier.slot == "rconj")?;
        Some(&conjunct.phrase)
    }

    /// Whether a slot of this name is available.
    pub fn lacks(&self, name: &str) -> bool {
        self.available
            .iter()
            .any(|available| &*available.slot.name == name)
    }
}
