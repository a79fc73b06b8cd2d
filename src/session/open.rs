//! What `-G` does: grammar files, scripts, saved states and folders to a loaded grammar.

use super::state::is_state;
use super::{FileKind, FrontEnd, GrammarFile, Session, absolute, directive, shown};
use crate::solve::Fault;
use crate::syntax::{Reader, decode, has_extension, words_in};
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

/// The grammars in a folder.
enum Contents {
    Nothing,
    /// The files of the only one.
    One(Vec<PathBuf>),
    /// A file for each.
    Several(Vec<PathBuf>),
}

impl Session {
    /// Loads the sample grammar that is part of the program.
    pub fn open_sample(&self) -> Result<(), Fault> {
        let folder = absolute(Path::new(SAMPLE_FOLDER));
        self.program
            .files
            .carried
            .borrow_mut()
            .extend(SAMPLE.map(|(name, text)| (folder.join(name), text.into())));
        self.open(&[folder.join(SAMPLE[0].0)])
    }

    /// Loads one grammar from these paths, in order.
    pub fn open(&self, paths: &[PathBuf]) -> Result<(), Fault> {
        let paths: Vec<PathBuf> = paths.iter().map(|path| absolute(path)).collect();
        self.recording(directive("load_grammar", &paths), true, || {
            self.without_writing(|| self.open_all(&paths).and_then(|()| self.finish_loading()))
        })?;
        if self
            .front_ends()
            .iter()
            .any(|front_end| front_end.why_no_application(self).is_some())
        {
            return Ok(());
        }
        self.application().map(drop).map_err(|_| {
            let names: Vec<String> = paths.iter().map(|path| shown(path)).collect();
            Fault::plain(format!("No grammar came of {}.", names.join(", ")))
        })
    }

