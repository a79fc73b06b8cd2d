//! Loading Prolog files.

use super::FrontEnd;
use super::Session;
use super::files::shown;
use super::journal::{Step, directive};
use crate::prolog::{Key, Load, indicators, qualified, strip};
use crate::solve::{Fault, Wanted};
use crate::syntax::{Atom, Diagnostic, Span, Term, translate_rule};
use std::path::Path;

/// What is imported from a module.
#[derive(Clone, Copy)]
pub enum Imports<'t> {
    All,
    /// A list of predicates, `except(List)` or `all`.
    Listed(&'t Term),
}

/// Libraries whose predicates are there without being asked for.
const ALWAYS_LOADED: &str = "lists system charsio codesio terms assoc ordsets between format dcgs iso_ext apply pairs dif \
    debug freeze when gensym readutil file_systems";

impl Session {
    /// Consults a file, or each of a list.
    pub fn consult(&self, specification: &Term) -> Result<(), Fault> {
        self.each_file(specification, &|path| self.consult_path(path))
    }

    /// Consults those of the files that have not been read yet, and imports from all.
    pub fn ensure_loaded(&self, specification: &Term, imports: Imports) -> Result<(), Fault> {
        self.each_file(specification, &|path| {
            let file = Atom::new(&shown(path));
            if !self
                .prolog
                .database
                .borrow()
                .is_consulted(file, self.loading().module())
            {
                return self.consult_importing(path, imports);
            }
            self.import(file, imports)
        })
    }

    /// Has `load` load each of the files that is not built in, into the module that it is named with.
    fn each_file(
        &self,
        specification: &Term,
        load: &dyn Fn(&Path) -> Result<(), Fault>,
    ) -> Result<(), Fault> {
        let (module, files) = strip(self.loading().module(), specification);
        for file in files.items().unwrap_or(vec![files]) {
            let (module, file) = match file.parts() {
                Some(("-", [inner])) => (module, inner),
                _ => strip(module, file),
            };
            if !self.load_built_in(file)? {
                let path = self.find_file(file)?;
                self.in_module(module, || load(&path))?;
            }
        }
        Ok(())
    }

    /// Makes the rest of the file that is being read the module `module`.
    pub fn declare_module(&self, module: Atom, exports: Vec<Key>) -> Result<(), Fault> {
        let file = self.loading().file();
        let file =
            file.ok_or_else(|| Fault::plain("A module is declared at the top of its file."))?;
        self.prolog
            .database
            .borrow_mut()
            .declare_module(module, Atom::new(&shown(&file)), exports);
        self.loading().module.set(Some(module));
        Ok(())
    }

    /// Imports from the module that a file declares, if it declares one.
    fn import(&self, file: Atom, imports: Imports) -> Result<(), Fault> {
        let Some(from) = self.prolog.database.borrow().modules.of_file(file) else {
            return Ok(());
        };
        let exports = self.prolog.database.borrow().modules.exports(from).to_vec();
        let keys = |list| {
            Ok::<_, Fault>(Vec::from_iter(
                indicators(from, list)?.into_iter().map(|(_, key)| key),
            ))
        };
        let (mut wanted, mut span) = (exports.clone(), Span::default());
        match imports {
            Imports::All => {}
            Imports::Listed(all) if all.is("all") => {}
            Imports::Listed(list) if let Some(("except", [unwanted])) = list.parts() => {
                let unwanted = keys(unwanted)?;
                wanted.retain(|key| !unwanted.contains(key));
            }
            Imports::Listed(list) => {
                let items = list.items().unwrap_or(vec![list]).into_iter();
                let predicates = Term::list(
                    items
                        .filter(|item| !matches!(item.parts(), Some(("op", _))))
                        .cloned(),
                );
                wanted = Vec::from_iter(
                    indicators(from, &predicates)?
                        .into_iter()
                        .map(|(_, key)| key),
                );
                span = list.span;
            }
        }
        for key in wanted {
            let clash =
                self.prolog
                    .database
                    .borrow_mut()
                    .import(self.loading().module(), key, from);
            let private = (!exports.contains(&key))
                .then(|| format!("{from} does not export {}/{}.", key.0, key.1));
            for message in clash.into_iter().chain(private) {
                self.report(Diagnostic::warning(span, message));
            }
        }
        Ok(())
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
        self.consult_importing(path, Imports::All)
    }

    fn consult_importing(&self, path: &Path, imports: Imports) -> Result<(), Fault> {
        if let Some(front_end) = self
            .front_ends()
            .iter()
            .find(|front_end| front_end.consults(self, path))
        {
            return self.load_with(*front_end, vec![path.into()]);
        }
        let load = self.loading().new_load(&shown(path));
        let step = Term::new(
            ":-",
            [qualified(
                load.module,
                &directive("consult", &[path]).arguments()[0],
            )],
        );
        self.recording(step, true, || {
            self.prolog.database.borrow_mut().begin(load);
            // A declaration in the file changes the module up to its end.
            self.in_module(load.module, || {
                self.read_file(path, &mut |term| self.take_in(term, load))
            })?;
            self.import(load.file, imports)
        })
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
            for front_end in self.front_ends() {
                front_end.note_clause(self, term);
            }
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
        let module = self.loading().module();
        self.run_directive(&qualified(module, goal))?;
        let is_lasting = |goal: &&Term| {
            goal.unqualified()
                .parts()
                .is_some_and(|(name, _)| LASTING.contains(&name))
        };
        for goal in goal.operands(",").into_iter().take_while(is_lasting) {
            self.record(&Term::new(":-", [qualified(module, goal)]));
        }
        Ok(())
    }

    fn add_clause(&self, clause: &Term, load: Load) -> Result<(), Fault> {
        let module = self.loading().module();
        let warning = self
            .prolog
            .database
            .borrow_mut()
            .add(clause, Load { module, ..load })?;
        if let Some(warning) = warning {
            self.report(warning);
        }
        self.record(&qualified(module, clause));
        Ok(())
    }
}
