//! Compiled grammars, kept from run to run.
//!
//! A file has a checksum, a [`Label`] and the data. It is written whole under another name and then
//! moved, so runs side by side see an old file or a new one. Whatever is amiss with it, the grammar is
//! compiled again: a cache never gives an error.

use super::{Session, write_atomically};
use crate::syntax::{Source, with_sources};
use indexmap::IndexSet;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use std::path::{Path, PathBuf};

/// How many grammars are kept. Those that were written longest ago go first.
const MOST_KEPT: usize = 16;
const EXTENSION: &str = "compiled";

/// The place of one grammar in the cache.
pub struct CacheSlot<'s> {
    session: &'s Session,
    file: PathBuf,
    key: Vec<u8>,
}

/// What the data was made from.
#[derive(Serialize, Deserialize)]
struct Label {
    key: Vec<u8>,
    /// Each with its checksum. The data's spans point into these.
    sources: Vec<(PathBuf, (usize, u32))>,
    /// Files that would have been read in place of those, had they been there.
    absent: Vec<PathBuf>,
}

/// The folder that the environment gives for the cache; none if it is switched off.
pub fn cache_folder() -> Option<PathBuf> {
    if let Some(named) = std::env::var_os("PETFSG_CACHE") {
        return (!named.is_empty()).then(|| named.into());
    }
    let usual = std::env::var_os("XDG_CACHE_HOME").filter(|folder| !folder.is_empty());
    let usual = usual
        .map(PathBuf::from)
        .or_else(|| Some(std::env::home_dir()?.join(".cache")));
    Some(usual?.join("petfsg"))
}

fn checksum(source: Source) -> (usize, u32) {
    let text = source.text();
    (text.len(), crc32fast::hash(text.as_bytes()))
}

/// What tells this program from another. Builds between releases have one version, but not one layout of data.
fn build() -> Option<impl Serialize> {
    let program = std::env::current_exe().ok()?.metadata().ok()?;
    Some((
        env!("CARGO_PKG_VERSION"),
        program.len(),
        program.modified().ok()?,
    ))
}

impl Session {
    /// The slot of the grammar at `path`, if there is a cache. `choices` has all that compiling goes by, beside its sources.
    pub fn cache_slot(&self, path: &Path, choices: &impl Serialize) -> Option<CacheSlot<'_>> {
        let folder = self.options.cache.as_ref()?;
        let name = format!(
            "{:08x}",
            crc32fast::hash(path.as_os_str().as_encoded_bytes())
        );
        let key = (build()?, path, choices);
        Some(CacheSlot {
            session: self,
            file: folder.join(name).with_extension(EXTENSION),
            key: with_sources(&mut IndexSet::new(), || postcard::to_stdvec(&key)).ok()?,
        })
    }
}

impl CacheSlot<'_> {
    /// The data, if it is whole and its sources are as they were.
    pub fn load<T: DeserializeOwned>(&self) -> Option<T> {
        let bytes = std::fs::read(&self.file).ok()?;
        let (sum, contents) = bytes.split_first_chunk()?;
        if u32::from_le_bytes(*sum) != crc32fast::hash(contents) {
            return None;
        }
        let (label, data) = postcard::take_from_bytes::<Label>(contents).ok()?;
        if label.key != self.key || label.absent.iter().any(|path| self.session.exists(path)) {
            return None;
        }
        let mut sources = IndexSet::new();
        for (path, sum) in &label.sources {
            let source = self.session.read_source(path).ok()?;
            if checksum(source) != *sum || !sources.insert(source) {
                return None;
            }
        }
        with_sources(&mut sources, || postcard::from_bytes(data)).ok()
    }

    /// Keeps data that was made from `sources`, if that can be done.
    pub fn store(
        &self,
        data: &impl Serialize,
        mut sources: IndexSet<Source>,
        absent: Vec<PathBuf>,
    ) -> Option<()> {
        let data = with_sources(&mut sources, || postcard::to_stdvec(data)).ok()?;
        let listed = |source: &Source| Some((self.session.path_of(*source)?, checksum(*source)));
        let label = Label {
            key: self.key.clone(),
            sources: sources.iter().map(listed).collect::<Option<_>>()?,
            absent,
        };
        let contents = [postcard::to_stdvec(&label).ok()?, data].concat();
        let sum = crc32fast::hash(&contents).to_le_bytes();
        write_atomically(&self.file, &[&sum[..], &contents].concat(), false).ok()?;
        prune(self.file.parent()?)
    }
}

fn prune(folder: &Path) -> Option<()> {
    let mut files = Vec::new();
    for entry in folder.read_dir().ok()?.flatten() {
        if entry
            .path()
            .extension()
            .is_some_and(|extension| extension == EXTENSION)
        {
            files.push((entry.metadata().ok()?.modified().ok()?, entry.path()));
        }
    }
    files.sort();
    for (_, file) in files.iter().rev().skip(MOST_KEPT) {
        std::fs::remove_file(file).ok()?;
    }
    Some(())
}
