//! The tests of a mapping, and the steps that lead from one word to another.

use super::labels;
use super::tree::Tree;
use crate::slot::features::{Feature, Features, PARTS_OF_SPEECH, part_of_speech};
use crate::slot::notation::{Form, atoms};
use crate::syntax::{Diagnostic, deep};
use indexmap::{IndexMap, IndexSet};
use regex_lite::Regex;
use std::rc::Rc;

type Names = Vec<Rc<str>>;

/// Something that is true or false of a word.
pub enum Test {
    All(Vec<Test>),
    Any(Vec<Test>),
    Not(Box<Test>),
    /// The place of a `define` entry.
    Defined(usize),
    Step(Step),
    Is(Property),
    Feature(Feature),
    Slot(Names),
    Option(Names),
    Word(Names),
    Cite(Names),
    Match(Regex),
    Tag(Vec<&'static str>),
    Relation(Names),
    UdFeature(Names),
}

/// A test without arguments.
#[derive(Clone, Copy)]
pub enum Property {
    LeftOfMother,
    RightOfMother,
    LeftOfHead,
    RightOfHead,
    Mark,
    Multiword,
    Part,
    Joined,
    Same,
}

const PROPERTIES: [(&str, Property); 9] = [
    ("le", Property::LeftOfMother),
    ("ri", Property::RightOfMother),
    ("left", Property::LeftOfHead),
    ("right", Property::RightOfHead),
    ("mark", Property::Mark),
    ("multiword", Property::Multiword),
    ("part", Property::Part),
    ("joined", Property::Joined),
    ("same", Property::Same),
];

/// A move to the first word in some direction that passes some tests.
pub struct Step {
    direction: Direction,
    tests: Vec<Test>,
}

#[derive(Clone)]
enum Direction {
    Mother,
    Modifier,
    Content,
    Phrase,
    Owner,
    Argument(Rc<str>),
    Head,
    Above,
    Dependent,
    Before,
    After,
    Previous,
    Next,
}

const DIRECTIONS: [(&str, Direction); 12] = [
    ("mother", Direction::Mother),
    ("mod", Direction::Modifier),
    ("content", Direction::Content),
    ("phrase", Direction::Phrase),
    ("owner", Direction::Owner),
    ("head", Direction::Head),
    ("above", Direction::Above),
    ("dep", Direction::Dependent),
    ("before", Direction::Before),
    ("after", Direction::After),
    ("prev", Direction::Previous),
    ("next", Direction::Next),
];

const OPERATORS: [&str; 16] = [
    "&", "|", "^", "pos", "f", "of", "nf", "slot", "opt", "word", "cite", "match", "upos", "rel",
    "feat", "arg",
];

/// The names that the notation itself gives to tests.
pub fn built_in<'a>() -> impl Iterator<Item = &'a str> {
    let properties = PROPERTIES.map(|(name, _)| name);
    let directions = DIRECTIONS.map(|(name, _)| name);
    OPERATORS.into_iter().chain(properties).chain(directions)
}

/// What the names in a test may refer to.
pub struct Vocabulary<'a> {
    pub features: &'a Features,
    pub slots: &'a IndexSet<Rc<str>>,
    pub defined: &'a IndexMap<Rc<str>, Test>,
}

