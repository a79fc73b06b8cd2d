//! Telling from its contents what a file is.

use crate::syntax::{Operators, words_in};

/// A family of grammar files.
#[derive(Clone, Copy, PartialEq, Eq, Debug, clap::ValueEnum)]
#[non_exhaustive]
pub enum Dialect {
    /// PETFSG-I
    Petfsg1,
    /// PETFSG-II
    Petfsg2,
    /// TRALE
    Trale,
    /// ALE, which is read as TRALE is
    Ale,
    /// GULP
    Gulp,
    /// Slot Grammar
    Slot,
}

impl Dialect {
    /// The table with this dialect's operators in force.
    pub(crate) fn operators(self, base: &Operators) -> Operators {
        match self {
            Dialect::Petfsg2 => base.with(super::petfsg2::OPERATORS),
            Dialect::Petfsg1 => base.with(super::petfsg1::OPERATORS),
            Dialect::Gulp => base.with(super::gulp::OPERATORS),
            Dialect::Slot => base.clone(),
            Dialect::Trale | Dialect::Ale => base.with(super::trale::OPERATORS),
        }
    }
}

/// What `-G` has been given.
#[derive(Clone, Copy, PartialEq, Debug)]
pub enum FileKind {
    /// A program that compiles a grammar.
    Script,
    Grammar(Dialect),
    /// Prolog with no sign of a grammar in it.
    Program,
}

/// Goes by the first term that only one kind of file could have.
pub fn classify(text: &str) -> FileKind {
    let kind = |words: Vec<&str>| {
        let has = |word| words.contains(&word);
        match words.as_slice() {
            [":-" | "?-", ..]
                if ["compile_grammar", "compile_gram", "compile_sig"]
                    .into_iter()
                    .any(has) =>
            {
                Some(FileKind::Script)
            }
            [":-" | "?-", ..] if has("tree_extensions") || has("trale_home") => {
                Some(FileKind::Grammar(Dialect::Trale))
            }
            [":-" | "?-", ..] => None,
            ["type_hierarchy" | "redefine_predicate", "(", ..] => {
                Some(FileKind::Grammar(Dialect::Petfsg1))
            }
            _ if has("§") || has("===>") && has("===") => {
                Some(FileKind::Grammar(Dialect::Petfsg1))
            }
            _ if has("..") && (has(":") || has("~")) || has("g_features") => {
                Some(FileKind::Grammar(Dialect::Gulp))
            }
            ["signature", "(", ..]
            | ["hidden_feat" | "root_symbol", "(", ..]
            | [_, "sub" | "intro", "[", ..]
            | [_, "cons", _, ..] => Some(FileKind::Grammar(Dialect::Trale)),
            _ if ["--->", "~~>", "*>", "**>", "+++>"].into_iter().any(has)
                || has("===>") && has(">") && !has("where") && !has("<>") =>
            {
                Some(FileKind::Grammar(Dialect::Trale))
            }
            [
                "declaration" | "lexrule" | "initial_symbol" | "leaf_symbol" | "infl_reg",
                ..,
            ] => Some(FileKind::Grammar(Dialect::Petfsg2)),
            _ if has("is_short_for") || has(">>>") && words[0] != ">>>" || has("===>") => {
                Some(FileKind::Grammar(Dialect::Petfsg2))
            }
            _ => None,
        }
    };
    words_in(text).find_map(kind).unwrap_or(FileKind::Program)
}

/// The names of the files that a program consults by its directives.
pub fn consulted_by(text: &str) -> Vec<&str> {
    let is_consult = |words: &Vec<&str>| {
        matches!(
            words.as_slice(),
            [":-" | "?-", "[" | "consult" | "ensure_loaded", ..]
        )
    };
    let is_name = |word: &&str| {
        word.contains(char::is_alphanumeric) && !matches!(*word, "consult" | "ensure_loaded")
    };
    words_in(text)
        .filter(is_consult)
        .flatten()
        .filter(is_name)
        .map(|name| name.trim_matches('\''))
        .collect()
}
