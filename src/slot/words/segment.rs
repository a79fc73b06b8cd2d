//! Text to segments, and a segment to words and the punctuation between them.

use super::shapes;
use super::tokens::{Piece, is_abbreviation, pieces};
use crate::slot::{Flags, Grammar};
use crate::syntax::on_one_line;
use std::ops::Range;

/// The symbols that may separate two phrases, and be promoted to conjunctions.
const SEPARATORS: [&str; 18] = [
    ",", ";", "-", " - ", "...", "--", "---", "/", "\\", "dash", "emdash", "mdash", "endash",
    "ndash", "slash", "slr", "bslash", "bsl",
];
const BRACKETS: [(&str, &str); 7] = [
    ("(", ")"),
    ("[", "]"),
    ("{", "}"),
    ("lpar", "rpar"),
    ("lbrk", "rbrk"),
    ("lbracket", "rbracket"),
    ("lbrc", "rbrc"),
];
const CLOSERS: &str = "\"'”’»)]}";

/// A punctuation token.
#[derive(Clone)]
pub struct Mark {
    pub symbol: String,
    /// With the blanks before it.
    pub spaced: String,
}

/// What a token is to the parser.
#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    /// The word with this number, from 1.
    Word(usize),
    /// One of the marks at an interstice.
    Mark { place: usize, index: usize },
    /// A tag, or a part of one between blanks, which the parser does not see.
    Markup,
}

/// A token as it is written.
#[derive(Clone)]
pub struct Token {
    pub form: String,
    /// The blanks that follow it.
    pub after: String,
    pub role: Role,
}

/// A sentence, or whatever else is parsed as one.
#[derive(Clone, Default)]
pub struct Segment {
    /// With single spaces for its blanks.
    pub text: String,
    /// With its blanks as they were, but for those at the ends and those that would break a line.
    pub line: String,
    /// These spell `line`.
    pub tokens: Vec<Token>,
    /// Where it lies in the input, in characters.
    pub place: Range<usize>,
    pub words: Vec<String>,
    /// The spelling under which each word is looked up.
    pub readings: Vec<String>,
    /// What comes before the first word, and after each.
    pub interstices: Vec<Vec<Mark>>,
    /// The words before contractions were split.
    pub unsplit: Vec<String>,
}

/// The text with a blank for each character of its tags.
fn without_tags(text: &str) -> String {
    let mut plain = String::new();
    let mut rest = text;
    while let Some(at) = rest.find('<') {
        plain += &rest[..at];
        rest = &rest[at..];
        let length = shapes::tag(rest);
        match length {
            Some(length) => plain.extend(rest[..length].chars().map(|_| ' ')),
            None => plain.push('<'),
        }
        rest = &rest[length.unwrap_or(1)..];
    }
    plain + rest
}

/// Whether a symbol is a separator or a bracket, and so never a word.
pub(super) fn is_named_mark(symbol: &str) -> bool {
    SEPARATORS.contains(&symbol)
        || BRACKETS
            .iter()
            .any(|(open, close)| symbol == *open || symbol == *close)
}

/// The name of the entity, such as `&amp;`, that a text begins with.
pub(super) fn entity(text: &str) -> Option<&str> {
    let after = text.strip_prefix('&')?;
    let name = &after[..after.find(|c: char| !c.is_alphanumeric())?];
    (!name.is_empty() && after[name.len()..].starts_with(';')).then_some(name)
}

/// The segments of a text, and whether the last has come to an end.
pub fn segments(grammar: &Grammar, flags: &Flags, text: &str) -> (Vec<Segment>, bool) {
    let text = if flags.is_on("sgml") {
        without_tags(text)
    } else {
        text.into()
    };
    let mut found = Vec::new();
    let mut pending = String::new();
    let mut start = 0;
    let mut position = 0;
    let mut end = |pending: &mut String, start: usize| {
        let segment = Segment::new(grammar, std::mem::take(pending).trim_end());
        if !segment.words.is_empty() {
            found.push(Segment {
                place: start..start + segment.place.end,
                ..segment
            });
        }
    };
    for line in text.split_inclusive('\n') {
        let mut rest = line;
        for piece in line.split_inclusive(char::is_whitespace) {
            rest = &rest[piece.len()..];
            start = if pending.is_empty() { position } else { start };
            position += piece.chars().count();
            pending += if pending.is_empty() {
                piece.trim_start()
            } else {
                piece
            };
            let word = piece.trim_end().trim_end_matches(|c| CLOSERS.contains(c));
            let goes_on = rest.starts_with(|c: char| c.is_lowercase() || c.is_numeric());
            let keeps_dot = word.ends_with("..")
                || grammar.lexicon.contains(word)
                || goes_on && is_abbreviation(&grammar.morphology.spelling, word);
            let is_stop = word.ends_with('.') && !keeps_dot;
            let ends_in_entity = word
                .rfind('&')
                .and_then(|at| Some(at + entity(&word[at..])?.len() + 2))
                == Some(word.len());
            if is_stop
                || word.ends_with(['?', '!'])
                || word.ends_with(';') && !ends_in_entity && flags.is_on("semicolonsep")
            {
                end(&mut pending, start);
            }
        }
        if flags.is_on("linemode") || flags.is_on("spacelinecut") && line.trim().is_empty() {
            end(&mut pending, start);
        }
    }
    let has_ended = pending.is_empty();
    end(&mut pending, start);
    (found, has_ended)
}

