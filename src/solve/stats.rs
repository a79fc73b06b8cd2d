//! Counts of the work done, for `--stats`.

use crate::syntax::Atom;
use indexmap::IndexMap;
use std::fmt;
use std::time::Duration;

/// What parsing has cost.
#[derive(Clone, Default, Debug)]
pub struct Stats {
    /// Whether to read the clock, which costs more than counting does.
    pub timed: bool,
    pub sentences: u64,
    pub inactive_edges: u64,
    pub active_edges: u64,
    pub packed: u64,
    pub tried: u64,
    pub filtered: u64,
    pub failed: u64,
    pub copies: u64,
    pub bridge_calls: u64,
    pub parsing: Duration,
    pub by_rule: IndexMap<Atom, (u64, Duration)>,
    pub by_hook: IndexMap<Atom, (u64, Duration)>,
}

impl Stats {
    /// Adds the counts of another run.
    pub fn absorb(&mut self, other: &Stats) {
        self.sentences += other.sentences;
        self.inactive_edges += other.inactive_edges;
        self.active_edges += other.active_edges;
        self.packed += other.packed;
        self.tried += other.tried;
        self.filtered += other.filtered;
        self.failed += other.failed;
        self.copies += other.copies;
        self.bridge_calls += other.bridge_calls;
        self.parsing += other.parsing;
        for (ours, theirs) in [
            (&mut self.by_rule, &other.by_rule),
            (&mut self.by_hook, &other.by_hook),
        ] {
            for (name, (calls, time)) in theirs.iter() {
                Stats::charge(ours, *name, *calls, *time);
            }
        }
    }

    /// Adds calls and time to a row of one of the tables.
    pub fn charge(
        table: &mut IndexMap<Atom, (u64, Duration)>,
        name: Atom,
        calls: u64,
        time: Duration,
    ) {
        let row = table.entry(name).or_default();
        *row = (row.0 + calls, row.1 + time);
    }
}

impl fmt::Display for Stats {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let counts = [
            ("sentences", self.sentences),
            ("inactive edges", self.inactive_edges),
            ("active edges", self.active_edges),
            ("derivations packed", self.packed),
            ("unifications tried", self.tried),
            ("unifications filtered", self.filtered),
            ("unifications failed", self.failed),
            ("copies", self.copies),
            ("bridge calls", self.bridge_calls),
        ];
        counts
            .iter()
            .try_for_each(|(name, count)| writeln!(out, "{name:<24}{count:>12}"))?;
        writeln!(
            out,
            "{:<24}{:>12.3}",
            "parse time (ms)",
            self.parsing.as_secs_f64() * 1e3
        )?;
        for (title, table) in [
            ("time by rule", &self.by_rule),
            ("time by hook", &self.by_hook),
        ] {
            writeln!(out, "{title:<24}{:>12}{:>12}", "ms", "calls")?;
            let mut rows: Vec<_> = table.iter().collect();
            rows.sort_by_key(|(_, (_, time))| std::cmp::Reverse(*time));
            for (name, (calls, time)) in rows {
                writeln!(
                    out,
                    "  {name:<22}{:>12.3}{calls:>12}",
                    time.as_secs_f64() * 1e3
                )?;
            }
        }
        Ok(())
    }
}
