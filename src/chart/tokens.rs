//! From running text to tokens, and from tokens to lexical edges.

use super::{Edge, Licence};
use crate::grammar::{Entry, EntryId, Grammar};
use crate::solve::{Fault, Machine};
use crate::syntax::{Atom, abridged};
use crate::tfs::{Cell, Commons, Held, Store};
use smallvec::SmallVec;
use std::sync::Arc;

/// The entries of the token at `position`. By some conventions the first may also begin in lower case.
pub fn entries_for<'g>(
    grammar: &'g Grammar,
    token: &str,
    position: usize,
) -> impl Iterator<Item = (EntryId, &'g Entry)> + use<'g> {
    let first = token.chars().next().filter(|c| {
        position == 0 && c.is_uppercase() && grammar.conventions().parsing.lowers_first_word
    });
    let lowered = first.map(|c| {
        c.to_lowercase()
            .chain(token.chars().skip(1))
            .collect::<String>()
    });
    let also = lowered
        .map(|form| grammar.lexicon.lookup(&form))
        .into_iter()
        .flatten();
    grammar
        .lexicon
        .lookup(token)
        .chain(also)
        .filter(|(_, entry)| entry.is_word)
}

/// The punctuation that may end a word, in Latin, East Asian, Arabic and Indic writing.
const MARKS: &[char] = &[
    '.', ',', ';', ':', '!', '?', '…', '。', '．', '、', '，', '；', '：', '！', '‼', '？', '،',
    '؛', '؟', '۔', '।',
];

/// Splits at blanks. A token that the lexicon lacks loses the punctuation at its end, of which
/// each mark that has an entry is then a token.
pub fn split_sentence(grammar: &Grammar, text: &str) -> Vec<String> {
    split_respelled(grammar, text, str::to_string)
}

/// The same, where `respell` gives the spelling to try for a word that the lexicon lacks.
pub fn split_respelled(grammar: &Grammar, text: &str, respell: fn(&str) -> String) -> Vec<String> {
    let mut tokens: Vec<String> = Vec::new();
    for token in &pieces(grammar, text, respell) {
        let position = tokens.len();
        let is_known = |token: &str| entries_for(grammar, token, position).next().is_some();
        let bare = token.trim_end_matches(MARKS);
        let mut ends = token[bare.len()..]
            .char_indices()
            .map(|(at, _)| bare.len() + at)
            .chain([token.len()])
            .rev()
            .take(8);
        let (word, marks) = token.split_at(
            ends.find(|end| is_known(&token[..*end]))
                .unwrap_or(bare.len()),
        );
        if !word.is_empty() {
            tokens.push(word.into());
        }
        tokens.extend(
            marks
                .chars()
                .map(String::from)
                .filter(|mark| grammar.lexicon.has_word(mark)),
        );
    }
    tokens
}

/// The words of a text. Those of an entry with blanks stay together if one of them is no word by itself.
fn pieces(grammar: &Grammar, text: &str, respell: fn(&str) -> String) -> Vec<String> {
    let words: Vec<&str> = text.split_whitespace().collect();
    let is_known = |piece: &str, position| {
        let has_entry = |form| entries_for(grammar, form, position).next().is_some();
        has_entry(piece) || has_entry(piece.trim_end_matches(MARKS))
    };
    let known_spelling = |piece: &str, position| {
        let has_word = |form| grammar.lexicon.has_word(form);
        if has_word(piece) || has_word(piece.trim_end_matches(MARKS)) {
            return Some(piece.to_string());
        }
        Some(respell(piece)).filter(|piece| is_known(piece, position))
    };
    let mut pieces = Vec::new();
    let mut start = 0;
    while start < words.len() {
        let last = words.len().min(start + 1 + grammar.lexicon.most_blanks());
        let joined = (start + 2..=last).rev().find_map(|end| {
            let piece = known_spelling(&words[start..end].join(" "), start)?;
            let is_needed = (start..end).any(|at| known_spelling(words[at], at).is_none());
            is_needed.then_some((piece, end))
        });
        let (piece, end) = joined.unwrap_or_else(|| {
            let word = words[start];
            (
                known_spelling(word, start).unwrap_or_else(|| respell(word)),
                start + 1,
            )
        });
        pieces.push(piece);
        start = end;
    }
    pieces
}

/// The fault that stopped a parse, with a note for each word that would have left it without a result.
pub fn with_unknown_words(mut fault: Fault, grammar: &Grammar, tokens: &[String]) -> Fault {
    const MOST_NAMED: usize = 5;
    if let Fault::Error(error) | Fault::Limit(_, error) = &mut fault
        && grammar.analyser.is_none()
    {
        let unknown = tokens
            .iter()
            .enumerate()
            .filter(|(position, token)| entries_for(grammar, token, *position).next().is_none())
            .map(|(_, token)| format!("unknown word {:?}", abridged(token, 80)));
        error.notes.splice(0..0, unknown.take(MOST_NAMED));
    }
    fault
}

/// An edge for each entry of each token or run of tokens, as the grammar's token hook leaves it.
pub(super) fn lexical_edges(
    grammar: &Grammar,
    machine: &mut Machine,
    tokens: &[String],
    commons: &Arc<Commons>,
) -> Result<Vec<Edge>, Fault> {
    let mut edges = Vec::with_capacity(2 * tokens.len());
    if grammar.analyser.is_some() {
        for token in &grammar.tokens {
            let structure = grammar.lexicon.entries()[token.entry as usize].structure();
            edges.push(Edge::new(
                token.start,
                token.end,
                structure,
                Licence::Entry(token.entry),
                &[],
            ));
        }
        edges.sort_by_key(|edge| edge.start);
        return Ok(edges);
    }
    for (position, token) in tokens.iter().enumerate() {
        if let Some(hook) = grammar.lookup_hook {
            let hits = Cell::count(entries_for(grammar, token, position).count() as u32);
            let goal = machine
                .store
                .compound(hook, [Cell::atom(Atom::new(token)), hits]);
            machine.call_once(goal, |_| Ok(()))?;
        }
        let own = entries_for(grammar, token, position);
        let mut entries = SmallVec::<[_; 8]>::from_iter(own.map(|entry| (entry, position + 1)));
        for end in position + 2
            ..=tokens
                .len()
                .min(position + 1 + grammar.lexicon.most_blanks())
        {
            let form = tokens[position..end].join(" ");
            entries.extend(entries_for(grammar, &form, position).map(|entry| (entry, end)));
        }
        for ((id, entry), end) in entries {
            let mut add = |structure: Held| {
                edges.push(Edge::new(position, end, structure, Licence::Entry(id), &[]))
            };
            let Some(hook) = grammar.token_hook else {
                add(entry.structure().into());
                continue;
            };
            let mark = machine.store.mark();
            let structure = entry.structure();
            let word = machine.store.thaw(&structure).item(0);
            let spelling = match &tokens[position..end] {
                [only] if only == entry.form.name() => entry.form,
                several => Atom::new(&several.join(" ")),
            };
            let goal = machine.store.compound(
                hook,
                [
                    Cell::link(word),
                    Cell::count(position as u32 + 1),
                    Cell::atom(spelling),
                ],
            );
            machine.new_task();
            let size = structure.size();
            let hold = |store: &mut Store| Ok(commons.hold(store, mark, word, size));
            let held = machine.call_once(goal, hold);
            machine.store.rollback_keeping(mark);
            if let Some(structure) = held? {
                add(structure);
            }
        }
    }
    Ok(edges)
}
