//! One attempt to fill a slot: what its rule sees and changes, and the phrase that comes of it.

use super::features::FeatureSet;
use super::phrase::{Available, Modifier, Phrase};
use super::rules::{Target, Variables};
use super::{Flags, Grammar, Segment};
use std::cell::RefCell;
use std::rc::Rc;

/// What an adjunct costs more than a complement.
const ADJUNCT_PENALTY: f64 = 1.0;
/// What each word between a modifier and the headword costs.
const DISTANCE_PENALTY: f64 = 0.01;

/// What is the same for all the fillings of a segment.
pub struct Scene<'a> {
    pub grammar: &'a Grammar,
    pub flags: &'a Flags,
    pub segment: &'a Segment,
    pub starters: Vec<Rc<Phrase>>,
    /// The starters by their left boundary, and by their right one.
    pub starters_at: [Vec<Vec<Rc<Phrase>>>; 2],
    /// For each boundary, the features of all starters that end at it or before.
    pub features_before: Vec<FeatureSet>,
    /// The slot and option of an adjunct until its rule sets them.
    pub unnamed: [Rc<str>; 2],
    /// Traces, and what rules print.
    pub output: RefCell<String>,
}

impl<'a> Scene<'a> {
    /// The scene of a segment whose words have these phrases.
    pub fn new(
        grammar: &'a Grammar,
        flags: &'a Flags,
        segment: &'a Segment,
        starters: Vec<Rc<Phrase>>,
        output: String,
    ) -> Scene<'a> {
        let mut by_left = vec![Vec::new(); segment.words.len() + 1];
        let mut by_right = by_left.clone();
        for starter in &starters {
            by_left[starter.left].push(starter.clone());
            by_right[starter.right].push(starter.clone());
        }
        let mut features_before = Vec::new();
        let mut so_far = FeatureSet::new();
        for ending in &by_right {
            for starter in ending {
                so_far.union_with(&starter.features);
            }
            features_before.push(so_far.clone());
        }
        Scene {
            grammar,
            flags,
            segment,
            starters,
            starters_at: [by_left, by_right],
            features_before,
            unnamed: ["adjunct".into(), "nop".into()],
            output: output.into(),
        }
    }
}

/// The node in focus.
#[derive(Clone)]
pub enum Focus {
    Modifier,
    Higher,
    /// With its slot and option, if it was reached as a modifier.
    Other(Rc<Phrase>, Option<[Rc<str>; 2]>),
}

impl Focus {
    /// Whether the focus is on the filler.
    pub fn is_modifier(&self) -> bool {
        matches!(self, Focus::Modifier)
    }

    /// Whether two are on one node.
    pub fn is_same(&self, other: &Focus) -> bool {
        match (self, other) {
            (Focus::Other(a, _), Focus::Other(b, _)) => Rc::ptr_eq(a, b),
            _ => std::mem::discriminant(self) == std::mem::discriminant(other),
        }
    }
}

/// Which object the subject of a passive is.
#[derive(Clone, Copy, PartialEq)]
pub enum Passive {
    Usual,
    /// The usual one, but the indirect object could be it too.
    Ambiguous,
    /// The indirect object, as in "What was John given?"
    Indirect,
}

/// The implicit arguments of a rule.
pub struct Filling<'a> {
    pub scene: &'a Scene<'a>,
    modifier: Rc<Phrase>,
    /// Nothing for the top node, which is then both phrases.
    higher: Option<Rc<Phrase>>,
    /// The slot and its option.
    pub names: [Rc<str>; 2],
    pub complement: Option<Available>,
    pub is_left: Option<bool>,
    pub separator: Option<&'a str>,
    pub raised: Vec<Available>,
    pub understood: Option<Available>,
    pub passive: Passive,
    /// What is added to the score, and how much worse than the best of its class the result may be.
    pub score: f64,
    pub fuzz: f64,
    /// Whether the result is pruned by a phrase that is only as good.
    pub prunes_ties: bool,
    /// What `evalbeam` allows the result.
    pub beam: f64,
    pub variables: Variables,
}

/// Two phrases, of which the first may fill a slot of the second.
#[derive(Clone, Copy)]
pub struct Pair<'p> {
    pub modifier: &'p Rc<Phrase>,
    pub higher: &'p Rc<Phrase>,
    pub is_left: bool,
    /// Whether they meet at an interstice, as a clitic and its host do not.
    pub are_adjacent: bool,
}

