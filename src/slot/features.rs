//! SFF: features, their implications and superfeatures, as bit sets of any length.

use super::notation::{Entry, Form};
use crate::syntax::Diagnostic;
use fixedbitset::FixedBitSet;
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use std::rc::Rc;

/// A feature's place in the table.
pub type Feature = usize;
/// The features of a phrase.
pub type FeatureSet = FixedBitSet;

/// Whether two sets share a feature. For sets this short it is quicker than `is_disjoint`.
#[inline]
pub fn overlap(one: &FeatureSet, other: &FeatureSet) -> bool {
    let mut blocks = one.as_slice().iter().zip(other.as_slice());
    blocks.any(|(one, other)| one & other != 0)
}

/// The parts of speech, which are the first features.
pub const PARTS_OF_SPEECH: [&str; 15] = [
    "verb",
    "noun",
    "adj",
    "adv",
    "qual",
    "det",
    "prep",
    "conj",
    "subconj",
    "thatconj",
    "inf",
    "subinf",
    "for",
    "incomplete",
    "infto",
];
/// The features that record how a phrase was built, which displays leave out.
pub const STRUCTURAL: [&str; 13] = [
    "le1", "le2", "le3", "le4", "ri1", "ri2", "ri3", "xtra", "cord", "comcord", "unitph", "lcase",
    "glom",
];
/// The features that the parser itself sets or looks at.
const KNOWN_TO_THE_SHELL: [&str; 6] = ["vfin", "vinf", "ven", "ving", "vsubj", "vpass"];

#[derive(Default)]
struct Declared {
    implied: Vec<Feature>,
    members: Vec<Feature>,
    is_semantic: bool,
    /// This feature and all that imply it.
    witnesses: FeatureSet,
    /// This feature and all that it abbreviates.
    expansion: FeatureSet,
}

/// The features of a grammar, in the order of their declaration.
pub struct Features {
    table: IndexMap<Rc<str>, Declared, FxBuildHasher>,
    structural: FeatureSet,
}

impl Default for Features {
    fn default() -> Features {
        Features {
            structural: FeatureSet::new(),
            table: PARTS_OF_SPEECH
                .into_iter()
                .map(|name| (name.into(), Declared::default()))
                .collect(),
        }
    }
}

/// The part of speech of this name.
pub fn part_of_speech(name: &str) -> Option<Feature> {
    PARTS_OF_SPEECH.iter().position(|known| *known == name)
}

impl Features {
    /// The feature of this name, which is declared if it is new.
    pub fn intern(&mut self, name: &str, is_semantic: bool) -> Feature {
        let entry = self.table.entry(name.into());
        let feature = entry.index();
        entry.or_insert(Declared {
            is_semantic,
            ..Declared::default()
        });
        feature
    }

    /// Takes in `f`, `f < implied...` or `f < implied... > members...`.
    pub fn declare(&mut self, entry: &Entry, is_semantic: bool) -> Result<(), Diagnostic> {
        let ([head], [] | [_]) = (&entry.head[..], &entry.bodies[..]) else {
            return Err(Diagnostic::error(
                entry.span,
                "A feature is declared as: feature < implied features > its members.",
            ));
        };
        let feature = self.intern(&head.atom()?, is_semantic);
        let text =
            super::notation::atoms(entry.bodies.first().map_or(&[], Vec::as_slice))?.join(" ");
        let (implied, members) = text.split_once('>').unwrap_or((&text, ""));
        let mut interned = |names: &str| {
            Vec::from_iter(
                names
                    .split([' ', ','])
                    .filter(|name| !name.is_empty())
                    .map(|name| self.intern(name, is_semantic)),
            )
        };
        let implied = interned(implied);
        let members = interned(members);
        self.table[feature].implied.extend(implied);
        self.table[feature].members.extend(members);
        Ok(())
    }

    /// Declares the shell's own features, where the grammar has not.
    pub fn declare_own(&mut self) {
        for name in KNOWN_TO_THE_SHELL.into_iter().chain(STRUCTURAL) {
            self.intern(name, false);
        }
        self.structural = STRUCTURAL.iter().map(|name| self.own(name)).collect();
    }

    /// Works out all implications and expansions, once every feature has been declared.
    pub fn close(&mut self) {
        for feature in 0..self.table.len() {
            self.table[feature].expansion = self.reachable(feature, |declared| &declared.members);
            for implied in self.reachable(feature, |declared| &declared.implied).ones() {
                self.table[implied].witnesses.grow_and_insert(feature);
            }
        }
    }

    fn reachable(&self, from: Feature, next: fn(&Declared) -> &Vec<Feature>) -> FeatureSet {
        let mut found = FeatureSet::new();
        let mut pending = vec![from];
        while let Some(feature) = pending.pop() {
            if !found.contains(feature) {
                found.grow_and_insert(feature);
                pending.extend(next(&self.table[feature]));
            }
        }
        found
    }

    /// The feature that a form names.
    pub fn known(&self, form: &Form) -> Result<Feature, Diagnostic> {
        let unknown = || {
            form.error(format!("Unknown feature ({}).", form.span.text()))
                .suggest(&form.text, self.table.keys().map(|name| &**name))
        };
        self.table.get_index_of(&*form.text).ok_or_else(unknown)
    }

    /// One of the shell's own features, or a part of speech.
    pub fn own(&self, name: &str) -> Feature {
        self.table.get_index_of(name).unwrap_or_default()
    }

    /// The features that record how a phrase was built.
    pub fn structural(&self) -> &FeatureSet {
        &self.structural
    }

    /// The name of a feature.
    pub fn name(&self, feature: Feature) -> &Rc<str> {
        self.table
            .get_index(feature)
            .map(|(name, _)| name)
            .expect("features are numbered by this table")
    }

    /// Whether a feature is a semantic type.
    pub fn is_semantic(&self, feature: Feature) -> bool {
        self.table[feature].is_semantic
    }

    /// Whether a set has a feature, or one that implies it.
    pub fn holds(&self, set: &FeatureSet, feature: Feature) -> bool {
        overlap(set, &self.table[feature].witnesses)
    }

    /// A feature and all that imply it.
    pub fn witnesses(&self, feature: Feature) -> &FeatureSet {
        &self.table[feature].witnesses
    }

    /// A feature and all that it abbreviates.
    pub fn expansion(&self, feature: Feature) -> &FeatureSet {
        &self.table[feature].expansion
    }
}
