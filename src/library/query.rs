//! Prolog goals, and their answers as bindings.

use super::{Cancel, Failure, Grammar, Messages, Structure, Term};
use crate::grammar::Grammar as Compiled;
use crate::prolog;
use crate::session::Session;
use crate::solve::{Fault, Limit};
use crate::syntax::{self, Atom};
use crate::tfs::Store;
use std::ops::ControlFlow::{Break, Continue};
use std::sync::Arc;

/// A goal that is yet to be run. [`Grammar::query`] makes one.
///
/// With an [engine executable](super::Builder::engine_executable), the limits on steps and seconds
/// do not apply to the goal itself, as at the prompt. Without one they do.
#[derive(Clone, Debug)]
#[must_use]
pub struct Query<'g> {
    grammar: &'g Grammar,
    goal: String,
    cancel: Cancel,
}

/// What came of a goal.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Answers {
    /// The solutions, in order. A goal that fails has none.
    pub solutions: Vec<Answer>,
    /// What the goal printed, and its diagnostics.
    pub messages: Messages,
}

/// One solution: a value for each variable of the goal whose name does not begin with `_`.
#[derive(Clone, Debug)]
pub struct Answer {
    bindings: Vec<(&'static str, Term)>,
    /// The first of the values as structures, which are frozen together to keep what they share.
    structures: Option<Structure>,
}

/// What the session hands back.
struct Solved {
    names: Vec<Atom>,
    /// For each solution, the list of the variables' values.
    solutions: Vec<syntax::Term>,
    compiled: Option<Arc<Compiled>>,
}

impl<'g> Query<'g> {
    pub(super) fn new(grammar: &'g Grammar, goal: &str) -> Query<'g> {
        Query {
            grammar,
            goal: goal.into(),
            cancel: Cancel::new(),
        }
    }

    /// Lets another thread stop the goal.
    pub fn cancel_with(mut self, cancel: &Cancel) -> Query<'g> {
        self.cancel = cancel.clone();
        self
    }

    /// All solutions. It is a failure if there are more than [`Limit::Solutions`].
    pub fn all(self) -> Result<Answers, Failure> {
        self.first(usize::MAX)
    }

    /// At most `most` solutions. The goal is not asked for more.
    pub fn first(self, most: usize) -> Result<Answers, Failure> {
        let goal = self.goal;
        let (solved, messages) = self
            .grammar
            .call(&self.cancel, move |session| solve(session, &goal, most))?;
        let answer = |values| Answer::new(self.grammar, &solved, values);
        Ok(Answers {
            solutions: solved.solutions.iter().map(answer).collect(),
            messages,
        })
    }
}

fn solve(session: &Session, text: &str, most: usize) -> Result<Solved, Fault> {
    let written = syntax::read_term("goal", text, &session.query_operators())?;
    let (names, variables): (Vec<Atom>, Vec<_>) = written
        .named_variables()
        .into_iter()
        .filter(|(name, _)| !name.name().starts_with('_'))
        .unzip();
    let (goal, template) = session.translated(&written, &syntax::Term::list(variables))?;
    let solutions = solutions(session, &goal, &template, most);
    Ok(Solved {
        names,
        solutions: solutions.map_err(|fault| fault.at(goal.span))?,
        compiled: session.grammar().ok(),
    })
}

fn solutions(
    session: &Session,
    goal: &syntax::Term,
    template: &syntax::Term,
    most: usize,
) -> Result<Vec<syntax::Term>, Fault> {
    let mut solutions = Vec::new();
    if most == 0 {
        return Ok(solutions);
    }
    // A command binds nothing, and needs no engine.
    if let Some(succeeded) = session.run_command(goal) {
        if succeeded? {
            solutions.push(template.clone());
        }
        return Ok(solutions);
    }
    let query = prolog::Query {
        goal,
        template: Some(template),
        first_only: most == 1,
        // Only the limit on steps ends a silent goal on a thread that has been left to itself.
        is_limited: session.prolog.executable.is_none(),
    };
    session.prolog.solve(session, query, &mut |values, _| {
        solutions.push(values);
        session.limits().check(Limit::Solutions, solutions.len())?;
        if solutions.len() < most {
            Ok(Continue(()))
        } else {
            Ok(Break(()))
        }
    })?;
    Ok(solutions)
}

impl Answer {
    fn new(grammar: &Grammar, solved: &Solved, values: &syntax::Term) -> Answer {
        let names = solved.names.iter().map(|name| name.name());
        let terms = Term::new(values).items().unwrap_or_default();
        let structures = solved.compiled.as_ref().and_then(|compiled| {
            let mut store = Store::new(&compiled.signature);
            let list = store.import(values)?;
            let (roots, _) = store.list_items(list);
            Some(Structure::new(grammar, compiled, store.freeze(&roots), 0))
        });
        Answer {
            bindings: names.zip(terms).collect(),
            structures,
        }
    }

    /// The variables with their values, in the order in which the goal mentions them.
    pub fn bindings(&self) -> &[(&'static str, Term)] {
        &self.bindings
    }

    /// The value of a variable.
    pub fn get(&self, variable: &str) -> Option<&Term> {
        Some(&self.bindings[self.place(variable)?].1)
    }

    /// The value of a variable, if it is a feature structure. The structures of one answer can be
    /// [compared by identity](Structure::is_same).
    pub fn structure(&self, variable: &str) -> Option<Structure> {
        let place = self.place(variable)?;
        let value = self.structures.as_ref()?.sibling(place);
        let is_bound = self.bindings[place].1.as_variable().is_none();
        (is_bound && value.type_name().is_some()).then_some(value)
    }

    fn place(&self, variable: &str) -> Option<usize> {
        self.bindings.iter().position(|(name, _)| *name == variable)
    }
}
