//! Matrices and trees as JSON. `docs/formats.md` describes the form.

use super::{Branch, Item, ItemId, Printed, Shape, Sheet, Waiting};
use crate::conventions::Conventions;
use crate::syntax::deep;
use serde_json::{Map, Value, json};

/// One of a sheet's items.
pub fn item(sheet: &Sheet, id: ItemId) -> Value {
    let items = |ids: &[ItemId]| ids.iter().map(|id| item(sheet, *id)).collect::<Vec<_>>();
    let mut value = deep(|| match &sheet.items[id].shape {
        Shape::Repeat => json!({}),
        Shape::Term(index) => json!({ "term": sheet.printed[*index].plain() }),
        Shape::List(list, None) => object([("list", items(list).into())]),
        Shape::List(list, Some(tail)) => {
            object([("list", items(list).into()), ("tail", item(sheet, *tail))])
        }
        Shape::Matrix(name, features) => {
            let features = object(
                features
                    .iter()
                    .map(|(name, value)| (name.name(), item(sheet, *value))),
            );
            object([
                ("type", name.map(|name| name.name()).into()),
                ("features", features),
            ])
        }
    });
    if let Some(tag) = sheet.items[id].tag {
        value[if sheet.items[id].shape == Shape::Repeat {
            "ref"
        } else {
            "tag"
        }] = tag.into();
    }
    value
}

/// An object that takes over its values, where `json!` would copy them.
pub fn object<'a>(fields: impl IntoIterator<Item = (&'a str, Value)>) -> Value {
    fields
        .into_iter()
        .map(|(name, value)| (name.to_string(), value))
        .collect::<Map<_, _>>()
        .into()
}

/// The goals and inequations that wait on a sheet's structures.
pub fn waiting(sheet: &Sheet) -> Value {
    let goals = sheet.waiting.iter().map(|waiting| {
        let arguments = waiting
            .arguments
            .iter()
            .map(|id| item(sheet, *id))
            .collect();
        object([
            (
                "goal",
                waiting.origin.as_deref().unwrap_or("inequation").into(),
            ),
            ("arguments", arguments),
        ])
    });
    goals.collect()
}

/// A whole sheet.
pub fn sheet(sheet: &Sheet) -> Value {
    object([
        ("dialect", sheet.conventions.name.into()),
        (
            "structures",
            sheet.roots.iter().map(|root| item(sheet, *root)).collect(),
        ),
        ("waiting", waiting(sheet)),
    ])
}

/// The inverse of [`sheet`], for a sheet with one of the `known` conventions.
pub fn read_sheet(value: &Value, known: &[&'static Conventions]) -> Option<Sheet> {
    let conventions = known.iter().find(|known| value["dialect"] == known.name)?;
    let mut sheet = Sheet::empty(conventions);
    sheet.roots = read_items(&mut sheet, &value["structures"]).filter(|roots| !roots.is_empty())?;
    for goal in value["waiting"].as_array()? {
        let origin = Some(goal["goal"].as_str()?.to_string()).filter(|name| name != "inequation");
        let arguments = read_items(&mut sheet, &goal["arguments"])
            .filter(|arguments| origin.is_some() || arguments.len() == 2)?;
        sheet.waiting.push(Waiting { origin, arguments });
    }
    Some(sheet)
}

fn read_items(sheet: &mut Sheet, values: &Value) -> Option<Vec<ItemId>> {
    values
        .as_array()?
        .iter()
        .map(|value| read_item(sheet, value))
        .collect()
}

fn read_item(sheet: &mut Sheet, value: &Value) -> Option<ItemId> {
    let shape = deep(
        || match (value["term"].as_str(), value["features"].as_object()) {
            (Some(text), _) => {
                sheet.printed.push(Printed {
                    text: text.into(),
                    is_markup: false,
                });
                sheet.terms.push(crate::syntax::Term::atom(text));
                Some(Shape::Term(sheet.terms.len() - 1))
            }
            (_, Some(features)) => {
                let features = features
                    .iter()
                    .map(|(name, inner)| Some((name.as_str().into(), read_item(sheet, inner)?)));
                Some(Shape::Matrix(
                    value["type"].as_str().map(Into::into),
                    features.collect::<Option<_>>()?,
                ))
            }
            _ if value["ref"].is_u64() => Some(Shape::Repeat),
            _ => Some(Shape::List(
                read_items(sheet, &value["list"])?,
                value.get("tail").and_then(|tail| read_item(sheet, tail)),
            )),
        },
    )?;
    sheet.items.push(Item {
        tag: value["tag"]
            .as_u64()
            .or(value["ref"].as_u64())
            .map(|tag| tag as usize),
        shape,
    });
    Some(sheet.items.len() - 1)
}

/// A derivation tree.
pub fn tree(branch: &Branch) -> Value {
    let (kind, last) = match branch.is_word {
        true => ("word", ("derivation", json!(branch.lexical_history))),
        false => (
            "rule",
            (
                "children",
                deep(|| branch.children.iter().map(tree).collect()),
            ),
        ),
    };
    object([
        (kind, branch.label.as_str().into()),
        ("start", branch.start.into()),
        ("end", branch.end.into()),
        last,
    ])
}
