//! The MRS of an analysis, in the SimpleMRS notation.

use super::instances::{follow, items, text};
use super::settings::{Names, Semantics};
use super::vpm::Mapping;
use crate::chart::{Analysis, Tree, rebuild};
use crate::session::{MrsWriter, Parsed};
use crate::solve::{Interrupt, Limits, Machine, Mode, Procedures, Setting};
use crate::syntax::Atom;
use crate::tfs::{Node, Store, Type};
use rustc_hash::FxHashMap;
use std::fmt::Write;
use std::ops::Range;

/// How a grammar's MRSs are read off its structures.
pub struct Reading {
    pub semantics: Semantics,
    pub names: Names,
    pub mapping: Option<Mapping>,
}

impl MrsWriter for Reading {
    /// The tree is built again in one store, which shows under which words each relation first appears.
    fn write(&self, parsed: &Parsed, analysis: &Analysis) -> String {
        let grammar = &parsed.grammar;
        let (procedures, interrupt) = (
            Procedures::new(super::CONVENTIONS.types.term_form),
            Interrupt::default(),
        );
        let setting = Setting {
            signature: &grammar.signature,
            program: &grammar.program,
            procedures: &procedures,
            host: None,
            limits: Limits::default(),
            interrupt: &interrupt,
        };
        let machine = &mut Machine::new(setting, Mode::Native);
        let characters = parsed.sentence.character_spans();
        let mut written = None;
        let _ = rebuild(
            grammar,
            machine,
            &parsed.parse.chart,
            &analysis.tree,
            &mut |machine, nodes| {
                written = Some(self.of_tree(&mut machine.store, nodes, &characters));
            },
        );
        written.unwrap_or_else(|| {
            let edge = &parsed.parse.chart.edges[analysis.tree.edge as usize];
            let sign = machine.store.thaw(&edge.structure).item(0);
            self.of_tree(&mut machine.store, &[(&analysis.tree, sign)], &characters)
        })
    }
}

impl Reading {
    /// `nodes` has each subtree after its daughters, with its structure.
    fn of_tree(
        &self,
        store: &mut Store,
        nodes: &[(&Tree, Node)],
        characters: &[Range<usize>],
    ) -> String {
        let mut owners = Vec::new();
        for (tree, sign) in nodes {
            let span = characters
                .get(tree.start)
                .zip(characters.get(tree.end.wrapping_sub(1)));
            let span = span.map_or(0..0, |(first, last)| first.start..last.end);
            let relations = self.members(store, *sign, &self.semantics.relations);
            owners.extend(
                relations
                    .into_iter()
                    .map(|relation| (relation, span.clone())),
            );
        }
        let writer = Writer {
            reading: self,
            store,
            variables: Vec::new(),
            invented: 0,
            owners,
        };
        nodes
            .last()
            .map(|(_, sign)| writer.mrs(*sign))
            .unwrap_or_default()
    }

    fn part(&self, store: &mut Store, sign: Node, path: &[Atom]) -> Option<Node> {
        let mrs = follow(store, sign, &self.semantics.path).filter(|_| !path.is_empty())?;
        follow(store, mrs, path)
    }

    /// The items of a list in the MRS. That of a difference list ends at its LAST.
    fn members(&self, store: &mut Store, sign: Node, path: &[Atom]) -> Vec<Node> {
        let Some(list) = self.part(store, sign, path) else {
            return Vec::new();
        };
        let last = [&path[..path.len() - 1], &[self.names.last]].concat();
        let last = self.part(store, sign, &last);
        items(store, list, last)
    }
}

struct Writer<'a, 's> {
    reading: &'a Reading,
    store: &'a mut Store<'s>,
    /// The variables so far, each with its name. A node may move while it is read, so none is a key.
    variables: Vec<(Node, String)>,
    /// How many handles have been made up.
    invented: usize,
    /// The relations of each subtree, smallest first, with its characters.
    owners: Vec<(Node, Range<usize>)>,
}

fn quoted(text: Atom) -> String {
    format!(
        "\"{}\"",
        text.name().replace('\\', r"\\").replace('"', "\\\"")
    )
}

impl Writer<'_, '_> {
    fn mrs(mut self, sign: Node) -> String {
        let (reading, semantics) = (self.reading, &self.reading.semantics);
        let mut out = String::from("[");
        let mut constraints = String::new();
        if let Some(top) = reading.part(self.store, sign, &semantics.top) {
            let invented = semantics.invents_top.then(|| self.new_handle());
            let top = self.variable(top);
            if let Some(invented) = &invented {
                constraints = format!(" {invented} qeq {top}");
            }
            let _ = write!(out, " TOP: {}", invented.unwrap_or(top));
        }
        if let Some(index) = reading.part(self.store, sign, &semantics.index) {
            let _ = write!(out, " INDEX: {}", self.variable(index));
        }
        out += " RELS: <";
        for relation in reading.members(self.store, sign, &semantics.relations) {
            out += &self.relation(relation);
        }
        for constraint in reading.members(self.store, sign, &semantics.handle_constraints) {
            constraints.extend(self.constraint(constraint, ["harg".into(), "larg".into()]));
        }
        let _ = write!(out, " > HCONS: <{constraints} >");
        if let Some(path) = &semantics.individual_constraints {
            out += " ICONS: <";
            for constraint in reading.members(self.store, sign, path) {
                out.extend(self.constraint(constraint, semantics.individuals));
            }
            out += " >";
        }
        out + " ]"
    }

