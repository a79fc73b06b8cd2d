//! The choices that are made before a grammar is loaded.

use super::session_thread::SessionThread;
use super::{Cancel, Failure, FailureKind, Grammar};
use crate::session::{Builtin, Options, Session};
use crate::solve::{Fault, Limit};
use std::path::{Path, PathBuf};

/// Sets limits and options, and then loads a [`Grammar`].
///
/// ```
/// use petfsg::{FailureKind, Grammar, Limit};
///
/// let grammar = Grammar::builder().limit(Limit::Words, 2).sample()?;
/// let failure = grammar.parse("kim sees sandy").unwrap_err();
/// assert_eq!(failure.kind(), FailureKind::Limit(Limit::Words));
/// # Ok::<(), petfsg::Failure>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct Builder {
    options: Options,
    builtins: Vec<&'static [(&'static str, usize, Builtin)]>,
    allows_errors: bool,
    is_quiet: bool,
    cancel: Cancel,
    engine_executable: Option<PathBuf>,
    /// The first setting that was refused. Loading reports it.
    mistake: Option<Fault>,
}

impl Default for Builder {
    fn default() -> Builder {
        Builder::with_options(Options {
            silent: true,
            // They are handed over after each call, so they do not pile up.
            most_diagnostics: usize::MAX,
            ..Options::default()
        })
    }
}

impl Builder {
    /// Sets a limit.
    pub fn limit(mut self, limit: Limit, value: usize) -> Builder {
        if let Err(problem) = self.options.limits.set(limit.name(), value) {
            self.mistake.get_or_insert(problem.into());
        }
        self
    }

    /// Says what the files are, instead of what their contents suggest. The names are those of `--dialect`.
    pub fn dialect(mut self, name: &str) -> Builder {
        let front_ends = crate::dialect::front_ends().iter();
        let names = front_ends.flat_map(|front_end| front_end.names());
        let known: Vec<&str> = names.map(|known| known.name).collect();
        if known.contains(&name) {
            self.options.dialect = Some(name.into());
        } else {
            let known = known.join(", ");
            let message = format!("There is no dialect {name}. The dialects are: {known}.");
            self.mistake.get_or_insert(Fault::plain(message));
        }
        self
    }

    /// Whether to parse as `--plain` does: nothing is filtered or packed, and the engine runs every hook.
    pub fn plain(mut self, plain: bool) -> Builder {
        self.options.plain = plain;
        self
    }

    /// Whether a grammar is loaded without the items that have errors, as on the command line.
    /// The errors are then among its [messages](Grammar::messages).
    pub fn allow_errors(mut self, allow: bool) -> Builder {
        self.allows_errors = allow;
        self
    }

    /// Lets another thread stop the loading.
    pub fn cancel_with(mut self, cancel: &Cancel) -> Builder {
        self.cancel = cancel.clone();
        self
    }

    /// Runs the Prolog engine in a child process of `executable`, the `petfsg` program of this version.
    ///
    /// A goal that is cancelled or reaches a limit is then killed, and its memory comes back.
    /// Otherwise the engine is a thread, and such a goal may run on in the background.
    pub fn engine_executable(mut self, executable: impl Into<PathBuf>) -> Builder {
        self.engine_executable = Some(executable.into());
        self
    }

    /// Loads one grammar from what `petfsg -G` takes: grammar files, a script, a saved state or a folder.
    pub fn open(&self, paths: &[impl AsRef<Path>]) -> Result<Grammar, Failure> {
        let paths: Vec<PathBuf> = paths.iter().map(|path| path.as_ref().into()).collect();
        self.load(move |session| session.open(&paths))
    }

    /// Loads the sample grammar of English that is part of the library.
    pub fn sample(&self) -> Result<Grammar, Failure> {
        self.load(Session::open_sample)
    }

    fn load(
        &self,
        load: impl FnOnce(&Session) -> Result<(), Fault> + Send + 'static,
    ) -> Result<Grammar, Failure> {
        if let Some(mistake) = &self.mistake {
            return Err(mistake.clone().into());
        }
        let builder = self.clone();
        let thread = SessionThread::start(move || builder.session(), self.is_quiet)?;
        let ((loaded, printed), mut messages) = thread.call(&self.cancel, |session| {
            Ok(session.console().capture(|| load(session)))
        })?;
        messages.printed = printed;
        let is_rejected = messages.errors().next().is_some() && !self.allows_errors;
        match loaded {
            Err(fault @ Fault::Interrupted) => Err(Failure::new(fault, messages)),
            // Once items have been rejected, a fault is most likely a consequence.
            _ if is_rejected => Err(Failure::of_kind(FailureKind::Rejected, messages)),
            Err(fault) => Err(Failure::new(fault, messages)),
            Ok(()) => Ok(Grammar::new(thread, messages)),
        }
    }

    /// A builder with the options of the command line.
    pub(crate) fn with_options(options: Options) -> Builder {
        Builder {
            options,
            builtins: vec![
                crate::web::BUILTINS,
                crate::suite::BUILTINS,
                #[cfg(feature = "prompt")]
                crate::repl::BUILTINS,
            ],
            allows_errors: false,
            is_quiet: true,
            cancel: Cancel::new(),
            engine_executable: None,
            mistake: None,
        }
    }

    /// Adds predicates to those that work in any program.
    pub(crate) fn builtins(mut self, more: &'static [(&'static str, usize, Builtin)]) -> Builder {
        self.builtins.push(more);
        self
    }

    /// Lets hooks print to the process's own streams.
    pub(crate) fn audible(mut self) -> Builder {
        self.is_quiet = false;
        self
    }

    /// A session on this thread, with no grammar yet.
    pub(crate) fn session(&self) -> Session {
        let mut session = Session::new(
            self.options.clone(),
            crate::dialect::front_ends(),
            &self.builtins.concat(),
        );
        session.prolog.executable = self.engine_executable.clone();
        session
    }
}
