//! Finding and reading files.

use super::Session;
use super::symbols::Kind;
use crate::solve::{Fault, Limit, Wanted};
use crate::syntax::{Diagnostic, Severity, Source, Term, decode, expand_home, near_matches};
use indexmap::IndexMap;
use std::cell::{OnceCell, RefCell};
use std::io::Read;
use std::path::{Component, Path, PathBuf};

/// The files that the session has read, and those that it carries in place of real ones.
#[derive(Default)]
pub(super) struct Files {
    pub read: RefCell<IndexMap<PathBuf, Source>>,
    /// From a saved state, or embedded in the program.
    pub carried: RefCell<IndexMap<PathBuf, String>>,
    editor: OnceCell<Editor>,
}

/// Is told of each file that is read, and of what it defines if the grammar says.
type Listener = Box<dyn Fn(&Path, Option<Kind>)>;

/// The editor that a session loads for.
struct Editor {
    /// By their real paths. They take the place of the files, however those are reached.
    texts: IndexMap<PathBuf, String>,
    listener: Listener,
}

impl Files {
    fn unsaved(&self, path: &Path) -> Option<&String> {
        self.editor.get()?.texts.get(&real_path(path))
    }
}

/// An absolute path without links in it. The file need not exist.
pub fn real_path(path: &Path) -> PathBuf {
    let in_real_folder = || Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?));
    let real = path.canonicalize().ok().or_else(in_real_folder);
    real.unwrap_or_else(|| path.into())
}

/// An absolute path without `.` and `..` in it.
pub fn absolute(path: &Path) -> PathBuf {
    let mut clean = PathBuf::new();
    for component in std::path::absolute(path)
        .unwrap_or_else(|_| path.into())
        .components()
    {
        if component == Component::ParentDir {
            clean = if clean.is_symlink() {
                clean.canonicalize().unwrap_or(clean)
            } else {
                clean
            };
            clean.pop();
        } else {
            clean.push(component);
        }
    }
    clean
}

/// A path as messages give it: relative if it is below the working directory.
pub fn shown(path: &Path) -> String {
    let here = std::env::current_dir().unwrap_or_default();
    path.strip_prefix(here)
        .unwrap_or(path)
        .display()
        .to_string()
}

impl Session {
    /// Has an editor's texts read in place of their files, and `listener` told of each file that is read.
    pub fn edit(
        &self,
        texts: Vec<(PathBuf, String)>,
        listener: impl Fn(&Path, Option<Kind>) + 'static,
    ) {
        self.program.files.editor.get_or_init(|| Editor {
            texts: texts.into_iter().collect(),
            listener: Box::new(listener),
        });
    }

    /// Tells the editor, if there is one, that a file is read, and what it defines if that is known.
    pub fn note_reading(&self, path: &Path, contents: Option<Kind>) {
        if let Some(editor) = self.program.files.editor.get() {
            (editor.listener)(path, contents);
        }
    }

    /// The text that was read from the file with this real path.
    pub fn source_at(&self, file: &Path) -> Option<Source> {
        let read = self.program.files.read.borrow();
        let (_, source) = read.iter().find(|(path, _)| real_path(path) == file)?;
        Some(*source)
    }

    /// Whether there is a file to read at an absolute path.
    pub fn exists(&self, path: &Path) -> bool {
        self.program.files.carried.borrow().contains_key(path)
            || self.program.files.unsaved(path).is_some()
            || path.exists() && !path.is_dir()
    }

    /// The bytes of a file that is within the limit.
    pub fn read_bytes(&self, path: &Path) -> Result<Vec<u8>, Fault> {
        let (most, mut bytes) = (self.limits().get(Limit::File) << 20, Vec::new());
        let read = std::fs::File::open(path)
            .and_then(|file| file.take(most as u64 + 1).read_to_end(&mut bytes));
        read.map_err(|error| Fault::unusable(format!("Cannot read {}: {error}.", shown(path))))?;
        let checked = self
            .limits()
            .check(Limit::File, bytes.len().div_ceil(1 << 20));
        checked
            .map(|()| bytes)
            .map_err(|fault| fault.within(Default::default(), || shown(path)))
    }

    /// The text of the file at an absolute path.
    pub fn read_source(&self, path: &Path) -> Result<Source, Fault> {
        let carried = self
            .program
            .files
            .carried
            .borrow()
            .get(path)
            .or(self.program.files.unsaved(path))
            .map(|text| Source::new(&shown(path), text));
        let source = match carried {
            Some(source) => source,
            None => {
                let decoded = decode(&self.read_bytes(path)?);
                let source = Source::new(&shown(path), &decoded.text);
                let guessed = decoded
                    .guessed
                    .filter(|_| self.program.files.read.borrow().get(path) != Some(&source));
                self.mention_encoding(&shown(path), guessed);
                source
            }
        };
        self.program
            .files
            .read
            .borrow_mut()
            .insert(path.into(), source);
        self.note_reading(path, None);
        Ok(source)
    }

