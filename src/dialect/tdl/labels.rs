//! Label templates: instances that give the nodes of trees their categories.
//!
//! The first template whose features all unify with a sign's gives its label. A meta template then
//! adds the label of a value inside the sign, as in S/NP.

use super::compiler::Instance;
use super::descriptions::Translator;
use super::instances::{follow, solve, text};
use super::settings::{Labelling, Names, names};
use super::syntax::Statement;
use crate::grammar::Grammar;
use crate::session::{Labeller, Session};
use crate::solve::Fault;
use crate::syntax::Atom;
use crate::tfs::{Frozen, Node, Store};

/// The paths that the LKB and the Grammar Matrix use, where a grammar names none.
const USUAL_NAMES: [&str; 2] = ["lname", "label-name"];
const USUAL_INNER: [&str; 2] = [
    "synsem nonloc slash list first",
    "synsem non-local slash list first",
];

#[derive(Default)]
pub struct Templates {
    labels: Vec<(String, Frozen)>,
    /// Each with what stands before and after the inner label.
    metas: Vec<([String; 2], Frozen)>,
    /// Where a sign may have the value that gets the inner label, and where a template has its like.
    inner_paths: Vec<Vec<Atom>>,
    local_path: Vec<Atom>,
}

/// The instances in a file, which the grammar itself need not include.
fn instances_in_file(
    session: &Session,
    grammar: &Grammar,
    labelling: &Labelling,
    known: &Names,
) -> Result<Vec<Instance>, Fault> {
    let mut instances = Vec::new();
    for (path, _) in labelling
        .files
        .iter()
        .filter(|(path, _)| session.exists(path))
    {
        for statement in super::reader::read(session.read_source(path)?, &session.limits()) {
            if let Statement::Definition(definition) = statement? {
                let description =
                    Translator::new(&grammar.signature, known).conjunction(&definition.body)?;
                instances.push(Instance {
                    name: definition.name,
                    span: definition.span,
                    description,
                });
            }
        }
    }
    Ok(instances)
}

impl Templates {
    /// The templates in the grammar's files of labels, or else those among its other instances.
    pub fn new<'i>(
        session: &Session,
        labelling: &Labelling,
        known: &Names,
        others: impl Iterator<Item = &'i Instance>,
    ) -> Result<Templates, Fault> {
        let or_usual = |own: &Option<Vec<Atom>>, usual: [&str; 2]| {
            own.clone()
                .map_or(usual.map(names).to_vec(), |path| vec![path])
        };
        let mut templates = Templates {
            inner_paths: or_usual(&labelling.inner_path, USUAL_INNER),
            local_path: labelling
                .local_path
                .clone()
                .unwrap_or(names("synsem local")),
            ..Templates::default()
        };
        let name_paths = or_usual(&labelling.name_path, USUAL_NAMES);
        session.with_machine(|grammar, machine| {
            let mut instances = instances_in_file(session, grammar, labelling, known)?;
            let are_all_labels = !instances.is_empty();
            if !are_all_labels {
                instances.extend(others.cloned());
            }
            for instance in instances {
                let Ok(structure) = solve(grammar, machine, &instance.recipe(grammar))? else {
                    continue;
                };
                let mut string = |path: &[Atom]| {
                    machine.store.trying(|store| {
                        let template = store.thaw(&structure).item(0);
                        let value = follow(store, template, path)?;
                        Some(text(store, value)?.to_string())
                    })
                };
                if let Some(prefix) = string(&names("meta-prefix")) {
                    let suffix = string(&names("meta-suffix")).unwrap_or_default();
                    templates.metas.push(([prefix, suffix], structure));
                } else if let Some(name) = name_paths.iter().find_map(|path| string(path)) {
                    templates.labels.push((name, structure));
                } else if are_all_labels {
                    // The instance's own name is the label, in the case in which it is written.
                    let written = instance.span.text();
                    let name = written
                        .split([':', ' ', '\t', '\n'])
                        .next()
                        .unwrap_or_default();
                    templates.labels.push((name.into(), structure));
                }
            }
            Ok(())
        })?;
        Ok(templates)
    }

    pub fn is_empty(&self) -> bool {
        self.labels.is_empty()
    }

    /// The first label whose value at `path` fits a node.
    fn first_fitting(&self, store: &mut Store, node: Node, path: &[Atom]) -> Option<&str> {
        let (name, _) = self
            .labels
            .iter()
            .find(|(_, template)| fits(store, template, path, node))?;
        Some(name)
    }

    fn inner_label(&self, store: &mut Store, sign: Node) -> Option<String> {
        let existing = |path: &Vec<Atom>| {
            path.iter().try_fold(sign, |node, name| {
                store.peek(node, store.signature.find_feature(*name)?)
            })
        };
        let inner = self.inner_paths.iter().find_map(existing)?;
        let ([prefix, suffix], _) = self
            .metas
            .iter()
            .find(|(_, template)| fits(store, template, &[], sign))?;
        let label = self.first_fitting(store, inner, &self.local_path)?;
        Some(format!("{prefix}{label}{suffix}"))
    }
}

/// Whether the template's value at `path` unifies with a node in all the features that both have.
/// Their types need not, since a template is of a type of its own.
fn fits(store: &mut Store, template: &Frozen, path: &[Atom], node: Node) -> bool {
    store.trying(|store| {
        let template = store.thaw(template).item(0);
        let Some(template) = follow(store, template, path) else {
            return false;
        };
        let signature = store.signature;
        let slots = store
            .type_of(template)
            .map_or(&[][..], |ty| signature.slots(ty));
        for (slot, value) in slots.iter().zip(store.children(template)) {
            let has_it = store
                .type_of(node)
                .is_some_and(|ty| signature.slot_number(ty, slot.feature).is_some());
            if has_it
                && store
                    .feature(node, slot.feature)
                    .is_none_or(|own| !store.unify(own, value))
            {
                return false;
            }
        }
        true
    })
}

impl Labeller for Templates {
    fn label(&self, store: &mut Store, node: Node) -> Option<String> {
        let label = self.first_fitting(store, node, &[])?;
        Some(format!(
            "{label}{}",
            self.inner_label(store, node).unwrap_or_default()
        ))
    }
}
