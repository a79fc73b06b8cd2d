//! Saved states. `docs/formats.md` describes the format.

use super::files::shown;
use super::journal::Step;
use super::{Session, write_atomically};
use crate::solve::Fault;
use crate::syntax::{Operators, Style, has_extension, read_term};
use serde::{Deserialize, Serialize};
use std::io::Read;
use std::path::{Path, PathBuf};

const MAGIC: &str = "petfsg saved state ";
const VERSION: u32 = 1;

/// The sources, and the steps that load them. Nothing compiled is kept.
#[derive(Serialize, Deserialize)]
pub struct State {
    files: Vec<SavedFile>,
    steps: Vec<SavedStep>,
}

#[derive(Serialize, Deserialize)]
struct SavedFile {
    path: PathBuf,
    text: String,
}

#[derive(Serialize, Deserialize)]
struct SavedStep {
    directory: PathBuf,
    /// Written without operators.
    term: String,
}

/// Whether a file is a saved state, or by its name is meant to be one.
pub fn is_state(path: &Path) -> bool {
    let mut start = [0; MAGIC.len()];
    let begins_as_one = path.is_file()
        && std::fs::File::open(path)
            .and_then(|mut file| file.read_exact(&mut start))
            .is_ok();
    begins_as_one && start == MAGIC.as_bytes() || has_extension(path, "sav")
}

/// The state in the contents of a file, or why there is none.
pub fn parse_state(bytes: &[u8]) -> Result<State, String> {
    let text = std::str::from_utf8(bytes)
        .ok()
        .and_then(|text| text.strip_prefix(MAGIC));
    let (header, body) = text
        .and_then(|text| text.split_once('\n'))
        .ok_or("it is damaged, or not a saved state of petfsg")?;
    let (version, checksum) = header.trim_end().split_once(' ').unwrap_or((header, ""));
    if version.parse().is_ok_and(|version: u32| version > VERSION) {
        return Err(format!(
            "it has format {version}, and this petfsg reads formats up to {VERSION}"
        ));
    }
    if checksum != format!("{:08x}", crc32fast::hash(body.trim_end().as_bytes())) {
        return Err("it is truncated or damaged; make it again".into());
    }
    serde_json::from_str(body).map_err(|error| format!("it is damaged ({error})"))
}

impl Session {
    /// Where the application's saved state goes.
    pub fn state_path(&self) -> Result<PathBuf, Fault> {
        let application = self.application()?;
        Ok(super::files::absolute(
            &application
                .directory
                .join(format!("{}.sav", application.name)),
        ))
    }

    /// Writes a state from which the present system can be built again.
    pub fn save_state(&self, path: &Path) -> Result<(), Fault> {
        write_atomically(path, self.state_text()?.as_bytes(), false)
    }

    /// The contents of a saved state of the present system.
    pub fn state_text(&self) -> Result<String, Fault> {
        let (files, steps, no_operators) = (
            self.program.files.read.borrow(),
            self.journal.steps.borrow(),
            Operators::default(),
        );
        let step = |step: &Step| SavedStep {
            directory: step.directory.clone(),
            term: Style::quoted(&no_operators).write(&step.term),
        };
        let files = files.iter().map(|(path, source)| SavedFile {
            path: path.clone(),
            text: source.text().to_string(),
        });
        let state = State {
            files: files.collect(),
            steps: steps.iter().map(step).collect(),
        };
        let body = serde_json::to_string(&state)
            .map_err(|error| Fault::plain(format!("Cannot save the state: {error}.")))?;
        Ok(format!(
            "{MAGIC}{VERSION} {:08x}\n{body}\n",
            crc32fast::hash(body.as_bytes())
        ))
    }

    /// Builds the system that a state was saved from. What its files print as they load is not shown again.
    pub fn restore_state(&self, path: &Path) -> Result<(), Fault> {
        self.restore(&shown(path), &self.read_bytes(path)?)
    }

    /// The same for the contents of a state, which messages call `name`.
    pub fn restore(&self, name: &str, bytes: &[u8]) -> Result<(), Fault> {
        let unreadable = |why| Fault::unusable(format!("Cannot open {name}: {why}."));
        let state = parse_state(bytes).map_err(unreadable)?;
        self.program
            .files
            .carried
            .borrow_mut()
            .extend(state.files.into_iter().map(|file| (file.path, file.text)));
        let load = self.loading().new_load(name);
        self.prolog
            .database
            .borrow_mut()
            .remove_files(|file| file == load.file);
        let replay = |SavedStep { directory, term }| {
            let step = Step {
                directory,
                term: read_term(name, &format!("{term} ."), &Operators::default())?,
            };
            self.survive(self.recording(step.term.clone(), false, || self.replay(&step, load)))
        };
        self.console()
            .capture(|| self.without_writing(|| state.steps.into_iter().try_for_each(replay)))
            .0
    }
}
