//! An MRS as it is read from the SimpleMRS notation, and the dependencies in it.

use indexmap::IndexMap;
use regex_lite::Regex;
use std::collections::BTreeMap;
use std::sync::LazyLock;

/// The parts of an MRS. Variables go by their names.
#[derive(Default)]
pub struct Mrs<'t> {
    /// Such as `TOP` and `INDEX`, each with its variable.
    pub hook: Vec<(&'t str, &'t str)>,
    pub relations: Vec<Relation<'t>>,
    /// Those on handles and on individuals: a variable, how it is related, and the other.
    pub constraints: Vec<[&'t str; 3]>,
    /// For each variable that has any.
    pub properties: IndexMap<&'t str, BTreeMap<String, String>>,
}

/// An elementary predication.
pub struct Relation<'t> {
    pub predicate: &'t str,
    /// Its characters, such as `<0:3>`, if they are given.
    pub span: Option<&'t str>,
    /// Each with a variable, or a constant in quotes.
    pub roles: Vec<(String, &'t str)>,
}

/// One relation as the argument of another, by their places.
pub struct Dependency {
    pub from: usize,
    pub to: usize,
    pub label: String,
}

impl<'t> Relation<'t> {
    /// The predicate without its quotes and its `_rel`.
    pub fn name(&self) -> &'t str {
        let name = self.predicate.trim_matches('"');
        let ending = name.len().saturating_sub("_rel".len());
        match name.split_at_checked(ending) {
            Some((stem, ending)) if ending.eq_ignore_ascii_case("_rel") => stem,
            _ => name,
        }
    }

    /// The value of a role.
    pub fn role(&self, name: &str) -> Option<&'t str> {
        self.roles
            .iter()
            .find(|(role, _)| role == name)
            .map(|(_, value)| *value)
    }

    /// Where its characters begin.
    pub fn start(&self) -> Option<usize> {
        self.span?
            .trim_start_matches('<')
            .split(':')
            .next()?
            .parse()
            .ok()
    }

    /// The variable that it introduces. A quantifier only binds its own.
    fn own_variable(&self) -> Option<&'t str> {
        self.role("ARG0").filter(|_| self.role("RSTR").is_none())
    }

    fn arguments(&self) -> impl Iterator<Item = &(String, &'t str)> {
        self.roles
            .iter()
            .filter(|(role, _)| !["LBL", "ARG0"].contains(&role.as_str()))
    }
}