impl Vocabulary<'_> {
    /// The name of a slot that exists.
    pub fn slot(&self, form: &Form) -> Result<Rc<str>, Diagnostic> {
        let name = form.atom()?;
        if self.slots.contains(&name) {
            return Ok(name);
        }
        let error = form.error(format!("Unknown slot ({name})."));
        Err(error.suggest(&name, self.slots.iter().map(|slot| &**slot)))
    }

    /// The test that a form is.
    pub fn test(&self, form: &Form) -> Result<Test, Diagnostic> {
        if form.items.is_none() {
            return Err(form.error("A test in brackets was expected here."));
        }
        if let Some(step) = self.step(form)? {
            return Ok(Test::Step(step));
        }
        let (name, arguments) = form.call();
        let property = PROPERTIES.iter().find(|(known, _)| *known == name);
        let defined = self.defined.get_index_of(name).map(Test::Defined);
        if let Some(test) = property.map(|(_, one)| Test::Is(*one)).or(defined) {
            return match arguments.first() {
                Some(extra) => Err(extra.error(format!("The test {name} takes no arguments."))),
                None => Ok(test),
            };
        }
        if !OPERATORS.contains(&name) {
            let known = built_in().chain(self.defined.keys().map(|name| &**name));
            let error = form.error(format!("Unknown test ({name})."));
            return Err(error.suggest(name, known));
        }
        if arguments.is_empty() {
            return Err(form.error(format!("The test {name} needs an argument.")));
        }
        let features = || each(arguments, |one| self.features.known(one).map(Test::Feature));
        let lower = |one: &Form| Ok(one.atom()?.to_lowercase().into());
        Ok(match name {
            "&" => Test::All(self.tests(arguments)?),
            "|" => Test::Any(self.tests(arguments)?),
            "^" => Test::Not(Box::new(Test::All(self.tests(arguments)?))),
            "pos" => Test::Any(each(arguments, pos)?),
            "f" => Test::All(features()?),
            "of" => Test::Any(features()?),
            "nf" => Test::Not(Box::new(Test::Any(features()?))),
            "slot" => Test::Slot(each(arguments, |one| self.slot(one))?),
            "opt" => Test::Option(atoms(arguments)?),
            "word" => Test::Word(each(arguments, lower)?),
            "cite" => Test::Cite(each(arguments, lower)?),
            "match" => Test::Any(each(arguments, pattern)?),
            "upos" => Test::Tag(each(arguments, labels::tag)?),
            "rel" => Test::Relation(each(arguments, labels::relation)?),
            _ => Test::UdFeature(each(arguments, labels::feature)?),
        })
    }

    /// The tests that some forms are.
    pub fn tests(&self, forms: &[Form]) -> Result<Vec<Test>, Diagnostic> {
        deep(|| each(forms, |form| self.test(form)))
    }

    /// The step that a form is, if it is one.
    pub fn step(&self, form: &Form) -> Result<Option<Step>, Diagnostic> {
        let (direction, tests) = match form.call() {
            _ if form.items.is_none() => return Ok(None),
            ("arg", [slot, tests @ ..]) => (Direction::Argument(self.slot(slot)?), tests),
            (name, tests) => match DIRECTIONS.iter().find(|(known, _)| *known == name) {
                Some((_, direction)) => (direction.clone(), tests),
                None => return Ok(None),
            },
        };
        let tests = self.tests(tests)?;
        Ok(Some(Step { direction, tests }))
    }
}

fn each<T>(
    forms: &[Form],
    read: impl Fn(&Form) -> Result<T, Diagnostic>,
) -> Result<Vec<T>, Diagnostic> {
    forms.iter().map(read).collect()
}

fn pos(form: &Form) -> Result<Test, Diagnostic> {
    let name = form.atom()?;
    let unknown = || {
        form.error(format!("Unknown part of speech ({name})."))
            .suggest(&name, PARTS_OF_SPEECH)
    };
    part_of_speech(&name).map(Test::Feature).ok_or_else(unknown)
}

fn pattern(form: &Form) -> Result<Test, Diagnostic> {
    let text = form.atom()?;
    let regex = Regex::new(&text).and_then(|_| Regex::new(&format!("^(?:{text})$")));
    regex
        .map(Test::Match)
        .map_err(|error| form.error(format!("This is no regular expression: {error}.")))
}

/// A sentence as tests see it.
#[derive(Clone, Copy)]
pub struct View<'a> {
    pub tree: &'a Tree<'a>,
    pub features: &'a Features,
    pub defined: &'a IndexMap<Rc<str>, Test>,
    /// In an `argument` entry, the word whose argument is at issue.
    pub owner: Option<usize>,
}

