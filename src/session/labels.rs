//! Category labels, such as S and NP, for the nodes of trees.

use super::Session;
use crate::solve::Fault;
use crate::syntax::Diagnostic;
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

/// The labels that the program declares, if it declares any.
pub fn declared_labels(session: &Session) -> Result<Option<Rc<dyn Labeller>>, Fault> {
    let mut templates = Vec::new();
    for fact in session.facts("node_label", 2)? {
        let [name, description] = fact.arguments() else {
            continue;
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
        templates.extend(
            structures
                .into_iter()
                .map(|structure| (name.clone(), structure)),
        );
    }
    if templates.is_empty() {
        return Ok(None);
    }
    Ok(Some(Rc::new(Declared(templates))))
}
