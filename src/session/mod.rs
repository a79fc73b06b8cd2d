//! One running system: the Prolog program, the loaded grammar, and the commands that work on them.

mod batch;
mod closure;
mod commands;
mod consult;
mod display;
mod files;
mod generation;
mod journal;
mod open;
mod parsing;
mod portray;
#[cfg(test)]
mod properties;
mod results;
mod signature;
mod stamps;
mod state;
mod theory;
mod trale_home;
mod writing;

pub use batch::Batch;
pub use commands::{Builtin, appropriateness, counted};
pub use display::{Medium, Panel, Part};
pub use files::shown;
pub use generation::{Generated, Source};
pub use parsing::{Parsed, Sentence, Workspace};
pub use stamps::Stamps;
#[cfg(feature = "fuzzing")]
pub use state::parse_state;
pub use writing::{Replacement, write_atomically};

use crate::conventions::TermForm;
use crate::dialect::{Application, Dialect};
use crate::grammar::Grammar;
use crate::prolog::{Console, Key, Prolog, Query, Server};
use crate::render::Look;
use crate::solve::{Fault, Host, Limit, Limits, Wanted};
use crate::syntax::{Diagnostic, Operators, Severity, Term};
use rustc_hash::FxHashMap;
use std::cell::{Cell, RefCell};
use std::ops::ControlFlow::{Break, Continue};
use std::rc::Rc;
use std::sync::Arc;

/// The choices that hold for a whole run.
#[derive(Clone, Debug)]
pub struct Options {
    /// No filtering, packing or running of hooks on the store.
    pub plain: bool,
    /// What grammar files are, instead of what their contents suggest.
    pub dialect: Option<Dialect>,
    /// How many analyses of a sentence are shown.
    pub max_results: usize,
    pub limits: Limits,
    /// Whether diagnostics are only collected.
    pub silent: bool,
    /// The flags of Slot Grammar that do not start with their usual values.
    pub slot_flags: Vec<(String, f64)>,
    /// The folder of the test runs that pages may show.
    pub profiles: Option<std::path::PathBuf>,
}

impl Default for Options {
    fn default() -> Options {
        Options {
            plain: false,
            dialect: None,
            max_results: 100,
            limits: Limits::default(),
            silent: false,
            profiles: None,
            slot_flags: Vec::new(),
        }
    }
}

/// The system. Prolog and Rust call each other to any depth, so all of it is shared, and no
/// part is borrowed across a call of the engine.
pub struct Session {
    pub prolog: Prolog,
    pub options: Options,
    pub look: RefCell<Look>,
    /// The latest sentence parsed by a command.
    pub latest: RefCell<Option<Rc<Parsed>>>,
    pub results: results::Results,
    pub slot: commands::Slot,
    builtins: FxHashMap<Key, Builtin>,
    application: RefCell<Option<Rc<Application>>>,
    current: Cell<usize>,
    workspaces: RefCell<Vec<Arc<Workspace>>>,
    loading: consult::Loading,
    files: files::Files,
    journal: journal::Journal,
    trale: theory::Trale,
    petfsg1: commands::Petfsg1,
    gulp: commands::Gulp,
    /// The file of procedures that came with the latest PETFSG-II grammar, and goes with it.
    procedures_file: RefCell<Option<String>>,
    /// What kind of text a hook is printing for.
    medium: Cell<Medium>,
    diagnostics: RefCell<Vec<Diagnostic>>,
    errors: Cell<usize>,
}

