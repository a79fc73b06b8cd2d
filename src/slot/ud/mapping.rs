//! The entries of the `.ud` files.

use super::condition::{Step, Test, View, Vocabulary, built_in};
use super::labels;
use crate::slot::features::{Features, part_of_speech};
use crate::slot::notation::{Entry, Form};
use crate::slot::phrase::COMPLEMENTS;
use crate::slot::rules::USUAL_ADJUNCTS;
use crate::syntax::{Diagnostic, Span};
use indexmap::{IndexMap, IndexSet};
use std::rc::Rc;

/// What an entry decides. They are in the order in which they are applied.
#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Multiword,
    Promote,
    Tag,
    Slot,
    Piece,
    Revise,
    Features,
    Lemma,
    Contraction,
    Subtype,
    Argument,
    Refer,
}

/// Each kind with its name, and what a body gives after its tests.
const KINDS: [(&str, Kind, &str); 12] = [
    ("multiword", Kind::Multiword, "a relation"),
    ("promote", Kind::Promote, "a relation"),
    ("tag", Kind::Tag, "a part of speech"),
    ("slot", Kind::Slot, "a relation"),
    ("piece", Kind::Piece, "a relation"),
    (
        "revise",
        Kind::Revise,
        "a relation, a part of speech, (to ...) or (swap ...)",
    ),
    ("features", Kind::Features, "features"),
    (
        "lemma",
        Kind::Lemma,
        "a lemma, (written), (lower) or (ending ...)",
    ),
    ("contraction", Kind::Contraction, "nothing"),
    ("subtype", Kind::Subtype, "(to ...)"),
    (
        "argument",
        Kind::Argument,
        "a relation, and perhaps (to ...)",
    ),
    ("refer", Kind::Refer, "(to ...)"),
];
/// What may stand in brackets in a body and is no test.
const ACTIONS: [&str; 5] = ["to", "swap", "written", "lower", "ending"];

/// How a lemma is made.
pub enum Lemma {
    Given(Rc<str>),
    Written,
    /// The word in lower case, with the second ending in place of the first.
    Ending(Rc<str>, Rc<str>),
}

/// A body of an entry: tests, and what follows for a word that passes them.
#[derive(Default)]
pub struct Case {
    pub tests: Vec<Test>,
    pub relation: Option<Rc<str>>,
    pub tag: Option<&'static str>,
    pub features: Vec<Rc<str>>,
    pub lemma: Option<Lemma>,
    pub path: Option<Vec<Step>>,
    /// The relation that the word's head gets when the two change places.
    pub swap: Option<Rc<str>>,
}

/// An entry.
pub struct Rule {
    kind: Kind,
    slots: Vec<Rc<str>>,
    /// The tests before the first `<`.
    tests: Vec<Test>,
    cases: Vec<Case>,
}

/// How the analyses of a grammar become Universal Dependencies.
pub struct Mapping {
    rules: Vec<Rule>,
    pub(super) defined: IndexMap<Rc<str>, Test>,
    /// Marks that open and close.
    pub(super) pairs: Vec<[Rc<str>; 2]>,
    /// The slots that the grammar's rules fill, each with the first place that says so.
    filled: IndexMap<Rc<str>, Span>,
}

impl Rule {
    /// The cases whose tests a word passes.
    pub fn cases<'r>(&'r self, view: View, at: usize) -> impl Iterator<Item = &'r Case> {
        let applies = view.passes(&self.tests, at);
        let cases = if applies { &self.cases[..] } else { &[] };
        cases
            .iter()
            .filter(move |case| view.passes(&case.tests, at))
    }

    /// Whether the entry names a slot.
    pub fn is_for(&self, slot: &str) -> bool {
        self.slots.iter().any(|own| **own == *slot)
    }
}

impl Mapping {
    /// The mapping of some entries, for a grammar with these slot rules. A faulty entry is left out.
    pub fn new(
        entries: &[Entry],
        slot_rules: &[Entry],
        features: &Features,
        problems: &mut Vec<Diagnostic>,
    ) -> Mapping {
        let mut mapping = Mapping {
            rules: Vec::new(),
            defined: IndexMap::new(),
            pairs: Vec::new(),
            filled: filled_slots(slot_rules),
        };
        let usual = USUAL_ADJUNCTS.split_whitespace().chain(COMPLEMENTS);
        let mut slots = IndexSet::from_iter(usual.chain(["top"]).map(Rc::from));
        slots.extend(mapping.filled.keys().cloned());
        for entry in entries {
            problems.extend(mapping.add(entry, features, &slots).err());
        }
        mapping
    }

