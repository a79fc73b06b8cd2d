//! The loads that are under way: reading the terms of a file, and the compilation log.

use super::Session;
use super::conditions::Conditions;
use super::files::shown;
use crate::prolog::{Load, user};
use crate::solve::{Fault, Limit};
use crate::syntax::{Atom, Reader, Term};
use std::cell::{Cell, RefCell};
use std::path::{Path, PathBuf};

/// The loads that are under way.
#[derive(Default)]
pub struct Loading {
    files: RefCell<Vec<Frame>>,
    /// The file of each load so far.
    loaded: RefCell<Vec<Atom>>,
    /// While positive, commands that write files or the log do nothing.
    read_only: Cell<usize>,
    log_column: Cell<usize>,
    /// The module that clauses go to, unless it is `user`.
    pub(super) module: Cell<Option<Atom>>,
}

struct Frame {
    directory: PathBuf,
    file: Option<PathBuf>,
    /// Goals to run once the file has been read.
    initialization: Vec<Term>,
}

impl Loading {
    /// The directory to which file names are relative.
    pub fn directory(&self) -> PathBuf {
        self.files.borrow().last().map_or_else(
            || std::env::current_dir().unwrap_or_default(),
            |frame| frame.directory.clone(),
        )
    }

    /// The file being read.
    pub fn file(&self) -> Option<PathBuf> {
        self.files
            .borrow()
            .last()
            .and_then(|frame| frame.file.clone())
    }

    /// The module that is being read into.
    pub fn module(&self) -> Atom {
        self.module.get().unwrap_or_else(user)
    }

    /// Begins a reading of a file.
    pub fn new_load(&self, file: &str) -> Load {
        self.loaded.borrow_mut().push(Atom::new(file));
        Load {
            file: Atom::new(file),
            number: self.loaded.borrow().len(),
            module: self.module(),
        }
    }

    pub fn loaded(&self) -> std::cell::Ref<'_, Vec<Atom>> {
        self.loaded.borrow()
    }

    /// Puts a goal off to the end of the file; false if no file is being read.
    pub fn defer(&self, goal: &Term) -> bool {
        self.files
            .borrow_mut()
            .last_mut()
            .map(|frame| frame.initialization.push(goal.clone()))
            .is_some()
    }
}

impl Session {
    /// Runs `work` with the commands that write files, and the compilation log, switched off.
    pub fn without_writing<R>(&self, work: impl FnOnce() -> R) -> R {
        self.loading()
            .read_only
            .set(self.loading().read_only.get() + 1);
        let result = work();
        self.loading()
            .read_only
            .set(self.loading().read_only.get() - 1);
        result
    }

    /// Whether a script is being read only for the grammar that it compiles.
    pub fn is_read_only(&self) -> bool {
        self.loading().read_only.get() > 0
    }

    /// Adds to the compilation log, whose lines are broken between items.
    pub fn log(&self, text: &str) {
        const WIDTH: usize = 78;
        if self.is_read_only() || self.options.silent {
            return;
        }
        if text.ends_with('\n') || self.loading().log_column.get() + text.len() > WIDTH {
            self.end_log_line();
        }
        self.console().log(text);
        self.loading().log_column.set(if text.ends_with('\n') {
            0
        } else {
            self.loading().log_column.get() + text.len()
        });
    }

    pub fn end_log_line(&self) {
        if self.loading().log_column.take() > 0 {
            self.console().log("\n");
        }
    }

    /// Hands each term of a file to `take`. Errors are reported, and reading goes on.
    pub fn read_file(
        &self,
        path: &Path,
        take: &mut dyn FnMut(&Term) -> Result<(), Fault>,
    ) -> Result<(), Fault> {
        if self
            .loading()
            .files
            .borrow()
            .iter()
            .any(|frame| frame.file.as_deref() == Some(path))
        {
            return Err(Fault::plain(format!("{} loads itself.", shown(path))));
        }
        let source = self.read_source(path)?;
        self.read_lint_comments(source);
        let (mut reader, quotes) = (Reader::new(source), self.prolog.quotes.get());
        let result = self.inside(path.parent().unwrap_or(path), Some(path), || {
            let mut conditions = Conditions::default();
            loop {
                self.prolog.interrupt.check()?;
                let next =
                    reader.read_item(&self.prolog.operators.borrow(), self.prolog.quotes.get());
                match next {
                    Some(Ok(term)) if !term.is("end_of_file") => {
                        let taken = match conditions.take(self, &term) {
                            Ok(false) => take(&term),
                            other => other.map(drop),
                        };
                        self.survive(taken.map_err(|fault| match fault {
                            Fault::Error(_) if let Some(error) = reader.early_stop(&term) => {
                                error.into()
                            }
                            fault => fault.at(term.span),
                        }))?
                    }
                    Some(Err(_)) if conditions.is_skipping() => {}
                    Some(Err(error)) => {
                        self.report(error);
                        if let Some(item) = reader.lost_item() {
                            self.note_unreadable(item);
                        }
                    }
                    _ => break,
                }
            }
            self.survive(conditions.finish())?;
            let deferred = self
                .loading()
                .files
                .borrow_mut()
                .last_mut()
                .map(|frame| std::mem::take(&mut frame.initialization));
            deferred
                .into_iter()
                .flatten()
                .try_for_each(|goal| self.run_directive(&goal))
        });
        self.prolog.quotes.set(quotes);
        result
    }

    pub(super) fn inside(
        &self,
        directory: &Path,
        file: Option<&Path>,
        work: impl FnOnce() -> Result<(), Fault>,
    ) -> Result<(), Fault> {
        self.limits()
            .check(Limit::Nesting, self.loading().files.borrow().len() + 1)?;
        self.loading().files.borrow_mut().push(Frame {
            directory: directory.into(),
            file: file.map(Into::into),
            initialization: Vec::new(),
        });
        let result = work();
        self.loading().files.borrow_mut().pop();
        result
    }

    /// Runs `work` as if it stood in a file of `module`.
    pub(super) fn in_module<R>(&self, module: Atom, work: impl FnOnce() -> R) -> R {
        let before = self.loading().module.replace(Some(module));
        let result = work();
        self.loading().module.set(before);
        result
    }
}
