//! Senses for words that the lexicon lacks, by their shape, their ending and their place.

use super::lexicon::Sense;
use super::shapes;
use super::spelling::Spelling;
use crate::slot::features::{FeatureSet, Features};
use crate::slot::notation::Form;
use crate::syntax::Diagnostic;
use std::rc::Rc;

const SHAPES: [&str; 11] = [
    "any", "capital", "upper", "number", "date", "time", "address", "initials", "unit", "inner",
    "known",
];

/// One thing that is asked of a word.
#[derive(PartialEq)]
enum Test {
    Shape(Rc<str>),
    Ending(Rc<str>),
    /// Whether a sense in the lexicon is to have one of these features, or none is to have any.
    Features(bool, FeatureSet),
}

/// Tests that must all hold.
#[derive(PartialEq)]
pub struct Condition(Vec<Test>);

/// A word in its place.
pub struct Occurrence<'a> {
    pub word: &'a str,
    /// Whether it is neither the first word nor the first after a terminator or an opening quote.
    pub is_inner: bool,
    pub follows_number: bool,
    /// All the features of its senses in the lexicon, if it has any.
    pub known: Option<&'a FeatureSet>,
}

/// The entries `guess`, `compound` and `tail`.
#[derive(Default)]
pub struct Guesses {
    rules: Vec<(Condition, Vec<Sense>)>,
    /// The senses that words joined by hyphens have beside those of their head.
    pub compound: Vec<Sense>,
    /// The features of a part of a compound that comes after its head.
    pub tail: FeatureSet,
}

impl Test {
    fn read(form: &Form, features: &Features) -> Result<Test, Diagnostic> {
        match form.call() {
            (name @ ("has" | "lacks"), forms @ [_, ..]) => {
                let set = forms.iter().map(|form| features.known(form));
                Ok(Test::Features(
                    name == "has",
                    set.collect::<Result<_, _>>()?,
                ))
            }
            _ if SHAPES.contains(&&*form.text) => Ok(Test::Shape(form.text.clone())),
            _ if form.text.starts_with('-') => Ok(Test::Ending(form.text[1..].into())),
            _ => Err(form
                .error("A guess is for any, capital, number, or an ending such as -ly.")
                .note(format!(
                    "or for {}, or for a list of these and of (has ...) and (lacks ...)",
                    SHAPES[2..].join(", ").replace(" number,", "")
                ))),
        }
    }

    fn holds(&self, occurrence: &Occurrence, spelling: &Spelling) -> bool {
        let word = occurrence.word;
        let is_whole = |length: Option<usize>| length == Some(word.len());
        match self {
            Test::Ending(ending) => word.ends_with(&**ending),
            Test::Features(wanted, set) => {
                occurrence.known.is_some_and(|own| !own.is_disjoint(set)) == *wanted
            }
            Test::Shape(shape) => match &**shape {
                "capital" => word.starts_with(char::is_uppercase),
                "upper" => word.contains(char::is_uppercase) && !word.contains(char::is_lowercase),
                "number" => word.trim_start_matches('.').starts_with(char::is_numeric),
                "date" => is_whole(shapes::date(word)),
                "time" => is_whole(shapes::time(word)),
                "address" => is_whole(shapes::address(word, &spelling.extensions)),
                "initials" => is_whole(shapes::initials(word)),
                "unit" => {
                    occurrence.follows_number && spelling.units.contains_key(&word.to_lowercase())
                }
                "inner" => occurrence.is_inner,
                _ => true,
            },
        }
    }
}

impl Condition {
    /// A test, or a list of tests.
    pub fn read(form: &Form, features: &Features) -> Result<Condition, Diagnostic> {
        let forms = form.items.as_deref().filter(|forms| !forms.is_empty());
        let tests = forms
            .unwrap_or(std::slice::from_ref(form))
            .iter()
            .map(|form| Test::read(form, features));
        Ok(Condition(tests.collect::<Result<_, _>>()?))
    }

    /// A word of the lexicon meets only a condition that says `known`, and any other word only one that does not.
    fn holds(&self, occurrence: &Occurrence, spelling: &Spelling) -> bool {
        let is_known = |test: &Test| matches!(test, Test::Shape(shape) if &**shape == "known");
        self.0.iter().any(is_known) == occurrence.known.is_some()
            && self.0.iter().all(|test| test.holds(occurrence, spelling))
    }
}

impl Guesses {
    /// Takes in a sense for the words that meet a condition.
    pub fn add(&mut self, condition: Condition, sense: Sense) {
        match self.rules.iter_mut().find(|(other, _)| *other == condition) {
            Some((_, senses)) => senses.push(sense),
            None => self.rules.push((condition, vec![sense])),
        }
    }

    /// All the senses under the first condition that a word meets.
    pub fn of(&self, occurrence: &Occurrence, spelling: &Spelling) -> &[Sense] {
        self.rules
            .iter()
            .find(|(condition, _)| condition.holds(occurrence, spelling))
            .map_or(&[], |(_, senses)| senses)
    }
}
