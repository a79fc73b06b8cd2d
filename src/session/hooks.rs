//! The session as the machine's host: hooks that run in the engine, and the output of those that do not.

use super::Session;
use crate::prolog::{Query, Server};
use crate::solve::{Fault, Hook, Host, Limit, Notation, Printed, Stream, Wanted};
use crate::syntax::{Diagnostic, Term};
use crate::tfs::{share, unshare};
use rustc_hash::FxHashSet;
use std::cell::RefCell;
use std::ops::ControlFlow::Continue;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

/// What the session remembers about hooks.
#[derive(Default)]
pub(super) struct Hooks {
    /// The store unifies without an occurs check, so it runs no hook while that flag is on.
    pub checks_occurrences: Arc<AtomicBool>,
    /// The hooks that are known to leave goals waiting.
    reported: RefCell<FxHashSet<String>>,
}

/// Answers what `prelude/structures.pl` asks while one hook runs.
struct HookServer<'a> {
    session: &'a Session,
    hook: RefCell<&'a mut dyn Hook>,
}

impl Server for HookServer<'_> {
    fn answer(&self, goal: &Term) -> Result<Vec<Term>, Fault> {
        let (question, equations) = unshare(goal);
        let holds = match question.parts() {
            Some(("$ask_hook", [state])) if state.is("waiting") => {
                self.session.report_waiting(self.hook.borrow().name());
                true
            }
            Some(("$ask_hook", [state])) => {
                let state = share(state.clone(), equations.into_iter().cloned().collect());
                self.hook.borrow_mut().admits(&state)?
            }
            _ => return self.session.answer(goal),
        };
        Ok(Vec::from_iter(holds.then(|| Term::var(0))))
    }

    fn report(&self, problem: Diagnostic) {
        self.session.report(problem);
    }
}

impl Session {
    /// The goal as each of its solutions instantiates it.
    pub fn solutions(&self, goal: &Term, wanted: Wanted) -> Result<Vec<Term>, Fault> {
        self.collect(self, goal, None, wanted)
    }

    fn collect(
        &self,
        server: &dyn Server,
        goal: &Term,
        template: Option<&Term>,
        wanted: Wanted,
    ) -> Result<Vec<Term>, Fault> {
        let mut solutions = Vec::new();
        let query = Query {
            goal,
            template,
            first_only: wanted == Wanted::First,
            is_limited: true,
        };
        self.prolog.solve(server, query, &mut |solution, _| {
            solutions.push(solution);
            self.limits()
                .check(Limit::Solutions, solutions.len())
                .map(Continue)
        })?;
        Ok(solutions)
    }

    /// How terms are written now.
    pub(super) fn notation(&self) -> Notation {
        Notation {
            operators: self.prolog.operators.borrow().clone(),
            has_portray: self.defines("portray", 1),
        }
    }

    /// Tells the stores whether the flag `occurs_check` is on.
    pub(super) fn note_occurs_check(&self, is_on: bool) {
        let flag = &self.state::<Hooks>().checks_occurrences;
        flag.store(is_on, Ordering::Relaxed);
        self.prolog.database.borrow_mut().version += 1;
    }

    fn report_waiting(&self, hook: String) {
        let message = format!(
            "The hook {hook} returns while a goal of dif/2, freeze/2 or when/2 still waits. That goal is dropped."
        );
        if self.state::<Hooks>().reported.borrow_mut().insert(hook) {
            self.report(Diagnostic::warning(Default::default(), message));
        }
    }
}

impl Host for Session {
    fn run_hook(
        &self,
        goal: &Term,
        wanted: Wanted,
        hook: &mut dyn Hook,
    ) -> Result<Vec<Term>, Fault> {
        let (goal, equations) = unshare(goal);
        let whole = Term::list(equations.iter().copied().chain([goal]).cloned());
        let mut next_variable = whole.next_var();
        let mut variable = || {
            next_variable += 1;
            Term::var(next_variable - 1)
        };
        let (answer, start) = (variable(), variable());
        // The type and the values of each structure go where Prolog's unification does not look.
        let mut nodes = Vec::new();
        let whole = opened(&whole, &mut nodes, &mut variable);
        let mut equations: Vec<Term> = whole.items().into_iter().flatten().cloned().collect();
        let goal = equations.pop().unwrap_or_else(|| goal.clone());
        let enter = [
            Term::list(nodes),
            goal.clone(),
            answer.clone(),
            start.clone(),
        ];
        let rest = [Term::new("call", [goal]), Term::new("$leave_hook", [start])];
        let query = Term::new(",", [Term::new("$enter_hook", enter), Term::new(",", rest)]);
        let server = HookServer {
            session: self,
            hook: RefCell::new(hook),
        };
        self.collect(&server, &share(query, equations), Some(&answer), wanted)
    }

    fn prints_directly(&self, notation: &Notation) -> bool {
        let is_redirected = || {
            let solved = self.solutions(&Term::atom("$output_is_terminal"), Wanted::First);
            solved.unwrap_or_default().is_empty()
        };
        *notation == self.notation() && !(self.prolog.is_running() && is_redirected())
    }

    fn column(&self) -> usize {
        self.console().column()
    }

    fn show(&self, printed: &Printed) {
        for (stream, text) in &printed.pieces {
            match stream {
                Stream::Output => self.console().print(text),
                Stream::Error => self.console().log(text),
            }
        }
    }
}

/// The term with a variable for each `Type:Pairs` of a structure. `nodes` gets what was taken out.
fn opened(term: &Term, nodes: &mut Vec<Term>, variable: &mut dyn FnMut() -> Term) -> Term {
    term.rewrite(&mut |term| {
        let (identity, body) = term.infix("$fs")?;
        body.infix(":")?;
        let body = crate::syntax::deep(|| opened(body, nodes, variable));
        let outside = variable();
        nodes.push(Term::new("node", [identity.clone(), outside.clone(), body]));
        Some(Term::new("$fs", [identity.clone(), outside]))
    })
}
