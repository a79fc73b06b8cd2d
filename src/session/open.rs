//! What `-G` does: grammar files, scripts, saved states and folders to a loaded grammar.

use super::Session;
use super::files::{absolute, shown};
use super::journal::directive;
use super::state::is_state;
use crate::dialect::{Dialect, FileKind, classify, consulted_by};
use crate::solve::Fault;
use crate::syntax::{decode, has_extension};
use std::path::{Path, PathBuf};

/// Where the embedded sample grammar appears to be.
const SAMPLE_FOLDER: &str = "/(built in)/sample";
const SAMPLE: [(&str, &str); 2] = [
    ("grammar.pl", include_str!("../../apps/sample/grammar.pl")),
    (
        "application_procedures.pl",
        include_str!("../../apps/sample/application_procedures.pl"),
    ),
];

impl Session {
    /// Loads the sample grammar that is part of the program.
    pub fn open_sample(&self) -> Result<(), Fault> {
        let folder = absolute(Path::new(SAMPLE_FOLDER));
        self.files
            .carried
            .borrow_mut()
            .extend(SAMPLE.map(|(name, text)| (folder.join(name), text.into())));
        self.open(&[folder.join(SAMPLE[0].0)])
    }

    /// Loads one grammar from these paths, in order.
    pub fn open(&self, paths: &[PathBuf]) -> Result<(), Fault> {
        let paths: Vec<PathBuf> = paths.iter().map(|path| absolute(path)).collect();
        self.recording(directive("load_grammar", &paths), true, || {
            self.without_writing(|| self.open_all(&paths).and_then(|()| self.finish_theory()))
        })?;
        if self.gulp.is_active.get() || self.slot_grammar().is_some() {
            return Ok(());
        }
        self.application().map(drop).map_err(|_| {
            let names: Vec<String> = paths.iter().map(|path| shown(path)).collect();
            Fault::plain(format!("No grammar came of {}.", names.join(", ")))
        })
    }

    fn open_all(&self, paths: &[PathBuf]) -> Result<(), Fault> {
        let slot_files = super::commands::slot_files(paths);
        if !slot_files.is_empty() {
            return self.load_slot_grammar(&slot_files);
        }
        let (mut dialect, mut files) = (self.options.dialect, Vec::new());
        for path in paths {
            let chosen = if path.is_dir() {
                self.choose_in(path)?
            } else {
                vec![self.find_file(&crate::syntax::Term::atom(&*path.to_string_lossy()))?]
            };
            for path in chosen {
                if is_state(&path) {
                    self.restore_state(&path)?;
                    continue;
                }
                match classify(self.read_source(&path)?.text()) {
                    FileKind::Script => self.consult_path(&path)?,
                    _ if has_extension(&path, "glp") => self.load_gulp(&path)?,
                    kind => {
                        let is_theory =
                            kind == FileKind::Program && self.is_theory_in_parts(&path)?;
                        let kind = if is_theory {
                            FileKind::Grammar(Dialect::Trale)
                        } else {
                            kind
                        };
                        dialect = dialect.or(if let FileKind::Grammar(found) = kind {
                            Some(found)
                        } else {
                            None
                        });
                        files.push((path, kind));
                    }
                }
            }
        }
        match dialect {
            _ if files.is_empty() => Ok(()),
            None => files
                .iter()
                .try_for_each(|(path, _)| self.consult_path(path)),
            Some(dialect) => self.compile_files(dialect, files),
        }
    }

    /// A theory may do nothing but consult its parts.
    fn is_theory_in_parts(&self, path: &Path) -> Result<bool, Fault> {
        let source = self.read_source(path)?;
        let parts = consulted_by(source.text())
            .into_iter()
            .flat_map(|name| [name.into(), format!("{name}.pl")]);
        let mut sources =
            parts.filter_map(|name| self.read_source(&path.parent()?.join(name)).ok());
        Ok(self.exists(&path.with_file_name("signature"))
            || sources.any(|part| classify(part.text()) == FileKind::Grammar(Dialect::Trale)))
    }

