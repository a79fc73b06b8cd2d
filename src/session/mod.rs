//! One running system: the Prolog program, the loaded grammar, and the commands that work on them.

mod batch;
pub mod builtin;
mod cache;
pub mod commands;
mod conditions;
mod consult;
pub mod debugger;
mod dependents;
mod display;
mod facts;
mod files;
mod front_end;
mod hooks;
mod journal;
mod labels;
pub mod lints;
mod loaded;
mod loading;
mod open;
mod parsing;
mod problems;
#[cfg(test)]
mod properties;
pub mod results;
mod scoring;
pub mod screen;
mod stamps;
mod state;
pub mod symbols;
mod variants;
mod writing;

pub use crate::render::{Medium, Panel, Part};
pub use batch::Batch;
pub use builtin::{Builtin, counted};
pub use cache::{CacheSlot, cache_folder};
pub use commands::mrs::MrsWriter;
pub use commands::types::appropriateness;
pub use dependents::{Definers, dependents};
pub use files::{absolute, real_path, shown};
pub use front_end::{
    FileKind, FrontEnd, FrontEnds, GrammarFile, Name, OwnAnalysis, OwnParse, OwnParser,
};
pub use journal::directive;
pub use labels::Labeller;
pub use loaded::{Application, Interface};
pub use parsing::{Parsed, Sentence, Workspace};
pub use stamps::Stamps;
#[cfg(feature = "fuzzing")]
pub use state::parse_state;
pub use variants::{Change, NeededEntries, Variant, Variants, WrittenValue};
pub use writing::{Replacement, write_atomically};

use crate::prolog::{Console, Key, Prolog, Query, Server, strip};
use crate::solve::{Fault, Limit, Limits};
use crate::syntax::{Diagnostic, Operators, Term, Texts};
use builtin::Definition;
use rustc_hash::FxHashMap;
use std::any::Any;
use std::ops::ControlFlow::Break;

/// The choices that hold for a whole run.
#[derive(Clone, Debug)]
pub struct Options {
    /// No filtering, packing or running of hooks on the store.
    pub plain: bool,
    /// The name of the dialect that grammar files are in, whatever their contents suggest.
    pub dialect: Option<String>,
    /// How many analyses of a sentence are shown.
    pub max_results: usize,
    /// Whether the search may stop at the last analysis that is shown.
    pub stops_at_first: bool,
    /// The features to leave out of packed edges, in place of those that would be chosen.
    pub restrictor: Option<Vec<String>>,
    pub limits: Limits,
    /// Whether diagnostics are only collected.
    pub silent: bool,
    /// How many diagnostics are kept until they are taken.
    pub most_diagnostics: usize,
    /// The flags of Slot Grammar that do not start with their usual values.
    pub slot_flags: Vec<(String, f64)>,
    /// The folder of the test runs that pages may show.
    pub profiles: Option<std::path::PathBuf>,
    /// The lints that are switched off and on, where the grammar's comments do not say.
    pub lints: lints::LintChoices,
    /// Whether loading also runs the lints that take time.
    pub costly_lints: bool,
    /// The folder in which compiled grammars are kept, if any.
    pub cache: Option<std::path::PathBuf>,
}

impl Default for Options {
    fn default() -> Options {
        Options {
            plain: false,
            dialect: None,
            max_results: 100,
            stops_at_first: false,
            restrictor: None,
            limits: Limits::default(),
            silent: false,
            most_diagnostics: 200,
            profiles: None,
            lints: Default::default(),
            costly_lints: false,
            cache: None,
            slot_flags: Vec::new(),
        }
    }
}

/// The system. Prolog and Rust call each other to any depth, so all of it is shared, and no
/// part is borrowed across a call of the engine.
pub struct Session {
    pub options: Options,
    /// The program's clauses, and the engine that runs them.
    pub prolog: Prolog,
    program: Program,
    loaded: loaded::Loaded,
    journal: journal::Journal,
    /// What front ends and commands remember, each in a type of its own.
    states: boxcar::Vec<Box<dyn Any>>,
}

/// What the program is made of, beside its clauses.
struct Program {
    front_ends: FrontEnds,
    builtins: FxHashMap<Key, Builtin>,
    files: files::Files,
    loading: loading::Loading,
    /// Owns all that is read on this thread while the session lives.
    _texts: Texts,
}

impl Session {
    /// A system with no grammar, which has `more` builtins beside its own and its front ends'.
    pub fn new(options: Options, front_ends: FrontEnds, more: &[Definition]) -> Session {
        let prolog = Prolog::default();
        prolog.limits.set(options.limits);
        prolog.operators.replace(Operators::standard().clone());

        // Of two builtins with one name and arity, the later counts.
        let of_dialects = front_ends.iter().flat_map(|front_end| front_end.builtins());
        let mut builtins = FxHashMap::default();
        for (name, arity, builtin) in commands::all()
            .chain(of_dialects)
            .chain(more.iter().copied())
        {
            builtins.insert((name.into(), arity), builtin);
            prolog
                .database
                .borrow_mut()
                .add_builtin((name.into(), arity));
        }
        let program = Program {
            front_ends,
            builtins,
            files: Default::default(),
            loading: Default::default(),
            _texts: Texts::begin(),
        };
        Session {
            options,
            prolog,
            program,
            loaded: Default::default(),
            journal: Default::default(),
            states: boxcar::Vec::new(),
        }
    }

