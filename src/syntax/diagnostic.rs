//! Messages about a user's text: where, what, and what was probably meant.

use super::Span;
use serde::{Deserialize, Serialize};
use std::fmt;
use unicode_width::UnicodeWidthStr;

/// How much a diagnostic matters. Only errors change the exit status.
#[derive(Clone, Copy, PartialEq, Eq, Debug, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Severity {
    /// Something was rejected, or could not be done.
    Error,
    /// Something was accepted, but is probably a mistake.
    Warning,
    /// Something that is worth knowing.
    Note,
}

/// A message with the place that it is about.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Diagnostic {
    pub severity: Severity,
    pub message: String,
    pub span: Span,
    pub notes: Vec<String>,
    /// The name that nothing defines, if that is what is wrong.
    pub unknown: Option<Box<str>>,
}

impl Diagnostic {
    /// An error at `span`.
    pub fn error(span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic {
            severity: Severity::Error,
            message: message.into(),
            span,
            notes: Vec::new(),
            unknown: None,
        }
    }

    /// A warning at `span`.
    pub fn warning(span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic {
            severity: Severity::Warning,
            ..Diagnostic::error(span, message)
        }
    }

    /// An error that no place in a file is to blame for.
    pub fn plain(message: impl Into<String>) -> Diagnostic {
        Diagnostic::error(Span::default(), message)
    }

    /// Adds a line below the marked text.
    pub fn note(mut self, note: impl Into<String>) -> Diagnostic {
        self.notes.push(note.into());
        self
    }

    /// Points at `span`, unless a more precise place is known.
    pub fn or_at(mut self, span: Span) -> Diagnostic {
        self.span = self.span.or(span);
        self
    }

    /// Marks `name` as unknown, and adds a "did you mean" if one of `known` is close to it.
    pub fn suggest<'a>(
        mut self,
        name: &str,
        known: impl IntoIterator<Item = &'a str>,
    ) -> Diagnostic {
        self.unknown = Some(name.into());
        match near_matches(name, known).as_slice() {
            [] => self,
            near => self.note(format!("did you mean {}?", near.join(" or "))),
        }
    }

    /// What [`Diagnostic::suggest`] has suggested, if that is a single name.
    pub fn suggestion(&self) -> Option<&str> {
        let mut suggested = self
            .notes
            .iter()
            .filter_map(|note| note.strip_prefix("did you mean ")?.strip_suffix('?'));
        suggested.find(|name| !name.contains(' '))
    }
}

/// At most `most` characters of a text, with dots for the rest.
pub fn abridged(text: &str, most: usize) -> String {
    text.char_indices()
        .nth(most)
        .map_or_else(|| text.into(), |(at, _)| format!("{}...", &text[..at]))
}

/// Up to three of `known` that are the fewest slips of the hand away from `name`.
pub fn near_matches<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> Vec<&'a str> {
    let lower = name.to_lowercase();
    let allowed = lower.chars().count().div_ceil(4).clamp(1, 3);
    let mut near: Vec<_> = known
        .into_iter()
        .filter(|other| *other != name && other.len().abs_diff(name.len()) <= 2 * allowed)
        .map(|other| (strsim::osa_distance(&lower, &other.to_lowercase()), other))
        .filter(|(distance, _)| *distance <= allowed)
        .collect();
    near.sort_unstable();
    near.dedup();
    let best = near.first().map(|(distance, _)| *distance);
    near.iter()
        .take_while(|n| Some(n.0) == best)
        .take(3)
        .map(|n| n.1)
        .collect()
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        const CONTEXT: usize = 70;
        let label = match self.severity {
            Severity::Error => "error",
            Severity::Warning => "warning",
            Severity::Note => "note",
        };
        match self.span.position() {
            None => write!(out, "{label}: {}", self.message)?,
            Some(at) => {
                write!(
                    out,
                    "{}:{}:{}: {label}: {}",
                    at.file, at.line, at.column, self.message
                )?;
                let shown = |skip: usize, take: usize| -> String {
                    let chars = at.text.chars().skip(skip).take(take);
                    chars
                        .map(|c| if c.is_control() { ' ' } else { c })
                        .collect()
                };
                let hidden = (at.column - 1).saturating_sub(CONTEXT);
                let before = shown(hidden, at.column - 1 - hidden);
                let after = shown(at.column - 1, CONTEXT);
                let marked = shown(
                    at.column - 1,
                    self.span.text().chars().take(CONTEXT).count(),
                );
                let carets = "^".repeat(marked.trim_end().width().max(1));
                write!(out, "\n{:>5} | {before}{after}", at.line)?;
                write!(out, "\n      | {}{carets}", " ".repeat(before.width()))?;
            }
        }
        self.notes
            .iter()
            .try_for_each(|note| write!(out, "\n      = {note}"))
    }
}

impl std::error::Error for Diagnostic {}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::syntax::Source;

    #[test]
    fn columns_count_characters() {
        let source = Source::new("g.pl", "a.\nbär(nuon).\n");
        let error = Diagnostic::error(source.span(8, 12), "Unknown type (nuon).");
        assert_eq!(
            error.suggest("nuon", ["verb", "noun"]).to_string(),
            "g.pl:2:5: error: Unknown type (nuon).\n    2 | bär(nuon).\n      |     ^^^^\n      = did you mean noun?"
        );
    }
}
