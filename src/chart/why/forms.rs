//! Whether a sentence parses with another form of one of its words, and how the two forms differ.
//!
//! A wrong form can differ from the right one in more than a repair may waive, as a finite verb
//! does from an infinitive.

use super::causes::{Cause, Search};
use super::replay::Replay;
use super::sides::Side;
use crate::chart::{Chart, Edge, Licence};
use crate::grammar::{Entry, EntryId};
use crate::solve::Machine;
use crate::tfs::{Clash, Waivable, Waiver};
use indexmap::IndexSet;

/// How many entries that begin with a word's letter are compared with it.
const MOST_COMPARED: usize = 500;
/// How many letters two forms begin with, or in how few plain values they differ, if they are of one word.
const STEM: usize = 3;
const NEAR: u32 = 4;

/// A word in the wrong form.
pub struct WrongForm {
    pub word: String,
    /// The sentence with the right form.
    pub corrected: String,
    /// The first plain value in which the two differ.
    pub clash: Clash,
    /// That of the wrong form first.
    pub sides: [Side; 2],
}

impl Search<'_> {
    /// The word whose other form gives a parse and differs least from it.
    pub(super) fn wrong_form(&self, machine: &mut Machine) -> Option<WrongForm> {
        let chart = Chart::default();
        let mut replay = Replay::new(self.grammar, &chart, None);
        let mut best: Option<(usize, WrongForm)> = None;
        for position in 0..self.tokens.len() {
            let own = self.entries_at(position);
            let Some(right) = self.form_that_parses(machine, position, &own) else {
                continue;
            };
            for &wrong in &own {
                let waivers = replay.contrast(machine, [wrong, right]);
                let is_better = best
                    .as_ref()
                    .is_none_or(|(fewest, _)| waivers.len() < *fewest);
                let Some(plain) = waivers
                    .iter()
                    .find(|waiver| is_better && self.is_plain(waiver))
                else {
                    continue;
                };
                let mut corrected = self.tokens.to_vec();
                corrected[position] = self.entry(right).form.to_string();
                let side = |side: usize| {
                    let entry = self.entry([wrong, right][side]);
                    Side {
                        value: [&plain.clash.left, &plain.clash.right][side].clone(),
                        blame: plain.sites[side].map(|site| replay.blame(site)),
                        owner: format!("\"{}\"", entry.form),
                        structure: Some(entry.structure()),
                        path: plain.clash.path.clone(),
                    }
                };
                let form = WrongForm {
                    word: self.tokens[position].clone(),
                    corrected: corrected.join(" "),
                    clash: plain.clash.clone(),
                    sides: [0, 1].map(side),
                };
                best = Some((waivers.len(), form));
            }
        }
        best.map(|(_, form)| form)
    }

    /// Whether the sentence parses with another form of one of the words that a repair's clashes are between.
    pub(super) fn has_other_form(&self, machine: &mut Machine, cause: &Cause) -> bool {
        let daughters = cause.clashes.iter().flat_map(|waived| &waived.daughters);
        let mut daughters = Vec::from_iter(daughters);
        daughters.sort_by_key(|edge| edge.length());
        let positions: IndexSet<usize> = daughters
            .iter()
            .flat_map(|edge| edge.start..edge.end)
            .collect();
        positions.into_iter().any(|position| {
            let own = self.entries_at(position);
            self.form_that_parses(machine, position, &own).is_some()
        })
    }

    fn entry(&self, id: EntryId) -> &Entry {
        &self.grammar.lexicon.entries()[id as usize]
    }

    fn entries_at(&self, position: usize) -> Vec<EntryId> {
        let mut entries = Vec::new();
        for edge in &self.words {
            if let Licence::Entry(id) = edge.derivations[0].licence
                && (edge.start, edge.end) == (position, position + 1)
            {
                entries.push(id);
            }
        }
        entries
    }

    fn is_plain(&self, waiver: &Waiver) -> bool {
        let signature = &self.grammar.signature;
        [&waiver.clash.left, &waiver.clash.right]
            .into_iter()
            .all(|name| {
                let ty = signature.type_named(name);
                ty.is_some_and(|ty| signature.slots(ty).is_empty())
            })
    }

    /// Another form of the word with the entries `own`, with which the sentence parses.
    fn form_that_parses(
        &self,
        machine: &mut Machine,
        position: usize,
        own: &[EntryId],
    ) -> Option<EntryId> {
        let token = &self.tokens[position];
        let initial = token.chars().next()?;
        let entries = (0..).zip(self.grammar.lexicon.entries());
        let alike = entries.filter(|(_, entry)| {
            entry.is_word && entry.form.name().starts_with(initial) && entry.form.name() != token
        });
        let mut words = self.words.clone();
        words.retain(|edge| !(edge.start..edge.end).contains(&position));
        let kept = words.len();
        for (id, entry) in alike.take(MOST_COMPARED) {
            if own.iter().any(|own| self.are_forms(machine, *own, id)) {
                let structure = entry.structure();
                words.push(Edge::new(
                    position,
                    position + 1,
                    structure,
                    Licence::Entry(id),
                    &[],
                ));
            }
        }
        if words.len() == kept {
            return None;
        }
        let leaves = self.parses(machine, words, self.tokens.len())?;
        match leaves.into_iter().find(|(start, _)| *start == position)? {
            (_, Licence::Entry(id)) => Some(id),
            _ => None,
        }
    }

    /// Whether two entries seem to be forms of one word.
    fn are_forms(&self, machine: &mut Machine, a: EntryId, b: EntryId) -> bool {
        let base = |id| self.grammar.lexicon.lineage(id).last().map(|(id, _)| id);
        let stem = |id| self.entry(id).form.name().chars().take(STEM);
        if base(a) == base(b) || stem(a).eq(stem(b)) {
            return true;
        }
        machine.store.trying(|store| {
            let [a, b] = [a, b].map(|id| store.thaw(&self.entry(id).structure()).item(0));
            store.tolerate(NEAR, Waivable::Plain);
            let is_near = store.unify(a, b);
            store.stop_tolerating();
            is_near
        })
    }
}
