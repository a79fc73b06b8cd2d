//! The enhanced graph: the basic tree, with deep arguments, conjuncts and relative pronouns resolved.
//!
//! Every word keeps an edge from one of its ancestors in the basic tree, so the graph is connected.

use super::Converter;
use super::condition::View;
use super::labels::universal;
use super::mapping::Kind;
use super::tree::Tree;
use std::collections::BTreeMap;

/// For each word, its relation to each of its heads. The root's head is `None`.
pub type Graph = Vec<BTreeMap<Option<usize>, String>>;

impl Converter<'_> {
    pub(super) fn enhance(&self, tree: &Tree) -> Graph {
        let mut graph = Graph::new();
        for (at, word) in tree.words.iter().enumerate() {
            let relation = match self.marker(tree, at) {
                Some(marker) => format!("{}:{marker}", word.relation),
                None => word.relation.to_string(),
            };
            graph.push(BTreeMap::from([(word.head, relation)]));
        }
        for owner in 0..tree.words.len() {
            for (slot, filler) in tree.arguments(owner) {
                if let Some((head, relation)) = self.deep_edge(tree, owner, slot, filler) {
                    let edges = &mut graph[tree.words[filler].content];
                    edges.entry(Some(head)).or_insert(relation);
                }
            }
        }
        self.resolve_pronouns(tree, &mut graph);
        share_heads(tree, &mut graph);
        graph
    }

    /// Where the first entry of a kind that leads anywhere leads from a word.
    fn destination(&self, kind: Kind, tree: &Tree, at: usize) -> Option<usize> {
        let view = self.view(tree);
        let mut cases = self
            .mapping
            .rules(kind)
            .flat_map(|rule| rule.cases(view, at));
        cases.find_map(|case| view.follow(case.path.as_ref()?, at))
    }

    /// The lemma that is added to a word's relation, as in `obl:because_of`, if UD can spell it.
    fn marker(&self, tree: &Tree, at: usize) -> Option<String> {
        if tree.words[at].head.is_none() || tree.words[at].is_punctuation() {
            return None;
        }
        let marker = &tree.words[self.destination(Kind::Subtype, tree, at)?];
        let mut lemmas = vec![marker.lemma.to_lowercase()];
        for &dependent in &marker.dependents {
            if universal(&tree.words[dependent].relation) == "fixed" {
                lemmas.push(tree.words[dependent].lemma.to_lowercase());
            }
        }
        // Unicode also counts numerals, circled letters and the like as alphabetic.
        let is_letter = |c: char| {
            c.is_alphabetic() && !c.is_uppercase() && !('\u{2000}'..'\u{2c00}').contains(&c)
        };
        let is_spelt = lemmas.iter().all(|lemma| lemma.chars().all(is_letter));
        is_spelt.then(|| lemmas.join("_"))
    }

    /// The head and the relation that an argument has by the `argument` entries.
    fn deep_edge(
        &self,
        tree: &Tree,
        owner: usize,
        slot: &str,
        filler: usize,
    ) -> Option<(usize, String)> {
        let (head, dependent) = (tree.words[owner].content, tree.words[filler].content);
        if head == dependent {
            return None;
        }
        let view = View {
            owner: Some(owner),
            ..self.view(tree)
        };
        let rules = self
            .mapping
            .rules(Kind::Argument)
            .filter(|rule| rule.is_for(slot));
        let case = rules.flat_map(|rule| rule.cases(view, filler)).next()?;
        let head = match &case.path {
            Some(path) => view.follow(path, filler)?,
            None => head,
        };
        let are_words =
            !tree.words[head].is_punctuation() && !tree.words[dependent].is_punctuation();
        let relation = case.relation.as_deref()?;
        (are_words && head != dependent).then(|| (head, relation.to_string()))
    }

    /// The antecedent of a relative pronoun takes over its edges, and the pronoun becomes its `ref`.
    fn resolve_pronouns(&self, tree: &Tree, graph: &mut Graph) {
        for at in 0..tree.words.len() {
            let Some(antecedent) = self.destination(Kind::Refer, tree, at) else {
                continue;
            };
            if antecedent == at || !tree.dominates(antecedent, at) {
                continue;
            }
            let reference = BTreeMap::from([(Some(antecedent), "ref".into())]);
            for (head, relation) in std::mem::replace(&mut graph[at], reference) {
                if head != Some(antecedent) {
                    graph[antecedent].entry(head).or_insert(relation);
                }
            }
        }
    }
}

/// A later conjunct has the heads of the first.
fn share_heads(tree: &Tree, graph: &mut Graph) {
    for (at, word) in tree.words.iter().enumerate() {
        let Some(first) = word.head.filter(|_| universal(&word.relation) == "conj") else {
            continue;
        };
        for (head, relation) in graph[first].clone() {
            let is_shared = !matches!(
                universal(&relation),
                "root" | "conj" | "parataxis" | "dep" | "ref"
            );
            if is_shared && head != Some(at) {
                graph[at].entry(head).or_insert(relation);
            }
        }
    }
}
