//! Which phrase of a cell may take the place of which (section 4 of the report).

use super::features::Features;
use super::filling::{Filling, Scene};
use super::phrase::{Available, Phrase};
use std::rc::Rc;

/// Scores that are closer than this are equal.
const EPSILON: f64 = 1e-9;

/// Whether a score is worse than another by more than `fuzz`. With a negative `fuzz`, a tie is worse.
pub fn is_worse(score: f64, other: f64, fuzz: f64) -> bool {
    if fuzz < 0.0 {
        score > other - EPSILON
    } else {
        score > other + fuzz + EPSILON
    }
}

/// The report's similarity, which is enough between whole analyses.
pub fn are_similar(table: &Features, one: &Phrase, other: &Phrase) -> bool {
    let is_shared = |name| {
        let mark = table.own(name);
        one.features.contains(mark) == other.features.contains(mark)
    };
    one.head.number == other.head.number
        && one.pos == other.pos
        && (one.pos != table.own("verb") || is_shared("vsubj") && is_shared("vpass"))
}

/// Whether `one` can go wherever `other` can, as far as their heads, features, slots and postponed tests tell.
pub fn can_replace(one: &Phrase, other: &Phrase) -> bool {
    let is_awaited_too = |own| other.tests.iter().any(|test| Rc::ptr_eq(own, test));
    one.head.number == other.head.number
        && one.pos == other.pos
        && one.features.is_subset(&other.features)
        && other.features.is_subset(&one.features)
        && one.head.cite == other.head.cite
        && one.clitics.each_ref().map(Vec::len) == other.clitics.each_ref().map(Vec::len)
        && has_slots_for(one, other)
        && one.tests.iter().all(is_awaited_too)
        && (!one.is_closed_on_the_right() || other.is_closed_on_the_right())
        && match (waiting_conjunct(one), waiting_conjunct(other)) {
            (Some(one), Some(other)) => has_slots_for(one, other),
            _ => true,
        }
}

/// The right conjunct of a conjunction that lacks its left one. Its slots will be the coordination's.
fn waiting_conjunct(phrase: &Phrase) -> Option<&Rc<Phrase>> {
    phrase.right_conjunct().filter(|_| phrase.lacks("lconj"))
}

/// Whether `one` offers every slot that `other` offers, and has none to fill that `other` has not.
fn has_slots_for(one: &Phrase, other: &Phrase) -> bool {
    let is_offered = |slot: &Available| one.available.iter().any(|own| is_same(own, slot));
    let is_owed_too = |own: &Available| {
        let mut slots = other.available.iter();
        !own.is_obligatory || slots.any(|slot| slot.is_obligatory && is_same(own, slot))
    };
    other.available.iter().all(is_offered) && one.available.iter().all(is_owed_too)
}

/// Whether two phrases give the same answer to each of the grammar's probes.
pub fn have_like_modifiers(scene: &Scene, one: &Rc<Phrase>, other: &Rc<Phrase>) -> bool {
    let [mut one, mut other] =
        [one, other].map(|phrase| Filling::top(scene, phrase, scene.unnamed.clone()));
    let mut probes = scene.grammar.rules.probes.iter();
    probes.all(|probe| one.passes(probe) == other.passes(probe))
}

fn is_same(one: &Available, other: &Available) -> bool {
    one.is_raised == other.is_raised
        && (Rc::ptr_eq(&one.slot, &other.slot)
            || one.slot.name == other.slot.name && one.slot.options == other.slot.options)
}