    fn add(
        &mut self,
        entry: &Entry,
        features: &Features,
        slots: &IndexSet<Rc<str>>,
    ) -> Result<(), Diagnostic> {
        let vocabulary = Vocabulary {
            features,
            slots,
            defined: &self.defined,
        };
        if entry.bodies.is_empty() {
            let message = "An entry here is: its kind, then <, then tests and what they give.";
            return Err(Diagnostic::error(entry.span, message));
        }
        match (&*entry.head[0].atom()?, &entry.head[1..]) {
            ("define", [form]) => {
                let name = form.atom()?;
                let is_own = built_in().chain(ACTIONS).any(|own| *own == *name);
                if is_own || self.defined.contains_key(&name) {
                    return Err(form.error(format!("The name {name} is taken.")));
                }
                let mut ways = Vec::new();
                for body in &entry.bodies {
                    ways.push(Test::All(vocabulary.tests(body)?));
                }
                self.defined.insert(name, Test::Any(ways));
            }
            ("define", _) => {
                return Err(entry.head[0].error("A test is defined as: define NAME < tests."));
            }
            ("pair", rest) => {
                for body in &entry.bodies {
                    let ([], [open, close]) = (rest, &body[..]) else {
                        return Err(entry.head[0].error("A pair of marks is: pair < OPEN CLOSE."));
                    };
                    self.pairs.push([open.atom()?, close.atom()?]);
                }
            }
            _ => self.rules.push(rule(entry, &vocabulary)?),
        }
        Ok(())
    }

    /// The entries of a kind, in the order of the files.
    pub(super) fn rules(&self, kind: Kind) -> impl Iterator<Item = &Rule> {
        self.rules.iter().filter(move |rule| rule.kind == kind)
    }

    /// A warning for each slot that a rule fills and no entry names.
    pub fn gaps(&self) -> Vec<Diagnostic> {
        let is_named = |slot: &str| {
            let mut rules = self.rules(Kind::Slot).chain(self.rules(Kind::Promote));
            rules.any(|rule| rule.is_for(slot))
        };
        let missing = self.filled.keys().filter(|slot| !is_named(slot));
        missing.map(|slot| self.gap(slot)).collect()
    }

    /// The warning that a slot has no relation.
    pub fn gap(&self, slot: &str) -> Diagnostic {
        let message =
            format!("The UD mapping gives no relation for the slot {slot}, so it becomes dep.");
        Diagnostic::warning(self.filled.get(slot).copied().unwrap_or_default(), message).note(
            format!("to give one, add to the .ud file: slot {slot} < RELATION"),
        )
    }
}

fn filled_slots(slot_rules: &[Entry]) -> IndexMap<Rc<str>, Span> {
    let mut filled = IndexMap::new();
    for entry in slot_rules {
        let mut named = Vec::new();
        let mut pending = Vec::from_iter(entry.bodies.iter().flatten().rev());
        while let Some(form) = pending.pop() {
            if let ("setslot", [slot, ..]) = form.call() {
                named.push((slot.text.clone(), slot.span));
            }
            pending.extend(form.items.iter().flatten().rev());
        }
        let head = &entry.head[0];
        if COMPLEMENTS.contains(&&*head.text) {
            named.push((head.text.clone(), head.span));
        } else if named.is_empty() && part_of_speech(&head.text).is_some() {
            named.push(("adjunct".into(), head.span));
        }
        for (slot, span) in named {
            filled.entry(slot).or_insert(span);
        }
    }
    filled
}

