//! The faults, other than typing slips, that can be planted in a grammar.

use crate::grammars::{Clause, Dialect, Grammar};
use crate::hierarchy::sisters;
use std::collections::BTreeSet;
use std::ops::Range;

/// A place in a clause, and the texts that would each be a fault there.
pub struct Planting<'g> {
    pub clause: &'g Clause,
    pub bytes: Range<usize>,
    pub texts: Vec<String>,
}

/// The plantings at single tokens. `texts` is given a clause's words and the number of one of them.
fn at_tokens<'g>(
    grammar: &'g Grammar,
    texts: impl Fn(&[&str], usize) -> Vec<String>,
) -> Vec<Planting<'g>> {
    let mut plantings = Vec::new();
    for clause in grammar.own_clauses() {
        let words = clause.words();
        if is_declaration(&words) {
            continue;
        }
        for (at, token) in clause.tokens.iter().enumerate().take(words.len() - 1) {
            let mut texts = texts(&words, at);
            texts.retain(|text| *text != token.text);
            if !texts.is_empty() {
                plantings.push(Planting {
                    clause,
                    bytes: token.bytes.clone(),
                    texts,
                });
            }
        }
    }
    plantings
}

fn is_declaration(words: &[&str]) -> bool {
    matches!(words[0], "declaration" | "type_hierarchy" | "features")
}

/// The words at all places in the grammar that `is_wanted` picks.
fn words_where(grammar: &Grammar, is_wanted: impl Fn(&[&str], usize) -> bool) -> Vec<String> {
    let mut found = BTreeSet::new();
    for words in grammar.own_clauses().map(Clause::words) {
        let places = (0..words.len() - 1).filter(|at| is_wanted(&words, *at));
        found.extend(places.map(|at| words[at].to_string()));
    }
    Vec::from_iter(found)
}

/// A type without subtypes, changed to another under the same type.
pub fn sister_types(grammar: &Grammar) -> Vec<Planting<'_>> {
    const AFTER_NAMES: [&str; 9] = [
        "(",
        ":",
        "--->",
        "~~>",
        ":=",
        "rule",
        "##",
        ">>>",
        "is_short_for",
    ];
    let sisters = sisters(grammar);
    at_tokens(grammar, |words, at| match sisters.get(words[at]) {
        Some(others) if !AFTER_NAMES.contains(&words[at + 1]) => others.clone(),
        _ => Vec::new(),
    })
}

/// A variable, changed to another of its clause.
pub fn wrong_variables(grammar: &Grammar) -> Vec<Planting<'_>> {
    let is_variable = |word: &&str| match grammar.dialect {
        Dialect::Tdl => word.starts_with('#'),
        Dialect::Petfsg2 => word.starts_with('x'),
        _ => word.starts_with(|letter: char| letter.is_ascii_uppercase()),
    };
    at_tokens(grammar, |words, at| {
        let variables = BTreeSet::from_iter(words.iter().copied().filter(is_variable));
        match is_variable(&words[at]) {
            true => variables.into_iter().map(String::from).collect(),
            false => Vec::new(),
        }
    })
}

/// A call of a macro or a named structure, changed to another that is called somewhere.
pub fn wrong_macros(grammar: &Grammar) -> Vec<Planting<'_>> {
    let is_call = |words: &[&str], at: usize| {
        matches!(words[..at], [.., "@" | ":@" | "nfs"] | [.., "nfs", "("]) && words[at] != "("
    };
    let has_arguments = |words: &[&str], at: usize| words[at + 1] == "(";
    let names = [false, true].map(|with| {
        words_where(grammar, |words, at| {
            is_call(words, at) && has_arguments(words, at) == with
        })
    });
    at_tokens(grammar, |words, at| match is_call(words, at) {
        true => names[usize::from(has_arguments(words, at))].clone(),
        false => Vec::new(),
    })
}

/// A feature, changed to another that comes before the same word somewhere, and so may well load.
pub fn wrong_features(grammar: &Grammar) -> Vec<Planting<'_>> {
    let value = |words: &[&str], at: usize| match (grammar.dialect, &words[at..]) {
        (Dialect::Tdl, [name, value, ..]) if name.starts_with(char::is_uppercase) => {
            Some(value.to_string())
        }
        (_, [name, ":" | "===", value, ..]) if name.starts_with(char::is_lowercase) => {
            Some(value.to_string())
        }
        _ => None,
    };
    at_tokens(grammar, |words, at| match value(words, at) {
        Some(own) if own.starts_with(char::is_lowercase) => {
            words_where(grammar, |words, at| value(words, at).as_ref() == Some(&own))
        }
        _ => Vec::new(),
    })
}

/// A conjunct without brackets that gives a feature its value, left out with the comma before it.
pub fn dropped_conjuncts(grammar: &Grammar) -> Vec<Planting<'_>> {
    let mut plantings = Vec::new();
    for clause in grammar.own_clauses() {
        let words = clause.words();
        for comma in (0..words.len()).filter(|at| words[*at] == "," && !is_declaration(&words)) {
            let rest = &words[comma + 1..];
            let Some(length) = rest.iter().position(|word| {
                word.contains([',', '(', ')', '[', ']', '{', '}', '<', '>', '|']) || *word == "."
            }) else {
                continue;
            };
            let gives_value = match grammar.dialect {
                Dialect::Tdl => length > 1 && rest[0].starts_with(char::is_uppercase),
                _ => rest[..length].contains(&":"),
            };
            if gives_value && matches!(rest[length], "," | ")" | "]" | ".") {
                plantings.push(Planting {
                    clause,
                    bytes: clause.tokens[comma].bytes.start
                        ..clause.tokens[comma + length].bytes.end,
                    texts: vec![String::new()],
                });
            }
        }
    }
    plantings
}
