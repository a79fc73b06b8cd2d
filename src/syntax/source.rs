//! Source texts, and spans that point into them.

use super::texts::{self, Id};
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// A text that terms were read from. Once [its run](super::Texts) has ended, it is empty.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub struct Source(Id);

impl Source {
    /// Gives the present run a text, under the name that messages give it. Reloading an unchanged
    /// file costs no memory.
    pub fn new(name: &str, text: &str) -> Source {
        Source(texts::add(name, text))
    }

    /// A text that is part of the program, and is read once for all runs.
    pub fn built_in(name: &'static str, text: &'static str) -> Source {
        Source(texts::add_for_ever(name, text))
    }

    /// The file name, or what stands for it.
    pub fn name(self) -> Arc<str> {
        texts::find(self.0).unwrap_or_default().name
    }

    /// The whole text.
    pub fn text(self) -> Arc<str> {
        texts::find(self.0).unwrap_or_default().text
    }

    /// The span of the bytes `start..end`.
    pub fn span(self, start: usize, end: usize) -> Span {
        Span {
            source: Some(self),
            start: start as u32,
            end: end as u32,
        }
    }
}

/// A stretch of a source text. The default span points nowhere.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash, Debug, Serialize, Deserialize)]
pub struct Span {
    source: Option<Source>,
    start: u32,
    end: u32,
}

/// Where a span begins, as a person counts: from 1, in characters.
pub struct Position {
    pub file: Arc<str>,
    pub line: usize,
    pub column: usize,
    /// The whole of that line.
    pub text: String,
}

impl Span {
    /// The text that the span points into.
    pub fn source(self) -> Option<Source> {
        self.source
    }

    /// The byte of its text at which the span begins.
    pub fn start(self) -> usize {
        self.start as usize
    }

    /// The span from the start of this one to the end of `last`.
    pub fn to(self, last: Span) -> Span {
        Span {
            end: last.end.max(self.end),
            ..self
        }
    }

    /// This span, or `other` if this one points nowhere.
    pub fn or(self, other: Span) -> Span {
        if self.source.is_none() { other } else { self }
    }

    /// Whether `inner` lies within this span.
    pub fn contains(self, inner: Span) -> bool {
        self.source.is_some()
            && self.source == inner.source
            && self.start <= inner.start
            && inner.end <= self.end
    }

    /// The text under the span.
    pub fn text(self) -> String {
        let whole = self.source.map(Source::text).unwrap_or_default();
        let range = self.start as usize..self.end as usize;
        whole.get(range).unwrap_or("").into()
    }

    /// Where the span begins.
    pub fn position(self) -> Option<Position> {
        let source = texts::find(self.source?.0)?;
        let (before, after) = source.text.split_at_checked(self.start as usize)?;
        let line_start = before.rfind('\n').map_or(0, |at| at + 1);
        let line_end = before.len() + after.find('\n').unwrap_or(after.len());
        Some(Position {
            file: source.name.clone(),
            line: before.bytes().filter(|&byte| byte == b'\n').count() + 1,
            column: before[line_start..].chars().count() + 1,
            text: source.text[line_start..line_end].into(),
        })
    }

    /// The empty span at the end of this one.
    pub fn end(self) -> Span {
        Span {
            start: self.end,
            ..self
        }
    }

    /// The line on which the span ends.
    pub fn last_line(self) -> Option<usize> {
        self.end().position().map(|at| at.line)
    }

    /// `file:line:column`, or nothing for a span that points nowhere.
    pub fn location(self) -> Option<String> {
        self.position()
            .map(|at| format!("{}:{}:{}", at.file, at.line, at.column))
    }
}

/// A file name as SICStus took it: `~` or `$NAME` at its start stands for a directory.
pub fn expand_home(name: &str) -> std::path::PathBuf {
    let (first, rest) = name.split_once('/').unwrap_or((name, ""));
    let variable = if first == "~" {
        Some("HOME")
    } else {
        first.strip_prefix('$')
    };
    variable.and_then(std::env::var_os).map_or_else(
        || name.into(),
        |directory| std::path::Path::new(&directory).join(rest),
    )
}

/// Whether a file's name has this extension, in any letter case.
pub fn has_extension(path: &std::path::Path, extension: &str) -> bool {
    path.extension()
        .is_some_and(|found| found.eq_ignore_ascii_case(extension))
}
