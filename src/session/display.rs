//! Grammar items and edges as panels of labelled structures, with their Prolog terms printed by
//! the application's hook.

use super::Session;
use super::screen::ListNotation;
use crate::grammar::{Grammar, Rule};
use crate::render::{Look, Medium, Panel, Part};
use crate::render::{Rows, rule_rows};
use crate::solve::Fault;
use crate::tfs::{Frozen, Store};

/// What a hook is printing for, while one is.
#[derive(Default)]
struct Printing(std::cell::Cell<Option<Medium>>);

impl Session {
    /// What kind of text a hook is printing for.
    pub fn medium(&self) -> Medium {
        self.state::<Printing>().0.get().unwrap_or(Medium::Terminal)
    }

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
        let rows = rule_rows(&mut store, rule, frame, from);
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

    /// The panel for some nodes of a store, with what the grammar's printing hooks make of it.
    pub fn panel(
        &self,
        grammar: &Grammar,
        store: &mut Store,
        rows: Rows,
        medium: Medium,
    ) -> Result<Panel, Fault> {
        let front_end = self.front_end()?;
        let lists_as_matrices = grammar.conventions().layout.lists_as_matrices
            || self.list_notation(grammar) == Some(ListNotation::Features);
        let look = Look {
            lists_as_matrices: medium == Medium::Terminal && lists_as_matrices,
            ..self.loaded.look.borrow().clone()
        };
        let mut panel = Panel::new(
            grammar,
            store,
            rows,
            &look,
            &self.prolog.operators.borrow(),
            self.limits(),
        )?;
        self.survive(front_end.run_printing_hooks(self, grammar, &mut panel.sheet, medium))?;
        if medium == Medium::Terminal {
            self.fit(grammar, &look, &mut panel);
        }
        Ok(panel)
    }

    /// Runs `work`, and returns what hooks print for `medium` meanwhile.
    pub fn printing_for<R>(&self, medium: Medium, work: impl FnOnce() -> R) -> (R, String) {
        let before = self.state::<Printing>().0.replace(Some(medium));
        let captured = self.console().capture(work);
        self.state::<Printing>().0.set(before);
        captured
    }
}
