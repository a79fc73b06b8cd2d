//! SSF: slot rules, each compiled once to a closure (sections 6 and 7 of the report).

mod features;
mod focus;
mod guards;
mod logic;
mod probes;
mod punctuation;
mod slots;
mod strings;
mod value;
mod words;

pub use slots::USUAL_ADJUNCTS;
pub use value::Variables;

use super::candidates::Fittings;
use super::features::{Feature, Features, PARTS_OF_SPEECH, part_of_speech};
use super::filling::{Filling, Focus};
use super::notation::{Entry, Form};
use super::phrase::COMPLEMENTS;
use crate::syntax::{Diagnostic, deep};
use guards::Guards;
use rustc_hash::FxHashSet;
use std::cell::Cell;
use std::rc::Rc;
use value::Value;

/// A compiled SSF test, to be run with a node in focus.
pub type Test = Rc<dyn Fn(&mut Filling, &Focus) -> bool>;
type Compiled = Result<Test, Diagnostic>;

/// Which phrase an operator is about.
#[derive(Clone, Copy, PartialEq)]
pub enum Target {
    Focus,
    Modifier,
    Higher,
}

/// Operators that share their code: groups of names, of which the second of three is about the modifier
/// and the third about the higher phrase. `|` joins two spellings of a name.
struct Family {
    groups: &'static [&'static str],
    compile: fn(&Compiler, &Call) -> Compiled,
}

static FAMILIES: [Family; 7] = [
    logic::FAMILY,
    features::FAMILY,
    words::FAMILY,
    slots::FAMILY,
    punctuation::FAMILY,
    focus::FAMILY,
    strings::FAMILY,
];

fn spellings(names: &'static str) -> impl Iterator<Item = &'static str> {
    let split = names.split('|').filter(move |_| names != "|");
    split.chain((names == "|").then_some("|"))
}

/// An operator's family, the first name of its group, and the phrase that it is about.
fn operator(name: &str) -> Option<(&'static Family, &'static str, Target)> {
    let targets = [Target::Focus, Target::Modifier, Target::Higher];
    for family in &FAMILIES {
        for group in family.groups.iter().filter(|group| group.contains(name)) {
            for (names, target) in group.split(' ').zip(targets) {
                if spellings(names).any(|known| known == name) {
                    let first = group.split(' ').flat_map(spellings).next()?;
                    return Some((family, first, target));
                }
            }
        }
    }
    None
}

/// One use of an operator.
struct Call<'f> {
    /// The first name of its group.
    name: &'static str,
    target: Target,
    arguments: &'f [Form],
    form: &'f Form,
}

struct Compiler<'g> {
    features: &'g Features,
    /// The slots that some rule sets.
    adjuncts: FxHashSet<Rc<str>>,
    /// How many tests the one being compiled is inside.
    depth: Cell<usize>,
}

fn test(run: impl Fn(&mut Filling, &Focus) -> bool + 'static) -> Compiled {
    Ok(Rc::new(run))
}

/// A test that is run for its effect, and succeeds.
fn action(run: impl Fn(&mut Filling, &Focus) + 'static) -> Compiled {
    test(move |filling, focus| {
        run(filling, focus);
        true
    })
}

impl Call<'_> {
    /// The arguments as patterns, of which there must be from `least` to `most`.
    fn values(&self, least: usize, most: usize) -> Result<Vec<Value>, Diagnostic> {
        let wanted = match (least, most) {
            (_, usize::MAX) => format!("at least {least}"),
            _ if least == most => least.to_string(),
            _ => format!("{least} to {most}"),
        };
        let error = || {
            self.form.error(format!(
                "The number of arguments of {} must be {wanted}.",
                self.form.call().0
            ))
        };
        (least..=most)
            .contains(&self.arguments.len())
            .then(|| self.arguments.iter().map(Value::of).collect())
            .ok_or_else(error)
    }
}

/// The texts of some patterns, if none is a variable or a list.
fn constants(patterns: &[Value]) -> Option<Vec<Rc<str>>> {
    let constant = |pattern: &Value| match pattern {
        Value::Text(text) => Some(text.clone()),
        _ => None,
    };
    patterns.iter().map(constant).collect()
}

