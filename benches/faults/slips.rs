//! Typing slips: is the first new message of `petfsg check` inside the faulty clause?
//!
//! A slip that gives no new message is counted as silent, and the share is given both without and
//! with those. Many are no faults that a program could see, such as another spelling of a word.

use crate::grammars::{self, Clause, Dialect, Grammar, place_in};
use crate::{Bench, verdict};
use fastrand::Rng;
use std::collections::HashSet;
use std::ops::Range;

const TARGET: usize = 96;

/// A kind of slip: its name, and what it makes of a token that it can happen to.
type Kind = (&'static str, fn(&str, &mut Rng) -> Option<String>);

const KINDS: &[Kind] = &[
    ("dropped letter", |token, rng| {
        Some(replaced(token, letter_in(token, rng)?, ""))
    }),
    ("extra letter", |token, rng| {
        let at = letter_in(token, rng)?.end;
        Some(replaced(token, at..at, &rng.lowercase().to_string()))
    }),
    ("changed letter", |token, rng| {
        let letter = letter_in(token, rng)?;
        Some(replaced(token, letter, &rng.lowercase().to_string()))
    }),
    ("swapped letters", |token, rng| {
        let first = letter_in(token, rng)?;
        let second = token[first.end..].chars().next()?;
        let swapped = format!("{second}{}", &token[first.clone()]);
        Some(replaced(
            token,
            first.start..first.end + second.len_utf8(),
            &swapped,
        ))
    }),
    ("blank in a name", |token, rng| {
        let at = letter_in(token, rng)
            .filter(|letter| letter.start > 0)?
            .start;
        Some(replaced(token, at..at, " "))
    }),
    ("capital", |token, _| {
        let first = token.chars().next().filter(char::is_ascii_lowercase)?;
        Some(replaced(
            token,
            0..1,
            &first.to_ascii_uppercase().to_string(),
        ))
    }),
    ("no capital", |token, _| {
        let first = token.chars().next().filter(char::is_ascii_uppercase)?;
        Some(replaced(
            token,
            0..1,
            &first.to_ascii_lowercase().to_string(),
        ))
    }),
    ("hyphen for underscore", |token, _| {
        let is_name = token.starts_with(char::is_alphabetic);
        is_name.then(|| token.replacen('_', "-", 1))
    }),
    ("doubled comma", |token, _| {
        (token == ",").then(|| ",,".into())
    }),
    ("semicolon for colon", |token, _| {
        (token == ":").then(|| ";".into())
    }),
    ("dropped &", |token, _| (token == "&").then(String::new)),
    ("dropped #", |token, _| {
        token.strip_prefix('#').map(String::from)
    }),
    ("other bracket", |token, _| {
        let at = "([)]".find(token)?;
        Some("[(])"[at..=at].into())
    }),
    ("dropped comma", |token, _| (token == ",").then(String::new)),
    ("dropped colon", |token, _| (token == ":").then(String::new)),
    ("dropped stop", |token, _| (token == ".").then(String::new)),
    ("dropped @", |token, _| (token == "@").then(String::new)),
    ("dropped bracket", |token, _| {
        is_bracket(token).then(String::new)
    }),
    ("extra bracket", |token, _| {
        is_bracket(token).then(|| token.repeat(2))
    }),
    ("dropped quote", |token, rng| {
        let rest = token.strip_prefix(['\'', '"'])?;
        let without_last = &token[..token.len() - 1];
        Some(if rng.bool() { rest } else { without_last }.into())
    }),
    ("comma for stop", |token, _| {
        (token == ".").then(|| ",".into())
    }),
    ("stop for comma", |token, _| {
        (token == ",").then(|| ".".into())
    }),
    ("shortened arrow", |token, _| {
        let is_arrow = token.len() > 2 && token.ends_with('>') && !token.starts_with(['\'', '"']);
        is_arrow.then(|| token[1..].into())
    }),
];

fn is_bracket(token: &str) -> bool {
    matches!(
        token,
        "(" | ")" | "[" | "]" | "{" | "}" | "<" | ">" | "<!" | "!>"
    )
}

/// One of the letters of a name or a variable.
fn letter_in(token: &str, rng: &mut Rng) -> Option<Range<usize>> {
    if !token.starts_with(char::is_alphabetic) || token.chars().count() < 2 {
        return None;
    }
    let (at, letter) = rng.choice(Vec::from_iter(token.char_indices()))?;
    Some(at..at + letter.len_utf8())
}

fn replaced(token: &str, bytes: Range<usize>, text: &str) -> String {
    let mut changed = token.to_string();
    changed.replace_range(bytes, text);
    changed
}

#[derive(Default)]
struct Tally {
    inside: usize,
    elsewhere: usize,
    silent: usize,
}

pub fn run(bench: &Bench) {
    let mut total = Tally::default();
    for grammar in grammars::all() {
        let tally = measure(bench, &grammar);
        println!(
            "  {}: {} inside the clause, {} elsewhere, {} silent",
            grammar.name, tally.inside, tally.elsewhere, tally.silent
        );
        total.inside += tally.inside;
        total.elsewhere += tally.elsewhere;
        total.silent += tally.silent;
    }
    let reported = total.inside + total.elsewhere;
    verdict("slips that give a message", total.inside, reported, TARGET);
    println!(
        "  all slips, with the silent ones as misses: {} of {}",
        total.inside,
        reported + total.silent
    );
}

/// Plants slips one at a time. Each kind is as likely as any other, and so is each of its places.
fn measure(bench: &Bench, grammar: &Grammar) -> Tally {
    let mut rng = Rng::with_seed(bench.seed);
    let unchanged = grammar.run(&["check"]);
    let known: HashSet<String> = messages(&unchanged).map(without_column).collect();
    let clauses: Vec<&Clause> = grammar.own_clauses().collect();
    let mut tally = Tally::default();
    while tally.inside + tally.elsewhere + tally.silent < bench.faults {
        let (kind, slip) = KINDS[rng.usize(..KINDS.len())];
        let mut places = Vec::new();
        for clause in &clauses {
            for token in &clause.tokens {
                // TDL does not tell capitals from small letters.
                let is_slip = |text: &String| match grammar.dialect {
                    Dialect::Tdl => !text.eq_ignore_ascii_case(&token.text),
                    _ => *text != token.text,
                };
                if let Some(text) = slip(&token.text, &mut rng).filter(is_slip) {
                    places.push((clause, token, text));
                }
            }
        }
        let Some((clause, token, text)) = rng.choice(places) else {
            continue;
        };
        let output = grammar.run_changed(&clause.file, token.bytes.clone(), &text, &["check"]);
        let first = messages(&output).find(|line| !known.contains(&without_column(line)));
        let place = first.and_then(|line| place_in(line.split(' ').next()?));
        if place.is_some_and(|(file, line)| clause.contains(file, line)) {
            tally.inside += 1;
            continue;
        }
        match first {
            Some(_) => tally.elsewhere += 1,
            None => tally.silent += 1,
        }
        println!(
            "    {kind} in {}:{}-{}, `{}` to `{text}`: {}",
            clause.file,
            clause.lines.start(),
            clause.lines.end(),
            token.text,
            first.unwrap_or("silent")
        );
    }
    tally
}

/// The first line of each error and warning.
fn messages(output: &str) -> impl Iterator<Item = &str> {
    output.lines().filter(|line| {
        !line.starts_with(' ') && (line.contains("error: ") || line.contains("warning: "))
    })
}

/// A message without the column, which a slip earlier in the line moves.
fn without_column(message: &str) -> String {
    let (place, text) = message.split_once(": ").unwrap_or(("", message));
    let line = place.rsplit_once(':').map_or(place, |(line, _)| line);
    format!("{line}: {text}")
}
