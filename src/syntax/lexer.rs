//! Prolog text to tokens, a term at a time.

use super::{Atom, Kind};
use num_bigint::BigInt;
use pest::Parser;
use std::ops::Range;

#[derive(pest_derive::Parser)]
#[grammar = "syntax/tokens.pest"]
struct Grammar;

/// One token of Prolog text.
#[derive(Clone, Debug)]
pub enum Token {
    Name(Atom),
    QuotedName(Atom),
    Variable(Atom),
    Number(Kind),
    DoubleQuoted(String),
    BackQuoted(String),
    Punctuation(u8),
    End,
    Mistake(String),
}

/// The tokens of the term at `start`, up to and with its full stop, each with its bytes.
pub fn tokens(text: &str, start: usize) -> Vec<(Token, Range<usize>)> {
    /// Pest keeps every token of a parse, so it is shown no more bytes than this at once.
    const WINDOW: usize = 4 << 20;
    const MOST_TOKENS: usize = 8_000_000;
    let end = (0..=text.len().min(start + WINDOW))
        .rev()
        .find(|end| text.is_char_boundary(*end))
        .unwrap_or(start);
    let mut found = tokens_by(Rule::term, &text[..end], start);
    // A quotation that the window cuts off shows as a mistake.
    let is_whole = |found: &[(Token, Range<usize>)]| {
        matches!(found.last(), Some((Token::End, at)) if at.end < end)
            && !found
                .iter()
                .any(|(token, _)| matches!(token, Token::Mistake(_)))
    };
    if end == text.len() || is_whole(&found) {
        return found;
    }
    found.clear();
    while !matches!(found.last(), Some((Token::End, _))) {
        let from = found.last().map_or(start, |(_, at)| at.end);
        let Some(next) = tokens_by(Rule::single, text, from).pop() else {
            break;
        };
        if found.len() == MOST_TOKENS {
            let mistake = Token::Mistake(format!("a term of more than {MOST_TOKENS} tokens"));
            return vec![(mistake, found[0].1.start..text.len())];
        }
        found.push(next);
    }
    found
}

fn tokens_by(rule: Rule, text: &str, start: usize) -> Vec<(Token, Range<usize>)> {
    let Ok(pairs) = Grammar::parse(rule, &text[start..]) else {
        return vec![(
            Token::Mistake("this text cannot be read".into()),
            start..text.len(),
        )];
    };
    let pairs = pairs.flat_map(|term| term.into_inner());
    pairs
        .map(|pair| {
            let span = pair.as_span();
            (
                token(pair.as_rule(), span.as_str()),
                start + span.start()..start + span.end(),
            )
        })
        .collect()
}

/// Whether `text` holds a whole term, so that a prompt need not wait for another line.
pub fn ends_a_term(text: &str) -> bool {
    let tokens = tokens(text, 0);
    let in_string = tokens
        .iter()
        .any(|(token, at)| matches!(token, Token::Mistake(_)) && &text[at.clone()] == "\"");
    matches!(tokens.last(), Some((Token::End, _))) && !in_string
}

/// Whether a text has nothing but blanks and comments.
pub fn is_blank(text: &str) -> bool {
    tokens(text, 0).is_empty()
}

/// The names, as they are written, and the punctuation of each term in a text, for telling dialects apart.
pub fn words_in(text: &str) -> impl Iterator<Item = Vec<&str>> {
    let mut start = 0;
    std::iter::from_fn(move || {
        let tokens = tokens(text, start);
        start = tokens.last()?.1.end;
        let words = tokens.into_iter().filter(|(token, _)| {
            matches!(
                token,
                Token::Name(_) | Token::QuotedName(_) | Token::Punctuation(_)
            )
        });
        Some(words.map(|(_, at)| &text[at]).collect())
    })
}

fn token(rule: Rule, text: &str) -> Token {
    let token = match rule {
        Rule::punctuation => Ok(Token::Punctuation(text.as_bytes()[0])),
        Rule::name | Rule::symbols | Rule::solo => Ok(Token::Name(Atom::new(text))),
        Rule::variable => Ok(Token::Variable(Atom::new(text))),
        Rule::end => Ok(Token::End),
        Rule::number => number(text).map(Token::Number),
        Rule::quoted => unquote(text).map(|inside| match text.as_bytes()[0] {
            b'\'' => Token::QuotedName(Atom::new(&inside)),
            b'"' => Token::DoubleQuoted(inside),
            _ => Token::BackQuoted(inside),
        }),
        Rule::open_comment => Err("this comment is never closed".into()),
        _ => Err(stray(text.chars().next().unwrap_or_default())),
    };
    token.unwrap_or_else(Token::Mistake)
}