fn rule(entry: &Entry, vocabulary: &Vocabulary) -> Result<Rule, Diagnostic> {
    let first = &entry.head[0];
    let Some(&(name, kind, gives)) = KINDS.iter().find(|(name, ..)| **name == *first.text) else {
        let known = KINDS
            .map(|(name, ..)| name)
            .into_iter()
            .chain(["define", "pair"]);
        let error = first.error(format!("Unknown kind of entry ({}).", first.text));
        return Err(error.suggest(&first.text, known));
    };
    let takes_slots = matches!(kind, Kind::Promote | Kind::Slot | Kind::Argument);
    let mut rule = Rule {
        kind,
        slots: Vec::new(),
        tests: Vec::new(),
        cases: Vec::new(),
    };
    for form in &entry.head[1..] {
        if takes_slots && form.items.is_none() {
            rule.slots.push(vocabulary.slot(form)?);
        } else {
            rule.tests.push(vocabulary.test(form)?);
        }
    }
    if takes_slots && rule.slots.is_empty() {
        return Err(first.error(format!("The name of a slot must follow {name}.")));
    }
    let misfit =
        |form: &Form| form.error(format!("After its tests, a body of {name} gives {gives}."));
    for body in &entry.bodies {
        let mut case = Case::default();
        for form in body {
            if form.items.is_some() && !ACTIONS.contains(&form.call().0) {
                case.tests.push(vocabulary.test(form)?);
            } else if !case.take(kind, form, vocabulary)? {
                return Err(misfit(form));
            }
        }
        if !case.is_complete(kind) {
            return Err(misfit(body.last().unwrap_or(first)));
        }
        rule.cases.push(case);
    }
    Ok(rule)
}

impl Case {
    /// Takes in a result, and says whether this kind of entry has room for it.
    fn take(
        &mut self,
        kind: Kind,
        form: &Form,
        vocabulary: &Vocabulary,
    ) -> Result<bool, Diagnostic> {
        use Kind::*;
        if form.items.is_none() {
            let is_capital = form.text.starts_with(char::is_uppercase);
            return Ok(match kind {
                Tag => fill(&mut self.tag, labels::tag(form)?),
                Revise if is_capital => fill(&mut self.tag, labels::tag(form)?),
                Multiword | Promote | Slot | Piece | Revise => fill(
                    &mut self.relation,
                    below_root(form, labels::relation(form)?)?,
                ),
                Argument => fill(
                    &mut self.relation,
                    below_root(form, labels::enhanced_relation(form)?)?,
                ),
                Lemma => fill(&mut self.lemma, self::Lemma::Given(form.atom()?)),
                Features => {
                    self.features.push(labels::feature(form)?);
                    true
                }
                Contraction | Subtype | Refer => false,
            });
        }
        Ok(match (kind, form.call()) {
            (Revise | Subtype | Argument | Refer, ("to", forms)) => {
                let mut steps = Vec::new();
                for form in forms {
                    let no_step = || form.error("A step, such as (head), was expected here.");
                    steps.push(vocabulary.step(form)?.ok_or_else(no_step)?);
                }
                !steps.is_empty() && fill(&mut self.path, steps)
            }
            (Revise, ("swap", [name])) => {
                fill(&mut self.swap, below_root(name, labels::relation(name)?)?)
            }
            (Lemma, ("written", [])) => fill(&mut self.lemma, self::Lemma::Written),
            (Lemma, ("lower", endings @ []) | ("ending", endings @ ([_] | [_, _]))) => {
                let ending = |place: usize| endings.get(place).map_or(Ok("".into()), Form::atom);
                fill(&mut self.lemma, self::Lemma::Ending(ending(0)?, ending(1)?))
            }
            _ => false,
        })
    }

    fn is_complete(&self, kind: Kind) -> bool {
        match kind {
            Kind::Multiword | Kind::Promote | Kind::Slot | Kind::Piece | Kind::Argument => {
                self.relation.is_some()
            }
            Kind::Tag => self.tag.is_some(),
            Kind::Lemma => self.lemma.is_some(),
            Kind::Subtype | Kind::Refer => self.path.is_some(),
            // A body that gives nothing keeps the later ones from a word.
            Kind::Revise | Kind::Features | Kind::Contraction => true,
        }
    }
}

/// Puts a value in its place, and says whether that was free.
fn fill<T>(place: &mut Option<T>, value: T) -> bool {
    place.replace(value).is_none()
}

fn below_root(form: &Form, relation: Rc<str>) -> Result<Rc<str>, Diagnostic> {
    if labels::universal(&relation) == "root" {
        return Err(form.error("Only the top of the tree is root, and no entry need say so."));
    }
    Ok(relation)
}
