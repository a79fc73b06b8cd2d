//! Finished parse trees, in which every word has its deep arguments.

use super::Segment;
use super::features::Features;
use super::phrase::{Argument, Modifier, Phrase};
use crate::syntax::deep;
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// A word with its modifiers.
#[derive(Clone, Default)]
pub struct Node {
    pub number: usize,
    /// The boundaries of the headword.
    pub place: (usize, usize),
    pub word: String,
    pub cite: String,
    pub sense: String,
    /// The part of speech first.
    pub features: Vec<String>,
    pub semantic_types: Vec<String>,
    pub slot: String,
    pub option: String,
    pub is_complement: bool,
    /// Each slot of the frame, with the number of its logical filler.
    pub arguments: Vec<(String, Option<usize>)>,
    /// The slots left unfilled, with their options.
    pub available: Vec<String>,
    pub score: f64,
    pub left: Vec<Node>,
    pub right: Vec<Node>,
}

type Fillers = FxHashMap<Argument, usize>;

fn modifiers(phrase: &Phrase) -> impl Iterator<Item = &Rc<Modifier>> {
    phrase.left_modifiers.iter().chain(&phrase.right_modifiers)
}

/// Finds the fillers of all arguments in a phrase whose subject, if it has none of its own, is `inherited`.
///
/// What a modifier leaves understood is the noun that it modifies, or the object beside a `comp`,
/// or else the subject. The agent of a passive is no subject in this sense.
fn link(features: &Features, phrase: &Phrase, inherited: Option<usize>, fillers: &mut Fillers) {
    let filler = |slots: &[&str]| {
        let is_own = |one: &&Rc<Modifier>| {
            one.complement.as_ref().is_some_and(|slot| !slot.is_raised) && &*one.option != "agent"
        };
        modifiers(phrase)
            .filter(is_own)
            .find(|one| slots.contains(&&*one.slot))
            .map(|one| one.phrase.head.number)
    };
    let subject = filler(&["subj", "forsubj"]).or(inherited);
    for modifier in modifiers(phrase) {
        let controller = match &*modifier.slot {
            _ if modifier.complement.is_none() && phrase.pos == features.own("noun") => {
                Some(phrase.head.number)
            }
            "comp" => filler(&["obj", "iobj"])
                .or_else(|| remote_object(phrase, fillers))
                .or(subject),
            "subj" => None,
            _ => subject,
        };
        for (slot, number) in [
            (&modifier.complement, Some(modifier.phrase.head.number)),
            (&modifier.understood, controller),
        ] {
            fillers.extend(
                slot.iter()
                    .flat_map(|slot| slot.arguments.iter())
                    .filter_map(|argument| Some((*argument, number?))),
            );
        }
        deep(|| link(features, &modifier.phrase, controller, fillers));
    }
}

/// The object of a phrase's head, if something further up has turned out to be that.
fn remote_object(phrase: &Phrase, fillers: &Fillers) -> Option<usize> {
    let place = phrase
        .head
        .frame
        .iter()
        .position(|slot| &*slot.name == "obj")?;
    fillers.get(&(phrase.head.number, place)).copied()
}

impl Node {
    /// The tree of a phrase.
    pub(super) fn top(features: &Features, phrase: &Phrase) -> Node {
        let mut fillers = Fillers::default();
        link(features, phrase, None, &mut fillers);
        Node {
            slot: "top".into(),
            option: "nop".into(),
            ..Node::of(features, phrase, &fillers)
        }
    }

    /// The analysis of a segment that no phrase spans. A word that is in no piece stands alone.
    pub(super) fn incomplete(
        features: &Features,
        segment: &Segment,
        pieces: &[Rc<Phrase>],
    ) -> Node {
        let bare = |word: &str, number: usize, slot: &str| {
            let [word, cite, sense] = [word; 3].map(String::from);
            let place = (number.saturating_sub(1), number);
            Node {
                number,
                place,
                word,
                cite,
                sense,
                features: vec!["incomplete".into()],
                slot: slot.into(),
                option: "nop".into(),
                ..Node::default()
            }
        };
        let piece = |(word, number): (&String, usize)| match pieces
            .iter()
            .find(|piece| (piece.left + 1..=piece.right).contains(&number))
        {
            Some(piece) => (piece.right == number).then(|| Node {
                slot: "u".into(),
                ..Node::top(features, piece)
            }),
            None => Some(bare(word, number, "u")),
        };
        Node {
            right: segment.words.iter().zip(1..).filter_map(piece).collect(),
            ..bare("incomplete", 0, "top")
        }
    }

    fn of(features: &Features, phrase: &Phrase, fillers: &Fillers) -> Node {
        let head = &phrase.head;
        let names = |semantic| {
            phrase
                .features
                .ones()
                .filter(move |feature| features.is_semantic(*feature) == semantic)
                .map(|feature| features.name(feature).to_string())
        };
        let child = |one: &Rc<Modifier>| Node {
            slot: one.slot.to_string(),
            option: one.option.to_string(),
            is_complement: one.complement.is_some(),
            ..deep(|| Node::of(features, &one.phrase, fillers))
        };
        let unfilled = phrase.available.iter().map(|one| {
            format!(
                "({}{})",
                one.slot.name,
                one.slot
                    .options
                    .iter()
                    .map(|option| format!(" {}", option.name))
                    .collect::<String>()
            )
        });
        Node {
            number: head.number,
            place: (head.left, head.right),
            word: head.word.to_string(),
            cite: head.cite.to_string(),
            sense: head.sense.to_string(),
            features: {
                let pos = features.name(phrase.pos).to_string();
                [pos.clone()]
                    .into_iter()
                    .chain(names(false).filter(|name| *name != pos))
                    .collect()
            },
            semantic_types: names(true).collect(),
            arguments: head
                .frame
                .iter()
                .enumerate()
                .map(|(place, slot)| {
                    (
                        slot.name.to_string(),
                        fillers.get(&(head.number, place)).copied(),
                    )
                })
                .collect(),
            available: unfilled.collect(),
            score: phrase.score,
            left: phrase.left_modifiers.iter().map(child).collect(),
            right: phrase.right_modifiers.iter().map(child).collect(),
            ..Node::default()
        }
    }

    /// All nodes in the order of the sentence, each with the number of its mother.
    pub fn in_order(&self) -> Vec<(&Node, Option<usize>)> {
        fn visit<'n>(
            node: &'n Node,
            mother: Option<usize>,
            all: &mut Vec<(&'n Node, Option<usize>)>,
        ) {
            for child in node.left.iter() {
                deep(|| visit(child, Some(node.number), all));
            }
            all.push((node, mother));
            for child in node.right.iter() {
                deep(|| visit(child, Some(node.number), all));
            }
        }
        let mut all = Vec::new();
        visit(self, None, &mut all);
        all
    }

    /// The words and their slots on one line: `[subj:John sees obj:Mary]`.
    pub fn brackets(&self) -> String {
        let child = |child: &Node| format!("{}:{}", child.slot, deep(|| child.brackets()));
        let parts: Vec<String> = self
            .left
            .iter()
            .map(child)
            .chain([self.word.replace(' ', "_")])
            .chain(self.right.iter().map(child))
            .collect();
        if parts.len() == 1 {
            parts.concat()
        } else {
            format!("[{}]", parts.join(" "))
        }
    }
}
