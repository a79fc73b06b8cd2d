//! One value changed to a sister type: whether one of the first three suspects is in its clause.

use crate::grammars::{self, Clause, Grammar, Token, place_in};
use crate::{Bench, verdict};
use std::collections::BTreeMap;
use std::time::Instant;

/// How many changes are tried for each that is wanted. Most fail no test.
const MOST_TRIES: usize = 20;

pub fn run(bench: &Bench) {
    let (mut hits, mut total) = (0, 0);
    for grammar in grammars::all() {
        let (found, counted) = measure(bench, &grammar);
        verdict(&grammar.name, found, counted, 80);
        (hits, total) = (hits + found, total + counted);
    }
    verdict("all", hits, total, 80);
}

fn measure(bench: &Bench, grammar: &Grammar) -> (usize, usize) {
    const TEST: [&str; 3] = ["test", "--jobs", "1"];
    let sisters = sisters(grammar);
    let mut values: Vec<(&Clause, &Token)> = Vec::new();
    for clause in grammar
        .clauses
        .iter()
        .filter(|clause| !clause.is_test_item())
    {
        for (token, next) in clause.tokens.iter().zip(&clause.tokens[1..]) {
            let is_name =
                ["(", ":", "--->", "~~>", ":=", "rule", "##"].contains(&next.text.as_str());
            if sisters.contains_key(&token.text) && !is_name {
                values.push((clause, token));
            }
        }
    }
    let random = &mut fastrand::Rng::with_seed(bench.seed);
    random.shuffle(&mut values);
    let started = Instant::now();
    let clean = grammar.run(&TEST);
    let clean_time = started.elapsed().as_secs_f64();
    let (mut hits, mut counted, mut refused, mut time) = (0, 0, 0, 0.0);
    for (clause, token) in values.into_iter().take(bench.faults * MOST_TRIES) {
        if counted == bench.faults {
            break;
        }
        let sister = random.choice(&sisters[&token.text]).unwrap();
        let started = Instant::now();
        let output = grammar.run_changed(&clause.file, token.bytes.clone(), sister, &TEST);
        if output.matches("\nFAIL ").count() + usize::from(output.starts_with("FAIL "))
            <= clean.matches("FAIL ").count()
        {
            refused += usize::from(!output.contains(" passed, "));
            continue;
        }
        time += started.elapsed().as_secs_f64();
        counted += 1;
        let suspects: Vec<&str> = output
            .lines()
            .skip_while(|line| !line.starts_with("Suspects"))
            .skip(1)
            .take(3)
            .collect();
        if suspects
            .iter()
            .filter_map(|line| place_in(line))
            .any(|(file, line)| clause.contains(file, line))
        {
            hits += 1;
        } else {
            let (file, line) = (&clause.file, clause.lines.start());
            println!(
                "    {file}:{line}, byte {}: {} to {sister}",
                token.bytes.start, token.text
            );
        }
    }
    let ratio = time / counted.max(1) as f64 / clean_time;
    println!("  {refused} more changes kept the grammar from loading");
    println!("  a run with failures and suspects takes {ratio:.1} times a clean one, target 20");
    (hits, counted)
}

/// For each type without subtypes, the others such under the same type. The signature is read by its indentation.
fn sisters(grammar: &Grammar) -> BTreeMap<String, Vec<String>> {
    let text = std::fs::read_to_string(grammar.folder.join("signature")).unwrap();
    let mut children = BTreeMap::<&str, Vec<&str>>::new();
    let mut above: Vec<(usize, &str)> = Vec::new();
    for line in text
        .lines()
        .skip_while(|line| !line.starts_with("type_hierarchy"))
        .skip(1)
    {
        let Some(name) = line
            .split('%')
            .next()
            .and_then(|code| code.split_whitespace().next())
        else {
            continue;
        };
        let indentation = line.len() - line.trim_start().len();
        above.retain(|(outer, _)| *outer < indentation);
        let name = name.trim_start_matches('&');
        if let Some((_, parent)) = above.last() {
            children.entry(parent).or_default().push(name);
        }
        above.push((indentation, name));
    }
    let mut sisters = BTreeMap::<String, Vec<String>>::new();
    for (_, family) in children.iter().filter(|(parent, _)| **parent != "bot") {
        let leaves: Vec<&str> = family
            .iter()
            .copied()
            .filter(|name| !children.contains_key(name))
            .collect();
        for leaf in &leaves {
            for other in leaves.iter().filter(|other| *other != leaf) {
                sisters
                    .entry(leaf.to_string())
                    .or_default()
                    .push(other.to_string());
            }
        }
    }
    sisters
}