    /// Says which encoding was guessed for an input, if one was.
    pub fn mention_encoding(&self, name: &str, guessed: Option<&str>) {
        if let Some(guessed) = guessed {
            let message = format!("{name} is not UTF-8, and was read as {guessed}.");
            // A file is read in every run, so this is no part of what a cache must say again.
            self.report_unrecorded(Diagnostic {
                severity: Severity::Note,
                ..Diagnostic::plain(message)
            });
        }
    }

    /// The file that a text was read from.
    pub fn path_of(&self, source: Source) -> Option<PathBuf> {
        let read = self.program.files.read.borrow();
        let (path, _) = read.iter().find(|(_, read)| **read == source)?;
        Some(path.clone())
    }

    /// The folder of that file.
    pub fn folder_of(&self, source: Source) -> Option<PathBuf> {
        self.path_of(source)?.parent().map(Into::into)
    }

    /// All texts that have been read from files, real or carried.
    pub fn sources(&self) -> Vec<Source> {
        self.program.files.read.borrow().values().copied().collect()
    }

    /// The real files that have been read.
    pub fn source_files(&self) -> Vec<PathBuf> {
        self.program
            .files
            .read
            .borrow()
            .keys()
            .filter(|path| !self.program.files.carried.borrow().contains_key(*path))
            .cloned()
            .collect()
    }

    /// A checksum of all the text that has been read, and of any limits that have been changed.
    pub fn fingerprint(&self) -> String {
        let mut hasher = crc32fast::Hasher::new();
        for source in self.program.files.read.borrow().values() {
            hasher.update(source.text().as_bytes());
        }
        for limit in Limit::all().filter(|limit| {
            self.limits().get(*limit) != crate::solve::Limits::default().get(*limit)
        }) {
            hasher.update(format!("{}={}", limit.name(), self.limits().get(limit)).as_bytes());
        }
        format!("{:08x}", hasher.finalize())
    }

    /// The places that a name or `Alias(Name)` may stand for, the likeliest first.
    pub fn places(&self, specification: &Term) -> Result<Vec<PathBuf>, Fault> {
        self.places_within(specification, 0)
    }

    fn places_within(&self, specification: &Term, depth: usize) -> Result<Vec<PathBuf>, Fault> {
        let here = self.loading().directory();
        let name = |term: &Term| {
            term.operands("/")
                .into_iter()
                .map(Term::text)
                .collect::<Option<Vec<_>>>()
                .map(|parts| parts.join("/"))
        };
        if let Some(name) = name(specification) {
            return Ok(vec![absolute(&here.join(expand_home(&name)))]);
        }
        self.limits().check(Limit::Nesting, depth)?;
        let Some((alias, name)) = specification.parts().and_then(|(alias, parts)| {
            Some((alias, name(parts.first().filter(|_| parts.len() == 1)?)?))
        }) else {
            return Err(Diagnostic::error(
                specification.span,
                format!("{specification} is not a file name."),
            )
            .into());
        };
        let mut goals = vec![Term::new(
            "file_search_path",
            [Term::atom(alias), Term::var(0)],
        )];
        goals.extend((alias == "library").then(|| Term::new("library_directory", [Term::var(0)])));
        let mut places = Vec::new();
        for goal in goals.iter().filter(|goal| {
            goal.parts()
                .is_some_and(|(name, arguments)| self.defines(name, arguments.len()))
        }) {
            for directory in self
                .solutions(goal, Wanted::All)?
                .iter()
                .filter_map(|solution| solution.arguments().last())
            {
                places.extend(
                    self.places_within(directory, depth + 1)?
                        .into_iter()
                        .map(|directory| absolute(&directory.join(&name))),
                );
            }
        }
        // Scripts name directories of machines that are long gone, while the files lie beside them.
        places.push(absolute(&here.join(name)));
        Ok(places)
    }

    /// The file that a name or `Alias(Name)` stands for; `.pl` may be left out.
    pub fn find_file(&self, specification: &Term) -> Result<PathBuf, Fault> {
        let places = self.places(specification)?;
        let candidates = places
            .iter()
            .flat_map(|place| [place.with_added_extension("pl"), place.clone()]);
        candidates
            .into_iter()
            .find(|path| self.exists(path))
            .ok_or_else(|| {
                let wanted = places[0].file_name().unwrap_or_default().to_string_lossy();
                let beside = places[0]
                    .parent()
                    .and_then(|parent| parent.read_dir().ok())
                    .into_iter()
                    .flatten()
                    .flatten();
                let beside: Vec<String> = beside
                    .map(|entry| entry.file_name().to_string_lossy().into())
                    .collect();
                let near = near_matches(&wanted, beside.iter().map(String::as_str));
                let error = Diagnostic::error(
                    specification.span,
                    format!("Cannot read {}: there is no such file.", shown(&places[0])),
                );
                Fault::unreadable(near.first().map_or(error.clone(), |near| {
                    error.note(format!("did you mean {near}?"))
                }))
            })
    }
}
