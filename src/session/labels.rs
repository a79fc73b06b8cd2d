//! Category labels, such as S and NP, for the nodes of trees.

use super::Session;
use super::lints::Lint;
use crate::solve::Fault;
use crate::syntax::{Diagnostic, Severity, Term};
use crate::tfs::{Frozen, Node, Store};
use std::rc::Rc;

/// What gives a grammar's signs their labels.
pub trait Labeller {
    /// The label of the sign at `node`, if it has one. The store is left as it is.
    fn label(&self, store: &mut Store, node: Node) -> Option<String>;
}

/// The facts `node_label(Name, Description)`, with a structure for each way of meeting the description.
struct Declared(Vec<(String, Frozen)>);

impl Labeller for Declared {
    fn label(&self, store: &mut Store, node: Node) -> Option<String> {
        let (name, _) = self.0.iter().find(|(_, template)| {
            store.trying(|store| {
                let template = store.thaw(template).item(0);
                store.subsumes(template, node)
            })
        })?;
        Some(name.clone())
    }
}

/// A label's name, with each structure that meets its description.
fn templates(session: &Session, fact: &Term) -> Result<Vec<(String, Frozen)>, Fault> {
    let Some(("node_label", [name, description])) = fact.parts() else {
        return Ok(Vec::new());
    };
    let name = name
        .text()
        .ok_or_else(|| Diagnostic::error(name.span, "A label is an atom, such as 'NP'."))?;
    let structures = match session.root(description)? {
        None => vec![Frozen::blank(1)],
        Some(rule) => session.with_machine(|_, machine| {
            machine.attempt(|machine| {
                let anything = machine.store.fresh();
                rule.apply(machine, anything)
            })
        })?,
    };
    if structures.is_empty() {
        let message = format!("Nothing meets the description of the label {name}.");
        return Err(Diagnostic::error(description.span, message).into());
    }
    let named = |structure| (name.clone(), structure);
    Ok(structures.into_iter().map(named).collect())
}

/// The labels that the program declares, if it declares any.
pub fn declared_labels(session: &Session) -> Result<Option<Rc<dyn Labeller>>, Fault> {
    let mut all = Vec::new();
    for fact in session.facts("node_label", 2)? {
        all.extend(templates(session, &fact)?);
    }
    if all.is_empty() {
        return Ok(None);
    }
    Ok(Some(Rc::new(Declared(all))))
}

/// Warns of each fact that is no label. A clause with a body is not run for this.
pub(super) fn lint_labels(session: &Session) -> Result<(), Fault> {
    let database = session.prolog.database.borrow();
    let clauses = Vec::from_iter(database.clauses(("node_label".into(), 2)).cloned());
    drop(database);
    for clause in &clauses {
        if let Err(fault) = templates(session, clause) {
            let mut warning = fault.at(clause.span).recover()?;
            warning.severity = Severity::Warning;
            session.lint(Lint::Label, warning);
        }
    }
    Ok(())
}