    fn compile_files(
        &self,
        dialect: Dialect,
        files: Vec<(PathBuf, FileKind)>,
    ) -> Result<(), Fault> {
        self.enter_dialect(dialect);
        match dialect {
            Dialect::Slot => Err(Fault::plain(
                "A slot grammar needs a file of rules whose name ends in .gram.",
            )),
            Dialect::Trale | Dialect::Ale => self.consult_theory(
                "compile_gram",
                &files.into_iter().map(|(path, _)| path).collect::<Vec<_>>(),
                true,
            ),
            Dialect::Gulp => files.iter().try_for_each(|(path, _)| self.load_gulp(path)),
            Dialect::Petfsg1 => {
                self.prepare_compilation();
                let (programs, grammars): (Vec<_>, Vec<_>) = files
                    .into_iter()
                    .partition(|(_, kind)| *kind == FileKind::Program);
                programs
                    .iter()
                    .try_for_each(|(path, _)| self.consult_path(path))?;
                grammars
                    .iter()
                    .try_for_each(|(path, _)| self.compile_petfsg1(path))?;
                if self.petfsg1.is_expanded.get() {
                    Ok(())
                } else {
                    self.expand_petfsg1(1)
                }
            }
            Dialect::Petfsg2 => {
                let is_procedures = |path: &PathBuf| path.ends_with("application_procedures.pl");
                let (programs, grammars): (Vec<_>, Vec<_>) = files
                    .into_iter()
                    .map(|(path, _)| path)
                    .partition(is_procedures);
                programs
                    .iter()
                    .try_for_each(|path| self.consult_path(path))?;
                self.compile_petfsg2(&grammars)
            }
        }
    }

    /// Makes ready for the files of a dialect.
    pub fn enter_dialect(&self, dialect: Dialect) {
        self.use_operators(dialect);
        match dialect {
            Dialect::Trale | Dialect::Ale => self.enter_trale(),
            Dialect::Gulp => self.enter_gulp(),
            Dialect::Petfsg1 | Dialect::Petfsg2 | Dialect::Slot => {}
        }
    }

    /// The files that stand for a folder: its theory or script, else its grammar files, else its saved state.
    fn choose_in(&self, folder: &Path) -> Result<Vec<PathBuf>, Fault> {
        let entries = folder
            .read_dir()
            .map_err(|error| Fault::unusable(format!("Cannot read {}: {error}.", shown(folder))))?;
        let mut paths: Vec<PathBuf> = entries
            .flatten()
            .map(|entry| entry.path())
            .filter(|path| path.is_file())
            .collect();
        paths.sort();
        if folder.join("theory.pl").is_file() {
            return Ok(vec![folder.join("theory.pl")]);
        }
        let gulp: Vec<PathBuf> = paths
            .iter()
            .filter(|path| has_extension(path, "glp"))
            .cloned()
            .collect();
        if !gulp.is_empty() {
            return Ok(gulp);
        }
        let (mut scripts, mut grammars) = (Vec::new(), Vec::new());
        for path in paths.iter().filter(|path| has_extension(path, "pl")) {
            let text = decode(&self.read_bytes(path)?).text;
            match classify(&text) {
                FileKind::Script => scripts.push(path.clone()),
                FileKind::Grammar(_) => grammars.push((!text.contains("subsumes"), path.clone())),
                FileKind::Program => {}
            }
        }
        // The file that declares the types comes first.
        grammars.sort();
        let states: Vec<PathBuf> = paths.into_iter().filter(|path| is_state(path)).collect();
        match (scripts.len(), states.len()) {
            (0, _) if !grammars.is_empty() => {
                Ok(grammars.into_iter().map(|(_, path)| path).collect())
            }
            (1, _) => Ok(scripts),
            (0, 1) => Ok(states),
            (0, 0) => Err(Fault::unusable(format!(
                "There is no grammar in {}.",
                shown(folder)
            ))),
            _ => {
                let names: Vec<String> = if scripts.is_empty() { states } else { scripts }
                    .iter()
                    .map(|path| shown(path))
                    .collect();
                Err(Fault::unusable(format!(
                    "{} holds several grammars; name one of: {}.",
                    shown(folder),
                    names.join(", ")
                )))
            }
        }
    }
}
