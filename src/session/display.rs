//! Grammar items and edges as panels of labelled structures, with their Prolog terms printed by
//! the application's hook.

use super::Session;
use crate::conventions::PrintHooks;
use crate::grammar::{Grammar, Rule, Step};
use crate::render::{ItemId, Look, Printed, Sheet, text};
use crate::solve::{Fault, Host, Limit, Wanted};
use crate::syntax::{Atom, Term};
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

impl Panel {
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
    pub(super) fn row_text(&self, (part, items): &(Part, Vec<ItemId>), is_lexical: bool) -> String {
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
    pub(super) fn labelled(label: &str, drawn: &str) -> String {
        text::hang(&format!("{:<13}", format!("{label}:")), drawn) + "\n"
    }
}

impl Session {
    /// The first structure of a frozen tuple.
    pub fn structure_panel(
        &self,
        grammar: &Grammar,
        structure: &Frozen,
        medium: Medium,
    ) -> Result<Panel, Fault> {
        let mut store = Store::new(&grammar.signature);
        let root = store.thaw(structure).item(0);
        self.panel(
            grammar,
            &mut store,
            vec![(Part::Structure, vec![root])],
            medium,
        )
    }

    /// A rule's mother and its steps from `from` on, as they are in `frame`.
    pub fn rule_panel(
        &self,
        grammar: &Grammar,
        rule: &Rule,
        frame: &Frozen,
        from: usize,
        medium: Medium,
    ) -> Result<Panel, Fault> {
        let mut store = Store::new(&grammar.signature);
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
        let rows = [(Part::Mother, vec![frame.item(0)])]
            .into_iter()
            .chain(rule.steps[from..].iter().filter_map(row))
            .collect();
        self.panel(grammar, &mut store, rows, medium)
    }

    /// A whole rule: one panel for each way of meeting its descriptions. A lexical rule's input comes first.
    pub fn rule_panels(
        &self,
        rule: &Rule,
        is_lexical: bool,
        medium: Medium,
    ) -> Result<Vec<Panel>, Fault> {
        self.with_machine(|grammar, machine| {
            let panel = |frame: &Frozen| {
                let mut panel = self.rule_panel(grammar, rule, frame, 0, medium)?;
                if is_lexical {
                    panel.rows.swap(0, 1);
                }
                Ok(panel)
            };
            rule.portraits(machine).iter().map(panel).collect()
        })
    }

    /// The panel for some nodes of a store.
    pub fn panel(
        &self,
        grammar: &Grammar,
        store: &mut Store,
        rows: Vec<(Part, Vec<Node>)>,
        medium: Medium,
    ) -> Result<Panel, Fault> {
        let roots: Vec<Node> = rows
            .iter()
            .flat_map(|(_, nodes)| nodes.iter().copied())
            .collect();
        let layout = &grammar.conventions().layout;
        let look = Look {
            lists_as_matrices: layout.lists_as_matrices && medium == Medium::Terminal,
            ..self.look.borrow().clone()
        };
        let mut sheet = Sheet::new(
            store,
            &roots,
            &grammar.program,
            &look,
            &self.prolog.operators.borrow(),
        );
        let in_showing =
            |fault: Fault| fault.within(Default::default(), || "showing a structure".into());
        self.limits()
            .check(Limit::Depth, sheet.depth())
            .map_err(in_showing)?;
        if layout.hooks == PrintHooks::Terms
            && !sheet.terms.is_empty()
            && self.defines("dsp_prolog_term", 4)
        {
            let blame =
                |fault: Fault| fault.within(Default::default(), || "dsp_prolog_term/4".into());
            self.survive(self.print_terms(&mut sheet, medium).map_err(blame))?;
        }
        if medium == Medium::Terminal {
            self.results.note(&sheet);
            if layout.hooks == PrintHooks::Structures
                && (self.defines("portray_fs", 10) || self.defines("portray_ineq", 11))
            {
                let blame =
                    |fault: Fault| fault.within(Default::default(), || "a printing hook".into());
                self.survive(self.portray(&mut sheet, &grammar.signature).map_err(blame))?;
            }
        }
        let mut items = sheet.roots.iter().copied();
        let rows = rows
            .into_iter()
            .map(|(part, nodes)| (part, items.by_ref().take(nodes.len()).collect()))
            .collect();
        Ok(Panel { sheet, rows })
    }

    /// Has `dsp_prolog_term/4` print the terms of a sheet, all in one goal since they share variables.
    fn print_terms(&self, sheet: &mut Sheet, medium: Medium) -> Result<(), Fault> {
        let mut columns = vec![0; sheet.terms.len()];
        for root in sheet
            .roots
            .iter()
            .filter(|_| matches!(medium, Medium::Terminal | Medium::TextPage))
        {
            text::draw(sheet, *root, &mut |_| {})
                .into_iter()
                .for_each(|(term, column)| columns[term] = column);
        }
        let pairs = sheet
            .terms
            .iter()
            .zip(columns)
            .map(|(term, column)| Term::new("-", [term.clone(), Term::int(column)]));
        let goal = Term::new("$display_terms", [Term::list(pairs), Term::int(0)]);
        let (solved, output) = self.printing_for(medium, || {
            self.solutions(&Term::new("\\+", [Term::new("\\+", [goal])]), Wanted::First)
        });
        solved?;
        for (printed, piece) in sheet
            .printed
            .iter_mut()
            .zip(output.split_inclusive(['\u{6}', '\u{15}']))
        {
            if let Some(text) = piece.strip_suffix('\u{6}') {
                *printed = Printed {
                    text: text.into(),
                    is_markup: true,
                };
            }
        }
        Ok(())
    }

    /// Runs `work`, and returns what hooks print for `medium` meanwhile.
    pub fn printing_for<R>(&self, medium: Medium, work: impl FnOnce() -> R) -> (R, String) {
        let before = self.medium.replace(medium);
        let captured = self.console().capture(work);
        self.medium.set(before);
        captured
    }
}