    /// The session's one value of a type, which starts as the default.
    pub fn state<T: Any + Default>(&self) -> &T {
        loop {
            if let Some(state) = self
                .states
                .iter()
                .find_map(|(_, state)| state.downcast_ref())
            {
                return state;
            }
            self.states.push(Box::new(T::default()));
        }
    }

    /// The dialects that can be loaded.
    pub fn front_ends(&self) -> FrontEnds {
        self.program.front_ends
    }

    /// The loads that are under way.
    pub fn loading(&self) -> &loading::Loading {
        &self.program.loading
    }

    /// Standard output, error and input.
    pub fn console(&self) -> &Console {
        &self.prolog.console
    }

    /// The limits in force.
    pub fn limits(&self) -> Limits {
        self.prolog.limits.get()
    }

    /// Gives a sentence no more time than a page has.
    pub fn keep_to_page_time(&self) {
        let mut limits = self.limits();
        limits.lower(Limit::Seconds, limits.get(Limit::Page));
        self.prolog.limits.set(limits);
    }

    /// Runs `work`, and sends what hooks print meanwhile to standard error, away from the results.
    pub fn aside<R>(&self, work: impl FnOnce() -> R) -> R {
        let (result, printed) = self.console().capture(work);
        if !printed.is_empty() {
            self.console().log(&printed);
        }
        result
    }

    /// Whether the program itself defines a predicate.
    pub fn defines(&self, name: &str, arity: usize) -> bool {
        self.prolog.database.borrow().defines((name.into(), arity))
    }

    /// Whether a predicate is written in Rust.
    pub fn is_builtin(&self, name: &str, arity: usize) -> bool {
        self.program.builtins.contains_key(&(name.into(), arity))
    }

    /// The result of a goal that is just one call of a command, for which no engine is needed.
    pub fn run_command(&self, goal: &Term) -> Option<Result<bool, Fault>> {
        let (module, goal) = strip(self.loading().module(), goal);
        let own = goal.indicator()?;
        let Builtin::Command(command) = self.program.builtins.get(&own)? else {
            return None;
        };
        let key = self.prolog.database.borrow_mut().modules.key(module, own);
        if self.prolog.database.borrow().definition_of(key).is_some() {
            return None;
        }
        let run = || {
            self.prolog
                .guarded(self, goal, true, || command(self, goal.arguments()))
        };
        // `module/2` changes the module for the rest of its file.
        if module == self.loading().module() {
            return Some(run());
        }
        Some(self.in_module(module, run))
    }

    /// The operators for a query.
    pub fn query_operators(&self) -> Operators {
        let operators = self.prolog.operators.borrow().clone();
        self.front_ends().iter().fold(operators, |all, front_end| {
            all.with(front_end.query_operators())
        })
    }

    /// A query, and a term with some of its variables, as the engine is to have them.
    pub fn translated(&self, goal: &Term, template: &Term) -> Result<(Term, Term), Fault> {
        let mut translations = self
            .front_ends()
            .iter()
            .filter_map(|front_end| front_end.translate_query(self, goal, template));
        translations
            .next()
            .unwrap_or_else(|| Ok((goal.clone(), template.clone())))
    }

    /// A term of the engine's in the notation that its user writes.
    pub fn in_notation(&self, term: &Term) -> Term {
        let mut notations = self
            .front_ends()
            .iter()
            .filter_map(|front_end| front_end.in_notation(self, term));
        notations.next().unwrap_or_else(|| term.clone())
    }

    /// A goal from its text.
    pub fn read_goal(&self, text: &str) -> Result<Term, Fault> {
        Ok(self
            .translated(
                &crate::syntax::read_term("goal", text, &self.query_operators())?,
                &Term::list([]),
            )?
            .0)
    }

    /// Runs a goal of the user's to its first solution.
    pub fn run(&self, goal: &Term) -> Result<bool, Fault> {
        let by_engine = || {
            let (mut solved, nothing) = (false, Term::atom("true"));
            let query = Query {
                goal,
                template: Some(&nothing),
                first_only: true,
                is_limited: false,
            };
            let mut note = |_, _| {
                solved = true;
                Ok(Break(()))
            };
            self.prolog.solve(self, query, &mut note).map(|()| solved)
        };
        self.run_command(goal)
            .unwrap_or_else(by_engine)
            .map_err(|fault| fault.at(goal.span))
    }

    /// Runs a directive, and reports its failure or error. That a sentence has no parse is no error.
    pub fn run_directive(&self, goal: &Term) -> Result<(), Fault> {
        let failed = || Err(Diagnostic::error(goal.span, "The goal failed.").into());
        let is_parse = matches!(
            goal.unqualified().parts(),
            Some(("rec" | "rec_post" | "rec_list" | "rec_best", _))
        );
        self.survive(
            self.run(goal)
                .and_then(|solved| if solved || is_parse { Ok(()) } else { failed() }),
        )
    }
}

impl Server for Session {
    fn answer(&self, goal: &Term) -> Result<Vec<Term>, Fault> {
        let plain = crate::tfs::unshare(goal).0;
        match plain
            .indicator()
            .and_then(|key| self.program.builtins.get(&key))
        {
            Some(Builtin::Command(command)) => Ok(command(self, plain.arguments())?
                .then(|| Term::var(0))
                .into_iter()
                .collect()),
            Some(Builtin::Relation(relation)) => relation(self, goal),
            None => Err(Fault::plain(format!(
                "{plain} is not a built-in predicate."
            ))),
        }
    }

    fn report(&self, problem: Diagnostic) {
        Session::report(self, problem);
    }
}
