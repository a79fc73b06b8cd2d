//! Parses on four threads with one grammar, reads a value from each structure, and cancels a runaway.
//!
//! `cargo run --example threads`

use petfsg::{Cancel, Failure, FailureKind, Grammar, Limit};
use std::thread;
use std::time::Duration;

const SENTENCES: [&str; 4] = [
    "kim walks",
    "the children slept",
    "she sees him",
    "every student laughed",
];

/// The tense of each analysis of a sentence.
fn tenses(grammar: &Grammar, sentence: &str) -> Result<String, Failure> {
    let mut tenses = Vec::new();
    for reading in grammar.parse(sentence)?.readings() {
        let tense = reading
            .structure()
            .and_then(|sign| sign.path(["head", "tense"]));
        tenses.extend(tense.and_then(|tense| tense.type_name()));
    }
    Ok(format!("{sentence}: {}", tenses.join(", ")))
}

/// Starts a parse that would go on for a very long time, and stops it from another thread.
fn runaway() -> Result<String, Failure> {
    // Without packing, each of the more than 10^20 analyses is built on its own.
    let grammar = Grammar::builder()
        .plain(true)
        .limit(Limit::Edges, usize::MAX)
        .sample()?;
    let sentence = format!("kim sees the dog{}", " with the dog".repeat(40));
    let cancel = Cancel::new();
    let parsed = thread::scope(|scope| {
        scope.spawn(|| {
            thread::sleep(Duration::from_millis(200));
            cancel.cancel();
        });
        grammar.request(&sentence).cancel_with(&cancel).parse()
    });
    match parsed {
        Ok(forest) => Ok(format!("the long sentence: {} parses", forest.count())),
        Err(failure) if failure.kind() == FailureKind::Cancelled => {
            Ok("the long sentence: cancelled".into())
        }
        Err(failure) => Err(failure),
    }
}

/// The lines that the example prints.
pub fn report() -> Result<Vec<String>, Failure> {
    let grammar = Grammar::builder().sample()?;
    let threads = SENTENCES.map(|sentence| {
        let grammar = grammar.clone();
        thread::spawn(move || tenses(&grammar, sentence))
    });
    let mut lines = Vec::new();
    for thread in threads {
        lines.push(thread.join().expect("parsing does not panic")?);
    }
    lines.push(runaway()?);
    Ok(lines)
}

fn main() -> Result<(), Failure> {
    for line in report()? {
        println!("{line}");
    }
    Ok(())
}