impl Session {
    /// A system with no grammar, which has `more` builtins beside its own.
    pub fn new(options: Options, more: &[(&'static str, usize, Builtin)]) -> Session {
        let prolog = Prolog::default();
        prolog.limits.set(options.limits);
        prolog.operators.replace(Operators::standard().clone());
        let builtins = commands::all()
            .chain(trale_home::BUILTINS)
            .chain(more.iter().copied())
            .map(|(name, arity, builtin)| ((name.into(), arity), builtin));
        let builtins: FxHashMap<Key, Builtin> = builtins.collect();
        builtins
            .keys()
            .for_each(|key| prolog.database.borrow_mut().add_builtin(*key));
        let slot = commands::Slot::default();
        // Each was checked as it was read.
        options
            .slot_flags
            .iter()
            .for_each(|(name, value)| drop(slot.flags.borrow_mut().set(name, *value)));
        Session {
            prolog,
            options,
            look: RefCell::default(),
            latest: RefCell::default(),
            results: Default::default(),
            slot,
            builtins,
            application: RefCell::default(),
            current: Cell::new(0),
            workspaces: RefCell::default(),
            loading: Default::default(),
            files: Default::default(),
            journal: Default::default(),
            trale: Default::default(),
            petfsg1: Default::default(),
            gulp: Default::default(),
            procedures_file: RefCell::default(),
            medium: Cell::new(Medium::Terminal),
            diagnostics: RefCell::default(),
            errors: Cell::new(0),
        }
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

    /// Shows a diagnostic, and counts it if it is an error.
    pub fn report(&self, diagnostic: Diagnostic) {
        const MOST_KEPT: usize = 200;
        self.errors
            .set(self.errors.get() + usize::from(diagnostic.severity == Severity::Error));
        if !self.options.silent {
            self.end_log_line();
            self.console().log(&format!("{diagnostic}\n"));
        }
        if self.diagnostics.borrow().len() < MOST_KEPT {
            self.diagnostics.borrow_mut().push(diagnostic);
        }
    }

    /// Reports a fault after which work can go on, and passes any other up.
    pub fn survive(&self, result: Result<(), Fault>) -> Result<(), Fault> {
        result.or_else(|fault| fault.recover().map(|problem| self.report(problem)))
    }

    /// Runs `work`, and sends what hooks print meanwhile to standard error, away from the results.
    pub fn aside<R>(&self, work: impl FnOnce() -> R) -> R {
        let (result, printed) = self.console().capture(work);
        if !printed.is_empty() {
            self.console().log(&printed);
        }
        result
    }

    /// How many errors have been reported.
    pub fn errors(&self) -> usize {
        self.errors.get()
    }

    /// The first diagnostics since the last call.
    pub fn take_diagnostics(&self) -> Vec<Diagnostic> {
        self.diagnostics.take()
    }

    /// The loaded application.
    pub fn application(&self) -> Result<Rc<Application>, Fault> {
        self.finish_theory()?;
        let problem = match (self.slot_grammar(), self.gulp.is_active.get()) {
            (Some(_), _) => "This needs a unification grammar, not a slot grammar.",
            (_, true) => {
                "No grammar is loaded: a GULP program parses by its own goals, as with petfsg run FILE -g GOAL."
            }
            _ => "No grammar is loaded.",
        };
        self.application
            .borrow()
            .clone()
            .ok_or_else(|| Fault::plain(problem))
    }

    /// The grammar that commands work on.
    pub fn grammar(&self) -> Result<Arc<Grammar>, Fault> {
        Ok(self.application()?.grammars[self.current.get()].clone())
    }

    /// Makes the grammar of this name the current one; without a name, the default one.
    pub fn select_grammar(&self, name: Option<&str>) -> Result<(), Fault> {
        if self
            .slot_grammar()
            .is_some_and(|grammar| name.is_none_or(|name| name == grammar.name))
        {
            return Ok(());
        }
        let application = self.application()?;
        let names: Vec<&str> = application
            .grammars
            .iter()
            .map(|grammar| grammar.name.name())
            .collect();
        let wanted = name.unwrap_or(names[0]);
        let unknown = || {
            Fault::plain(format!(
                "There is no grammar {wanted}. The application has: {}.",
                names.join(", ")
            ))
        };
        self.switch_to(
            names
                .iter()
                .position(|name| *name == wanted)
                .ok_or_else(unknown)?,
        );
        Ok(())
    }

    fn switch_to(&self, grammar: usize) {
        if self.current.replace(grammar) != grammar {
            self.forget_feature_forms();
        }
    }

    fn forget_feature_forms(&self) {
        if self.prolog.is_running() {
            let forms = crate::prolog::most_general(("$feature_form".into(), 3));
            self.prolog
                .database
                .borrow_mut()
                .queue(Term::new("retractall", [forms]));
        }
    }

    /// Tells the bridge what the structures that cross it are like.
    fn announce(&self, term_form: TermForm) {
        let (mut database, load) = (
            self.prolog.database.borrow_mut(),
            self.loading.new_load("(the grammar's flavour)"),
        );
        database.remove_files(|file| file == load.file);
        if term_form.has_identities() {
            // An atom is a clause that cannot be refused.
            let _ = database.add(&Term::atom("$structures_have_identities"), load);
        }
    }

    fn install(&self, application: Application) {
        self.announce(application.grammars[0].conventions().types.term_form);
        self.application.replace(Some(Rc::new(application)));
        self.slot.grammar.take();
        self.current.set(0);
        self.workspaces.take();
        self.latest.take();
        self.journal.note_compilation();
        self.forget_feature_forms();
    }

    /// Puts a dialect's operators in force.
    pub fn use_operators(&self, dialect: Dialect) {
        self.prolog
            .operators
            .replace_with(|operators| dialect.operators(operators));
    }

    /// Whether the program itself defines a predicate.
    pub fn defines(&self, name: &str, arity: usize) -> bool {
        self.prolog.database.borrow().defines((name.into(), arity))
    }

    /// Whether a predicate is written in Rust.
    pub fn is_builtin(&self, name: &str, arity: usize) -> bool {
        self.builtins.contains_key(&(name.into(), arity))
    }

    /// Whether the interactive mode prints structures, beside trees.
    pub fn shows_structures(&self) -> bool {
        !self.trale.hides_structures.get()
    }

    /// The result of a goal that is just one call of a command, for which no engine is needed.
    pub fn run_command(&self, goal: &Term) -> Option<Result<bool, Fault>> {
        let key = goal
            .unqualified()
            .indicator()
            .filter(|key| !self.prolog.database.borrow().defines(*key))?;
        let Builtin::Command(command) = self.builtins.get(&key)? else {
            return None;
        };
        Some(command(self, goal.unqualified().arguments()))
    }

    /// The operators for a query. GULP's commands can be typed before it is in use.
    pub fn query_operators(&self) -> Operators {
        self.prolog
            .operators
            .borrow()
            .with(&crate::dialect::gulp::OPERATORS[..1])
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
            goal.parts(),
            Some(("rec" | "rec_post" | "rec_list" | "rec_best", _))
        );
        self.survive(
            self.run(goal)
                .and_then(|solved| if solved || is_parse { Ok(()) } else { failed() }),
        )
    }
}

impl Host for Session {
    fn solutions(&self, goal: &Term, wanted: Wanted) -> Result<Vec<Term>, Fault> {
        let mut solutions = Vec::new();
        let query = Query {
            goal,
            template: None,
            first_only: wanted == Wanted::First,
            is_limited: true,
        };
        self.prolog.solve(self, query, &mut |solution, _| {
            solutions.push(solution);
            self.limits()
                .check(Limit::Solutions, solutions.len())
                .map(Continue)
        })?;
        Ok(solutions)
    }
}

impl Server for Session {
    fn answer(&self, goal: &Term) -> Result<Vec<Term>, Fault> {
        let plain = crate::tfs::unshare(goal).0;
        match plain.indicator().and_then(|key| self.builtins.get(&key)) {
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
