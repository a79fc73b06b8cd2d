//! The type hierarchies of the grammars, read without the product.

use crate::grammars::{Clause, Dialect, Grammar};
use std::collections::BTreeMap;

/// A type, and one directly below it.
type Link = [String; 2];

/// For each type without subtypes, the others such under the same type.
pub fn sisters(grammar: &Grammar) -> BTreeMap<String, Vec<String>> {
    let links = match grammar.dialect {
        Dialect::Trale => indented(grammar),
        Dialect::Ale => Vec::new(),
        Dialect::Petfsg1 | Dialect::Petfsg2 => grammar.own_clauses().flat_map(nested).collect(),
        Dialect::Tdl => grammar.own_clauses().flat_map(supertypes).collect(),
    };
    let mut children = BTreeMap::<&str, Vec<&str>>::new();
    for [parent, child] in &links {
        children.entry(parent).or_default().push(child);
    }
    let mut sisters = BTreeMap::<String, Vec<String>>::new();
    for (_, family) in children
        .iter()
        .filter(|(parent, _)| !matches!(**parent, "bot" | "*top*"))
    {
        let leaves: Vec<&str> = family
            .iter()
            .copied()
            .filter(|name| !children.contains_key(name))
            .collect();
        for leaf in &leaves {
            for other in leaves.iter().filter(|other| *other != leaf) {
                sisters
                    .entry(leaf.to_string())
                    .or_default()
                    .push(other.to_string());
            }
        }
    }
    sisters
}

/// The links of a signature file, by its indentation.
fn indented(grammar: &Grammar) -> Vec<Link> {
    let text = std::fs::read_to_string(grammar.folder.join("signature")).unwrap();
    let mut links = Vec::new();
    let mut above: Vec<(usize, &str)> = Vec::new();
    for line in text
        .lines()
        .skip_while(|line| !line.starts_with("type_hierarchy"))
        .skip(1)
    {
        let Some(name) = line
            .split('%')
            .next()
            .and_then(|code| code.split_whitespace().next())
        else {
            continue;
        };
        let indentation = line.len() - line.trim_start().len();
        above.retain(|(outer, _)| *outer < indentation);
        let name = name.trim_start_matches('&');
        if let Some((_, parent)) = above.last() {
            links.push([parent.to_string(), name.to_string()]);
        }
        above.push((indentation, name));
    }
    links
}

/// The links of `Type subsumes [...]`, one inside another.
fn nested(clause: &Clause) -> Vec<Link> {
    let words = clause.words();
    let mut links = Vec::new();
    let mut above: Vec<Option<&str>> = Vec::new();
    for at in 0..words.len() {
        match words[..=at] {
            [.., name, "subsumes", "["] => {
                if let Some(Some(parent)) = above.last() {
                    links.push([parent.to_string(), name.to_string()]);
                }
                above.push(Some(name));
            }
            [.., "["] => above.push(None),
            [.., "]"] => drop(above.pop()),
            _ => {}
        }
    }
    links
}

/// The links of a TDL type's definition.
fn supertypes(clause: &Clause) -> Vec<Link> {
    let words = clause.words();
    if clause.file != "types.tdl" {
        return Vec::new();
    }
    let parents = words[2..]
        .iter()
        .take_while(|word| !matches!(**word, "[" | "."));
    parents
        .filter(|word| **word != "&")
        .map(|parent| [parent.to_string(), words[0].to_string()])
        .collect()
}
