//! Loading Prolog files.

use super::FrontEnd;
use super::Session;
use super::files::shown;
use super::journal::{Step, directive};
use crate::prolog::Load;
use crate::solve::{Fault, Host, Limit, Wanted};
use crate::syntax::{Atom, Diagnostic, Reader, Term, translate_rule};
use std::cell::{Cell, RefCell};
use std::path::{Path, PathBuf};

/// Libraries whose predicates are there without being asked for.
const ALWAYS_LOADED: &str = "lists system charsio codesio terms assoc ordsets between format dcgs iso_ext apply pairs dif \
    freeze when gensym readutil file_systems";

/// The loads that are under way.
#[derive(Default)]
pub struct Loading {
    files: RefCell<Vec<Frame>>,
    /// The file of each load so far.
    loaded: RefCell<Vec<Atom>>,
    /// While positive, commands that write files or the log do nothing.
    read_only: Cell<usize>,
    log_column: Cell<usize>,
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

    pub fn new_load(&self, file: &str) -> Load {
        self.loaded.borrow_mut().push(Atom::new(file));
        Load {
            file: Atom::new(file),
            number: self.loaded.borrow().len(),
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

    /// Consults a file, or each of a list.
    pub fn consult(&self, specification: &Term) -> Result<(), Fault> {
        for specification in specification.items().unwrap_or(vec![specification]) {
            let specification = match specification.parts() {
                Some(("-", [inner])) => inner,
                _ => specification.unqualified(),
            };
            if !self.load_built_in(specification)? {
                self.consult_path(&self.find_file(specification)?)?;
            }
        }
        Ok(())
    }

    /// Consults those of the files that have not been read yet.
    pub fn ensure_loaded(&self, specification: &Term) -> Result<(), Fault> {
        let is_read = |file: &&Term| {
            self.find_file(file)
                .is_ok_and(|path| self.program.files.read.borrow().contains_key(&path))
        };
        let files = specification.items().unwrap_or(vec![specification]);
        files
            .into_iter()
            .filter(|file| self.built_in_dialect(file).is_some() || !is_read(file))
            .try_for_each(|file| self.consult(file))
    }

    fn built_in_dialect(&self, specification: &Term) -> Option<&'static dyn FrontEnd> {
        let name = specification
            .arguments()
            .first()
            .unwrap_or(specification)
            .text()?;
        let stem = Path::new(&name)
            .file_name()?
            .to_str()?
            .trim_end_matches(".pl");
        self.front_ends()
            .iter()
            .copied()
            .find(|front_end| front_end.stands_for(self, stem, specification))
    }

    /// Does what loading a part of the system would; false if the file is not one.
    fn load_built_in(&self, specification: &Term) -> Result<bool, Fault> {
        if self
            .front_ends()
            .iter()
            .any(|front_end| front_end.load_extension(self, specification))
        {
            return Ok(true);
        }
        if let Some(dialect) = self.built_in_dialect(specification) {
            self.enter_dialect(dialect);
            // A saved state reads its files again, and needs the dialect's operators for that.
            self.record(&Term::new(
                ":-",
                [Term::new("consult", [specification.clone()])],
            ));
            return Ok(true);
        }
        let Some(("library", [name])) = specification.parts() else {
            return Ok(false);
        };
        if ALWAYS_LOADED.split(' ').any(|known| name.is(known)) {
            return Ok(true);
        }
        let from_engine = Term::new(
            ":",
            [
                Term::atom("$toplevel"),
                Term::new("import_library", [name.clone()]),
            ],
        );
        if self.find_file(specification).is_ok() {
            return Ok(false);
        }
        let unknown = || {
            Fault::unreadable(Diagnostic::error(
                specification.span,
                format!("There is no library({name})."),
            ))
        };
        self.run(&from_engine)?.then_some(true).ok_or_else(unknown)
    }

    /// Consults the file at an absolute path. What it defined before is forgotten.
    pub fn consult_path(&self, path: &Path) -> Result<(), Fault> {
        if let Some(front_end) = self
            .front_ends()
            .iter()
            .find(|front_end| front_end.consults(self, path))
        {
            return self.load_with(*front_end, vec![path.into()]);
        }
        self.recording(directive("consult", &[path]), true, || {
            let load = self.loading().new_load(&shown(path));
            self.prolog
                .database
                .borrow_mut()
                .remove_files(|file| file == load.file);
            self.read_file(path, &mut |term| self.take_in(term, load))
        })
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
        let (mut reader, quotes) = (
            Reader::new(self.read_source(path)?),
            self.prolog.quotes.get(),
        );
        let result = self.inside(path.parent().unwrap_or(path), Some(path), || {
            loop {
                self.prolog.interrupt.check()?;
                let next = reader.read(&self.prolog.operators.borrow(), self.prolog.quotes.get());
                match next {
                    Some(Ok(term)) if !term.is("end_of_file") => {
                        self.survive(take(&term).map_err(|fault| fault.at(term.span)))?
                    }
                    Some(Err(error)) => self.report(error),
                    _ => break,
                }
            }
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

    fn inside(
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

    /// Takes a step of the journal again.
    pub(super) fn replay(&self, step: &Step, load: Load) -> Result<(), Fault> {
        self.inside(&step.directory, None, || match step.term.parts() {
            Some((":-", [goal])) => self.run(goal).map(drop),
            _ => self.add_clause(&step.term, load),
        })
    }

    /// Takes in a term of a program: expands it, and runs or stores the result.
    pub fn take_in(&self, term: &Term, load: Load) -> Result<(), Fault> {
        let mut expanded = term.clone();
        if self.defines("term_expansion", 2) {
            let goal = Term::new("term_expansion", [term.clone(), Term::var(term.next_var())]);
            if let Some(solved) = self.solutions(&goal, Wanted::First)?.first() {
                expanded = solved.arguments()[1].clone().at(term.span);
            }
        }
        for term in if expanded.span == term.span && expanded != *term {
            expanded.items()
        } else {
            None
        }
        .unwrap_or(vec![&expanded])
        {
            match term.parts() {
                Some((":-" | "?-", [goal])) if let Some(("include", [file])) = goal.parts() => {
                    self.read_file(&self.find_file(file)?, &mut |term| self.take_in(term, load))?;
                }
                Some((":-" | "?-", [goal])) => self.take_directive(goal)?,
                Some(("-->", [head, body])) => {
                    self.add_clause(&translate_rule(head, body)?, load)?
                }
                _ => {
                    let kept = self
                        .front_ends()
                        .iter()
                        .find_map(|front_end| front_end.keep_clause(self, term));
                    self.add_clause(kept.as_ref().unwrap_or(term), load)?
                }
            }
        }
        Ok(())
    }

    /// Runs a directive of a file.
    pub fn take_directive(&self, goal: &Term) -> Result<(), Fault> {
        const LASTING: [&str; 12] = [
            "op",
            "dynamic",
            "multifile",
            "assert",
            "asserta",
            "assertz",
            "retract",
            "retractall",
            "set_prolog_flag",
            "ale_flag",
            "lex_rule_depth",
            "chain_length",
        ];
        self.run_directive(goal)?;
        let is_lasting = |goal: &&Term| {
            goal.unqualified()
                .parts()
                .is_some_and(|(name, _)| LASTING.contains(&name))
        };
        for goal in goal.operands(",").into_iter().take_while(is_lasting) {
            self.record(&Term::new(":-", [goal.clone()]));
        }
        Ok(())
    }

    fn add_clause(&self, clause: &Term, load: Load) -> Result<(), Fault> {
        let warning = self.prolog.database.borrow_mut().add(clause, load)?;
        if let Some(warning) = warning {
            self.report(warning);
        }
        self.record(clause);
        Ok(())
    }
}
