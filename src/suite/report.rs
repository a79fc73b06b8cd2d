//! The totals of a run.

use super::Record;
use indexmap::IndexMap;
use unicode_width::UnicodeWidthStr;

/// The counts for one phenomenon.
#[derive(Default, Clone, Copy)]
struct Tally {
    items: usize,
    failed: usize,
    /// The sentences with a parse, and all: first the ungrammatical ones, then the grammatical ones.
    parsed: [(usize, usize); 2],
}

/// The counts of a run, by phenomenon.
#[derive(Default)]
pub struct Report {
    phenomena: IndexMap<String, Tally>,
    total: Tally,
}

impl Report {
    /// The names of the columns of [`Report::rows`].
    pub const COLUMNS: [&str; 5] = [
        "phenomenon",
        "items",
        "failed",
        "coverage",
        "overgeneration",
    ];

    /// Counts a record.
    pub fn add(&mut self, record: &Record) {
        for tally in [
            self.phenomena
                .entry(record.item.phenomenon.clone())
                .or_default(),
            &mut self.total,
        ] {
            tally.items += 1;
            tally.failed += usize::from(!record.passed());
            if let Some(is_grammatical) = record.item.expected.is_grammatical() {
                let (parsed, all) = &mut tally.parsed[usize::from(is_grammatical)];
                (*parsed, *all) = (*parsed + usize::from(record.has_parse()), *all + 1);
            }
        }
    }

    /// How many items passed, and how many failed.
    pub fn counts(&self) -> (usize, usize) {
        (self.total.items - self.total.failed, self.total.failed)
    }

    /// "N passed, M failed".
    pub fn summary(&self) -> String {
        format!("{} passed, {} failed", self.counts().0, self.counts().1)
    }

    /// A row for each phenomenon, and one for all.
    pub fn rows(&self) -> Vec<[String; 5]> {
        let share = |(parsed, all): (usize, usize)| match all {
            0 => "-".into(),
            _ => format!(
                "{parsed}/{all} ({:.1}%)",
                100.0 * parsed as f64 / all as f64
            ),
        };
        let is_sorted = self.phenomena.keys().any(|name| !name.is_empty());
        let named = self
            .phenomena
            .iter()
            .filter(|_| is_sorted)
            .map(|(name, tally)| (if name.is_empty() { "(none)" } else { name }, tally));
        let row = |(name, tally): (&str, &Tally)| {
            [
                name.into(),
                tally.items.to_string(),
                tally.failed.to_string(),
                share(tally.parsed[1]),
                share(tally.parsed[0]),
            ]
        };
        named.chain([("(all)", &self.total)]).map(row).collect()
    }

    /// The rows under their header, in a fixed-width font.
    pub fn table(&self) -> String {
        let rows: Vec<_> = [Report::COLUMNS.map(String::from)]
            .into_iter()
            .chain(self.rows())
            .collect();
        let widths: [usize; 5] = std::array::from_fn(|column| {
            rows.iter()
                .map(|row| row[column].width())
                .max()
                .unwrap_or(0)
        });
        let line = |row: &[String; 5]| {
            let cells = row
                .iter()
                .zip(widths)
                .map(|(cell, width)| cell.clone() + &" ".repeat(width + 2 - cell.width()));
            cells.collect::<String>().trim_end().to_string() + "\n"
        };
        rows.iter().map(line).collect()
    }
}
