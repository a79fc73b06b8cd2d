//! Terms as they cross the bridge: canonical text, without operators.

use crate::syntax::{Atom, Kind, Term, deep, number, unquote, write_atom};
use indexmap::IndexSet;

/// Appends a term as Scryer's reader will take it: all ASCII, with every atom quoted.
pub fn write(term: &Term, text: &mut String) {
    match &term.kind {
        Kind::Var(id, _) => text.push_str(&format!("_{id}")),
        Kind::Atom(name) => write_name(*name, text),
        Kind::Compound(..) if term.infix(".").is_some() => {
            let (items, tail) = term.items_and_tail();
            write_sequence('[', items, text);
            if !tail.is("[]") {
                text.push('|');
                deep(|| write(tail, text));
            }
            text.push(']');
        }
        Kind::Compound(name, _) => {
            write_name(*name, text);
            write_sequence('(', term.arguments(), text);
            text.push(')');
        }
        _ => text.push_str(&term.to_string()),
    }
}

fn write_sequence<'t>(open: char, items: impl IntoIterator<Item = &'t Term>, text: &mut String) {
    for (index, item) in items.into_iter().enumerate() {
        text.push(if index == 0 { open } else { ',' });
        deep(|| write(item, text));
    }
}

fn write_name(name: Atom, text: &mut String) {
    let start = text.len();
    write_atom(name.name(), text);
    if !name.name().is_ascii() {
        for c in text.split_off(start).chars() {
            if c.is_ascii() {
                text.push(c)
            } else {
                text.push_str(&format!("\\x{:x}\\", c as u32))
            }
        }
    }
}

/// Reads what Scryer's `write_canonical/2` wrote.
pub fn read(text: &str) -> Option<Term> {
    let mut variables = IndexSet::new();
    // The compound terms that are open, each with the arguments read so far.
    let mut open: Vec<(Atom, Vec<Term>)> = Vec::new();
    let mut rest = text;
    loop {
        let token;
        (token, rest) = rest.split_at(token_length(rest)?);
        let mut term: Term = match token.as_bytes() {
            [b'\'', ..] => Term::atom(unquote(token).ok()?.as_str()),
            [b'_', ..] => Term::var(variables.insert_full(token).0 as u32),
            [b'0'..=b'9', ..] | [b'-', b'0'..=b'9', ..] => {
                number(token).map_or_else(|_| Term::atom(token), Term::from)
            }
            _ => Term::atom(token),
        };
        if let Some(arguments) = rest.strip_prefix('(') {
            open.push((term.as_atom()?, Vec::new()));
            rest = arguments;
            continue;
        }
        loop {
            let Some((_, arguments)) = open.last_mut() else {
                return rest.is_empty().then_some(term);
            };
            arguments.push(term);
            let separator;
            (separator, rest) = rest.split_at_checked(1)?;
            if separator == "," {
                break;
            }
            let (name, arguments) = open.pop()?;
            term = Term::new(name, arguments);
        }
    }
}

fn token_length(text: &str) -> Option<usize> {
    let Some(inside) = text.strip_prefix('\'') else {
        return Some(text.find(['(', ',', ')']).unwrap_or(text.len()));
    };
    let mut bytes = inside.bytes().enumerate().peekable();
    loop {
        match bytes.next()? {
            (_, b'\\') if matches!(bytes.next()?.1, b'x' | b'0'..=b'7') => {
                // A numeric escape ends with a backslash of its own.
                bytes.find(|(_, byte)| *byte == b'\\');
            }
            (at, b'\'') if bytes.next_if(|(_, byte)| *byte == b'\'').is_none() => {
                return Some(at + 2);
            }
            _ => {}
        }
    }
}