    fn open_all(&self, paths: &[PathBuf]) -> Result<(), Fault> {
        for front_end in self.front_ends() {
            if let Some(paths) = front_end.claim(paths) {
                return self.load_with(*front_end, paths);
            }
        }
        let mut dialect = self.chosen_dialect()?;
        let mut files = Vec::new();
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
                let kind = self.kind_of(&path)?;
                let has_own_reader = self
                    .front_ends()
                    .iter()
                    .any(|front_end| front_end.consults(self, &path));
                if matches!(kind, FileKind::Script) || has_own_reader {
                    self.consult_path(&path)?;
                    continue;
                }
                let found = self.dialect_of(&path, kind)?;
                dialect = dialect.or(found);
                files.push(GrammarFile {
                    path,
                    is_program: found.is_none(),
                });
            }
        }
        match dialect {
            _ if files.is_empty() => Ok(()),
            None => files
                .iter()
                .try_for_each(|file| self.consult_path(&file.path)),
            Some(front_end) => {
                self.enter_dialect(front_end);
                front_end.load(self, &files)
            }
        }
    }

    /// Has a front end load files that are known to be its own.
    pub(super) fn load_with(
        &self,
        front_end: &dyn FrontEnd,
        paths: Vec<PathBuf>,
    ) -> Result<(), Fault> {
        let files = Vec::from_iter(paths.into_iter().map(|path| GrammarFile {
            path,
            is_program: false,
        }));
        self.enter_dialect(front_end);
        front_end.load(self, &files)
    }

    /// The front end that the options name, if they name one.
    pub fn chosen_dialect(&self) -> Result<Option<&'static dyn FrontEnd>, Fault> {
        let Some(wanted) = &self.options.dialect else {
            return Ok(None);
        };
        let has_name =
            |front_end: &&dyn FrontEnd| front_end.names().iter().any(|known| known.name == wanted);
        let found = self.front_ends().iter().copied().find(has_name);
        found
            .map(Some)
            .ok_or_else(|| Fault::unusable(format!("There is no dialect {wanted}.")))
    }

    /// What a file is, by its contents.
    pub fn kind_of(&self, path: &Path) -> Result<FileKind, Fault> {
        Ok(self.classify(&self.read_source(path)?.text()))
    }

    /// Goes by the first term that only one kind of file could have.
    pub fn classify(&self, text: &str) -> FileKind {
        for words in words_in(text) {
            let is_directive = matches!(words.first(), Some(&(":-" | "?-")));
            for &front_end in self.front_ends() {
                if is_directive
                    && front_end
                        .compilers()
                        .iter()
                        .any(|name| words.contains(name))
                {
                    return FileKind::Script;
                }
                if !is_directive && front_end.is_item(&words) {
                    return FileKind::Grammar(front_end);
                }
            }
        }
        FileKind::Program
    }

    fn dialect_of(
        &self,
        path: &Path,
        kind: FileKind,
    ) -> Result<Option<&'static dyn FrontEnd>, Fault> {
        if let FileKind::Grammar(front_end) = kind {
            return Ok(Some(front_end));
        }
        for &front_end in self.front_ends() {
            if front_end.is_grammar(self, path)? {
                return Ok(Some(front_end));
            }
        }
        Ok(None)
    }

    /// Makes ready for the files of a dialect.
    pub fn enter_dialect(&self, front_end: &dyn FrontEnd) {
        self.use_operators(front_end);
        front_end.enter(self);
    }

    /// Puts a dialect's operators in force.
    pub fn use_operators(&self, front_end: &dyn FrontEnd) {
        self.prolog
            .operators
            .replace_with(|operators| operators.with(front_end.operators()));
    }

    /// Compiles whatever has been consulted and not compiled yet.
    pub(super) fn finish_loading(&self) -> Result<(), Fault> {
        self.front_ends()
            .iter()
            .try_for_each(|front_end| front_end.finish(self))
    }

    /// Whether `-G` would find a grammar in a folder, or several.
    pub fn holds_grammar(&self, folder: &Path) -> bool {
        let paths = [absolute(folder)];
        self.front_ends()
            .iter()
            .any(|front_end| front_end.claim(&paths).is_some())
            || matches!(
                self.contents_of(&paths[0]),
                Ok(Contents::One(_) | Contents::Several(_))
            )
    }

    /// The grammars that have their sources in a folder, each as `-G` would be given it.
    pub fn grammars_in(&self, folder: &Path) -> Vec<Vec<PathBuf>> {
        let paths = [absolute(folder)];
        let front_ends = self.front_ends().iter();
        let mut grammars = Vec::from_iter(front_ends.filter_map(|it| it.claim(&paths)));
        match self.contents_of(&paths[0]) {
            Ok(Contents::One(files)) => grammars.push(files),
            Ok(Contents::Several(files)) => {
                grammars.extend(files.into_iter().map(|file| vec![file]))
            }
            Ok(Contents::Nothing) | Err(_) => {}
        }
        grammars.retain(|files| !files.iter().any(|file| is_state(file)));
        grammars
    }

    /// Whether a file is a grammar that would not be understood if it were consulted as a program.
    pub fn needs_dialect(&self, path: &Path) -> Result<bool, Fault> {
        const HARMLESS: [&str; 3] = ["multifile", "discontiguous", "dynamic"];
        let (front_ends, paths) = (self.front_ends(), [path.to_path_buf()]);
        if is_state(path)
            || !path.is_file()
            || front_ends
                .iter()
                .any(|front_end| front_end.consults(self, path))
        {
            return Ok(false);
        }
        let kind = self.kind_of(path)?;
        if matches!(kind, FileKind::Script) {
            return Ok(false);
        }
        let Some(front_end) = self.dialect_of(path, kind)? else {
            return Ok(false);
        };
        if front_end.choose(&paths).is_some() {
            return Ok(true);
        }
        // A program may have operators like a grammar's, but it must declare or load them first.
        let mut reader = Reader::new(self.read_source(path)?);
        while let Some(read) =
            reader.read(&self.prolog.operators.borrow(), self.prolog.quotes.get())
        {
            let Ok(term) = read else {
                return Ok(matches!(kind, FileKind::Grammar(_)));
            };
            if let Some((":-" | "?-", [goal])) = term.parts()
                && !goal
                    .parts()
                    .is_some_and(|(name, _)| HARMLESS.contains(&name))
            {
                break;
            }
        }
        Ok(false)
    }

    fn choose_in(&self, folder: &Path) -> Result<Vec<PathBuf>, Fault> {
        match self.contents_of(folder)? {
            Contents::One(files) => Ok(files),
            Contents::Nothing => Err(Fault::unusable(format!(
                "There is no grammar in {}.",
                shown(folder)
            ))),
            Contents::Several(files) => {
                let names: Vec<String> = files.iter().map(|path| shown(path)).collect();
                Err(Fault::unusable(format!(
                    "{} holds several grammars; name one of: {}.",
                    shown(folder),
                    names.join(", ")
                )))
            }
        }
    }

    /// The files that stand for a folder: its theory or script, else its grammar files, else its saved state.
    fn contents_of(&self, folder: &Path) -> Result<Contents, Fault> {
        let entries = folder
            .read_dir()
            .map_err(|error| Fault::unusable(format!("Cannot read {}: {error}.", shown(folder))))?;
        let mut paths: Vec<PathBuf> = entries
            .flatten()
            .map(|entry| entry.path())
            .filter(|path| path.is_file())
            .collect();
        paths.sort();
        // The dialects that are asked last about a file are the first to be asked about a folder.
        if let Some(chosen) = self
            .front_ends()
            .iter()
            .rev()
            .find_map(|front_end| front_end.choose(&paths))
        {
            return Ok(Contents::One(chosen));
        }
        let (mut scripts, mut grammars) = (Vec::new(), Vec::new());
        for path in paths.iter().filter(|path| has_extension(path, "pl")) {
            let text = decode(&self.read_bytes(path)?).text;
            match self.classify(&text) {
                FileKind::Script => scripts.push(path.clone()),
                FileKind::Grammar(_) => grammars.push((!text.contains("subsumes"), path.clone())),
                FileKind::Program => {}
            }
        }
        // The file that declares the types comes first.
        grammars.sort();
        let states: Vec<PathBuf> = paths.into_iter().filter(|path| is_state(path)).collect();
        Ok(match (scripts.len(), states.len()) {
            (0, _) if !grammars.is_empty() => {
                Contents::One(grammars.into_iter().map(|(_, path)| path).collect())
            }
            (1, _) => Contents::One(scripts),
            (0, 1) => Contents::One(states),
            (0, 0) => Contents::Nothing,
            (0, _) => Contents::Several(states),
            _ => Contents::Several(scripts),
        })
    }
}
