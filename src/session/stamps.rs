//! Noticing that files have been saved.

use indexmap::IndexMap;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

/// The time and size of each of some files, or nothing for one that is missing.
#[derive(Default)]
pub struct Stamps(IndexMap<PathBuf, Option<(SystemTime, u64)>>);

fn stamp(path: &Path) -> Option<(SystemTime, u64)> {
    let metadata = path.metadata().ok()?;
    Some((metadata.modified().ok()?, metadata.len()))
}

impl Stamps {
    /// The files as they are now.
    pub fn of(files: Vec<PathBuf>) -> Stamps {
        let mut stamps = Stamps::default();
        stamps.add(files);
        stamps
    }

    /// Watches these files too.
    pub fn add(&mut self, files: Vec<PathBuf>) {
        for file in files {
            self.0.entry(file).or_insert_with_key(|file| stamp(file));
        }
    }

    /// Whether any has changed since the last call.
    pub fn refresh(&mut self) -> bool {
        let mut has_changed = false;
        for (file, known) in &mut self.0 {
            let now = stamp(file);
            has_changed |= std::mem::replace(known, now) != now;
        }
        has_changed
    }
}
