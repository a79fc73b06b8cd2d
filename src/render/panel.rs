//! Structures that are shown together, each with what it is. Making a panel runs no Prolog.

use super::{ItemId, Look, Sheet, text};
use crate::grammar::{Grammar, Rule, Step};
use crate::solve::{Fault, Limit, Limits};
use crate::syntax::{Atom, Operators};
use crate::tfs::{Content, Frozen, Node, Store};

/// What a structure is drawn on.
#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Medium {
    Terminal,
    /// A page in PETFSG-II's `txt` style.
    TextPage,
    /// A page in its `tab` style.
    TablePage,
}

/// One row of a panel.
#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Part {
    Structure,
    Mother,
    Daughter,
    Daughters,
    /// The arguments of a call of this Prolog predicate.
    Call(Atom),
}

/// Structures that share their tags, each with what it is.
pub struct Panel {
    pub sheet: Sheet,
    pub rows: Vec<(Part, Vec<ItemId>)>,
}

/// The nodes of each row of a panel.
pub type Rows = Vec<(Part, Vec<Node>)>;

/// The rows for a rule's mother and its steps from `from` on, as they are in `frame`.
pub fn rule_rows(store: &mut Store, rule: &Rule, frame: &Frozen, from: usize) -> Rows {
    let frame = store.thaw(frame);
    let row = |step: &Step| match *step {
        Step::Daughter(place) => Some((Part::Daughter, vec![frame.item(place)])),
        Step::Daughters(place) => Some((Part::Daughters, vec![frame.item(place)])),
        Step::Call(place) => match store.content(frame.item(place)) {
            Content::Compound(name, _) => Some((
                Part::Call(name),
                store.children(frame.item(place)).collect(),
            )),
            Content::Constant(name) => Some((Part::Call(name.as_atom()?), Vec::new())),
            Content::Typed(_) => Some((Part::Call("call".into()), vec![frame.item(place)])),
        },
        Step::Describe(_) | Step::Solve(_) => None,
    };
    [(Part::Mother, vec![frame.item(0)])]
        .into_iter()
        .chain(rule.steps[from..].iter().filter_map(row))
        .collect()
}

impl Panel {
    /// The panel for some nodes of a store.
    pub fn new(
        grammar: &Grammar,
        store: &mut Store,
        rows: Rows,
        look: &Look,
        operators: &Operators,
        limits: Limits,
    ) -> Result<Panel, Fault> {
        let roots: Vec<Node> = rows
            .iter()
            .flat_map(|(_, nodes)| nodes.iter().copied())
            .collect();
        let sheet = Sheet::new(store, &roots, &grammar.program, look, operators);
        limits
            .check(Limit::Depth, sheet.depth())
            .map_err(|fault| fault.within(Default::default(), || "showing a structure".into()))?;
        let mut items = sheet.roots.iter().copied();
        let rows = rows
            .into_iter()
            .map(|(part, nodes)| (part, items.by_ref().take(nodes.len()).collect()))
            .collect();
        Ok(Panel { sheet, rows })
    }

    /// The label of a row. Those of a lexical rule are its output and input.
    pub fn label(part: Part, is_lexical: bool) -> &'static str {
        match part {
            Part::Structure => "",
            Part::Mother if is_lexical => "Output",
            Part::Daughter if is_lexical => "Input",
            Part::Mother => "Mother",
            Part::Daughter => "Daughter",
            Part::Daughters => "Daughters",
            Part::Call(_) => "Prolog call",
        }
    }

    /// The panel in a fixed-width font.
    pub fn text(&self, is_lexical: bool) -> String {
        self.rows
            .iter()
            .map(|row| self.row_text(row, is_lexical))
            .chain([text::waiting(&self.sheet)])
            .collect()
    }

    /// One of the panel's rows in a fixed-width font.
    pub fn row_text(&self, (part, items): &(Part, Vec<ItemId>), is_lexical: bool) -> String {
        let drawn = text::beside(
            &items
                .iter()
                .map(|id| text::item(&self.sheet, *id))
                .collect::<Vec<_>>(),
            ", ",
        );
        match part {
            Part::Structure => drawn + "\n",
            Part::Call(name) => text::hang(&format!("Prolog call: {name}("), &drawn) + ")\n",
            _ => Panel::labelled(Panel::label(*part, is_lexical), &drawn),
        }
    }

    /// A row whose text begins in the same column as that of other rows.
    pub fn labelled(label: &str, drawn: &str) -> String {
        text::hang(&format!("{:<13}", format!("{label}:")), drawn) + "\n"
    }
}
