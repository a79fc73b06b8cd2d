//! From the tree of slots to UD's basic tree, with its parts of speech, features and lemmas.

use super::Converter;
use super::labels::{feature_name, universal};
use super::mapping::{Case, Kind, Lemma};
use super::tree::Tree;
use std::rc::Rc;

impl<'g> Converter<'g> {
    /// The first case of all the entries of a kind that a word passes.
    pub(super) fn first(&self, kind: Kind, tree: &Tree, at: usize) -> Option<&'g Case> {
        let mut rules = self.mapping.rules(kind);
        rules.find_map(|rule| rule.cases(self.view(tree), at).next())
    }

    /// The same among the entries that name the word's slot.
    fn first_for_slot(&self, kind: Kind, tree: &Tree, at: usize) -> Option<&'g Case> {
        let slot = &tree.words[at].filler()?.slot;
        let mut rules = self.mapping.rules(kind).filter(|rule| rule.is_for(slot));
        rules.find_map(|rule| rule.cases(self.view(tree), at).next())
    }

    /// Relates the words of each multiword. A fixed or flat one hangs from its first word.
    pub(super) fn open_multiwords(&self, tree: &mut Tree) {
        for at in 0..tree.words.len() {
            let Some(head) = tree.words[at].mother.filter(|_| tree.words[at].is_part) else {
                continue;
            };
            let given = self.first(Kind::Multiword, tree, at).and_then(relation);
            let given = given.unwrap_or_else(|| "fixed".into());
            if at < head && matches!(universal(&given), "fixed" | "flat") {
                tree.exchange_in_multiword(head, at);
                tree.words[head].relation = given;
            } else {
                tree.words[at].relation = given;
            }
        }
    }

    /// Finds the content word of each phrase, and hangs the rest of the phrase from it.
    pub(super) fn promote(&self, tree: &mut Tree) {
        for at in tree.bottom_up() {
            let promoted = tree.words[at].modifiers.iter().find_map(|&modifier| {
                let case = self.first_for_slot(Kind::Promote, tree, modifier)?;
                Some((tree.words[modifier].content, relation(case)?))
            });
            if let Some((content, relation)) = promoted {
                tree.words[at].content = content;
                tree.words[at].relation = relation;
            }
        }
        for at in 0..tree.words.len() {
            let word = &tree.words[at];
            let head = if word.is_part {
                word.mother
            } else if word.content != at {
                Some(word.content)
            } else {
                let mother = tree.words[tree.phrase(at)].mother;
                mother.map(|mother| tree.words[mother].content)
            };
            tree.attach(at, head);
        }
    }

    pub(super) fn tag(&self, tree: &mut Tree) {
        for at in 0..tree.words.len() {
            if let Some(tag) = self.first(Kind::Tag, tree, at).and_then(|case| case.tag) {
                tree.words[at].tag = tag;
            }
        }
    }

    /// Gives each content word the relation of its phrase, and returns the slots that have none.
    pub(super) fn relate(&self, tree: &mut Tree) -> Vec<String> {
        let mut unmapped = Vec::new();
        for at in 0..tree.words.len() {
            let word = &tree.words[at];
            if word.is_part || word.content != at {
                continue;
            }
            let top = tree.phrase(at);
            let phrase = &tree.words[top];
            let given = match phrase.filler() {
                _ if phrase.mother.is_none() => Some("root".into()),
                Some(node) if !phrase.is_piece => {
                    let case = self.first_for_slot(Kind::Slot, tree, top);
                    if case.is_none() {
                        unmapped.push(node.slot.clone());
                    }
                    case.and_then(relation)
                }
                _ if word.is_punctuation() => None,
                _ => self.first(Kind::Piece, tree, top).and_then(relation),
            };
            if let Some(given) = given {
                tree.words[at].relation = given;
            }
        }
        unmapped
    }

    /// Applies each `revise` entry to each word, from left to right.
    pub(super) fn revise(&self, tree: &mut Tree) {
        for rule in self.mapping.rules(Kind::Revise) {
            for at in 0..tree.words.len() {
                if tree.words[at].is_punctuation() {
                    continue;
                }
                let possible = |case| Some((case, self.head_after(case, tree, at)?));
                let found = rule.cases(self.view(tree), at).find_map(possible);
                if let Some((case, head)) = found {
                    apply(case, tree, at, head);
                }
            }
            tree.detach_punctuation();
        }
    }

    /// The head that a case leaves a word under; nothing if the result would be no tree.
    fn head_after(&self, case: &Case, tree: &Tree, at: usize) -> Option<Option<usize>> {
        let Some(path) = &case.path else {
            let head = tree.words[at].head;
            return (head.is_some() || case.swap.is_none()).then_some(head);
        };
        let head = self.view(tree).follow(path, at)?;
        let is_allowed = !tree.dominates(at, head) && !tree.words[head].is_punctuation();
        is_allowed.then_some(Some(head))
    }

    /// A later entry may test what an earlier one gave, and replaces a feature of the same name.
    pub(super) fn inflect(&self, tree: &mut Tree) {
        for rule in self.mapping.rules(Kind::Features) {
            for at in 0..tree.words.len() {
                let Some(case) = rule.cases(self.view(tree), at).next() else {
                    continue;
                };
                let own = &mut tree.words[at].ud_features;
                for feature in &case.features {
                    own.retain(|old| feature_name(old) != feature_name(feature));
                    own.push(feature.clone());
                }
            }
        }
    }

    pub(super) fn lemmatise(&self, tree: &mut Tree) {
        for at in 0..tree.words.len() {
            let word = &tree.words[at];
            let spell = |case: &Case| match case.lemma.as_ref()? {
                Lemma::Given(text) => Some(text.to_string()),
                Lemma::Written => Some(word.form.clone()),
                Lemma::Ending(old, new) => {
                    let stem = word.folded.strip_suffix(&**old)?;
                    (!stem.is_empty()).then(|| format!("{stem}{new}"))
                }
            };
            let rules = self.mapping.rules(Kind::Lemma);
            let found = rules
                .flat_map(|rule| rule.cases(self.view(tree), at))
                .find_map(spell);
            if let Some(lemma) = found {
                tree.words[at].lemma = lemma;
            }
        }
    }
}

fn relation(case: &Case) -> Option<Rc<str>> {
    case.relation.clone()
}

fn apply(case: &Case, tree: &mut Tree, at: usize, head: Option<usize>) {
    tree.attach(at, head);
    if let (Some(relation), Some(head)) = (&case.swap, head) {
        tree.attach(at, tree.words[head].head);
        tree.attach(head, Some(at));
        tree.words[at].relation =
            std::mem::replace(&mut tree.words[head].relation, relation.clone());
    }
    let word = &mut tree.words[at];
    if let (Some(relation), Some(_)) = (&case.relation, word.head) {
        word.relation = relation.clone();
    }
    word.tag = case.tag.unwrap_or(word.tag);
}
