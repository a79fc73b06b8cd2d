//! Results that are kept for later, and their files. `docs/formats.md` describes the format.

use super::files::shown;
use super::{Session, write_atomically};
use crate::render::{Figure, Sheet, json};
use crate::solve::Fault;
use crate::syntax::Diagnostic;
use serde::Deserialize;
use serde_json::Value;
use std::cell::{Cell, RefCell};
use std::path::Path;

const MAGIC: &str = "petfsg saved results ";
const VERSION: u32 = 1;

/// What becomes of the structures that commands print.
#[derive(Default)]
pub struct Results {
    pub are_saved: Cell<bool>,
    saved: RefCell<Vec<Sheet>>,
    /// While results go to the browser too: those that have yet to.
    pub outbox: RefCell<Option<Vec<Figure>>>,
    /// Whether the browser shows a structure before its tree.
    pub prefers_structures: Cell<bool>,
}

impl Results {
    /// Takes note of a sheet that is being printed.
    pub(super) fn note(&self, sheet: &Sheet) {
        if self.are_saved.get() {
            self.saved.borrow_mut().push(sheet.clone());
        }
        self.post(|| Figure::of_sheet(sheet));
    }

    /// Has a figure shown in the browser, if results go there.
    pub fn post(&self, figure: impl Fn() -> Figure) {
        self.outbox
            .borrow_mut()
            .iter_mut()
            .for_each(|outbox| outbox.push(figure()));
    }

    /// How many results have been saved.
    pub fn count(&self) -> usize {
        self.saved.borrow().len()
    }

    /// The result with this number, from 1.
    pub fn get(&self, number: usize) -> Result<Sheet, Fault> {
        let missing = || {
            Diagnostic::plain(format!("There is no saved result {number}."))
                .note("save_results_on. starts saving, and saved_id(N). gives the numbers")
        };
        Ok(self
            .saved
            .borrow()
            .get(number.wrapping_sub(1))
            .cloned()
            .ok_or_else(missing)?)
    }
}

impl Session {
    /// Writes all saved results to a file.
    pub(super) fn save_results(&self, path: &Path) -> Result<(), Fault> {
        let lines: String = self
            .results
            .saved
            .borrow()
            .iter()
            .map(|sheet| format!("{}\n", json::sheet(sheet)))
            .collect();
        write_atomically(
            path,
            format!("{MAGIC}{VERSION} {}\n{lines}", self.results.count()).as_bytes(),
            false,
        )
    }

    /// Adds the results in a file to the saved ones.
    pub(super) fn load_results(&self, path: &Path) -> Result<(), Fault> {
        let text = crate::syntax::decode(&self.read_bytes(path)?).text;
        let unreadable =
            |why: &str| Fault::unusable(format!("Cannot open {}: {why}.", shown(path)));
        let mut lines = text.lines();
        let header = lines
            .next()
            .and_then(|line| line.strip_prefix(MAGIC)?.split_once(' '));
        let (version, count) =
            header.ok_or_else(|| unreadable("it is not a file of saved results"))?;
        if version.parse().is_ok_and(|version: u32| version > VERSION) {
            return Err(unreadable(&format!(
                "it has format {version}, and this petfsg reads formats up to {VERSION}"
            )));
        }
        let sheet = |line: &str| {
            // Structures are nested more deeply than the default allows.
            let mut reader = serde_json::Deserializer::from_str(line);
            reader.disable_recursion_limit();
            let is_shallow = line.matches(['{', '[']).count() < 1 << 18;
            is_shallow
                .then(|| {
                    json::read_sheet(
                        &Value::deserialize(&mut reader).ok()?,
                        crate::dialect::CONVENTIONS,
                    )
                })
                .flatten()
        };
        let sheets = lines
            .map(sheet)
            .collect::<Option<Vec<_>>>()
            .filter(|sheets| count.trim().parse() == Ok(sheets.len()));
        self.results
            .saved
            .borrow_mut()
            .extend(sheets.ok_or_else(|| unreadable("it is truncated or damaged"))?);
        Ok(())
    }
}
