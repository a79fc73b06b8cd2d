//! TDL as it is written. Names are in lower case, since only strings keep theirs.

use crate::syntax::{Atom, Span};
use serde::{Deserialize, Serialize};

/// What the definitions in a stretch of a file are.
#[derive(Clone, Copy, PartialEq, Debug, Serialize, Deserialize)]
pub enum Environment {
    Types,
    /// Instances, with their status if they have one.
    Instances(Option<Atom>),
}

pub enum Statement {
    Begin(Environment),
    End(Span),
    Include(String, Span),
    /// A letter set or a wild card, by its name of two characters.
    LetterSet(String, Vec<char>),
    Definition(Definition),
    /// The name of a definition that has a syntax error.
    Spoiled(Atom),
}

/// A type, an addendum to one, or an instance.
#[derive(Clone)]
pub struct Definition {
    pub name: Atom,
    /// The whole definition.
    pub span: Span,
    pub is_addendum: bool,
    pub affix: Option<Affix>,
    pub body: Conjunction,
}

/// `%prefix` or `%suffix`, with each pattern's stem side and word side as written.
#[derive(Clone)]
pub struct Affix {
    pub is_prefix: bool,
    pub patterns: Vec<([String; 2], Span)>,
}

pub type Conjunction = Vec<Value>;

#[derive(Clone)]
pub struct Value {
    pub kind: Kind,
    pub span: Span,
}

#[derive(Clone)]
pub enum Kind {
    Type(Atom),
    Text(Atom),
    Tag(Atom),
    /// A feature with its value. A path is one inside another, and a matrix is several side by side.
    Feature(Atom, Conjunction),
    List(Vec<Conjunction>, Tail),
    DifferenceList(Vec<Conjunction>),
    /// A regular expression, which only token mapping would match.
    Pattern,
    /// A default value, which is left out.
    Default,
}

/// What follows the items of a list.
#[derive(Clone)]
pub enum Tail {
    Closed,
    Open,
    Rest(Conjunction),
}

/// A name as TDL compares it.
pub fn name(text: &str) -> Atom {
    Atom::new(&text.to_lowercase())
}

/// A text with the backslashes taken out of its escapes.
pub fn unescaped(text: &str) -> String {
    let mut letters = text.chars();
    let mut plain = String::new();
    while let Some(letter) = letters.next() {
        plain.extend(if letter == '\\' {
            letters.next()
        } else {
            Some(letter)
        });
    }
    plain
}