impl Segment {
    /// A text as one segment.
    pub fn new(grammar: &Grammar, text: &str) -> Segment {
        Segment::read(grammar, text, false)
    }

    /// The same, but with `skips_tags` the parser is not shown the tags.
    pub fn read(grammar: &Grammar, text: &str, skips_tags: bool) -> Segment {
        let breaks = ['\n', '\r', '\x0b', '\x0c', '\u{85}', '\u{2028}', '\u{2029}'];
        let mut segment = Segment {
            text: on_one_line(text),
            line: text.trim().replace(breaks, " "),
            place: 0..text.chars().count(),
            interstices: vec![Vec::new()],
            ..Segment::default()
        };
        let mut seen = segment.line.replace('’', "'");
        if skips_tags {
            seen = without_tags(&seen);
        }
        let mut roles = Vec::new();
        for piece in pieces(grammar, &on_one_line(&seen)) {
            segment.add(piece, &mut roles);
        }
        segment.spell(&seen, roles);
        segment
    }

    /// Takes in a piece, and notes the role of each of its tokens and its length in characters.
    fn add(&mut self, piece: Piece, roles: &mut Vec<(Role, usize)>) {
        match piece {
            Piece::Word(whole, mut parts) => {
                self.unsplit.push(whole.into());
                if parts.is_empty() {
                    parts.push((whole, whole.into()));
                }
                for (word, reading) in parts {
                    self.words.push(word.into());
                    self.readings.push(reading);
                    self.interstices.push(Vec::new());
                    roles.push((Role::Word(self.words.len()), word.chars().count()));
                }
            }
            Piece::Mark {
                written,
                symbol,
                follows_blank,
            } => {
                let place = self.words.len();
                let index = self.interstices[place].len();
                let blank = if follows_blank { " " } else { "" };
                self.interstices[place].push(Mark {
                    symbol: symbol.into(),
                    spaced: format!("{blank}{written}"),
                });
                roles.push((Role::Mark { place, index }, written.chars().count()));
            }
        }
    }

    /// Shares the line out among the tokens. `seen` is the line as it was cut, character for character.
    fn spell(&mut self, seen: &str, roles: Vec<(Role, usize)>) {
        let mut roles = roles.into_iter();
        let mut missing = 0;
        for (written, seen) in self.line.chars().zip(seen.chars()) {
            let is_markup = seen.is_whitespace();
            match self.tokens.last_mut() {
                Some(last) if written.is_whitespace() => last.after.push(written),
                Some(last) if missing > 0 => {
                    last.form.push(written);
                    missing -= 1;
                }
                Some(last)
                    if is_markup
                        && last.role == Role::Markup
                        && last.after.is_empty()
                        && written != '<' =>
                {
                    last.form.push(written)
                }
                _ => {
                    let next = if is_markup { None } else { roles.next() };
                    let (role, length) = next.unwrap_or((Role::Markup, 1));
                    missing = length - 1;
                    self.tokens.push(Token {
                        form: written.into(),
                        after: String::new(),
                        role,
                    });
                }
            }
        }
    }

    /// The punctuation at an interstice.
    pub fn marks(&self, interstice: usize) -> &[Mark] {
        self.interstices.get(interstice).map_or(&[], Vec::as_slice)
    }

    /// The separator at an interstice.
    pub fn separator(&self, interstice: usize) -> Option<&str> {
        self.marks(interstice)
            .iter()
            .map(|mark| mark.symbol.as_str())
            .find(|symbol| SEPARATORS.contains(symbol))
    }

    /// The symbol before the words from `left` to `right` that may act as a conjunction. A bracket must be
    /// closed after them, and a hyphen must not touch its word.
    pub fn coordinator(&self, left: usize, right: usize) -> Option<&Mark> {
        let is_closed = |open: &str| {
            BRACKETS.iter().any(|pair| {
                pair.0 == open && self.marks(right).iter().any(|mark| mark.symbol == pair.1)
            })
        };
        self.marks(left).iter().find(|mark| {
            left > 0
                && (SEPARATORS.contains(&mark.symbol.as_str()) && mark.spaced != "-"
                    || is_closed(&mark.symbol))
        })
    }

    /// The mark that ends the segment.
    pub fn terminator(&self) -> Option<&str> {
        self.marks(self.words.len())
            .iter()
            .map(|mark| mark.symbol.as_str())
            .find(|symbol| matches!(*symbol, "." | "?" | "!" | ";" | ":"))
    }
}