impl View<'_> {
    /// Whether the word at `at` passes all the tests.
    pub fn passes(&self, tests: &[Test], at: usize) -> bool {
        deep(|| tests.iter().all(|test| self.holds(test, at)))
    }

    fn holds(&self, test: &Test, at: usize) -> bool {
        let word = &self.tree.words[at];
        let among = |names: &Names, text: &str| names.iter().any(|name| **name == *text);
        match test {
            Test::All(tests) => self.passes(tests, at),
            Test::Any(tests) => tests.iter().any(|test| self.holds(test, at)),
            Test::Not(test) => !self.holds(test, at),
            Test::Defined(place) => self.holds(&self.defined[*place], at),
            Test::Step(step) => self.take(step, at).is_some(),
            Test::Is(property) => self.has(*property, at),
            Test::Feature(feature) => self.features.holds(&word.features, *feature),
            Test::Slot(names) => word.filler().is_some_and(|node| among(names, &node.slot)),
            Test::Option(names) => word.filler().is_some_and(|node| among(names, &node.option)),
            Test::Word(names) => among(names, &word.folded),
            Test::Cite(names) => among(names, &word.cite),
            Test::Match(regex) => regex.is_match(&word.form),
            Test::Tag(tags) => tags.contains(&word.tag),
            Test::Relation(names) => {
                among(names, &word.relation) || among(names, labels::universal(&word.relation))
            }
            Test::UdFeature(names) => word.ud_features.iter().any(|one| among(names, one)),
        }
    }

    fn has(&self, property: Property, at: usize) -> bool {
        let word = &self.tree.words[at];
        match property {
            Property::LeftOfMother => word.mother.is_some_and(|mother| at < mother),
            Property::RightOfMother => word.mother.is_some_and(|mother| at > mother),
            Property::LeftOfHead => word.head.is_some_and(|head| at < head),
            Property::RightOfHead => word.head.is_some_and(|head| at > head),
            Property::Mark => word.is_mark,
            Property::Multiword => word.node.is_some_and(|one| one.place.1 > one.place.0 + 1),
            Property::Part => word.is_part,
            Property::Joined => word.is_joined,
            Property::Same => word.folded == word.cite,
        }
    }

    /// Where some steps lead from a word.
    pub fn follow(&self, steps: &[Step], from: usize) -> Option<usize> {
        steps.iter().try_fold(from, |at, step| self.take(step, at))
    }

    fn take(&self, step: &Step, at: usize) -> Option<usize> {
        let tree = self.tree;
        let word = &tree.words[at];
        let passes = |other: &usize| self.passes(&step.tests, *other);
        let sisters = word
            .head
            .map_or(&[][..], |head| &tree.words[head].dependents);
        let only = match &step.direction {
            Direction::Modifier => return word.modifiers.iter().copied().find(passes),
            Direction::Dependent => return word.dependents.iter().copied().find(passes),
            Direction::Above => return tree.ancestors(at).find(passes),
            Direction::Before => {
                let end = sisters.partition_point(|sister| *sister < at);
                return sisters[..end].iter().copied().rfind(passes);
            }
            Direction::After => {
                let start = sisters.partition_point(|sister| *sister <= at);
                return sisters[start..].iter().copied().find(passes);
            }
            Direction::Mother => word.mother,
            Direction::Content => Some(word.content),
            Direction::Phrase => Some(tree.phrase(at)),
            Direction::Owner => self.owner.or_else(|| tree.owner(at)),
            Direction::Argument(slot) => tree.argument(at, slot),
            Direction::Head => word.head,
            Direction::Previous => at.checked_sub(1),
            Direction::Next => Some(at + 1).filter(|next| *next < tree.words.len()),
        };
        only.filter(passes)
    }
}
