//! Which phrase of a cell may take the place of which (section 4 of the report).

use super::features::Features;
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

/// Whether `one` can go wherever `other` can: it has the same head and features, offers every slot
/// that `other` offers, and has no slot to fill or test to pass that `other` has not.
pub fn can_replace(one: &Phrase, other: &Phrase) -> bool {
    let is_offered = |slot: &Available| one.available.iter().any(|own| is_same(own, slot));
    let is_owed_too = |own: &Available| {
        let mut slots = other.available.iter();
        !own.is_obligatory || slots.any(|slot| slot.is_obligatory && is_same(own, slot))
    };
    let is_awaited_too = |own| other.tests.iter().any(|test| Rc::ptr_eq(own, test));
    one.head.number == other.head.number
        && one.pos == other.pos
        && one.features.is_subset(&other.features)
        && other.features.is_subset(&one.features)
        && one.head.cite == other.head.cite
        && one.clitics.each_ref().map(Vec::len) == other.clitics.each_ref().map(Vec::len)
        && other.available.iter().all(is_offered)
        && one.available.iter().all(is_owed_too)
        && one.tests.iter().all(is_awaited_too)
        && (!one.is_closed_on_the_right() || other.is_closed_on_the_right())
}

fn is_same(one: &Available, other: &Available) -> bool {
    one.is_raised == other.is_raised
        && (Rc::ptr_eq(&one.slot, &other.slot)
            || one.slot.name == other.slot.name && one.slot.options == other.slot.options)
}
