//! Finding in a sheet the item that a path leads to.

use super::{ItemId, Shape, Sheet};
use crate::conventions::ListForm;

impl Sheet {
    /// The item at the end of `path`, or the last one on the way that is shown. A step is a
    /// feature, or `LI(n)`, or a feature of lists in a list.
    pub fn follow(&self, root: ItemId, path: &[String]) -> ItemId {
        let mut here = root;
        let mut passed = 0;
        let lists = match self.conventions.types.lists {
            ListForm::BuiltIn(_, names) | ListForm::Declared(names) => [names.head, names.tail],
            ListForm::Wrapped(_) => ["hd", "tl"],
        };
        for step in path {
            let [is_head, is_tail] = [
                step == lists[0] || step == "hd",
                step == lists[1] || step == "tl",
            ];
            let next = match &self.items[self.first_showing(here)].shape {
                Shape::Matrix(_, features) => features
                    .iter()
                    .find(|(name, _)| name.name() == step)
                    .map(|(_, id)| *id),
                Shape::List(items, tail)
                    if is_tail && (passed + 1 < items.len() || tail.is_none()) =>
                {
                    passed += 1;
                    continue;
                }
                Shape::List(_, tail) if is_tail || step == "(rest)" => *tail,
                Shape::List(items, _) if is_head => items.get(passed).copied(),
                Shape::List(items, _) => {
                    let number = step
                        .strip_prefix("LI(")
                        .and_then(|rest| rest.strip_suffix(')')?.parse().ok());
                    number.and_then(|number: usize| items.get(number.checked_sub(1)?).copied())
                }
                Shape::Term(_) | Shape::Repeat => None,
            };
            let Some(next) = next else { break };
            (here, passed) = (next, 0);
        }
        self.first_showing(here)
    }

    fn first_showing(&self, id: ItemId) -> ItemId {
        let is_it =
            |other: &super::Item| other.tag == self.items[id].tag && other.shape != Shape::Repeat;
        if self.items[id].shape == Shape::Repeat {
            self.items.iter().position(is_it).unwrap_or(id)
        } else {
            id
        }
    }
}