impl Compiler<'_> {
    fn each(&self, forms: &[Form]) -> Result<Vec<Test>, Diagnostic> {
        /// Every so many levels, a test makes sure of the stack when it runs.
        const LEVELS: usize = 8;
        let depth = self.depth.get() + 1;
        self.depth.set(depth);
        let tests: Result<Vec<Test>, _> =
            deep(|| forms.iter().map(|form| self.compile(form)).collect());
        self.depth.set(depth - 1);
        if !depth.is_multiple_of(LEVELS) {
            return tests;
        }
        let guarded = |inner: Test| test(move |filling, focus| deep(|| inner(filling, focus)));
        tests?.into_iter().map(guarded).collect()
    }

    /// The conjunction of some tests.
    fn all(&self, forms: &[Form]) -> Compiled {
        let tests = self.each(forms)?;
        if let [only] = &tests[..] {
            return Ok(only.clone());
        }
        test(move |filling, focus| tests.iter().all(|test| test(filling, focus)))
    }

    fn compile(&self, form: &Form) -> Compiled {
        let (name, arguments) = form.call();
        match Value::of(&Form {
            span: form.span,
            text: name.into(),
            items: None,
        }) {
            Value::Put(variable) if arguments.is_empty() => {
                return action(move |filling, focus| {
                    filling.variables.set(variable, Value::Node(focus.clone()))
                });
            }
            Value::Simple(variable) => return focus::on_variable(variable, self.all(arguments)?),
            _ => {}
        }
        if let Some((family, name, target)) = operator(name) {
            let call = Call {
                name,
                target,
                arguments,
                form,
            };
            return (family.compile)(self, &call);
        }
        let known = FAMILIES
            .iter()
            .flat_map(|family| family.groups)
            .flat_map(|group| group.split(' '))
            .flat_map(spellings);
        let at = form
            .items
            .as_ref()
            .and_then(|items| items.first())
            .unwrap_or(form);
        Err(at
            .error(format!("Unknown operator ({}).", at.span.text()))
            .suggest(name, Vec::from_iter(known)))
    }

    /// A pattern for a slot's name. A constant must be a slot that exists.
    fn slot(&self, form: &Form) -> Result<Value, Diagnostic> {
        let known = || {
            COMPLEMENTS
                .into_iter()
                .chain(["top"])
                .chain(self.adjuncts.iter().map(|name| &**name))
        };
        match Value::of(form) {
            Value::Text(name) if known().all(|slot| *slot != *name) => Err(form
                .error(format!("Unknown slot ({name})."))
                .suggest(&name, known())),
            value => Ok(value),
        }
    }
}

/// What a rule is for.
pub enum Owner {
    /// The slot of this name.
    Complement(Rc<str>),
    /// Modifiers of this part of speech.
    Adjunct(Feature),
}

/// A rule for a complement slot or for adjuncts.
pub struct Rule {
    pub owner: Owner,
    pub body: Test,
    pub guards: Guards,
}

/// The rules of a grammar, in their order.
#[derive(Default)]
pub struct Rules {
    pub fillers: Vec<Rule>,
    pub fittings: Fittings,
    pub arb: Option<Test>,
    pub top: Option<Test>,
    /// What a phrase costs as a piece of an incomplete analysis.
    pub piece: Option<Test>,
    /// What it costs to hang such a piece from a node before it.
    pub join: Option<Test>,
    /// The tests of a phrase's modifiers on which it can depend whether a rule succeeds.
    pub probes: Vec<Test>,
}

impl Rules {
    /// Compiles the rules, and leaves out the faulty ones.
    pub fn compile(
        entries: &[Entry],
        features: &Features,
        problems: &mut Vec<Diagnostic>,
    ) -> Rules {
        let mut compiler = Compiler {
            features,
            depth: Cell::new(0),
            adjuncts: slots::USUAL_ADJUNCTS
                .split_whitespace()
                .map(Rc::from)
                .collect(),
        };
        let mut pending: Vec<&Form> = entries
            .iter()
            .flat_map(|entry| entry.bodies.iter().flatten())
            .collect();
        while let Some(form) = pending.pop() {
            compiler.adjuncts.extend(
                form.call()
                    .1
                    .first()
                    .filter(|_| form.call().0 == "setslot")
                    .map(|slot| slot.text.clone()),
            );
            pending.extend(form.items.iter().flatten());
        }
        let mut rules = Rules::default();
        problems.extend(
            entries
                .iter()
                .filter_map(|entry| rules.add(&compiler, entry).err()),
        );
        rules.probes = compiler.probes(entries);
        rules
    }

    fn add(&mut self, compiler: &Compiler, entry: &Entry) -> Result<(), Diagnostic> {
        let ([head], [body]) = (&entry.head[..], &entry.bodies[..]) else {
            return Err(Diagnostic::error(
                entry.span,
                "A rule is: a slot or a part of speech, one <, and tests.",
            ));
        };
        let name = head.atom()?;
        let compiled = compiler.all(body);
        let rule = |owner, compiled: Compiled| {
            Ok::<_, Diagnostic>(Rule {
                owner,
                body: compiled?,
                guards: compiler.guards(body)?,
            })
        };
        match (&*name, part_of_speech(&name)) {
            ("arb" | "top" | "piece" | "join", _) => {
                let special = match &*name {
                    "arb" => &mut self.arb,
                    "top" => &mut self.top,
                    "piece" => &mut self.piece,
                    _ => &mut self.join,
                };
                if special.is_some() {
                    return Err(head.error(format!("There can be only one {name} rule.")));
                }
                *special = Some(compiled?);
            }
            (_, Some(pos)) => self.fillers.push(rule(Owner::Adjunct(pos), compiled)?),
            (slot, _) if COMPLEMENTS.contains(&slot) => {
                self.fillers.push(rule(Owner::Complement(name), compiled)?)
            }
            _ => {
                return Err(head
                    .error(format!("Unknown slot or part of speech ({name})."))
                    .suggest(&name, COMPLEMENTS.into_iter().chain(PARTS_OF_SPEECH)));
            }
        }
        Ok(())
    }

    /// How many rules there are.
    pub fn count(&self) -> usize {
        let special = [&self.arb, &self.top, &self.piece, &self.join];
        self.fillers.len() + special.into_iter().flatten().count()
    }
}