impl<'t> Mrs<'t> {
    /// The MRS in a text, unless that is none.
    pub fn read(text: &'t str) -> Option<Mrs<'t>> {
        static TOKEN: LazyLock<Regex> = LazyLock::new(|| {
            Regex::new(r#""(?:[^"\\]|\\.)*"|<[-@#:\d]+>|[\[\]<>]|[^\s\[\]<>]+"#)
                .expect("the pattern is well formed")
        });
        let tokens: Vec<&str> = TOKEN.find_iter(text).map(|found| found.as_str()).collect();
        let mut reader = Reader {
            tokens: tokens.strip_prefix(&["["])?,
            mrs: Mrs::default(),
        };
        reader.span();
        while let Some(key) = reader.next().filter(|key| *key != "]") {
            if !reader.takes("<") {
                let variable = reader.variable()?;
                reader.mrs.hook.push((key.trim_end_matches(':'), variable));
                continue;
            }
            while !reader.takes(">") {
                if key == "RELS:" {
                    reader.relation()?;
                } else {
                    let constraint = [reader.variable()?, reader.next()?, reader.variable()?];
                    reader.mrs.constraints.push(constraint);
                }
            }
        }
        Some(reader.mrs)
    }

    /// The links of Dependency MRS (Copestake 2009), without those that only say that labels are equal.
    pub fn dependencies(&self) -> Vec<Dependency> {
        let mut links = Vec::new();
        for (from, relation) in self.relations.iter().enumerate() {
            for (role, value) in relation.arguments() {
                let qeq = self
                    .constraints
                    .iter()
                    .find(|[high, kind, _]| high == value && kind.eq_ignore_ascii_case("qeq"));
                let introducer = self
                    .relations
                    .iter()
                    .position(|other| other.own_variable() == Some(value));
                let (to, kind) = match (introducer, qeq) {
                    (Some(to), _) if self.relations[to].role("LBL") == relation.role("LBL") => {
                        (Some(to), "EQ")
                    }
                    (Some(to), _) => (Some(to), "NEQ"),
                    (None, Some([_, _, low])) => (self.head_under(low), "H"),
                    (None, None) => (self.head_under(value), "HEQ"),
                };
                if let Some(to) = to.filter(|to| *to != from) {
                    links.push(Dependency {
                        from,
                        to,
                        label: format!("{role}/{kind}"),
                    });
                }
            }
        }
        links
    }

    /// Of the relations with a label, the first that has none of the others as an argument.
    fn head_under(&self, label: &str) -> Option<usize> {
        let group = || {
            self.relations
                .iter()
                .enumerate()
                .filter(|(_, relation)| relation.role("LBL") == Some(label))
        };
        let is_modifier = |relation: &Relation| {
            relation
                .arguments()
                .any(|(_, value)| group().any(|(_, other)| other.own_variable() == Some(value)))
        };
        let head = group().find(|(_, relation)| !is_modifier(relation));
        head.or(group().next()).map(|(place, _)| place)
    }
}

struct Reader<'a, 't> {
    tokens: &'a [&'t str],
    mrs: Mrs<'t>,
}

impl<'t> Reader<'_, 't> {
    fn next(&mut self) -> Option<&'t str> {
        self.tokens.split_off_first().copied()
    }

    fn takes(&mut self, wanted: &str) -> bool {
        self.tokens.first() == Some(&wanted) && self.next().is_some()
    }

    fn span(&mut self) -> Option<&'t str> {
        self.tokens
            .first()
            .filter(|token| token.starts_with('<') && token.len() > 1)?;
        self.next()
    }

    fn variable(&mut self) -> Option<&'t str> {
        let name = self.next()?;
        if self.takes("[") {
            self.next()?;
            while !self.takes("]") {
                let property = self.next()?.trim_end_matches(':').to_uppercase();
                let value = self.next()?.to_lowercase();
                self.mrs
                    .properties
                    .entry(name)
                    .or_default()
                    .insert(property, value);
            }
        }
        Some(name)
    }

    fn relation(&mut self) -> Option<()> {
        self.takes("[").then_some(())?;
        let mut relation = Relation {
            predicate: self.next()?,
            span: self.span(),
            roles: Vec::new(),
        };
        while !self.takes("]") {
            let role = self.next()?.trim_end_matches(':').to_uppercase();
            relation.roles.push((role, self.variable()?));
        }
        self.mrs.relations.push(relation);
        Some(())
    }
}

#[cfg(test)]
mod tests {
    use super::Mrs;

    #[test]
    fn arguments_lead_to_the_relations_that_introduce_them() {
        let text = "[ TOP: h0 RELS: < [ the LBL: h1 ARG0: x2 RSTR: h3 BODY: h4 ] [ old LBL: h5 ARG0: e6 ARG1: x2 ]
            [ owl LBL: h5 ARG0: x2 ] [ hoot LBL: h7 ARG0: e8 ARG1: x2 ] > HCONS: < h3 qeq h5 > ]";
        let links = Mrs::read(text).unwrap().dependencies();
        let links: Vec<_> = links
            .iter()
            .map(|link| (link.from, link.to, link.label.as_str()))
            .collect();
        assert_eq!(
            links,
            [(0, 2, "RSTR/H"), (1, 2, "ARG1/EQ"), (3, 2, "ARG1/NEQ")]
        );
    }
}
