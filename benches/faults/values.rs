//! One fault that fails a test: whether one of the first three suspects is in its clause.

use crate::grammars::{self, Dialect, Grammar, place_in};
use crate::plantings::{self, Planting};
use crate::{Bench, verdict};
use std::time::Instant;

/// How many faults are tried for each that is wanted. Most fail no test.
const MOST_TRIES: usize = 20;

/// A kind of fault: all that can be planted in a grammar.
type Kind = fn(&Grammar) -> Vec<Planting<'_>>;

pub fn run(bench: &Bench) {
    row(bench, plantings::sister_types);
}

pub fn run_others(bench: &Bench) {
    let kinds: [(&str, Kind); 4] = [
        ("a dropped conjunct", plantings::dropped_conjuncts),
        ("a wrong variable", plantings::wrong_variables),
        ("a wrong macro", plantings::wrong_macros),
        ("a wrong feature", plantings::wrong_features),
    ];
    for (name, kind) in kinds {
        println!(" {name}");
        row(bench, kind);
    }
}

fn row(bench: &Bench, kind: Kind) {
    let (mut hits, mut total) = (0, 0);
    for grammar in grammars::all() {
        let has_suite = grammar.suite.is_some() || grammar.dialect == Dialect::Trale;
        let plantings = kind(&grammar);
        if !has_suite || plantings.is_empty() {
            continue;
        }
        let (found, counted) = measure(bench, &grammar, plantings);
        verdict(grammar.name, found, counted, 80);
        (hits, total) = (hits + found, total + counted);
    }
    verdict("all", hits, total, 80);
}

fn measure(bench: &Bench, grammar: &Grammar, mut plantings: Vec<Planting>) -> (usize, usize) {
    let mut test = vec!["test", "--jobs", "1"];
    test.extend(grammar.suite);
    let random = &mut fastrand::Rng::with_seed(bench.seed);
    random.shuffle(&mut plantings);
    let started = Instant::now();
    let clean = grammar.run(&test);
    let clean_time = started.elapsed().as_secs_f64();
    let (mut hits, mut counted, mut refused, mut time) = (0, 0, 0, 0.0);
    for Planting {
        clause,
        bytes,
        texts,
    } in plantings.into_iter().take(bench.faults * MOST_TRIES)
    {
        if counted == bench.faults {
            break;
        }
        let text = random.choice(&texts).unwrap();
        let started = Instant::now();
        let output = grammar.run_changed(&clause.file, bytes.clone(), text, &test);
        let failures = |output: &str| {
            output
                .lines()
                .filter(|line| line.starts_with("FAIL "))
                .count()
        };
        if failures(&output) <= failures(&clean) {
            refused += usize::from(!output.contains(" passed, "));
            continue;
        }
        time += started.elapsed().as_secs_f64();
        counted += 1;
        let suspects = output
            .lines()
            .skip_while(|line| !line.starts_with("Suspects"))
            .skip(1)
            .take(3);
        if suspects
            .filter_map(place_in)
            .any(|(file, line)| clause.contains(file, line))
        {
            hits += 1;
        } else {
            let (file, line) = (&clause.file, clause.lines.start());
            println!("    {file}:{line}, bytes {bytes:?} to `{text}`");
        }
    }
    let ratio = time / counted.max(1) as f64 / clean_time;
    println!("  {refused} more faults kept the grammar from loading");
    println!("  a run with failures and suspects takes {ratio:.1} times a clean one");
    (hits, counted)
}
