//! REPP: rewriting a text by regular expressions, and splitting it into tokens.

use super::settings::{Named, Settings};
use crate::session::{Session, absolute};
use crate::solve::{Fault, Limit, Limits};
use crate::syntax::{Diagnostic, Span};
use regex_lite::Regex;
use rustc_hash::FxHashMap;

enum Operation {
    Rewrite(Regex, String),
    /// The group with this number, again and again until it changes nothing.
    Iterate(usize),
}

/// A preprocessor, or without one the characters that separate tokens.
#[derive(Default)]
pub struct Tokeniser {
    operations: Vec<Operation>,
    groups: Vec<Vec<Operation>>,
    separator: Option<Regex>,
    punctuation: String,
}

impl Tokeniser {
    pub fn new(session: &Session, settings: &Settings) -> Result<Tokeniser, Fault> {
        let mut tokeniser = Tokeniser::default();
        match &settings.preprocessor {
            Some(file) => tokeniser.operations = tokeniser.read(session, settings, file, 0)?,
            None => tokeniser.punctuation = settings.punctuation.clone(),
        }
        Ok(tokeniser)
    }

    /// The operations at the top of a file. A line that cannot be used is reported.
    fn read(
        &mut self,
        session: &Session,
        settings: &Settings,
        (path, span): &Named,
        depth: usize,
    ) -> Result<Vec<Operation>, Fault> {
        session
            .limits()
            .check(Limit::Nesting, depth)
            .map_err(|fault| fault.at(*span))?;
        let source = session.read_source(path).map_err(|fault| fault.at(*span))?;
        let mut operations = Vec::new();
        // The groups that are open, each with the operations that came before it.
        let mut open: Vec<(String, Vec<Operation>)> = Vec::new();
        let mut numbers = FxHashMap::default();
        let mut offset = 0;
        for whole in source.text().split_inclusive('\n') {
            let line = whole.trim_end_matches(['\n', '\r']);
            let span = source.span(offset, offset + line.len());
            offset += whole.len();
            let (operator, rest) = line.split_at_checked(1).unwrap_or(("?", line));
            let beside = |file: &str| (absolute(&path.with_file_name(file)), span);
            match (operator, rest.trim()) {
                _ if line.trim().is_empty() => {}
                (";" | "@", _) => {}
                (":", _) => self.separator = pattern(session, rest, span),
                ("!", _) => {
                    let (from, to) = rest.split_once('\t').unwrap_or((rest, ""));
                    let to = replacement(to.trim_start_matches('\t'));
                    operations.extend(
                        pattern(session, from, span).map(|from| Operation::Rewrite(from, to)),
                    );
                }
                ("<", file) => {
                    operations.extend(self.read(session, settings, &beside(file), depth + 1)?)
                }
                ("#", "") if let Some((name, outer)) = open.pop() => {
                    numbers.insert(name, self.groups.len());
                    self.groups.push(std::mem::replace(&mut operations, outer));
                }
                ("#", name) if !name.is_empty() => {
                    open.push((name.into(), std::mem::take(&mut operations)))
                }
                (">", name) if let Some(number) = numbers.get(name) => {
                    operations.push(Operation::Iterate(*number))
                }
                (">", name) if name.parse::<u32>().is_err() => {
                    let file = format!("{name}.rpp");
                    if settings
                        .modules
                        .iter()
                        .any(|module| module.ends_with(&file))
                    {
                        operations.extend(self.read(
                            session,
                            settings,
                            &beside(&file),
                            depth + 1,
                        )?);
                    }
                }
                _ => session.report(Diagnostic::error(
                    span,
                    "This line of the preprocessor is not understood, and is left out.",
                )),
            }
        }
        if let Some((name, _)) = open.first() {
            return Err(Diagnostic::error(
                source.span(offset, offset),
                format!("The group {name} has no end."),
            )
            .into());
        }
        Ok(operations)
    }

    /// The tokens of a text.
    pub fn tokens(&self, text: &str, limits: &Limits) -> Result<Vec<String>, Fault> {
        let text = self.rewrite(&self.operations, text.into(), limits)?;
        let pieces: Vec<&str> = match &self.separator {
            Some(separator) => separator.split(&text).collect(),
            None => text
                .split(|letter: char| letter.is_whitespace() || self.punctuation.contains(letter))
                .collect(),
        };
        Ok(pieces
            .into_iter()
            .filter(|token| !token.is_empty())
            .map(String::from)
            .collect())
    }

    fn rewrite(
        &self,
        operations: &[Operation],
        mut text: String,
        limits: &Limits,
    ) -> Result<String, Fault> {
        for operation in operations {
            match operation {
                Operation::Rewrite(from, to) => text = from.replace_all(&text, to).into_owned(),
                Operation::Iterate(group) => {
                    for round in 0.. {
                        limits.check(Limit::Cycles, round).map_err(|fault| {
                            fault.within(Span::default(), || "the preprocessor".into())
                        })?;
                        let next = self.rewrite(&self.groups[*group], text.clone(), limits)?;
                        if std::mem::replace(&mut text, next) == text {
                            break;
                        }
                    }
                }
            }
            limits.check(Limit::Line, text.len())?;
        }
        Ok(text)
    }
}

/// A Perl expression, if the crate can match it.
fn pattern(session: &Session, written: &str, span: Span) -> Option<Regex> {
    // Within a class, Perl takes these as themselves, and `\<` and `\>` everywhere.
    let mut translated = String::new();
    let mut class_start = None;
    let mut letters = written.char_indices().peekable();
    while let Some((at, letter)) = letters.next() {
        match (letter, class_start) {
            ('\\', _) => match letters.next() {
                Some((_, plain)) if "<>".contains(plain) || !plain.is_ascii() => {
                    translated.push(plain)
                }
                escaped => {
                    translated.extend(['\\'].into_iter().chain(escaped.map(|(_, letter)| letter)))
                }
            },
            ('[', Some(_))
                if let Some(length) = written[at..]
                    .strip_prefix("[:")
                    .and_then(|name| name.find(":]")) =>
            {
                translated += &written[at..at + length + 4];
                while letters
                    .next_if(|(next, _)| *next < at + length + 4)
                    .is_some()
                {}
            }
            ('[' | '&' | '~', Some(_)) => translated.extend(['\\', letter]),
            ('[', None) => {
                class_start = Some(at + 1 + usize::from(written[at + 1..].starts_with('^')));
                translated.push(letter);
            }
            (']', Some(start)) if at > start => {
                class_start = None;
                translated.push(letter);
            }
            _ => translated.push(letter),
        }
    }
    let report = |error: &regex_lite::Error| {
        session.report(Diagnostic::error(
            span,
            format!("This expression is left out: {error}."),
        ))
    };
    Regex::new(&translated).inspect_err(report).ok()
}

/// A replacement, from `\1` to the crate's `${1}`.
fn replacement(written: &str) -> String {
    let mut translated = String::new();
    let mut letters = written.chars().peekable();
    while let Some(letter) = letters.next() {
        match letter {
            '\\' if let Some(digit) = letters.next_if(char::is_ascii_digit) => {
                translated += &format!("${{{digit}}}")
            }
            '$' => translated += "$$",
            _ => translated.push(letter),
        }
    }
    translated
}
