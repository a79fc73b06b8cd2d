//! A structure as an ALE description whose most general satisfier it is.

use super::{ItemId, Shape, Sheet};
use crate::syntax::{Term, deep};

/// The description of a sheet's first structure, with its inequations. The sheet shows lists as matrices.
pub fn description(sheet: &Sheet) -> Term {
    let first_tag = sheet.terms.iter().map(Term::next_var).max().unwrap_or(0);
    describe(sheet, sheet.roots[0], first_tag).renumbered()
}

fn describe(sheet: &Sheet, id: ItemId, first_tag: u32) -> Term {
    let item = &sheet.items[id];
    let inner = |id| deep(|| describe(sheet, id, first_tag));
    let mut parts = Vec::from_iter(item.tag.map(|tag| Term::var(first_tag + tag as u32)));
    match &item.shape {
        Shape::Repeat => return parts.pop().unwrap_or(Term::atom("bot")),
        Shape::Term(index) => parts.push(Term::new("a_", [sheet.terms[*index].clone()])),
        Shape::List(items, tail) => parts.push(Term::list_with_tail(
            items.iter().map(|id| inner(*id)).collect(),
            tail.map_or(Term::list([]), inner),
        )),
        Shape::Matrix(name, features) => {
            parts.extend(name.map(Term::atom));
            parts.extend(
                features
                    .iter()
                    .map(|(feature, value)| Term::new(":", [Term::atom(*feature), inner(*value)])),
            );
        }
    }
    for waiting in sheet
        .waiting
        .iter()
        .filter(|waiting| waiting.origin.is_none() && item.tag.is_some())
    {
        let is_here = |side: &ItemId| {
            sheet.items[*side].shape == Shape::Repeat && sheet.items[*side].tag == item.tag
        };
        match waiting.arguments[..] {
            [left, right] if is_here(&left) => parts.push(Term::new("=\\=", [inner(right)])),
            [left, right] if is_here(&right) && sheet.items[left].shape != Shape::Repeat => {
                parts.push(Term::new("=\\=", [inner(left)]))
            }
            _ => {}
        }
    }
    parts
        .into_iter()
        .rev()
        .reduce(|rest, part| Term::new(",", [part, rest]))
        .unwrap_or(Term::atom("bot"))
}