    fn type_name(&self, node: Node) -> Atom {
        self.store
            .signature
            .type_name(self.store.type_of(node).unwrap_or(Type::BOT))
    }

    fn new_handle(&mut self) -> String {
        self.invented += 1;
        format!("h{}", self.variables.len() + self.invented - 1)
    }

    /// A variable's name and, the first time, its properties.
    fn variable(&mut self, node: Node) -> String {
        let store = &mut *self.store;
        if let Some((_, name)) = self
            .variables
            .iter()
            .find(|(known, _)| store.resolve(*known) == store.resolve(node))
        {
            return name.clone();
        }
        let (signature, mapping) = (store.signature, self.reading.mapping.as_ref());
        let ty = store.type_of(node).unwrap_or(Type::BOT);
        let is_a = |name: Atom| {
            signature
                .find_type(name)
                .is_some_and(|general| signature.subsumes(general, ty))
        };
        let usual = self
            .reading
            .semantics
            .sorts
            .iter()
            .find(|(name, _)| is_a(*name));
        let usual = usual.map_or('u', |(_, sort)| *sort).to_string();
        let sort = mapping
            .and_then(|mapping| mapping.sort(signature, ty))
            .unwrap_or(&usual);
        let name = format!("{sort}{}", self.variables.len() + self.invented);
        self.variables.push((node, name.clone()));
        let properties = match mapping {
            Some(mapping) => mapping.properties(store, node, sort),
            None => leaves(store, node),
        };
        let listed: String = properties
            .iter()
            .map(|(property, value)| format!(" {property}: {value}"))
            .collect();
        if listed.is_empty() {
            name
        } else {
            format!("{name} [ {sort}{listed} ]")
        }
    }

    fn relation(&mut self, relation: Node) -> String {
        let (signature, semantics) = (self.store.signature, &self.reading.semantics);
        let predicate = follow(self.store, relation, &["pred".into()]).unwrap_or(relation);
        let predicate = text(self.store, predicate)
            .map_or_else(|| self.type_name(predicate).to_string(), quoted);
        let label = match follow(self.store, relation, &[semantics.label]) {
            Some(label) => self.variable(label),
            None => self.new_handle(),
        };
        let is_same =
            |(owned, _): &&(Node, _)| self.store.resolve(*owned) == self.store.resolve(relation);
        let span = self
            .owners
            .iter()
            .find(is_same)
            .map_or(0..0, |(_, span)| span.clone());
        let mut out = format!(" [ {predicate}<{}:{}> LBL: {label}", span.start, span.end);
        let slots = signature.slots(self.store.type_of(relation).unwrap_or(Type::BOT));
        let mut roles: Vec<Atom> = slots
            .iter()
            .map(|slot| signature.feature_name(slot.feature))
            .collect();
        roles.retain(|role| {
            !["pred", "lnk", "cfrom", "cto"].contains(&role.name())
                && *role != semantics.label
                && !semantics.deleted_roles.contains(role)
        });
        roles.sort_by_key(|role| (role.name() == "body", role.name()));
        for role in roles {
            let Some(value) = follow(self.store, relation, &[role]) else {
                continue;
            };
            let value = match text(self.store, value) {
                Some(constant) => quoted(constant),
                None if role.name() == "carg" => quoted(self.type_name(value)),
                None => self.variable(value),
            };
            let _ = write!(out, " {}: {value}", role.name().to_uppercase());
        }
        out + " ]"
    }

    fn constraint(&mut self, constraint: Node, features: [Atom; 2]) -> Option<String> {
        let [left, right] = features.map(|feature| follow(self.store, constraint, &[feature]));
        Some(format!(
            " {} {} {}",
            self.variable(left?),
            self.type_name(constraint),
            self.variable(right?)
        ))
    }
}

/// Without a mapping, a variable's properties are the paths to its values without features.
fn leaves(store: &mut Store, variable: Node) -> Vec<(String, String)> {
    let signature = store.signature;
    let mut properties = Vec::new();
    // A type that has a value of its own type is followed once.
    let mut paths = FxHashMap::<Type, usize>::default();
    let mut pending = vec![(String::new(), variable)];
    while let Some((path, node)) = pending.pop() {
        let Some(ty) = store.type_of(node).filter(|ty| *ty != signature.term_type) else {
            continue;
        };
        let slots = signature.slots(ty);
        if slots.is_empty() && !path.is_empty() && signature.type_name(ty).name() != "string" {
            properties.push((
                path[1..].to_uppercase(),
                signature.type_name(ty).to_string(),
            ));
        }
        let depth = path.matches('.').count();
        if *paths.entry(ty).or_insert(depth) < depth {
            continue;
        }
        for slot in slots.iter().rev() {
            let value = store.feature(node, slot.feature);
            pending.extend(value.map(|value| {
                (
                    format!("{path}.{}", signature.feature_name(slot.feature)),
                    value,
                )
            }));
        }
    }
    properties
}
