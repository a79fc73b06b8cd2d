//! Loading a grammar that is not trusted: its goals may compute and read, and do nothing else.
//!
//! Prolog can build any goal at run time, so no look at the goals could promise that. The system
//! does instead (`seccomp.rs`), for the whole process and for good. Here a refusal gets its goal.

use super::{Prolog, Server};
use crate::solve::Fault;
use crate::syntax::{Diagnostic, Span, Style, Term, abridged};
use std::cell::{Cell, RefCell};

#[cfg(all(
    feature = "cli",
    target_os = "linux",
    any(target_arch = "x86_64", target_arch = "aarch64")
))]
use super::seccomp as system;

#[cfg(not(all(
    feature = "cli",
    target_os = "linux",
    any(target_arch = "x86_64", target_arch = "aarch64")
)))]
mod system {
    pub fn confine() -> bool {
        false
    }

    pub fn take_refusal() -> Option<String> {
        None
    }
}

const ADVICE: &str = "if you trust the grammar: petfsg lsp --allow-side-effects";

/// The commands that only declare, or read and compile files. The goals in those files come here again.
const DECLARATIONS: &str = ". consult compile ensure_loaded use_module module op dynamic discontiguous \
    multifile meta_predicate mode public volatile encoding style_check set_prolog_flag set_limit initialization \
    ale_flag lex_rule_depth chain_length tree_extensions notree_extensions compile_gram compile_grammar \
    prepare_compilation expand_lexicon";

/// What keeps a program's goals inside the process.
#[derive(Clone, Copy, PartialEq, Debug, Default)]
pub enum Confinement {
    #[default]
    None,
    /// The system refuses every call that would have an effect.
    BySystem,
    /// The system cannot do that, so there is no engine, and no command but the declarations.
    DeclarationsOnly,
}

/// The confinement of a program, and the state of the goals that are running under it.
#[derive(Default)]
pub struct Guard {
    pub confinement: Cell<Confinement>,
    /// What the running goal was refused before it called another.
    pending: RefCell<Option<String>>,
    /// The innermost running goal that has a place in a file.
    place: Cell<Span>,
}

impl Guard {
    fn take_refusal(&self) -> Option<String> {
        let latest = system::take_refusal();
        self.pending.take().or(latest)
    }
}

/// Whether a diagnostic says that a goal was refused.
pub fn is_refusal(diagnostic: &Diagnostic) -> bool {
    diagnostic.notes.iter().any(|note| note == ADVICE)
}

impl Prolog {
    /// Confines this process. No program can be started afterwards, so the engine must be a thread.
    pub fn confine(&self) {
        self.guard.confinement.set(match system::confine() {
            true => Confinement::BySystem,
            false => Confinement::DeclarationsOnly,
        });
    }

    /// Whether goals are kept inside the process.
    pub fn is_confined(&self) -> bool {
        self.guard.confinement.get() != Confinement::None
    }

    /// Runs `work`, which solves `goal`, and reports any effect that it is refused.
    /// `is_command` says that Rust solves it, and not the engine.
    pub fn guarded<R>(
        &self,
        server: &dyn Server,
        goal: &Term,
        is_command: bool,
        work: impl FnOnce() -> Result<R, Fault>,
    ) -> Result<R, Fault> {
        let guard = &self.guard;
        if !self.is_confined() {
            return work();
        }
        let mut spans = goal.subterms().map(|term| term.span);
        let own_place = spans.find(|span| span.source().is_some());
        let place = own_place.unwrap_or(guard.place.get());
        let refuse = |reason: &str| {
            let written = Style::quoted(&self.operators.borrow()).write(goal);
            let message = format!("Refused {}: {reason}.", abridged(&written, 160));
            server.report(Diagnostic::warning(place, message).note(ADVICE));
        };

        if guard.confinement.get() == Confinement::DeclarationsOnly {
            let name = goal.parts().map_or("", |(name, _)| name);
            if !is_command || !DECLARATIONS.split(' ').any(|known| known == name) {
                refuse("this system cannot keep a goal from having side effects");
                return Err(Diagnostic::error(place, "The goal was not run.").into());
            }
        }

        let outer_refusal = guard.take_refusal();
        let outer_place = guard.place.replace(place);
        let result = work();
        if let Some(effect) = guard.take_refusal() {
            refuse(&format!("it would {effect}"));
        }
        guard.place.set(outer_place);
        guard.pending.replace(outer_refusal);
        result
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::prolog::Query;

    #[derive(Default)]
    struct Reports(RefCell<Vec<Diagnostic>>);

    impl Server for Reports {
        fn answer(&self, goal: &Term) -> Result<Vec<Term>, Fault> {
            panic!("{goal} was called")
        }

        fn report(&self, problem: Diagnostic) {
            self.0.borrow_mut().push(problem);
        }
    }

    #[test]
    fn without_the_systems_help_only_declarations_run() {
        let (prolog, reports) = (Prolog::default(), Reports::default());
        prolog.guard.confinement.set(Confinement::DeclarationsOnly);
        let goal = |name: &str| Term::new(name, [Term::atom("a")]);
        let command = |name| prolog.guarded(&reports, &goal(name), true, || Ok(()));
        assert!(command("dynamic").is_ok());
        assert!(command("save_results").is_err());

        // A program may have a predicate of its own with the name of a declaration.
        let query = Query {
            goal: &goal("dynamic"),
            template: None,
            first_only: true,
            is_limited: false,
        };
        assert!(
            prolog
                .solve(&reports, query, &mut |_, _| panic!("solved"))
                .is_err()
        );
        assert!(!prolog.is_running());
        let reports = reports.0.take();
        assert!(reports.len() == 2 && reports.iter().all(is_refusal));
        assert!(reports[0].message.starts_with("Refused save_results(a):"));
    }
}
