//! Whether a sentence parses with one word left out, moved or added.

use super::causes::Search;
use crate::chart::{Edge, Licence, bottom_up};
use crate::solve::{Machine, Mode};
use rustc_hash::FxHashSet;
use std::ops::ControlFlow::Break;

/// How many words, each of another kind, are tried in a gap.
const MOST_KINDS: usize = 40;
/// How many entries are looked at to find them.
const MOST_SAMPLED: usize = 600;
/// How far a word is moved.
const FURTHEST: usize = 3;

impl Search<'_> {
    /// Says which word is out of place, if moving one gives a parse.
    pub(super) fn misplaced_word(&self, machine: &mut Machine) -> Option<String> {
        let length = self.tokens.len();
        for distance in 1..=FURTHEST {
            let forward = (distance..length).map(|to| (to - distance, to));
            // Between neighbours, moving back is the same as moving forward.
            let back = (distance..length)
                .filter(|_| distance > 1)
                .map(|from| (from, from - distance));
            for (from, to) in forward.chain(back) {
                let mut order: Vec<usize> =
                    (0..length).filter(|position| *position != from).collect();
                order.insert(to, from);
                if self
                    .parses(machine, self.rearranged(&order), length)
                    .is_some()
                {
                    let word = &self.tokens[from];
                    return Some(format!(
                        "\"{word}\" may be misplaced: \"{}\" has a parse",
                        self.spelled(&order)
                    ));
                }
            }
        }
        None
    }

    /// Says which word is one too many, if leaving one out gives a parse.
    pub(super) fn extra_word(&self, machine: &mut Machine) -> Option<String> {
        let length = self.tokens.len();
        // Without a root any word alone is a parse, which shows nothing.
        let fewest = if self.root.is_some() { 1 } else { 2 };
        (0..length)
            .rev()
            .filter(|_| length > fewest)
            .find_map(|extra| {
                let order: Vec<usize> = (0..length).filter(|position| *position != extra).collect();
                self.parses(machine, self.rearranged(&order), length - 1)?;
                let word = &self.tokens[extra];
                Some(format!(
                    "\"{word}\" may be extra: \"{}\" has a parse",
                    self.spelled(&order)
                ))
            })
    }

    /// Says where a word is missing, if adding one at one of `gaps` gives a parse.
    pub(super) fn missing_word(&self, machine: &mut Machine, gaps: &[usize]) -> Option<String> {
        if self.grammar.analyser.is_none() {
            return self.added_word(machine, gaps);
        }
        // Such a grammar has only the entries of its sentence. They come first, and so keep their numbers.
        let mut short = self.grammar.spellings();
        short.sort_by_key(|word| word.len());
        let mut tokens = self.tokens.to_vec();
        tokens.extend(short.into_iter().take(MOST_KINDS).map(String::from));
        let wider = self.grammar.for_tokens(machine, &tokens).ok()??;
        let search = Search {
            grammar: &wider,
            ..self.clone()
        };
        let found = search.added_word(machine, gaps);
        self.edit_budget.follow(&search.edit_budget);
        found
    }

    fn added_word(&self, machine: &mut Machine, gaps: &[usize]) -> Option<String> {
        let kinds = self.kinds(machine);
        let length = self.tokens.len();
        gaps.iter().find_map(|&gap| {
            // The position past the end has no word, and so leaves the gap open.
            let order: Vec<usize> = (0..gap).chain([length]).chain(gap..length).collect();
            let mut words = self.rearranged(&order);
            words.extend(kinds.iter().map(|kind| Edge {
                start: gap,
                end: gap + 1,
                ..kind.clone()
            }));
            let leaves = self.parses(machine, words, length + 1)?;
            let added = leaves
                .iter()
                .find(|(start, _)| *start == gap)?
                .1
                .name(self.grammar);
            let place = match self.tokens.get(gap) {
                Some(next) => format!("before \"{next}\""),
                None => "at the end".into(),
            };
            Some(format!(
                "a word may be missing {place}, such as \"{added}\""
            ))
        })
    }

    /// Short words that the quick check tells apart.
    fn kinds(&self, machine: &mut Machine) -> Vec<Edge> {
        let mut entries: Vec<_> = (0..)
            .zip(self.grammar.lexicon.entries())
            .filter(|(_, entry)| entry.is_word)
            .collect();
        entries.sort_by_key(|(_, entry)| entry.form.name().len());
        let mut seen = FxHashSet::default();
        let mut kinds = Vec::new();
        for (id, entry) in entries.into_iter().take(MOST_SAMPLED) {
            let vector = machine.store.trying(|store| {
                let structure = store.thaw(&entry.structure()).item(0);
                self.plan.check.vector(store, structure)
            });
            if kinds.len() < MOST_KINDS && seen.insert(vector) {
                kinds.push(Edge::new(0, 1, entry.structure(), Licence::Entry(id), &[]));
            }
        }
        kinds
    }

    fn spelled(&self, order: &[usize]) -> String {
        let words: Vec<&str> = order
            .iter()
            .map(|position| self.tokens[*position].as_str())
            .collect();
        words.join(" ")
    }

    /// The lexical edges of the tokens at these positions, in this order.
    fn rearranged(&self, order: &[usize]) -> Vec<Edge> {
        let mut words = Vec::new();
        for word in &self.words {
            let first = order.iter().position(|position| *position == word.start);
            let is_whole = |first: &usize| {
                order[*first..]
                    .iter()
                    .copied()
                    .take(word.length())
                    .eq(word.start..word.end)
            };
            if let Some(start) = first.filter(is_whole) {
                words.push(Edge {
                    start,
                    end: start + word.length(),
                    ..word.clone()
                });
            }
        }
        words
    }

    /// The words of a parse of these lexical edges, each with its position.
    pub(super) fn parses(
        &self,
        machine: &mut Machine,
        mut words: Vec<Edge>,
        length: usize,
    ) -> Option<Vec<(usize, Licence)>> {
        if !self.edit_budget.spend(1) {
            return None;
        }
        words.sort_by_key(|edge| edge.start);
        let tried = machine.stats.tried;
        let found = machine.speculate(Mode::Native, 0, |machine| {
            let chart = bottom_up::parse(
                self.grammar,
                self.plan,
                machine,
                vec![String::new(); length],
                words,
            )?;
            for (id, edge) in chart.spanning(0, length) {
                let mark = machine.store.mark();
                let structure = machine.store.thaw(&edge.structure).item(0);
                machine.new_task();
                let is_parse = match self.root {
                    Some(root) => {
                        let frame = machine.store.thaw(&root.frame);
                        root.each_use(machine, frame, structure, &mut |_| Ok(Break(())))?
                            .is_break()
                    }
                    None => true,
                };
                machine.store.rollback(mark);
                if !is_parse {
                    continue;
                }
                let mut leaves = Vec::new();
                let mut pending = vec![id];
                while let Some(id) = pending.pop() {
                    let edge = &chart.edges[id as usize];
                    pending.extend(&edge.derivations[0].daughters);
                    if let entry @ Licence::Entry(_) = edge.derivations[0].licence {
                        leaves.push((edge.start, entry));
                    }
                }
                return Ok(Some(leaves));
            }
            Ok(None)
        });
        self.edit_budget
            .spend((machine.stats.tried - tried) as usize);
        found.flatten()
    }
}
