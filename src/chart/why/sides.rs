//! The two sides of a clash, for a page to show.

use super::causes::Waived;
use super::replay::Blame;
use crate::tfs::{Cell, Clash, Frozen, Store};

/// One of two values that contradict each other, in a structure that has it.
#[derive(Clone, Debug)]
pub struct Side {
    pub value: String,
    pub blame: Option<Blame>,
    /// Whose structure it is.
    pub owner: String,
    pub structure: Option<Frozen>,
    pub path: Vec<String>,
}

/// The sides of a waived clash, whose daughters have these names.
pub(super) fn sides(store: &mut Store, waived: &Waived, names: &[String]) -> [Side; 2] {
    [0, 1].map(|side| {
        let value = [&waived.clash.left, &waived.clash.right][side];
        let at_home = waived.homes[side].and_then(|(place, node)| {
            let structure = &*waived.daughters[place].structure;
            if waived.clash.root == Some(waived.daughters.len() - 1 - place) {
                return Some((
                    names[place].clone(),
                    Some(structure.clone()),
                    waived.clash.path.clone(),
                ));
            }
            let path = store.trying(|store| {
                let tuple = store.thaw(structure);
                store.path_to(
                    tuple.item(0),
                    crate::tfs::Node::from_number(tuple.number() + node.number()),
                )
            })?;
            Some((names[place].clone(), Some(structure.clone()), path))
        });
        let (owner, structure, path) = at_home.unwrap_or_else(|| {
            let owner = waived.blames[side]
                .as_ref()
                .map_or("the signature", |blame| &blame.clause);
            (
                format!("What {owner} asks"),
                demanded(store, &waived.clash, value),
                waived.clash.path.clone(),
            )
        });
        Side {
            value: value.clone(),
            blame: waived.blames[side].clone(),
            owner,
            structure,
            path,
        }
    })
}

/// The least structure that has a type at the path of a clash.
fn demanded(store: &mut Store, clash: &Clash, value: &str) -> Option<Frozen> {
    let ty = store.signature.type_named(value)?;
    store.trying(|store| {
        let root = store.push(Cell::ANY);
        let end = clash
            .features
            .iter()
            .try_fold(root, |node, feature| store.feature(node, *feature))?;
        store.add_type(end, ty).then(|| store.freeze(&[root]))
    })
}
