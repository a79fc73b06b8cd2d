//! What a theory defines beyond its grammar, against which further descriptions are compiled.

use super::descriptions::Translator;
use super::macros::Macros;
use super::variants::TheoryText;
use crate::grammar::{Grammar, Rule, Step};
use crate::solve::{BlockId, Clause, Description, Fault, Goal, Limits, Origin, Program};
use crate::syntax::{Atom, Diagnostic, Span, Term};
use crate::tfs::{Frozen, Signature};
use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

type Roots = FxHashMap<String, (Term, Rule)>;

/// Macros, functions and relations.
#[derive(Default)]
pub struct Theory {
    pub macros: Macros,
    /// For each function, the relation that it calls and the place of its result there.
    pub(super) functions: FxHashMap<(Atom, usize), (Atom, usize)>,
    /// The clauses of each relation, as they were written.
    pub relations: IndexMap<(Atom, usize), Vec<Term>>,
    /// The principles, as they were written.
    pub principles: Vec<Term>,
    /// The macros that entries call rather than copy, each by its name.
    pub(super) compiled_macros: OnceLock<FxHashMap<Atom, BlockId>>,
    /// Root descriptions by their text. Compiled code stays for good, so each is compiled once.
    roots: Mutex<Roots>,
    /// What all this was compiled from.
    pub(super) text: OnceLock<Arc<TheoryText>>,
}

/// One part of a rule, in the order in which the parts are done.
pub enum Part<'t> {
    /// A description of the structure at this place in the frame.
    Describe(usize, &'t Term),
    Goal(&'t Term),
    Step(Step),
}

/// What rules are compiled against.
#[derive(Clone, Copy)]
pub struct Target<'a> {
    pub theory: &'a Theory,
    pub signature: &'a Signature,
    pub program: &'a Program,
}

impl Target<'_> {
    /// Compiles each large macro that has no parameters, and returns the names of those.
    /// One with a fault is left to be expanded, so that the fault is reported where it is used.
    pub fn compile_macros(self, limits: &Limits) -> FxHashSet<Atom> {
        const LARGE: usize = 64;
        let compile = |name: Atom| {
            let body = self
                .theory
                .macros
                .expand(&Term::new("@", [Term::atom(name)]), limits)
                .ok()?;
            body.subterms().nth(LARGE)?;
            let mut translator = Translator::new(self.theory, self.signature, &body);
            let description = translator.description(&body).ok()?;
            translator
                .warnings
                .is_empty()
                .then(|| self.program.add_description(description))
        };
        let mut compiled = FxHashMap::default();
        for (name, _) in self.theory.macros.0.keys().filter(|(_, arity)| *arity == 0) {
            compiled.extend(compile(*name).map(|block| (*name, block)));
        }
        let compiled = self.theory.compiled_macros.get_or_init(|| compiled);
        compiled.keys().copied().collect()
    }

    /// A rule whose frame has `places` structures, and then the variables that its parts share.
    /// `item` is a term without macros that has all the parts in it.
    pub fn rule(
        self,
        item: &Term,
        places: usize,
        parts: &[Part],
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<Rule, Diagnostic> {
        let mut translator = Translator::new(self.theory, self.signature, item);
        let mut frame: Vec<u32> = (0..places).map(|_| translator.fresh()).collect();
        let (mut seen, mut shared) = (IndexSet::new(), IndexSet::new());
        for part in parts {
            if let Part::Describe(_, term) | Part::Goal(term) = part {
                let own: IndexSet<u32> = term.subterms().filter_map(Term::as_var).collect();
                shared.extend(own.into_iter().filter(|id| !seen.insert(*id)));
            }
        }
        frame.extend(shared);
        let block = |body| {
            self.program.add(
                &Clause {
                    head: frame.iter().copied().map(Description::Variable).collect(),
                    body,
                },
                Origin::default(),
            )
        };
        let mut step = |part: &Part| {
            Ok(match part {
                Part::Step(step) => *step,
                Part::Describe(place, term) => Step::Describe(block(Goal::Unify(
                    Description::Variable(frame[*place]),
                    translator.description(term)?,
                ))),
                Part::Goal(term) => Step::Solve(block(translator.goal(term)?)),
            })
        };
        let steps = parts
            .iter()
            .map(&mut step)
            .collect::<Result<_, Diagnostic>>()?;
        warnings.append(&mut translator.warnings);
        Ok(Rule {
            name: "".into(),
            span: Span::default(),
            frame: Frozen::blank(frame.len()),
            steps,
        })
    }
}

impl Theory {
    fn roots(&self) -> MutexGuard<'_, Roots> {
        self.roots.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// A rule without daughters whose frame begins with one structure for each of `descriptions`,
    /// and which then solves `goal`.
    pub fn query(
        &self,
        grammar: &Grammar,
        descriptions: &[Term],
        goal: Option<&Term>,
        limits: &Limits,
    ) -> Result<Rule, Fault> {
        let item = self.macros.expand(
            &Term::list(descriptions.iter().chain(goal).cloned()),
            limits,
        )?;
        let terms = item.items().unwrap_or_default();
        let part = |(place, term)| {
            if place < descriptions.len() {
                Part::Describe(place, term)
            } else {
                Part::Goal(term)
            }
        };
        let parts: Vec<Part> = terms.into_iter().enumerate().map(part).collect();
        let (target, mut warnings) = (
            Target {
                theory: self,
                signature: &grammar.signature,
                program: &grammar.program,
            },
            Vec::new(),
        );
        let rule = target.rule(&item, descriptions.len().max(1), &parts, &mut warnings)?;
        warnings.pop().map_or(Ok(rule), |warning| {
            Err(Diagnostic {
                severity: crate::syntax::Severity::Error,
                ..warning
            }
            .into())
        })
    }

    /// The rule of one daughter that adds a description to it; nothing for a mere variable.
    pub fn root(
        &self,
        grammar: &Grammar,
        description: &Term,
        limits: &Limits,
    ) -> Result<Option<Rule>, Fault> {
        if description.as_var().is_some() {
            return Ok(None);
        }
        let key = description.to_string();
        if !self.roots().contains_key(&key) {
            let mut rule = self.query(grammar, std::slice::from_ref(description), None, limits)?;
            rule.steps.insert(0, Step::Daughter(0));
            rule.name = Atom::new(&format!("the description {}", super::written(description)));
            self.roots()
                .insert(key.clone(), (description.clone(), rule));
        }
        Ok(self.roots().get(&key).map(|(_, rule)| rule.clone()))
    }

    /// The description that [`Theory::root`] made a rule of.
    pub(super) fn root_description(&self, root: &Rule) -> Option<Term> {
        let roots = self.roots();
        let (description, _) = roots.values().find(|(_, rule)| rule.steps == root.steps)?;
        Some(description.clone())
    }
}
