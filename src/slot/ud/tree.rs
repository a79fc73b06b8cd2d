//! The words of a sentence, each with its place in the tree of slots and in UD's.

use crate::slot::Node;
use crate::slot::features::{FeatureSet, Features};
use crate::slot::show::rows::{Token, Written};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// A word or a mark.
#[derive(Default)]
pub struct Word<'n> {
    pub form: String,
    /// The form in lower case, with straight apostrophes.
    pub folded: String,
    /// The citation form in lower case; in a multiword, that of the whole.
    pub cite: String,
    /// Whether it follows the word before it without a blank.
    pub is_joined: bool,
    /// Whether the parser took it for punctuation.
    pub is_mark: bool,
    /// All words of a multiword have its node.
    pub node: Option<&'n Node>,
    pub features: FeatureSet,

    // The tree of slots.
    pub mother: Option<usize>,
    pub modifiers: Vec<usize>,
    /// Whether it is in a multiword that another word stands for.
    pub is_part: bool,
    /// Whether it hangs from its mother only because the parser found no place for it.
    pub is_piece: bool,
    /// The word that heads its phrase in UD: itself, unless it is a function word.
    pub content: usize,

    // UD.
    pub head: Option<usize>,
    /// In the order of the sentence.
    pub dependents: Vec<usize>,
    pub relation: Rc<str>,
    pub tag: &'static str,
    pub ud_features: Vec<Rc<str>>,
    pub lemma: String,
}

/// A sentence. Words are known by their places in it, from 0.
pub struct Tree<'n> {
    pub words: Vec<Word<'n>>,
    /// The word that stands for each node, by the node's number.
    places: FxHashMap<usize, usize>,
}

impl<'n> Word<'n> {
    fn new(token: &Token<'n>, node: Option<&'n Node>, table: &Features) -> Word<'n> {
        let names = node
            .iter()
            .flat_map(|node| node.features.iter().chain(&node.semantic_types));
        let cite = node.map_or(&token.form, |node| &node.cite);
        let mut word = Word {
            form: token.form.clone(),
            folded: token.form.to_lowercase().replace('’', "'"),
            cite: cite.trim().to_lowercase(),
            lemma: cite.trim().into(),
            node,
            features: names.map(|name| table.own(name)).collect(),
            is_part: node.is_some() && token.node.is_none(),
            is_piece: token.is_piece(),
            is_mark: token.is_mark || node.is_some_and(|node| node.place.0 == node.place.1),
            relation: "dep".into(),
            tag: "X",
            ..Word::default()
        };
        if word.is_mark {
            word.tag = "PUNCT";
            word.lemma = word.form.clone();
        }
        word
    }

    /// The node whose slot this word fills.
    pub fn filler(&self) -> Option<&'n Node> {
        self.node.filter(|_| !self.is_part)
    }

    pub fn is_punctuation(&self) -> bool {
        self.tag == "PUNCT"
    }

    /// Whether it has been taken out of the tree.
    pub fn is_loose(&self) -> bool {
        self.head.is_none() && &*self.relation != "root"
    }
}

