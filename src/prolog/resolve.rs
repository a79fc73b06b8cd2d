//! Goals as they were written, to goals that name the predicates of the one table.
//!
//! A goal in the module `m` always becomes a call of `m:name`, whatever is known so far. If `m`
//! turns out not to define that, a link leads on (see `links.rs`). So a clause is resolved once,
//! and the engine and the store both run the result.

use super::goals::{Control, control, is_body, is_protected};
use super::library::LIBRARY;
use super::modules::{Modules, qualified, strip, user};
use crate::syntax::{Atom, Term, deep};

/// The module whose goals are the bridge's own.
pub(super) const BRIDGE: &str = "$toplevel";

impl Modules {
    /// A clause that was written in `module`.
    pub fn resolve_clause(&mut self, module: Atom, clause: &Term) -> Term {
        let (module, clause) = strip(module, clause);
        let Some((head, body)) = clause.infix(":-") else {
            return self.named(module, clause);
        };
        let (home, head) = strip(module, head);
        Term::new(
            ":-",
            [self.named(home, head), self.resolve_goal(module, body)],
        )
        .at(clause.span)
    }

    /// A goal that was written in `module`.
    pub fn resolve_goal(&mut self, module: Atom, goal: &Term) -> Term {
        let (module, goal) = strip(module, goal);
        let key = goal
            .indicator()
            .filter(|_| goal.infix(":").is_none() && module.name() != BRIDGE);
        let Some(key) = key else {
            // What this is will show when it is called.
            return if is_body(goal) {
                qualified(module, goal)
            } else {
                goal.clone()
            };
        };
        let Some(control) = control(key) else {
            if is_protected(key) && !LIBRARY.meta_arguments.contains_key(&key) {
                return goal.clone();
            }
            self.note_asserted(module, goal);
            let called = self.key(module, key);
            self.called.insert(called);
            return self.named(module, goal);
        };
        let mut arguments = goal.arguments().to_vec();
        for &place in control.goals() {
            let argument = &goal.arguments()[place];
            arguments[place] = match control {
                Control::Closure => qualified(module, argument),
                Control::Opaque(_) if !is_body(argument) => qualified(module, argument),
                _ => deep(|| self.resolve_goal(module, argument)),
            };
        }
        Term::new(key.0, arguments).at(goal.span)
    }

    fn note_asserted(&mut self, module: Atom, goal: &Term) {
        let Some(("assert" | "asserta" | "assertz" | "retractall", [clause])) = goal.parts() else {
            return;
        };
        let (module, clause) = strip(module, clause);
        let (module, head) = strip(module, clause.head_and_body().0);
        if let Some(own) = head.indicator().filter(|_| module != user()) {
            let key = self.key(module, own);
            self.asserted.insert(key);
        }
    }

    /// A head or a call under the name that its predicate has in the table.
    fn named(&mut self, module: Atom, term: &Term) -> Term {
        match term.indicator().map(|key| (key, self.key(module, key))) {
            Some((own, whole)) if own != whole => {
                Term::new(whole.0, term.arguments().iter().cloned()).at(term.span)
            }
            _ => term.clone(),
        }
    }
}

/// A clause with no `Module:` before its head or its goals, for a notation in which the colon means more.
pub fn without_modules(clause: &Term) -> Term {
    match clause.unqualified().infix(":-") {
        Some((head, body)) => {
            Term::new(":-", [head.unqualified().clone(), bare_goal(body)]).at(clause.span)
        }
        None => clause.unqualified().clone(),
    }
}

fn bare_goal(goal: &Term) -> Term {
    let goal = goal.unqualified();
    let Some(key) = goal.indicator() else {
        return goal.clone();
    };
    let of_library = LIBRARY.meta_arguments.get(&key).map(Vec::as_slice);
    let Some(places) = control(key).map(Control::goals).or(of_library) else {
        return goal.clone();
    };
    let mut arguments = goal.arguments().to_vec();
    for &place in places {
        arguments[place] = deep(|| without_modules(&bare_goal(&arguments[place])));
    }
    Term::new(key.0, arguments).at(goal.span)
}