/// What is wrong with a character that is no token.
pub fn stray(found: char) -> String {
    let code = format!("U+{:04X}", found as u32);
    match found {
        '\'' | '"' | '`' => format!("this {found} is never closed"),
        '\u{2018}'..='\u{201b}' => {
            format!("a curly quote {found} ({code}); type a straight ' in its place")
        }
        '\u{201c}'..='\u{201f}' => {
            format!("a curly quote {found} ({code}); type a straight \" in its place")
        }
        '\u{a0}' | '\u{202f}' | '\u{2007}' => {
            format!("a no-break space ({code}); type a plain space in its place")
        }
        _ => format!("the character {code} cannot stand outside quotes"),
    }
}

/// The value of a number token.
pub fn number(text: &str) -> Result<Kind, String> {
    const MAX_DIGITS: usize = 100_000;
    if let Some(character) = text.strip_prefix("0'") {
        let character = if character == "'" {
            "'".into()
        } else {
            unquote(&format!("'{character}'"))?
        };
        return character
            .chars()
            .next()
            .map(|c| Kind::Int(c as i64))
            .ok_or("a character must follow 0'".into());
    }
    let (radix, digits) = match (text.split_once('\''), text.split_at_checked(2)) {
        (Some((radix, digits)), _) => (radix.parse().unwrap_or(0), digits),
        (_, Some(("0x", digits))) => (16, digits),
        (_, Some(("0o", digits))) => (8, digits),
        (_, Some(("0b", digits))) => (2, digits),
        _ if text.contains('.') => {
            let value = text.parse().ok().filter(|value: &f64| value.is_finite());
            return value
                .map(Kind::Float)
                .ok_or(format!("{text} is too large for a float"));
        }
        _ => (10, text),
    };
    if digits.len() > MAX_DIGITS {
        return Err(format!("a number of more than {MAX_DIGITS} digits"));
    }
    let value = (2..=36)
        .contains(&radix)
        .then(|| BigInt::parse_bytes(digits.as_bytes(), radix))
        .flatten();
    let value = value.ok_or(format!("{text} is not a number"))?;
    Ok(i64::try_from(&value).map_or_else(|_| Kind::Big(Atom::new(&value.to_string())), Kind::Int))
}

/// The text between the quotes of a quoted token, with its escapes resolved.
pub fn unquote(token: &str) -> Result<String, String> {
    let quote = char::from(token.as_bytes()[0]);
    let mut chars = token[1..token.len() - 1].chars().peekable();
    let mut text = String::new();
    while let Some(c) = chars.next() {
        if c == quote {
            chars.next();
        }
        if c != '\\' {
            text.push(c);
            continue;
        }
        match chars.next().unwrap_or('\\') {
            '\n' => {}
            'c' => while chars.next_if(|c| c.is_whitespace()).is_some() {},
            first @ ('x' | 'u' | '0'..='7') => {
                let radix = if first.is_ascii_digit() { 8 } else { 16 };
                let most = if first == 'u' { 4 } else { 8 };
                let mut digits: String = first
                    .is_ascii_digit()
                    .then_some(first)
                    .into_iter()
                    .collect();
                digits
                    .extend(std::iter::from_fn(|| chars.next_if(|c| c.is_digit(radix))).take(most));
                chars.next_if(|&c| c == '\\' && first != 'u');
                let code = u32::from_str_radix(&digits, radix)
                    .ok()
                    .and_then(char::from_u32);
                text.push(code.ok_or(format!("\\{first} is not followed by a character code"))?);
            }
            other => text.push(match other {
                'n' => '\n',
                't' => '\t',
                'r' => '\r',
                'a' => '\x07',
                'b' => '\x08',
                'f' => '\x0c',
                'v' => '\x0b',
                'e' => '\x1b',
                'd' => '\x7f',
                // As in SICStus 3, any other character stands for itself.
                _ => other,
            }),
        }
    }
    Ok(text)
}
