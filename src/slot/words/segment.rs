//! Text to segments, and a segment to words and the punctuation between them.

use crate::slot::{Flags, Grammar};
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

/// A sentence, or whatever else is parsed as one.
#[derive(Clone, Default)]
pub struct Segment {
    pub text: String,
    /// Where it lies in the input, in characters.
    pub place: Range<usize>,
    pub words: Vec<String>,
    /// What comes before the first word, and after each.
    pub interstices: Vec<Vec<Mark>>,
    /// The words before contractions were split.
    pub unsplit: Vec<String>,
}

/// The text with blanks in place of its tags.
pub fn without_tags(text: &str) -> String {
    let mut plain = String::new();
    let mut rest = text;
    while let Some((before, after)) = rest.split_once('<') {
        let is_tag = after.starts_with(|c: char| c.is_ascii_alphabetic() || c == '/' || c == '!');
        let length = after
            .find(['<', '>'])
            .filter(|end| is_tag && after[*end..].starts_with('>'))
            .map(|end| end + 1);
        plain += before;
        plain += &length.map_or("<".into(), |length| {
            " ".repeat(after[..length].chars().count() + 1)
        });
        rest = &after[length.unwrap_or(0)..];
    }
    plain + rest
}

/// The name of the entity, such as `&amp;`, that a text begins with.
fn entity(text: &str) -> Option<&str> {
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
        for piece in line.split_inclusive(char::is_whitespace) {
            start = if pending.is_empty() { position } else { start };
            position += piece.chars().count();
            pending += if pending.is_empty() {
                piece.trim_start()
            } else {
                piece
            };
            let word = piece.trim_end().trim_end_matches(|c| CLOSERS.contains(c));
            let is_stop =
                word.ends_with('.') && !word.ends_with("..") && !grammar.lexicon.contains(word);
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
        let place = 0..text.chars().count();
        let interstices = vec![Vec::new()];
        let mut segment = Segment {
            text: Vec::from_iter(text.split_whitespace()).join(" "),
            place,
            interstices,
            ..Segment::default()
        };
        let text = segment.text.replace('’', "'");
        let mut rest = text.as_str();
        while let Some(first) = rest.trim_start().chars().next() {
            let blank = if rest.starts_with(' ') { " " } else { "" };
            let token = rest.trim_start();
            let entity = entity(token);
            let length = match entity {
                Some(name) => name.len() + 2,
                None if first.is_alphanumeric() => word_length(grammar, token),
                None if matches!(first, '.' | '-') => {
                    token.len() - token.trim_start_matches(first).len()
                }
                None => first.len_utf8(),
            };
            let symbol = match (entity, &token[..length]) {
                (Some(name), _) => name,
                (_, "-") if !blank.is_empty() && token[1..].starts_with(' ') => " - ",
                (_, "—") => "emdash",
                (_, "–") => "endash",
                (_, "…") => "...",
                (_, symbol) => symbol,
            };
            let is_named_mark = SEPARATORS.contains(&symbol)
                || BRACKETS
                    .iter()
                    .any(|(open, close)| symbol == *open || symbol == *close);
            if entity.map_or(
                first.is_alphanumeric() || grammar.lexicon.contains(symbol) && !is_named_mark,
                |_| !is_named_mark,
            ) {
                segment.add_word(grammar, &token[..length]);
            } else {
                segment.interstices[segment.words.len()].push(Mark {
                    symbol: symbol.into(),
                    spaced: format!("{blank}{}", &token[..length]),
                });
            }
            rest = &token[length..];
        }
        segment
    }

    fn add_word(&mut self, grammar: &Grammar, word: &str) {
        let stem = |ending: &std::rc::Rc<str>| {
            word.strip_suffix(&**ending)
                .filter(|stem| !stem.is_empty() && !grammar.lexicon.contains(word))
        };
        let parts = grammar
            .morphology
            .contractions
            .iter()
            .find_map(stem)
            .map_or(vec![word], |stem| vec![stem, &word[stem.len()..]]);
        self.unsplit.push(word.into());
        self.words.extend(parts.iter().map(ToString::to_string));
        self.interstices.resize(self.words.len() + 1, Vec::new());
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

/// A word goes on over an apostrophe or a number's point, and over a hyphen or dot if the lexicon has it so.
fn word_length(grammar: &Grammar, text: &str) -> usize {
    let extent = |joiners: &str| {
        let mut chars = text.char_indices().peekable();
        let mut previous = ' ';
        while let Some((at, c)) = chars.next() {
            let next = chars.peek().map_or(' ', |(_, next)| *next);
            let joins = joiners.contains(c) && next.is_alphanumeric()
                || matches!(c, '.' | ',') && previous.is_numeric() && next.is_numeric();
            if !c.is_alphanumeric() && !joins {
                return at;
            }
            previous = c;
        }
        text.len()
    };
    let long = extent("'-.");
    let known = [long + usize::from(text[long..].starts_with('.')), long]
        .into_iter()
        .find(|end| grammar.lexicon.contains(&text[..*end]));
    known.unwrap_or_else(|| extent("'"))
}
