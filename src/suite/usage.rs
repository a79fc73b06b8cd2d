//! Which rules, lexical rules and entries are part of some parse.

use crate::chart::Licence;
use crate::grammar::{Grammar, Provenance};
use crate::session::Parsed;
use crate::syntax::Span;
use fixedbitset::FixedBitSet;
use indexmap::IndexMap;

/// A set of a grammar's items, which are numbered through: rules, lexical rules, empty categories, entries.
#[derive(Default)]
pub struct Usage(FixedBitSet);

impl Usage {
    /// The numbers of the items in the parses of a sentence.
    pub fn of(parsed: &Parsed) -> Vec<u32> {
        let (grammar, mut used) = (&parsed.grammar, Vec::new());
        let lexical = grammar.rules.len() as u32;
        let empties = lexical + grammar.lexical_rules.len() as u32;
        let entries = empties + grammar.empties.len() as u32;
        let edges = (0..)
            .zip(&parsed.parse.chart.edges)
            .filter(|(id, _)| parsed.parse.uses(*id));
        for way in edges.flat_map(|(_, edge)| &edge.derivations) {
            match way.licence {
                Licence::Rule(number) => used.push(number),
                Licence::Empty(number) => used.push(empties + number),
                Licence::Entry(id) => used.extend(grammar.lexicon.lineage(id).map(
                    |(id, entry)| match entry.provenance {
                        Provenance::Written(_) => entries + id,
                        Provenance::Derived { rule, .. } => lexical + rule,
                    },
                )),
            }
        }
        used.sort_unstable();
        used.dedup();
        used
    }

    /// Adds items to the set.
    pub fn add(&mut self, used: &[u32]) {
        for number in used.iter() {
            self.0.grow_and_insert(*number as usize);
        }
    }

    /// A line for each kind of item of which some are not in the set, naming at most `most`.
    pub fn unused(&self, grammar: &Grammar, most: usize) -> Vec<String> {
        let written = |entry: &crate::grammar::Entry| match entry.provenance {
            Provenance::Written(span) => Some((entry.form.name(), span)),
            Provenance::Derived { .. } => None,
        };
        let kinds: [(&str, Vec<_>); 3] = [
            (
                "rules",
                grammar
                    .rules
                    .iter()
                    .map(|rule| Some((rule.name.name(), rule.span)))
                    .collect(),
            ),
            (
                "lexical rules",
                grammar
                    .lexical_rules
                    .iter()
                    .map(|one| Some((one.rule.name.name(), one.rule.span)))
                    .collect(),
            ),
            (
                "entries",
                grammar
                    .empties
                    .iter()
                    .chain(grammar.lexicon.entries())
                    .map(written)
                    .collect(),
            ),
        ];
        let mut numbers = 0..;
        let line = |(kind, items): (&str, Vec<Option<_>>)| {
            // What is written once may be several items, of which one is enough.
            let mut sources = IndexMap::<(&str, Span), bool>::new();
            for (source, number) in items.into_iter().zip(numbers.by_ref()) {
                if let Some(source) = source {
                    *sources.entry(source).or_default() |= self.0.contains(number)
                }
            }
            let names: Vec<&str> = sources
                .iter()
                .filter(|(_, is_used)| !**is_used)
                .map(|((name, _), _)| *name)
                .collect();
            let more = if names.len() > most {
                ", ... (--unused lists all)"
            } else {
                ""
            };
            let listed = names[..names.len().min(most)].join(", ");
            (!names.is_empty()).then(|| {
                format!(
                    "Unused {kind} ({} of {}): {listed}{more}",
                    names.len(),
                    sources.len()
                )
            })
        };
        kinds.into_iter().filter_map(line).collect()
    }
}
