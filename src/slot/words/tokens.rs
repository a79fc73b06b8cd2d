//! Cuts a text into words and marks. Every character but the blanks ends up in exactly one of them.

use super::segment::{entity, is_named_mark};
use super::shapes::{self, ahead, is_letter, leading};
use super::spelling::Spelling;
use crate::slot::Grammar;

/// A part of the text.
pub enum Piece<'t> {
    /// A word as it is written, with its parts if it is a contraction, each with the word that it is read as.
    Word(&'t str, Vec<(&'t str, String)>),
    /// Punctuation as it is written, and as rules know it.
    Mark {
        written: &'t str,
        symbol: &'t str,
        follows_blank: bool,
    },
}

struct Cutter<'t, 'g> {
    grammar: &'g Grammar,
    spelling: &'g Spelling,
    rest: &'t str,
    follows_blank: bool,
    follows_number: bool,
}

/// The pieces of a text whose only blanks are single spaces.
pub fn pieces<'t>(grammar: &Grammar, text: &'t str) -> Vec<Piece<'t>> {
    let mut cutter = Cutter {
        grammar,
        spelling: &grammar.morphology.spelling,
        rest: text,
        follows_blank: false,
        follows_number: false,
    };
    let mut found = Vec::new();
    while !cutter.rest.is_empty() {
        let piece = cutter.next();
        let (Piece::Word(written, _) | Piece::Mark { written, .. }) = piece;
        let after = &cutter.rest[written.len()..];
        cutter.follows_number = shapes::number(written) == Some(written.len());
        cutter.follows_blank = after.starts_with(' ');
        cutter.rest = after.trim_start();
        found.push(piece);
    }
    found
}

/// Whether a word with its dot is short for something, by the grammar's list or by its shape.
pub fn is_abbreviation(spelling: &Spelling, word: &str) -> bool {
    spelling.abbreviations.contains(&word.to_lowercase())
        || spelling.has("initials") && shapes::initials(word) == Some(word.len())
}

/// The length of a word that goes on over `joiners` and over a number's point.
fn extent(text: &str, joiners: &str) -> usize {
    let mut chars = text.char_indices().peekable();
    let mut previous = ' ';
    while let Some((at, c)) = chars.next() {
        let next = chars.peek().map_or(' ', |(_, next)| *next);
        let joins = joiners.contains(c) && next.is_alphanumeric()
            || matches!(c, '.' | ',') && previous.is_numeric() && next.is_numeric();
        if !is_letter(c) && !joins {
            return at;
        }
        previous = c;
    }
    text.len()
}

