//! Feature structures that can be walked.
//!
//! A value is a frozen structure and a way into it. Each question thaws a copy and follows the
//! way. So values can be shared between threads, and a feature that the parse never touched gets
//! its value from the signature only when it is asked for, which may go on without end.

use super::{Cancel, Failure, Format, Grammar, STACK_BYTES, Term};
use crate::grammar::Grammar as Compiled;
use crate::render::{Figure, Medium, json};
use crate::session::Panel;
use crate::syntax::Atom;
use crate::tfs::{Cell, Content, Feature, Frozen, Node, Outside, Store, Type};
use serde::{Serialize, Serializer};
use std::fmt;
use std::sync::Arc;

/// A feature structure, or a value inside one. It is serialised as `--format json` writes it.
#[derive(Clone)]
pub struct Structure {
    whole: Arc<Whole>,
    /// Which of the whole's structures the way starts from.
    place: usize,
    way: Vec<Step>,
}

struct Whole {
    grammar: Grammar,
    compiled: Arc<Compiled>,
    frozen: Frozen,
}

#[derive(Clone, Copy)]
enum Step {
    Feature(Feature),
    /// The item of a list, counted from 0.
    Item(usize),
}

impl Structure {
    pub(super) fn new(
        grammar: &Grammar,
        compiled: &Arc<Compiled>,
        frozen: Frozen,
        place: usize,
    ) -> Structure {
        let whole = Whole {
            grammar: grammar.clone(),
            compiled: compiled.clone(),
            frozen,
        };
        Structure {
            whole: Arc::new(whole),
            place,
            way: Vec::new(),
        }
    }

    /// Another structure of the same frozen tuple.
    pub(super) fn sibling(&self, place: usize) -> Structure {
        Structure {
            whole: self.whole.clone(),
            place,
            way: Vec::new(),
        }
    }

    /// The name of the type. A bare Prolog term has none.
    pub fn type_name(&self) -> Option<&'static str> {
        let (store, node) = self.thaw();
        Some(store.signature.type_name(store.type_of(node)?).name())
    }

    /// Whether the value is of this type or one of its subtypes.
    pub fn is_a(&self, type_name: &str) -> bool {
        let (store, node) = self.thaw();
        match (
            store.signature.find_type(type_name.into()),
            store.type_of(node),
        ) {
            (Some(general), Some(own)) => store.signature.subsumes(general, own),
            _ => false,
        }
    }

    /// All features that the type has, with their values. Those of which the parse says nothing
    /// have the values that the signature gives them. A structure may be cyclic.
    pub fn features(&self) -> Vec<(&'static str, Structure)> {
        let (store, node) = self.thaw();
        let signature = store.signature;
        let Some(ty) = store.type_of(node) else {
            return Vec::new();
        };
        if ty == signature.term_type || Some(ty) == signature.wrapped_list {
            return Vec::new();
        }
        let mut features = Vec::new();
        for slot in signature.slots(ty) {
            let name = signature.feature_name(slot.feature).name();
            features.push((name, self.then(Step::Feature(slot.feature))));
        }
        features
    }

    /// The value of a feature, spelled as in the grammar, if the type has it.
    pub fn feature(&self, name: &str) -> Option<Structure> {
        let found = self.features().into_iter().find(|(own, _)| *own == name);
        found.map(|(_, value)| value)
    }

    /// The value at the end of a path of features.
    pub fn path<'a>(&self, features: impl IntoIterator<Item = &'a str>) -> Option<Structure> {
        let mut value = self.clone();
        for name in features {
            value = value.feature(name)?;
        }
        Some(value)
    }

    /// The items, if this is a list whose end is known.
    pub fn items(&self) -> Option<Vec<Structure>> {
        let (mut store, node) = self.thaw();
        let count = list_items(&mut store, node)?.len();
        Some((0..count).map(|at| self.then(Step::Item(at))).collect())
    }

    /// The Prolog term that the value holds. Feature structures inside it, and the way back in a
    /// cycle, come out as variables. Variables are numbered anew for each term.
    pub fn term(&self) -> Option<Term> {
        let (mut store, node) = self.thaw();
        let inside = match store.type_of(node) {
            None => node,
            Some(ty) if ty == store.signature.term_type => store.expand(node).item(0),
            Some(_) => return None,
        };
        Some(Term::new(&store.extract(inside, &mut Outside::default())))
    }

    /// The Prolog atom that the value holds.
    pub fn atom(&self) -> Option<&'static str> {
        self.term()?.as_atom()
    }

    /// Whether the two are one node of one structure (reentrant), and not merely alike.
    pub fn is_same(&self, other: &Structure) -> bool {
        if !Arc::ptr_eq(&self.whole, &other.whole) {
            return false;
        }
        let mut store = Store::new(&self.whole.compiled.signature);
        let tuple = store.thaw(&self.whole.frozen);
        let ours = self.follow(&mut store, tuple);
        let theirs = other.follow(&mut store, tuple);
        match (store.content(ours), store.content(theirs)) {
            // Equal atoms and numbers cannot be told apart.
            (Content::Constant(ours), Content::Constant(theirs)) => ours == theirs,
            _ => store.resolve(ours) == store.resolve(theirs),
        }
    }

    /// Draws the structure, with the grammar's own hooks and settings for display.
    pub fn render(&self, format: Format) -> Result<String, Failure> {
        match format {
            Format::Text => self.draw(Medium::Terminal, |panel| panel.text(false)),
            Format::Latex => self.draw(Medium::TablePage, |panel| {
                Figure::of_sheet(&panel.sheet).latex()
            }),
            Format::Svg => self.draw(Medium::TablePage, |panel| {
                Figure::of_sheet(&panel.sheet).svg().into_string()
            }),
        }
    }

    fn draw<R: Send + 'static>(&self, medium: Medium, draw: fn(&Panel) -> R) -> Result<R, Failure> {
        let (mut store, node) = self.thaw();
        let (frozen, compiled) = (store.freeze(&[node]), self.whole.compiled.clone());
        let (drawn, _) = self.whole.grammar.call(&Cancel::new(), move |session| {
            Ok(draw(&session.structure_panel(&compiled, &frozen, medium)?))
        })?;
        Ok(drawn)
    }

    fn then(&self, step: Step) -> Structure {
        let mut next = self.clone();
        next.way.push(step);
        next
    }

    fn thaw(&self) -> (Store<'_>, Node) {
        let mut store = Store::new(&self.whole.compiled.signature);
        let tuple = store.thaw(&self.whole.frozen);
        let node = self.follow(&mut store, tuple);
        (store, node)
    }

    fn follow(&self, store: &mut Store, tuple: Node) -> Node {
        let mut node = tuple.item(self.place);
        for step in &self.way {
            let next = match *step {
                Step::Feature(feature) => value_of(store, node, feature),
                Step::Item(at) => list_items(store, node).map(|items| items[at]),
            };
            node = next.expect("each step has been taken before, in an equal copy");
        }
        node
    }
}

