//! The rules that a phrase may take part in, found once for all the pairs that it will be in.

use super::features::{Feature, FeatureSet};
use super::filling::{Filling, Focus, Scene};
use super::phrase::Phrase;
use super::rules::{Owner, Rule, Rules, Test};
use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;
use std::cell::RefCell;
use std::rc::Rc;

/// How many sets of features a grammar remembers the rules for, before it starts afresh.
const MOST_REMEMBERED: usize = 20_000;

/// The numbers of the rules that a phrase's features allow.
struct Fitting {
    pos: Feature,
    /// By side, and then without and with a separator.
    as_modifier: [[Vec<usize>; 2]; 2],
    as_higher: Vec<usize>,
}

/// The rules that fit each set of features met so far.
#[derive(Default)]
pub struct Fittings(RefCell<FxHashMap<FeatureSet, Rc<Fitting>>>);

impl Fittings {
    fn of(&self, rules: &Rules, phrase: &Phrase, filling: &mut Filling) -> Rc<Fitting> {
        let mut known = self.0.borrow_mut();
        if let Some(fitting) = known.get(&phrase.features)
            && fitting.pos == phrase.pos
        {
            return fitting.clone();
        }
        let mut passing = |guard: fn(&Rule) -> &Test, is_left, separator| {
            (filling.is_left, filling.separator) = (is_left, separator);
            let mut numbers = Vec::new();
            for (number, rule) in rules.fillers.iter().enumerate() {
                let is_for_another = matches!(rule.owner, Owner::Adjunct(pos) if pos != phrase.pos);
                if !(is_left.is_some() && is_for_another) && guard(rule)(filling, &Focus::Modifier)
                {
                    numbers.push(number);
                }
            }
            numbers
        };
        let fitting = Rc::new(Fitting {
            pos: phrase.pos,
            as_modifier: [true, false].map(|is_left| {
                [None, Some(",")].map(|separator| {
                    passing(
                        |rule| &rule.guards.modifier.features,
                        Some(is_left),
                        separator,
                    )
                })
            }),
            as_higher: passing(|rule| &rule.guards.higher.features, None, None),
        });
        if known.len() >= MOST_REMEMBERED {
            known.clear();
        }
        known.insert(phrase.features.clone(), fitting.clone());
        fitting
    }
}

/// A phrase of a finished cell, with the rules whose guards it passes.
pub struct Candidate {
    pub phrase: Rc<Phrase>,
    /// On the left and on the right.
    as_modifier: [Vec<usize>; 2],
    as_higher: FixedBitSet,
    /// The same sets, each folded into one word. Most pairs are refused by these alone.
    modifier_masks: [u128; 2],
    higher_mask: u128,
    is_closed_on_the_right: bool,
    /// Punctuation that is a conjunction does not separate, which a modifier's guards cannot know.
    pub is_open_mark: bool,
}

fn folded(numbers: impl Iterator<Item = usize>) -> u128 {
    numbers.fold(0, |mask, number| mask | 1 << (number % u128::BITS as usize))
}

impl Candidate {
    /// Runs the guards of all rules on a phrase.
    pub fn new(scene: &Scene, phrase: &Rc<Phrase>) -> Candidate {
        let rules = &scene.grammar.rules;
        let mut filling = Filling::top(scene, phrase, scene.unnamed.clone());
        let fitting = rules.fittings.of(rules, phrase, &mut filling);
        let is_open_conjunction = phrase.lacks("lconj");
        let mut as_modifier = [Vec::new(), Vec::new()];
        if !is_open_conjunction {
            for (side, boundary) in [phrase.right, phrase.left].into_iter().enumerate() {
                filling.is_left = Some(side == 0);
                filling.separator = scene.segment.separator(boundary);
                as_modifier[side] =
                    fitting.as_modifier[side][usize::from(filling.separator.is_some())].clone();
                as_modifier[side].retain(|number| {
                    rules.fillers[*number]
                        .guards
                        .modifier
                        .passes_details(&mut filling)
                });
            }
        }
        let mut as_higher = FixedBitSet::with_capacity(rules.fillers.len());
        for &number in &fitting.as_higher {
            let rule = &rules.fillers[number];
            let has_room = match &rule.owner {
                Owner::Complement(slot) => phrase.lacks(slot),
                Owner::Adjunct(_) => !is_open_conjunction,
            };
            if has_room && rule.guards.higher.passes_details(&mut filling) {
                as_higher.insert(number);
            }
        }
        Candidate {
            phrase: phrase.clone(),
            modifier_masks: as_modifier
                .each_ref()
                .map(|numbers| folded(numbers.iter().copied())),
            higher_mask: folded(as_higher.ones()),
            as_modifier,
            as_higher,
            is_closed_on_the_right: phrase.is_closed_on_the_right(),
            is_open_mark: is_open_conjunction && phrase.head.left == phrase.head.right,
        }
    }

    /// False if no rule lets either of two neighbours modify the other.
    #[inline]
    pub fn may_meet(&self, later: &Candidate) -> bool {
        self.modifier_masks[0] & later.higher_mask != 0
            || !self.is_closed_on_the_right && later.modifier_masks[1] & self.higher_mask != 0
            || self.is_open_mark
            || later.is_open_mark
    }

    /// Lists the numbers of the rules by which this phrase might modify another.
    pub fn list_rules(&self, higher: &Candidate, is_left: bool, numbers: &mut Vec<usize>) {
        numbers.clear();
        if !is_left && higher.is_closed_on_the_right {
            return;
        }
        if higher.is_open_mark {
            return numbers.extend(higher.as_higher.ones());
        }
        for &number in &self.as_modifier[usize::from(!is_left)] {
            if higher.as_higher.contains(number) {
                numbers.push(number);
            }
        }
    }
}
