//! The meaning in a TRALE structure, in the SimpleMRS notation.

use crate::syntax::Atom;
use crate::tfs::{Frozen, Node, Signature, Store};
use indexmap::IndexSet;

/// Where a grammar keeps the parts of an MRS.
#[derive(Clone)]
pub struct MrsPaths {
    pub top: Option<Vec<Atom>>,
    pub index: Option<Vec<Atom>>,
    pub relations: Vec<Atom>,
    pub constraints: Option<Vec<Atom>>,
}

const LABELS: [&str; 4] = ["lbl", "label", "handle", "hndl"];

impl MrsPaths {
    /// The MRS of a structure, on one line.
    pub fn write(&self, signature: &Signature, structure: &Frozen) -> String {
        let mut writer = Writer {
            store: Store::new(signature),
            variables: IndexSet::new(),
        };
        let root = writer.store.thaw(structure).item(0);
        let mut text = String::from("[");
        // Reaching a value may move the nodes on the way, so all are reached before any is numbered.
        let [top, index] = [&self.top, &self.index].map(|path| writer.follow(root, path.as_ref()?));
        let relations = writer.members(root, &self.relations);
        let constraints = self
            .constraints
            .as_ref()
            .map(|path| writer.members(root, path))
            .unwrap_or_default();
        text.extend(top.map(|top| format!(" TOP: {}", writer.variable(top, true))));
        text.extend(index.map(|index| format!(" INDEX: {}", writer.variable(index, false))));
        text += " RELS: <";
        text.extend(relations.iter().map(|relation| writer.relation(relation)));
        text += " > HCONS: <";
        text.extend(
            constraints
                .iter()
                .filter_map(|constraint| writer.constraint(constraint)),
        );
        text + " > ]"
    }
}

/// The type and the features of an item of a list.
type Member = (Atom, Vec<(Atom, Node)>);

struct Writer<'s> {
    store: Store<'s>,
    variables: IndexSet<Node>,
}

fn quoted(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', r"\\").replace('"', "\\\""))
}

fn symbol(name: Atom) -> String {
    name.name()
        .replace(|c: char| c.is_whitespace() || "\":<>[]".contains(c), "_")
}

impl Writer<'_> {
    fn follow(&mut self, node: Node, path: &[Atom]) -> Option<Node> {
        path.iter().try_fold(node, |node, name| {
            let signature = self.store.signature;
            let ty = self.store.type_of(node)?;
            let feature = signature
                .find_feature(*name)
                .filter(|feature| signature.slot_number(ty, *feature).is_some())?;
            self.store.feature(node, feature)
        })
    }

    /// The items of a list or of a difference list.
    fn members(&mut self, root: Node, path: &[Atom]) -> Vec<Member> {
        let mut members = Vec::new();
        let mut seen = IndexSet::new();
        let list = self.follow(root, path);
        let mut rest = list
            .and_then(|list| self.follow(list, &["list".into()]))
            .or(list);
        let last = list.and_then(|list| self.follow(list, &["last".into()]));
        while let Some(cell) = rest.filter(|cell| {
            last.is_none_or(|last| self.store.resolve(last) != self.store.resolve(*cell))
        }) {
            let Some(item) = self
                .follow(cell, &["hd".into()])
                .filter(|_| seen.insert(self.store.resolve(cell)))
            else {
                break;
            };
            let (signature, Some(ty)) = (self.store.signature, self.store.type_of(item)) else {
                break;
            };
            let value = |slot: &crate::tfs::FeatureSlot| {
                Some((
                    signature.feature_name(slot.feature),
                    self.store.feature(item, slot.feature)?,
                ))
            };
            members.push((
                signature.type_name(ty),
                signature.slots(ty).iter().filter_map(value).collect(),
            ));
            rest = self.follow(cell, &["tl".into()]);
        }
        members
    }

    /// A variable's name and, the first time, what is known about it.
    fn variable(&mut self, node: Node, is_handle: bool) -> String {
        let signature = self.store.signature;
        let node = self.store.resolve(node);
        let ty = self.store.type_of(node).unwrap_or(crate::tfs::Type::BOT);
        let is_a = |name: &str| {
            signature
                .find_type(name.into())
                .is_some_and(|general| signature.subsumes(general, ty))
        };
        let sorts = [("handle", 'h'), ("event", 'e'), ("index", 'x')];
        let sort = sorts
            .into_iter()
            .find(|(name, _)| is_a(name))
            .map_or(if is_handle { 'h' } else { 'u' }, |(_, sort)| sort);
        let (number, is_new) = self.variables.insert_full(node);
        let known = signature
            .slots(ty)
            .iter()
            .filter(|_| is_new)
            .filter_map(|slot| {
                let value = self
                    .store
                    .type_of(self.store.peek(node, slot.feature)?)
                    .filter(|ty| !signature.subsumes(*ty, slot.restriction))?;
                Some(format!(
                    " {}: {}",
                    symbol(signature.feature_name(slot.feature)).to_uppercase(),
                    symbol(signature.type_name(value))
                ))
            });
        let known: String = known.collect();
        if known.is_empty() {
            format!("{sort}{number}")
        } else {
            format!("{sort}{number} [ {sort}{known} ]")
        }
    }

    fn relation(&mut self, (name, features): &Member) -> String {
        let is_label = |feature: &Atom| LABELS.contains(&feature.name());
        let label = features
            .iter()
            .find(|(feature, _)| is_label(feature))
            .map_or_else(|| self.store.fresh(), |(_, node)| *node);
        let mut text = format!(
            " [ {} LBL: {}",
            quoted(name.name()),
            self.variable(label, true)
        );
        let mut constants = Vec::new();
        let mut arguments: Vec<_> = features
            .iter()
            .filter(|(feature, _)| !is_label(feature))
            .collect();
        arguments.sort_by_key(|(feature, _)| feature.name());
        for (feature, value) in arguments {
            if self.store.type_of(*value) == Some(self.store.signature.term_type) {
                let terms = self
                    .store
                    .children(*value)
                    .map(|term| self.store.extract(term, &mut Default::default()));
                constants.extend(
                    terms.map(|term| term.atomic_text().unwrap_or_else(|| term.to_string())),
                );
            } else {
                text += &format!(
                    " {}: {}",
                    symbol(*feature).to_uppercase(),
                    self.variable(*value, false)
                );
            }
        }
        if !constants.is_empty() {
            text.push_str(&format!(" CARG: {}", quoted(&constants.join(" "))));
        }
        text + " ]"
    }

    fn constraint(&mut self, (name, features): &Member) -> Option<String> {
        let mut ends = features.clone();
        ends.sort_by_key(|(feature, _)| matches!(feature.name(), "larg" | "outscpd"));
        let high = self.variable(ends.first()?.1, true);
        let low = self.variable(ends.get(1)?.1, true);
        Some(format!(" {high} {} {low}", symbol(*name)))
    }
}
