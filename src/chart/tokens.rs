//! From running text to tokens, and from tokens to lexical edges.

use super::{Edge, Licence};
use crate::grammar::{Entry, EntryId, Grammar};
use crate::solve::{Fault, Machine};
use crate::syntax::Atom;
use crate::tfs::Cell;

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

/// Splits at blanks. A token that the lexicon lacks loses the punctuation at its end, of which
/// each mark that has an entry is then a token.
pub fn split_sentence(grammar: &Grammar, text: &str) -> Vec<String> {
    let mut tokens: Vec<String> = Vec::new();
    for token in text.split_whitespace() {
        let position = tokens.len();
        let is_known = |token: &str| entries_for(grammar, token, position).next().is_some();
        let bare = token.trim_end_matches(['.', ',', ';', ':', '!', '?', '…']);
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

/// An edge for each entry of each token, as the grammar's token hook leaves it.
pub(super) fn lexical_edges(
    grammar: &Grammar,
    machine: &mut Machine,
    tokens: &[String],
) -> Result<Vec<Edge>, Fault> {
    let mut edges = Vec::new();
    for (position, token) in tokens.iter().enumerate() {
        if let Some(hook) = grammar.lookup_hook {
            let hits = Cell::count(entries_for(grammar, token, position).count() as u32);
            let goal = machine
                .store
                .compound(hook, [Cell::atom(Atom::new(token)), hits]);
            machine.call_once(goal, |_| Ok(()))?;
        }
        for (id, entry) in entries_for(grammar, token, position) {
            let mut add = |structure| {
                edges.push(Edge::new(
                    position,
                    position + 1,
                    structure,
                    Licence::Entry(id),
                    &[],
                ))
            };
            let Some(hook) = grammar.token_hook else {
                add(entry.structure.clone());
                continue;
            };
            let mark = machine.store.mark();
            let word = machine.store.thaw(&entry.structure).item(0);
            let goal = machine.store.compound(
                hook,
                [
                    Cell::link(word),
                    Cell::count(position as u32 + 1),
                    Cell::atom(Atom::new(token)),
                ],
            );
            machine.new_task();
            if let Some(structure) = machine.call_once(goal, |store| Ok(store.freeze(&[word])))? {
                add(structure);
            }
            machine.store.rollback(mark);
        }
    }
    Ok(edges)
}
