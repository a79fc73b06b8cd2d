//! Prolog text as clauses of tokens, for the notations that are written in it.

use super::{Kind, Mention};
use crate::syntax::{Token, abridged, on_one_line, tokens};
use std::ops::Range;

/// A token with its place among the brackets.
pub struct Word<'t> {
    /// As it is written.
    pub text: &'t str,
    /// The atom that it is, unless that is a sign such as `:`.
    pub name: Option<&'static str>,
    pub at: Range<usize>,
    /// How many brackets are open before it.
    pub depth: usize,
    pub arity: usize,
    /// The index of the last token of its arguments, or its own.
    pub last: usize,
}

/// The tokens up to a full stop.
pub struct Clause<'t> {
    source: &'t str,
    pub words: Vec<Word<'t>>,
    pub range: Range<usize>,
}

/// The clauses of a text.
pub fn clauses(source: &str) -> impl Iterator<Item = Clause<'_>> {
    let mut start = 0;
    std::iter::from_fn(move || {
        let tokens = tokens(source, start);
        start = tokens.last()?.1.end;
        Some(Clause {
            source,
            range: tokens[0].1.start..start,
            words: words(source, tokens),
        })
    })
}

fn words(source: &str, tokens: Vec<(Token, Range<usize>)>) -> Vec<Word<'_>> {
    let mut words: Vec<Word> = Vec::new();
    // For each open bracket, the word whose arguments it holds.
    let mut open: Vec<Option<usize>> = Vec::new();
    for (index, (token, at)) in tokens.into_iter().enumerate() {
        let depth = open.len();
        let mut name = None;
        match token {
            Token::Name(atom) if atom.name().starts_with(char::is_alphabetic) => {
                name = Some(atom.name())
            }
            Token::QuotedName(atom) => name = Some(atom.name()),
            Token::Punctuation(b'(')
                if words.last().is_some_and(|last| last.at.end == at.start) =>
            {
                words[index - 1].arity = 1;
                open.push(Some(index - 1));
            }
            Token::Punctuation(b'(' | b'[' | b'{') => open.push(None),
            Token::Punctuation(b',') => {
                if let Some(&Some(functor)) = open.last() {
                    words[functor].arity += 1;
                }
            }
            Token::Punctuation(b')' | b']' | b'}') => {
                if let Some(Some(functor)) = open.pop() {
                    words[functor].last = index;
                }
            }
            _ => {}
        }
        words.push(Word {
            text: &source[at.clone()],
            name,
            at,
            depth,
            arity: 0,
            last: index,
        });
    }
    words
}

/// Whether the end of this start of a file is inside a comment.
pub fn is_in_comment(before: &str) -> bool {
    // A name that is added is a token unless a comment swallows it.
    let probe = format!("{before} x");
    let last = clauses(&probe).last();
    let last = last.as_ref().and_then(|clause| clause.words.last());
    !last.is_some_and(|word| word.text == "x" && word.at.end == probe.len())
}

impl Clause<'_> {
    /// The token at an index as it is written; empty if there is none.
    pub fn text(&self, index: usize) -> &str {
        self.words.get(index).map_or("", |word| word.text)
    }

    /// The token before an index.
    pub fn before(&self, index: usize) -> &str {
        self.text(index.wrapping_sub(1))
    }

    /// The index of the first of these operators outside all brackets, and before any body.
    pub fn operator(&self, operators: &[&str]) -> Option<usize> {
        for (index, word) in self.words.iter().enumerate() {
            if word.depth > 0 {
                continue;
            }
            if index > 0 && operators.contains(&word.text) {
                return Some(index);
            }
            if matches!(word.text, ":-" | "?-") {
                break;
            }
        }
        None
    }

    /// The token at an index as a use of one of `kinds`, if it is a name.
    pub fn mention(&self, index: usize, kinds: &'static [Kind]) -> Option<Mention> {
        let word = self.words.get(index)?;
        Some(Mention {
            arity: word.arity,
            ..Mention::new(word.name?, word.at.clone(), kinds)
        })
    }

    /// The clause as an item without a name, which goes by its text before the token at `end`.
    pub fn unnamed(&self, end: usize) -> Mention {
        let at = self.range.start..self.words[end.max(1) - 1].at.end;
        let label = on_one_line(&self.source[at.clone()]);
        let mut mention = Mention::new(abridged(&label, 60), at, &[]);
        mention.define(Kind::Unnamed, self.range.clone());
        mention
    }

    /// The index of the name of the predicate that this is a clause of, if it is Prolog.
    pub fn head(&self) -> Option<usize> {
        let head = if self.text(1) == ":" { 2 } else { 0 };
        let word = self.words.get(head)?;
        let follows = self.text(word.last + 1);
        word.name?;
        matches!(follows, "." | ":-" | "-->" | "," | "").then_some(head)
    }

    /// The names of a clause of plain Prolog.
    pub fn as_prolog(&self) -> Vec<Mention> {
        let (head, mut mentions) = (self.head(), Vec::new());
        for index in 0..self.words.len() {
            let Some(mut mention) = self.mention(index, &[Kind::Predicate]) else {
                continue;
            };
            if head == Some(index) {
                mention.define(Kind::Predicate, self.range.clone());
            }
            mentions.push(mention);
        }
        mentions
    }
}
