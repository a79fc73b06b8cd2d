//! The category labels of edges and of the nodes of trees.

use crate::chart::{EdgeId, Licence, Tree};
use crate::render::Branch;
use crate::session::{Labeller, Parsed, Session};
use crate::solve::Fault;
use crate::tfs::{Frozen, Node, Store};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// Labels the parts of one sentence.
pub struct Categories<'p> {
    parsed: &'p Parsed,
    labeller: Option<Rc<dyn Labeller>>,
    store: Store<'p>,
    of_edges: FxHashMap<EdgeId, Option<String>>,
}

impl<'p> Categories<'p> {
    pub fn new(session: &Session, parsed: &'p Parsed) -> Result<Categories<'p>, Fault> {
        Ok(Categories {
            parsed,
            labeller: session.front_end()?.labeller(session)?,
            store: Store::new(&parsed.grammar.signature),
            of_edges: FxHashMap::default(),
        })
    }

    /// Whether the grammar gives any labels.
    pub fn has_labels(&self) -> bool {
        self.labeller.is_some()
    }

    /// The label of an edge as it was built.
    pub fn of_edge(&mut self, id: EdgeId) -> Option<String> {
        let labeller = self.labeller.as_ref()?;
        let structure = &self.parsed.parse.chart.edges[id as usize].structure;
        let label = self.of_edges.entry(id).or_insert_with(|| {
            self.store.trying(|store| {
                let sign = store.thaw(structure).item(0);
                labeller.label(store, sign)
            })
        });
        label.clone()
    }

    /// A rule's name or a word. An empty category has none of its own, and goes by its type.
    pub fn name(&self, licence: Licence) -> String {
        let grammar = &self.parsed.grammar;
        let ty = match licence {
            Licence::Empty(number) => grammar.empties[number as usize].structure().type_at(0),
            Licence::Entry(_) | Licence::Rule(_) => None,
        };
        ty.map_or_else(
            || licence.name(grammar),
            |ty| grammar.signature.type_name(ty),
        )
        .to_string()
    }

    /// A tree as pages show it. Its labels are those of `structures`, one for each node, or else of its edges.
    pub fn branch(&mut self, tree: &Tree, structures: Option<&Frozen>) -> Branch {
        let labels: Vec<Option<String>> = match (structures, self.labeller.clone()) {
            (Some(structures), Some(labeller)) => self.store.trying(|store| {
                let tuple = store.thaw(structures);
                let signs: Vec<Node> = (0..structures.width())
                    .map(|place| tuple.item(place))
                    .collect();
                signs
                    .into_iter()
                    .map(|sign| labeller.label(store, sign))
                    .collect()
            }),
            _ => tree.nodes().map(|node| self.of_edge(node.edge)).collect(),
        };
        let mut branch = Branch::new(tree, &self.parsed.parse.chart, &self.parsed.grammar);
        branch.relabel(
            labels
                .into_iter()
                .zip(tree.nodes().map(|node| self.name(node.licence))),
        );
        branch
    }
}