impl<'n> Tree<'n> {
    /// The tree of slots over some rows.
    pub fn new(rows: &[Written<'n>], table: &Features) -> Tree<'n> {
        let tokens = Vec::from_iter(rows.iter().flat_map(|written| &written.tokens));
        let mut places = FxHashMap::default();
        for (at, token) in tokens.iter().enumerate() {
            places.extend(token.node.map(|node| (node.number, at)));
        }
        let root = tokens.iter().position(|token| token.mother.is_none());
        let mut words = Vec::new();
        let mut is_joined = false;
        for written in rows {
            for token in &written.tokens {
                let mother = token
                    .mother
                    .and_then(|number| places.get(&number).copied().or(root));
                let whole = mother
                    .filter(|_| token.is_part())
                    .and_then(|head| tokens[head].node);
                words.push(Word {
                    mother,
                    is_joined,
                    content: words.len(),
                    ..Word::new(token, token.node.or(whole), table)
                });
                is_joined = true;
            }
            is_joined = written.is_joined();
        }
        let mut tree = Tree { words, places };
        tree.share_out_lemmas();
        tree.list_modifiers();
        tree
    }

    /// Gives each word of a multiword its own word of the citation form, or else leaves it as written.
    fn share_out_lemmas(&mut self) {
        let mut by_node = FxHashMap::<usize, Vec<&mut Word>>::default();
        for word in &mut self.words {
            if let Some(node) = word.node {
                by_node.entry(node.number).or_default().push(word);
            }
        }
        for words in by_node.into_values() {
            let cite = words[0].lemma.clone();
            let lemmas = Vec::from_iter(cite.split(' '));
            let count = words.len();
            for (place, word) in words.into_iter().enumerate() {
                if lemmas.len() == count {
                    word.lemma = lemmas[place].into();
                } else if word.is_part || lemmas.len() > 1 {
                    word.lemma = word.form.clone();
                }
            }
        }
    }

    fn list_modifiers(&mut self) {
        for word in &mut self.words {
            word.modifiers.clear();
        }
        for at in 0..self.words.len() {
            if let (Some(mother), Some(_)) = (self.words[at].mother, self.words[at].filler()) {
                self.words[mother].modifiers.push(at);
            }
        }
    }

    /// Lets another word of a multiword stand for it.
    pub fn exchange_in_multiword(&mut self, head: usize, part: usize) {
        for word in &mut self.words {
            if word.mother == Some(head) {
                word.mother = Some(part);
            }
        }
        self.words[part].mother = self.words[head].mother.replace(part);
        self.words[part].is_piece = std::mem::take(&mut self.words[head].is_piece);
        self.words[part].is_part = false;
        self.words[head].is_part = true;
        self.places
            .extend(self.words[part].node.map(|node| (node.number, part)));
        self.list_modifiers();
    }

    /// The words that stand for nodes, each after its modifiers.
    pub fn bottom_up(&self) -> Vec<usize> {
        let tops = (0..self.words.len()).filter(|at| self.words[*at].mother.is_none());
        let mut order = self.below(tops.collect());
        order.reverse();
        order
    }

    /// Some words and all their modifiers, level by level.
    fn below(&self, mut found: Vec<usize>) -> Vec<usize> {
        let mut next = 0;
        while let Some(&at) = found.get(next) {
            found.extend(&self.words[at].modifiers);
            next += 1;
        }
        found
    }

    /// The highest word in the tree of slots that has the same content word.
    pub fn phrase(&self, mut at: usize) -> usize {
        while let Some(mother) = self.words[at].mother
            && self.words[mother].content == self.words[at].content
        {
            at = mother;
        }
        at
    }

    /// The slots of a word's frame that have a logical filler, each with that.
    pub fn arguments(&self, at: usize) -> impl Iterator<Item = (&'n str, usize)> {
        let frame = self.words[at]
            .filler()
            .map_or(&[][..], |node| &node.arguments);
        frame
            .iter()
            .filter_map(|(slot, filler)| Some((slot.as_str(), *self.places.get(&(*filler)?)?)))
    }

    /// The logical filler of a slot of a word.
    pub fn argument(&self, at: usize, slot: &str) -> Option<usize> {
        let (_, filler) = self.arguments(at).find(|(name, _)| *name == slot)?;
        Some(filler)
    }

    /// The word whose frame has the slot that this one fills: its mother, unless the slot was raised.
    pub fn owner(&self, at: usize) -> Option<usize> {
        let slot = &self.words[at].filler()?.slot;
        let mut candidates = self.below(vec![self.words[at].mother?]).into_iter();
        candidates.find(|word| self.argument(*word, slot) == Some(at))
    }

    /// A word's head in UD, that word's head, and so on.
    pub fn ancestors(&self, at: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(self.words[at].head, |head| self.words[*head].head)
    }

    /// Whether one word is the other, or above it in UD.
    pub fn dominates(&self, upper: usize, lower: usize) -> bool {
        upper == lower || self.ancestors(lower).any(|at| at == upper)
    }

    /// Gives a word another head in UD, or none.
    pub fn attach(&mut self, at: usize, head: Option<usize>) {
        if let Some(old) = std::mem::replace(&mut self.words[at].head, head) {
            let sisters = &mut self.words[old].dependents;
            sisters.remove(sisters.partition_point(|sister| *sister < at));
        }
        if let Some(head) = head {
            let sisters = &mut self.words[head].dependents;
            sisters.insert(sisters.partition_point(|sister| *sister < at), at);
        }
    }

    /// Takes punctuation out of the tree, since it heads nothing in UD. It stays the root of mere punctuation.
    pub fn detach_punctuation(&mut self) {
        for at in (0..self.words.len()).rev() {
            if let Some(head) = self.words[at]
                .head
                .filter(|_| self.words[at].is_punctuation())
            {
                self.detach(at, head);
            }
        }
        let is_root = |word: &Word| word.is_punctuation() && &*word.relation == "root";
        if let Some(root) = self.words.iter().position(is_root)
            && let Some(&heir) = self.words[root].dependents.first()
        {
            self.attach(heir, None);
            self.words[heir].relation = "root".into();
            self.detach(root, heir);
        }
    }

    fn detach(&mut self, at: usize, heir: usize) {
        for dependent in self.words[at].dependents.clone() {
            self.attach(dependent, Some(heir));
        }
        self.attach(at, None);
        self.words[at].relation = "punct".into();
    }
}
