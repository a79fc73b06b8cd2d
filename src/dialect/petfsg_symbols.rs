//! The names in the files of PETFSG-I and PETFSG-II, for an editor.

use crate::session::symbols::Kind::{Entry, Feature, Macro, Predicate, Rule, Type};
use crate::session::symbols::{Clause, Kind, Mention, Notation, clauses, is_in_comment};
use std::path::Path;

/// The notation of either version.
pub struct PetfsgNotation {
    /// Whether features follow their colons, as in the paths of PETFSG-I.
    pub has_paths: bool,
}

impl Notation for PetfsgNotation {
    fn mentions(&self, _: &Path, text: &str, _: Option<Kind>) -> Vec<Mention> {
        let in_item = |clause| self.in_item(&clause);
        clauses(text).flat_map(in_item).collect()
    }

    fn expected(&self, before: &str) -> &'static [Kind] {
        if is_in_comment(before) {
            return &[];
        }
        let before = before.trim_end();
        let last_word = before.strip_suffix('(').unwrap_or(before);
        match last_word.rsplit(|letter| !self.is_letter(letter)).next() {
            Some("nfs" | "of_pattern") => &[Macro],
            _ if before.ends_with("<>") => &[],
            _ if before.ends_with(':') && self.has_paths => &[Feature],
            _ if before.ends_with(':') => &[Type, Feature],
            _ => &[Type, Feature, Predicate],
        }
    }

    fn is_part(&self, _: &Path, text: &str) -> bool {
        !clauses(text).any(|clause| matches!(clause.text(0), "declaration" | "type_hierarchy"))
    }
}

/// The index of the name that an item defines, and its kind.
fn defined(clause: &Clause) -> Option<(usize, Kind)> {
    match (clause.text(0), clause.text(1)) {
        ("lexrule", _) => Some((1, Rule)),
        (_, "is_short_for" | "is_pattern") => Some((0, Macro)),
        (_, "rule") => Some((0, Rule)),
        (_, ">>>" | "of_pattern") => Some((0, Entry)),
        _ => None,
    }
}

impl PetfsgNotation {
    fn in_item(&self, clause: &Clause) -> Vec<Mention> {
        let is_declaration = matches!(
            clause.text(0),
            "declaration" | "type_hierarchy" | "features"
        );
        let mut mentions = Vec::new();
        let mut defined = defined(clause);
        if defined.is_none() && !is_declaration {
            match clause
                .operator(&["where"])
                .or(clause.operator(&["===>", "==>"]))
            {
                Some(operator) => mentions.push(clause.unnamed(operator)),
                None => defined = clause.head().map(|head| (head, Predicate)),
            }
        }
        for (index, word) in clause.words.iter().enumerate() {
            let Some(mut mention) = clause.mention(index, self.kinds_at(clause, index)) else {
                continue;
            };
            let with_value = word.at.start..clause.words.get(index + 2).unwrap_or(word).at.end;
            match (defined, clause.text(index + 1)) {
                (Some((name, kind)), _) if name == index => {
                    mention.define(kind, clause.range.clone())
                }
                (_, "subsumes") if is_declaration => mention.define(Type, word.at.clone()),
                (_, ":") if is_declaration => mention.define(Feature, with_value),
                _ if is_declaration => mention.kinds = &[Type],
                _ => {}
            }
            mentions.push(mention);
        }
        mentions
    }

    /// What a name can be, by the tokens beside it.
    fn kinds_at(&self, clause: &Clause, index: usize) -> &'static [Kind] {
        let (before, after) = (clause.before(index), clause.text(index + 1));
        let is_named = matches!(before, "nfs" | "of_pattern")
            || before == "(" && clause.before(index - 1) == "nfs";
        let is_feature = after.starts_with(':') && after != ":-" || self.has_paths && before == ":";
        if is_named {
            &[Macro]
        } else if is_feature {
            &[Feature]
        } else if before.ends_with("<>") || clause.words[index].arity > 0 {
            &[Predicate]
        } else {
            &[Type, Predicate]
        }
    }
}
