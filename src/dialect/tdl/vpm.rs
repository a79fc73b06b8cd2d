//! Variable property mapping, from the grammar's types to the MRS's sorts and properties.

use super::instances::follow;
use super::settings::Named;
use super::syntax::name;
use crate::session::Session;
use crate::solve::Fault;
use crate::syntax::{Atom, Diagnostic};
use crate::tfs::{Node, Signature, Store, Type};

/// Values on the left, and what they become.
struct Line {
    from: Vec<Atom>,
    to: Vec<String>,
    /// Whether a type matches only itself, and not its subtypes.
    is_exact: bool,
}

/// Paths in a variable, the properties that they give, and how.
struct Section {
    paths: Vec<Vec<Atom>>,
    properties: Vec<String>,
    lines: Vec<Line>,
}

/// A mapping in the direction that parsing needs.
#[derive(Default)]
pub struct Mapping {
    sorts: Vec<Line>,
    sections: Vec<Section>,
}

impl Mapping {
    pub fn read(session: &Session, (path, span): &Named) -> Result<Mapping, Fault> {
        let source = session.read_source(path).map_err(|fault| fault.at(*span))?;
        let mut mapping = Mapping::default();
        let mut offset = 0;
        for line in source.text().split_inclusive('\n') {
            let words: Vec<&str> = line
                .split(';')
                .next()
                .unwrap_or(line)
                .split_whitespace()
                .collect();
            if !words.is_empty() && mapping.add(&words).is_none() {
                let span = source.span(offset, offset + line.trim_end().len());
                session.report(Diagnostic::warning(
                    span,
                    "This line of the mapping does not fit its section, and is left out.",
                ));
            }
            offset += line.len();
        }
        Ok(mapping)
    }

    fn add(&mut self, words: &[&str]) -> Option<()> {
        let at = words
            .iter()
            .position(|word| [":", "<>", ">>", "<<", "==", "=>", "<="].contains(word))?;
        let (from, operator, to) = (&words[..at], words[at], &words[at + 1..]);
        if operator == ":" {
            self.sections.push(Section {
                paths: from
                    .iter()
                    .map(|path| path.split('.').map(name).collect())
                    .collect(),
                properties: to.iter().map(|property| property.to_uppercase()).collect(),
                lines: Vec::new(),
            });
            return Some(());
        }
        let (widths, lines) = match self.sections.last_mut() {
            Some(section) => (
                (section.paths.len(), section.properties.len()),
                &mut section.lines,
            ),
            None => ((1, 1), &mut self.sorts),
        };
        if !matches!(operator, "<<" | "<=") {
            (widths == (from.len(), to.len())).then_some(())?;
            lines.push(Line {
                from: from.iter().map(|value| name(value)).collect(),
                to: to.iter().map(|value| value.to_lowercase()).collect(),
                is_exact: operator.starts_with('='),
            });
        }
        Some(())
    }

    /// The sort of a variable of this type, if the mapping says.
    pub fn sort(&self, signature: &Signature, ty: Type) -> Option<&str> {
        let line = self
            .sorts
            .iter()
            .find(|line| line.matches(signature, &[Some(ty)], ""))?;
        Some(&line.to[0])
    }

    /// The properties of a variable of this sort.
    pub fn properties(
        &self,
        store: &mut Store,
        variable: Node,
        sort: &str,
    ) -> Vec<(String, String)> {
        let signature = store.signature;
        let mut properties = Vec::new();
        for section in &self.sections {
            let mut value = |path: &Vec<Atom>| {
                follow(store, variable, path).and_then(|value| store.type_of(value))
            };
            let values: Vec<Option<Type>> = section.paths.iter().map(&mut value).collect();
            let Some(line) = section
                .lines
                .iter()
                .find(|line| line.matches(signature, &values, sort))
            else {
                continue;
            };
            for (place, (property, value)) in section.properties.iter().zip(&line.to).enumerate() {
                let value = match (value.as_str(), values.get(place).copied().flatten()) {
                    ("!", _) | ("*", None) => continue,
                    ("*", Some(ty)) => signature.type_name(ty).to_string(),
                    _ => value.clone(),
                };
                if properties.iter().all(|(known, _)| known != property) {
                    properties.push((property.clone(), value));
                }
            }
        }
        properties
    }
}

impl Line {
    fn matches(&self, signature: &Signature, values: &[Option<Type>], sort: &str) -> bool {
        self.from
            .iter()
            .zip(values)
            .all(|(wanted, value)| match (wanted.name(), value) {
                ("*", value) => value.is_some(),
                ("!", value) => value.is_none(),
                (other, None) => {
                    other
                        .strip_prefix('[')
                        .and_then(|rest| rest.strip_suffix(']'))
                        == Some(sort)
                }
                (_, Some(ty)) => signature.find_type(*wanted).is_some_and(|general| {
                    general == *ty || !self.is_exact && signature.subsumes(general, *ty)
                }),
            })
    }
}