/// The value of a feature that the node's type has.
fn value_of(store: &mut Store, node: Node, feature: Feature) -> Option<Node> {
    let restriction = store.signature.restriction(store.type_of(node)?, feature)?;
    let value = store.feature(node, feature)?;
    // In PETFSG a feature that was never mentioned is not yet of its declared type.
    if store.type_of(value) == Some(Type::BOT) {
        store.add_type(value, restriction);
    }
    Some(value)
}

/// The items of a list of any kind, unless it is open or cyclic.
fn list_items(store: &mut Store, list: Node) -> Option<Vec<Node>> {
    let signature = store.signature;
    let Some(ty) = store.type_of(list) else {
        let (items, tail) = store.list_items(list);
        let nil = Content::Constant(Cell::atom(Atom::from("[]")));
        return (store.content(tail) == nil).then_some(items);
    };
    if ty == signature.term_type || Some(ty) == signature.wrapped_list {
        let inside = store.expand(list).item(0);
        return match store.type_of(inside) {
            None => list_items(store, inside),
            Some(_) => None,
        };
    }
    let lists = signature.lists?;
    // A list with more items than the store has bytes goes round, or is being made up as it is read.
    let most = store.bytes();
    let (mut items, mut rest) = (Vec::new(), list);
    while signature.subsumes(lists.cons, store.type_of(rest)?) && items.len() < most {
        items.push(value_of(store, rest, lists.head)?);
        rest = value_of(store, rest, lists.tail)?;
    }
    let ends = signature.subsumes(lists.empty, store.type_of(rest)?);
    ends.then_some(items)
}

impl Serialize for Structure {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        stacker::grow(STACK_BYTES, || {
            let data = self.draw(Medium::TablePage, |panel| {
                json::item(&panel.sheet, panel.sheet.roots[0])
            });
            data.map_err(serde::ser::Error::custom)?
                .serialize(serializer)
        })
    }
}

impl fmt::Debug for Structure {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.debug_struct("Structure")
            .field("type", &self.type_name())
            .finish_non_exhaustive()
    }
}
