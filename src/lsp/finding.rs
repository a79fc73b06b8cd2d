//! Which grammars a file may belong to, and which dialect it is in.
//!
//! These are guesses from names and texts. A guess is right if loading the grammar reads the file.

use super::messages::Roots;
use crate::session::symbols::{Kind, Role};
use crate::session::{FileKind, FrontEnd, Session};
use crate::syntax::{decode, has_extension};
use std::path::{Path, PathBuf};

/// How many folders above a file's own are looked into.
const MOST_LEVELS: usize = 3;
/// How many grammars in the folders beside it are tried.
const MOST_NEIGHBOURS: usize = 3;

/// The dialect that has a reader of its own for a file.
pub fn owner_of(session: &Session, path: &Path, text: &str) -> Option<&'static dyn FrontEnd> {
    let mut front_ends = session.front_ends().iter().copied();
    front_ends.find(|front_end| front_end.notation().owns(path, text))
}

/// The dialect that a file by itself shows.
pub fn dialect_of_file(
    session: &Session,
    path: &Path,
    text: &str,
) -> Option<&'static dyn FrontEnd> {
    owner_of(session, path, text).or_else(|| match session.classify(text) {
        FileKind::Grammar(front_end) => Some(front_end),
        _ => None,
    })
}

/// The dialect that the names of a grammar's first files show.
pub fn dialect_of_roots(session: &Session, roots: &Roots) -> Option<&'static dyn FrontEnd> {
    let Roots::Grammar(paths) = roots else {
        return None;
    };
    let mut front_ends = session.front_ends().iter().copied();
    front_ends.find(|front_end| front_end.choose(paths).is_some())
}

/// The grammars that may read a file, the likeliest first. Only a search that `is_wide` looks into
/// other folders, of which there may be hundreds, and ends with the file alone.
pub fn candidates(session: &Session, path: &Path, is_wide: bool) -> Vec<Roots> {
    let mut grammars = Vec::new();
    let mut front_ends = session.front_ends().iter();
    let is_whole = front_ends.any(|front_end| front_end.consults(session, path));
    if let Some(folder) = path.parent().filter(|_| !is_whole) {
        grammars = session.grammars_in(folder);
        grammars.retain(|files| !is_collection(session, files));
        // Of several scripts, the one that is being edited comes first.
        grammars.sort_by_key(|files| !files.iter().any(|file| file == path));
        // A folder with nothing but parts is more likely to serve a grammar elsewhere.
        let doubtful = Vec::from_iter(grammars.extract_if(.., |files| are_parts(session, files)));
        if is_wide {
            grammars.extend(above(session, folder));
            grammars.extend(beside(session, path));
            grammars.extend(doubtful);
        }
    }
    let mut candidates = Vec::from_iter(grammars.into_iter().map(Roots::Grammar));
    if is_wide {
        candidates.push(Roots::Alone(path.into()));
    }
    candidates
}

/// The text of a source; empty if it is no plain file, or cannot be read.
fn text_of(session: &Session, path: &Path) -> String {
    if !path.is_file() {
        return String::new();
    }
    decode(&session.read_bytes(path).unwrap_or_default()).text
}

/// Whether none of some files is a grammar by itself.
fn are_parts(session: &Session, files: &[PathBuf]) -> bool {
    files.iter().all(|path| {
        let text = text_of(session, path);
        let front_end = dialect_of_file(session, path, &text);
        front_end.is_some_and(|front_end| front_end.notation().is_part(path, &text))
    })
}

/// Whether files that `-G` would take for one grammar are several, each with types of its own.
fn is_collection(session: &Session, files: &[PathBuf]) -> bool {
    let has_types = |path: &&PathBuf| {
        let text = text_of(session, path);
        let Some(front_end) = dialect_of_file(session, path, &text) else {
            return false;
        };
        let mentions = front_end.notation().mentions(path, &text, None);
        let mut definitions = mentions.iter().filter(|name| name.role == Role::Definition);
        definitions.any(|name| name.kinds == [Kind::Type])
    };
    files.len() > 1 && files.iter().filter(has_types).nth(1).is_some()
}

fn entries(folder: &Path) -> Vec<PathBuf> {
    let entries = folder.read_dir().into_iter().flatten().flatten();
    let mut paths = Vec::from_iter(entries.map(|entry| entry.path()));
    paths.sort();
    paths
}

/// Whether one of the sources in a folder, or of `more`, has all these words.
fn is_named_in(session: &Session, folder: &Path, more: &[PathBuf], words: &[&str]) -> bool {
    let mut sources = entries(folder);
    sources.retain(|path| has_extension(path, "pl") || owner_of(session, path, "").is_some());
    more.iter().chain(&sources).any(|path| {
        let text = text_of(session, path);
        words.iter().all(|word| text.contains(word))
    })
}

/// The grammars in the folders above, if they name the way down or begin in it.
fn above(session: &Session, folder: &Path) -> Vec<Vec<PathBuf>> {
    let mut grammars = Vec::new();
    for below in folder.ancestors().take(MOST_LEVELS) {
        let (Some(upper), Some(name)) = (below.parent(), below.file_name()) else {
            break;
        };
        for files in session.grammars_in(upper) {
            let begins_below = files.iter().any(|file| file.starts_with(below));
            if begins_below || is_named_in(session, upper, &files, &[&name.to_string_lossy()]) {
                grammars.push(files);
            }
        }
    }
    grammars
}

/// The grammars in the folders beside a file's own that name both it and its folder.
fn beside(session: &Session, path: &Path) -> Vec<Vec<PathBuf>> {
    let mut grammars = Vec::new();
    let folder = path.parent().unwrap_or(path);
    let (Some(upper), Some(name), Some(stem)) =
        (folder.parent(), folder.file_name(), path.file_stem())
    else {
        return grammars;
    };
    let (way, stem) = (format!("../{}", name.display()), stem.to_string_lossy());
    for neighbour in entries(upper) {
        if neighbour != folder && is_named_in(session, &neighbour, &[], &[&way, &stem]) {
            grammars.extend(session.grammars_in(&neighbour));
        }
        if grammars.len() >= MOST_NEIGHBOURS {
            break;
        }
    }
    grammars
}
