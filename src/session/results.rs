//! Results that are kept for later, and their files. `docs/formats.md` describes the format.

use super::{Session, shown, write_atomically};
use crate::grammar::{Grammar, Rule};
use crate::render::{Figure, Sheet, json};
use crate::render::{Medium, Panel};
use crate::solve::Fault;
use crate::syntax::Diagnostic;
use crate::tfs::{Frozen, Store};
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
    pub fn note(&self, sheet: &Sheet) {
        if !self.are_saved.get() && self.outbox.borrow().is_none() {
            return;
        }
        // What the hooks printed is for the terminal alone.
        let sheet = &Sheet {
            portrayed: Default::default(),
            ..sheet.clone()
        };
        if self.are_saved.get() {
            self.saved.borrow_mut().push(sheet.clone());
        }
        self.post(|| Figure::of_sheet(sheet));
    }

    /// Has a figure shown in the browser, if results go there.
    pub fn post(&self, figure: impl Fn() -> Figure) {
        for outbox in self.outbox.borrow_mut().iter_mut() {
            outbox.push(figure());
        }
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

/// The results of a session.
pub fn results(session: &Session) -> &Results {
    session.state()
}

/// The panel for a structure that a command prints as a result.
pub fn structure_result(
    session: &Session,
    grammar: &Grammar,
    structure: &Frozen,
) -> Result<Panel, Fault> {
    noted(
        session,
        session.structure_panel(grammar, structure, Medium::Terminal),
    )
}

/// The same for a rule's mother and its steps from `from` on.
pub fn rule_result(
    session: &Session,
    grammar: &Grammar,
    rule: &Rule,
    frame: &Frozen,
    from: usize,
) -> Result<Panel, Fault> {
    noted(
        session,
        session.rule_panel(grammar, rule, frame, from, Medium::Terminal),
    )
}

/// The same for some nodes of a store.
pub fn nodes_result(
    session: &Session,
    grammar: &Grammar,
    store: &mut Store,
    rows: crate::render::Rows,
) -> Result<Panel, Fault> {
    noted(
        session,
        session.panel(grammar, store, rows, Medium::Terminal),
    )
}

/// The text of each way of meeting a rule's descriptions.
pub fn rule_results(
    session: &Session,
    rule: &Rule,
    is_lexical: bool,
) -> Result<Vec<String>, Fault> {
    let mut texts = Vec::new();
    for panel in session.rule_panels(rule, is_lexical, Medium::Terminal)? {
        results(session).note(&panel.sheet);
        texts.push(panel.text(is_lexical));
    }
    Ok(texts)
}

fn noted(session: &Session, panel: Result<Panel, Fault>) -> Result<Panel, Fault> {
    panel.inspect(|panel| results(session).note(&panel.sheet))
}

/// Writes all saved results to a file.
pub fn save_results(session: &Session, path: &Path) -> Result<(), Fault> {
    let lines: String = results(session)
        .saved
        .borrow()
        .iter()
        .map(|sheet| format!("{}\n", json::sheet(sheet)))
        .collect();
    write_atomically(
        path,
        format!("{MAGIC}{VERSION} {}\n{lines}", results(session).count()).as_bytes(),
        false,
    )
}

/// Adds the results in a file to the saved ones.
pub fn load_results(session: &Session, path: &Path) -> Result<(), Fault> {
    let text = crate::syntax::decode(&session.read_bytes(path)?).text;
    let unreadable = |why: &str| Fault::unusable(format!("Cannot open {}: {why}.", shown(path)));
    let mut lines = text.lines();
    let header = lines
        .next()
        .and_then(|line| line.strip_prefix(MAGIC)?.split_once(' '));
    let (version, count) = header.ok_or_else(|| unreadable("it is not a file of saved results"))?;
    if version.parse().is_ok_and(|version: u32| version > VERSION) {
        return Err(unreadable(&format!(
            "it has format {version}, and this petfsg reads formats up to {VERSION}"
        )));
    }
    let conventions = Vec::from_iter(
        session
            .front_ends()
            .iter()
            .filter_map(|front_end| front_end.conventions()),
    );
    let sheet = |line: &str| {
        // Structures are nested more deeply than the default allows.
        let mut reader = serde_json::Deserializer::from_str(line);
        reader.disable_recursion_limit();
        let is_shallow = line.matches(['{', '[']).count() < 1 << 18;
        is_shallow
            .then(|| json::read_sheet(&Value::deserialize(&mut reader).ok()?, &conventions))
            .flatten()
    };
    let sheets = lines
        .map(sheet)
        .collect::<Option<Vec<_>>>()
        .filter(|sheets| count.trim().parse() == Ok(sheets.len()));
    results(session)
        .saved
        .borrow_mut()
        .extend(sheets.ok_or_else(|| unreadable("it is truncated or damaged"))?);
    Ok(())
}
