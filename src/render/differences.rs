//! Where two structures differ. It works on their JSON form, so that stored results can be compared too.

use crate::syntax::deep;
use rustc_hash::FxHashMap;
use serde_json::Value;
use std::fmt;

/// One place where two structures part ways.
#[derive(Clone, PartialEq, Debug)]
pub struct Difference {
    /// Feature names, with `LI(n)` for the nth item of a list.
    pub path: Vec<String>,
    pub left: String,
    pub right: String,
}

impl fmt::Display for Difference {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let path = if self.path.is_empty() {
            "(top)".into()
        } else {
            self.path.join(":")
        };
        write!(out, "{path}: {} against {}", self.left, self.right)
    }
}

/// One of the two structures.
#[derive(Default)]
struct Side<'a> {
    tagged: FxHashMap<u64, &'a Value>,
    /// The path by which each tag was first reached.
    reached: FxHashMap<u64, Vec<String>>,
}

impl<'a> Side<'a> {
    fn of(root: &'a Value) -> Side<'a> {
        let mut side = Side::default();
        let mut pending = vec![root];
        while let Some(value) = pending.pop() {
            side.tagged
                .extend(value["tag"].as_u64().map(|tag| (tag, value)));
            pending.extend(parts(value).into_iter().map(|(_, part)| part));
        }
        side
    }

    fn resolve(&self, value: &'a Value) -> &'a Value {
        value["ref"]
            .as_u64()
            .and_then(|tag| self.tagged.get(&tag).copied())
            .unwrap_or(value)
    }

    fn follow(&self, root: &'a Value, path: &[String]) -> Option<&'a Value> {
        let step = |value, step: &String| {
            parts(self.resolve(value))
                .into_iter()
                .find(|(name, _)| name == step)
        };
        path.iter()
            .try_fold(root, |value, name| step(value, name).map(|(_, part)| part))
    }

    /// The path by which the value has been reached before, if it has.
    fn visit(&mut self, value: &Value, path: &[String]) -> Option<Vec<String>> {
        let first = self
            .reached
            .entry(value["tag"].as_u64()?)
            .or_insert_with(|| path.into());
        (first != path).then(|| first.clone())
    }
}

fn parts(value: &Value) -> Vec<(String, &Value)> {
    let features = value["features"]
        .as_object()
        .into_iter()
        .flatten()
        .map(|(name, part)| (name.clone(), part));
    let items = value["list"]
        .as_array()
        .into_iter()
        .flatten()
        .zip(1..)
        .map(|(item, n)| (format!("LI({n})"), item));
    features
        .chain(items)
        .chain(value.get("tail").map(|tail| ("(rest)".into(), tail)))
        .collect()
}

fn summary(value: &Value) -> String {
    match value["list"].as_array() {
        Some(items) => format!(
            "a list of {}{}",
            items.len(),
            if value["tail"].is_null() {
                ""
            } else {
                " or more"
            }
        ),
        None => value["term"]
            .as_str()
            .or(value["type"].as_str())
            .unwrap_or("a structure")
            .into(),
    }
}

/// The differences in type, value and sharing between two structures.
pub fn differences(left: &Value, right: &Value) -> Vec<Difference> {
    differences_at([left, right], [&[], &[]]).unwrap_or_default()
}

/// The differences between the values at two paths; nothing if a path leads nowhere.
pub fn differences_at(roots: [&Value; 2], paths: [&[String]; 2]) -> Option<Vec<Difference>> {
    let mut sides = roots.map(Side::of);
    let mut found = Vec::new();
    let values = [
        sides[0].follow(roots[0], paths[0])?,
        sides[1].follow(roots[1], paths[1])?,
    ];
    walk(&mut sides, values, &mut Vec::new(), &mut found);
    Some(found)
}

fn walk<'a>(
    sides: &mut [Side<'a>; 2],
    values: [&'a Value; 2],
    path: &mut Vec<String>,
    found: &mut Vec<Difference>,
) {
    let values = [0, 1].map(|side| sides[side].resolve(values[side]));
    let earlier = [0, 1].map(|side| sides[side].visit(values[side], path));
    let [left, right] = [0, 1].map(|side| match &earlier[side] {
        Some(other) => format!(
            "shared with {}",
            if other.is_empty() {
                "(top)".into()
            } else {
                other.join(":")
            }
        ),
        None => summary(values[side]),
    });
    if left != right {
        found.push(Difference {
            path: path.clone(),
            left,
            right,
        });
    }
    if earlier.iter().any(Option::is_some) {
        return;
    }
    let [lefts, rights] = values.map(|value| indexmap::IndexMap::<_, _>::from_iter(parts(value)));
    for name in lefts
        .keys()
        .chain(rights.keys().filter(|name| !lefts.contains_key(*name)))
    {
        path.push(name.clone());
        match [lefts.get(name), rights.get(name)] {
            [Some(left), Some(right)] => deep(|| walk(sides, [left, right], path, found)),
            // That the lengths differ has been said.
            _ if values[0]["list"].is_array() || values[1]["list"].is_array() => {}
            pair => {
                let told = |side: usize| {
                    pair[side].map_or("nothing".into(), |part| summary(sides[side].resolve(part)))
                };
                found.push(Difference {
                    path: path.clone(),
                    left: told(0),
                    right: told(1),
                });
            }
        }
        path.pop();
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use serde_json::json;

    #[test]
    fn types_and_sharing_count_and_tag_numbers_do_not() {
        let cyclic = |tag: u8| json!({"type": "a", "tag": tag, "features": {"f": {"ref": tag}, "g": {"type": "b"}}});
        assert_eq!(differences(&cyclic(1), &cyclic(2)), []);
        let other = json!({"type": "a", "features": {"f": {"type": "a"}, "g": {"type": "c"}, "h": {"term": "x"}}});
        let told: Vec<String> = differences(&cyclic(1), &other)
            .iter()
            .map(ToString::to_string)
            .collect();
        assert_eq!(
            told,
            [
                "f: shared with (top) against a",
                "g: b against c",
                "h: nothing against x"
            ]
        );
    }
}