impl<'t> Cutter<'t, '_> {
    fn next(&self) -> Piece<'t> {
        let rest = self.rest;
        let whole = |length: usize| Piece::Word(&rest[..length], Vec::new());
        if let Some(name) = entity(rest) {
            let length = name.len() + 2;
            return if is_named_mark(name) {
                self.mark(length, name)
            } else {
                whole(length)
            };
        }
        if self.spelling.has("addresses")
            && let Some(length) = shapes::address(rest, &self.spelling.extensions)
        {
            return whole(length);
        }
        if rest.starts_with(char::is_alphanumeric) {
            let word = &rest[..self.word_length()];
            return Piece::Word(word, self.parts(word));
        }
        if self.spelling.has("emoticons")
            && let Some(length) = shapes::emoticon(rest, self.follows_blank)
        {
            return self.mark(length, &rest[..length]);
        }
        if self.spelling.has("numbers")
            && self.follows_blank
            && let Some(length) = rest.strip_prefix('.').and_then(shapes::number)
        {
            return whole(1 + length);
        }
        let (length, symbol) = self.symbol();
        let is_word =
            self.grammar.lexicon.contains(symbol) || self.spelling.variants.contains_key(symbol);
        if is_word && !is_named_mark(symbol) {
            let written = &rest[..length];
            return Piece::Word(written, vec![(written, symbol.into())]);
        }
        self.mark(length, symbol)
    }

    fn mark(&self, length: usize, symbol: &'t str) -> Piece<'t> {
        Piece::Mark {
            written: &self.rest[..length],
            symbol,
            follows_blank: self.follows_blank,
        }
    }

    /// The length of the punctuation that comes next, and its symbol.
    fn symbol(&self) -> (usize, &'t str) {
        let rest = self.rest;
        let run = shapes::run(rest).filter(|_| self.spelling.has("runs"));
        let written = match rest.chars().next() {
            Some(first @ ('.' | '-')) => leading(rest, |c| c == first),
            _ => &rest[..shapes::symbol(rest)],
        };
        let (length, symbol) = run.unwrap_or((written.len(), written));
        let symbol = match symbol {
            "-" if self.follows_blank && rest[1..].starts_with(' ') => " - ",
            "—" => "emdash",
            "–" => "endash",
            "…" => "...",
            other => other,
        };
        (length, symbol)
    }

    fn word_length(&self) -> usize {
        let rest = self.rest;
        let joiners = if self.spelling.has("addresses") {
            "'_"
        } else {
            "'"
        };
        if self.spelling.has("numbers")
            && let Some(length) = shapes::number(rest)
        {
            let attached = leading(&rest[length..], is_letter);
            if self.spelling.units.contains_key(&attached.to_lowercase()) {
                return length;
            }
            return length + extent(&rest[length..], joiners);
        }
        let plain = extent(rest, joiners);
        if !rest[plain..].starts_with(['.', '-', '/']) {
            return plain;
        }
        let longer = [
            self.listed_length(),
            self.abbreviation_length(),
            self.prefixed_length(),
            self.slashed_length(),
        ];
        longer.into_iter().flatten().fold(plain, usize::max)
    }

    /// A word that the lexicon spells with dots, or with hyphens if the grammar does not take compounds apart.
    fn listed_length(&self) -> Option<usize> {
        let near = ahead(self.rest);
        let has_compounds = !self.grammar.morphology.guesses.compound.is_empty();
        let long = extent(near, if has_compounds { "'." } else { "'-." });
        [long + usize::from(near[long..].starts_with('.')), long]
            .into_iter()
            .find(|end| self.grammar.lexicon.contains(&near[..*end]))
    }

    /// At the end of the text, the last dot is left to be the terminator.
    fn abbreviation_length(&self) -> Option<usize> {
        let near = ahead(self.rest);
        let is_listed = |stem: &usize| {
            let after = &near[*stem..];
            after.starts_with('.')
                && !after.starts_with("..")
                && self
                    .spelling
                    .abbreviations
                    .contains(&near[..=*stem].to_lowercase())
        };
        // A capital that is a word by itself is no initial.
        let is_initials = |length: &usize| {
            let letters = near[..*length].trim_end_matches('.');
            self.spelling.has("initials")
                && (letters.contains('.') || !self.grammar.lexicon.senses.contains_key(letters))
        };
        let length = match [extent(near, "."), extent(near, "")]
            .into_iter()
            .find(is_listed)
        {
            Some(stem) => stem + 1,
            None => shapes::initials(near).filter(is_initials)?,
        };
        let is_last = near[length..].chars().all(|c| "\"'”)]".contains(c));
        Some(length - usize::from(is_last && near[..length].ends_with('.')))
    }

    /// `e-mail`, `non-smoker`.
    fn prefixed_length(&self) -> Option<usize> {
        let prefix = leading(self.rest, is_letter);
        let stem = self.rest[prefix.len()..].strip_prefix('-')?;
        let is_bound = self.spelling.bound.contains(&prefix.to_lowercase());
        (is_bound && stem.starts_with(char::is_alphabetic))
            .then(|| prefix.len() + 1 + extent(stem, "'"))
    }

    /// A variant such as `w/o` or `w/`.
    fn slashed_length(&self) -> Option<usize> {
        let near = ahead(self.rest);
        let first = leading(near, is_letter).len();
        let second = leading(near[first..].strip_prefix('/')?, is_letter).len();
        let variants = &self.spelling.variants;
        [first + 1 + second, first + 1]
            .into_iter()
            .find(|end| variants.contains_key(&near[..*end].to_lowercase()))
    }

    /// The words that are written as this one, with their readings; none if it is simply itself.
    fn parts(&self, word: &'t str) -> Vec<(&'t str, String)> {
        let lower = word.to_lowercase();
        if self.follows_number
            && let Some(unit) = self.spelling.units.get(&lower)
        {
            return vec![(word, unit.to_string())];
        }
        if let Some(parts) = self.fused_parts(word, &lower) {
            return parts;
        }
        for ending in &self.grammar.morphology.contractions {
            let at = word.len().saturating_sub(ending.len());
            let Some((stem, end)) = word.split_at_checked(at).filter(|_| at > 0) else {
                continue;
            };
            let matches = end == &**ending
                || self.spelling.has("anycase") && end.eq_ignore_ascii_case(ending);
            let is_decade = self.spelling.has("numbers") && shapes::number(stem) == Some(at);
            if matches && !is_decade && !self.grammar.lexicon.contains(word) {
                return vec![(stem, stem.into()), (end, ending.to_string())];
            }
        }
        Vec::new()
    }

    fn fused_parts(&self, word: &'t str, lower: &str) -> Option<Vec<(&'t str, String)>> {
        let fused = self.spelling.fused.get(lower)?;
        let next = leading(self.rest[word.len()..].trim_start(), is_letter).to_lowercase();
        if !fused.before.is_empty() && !fused.before.iter().any(|word| **word == next) {
            return None;
        }
        let mut parts = Vec::new();
        let mut rest = word;
        for (count, reading) in &fused.parts {
            let (at, last) = rest.char_indices().nth(count - 1)?;
            let written;
            (written, rest) = rest.split_at(at + last.len_utf8());
            parts.push((written, reading.to_string()));
        }
        rest.is_empty().then_some(parts)
    }
}
