//! Sentences with one wrong word form: whether the first cause is of the right kind, and what it costs.

use crate::grammars::{self, Grammar};
use crate::{Bench, verdict};
use regex_lite::Regex;
use std::time::Instant;

/// The feature at the end of a clash's path, for each kind.
const KINDS: [(&str, &[&str]); 7] = [
    ("person", &["per", "pers"]),
    ("number", &["num"]),
    ("gender", &["gen"]),
    ("agreement", &["agr"]),
    ("case", &["case", "morph_case"]),
    ("declension", &["dtype"]),
    ("form", &["vform"]),
];

/// The grammar in which explanations are timed.
const TIMED: &str = "Kapitel-14";

struct Row<'a> {
    wrong: &'a str,
    corrected: &'a str,
    kinds: &'a str,
}

pub fn run(_: &Bench) {
    let grammars = grammars::all();
    for set in ["tuning", "held out"] {
        println!(" {set}");
        let (mut hits, mut total) = (0, 0);
        for grammar in &grammars {
            let rows = rows(set, grammar.name);
            if rows.is_empty() {
                continue;
            }
            let right = rows.iter().filter(|row| is_right(grammar, row)).count();
            verdict(grammar.name, right, rows.len(), 90);
            (hits, total) = (hits + right, total + rows.len());
            if grammar.name == TIMED {
                let wrong = seconds(grammar, rows.iter().map(|row| row.wrong), "text", 1);
                let corrected = seconds(grammar, rows.iter().map(|row| row.corrected), "count", 20);
                println!(
                    "  an explanation takes {:.0} times a parse of the corrected sentence, target 50",
                    wrong / corrected
                );
            }
        }
        verdict("all", hits, total, 90);
    }
}

fn rows(set: &str, grammar: &str) -> Vec<Row<'static>> {
    let row = |line: &'static str| match Vec::from_iter(line.split('\t'))[..] {
        [own_set, own, wrong, corrected, kinds] if (own_set, own) == (set, grammar) => Some(Row {
            wrong,
            corrected,
            kinds,
        }),
        _ => None,
    };
    include_str!("forms.tsv").lines().filter_map(row).collect()
}

fn is_right(grammar: &Grammar, row: &Row) -> bool {
    let output = grammar.run(&["parse", row.wrong]);
    let cause = Regex::new(r"contradicts \S+(?: at (?:\S*:)?(\w+))?|may be").unwrap();
    let report = output
        .split_once("no parse")
        .map_or("", |(_, report)| report);
    let feature = cause
        .captures(report)
        .and_then(|found| found.get(1))
        .map_or("", |name| name.as_str());
    let is_right = KINDS
        .iter()
        .any(|(kind, features)| row.kinds.contains(kind) && features.contains(&feature));
    if !is_right {
        println!("    {} ({}): {}", row.wrong, row.kinds, report.trim());
    }
    is_right
}

/// The time for the sentences, as the mean of some repeats, with loading taken off.
fn seconds<'a>(
    grammar: &Grammar,
    sentences: impl Iterator<Item = &'a str>,
    format: &str,
    repeats: usize,
) -> f64 {
    let sentences: Vec<&str> = sentences.collect();
    let time = |copies: usize| {
        let arguments = [
            &["parse", "--jobs", "1", "--format", format],
            &sentences.repeat(copies)[..],
        ]
        .concat();
        let started = Instant::now();
        grammar.run(&arguments);
        started.elapsed().as_secs_f64()
    };
    (time(1 + repeats) - time(1)) / repeats as f64
}