impl<'a> Filling<'a> {
    /// The use of a phrase as the top node.
    pub fn top(scene: &'a Scene<'a>, phrase: &Rc<Phrase>, names: [Rc<str>; 2]) -> Filling<'a> {
        let (higher, complement, is_left, separator, raised, understood, variables) =
            Default::default();
        Filling {
            scene,
            modifier: phrase.clone(),
            higher,
            names,
            complement,
            is_left,
            separator,
            raised,
            understood,
            passive: Passive::Usual,
            score: 0.0,
            fuzz: 0.0,
            prunes_ties: false,
            beam: f64::INFINITY,
            variables,
        }
    }

    /// The filling of a slot. Punctuation that heads the higher phrase does not also separate.
    pub fn new(
        scene: &'a Scene<'a>,
        pair: Pair,
        names: [Rc<str>; 2],
        complement: Option<Available>,
    ) -> Filling<'a> {
        let head = &pair.higher.head;
        let between = if pair.is_left {
            pair.modifier.right
        } else {
            pair.modifier.left
        };
        let separator = scene
            .segment
            .separator(between)
            .filter(|_| pair.are_adjacent && (head.left, head.right) != (between, between));
        Filling {
            higher: Some(pair.higher.clone()),
            complement,
            is_left: Some(pair.is_left),
            separator,
            ..Filling::top(scene, pair.modifier, names)
        }
    }

    /// The phrase that an operator is about.
    pub fn phrase(&self, target: Target, focus: &Focus) -> Rc<Phrase> {
        self.peek(target, focus).clone()
    }

    /// The same, for an operator that changes nothing.
    pub fn peek<'f>(&'f self, target: Target, focus: &'f Focus) -> &'f Rc<Phrase> {
        match (target, focus) {
            (Target::Focus, Focus::Other(phrase, _)) => phrase,
            (Target::Higher, _) | (Target::Focus, Focus::Higher) => {
                self.higher.as_ref().unwrap_or(&self.modifier)
            }
            _ => &self.modifier,
        }
    }

    /// Changes this filling's own version of a phrase. Nodes further down stay as they are.
    pub fn change(&mut self, target: Target, focus: &Focus, edit: impl FnOnce(&mut Phrase)) {
        match (target, focus) {
            (Target::Focus, Focus::Other(..)) => {}
            (Target::Higher, _) | (Target::Focus, Focus::Higher) => edit(Rc::make_mut(
                self.higher.as_mut().unwrap_or(&mut self.modifier),
            )),
            _ => edit(Rc::make_mut(&mut self.modifier)),
        }
    }

    /// The current slot and option.
    pub fn role<'f>(&'f self, focus: &'f Focus) -> &'f [Rc<str>; 2] {
        match focus {
            Focus::Other(_, Some(names)) => names,
            _ => &self.names,
        }
    }

    /// Whether a phrase has one of the shell's own features.
    pub fn has(&self, phrase: &Phrase, feature: &str) -> bool {
        let table = &self.scene.grammar.features;
        table.holds(&phrase.features, table.own(feature))
    }

    /// Runs a rule, with variables of its own.
    pub fn passes(&mut self, rule: &super::rules::Test) -> bool {
        self.variables = Variables::default();
        rule(self, &Focus::Modifier)
    }

    /// Runs what comes after any slot rule: the modifier's postponed tests, and `arb`.
    pub fn passes_the_rest(&mut self) -> bool {
        let postponed = self.modifier.tests.clone();
        postponed
            .iter()
            .chain(&self.scene.grammar.rules.arb)
            .all(|rule| self.passes(rule))
    }

    /// The score and the number of words that the result would have, with what has been charged so far.
    pub fn result(&self) -> (f64, usize) {
        let modifier = &self.modifier;
        let Some(higher) = &self.higher else {
            return (modifier.score + self.score, modifier.right - modifier.left);
        };
        let distance = if self.is_left == Some(true) {
            higher.head.left.saturating_sub(modifier.right)
        } else {
            modifier.left.saturating_sub(higher.head.right)
        };
        let kind = if self.complement.is_none() {
            ADJUNCT_PENALTY
        } else {
            0.0
        };
        let added = modifier.score + self.score + DISTANCE_PENALTY * distance as f64 + kind;
        let words = higher.right.max(modifier.right) - higher.left.min(modifier.left);
        (higher.score + added, words)
    }

    /// The top node, with its final score.
    pub fn into_top(self) -> Phrase {
        Phrase {
            score: self.modifier.score + self.score,
            ..Rc::unwrap_or_clone(self.modifier)
        }
    }

    /// The higher phrase with its new modifier. `taken` is the place of the slot among the available ones.
    pub fn into_phrase(self, taken: Option<usize>) -> Phrase {
        let is_left = self.is_left == Some(true);
        let (score, _) = self.result();
        let [slot, option] = self.names;
        let table = &self.scene.grammar.features;
        let mut phrase = Rc::unwrap_or_clone(self.higher.unwrap_or_else(|| self.modifier.clone()));
        phrase.score = score;
        phrase.beam = self.beam;
        phrase.fuzz = phrase.fuzz.max(self.modifier.fuzz).max(self.fuzz);
        (phrase.left, phrase.right) = (
            phrase.left.min(self.modifier.left),
            phrase.right.max(self.modifier.right),
        );
        if let Some(place) = taken {
            phrase.available.remove(place);
        }
        // A coordination starts afresh, as a word does, and may still take modifiers on its right.
        match &*slot {
            "lconj" => phrase.features.grow_and_insert(table.own("cord")),
            "rconj" | "postconj" => {}
            _ => phrase
                .features
                .grow_and_insert(table.own(if is_left { "le1" } else { "ri1" })),
        }
        let is_passed_up = |own: &Available| {
            self.raised
                .iter()
                .any(|raised| raised.arguments.contains(&own.arguments[0]))
        };
        let subject = self.modifier.available.iter().find(|own| {
            own.is_subject() && !own.is_raised && !is_passed_up(own) && !slot.ends_with("conj")
        });
        let understood = self.understood.or(subject.cloned());
        phrase.available.extend(self.raised);
        let side = usize::from(!is_left);
        if !self.modifier.clitics[side].is_empty() {
            phrase.clitics[side].splice(..0, self.modifier.clitics[side].iter().cloned());
        }
        let modifier = Rc::new(Modifier {
            slot,
            option,
            phrase: self.modifier,
            complement: self.complement,
            understood,
        });
        if is_left {
            phrase.left_modifiers.insert(0, modifier)
        } else {
            phrase.right_modifiers.push(modifier)
        }
        phrase
    }
}
